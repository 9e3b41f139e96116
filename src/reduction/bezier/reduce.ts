/** One polynomial Bézier curve to one of a lower degree, with its ends kept to given orders. */
import { InputError } from '../../errors.js';
import { bezierKnots, bezierPart, knotBreaks, knotDomain } from '../../geometry/spline/bspline.js';
import type { NurbsCurve } from '../../geometry/types.js';
import { validateFreeform } from '../../geometry/validate.js';
import { prove } from '../../proof/prover.js';
import { type Ends, type EndSplit, joinAtEnds, resolveEnds, splitAtEnds, truncationError } from './chebyshev.js';
import { balanceSplit } from './minimax.js';

export interface BezierReduction {
  /** On the source's domain. */
  geometry: NurbsCurve;
  /** Proved, rounding included: at equal parameters the two curves are no further apart. */
  bound: number;
}

const PRECISION = 1e-4;

function splitCurve(curve: NurbsCurve, degree: number, ends: Ends): EndSplit {
  validateFreeform(curve);
  const breaks = curve.type === 'curve' ? knotBreaks(curve.degree, curve.knots) : [];
  if (breaks.length !== 2 || curve.radii || curve.weights?.some((weight, _, weights) => weight !== weights[0])) {
    throw new InputError('this method takes one polynomial Bézier curve; reduceToBezierPieces takes any curve or surface');
  }
  if (degree >= curve.degree) throw new InputError(`the target degree ${degree} is not below the curve's degree ${curve.degree}`);
  return splitAtEnds(bezierPart(curve.degree, curve.knots, curve.points, 3, breaks[0], breaks[1]), 3, degree, ends);
}

function proved(curve: NurbsCurve, split: EndSplit, degree: number, ends: Ends): BezierReduction {
  const knots = bezierKnots(degree, knotDomain(curve.degree, curve.knots));
  const geometry: NurbsCurve = { type: 'curve', degree, knots, points: joinAtEnds(split, 3, ends) };
  return { geometry, bound: prove(curve, geometry, { precision: PRECISION }).bound };
}

/**
 * The method of Chen and Wang (2000), Theorem 2. With r + p + 1 = degree it is Hermite interpolation. `seriesError` is the
 * paper's (12), an overestimate that leaves out rounding. The default ends are 1,1, or 0,0 below degree 3.
 *
 * @example
 * const { geometry, bound } = reduceChebyshev(curve, 8, [2, 2]);
 */
export function reduceChebyshev(curve: NurbsCurve, degree: number, ends?: Ends): BezierReduction & { seriesError: number } {
  const orders = resolveEnds(degree, ends);
  const split = splitCurve(curve, degree, orders);
  return { ...proved(curve, split, degree, orders), seriesError: truncationError(split, 3, orders) };
}

/**
 * The curve with the same ends whose largest Euclidean distance at equal parameters is least, to within 2.3%. Rounding
 * aside, no curve of this degree and these ends comes closer than `floor`.
 */
export function reduceMinimax(curve: NurbsCurve, degree: number, ends?: Ends): BezierReduction & { floor: number } {
  const orders = resolveEnds(degree, ends);
  const split = balanceSplit(splitCurve(curve, degree, orders), 3, orders);
  return { ...proved(curve, split, degree, orders), floor: split.floor };
}
