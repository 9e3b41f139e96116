/** The Taylor enclosure of a differentiable surface: Wang, Wang and Zheng (2001), Theorem 17.5.1, all in interval arithmetic. */
import { InputError } from '../errors.js';
import { binomial } from '../geometry/bezier/bernstein.js';
import { bezierKnots } from '../geometry/spline/bspline.js';
import { centreForm } from './net.js';
import { add, divide, hull, multiply, subtract, type Interval, type Operand } from './arithmetic.js';
import type { NurbsSurface, Range } from '../geometry/types.js';
import { validateFreeform } from '../geometry/validate.js';

/** Must hold x, y and z of ∂ᵃ⁺ᵇp/∂uᵃ∂vᵇ for every u and v in the intervals. The enclosure is as true as this is. */
export type PartialDerivatives = (a: number, b: number, u: Interval, v: Interval) => readonly [Operand, Operand, Operand];

/** Up to here every binomial coefficient is a double. */
const HIGHEST = 30;

/** Entry [k][i] is the Bernstein coefficient i of (h t)ᵏ/k!, which is (17.5.9) times hᵏ/k!. */
function powers(degree: number, [start, end]: Range): Interval[][] {
  let factor: Interval = [1, 1];
  return Array.from({ length: degree + 1 }, (_, k) => {
    if (k) factor = divide(multiply(factor, subtract(end, start)), k);
    return Array.from({ length: degree + 1 }, (_, i) => multiply(factor, divide(binomial(i, k), binomial(degree, k))));
  });
}

/** An interval patch of degree n × n that contains the surface: its expansion about the first corner, with the remainder of order n. */
export function taylorEnclosure(
  partials: PartialDerivatives,
  degree: number,
  domain: readonly [Range, Range] = [
    [0, 1],
    [0, 1],
  ],
): NurbsSurface {
  if (!(Number.isInteger(degree) && degree >= 1 && degree <= HIGHEST)) {
    throw new InputError(`the degree is ${degree}, and a Taylor enclosure takes a whole number from 1 to ${HIGHEST}`);
  }
  if (!domain.every(([start, end]) => start < end)) throw new InputError('the domain is empty');
  const [[u0], [v0]] = domain;
  const [down, across] = domain.map((range) => powers(degree, range));
  const highest = down.map((_, a) => partials(a, degree - a, ...domain));
  const remainder = [0, 1, 2].map((c) => hull(...highest.map((value) => value[c])));
  const boxes = Array<Interval>(3 * (degree + 1) ** 2).fill([0, 0]);
  for (let a = 0; a <= degree; a++) {
    for (let b = 0; a + b <= degree; b++) {
      const derivative = a + b < degree ? partials(a, b, [u0, u0], [v0, v0]) : remainder;
      for (let i = a; i <= degree; i++) {
        for (let j = b; j <= degree; j++) {
          const [share, at] = [multiply(down[a][i], across[b][j]), 3 * (i * (degree + 1) + j)];
          for (let c = 0; c < 3; c++) boxes[at + c] = add(boxes[at + c], multiply(share, derivative[c]));
        }
      }
    }
  }
  const knots = [bezierKnots(degree, domain[0]), bezierKnots(degree, domain[1])] as const;
  const patch: NurbsSurface = { type: 'surface', degree: [degree, degree], knots, ...centreForm(boxes) };
  validateFreeform(patch);
  return patch;
}
