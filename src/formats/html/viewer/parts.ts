/** Everything in the view, and how each thing looks. */
import { Box3, Group, Matrix4, Vector3, type Camera, type LineSegments, type Mesh, type Plane, type Points, type Raycaster } from 'three';
import type { Copy, Item, SceneData } from '../scene-data.js';
import { SYMBOL, symbolClass } from '../symbols.js';
import { Figure } from './figure.js';
import { COLORS, legible, materialFor, type Paint } from './paints.js';

/** More would hide the model. Selecting an object shows its own. */
const MOST_LABELS = 24;
const BAND_OPACITY = 0.28;
/** Of one figure, when the camera is fitted. */
const MOST_FITTED_POINTS = 2000;

export type Mode = 'result' | 'source' | 'both' | 'deviation';

export interface Look {
  mode: Mode;
  bands: boolean;
  measured: boolean;
  patches: boolean;
  zebra: boolean;
  edges: boolean;
  seeThrough: boolean;
  exaggeration: number;
  selected: ReadonlySet<number>;
}

interface Part extends Copy {
  item: Item;
  figure: Figure;
  body: Mesh | Points;
  outline?: LineSegments;
}

interface Label extends Copy {
  item: Item;
  point: Vector3;
}

function labelOf({ text = '', role }: Item): HTMLElement {
  const span = (fields: object): HTMLElement => Object.assign(document.createElement('span'), fields);
  const label = span({ className: role });
  label.append(...text.split(SYMBOL).map((piece, i) => (i % 2 ? span({ textContent: piece, className: symbolClass(piece) }) : piece)));
  return label;
}

function isShown({ role }: Item, { mode, bands, measured, patches }: Look): boolean {
  return {
    same: true,
    source: mode === 'source' || mode === 'both',
    result: mode !== 'source',
    band: bands,
    measured,
    patch: patches,
    fault: true,
  }[role];
}

function paintOf({ item: { role, color }, figure: { shape, positions } }: Part, look: Look, selected: boolean): Paint {
  const { kind } = shape,
    flat = !shape.normals;
  const width = kind === 'points' ? Math.min(7, Math.max(3, 600 / Math.sqrt(positions.length))) : selected ? 4 : 2;
  // A fault shows through whatever is in front of it.
  if (role === 'fault') return { kind, color: COLORS.fault, width: 14, lift: 2 };
  if (role === 'band') {
    return { kind, flat, color: color ?? COLORS.source, opacity: kind === 'faces' ? BAND_OPACITY : 1, width: 1.5, depth: -1 };
  }
  if (role === 'source' && look.mode === 'both') return { kind, flat, color: COLORS.source, opacity: 0.4, width: width + 4, depth: -1 };
  // While something is selected, the rest fades, so that it shows even inside another object.
  const faded = look.selected.size > 0 && !selected && role !== 'measured';
  const common = { kind, flat, width, zebra: look.zebra, opacity: faded ? 0.15 : look.seeThrough && kind === 'faces' ? 0.45 : 1 };
  if (look.mode === 'deviation') {
    return { ...common, ...(shape.deviations ? { color: 'deviation', width: width + 1.5 } : { color: COLORS.muted }) };
  }
  if (role === 'patch') return { ...common, color: COLORS.patch };
  if (shape.colors) return { ...common, color: 'own' };
  return { ...common, color: selected && kind !== 'faces' ? COLORS.selected : legible(color, kind) };
}

export class Parts {
  readonly group = new Group();
  readonly box: Box3;
  readonly size: number;
  /** How far the widest band stands off its nominal, at true size. */
  readonly bandReach: number = 0;
  private readonly lift: number;
  private readonly parts: Part[] = [];
  private readonly labels: Label[] = [];
  private shownLabels: { point: Vector3; tag: HTMLElement }[] = [];

  constructor(
    { items, scaleTop, pointDepth }: SceneData,
    buffer: ArrayBuffer,
    private readonly labelLayer: HTMLElement,
  ) {
    for (const item of items) {
      const figure = item.shape && new Figure(item.shape, buffer, scaleTop);
      for (const copy of item.copies) {
        // three.js joins this with the camera's matrix in double precision, so models far from zero keep their digits.
        const matrix = new Matrix4().fromArray(copy.transform).transpose();
        if (!figure) {
          this.labels.push({ ...copy, item, point: new Vector3().applyMatrix4(matrix) });
          continue;
        }
        const part = { ...copy, item, figure, body: figure.makeBody(), outline: figure.makeOutline() };
        for (const object of [part.body, part.outline ?? []].flat()) {
          this.group.add(Object.assign(object, { matrix, matrixAutoUpdate: false }));
        }
        this.parts.push(part);
        this.bandReach = Math.max(this.bandReach, figure.reach * matrix.getMaxScaleOnAxis());
      }
    }
    this.group.updateMatrixWorld(true);
    this.box = new Box3();
    for (const { body } of this.parts) this.box.expandByObject(body);
    this.size = this.box.getSize(new Vector3()).length() || 1;
    this.lift = 0.01 + (2 * pointDepth) / this.size;
  }

  apply(wanted: Look): void {
    const isIn = ({ rows }: Part | Label): boolean => rows.some((row) => wanted.selected.has(row));
    const look = this.parts.some(isIn) ? wanted : { ...wanted, selected: new Set<number>() };
    const isWanted = (thing: Part | Label): boolean =>
      isShown(thing.item, look) && (isIn(thing) || !(thing.hidden || (thing.item.role === 'band' && look.selected.size)));
    for (const part of this.parts) {
      const { item, figure, body, outline } = part,
        selected = isIn(part);
      const paint = { ...paintOf(part, look, selected), ...(item.role === 'measured' && { lift: this.lift }) };
      figure.exaggerate(look.exaggeration);
      Object.assign(body, { visible: isWanted(part), material: materialFor(paint) });
      if (!outline) continue;
      const color = selected ? COLORS.selected : item.role === 'source' && look.mode === 'both' ? COLORS.source : COLORS.lines;
      const material = materialFor({ kind: 'outline', color, opacity: selected ? 1 : look.selected.size ? 0.12 : 0.55 });
      Object.assign(outline, { visible: body.visible && (look.edges || selected), material });
    }
    this.shownLabels = this.labels
      .filter(isWanted)
      .slice(0, MOST_LABELS)
      .map(({ item, point }) => ({ point, tag: labelOf(item) }));
    this.labelLayer.replaceChildren(...this.shownLabels.map(({ tag }) => tag));
  }

  /** Points that span what is shown of the selection, or of everything if none of it is. The one vector is used again. */
  eachPoint(selected: ReadonlySet<number>, visit: (point: Vector3) => void): void {
    const shown = this.parts.filter(({ body }) => body.visible),
      chosen = shown.filter(({ rows }) => rows.some((row) => selected.has(row)));
    const point = new Vector3();
    for (const {
      body,
      figure: { positions },
    } of chosen.length ? chosen : shown) {
      const stride = 3 * Math.ceil(positions.length / 3 / MOST_FITTED_POINTS);
      for (let i = 0; i < positions.length; i += stride) visit(point.fromArray(positions, i).applyMatrix4(body.matrix));
    }
  }

  placeLabels(camera: Camera, width: number, height: number): void {
    for (const { point, tag } of this.shownLabels) {
      const { x, y } = point.clone().project(camera);
      Object.assign(tag.style, { left: `${((1 + x) * width) / 2}px`, top: `${((1 - y) * height) / 2}px` });
    }
  }

  rowsAt(caster: Raycaster, cuts: readonly Plane[]): number[] | undefined {
    const solid = this.parts.filter(({ body, item, rows }) => body.visible && item.role !== 'band' && rows.length);
    const hit = caster
      .intersectObjects(
        solid.map(({ body }) => body),
        false,
      )
      .find(({ point }) => cuts.every((cut) => cut.distanceToPoint(point) >= 0));
    return solid.find(({ body }) => body === hit?.object)?.rows;
  }
}
