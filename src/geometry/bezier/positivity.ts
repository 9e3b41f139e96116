/** Whether a Bernstein polynomial is nowhere negative: Wang, Wang and Zheng (2001), Theorems 7.3.2 and 7.3.3. */
import { InputError } from '../../errors.js';
import { type Coefficient, staysOnInterval, staysOnTriangle, toWholeNumbers, type Verdict } from './exact-bisection.js';
import { triangleSize } from '../triangle/net.js';
import { validateDegree, validateNumbers } from '../validate.js';

const notNegative = ([value]: Coefficient): boolean => value >= 0n;

/** (7.3.16), with middle + √(first · last) ≥ 0 squared, so that no root is taken. */
function quadraticNotNegative(first: bigint, middle: bigint, last: bigint): boolean {
  return first >= 0n && last >= 0n && (middle >= 0n || middle * middle <= first * last);
}

/** (7.3.17), and then (7.3.23), to which the theorem's proof reduces (7.3.18) and (7.3.19) at a corner between two negative edges. */
function quadraticTriangleNotNegative([C, a, B, b, c, A]: bigint[]): boolean {
  const turns = [
    [A, B, C, a, b, c],
    [B, C, A, b, c, a],
    [C, A, B, c, a, b],
  ];
  return turns.every(
    ([A, B, C, a, b, c]) =>
      quadraticNotNegative(B, a, C) && (b >= 0n || c >= 0n || quadraticNotNegative(A * B - c * c, A * a - b * c, A * C - b * b)),
  );
}

/** The coefficients of a function on a triangle, checked, and as whole numbers. */
export function wholeCoefficients(coefficients: ArrayLike<number>, degree: number): bigint[] {
  validateDegree(degree);
  if (coefficients.length !== triangleSize(degree)) {
    throw new InputError(`degree ${degree} on a triangle needs ${triangleSize(degree)} coefficients, not ${coefficients.length}`);
  }
  validateNumbers(coefficients, 'a coefficient');
  return toWholeNumbers(coefficients);
}

/** Whether the polynomial is ≥ 0 on all of [0, 1]. Up to degree 2 it is always decided; above, by halving. */
export function bezierPositivity(coefficients: ArrayLike<number>): Verdict {
  validateDegree(coefficients.length - 1);
  validateNumbers(coefficients, 'a coefficient');
  const whole = toWholeNumbers(coefficients);
  if (whole.length === 3) return quadraticNotNegative(whole[0], whole[1], whole[2]) ? 'yes' : 'no';
  return staysOnInterval(
    whole.map((value) => [value]),
    notNegative,
  );
}

/** Whether the polynomial is ≥ 0 on all of the triangle. Up to degree 2 it is always decided; above, by halving. */
export function triangularPositivity(coefficients: ArrayLike<number>, degree: number): Verdict {
  const whole = wholeCoefficients(coefficients, degree);
  if (degree === 2) return quadraticTriangleNotNegative(whole) ? 'yes' : 'no';
  return staysOnTriangle(
    whole.map((value) => [value]),
    degree,
    notNegative,
  );
}
