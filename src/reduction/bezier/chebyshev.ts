/** Multi-degree reduction with end orders: Chen and Wang (2000). Coefficients are flat arrays of `width` numbers each. */
import { InputError } from '../../errors.js';
import { binomial, elevateBezier, reverseEntries } from '../../geometry/bezier/bernstein.js';
import { validateDegree } from '../../geometry/validate.js';
import { bernsteinInChebyshev, changeBasis, chebyshevInBernstein } from './chebyshev-basis.js';

/** Derivatives 0…r are kept at the start, and 0…p at the end. */
export type Ends = readonly [r: number, p: number];

/** A polynomial as a Hermite part of the target degree, plus tʳ⁺¹ (1 − t)ᵖ⁺¹ times a Chebyshev series. */
export interface EndSplit {
  /** The Hermite part: r + 1 first and p + 1 last coefficients, with the first coefficient's value between them. */
  hermite: Float64Array;
  /** The terms that fit into the target degree. There are none in the Hermite case, r + p + 1 = degree. */
  kept: Float64Array;
  tail: Float64Array;
}

/** The ends to use for a target degree: tangents where it allows both, unless others are given. Throws an `InputError` if they cannot be kept. */
export function resolveEnds(degree: number, ends?: Ends): Ends {
  validateDegree(degree);
  if (ends === undefined) return degree < 3 ? [0, 0] : [1, 1];
  if (!Array.isArray(ends) || ends.length !== 2 || !ends.every((order) => Number.isInteger(order) && order >= 0)) {
    throw new InputError(`the ends are ${String(ends)}, and must be two whole numbers from 0 up, such as 1,1`);
  }
  const needed = ends[0] + ends[1] + 1;
  if (needed > degree) {
    throw new InputError(`the ends ${ends.join(',')} need degree ${needed} or more (r + p + 1), and the target degree is ${degree}`);
  }
  return ends;
}

/**
 * (6), solved in closed form, since its recurrence magnifies rounding. In s = t/(1 − t), elevation multiplies
 * Σ C(m, j) Qⱼ sʲ by (1 + s)ⁿ⁻ᵐ, so the first Qⱼ come from the binomial series of the reciprocal.
 */
function leadingCoefficients(coefficients: Float64Array, width: number, m: number, order: number): Float64Array {
  const n = coefficients.length / width - 1;
  const leading = new Float64Array((order + 1) * width);
  for (let j = 0; j <= order; j++) {
    for (let i = 0; i <= j; i++) {
      const share = ((-1) ** (j - i) * binomial(n - m - 1 + j - i, j - i) * binomial(n, i)) / binomial(m, j);
      for (let c = 0; c < width; c++) leading[j * width + c] += share * coefficients[i * width + c];
    }
  }
  return leading;
}

/** Theorem 1 and the change of basis, with the first coefficient as the origin. The target degree m is below the polynomial's. */
export function splitAtEnds(coefficients: Float64Array, width: number, m: number, [r, p]: Ends): EndSplit {
  const n = coefficients.length / width - 1;
  const local = coefficients.map((value, at) => value - coefficients[at % width]);
  const hermite = new Float64Array((m + 1) * width);
  hermite.set(leadingCoefficients(local, width, m, r));
  hermite.set(reverseEntries(leadingCoefficients(reverseEntries(local, width), width, m, p), width), (m - p) * width);
  const raised = elevateBezier(hermite, width, n);
  const quotient = local.subarray((r + 1) * width, (n - p) * width).map((value, at) => {
    const i = Math.floor(at / width);
    return ((value - raised[(r + 1) * width + at]) * binomial(n, r + 1 + i)) / binomial(n - r - p - 2, i);
  });
  const series = changeBasis(quotient, width, bernsteinInChebyshev);
  const placed = hermite.map((value, at) => value + coefficients[at % width]);
  placed.set(coefficients.subarray(n * width), m * width);
  return { hermite: placed, kept: series.subarray(0, (m - r - p - 1) * width), tail: series.subarray((m - r - p - 1) * width) };
}

/** (11): the Hermite part plus the kept terms, in the Bernstein basis. */
export function joinAtEnds({ hermite, kept }: EndSplit, width: number, [r]: Ends): Float64Array {
  const [m, result] = [hermite.length / width - 1, hermite.slice()];
  changeBasis(kept, width, chebyshevInBernstein).forEach((value, at) => {
    const i = Math.floor(at / width);
    result[(r + 1) * width + at] += (value * binomial(kept.length / width - 1, i)) / binomial(m, r + 1 + i);
  });
  return result;
}

/** (12): the most that dropping the tail moves the curve, rounding aside. */
export function truncationError({ tail }: EndSplit, width: number, [r, p]: Ends): number {
  let sum = 0;
  for (let at = 0; at < tail.length; at += width) sum += Math.hypot(...tail.subarray(at, at + width));
  return ((r + 1) / (r + p + 2)) ** (r + 1) * ((p + 1) / (r + p + 2)) ** (p + 1) * sum;
}
