import { InputError } from '../../errors.js';
import { kindOf } from '../../file-kinds.js';
import { roundUp } from '../../geometry/rounding.js';
import { distortionBound } from '../../geometry/stretch.js';
import { zoneUsage } from '../../model/bands.js';
import { withoutDrawings } from '../../model/drawings.js';
import { type Model, type ModelObject, storedOf } from '../../model/model.js';
import { partsOf } from '../../model/parts.js';
import { ownTolerance, placementStretch, unevenBlocks } from '../../model/placement.js';
import { BOUND_KEY, TOLERANCE_KEY, VERSION_KEY, isDrawing, recordedLength } from '../../model/records.js';
import { createReport, type Outcome, type Progress, type Report } from '../../model/report.js';
import { FIT_SPLINE, type StoredSpline } from '../../model/stored.js';
import { resolvePositiveLength, type Length, type Units } from '../../model/units.js';
import { plural } from '../../model/wording.js';
import type { Goal } from '../../reduction/goal.js';
import type { Reducer } from '../../reduction/reduce-brep.js';
import { reduceOrSimplify } from '../../reduction/simplify.js';
import { meetsTarget, type Target } from '../../reduction/target.js';
import { angleCaveats, resolveAngle, type AngleFactors, type AngleOptions } from '../shared/angle.js';
import { isForExchange, isForPatch, withReadingFault, type FormatOptions } from '../shared/destination.js';
import { defaultTolerance, resolveTarget, type TargetOptions } from '../shared/settings.js';
import type { ArcReducer } from './arcs.js';
import { notesOn } from './notes.js';
import { reduceObject, type Change, type ReducedObject, type ReduceRow } from './object.js';
import { reduceSplines, substitution } from './stored.js';

export type { ReduceRow };

export type ReduceMethod = 'spline' | 'chebyshev' | 'minimax';

export interface ReduceOptions extends TargetOptions, AngleOptions, FormatOptions, Progress {
  /** The most that any point may move, as placed in the model. By default a quarter of the model's own tolerance. */
  tolerance?: Length;
  /** `spline`, the default, gives one smooth B-spline with few control points. The others give Bézier pieces. */
  method?: ReduceMethod;
  /** For Bézier pieces: how many derivatives are kept at the start and at the end of each. */
  ends?: readonly [number, number];
  /** Also refit what meets the target, where that saves control points. */
  simplify?: boolean;
  /** Hold the 2D trims of Breps to the target too. Their move in space counts in the bound. */
  trims?: boolean;
  /** Turn planar curves into tangent arcs and lines. Their bound is on the Hausdorff distance. */
  arcs?: boolean;
  /** Also draw each reduced object's proved error band. */
  bands?: boolean;
}

export interface ReduceReport extends Report<ReduceRow>, Target {
  tolerance: number;
  /** The limit, in degrees, unless there is none. */
  angle?: number;
  method: ReduceMethod;
  arcs?: boolean;
  /** What the verdict does not cover. */
  caveats?: string[];
  /** The widest of all the Breps. */
  edgeTolerance?: Change;
}

/** Leaves room to prove the angle again, after a file has rounded the result. */
const ANGLE_SHARE = 0.995;

async function fitterOf({ method = 'spline', ends }: ReduceOptions, degree: number): Promise<Goal['fitter']> {
  if (method === 'spline') {
    if (ends) throw new InputError('end orders are for Bézier pieces: choose the method chebyshev or minimax');
    return undefined;
  }
  if (method !== 'chebyshev' && method !== 'minimax') {
    throw new InputError(`the method must be spline, chebyshev or minimax, not ${JSON.stringify(method)}`);
  }
  const [{ resolveEnds }, { piecesFitter }] = await Promise.all([
    import('../../reduction/bezier/chebyshev.js'),
    import('../../reduction/pieces/fit.js'),
  ]);
  return piecesFitter(method, resolveEnds(degree, ends));
}

function withZones(row: ReduceRow, object: ModelObject, units: Units): ReduceRow {
  const total = row.totalBound ?? row.bound;
  const zones = total ? zoneUsage(object, total, units) : [];
  return zones.length ? { ...row, zones } : row;
}

/** The tolerance that the result is held to against the original: the sum over the runs that changed something. */
function recordTolerance(source: Model, objects: readonly ModelObject[], tolerance: number): Model {
  const wasReduced = source.objects.some(({ userText }) => userText?.[BOUND_KEY] !== undefined);
  const earlier = wasReduced ? recordedLength(source.userText, TOLERANCE_KEY) : undefined;
  if (earlier && objects.every((object, i) => object === source.objects[i])) return source;
  return { ...source, objects, userText: { ...source.userText, [TOLERANCE_KEY]: String((earlier ?? 0) + tolerance), [VERSION_KEY]: '1' } };
}

/**
 * An exchange file's splines are reduced where they are stored, unless the result is for another format. The shapes that were
 * built from them follow, and are held to the target themselves unless the result is only for that file.
 */
function reduceObjects(
  source: Model,
  goal: Goal,
  stretchOf: (object: ModelObject) => number,
  options: ReduceOptions,
  arcs: ArcReducer | undefined,
): { results: ReducedObject[]; left: ReduceRow[] } {
  const forPatch = isForPatch(source, options);
  const patched = source.objects.map((object) => (forPatch || options.format === undefined ? storedOf(source, object) : undefined));
  const distortionOf = placementStretch(source, distortionBound);
  const placings = source.objects.map((object) => ({ stretch: stretchOf(object), distortion: distortionOf(object) }));
  const chained = source.objects.map((object, i) => arcs?.takes(object, patched[i]));
  const tightest = new Map<StoredSpline, AngleFactors>();
  placings.forEach((outer, i) => {
    for (const spline of (!chained[i] && patched[i]?.splines) || []) {
      const own = spline.placing;
      const placing = own
        ? { stretch: roundUp(outer.stretch * own.stretch), distortion: roundUp(outer.distortion * own.distortion) }
        : outer;
      const { stretch, distortion } = tightest.get(spline) ?? placing;
      tightest.set(spline, { stretch: Math.max(stretch, placing.stretch), distortion: Math.max(distortion, placing.distortion) });
    }
  });
  const total = source.objects.reduce((sum, { geometry }) => sum + partsOf(geometry).length, tightest.size);
  const ownGoal = (placing: AngleFactors): Goal => ({
    ...goal,
    tolerance: ownTolerance(goal.tolerance, placing.stretch),
    angle: goal.angle && { ...goal.angle, degrees: (ANGLE_SHARE * goal.angle.degrees) / placing.distortion },
  });
  let done = 0;
  const step = (): void => options.onProgress?.(done++, total);

  const splines =
    source.origin?.stored && reduceSplines(new Map([...tightest].map(([spline, placing]) => [spline, ownGoal(placing)])), step);
  const substitute = splines && substitution(splines);
  const uneven = isForExchange(options) && unevenBlocks(source);
  const results = source.objects.map((object, i) => {
    const stored = patched[i];
    if (chained[i]) return (step(), arcs!.reduce(object, ownGoal(placings[i]), placings[i], stored));
    // An uneven scale makes ellipses of circles, and those are written as splines.
    const analytic = uneven && !uneven.has(object.block);
    const own = { ...ownGoal(placings[i]), analytic, simplify: goal.simplify && !stored && !isDrawing(object) };
    const reducer: Reducer = (part, partGoal) => {
      step();
      const followed = stored && substitute!(part);
      return followed && (forPatch || meetsTarget(followed.geometry, goal)) ? followed : reduceOrSimplify(part, partGoal);
    };
    return reduceObject(object, own, reducer, placings[i], stored && { stored, changed: splines!.changed });
  });
  options.onProgress?.(total, total);
  return { results, left: splines?.left ?? [] };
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
  // The tangent of a polyline turns at every vertex, so degree 1 has no default.
  const angle = target.degree === 1 && options.angle === undefined ? undefined : resolveAngle(source, options.angle);
  // STEP has no trims, and an IGES file that is written anew has them as B-splines.
  const trims = isForExchange(options) ? kindOf(options.format) === 'iges' && !isForPatch(source, options) : !!options.trims;
  const fitter = await fitterOf(options, target.degree);
  const stretchOf = placementStretch(source);
  const arcs = options.arcs ? new (await import('./arcs.js')).ArcReducer(source) : undefined;
  const { results, left } = reduceObjects(
    source,
    { ...target, tolerance, angle, simplify: !!options.simplify, trims, fitter },
    stretchOf,
    options,
    arcs,
  );
  const rows = [
    ...results.map(({ row, object }, i) => withReadingFault(withZones(row, object, source.units), source, source.objects[i], options)),
    ...left,
  ];
  let model = recordTolerance(
    source,
    results.map(({ object }) => object),
    tolerance,
  );
  if (source.origin?.stored) {
    const stored = new Map(results.flatMap(({ object, stored: own }) => (own ? [[object.id, own] as const] : [])));
    model = { ...model, origin: { ...source.origin, stored } };
  }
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
    const drawn = (await import('../shared/draw-bands.js')).drawErrorBands(model, new Map(bounds));
    model = drawn.model;
    notes.push(...drawn.notes);
  }
  const { objects, notes: earlierNotes, ...head } = createReport('reduce', source, rows);
  const edges = rows.flatMap(({ edgeTolerance }) => edgeTolerance ?? []);
  const widest = (key: keyof Change): number => edges.reduce((most, change) => Math.max(most, change[key]), 0);
  const { length: undefinedCurves } = rows.filter(({ type }) => type === FIT_SPLINE);
  const unread = undefinedCurves ? [`Not read: ${plural(undefinedCurves, 'spline')} with only fit points.`] : [];
  const caveats = [...(arcs?.caveats(rows) ?? []), ...unread, ...angleCaveats(rows, source.units)];
  const report: ReduceReport = {
    ...head,
    tolerance,
    ...(angle && { angle: angle.degrees }),
    ...target,
    method: options.method ?? 'spline',
    ...(arcs && { arcs: true }),
    ...(edges.length && { edgeTolerance: { before: widest('before'), after: widest('after') } }),
    objects,
    ...(caveats.length && { caveats }),
    notes: [...earlierNotes, ...notes, ...(arcs?.notes() ?? []), ...notesOn(source, rows, target, !trims && !isForExchange(options))],
  };
  return { model, report };
}
