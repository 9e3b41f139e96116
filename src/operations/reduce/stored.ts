/** Reduces the splines of an exchange file one by one, for a writer that patches them in. */
import { InputError, Unreachable } from '../../errors.js';
import type { Carrier } from '../../geometry/exchange/types.js';
import type { Curve, Freeform, NurbsCurve, NurbsSurface, Revolution } from '../../geometry/types.js';
import type { ReportRow } from '../../model/report.js';
import { hasLostStart, type StoredSpline } from '../../model/stored.js';
import { proveProfile } from '../../proof/angle/sweeps.js';
import { EXACT, largestOf, scaledBy, sumOf } from '../../proof/bound.js';
import { reduceByParts } from '../../reduction/by-parts.js';
import type { Goal, Reduced } from '../../reduction/goal.js';
import { SURFACE_SHARE, reduceParameterCurve } from '../../reduction/reduce-parameter-curve.js';
import { reduceOrSimplify } from '../../reduction/simplify.js';
import { meetsTarget } from '../../reduction/target.js';
import { demandAngle, placedTurn } from '../shared/angle.js';

export interface ReducedSplines {
  /** By the spline that it replaces. `bound` is this run's, in space, in its object's units. */
  changed: Map<StoredSpline, Reduced & { spline: StoredSpline }>;
  /** Those that miss the target and stay as they were. */
  left: Omit<ReportRow, 'bound'>[];
}

function withSpline(carrier: Carrier, geometry: NurbsCurve | NurbsSurface): Carrier {
  return geometry.type === 'surface' ? geometry : ({ ...carrier, profile: geometry } as Carrier);
}

function reduceSpline({ geometry, sweeps }: StoredSpline, goal: Goal): Reduced {
  if (!sweeps || !goal.angle || geometry.type !== 'curve') return reduceOrSimplify(geometry, goal);
  const rebuild = (part: Goal): Curve => reduceOrSimplify(geometry, part).geometry as Curve;
  return reduceByParts<Curve>(geometry, goal, rebuild, (profile) => proveProfile(geometry, profile, sweeps, goal));
}

/** `goals` has each spline once, with the tightest limits of the objects that share it, in its own units. */
export function reduceSplines(goals: ReadonlyMap<StoredSpline, Goal>, onEach: () => void): ReducedSplines {
  const { changed, left }: ReducedSplines = { changed: new Map(), left: [] };
  const wanted = [...goals].filter(([{ geometry, on, fixed }, goal]) => !meetsTarget(geometry, goal) || (goal.simplify && !on && !fixed));
  const ownBounds = new Map<StoredSpline, number>();
  const byId = new Map([...goals.keys()].map((spline) => [spline.id, spline]));
  const attempt = (spline: StoredSpline, reduce: () => Reduced): void => {
    onEach();
    const row = { id: spline.id, type: spline.on ? 'pcurve' : spline.geometry.type };
    if (spline.fixed) return void left.push({ ...row, status: 'failed', reason: `it misses the target and is kept, as ${spline.fixed}` });
    try {
      const reduced = reduce() as Reduced<NurbsCurve | NurbsSurface>;
      const { geometry, turn } = reduced;
      if (geometry === spline.geometry) return;
      if (hasLostStart(spline, geometry)) throw new Unreachable('its fit starts at another point, which would tilt its surface');
      const bound = scaledBy(reduced.bound, spline.placing?.stretch ?? 1);
      ownBounds.set(spline, reduced.bound);
      changed.set(spline, {
        ...reduced,
        bound,
        turn: turn && placedTurn(turn, spline),
        spline: { ...spline, geometry, moved: sumOf(bound, spline.moved ?? 0) },
      });
    } catch (error) {
      if (!(error instanceof Unreachable || error instanceof InputError)) throw error;
      left.push({ ...row, status: 'failed', reason: error.message });
    }
  };

  const carrying = new Set(wanted.map(([{ on }]) => on?.spline));
  for (const [spline, goal] of wanted.filter(([{ on }]) => !on)) {
    const tolerance = goal.tolerance * (carrying.has(spline.id) ? SURFACE_SHARE : 1);
    attempt(spline, () => demandAngle(reduceSpline(spline, { ...goal, tolerance }), goal));
  }
  for (const [spline, goal] of wanted.filter(([{ on }]) => on)) {
    const { carrier, spline: id } = spline.on!;
    const under = id === undefined ? undefined : byId.get(id);
    const used = (under && ownBounds.get(under)) ?? 0;
    const surface = under ? withSpline(carrier, under.geometry) : carrier;
    attempt(spline, () => reduceParameterCurve(spline.geometry as NurbsCurve, { ...spline.on!, carrier: surface }, used, goal));
  }
  return { changed, left };
}

/** Puts the reduced splines into a curve or surface that was built from them. */
export function substitution({ changed }: ReducedSplines): (shape: Freeform) => Reduced {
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
    if (parts.every(({ geometry }, i) => geometry === inner[i])) return replacements.get(shape) ?? { geometry: shape, bound: EXACT };
    const [first, second] = parts;
    if (shape.type === 'sum') {
      return { geometry: { ...shape, curves: [first.geometry, second.geometry] }, bound: sumOf(first.bound, second.bound) };
    }
    if (shape.type !== 'polycurve') return { geometry: { ...(shape as Revolution), profile: first.geometry }, bound: first.bound };
    const segments = shape.segments.map((segment, i) => ({ ...segment, curve: parts[i].geometry }));
    return { geometry: { ...shape, segments }, bound: largestOf(parts.map(({ bound }) => bound)) };
  };
  return substitute;
}
