import { describe, expect, it } from 'vitest';
import { surfacePoint } from '../../src/geometry/evaluate.js';
import { withRadii } from '../../src/interval/net.js';
import { intervalShell } from '../../src/interval/boundary/shell.js';
import { bezierSurface } from '../../src/geometry/spline/net.js';
import { triangleToSurface } from '../../src/geometry/triangle/net.js';
import { radiusOn, randomNet } from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';

const grid = (steps, value) =>
  Array.from({ length: steps + 1 }, (_, i) => Array.from({ length: steps + 1 }, (_, j) => value(i / steps, j / steps)));
const heightField = (heights) => bezierSurface(heights.map((row, i) => row.map((z, j) => [i + 0.2 * j, j - 0.1 * i * i, z])));
const boxesOf = (band, steps) => grid(steps, (u, v) => [surfacePoint(band, u, v), radiusOn(band, [u, v])]).flat();

function facetsOf(patch) {
  const points = grid(Math.min(...patch.degree) > 1 ? 24 : patch.degree[0] > 1 ? 8 : 1, (u, v) => surfacePoint(patch, u, v));
  return points.slice(1).flatMap((row, i) =>
    row.slice(1).flatMap((p, j) => [
      [points[i][j], row[j], p],
      [points[i][j], p, points[i][j + 1]],
    ]),
  );
}

/** Where a ray along an axis, coming from the side `sign`, first meets the facets. */
function firstHit(facets, axis, sign, point) {
  const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
  const area = (p, q) => (p[a] - point[a]) * (q[b] - point[b]) - (p[b] - point[b]) * (q[a] - point[a]);
  let hit = -Infinity;
  for (const [p, q, r] of facets) {
    const x = area(q, r),
      y = area(r, p),
      z = area(p, q),
      sum = x + y + z;
    if (Math.abs(sum) > 1e-14 && x * sum >= 0 && y * sum >= 0 && z * sum >= 0) {
      hit = Math.max(hit, (sign * (x * p[axis] + y * q[axis] + z * r[axis])) / sum);
    }
  }
  return hit;
}

/** By brute force: how far a point is outside the nearest box, negative inside. */
function outsideness(boxes, [x, y, z]) {
  return boxes.reduce(
    (least, [p, r]) => Math.min(least, Math.max(Math.abs(x - p[0]) - r[0], Math.abs(y - p[1]) - r[1], Math.abs(z - p[2]) - r[2])),
    Infinity,
  );
}

/** Of rays aimed at points of the band, the number whose first hit is not on its boundary. */
function misses(boxes, patches) {
  const [random, facets] = [seededRandom(6), patches.flatMap(facetsOf)];
  return Array.from({ length: 150 }, (_, ray) => {
    const [axis, sign] = [ray % 3, ray % 2 ? 1 : -1];
    const [centre, radius] = boxes[Math.floor(random() * boxes.length)];
    const point = centre.map((x, c) => x + 0.95 * radius[c] * (2 * random() - 1));
    const hit = point.with(axis, sign * firstHit(facets, axis, sign, point));
    return Math.abs(outsideness(boxes, hit)) > 0.015 || outsideness(boxes, hit.with(axis, hit[axis] + 0.1 * sign)) < -0.015;
  }).filter(Boolean).length;
}

const random = seededRandom(9);
const varied = (net) =>
  withRadii(
    net,
    net.points.map(() => 0.3 + 0.2 * random()),
  );
const dome = varied(
  heightField([
    [0, 0.5, 0],
    [0.4, 4, 0.2],
    [0, 0.7, 0.1],
  ]),
);

describe('the shell of an interval surface', () => {
  it.each([
    ['a dome', dome],
    [
      'a saddle with weights',
      varied({
        ...heightField([
          [0, 1, 0],
          [-1, 0, -1],
          [0, 1, 0.3],
        ]),
        weights: Float64Array.of(1, 2, 1, 1, 1, 0.7, 1, 1.5, 1),
      }),
    ],
    [
      'a vault with a level ridge',
      withRadii(
        bezierSurface(
          [0, 1, 2].map((x) => [
            [x, 0, 0],
            [x, 1, 2],
            [x, 2, 0],
          ]),
        ),
        0.4,
      ),
    ],
    ['a crumpled triangle', varied(randomNet(random, 'triangle', 3))],
  ])('is what a ray meets first on %s', (_, band) => {
    const { corners, edges, caps } = intervalShell(band);
    expect(corners).toHaveLength(8);
    expect(misses(boxesOf(band.type === 'triangle' ? triangleToSurface(band) : band, 150), [...corners, ...edges, ...caps])).toBe(0);
  });

  it('needs its swept edges and its caps, and they stay inside the band', () => {
    const [{ corners, edges, caps }, boxes] = [intervalShell(dome), boxesOf(dome, 150)];
    expect(misses(boxes, [...corners, ...caps])).toBeGreaterThan(0);
    expect(misses(boxes, [...corners, ...edges])).toBeGreaterThan(0);
    for (const patch of [...corners, ...edges, ...caps]) {
      expect(outsideness(boxes, surfacePoint(patch, random(), random()))).toBeLessThan(0.01);
    }
    const movingAxes = (patch, [u, v]) =>
      surfacePoint(patch, u, v).filter((x, c) => Math.abs(x - surfacePoint(patch, u ? 1 : 0, 0)[c]) > 1e-12).length;
    expect(edges.every((patch) => movingAxes(patch, [0, 1]) === 1 && movingAxes(patch, [1, 1]) === 1)).toBe(true);
  });
});
