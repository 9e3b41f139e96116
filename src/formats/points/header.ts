/** What the names above a table say: which columns hold x, y and z, and in what units. */
import { findUnits, type Units } from '../../model/units.js';
import type { Row } from './rows.js';

const AXES = ['x', 'y', 'z'];
const LONGEST_NAME = 100;

/** Names that hold an axis even where no other column is like them. */
const LONE = /^(a|m|d|act|actl|meas|ist|dev)[xyz]$|^[xyz](a|ist|dev)$/;

export const foldName = (name: string): string => name.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();

export function wordsOf(name: string): string[] {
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

/** A column that is named after an axis. `rest` is its name without the axis and the unit, and is the same for a triple. */
export interface AxisColumn {
  column: number;
  axis: number;
  rest: string[];
}

/** The axis may be a word of its own, or run into the name, as in `AX` or `Xist`, if other names differ from it by that letter alone. */
export function axisColumnsOf({ cells }: Row): AxisColumn[] {
  const names = new Set(cells.map(foldName));
  return cells.flatMap((cell, column) => {
    const name = foldName(cell);
    let words = wordsOf(cell);
    if (!words.some((word) => AXES.includes(word))) {
      const hasFellow = (at: number): boolean =>
        AXES.some((axis) => axis !== name[at] && names.has(name.slice(0, at) + axis + name.slice(at + 1)));
      const at = [...name.slice(0, LONGEST_NAME).matchAll(/[xyz]/g)].find(({ index }) => LONE.test(name) || hasFellow(index))?.index;
      if (at !== undefined) words = wordsOf(`${name.slice(0, at)} ${name[at]} ${name.slice(at + 1)}`);
    }
    const axes = words.filter((word) => AXES.includes(word));
    const rest = words.filter((word) => !AXES.includes(word) && !findUnits(word));
    return axes.length === 1 ? { column, axis: AXES.indexOf(axes[0]), rest } : [];
  });
}

export function namesAxes(row: Row): boolean {
  const axes = axisColumnsOf(row).map(({ axis }) => axis);
  return axes.includes(0) && axes.some((axis) => axis > 0);
}
