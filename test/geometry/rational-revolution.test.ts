import { describe, expect, it } from 'vitest';
import { curvePoint, surfacePoint } from '../../src/geometry/evaluate.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import {
  cubicSemicircle,
  hemispherePatch,
  quadraticArc,
  revolveRational,
  sphereOctantPatch,
} from '../../src/geometry/patches/rational-revolution.js';
import { distance, norm } from '../../src/geometry/vector.js';
import { largestGap, paperValues } from '../support/interval-nets.js';
import { describeShared } from '../support/shared.js';

const STEPS = Array.from({ length: 11 }, (_, i) => i / 10);
const profileOf = (points, weights?) =>
  bezierCurve(
    points.map(([y, z]) => [0, y, z]),
    weights,
  );
const samplesOf = (surface) => STEPS.flatMap((u) => STEPS.map((v) => surfacePoint(surface, u, v)));

describe('a rational surface of revolution', () => {
  const spline = {
    ...profileOf(
      [
        [0, 3],
        [2, 1],
        [1, 5],
        [4, 6],
      ],
      [1, 3, 0.5, 2],
    ),
    degree: 2,
    knots: Float64Array.of(0, 0, 0, 0.4, 1, 1, 1),
  };

  it.each([
    ['a quadratic arc', quadraticArc(1.2, [2, 5]), [-Math.sin(1.2), Math.cos(1.2)]],
    ['a cubic half circle', cubicSemicircle([2, 1, 0.5], -1), [-1, 0]],
    [
      'a raised arc of radius 5',
      bezierCurve(
        [
          [5, 0, 7],
          [5, 5, 7],
          [0, 5, 7],
        ],
        [1, 1, 2],
      ),
      [1, 0],
    ],
  ])('turns a profile that starts on the axis along %s', (_, arc, [x, y]) => {
    const surface = revolveRational(spline, arc);
    for (const u of STEPS) {
      const [, radius, height] = curvePoint(spline, u);
      expect(distance(surfacePoint(surface, u, 0), [radius * x, radius * y, height])).toBeLessThan(1e-14);
      for (const v of STEPS) {
        const point = surfacePoint(surface, u, v);
        expect(Math.hypot(Math.hypot(point[0], point[1]) - radius, point[2] - height)).toBeLessThan(1e-14);
      }
    }
  });

  it('takes the half circle on the side asked for', () => {
    expect([1, -1].map((side) => curvePoint(cubicSemicircle(undefined, side), 0.5)[1])).toEqual([1, -1]);
  });

  it('refuses what is no arc, and a profile off its plane', () => {
    expect(() =>
      revolveRational(
        spline,
        bezierCurve([
          [1, 0, 0],
          [1, 1, 0],
          [0, 1, 0],
        ]),
      ),
    ).toThrow('not part of a circle');
    expect(() => revolveRational(quadraticArc(1), quadraticArc(1))).toThrow('plane x = 0');
    expect(() => quadraticArc(Math.PI / 2)).toThrow('between 0 and π/2');
    expect(() => cubicSemicircle([1, 0, 1])).toThrow('positive');
  });
});

it.each([
  [sphereOctantPatch, [0, 0, 0]],
  [hemispherePatch, [-1, 0, -1]],
])('%o covers its part of the unit sphere', (patch, least) => {
  const points = samplesOf(patch());
  expect(Math.max(...points.map((point) => Math.abs(norm(point) - 1)))).toBeLessThan(2e-15);
  for (const c of [0, 1, 2]) {
    expect(Math.min(...points.map((point) => point[c]))).toBeCloseTo(least[c], 14);
    expect(Math.max(...points.map((point) => point[c]))).toBeCloseTo(1, 14);
  }
});

describeShared('surfaces of revolution against the reference values', () => {
  const reference = () => paperValues('rectangular-and-triangular-patches');

  it('gives the nets of Theorems 7.5.1 to 7.5.3', () => {
    for (const { theorem, profile, g, h, theta, arcInPlaneZ0, net } of reference().revolution) {
      const arc = {
        '7.5.1': () => quadraticArc(theta, [h[0], h[2]]),
        '7.5.2': () => bezierCurve(arcInPlaneZ0, h),
        '7.5.3': () => cubicSemicircle(h.slice(0, 3)),
      };
      const { points, weights } = revolveRational(profileOf(profile, g), arc[theorem]());
      expect(largestGap(points, net.flat(2))).toBeLessThan(1e-12);
      expect(
        largestGap(
          weights,
          g.flatMap((first) => h.map((second) => first * second)),
        ),
      ).toBeLessThan(1e-12);
    }
  });

  it.each([
    ['example761', sphereOctantPatch],
    ['example762', hemispherePatch],
  ])('gives %s', (name, patch) => {
    expect(largestGap(patch().points, reference()[name].points.flat(2))).toBeLessThan(1e-15);
    expect(largestGap(patch().weights, reference()[name].weights.flat())).toBeLessThan(1e-12);
  });
});
