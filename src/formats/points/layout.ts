/** Works out a table's layout from its first rows, or says what is ambiguous about it. */
import { InputError } from '../../errors.js';
import { axisColumns, foldName, joinUnits, namesAxes } from './header.js';
import { findDecimalMark, isNumber, parseNumber, type DecimalMark } from './numbers.js';
import { eachRow, type Row, type Separator } from './rows.js';

export interface TableOptions {
  /** The columns of x, y and, if there is one, z: by name, or by number from 1. */
  columns?: readonly (string | number)[];
  decimal?: DecimalMark;
}

export interface Layout {
  separator: Separator;
  header?: Row;
  /** Of x, y and z. An axis with no column is 0. */
  columns: (number | undefined)[];
  /** How many cells most rows have. */
  width: number;
  decimal: DecimalMark;
  notes: string[];
}

const SAMPLE_LINES = 2000;
const SEPARATORS: readonly Separator[] = ['\t', ';', '|', ',', ' '];
const ADVICE = 'name the columns of x, y and z with --columns, as in --columns 2,3,4';

const numbersIn = ({ cells }: Row): number => cells.filter(isNumber).length;
const holdsSeveral = (cell: string): boolean => /\s/.test(cell) && !isNumber(cell) && cell.split(/\s+/).every(isNumber);
const isData = (row: Row): boolean => !row.comment && numbersIn(row) >= 2 && !row.cells.some(holdsSeveral);

function sampleRows(text: string, separator: Separator): Row[] {
  const rows: Row[] = [];
  try {
    eachRow(text, separator, (row) => rows.push(row));
  } catch (error) {
    // The sample may end inside quotation marks. If the file does too, reading it will say so.
    if (!(error instanceof InputError)) throw error;
  }
  return rows;
}

/** Tabs, semicolons and bars mean nothing else. Commas and blanks do, so of those the one that leaves more whole numbers wins. */
function findSeparator(sample: string): { separator: Separator; rows: Row[] } {
  const tried = SEPARATORS.filter((separator) => separator === ' ' || sample.includes(separator)).map((separator) => {
    const rows = sampleRows(sample, separator);
    const data = rows.filter(isData);
    return {
      separator,
      rows,
      count: data.length,
      score: data.reduce((sum, row) => sum + 1.1 * numbersIn(row) - 0.1 * row.cells.length, 0),
    };
  });
  const most = Math.max(...tried.map(({ count }) => count));
  if (!most) {
    const last = tried.at(-1)!.rows.at(-1);
    const example = last ? `: line ${last.line} reads "${last.cells.join(' ').slice(0, 60)}"` : '';
    throw new InputError(`it has no rows of numbers for x, y and z, between commas, semicolons, tabs or blanks${example}`);
  }
  const likely = tried.filter(({ count }) => 2 * count > most);
  return ', '.includes(likely[0].separator) ? likely.reduce((best, other) => (other.score > best.score ? other : best)) : likely[0];
}

function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, other) => (other[1] > best[1] || (other[1] === best[1] && other[0] > best[0]) ? other : best))[0];
}

function chosenColumns(wanted: readonly (string | number)[], header: Row | undefined): number[] {
  if (wanted.length < 2 || wanted.length > 3) throw new InputError('--columns takes three columns, for x, y and z, or two');
  const columns = wanted.map((name) => {
    if (/^[1-9]\d*$/.test(String(name).trim())) return Number(name) - 1;
    const found = header?.cells.flatMap((cell, column) => (foldName(cell) === foldName(String(name)) ? column : [])) ?? [];
    if (found.length !== 1) {
      throw new InputError(
        `it has ${found.length ? 'more than one column' : 'no column'} named "${name}": give its number, counted from 1`,
      );
    }
    return found[0];
  });
  if (new Set(columns).size < columns.length) throw new InputError('--columns names one column twice');
  return columns;
}

/** With no names, only the layouts that point files keep to are taken: x y z first, or after a running number. */
function unnamedColumns(data: readonly Row[], numeric: readonly number[], leadsWithPoint: boolean): number[] {
  if (numeric.length <= 3) return [...numeric];
  const values = numeric.map((column) =>
    data.map(({ cells }) => parseNumber(cells[column], 'point') || parseNumber(cells[column], 'comma') || 0),
  );
  const whole = numeric.map((column) => data.every(({ cells }) => !isNumber(cells[column]) || /^[+-]?\d+$/.test(cells[column])));
  const counts = whole[0] && data.length > 1 && values[0].every((value, i) => !i || value > values[0][i - 1]);
  const isDirection = (k: number): boolean =>
    k + 2 < values.length && data.every((_, i) => Math.abs(Math.hypot(values[k][i], values[k + 1][i], values[k + 2][i]) - 1) < 0.02);
  const onlyExtrasFrom = (k: number): boolean =>
    k >= values.length || (isDirection(k) ? onlyExtrasFrom(k + 3) : whole[k] && onlyExtrasFrom(k + 1));
  const running = counts && values[0].every((value, i) => value === values[0][0] + i) && values[0][0] <= 1;
  if (running && !whole[3] && !isDirection(3) && onlyExtrasFrom(4)) return numeric.slice(1, 4);
  // Whole numbers in front may be ids, or the halves of numbers that decimal commas split.
  const pointFirst = leadsWithPoint
    ? !whole[0] || onlyExtrasFrom(3)
    : onlyExtrasFrom(3) && !(whole[0] && (whole[3] || (whole[1] && whole[2])));
  if (!counts && pointFirst) return numeric.slice(0, 3);
  throw new InputError(`line ${data[0].line} has ${numeric.length} numbers, and no header says what they are: ${ADVICE}`);
}

function namedColumns(header: Row, width: number, numeric: readonly number[], separator: Separator): (number | undefined)[] {
  if (separator === ' ' ? width !== header.cells.length : numeric.some((column) => column >= header.cells.length)) {
    const cause = separator === ',' ? 'if they have decimal commas, save the file with semicolons; otherwise ' : '';
    throw new InputError(`line ${header.line} names ${header.cells.length} columns, and the rows have ${width}: ${cause}${ADVICE}`);
  }
  const columns = axisColumns(header);
  const missing = 'xyz'.split('').filter((_, axis) => columns[axis] === undefined);
  const spare = numeric.find(
    (column) => !columns.includes(column) && !/^(id|no\.?|nr\.?|n|#|index|point|pt|name|序号|点号|编号|)$/i.test(header.cells[column]),
  );
  if (missing.length > 1 || (missing.length && spare !== undefined)) {
    throw new InputError(`line ${header.line} names no column for the measured ${missing.join(' or ')}: ${ADVICE}`);
  }
  return columns;
}

/** `leadsWithPoint` is for formats whose first three numbers are x, y and z by convention. */
export function findLayout(text: string, options: TableOptions, leadsWithPoint: boolean): Layout {
  const { separator, rows } = findSeparator(text.split('\n', SAMPLE_LINES).join('\n'));
  const width = commonest(rows.filter(isData).map(({ cells }) => cells.length));
  const names =
    options.columns
      ?.map(String)
      .filter((name) => !/^\d+$/.test(name.trim()))
      .map(foldName) ?? [];
  const headers = rows
    .filter((row) => numbersIn(row) < 2)
    .map((row) => (separator === ' ' ? joinUnits(row) : row))
    .filter(
      (row) =>
        (names.length ? row.cells.some((cell) => names.includes(foldName(cell))) : namesAxes(row)) &&
        (!row.comment || row.cells.length === width),
    );
  const first = rows.find((row) => isData(row) && row.line > (headers[0]?.line ?? 0));
  const header = first && headers.findLast(({ line }) => line < first.line);
  const body = rows.filter((row) => isData(row) && row.line > (header?.line ?? 0));
  const typical = commonest(body.map(({ cells }) => cells.length));
  const data = body.filter(({ cells }) => cells.length === typical);
  const numeric = data[0].cells.flatMap((_, column) => (data.some(({ cells }) => isNumber(cells[column])) ? column : []));

  const notes: string[] = [];
  const columns = options.columns
    ? chosenColumns(options.columns, header)
    : header
      ? namedColumns(header, typical, numeric, separator)
      : unnamedColumns(data, numeric, leadsWithPoint);
  if (!options.columns && !header && typical > columns.length) {
    notes.push(`Columns ${columns.map((column) => column! + 1).join(', ')} were read as the coordinates. --columns chooses others.`);
  }
  const absent = [0, 1, 2].find((axis) => columns[axis] === undefined);
  if (absent !== undefined) notes.push(`The points have two coordinates, so ${'xyz'[absent]} was taken as 0.`);
  const cells = body.flatMap(({ cells, line }) =>
    columns.flatMap((column) => (column === undefined ? [] : { cell: cells[column] ?? '', line })),
  );
  return { separator, header, columns, width: typical, notes, decimal: options.decimal ?? findDecimalMark(cells, separator) };
}
