/** Shapes whose distance, area and volume are known in closed form. */
import { piecewiseKnots } from '../../src/geometry/spline/bspline.js';
import { bezierSurface } from '../../src/geometry/spline/net.js';

export const TURN = 2 * Math.PI;

export const polyline = (...points) => ({
  type: 'curve',
  degree: 1,
  knots: piecewiseKnots(
    1,
    points.map((_, i) => i),
  ),
  points: Float64Array.from(points.flatMap(([x, y, z = 0]) => [x, y, z])),
});

export const arc = (centre, radius, angles = [0, TURN], xAxis = [1, 0, 0], yAxis = [0, 1, 0]) => ({
  type: 'arc',
  centre,
  radius,
  xAxis,
  yAxis,
  angles,
  domain: angles,
});

/** A whole circle of rational quadratic quarters, whose parameter is not its angle. `way` −1 runs clockwise. */
export function nurbsCircle([x, y, z], radius, way = 1) {
  const square = [
    [1, 0],
    [1, 1],
    [0, 1],
    [-1, 1],
    [-1, 0],
    [-1, -1],
    [0, -1],
    [1, -1],
    [1, 0],
  ];
  return {
    type: 'curve',
    degree: 2,
    knots: piecewiseKnots(2, [0, 0.01, 3, 3.5, 40]),
    points: Float64Array.from(square.flatMap(([a, b]) => [x + radius * a, y + way * radius * b, z])),
    weights: Float64Array.from(square, (_, i) => (i % 2 ? Math.SQRT1_2 : 1)),
  };
}

export const revolve = (profile, [x, y, z] = [0, 0, 0]) => ({
  type: 'revolution',
  profile,
  axis: [
    [x, y, z],
    [x, y, z + 1],
  ],
  angles: [0, TURN],
  domain: [0, TURN],
  transposed: false,
});

export const sphere = (radius, centre = [0, 0, 0]) => revolve(arc(centre, radius, [-TURN / 4, TURN / 4], [1, 0, 0], [0, 0, 1]), centre);
export const torus = (major, minor) => revolve(arc([major, 0, 0], minor, [0, TURN], [1, 0, 0], [0, 0, 1]));

/** The plane at height z, with (u, v) = (x, y) from −20 to 20. */
function level(z) {
  const knots = Float64Array.of(-20, -20, 20, 20);
  return {
    ...bezierSurface([
      [
        [-20, -20, z],
        [-20, 20, z],
      ],
      [
        [20, -20, z],
        [20, 20, z],
      ],
    ]),
    knots: [knots, knots],
  };
}

/** Turns a curve round exactly. */
const backwards = (curve, [start, end]) => ({
  type: 'polycurve',
  segments: [{ curve, range: [end, start] }],
  breaks: Float64Array.of(0, 1),
});

/**
 * A disc of radius 10 and height 2 with round holes [x, y, radius]. Edges are arcs and the caps' trims are rational, so their
 * parameters differ. `gap` moves the top edges off their faces.
 */
export function washer(holes, gap = 0) {
  const vertices = [],
    edges = [],
    walls = [],
    caps = [[], []];
  [[0, 0, 10], ...holes].forEach(([x, y, radius], k) => {
    const [low, high] = [0, 2 + gap].map((z) => vertices.push({ point: [x + radius, y, z], tolerance: gap }) - 1);
    const [bottom, top, seam] = [
      { curve: arc([x, y, 0], radius), vertices: [low, low] },
      { curve: arc([x, y, 2 + gap], radius), vertices: [high, high] },
      { curve: polyline(vertices[low].point, vertices[high].point), vertices: [low, high] },
    ].map((edge) => edges.push({ ...edge, tolerance: gap }) - 1);
    const trim = (curve, edge, reversed) => ({
      curve,
      edge,
      reversed,
      vertices: reversed ? edges[edge].vertices.toReversed() : edges[edge].vertices,
    });
    const trims = [
      trim(polyline([0, 0], [TURN, 0]), bottom, false),
      trim(polyline([TURN, 0], [TURN, 1]), seam, false),
      trim(backwards(polyline([0, 1], [TURN, 1]), [0, 1]), top, true),
      trim(polyline([0, 1], [0, 0]), seam, true),
    ];
    walls.push({
      surface: revolve(polyline([x + radius, y, 0], [x + radius, y, 2]), [x, y, 0]),
      reversed: k > 0,
      loops: [{ kind: 'outer', trims }],
    });
    [bottom, top].forEach((edge, cap) =>
      caps[cap].push({ kind: k ? 'inner' : 'outer', trims: [trim(nurbsCircle([x, y, 0], radius, k ? -1 : 1), edge, k > 0)] }),
    );
  });
  const faces = [...caps.map((loops, cap) => ({ surface: level(2 * cap), reversed: !cap, loops })), ...walls];
  return { type: 'brep', vertices, edges, faces };
}

/** One face with a seam and two poles. */
export function ball(radius) {
  const surface = sphere(radius),
    q = TURN / 4;
  const trims = [
    { curve: polyline([0, -q], [TURN, -q]), reversed: false, vertices: [0, 0] },
    { curve: polyline([TURN, -q], [TURN, q]), edge: 0, reversed: false, vertices: [0, 1] },
    { curve: polyline([TURN, q], [0, q]), reversed: false, vertices: [1, 1] },
    { curve: polyline([0, q], [0, -q]), edge: 0, reversed: true, vertices: [1, 0] },
  ];
  return {
    type: 'brep',
    vertices: [-radius, radius].map((z) => ({ point: [0, 0, z], tolerance: 0 })),
    edges: [{ curve: surface.profile, vertices: [0, 1], tolerance: 0 }],
    faces: [{ surface, reversed: false, loops: [{ kind: 'outer', trims }] }],
  };
}

/** One face whose loops are polygons in (u, v), the first outer. `lift` gives the edge between two of their corners. */
export function polygonFace(polygons, surface = level(0), lift = polyline) {
  const vertices = [],
    edges = [];
  const loops = polygons.map((corners, k) => {
    const first = vertices.length;
    return {
      kind: k ? 'inner' : 'outer',
      trims: corners.map((corner, i) => {
        const next = (i + 1) % corners.length,
          ends = [first + i, first + next],
          curve = lift(corner, corners[next]);
        vertices.push({ point: [...curve.points.subarray(0, 3)], tolerance: 0 });
        return {
          curve: polyline(corner, corners[next]),
          edge: edges.push({ curve, vertices: ends, tolerance: 0 }) - 1,
          reversed: false,
          vertices: ends,
        };
      }),
    };
  });
  return { type: 'brep', vertices, edges, faces: [{ surface, reversed: false, loops }] };
}
