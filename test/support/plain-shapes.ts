/** Everyday shapes, and models of them. */
import { bezierKnots, piecewiseKnots } from '../../src/geometry/spline/bspline.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';

const H = Math.SQRT1_2;
const ROUND = [
  [1, 0, 1],
  [1, 1, H],
  [0, 1, 1],
  [-1, 1, H],
  [-1, 0, 1],
  [-1, -1, H],
  [0, -1, 1],
  [1, -1, H],
  [1, 0, 1],
];
const ROUND_KNOTS = piecewiseKnots(2, [0, 1, 2, 3, 4]);

export function nurbsCurve(degree, knots, points, weights?) {
  return {
    type: 'curve',
    degree,
    knots: Float64Array.from(knots),
    points: Float64Array.from(points.flat()),
    ...(weights && { weights: Float64Array.from(weights) }),
  };
}

export const circle = (radius) =>
  nurbsCurve(
    2,
    ROUND_KNOTS,
    ROUND.map(([x, y]) => [radius * x, radius * y, 0]),
    ROUND.map(([, , w]) => w),
  );

export const quintic = bezierCurve([
  [0, 0, 0],
  [10, 30, 5],
  [25, -20, 0],
  [40, 35, -10],
  [60, -5, 5],
  [80, 10, 0],
]);

/** From pole to pole in the xz plane. */
export const vaseProfile = bezierCurve([
  [0, 0, 0],
  [30, 0, 0],
  [45, 0, 25],
  [5, 0, 40],
  [25, 0, 70],
  [0, 0, 70],
]);

export const meridian = nurbsCurve(
  2,
  piecewiseKnots(2, [0, 1, 2]),
  [
    [0, 0, -9],
    [9, 0, -9],
    [9, 0, 0],
    [9, 0, 9],
    [0, 0, 9],
  ],
  [1, H, 1, H, 1],
);

/** A profile in the xz plane, turned about z as a rational surface. */
export function revolved({ degree, knots, points, weights }) {
  const columns = Array.from({ length: points.length / 3 }, (_, j) => [points[3 * j], points[3 * j + 2], weights?.[j] ?? 1]);
  return {
    type: 'surface',
    degree: [2, degree],
    knots: [ROUND_KNOTS, knots],
    points: Float64Array.from(ROUND.flatMap(([x, y]) => columns.flatMap(([r, z]) => [r * x, r * y, z]))),
    weights: Float64Array.from(ROUND.flatMap(([, , a]) => columns.map(([, , b]) => a * b))),
  };
}

export function wavyPatch(p, q) {
  const points = Array.from({ length: (p + 1) * (q + 1) }, (_, at) => [Math.floor(at / (q + 1)), at % (q + 1)]).flatMap(([i, j]) => [
    (50 * i) / p,
    (40 * j) / q,
    8 * Math.sin(2 * i + j * j),
  ]);
  return { type: 'surface', degree: [p, q], knots: [bezierKnots(p), bezierKnots(q)], points: Float64Array.from(points) };
}

/** An untrimmed one-face Brep on a Bézier patch. */
export function sheetOf(surface, tolerance = 0) {
  const [p, q] = surface.degree;
  const at = (i, j) => [...surface.points.subarray(3 * (i * (q + 1) + j), 3 * (i * (q + 1) + j) + 3)];
  const corners = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ];
  const sides = corners.map((from, k) => [from, corners[(k + 1) % 4]]);
  const edges = sides.map(([from, to], k) => {
    const steps = k % 2 ? q : p;
    const points = Array.from({ length: steps + 1 }, (_, s) =>
      at(from[0] * p + (to[0] - from[0]) * s, from[1] * q + (to[1] - from[1]) * s),
    );
    return { curve: bezierCurve(points), vertices: [k, (k + 1) % 4], tolerance };
  });
  const trims = sides.map(([from, to], k) => ({
    curve: bezierCurve([
      [...from, 0],
      [...to, 0],
    ]),
    edge: k,
    reversed: false,
    vertices: [k, (k + 1) % 4],
  }));
  return {
    type: 'brep',
    vertices: corners.map(([i, j]) => ({ point: at(i * p, j * q), tolerance })),
    edges,
    faces: [{ surface, reversed: false, loops: [{ kind: 'outer', trims }] }],
  };
}

/** Each entry is a geometry, or an object with one. Ids are the keys. */
export function modelOf(objects, rest = {}) {
  return {
    units: 'mm',
    objects: Object.entries(objects).map(([id, value]) => (value.geometry ? { id, ...value } : { id, geometry: value })),
    ...rest,
  };
}
