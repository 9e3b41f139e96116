import { describe, expect, it } from 'vitest';
import { coonsPatch, hermitePatch } from '../../src/geometry/patches/coons.js';
import { curveDomain } from '../../src/geometry/domain.js';
import { curvePoint, surfaceDerivatives, surfacePoint } from '../../src/geometry/evaluate.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { validateFreeform } from '../../src/geometry/validate.js';
import { distance, pointAt } from '../../src/geometry/vector.js';
import { seededRandom } from '../support/random.js';

const random = seededRandom(7);
const anyPoint = () => [random(), random(), random()];
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const SAMPLES = [0, 0.13, 0.5, 0.82, 1];
const partial = (surface, u, v, a, b) => surfaceDerivatives(surface, u, v, a + b)[((a + b) * (a + b + 1)) / 2 + b];
const mix = (terms) => [0, 1, 2].map((c) => terms.reduce((sum, [share, point]) => sum + share * point[c], 0));

/** The bilinear formula (7.1.4), point by point. */
function booleanSumAt(sides, u, v) {
  const at = (name, t) =>
    curvePoint(
      sides[name],
      curveDomain(sides[name]).reduce((start, end) => start + t * (end - start)),
    );
  return mix([
    [1 - u, at('u0', v)],
    [u, at('u1', v)],
    [1 - v, at('v0', u)],
    [v, at('v1', u)],
    [-(1 - u) * (1 - v), at('u0', 0)],
    [-(1 - u) * v, at('u0', 1)],
    [-u * (1 - v), at('u1', 0)],
    [-u * v, at('u1', 1)],
  ]);
}

function expectBooleanSum(sides) {
  const patch = coonsPatch(sides);
  validateFreeform(patch);
  for (const u of SAMPLES) {
    for (const v of SAMPLES) expect(distance(surfacePoint(patch, u, v), booleanSumAt(sides, u, v))).toBeLessThan(1e-13);
  }
  return patch;
}

/** A net's side and its derivatives across it, from differences of its rows. */
function sideOf(rows, orders, end) {
  return times(orders, () => {
    const side = bezierCurve(rows.at(end ? -1 : 0));
    const degree = rows.length - 1;
    rows = times(degree, (i) =>
      rows[i].map((point, j) =>
        mix([
          [degree, rows[i + 1][j]],
          [-degree, point],
        ]),
      ),
    );
    return side;
  });
}

function sidesOf(net, orders) {
  const across = net[0].map((_, j) => net.map((row) => row[j]));
  return { u0: sideOf(net, orders, 0), u1: sideOf(net, orders, 1), v0: sideOf(across, orders, 0), v1: sideOf(across, orders, 1) };
}

describe('the bilinear Coons patch', () => {
  const [a, b, c, d] = times(4, anyPoint);
  const between = (from, to, degree, weights?) => bezierCurve([from, ...times(degree - 1, anyPoint), to], weights);
  const polynomial = { u0: between(a, b, 2), u1: between(c, d, 5), v0: between(a, c, 3), v1: between(b, d, 1) };

  it("is one polynomial patch of the sides' highest degrees", () => {
    const patch = expectBooleanSum(polynomial);
    expect([patch.degree, patch.points.length / 3, patch.weights]).toEqual([[3, 5], 24, undefined]);
  });

  it('takes rational sides whose corner weights disagree', () => {
    expectBooleanSum({
      ...polynomial,
      u0: between(a, b, 2, [5, 0.01, 2]),
      u1: between(c, d, 2, [1, 9, 3]),
      v0: between(a, c, 3, [1, 2, 0.1, 7]),
    });
  });

  it('shares the denominator of sides with proportional weights', () => {
    expect(expectBooleanSum({ ...polynomial, u0: between(a, b, 2, [1, 0.7, 1]), u1: between(c, d, 2, [3, 2.1, 3]) }).degree).toEqual([
      3, 3,
    ]);
  });

  it('takes splines on any domain, and leaves no sliver between knots that differ by rounding', () => {
    const spline = (from, to, knots, weights?) => ({ ...between(from, to, 4, weights), degree: 2, knots: Float64Array.from(knots) });
    const patch = expectBooleanSum({
      ...polynomial,
      u0: spline(a, b, [0, 0, 0, 1, 2, 3, 3, 3]),
      u1: spline(c, d, [0.1, 0.1, 0.1, 0.2, 0.25, 0.4, 0.4, 0.4], [1, 2, 3, 1, 2]),
    });
    expect(new Set(patch.knots[1]).size).toBe(5);
  });

  it('takes a side whose weights jump at a joint', () => {
    const joint = anyPoint();
    const joined = { ...bezierCurve([a, joint, joint, b], [1, 2, 7, 3]), degree: 1, knots: Float64Array.of(0, 0, 0.3, 0.3, 1, 1) };
    expectBooleanSum({ ...polynomial, u0: joined });
  });

  it('names the corner where sides do not meet', () => {
    const apart = { ...polynomial, v1: between(b, [d[0], d[1], d[2] + 0.002], 2) };
    expect(() => coonsPatch(apart)).toThrow('the sides u1 and v1 disagree by 0.00200 about the corner (1, 1)');
    expect(distance(surfacePoint(coonsPatch(apart, 0.01), 1, 1), d)).toBeCloseTo(0.001, 12);
  });

  it('refuses sides with unlike numbers of curves, and broken curves', () => {
    expect(() => coonsPatch({ ...polynomial, u0: [polynomial.u0, polynomial.u0] })).toThrow('2, 1, 1, 1');
    expect(() => coonsPatch({ ...polynomial, v0: between(a, c, 2, [1, -1, 1]) })).toThrow(/side v0: weight 1/);
  });
});

describe.each([
  ['bicubic', 2],
  ['biquintic', 3],
])('the %s Coons patch', (_, orders) => {
  it('matches every side and its derivatives across', () => {
    const net = times(8, () => times(7, anyPoint));
    const [source, patch] = [bezierSurface(net), coonsPatch(sidesOf(net, orders))];
    for (const t of SAMPLES) {
      for (let k = 0; k < orders; k++) {
        for (const where of [
          [0, t, k, 0],
          [1, t, k, 0],
          [t, 0, 0, k],
          [t, 1, 0, k],
        ]) {
          expect(distance(partial(patch, ...where), partial(source, ...where))).toBeLessThan(1e-11);
        }
      }
    }
    expect(distance(surfacePoint(patch, 0.5, 0.5), surfacePoint(source, 0.5, 0.5))).toBeGreaterThan(1e-4);
  });

  it('reproduces a surface that has the blending degree one way', () => {
    const net = times(2 * orders, () => times(9, anyPoint));
    const { points } = coonsPatch(sidesOf(net, orders));
    net.flat().forEach((point, i) => expect(distance(pointAt(points, i), point)).toBeLessThan(1e-12));
  });

  it('refuses twists that disagree', () => {
    const sides = sidesOf(
      times(6, () => times(6, anyPoint)),
      orders,
    );
    sides.u0[1].points[3] += 1;
    expect(() => coonsPatch(sides)).toThrow('the derivative S_uv at the corner (0, 0)');
  });
});

describe('the patch of a corner matrix', () => {
  it.each([2, 4, 6])('has the given derivatives, at size %i', (size) => {
    const corners = times(size, () => times(size, anyPoint));
    const patch = hermitePatch(corners);
    corners.forEach((row, a) =>
      row.forEach((entry, b) => expect(distance(partial(patch, a & 1, b & 1, a >> 1, b >> 1), entry)).toBeLessThan(1e-11)),
    );
  });

  it('puts a ninth of the twist into the inner point (7.1.8)', () => {
    const m = times(4, () => times(4, anyPoint));
    const expected = mix([
      [1, m[0][0]],
      [1 / 3, m[2][0]],
      [1 / 3, m[0][2]],
      [1 / 9, m[2][2]],
    ]);
    expect(distance(pointAt(hermitePatch(m).points, 5), expected)).toBeLessThan(1e-15);
  });

  it('refuses other sizes', () => expect(() => hermitePatch(times(3, () => times(3, anyPoint)))).toThrow('2 × 2'));
});
