/** KITTYCAD solids of the kinds that the real files lack: high degrees, weights, closed edges, poles and seams. */
import { turnedNet } from '../../../samples/sources/vase.js';
import { tetrahedron } from './support.js';

export const KITTYCAD = 'KITTYCAD_boundary_representation';
const TURN = 2 * Math.PI;

export const fileOf = (data, node?) => ({
  ...tetrahedron({ ...node, extensions: { [KITTYCAD]: { solid: 0 } } }),
  extensionsUsed: [KITTYCAD],
  extensions: { [KITTYCAD]: { solids: [{ shells: [[0, 1]], mesh: 0 }], shells: [{ faces: data.faces.map((_, i) => [i, 1]) }], ...data } },
});

const typed = (type, data) => ({ type, [type]: data });
const plane = (origin, xAxis = [1, 0, 0], yAxis = [0, 1, 0]) => typed('plane', { origin, xAxis, yAxis });
const circle = (z, radius, turn = 0) =>
  typed('circle', { origin: [0, 0, z], xAxis: [Math.cos(turn), Math.sin(turn), 0], yAxis: [-Math.sin(turn), Math.cos(turn), 0], radius });
const ring = (curve) => ({ curve: [curve, 1], start: null, end: null, closed: true, t: [0, TURN] });
const loop = (...edges) => ({ edges: edges.map((edge) => [Math.abs(edge) - 1, Math.sign(edge)]) });
const face = (surface, sense, ...loops) => ({ surface: [surface, sense], loops: loops.map((index) => [index, 1]) });
const bezier = (order, [start, end] = [0, 1]) => [...Array(order).fill(start), ...Array(order).fill(end)];

/** Cox–de Boor, straight from the definition. */
function basis(knots, i, order, t) {
  if (order === 1) {
    return knots[i] < knots[i + 1] && knots[i] <= t && (t < knots[i + 1] || (t === knots.at(-1) && t === knots[i + 1])) ? 1 : 0;
  }
  const part = (j, share) => (knots[j + order - 1] > knots[j] ? share(knots[j], knots[j + order - 1]) * basis(knots, j, order - 1, t) : 0);
  return part(i, (low, high) => (t - low) / (high - low)) + part(i + 1, (low, high) => (high - t) / (high - low));
}

/** The point of a KITTYCAD NURBS at shares of its domain. */
export function nurbsPoint({ controlPoints, knotVector, order, weights, numKnots }, s, t?) {
  const along = (knots, k, share) =>
    Array.from({ length: knots.length - k }, (_, i) =>
      basis(knots, i, k, share === 1 ? knots.at(-1) : knots[0] + share * (knots.at(-1) - knots[0])),
    );
  const vs = numKnots && along(knotVector.slice(numKnots[0]), order[1], t);
  const plain = numKnots
    ? along(knotVector.slice(0, numKnots[0]), order[0], s).flatMap((u) => vs.map((v) => u * v))
    : along(knotVector, order, s);
  const shares = plain.map((share, i) => share * (weights?.[i] ?? 1));
  return [0, 1, 2].map((c) => shares.reduce((sum, share, i) => sum + share * controlPoints[i][c], 0) / shares.reduce((a, b) => a + b));
}

/** A unit square whose top is a rational 5 × 5 patch. One of its top edges runs against its curve. */
export function pillow() {
  const height = (i, j) => 0.5 + 0.15 * Math.sin(1.7 * i + 0.4) * Math.cos(1.3 * j);
  const net = [0, 1, 2, 3, 4, 5].flatMap((i) =>
    [0, 1, 2, 3, 4, 5].map((j) => ({ i, j, point: [i / 5, j / 5, height(i, j)], weight: 1 + 0.3 * ((i + 2 * j) % 3) })),
  );
  const nurbs = (entries, rest) =>
    typed('nurbs', { controlPoints: entries.map(({ point }) => point), weights: entries.map(({ weight }) => weight), ...rest });
  const rim = (keep, domain?) => nurbs(net.filter(keep), { order: 6, knotVector: bezier(6, domain) });
  const corners = [
    [0, 0],
    [5, 0],
    [5, 5],
    [0, 5],
  ];
  const vertices = [...corners.map(([i, j]) => [i / 5, j / 5, 0]), ...corners.map(([i, j]) => [i / 5, j / 5, height(i, j)])];
  const lines = [
    [0, 1],
    [1, 2],
    [2, 3],
    [3, 0],
    [0, 4],
    [1, 5],
    [2, 6],
    [3, 7],
  ].map(([start, end]) => {
    const step = vertices[end].map((value, c) => value - vertices[start][c]);
    return {
      start,
      end,
      length: Math.hypot(...step),
      line: { origin: vertices[start], direction: step.map((value) => value / Math.hypot(...step)) },
    };
  });
  return {
    vertices,
    curves3D: [
      ...lines.map(({ line }) => typed('line', line)),
      rim(({ j }) => j === 0),
      rim(({ i }) => i === 5),
      rim(({ j }) => j === 5, [2, 5]),
      rim(({ i }) => i === 0),
    ],
    edges: [
      ...lines.map(({ start, end, length }, i) => ({ curve: [i, 1], start, end, t: [0, length] })),
      { curve: [8, 1], start: 4, end: 5, t: [0, 1], tolerance: 1e-9 },
      { curve: [9, 1], start: 5, end: 6, t: [0, 1] },
      { curve: [10, -1], start: 6, end: 7, t: [2, 5] },
      { curve: [11, 1], start: 4, end: 7, t: [0, 1] },
    ],
    surfaces: [
      {
        name: 'top',
        ...nurbs(net, { order: [6, 6], numControlPoints: [6, 6], numKnots: [12, 12], knotVector: [...bezier(6), ...bezier(6, [0, 150])] }),
      },
      plane([0, 0, 0]),
      plane([0, 0, 0], [1, 0, 0], [0, 0, 1]),
      plane([1, 0, 0], [0, 1, 0], [0, 0, 1]),
      plane([0, 1, 0], [1, 0, 0], [0, 0, 1]),
      plane([0, 0, 0], [0, 1, 0], [0, 0, 1]),
    ],
    loops: [loop(9, 10, 11, -12), loop(-4, -3, -2, -1), loop(1, 6, -9, -5), loop(2, 7, -10, -6), loop(3, 8, -11, -7), loop(4, 5, 12, -8)],
    faces: [face(0, 1, 0), face(1, -1, 1), face(2, 1, 2), face(3, 1, 3), face(4, -1, 4), face(5, -1, 5)],
  };
}

const capped = (side, top, sideLoops, extra = {}) => ({
  surfaces: [side, plane([0, 0, 0]), plane([0, 0, 2])],
  curves3D: [circle(0, 1), top],
  edges: [ring(0), ring(1)],
  loops: [loop(-1), loop(2), ...sideLoops],
  faces: [face(0, 1, ...sideLoops.map((_, i) => i + 2)), face(1, -1, 0), face(2, 1, 1)],
  ...extra,
});

const onDisc = (side) => ({
  surfaces: [side, plane([0, 0, 0])],
  curves3D: [circle(0, 1)],
  edges: [ring(0)],
  loops: [loop(1), loop(-1)],
  faces: [face(0, 1, 0), face(1, -1, 1)],
});

const cylinder = typed('cylinder', { radius: 1 });
const sphere = typed('sphere', { radius: 1 });

/** A circle in u, swept through rows of [radius, height]. */
function turned(...rows) {
  const { points, weights } = turnedNet(rows);
  return typed('nurbs', {
    controlPoints: points,
    weights,
    order: [3, 2],
    numControlPoints: [9, 2],
    numKnots: [12, 4],
    knotVector: [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4, 0, 0, 1, 1],
  });
}

const seam = (turn) => ({
  vertices: [0, 2].map((z) => [Math.cos(turn), Math.sin(turn), z]),
  curves3D: [circle(0, 1), circle(2, 1), typed('line', { origin: [Math.cos(turn), Math.sin(turn), 0], direction: [0, 0, 1] })],
  edges: [ring(0), ring(1), { curve: [2, 1], start: 0, end: 1, t: [0, 2] }],
});

/** The circle in which the plane x = 1/2 cuts the unit sphere. */
const sideCut = (sense) => ({
  surfaces: [sphere, plane([0.5, 0, 0], [0, 1, 0], [0, 0, 1])],
  edges: [ring(0)],
  loops: [loop(sense), loop(-sense)],
  faces: [face(0, 1, 0), face(1, -sense, 1)],
  curves3D: [typed('circle', { origin: [0.5, 0, 0], xAxis: [0, 1, 0], yAxis: [0, 0, 1], radius: Math.sqrt(0.75) })],
});

const meridian = (x, y) => typed('circle', { xAxis: [x, y, 0], yAxis: [0, 0, 1], radius: 1 });

/** Each with its volume. */
export const SOLIDS = {
  'a cylinder between two circles that start in different places': [capped(cylinder, circle(2, 1, 2), [loop(1), loop(-2)]), TURN],
  'a cylinder with a seam where its circles do not start': [capped(cylinder, null, [loop(1, 3, -2, -3)], seam(1)), TURN],
  'a closed NURBS between two circles': [capped(turned([1, 0], [1, 2]), circle(2, 1, 1), [loop(1), loop(-2)]), TURN],
  'a closed NURBS with its seam': [capped(turned([1, 0], [1, 2]), null, [loop(1, 3, -2, -3)], seam(0)), TURN],
  'a NURBS cone with a pole': [onDisc(turned([1, 0], [0, 3])), Math.PI],
  'a cone': [onDisc(typed('cone', { radius: 1, semiAngle: -Math.atan(1 / 3) })), Math.PI],
  'a half sphere': [onDisc(sphere), TURN / 3],
  'a sphere with no loops': [{ surfaces: [sphere], faces: [face(0, 1)] }, (2 * TURN) / 3],
  'a torus with no loops': [{ surfaces: [typed('torus', { majorRadius: 2, minorRadius: 0.5 })], faces: [face(0, 1)] }, Math.PI ** 2],
  'a cap from the side of a sphere': [sideCut(1), (5 * Math.PI) / 24],
  'a sphere without that cap': [sideCut(-1), (27 * Math.PI) / 24],
  'three quarters of a sphere, from pole to pole': [
    {
      vertices: [
        [0, 0, -1],
        [0, 0, 1],
      ],
      surfaces: [sphere, plane([0, 0, 0], [1, 0, 0], [0, 0, 1]), plane([0, 0, 0], [0, 1, 0], [0, 0, 1])],
      curves3D: [meridian(1, 0), meridian(0, -1), typed('line', { direction: [0, 0, 1] })],
      edges: [0, 1, 2].map((curve) => ({ curve: [curve, 1], start: 0, end: 1, t: curve < 2 ? [-TURN / 4, TURN / 4] : [-1, 1] })),
      loops: [loop(2, -1), loop(1, -3), loop(3, -2)],
      faces: [face(0, 1, 0), face(1, 1, 1), face(2, 1, 2)],
    },
    Math.PI,
  ],
  'half a torus, cut across its tube': [
    {
      surfaces: [typed('torus', { majorRadius: 2, minorRadius: 0.5 }), plane([0, 0, 0], [1, 0, 0], [0, 0, 1])],
      curves3D: [2, -2].map((x) => typed('circle', { origin: [x, 0, 0], xAxis: [Math.sign(x), 0, 0], yAxis: [0, 0, 1], radius: 0.5 })),
      edges: [ring(0), ring(1)],
      loops: [loop(-1), loop(2), loop(1), loop(-2)],
      faces: [face(0, 1, 0, 1), face(1, 1, 2), face(1, 1, 3)],
    },
    Math.PI ** 2 / 2,
  ],
};
