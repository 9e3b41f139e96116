/** A closed solid in millimetres: a rational outer wall, a lip and an inner wall turned by angle, and a trimmed flat base. */
import { bezierKnots, piecewiseKnots } from '../../src/geometry/spline/bspline.js';
import { surfaceDomain } from '../../src/geometry/domain.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import type {
  Arc,
  Brep,
  Curve,
  Edge,
  Face,
  NurbsCurve,
  NurbsSurface,
  Point,
  Range,
  Revolution,
  Surface,
  Trim,
} from '../../src/geometry/types.js';
import { madeId } from '../../src/formats/rhino/ids.js';
import type { Model } from '../../src/model/model.js';

const TURN: Range = [0, 2 * Math.PI];

/** Radius and height: up the outside, and down the inside to the axis. */
const OUTSIDE = [
  [38, 0],
  [50, 10],
  [82, 50],
  [86, 112],
  [18, 152],
  [22, 196],
  [37, 214],
  [37, 226],
];
const INSIDE = [
  [31, 226],
  [31, 215],
  [16, 197],
  [12, 151],
  [79, 111],
  [77, 52],
  [44, 8],
  [18, 8],
  [0, 8],
];
const LIP: Arc = { type: 'arc', centre: [34, 0, 226], xAxis: [1, 0, 0], yAxis: [0, 0, 1], radius: 3, angles: [0, Math.PI], domain: [0, 1] };
const SQUARE = [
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

function profile(points: number[][]): NurbsCurve {
  const breaks = Array.from({ length: points.length - 4 }, (_, i) => i / (points.length - 5));
  return {
    type: 'curve',
    degree: 5,
    knots: piecewiseKnots(5, breaks, 1),
    points: Float64Array.from(points.flatMap(([r, z]) => [r, 0, z])),
  };
}

const ring = ([radius, z]: number[]): Arc => ({
  type: 'arc',
  centre: [0, 0, z],
  xAxis: [1, 0, 0],
  yAxis: [0, 1, 0],
  radius,
  angles: TURN,
  domain: TURN,
});
const turned = (curve: Curve): Revolution => ({
  type: 'revolution',
  profile: curve,
  axis: [
    [0, 0, 0],
    [0, 0, 1],
  ],
  angles: TURN,
  domain: TURN,
  transposed: false,
});

/** The net of rows of [radius, height] turned about z, as four rational quadratic quarters in u. */
export function turnedNet(rows: number[][]): { points: number[][]; weights: number[] } {
  return {
    points: SQUARE.flatMap(([x, y]) => rows.map(([r, z]) => [r * x, r * y, z])),
    weights: SQUARE.flatMap((_, i) => rows.map(() => (i % 2 ? Math.SQRT1_2 : 1))),
  };
}

function outerWall(): NurbsSurface {
  const { points, weights } = turnedNet(OUTSIDE);
  return {
    type: 'surface',
    degree: [2, 5],
    knots: [piecewiseKnots(2, [0, 1, 2, 3, 4]), profile(OUTSIDE).knots],
    points: Float64Array.from(points.flat()),
    weights: Float64Array.from(weights),
  };
}

/** The whole of a turned surface, from vertex i to vertex i + 1. Edges 0 to 2 are the rings, and 3 to 5 the seams. */
function band(surface: Surface, i: number): Face {
  const [[u0, u1], [v0, v1]] = surfaceDomain(surface);
  const corners: Point[] = [
    [u0, v0, 0],
    [u1, v0, 0],
    [u1, v1, 0],
    [u0, v1, 0],
  ];
  const sides: Omit<Trim, 'curve'>[] = [
    { edge: i, reversed: false, vertices: [i, i] },
    { edge: 3 + i, reversed: false, vertices: [i, i + 1] },
    { ...(i < 2 && { edge: i + 1 }), reversed: i < 2, vertices: [i + 1, i + 1] },
    { edge: 3 + i, reversed: true, vertices: [i + 1, i] },
  ];
  const trims = sides.map((side, k) => ({ ...side, curve: bezierCurve([corners[k], corners[(k + 1) % 4]]) }));
  return { surface, reversed: false, loops: [{ kind: 'outer', trims }] };
}

function base(): Face {
  const span: Range = [-40, 40];
  const points = Float64Array.from(span.flatMap((x) => span.flatMap((y) => [x, y, 0])));
  const surface: NurbsSurface = { type: 'surface', degree: [1, 1], knots: [bezierKnots(1, span), bezierKnots(1, span)], points };
  return {
    surface,
    reversed: true,
    loops: [{ kind: 'outer', trims: [{ curve: ring(OUTSIDE[0]), edge: 0, reversed: false, vertices: [0, 0] }] }],
  };
}

export async function files(): Promise<Record<string, Model>> {
  const corners = [OUTSIDE[0], OUTSIDE[OUTSIDE.length - 1], INSIDE[0], INSIDE[INSIDE.length - 1]];
  const edges: Edge[] = [
    ...corners.slice(0, 3).map((corner, i): Edge => ({ curve: ring(corner), vertices: [i, i], tolerance: 0 })),
    ...[profile(OUTSIDE), LIP, profile(INSIDE)].map((curve, i): Edge => ({ curve, vertices: [i, i + 1], tolerance: 0 })),
  ];
  const geometry: Brep = {
    type: 'brep',
    vertices: corners.map(([r, z]) => ({ point: [r, 0, z], tolerance: 0 })),
    edges,
    faces: [...[outerWall(), turned(LIP), turned(profile(INSIDE))].map(band), base()],
  };
  const objects = [{ id: madeId('vase'), name: 'vase', layer: 'Vase', geometry }];
  const model: Model = { units: 'mm', tolerance: 0.01, layers: [{ path: 'Vase', color: [96, 160, 150] }], objects };
  const open: Model = { ...model, objects: [{ ...objects[0], geometry: { ...geometry, faces: geometry.faces.slice(0, -1) } }] };
  return { 'vase.3dm': model, 'vase.step': model, 'open-vase.3dm': open };
}
