import { describe, expect, it } from 'vitest';
import { curveDomain } from '../../src/geometry/domain.js';
import { curvePoint } from '../../src/geometry/evaluate.js';
import { intervalBoundary } from '../../src/interval/boundary/curve.js';
import { withRadii } from '../../src/interval/net.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import { distance, pointAt } from '../../src/geometry/vector.js';
import { paperValues, radiusOn, randomNet } from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';
import { describeShared } from '../support/shared.js';

const planar = (points, radii) => withRadii(bezierCurve(points.map(([x, y]) => [x, y, 0])), radii);
const flatten = (curve) => ({ ...curve, points: curve.points.map((x, at) => (at % 3 === 2 ? 0 : x)) });
const ends = (piece) => [pointAt(piece.points, 0), pointAt(piece.points, piece.degree)];
const polygonOf = (loop, steps) => loop.flatMap((piece) => Array.from({ length: steps }, (_, i) => curvePoint(piece, i / steps)));

/** By brute force: how far a point is outside the nearest of many rectangles, negative inside. */
function outsideness(curve, samples = 1500) {
  const [start, end] = curveDomain(curve);
  const boxAt = (t) => [curvePoint(curve, t), radiusOn(curve, [t])];
  const ts = Array.from({ length: samples + 1 }, (_, i) => start + ((end - start) * i) / samples);
  const boxes = ts.map(boxAt);
  return ([x, y]) => {
    const gapTo = ([centre, radius]) => Math.max(Math.abs(x - centre[0]) - radius[0], Math.abs(y - centre[1]) - radius[1]);
    const gaps = boxes.map(gapTo);
    const refined = (i) => {
      let [low, high] = [ts[Math.max(0, i - 1)], ts[Math.min(samples, i + 1)]];
      for (let step = 0; step < 60; step++) {
        const third = (high - low) / 3;
        if (gapTo(boxAt(low + third)) < gapTo(boxAt(high - third))) high -= third;
        else low += third;
      }
      return Math.min(gaps[i], gapTo(boxAt(low)));
    };
    const least = Math.min(...gaps);
    const dips = gaps.flatMap((gap, i) => (gap < least + 0.01 && !(gaps[i - 1] <= gap) && !(gaps[i + 1] < gap) ? [i] : []));
    return Math.min(...dips.map(refined));
  };
}

function winding(polygon, [x, y]) {
  return polygon.reduce((sum, a, i) => {
    const b = polygon[(i + 1) % polygon.length];
    return a[1] <= y !== b[1] <= y && a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]) > x ? sum + Math.sign(b[1] - a[1]) : sum;
  }, 0);
}

function expectClosed(loops) {
  for (const loop of loops) {
    loop.forEach((piece, i) => expect(distance(ends(piece)[1], ends(loop[(i + 1) % loop.length])[0])).toBeLessThan(1e-10));
  }
}

function expectTrueBoundary(curve, random) {
  const loops = intervalBoundary(curve);
  const outside = outsideness(curve);
  expectClosed(loops);
  for (const piece of loops.flat()) {
    const [from, to] = ends(piece);
    if (piece.degree !== curve.degree) expect(piece.degree === 1 && (from[0] === to[0] || from[1] === to[1])).toBe(true);
    expect(Math.abs(outside(curvePoint(piece, random())))).toBeLessThan(1e-8);
  }
  const polygons = loops.map((loop) => polygonOf(loop, 60));
  const [start, end] = curveDomain(curve);
  const reach = 2 * Math.max(...curve.radii);
  for (let i = 0; i < 40; i++) {
    const point = curvePoint(curve, start + (end - start) * random()).map((x) => x + reach * (2 * random() - 1));
    const gap = outside(point);
    if (Math.abs(gap) > 2e-3) expect(polygons.reduce((sum, polygon) => sum + winding(polygon, point), 0)).toBe(gap < 0 ? 1 : 0);
  }
  return loops;
}

describe('the boundary of a planar interval curve', () => {
  it.each([[{}], [{ decades: 1 }], [{ spans: 4 }]])('agrees with brute-force membership on random curves %j', (options) => {
    const random = seededRandom(11);
    for (let degree = 1; degree <= 12; degree++) {
      for (const radius of [0.05, 0.6]) expectTrueBoundary(flatten(randomNet(random, 'curve', degree, { radius, ...options })), random);
    }
  });

  it('holds where control points and radii tie, on a small grid', () => {
    const random = seededRandom(5);
    for (let i = 0; i < 60; i++) {
      const points = Array.from({ length: 2 + (i % 5) }, () => [Math.floor(3 * random()), Math.floor(3 * random())]);
      expectTrueBoundary(planar(points, i % 2 ? 0.25 : points.flatMap(() => [random() < 0.5 ? 0.25 : 0.5, 0.5, 0])), random);
    }
  });

  it('leaves a clockwise hole inside a loop', () => {
    const loops = expectTrueBoundary(
      planar(
        [
          [-1, 0],
          [3, 3],
          [-3, 3],
          [1, 0],
        ],
        0.05,
      ),
      seededRandom(1),
    );
    expect(loops.map((loop) => winding(polygonOf(loop, 20), [0, 1.7]))).toEqual([1, -1]);
  });

  it('gives four lines for a level line, and for one that stands still', () => {
    for (const points of [
      [
        [0, 0],
        [1, 0],
        [3, 0],
      ],
      [
        [0, 0],
        [0, 2],
        [0, 1],
      ],
      [
        [1, 1],
        [1, 1],
      ],
    ]) {
      expect(
        expectTrueBoundary(planar(points, 0.5), seededRandom(1))
          .flat()
          .map(({ degree }) => degree),
      ).toEqual([1, 1, 1, 1]);
    }
  });

  it('takes a curve that retraces itself, and ends or axes with no width', () => {
    expectTrueBoundary(
      planar(
        [
          [0, 0],
          [1, 2],
          [4, 0],
          [1, 2],
          [0, 0],
        ],
        0.2,
      ),
      seededRandom(1),
    );
    expectTrueBoundary(
      planar(
        [
          [0, 0],
          [1, 2],
          [2, 0],
        ],
        [0, 0, 0, 0.3, 0.3, 0, 0, 0, 0],
      ),
      seededRandom(1),
    );
    expectTrueBoundary(
      planar(
        [
          [0, 0],
          [3, 2],
          [1, 3],
          [2, 0],
        ],
        [0, 0.2, 0],
      ),
      seededRandom(1),
    );
  });

  it.each([1e-3, 1e-6, 1e-9, 1e-13])('is one closed loop of a few pieces round a band of radius %d', (radius) => {
    const loops = intervalBoundary(
      planar(
        [
          [0, 0],
          [-1, 2],
          [3, 3],
          [4, -2],
          [5, 1],
        ],
        radius,
      ),
    );
    expectClosed(loops);
    expect(loops).toHaveLength(1);
    expect(loops[0].length).toBeLessThan(30);
  });

  it('runs along the curve and back when there are no radii', () => {
    const curve = planar(
      [
        [0, 0],
        [-1, 2],
        [3, 3],
        [4, -2],
        [5, 1],
      ],
      0,
    );
    const loops = intervalBoundary(curve);
    expectClosed(loops);
    const lengthOf = (points) => points.reduce((sum, point, i) => sum + (i && distance(point, points[i - 1])), 0);
    const outline = loops.reduce((sum, loop) => sum + lengthOf(polygonOf(loop, 2000)), 0);
    expect(outline).toBeCloseTo(2 * lengthOf(polygonOf([curve], 8000)), 1);
  });

  it('is the same far from the origin', () => {
    const [near, far] = [0, 1e6].map(
      (offset) =>
        intervalBoundary(
          planar(
            [
              [0, 0],
              [4, 6],
              [9, 1],
            ].map(([x, y]) => [x + offset, y - offset]),
            0.5,
          ),
        )[0],
    );
    expect(far).toHaveLength(near.length);
    far.forEach((piece, i) =>
      expect(
        distance(
          ends(piece)[0],
          ends(near[i])[0].map((x, c) => x + [1e6, -1e6, 0][c]),
        ),
      ).toBeLessThan(1e-9),
    );
  });

  it('refuses a curve that leaves its plane', () => {
    expect(() =>
      intervalBoundary(
        withRadii(
          bezierCurve([
            [0, 0, 0],
            [1, 1, 1],
          ]),
          0.1,
        ),
      ),
    ).toThrow(/plane z = constant/);
  });
});

describeShared('the quadratic boundary of 17.1.3', () => {
  it('has four curves and five lines, which meet where the reference says', () => {
    const { centres, halfWidths, lowerCrossing, tTopMax } =
      paperValues('interval-curves-and-surfaces').quadraticBoundaryCase1AndOffsetRadii;
    const curve = planar(
      centres,
      halfWidths.flatMap((pair) => [...pair, 0]),
    );
    const [loop, ...others] = intervalBoundary(curve);
    expect(others).toEqual([]);
    expect(loop.map(({ degree }) => degree).sort()).toEqual([1, 1, 1, 1, 1, 2, 2, 2, 2]);
    const topRight = curvePoint(curve, tTopMax).map((x, c) => x + radiusOn(curve, [tTopMax])[c]);
    for (const joint of [[...lowerCrossing, 0], topRight]) {
      expect(Math.min(...loop.map((piece) => distance(ends(piece)[0], joint)))).toBeLessThan(1e-9);
    }
  });
});
