import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/errors.js';
import { piecewiseKnots } from '../../src/geometry/spline/bspline.js';
import { curvePoint, surfacePoint, trianglePoint } from '../../src/geometry/evaluate.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { addScaled, distance, dot, norm, normalize, pointAt, subtract } from '../../src/geometry/vector.js';
import {
  defaultChordTolerance,
  describeFailures,
  joinMeshes,
  tessellate,
  tessellateBrep,
  tessellateCurve,
  tessellateSurface,
} from '../../src/mesh/index.js';
import { seededRandom } from '../support/random.js';
import { areaOf, areaVector, cornersOf, distanceToSurface, foldedShare, scatter, sidesOf, triangleCount, volumeOf } from './measures.js';
import { TURN, arc, ball, polygonFace, polyline, revolve, sphere, torus, washer } from './shapes.js';

const CLOSED = { open: 0, crowded: 0 };
const pointsOf = ({ points }) => Array.from({ length: points.length / 3 }, (_, i) => pointAt(points, i));
const uvOf = ({ parameters }, i) => [parameters[2 * i], parameters[2 * i + 1]];
const worstOf = (mesh, errorOf, options) =>
  [...scatter(mesh, seededRandom(), options)].reduce((most, sample) => Math.max(most, errorOf(sample)), 0);
const fromTorus = ([x, y, z]) => Math.hypot(Math.hypot(x, y) - 10, z) - 2;

function fromPolyline(points, point) {
  return Math.min(
    ...points.slice(1).map((end, i) => {
      const along = subtract(end, points[i]),
        away = subtract(point, points[i]);
      return norm(addScaled(away, along, -Math.min(1, Math.max(0, dot(away, along) / dot(along, along)))));
    }),
  );
}

describe('curves', () => {
  it.each([1e-2, 1e-4, 1e-6])('follows a circle to %f with nearly the fewest chords', (tolerance) => {
    const { parameters } = tessellateCurve(arc([0, 0, 0], 5), tolerance);
    const widest = Math.max(...parameters.slice(1).map((t, i) => t - parameters[i]));
    expect(5 * (1 - Math.cos(widest / 2))).toBeLessThanOrEqual(tolerance);
    expect(parameters.length).toBeLessThan((1.2 * Math.PI) / Math.acos(1 - tolerance / 5));
  });

  it('follows random curves of high degree', () => {
    const random = seededRandom(3);
    for (let degree = 2; degree < 14; degree++) {
      const curve = bezierCurve(
        Array.from({ length: degree + 1 }, () => [random(), random(), random()]),
        Array.from({ length: degree + 1 }, () => 5 ** random()),
      );
      const points = pointsOf(tessellateCurve(curve, 1e-3));
      for (let i = 0; i <= 200; i++) expect(fromPolyline(points, curvePoint(curve, i / 200))).toBeLessThanOrEqual(1e-3);
    }
  });

  it('keeps corners, and adds nothing to straight parts', () => {
    expect([...tessellateCurve(polyline([0, 0], [1, 0], [5, 0], [5, 1e-3]), 1).parameters]).toEqual([0, 2, 3]);
  });
});

describe('lone surfaces', () => {
  it.each([0.3, 0.02])('closes a sphere and a torus, within %f and facing out', (chordTolerance) => {
    for (const [surface, errorOf, volume, area] of [
      [sphere(3), (point) => norm(point) - 3, 36 * Math.PI, 36 * Math.PI],
      [torus(10, 2), fromTorus, 80 * Math.PI ** 2, 80 * Math.PI ** 2],
    ]) {
      const mesh = tessellateSurface(surface, { chordTolerance });
      expect(sidesOf([mesh])).toEqual(CLOSED);
      expect(worstOf(mesh, ({ point }) => Math.abs(errorOf(point)))).toBeLessThanOrEqual(chordTolerance);
      expect(Math.abs(volumeOf([mesh]) - volume)).toBeLessThan(area * chordTolerance);
    }
  });

  it('gives true normals, at poles too, and the parameters of each point', () => {
    const surface = sphere(3),
      mesh = tessellateSurface(surface, { chordTolerance: 0.05 });
    pointsOf(mesh).forEach((point, i) => {
      expect(distance(pointAt(mesh.normals, i), normalize(point))).toBeLessThan(1e-3);
      expect(distance(surfacePoint(surface, ...uvOf(mesh, i)), point)).toBeLessThan(1e-12);
    });
  });

  it('holds the tolerance on the offset surfaces when asked to, which takes a finer mesh', () => {
    const errorAt = (offset, options) =>
      worstOf(tessellateSurface(torus(10, 2), { chordTolerance: 0.03, ...options }), ({ point }) => Math.abs(fromTorus(point) - offset), {
        offset,
      });
    expect(errorAt(5, { offset: 5 })).toBeLessThanOrEqual(0.03);
    expect(errorAt(-1.5, { offset: 1.5 })).toBeLessThanOrEqual(0.03);
    expect(errorAt(5, {})).toBeGreaterThan(0.03);
  });

  it('keeps creases sharp, with a normal for each side', () => {
    const mesh = tessellateSurface(revolve(polyline([0, 0, 0], [5, 0, 0], [5, 0, 5], [0, 0, 9])), { chordTolerance: 0.01, offset: 1 });
    expect(sidesOf([mesh])).toEqual(CLOSED);
    expect(triangleCount([mesh])).toBeLessThan(600);
    for (const corners of cornersOf(mesh)) {
      const facing = normalize(areaVector(corners.map((i) => pointAt(mesh.points, i))));
      for (const i of corners) expect(dot(facing, pointAt(mesh.normals, i))).toBeGreaterThan(0.99);
    }
  });

  it('follows random rational patches, whatever the scale of their parameters', () => {
    const random = seededRandom(5);
    for (let round = 0; round < 12; round++) {
      const [p, q] = [1 + (round % 5), 1 + (round % 3)],
        grid = (make) => Array.from({ length: p + 1 }, (_, i) => Array.from({ length: q + 1 }, (_, j) => make(i, j)));
      const patch = bezierSurface(
        grid((i, j) => [i + 0.6 * random(), j + 0.6 * random(), 2 * random()]),
        grid(() => 3 ** random()),
      );
      const surface = { ...patch, knots: [patch.knots[0].map((t) => 7 + t * 10 ** (round - 6)), patch.knots[1]] };
      const mesh = tessellateSurface(surface, { chordTolerance: 0.004 });
      expect(worstOf(mesh, ({ point, uv }) => distanceToSurface(surface, point, uv), { each: 2 })).toBeLessThanOrEqual(0.004);
    }
  });

  it('finds one small bump in a large flat net', () => {
    const knots = piecewiseKnots(
      3,
      Array.from({ length: 38 }, (_, i) => i),
      1,
    );
    const points = Float64Array.from(
      Array.from({ length: 1600 }, (_, at) => [Math.floor(at / 40), at % 40, at === 13 * 40 + 29 ? 0.9 : 0]).flat(),
    );
    const mesh = tessellateSurface({ type: 'surface', degree: [3, 3], knots: [knots, knots], points }, { chordTolerance: 0.02 });
    // A uniform cubic B-spline peaks at 2/3.
    expect(Math.max(...pointsOf(mesh).map(([, , z]) => z))).toBeGreaterThan(0.9 * (2 / 3) ** 2 - 0.02);
  });

  it('meshes a triangle, with barycentric parameters', () => {
    const triangle = { type: 'triangle', degree: 2, points: Float64Array.of(0, 0, 0, 0, 1, 1, 0, 2, 0, 1, 0, 1, 1, 1, -1, 2, 0, 0) };
    const mesh = tessellateSurface(triangle, { chordTolerance: 0.01 });
    pointsOf(mesh).forEach((point, i) => expect(distance(trianglePoint(triangle, ...uvOf(mesh, i)), point)).toBeLessThan(1e-12));
    expect(areaOf([{ ...mesh, points: mesh.points.map((value, i) => (i % 3 === 2 ? 0 : value)) }])).toBeCloseTo(2, 12);
  });

  it('is as good far from the origin', () => {
    const centre = [4e6, -7e6, 1e5],
      mesh = tessellateSurface(sphere(1, centre), { chordTolerance: 0.01 });
    expect(sidesOf([mesh])).toEqual(CLOSED);
    expect(worstOf(mesh, ({ point }) => Math.abs(distance(point, centre) - 1))).toBeLessThanOrEqual(0.01);
  });

  it('puts points in every span of a flat surface when asked to', () => {
    const flat = bezierSurface([
      [
        [0, 0, 0],
        [0, 1, 0],
      ],
      [
        [1, 0, 0],
        [1, 1, 0],
      ],
    ]);
    expect([0, 5].map((cellsPerSpan) => triangleCount([tessellateSurface(flat, { chordTolerance: 0.1, cellsPerSpan })]))).toEqual([2, 50]);
  });
});

describe('Breps', () => {
  it.each([1, 0.01, 1e-4])('closes a plate with holes at %f, though trims and edges have different parameters', (chordTolerance) => {
    const brep = washer([
        [3, 0, 1],
        [-5, 2, 0.2],
      ]),
      { meshes, failures } = tessellateBrep(brep, { chordTolerance });
    expect(failures).toEqual([]);
    expect(sidesOf(meshes)).toEqual(CLOSED);
    expect(foldedShare(meshes)).toBe(0);
    expect(Math.abs(volumeOf(meshes) - TURN * (100 - 1 - 0.04))).toBeLessThan(2 * TURN * 11.2 * chordTolerance);
    for (const mesh of meshes) {
      pointsOf(mesh).forEach((point, i) =>
        expect(distance(surfacePoint(brep.faces[mesh.face].surface, ...uvOf(mesh, i)), point)).toBeLessThan(chordTolerance / 100),
      );
    }
  });

  it('closes a face with a seam and two poles', () => {
    const { meshes } = tessellateBrep(ball(4), { chordTolerance: 0.02 });
    expect(sidesOf(meshes)).toEqual(CLOSED);
    expect(worstOf(meshes[0], ({ point }) => Math.abs(norm(point) - 4))).toBeLessThanOrEqual(0.02);
  });

  it.each([
    ['nearly touches the rim', [[0.5, 6.98, 3]]],
    ['touches the rim', [[0, 7, 3]]],
    ['crosses the rim', [[1, 7, 3]]],
    [
      'touches another',
      [
        [-2, 0, 2],
        [2, 0, 2],
      ],
    ],
    ['is far smaller than the tolerance', [[1, 1, 1e-5]]],
  ])('stays closed when a hole %s', (_, holes) => {
    const { meshes, failures } = tessellateBrep(washer(holes), { chordTolerance: 0.1 });
    expect(failures).toEqual([]);
    expect(sidesOf(meshes).open).toBe(0);
    expect(foldedShare(meshes)).toBeLessThan(1e-3);
  });

  it('needs no more triangles when edges are further off their faces than the tolerance', () => {
    const [tight, loose] = [0, 0.1].map((gap) => tessellateBrep(washer([[3, 0, 1]], gap), { chordTolerance: 0.001 }).meshes);
    expect(sidesOf(loose)).toEqual(CLOSED);
    expect(triangleCount(loose)).toBeLessThan(1.1 * triangleCount(tight));
  });

  it('fills any tangle of trims exactly as often as they wind', () => {
    const random = seededRandom(7),
      signedArea = (meshes) =>
        meshes
          .flatMap((mesh) => [...cornersOf(mesh)].map((corners) => areaVector(corners.map((i) => pointAt(mesh.points, i)))[2]))
          .reduce((a, b) => a + b, 0);
    for (let round = 0; round < 40; round++) {
      // Few places, so that corners repeat and sides overlap.
      const corners = Array.from({ length: 4 + (round % 7) }, () => [Math.floor(5 * random()), Math.floor(5 * random())]);
      const area = corners.reduce((sum, [x, y], i) => sum + (corners.at(i - 1)[0] * y - x * corners.at(i - 1)[1]) / 2, 0);
      if (area) {
        expect(Math.abs(signedArea(tessellateBrep(polygonFace([corners]), { chordTolerance: 0.01 }).meshes))).toBeCloseTo(
          Math.abs(area),
          5,
        );
      }
    }
  });

  it('meshes a sliver', () => {
    const { meshes } = tessellateBrep(
      polygonFace([
        [
          [-9, -9],
          [9, 9],
          [9, 9 + 1e-5],
          [0, 1e-5],
        ],
      ]),
      { chordTolerance: 0.1 },
    );
    expect(areaOf(meshes) / 13.5e-5).toBeCloseTo(1, 3);
  });

  it('folds a trimmed face along its crease', () => {
    const roof = { type: 'sum', curves: [polyline([0, 0, 0], [1, 0, 1], [2, 0, 0]), polyline([0, 0, 0], [0, 1, 0])], offset: [0, 0, 0] };
    const lift = ([u0, v0], [u1, v1]) =>
      polyline(
        ...[[u0, v0], ...((u0 - 1) * (u1 - 1) < 0 ? [[1, v0 + ((v1 - v0) * (1 - u0)) / (u1 - u0)]] : []), [u1, v1]].map((uv) =>
          surfacePoint(roof, ...uv),
        ),
      );
    const { meshes } = tessellateBrep(
      polygonFace(
        [
          [
            [0.2, 0.1],
            [1.9, 0.3],
            [0.2, 0.9],
          ],
        ],
        roof,
        lift,
      ),
      { chordTolerance: 0.2 },
    );
    expect(worstOf(meshes[0], ({ point: [x, , z] }) => Math.abs(1 - Math.abs(x - 1) - z))).toBeLessThan(1e-9);
    expect(areaOf(meshes)).toBeCloseTo(0.68 * Math.SQRT2, 9);
  });

  it('meshes only the faces asked for', () => {
    expect(tessellateBrep(washer([]), { chordTolerance: 0.1, faces: [2, 0] }).meshes.map(({ face }) => face)).toEqual([2, 0]);
    expect(() => tessellateBrep(washer([]), { chordTolerance: 0.1, faces: [3] })).toThrow('there is no face 3');
  });

  it('tells of a face that it cannot mesh, and meshes the others', () => {
    const brep = washer([]),
      faces = brep.faces.with(1, { ...brep.faces[1], loops: [] });
    const { meshes, failures } = tessellateBrep({ ...brep, faces }, { chordTolerance: 0.1 });
    expect(meshes.map(({ face }) => face)).toEqual([0, 2]);
    expect(describeFailures(failures)).toBe('face 1 could not be meshed, as its trims enclose nothing');
  });

  it('joins meshes', () => {
    const { meshes } = tessellateBrep(washer([[0, 0, 2]]), { chordTolerance: 0.1 });
    expect(sidesOf([joinMeshes(meshes)])).toEqual(CLOSED);
    expect(volumeOf([joinMeshes(meshes)])).toBeCloseTo(volumeOf(meshes), 9);
  });
});

describe('refusals and defaults', () => {
  it('names a surface with no area', () => {
    const line = bezierSurface([
      [
        [0, 0, 0],
        [1, 0, 0],
      ],
      [
        [2, 0, 0],
        [3, 0, 0],
      ],
    ]);
    expect(() => tessellateSurface(line, { chordTolerance: 0.1 })).toThrow(new InputError('the surface cannot be meshed: it has no area'));
    expect(tessellate(line, { chordTolerance: 0.1 })).toEqual({ meshes: [], failures: [{ face: 0, reason: 'it has no area' }] });
  });

  it('refuses too many triangles, and a tolerance that is no length', () => {
    expect(() => tessellate(sphere(1), { chordTolerance: 1e-6 })).toThrow(
      'a chord tolerance of 0.000001 needs more than 4000000 triangles',
    );
    expect(() => tessellate(washer([]), { chordTolerance: 1e-3, maxTriangles: 500 })).toThrow('more than 500 triangles');
    expect(() => tessellateCurve(arc([0, 0, 0], 1), 1e-12)).toThrow('chords along one curve');
    expect(() => tessellate(washer([]), { chordTolerance: 1e-15 })).toThrow('is lost in the rounding');
    for (const chordTolerance of [0, -1, NaN]) expect(() => tessellate(sphere(1), { chordTolerance })).toThrow(InputError);
  });

  it('takes the default from the trimmed size', () => {
    expect(
      defaultChordTolerance(
        polygonFace([
          [
            [0, 0],
            [3, 0],
            [3, 4],
          ],
        ]),
      ),
    ).toBeCloseTo(5 / 2000, 12);
  });
});
