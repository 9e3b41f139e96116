import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Point } from '../geometry/types.js';
import { cross, normalize } from '../geometry/vector.js';

export interface Frame {
  origin: Point;
  /** Right-handed and orthonormal. */
  axes: [Point, Point, Point];
}

/** The centroid, and the principal axes from the widest spread to the narrowest. */
export function principalFrame(points: Float64Array, weights?: ArrayLike<number>): Frame {
  const sums = [0, 0, 0];
  let total = 0;
  for (let i = 0; i < points.length; i += 3) {
    const weight = weights?.[i / 3] ?? 1;
    for (let c = 0; c < 3; c++) sums[c] += weight * (points[i + c] - points[c]);
    total += weight;
  }
  const origin = sums.map((sum, c) => points[c] + sum / (total || 1)) as Point;
  const spread = new Float64Array(9);
  for (let i = 0; i < points.length; i += 3) {
    const weight = weights?.[i / 3] ?? 1;
    for (let a = 0; a < 3; a++) {
      for (let b = 0; b < 3; b++) spread[3 * a + b] += weight * (points[i + a] - origin[a]) * (points[i + b] - origin[b]);
    }
  }
  const { eigenvectorMatrix } = new EigenvalueDecomposition(Matrix.from1DArray(3, 3, spread), { assumeSymmetric: true });
  const [widest, middle] = [2, 1].map((column) => eigenvectorMatrix.getColumn(column) as Point);
  return { origin, axes: [widest, middle, cross(widest, middle)] };
}

/** Right-handed orthonormal axes whose last is the given unit vector. */
export function axesAround(last: Point): [Point, Point, Point] {
  const first = normalize(cross(Math.abs(last[1]) < 0.9 ? [0, 1, 0] : [0, 0, 1], last));
  return [first, cross(last, first), last];
}
