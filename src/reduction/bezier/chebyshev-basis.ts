/** Bernstein polynomials and Tₖ(2t − 1) in terms of each other. The sums cancel, so they are made in whole numbers and then rounded. */
import { binomial } from '../../geometry/bezier/bernstein.js';

const PASCAL: bigint[][] = [[1n]];

function choose(n: number, k: number): bigint {
  for (let row = PASCAL.length; row <= n; row++) {
    PASCAL.push([...PASCAL[row - 1], 0n].map((value, i) => value + (PASCAL[row - 1][i - 1] ?? 0n)));
  }
  return PASCAL[n][k] ?? 0n;
}

/** Σ (−1)ⁱ term(i), for i = 0…last. */
function alternatingSum(last: number, term: (i: number) => bigint): number {
  let sum = 0n;
  for (let i = 0; i <= last; i++) sum += i % 2 ? -term(i) : term(i);
  return Number(sum);
}

function cachedMatrix(entry: (n: number, row: number, column: number) => number): (degree: number) => Float64Array {
  const cache: Float64Array[] = [];
  return (n) => (cache[n] ??= Float64Array.from({ length: (n + 1) ** 2 }, (_, at) => entry(n, Math.floor(at / (n + 1)), at % (n + 1))));
}

/** Row k holds the Bernstein coefficients of Tₖ(2t − 1): the matrix A of Chen and Wang (2000), Lemma 2. */
export const chebyshevInBernstein = cachedMatrix(
  (n, k, j) => ((-1) ** k * alternatingSum(k, (i) => choose(2 * k, 2 * i) * choose(n - k, j - i))) / binomial(n, j),
);

/**
 * Row j holds the Chebyshev coefficients of Bⱼⁿ: the inverse of A. With 2t − 1 = (z + 1/z)/2, t is (1 + z)²/4z and 1 − t is
 * −(1 − z)²/4z, so they are the coefficients of a product of two binomial powers.
 */
export const bernsteinInChebyshev = cachedMatrix(
  (n, j, k) =>
    ((k ? 2 : 1) *
      (-1) ** (n - j) *
      binomial(n, j) *
      alternatingSum(2 * (n - j), (i) => choose(2 * (n - j), i) * choose(2 * j, n + k - i))) /
    4 ** n,
);

/** Takes coefficients of `width` numbers each to the other basis, by one of the two matrices. */
export function changeBasis(coefficients: Float64Array, width: number, matrixOf: (degree: number) => Float64Array): Float64Array {
  const size = coefficients.length / width;
  const result = new Float64Array(coefficients.length);
  if (size === 0) return result;
  const matrix = matrixOf(size - 1);
  for (let from = 0; from < size; from++) {
    for (let to = 0; to < size; to++) {
      const share = matrix[from * size + to];
      for (let c = 0; c < width; c++) result[to * width + c] += share * coefficients[from * width + c];
    }
  }
  return result;
}

/** The zeros of T(2t − 1) of this degree, rising. A polynomial of degree n is at most sec(nπ / 2 count) times its largest value there. */
export function chebyshevNodes(count: number): number[] {
  return Array.from({ length: count }, (_, q) => Math.sin((Math.PI * (q + 0.5)) / (2 * count)) ** 2);
}
