/** Makes exact what a fit reproduces only to rounding: corners, poles, seams and stacked points. */
import { pointCount } from '../../geometry/spline/bspline.js';
import type { Tensor } from '../../proof/difference.js';

/** A net as rows along one direction. Point k of row i starts at i · step + k · stride. */
interface Rows {
  count: number;
  length: number;
  step: number;
  stride: number;
  /** Whether the first row, and the last, is the shape's own edge. */
  clampedStart: boolean;
  clampedEnd: boolean;
}

function rowsOf({ degree, knots }: Tensor, direction: number): Rows {
  const vector = knots[direction],
    p = degree[direction];
  const count = pointCount(p, vector),
    length = pointCount(degree[1 - direction], knots[1 - direction]);
  return {
    count,
    length,
    step: direction ? 3 : 3 * length,
    stride: direction ? 3 * count : 3,
    clampedStart: p === 0 || (vector[1] === vector[p] && vector[p] < vector[p + 1]),
    clampedEnd: p === 0 || (vector[count + p - 1] === vector[count] && vector[count - 1] < vector[count]),
  };
}

/** Copies a row onto another if each point is within `reach` of its counterpart. With `isPoint`, only its first point is copied, to all. */
function copyIfNear(
  points: Float64Array,
  { length, step, stride }: Rows,
  reach: number,
  from: number,
  to: number,
  isPoint = false,
): boolean {
  for (let pass = 0; pass < 2; pass++) {
    for (let k = 0; k < length; k++) {
      for (let c = 0, a = from * step + (isPoint ? 0 : k * stride), b = to * step + k * stride; c < 3; c++) {
        if (pass) points[b + c] = points[a + c];
        else if (Math.abs(points[a + c] - points[b + c]) > reach) return false;
      }
    }
  }
  return true;
}

/** Copies the corners that are control points of both nets. A fit is clamped wherever its source is. */
function pinCorners(source: Tensor, fit: Float64Array, { count, length }: Rows): void {
  const u = rowsOf(source, 0),
    v = rowsOf(source, 1);
  for (let corner = 0; corner < 4; corner++) {
    const i = corner & 1,
      j = corner >> 1;
    if (!(i ? u.clampedEnd : u.clampedStart) || !(j ? v.clampedEnd : v.clampedStart)) continue;
    const from = i * (u.count - 1) * u.step + j * (v.count - 1) * v.step,
      to = 3 * (i * (count - 1) * length + j * (length - 1));
    for (let c = 0; c < 3; c++) fit[to + c] = source.points[from + c];
  }
}

/**
 * In place. A side within `reach` of a point becomes that point, and two such sides become one seam. Rows within `noise`
 * of each other become equal, or an evaluator would take their difference for the tangent.
 */
export function weldNet(source: Tensor, fit: Tensor, reach: number, noise: number): void {
  const { points } = fit;
  const directions = fit.degree[1] ? [rowsOf(fit, 0), rowsOf(fit, 1)] : [rowsOf(fit, 0)];
  pinCorners(source, points, directions[0]);
  for (const rows of directions) {
    if (rows.clampedStart) copyIfNear(points, rows, reach, 0, 0, true);
    if (rows.clampedEnd) copyIfNear(points, rows, reach, rows.count - 1, rows.count - 1, true);
  }
  for (const rows of directions) {
    if (rows.clampedStart && rows.clampedEnd) copyIfNear(points, rows, reach, 0, rows.count - 1);
    for (let i = 1; i < rows.count - 1; i++) copyIfNear(points, rows, noise, i - 1, i);
    for (let i = rows.count - 2; i > 0 && copyIfNear(points, rows, noise, i + 1, i);) i--;
  }
}

/** A knot of multiplicity degree + 1 in v, which no CAD format takes, loses a copy: its two columns meet half way. */
export function joinColumns(net: Tensor): Tensor {
  const degree = net.degree[1],
    knots = net.knots[1];
  const columns = pointCount(degree, knots);
  const doubled = (j: number): boolean => j > degree && j < columns - degree && knots[j] === knots[j + degree];
  if (!knots.some((_, j) => doubled(j))) return net;
  const join = (values: Float64Array, width: number): Float64Array => {
    const columnOf = (at: number): number => Math.floor(at / width) % columns;
    return values
      .map((value, at) => (doubled(columnOf(at) + 1) ? (value + values[at + width]) / 2 : value))
      .filter((_, at) => !doubled(columnOf(at)));
  };
  return {
    degree: net.degree,
    knots: [net.knots[0], knots.filter((_, j) => !doubled(j))],
    points: join(net.points, 3),
    weights: net.weights && join(net.weights, 1),
  };
}
