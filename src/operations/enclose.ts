import { largestOf, scaledBy, type Bound } from '../proof/bound.js';
import { v5 } from 'uuid';
import { isFreeform, isNet } from '../geometry/domain.js';
import { thickness } from '../interval/net.js';
import type { TriangleCorners } from '../geometry/triangle/coefficients.js';
import type { Freeform } from '../geometry/types.js';
import { BANDS_KEY } from '../model/bands.js';
import { storedOf, type Geometry, type Model, type ModelObject } from '../model/model.js';
import { ownTolerance, placedBound, placementStretch } from '../model/placement.js';
import { BOUND_KEY, recordedLength } from '../model/records.js';
import { createReport, rowFor, type Outcome, type Progress, type Report, type ReportRow } from '../model/report.js';
import { selectObjects, type Selection } from '../model/selection.js';
import { resolvePositiveLength, type Length } from '../model/units.js';
import { plural } from '../model/wording.js';
import { roundUp } from '../geometry/rounding.js';
import {
  encloseWithCuts,
  validateEnclosing,
  type BandMethod,
  type BandOptions,
  type CutEnclosure,
  type Enclosure,
} from '../interval/enclose/freeform.js';
import { cutsToShare, findNeighbours } from '../interval/enclose/neighbours.js';
import type { Cuts } from '../interval/enclose/spans.js';
import { Unreachable } from '../errors.js';

/** On a net that stands for a part of an object: which part, as schemas/enclosed-part.schema.json has it. */
const PART_KEY = 'tolband.encloses';

const NAMESPACE = '5d1f0c3e-8a47-4b0e-9f62-7c41e2b9a6d8';

export interface EncloseOptions extends Omit<BandOptions, 'tolerance'>, Selection, Progress {
  /** The widest that an enclosure may be along an axis, as placed in the model. Without it, no span is cut. */
  tolerance?: Length;
  /** Also draw each enclosure, after the other objects. */
  draw?: boolean;
}

/** One interval net of the result. */
export interface EnclosingNet {
  id: string;
  /** Of a Brep, from 0. */
  face?: number;
  /** Of a part of a triangle: the barycentric coordinates of its corners u = 1, v = 1 and w = 1. */
  corners?: TriangleCorners;
}

/** Lengths are as placed in the model. `bound` is the furthest that the source, or any point of the enclosure, is from its centre net. */
export interface EncloseRow extends ReportRow {
  bound?: Bound;
  /** The enclosure's mean width over its domain and the three axes. Of a Brep, that of its thickest face. */
  thickness?: number;
  /** The same of the source, if that is an interval net. */
  sourceThickness?: number;
  /** Proved: the enclosure is nowhere wider along an axis. */
  width?: number;
  nets?: EnclosingNet[];
}

export interface EncloseReport extends Report<EncloseRow> {
  degree: number;
  method: BandMethod;
}

interface Result {
  row: EncloseRow;
  /** What takes the object's place. */
  nets?: ModelObject[];
  diverges?: boolean;
}

/** What has become of each shape of one block, or of those in none. */
type Space = Map<Freeform, { options: BandOptions; found: CutEnclosure | Unreachable }>;

function shapesOf(geometry: Geometry): Freeform[] {
  return geometry.type === 'brep' ? geometry.faces.map(({ surface }) => surface) : isFreeform(geometry) ? [geometry] : [];
}

function leftAlone(object: ModelObject): EncloseRow {
  const { geometry } = object;
  const row = rowFor(object);
  if (geometry.type === 'foreign' && geometry.defect) {
    return { ...row, status: 'failed', reason: `it could not be read: ${geometry.defect}` };
  }
  if (geometry.type === 'instance') return { ...row, status: 'unchanged' };
  return { ...row, status: 'skipped', reason: 'it has no NURBS curve or surface' };
}

/** One net keeps the object's id. Several get ids of their own, and each says which part it stands for. */
function netsFor(object: ModelObject, enclosures: readonly Enclosure[], bound: number): { part: EnclosingNet; object: ModelObject }[] {
  const isBrep = object.geometry.type === 'brep';
  const pieces = enclosures.flatMap((enclosure, face) => enclosure.pieces.map((piece) => ({ ...piece, ...(isBrep && { face }) })));
  const userText = { ...object.userText };
  if (isBrep || pieces.length > 1) delete userText[BANDS_KEY];
  const earlier = recordedLength(userText, BOUND_KEY);
  if (earlier !== undefined) userText[BOUND_KEY] = String(roundUp(earlier + bound));
  return pieces.map(({ net, ...place }, index) => {
    const id = pieces.length > 1 ? v5(new TextEncoder().encode(`${index} ${object.id}`), NAMESPACE) : object.id;
    const text = pieces.length > 1 ? { ...userText, [PART_KEY]: JSON.stringify({ version: 1, object: object.id, ...place }) } : userText;
    const color = object.geometry.type === 'brep' ? object.geometry.faces[index].color : undefined;
    const { userText: old, ...rest } = object;
    const attributes = { ...rest, ...(color && { color }), ...(Object.keys(text).length > 0 && { userText: text }) };
    return { part: { id, ...place }, object: { ...attributes, id, geometry: net } };
  });
}

async function encloseInto(space: Space, shape: Freeform, options: BandOptions, cuts?: Cuts): Promise<void> {
  const found = await encloseWithCuts(shape, options, cuts).catch((error: unknown) => {
    if (error instanceof Unreachable) return error;
    throw error;
  });
  space.set(shape, { options, found });
}

/** Encloses again, with the cuts of their neighbours, until all agree. Gives the number of patches that cannot be made to. */
async function shareCuts(space: Space): Promise<number> {
  const enclosureOf = (shape: Freeform): CutEnclosure | undefined => {
    const { found } = space.get(shape)!;
    return found instanceof Unreachable ? undefined : found;
  };
  const shapes = [...space.keys()].filter(enclosureOf);
  if (!shapes.length) return 0;
  const neighbours = findNeighbours(shapes, space.get(shapes[0])!.options);
  for (let gained; (gained = cutsToShare(neighbours, enclosureOf)).size;) {
    for (const [shape, cuts] of gained) await encloseInto(space, shape, space.get(shape)!.options, cuts);
  }
  return neighbours.unmatched.size;
}

function resultFor(object: ModelObject, space: Space, stretch: number): Result {
  const { geometry } = object;
  const shapes = shapesOf(geometry);
  if (!shapes.length) return { row: leftAlone(object) };
  const enclosures: Enclosure[] = [];
  for (const [face, shape] of shapes.entries()) {
    const { found } = space.get(shape)!;
    if (found instanceof Unreachable) {
      return {
        row: { ...rowFor(object), status: 'failed', reason: geometry.type === 'brep' ? `face ${face}: ${found.message}` : found.message },
      };
    }
    enclosures.push(found);
  }
  const placed = (length: number): number => placedBound(length, stretch);
  const most = (key: 'thickness' | 'width'): number => placed(enclosures.reduce((top, enclosure) => Math.max(top, enclosure[key]), 0));
  const bound = largestOf(enclosures.map((enclosure) => enclosure.bound));
  const isKept = isNet(geometry) && enclosures[0].pieces[0].net.points === geometry.points;
  const nets = netsFor(object, enclosures, isKept ? 0 : placed(bound));
  return {
    nets: enclosures[0].pieces[0].net === geometry ? [object] : nets.map((net) => net.object),
    diverges: enclosures.some(({ diverges }) => diverges),
    row: {
      ...rowFor(object),
      status: isKept ? 'unchanged' : 'reduced',
      bound: scaledBy(bound, stretch),
      thickness: most('thickness'),
      ...(isNet(geometry) && geometry.radii && { sourceThickness: placed(thickness(geometry)) }),
      width: most('width'),
      nets: nets.map(({ part }) => part),
    },
  };
}

function notesOn(results: ReadonlyMap<ModelObject, Result>, { keep }: BandOptions, unmatched: number): string[] {
  const done = [...results].filter(([, { nets }]) => nets);
  const breps = done.filter(([{ geometry }]) => geometry.type === 'brep').length;
  const unbanded = done.filter(([{ userText }, { nets }]) => userText?.[BANDS_KEY] && !nets![0].userText?.[BANDS_KEY]).length;
  const diverging = done.filter(([, { diverges }]) => diverges).length;
  return [
    [...results.keys()].every(({ geometry }) => !shapesOf(geometry).length) && 'There is nothing to enclose: no curves or surfaces.',
    breps && `Each face of ${plural(breps, 'Brep')} became one net round its whole surface. Trims, edges and cached meshes were dropped.`,
    breps && keep === 'edges' && 'The edges that were kept are those of whole surfaces: where a face was trimmed, bands need not meet.',
    unmatched &&
      `The bands of ${plural(unmatched, 'surface')} need not meet: their borders run together with different spans or control points.`,
    unbanded && `The tolerance callouts of ${plural(unbanded, 'object')} were dropped, since separate nets took the place of their faces.`,
    diverging && `The Hybrid forms of ${plural(diverging, 'object')} diverge as the degree rises: give a tolerance, or use lp.`,
  ].filter((note) => typeof note === 'string');
}

/**
 * Replaces curves, surfaces, triangles and the faces of Breps by polynomial interval nets that are proved to contain them, at
 * equal parameters. The nets come first in the result, and then the objects that were left alone. The model given is not changed.
 *
 * @example
 * const { model, report } = await enclose(parseModel(text), { degree: 3, tolerance: '0.05mm' });
 */
export async function enclose(source: Model, options: EncloseOptions): Promise<Outcome<EncloseReport>> {
  const { degree, method = 'lp', refine, keep } = options;
  const tolerance = options.tolerance === undefined ? undefined : resolvePositiveLength(options.tolerance, source.units, 'the tolerance');
  const settings = { degree, method, refine, keep, tolerance };
  validateEnclosing(settings);
  const chosen = new Set(selectObjects(source, options));
  const stretchOf = placementStretch(source);
  const total = [...chosen].reduce((sum, { geometry }) => sum + shapesOf(geometry).length, 0);
  let done = 0;
  const spaces = new Map<string | undefined, Space>();
  const chosenInOrder = source.objects.filter((object) => chosen.has(object));
  for (const object of chosenInOrder) {
    const space = spaces.get(object.block) ?? (new Map() as Space);
    spaces.set(object.block, space);
    const stretch = stretchOf(object);
    const own = { ...settings, tolerance: tolerance && ownTolerance(tolerance, stretch) };
    for (const shape of shapesOf(object.geometry)) {
      options.onProgress?.(done++, total);
      if (!space.has(shape)) await encloseInto(space, shape, own);
      if (space.get(shape)!.found instanceof Unreachable) break;
    }
  }
  let unmatched = 0;
  if (keep === 'edges') for (const space of spaces.values()) unmatched += await shareCuts(space);
  const resultOf = (object: ModelObject): Result => {
    const reason = storedOf(source, object)?.fault;
    return reason
      ? { row: { ...rowFor(object), status: 'failed', reason } }
      : resultFor(object, spaces.get(object.block)!, stretchOf(object));
  };
  const results = new Map(chosenInOrder.map((object) => [object, resultOf(object)]));
  options.onProgress?.(total, total);

  const nets = [...results.values()].flatMap((result) => result.nets ?? []);
  const enclosed = { ...source, objects: [...nets, ...source.objects.filter((object) => !results.get(object)?.nets)] };
  const drawn = options.draw ? (await import('./shared/draw-bands.js')).drawIntervalNets(enclosed, nets) : { model: enclosed, notes: [] };
  const { objects, notes, ...head } = createReport(
    'enclose',
    source,
    [...results.values()].map(({ row }) => row),
  );
  const allNotes = [...notes, ...notesOn(results, settings, unmatched), ...drawn.notes];
  const report = { ...head, ...(tolerance && { tolerance }), degree, method, objects, notes: allNotes };
  return { model: drawn.model, report };
}
