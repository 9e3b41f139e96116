/** Bernstein polynomials on a triangle. Coefficients are flat arrays of `width` numbers each, in the order of `triangleIndices`. */
import type { Barycentric } from './barycentric.js';
import { binomial } from '../bezier/bernstein.js';
import { triangleIndex, triangleIndices, triangleSize } from './net.js';

export type TriangleCorners = readonly [Barycentric, Barycentric, Barycentric];

/** The parts at the corners u = 1, v = 1 and w = 1, and the middle one. All turn the way of the whole. */
export const QUARTERS: readonly TriangleCorners[] = [
  [
    [1, 0, 0],
    [0.5, 0.5, 0],
    [0.5, 0, 0.5],
  ],
  [
    [0.5, 0.5, 0],
    [0, 1, 0],
    [0, 0.5, 0.5],
  ],
  [
    [0.5, 0, 0.5],
    [0, 0.5, 0.5],
    [0, 0, 1],
  ],
  [
    [0, 0.5, 0.5],
    [0.5, 0, 0.5],
    [0.5, 0.5, 0],
  ],
];

/** n!/(i! j! k!) for each (i, j, k). */
export function trinomials(degree: number): Float64Array {
  return Float64Array.from(triangleIndices(degree), ([i, j]) => binomial(degree, i) * binomial(degree - i, j));
}

/** One round of de Casteljau's algorithm, (u E₁ + v E₂ + w E₃) T, which lowers the degree by one. It takes 3 roundings. */
export function casteljauStep(coefficients: Float64Array, width: number, degree: number, [u, v, w]: Barycentric): Float64Array {
  const result = new Float64Array(width * triangleSize(degree - 1));
  for (let i = 0, to = 0; i < degree; i++) {
    const nextRow = width * (degree + 1 - i);
    for (let at = width * triangleIndex(degree, i, 0), end = at + width * (degree - i); at < end; at++) {
      result[to++] = u * coefficients[at + nextRow] + v * coefficients[at + width] + w * coefficients[at];
    }
  }
  return result;
}

/** The value at a point: `width` numbers. */
export function evaluateTriangular(coefficients: Float64Array, width: number, degree: number, at: Barycentric): Float64Array {
  for (let n = degree; n > 0; n--) coefficients = casteljauStep(coefficients, width, n, at);
  return coefficients;
}

/** The derivative along a direction whose coordinates sum to 0, of degree − 1. With w = 1 − u − v, ∂/∂u is [1, 0, −1]. */
export function differentiateTriangular(coefficients: Float64Array, width: number, degree: number, direction: Barycentric): Float64Array {
  return casteljauStep(coefficients, width, degree, direction).map((value) => degree * value);
}

function elevateOnce(coefficients: Float64Array, width: number, degree: number): Float64Array {
  const result = new Float64Array(width * triangleSize(degree + 1));
  triangleIndices(degree + 1).forEach(([i, j, k], at) => {
    for (const [count, row, column] of [
      [i, i - 1, j],
      [j, i, j - 1],
      [k, i, j],
    ]) {
      if (count === 0) continue;
      const [share, from] = [count / (degree + 1), width * triangleIndex(degree, row, column)];
      for (let c = 0; c < width; c++) result[width * at + c] += share * coefficients[from + c];
    }
  });
  return result;
}

/** The same polynomial at the degree `to` (7.3.12): convex combinations, with 4 roundings a degree. Corners stay exactly. */
export function elevateTriangular(coefficients: Float64Array, width: number, degree: number, to: number): Float64Array {
  for (let n = degree; n < to; n++) coefficients = elevateOnce(coefficients, width, n);
  return coefficients;
}

/**
 * The same polynomial over the triangle with these corners (7.3.14). Each coefficient is a blossom value, reached with
 * 3 · degree roundings, by convex combinations if the corners lie in the domain.
 */
export function restrictTriangular(coefficients: Float64Array, width: number, degree: number, corners: TriangleCorners): Float64Array {
  const result = new Float64Array(coefficients.length);
  for (let i = 0, first = coefficients; i <= degree; i++) {
    for (let j = 0, second = first; i + j <= degree; j++) {
      const k = degree - i - j;
      result.set(evaluateTriangular(second, width, k, corners[2]), width * triangleIndex(degree, i, j));
      second = casteljauStep(second, width, k, corners[1]);
    }
    first = casteljauStep(first, width, degree - i, corners[0]);
  }
  return result;
}

/** The product of a polynomial of degree m, with one number a coefficient, and one of degree n with `width`. */
export function multiplyTriangular(factor: Float64Array, m: number, coefficients: Float64Array, width: number, n: number): Float64Array {
  const [left, right, both] = [trinomials(m), trinomials(n), trinomials(m + n)];
  const result = new Float64Array(width * both.length);
  const indices = triangleIndices(n);
  triangleIndices(m).forEach(([i, j], a) =>
    indices.forEach(([k, l], b) => {
      const at = triangleIndex(m + n, i + k, j + l);
      const share = ((left[a] * right[b]) / both[at]) * factor[a];
      for (let c = 0; c < width; c++) result[width * at + c] += share * coefficients[width * b + c];
    }),
  );
  return result;
}
