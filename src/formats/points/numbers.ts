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
