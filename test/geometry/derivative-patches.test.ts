import { describe, expect, it } from 'vitest';
import { bezierKnots } from '../../src/geometry/spline/bspline.js';
import { derivativePatch, normalPatch } from '../../src/geometry/patches/derivatives.js';
import { surfaceDerivatives, surfacePoint, trianglePoint } from '../../src/geometry/evaluate.js';
import { bezierSurface } from '../../src/geometry/spline/net.js';
import { triangleTangentPlane } from '../../src/geometry/triangle/operations.js';
import { validateFreeform } from '../../src/geometry/validate.js';
import { cross, distance, norm, scale, subtract } from '../../src/geometry/vector.js';
import { largestGap, paperValues, randomNet } from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';
import { describeShared } from '../support/shared.js';

const random = seededRandom(2);
const expectClose = (actual, expected, share = 1e-11) => expect(distance(actual, expected)).toBeLessThan(share * (1 + norm(expected)));

function anySurface(m, n, rational) {
  const grid = (make) => Array.from({ length: m + 1 }, () => Array.from({ length: n + 1 }, make));
  const surface = bezierSurface(
    grid(() => [random(), random(), random()]),
    rational ? grid(() => 0.5 + random()) : undefined,
  );
  return { ...surface, knots: [bezierKnots(m, [2, 5]), bezierKnots(n, [-1, -0.5])] };
}

describe.each([
  [1, 1, false],
  [4, 2, false],
  [1, 2, true],
  [3, 3, true],
])('a patch of degree %i × %i, rational %s', (m, n, rational) => {
  const surface = anySurface(m, n, rational);
  const places = [
    [2, -1],
    [3.1, -0.8],
    [5, -0.6],
  ];

  it('has the derivatives that the evaluator finds, also past its degree', () => {
    [
      [0, 0],
      [1, 0],
      [0, 1],
      [2, 0],
      [1, 1],
      [0, 2],
      [3, 0],
      [2, 1],
      [1, 2],
      [0, 3],
    ].forEach((orders, slot) => {
      const patch = derivativePatch(surface, orders);
      validateFreeform(patch);
      for (const [u, v] of places) expectClose(surfacePoint(patch, u, v), surfaceDerivatives(surface, u, v, 3)[slot]);
    });
  });

  it('has Sᵤ × Sᵥ as its normal patch', () => {
    const patch = normalPatch(surface);
    expect(patch.degree).toEqual(rational ? [3 * m, 3 * n] : [2 * m - 1, 2 * n - 1]);
    for (const [u, v] of places) expectClose(surfacePoint(patch, u, v), cross(...surfaceDerivatives(surface, u, v, 1).slice(1)));
  });
});

describe.each([
  [1, 0],
  [4, 0],
  [1, 0.5],
  [3, 0.5],
])('a triangle of degree %i, with weights over %d decades', (degree, decades) => {
  const triangle = randomNet(random, 'triangle', degree, { decades });
  const [u, v] = [0.2, 0.45];

  it('has its tangents and their product', () => {
    const { tangents } = triangleTangentPlane(triangle, u, v);
    [
      [1, 0],
      [0, 1],
    ].forEach((orders, i) => expectClose(trianglePoint(derivativePatch(triangle, orders), u, v), tangents[i]));
    expectClose(trianglePoint(normalPatch(triangle), u, v), cross(...tangents));
  });

  it('has the mixed derivative of its difference quotients', () => {
    const [after, before] = [1e-6, -1e-6].map((step) => triangleTangentPlane(triangle, u, v + step).tangents[0]);
    expectClose(trianglePoint(derivativePatch(triangle, [1, 1]), u, v), scale(subtract(after, before), 5e5), 1e-7);
  });
});

it('refuses splines, interval nets and absurd orders', () => {
  const surface = anySurface(3, 3, true);
  expect(() => normalPatch(randomNet(random, 'surface', 2, { spans: 2 }))).toThrow('one Bézier piece');
  expect(() => normalPatch({ ...surface, radii: surface.points })).toThrow('interval net');
  expect(() => derivativePatch(surface, [-1, 0])).toThrow('whole numbers');
  expect(() => derivativePatch(surface, [50, 50])).toThrow('degree above 192');
});

describeShared('the normal patch against the reference values', () => {
  it('has the corrected net of (7.2.5)', () => {
    const { points, netIncludingFactorMN } = paperValues('rectangular-and-triangular-patches').normalSurface;
    expect(largestGap(normalPatch(bezierSurface(points)).points, netIncludingFactorMN.flat(2))).toBeLessThan(1e-12);
  });
});
