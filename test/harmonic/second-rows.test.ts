import { describe, expect, it } from 'vitest';
import { octant, roof } from '../../samples/sources/canopy.js';
import { alongDirection } from '../../src/geometry/bezier/shape.js';
import { surfacePoint } from '../../src/geometry/evaluate.js';
import { grevilleAbscissae } from '../../src/geometry/spline/bspline.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { refineSpline } from '../../src/geometry/spline/refine.js';
import { quarterTriangle } from '../../src/geometry/triangle/operations.js';
import { triangleIndex, triangleIndices } from '../../src/geometry/triangle/net.js';
import { cross, distance, dot, normalize, pointAt, subtract } from '../../src/geometry/vector.js';
import { sideCurve } from '../../src/harmonic/patch.js';
import { evaluator } from './oracle.js';
import { A, B, C, D, filled, line, modelOf, polyline, spline } from './shapes.js';

function normalAt(patch, u, v) {
  const at = evaluator(patch);
  return normalize(cross(subtract(at(u + 1e-6, v), at(u - 1e-6, v)), subtract(at(u, v + 1e-6), at(u, v - 1e-6))));
}

describe('second rows that are given', () => {
  const ROWS = { secondRows: ['Rows'], rightAngle: true };
  const withRow = (geometry) => ({
    ...octant(),
    objects: octant().objects.map((object) => (object.id === 'row-1' ? { ...object, geometry } : object)),
  });
  const row = octant().objects[1].geometry;
  const points = [0, 1, 2, 3].map((i) => pointAt(row.points, i));

  it('are kept, in either direction and at any scale of their weights', async () => {
    const { patch, report } = await filled(
      withRow(
        bezierCurve(
          points.toReversed(),
          row.weights.map((weight) => 3 * weight),
        ),
      ),
      ROWS,
    );
    expect(report.objects.map(({ role }) => role)).toEqual(['edge', 'edge', 'second-row', 'second-row']);
    points.forEach((point, i) => {
      expect(pointAt(patch.points, triangleIndex(4, i, 1))).toEqual(point);
      expect(patch.weights[triangleIndex(4, i, 1)]).toBeCloseTo(row.weights[i], 12);
    });
  });

  it("keep the sphere's tangent planes when the degree is raised", async () => {
    const { patch } = await filled(octant(), { ...ROWS, degree: 6, weightLimit: 1 });
    for (const [u, v] of [
      [0.3, 0],
      [0, 0.6],
    ]) {
      expect(Math.abs(dot(normalAt(patch, u, v), evaluator(patch)(u, v)))).toBeCloseTo(1, 8);
    }
  });

  it('give Theorem 5 its exact patch', async () => {
    const plain = {
      ...octant(),
      objects: octant().objects.map((object) => ({ ...object, geometry: { ...object.geometry, weights: undefined } })),
    };
    const [exact, direct] = [await filled(plain, { ...ROWS, method: 'exact' }), await filled(plain, ROWS)];
    expect([exact.report.exact, direct.report.exact]).toEqual([true, true]);
    expect(distance(evaluator(exact.patch)(0.4, 0.4), evaluator(direct.patch)(0.4, 0.4))).toBeLessThan(1e-9);
  });

  it.each([
    [bezierCurve(points.slice(1)), /has 3 control points, and a second row of this patch has 4/],
    [bezierCurve(points.with(0, [0.5, 1, 0]), row.weights), /its point \(0.5, 1, 0\) misses by 0.0774/],
    [bezierCurve(points, [1, 2, 2, 1]), /has the weight .* where an edge or another row has/],
  ])('are refused if they do not fit, case %#', async (geometry, message) => {
    await expect(filled(withRow(geometry), ROWS)).rejects.toThrow(message);
  });
});

describe('second rows from neighbours', () => {
  it('bring back the missing panel of a biharmonic roof', async () => {
    const { report, patch } = await filled(roof(), { neighbours: true });
    expect(report).toMatchObject({ equation: 'biharmonic', exact: true });
    expect(report.objects.map(({ neighbours }) => neighbours)).toEqual([['panel-4'], ['panel-8'], ['panel-6'], ['panel-2']]);
    // The roof's quadratic terms, as a spline on its Greville points, lie 0.3 and 0.1875 below the formula.
    const [x, y, z] = surfacePoint(patch, 0.5, 0.5);
    expect(z).toBeCloseTo(3 + (x * (9 - x)) / 10 + (y * (9 - y)) / 16 + (x * y) / 80 - 0.4875, 1);
  });

  it('stay fair on splines with very uneven knots', async () => {
    const inner = [1e-3, 3e-3, 0.4, 0.402];
    const knots = Float64Array.of(-1, -1, -1, -1, ...inner, 2, 2, 2, 2);
    const places = grevilleAbscissae(3, knots);
    const points = Float64Array.from(places.flatMap((x) => places.flatMap((y) => [x, y, Math.sin(x + y) + 0.3 * x * x])));
    const whole = { type: 'surface', degree: [3, 3], knots: [knots, knots], points };
    const parts = [
      [-1, 0],
      [0, 1],
      [1, 2],
    ].map(([a, b]) => Float64Array.of(a, a, a, a, ...(a ? [] : inner), b, b, b, b));
    const cut = (to) => (coefficients, width) => refineSpline({ degree: 3, knots, coefficients }, width, to).coefficients;
    const panels = parts.flatMap((us) =>
      parts.map((vs) => ({
        ...whole,
        knots: [us, vs],
        points: alongDirection(1, alongDirection(0, points, 3, 8, cut(us)), 3, us.length - 4, cut(vs)),
      })),
    );
    const { report, patch } = await filled(modelOf(...[0, 1, 2, 3].map((side) => sideCurve(panels[4], side)), ...panels.toSpliced(4, 1)), {
      neighbours: true,
    });
    expect(report.objects.map(({ angle }) => angle < 1e-4)).toEqual([true, true, true, true]);
    expect(report.folds).toEqual([]);
    expect(distance(surfacePoint(patch, 0.5, 0.5), surfacePoint(whole, 0.5, 0.5))).toBeLessThan(0.05);
  });

  it('bring back the middle quarter of a cubic triangle', async () => {
    const points = triangleIndices(3).flatMap(([i, j]) => [3 * i, 3 * j, Math.sin(i + 2 * j)]);
    const quarters = quarterTriangle({ type: 'triangle', degree: 3, points: Float64Array.from(points) });
    const { report, patch } = await filled(modelOf(...[0, 1, 2].map((side) => sideCurve(quarters[3], side)), ...quarters.slice(0, 3)), {
      neighbours: true,
    });
    expect(report.exact).toBe(true);
    expect(distance(evaluator(patch)(1 / 3, 1 / 3), evaluator(quarters[3])(1 / 3, 1 / 3))).toBeLessThan(1e-7);
  });

  it('round a corner between three cylinders', async () => {
    const axes = [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
    const arcs = axes.map((xAxis, i) => ({
      type: 'arc',
      centre: A,
      xAxis,
      yAxis: axes[(i + 1) % 3],
      radius: 1,
      angles: [0, Math.PI / 2],
      domain: [0, 1],
    }));
    const cylinders = arcs.map((arc, i) => ({
      type: 'sum',
      curves: [
        arc,
        line(
          A,
          axes[(i + 2) % 3].map((x) => -3 * x),
        ),
      ],
      offset: A,
    }));
    const { report, patch } = await filled(modelOf(...arcs, ...cylinders), { neighbours: true, equilateral: true });
    const at = evaluator(patch);
    // Along each arc the cylinder's normal is the sphere's.
    const turns = [
      [0.3, 0],
      [0, 0.5],
      [0.2, 0.8],
    ].map(([u, v]) => (Math.acos(Math.min(1, Math.abs(dot(normalAt(patch, u, v), at(u, v))))) * 180) / Math.PI);
    const reported = Math.max(...report.objects.map(({ angle }) => angle));
    expect(reported).toBeLessThan(0.1);
    expect(Math.max(...turns)).toBeLessThan(1.2 * reported + 1e-4);
    // It is full, like the sphere, and far from the flat triangle at 0.58.
    expect(Math.abs(Math.hypot(...at(1 / 3, 1 / 3)) - 1)).toBeLessThan(0.1);
  });

  it('follow a trimmed face, and only the neighbour asked for', async () => {
    const corners = [
      [2, 2, 0],
      [8, 3, 0],
      [5, 8, 0],
    ];
    const plane = bezierSurface([
      [A, D],
      [B, C],
    ]);
    const trims = [0, 2, 1].map((i) => ({
      curve: line(...[i, (i + 2) % 3].map((k) => corners[k].map((x) => x / 10))),
      edge: 0,
      reversed: false,
      vertices: [0, 0],
    }));
    const face = {
      type: 'brep',
      vertices: [],
      edges: [{ tolerance: 0 }],
      faces: [{ surface: plane, reversed: false, loops: [{ kind: 'inner', trims }] }],
    };
    const model = modelOf(line(corners[0], corners[1]), line(corners[1], corners[2]), line(corners[2], corners[0]), face, plane);
    const { report } = await filled(model, { neighbours: ['c3'] });
    expect(report.objects.map(({ neighbours, angle }) => [neighbours, angle < 1e-9])).toEqual(Array(3).fill([['c3'], true]));
    await expect(filled(model, { neighbours: ['c4'] })).rejects.toThrow(/no chosen surface has a border along the whole of a curve/);
  });

  it('say where a side has none, and where the curves make tangency impossible', async () => {
    const apron = bezierSurface([
      [[0, -5, 0], A],
      [[10, -5, 0], B],
    ]);
    const model = modelOf(line(A, B), spline(B, C, 4, 3, 2), line(C, D), polyline(D, A), apron);
    await expect(filled(model, { neighbours: true })).rejects.toThrow(/within 15° of tangent/);
    const { report } = await filled(model, { neighbours: ['c4'] });
    expect(report.objects[0].angle).toBeGreaterThan(20);
    expect(report.caveats).toEqual([
      expect.stringMatching(/no neighbour to be tangent to along object c[123], object c[123], object c[123]\.$/),
      expect.stringMatching(/turns up to .* beside \(10, 0, 0\), where they meet at a corner/),
    ]);
  });
});
