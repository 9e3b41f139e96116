/** A 7.2 m day sailer in millimetres: x runs from the transom to the bow, and the waterline is z = 0. */
import { basisDerivatives, findSpan, piecewiseKnots } from '../../src/geometry/spline/bspline.js';
import type { NurbsCurve, NurbsSurface, Point } from '../../src/geometry/types.js';
import { addScaled } from '../../src/geometry/vector.js';
import { madeId } from '../../src/formats/rhino/ids.js';
import type { Geometry, Model, ModelObject } from '../../src/model/model.js';

const DEGREE = 5;

/** One control section a row: x at the keel and at the sheer, half breadth, z at the keel and at the sheer, fullness of the bilge. */
const SECTIONS = [
  [160, 0, 830, 70, 620, 0.9],
  [620, 500, 950, -20, 595, 0.95],
  [1540, 1480, 1130, -190, 565, 1],
  [2900, 2920, 1270, -370, 570, 1],
  [4280, 4380, 1170, -370, 640, 0.85],
  [5560, 5780, 740, -270, 760, 0.5],
  [6320, 6740, 270, -160, 870, 0.25],
  [6560, 7200, 0, -60, 930, 0.1],
];

/** From the keel to the sheer, as shares of the breadth and the depth: a straight vee, and a full round bilge. */
const VEE = [
  [0, 0],
  [0.16, 0.05],
  [0.4, 0.2],
  [0.62, 0.42],
  [0.8, 0.68],
  [0.93, 0.89],
  [1, 1],
];
const ROUND = [
  [0, 0],
  [0.18, 0],
  [0.52, 0.05],
  [0.86, 0.24],
  [0.98, 0.62],
  [1, 0.87],
  [1, 1],
];

const knotsFor = (count: number): Float64Array =>
  piecewiseKnots(
    DEGREE,
    Array.from({ length: count - DEGREE + 1 }, (_, i) => i / (count - DEGREE)),
    1,
  );
const mix = (from: number, to: number, share: number): number => from + (to - from) * share;
const mirror = ([x, y, z]: Point): Point => [x, 0 - y, z];

const PORT: Point[][] = SECTIONS.map(([keelX, sheerX, breadth, keelZ, sheerZ, fullness]) =>
  VEE.map((vee, j) => {
    const [out, up] = vee.map((share, c) => mix(share, ROUND[j][c], fullness));
    // The stem leaves the keel in a curve. The transom is flat.
    const rake = keelX > sheerX ? up : mix(out, up, 0.35);
    return [mix(keelX, sheerX, rake), breadth * out, mix(keelZ, sheerZ, up)].map(Math.round) as Point;
  }),
);

function surface(rows: Point[][]): NurbsSurface {
  const across = Math.min(DEGREE, rows[0].length - 1);
  const knots = [knotsFor(rows.length), across === DEGREE ? knotsFor(rows[0].length) : piecewiseKnots(across, [0, 1])] as const;
  return { type: 'surface', degree: [DEGREE, across], knots, points: Float64Array.from(rows.flat(2)) };
}

const curve = (points: Point[]): NurbsCurve => ({
  type: 'curve',
  degree: DEGREE,
  knots: knotsFor(points.length),
  points: Float64Array.from(points.flat()),
});

/** The control points of the port side's section at u. */
function station(u: number): Point[] {
  const knots = knotsFor(PORT.length);
  const [span, basis] = [findSpan(DEGREE, knots, u), new Float64Array(DEGREE + 1)];
  basisDerivatives(DEGREE, knots, span, u, 0, basis);
  return VEE.map((_, j) => [...basis].reduce<Point>((sum, share, r) => addScaled(sum, PORT[span - DEGREE + r][j], share), [0, 0, 0]));
}

export async function files(): Promise<Record<string, Model>> {
  const object = (name: string, layer: string, geometry: Geometry): ModelObject => ({ id: madeId('hull', name), name, layer, geometry });
  const sheer = PORT.map((section) => section[VEE.length - 1]);
  // The deck's camber runs out at the transom.
  const deck = sheer.map(([x, y, z], i): Point[] => [mirror([x, y, z]), [x, 0, z + (i && Math.round(y / 6))], [x, y, z]]);
  // Each surface is turned so that its normal points out of the boat.
  const objects = [
    object('port', 'Hull', surface(PORT.toReversed())),
    object('starboard', 'Hull', surface(PORT.map((section) => section.map(mirror)))),
    object('transom', 'Hull', surface(PORT[0].map((point) => [mirror(point), point]))),
    object('deck', 'Deck', surface(deck)),
    object('sheer', 'Lines', curve(sheer)),
    object('keel', 'Lines', curve(PORT.map((section) => section[0]))),
    ...[1, 2, 3, 4, 5].map((n) => object(`station ${n}`, 'Lines::Stations', curve(station(n / 6)))),
  ];
  const layers: Model['layers'] = [
    { path: 'Hull', color: [38, 84, 140] },
    { path: 'Deck', color: [214, 186, 140] },
    { path: 'Lines', color: [200, 60, 40] },
    { path: 'Lines::Stations', color: [240, 160, 40] },
  ];
  return { 'hull.3dm': { units: 'mm', tolerance: 0.1, layers, objects } };
}
