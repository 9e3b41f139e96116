/** Shapes whose parts are fitted one by one, and that are then proved whole. */
import { Unreachable } from '../errors.js';
import { curveDomain } from '../geometry/domain.js';
import type { Curve, Freeform, Range, Revolution, SumSurface } from '../geometry/types.js';
import { EXACT } from '../proof/bound.js';
import { prove, type Proof } from '../proof/prover.js';
import type { Goal, Reduced } from './goal.js';

/** Parts are fitted a little tighter, since the proof of the whole adds rounding of its own. */
const DISTANCE_SHARES = [0.995, 0.7, 0.45];

/** A normal turns further than the tangent of its profile where the sweep is oblique. */
const ANGLE_SHARES = [0.98, 0.45, 0.15, 0.03];

export function reduceByParts<G extends Freeform>(
  source: G,
  goal: Goal,
  rebuild: (goal: Goal) => G,
  proveWhole = (geometry: G): Pick<Proof, 'bound' | 'turn'> => prove(source, geometry, goal),
): Reduced<G> {
  const { tolerance, angle } = goal;
  let first: Reduced<G> | undefined;
  let last = Infinity;
  for (let i = 0, k = 0; i < DISTANCE_SHARES.length && k < ANGLE_SHARES.length;) {
    const part = { tolerance: DISTANCE_SHARES[i] * tolerance, angle: angle && { ...angle, degrees: ANGLE_SHARES[k] * angle.degrees } };
    const geometry = rebuild({ ...goal, ...part });
    if (geometry === source) return { geometry, bound: EXACT };
    const { bound, turn } = proveWhole(geometry);
    last = bound;
    if (!(bound <= tolerance)) i++;
    else if (!turn?.places.length) return { geometry, bound, turn };
    else [first, k] = [first ?? { geometry, bound, turn }, k + 1];
  }
  if (first) return first;
  throw new Unreachable(`its parts were reduced, but the whole could be proved only within ${last.toPrecision(3)}`);
}

/** A revolution with another profile, or a sum of other curves. Those that may change share the tolerance. */
export function reduceSweep(
  surface: Revolution | SumSurface,
  goal: Goal,
  mayChange: (curve: Curve, goal: Goal) => boolean,
  reduceCurve: (curve: Curve, goal: Goal) => Reduced<Curve>,
): Reduced<Revolution | SumSurface> {
  const curves = surface.type === 'sum' ? surface.curves : [surface.profile];
  const own = surface.type === 'sum' ? goal : { ...goal, analytic: false };
  const changing = curves.filter((curve) => mayChange(curve, own)).length || 1;
  return reduceByParts(surface, own, ({ tolerance, angle }) => {
    const reduced = curves.map((curve, i) => {
      const [across, isU] = surface.type === 'sum' ? [curveDomain(curves[1 - i]), !i] : [surface.domain, surface.transposed];
      const region = angle?.region && ((along: Range): boolean => (isU ? angle.region!(along, across) : angle.region!(across, along)));
      return reduceCurve(curve, { ...own, tolerance: tolerance / changing, angle: angle && { ...angle, region } }).geometry;
    });
    if (reduced.every((curve, i) => curve === curves[i])) return surface;
    return surface.type === 'sum' ? { ...surface, curves: [reduced[0], reduced[1]] } : { ...surface, profile: reduced[0] };
  });
}
