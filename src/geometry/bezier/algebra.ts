/** Products and derivatives of Bernstein polynomials on [0, 1]. Coefficients are flat arrays of `width` numbers each. */
import { productShares } from './bernstein.js';

/** The product of a polynomial with one number a coefficient and one with `width`. */
export function multiplyBezier(factor: Float64Array, coefficients: Float64Array, width: number): Float64Array {
  const [m, n] = [factor.length - 1, coefficients.length / width - 1];
  const shares = productShares(m, n);
  const result = new Float64Array((m + n + 1) * width);
  for (let i = 0; i <= m; i++) {
    for (let j = 0; j <= n; j++) {
      const share = shares[i * (n + 1) + j] * factor[i];
      for (let c = 0; c < width; c++) result[(i + j) * width + c] += share * coefficients[j * width + c];
    }
  }
  return result;
}

/** The derivative, one degree lower. */
export function differentiateBezier(coefficients: Float64Array, width: number): Float64Array {
  const degree = coefficients.length / width - 1;
  return coefficients.subarray(width).map((value, i) => degree * (value - coefficients[i]));
}
