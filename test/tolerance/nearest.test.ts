import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readModel } from '../../src/formats/index.js';
import { piecewiseKnots } from '../../src/geometry/spline/bspline.js';
import { curvePoint, surfacePoint } from '../../src/geometry/evaluate.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { IDENTITY, transformPoint } from '../../src/geometry/transform.js';
import { distance, norm } from '../../src/geometry/vector.js';
import { joinMeshes, tessellate } from '../../src/mesh/index.js';
import { Nominal } from '../../src/tolerance/nearest/nominal.js';
import { circle, meridian, nurbsCurve, revolved } from '../support/plain-shapes.js';
import { polygon, prism, roundHole } from '../support/prism.js';
import { seededRandom } from '../support/random.js';

const nominalOf = (geometry, transform = IDENTITY) => new Nominal([{ geometry, transform }]);
const TURN = [0, 2 * Math.PI];
const turned = (profile) => ({
  type: 'revolution',
  profile,
  axis: [
    [0, 0, 0],
    [0, 0, 1],
  ],
  angles: TURN,
  domain: TURN,
  transposed: false,
});
const polyline = (points) =>
  nurbsCurve(
    1,
    piecewiseKnots(
      1,
      points.map((_, i) => i),
    ),
    points,
  );

function signed(nominal, point) {
  const { side, distance } = nominal.nearest(...point);
  return side * distance;
}

function cloud(count, reach, centre = [0, 0, 0]) {
  const random = seededRandom(count);
  return Array.from({ length: count }, () => centre.map((value) => value + reach * (2 * random() - 1)));
}

function expectDistances(nominal, points, exact, allowance = 1e-9) {
  expect(points.filter((point) => !(Math.abs(signed(nominal, point) - exact(point)) <= allowance)).slice(0, 3)).toEqual([]);
}

/** The signed distance from a polygon in the plane, negative inside. */
function fromPolygon(corners, [x, y]) {
  let [least, inside] = [Infinity, false];
  corners.forEach(([ax, ay], i) => {
    const [bx, by] = corners[(i + 1) % corners.length];
    const t = Math.max(0, Math.min(1, ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2)));
    least = Math.min(least, Math.hypot(x - ax - t * (bx - ax), y - ay - t * (by - ay)));
    if (ay > y !== by > y && x < ax + ((y - ay) / (by - ay)) * (bx - ax)) inside = !inside;
  });
  return inside ? -least : least;
}

/** An outline with a knife edge, a narrow notch and a thin wall. */
const OUTLINE = [
  [-8, -6],
  [12, -6],
  [0, -4],
  [8, 6],
  [1, 6],
  [0.5, 0],
  [0, 6],
  [-8, 6],
];
const PART = prism([polygon(OUTLINE), roundHole([-5, 0], 2.95)], 4);

function fromPart([x, y, z]) {
  const [around, through] = [Math.max(fromPolygon(OUTLINE, [x, y]), 2.95 - Math.hypot(x + 5, y)), Math.abs(z - 2) - 2];
  return around > 0 && through > 0 ? Math.hypot(around, through) : Math.max(around, through);
}

const BY_CORNERS = OUTLINE.flatMap(([x, y]) => [0, 2, 4].flatMap((z) => cloud(60, 0.3, [x, y, z])));

describe('signed distance to faces', () => {
  it('is exact around a solid with a hole, a thin wall, and sharp edges and vertices of both kinds', () => {
    expectDistances(
      nominalOf(PART),
      [...cloud(4000, 12), ...cloud(500, 500), ...BY_CORNERS, ...cloud(300, 0.2, [-7.97, 0, 2]), [-5, 0, 2], [-5, 0, 9]],
      fromPart,
    );
  });

  it('is exact straight out from edges and vertices, and on them', () => {
    const steps = [-0.25, 0, 0.25];
    const points = OUTLINE.flatMap(([x, y]) =>
      steps.flatMap((a) => steps.flatMap((b) => [-1, 0, 0.25, 4, 5].map((z) => [x + a, y + b, z]))),
    );
    expectDistances(nominalOf(PART), points, fromPart);
  });

  it('keeps outside positive in a mirrored, scaled block far from the origin, and in a solid that is inside out', () => {
    const transform = [0, 2, 0, 1e6, 2, 0, 0, -2e6, 0, 0, 2, 50, 0, 0, 0, 1];
    const nominal = nominalOf({ ...PART, faces: PART.faces.map((face) => ({ ...face, reversed: !face.reversed })) }, transform);
    for (const point of [...cloud(300, 10), ...BY_CORNERS]) {
      expect(signed(nominal, transformPoint(transform, point))).toBeCloseTo(2 * fromPart(point), 8);
    }
  });

  it('gives a point by an edge to the face that it stands over', () => {
    const nominal = nominalOf(PART);
    expect(
      [
        [0, -6.1, 4.5],
        [0, -6.5, 4.1],
      ].map((point) => nominal.nearest(...point).part),
    ).toEqual([13, 0]);
  });

  it.each([
    ['rational', revolved(meridian)],
    ['turned', turned(meridian)],
  ])('is exact around a %s sphere, at its poles, seam and centre too', (_, sphere) => {
    const special = [9, -9, 8.5, -9.5].flatMap((z) => [0, 1e-12, 1e-8, 1e-5, 1e-2].flatMap((reach) => cloud(8, reach, [0, 0, z])));
    const seam = [8, 9, 10].flatMap((x) => cloud(20, 1e-7, [x, 0, 1]));
    expectDistances(
      nominalOf(sphere),
      [...cloud(1500, 14), ...special, ...seam, [0, 0, 0], ...cloud(10, 1e-3)],
      (point) => norm(point) - 9,
    );
  });

  it('has the right side on the axis of a flat pole', async () => {
    const { objects } = await readModel(readFileSync('samples/vase.3dm'), 'vase.3dm');
    const points = [7.607, 7.99, 8.01, 8.4].flatMap((z) => [0, 1e-15, 1e-12, 1e-9, 1e-6].flatMap((reach) => cloud(6, reach, [0, 0, z])));
    expectDistances(nominalOf(objects[0].geometry), points, ([, , z]) => z - 8);
  });

  it('is exact around a torus', () => {
    const tube = { type: 'arc', centre: [5, 0, 0], xAxis: [1, 0, 0], yAxis: [0, 0, 1], radius: 2, angles: TURN, domain: [0, 1] };
    expectDistances(
      nominalOf(turned(tube)),
      [...cloud(1500, 8), [0, 0, 0], [5, 0, 0]],
      ([x, y, z]) => Math.hypot(Math.hypot(x, y) - 5, z) - 2,
    );
  });

  it('has the right side at creases, and at the tips of a spike and of a pit', () => {
    const section = [
      [0, 7],
      [1, 0],
      [6, 0],
      [1, 20],
      [0.5, 20],
      [0, 26],
    ];
    const whole = [
      ...section,
      ...section
        .slice(1, -1)
        .reverse()
        .map(([r, z]) => [-r, z]),
    ];
    const points = [
      ...cloud(800, 15, [0, 0, 12]),
      ...section.flatMap(([r, z]) =>
        [
          [r, 0, z],
          [0, r, z],
        ].flatMap((corner) => cloud(100, 0.5, corner)),
      ),
    ];
    expectDistances(nominalOf(turned(polyline(section.map(([r, z]) => [r, 0, z])))), points, ([x, y, z]) =>
      fromPolygon(whole, [Math.hypot(x, y), z]),
    );
  });

  it('has the right side at a sharp seam of a lone surface', () => {
    const corners = [
      [10, 0],
      [-5, 1],
      [-5, -1],
    ];
    const wall = {
      type: 'sum',
      curves: [
        polyline([...corners, corners[0]].map(([x, y]) => [x, y, 0])),
        bezierCurve([
          [0, 0, -20],
          [0, 0, 20],
        ]),
      ],
      offset: [0, 0, 0],
    };
    expectDistances(nominalOf(wall), cloud(600, 15), (point) => fromPolygon(corners, point));
  });

  it('reaches into sides where the parameter stands still, and tells points past a free edge', () => {
    const stops = [0, 0, 0, 1, 1, 1];
    const nominal = nominalOf(bezierSurface(stops.map((x) => stops.map((y) => [x, y, 0]))));
    const points = [...cloud(500, 0.7, [0.5, 0.5, 0]), ...[1e-2, 1e-4, 1e-6].flatMap((reach) => cloud(50, reach))];
    const past = (t) => Math.max(0, -t, t - 1);
    expectDistances(nominal, points, ([x, y, z]) => Math.sign(z) * Math.hypot(past(x), past(y), z));
    expect(
      [
        [0.5, 0.5, 1],
        [0, 0.5, 1],
        [2, 0.5, 1],
        [2, 2, 0],
      ].map((point) => nominal.nearest(...point).beyond),
    ).toEqual([false, false, true, true]);
  });

  it('finds the nearest of many folds', () => {
    for (let seed = 1; seed <= 4; seed++) {
      const random = seededRandom(seed);
      const rows = Array.from({ length: 6 }, (_, i) =>
        Array.from({ length: 5 }, (_, j) => [i + 2 * random(), j + 2 * random(), 12 * (random() - 0.5)]),
      );
      const surface = bezierSurface(
        rows,
        rows.map((row) => row.map(() => 5 ** random())),
      );
      const samples = Array.from({ length: 101 * 101 }, (_, k) => surfacePoint(surface, Math.floor(k / 101) / 100, (k % 101) / 100));
      const nominal = nominalOf(surface);
      for (const point of cloud(150, 4, [3, 3, 0])) {
        const sampled = samples.reduce((least, sample) => Math.min(least, distance(sample, point)), Infinity);
        const found = nominal.nearest(...point).distance;
        expect(found).toBeLessThanOrEqual(sampled + 1e-10);
        expect(found).toBeGreaterThan(sampled - 0.3);
      }
    }
  });

  it('measures a triangle', () => {
    const triangle = { type: 'triangle', degree: 1, points: Float64Array.of(0, 0, 0, 0, 4, 0, 4, 0, 0) };
    expectDistances(
      nominalOf(triangle),
      cloud(500, 4, [2, 2, 0]),
      ([x, y, z]) =>
        Math.sign(z) *
        Math.hypot(
          Math.max(
            0,
            fromPolygon(
              [
                [0, 0],
                [4, 0],
                [0, 4],
              ],
              [x, y],
            ),
          ),
          z,
        ),
    );
  });
});

describe('signed distance to a mesh', () => {
  it('is exact at sharp edges and vertices, mirrored or not', () => {
    const solid = prism([polygon(OUTLINE)], 4);
    const mesh = joinMeshes(tessellate(solid, { chordTolerance: 0.1 }).meshes);
    const exact = nominalOf(solid);
    const points = [...cloud(1000, 12), ...BY_CORNERS];
    expectDistances(nominalOf(mesh), points, (point) => signed(exact, point));
    expectDistances(nominalOf(mesh, IDENTITY.with(10, -1).with(11, 4)), points, (point) => signed(exact, point));
  });
});

describe('signed distance to a curve', () => {
  it('is positive outside a closed one, all round its corners', () => {
    const flat = [...cloud(800, 12), ...BY_CORNERS].map(([x, y]) => [x, y, 0]);
    for (const corners of [OUTLINE, OUTLINE.toReversed()]) {
      expectDistances(nominalOf(polyline([...corners, corners[0]].map(([x, y]) => [x, y, 0]))), flat, (point) =>
        fromPolygon(OUTLINE, point),
      );
    }
    expectDistances(
      nominalOf(circle(5), IDENTITY.with(0, -1)),
      [...cloud(500, 8), [0, 0, 0]],
      ([x, y, z]) => Math.sign(Math.hypot(x, y) - 5) * Math.hypot(Math.hypot(x, y) - 5, z),
    );
  });

  it('is the nearest of a tangled one, and has no side in space', () => {
    const curve = bezierCurve(cloud(12, 10));
    const samples = Array.from({ length: 20_001 }, (_, i) => curvePoint(curve, i / 20_000));
    expectDistances(
      nominalOf(curve),
      cloud(200, 6),
      (point) => samples.reduce((least, sample) => Math.min(least, distance(sample, point)), Infinity),
      1e-5,
    );
  });

  it('tells the share of the length, not of the parameter', () => {
    const nominal = nominalOf(circle(5));
    for (const angle of [0.1, 1, 2.5, 6]) {
      expect(nominal.nearest(6 * Math.cos(angle), 6 * Math.sin(angle), 0).share).toBeCloseTo(angle / (2 * Math.PI), 9);
    }
  });
});
