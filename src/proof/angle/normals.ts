/** A net's normal Sᵤ × Sᵥ as a Bézier patch on any part of a span. For a curve, the tangent takes the normal's place. */
import { subtractEntries } from '../../geometry/bezier/bernstein.js';
import { curveDerivatives, surfaceDerivatives } from '../../geometry/evaluate.js';
import { ROUNDOFF, UNDERFLOW, radiusAbout } from '../../geometry/rounding.js';
import { FRESH, type Allocator } from '../../geometry/scratch.js';
import { findSpan, pointCount, restrictToBezier } from '../../geometry/spline/bspline.js';
import type { Range } from '../../geometry/types.js';
import { cross, norm } from '../../geometry/vector.js';
import { memoized } from '../../memoized.js';
import { asTensor, type Tensor } from '../difference.js';
import { SLOPE_SLACK, type SplineForm } from '../spline-form.js';
import { crossProduct, roundingsOf, times, type Polynomial } from './polynomial.js';

/** A source counts as having no normal where that is shorter than this share of its usual length on the span, */
const SINGULAR_SHARE = { curve: 1e-5, surface: 1e-3 };
/** or than this many times its rounding. */
const NOISE_MARGIN = 1e3;

const SAMPLES = [0.2, 0.5, 0.8];

export interface NormalPatch {
  /** The normal times w⁴, or a tangent times w². */
  readonly normal: Polynomial;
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

function largestOf(values: Float64Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, values[i]);
  return most;
}

export class Normals {
  private readonly net: Tensor;
  private readonly columns: number;

  constructor(private readonly form: SplineForm) {
    this.net = asTensor(form.net);
    this.columns = pointCount(this.net.degree[1], this.net.knots[1]);
  }

  /** Spans are numbered by the indices of their knots. */
  private keyAt(u: number, v: number): number {
    const { degree, knots } = this.net;
    return findSpan(degree[0], knots[0], u) * this.columns + findSpan(degree[1], knots[1], v);
  }

  private spanOf(key: number, memory: Allocator): Span {
    const { degree, knots } = this.net;
    const p = degree[0],
      q = degree[1];
    const indices = [Math.floor(key / this.columns), key % this.columns];
    const first = (indices[0] - p) * this.columns + indices[1] - q;
    const points = memory.doubles(3 * (p + 1) * (q + 1));
    const weights = this.net.weights && memory.doubles(points.length / 3);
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
    const heaviest = weights ? largestOf(weights) : 1;
    weights?.forEach((weight, at) => {
      weights[at] = weight / heaviest;
      for (let c = 3 * at; c < 3 * at + 3; c++) points[c] *= weights[at];
    });
    const roundings = 20 * (p + q) + roundingsOf({ m: p, n: q }) + 15;
    return {
      indices,
      points,
      weights,
      radius,
      rates,
      error: 3.03 * roundings * ROUNDOFF * radius + SLOPE_SLACK * (this.form.slack - (this.form.drift?.part ?? 0)),
    };
  }

  /** The span's coefficients, differentiated in `direction` unless that is −1, and only then cut, so that a thin cell loses no digits. */
  private cut({ indices }: Span, coefficients: Float64Array, ranges: readonly Range[], direction: number, memory: Allocator): Polynomial {
    const { degree, knots } = this.net;
    const width = coefficients.length / ((degree[0] + 1) * (degree[1] + 1));
    const m = degree[0] - (direction === 0 ? 1 : 0),
      n = degree[1] - (direction === 1 ? 1 : 0);
    const values = memory.doubles(width * (m + 1) * (n + 1));
    if (direction < 0) values.set(coefficients);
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
    return { m, n, values };
  }

  /** The ranges lie in one span. With S = H/w, the numerator of Sᵤ is Hᵤ w − H wᵤ. */
  over(ranges: readonly Range[], memory: Allocator): NormalPatch {
    const span = this.spanOf(this.keyAt(ranges[0][0], ranges[1][0]), memory);
    const weight = span.weights && this.cut(span, span.weights, ranges, -1, memory);
    const point = weight && this.cut(span, span.points, ranges, -1, memory);
    const numerator = (direction: number): Polynomial => {
      const derivative = this.cut(span, span.points, ranges, direction, memory);
      if (!weight) return derivative;
      const product = times(weight, derivative, memory);
      subtractEntries(
        product.values,
        times(this.cut(span, span.weights!, ranges, direction, memory), point!, memory).values,
        product.values,
      );
      return product;
    };
    const error = span.error * (weight ? largestOf(weight.values) : 1);
    const u = numerator(0),
      uError = error * span.rates[0] + UNDERFLOW;
    if (!this.net.degree[1]) return { normal: u, error: uError, weight };
    const v = numerator(1),
      vError = error * span.rates[1] + UNDERFLOW;
    const a = radiusAbout(u.values),
      b = radiusAbout(v.values);
    return {
      normal: crossProduct(u, v, memory),
      error: uError * b + vError * a + uError * vError + 2 * roundingsOf(u) * ROUNDOFF * a * b,
      weight,
    };
  }

  /** The length below which the normal counts as missing, on the span that holds these parameters. It depends on the source alone. */
  floorAt(u: number, v: number): number {
    return this.floorOf(this.keyAt(u, v));
  }

  private readonly floorOf = memoized((key: number): number => {
    const [{ net }, { knots }] = [this.form, this.net];
    const { indices, radius, rates, error } = this.spanOf(key, FRESH);
    const [us, vs] = indices.map((span, d) => SAMPLES.map((share) => knots[d][span] + share * (knots[d][span + 1] - knots[d][span])));
    const lengths = us.flatMap((u) => {
      if (net.type === 'curve') return norm(curveDerivatives(net, u, 1)[1]);
      return vs.map((v) => surfaceDerivatives(net, u, v, 1)).map(([, along, across]) => norm(cross(along, across)));
    });
    const noise = (error * rates[0] + UNDERFLOW) * (net.type === 'curve' ? 1 : 2 * radius * rates[1] + UNDERFLOW);
    return Math.max(SINGULAR_SHARE[net.type] * lengths.sort((a, b) => a - b)[lengths.length >> 1], NOISE_MARGIN * noise);
  });
}
