/** Numbers as instruments and spreadsheets write them. */
import { InputError } from '../../errors.js';
import type { Separator } from './rows.js';

export type DecimalMark = 'point' | 'comma';

const EXPONENT = '(?:[eEdD][+-]?\\d+)?$';
const PLAIN = { point: new RegExp(`^[+-]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)${EXPONENT}`), comma: new RegExp(`^[+-]?\\d+(?:,\\d+)?${EXPONENT}`) };

/** With marks between thousands. */
const GROUPED = { point: /^[+-]?[1-9]\d{0,2}(?:[,' ’]\d{3})+(?:\.\d*)?$/, comma: /^[+-]?[1-9]\d{0,2}(?:[.' ’]\d{3})+(?:,\d+)?$/ };

const reads = (cell: string, mark: DecimalMark): boolean => PLAIN[mark].test(cell) || GROUPED[mark].test(cell);

export const isNumber = (cell = ''): boolean => reads(cell, 'point') || reads(cell, 'comma');

/** A number, or what programs write where one is missing. */
export const standsForNumber = (cell = ''): boolean => isNumber(cell) || /^([+-]?(nan|inf(inity)?)|n\/?a|null|#.*)$/i.test(cell);

/** NaN if it is none. Unless the mark was `stated`, 1,234 among decimal points is none either: its mark may be a slip. */
export function parseNumber(cell: string, mark: DecimalMark, stated = false): number {
  if (PLAIN[mark].test(cell)) {
    const value = Number(mark === 'comma' ? cell.replace(',', '.') : cell);
    return Number.isNaN(value) ? Number(cell.replace(',', '.').replace(/d/i, 'e')) : value;
  }
  if (!GROUPED[mark].test(cell) || (!stated && PLAIN[mark === 'comma' ? 'point' : 'comma'].test(cell))) return NaN;
  return Number(mark === 'comma' ? cell.replace(/[.' ’]/g, '').replace(',', '.') : cell.replace(/[,' ’]/g, ''));
}

/** From the cells that only one mark can explain. Semicolons between cells are how spreadsheets show that the comma is taken. */
export function findDecimalMark(cells: readonly { cell: string; line: number }[], separator: Separator): DecimalMark {
  const only = (mark: DecimalMark, other: DecimalMark): number =>
    cells.filter(({ cell }) => reads(cell, mark) && !reads(cell, other)).length;
  const [points, commas] = [only('point', 'comma'), only('comma', 'point')];
  if (points || commas) return commas > points ? 'comma' : 'point';
  const doubtful = cells.find(({ cell }) => cell.includes(',') && isNumber(cell));
  if (!doubtful) return 'point';
  if (separator === ';') return 'comma';
  throw new InputError(
    `line ${doubtful.line}: the comma in ${doubtful.cell} may mark decimals or thousands: say which with --decimal comma or --decimal point`,
  );
}

const POWERS = Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));

/**
 * Reads a line of nothing but short decimals into `values`, and returns how many, or 0 for any other line. Nearly every line of
 * a large scan is one, and this makes no strings. Up to 15 digits and their power of ten are exact, so the quotient is the nearest.
 */
export function readPlainNumbers(line: string, separator: Separator, mark: DecimalMark, values: Float64Array): number {
  const [between, point] = [separator.charCodeAt(0), mark === 'comma' ? 44 : 46];
  let count = 0;
  for (let at = 0; at < line.length && point !== between; at++) {
    while (line.charCodeAt(at) === 32) at++;
    const sign = line.charCodeAt(at) === 45 ? -1 : 1;
    if (sign < 0) at++;
    let whole = 0,
      digits = 0,
      beforeMark = -1;
    for (; at < line.length && line.charCodeAt(at) !== between; at++) {
      const code = line.charCodeAt(at);
      if (code >= 48 && code <= 57) {
        whole = 10 * whole + (code - 48);
        digits++;
      } else if (code === point && digits && beforeMark < 0) beforeMark = digits;
      else return 0;
    }
    if (!digits || digits > 15 || digits === beforeMark || count === values.length) return 0;
    values[count++] = (sign * whole) / POWERS[beforeMark < 0 ? 0 : digits - beforeMark];
  }
  return count;
}
