/** What the names above a table say: which columns hold x, y and z, and in what units. */
import { InputError } from '../../errors.js';
import { findUnits, type Units } from '../../model/units.js';
import type { Row } from './rows.js';

const AXES = ['x', 'y', 'z'];

/** Columns that are named after an axis, but do not hold the measured point. */
const OTHER_QUANTITIES = [
  /^(n|norm|normals?|vec|vector|dir|direction)$|法向|法线/,
  /^(nom|nominal|theo|theoretical|target|soll)$|理论|名义/,
  /^(d|dev|deviation|delta|diff|err|error|tol|tolerance|sigma|std)$|偏差|误差|公差/,
];
const isOtherQuantity = (word: string): boolean => OTHER_QUANTITIES.some((pattern) => pattern.test(word));
const MEASURED = /^(meas|measured|act|actual|ist)$|实测|测量|实际/;

export const foldName = (name: string): string => name.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();

function wordsOf(name: string): string[] {
  const spaced = name
    .normalize('NFKC')
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/\b([xyz])(coord\w*|pos\w*|val\w*|meas\w*|act\w*|[cu]?m|mm)\b/, '$1 $2');
  return spaced.match(/[a-zμ]+|[^\p{ASCII}\p{P}\p{S}μ]+/gu) ?? [];
}

/** As in `X (mm)`, `x_um` or `X/inch`, or a cell with a unit alone. */
export function unitsInName(name: string): Units | undefined {
  const bracketed = /[([](?:in |单位:?)?([^()[\]]*)[)\]]/.exec(name)?.[1];
  const word =
    bracketed ??
    wordsOf(name)
      .filter((candidate) => !AXES.includes(candidate))
      .at(-1);
  const units = word === undefined ? undefined : findUnits(word);
  // In a name, pt is a point and pc a point cloud.
  return units && !['none', 'pt', 'pc'].includes(units) ? units : undefined;
}

/** Where blanks separate the cells, `X [mm]` is still one name. */
export function joinUnits(row: Row): Row {
  const cells: string[] = [];
  for (const cell of row.cells) cells.push(/^[([]/.test(cell) && cells.length ? `${cells.pop()} ${cell}` : cell);
  return { ...row, cells };
}

function candidates({ cells }: Row, axis: string): number[] {
  const named = cells
    .map((cell, column) => ({ column, words: wordsOf(cell) }))
    .filter(({ words }) => words.filter((word) => AXES.includes(word)).join() === axis && !words.some(isOtherQuantity));
  const plain = named.filter(({ words }) => words.every((word) => word === axis || findUnits(word) || MEASURED.test(word)));
  return (plain.length ? plain : named).map(({ column }) => column);
}

export function namesAxes({ cells }: Row): boolean {
  const axes = cells.map((cell) =>
    wordsOf(cell)
      .filter((word) => AXES.includes(word))
      .join(),
  );
  return axes.includes('x') && axes.some((axis) => axis === 'y' || axis === 'z');
}

/** The column of each axis, undefined where it has none. */
export function axisColumns(header: Row): (number | undefined)[] {
  return AXES.map((axis) => {
    const found = candidates(header, axis);
    if (found.length < 2) return found[0];
    const names = found.map((column) => `"${header.cells[column]}"`).join(' and ');
    throw new InputError(
      `line ${header.line}: ${names} may each be ${axis}: choose the measured columns with --columns, as in --columns 2,3,4`,
    );
  });
}
