/** Gauss–Legendre quadrature. */

export interface QuadratureRule {
  /** Rising, inside (0, 1). */
  readonly nodes: Float64Array;
  /** Positive, with the sum 1. */
  readonly weights: Float64Array;
}

/** From the cosine estimate, Newton's method has converged after four at any count. */
const NEWTON_STEPS = 6;
const RULES: QuadratureRule[] = [];

/** Legendre's Pₙ(x) and its derivative, for |x| < 1. */
function legendre(n: number, x: number): [value: number, slope: number] {
  let [before, value] = [1, x];
  for (let k = 2; k <= n; k++) [before, value] = [value, ((2 * k - 1) * x * value - (k - 1) * before) / k];
  return [value, (n * (before - x * value)) / ((1 - x) * (1 + x))];
}

/** The rule on [0, 1] that is exact up to degree 2 · count − 1. It is cached: do not change its arrays. */
export function gaussLegendre(count: number): QuadratureRule {
  if (!RULES[count]) {
    const [nodes, weights] = [new Float64Array(count), new Float64Array(count)];
    for (let i = 0; 2 * i < count; i++) {
      let x = Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
      for (let step = 0; step < NEWTON_STEPS; step++) {
        const [value, slope] = legendre(count, x);
        x -= value / slope;
      }
      [nodes[i], nodes[count - 1 - i]] = [(1 - x) / 2, (1 + x) / 2];
      weights[i] = weights[count - 1 - i] = 1 / ((1 - x) * (1 + x) * legendre(count, x)[1] ** 2);
    }
    RULES[count] = { nodes, weights };
  }
  return RULES[count];
}
