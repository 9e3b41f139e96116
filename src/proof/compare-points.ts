/** Point against point. A triangle is a blend of its corners, so it moves no further than they do. */
import { ROUNDOFF, UNDERFLOW, roundDown, roundUp } from '../geometry/rounding.js';
import { transformVector } from '../geometry/transform.js';
import { norm, pointAt, subtract } from '../geometry/vector.js';
import { UNBOUNDED, certified } from './bound.js';
import { IDENTICAL, sameData, stretchIn, type Comparison } from './compare.js';
import type { ProofOptions } from './prover.js';

/** The two lists are of one length. `index` is that of the point that has moved furthest. */
export function comparePoints(source: Float64Array, result: Float64Array, options: ProofOptions): Comparison & { index?: number } {
  if (sameData(source, result)) return IDENTICAL;
  const { transform } = options;
  let [index, furthest, longest] = [0, 0, 0];
  for (let i = 0; 3 * i < source.length; i++) {
    const move = subtract(pointAt(result, i), pointAt(source, i));
    const length = norm(transform ? transformVector(transform, move) : move);
    longest = Math.max(longest, norm(move));
    if (length > furthest) [index, furthest] = [i, length];
  }
  // The difference rounds by u of its length, and the transform by 3 u ‖A‖_F. A NaN stays in `longest`.
  const rounding = 7 * ROUNDOFF * stretchIn(options) * longest + UNDERFLOW;
  if (!(rounding < Infinity)) return { bound: UNBOUNDED, attained: 0 };
  return { bound: certified(roundUp(furthest + rounding)), attained: Math.max(0, roundDown(furthest - rounding)), index };
}
