/** Works out a table's layout from its first rows, or says what is ambiguous about it. */
import { InputError } from '../../errors.js';
import { findColumns, type Columns } from './columns.js';
import { foldName, joinUnits, namesAxes } from './header.js';
import { findDecimalMark, isNumber, type DecimalMark } from './numbers.js';
import { eachRow, type Row, type Separator } from './rows.js';

export interface TableOptions {
  /** The columns of x, y and, if there is one, z: by name, or by number from 1. `X+dX` is the sum of two. */
  columns?: readonly (string | number)[];
  decimal?: DecimalMark;
}

export interface Layout extends Columns {
  separator: Separator;
  header?: Row;
  /** How many cells most rows have. */
  width: number;
  decimal: DecimalMark;
  notes: string[];
}

const SAMPLE_LINES = 2000;
const SEPARATORS: readonly Separator[] = ['\t', ';', '|', ',', ' '];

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

/** `leadsWithPoint` is for formats whose first three numbers are x, y and z by convention. */
export function findLayout(text: string, options: TableOptions, leadsWithPoint: boolean): Layout {
  const { separator, rows } = findSeparator(text.split('\n', SAMPLE_LINES).join('\n'));
  const width = commonest(rows.filter(isData).map(({ cells }) => cells.length));
  const names =
    options.columns
      ?.flatMap((name) => [String(name), ...String(name).split('+')])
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
  const notes: string[] = [];
  const found = findColumns({ header, data, separator }, options.columns, leadsWithPoint, notes);
  const cells = body.flatMap(({ cells, line }) =>
    [...found.columns, ...(found.added ?? [])].flatMap((column) => (column === undefined ? [] : { cell: cells[column] ?? '', line })),
  );
  return { separator, header, ...found, width: typical, notes, decimal: options.decimal ?? findDecimalMark(cells, separator) };
}
