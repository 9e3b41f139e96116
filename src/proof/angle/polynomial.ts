/** Products of tensor Bernstein polynomials. With the binomials taken into the coefficients, each is a convolution. */
import { binomials } from '../../geometry/bezier/bernstein.js';
import type { Allocator } from '../../geometry/scratch.js';
import { memoized } from '../../memoized.js';

/** Of degree m in u and n in v. Coefficient (i, j) is number i (n + 1) + j, and is one number or three. */
export interface Polynomial {
  readonly m: number;
  readonly n: number;
  readonly values: Float64Array;
}

export const countOf = ({ m, n }: Pick<Polynomial, 'm' | 'n'>): number => (m + 1) * (n + 1);

/** On the longest path of a product that ends at this degree: 20 for a term, and one for each sum. */
export const roundingsOf = (product: Pick<Polynomial, 'm' | 'n'>): number => 20 + countOf(product);

const gridOf = memoized((key: number): Float64Array => {
  const [down, across] = [binomials(key >> 10), binomials(key & 1023)];
  return new Float64Array(down.length * across.length).map((_, at) => down[Math.floor(at / across.length)] * across[at % across.length]);
});

const binomialGrid = (m: number, n: number): Float64Array => gridOf((m << 10) + n);

function scaledVectors({ m, n, values }: Polynomial, memory: Allocator): Float64Array {
  const grid = binomialGrid(m, n),
    result = memory.doubles(values.length);
  for (let k = 0, at = 0; k < grid.length; k++) for (let c = 0; c < 3; c++, at++) result[at] = values[at] * grid[k];
  return result;
}

function unscaled(m: number, n: number, values: Float64Array): Polynomial {
  const grid = binomialGrid(m, n);
  for (let k = 0, at = 0; k < grid.length; k++) for (let c = 0, share = 1 / grid[k]; c < 3; c++) values[at++] *= share;
  return { m, n, values };
}

/** A polynomial of numbers times one of vectors. */
export function times(factor: Polynomial, vectors: Polynomial, memory: Allocator): Polynomial {
  const m = factor.m + vectors.m,
    n = factor.n + vectors.n;
  const grid = binomialGrid(factor.m, factor.n),
    other = scaledVectors(vectors, memory),
    values = memory.doubles(3 * (m + 1) * (n + 1));
  for (let i = 0, k = 0, length = 3 * (vectors.n + 1); i <= factor.m; i++) {
    for (let j = 0; j <= factor.n; j++, k++) {
      const share = factor.values[k] * grid[k];
      for (let from = 0, start = 3 * (i * (n + 1) + j); from < other.length; start += 3 * (n + 1)) {
        for (let to = start; to < start + length; to += 3, from += 3) {
          values[to] += share * other[from];
          values[to + 1] += share * other[from + 1];
          values[to + 2] += share * other[from + 2];
        }
      }
    }
  }
  return unscaled(m, n, values);
}

export function crossProduct(a: Polynomial, b: Polynomial, memory: Allocator): Polynomial {
  const m = a.m + b.m,
    n = a.n + b.n;
  const first = scaledVectors(a, memory),
    other = scaledVectors(b, memory),
    values = memory.doubles(3 * (m + 1) * (n + 1));
  for (let i = 0, k = 0, length = 3 * (b.n + 1); i <= a.m; i++) {
    for (let j = 0; j <= a.n; j++, k += 3) {
      const x = first[k],
        y = first[k + 1],
        z = first[k + 2];
      for (let from = 0, start = 3 * (i * (n + 1) + j); from < other.length; start += 3 * (n + 1)) {
        for (let to = start; to < start + length; to += 3, from += 3) {
          const p = other[from],
            q = other[from + 1],
            r = other[from + 2];
          values[to] += y * r - z * q;
          values[to + 1] += z * p - x * r;
          values[to + 2] += x * q - y * p;
        }
      }
    }
  }
  return unscaled(m, n, values);
}

/** The same vectors at degrees that are no lower: their product with 1, a direction at a time. */
export function raised(vectors: Polynomial, m: number, n: number, memory: Allocator): Polynomial {
  const one = (down: number, across: number): Polynomial => ({ m: down, n: across, values: memory.doubles(down + across + 1).fill(1) });
  const wider = n > vectors.n ? times(one(0, n - vectors.n), vectors, memory) : vectors;
  return m > vectors.m ? times(one(m - vectors.m, 0), wider, memory) : wider;
}
