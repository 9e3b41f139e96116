import { InputError, Unreachable } from '../errors.js';
import { isFreeform } from '../geometry/domain.js';
import type { Brep, Freeform } from '../geometry/types.js';
import { zoneUsage, type ZoneUsage } from '../model/bands.js';
import { withoutDrawings } from '../model/drawings.js';
import type { Geometry, Model, ModelObject } from '../model/model.js';
import { countControlPoints, isIntervalNet, partsOf } from '../model/parts.js';
import { ownTolerance, placedBound, placementStretch } from '../model/placement.js';
import { BOUND_KEY, TOLERANCE_KEY, VERSION_KEY, recordedLength } from '../model/records.js';
import { createReport, rowFor, type Outcome, type Progress, type Report, type ReportRow } from '../model/report.js';
import { resolvePositiveLength, type Length, type Units } from '../model/units.js';
import { plural } from '../model/wording.js';
import { roundUp } from '../geometry/rounding.js';
import { reduceBrep } from '../reduction/reduce-brep.js';
import { reduceFreeform, type Goal, type Reduced } from '../reduction/reduce-freeform.js';
import { meetsTarget, type Target } from '../reduction/target.js';
import { defaultTolerance, resolveTarget, type TargetOptions } from './shared/settings.js';

export type ReduceMethod = 'spline' | 'chebyshev' | 'minimax';

export interface ReduceOptions extends TargetOptions, Progress {
  /** The most that any point may move, as placed in the model. By default a quarter of the model's own tolerance. */
  tolerance?: Length;
  /** `spline`, the default, gives one smooth B-spline with few control points. The others give Bézier pieces. */
  method?: ReduceMethod;
  /** For Bézier pieces: how many derivatives are kept at the start and at the end of each. */
  ends?: readonly [number, number];
  /** Also draw each reduced object's proved error band. */
  bands?: boolean;
}

export interface Change {
  before: number;
  after: number;
}

export interface ReduceRow extends ReportRow {
  /** With the bounds of earlier reductions: the distance from the original form. Present if there were any. */
  totalBound?: number;
  controlPoints?: Change;
  /** A Brep's widest. */
  edgeTolerance?: Change;
  /** How much of each of its tolerance zones the reductions have used. */
  zones?: ZoneUsage[];
}

export interface ReduceReport extends Report<ReduceRow>, Target {
  tolerance: number;
  method: ReduceMethod;
  /** The widest of all the Breps. */
  edgeTolerance?: Change;
}

type Method = (geometry: Freeform, goal: Goal) => Reduced;

async function fitterOf({ method = 'spline', ends }: ReduceOptions, degree: number): Promise<Goal['fitter']> {
  if (method === 'spline') {
    if (ends) throw new InputError('end orders are for Bézier pieces: choose the method chebyshev or minimax');
    return undefined;
  }
  if (method !== 'chebyshev' && method !== 'minimax') {
    throw new InputError(`the method must be spline, chebyshev or minimax, not ${JSON.stringify(method)}`);
  }
  const [{ resolveEnds }, { piecesFitter }] = await Promise.all([
    import('../reduction/bezier/chebyshev.js'),
    import('../reduction/pieces/fit.js'),
  ]);
  return piecesFitter(method, resolveEnds(degree, ends));
}

const widestEdge = ({ edges }: Brep): number => edges.reduce((most, { tolerance }) => Math.max(most, tolerance), 0);

/** Why an object is left as it is, if that needs saying. */
function obstacleOf(geometry: Geometry, target: Target): Pick<ReportRow, 'status' | 'reason'> | undefined {
  if (geometry.type === 'brep' && geometry.defect) {
    return { status: 'skipped', reason: `the Brep was invalid to begin with: ${geometry.defect}` };
  }
  if (geometry.type === 'foreign' && geometry.defect) return { status: 'failed', reason: `it could not be read: ${geometry.defect}` };
  if (geometry.type === 'foreign' && geometry.kind === 'SubD') {
    return { status: 'skipped', reason: 'a SubD has no NURBS form here, and is kept as it is' };
  }
  if (isFreeform(geometry) && isIntervalNet(geometry) && !meetsTarget(geometry, target)) {
    return { status: 'failed', reason: 'it is an interval net, whose radii a fit would lose: use tolband enclose' };
  }
  return undefined;
}

function reduceObject(object: ModelObject, goal: Goal, method: Method, stretch: number): { object: ModelObject; row: ReduceRow } {
  const { geometry: source, userText } = object;
  const row = rowFor(object);
  const obstacle = obstacleOf(source, goal);
  if (obstacle) return { object, row: { ...row, ...obstacle } };
  if (source.type !== 'brep' && !isFreeform(source)) return { object, row: { ...row, status: 'unchanged' } };

  const own = { ...goal, tolerance: ownTolerance(goal.tolerance, stretch) };
  let result: { geometry: Geometry; bound: number };
  try {
    result = source.type === 'brep' ? reduceBrep(source, (part) => method(part, own)) : method(source, own);
  } catch (error) {
    if (error instanceof Unreachable || error instanceof InputError) {
      return { object, row: { ...row, status: 'failed', reason: error.message } };
    }
    throw error;
  }
  const { geometry } = result;
  const bound = placedBound(result.bound, stretch);
  const earlier = recordedLength(userText, BOUND_KEY);
  const total = earlier && bound ? roundUp(earlier + bound) : earlier || bound;
  return {
    object:
      geometry === source ? object : { ...object, geometry, userText: { ...userText, [BOUND_KEY]: String(total), [VERSION_KEY]: '1' } },
    row: {
      ...row,
      status: geometry === source ? 'unchanged' : 'reduced',
      bound,
      ...(earlier && { totalBound: total }),
      controlPoints: { before: countControlPoints(source), after: countControlPoints(geometry) },
      ...(source.type === 'brep' && { edgeTolerance: { before: widestEdge(source), after: widestEdge(geometry as Brep) } }),
    },
  };
}

function withZones(row: ReduceRow, object: ModelObject, units: Units): ReduceRow {
  const total = row.totalBound ?? row.bound;
  const zones = total ? zoneUsage(object, total, units) : [];
  return zones.length ? { ...row, zones } : row;
}

function notesOn({ objects }: Model, partCount: number, rows: readonly ReduceRow[], target: Target): string[] {
  const notes: string[] = [];
  if (!partCount) {
    notes.push(
      `There is nothing to reduce: the model has ${objects.some(({ geometry }) => geometry.type === 'mesh') ? 'meshes, but ' : ''}no NURBS curves or surfaces.`,
    );
  }
  const faces = objects.flatMap(({ geometry }) => (geometry.type === 'brep' ? geometry.faces : []));
  const trims = faces
    .flatMap(({ loops }) => loops)
    .flatMap((loop) => loop.trims)
    .filter(({ curve }) => !meetsTarget(curve, target)).length;
  if (trims) {
    notes.push(
      `2D trims are kept exactly, and ${trims} of them ${trims === 1 ? 'has' : 'have'} a higher degree${target.polynomial ? ' or weights' : ''}.`,
    );
  }
  const spent = rows.flatMap(({ zones }) => zones ?? []).filter(({ share }) => share >= 1).length;
  if (spent) notes.push(`The reduction has used up all of ${plural(spent, 'tolerance zone')}: choose a smaller tolerance.`);
  return notes;
}

/** The tolerance that the result is held to against the original: the sum over the runs that changed something. */
function recordTolerance(source: Model, objects: readonly ModelObject[], tolerance: number): Model {
  const wasReduced = source.objects.some(({ userText }) => userText?.[BOUND_KEY] !== undefined);
  const earlier = wasReduced ? recordedLength(source.userText, TOLERANCE_KEY) : undefined;
  if (earlier && objects.every((object, i) => object === source.objects[i])) return source;
  return { ...source, objects, userText: { ...source.userText, [TOLERANCE_KEY]: String((earlier ?? 0) + tolerance), [VERSION_KEY]: '1' } };
}

/**
 * Lowers every curve, surface and Brep to a degree, each with a proved bound on how far any point has moved. An object
 * that cannot be done stays as it was, and its row says why. The model given is not changed.
 *
 * @example
 * const { model, report } = await reduce(parseModel(text), { degree: 3, tolerance: '5um', polynomial: true });
 */
export async function reduce(source: Model, options: ReduceOptions = {}): Promise<Outcome<ReduceReport>> {
  const target = resolveTarget(options);
  const { tolerance, notes } =
    options.tolerance === undefined
      ? defaultTolerance(source)
      : { tolerance: resolvePositiveLength(options.tolerance, source.units, 'the tolerance'), notes: [] };
  const fitter = await fitterOf(options, target.degree);
  const stretchOf = placementStretch(source);
  const total = source.objects.reduce((sum, { geometry }) => sum + partsOf(geometry).length, 0);
  let done = 0;
  const counted: Method = (part, goal) => {
    options.onProgress?.(done++, total);
    return reduceFreeform(part, goal);
  };

  const results = source.objects.map((object) => reduceObject(object, { ...target, tolerance, fitter }, counted, stretchOf(object)));
  options.onProgress?.(total, total);
  const rows = results.map(({ row, object }) => withZones(row, object, source.units));
  let model = recordTolerance(
    source,
    results.map(({ object }) => object),
    tolerance,
  );
  const changed = new Set(rows.filter(({ status }) => status === 'reduced').map(({ id }) => id));
  const current = withoutDrawings(model, 'error-band', (owner) => changed.has(owner!));
  if (current !== model && !options.bands) {
    notes.push('The error bands of an earlier run were removed, as they no longer hold: --bands draws new ones.');
  }
  model = current;
  if (options.bands) {
    const bounds = results.flatMap(({ object, row }): [string, number][] =>
      row.bound || row.totalBound ? [[row.id, (row.totalBound ?? row.bound!) / stretchOf(object)]] : [],
    );
    const drawn = (await import('./shared/draw-bands.js')).drawErrorBands(model, new Map(bounds));
    model = drawn.model;
    notes.push(...drawn.notes);
  }
  const { objects, notes: earlierNotes, ...head } = createReport('reduce', source, rows);
  const edges = rows.flatMap(({ edgeTolerance }) => edgeTolerance ?? []);
  const widest = (key: keyof Change): number => edges.reduce((most, change) => Math.max(most, change[key]), 0);
  const report: ReduceReport = {
    ...head,
    tolerance,
    ...target,
    method: options.method ?? 'spline',
    ...(edges.length && { edgeTolerance: { before: widest('before'), after: widest('after') } }),
    objects,
    notes: [...earlierNotes, ...notes, ...notesOn(source, total, rows, target)],
  };
  return { model, report };
}
