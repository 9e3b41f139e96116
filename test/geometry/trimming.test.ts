import { describe, expect, it } from 'vitest';
import { pathBetween } from '../../src/geometry/exchange/paths.js';
import { evenly } from '../../src/geometry/range.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import { rationalForm } from '../../src/geometry/spline/rational-form.js';
import { fitCubics } from '../../src/geometry/trimming/fitting.js';
import { distance } from '../../src/geometry/vector.js';
import { nurbsCircle } from '../mesh/shapes.js';
import { revolved as spun } from '../support/plain-shapes.js';
import {
  body,
  can,
  cone,
  dome,
  edge,
  ellipse,
  expectTrimmed,
  face,
  level,
  line,
  plane,
  polar,
  revolved,
  torus,
  upright,
} from './bodies.js';

const { PI, sin, cos, sqrt } = Math;
const through = (path, range, spans = 8) => fitCubics(path, evenly(range, spans), distance, 1e-7);
const tube = spun(bezierCurve([polar(0, -1), polar(0, 3)]));
const extruded = (profile) => ({ type: 'extruded', profile, direction: [0, 0, 3] });
const splinesOf = (curve) => (curve.type === 'polycurve' ? curve.segments.map((segment) => segment.curve) : [curve]);

/** On the unit cylinder, the circle of radius 0.5 in (angle, z) about an angle. */
const window = (angle) => through((t) => polar(angle + 0.5 * cos(t), 1 + 0.5 * sin(t)), [0, 2 * PI]);

describe('surfaces that close', () => {
  it.each([
    ['a cylinder', cone(1)],
    ['a closed B-spline', tube],
    ['an extruded circle', extruded(ellipse(level(), 1))],
    ['an extruded closed spline', extruded(nurbsCircle([0, 0, 5], 1))],
    ['a revolved line', revolved(line([0, 1, 70], [0, 1, 75]))],
  ])('joins two rings on %s, wherever their vertices are', async (_, side) => {
    for (const angles of [
      [0, 0],
      [1, 4],
    ]) {
      await expectTrimmed(can(side, angles), { volume: 2 * PI });
    }
  });

  it('keeps a seam that is given, and makes another for one that winds', async () => {
    const seamed = (path, top) => {
      const solid = can(cone(1), [1, top]);
      solid.edges.push(edge(path, 0, 1));
      solid.faces[0] = face(cone(1), false, [1, 3, -2, -3]);
      return solid;
    };
    const seam = bezierCurve([polar(1, 0), polar(1, 0.3), polar(1, 2)]);
    const { brep } = await expectTrimmed(seamed(seam, 1), { volume: 2 * PI });
    expect(brep.edges.length).toBe(3);
    expect(brep.edges[2].curve).toBe(seam);
    await expectTrimmed(
      seamed(
        through((t) => polar(1 + t, t), [0, 2]),
        3,
      ),
      { volume: 2 * PI },
    );
  });

  it.each([
    ['a B-spline, whose seam cuts it', tube, 1],
    ['a cylinder, whose seam avoids it', cone(1), 2],
  ])('takes a hole at the start of %s', async (_, side, loops) => {
    const { vertices, edges } = can(side);
    const sheet = body([...vertices, polar(0.5, 1)], [...edges, edge(window(0), 2)], [face(side, false, [-3], [1], [-2])]);
    const { brep } = await expectTrimmed(sheet, { area: 4 * PI - PI / 4 });
    expect(brep.faces.map((own) => own.loops.length)).toEqual([loops]);
  });

  it('splits a face across the seam of a B-spline, and keeps order, colours and splines', async () => {
    const [solid, rim] = [can(tube), window(0.1)];
    solid.vertices.push(polar(0.6, 1));
    solid.edges.push(edge(rim, 2));
    solid.faces = [{ ...face(tube, false, [3]), color: [1, 2, 3] }, face(tube, false, [1], [-2], [-3]), ...solid.faces.slice(1)];
    const { brep, sources } = await expectTrimmed(solid, { volume: 2 * PI });
    expect(sources).toEqual([0, 1, 2, 3, 0]);
    expect(brep.faces.map(({ color }) => color?.[0])).toEqual([1, undefined, undefined, undefined, 1]);
    expect(brep.faces.map(({ surface }) => surface === tube)).toEqual([true, true, false, false, true]);
    expect(brep.edges.filter(({ curve }) => splinesOf(curve).every((spline) => spline === rim)).length).toBe(3);
  });

  it('cuts a thread into turns', async () => {
    const helix = (z) => through((t) => polar(t, z + t / 10), [0, 22], 30);
    const corners = [polar(0, 0), polar(22, 2.2), polar(22, 2.5), polar(0, 0.3)];
    const edges = [
      edge(helix(0), 0, 1),
      edge(line(corners[1], corners[2]), 1, 2),
      edge(helix(0.3), 3, 2),
      edge(line(corners[3], corners[0]), 3, 0),
    ];
    const { sources } = await expectTrimmed(body(corners, edges, [face(cone(1), false, [1, 2, -3, 4])]), { area: 22 * 0.3 });
    expect(sources).toEqual([0, 0, 0, 0]);
  });

  it('closes a B-spline whose sides do not quite meet', async () => {
    const points = tube.points.map((value, at) => (at % 3 === 1 && at < 6 ? value + 2e-3 : value));
    await expectTrimmed(can({ ...tube, points }, [1, 4]), { volume: 2 * PI, gap: 5e-3 });
  });

  it('tells the two bands of a torus apart by the way that their rings run', async () => {
    const rings = [edge(ellipse(level(), 3), 0), edge(ellipse(level(1), 2), 1)];
    const band = (...loops) => body([polar(1, 0, 3), polar(2, 1, 2)], rings, [face(torus(2, 1), false, ...loops)]);
    await expectTrimmed(band([1], [-2]), { area: 2 * PI * (PI + 1) });
    await expectTrimmed(band([-1], [2]), { area: 2 * PI * (3 * PI - 1) });
  });
});

describe('poles', () => {
  const parabola = { type: 'parabola', origin: [0, 0, 1], xAxis: [0, 0, -1], yAxis: [1, 0, 0], a: 0.25, b: 0.5 };

  it.each([
    ['a cone with a negative slope', dome(cone(1, -1 / 3)), PI],
    ['a cone placed at its apex, on its far half', dome({ ...cone(0, 1 / 3), origin: [0, 0, 3] }), PI, true],
    ['a revolved line that crosses its axis', dome(revolved(line([1, 0, 0], [0.9, 0, 0.3]))), PI],
    ['a revolved parabola', dome(revolved(parabola)), PI / 2],
    ['a B-spline cone', dome(spun(bezierCurve([polar(0, 0), [0, 0, 3]]))), PI],
    ['half a sphere', dome(torus(0, 1)), (2 * PI) / 3],
    ['half a lemon', dome(torus(-1, 2)), PI * (3 * sqrt(3) - (4 * PI) / 3)],
  ])('closes %s', async (_, solid, volume, isInward = false) => {
    if (isInward) solid.faces[0] = face(solid.faces[0].carrier, true, [-1]);
    await expectTrimmed(solid, { volume });
  });

  it.each([
    ['sphere', torus(0, 1), (4 * PI) / 3],
    ['torus', torus(2, 1), 4 * PI ** 2],
    ['torus with no hole', torus(1, 1), 2 * PI ** 2],
    ['revolved circle', revolved(ellipse(upright(2), 1)), 4 * PI ** 2],
    ['ellipsoid that its profile covers twice', revolved(ellipse(upright(), 2, 1)), (16 * PI) / 3],
  ])('makes a whole %s from no loops', async (_, carrier, volume) => {
    await expectTrimmed(body([], [], [face(carrier, false)]), { volume });
  });

  it.each([
    [false, (5 * PI) / 24],
    [true, (27 * PI) / 24],
  ])('goes by a vertex loop (%s) where a profile covers its surface twice', async (hasVertexLoop, volume) => {
    const frame = { origin: [0.5, 0, 0], xAxis: [0, 1, 0], yAxis: [0, 0, 1] };
    const loop = [hasVertexLoop ? -1 : 1];
    const faces = [{ ...face(revolved(ellipse(upright(), 1)), false, loop), hasVertexLoop }, face(plane(frame), !hasVertexLoop, [1])];
    await expectTrimmed(body([[0.5, sqrt(0.75), 0]], [edge(ellipse(frame, sqrt(0.75)), 0)], faces), { volume });
  });

  it.each([0, 1e-3])('takes an edge that passes %d from both poles', async (miss) => {
    const frame = { origin: [0, 0, 0], xAxis: polar(1, 0), yAxis: polar(1 + PI / 2, cos(miss), sin(miss)) };
    for (const sphere of [torus(0, 1), spun(rationalForm(pathBetween(ellipse(upright(), 1), -PI / 2, PI / 2, false)).net)]) {
      const half = body([polar(1, 0)], [edge(ellipse(frame, 1), 0)], [face(sphere, false, [1]), face(plane(frame), true, [1])]);
      await expectTrimmed(half, { volume: (2 * PI) / 3 });
    }
  });
});
