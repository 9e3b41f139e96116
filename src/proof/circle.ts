/** (cos θ, sin θ) as polynomial pieces with a proved error: Taylor's theorem, with no trust in `Math.sin`. */
import { binomial } from '../geometry/bezier/bernstein.js';
import { piecewiseKnots } from '../geometry/spline/bspline.js';
import { remap } from '../geometry/domain.js';
import type { Range } from '../geometry/types.js';
import { ROUNDOFF } from '../geometry/rounding.js';

export const CIRCLE_DEGREE = 9;

/** On half of this either side of a piece's middle, the remainder 0.1¹⁰/10! is below one rounding. */
const PIECE_ANGLE = 0.2;

/** Bézier coefficient i of sᵏ on [−1, 1], at [i][k]. None exceeds 1 in size. */
const POWERS = Array.from({ length: CIRCLE_DEGREE + 1 }, (_, i) =>
  Array.from({ length: CIRCLE_DEGREE + 1 }, (_, k) => {
    let sum = 0;
    for (let j = 0; j <= k; j++) sum += ((k - j) % 2 ? -1 : 1) * binomial(i, j) * binomial(CIRCLE_DEGREE - i, k - j);
    return sum / binomial(CIRCLE_DEGREE, k);
  }),
);

/** Each within 45 u of the truth at an angle within 3 u (|angle| + 1) of this one. */
export function cosineAndSine(angle: number): [number, number] {
  const quarters = Math.round(angle / (Math.PI / 2));
  const rest = angle - quarters * (Math.PI / 2);
  let [cos, sin] = [1, 1];
  for (let n = 18; n > 0; n -= 2) {
    cos = 1 - (cos * rest * rest) / (n * (n - 1));
    sin = 1 - (sin * rest * rest) / (n * (n + 1));
  }
  sin *= rest;
  for (let turn = 0; turn < (quarters & 3); turn++) [cos, sin] = [-sin, cos];
  return [cos, sin];
}

export interface CirclePieces {
  knots: Float64Array;
  /** Cosine and sine of each control point in turn. */
  values: number[];
  /** The most that the pieces are from the unit circle, at equal parameters. */
  error: number;
}

/** θ runs evenly through `angles` over `domain`. */
export function circlePieces(angles: Range, domain: Range): CirclePieces {
  const count = Math.ceil((angles[1] - angles[0]) / PIECE_ANGLE);
  const breaks = [...new Set(Array.from({ length: count + 1 }, (_, i) => Math.min(remap(i, [0, count], domain), domain[1])))];
  const values: number[] = [];
  let widest = 0;
  for (let piece = 1; piece < breaks.length; piece++) {
    const [from, to] = [remap(breaks[piece - 1], domain, angles), remap(breaks[piece], domain, angles)];
    const half = (to - from) / 2;
    widest = Math.max(widest, Math.abs(half));
    const terms = [cosineAndSine((from + to) / 2)];
    for (let k = 1; k <= CIRCLE_DEGREE; k++) terms.push([(-terms[k - 1][1] * half) / k, (terms[k - 1][0] * half) / k]);
    for (const powers of POWERS) for (const c of [0, 1]) values.push(terms.reduce((sum, term, k) => sum + term[c] * powers[k], 0));
  }
  let remainder = 1.01;
  for (let k = 1; k <= CIRCLE_DEGREE + 1; k++) remainder *= widest / k;
  // The angles are off by 16 u of their size, and the series by 200 u while half a piece is under 0.5.
  const rounding = widest < 0.5 ? ROUNDOFF * (16 * Math.max(Math.abs(angles[0]), Math.abs(angles[1])) + 200) : Infinity;
  return { knots: piecewiseKnots(CIRCLE_DEGREE, breaks, CIRCLE_DEGREE + 1), values, error: remainder + rounding };
}
