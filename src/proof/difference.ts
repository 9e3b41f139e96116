/** The difference of two NURBS nets, as one Bézier patch on each cell of their merged knots. A curve has degree 0 in v. */
import { elevateBezier, productShares, transposeGrid, subtractEntries } from '../geometry/bezier/bernstein.js';
import { bezierPart, findSpan, pointCount, restrictToBezier } from '../geometry/spline/bspline.js';
import { toHomogeneous } from '../geometry/spline/net.js';
import { Scratch } from '../geometry/scratch.js';
import type { NurbsCurve, NurbsSurface, Point } from '../geometry/types.js';

export interface Tensor {
  degree: readonly [number, number];
  knots: readonly [Float64Array, Float64Array];
  points: Float64Array;
  weights?: Float64Array;
}

const NO_EXTENT = Float64Array.of(0, 1);

export function asTensor(net: NurbsCurve | NurbsSurface): Tensor {
  const { points, weights } = net;
  return net.type === 'curve'
    ? { degree: [net.degree, 0], knots: [net.knots, NO_EXTENT], points, weights }
    : { degree: net.degree, knots: net.knots, points, weights };
}

/** Coefficient (i, j), with i along u, starts at [(j (degree[0] + 1) + i) · width]. A width of 4 is homogeneous. */
export interface PatchShape {
  degree: readonly [number, number];
  width: 3 | 4;
}

/** (Nx − Mw)/(wx) has the sum of the degrees. With no weights, N − M has the larger. */
export function differenceShape(a: Tensor, b: Tensor): PatchShape {
  if (a.weights || b.weights) return { degree: [a.degree[0] + b.degree[0], a.degree[1] + b.degree[1]], width: 4 };
  return { degree: [Math.max(a.degree[0], b.degree[0]), Math.max(a.degree[1], b.degree[1])], width: 3 };
}

/** The most roundings between a control point and a coefficient of the difference, as counted in docs/guarantee.md. */
export function differenceRoundings(a: Tensor, b: Tensor): number {
  const productTerms = (Math.min(a.degree[0], b.degree[0]) + 1) * (Math.min(a.degree[1], b.degree[1]) + 1);
  return 12 * (a.degree[0] + a.degree[1] + b.degree[0] + b.degree[1]) + productTerms + 30;
}

/** Working arrays that last for a whole proof, and for one strip. */
const [proofMemory, stripRoom] = [new Scratch(), new Scratch()];

/** The distinct knots of both nets, in order, over their common domain. */
function mergedBreaks(a: Tensor, b: Tensor, direction: number): Float64Array {
  const first = a.knots[direction],
    second = b.knots[direction],
    end = first[pointCount(a.degree[direction], first)];
  const breaks = proofMemory.doubles(first.length + second.length);
  let count = 0;
  breaks[0] = first[a.degree[direction]];
  for (let i = 0, j = 0; breaks[count] < end; count++) {
    while (first[i] <= breaks[count]) i++;
    while (second[j] <= breaks[count]) j++;
    breaks[count + 1] = Math.min(first[i], second[j]);
  }
  return breaks.subarray(0, count + 1);
}

function moveToOrigin(points: Float64Array, origin: Point): Float64Array {
  const result = proofMemory.doubles(points.length);
  for (let c = 0; c < 3; c++) for (let i = c, offset = origin[c]; i < points.length; i += 3) result[i] = points[i] - offset;
  return result;
}

/** Cuts one net into Bézier patches: a strip along u at a time, and each cell of the strip by a matrix that all strips share. */
class Cutter {
  private readonly coefficients: Float64Array;
  private readonly matrices: { first: number; shares: Float64Array }[] = [];
  private readonly patch: Float64Array;
  private strip: Float64Array = NO_EXTENT;

  constructor(
    private readonly net: Tensor,
    private readonly shape: PatchShape,
    origin: Point,
    vBreaks: Float64Array,
  ) {
    this.coefficients = shape.width === 4 ? toHomogeneous(net, origin) : moveToOrigin(net.points, origin);
    this.patch = proofMemory.doubles((shape.degree[0] + 1) * (shape.degree[1] + 1) * shape.width);
    const size = net.degree[1] + 1;
    for (let j = 1; j < vBreaks.length; j++) {
      const span = findSpan(size - 1, net.knots[1], vBreaks[j - 1]);
      const identity = proofMemory.doubles(size * size);
      for (let i = 0; i < size; i++) identity[i * size + i] = 1;
      restrictToBezier(size - 1, net.knots[1], span, vBreaks[j - 1], vBreaks[j], identity, size);
      this.matrices.push({ first: span - size + 1, shares: elevateBezier(identity, size, shape.degree[1], proofMemory) });
    }
  }

  cutStrip(from: number, to: number): void {
    const {
      net: { degree, knots },
      shape,
    } = this;
    const columns = pointCount(degree[1], knots[1]);
    const cut = bezierPart(degree[0], knots[0], this.coefficients, columns * shape.width, from, to, stripRoom);
    const rows = elevateBezier(cut, columns * shape.width, shape.degree[0], stripRoom);
    this.strip = columns === 1 ? rows : transposeGrid(rows, shape.degree[0] + 1, columns, shape.width, stripRoom);
  }

  cutCell(index: number): Float64Array {
    const { strip, patch, shape } = this;
    const { first, shares } = this.matrices[index];
    const size = this.net.degree[1] + 1;
    const row = (shape.degree[0] + 1) * shape.width;
    const { width } = shape;
    for (let j = 0, to = 0; j <= shape.degree[1]; j++) {
      for (let i = 0; i < row; i += width, to += width) {
        let x = 0,
          y = 0,
          z = 0,
          w = 0;
        for (let k = j * size, end = k + size, at = first * row + i; k < end; k++, at += row) {
          const share = shares[k];
          x += share * strip[at];
          y += share * strip[at + 1];
          z += share * strip[at + 2];
          if (width === 4) w += share * strip[at + 3];
        }
        patch[to] = x;
        patch[to + 1] = y;
        patch[to + 2] = z;
        if (width === 4) patch[to + 3] = w;
      }
    }
    return patch;
  }
}

/** (N, w) and (M, x) give (Nx − Mw, wx), by the product rule for Bernstein polynomials. */
function crossMultiply(
  a: Float64Array,
  [p, q]: readonly [number, number],
  b: Float64Array,
  [r, s]: readonly [number, number],
  result: Float64Array,
): void {
  const uShares = productShares(p, r),
    vShares = productShares(q, s);
  result.fill(0);
  for (let j = 0; j <= q; j++) {
    for (let l = 0; l <= s; l++) {
      const vShare = vShares[j * (s + 1) + l];
      for (let i = 0, n = 4 * j * (p + 1); i <= p; i++, n += 4) {
        const x = a[n],
          y = a[n + 1],
          z = a[n + 2],
          w = a[n + 3];
        for (let k = 0, m = 4 * l * (r + 1), to = 4 * ((j + l) * (p + r + 1) + i); k <= r; k++, m += 4, to += 4) {
          const share = vShare * uShares[i * (r + 1) + k];
          const other = b[m + 3];
          result[to] += share * (x * other - b[m] * w);
          result[to + 1] += share * (y * other - b[m + 1] * w);
          result[to + 2] += share * (z * other - b[m + 2] * w);
          result[to + 3] += share * (w * other);
        }
      }
    }
  }
}

export interface CellVisitor {
  /** The patch may be overwritten. The cell runs from us[i] to us[i + 1], and from vs[j] to vs[j + 1]. `own` is the first net's patch. */
  visit(patch: Float64Array, us: Float64Array, i: number, vs: Float64Array, j: number, own: Float64Array): void;
}

/** The shape in which one net of a difference is cut. */
export const operandShape = ({ degree }: Tensor, difference: PatchShape): PatchShape =>
  difference.width === 4 ? { degree, width: 4 } : difference;

/** Shows each visitor in turn the patch of a − b on every cell. */
export function forEachDifference(a: Tensor, b: Tensor, origin: Point, visitors: readonly CellVisitor[]): void {
  proofMemory.reset();
  const shape = differenceShape(a, b);
  const rational = shape.width === 4;
  const us = mergedBreaks(a, b, 0),
    vs = mergedBreaks(a, b, 1);
  const first = new Cutter(a, operandShape(a, shape), origin, vs);
  const second = new Cutter(b, operandShape(b, shape), origin, vs);
  const patch = proofMemory.doubles((shape.degree[0] + 1) * (shape.degree[1] + 1) * shape.width);
  for (let i = 0; i + 1 < us.length; i++) {
    stripRoom.reset();
    first.cutStrip(us[i], us[i + 1]);
    second.cutStrip(us[i], us[i + 1]);
    for (let j = 0; j + 1 < vs.length; j++) {
      const own = first.cutCell(j);
      if (rational) crossMultiply(own, a.degree, second.cutCell(j), b.degree, patch);
      else subtractEntries(own, second.cutCell(j), patch);
      for (let k = 0; k < visitors.length; k++) visitors[k].visit(patch, us, i, vs, j, own);
    }
  }
}
