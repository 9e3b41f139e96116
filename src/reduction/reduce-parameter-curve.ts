/** Lowers a curve in a surface's parameters, with its move bounded in space. */
import { Unreachable } from '../errors.js';
import type { Parametrised } from '../geometry/exchange/types.js';
import { roundDown } from '../geometry/rounding.js';
import type { Curve, NurbsCurve, Surface, Transform } from '../geometry/types.js';
import { UNBOUNDED, sumOf, type Bound } from '../proof/bound.js';
import { splineForm } from '../proof/enclosure.js';
import { spaceMetric, surfaceMetric, trimMove } from '../proof/parameter-curve.js';
import { prove } from '../proof/prover.js';
import type { Goal, Reduced } from './goal.js';
import { fitCurve, reduceFreeform } from './reduce-freeform.js';

/** What a surface may use of the tolerance when a curve in its parameters has to move too. */
export const SURFACE_SHARE = 0.75;

/** ‖Q(c′) − S(c)‖ ≤ ‖Q(c′) − S(c′)‖ + ‖S(c′) − S(c)‖, for the surface S and its replacement Q. The first term is `used`. */
function reduceOn(
  curve: Curve,
  metric: Transform,
  moveOf: (other: NurbsCurve, tolerance: number) => Bound,
  used: number,
  goal: Goal,
): Reduced<NurbsCurve> {
  const { net } = splineForm(curve);
  const scales = [metric[0], metric[5], 1];
  const scaled = { ...net, points: net.points.map((value, at) => value * scales[at % 3]) };
  // A coordinate that the fit leaves alone comes back exactly, so that a side of the domain stays on it.
  const exact = [0, 1, 2].map(
    (c) => new Map(Array.from({ length: net.points.length / 3 }, (_, i) => [scaled.points[3 * i + c], net.points[3 * i + c]])),
  );
  const left = roundDown(roundDown(goal.tolerance - used));
  let bound = UNBOUNDED;
  for (const share of [0.97, 0.6]) {
    const own = { ...goal, tolerance: share * left, angle: undefined };
    const fit = (net === curve ? reduceFreeform(scaled, own) : fitCurve(scaled, own)).geometry as NurbsCurve;
    const geometry = { ...fit, points: fit.points.map((value, at) => exact[at % 3].get(value) ?? value / scales[at % 3]) };
    bound = moveOf(geometry, 0.98 * left);
    if (bound <= 0.98 * left) return { geometry, bound: sumOf(bound, used) };
  }
  throw new Unreachable(`its move on its surface could be proved only within ${bound.toPrecision(3)}`);
}

/** A pcurve of an exchange file. The tolerance and the bound are lengths on the carrier, and both include what that has `used`. */
export function reduceParameterCurve(curve: NurbsCurve, space: Parametrised, used: number, goal: Goal): Reduced<NurbsCurve> {
  const moveOf = (other: NurbsCurve, tolerance: number): Bound =>
    prove(curve, other, { tolerance, transform: spaceMetric(space, [curve, other]) }).bound;
  return reduceOn(curve, spaceMetric(space, [curve]), moveOf, used, goal);
}

/** The like for a Brep's trim. */
export function reduceTrim(curve: Curve, surface: Surface, used: number, goal: Goal): Reduced<NurbsCurve> {
  return reduceOn(curve, surfaceMetric(surface, [curve]), (other, tolerance) => trimMove(surface, curve, other, { tolerance }), used, goal);
}
