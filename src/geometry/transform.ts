import type { Point, Transform } from './types.js';

export const IDENTITY: Transform = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

export const translation = ([x, y, z]: Point): Transform => [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z, 0, 0, 0, 1];
export const scaling = (factor: number): Transform => IDENTITY.map((entry, at) => (at < 12 ? entry * factor : entry));
export const columnOf = (m: Transform, column: number): Point => [m[column], m[column + 4], m[column + 8]];
export const fromColumns = (...columns: Point[]): Transform => [
  ...[0, 1, 2].flatMap((row) => columns.map((column) => column[row])),
  0,
  0,
  0,
  1,
];

/** `inner` first, then `outer`. */
export function compose(outer: Transform, inner: Transform): Transform {
  return IDENTITY.map((_, at) => {
    const [row, column] = [at & 12, at & 3];
    return (
      outer[row] * inner[column] +
      outer[row + 1] * inner[column + 4] +
      outer[row + 2] * inner[column + 8] +
      outer[row + 3] * inner[column + 12]
    );
  });
}

export function transformVector(m: Transform, [x, y, z]: Point): Point {
  return [m[0] * x + m[1] * y + m[2] * z, m[4] * x + m[5] * y + m[6] * z, m[8] * x + m[9] * y + m[10] * z];
}

export function transformPoint(m: Transform, point: Point): Point {
  const [x, y, z] = transformVector(m, point);
  return [x + m[3], y + m[7], z + m[11]];
}

export function transformPoints(m: Transform, points: Float64Array): Float64Array {
  const result = new Float64Array(points.length);
  for (let i = 0; i < points.length; i += 3) {
    for (let c = 0; c < 3; c++) {
      result[i + c] = m[4 * c] * points[i] + m[4 * c + 1] * points[i + 1] + m[4 * c + 2] * points[i + 2] + m[4 * c + 3];
    }
  }
  return result;
}

/** Negative for a mirror image. */
export function determinant(m: Transform): number {
  return m[0] * (m[5] * m[10] - m[6] * m[9]) - m[1] * (m[4] * m[10] - m[6] * m[8]) + m[2] * (m[4] * m[9] - m[5] * m[8]);
}

/** Without its shift. */
export const linearPart = (m: Transform): Transform => m.map((entry, at) => (at % 4 === 3 && at < 12 ? 0 : entry));

/** The factor by which it scales every length, if there is one to within the share `precision`. */
export function evenScale(m: Transform, precision = 1e-10): number | undefined {
  const factor = Math.cbrt(Math.abs(determinant(m)));
  const product = (i: number, j: number): number => (m[i] * m[j] + m[4 + i] * m[4 + j] + m[8 + i] * m[8 + j]) / factor ** 2;
  return [0, 1, 2].every((i) => [0, 1, 2].every((j) => Math.abs(product(i, j) - Number(i === j)) <= precision)) ? factor : undefined;
}
