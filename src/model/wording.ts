/** Figures as people read them, in the terminal and in the HTML report. */
import type { Units } from './units.js';

export function formatLength(value: number, units: Units, digits = 3): string {
  const rounded = Number(value.toPrecision(digits));
  const text = rounded !== 0 && Math.abs(rounded) < 1e-5 ? rounded.toExponential() : String(rounded);
  return units === 'none' ? text : `${text} ${units}`;
}

/** Rounded upwards, so that what is printed is still a bound. */
export function formatBound(value: number, units: Units, digits = 3): string {
  const shown = Number(value.toPrecision(digits));
  return formatLength(shown >= value ? shown : shown + 10 ** (Math.floor(Math.log10(value)) + 1 - digits), units, digits);
}

/** Of a bound in degrees. */
export const formatAngle = (degrees: number): string => `${formatBound(degrees, 'none')}°`;

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatParameter(at: readonly number[]): string {
  const texts = at.map((value) => Number(value.toPrecision(9)));
  return at.length === 1 ? `t = ${texts[0]}` : `(u, v) = (${texts.join(', ')})`;
}
