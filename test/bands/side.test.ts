import { describe, expect, it } from 'vitest';
import { curveDerivatives } from '../../src/geometry/evaluate.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import { cross, dot, normalize, pointAt, subtract } from '../../src/geometry/vector.js';
import { joinMeshes } from '../../src/mesh/index.js';
import { curvePlane, outwardMesh, outwardSigns } from '../../src/tolerance/side.js';
import { ball, circle, cube, cubeMesh, insideOut, joined, polyline, roof, sphere, TURN } from './shapes.js';

const six = (sign) => Array(6).fill(sign);

describe('the positive side of faces', () => {
  it('is the outside of a solid, whichever of its faces are stored turned over', () => {
    for (const faces of [[], [0], [1, 2, 3, 4], [0, 1, 2, 3, 4, 5]]) expect(outwardSigns(insideOut(cube(1), faces))).toEqual(six(1));
  });

  it('points into a void, and out of an island in the void', () => {
    expect(outwardSigns(joined(cube(3), cube(2)))).toEqual([...six(1), ...six(-1)]);
    expect(outwardSigns(insideOut(joined(joined(cube(1), cube(3)), cube(2))))).toEqual([...six(1), ...six(1), ...six(-1)]);
  });

  it('tells a void from a body that lies beside another or passes through it', () => {
    for (const centre of [
      [9, 0, 0],
      [2.5, 0, 0],
    ]) {
      expect(outwardSigns(joined(cube(3), insideOut(cube(1, centre))))).toEqual([...six(1), ...six(1)]);
    }
    expect(outwardSigns(joined(ball(10), insideOut(cube(0.5, [9, 9, 9]))))).toEqual([1, ...six(1)]);
  });

  it('finds a void behind a wall that is thinner than a coarse mesh is true', () => {
    expect(outwardSigns(joined(ball(10), insideOut(ball(9.97))))).toEqual([1, -1]);
  });

  it('is the stored side of an open shell', () => {
    const open = { ...cube(1), faces: cube(1).faces.slice(1) };
    expect(outwardSigns(insideOut(open))).toEqual(Array(5).fill(-1));
    expect(outwardSigns(insideOut(open, [2]))).toEqual(Array(5).fill(1));
  });

  it('is the outside of a closed surface, and Sᵤ × Sᵥ on an open one', () => {
    expect([sphere(1), sphere(1, true), roof, { ...sphere(1, true), angles: [0, 3] }].flatMap(outwardSigns)).toEqual([1, -1, 1, 1]);
  });
});

describe('the positive side of a mesh', () => {
  const facing = ({ points, triangles }, centre = [0, 0, 0]) =>
    Array.from({ length: triangles.length / 3 }, (_, i) => {
      const [a, b, c] = [0, 1, 2].map((corner) => pointAt(points, triangles[3 * i + corner]));
      return Math.sign(dot(cross(subtract(b, a), subtract(c, a)), subtract(a, centre)));
    });

  it('is the outside, also when it is unwelded, wound at random and far from the origin', () => {
    const centre = [1e6, 2e6, 0],
      { points, triangles } = cubeMesh(1, centre);
    const corners = Uint32Array.from(triangles.keys());
    for (const triangle of [0, 1, 2, 3, 5, 7, 8, 11]) corners.subarray(3 * triangle, 3 * triangle + 3).reverse();
    const soup = { type: 'mesh', points: Float64Array.from([...triangles].flatMap((index) => pointAt(points, index))), triangles: corners };
    expect(facing(outwardMesh(soup), centre)).toEqual(Array(12).fill(1));
  });

  it('points into a void, and stays as wound on an open mesh', () => {
    expect(facing(outwardMesh(joinMeshes([cubeMesh(2), cubeMesh(1)])))).toEqual([...Array(12).fill(1), ...Array(12).fill(-1)]);
    expect(facing(outwardMesh({ ...cubeMesh(1), triangles: cubeMesh(1).triangles.slice(6).reverse() }))).toEqual(Array(10).fill(-1));
  });
});

describe('the positive side of a curve', () => {
  const sideAtStart = (curve) =>
    normalize(cross(curveDerivatives(curve, 0, 1)[1], curvePlane(curve).normal)).map((x) => Math.round(1e9 * x) / 1e9 + 0);

  it('is the outside of a closed one, in any plane and direction', () => {
    for (const yAxis of [
      [0, 1, 0],
      [0, -1, 0],
      [0, 0, 1],
      [0, -0.6, 0.8],
    ]) {
      expect(sideAtStart(circle(5, TURN, yAxis))).toEqual([1, 0, 0]);
    }
  });

  it('is the right of an open one, seen from the top, else the front, else the right', () => {
    expect(
      sideAtStart(
        polyline([
          [0, 0, 3],
          [1, 0, 3],
        ]),
      ),
    ).toEqual([0, -1, 0]);
    expect(sideAtStart(circle(5, [0, 2], [0, -1, 0]))).toEqual([-1, 0, 0]);
    expect(
      sideAtStart(
        polyline([
          [0, 0, 0],
          [1, 0, 0],
          [1, 0, 1],
        ]),
      ),
    ).toEqual([0, 0, -1]);
    expect(
      sideAtStart(
        polyline([
          [0, 0, 0],
          [0, 1, 0],
          [0, 1, 1],
        ]),
      ),
    ).toEqual([0, 0, -1]);
  });

  it('does not exist on a space curve or a slanted line', () => {
    expect(
      curvePlane(
        bezierCurve([
          [0, 0, 0],
          [1, 0, 0],
          [1, 1, 0],
          [1, 1, 0.01],
        ]),
      ),
    ).toBeUndefined();
    expect(
      curvePlane(
        polyline([
          [0, 0, 0],
          [1, 2, 3],
        ]),
      ),
    ).toBeUndefined();
  });
});
