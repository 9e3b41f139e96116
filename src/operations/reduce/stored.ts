/** Reduces the splines of an exchange file one by one, for a writer that patches them in. */
import { InputError, Unreachable } from '../../errors.js';
import type { Carrier } from '../../geometry/exchange/types.js';
import { roundDown, roundUp } from '../../geometry/rounding.js';
import type { Curve, Freeform, NurbsCurve, NurbsSurface, Revolution } from '../../geometry/types.js';
import type { ReportRow } from '../../model/report.js';
import type { StoredSpline } from '../../model/stored.js';
import type { Reducer } from '../../reduction/reduce-brep.js';
import { reduceFreeform, type Goal, type Reduced } from '../../reduction/reduce-freeform.js';
import { reduceParameterCurve } from '../../reduction/reduce-parameter-curve.js';
import { meetsTarget } from '../../reduction/target.js';

/** What a surface may use of the tolerance when a curve in its parameters has to move too. */
const SURFACE_SHARE = 0.75;

export interface ReducedSplines {
  /** By the spline that it replaces. `bound` is this run's, in space, in the spline's own units. */
  changed: Map<StoredSpline, { spline: StoredSpline; bound: number }>;
  /** Those that miss the target and stay as they were. */
  left: ReportRow[];
}

function withSpline(carrier: Carrier, geometry: NurbsCurve | NurbsSurface): Carrier {
  return geometry.type === 'surface' ? geometry : ({ ...carrier, profile: geometry } as Carrier);
}

/** `tolerances` has each spline once, with the tightest tolerance of the objects that share it, in its own units. */
export function reduceSplines(tolerances: ReadonlyMap<StoredSpline, number>, goal: Goal, onEach: () => void): ReducedSplines {
  const { changed, left }: ReducedSplines = { changed: new Map(), left: [] };
  const missing = [...tolerances.keys()].filter(({ geometry }) => !meetsTarget(geometry, goal));
  const byId = new Map([...tolerances.keys()].map((spline) => [spline.id, spline]));
  const attempt = (spline: StoredSpline, reduce: () => Reduced): void => {
    onEach();
    const row = { id: spline.id, type: spline.on ? 'pcurve' : spline.geometry.type };
    if (spline.fixed) return void left.push({ ...row, status: 'failed', reason: `it misses the target and is kept, as ${spline.fixed}` });
    try {
      const { geometry, bound } = reduce() as Reduced<NurbsCurve | NurbsSurface>;
      changed.set(spline, { spline: { ...spline, geometry, moved: spline.moved ? roundUp(spline.moved + bound) : bound }, bound });
    } catch (error) {
      if (!(error instanceof Unreachable || error instanceof InputError)) throw error;
      left.push({ ...row, status: 'failed', reason: error.message });
    }
  };

  const carrying = new Set(missing.map(({ on }) => on?.spline));
  for (const spline of missing.filter(({ on }) => !on)) {
    const tolerance = tolerances.get(spline)! * (carrying.has(spline.id) ? SURFACE_SHARE : 1);
    attempt(spline, () => reduceFreeform(spline.geometry, { ...goal, tolerance }));
  }
  // ‖Q(c′) − S(c)‖ ≤ ‖Q(c′) − S(c′)‖ + ‖S(c′) − S(c)‖, for the surface S and its replacement Q.
  for (const spline of missing.filter(({ on }) => on)) {
    const { carrier, angleUnit, spline: id } = spline.on!;
    const under = id === undefined ? undefined : byId.get(id);
    const used = (under && changed.get(under)?.bound) ?? 0;
    attempt(spline, () => {
      const tolerance = roundDown(roundDown(tolerances.get(spline)! - used));
      const own = reduceParameterCurve(spline.geometry as NurbsCurve, under ? withSpline(carrier, under.geometry) : carrier, angleUnit, {
        ...goal,
        tolerance,
      });
      return { geometry: own.geometry, bound: roundUp(own.bound + used) };
    });
  }
  return { changed, left };
}

/** Puts the reduced splines into a curve or surface that was built from them. */
export function substitution({ changed }: ReducedSplines): Reducer {
  const replacements = new Map<Freeform, Reduced>(
    [...changed].map(([{ geometry }, { spline, bound }]) => [geometry, { geometry: spline.geometry, bound }]),
  );
  const substitute = (shape: Freeform): Reduced => {
    const inner =
      shape.type === 'polycurve'
        ? shape.segments.map(({ curve }) => curve)
        : shape.type === 'sum'
          ? shape.curves
          : shape.type === 'revolution'
            ? [shape.profile]
            : [];
    const parts = inner.map(substitute) as Reduced<Curve>[];
    if (parts.every(({ geometry }, i) => geometry === inner[i])) return replacements.get(shape) ?? { geometry: shape, bound: 0 };
    const [first, second] = parts;
    if (shape.type === 'sum') {
      return {
        geometry: { ...shape, curves: [first.geometry, second.geometry] },
        bound: first.bound && second.bound ? roundUp(first.bound + second.bound) : first.bound || second.bound,
      };
    }
    if (shape.type !== 'polycurve') return { geometry: { ...(shape as Revolution), profile: first.geometry }, bound: first.bound };
    const segments = shape.segments.map((segment, i) => ({ ...segment, curve: parts[i].geometry }));
    return { geometry: { ...shape, segments }, bound: parts.reduce((most, { bound }) => Math.max(most, bound), 0) };
  };
  return substitute;
}
