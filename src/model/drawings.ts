/** The objects that show a band, and their layers. */
import { v5 } from 'uuid';
import type { Color } from '../geometry/types.js';
import { placeOn, type Figure } from './figure.js';
import { BAND_KEY, LIMIT_KEY, OFFSET_KEY, OWNER_KEY } from './bands.js';
import type { Layer, Model, ModelObject } from './model.js';
import { DRAWING_KEY, isDrawing } from './records.js';

const OPACITY = 0.35;

/** Steps of this length around a circle never land close together, so the labels of one object keep apart. */
const GOLDEN_SHARE = 0.381966;

export type DrawingKind = 'band' | 'error-band' | 'interval-net';

const STYLES: Record<DrawingKind, { layer: string; upper: Color; lower: Color }> = {
  band: { layer: 'tolband::bands', upper: [230, 120, 30], lower: [40, 110, 220] },
  'error-band': { layer: 'tolband::error bands', upper: [200, 60, 160], lower: [120, 70, 200] },
  'interval-net': { layer: 'tolband::interval bands', upper: [30, 160, 110], lower: [20, 130, 150] },
};

/** How `withDrawings` ends a name. Other tools add a number to it, and OBJ has underscores for blanks. */
const NAMES: [DrawingKind, RegExp][] = [
  ['band', /[⌓⌒][ _]\d.{0,200}[ _](upper|lower)([._]\d+)*$/u],
  ['error-band', /±[ _]\d.{0,40}[ _](upper|lower)([._]\d+)*$/u],
  ['interval-net', /width[ _]≤[ _]\d.{0,40}[ _](upper|lower)([._]\d+)*$/u],
];

/** What a mesh shows, if its name or its material's is one that tolband gives a drawing. Tools that drop user text keep those. */
export function drawingNamed(name = '', material = ''): DrawingKind | undefined {
  const [, hex, opacity] = /^tolband[ _]#([\da-f]{6})[ _](0\.\d+)/.exec(material) ?? [];
  const isPaint = (color: Color): boolean =>
    Number(opacity) === OPACITY && color.reduce((sum, byte) => 256 * sum + byte) === parseInt(hex, 16);
  return NAMES.find(([kind, pattern]) => pattern.test(name) || [STYLES[kind].upper, STYLES[kind].lower].some(isPaint))?.[0];
}

export const DISPLAY_MESHES_NOTE =
  'Another tool has saved the meshes that tolband made for display. They are only near the exact geometry, which is lost with its bands.';

/** A drawing, also one that has lost its user text in another tool. */
export function looksDrawn(object: ModelObject): boolean {
  const isOnOwnLayer = Object.values(STYLES).some(({ layer }) => object.layer?.startsWith(`${layer}::`));
  return isDrawing(object) || isOnOwnLayer || !!drawingNamed(object.name);
}

/** A figure, or the label. */
type Part = Omit<Figure, 'geometry'> & Pick<ModelObject, 'geometry'>;

export interface Drawing {
  owner: ModelObject;
  figures: readonly Figure[];
  label: string;
  /** The block whose coordinates the figures are in, if any. */
  block: string | undefined;
  /** The band's id, and its place among the owner's bands. */
  band?: { id: string; index: number };
}

/** The same for the same parts, in every run. */
export const drawingId = (...parts: unknown[]): string => v5(new TextEncoder().encode(JSON.stringify(['tolband', ...parts])), v5.URL);

function layerOf(kind: DrawingKind, { limit, geometry }: Part): Layer {
  const { layer, upper, lower } = STYLES[kind];
  if (geometry.type === 'label') return { path: `${layer}::labels`, color: [60, 60, 60] };
  const name = limit ? `${limit} limits` : geometry.type === 'mesh' ? 'tubes' : 'outlines';
  return { path: `${layer}::${name}`, color: limit === 'lower' ? lower : upper };
}

/** The model without the drawings of one kind for which `isStale` holds. `owner` is undefined if that object is gone. */
export function withoutDrawings(
  model: Model,
  kind: DrawingKind,
  isStale: (owner: string | undefined, band: string | undefined) => boolean,
): Model {
  const ids = new Set(model.objects.map(({ id }) => id));
  const objects = model.objects.filter(
    ({ userText = {} }) =>
      userText[DRAWING_KEY] !== kind || !isStale(ids.has(userText[OWNER_KEY]) ? userText[OWNER_KEY] : undefined, userText[BAND_KEY]),
  );
  return objects.length === model.objects.length ? model : { ...model, objects };
}

/** Whether an object is hidden, by itself or by any layer above it. */
export function hiddenIn(model: Model): (object: ModelObject) => boolean {
  const hidden = new Set(model.layers?.filter((layer) => layer.hidden).map(({ path }) => path));
  return (object) =>
    !!object.hidden || (object.layer ?? '').split('::').some((_, depth, names) => hidden.has(names.slice(0, depth + 1).join('::')));
}

/** A drawing is hidden if its owner is. Layers that the model has already keep their settings. */
export function withDrawings(model: Model, kind: DrawingKind, drawings: readonly Drawing[]): Model {
  const taken = new Set(model.objects.map(({ id }) => id));
  const layers = new Map(model.layers?.map((layer) => [layer.path, layer]));
  const isHidden = hiddenIn(model);
  const counts = new Map<ModelObject, number>();
  const added = drawings
    .filter(({ figures }) => figures.length)
    .flatMap(({ owner, figures, label, block, band }) => {
      const point = placeOn(figures[0], (0.5 + GOLDEN_SHARE * (band?.index ?? 0)) % 1);
      const parts: Part[] = [...figures, { geometry: { type: 'label', point, text: label } }];
      return parts.map(({ geometry, limit, offset }): ModelObject => {
        counts.set(owner, (counts.get(owner) ?? 0) + 1);
        let id = drawingId(kind, owner.id, band?.id, counts.get(owner));
        while (taken.has(id)) id = drawingId(id);
        taken.add(id);
        const layer = layerOf(kind, { geometry, limit });
        layer.path.split('::').forEach((_, depth, names) => {
          const path = names.slice(0, depth + 1).join('::');
          if (!layers.has(path)) layers.set(path, path === layer.path ? layer : { path });
        });
        const userText = {
          [DRAWING_KEY]: kind,
          [OWNER_KEY]: owner.id,
          ...(band && { [BAND_KEY]: band.id }),
          ...(limit && { [LIMIT_KEY]: limit }),
          ...(offset !== undefined && { [OFFSET_KEY]: String(offset) }),
        };
        return {
          id,
          geometry,
          name: [owner.name, label, limit].filter(Boolean).join(' '),
          layer: layer.path,
          userText,
          ...(geometry.type === 'mesh' && { color: layer.color, opacity: OPACITY }),
          ...(block !== undefined && { block }),
          ...(isHidden(owner) && { hidden: true }),
        };
      });
    });
  return added.length ? { ...model, objects: [...model.objects, ...added], layers: [...layers.values()] } : model;
}
