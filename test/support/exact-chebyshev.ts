/** The Chebyshev method in whole numbers, by another road than the paper's: long division and economisation in the power basis. */
import { Exact } from './exact.js';

const choose = (n, k) => (k === 0 ? 1n : (choose(n, k - 1) * BigInt(n - k + 1)) / BigInt(k));
const signed = (k, value) => (k % 2 ? -value : value);
const range = (count) => Array.from({ length: count }, (_, i) => i);

function product(a, b) {
  const result = Array(a.length + b.length - 1).fill(0n);
  a.forEach((x, i) => b.forEach((y, j) => (result[i + j] += x * y)));
  return result;
}

function shiftedChebyshev(count) {
  const all = [[1n], [-1n, 2n]];
  while (all.length < count) all.push(product([-2n, 4n], all.at(-1)).map((value, i) => value - (all.at(-2)[i] ?? 0n)));
  return all;
}

/** One coordinate, given as whole Bézier coefficients. Only the result is rounded. */
export function exactChebyshev(coefficients, m, [r, p]) {
  const n = coefficients.length - 1;
  const unit = 4n ** BigInt(n);
  const powers = range(n + 1).map(
    (k) => unit * choose(n, k) * range(k + 1).reduce((sum, i) => sum + signed(k - i, choose(k, i) * BigInt(coefficients[i])), 0n),
  );
  const factor = [...Array(r + 1).fill(0n), ...range(p + 2).map((i) => signed(i, choose(p + 1, i)))];
  const chebyshev = shiftedChebyshev(n);
  for (let degree = n; degree > m; degree--) {
    const term = product(factor, chebyshev[degree - r - p - 2]);
    if (powers[degree] % term[degree] !== 0n) throw new Error('the unit is too small');
    const share = powers[degree] / term[degree];
    term.forEach((value, i) => (powers[i] -= share * value));
  }
  return range(m + 1).map((j) =>
    range(j + 1)
      .reduce((sum, k) => sum.add(new Exact(powers[k] * choose(j, k), unit * choose(m, k))), Exact.of(0))
      .toNumber(),
  );
}
