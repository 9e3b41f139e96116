import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { addScaled, cross, distance, dot, norm, normalize, subtract } from '../../src/geometry/vector.js';
import { minimumZone } from '../../src/tolerance/form/minimum-zone.js';
import { seededRandom } from '../support/random.js';
import { describeShared, sharedPath } from '../support/shared.js';

const zoneOf = (form, points, axis?) => minimumZone(form, Float64Array.from(points.flat()), axis);
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const range = (values) => Math.max(...values) - Math.min(...values);
const pairs = (points) => points.flatMap((a, i) => points.slice(i + 1).map((b) => [a, b]));
const pairsOfPairs = (points) => pairs(pairs(points));

const AXES = [
  [2 / 3, 2 / 3, 1 / 3],
  [-2 / 3, 1 / 3, 2 / 3],
  [1 / 3, -2 / 3, 2 / 3],
];
const tilt = (point) => AXES.reduce((sum, axis, c) => addScaled(sum, axis, point[c]), [1000, -2000, 500]);

// Each minimum zone touches the points in one of finitely many ways. These try them all.
const everyPlane = (points) =>
  Math.min(
    ...pairsOfPairs(points).map(([[a, b], [c, d]]) => {
      const normal = cross(subtract(b, a), subtract(d, c));
      return range(points.map((point) => dot(point, normal))) / norm(normal);
    }),
  );
const everyLine = (points) =>
  Math.min(...pairs(points).map(([a, b]) => range(points.map((point) => cross(normalize(subtract(b, a)), point)[2]))));
const everyCentre = (points) =>
  Math.min(
    ...pairsOfPairs(points).map(([[a, b], [c, d]]) => {
      const [m, n, p, q] = [subtract(b, a), subtract(d, c), (dot(b, b) - dot(a, a)) / 2, (dot(d, d) - dot(c, c)) / 2];
      const centre = [(p * n[1] - q * m[1]) / cross(m, n)[2], (q * m[0] - p * n[0]) / cross(m, n)[2], 0];
      return range(points.map((point) => distance(point, centre)));
    }),
  );

describe('minimum zones', () => {
  it.each([1e-3, 0.1, 10])('finds the narrowest planes, for points %f thick', (thickness) => {
    for (let seed = 1; seed <= 12; seed++) {
      const random = seededRandom(seed);
      const points = times(13, () => [10 * random(), 7 * random(), thickness * random()]);
      expect(zoneOf('flatness', points.map(tilt)).width).toBeCloseTo(everyPlane(points), 9);
    }
  });

  it.each([1e-3, 1, 10])('finds the narrowest lines, for points %f wide', (width) => {
    for (let seed = 1; seed <= 12; seed++) {
      const random = seededRandom(seed);
      const points = times(60, () => [10 * random(), width * random(), 0]);
      const found = zoneOf('straightness', points.map(tilt));
      expect(found.zone.shape).toBe('lines');
      expect(found.width).toBeCloseTo(everyLine(points), 9);
    }
  });

  it.each([
    [360, 0.01],
    [360, 6],
    [90, 0.05],
    [20, 0.05],
    [3, 0.01],
    [1, 0.02],
  ])('finds the narrowest circles, on %f° with scatter %f', (degrees, scatter) => {
    for (let seed = 1; seed <= 10; seed++) {
      const random = seededRandom(seed);
      const points = times(12, () => {
        const [angle, radius] = [(random() * degrees * Math.PI) / 180, 10 + scatter * random()];
        return [radius * Math.cos(angle), radius * Math.sin(angle), 0];
      });
      expect(zoneOf('circularity', points.map(tilt)).width).toBeCloseTo(everyCentre(points), 8);
    }
  });

  it('places the circles, and takes outwards as positive', () => {
    const points = times(360, (i) => [Math.cos, Math.sin].map((f) => (5 + 0.01 * Math.cos((i * Math.PI) / 60)) * f((i * Math.PI) / 180)));
    const { width, zone, deviations } = zoneOf(
      'circularity',
      points.map(([x, y], i) => tilt([x, y, i % 7])),
      AXES[2],
    );
    expect([width, zone.radius, deviations[0], deviations[60]]).toEqual([0.02, 5, 0.01, -0.01].map((x) => expect.closeTo(x, 10)));
    expect(norm(cross(subtract(zone.point, tilt([0, 0, 0])), AXES[2]))).toBeLessThan(1e-9);
  });

  it('finds a cylinder around a line in space, or lines as seen along an axis', () => {
    const random = seededRandom(3);
    const around = (z, angle, radius) => [radius * Math.cos(angle), radius * Math.sin(angle), z];
    // A triangle at each end pins the axis, and the rest would pull a least-squares line aside.
    const ends = [0, 100].flatMap((z) => times(3, (i) => around(z, (2 * Math.PI * i) / 3, 0.02)));
    const points = [...ends, ...times(2000, () => around(100 * random(), random(), 0.0199 * random()))].map(tilt);
    const { width, zone, atLeast } = zoneOf('straightness', points);
    expect([zone.shape, atLeast]).toEqual(['cylinder', undefined]);
    expect(width).toBeCloseTo(0.04, 9);
    expect(zoneOf('straightness', points, AXES[1]).width).toBeCloseTo(0.03, 9);
    expect(() => zoneOf('straightness', points, AXES[2])).toThrow(/axis runs along the line/);
  });

  it('finds the thinnest cylinder around a regular tetrahedron, whose diameter is the edge', () => {
    const { width, atLeast } = zoneOf(
      'straightness',
      [
        [1, 1, 1],
        [1, -1, -1],
        [-1, 1, -1],
        [-1, -1, 1],
      ].map(tilt),
    );
    expect(atLeast).toBeUndefined();
    expect(width).toBeCloseTo(Math.sqrt(8), 8);
  });

  it('finds a known zone among many points', () => {
    const random = seededRandom(5);
    const pins = [
      [0, 0, 0],
      [50, 50, 0],
      [0, 50, 0.01],
      [50, 0, 0.01],
    ];
    const points = [...times(50_000, () => [50 * random(), 50 * random(), 0.01 * random() ** 4]), ...pins];
    expect(zoneOf('flatness', points.map(tilt)).width).toBeCloseTo(0.01, 10);
  });

  it('gives zero for perfect forms', () => {
    expect(
      zoneOf(
        'flatness',
        times(25, (i) => [i % 5, Math.floor(i / 5), 2]),
      ).width,
    ).toBeLessThan(1e-13);
    expect(
      zoneOf(
        'straightness',
        times(9, (i) => tilt([i, 0, 0])),
      ).width,
    ).toBeLessThan(1e-11);
    expect(
      zoneOf(
        'circularity',
        times(9, (i) => [Math.cos(i), Math.sin(i), 0]),
      ).width,
    ).toBeLessThan(1e-13);
  });

  it('refuses points that do not settle the form', () => {
    const line = times(9, (i) => [i, 2 * i, 3 * i]);
    expect(() => zoneOf('flatness', line.slice(0, 2))).toThrow(/at least 3 points/);
    expect(() => zoneOf('flatness', line)).toThrow(/straight line/);
    expect(() => zoneOf('circularity', line)).toThrow(/straight line/);
    expect(() =>
      zoneOf(
        'circularity',
        times(9, (i) => [Math.cos(i), Math.sin(i), 0]),
        [1, 0, 0],
      ),
    ).toThrow(/straight line/);
    expect(() =>
      zoneOf(
        'straightness',
        times(4, () => [1, 2, 3]),
      ),
    ).toThrow(/one place/);
  });
});

describeShared('minimum zones of the QIF sample', () => {
  const read = (name) =>
    readFileSync(sharedPath('data/measured', name), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(',').map(Number));
  it('match the values that it reports', () => {
    expect(zoneOf('flatness', read('plane.csv')).width).toBeCloseTo(0.00676025187, 9);
    expect(zoneOf('circularity', read('circle.csv'), [0, 0, 1]).width).toBeCloseTo(0.023337199995, 9);
    expect(zoneOf('circularity', read('circle.csv')).width).toBeCloseTo(0.023337199995, 9);
  });
});
