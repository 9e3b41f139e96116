import { columnOf, determinant, fromColumns } from './transform.js';
import type { Transform } from './types.js';
import { cross } from './vector.js';

const SQUARINGS = 10;

function gram(m: readonly number[], stride: number): number[] {
  return Array.from({ length: 9 }, (_, at) => {
    const [i, j] = [Math.floor(at / 3), at % 3];
    return m[i] * m[j] + m[stride + i] * m[stride + j] + m[2 * stride + i] * m[2 * stride + j];
  });
}

const rowNorm = (m: readonly number[]): number =>
  Math.max(...[0, 3, 6].map((i) => Math.abs(m[i]) + Math.abs(m[i + 1]) + Math.abs(m[i + 2])));

/**
 * An upper bound, within 0.1%, on the factor by which a transform A lengthens any vector: ‖A‖₂² = ‖AᵀA‖₂, and for
 * a symmetric matrix ‖G‖₂ ≤ ‖G‖∞. Repeated squaring takes the root of the slack in that inequality. Each product is
 * off by at most 12 u of its norm, which the last factor covers.
 */
export function stretchBound(transform: Transform): number {
  const bound = (g: number[], left: number): number => {
    const size = rowNorm(g);
    return left === 0 || size === 0
      ? size
      : size *
          Math.sqrt(
            bound(
              gram(
                g.map((x) => x / size),
                3,
              ),
              left - 1,
            ),
          );
  };
  return Math.sqrt(bound(gram(transform, 4), SQUARINGS)) * (1 + 1e-13);
}

/**
 * An upper bound on the factor by which a transform A widens any angle between tangents or between normals: its condition number
 * ‖A‖₂ ‖A⁻¹‖₂, by Wielandt's inequality. Up to 10⁴ the inverse keeps eight digits, and past that it counts as infinite.
 */
export function distortionBound(transform: Transform): number {
  const [x, y, z] = [0, 1, 2].map((column) => columnOf(transform, column));
  const cofactors = fromColumns(cross(y, z), cross(z, x), cross(x, y), [0, 0, 0]);
  const bound = ((stretchBound(transform) * stretchBound(cofactors)) / Math.abs(determinant(transform))) * (1 + 1e-6);
  return bound <= 1e4 ? bound : Infinity;
}

/**
 * In degrees: the most by which two transforms, each known to within `error`, place a tangent or a normal differently. The second is
 * (I + E) times the first, with ‖E‖ ≤ ‖B − A‖ ‖A⁻¹‖, and I + E turns a vector by at most asin ‖E‖, which is under 1.05 ‖E‖ up to ½.
 */
export function tiltBound(a: Transform, b: Transform, error: number): number {
  const change = stretchBound(a.map((entry, at) => b[at] - entry)) + 2 * error;
  const share = change && (change * distortionBound(a) * 1.002) / stretchBound(a);
  return share < 0.5 ? 61 * share : Infinity;
}
