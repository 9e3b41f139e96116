/** Shapes whose distances are known in closed form, and ways to look at what was drawn. */
import { bezierKnots, piecewiseKnots } from '../../src/geometry/spline/bspline.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { addScaled, pointAt, subtract } from '../../src/geometry/vector.js';

export const TURN = [0, 2 * Math.PI];
export const modelOf = (...geometries) => ({ units: 'mm', objects: geometries.map((geometry, i) => ({ id: `o${i}`, geometry })) });

export const circle = (radius, angles = TURN, yAxis = [0, 1, 0]) => ({
  type: 'arc',
  centre: [0, 0, 0],
  xAxis: [1, 0, 0],
  yAxis,
  radius,
  angles,
  domain: [0, 1],
});
export const polyline = (points) => ({
  type: 'curve',
  degree: 1,
  knots: piecewiseKnots(1, [...points.keys()]),
  points: Float64Array.from(points.flat()),
});

/** Sᵤ × Sᵥ points outwards, unless it is transposed. */
export const sphere = (radius, transposed = false) => ({
  type: 'revolution',
  profile: circle(radius, [-Math.PI / 2, Math.PI / 2], [0, 0, 1]),
  axis: [
    [0, 0, 0],
    [0, 0, 1],
  ],
  angles: TURN,
  domain: [0, 1],
  transposed,
});

const SQUARE = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
];
const trimAlong = (side) => bezierCurve([SQUARE[side], SQUARE[(side + 1) % 4]]);

export function ball(radius) {
  const surface = sphere(radius);
  const sides = [{ vertices: [0, 0] }, { edge: 0, vertices: [0, 1] }, { vertices: [1, 1] }, { edge: 0, reversed: true, vertices: [1, 0] }];
  return {
    type: 'brep',
    vertices: [-radius, radius].map((z) => ({ point: [0, 0, z], tolerance: 0 })),
    edges: [{ curve: surface.profile, vertices: [0, 1], tolerance: 0 }],
    faces: [
      {
        surface,
        reversed: false,
        loops: [{ kind: 'outer', trims: sides.map((side, k) => ({ reversed: false, ...side, curve: trimAlong(k) })) }],
      },
    ],
  };
}

/** Anticlockwise from outside: −z, +z, −y, +y, −x, +x. */
const QUADS = [
  [0, 2, 3, 1],
  [4, 5, 7, 6],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 4, 6, 2],
  [1, 3, 7, 5],
];
const cubeCorners = (half, centre) => Array.from({ length: 8 }, (_, i) => [1, 2, 4].map((bit, c) => centre[c] + (i & bit ? half : -half)));

export function cube(half, centre = [0, 0, 0]) {
  const corners = cubeCorners(half, centre),
    edges = [];
  const faces = QUADS.map((quad) => {
    const trims = quad.map((from, side) => {
      const to = quad[(side + 1) % 4];
      const twin = edges.findIndex(({ vertices }) => vertices[0] === to && vertices[1] === from);
      const edge =
        twin >= 0 ? twin : edges.push({ curve: bezierCurve([corners[from], corners[to]]), vertices: [from, to], tolerance: 0 }) - 1;
      return { curve: trimAlong(side), edge, reversed: twin >= 0, vertices: [from, to] };
    });
    const [a, b, c, d] = quad.map((corner) => corners[corner]);
    return {
      surface: bezierSurface([
        [a, d],
        [b, c],
      ]),
      reversed: false,
      loops: [{ kind: 'outer', trims }],
    };
  });
  return { type: 'brep', vertices: corners.map((point) => ({ point, tolerance: 0 })), edges, faces };
}

export const cubeMesh = (half, centre = [0, 0, 0]) => ({
  type: 'mesh',
  points: Float64Array.from(cubeCorners(half, centre).flat()),
  triangles: Uint32Array.from(QUADS.flatMap(([a, b, c, d]) => [a, b, c, a, c, d])),
});

export const insideOut = (brep, faces = [...brep.faces.keys()]) => ({
  ...brep,
  faces: brep.faces.map((face, i) => (faces.includes(i) ? { ...face, reversed: !face.reversed } : face)),
});

export function joined(a, b) {
  const moved = (vertices) => vertices.map((vertex) => vertex + a.vertices.length);
  const trimOf = (trim) => ({
    ...trim,
    vertices: moved(trim.vertices),
    ...(trim.edge !== undefined && { edge: trim.edge + a.edges.length }),
  });
  return {
    type: 'brep',
    vertices: [...a.vertices, ...b.vertices],
    edges: [...a.edges, ...b.edges.map((edge) => ({ ...edge, vertices: moved(edge.vertices) }))],
    faces: [
      ...a.faces,
      ...b.faces.map((face) => ({ ...face, loops: face.loops.map((loop) => ({ ...loop, trims: loop.trims.map(trimOf) })) })),
    ],
  };
}

/** A roof with its ridge along y: one surface with a crease. */
export const roof = {
  type: 'surface',
  degree: [1, 1],
  knots: [piecewiseKnots(1, [0, 1, 2]), bezierKnots(1)],
  points: Float64Array.from(
    [
      [-10, -10],
      [0, 0],
      [10, -10],
    ].flatMap(([x, z]) => [x, 0, z, x, 10, z]),
  ),
};

/** Signed, to a box about the origin. */
export function boxDistance(point, halves) {
  const beyond = halves.map((half, c) => Math.abs(point[c]) - half);
  return Math.hypot(...beyond.map((x) => Math.max(0, x))) + Math.min(0, Math.max(...beyond));
}

/** The corners, side middles and centres of a mesh's triangles, or the corners and middles of a polyline. */
export function samplesOf({ type, points, triangles }) {
  const middle = (a, b, share = 0.5) => addScaled(a, subtract(b, a), share);
  if (type === 'curve') {
    return Array.from({ length: points.length / 3 - 1 }, (_, i) => [
      pointAt(points, i),
      middle(pointAt(points, i), pointAt(points, i + 1)),
    ]).flat();
  }
  return Array.from({ length: triangles.length / 3 }, (_, i) => {
    const [a, b, c] = [0, 1, 2].map((corner) => pointAt(points, triangles[3 * i + corner]));
    return [a, middle(a, b), middle(b, c), middle(c, a), middle(middle(a, b), c, 1 / 3)];
  }).flat();
}

export const drawingsOf = (model) => model.objects.filter(({ userText }) => userText?.['tolband.drawing']);
export const limitsOf = (model, limit) => drawingsOf(model).filter(({ userText }) => userText['tolband.limit'] === limit);
export const labelsOf = (model) => drawingsOf(model).flatMap(({ geometry }) => geometry.text ?? []);

/** The largest |error| over a drawing's samples. */
export const worstOf = (geometry, errorAt) => samplesOf(geometry).reduce((most, point) => Math.max(most, Math.abs(errorAt(point))), 0);
