/** A net's normal Sᵤ × Sᵥ as a Bézier patch on any part of a span. For a curve, the tangent takes the normal's place. */
import { binomials } from '../../geometry/bezier/bernstein.js';
import { multiplyShaped, productRoundings, sizeOf, withDegrees, type Shape } from '../../geometry/bezier/shape.js';
import { curveDerivatives, surfaceDerivatives } from '../../geometry/evaluate.js';
import { ROUNDOFF, UNDERFLOW, radiusAbout } from '../../geometry/rounding.js';
import { findSpan, pointCount, restrictToBezier } from '../../geometry/spline/bspline.js';
import type { Range } from '../../geometry/types.js';
import { cross, norm } from '../../geometry/vector.js';
import { memoized } from '../../memoized.js';
import { asTensor, type Tensor } from '../difference.js';
import { SLOPE_SLACK, type SplineForm } from '../spline-form.js';

/** A source counts as having no normal where that is shorter than this share of its usual length on the span, */
export const SINGULAR_SHARE = 1e-3;
/** or than this many times its rounding. */
const NOISE_MARGIN = 1e3;

const SAMPLES = [0.2, 0.5, 0.8];

/** Coefficient (i, j), with i along u, is number i (degree in v + 1) + j. */
export interface Polynomial {
  readonly shape: Shape;
  readonly values: Float64Array;
}

/** The normal times w⁴, or a tangent times w². */
export interface NormalPatch extends Polynomial {
  /** At no parameter is it further from the true geometry's. */
  readonly error: number;
  /** The denominator w, if there is one. */
  readonly weight?: Polynomial;
}

interface Span {
  readonly indices: readonly number[];
  /** w (P − P₀) and w of the control points that act on it, with no weight above 1. */
  readonly points: Float64Array;
  readonly weights?: Float64Array;
  readonly radius: number;
  /** For each direction: the degree over the least knot difference in the derivative. */
  readonly rates: readonly number[];
  /** Times the rate and the largest weight, this is the error of a derivative's numerator. */
  readonly error: number;
}

const binomialGrid = ({ degrees: [m, n] }: Shape): Float64Array => {
  const [grid, down, across] = [new Float64Array((m + 1) * (n + 1)), binomials(m), binomials(n)];
  for (let i = 0, at = 0; i <= m; i++) for (let j = 0; j <= n; j++) grid[at++] = down[i] * across[j];
  return grid;
};

/** With the binomials taken into the coefficients, a product of Bernstein polynomials is a convolution. */
function crossProduct(a: Polynomial, b: Polynomial): Polynomial {
  const shape = withDegrees(a.shape, (degree, d) => degree + b.shape.degrees[d]);
  const [first, second, own] = [binomialGrid(a.shape), binomialGrid(b.shape), binomialGrid(shape)];
  const [values, other] = [new Float64Array(3 * own.length), new Float64Array(b.values.length)];
  for (let at = 0; at < other.length; at++) other[at] = b.values[at] * second[(at / 3) | 0];
  const aRow = a.shape.degrees[1] + 1,
    bRow = 3 * (b.shape.degrees[1] + 1),
    row = 3 * (shape.degrees[1] + 1);
  for (let k = 0; k < first.length; k++) {
    const x = a.values[3 * k] * first[k],
      y = a.values[3 * k + 1] * first[k],
      z = a.values[3 * k + 2] * first[k];
    for (let from = 0, start = ((k / aRow) | 0) * row + 3 * (k % aRow); from < other.length; start += row) {
      for (let to = start; to < start + bRow; to += 3, from += 3) {
        values[to] += y * other[from + 2] - z * other[from + 1];
        values[to + 1] += z * other[from] - x * other[from + 2];
        values[to + 2] += x * other[from + 1] - y * other[from];
      }
    }
  }
  for (let at = 0; at < values.length; at++) values[at] /= own[(at / 3) | 0];
  return { shape, values };
}

export class Normals {
  private readonly net: Tensor;
  private readonly shape: Shape;
  private readonly directions: readonly number[];
  private readonly columns: number;

  constructor(private readonly form: SplineForm) {
    this.net = asTensor(form.net);
    this.shape = { type: 'surface', degrees: this.net.degree };
    this.directions = form.net.type === 'curve' ? [0] : [0, 1];
    this.columns = pointCount(this.net.degree[1], this.net.knots[1]);
  }

  private spanAt(u: number, v: number): Span {
    const { degree, knots } = this.net;
    const [p, q] = degree;
    const indices = [findSpan(p, knots[0], u), findSpan(q, knots[1], v)];
    const first = (indices[0] - p) * this.columns + indices[1] - q;
    const points = new Float64Array(3 * sizeOf(this.shape));
    const weights = this.net.weights && new Float64Array(points.length / 3);
    for (let i = 0, at = 0; i <= p; i++) {
      for (let from = first + i * this.columns, end = from + q; from <= end; from++, at++) {
        for (let c = 0; c < 3; c++) points[3 * at + c] = this.net.points[3 * from + c] - this.net.points[3 * first + c];
        if (weights) weights[at] = this.net.weights![from];
      }
    }
    const radius = radiusAbout(points);
    const rates = indices.map((span, d) => {
      let least = Infinity;
      for (let k = 1; k <= degree[d]; k++) least = Math.min(least, knots[d][span + k] - knots[d][span + k - degree[d]]);
      return degree[d] / least;
    });
    const heaviest = weights ? Math.max(...weights) : 1;
    weights?.forEach((weight, at) => {
      weights[at] = weight / heaviest;
      for (let c = 3 * at; c < 3 * at + 3; c++) points[c] *= weights[at];
    });
    const roundings = 20 * (p + q) + productRoundings(this.shape) + 15;
    return { indices, points, weights, radius, rates, error: 3.03 * roundings * ROUNDOFF * radius + SLOPE_SLACK * this.form.slack };
  }

  /** The span's coefficients, differentiated in `direction` if one is given, and only then cut, so that a thin cell loses no digits. */
  private cut({ indices }: Span, coefficients: Float64Array, width: number, ranges: readonly Range[], direction?: number): Polynomial {
    const { degree, knots } = this.net;
    const shape = withDegrees(this.shape, (own, d) => (d === direction ? own - 1 : own));
    const [m, n] = shape.degrees;
    const values = new Float64Array(width * (m + 1) * (n + 1));
    if (direction === undefined) values.set(coefficients);
    else {
      const [p, vector, step] = [degree[direction], knots[direction], direction ? width : width * (n + 1)];
      for (let i = 0, to = 0; i <= m; i++) {
        for (let j = 0, from = width * i * (degree[1] + 1); j <= n; j++) {
          const knot = indices[direction] + 1 + (direction ? j : i);
          const rate = p / (vector[knot] - vector[knot - p]);
          for (let c = 0; c < width; c++, from++) values[to++] = rate * (coefficients[from + step] - coefficients[from]);
        }
      }
    }
    const row = width * (n + 1);
    restrictToBezier(m, knots[0], indices[0], ranges[0][0], ranges[0][1], values, row);
    for (let at = 0; n && at < values.length; at += row) {
      restrictToBezier(n, knots[1], indices[1], ranges[1][0], ranges[1][1], values.subarray(at, at + row), width);
    }
    return { shape, values };
  }

  /** The ranges lie in one span. With S = H/w, the numerator of Sᵤ is Hᵤ w − H wᵤ. */
  over(ranges: readonly Range[]): NormalPatch {
    const span = this.spanAt(ranges[0][0], ranges[1][0]);
    const weight = span.weights && this.cut(span, span.weights, 1, ranges);
    const point = weight && this.cut(span, span.points, 3, ranges);
    const [u, v] = this.directions.map((d): NormalPatch => {
      const derivative = this.cut(span, span.points, 3, ranges, d);
      const error = span.error * span.rates[d] * (weight ? Math.max(...weight.values) : 1) + UNDERFLOW;
      if (!weight) return { shape: derivative.shape, values: derivative.values, error, weight };
      const change = this.cut(span, span.weights!, 1, ranges, d);
      const values = multiplyShaped(weight.values, weight.shape, derivative.values, 3, derivative.shape);
      const less = multiplyShaped(change.values, change.shape, point!.values, 3, point!.shape);
      for (let at = 0; at < values.length; at++) values[at] -= less[at];
      return { shape: withDegrees(derivative.shape, (own, k) => own + weight.shape.degrees[k]), values, error, weight };
    });
    if (!v) return u;
    const [a, b] = [radiusAbout(u.values), radiusAbout(v.values)];
    const error = u.error * b + v.error * a + u.error * v.error + 2 * productRoundings(u.shape) * ROUNDOFF * a * b;
    const { shape, values } = crossProduct(u, v);
    return { shape, values, error, weight };
  }

  /** The length below which the normal counts as missing, on the span that holds these parameters. It depends on the source alone. */
  floorAt(u: number, v: number): number {
    const { degree, knots } = this.net;
    return this.floorOf(findSpan(degree[0], knots[0], u) * this.columns + findSpan(degree[1], knots[1], v));
  }

  private readonly floorOf = memoized((key: number): number => {
    const [{ net }, { knots }] = [this.form, this.net];
    const indices = [Math.floor(key / this.columns), key % this.columns];
    const { radius, rates, error } = this.spanAt(knots[0][indices[0]], knots[1][indices[1]]);
    const [us, vs] = indices.map((span, d) => SAMPLES.map((share) => knots[d][span] + share * (knots[d][span + 1] - knots[d][span])));
    const lengths = us.flatMap((u) => {
      if (net.type === 'curve') return norm(curveDerivatives(net, u, 1)[1]);
      return vs.map((v) => surfaceDerivatives(net, u, v, 1)).map(([, along, across]) => norm(cross(along, across)));
    });
    const noise = (error * rates[0] + UNDERFLOW) * (net.type === 'curve' ? 1 : 2 * radius * rates[1] + UNDERFLOW);
    return Math.max(SINGULAR_SHARE * lengths.sort((a, b) => a - b)[lengths.length >> 1], NOISE_MARGIN * noise);
  });
}
