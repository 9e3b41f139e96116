/**
 * The boundary shell of an interval surface: Wang, Wang and Zheng (2001), Theorem 17.3.1. A point of the boundary belongs to a
 * corner of the moving box, or to an edge that sweeps along a border or along a fold, or to a face that is as far out as it gets.
 */
import { InputError } from '../../errors.js';
import { productShares, reverseEntries } from '../../geometry/bezier/bernstein.js';
import { alongDirection, bezierNet, shapeOf } from '../../geometry/bezier/shape.js';
import { bezierKnots, bezierPart } from '../../geometry/spline/bspline.js';
import { surfaceDerivatives, surfacePoint } from '../../geometry/evaluate.js';
import { intervalSpans } from '../net.js';
import { bezierSurface, fromHomogeneous, toHomogeneous } from '../../geometry/spline/net.js';
import { localMaxima, zeroContour, type Place } from './unit-square.js';
import { triangleToSurface } from '../../geometry/triangle/net.js';
import type { NurbsSurface, Point, Triangle } from '../../geometry/types.js';
import { norm, pointAt } from '../../geometry/vector.js';

/** Bézier patches on [0, 1]². They are not trimmed against each other, so they overlap inside the swept set. None leaves it. */
export interface Shell {
  /** For each span, the paths of the box's eight corners. */
  corners: NurbsSurface[];
  /** Ruled patches, whose rulings run along v and are parallel to an axis. */
  edges: NurbsSurface[];
  /** Rectangles parallel to a coordinate plane. */
  caps: NurbsSurface[];
}

export interface ShellOptions {
  /** Folds and extremes are looked for on a grid with this many steps a span, and folds are followed in chords of it. Default 16. */
  resolution?: number;
}

const SIGNS = [-1, 1];
const SIDES: [Place, Place][] = [
  [
    [0, 0],
    [0, 1],
  ],
  [
    [1, 0],
    [1, 1],
  ],
  [
    [0, 0],
    [1, 0],
  ],
  [
    [0, 1],
    [1, 1],
  ],
];

/** The path of the corner with these signs along `axis` and the two axes after it. */
function cornerPatch(span: NurbsSurface, axis: number, signs: readonly number[]): NurbsSurface {
  const { points, weights, radii } = span;
  const moved = points.map((value, at) => value + signs[((at % 3) + 3 - axis) % 3] * (radii?.[at] ?? 0));
  return bezierNet(shapeOf(span), [], { points: moved, ...(weights && { weights }) }) as NurbsSurface;
}

/** The homogeneous Bézier curve over a straight line of parameters: the diagonal of the part between its ends. */
function curveOver(patch: NurbsSurface, from: Place, to: Place): Float64Array {
  const degrees = [...patch.degree];
  const part = degrees.reduce(
    (net, degree, d) =>
      alongDirection(d, net, 4, degrees[1 - d] + 1, (rows, width) => {
        const [low, high] = [Math.min(from[d], to[d]), Math.max(from[d], to[d])];
        if (low === high) degrees[d] = 0;
        // An end of Infinity leaves the value at the start in the first row.
        const rising = bezierPart(degree, bezierKnots(degree), rows, width, low, low < high ? high : Infinity);
        return low === high ? rising.subarray(0, width) : from[d] < to[d] ? rising : reverseEntries(rising, width);
      }),
    toHomogeneous(patch),
  );
  const [p, q] = degrees;
  const curve = new Float64Array(4 * (p + q + 1));
  productShares(p, q).forEach((share, at) => {
    for (let c = 0; c < 4; c++) curve[4 * (Math.floor(at / (q + 1)) + (at % (q + 1))) + c] += share * part[4 * at + c];
  });
  return curve;
}

function ruledBetween(ends: NurbsSurface[], from: Place, to: Place): NurbsSurface {
  const [first, second] = ends.map((patch) => fromHomogeneous(curveOver(patch, from, to), !!patch.weights));
  const rows = Array.from({ length: first.points.length / 3 }, (_, i) => [pointAt(first.points, i), pointAt(second.points, i)]);
  return bezierSurface(rows, first.weights && Array.from(first.weights, (weight) => [weight, weight]));
}

/** An edge along `axis` is on the boundary only over the domain's border, or where its corner's patch, seen along that axis, folds over. */
function sweptEdges(span: NurbsSurface, axis: number, signs: readonly number[], resolution: number): NurbsSurface[] {
  const ends = SIGNS.map((sign) => cornerPatch(span, axis, [sign, ...signs]));
  const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
  const fold = ([u, v]: Place): number => {
    const [, du, dv] = surfaceDerivatives(ends[0], u, v, 1);
    const area = du[a] * dv[b] - du[b] * dv[a];
    return Math.abs(area) > 1e-12 * norm(du) * norm(dv) ? area : 0;
  };
  return [...SIDES, ...zeroContour(fold, resolution)].map(([from, to]) => ruledBetween(ends, from, to));
}

function flatCaps(span: NurbsSurface, axis: number, sign: number, resolution: number): NurbsSurface[] {
  const corners = SIGNS.map((first) => SIGNS.map((second) => cornerPatch(span, axis, [sign, first, second])));
  return localMaxima(([u, v]) => sign * surfacePoint(corners[0][0], u, v)[axis], resolution).map(([u, v]) =>
    bezierSurface(corners.map((row) => row.map((patch): Point => surfacePoint(patch, u, v)))),
  );
}

/** Patches that hold the swept set's boundary. Corners and borders are exact to rounding, and folds are followed to the resolution. */
export function intervalShell(net: NurbsSurface | Triangle, { resolution = 16 }: ShellOptions = {}): Shell {
  if (!(Number.isInteger(resolution) && resolution >= 1 && resolution <= 256)) {
    throw new InputError(`the resolution is ${resolution}, and must be a whole number from 1 to 256`);
  }
  const spans = intervalSpans(net.type === 'triangle' ? triangleToSurface(net) : net);
  const pairs = SIGNS.flatMap((first) => SIGNS.map((second) => [first, second]));
  const eachAxis = (pieces: (span: NurbsSurface, axis: number) => NurbsSurface[]): NurbsSurface[] =>
    spans.flatMap((span) => [0, 1, 2].flatMap((axis) => pieces(span, axis)));
  return {
    corners: spans.flatMap((span) => SIGNS.flatMap((sign) => pairs.map((signs) => cornerPatch(span, 0, [sign, ...signs])))),
    edges: eachAxis((span, axis) => pairs.flatMap((signs) => sweptEdges(span, axis, signs, resolution))),
    caps: eachAxis((span, axis) => SIGNS.flatMap((sign) => flatCaps(span, axis, sign, resolution))),
  };
}
