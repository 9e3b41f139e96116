/** One vocabulary for Bézier curves, tensor patches and triangles. Coefficients are flat arrays of `width` numbers each. */
import { InputError } from '../../errors.js';
import { pickEntries, productShares, splitBezier, transposeGrid } from './bernstein.js';
import { bezierKnots, knotBreaks, knotDomain } from '../spline/bspline.js';
import { multiplyTriangular, QUARTERS, restrictTriangular } from '../triangle/coefficients.js';
import { triangleIndex, triangleSize } from '../triangle/net.js';
import type { ControlNet, Net, Point, Range, Triangle } from '../types.js';

export interface Shape {
  readonly type: Net['type'];
  /** One a direction: two for a tensor patch, and otherwise one. */
  readonly degrees: readonly number[];
}

export const shapeOf = ({ type, degree }: Net): Shape => ({ type, degrees: [degree].flat() });
export const withDegrees = ({ type, degrees }: Shape, map: (degree: number, direction: number) => number): Shape => ({
  type,
  degrees: degrees.map(map),
});

export function sizeOf({ type, degrees: [p, q = 0] }: Shape): number {
  return type === 'triangle' ? triangleSize(p) : (p + 1) * (q + 1);
}

/** One vector a direction. A triangle has none. */
export function knotsOf(net: Net): readonly Float64Array[] {
  return net.type === 'triangle' ? [] : net.type === 'curve' ? [net.knots] : net.knots;
}

export const rangesOf = (net: Net): Range[] => knotsOf(net).map((knots, d) => knotDomain(shapeOf(net).degrees[d], knots));
export const breaksOf = (net: Net): number[][] => knotsOf(net).map((knots, d) => knotBreaks(shapeOf(net).degrees[d], knots));

/** The ranges of every cell between the breaks, with the last direction running fastest. */
export function cellsBetween(breaks: readonly (readonly number[])[]): Range[][] {
  return breaks.reduce<Range[][]>(
    (cells, ts) => cells.flatMap((cell) => ts.slice(1).map((end, i): Range[] => [...cell, [ts[i], end]])),
    [[]],
  );
}

export function isBezier(net: Net): boolean {
  const { degrees } = shapeOf(net);
  return knotsOf(net).every(
    (knots, d) => knots.length === 2 * degrees[d] + 2 && knots[0] === knots[degrees[d]] && knots[degrees[d] + 1] === knots.at(-1),
  );
}

export function requireBezier(net: Net, what: string): void {
  if (!isBezier(net)) throw new InputError(`${what} needs one Bézier piece, and this ${net.type} is a spline: take its spans one by one`);
}

/** Weights that are all the same cancel, and leave a polynomial net. */
export function withoutEqualWeights(net: Net): Net {
  const { weights, ...polynomial } = net;
  return weights?.every((weight) => weight === weights[0]) ? polynomial : net;
}

export function netOn({ type, degrees: [p, q] }: Shape, knots: readonly Float64Array[], net: ControlNet): Net {
  if (type === 'triangle') return { type, degree: p, ...net };
  return type === 'curve' ? { type, degree: p, knots: knots[0], ...net } : { type, degree: [p, q], knots: [knots[0], knots[1]], ...net };
}

/** One Bézier piece over the ranges, which are [0, 1] if left out. */
export function bezierNet(shape: Shape, ranges: readonly Range[], net: ControlNet): Net {
  return netOn(
    shape,
    shape.degrees.map((degree, d) => bezierKnots(degree, ranges[d])),
    net,
  );
}

/** One Bézier triangle from its rows: `points[i][j]` is P(i, j, n − i − j). */
export function bezierTriangle(points: readonly (readonly Point[])[], weights?: readonly (readonly number[])[]): Triangle {
  if ([points, weights ?? []].some((rows) => rows.some((row, i) => row.length !== points.length - i))) {
    throw new InputError(`the rows of this triangle must have ${points.length} entries, then one fewer each`);
  }
  const net = { points: Float64Array.from(points.flat(2)), ...(weights && { weights: Float64Array.from(weights.flat()) }) };
  return { type: 'triangle', degree: points.length - 1, ...net };
}

/** Applies a map of curves along one direction of a tensor net, whose other direction has `across` coefficients. */
export function alongDirection(
  direction: number,
  coefficients: Float64Array,
  width: number,
  across: number,
  map: (rows: Float64Array, width: number) => Float64Array,
): Float64Array {
  if (direction === 0) return map(coefficients, width * across);
  const mapped = map(transposeGrid(coefficients, across, coefficients.length / width / across, width), width * across);
  return transposeGrid(mapped, mapped.length / width / across, across, width);
}

/** The product with a polynomial of one number a coefficient. A result sums at most one term for each of the factor's. */
export function multiplyShaped(
  factor: Float64Array,
  factorShape: Shape,
  coefficients: Float64Array,
  width: number,
  shape: Shape,
): Float64Array {
  const [[m, n = 0], [p, q = 0]] = [factorShape.degrees, shape.degrees];
  if (shape.type === 'triangle') return multiplyTriangular(factor, m, coefficients, width, p);
  const [down, across] = [productShares(m, p), productShares(n, q)];
  const result = new Float64Array(width * (m + p + 1) * (n + q + 1));
  for (let a = 0; a < factor.length; a++) {
    const i = Math.floor(a / (n + 1)),
      j = a % (n + 1);
    for (let k = 0, from = 0; k <= p; k++) {
      for (let l = 0, to = width * ((i + k) * (n + q + 1) + j); l <= q; l++) {
        const share = down[i * (p + 1) + k] * across[j * (q + 1) + l] * factor[a];
        for (let c = 0; c < width; c++) result[to++] += share * coefficients[from++];
      }
    }
  }
  return result;
}

/** The same polynomial in a shape of no lower degrees: its product with 1. */
export function elevateShaped(coefficients: Float64Array, width: number, shape: Shape, to: Shape): Float64Array {
  const rise = withDegrees(to, (degree, d) => degree - shape.degrees[d]);
  return sizeOf(rise) === 1 ? coefficients : multiplyShaped(new Float64Array(sizeOf(rise)).fill(1), rise, coefficients, width, shape);
}

/** Roundings on the longest path of a product or an elevation that ends in this shape: 15 for a term, and one for each sum. */
export const productRoundings = (shape: Shape): number => 15 + sizeOf(shape);

/** The halves of a curve, or the quarters of a patch. */
export function subdivideShaped(coefficients: Float64Array, width: number, { type, degrees: [p, q = 0] }: Shape): Float64Array[] {
  if (type === 'triangle') return QUARTERS.map((corners) => restrictTriangular(coefficients, width, p, corners));
  const halves = splitBezier(coefficients, width * (q + 1), 0.5);
  if (type === 'curve') return halves;
  return halves.flatMap((half) =>
    splitBezier(transposeGrid(half, p + 1, q + 1, width), width * (p + 1), 0.5).map((part) => transposeGrid(part, q + 1, p + 1, width)),
  );
}

/** Roundings on the longest path of one subdivision. */
export const subdivisionRoundings = ({ degrees: [p, q = 0] }: Shape): number => 3 * (p + q);

/** The indices along each edge of a patch: u = 0, u = 1, v = 0 and v = 1, or i = 0, j = 0 and k = 0. A curve is its own edge. */
export function edgeIndices({ type, degrees: [p, q] }: Shape): number[][] {
  const line = (degree: number, indexOf: (step: number) => number): number[] =>
    Array.from({ length: degree + 1 }, (_, step) => indexOf(step));
  if (type === 'curve') return [line(p, (i) => i)];
  if (type === 'triangle') return [line(p, (j) => j), line(p, (i) => triangleIndex(p, i, 0)), line(p, (i) => triangleIndex(p, i, p - i))];
  return [line(q, (j) => j), line(q, (j) => p * (q + 1) + j), line(p, (i) => i * (q + 1)), line(p, (i) => i * (q + 1) + q)];
}

export function cornerIndices(shape: Shape): number[] {
  return [...new Set(edgeIndices(shape).flatMap((edge) => [edge[0], edge[edge.length - 1]]))];
}

/** The Bézier curve whose control points are these of a net. */
export function curveThrough({ points, weights, radii }: ControlNet, indices: readonly number[]): Net {
  const pick = (values: Float64Array, width: number): Float64Array => pickEntries(values, width, indices);
  const net = { points: pick(points, 3), ...(weights && { weights: pick(weights, 1) }), ...(radii && { radii: pick(radii, 3) }) };
  return bezierNet({ type: 'curve', degrees: [indices.length - 1] }, [], net);
}
