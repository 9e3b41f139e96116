/** Lowers a curve in a surface's parameters, with its move bounded in space. */
import { Unreachable } from '../errors.js';
import type { Carrier } from '../geometry/exchange/types.js';
import type { NurbsCurve } from '../geometry/types.js';
import { spaceMetric } from '../proof/parameter-curve.js';
import { prove } from '../proof/prover.js';
import { reduceFreeform, type Goal, type Reduced } from './reduce-freeform.js';

/** The tolerance and the bound are lengths on the carrier. */
export function reduceParameterCurve(curve: NurbsCurve, carrier: Carrier, angleUnit: number, goal: Goal): Reduced<NurbsCurve> {
  const metric = spaceMetric(carrier, angleUnit, [curve]);
  const scales = [metric[0], metric[5], 1];
  const scaled = { ...curve, points: curve.points.map((value, at) => value * scales[at % 3]) };
  // A coordinate that the fit leaves alone comes back exactly, so that a side of the domain stays on it.
  const exact = [0, 1, 2].map(
    (c) => new Map(Array.from({ length: curve.points.length / 3 }, (_, i) => [scaled.points[3 * i + c], curve.points[3 * i + c]])),
  );
  let bound = Infinity;
  for (const share of [0.97, 0.6]) {
    const fit = reduceFreeform(scaled, { ...goal, tolerance: share * goal.tolerance }).geometry as NurbsCurve;
    const geometry = { ...fit, points: fit.points.map((value, at) => exact[at % 3].get(value) ?? value / scales[at % 3]) };
    ({ bound } = prove(curve, geometry, {
      tolerance: 0.98 * goal.tolerance,
      transform: spaceMetric(carrier, angleUnit, [curve, geometry]),
    }));
    if (bound <= 0.98 * goal.tolerance) return { geometry, bound };
  }
  throw new Unreachable(`its move on its surface could be proved only within ${bound.toPrecision(3)}`);
}
