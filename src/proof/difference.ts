/** The difference of two NURBS nets, as one Bézier patch on each cell of their merged knots. A curve has degree 0 in v. */
import { elevateBezier, productShares, transposeGrid } from '../geometry/bernstein.js';
import { bezierPart, findSpan, knotBreaks, pointCount, restrictToBezier } from '../geometry/bspline.js';
import { toHomogeneous } from '../geometry/net.js';
import type { NurbsCurve, NurbsSurface, Point, Range } from '../geometry/types.js';

export interface Tensor {
  degree: readonly [number, number];
  knots: readonly [Float64Array, Float64Array];
  points: Float64Array;
  weights?: Float64Array;
}

const NO_EXTENT = Float64Array.of(0, 1);

export function asTensor(net: NurbsCurve | NurbsSurface): Tensor {
  const { points, weights } = net;
  return net.type === 'curve' ? { degree: [net.degree, 0], knots: [net.knots, NO_EXTENT], points, weights } : { degree: net.degree, knots: net.knots, points, weights };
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

function mergedBreaks(a: Tensor, b: Tensor, direction: number): Range[] {
  const all = Float64Array.from([a, b].flatMap(({ degree, knots }) => knotBreaks(degree[direction], knots[direction]))).sort();
  const ranges: Range[] = [];
  for (let i = 1; i < all.length; i++) if (all[i] > all[i - 1]) ranges.push([all[i - 1], all[i]]);
  return ranges;
}

/** Cuts one net into Bézier patches: a strip along u at a time, and each cell of the strip by a matrix that all strips share. */
class Cutter {
  private readonly coefficients: Float64Array;
  private readonly matrices: { first: number; shares: Float64Array }[];
  private strip: Float64Array = NO_EXTENT;
  readonly patch: Float64Array;

  constructor(private readonly net: Tensor, readonly shape: PatchShape, origin: Point, vRanges: readonly Range[]) {
    this.coefficients = shape.width === 4 ? toHomogeneous(net, origin) : net.points.map((value, i) => value - origin[i % 3]);
    this.patch = new Float64Array((shape.degree[0] + 1) * (shape.degree[1] + 1) * shape.width);
    const size = net.degree[1] + 1;
    this.matrices = vRanges.map(([from, to]) => {
      const span = findSpan(size - 1, net.knots[1], from);
      const identity = new Float64Array(size * size);
      for (let i = 0; i < size; i++) identity[i * size + i] = 1;
      restrictToBezier(size - 1, net.knots[1], span, from, to, identity, size);
      return { first: span - size + 1, shares: elevateBezier(identity, size, shape.degree[1]) };
    });
  }

  cutStrip([from, to]: Range): void {
    const { net: { degree, knots }, shape } = this;
    const columns = pointCount(degree[1], knots[1]);
    const rows = elevateBezier(bezierPart(degree[0], knots[0], this.coefficients, columns * shape.width, from, to), columns * shape.width, shape.degree[0]);
    this.strip = columns === 1 ? rows : transposeGrid(rows, shape.degree[0] + 1, columns, shape.width);
  }

  cutCell(index: number): Float64Array {
    const { strip, patch, shape } = this;
    const { first, shares } = this.matrices[index];
    const size = this.net.degree[1] + 1;
    const row = (shape.degree[0] + 1) * shape.width;
    const { width } = shape;
    for (let j = 0, to = 0; j <= shape.degree[1]; j++) {
      for (let i = 0; i < row; i += width, to += width) {
        let x = 0, y = 0, z = 0, w = 0;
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
function crossMultiply(a: Float64Array, [p, q]: readonly [number, number], b: Float64Array, [r, s]: readonly [number, number], result: Float64Array): void {
  const uShares = productShares(p, r), vShares = productShares(q, s);
  result.fill(0);
  for (let j = 0; j <= q; j++) {
    for (let l = 0; l <= s; l++) {
      const vShare = vShares[j * (s + 1) + l];
      for (let i = 0, n = 4 * j * (p + 1); i <= p; i++, n += 4) {
        const x = a[n], y = a[n + 1], z = a[n + 2], w = a[n + 3];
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

/** Calls `visit` with the patch of a − b on every cell. The patch is scratch space, which `visit` may overwrite. */
export function forEachDifference(a: Tensor, b: Tensor, origin: Point, visit: (patch: Float64Array, u: Range, v: Range) => void): void {
  const shape = differenceShape(a, b);
  const rational = shape.width === 4;
  const vRanges = mergedBreaks(a, b, 1);
  const [first, second] = [a, b].map((net) => new Cutter(net, rational ? { degree: net.degree, width: 4 } : shape, origin, vRanges));
  const patch = new Float64Array((shape.degree[0] + 1) * (shape.degree[1] + 1) * shape.width);
  for (const u of mergedBreaks(a, b, 0)) {
    first.cutStrip(u);
    second.cutStrip(u);
    for (let j = 0; j < vRanges.length; j++) {
      const left = first.cutCell(j), right = second.cutCell(j);
      if (rational) crossMultiply(left, a.degree, right, b.degree, patch);
      else for (let i = 0; i < patch.length; i++) patch[i] = left[i] - right[i];
      visit(patch, u, vRanges[j]);
    }
  }
}
