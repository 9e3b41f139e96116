/** Makes exact what a fit reproduces only to rounding: shared points, seams, poles and corners. */
import { pointCount } from '../../geometry/bspline.js';
import type { Tensor } from '../../proof/difference.js';

/** Point k of row i, along `direction`, has the index i · step + k · stride. */
function rowsOf({ degree, knots }: Tensor, direction: number): { count: number; length: number; step: number; stride: number } {
  const [rows, columns] = [pointCount(degree[0], knots[0]), pointCount(degree[1], knots[1])];
  return direction ? { count: columns, length: rows, step: 1, stride: columns } : { count: rows, length: columns, step: columns, stride: 1 };
}

function isClamped({ degree, knots }: Tensor, direction: number, atEnd: boolean): boolean {
  const vector = knots[direction], p = degree[direction];
  const [outer, inner, next] = atEnd ? [vector.length - 2, vector.length - 1 - p, vector.length - 2 - p] : [1, p, p + 1];
  return p === 0 || (vector[outer] === vector[inner] && vector[next] !== vector[inner]);
}

/** Copies the corners that are control points of both nets. */
export function pinCorners(source: Tensor, fit: Tensor): void {
  for (const uEnd of [false, true]) {
    for (const vEnd of [false, true]) {
      if (![source, fit].every((net) => isClamped(net, 0, uEnd) && isClamped(net, 1, vEnd))) continue;
      const [from, to] = [source, fit].map((net) => {
        const { count, length } = rowsOf(net, 0);
        return 3 * ((uEnd ? count - 1 : 0) * length + (vEnd ? length - 1 : 0));
      });
      fit.points.set(source.points.subarray(from, from + 3), to);
    }
  }
}

/** Copies one run of points onto another, if each is within `reach` of its counterpart. */
function copyIfNear(points: Float64Array, reach: number, length: number, from: number, fromStride: number, to: number, toStride: number): boolean {
  for (let k = 0; k < length; k++) {
    for (let c = 0; c < 3; c++) if (Math.abs(points[3 * (from + k * fromStride) + c] - points[3 * (to + k * toStride) + c]) > reach) return false;
  }
  for (let k = 0; k < length; k++) points.copyWithin(3 * (to + k * toStride), 3 * (from + k * fromStride), 3 * (from + k * fromStride) + 3);
  return true;
}

/** In place: rows that only rounding parts become equal, or an evaluator would take that rounding for the tangent. Ends stay. */
export function stackRows(fit: Tensor, noise: number): void {
  for (const direction of [0, 1]) {
    const { count, length, step, stride } = rowsOf(fit, direction);
    for (let i = 1; i < count - 1; i++) copyIfNear(fit.points, noise, length, (i - 1) * step, stride, i * step, stride);
    for (let i = count - 2; i > 0 && copyIfNear(fit.points, noise, length, (i + 1) * step, stride, i * step, stride);) i--;
  }
}

/** In place: a side whose points lie within `reach` becomes one point, and two such ends become one seam. */
export function closeSides(fit: Tensor, reach: number): void {
  for (const seams of [false, true]) {
    for (const direction of [0, 1]) {
      const { count, length, step, stride } = rowsOf(fit, direction);
      const sides = [0, count - 1].filter((_, end) => count > 1 && isClamped(fit, direction, end === 1)).map((row) => row * step);
      if (!seams) for (const side of sides) copyIfNear(fit.points, reach, length, side, 0, side, stride);
      else if (sides.length === 2) copyIfNear(fit.points, reach, length, sides[0], stride, sides[1], stride);
    }
  }
}

/** A knot of multiplicity degree + 1 in v, which no CAD format takes, loses a copy: its two columns meet half way. */
export function joinColumns(net: Tensor): Tensor {
  const { degree: [, degree], knots: [uKnots, knots] } = net;
  const columns = pointCount(degree, knots);
  const doubled = (j: number): boolean => j > degree && j < columns - degree && knots[j] === knots[j + degree];
  if (!knots.some((_, j) => doubled(j))) return net;
  const join = (values: Float64Array, width: number): Float64Array => {
    const columnOf = (at: number): number => Math.floor(at / width) % columns;
    return values.map((value, at) => (doubled(columnOf(at) + 1) ? (value + values[at + width]) / 2 : value)).filter((_, at) => !doubled(columnOf(at)));
  };
  return { degree: net.degree, knots: [uKnots, knots.filter((_, j) => !doubled(j))], points: join(net.points, 3), weights: net.weights && join(net.weights, 1) };
}
