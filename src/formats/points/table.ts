/** CSV, XYZ and TXT. Every line is a point, or empty, or named in a note or an error. */
import { InputError } from '../../errors.js';
import type { MeasuredPoints } from '../../model/measured.js';
import { findUnits } from '../../model/units.js';
import { foldName, joinUnits, unitsInName } from './header.js';
import { findLayout, type Layout, type TableOptions } from './layout.js';
import { isNumber, parseNumber, readPlainNumbers, standsForNumber } from './numbers.js';
import { PointList, badCoordinate, isCoordinate } from './point-list.js';
import { decodeTable, eachRow, type Row } from './rows.js';
import { statedUnits, unitColumn } from './stated-units.js';

/** The labels of the rows that a spreadsheet's user adds under a table. */
const SUMMARY =
  /^((grand |sub)?totals?|sum(me)?|mean|average|avg|median|min(imum)?|max(imum)?|range|st(an)?d(ard)?\.? ?dev\w*|合计|总计|平均值?|最[大小]值)\s*:?$/i;

/** Of the rows that are no points, so many are searched for units. */
const MOST_REMARKS = 2000;

const coordinateCells = ({ cells }: Row, { columns }: Layout): string[] =>
  columns.flatMap((column) => (column === undefined ? [] : (cells[column] ?? '')));

/** A cell too many or too few would put other numbers in the coordinates' columns. */
function isShifted({ cells }: Row, { separator, header, width }: Layout): boolean {
  if (cells.length === width) return false;
  if (separator === ' ' && cells.length < width) return true;
  return cells.slice(separator === ' ' ? width : Math.max(width, header?.cells.length ?? 0)).some(isNumber);
}

function faultOf(row: Row, layout: Layout, stated: boolean): InputError {
  const place = `line ${row.line}`;
  const isBad = (column?: number): boolean =>
    column !== undefined && !isCoordinate(parseNumber(row.cells[column] ?? '', layout.decimal, stated));
  const axis = layout.columns.findIndex((column, k) => isBad(column) || isBad(layout.added?.[k]));
  if (axis < 0 && SUMMARY.test(row.cells[0])) {
    return new InputError(`${place} is labelled "${row.cells[0]}", like a summary, among the points: rename it or take it out`);
  }
  if (axis < 0) return new InputError(`${place} has ${row.cells.length} cells, and the other rows have ${layout.width}`);
  const cell = row.cells[[layout.columns[axis], layout.added?.[axis]].find(isBad)!] ?? '';
  if (!isNumber(cell) || !Number.isNaN(parseNumber(cell, layout.decimal, stated))) return badCoordinate(place, axis, cell);
  return new InputError(
    `${place}: ${'xyz'[axis]} is "${cell}", but the decimal mark is taken to be a ${layout.decimal}: mend the row, or give --decimal`,
  );
}

/** Whether a row above the first point, or below the last, is words about the table and not a damaged row of it. */
function isRemark(row: Row, layout: Layout, above: boolean): boolean {
  const numbers = coordinateCells(row, layout).filter(standsForNumber).length;
  const fits = row.cells.length === layout.width;
  if (!above) return SUMMARY.test(row.cells[0]) || (!numbers && !fits && !isNumber(row.cells[0]));
  if (!layout.header) return numbers < (fits ? 1 : 2) && !(row.cells.length > 1 && isNumber(row.cells[0]));
  if (row.line < layout.header.line) return !(fits && numbers >= 2 && isNumber(row.cells[0]));
  const isRule = row.cells.every((cell) => /^([-=_*+]{3,}|)$/.test(cell));
  const isOthersUnits = !coordinateCells(row, layout).some(Boolean) && row.cells.every((cell) => !cell || findUnits(cell));
  return isRule || isOthersUnits || (!numbers && coordinateCells(row, layout).every(unitsInName));
}

/** Points that were pasted in with other separators, or with units, are no remark. Below the table one may have a name. */
function isStrayPoint({ cells }: Row, above: boolean): boolean {
  const words = cells.flatMap((cell) => cell.split(/[\s;|]+|,(?<=\.\d*[a-z]*,)/)).filter(Boolean);
  const numbers = words.filter((word) => isNumber(word.replace(/(?<=\d)(mm|in)$/, ''))).length;
  return numbers >= 3 && words.length - numbers <= (above || SUMMARY.test(words[0]) ? 0 : 1);
}

function unitsOf(remarks: readonly Row[], column: Map<string, number>, layout: Layout): Omit<MeasuredPoints, 'points'> {
  const { header, width, separator } = layout;
  const isLabels = (row: Row): boolean =>
    header
      ? row.line === header.line || (row.line > header.line && coordinateCells(row, layout).every(unitsInName))
      : row.cells.length === width && coordinateCells(row, layout).every(unitsInName);
  const names = remarks.filter(isLabels).map((row) => ({ ...row, cells: coordinateCells(row, layout) }));
  const { stated, unknown } = statedUnits({ names, column, titles: remarks.filter((row) => !isLabels(row)), separator });
  if (unknown) return { unitsDoubt: `line ${unknown.line}: "${unknown.word.slice(0, 60)}" is not understood as the coordinates' unit` };
  return stated ? { units: stated.units, notes: [`Line ${stated.line} gives the coordinates' unit as ${stated.units}.`] } : {};
}

/** CloudCompare and .pts files put the number of points on a line before them. */
const isCount = ({ cells }: Row): boolean => cells.length === 1 && /^\d+$/.test(cells[0]);

function listLines(lines: readonly number[]): string {
  const runs: [number, number][] = [];
  for (const line of lines) {
    if (runs.at(-1)?.[1] === line - 1) runs.at(-1)![1] = line;
    else runs.push([line, line]);
  }
  const first = runs.slice(0, 8).map(([from, to]) => (from === to ? from : `${from}–${to}`));
  return `${first.join(', ')}${runs.length > 8 ? ` and more, ${lines.length} in all` : ''}`;
}

export function readTable(bytes: Uint8Array, options: TableOptions, leadsWithPoint: boolean): MeasuredPoints {
  const text = decodeTable(bytes);
  if (!text.trim()) throw new InputError('the file is empty');
  const layout = findLayout(text, options, leadsWithPoint);
  const { separator, header, columns, added, directions, deviation, decimal } = layout;
  const stated = options.decimal !== undefined;
  const list = new PointList(!!directions);
  const remarks: Row[] = [];
  const [unitsAt, unitWords] = [unitColumn(header), new Map<string, number>()];
  const skipped: number[] = [];
  const [point, direction] = [0, 1].map(() => [0, 0, 0]);
  let largestDeviation = 0;
  let footer: Row | undefined, count: Row | undefined;
  const values = new Float64Array(layout.width);
  const isSimple = !added && unitsAt < 0;
  const takePlainRow = (content: string, line: number): boolean => {
    if (!isSimple || !list.count || footer || readPlainNumbers(content, separator, decimal, values) !== values.length) return false;
    for (let axis = 0; axis < 3; axis++) {
      const column = columns[axis];
      if (column !== undefined && !isCoordinate((point[axis] = values[column]))) return false;
      if (directions) direction[axis] = values[directions[axis]];
    }
    if (deviation !== undefined) largestDeviation = Math.max(largestDeviation, Math.abs(values[deviation.column]));
    list.add(point, line, direction);
    return true;
  };
  const takeRow = (row: Row): void => {
    let good = !row.comment && row.line > (header?.line ?? 0) && !isShifted(row, layout) && !(list.count && SUMMARY.test(row.cells[0]));
    for (let axis = 0; good && axis < 3; axis++) {
      const column = columns[axis];
      const extra = added?.[axis];
      if (column !== undefined) good = isCoordinate((point[axis] = parseNumber(row.cells[column] ?? '', decimal, stated)));
      if (good && extra !== undefined) good = isCoordinate((point[axis] += parseNumber(row.cells[extra] ?? '', decimal, stated)));
      if (directions) direction[axis] = parseNumber(row.cells[directions[axis]] ?? '', decimal, stated);
    }
    if (good && footer) throw faultOf(footer, layout, stated);
    const word = good && unitsAt >= 0 && row.cells[unitsAt];
    if (word && !unitWords.has(word)) unitWords.set(word, row.line);
    if (good && deviation !== undefined) {
      largestDeviation = Math.max(largestDeviation, Math.abs(parseNumber(row.cells[deviation.column] ?? '', decimal, stated)) || 0);
    }
    if (good) return list.add(point, row.line, direction);
    const named = separator === ' ' ? joinUnits(row) : row;
    const isHeader = header !== undefined && foldName(named.cells.join()) === foldName(header.cells.join());
    if (header && row.line > header.line && !list.count && !count && !row.comment && isCount(row)) count = row;
    else if (!row.comment && !isHeader) {
      if (!isRemark(row, layout, !list.count)) {
        throw header && row.line < header.line
          ? new InputError(`line ${row.line} looks like a point, but is above the header on line ${header.line}`)
          : faultOf(footer ?? row, layout, stated);
      }
      if (isStrayPoint(row, !list.count)) {
        throw new InputError(`line ${row.line} looks like a point, but is not written like the others: mend it, or take it out`);
      }
      if (list.count) footer ??= row;
    }
    if (remarks.length < MOST_REMARKS) remarks.push(isHeader ? named : row);
    if (row.line !== header?.line) skipped.push(row.line);
  };
  eachRow(text, separator, takeRow, takePlainRow);
  if (!list.count) {
    throw new InputError(
      `no row has numbers in columns ${columns.flatMap((column) => (column === undefined ? [] : column + 1)).join(', ')}`,
    );
  }
  if (count && Number(count.cells[0]) !== list.count) {
    throw new InputError(`line ${count.line} is no point, nor the number of points: it says ${count.cells[0]}, and ${list.count} follow`);
  }
  const { notes = [], ...units } = unitsOf(remarks, unitWords, layout);
  const passed = skipped.length
    ? [`Read as titles, comments or totals, and not as points: line${skipped.length > 1 ? 's' : ''} ${listLines(skipped)}.`]
    : [];
  const missingAxis = [0, 1, 2].find((axis) => columns[axis] === undefined);
  const own = deviation !== undefined && {
    statedDeviation: { ...deviation, column: header!.cells[deviation.column], largest: largestDeviation },
  };
  return {
    ...list.finish(),
    ...units,
    ...(missingAxis !== undefined && { missingAxis }),
    ...own,
    notes: [...layout.notes, ...notes, ...passed],
  };
}
