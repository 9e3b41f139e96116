import { Matrix, QrDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { bernsteinValues, elevateBezier, splitBezier } from '../../src/geometry/bezier/bernstein.js';
import { bezierKnots } from '../../src/geometry/spline/bspline.js';
import { curveDerivatives, curvePoint } from '../../src/geometry/evaluate.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import { distance, norm, subtract } from '../../src/geometry/vector.js';
import { resolveEnds } from '../../src/reduction/bezier/chebyshev.js';
import { bernsteinInChebyshev, chebyshevInBernstein } from '../../src/reduction/bezier/chebyshev-basis.js';
import { reduceChebyshev, reduceMinimax } from '../../src/reduction/bezier/reduce.js';
import { exactDistance } from '../support/exact.js';
import { exactChebyshev } from '../support/exact-chebyshev.js';
import { largestGap, paperValues } from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';
import { describeShared } from '../support/shared.js';

const random = seededRandom(4);
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const anyCurve = (degree) => bezierCurve(times(degree + 1, () => times(3, () => Math.round(2048 * random()) / 1024 - 1)));
const planar = (points) => bezierCurve(points.map(([x, y]) => [x, y, 0]));
const nodes = (count) => times(count, (q) => (1 - Math.cos((Math.PI * (q + 1)) / (count + 1))) / 2);
const CASES = [
  [4, 3, 0, 0],
  [5, 2, 0, 0],
  [7, 3, 1, 0],
  [9, 5, 0, 2],
  [15, 10, 2, 2],
  [22, 9, 3, 1],
  [30, 4, 1, 1],
  [30, 15, 1, 1],
  [30, 22, 5, 5],
];

/**
 * No curve with these ends comes closer than the weighted mean square of the best weighted fit, whatever the weights.
 * They are found here with another solver, basis and nodes than the product's.
 */
function lowerBound(source, near, [r, p]) {
  const ts = nodes(6 * source.degree + 20);
  const basis = new Matrix(ts.map((t) => [...bernsteinValues(near.degree, t).subarray(r + 1, near.degree - p)]));
  const gaps = new Matrix(ts.map((t) => subtract(curvePoint(source, t), curvePoint(near, t))));
  let [weights, bound] = [ts.map(() => 1 / ts.length), 0];
  for (let step = 0; step < 40; step++) {
    const [left, right] = [basis, gaps].map((matrix) => matrix.clone().mulColumnVector(weights.map(Math.sqrt)));
    const errors = basis.mmul(new QrDecomposition(left).solve(right)).sub(gaps).to2DArray().map(norm);
    bound = Math.sqrt(errors.reduce((sum, error, q) => sum + weights[q] * error ** 2, 0));
    const total = errors.reduce((sum, error, q) => sum + weights[q] * error, 0);
    weights = weights.map((weight, q) => (weight * errors[q]) / total);
  }
  return bound;
}

describe.each([
  ['Chebyshev', reduceChebyshev],
  ['minimax', reduceMinimax],
])('%s reduction', (_, reduce) => {
  it.each([...CASES, [7, 3, 1, 1]])('keeps the ends and bounds the exact distance, %i to %i with ends %i,%i', (n, m, r, p) => {
    const source = { ...anyCurve(n), knots: bezierKnots(n, [2, 6]) };
    const { geometry, bound } = reduce(source, m, [r, p]);
    for (const [t, order] of [
      [2, r],
      [6, p],
    ]) {
      const [wanted, reached] = [source, geometry].map((curve) => curveDerivatives(curve, t, order + 1));
      wanted.forEach((value, k) => expect(distance(value, reached[k]) < 1e-9 * (1 + norm(value)), `derivative ${k}`).toBe(k <= order));
    }
    const largest = Math.max(...nodes(4 * n).map((t) => exactDistance(source, geometry, [2 + 4 * t])));
    expect(largest).toBeLessThanOrEqual(bound);
    expect(largest).toBeGreaterThan(0.9 * bound);
  });

  it('undoes elevation', () => {
    const cubic = anyCurve(3);
    const { geometry } = reduce({ ...anyCurve(30), points: elevateBezier(cubic.points, 3, 30) }, 3, [0, 0]);
    expect(largestGap(geometry.points, cubic.points)).toBeLessThan(1e-13);
  });

  it('takes a line of constant speed, and a point', () => {
    for (const step of [1, 0]) expect(reduce(bezierCurve(times(6, (i) => [step * i, 2, 0])), 2).bound).toBeLessThan(1e-12);
  });

  it('refuses what is not one polynomial piece of a higher degree', () => {
    const curve = anyCurve(5);
    expect(() => reduce({ ...curve, weights: Float64Array.of(1, 2, 1, 1, 1, 1) }, 3)).toThrow('one polynomial Bézier curve');
    expect(() => reduce({ ...curve, degree: 4, knots: Float64Array.of(0, 0, 0, 0, 0, 1, 2, 2, 2, 2, 2) }, 3)).toThrow(
      'one polynomial Bézier curve',
    );
    expect(() => reduce(curve, 5)).toThrow('not below');
  });
});

describe('the Chebyshev method', () => {
  it('agrees with exact arithmetic at every degree up to 30', () => {
    for (let n = 2; n <= 30; n++) {
      for (const m of new Set([1, Math.ceil(n / 2), n - 1])) {
        for (const ends of [
          [0, 0],
          [1, 1],
          [3, 2],
          [0, m - 1],
        ].filter(([r, p]) => r + p < m)) {
          const source = anyCurve(n);
          const exact = exactChebyshev(
            times(n + 1, (i) => 1024 * source.points[3 * i]),
            m,
            ends,
          ).map((value) => value / 1024);
          const reached = reduceChebyshev(source, m, ends).geometry.points.filter((_, at) => at % 3 === 0);
          expect(largestGap(reached, exact) / Math.max(1, ...exact.map(Math.abs)), `${n} to ${m}, ends ${ends}`).toBeLessThan(1e-12);
        }
      }
    }
  });

  it.each(CASES)('stays within the error of (12), %i to %i with ends %i,%i', (n, m, r, p) => {
    const { bound, seriesError } = reduceChebyshev(anyCurve(n), m, [r, p]);
    expect(bound).toBeLessThan(1.001 * seriesError);
  });
});

describe('the minimax method', () => {
  it.each([...CASES, [30, 27, 0, 0]])('is within 5%% of an independent lower bound, %i to %i with ends %i,%i', (n, m, r, p) => {
    const source = anyCurve(n);
    const { geometry, bound, floor } = reduceMinimax(source, m, [r, p]);
    expect(bound / lowerBound(source, geometry, [r, p])).toBeLessThan(1.05);
    expect(bound / floor).toBeGreaterThan(1);
    expect(bound / floor).toBeLessThan(1.023);
  });

  it('finds the stretched Chebyshev polynomial that is known to be best for t⁴', () => {
    // The error is a multiple of T₄ whose outer zeros lie on the ends.
    const least = 1 / (128 * Math.cos(Math.PI / 8) ** 4);
    const { bound, floor } = reduceMinimax(planar(times(5, (i) => [i, i === 4 ? 1 : 0])), 3, [0, 0]);
    expect(floor).toBeLessThan(least);
    expect(bound).toBeGreaterThan(least);
    expect(bound).toBeLessThan(1.023 * least);
  });
});

describe('the ends', () => {
  it('keep tangents by default where the degree allows both', () => {
    expect([1, 2, 3, 9].map((m) => resolveEnds(m))).toEqual([
      [0, 0],
      [0, 0],
      [1, 1],
      [1, 1],
    ]);
  });

  it('must fit the degree', () => {
    expect(resolveEnds(3, [2, 0])).toEqual([2, 0]);
    expect(() => resolveEnds(3, [2, 1])).toThrow('the ends 2,1 need degree 4');
    for (const ends of [[1], [-1, 0], [0.5, 0], [NaN, 1], '11', null]) expect(() => resolveEnds(5, ends)).toThrow('two whole numbers');
  });
});

describeShared('multi-degree reduction against the reference values', () => {
  const reference = () => paperValues('multi-degree-reduction');
  const valueOf = (fraction) =>
    fraction
      .split('/')
      .map(Number)
      .reduce((a, b) => a / b);

  it('has both changes of basis', () => {
    expect(largestGap(chebyshevInBernstein(3), reference().chebyshevInBernsteinA3.flat().map(valueOf))).toBe(0);
    expect(largestGap(bernsteinInChebyshev(3), reference().bernsteinInChebyshevG3.flat().map(valueOf))).toBe(0);
  });

  it('has the points, (12) and the error of every case, the Hermite one included', () => {
    for (const { m, r, p, input, reduced, bound12, maxError } of Object.values(reference().cases)) {
      const { geometry, bound, seriesError } = reduceChebyshev(planar(input), m, [r, p]);
      expect(largestGap(geometry.points, planar(reduced).points)).toBeLessThan(1e-10);
      expect(seriesError).toBeCloseTo(bound12, 10);
      expect(Math.abs(bound / maxError - 1)).toBeLessThan(2e-4);
    }
  });

  it('comes within 5% of every minimax bracket', () => {
    for (const { m, r, p, input, minimaxBracket } of Object.values(reference().cases).filter((one) => one.minimaxBracket)) {
      const { bound, floor } = reduceMinimax(planar(input), m, [r, p]);
      expect(bound).toBeLessThan(1.05 * minimaxBracket[0]);
      expect(floor).toBeLessThan(1.0001 * minimaxBracket[1]);
    }
  });

  it.each([0, 1, 2])('converges under halving as the table says, with both ends of order %i', (order) => {
    const curve = planar(reference().cases.n15_m10_r0_p0.input);
    let parts = [curve.points];
    for (const expected of reference().subdivision15to10ByDepthFrom0[`r${order}p${order}`].bound12.slice(0, 4)) {
      const worst = Math.max(...parts.map((points) => reduceChebyshev({ ...curve, points }, 10, [order, order]).seriesError));
      expect(worst / expected).toBeCloseTo(1, 4);
      parts = parts.flatMap((points) => splitBezier(points, 3, 0.5));
    }
  });
});
