import { describe, expect, it } from 'vitest';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { add, distance, norm, scale } from '../../src/geometry/vector.js';
import { anglesRound, degreesApart, largest, native } from './native.js';
import { A, B, C, D, filled, line, modelOf, polyline, spline, traced } from './shapes.js';

const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const arc = (radius, angles, xAxis = AXES[0], yAxis = AXES[1]) => ({
  type: 'arc',
  centre: A,
  xAxis,
  yAxis,
  radius,
  angles,
  domain: angles,
});
const QUARTER = [0, Math.PI / 2];
const DART = [line(A, B), line(B, [2, 2, 0]), line([2, 2, 0], D), line(D, A)];
const ring = (corners) => corners.map((corner, i) => line(corner, corners[(i + 1) % corners.length]));

describe('a fair patch by default', () => {
  it.each([
    ['a quarter ring', [arc(48, QUARTER), arc(50, QUARTER), line([48, 0, 0], [50, 0, 0]), line([0, 48, 0], [0, 50, 0])], 49 * Math.PI],
    ['a dart', DART, 20],
    ['an L in one curve', [polyline(A, B, [10, 2, 0], [2, 2, 0], [2, 10, 0], D, A)], 36],
    ['a square with a tiny edge', ring([A, [9.9995, 0, 0], [10, 0.0005, 0], C, D]), 100],
  ])('%s has its own area', async (_, curves, area) => {
    const { model, report } = await filled(modelOf(...curves), { weightLimit: 1 });
    const { isValid, patch } = await native(model);
    expect([isValid, report.area / area, patch.mesh(0.001).area / area]).toEqual([true, expect.closeTo(1, 3), expect.closeTo(1, 3)]);
  });

  it('counts a tiny edge as a corner', async () => {
    const { report } = await filled(modelOf(...ring([A, [9.9995, 0, 0], [10, 0.0005, 0], C, D])));
    expect(report.objects.filter(({ role }) => role === 'corner').map(({ id }) => id)).toEqual(['c1']);
  });

  it("spans six sides of Enneper's minimal surface with that surface", async () => {
    const enneper = (u, v) => scale([u - u ** 3 / 3 + u * v * v, v - v ** 3 / 3 + v * u * u, u * u - v * v], 10);
    const corners = [0, 1, 2, 3, 4, 5].map((k) => [Math.cos, Math.sin].map((f) => 0.5 * f((k * Math.PI) / 3)));
    const { model, report } = await filled(modelOf(...corners.map((from, i) => traced(enneper, from, corners[(i + 1) % 6], 3))));
    expect(report).toMatchObject({ pass: true, energy: 'harmonic', patch: { type: 'brep' } });
    const heightError = ([x, y, z]) => {
      let [u, v] = [0, 0];
      for (let step = 0; step < 60; step++) [u, v] = [u + (x - enneper(u, v)[0]) / 10, v + (y - enneper(u, v)[1]) / 10];
      return Math.abs(z - enneper(u, v)[2]);
    };
    const { patch } = await native(model);
    expect(largest(patch.mesh(0.01).points.map(heightError))).toBeLessThan(0.01);
    expect(report.objects.map(({ bound, gap }) => [bound, gap <= 0.001])).toEqual(Array(6).fill([undefined, true]));
  });

  it('leaves no crease where a curve has a corner', async () => {
    const { report } = await filled(modelOf(polyline(A, [5, 0, 2], B), line(B, C), line(C, D), line(D, A)));
    expect(report).toMatchObject({ pass: true, crease: 0, patch: { type: 'brep' } });
  });
});

describe('a patch that is wrong', () => {
  it.each([
    ['fold', DART],
    ['crease', [polyline(A, [5, 0, 2], B), line(B, C), line(C, D), line(D, A)]],
  ])('is not added if it has a %s, and the advice helps', async (kind, curves) => {
    const source = modelOf(...curves);
    const { model, report } = await filled(source, { method: 'coons' });
    expect([model === source, report.pass, report.patch, report.faults[0].kind]).toEqual([true, false, undefined, kind]);
    expect(report.reason).toMatch(/With --method direct it passes$/);
  });

  it('is not added through a boundary that crosses itself', async () => {
    const { report } = await filled(modelOf(...ring([A, B, [1, 8, 0], [7, 9, 0]])));
    expect(report).toMatchObject({ pass: false, reason: expect.stringMatching(/folds over/) });
  });
});

describe('a tangent patch', () => {
  const cone = (angles) => ({
    type: 'revolution',
    profile: line([3, 0, 0], [4, 0, -0.5]),
    axis: [A, AXES[2]],
    angles,
    domain: angles,
    transposed: false,
  });
  const WHOLE = [0, 2 * Math.PI];
  const quarters = [0, 1, 2, 3].map((k) =>
    arc(
      3,
      QUARTER.map((angle) => angle + (k * Math.PI) / 2),
    ),
  );

  it.each([
    ['one curve', [arc(3, WHOLE)]],
    ['four curves', quarters],
  ])('caps a cone across its seam, from %s', async (_, curves) => {
    const { model, report } = await filled(modelOf(...curves, cone(WHOLE)), { neighbours: true, weightLimit: 1 });
    expect([report.caveats, report.objects.map(({ neighbours }) => neighbours)]).toEqual([[], curves.map(() => [`c${curves.length}`])]);
    // An untrimmed patch has no normal at these corners.
    const samples = (await native(model)).patch.along(41).filter(({ point }) => Math.abs(point[0] * point[1]) > 1e-6);
    const angle = largest(samples.map(({ point: [x, y], normal }) => degreesApart(normal, [x, y, 6])));
    expect(angle).toBeLessThan(Math.min(1, 1.2 * largest(report.objects.map((row) => row.angle)) + 1e-4));
  });

  it('names the part of the boundary that has no neighbour', async () => {
    const { report } = await filled(modelOf(arc(3, WHOLE), cone([0, 4])), { neighbours: true, weightLimit: 1 });
    expect(report.caveats).toEqual(['The patch has no neighbour to be tangent to along a part of object c0.']);
  });

  it('rounds the corner between three fillets like a ball', async () => {
    const arcs = AXES.map((axis, i) => arc(10, QUARTER, axis, AXES[(i + 1) % 3]));
    const fillets = arcs.map((curve, i) => ({ type: 'sum', curves: [curve, line(A, scale(AXES[(i + 2) % 3], -20))], offset: A }));
    const { patch } = await native((await filled(modelOf(...arcs, ...fillets), { neighbours: true, weightLimit: 1 })).model);
    expect(largest(patch.mesh(0.01).points.map((point) => Math.abs(norm(point) - 10)))).toBeLessThan(0.1);
  });

  it('closes five sides, a million units from the origin', async () => {
    const far = [1e6, -2e6, 5e5];
    const dome = ([x, y]) => add(far, [x, y, -(x * x + y * y) / 100]);
    const corners = [0, 1, 2, 3, 4].map((k) => [Math.cos, Math.sin].map((f) => 20 * f(0.4 * k * Math.PI)));
    const sideAt = (i, reach) => traced((x, y) => dome([x * reach, y * reach]), corners[i], corners[(i + 1) % 5], 2);
    const rowsOf = (i) => [1, 1.25, 1.5].map((reach) => [0, 1, 2].map((k) => [...sideAt(i, reach).points.subarray(3 * k, 3 * k + 3)]));
    // The middle row of a quadratic is twice its midpoint, less the mean of its ends.
    const aprons = corners.map((_, i) => {
      const [first, middle, last] = rowsOf(i);
      return bezierSurface([first, middle.map((point, k) => point.map((x, c) => 2 * x - (first[k][c] + last[k][c]) / 2)), last]);
    });
    const { model, report } = await filled(modelOf(...corners.map((_, i) => sideAt(i, 1)), ...aprons), { neighbours: true });
    const result = await native(model);
    expect([result.isValid, report.caveats]).toEqual([true, []]);
    expect(largest(anglesRound(result, 7).map(({ angle }) => angle))).toBeLessThan(1);
    expect(
      largest(result.patch.mesh(0.01).points.map((point) => distance(point, dome([point[0] - far[0], point[1] - far[1]])))),
    ).toBeLessThan(0.1);
  });

  it('keeps the miss near a corner that allows none', async () => {
    const apron = bezierSurface([
      [[0, -5, 0], A],
      [[10, -5, 0], B],
    ]);
    const rising = bezierCurve([B, [10, 5, 0.8], C]);
    const { model, report } = await filled(modelOf(line(A, B), rising, spline(C, D, 4, 3, 0), line(D, A), apron), { neighbours: true });
    expect(report.caveats[1]).toMatch(/turns up to [89][.\d]*° from its neighbours beside \(10, 0, 0\)/);
    const along = (await native(model)).patch.along(100).filter(({ point }) => Math.abs(point[1]) < 0.002);
    const missed = along.filter(({ normal }) => degreesApart(normal, AXES[2]) > 1).map(({ point }) => 10 - point[0]);
    expect(largest(missed)).toBeLessThan(1.2);
  });
});
