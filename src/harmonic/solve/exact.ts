/**
 * Exactly harmonic and biharmonic polynomial triangles: Arnal, Lluch and Monterde (2011), as Theorems 1 to 5 of Li, Xu and
 * Wang (2012). Δ = ∂²/∂u² + ∂²/∂v² with w = 1 − u − v, so the domain has its right angle at P(0,0,n).
 */
import { Matrix, solve } from 'ml-matrix';
import { InputError } from '../../errors.js';
import { differentiateTriangular } from '../../geometry/triangle/coefficients.js';
import { triangleIndices, triangleSize } from '../../geometry/triangle/net.js';
import type { Triangle } from '../../geometry/types.js';
import { pointAt } from '../../geometry/vector.js';
import { refuseLargePatch } from './fair.js';
import { withoutIdleWeights } from '../patch.js';

function laplacian(coefficients: Float64Array, width: number, degree: number, times: number): Float64Array {
  if (times === 0) return coefficients;
  const [alongU, alongV] = (
    [
      [1, 0, -1],
      [0, 1, -1],
    ] as const
  ).map((direction) =>
    differentiateTriangular(differentiateTriangular(coefficients, width, degree, direction), width, degree - 1, direction),
  );
  return laplacian(
    alongU.map((value, at) => value + alongV[at]),
    width,
    degree - 2,
    times - 1,
  );
}

function requirePolynomial(triangle: Triangle): void {
  if (withoutIdleWeights(triangle).weights) throw new InputError('the exact patches are polynomial, and this triangle has weights');
}

/** The Bernstein coefficients of ΔR (Theorem 1), or of Δ²R (Theorem 4), as x, y, z in turn. All are 0 if and only if R solves it. */
export function laplacianNet(triangle: Triangle, biharmonic = false): Float64Array {
  requirePolynomial(triangle);
  const times = biharmonic ? 2 : 1;
  return triangle.degree < 2 * times ? new Float64Array(3) : laplacian(triangle.points, 3, triangle.degree, times);
}

function solveFor(triangle: Triangle, times: number, isGiven: (i: number, j: number, k: number) => boolean): Triangle {
  requirePolynomial(triangle);
  const { degree } = triangle;
  refuseLargePatch([degree, degree], [degree + 1, degree + 1]);
  const unknowns = triangleIndices(degree).flatMap((index, at) => (isGiven(...index) ? [] : [at]));
  const points = triangle.points.slice();
  if (!unknowns.length) return { type: 'triangle', degree, points };
  const size = triangleSize(degree);
  const operator = Matrix.from1DArray(
    unknowns.length,
    size,
    laplacian(Float64Array.from(Matrix.eye(size).to1DArray()), size, degree, times),
  );
  const origin = pointAt(points, size - 1);
  const given = Matrix.from1DArray(size, 3, points).subRowVector(origin);
  for (const index of unknowns) given.setRow(index, [0, 0, 0]);
  const solved = solve(operator.subMatrixColumn(unknowns), operator.mmul(given).neg()).addRowVector(origin);
  unknowns.forEach((index, row) => points.set(solved.getRow(row), 3 * index));
  return { type: 'triangle', degree, points };
}

/**
 * The harmonic triangle that keeps the edges j = 0 and k = 0 of `given` (Theorem 2). From degree 4 there is in general none,
 * and Theorem 3 applies: each P(n − 4s, 4s − 1, 1) is kept in place of P(n − 4s, 4s, 0), so THE EDGE k = 0 MOVES.
 * The other points of `given` are ignored. About 4 digits are lost at degree 8, and 10 at degree 16.
 */
export function harmonicTriangle(given: Triangle): Triangle {
  return solveFor(given, 1, (_, j, k) => j === 0 || (k === 0 && j % 4 !== 0) || (k === 1 && j % 4 === 3));
}

/** The biharmonic triangle that keeps the points of `given` with i ≤ 1 or j ≤ 1 (Theorem 5). */
export function biharmonicTriangle(given: Triangle): Triangle {
  return solveFor(given, 2, (i, j) => i <= 1 || j <= 1);
}
