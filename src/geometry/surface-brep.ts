import { boxDiagonal, boxOfPoints } from './box.js';
import { surfaceBreaks, surfaceDomain } from './domain.js';
import { surfacePoint } from './evaluate.js';
import { bezierCurve } from './spline/net.js';
import type { Brep, Point, Surface, Trim } from './types.js';
import { distance, norm } from './vector.js';

/** A share of the surface's size, within which its sides count as joined or collapsed. */
const JOINED = 1e-8;

/** A lone surface as one face, with its seams and poles found. Only what meets what is meant: the edges are mere chords. */
export function surfaceAsBrep(surface: Surface): Brep {
  const [[u0, u1], [v0, v1]] = surfaceDomain(surface);
  const [us, vs] = surfaceBreaks(surface).map((breaks) => [
    breaks[0],
    ...breaks.slice(1).flatMap((end, i) => [0.21, 0.47, 0.79, 1].map((share) => breaks[i] + share * (end - breaks[i]))),
  ]);
  const corners: Point[] = [
    [u0, v0, 0],
    [u1, v0, 0],
    [u1, v1, 0],
    [u0, v1, 0],
  ];
  const ends = corners.map(([u, v]) => surfacePoint(surface, u, v));
  const sides = corners.map(([u, v], k) =>
    k % 2 ? vs.map((t) => surfacePoint(surface, u, t)) : us.map((t) => surfacePoint(surface, t, v)),
  );
  const allowance =
    JOINED * boxDiagonal(boxOfPoints([...sides.flat(2), ...surfacePoint(surface, (u0 + u1) / 2, (v0 + v1) / 2)])) + 1e-14 * norm(ends[0]);
  const same = (a: Point, b: Point): boolean => distance(a, b) <= allowance;
  const verticesOf = (k: number): [number, number] =>
    [k, (k + 1) % 4].map((corner) => ends.findIndex((end) => same(end, ends[corner]))) as [number, number];
  const trims = sides.map((points, k): Trim => {
    const seam = k >= 2 && points.every((point, i) => same(point, sides[k - 2][i]));
    const pole = points.every((point) => same(point, points[0]));
    return {
      curve: bezierCurve([corners[k], corners[(k + 1) % 4]]),
      ...(!pole && { edge: seam ? k - 2 : k }),
      reversed: seam,
      vertices: verticesOf(k),
    };
  });
  return {
    type: 'brep',
    vertices: ends.map((point) => ({ point, tolerance: allowance })),
    edges: ends.map((point, k) => ({ curve: bezierCurve([point, ends[(k + 1) % 4]]), vertices: verticesOf(k), tolerance: allowance })),
    faces: [{ surface, reversed: false, loops: [{ kind: 'outer', trims }] }],
  };
}
