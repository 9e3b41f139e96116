/** Bernstein polynomials in one variable. Coefficients are flat arrays of `width` numbers each. */
import { FRESH, type Allocator } from '../scratch.js';

const PASCAL: Float64Array[] = [];

/** Row n of Pascal's triangle, computed exactly and then rounded once. */
export function binomials(n: number): Float64Array {
  if (!PASCAL[n]) {
    const row = new Float64Array(n + 1);
    for (let k = 0, exact = 1n; k <= n; exact = (exact * BigInt(n - k)) / BigInt(++k)) row[k] = Number(exact);
    PASCAL[n] = row;
  }
  return PASCAL[n];
}

/** Zero outside 0 ≤ k ≤ n. */
export function binomial(n: number, k: number): number {
  return k < 0 || k > n ? 0 : binomials(n)[k];
}

/** B₀ⁿ(t) … Bₙⁿ(t). */
export function bernsteinValues(degree: number, t: number): Float64Array {
  const values = new Float64Array(degree + 1);
  values[0] = 1;
  for (let n = 1; n <= degree; n++) {
    for (let i = n; i > 0; i--) values[i] = (1 - t) * values[i] + t * values[i - 1];
    values[0] *= 1 - t;
  }
  return values;
}

const SHARES = new Map<number, Float64Array>();

/** Bᵢᵐ Bⱼⁿ = share · Bᵢ₊ⱼᵐ⁺ⁿ, with the share at [i (n + 1) + j]. Those with one sum i + j add up to 1. */
export function productShares(m: number, n: number): Float64Array {
  let shares = SHARES.get(m * 1024 + n);
  if (!shares) {
    const [a, b, c] = [binomials(m), binomials(n), binomials(m + n)];
    shares = new Float64Array((m + 1) * (n + 1));
    for (let i = 0; i <= m; i++) for (let j = 0; j <= n; j++) shares[i * (n + 1) + j] = (a[i] * b[j]) / c[i + j];
    SHARES.set(m * 1024 + n, shares);
  }
  return shares;
}

/** The same polynomial at a higher degree: its product with 1. */
export function elevateBezier(coefficients: Float64Array, width: number, degree: number, memory: Allocator = FRESH): Float64Array {
  const from = coefficients.length / width - 1;
  const rise = degree - from;
  if (rise === 0) return coefficients;
  const shares = productShares(from, rise);
  const result = memory.doubles((degree + 1) * width);
  for (let i = 0; i <= from; i++) {
    for (let j = 0; j <= rise; j++) {
      const share = shares[i * (rise + 1) + j];
      for (let c = 0; c < width; c++) result[(i + j) * width + c] += share * coefficients[i * width + c];
    }
  }
  return result;
}

/** De Casteljau's algorithm: the parts before and after t. */
export function splitBezier(coefficients: Float64Array, width: number, t: number): [Float64Array, Float64Array] {
  const [left, right] = [coefficients.slice(), coefficients.slice()];
  const s = 1 - t;
  for (let level = width; level < right.length; level += width) {
    for (let i = 0, end = right.length - level; i < end; i++) right[i] = s * right[i] + t * right[i + width];
    for (let c = 0; c < width; c++) left[level + c] = right[c];
  }
  return [left, right];
}

/** Swaps the two indices of a grid whose entries are `width` numbers each. */
export function transposeGrid(grid: Float64Array, rows: number, columns: number, width: number, memory: Allocator = FRESH): Float64Array {
  const result = memory.doubles(rows * columns * width);
  for (let i = 0, from = 0; i < rows; i++) {
    for (let j = 0, to = i * width; j < columns; j++, to += rows * width) {
      for (let c = 0; c < width; c++) result[to + c] = grid[from++];
    }
  }
  return result;
}

export function reverseEntries(entries: Float64Array, width: number): Float64Array {
  const result = new Float64Array(entries.length);
  for (let i = 0; i < entries.length; i += width) result.set(entries.subarray(i, i + width), entries.length - width - i);
  return result;
}

export function pickEntries(entries: Float64Array, width: number, indices: ArrayLike<number>): Float64Array {
  return new Float64Array(width * indices.length).map((_, at) => entries[width * indices[Math.floor(at / width)] + (at % width)]);
}

export function subtractEntries(a: Float64Array, b: Float64Array, result: Float64Array): void {
  for (let i = 0; i < result.length; i++) result[i] = a[i] - b[i];
}
