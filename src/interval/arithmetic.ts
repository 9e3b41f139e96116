/**
 * Interval arithmetic, rounded outwards: a result holds the true value for every choice of the operands.
 * Wang, Wang and Zheng (2001), 17.1.1. It rests only on the operations that IEEE 754 rounds correctly.
 */
import { InputError } from '../errors.js';

export type Interval = readonly [lower: number, upper: number];

/** A number stands for the interval that holds it alone. */
export type Operand = Interval | number;

/** Never below the next double (Rump, Zimmermann, Boldo and Melquiond's successor formula). */
const above = (x: number): number => (x === -Infinity ? -Number.MAX_VALUE : x + (Math.abs(x) * (2 ** -53 + 2 ** -105) + Number.MIN_VALUE));
const below = (x: number): number => -above(-x);

/** Knuth's two-sum tells on which side the rounded sum fell, so exact sums stay exact. */
function sumAbove(a: number, b: number): number {
  const sum = a + b,
    part = sum - a;
  return a - (sum - part) + (b - part) <= 0 ? sum : above(sum);
}

function of(x: Operand): Interval {
  const value: Interval = typeof x === 'number' ? [x, x] : x;
  if (!(value[0] <= value[1] && value[0] < Infinity && value[1] > -Infinity)) {
    throw new InputError(`[${value.join(', ')}] is not an interval`);
  }
  return value;
}

export function negate(x: Operand): Interval {
  const [a, b] = of(x);
  return [0 - b, 0 - a];
}

export function add(x: Operand, y: Operand): Interval {
  const [[a, b], [c, d]] = [of(x), of(y)];
  return [0 - sumAbove(-a, -c), sumAbove(b, d)];
}

export const subtract = (x: Operand, y: Operand): Interval => add(x, negate(y));

/** The smallest interval that holds them all. */
export function hull(...parts: Operand[]): Interval {
  return [Math.min(...parts.map((part) => of(part)[0])), Math.max(...parts.map((part) => of(part)[1]))];
}

const around = (rounded: number): Interval => [below(rounded), above(rounded)];

function overEnds(x: Operand, y: Operand, operate: (a: number, b: number) => Operand): Interval {
  const [[a, b], [c, d]] = [of(x), of(y)];
  return hull(operate(a, c), operate(a, d), operate(b, c), operate(b, d));
}

export function multiply(x: Operand, y: Operand): Interval {
  return overEnds(x, y, (a, b) => (a === 0 || b === 0 ? 0 : around(a * b)));
}

export function divide(x: Operand, y: Operand): Interval {
  const [lower, upper] = of(y);
  if (lower <= 0 && upper >= 0) throw new InputError(`cannot divide by [${lower}, ${upper}], which holds zero`);
  return overEnds(x, y, (a, b) => (a === 0 || Math.abs(b) === Infinity ? 0 : around(a / b)));
}

export function sqrt(x: Operand): Interval {
  const [a, b] = of(x);
  if (a < 0) throw new InputError(`[${a}, ${b}] has no square root, as it holds negative numbers`);
  return [a && below(Math.sqrt(a)), b && above(Math.sqrt(b))];
}

/** Σ xᵏ/k! · signs[k mod 4], for |x| ≤ 4. What follows the 40 terms is below 1e-22. */
function series(x: Interval, signs: readonly number[]): Interval {
  let sum: Interval = [0, 0];
  for (let k = 39; k >= 0; k--) sum = add(signs[k % 4], divide(multiply(x, sum), k + 1));
  return add(sum, [-1e-22, 1e-22]);
}

function expOf(x: number): Interval {
  if (Math.abs(x) > 800) return x > 0 ? [Number.MAX_VALUE, Infinity] : [0, Number.MIN_VALUE];
  if (Math.abs(x) <= 1) return series([x, x], [1, 1, 1, 1]);
  const root = expOf(x / 2);
  return multiply(root, root);
}

export function exp(x: Operand): Interval {
  const [a, b] = of(x);
  return [Math.max(0, expOf(a)[0]), expOf(b)[1]];
}

export const PI: Interval = [Math.PI, above(Math.PI)];

/** A wave of period 2π that is 1 at `crest` · π and −1 half a period later. */
function wave(x: Operand, signs: readonly number[], crest: number): Interval {
  const [a, b] = of(x);
  if (Math.max(-a, b) > 1e12) return [-1, 1];
  const at = (t: number): Interval => series(subtract(t, multiply(PI, 2 * Math.round(t / (2 * Math.PI)))), signs);
  const [lower, upper] = hull(at(a), at(b));
  const reaches = (phase: number): boolean => {
    const [first, last] = divide(subtract(divide(x, PI), phase), 2);
    return Math.ceil(first) <= last;
  };
  return [reaches(crest + 1) ? -1 : Math.max(-1, lower), reaches(crest) ? 1 : Math.min(1, upper)];
}

export const sin = (x: Operand): Interval => wave(x, [0, 1, 0, -1], 0.5);
export const cos = (x: Operand): Interval => wave(x, [1, 0, -1, 0], 0);

/** Holds centre ± radius. */
export const fromCentre = (centre: number, radius: number): Interval => add(centre, [-radius, radius]);

/** The centre form (17.1.4): centre ± radius holds the interval. */
export function toCentre(x: Operand): [centre: number, radius: number] {
  const [a, b] = of(x);
  const centre = a === b ? a : a / 2 + b / 2;
  return [centre, Math.max(sumAbove(b, -centre), sumAbove(centre, -a))];
}
