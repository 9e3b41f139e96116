/** Which columns hold the measured point and its direction. Where more than one triple could be the point, it asks. */
import { InputError } from '../../errors.js';
import { groupBy } from '../../groups.js';
import { roleOf, type Role } from './column-roles.js';
import { Table } from './column-values.js';
import { axisColumnsOf, foldName, wordsOf } from './header.js';
import type { Row, Separator } from './rows.js';

export interface Columns {
  /** Of x, y and z. An axis with no column is 0. */
  columns: (number | undefined)[];
  /** Columns to add to those, where a table has nominals and deviations. */
  added?: (number | undefined)[];
  directions?: number[];
  /** A column that is, or may be, of deviations, which nothing shows to be from other coordinates than these. */
  deviation?: { column: number; isNamed: boolean };
}

/** The first rows of a table. */
interface Sample {
  header?: Row;
  data: readonly Row[];
  separator: Separator;
}

const ADVICE = 'name the columns of x, y and z with --columns, as in --columns 2,3,4';
const LABEL = /^(id|no\.?|nr\.?|n|#|index|point|pt|name|序号|点号|编号|)$/i;

/** A number with something stuck to it, as in `12.5mm` or `3.0)`. */
const SPOILED_NUMBER = /^[([{]?[+-]?\d*[.,]\d+(e[+-]?\d+)?\D{0,12}$|^[([{][+-]?\d+$|^[+-]?\d+[)\]}]$/i;

function chosenColumns(wanted: readonly (string | number)[], header: Row | undefined): Columns {
  if (wanted.length < 2 || wanted.length > 3) throw new InputError('--columns takes three columns, for x, y and z, or two');
  const named = (name: string): number[] =>
    header?.cells.flatMap((cell, column) => (foldName(cell) === foldName(name) ? column : [])) ?? [];
  const columnOf = (name: string): number => {
    if (/^[1-9]\d*$/.test(name.trim())) return Number(name) - 1;
    const found = named(name);
    if (found.length === 1) return found[0];
    throw new InputError(`it has ${found.length ? 'more than one column' : 'no column'} named "${name}": give its number, counted from 1`);
  };
  const sums = wanted.map(String).map((name) => (named(name).length ? [name] : name.split('+')).map(columnOf));
  if (sums.some(({ length }) => length > 2)) throw new InputError('--columns adds at most two columns, as in X+dX');
  if (new Set(sums.flat()).size < sums.flat().length) throw new InputError('--columns names one column twice');
  return { columns: sums.map(([column]) => column), ...(sums.some(({ length }) => length > 1) && { added: sums.map((sum) => sum[1]) }) };
}

/** With no names, only the layouts that point files keep to are taken: x y z first, or after a running number. */
function unnamedColumns(table: Table, leadsWithPoint: boolean): number[] {
  const { data, numeric } = table;
  const spoiled = data[0].cells.find((cell, column) => !numeric.includes(column) && SPOILED_NUMBER.test(cell));
  if (spoiled) {
    throw new InputError(`line ${data[0].line}: "${spoiled}" may be a coordinate, but is no plain number: mend it, or ${ADVICE}`);
  }
  if (numeric.length <= 3) return [...numeric];
  const [first, whole] = [table.valuesOf(numeric[0]), numeric.map((column) => table.isWhole(column))];
  const counts = whole[0] && data.length > 1 && first.every((value, i) => !i || value > first[i - 1]);
  const isDirection = (k: number): boolean => table.isDirection(numeric.slice(k, k + 3));
  const onlyExtrasFrom = (k: number): boolean =>
    k >= numeric.length || (isDirection(k) ? onlyExtrasFrom(k + 3) : whole[k] && onlyExtrasFrom(k + 1));
  const running = counts && first.every((value, i) => value === first[0] + i) && first[0] <= 1;
  if (running && !whole[3] && !isDirection(3) && onlyExtrasFrom(4)) return numeric.slice(1, 4);
  // Whole numbers in front may be ids, or the halves of numbers that decimal commas split.
  const pointFirst = leadsWithPoint
    ? !whole[0] || onlyExtrasFrom(3)
    : onlyExtrasFrom(3) && !(whole[0] && (whole[3] || (whole[1] && whole[2])));
  if (!counts && pointFirst) return numeric.slice(0, 3);
  throw new InputError(`line ${data[0].line} has ${numeric.length} numbers, and no header says what they are: ${ADVICE}`);
}

type Named = { column: number; axis: number; role: Role };

/** A triple of unit vectors is a direction, whatever else it is called. */
function namedRoles(table: Table, header: Row): Named[] {
  const groups = [...groupBy(axisColumnsOf(header), ({ rest }) => [rest.join()]).values()];
  return groups.flatMap((group) => {
    const role = roleOf(group[0].rest);
    const isDirection = role === 'unknown' && groups.length > 1 && table.isDirection(group.map(({ column }) => column));
    return group.map(({ column, axis }) => ({ column, axis, role: isDirection ? 'direction' : role }));
  });
}

/** A column that says it is measured wins. One that says nothing is taken only if no other could be the measured one. */
function measuredColumn(table: Table, named: readonly Named[], axis: number): number | undefined {
  const having = (...roles: Role[]): number[] => named.flatMap((one) => (one.axis === axis && roles.includes(one.role) ? one.column : []));
  const found = having('measured').length ? having('measured') : having('plain', 'unknown');
  if (found.length < 2) return found[0];
  const names = found.map((column) => table.describe([column])).join(' and ');
  throw new InputError(
    `line ${table.header!.line}: ${names} may each be ${'xyz'[axis]}: choose the measured columns with --columns, as in --columns 2,3,4`,
  );
}

function namedColumns(table: Table, header: Row, separator: Separator): Columns {
  const { numeric, data } = table;
  const width = data[0].cells.length;
  if (separator === ' ' ? width !== header.cells.length : numeric.some((column) => column >= header.cells.length)) {
    const cause = separator === ',' ? 'if they have decimal commas, save the file with semicolons; otherwise ' : '';
    throw new InputError(`line ${header.line} names ${header.cells.length} columns, and the rows have ${width}: ${cause}${ADVICE}`);
  }
  const named = namedRoles(table, header);
  const columns = [0, 1, 2].map((axis) => measuredColumn(table, named, axis));
  const having = (role: Role): Named[] => named.filter((one) => one.role === role);
  const sumsOf = (bases: readonly (number | undefined)[]): string =>
    bases
      .flatMap((base, axis) =>
        base === undefined ? [] : [[base, ...having('deviation').flatMap((one) => (one.axis === axis ? one.column : []))]],
      )
      .map((sum) =>
        sum
          .slice(0, 2)
          .map((column) => column + 1)
          .join('+'),
      )
      .join();
  const missing = 'xyz'.split('').filter((_, axis) => columns[axis] === undefined);
  const spare = numeric.find((column) => !columns.includes(column) && !(LABEL.test(header.cells[column]) && table.isWhole(column)));
  if (missing.length > 1 || (missing.length && spare !== undefined)) {
    const nominals = [0, 1, 2].map((axis) => having('nominal').find((one) => one.axis === axis)?.column);
    const advice =
      having('nominal').length > 1 && having('deviation').length > 1
        ? `to add the deviations to the nominals, give --columns ${sumsOf(nominals)}`
        : ADVICE;
    throw new InputError(`line ${header.line} names no column for the measured ${missing.join(' or ')}: ${advice}`);
  }
  const taken = columns.filter((column) => column !== undefined);
  // A height may be measured over given x and y. Any other mixture would take a nominal coordinate for a measured one.
  const hasBoth = (axis: number): boolean => [having('measured'), having('plain')].every((some) => some.some((one) => one.axis === axis));
  const lacking = having('plain').find(({ column }) => taken.includes(column));
  if (lacking && [0, 1].some(hasBoth)) {
    throw new InputError(
      `line ${header.line} names no column for the measured ${'xyz'[lacking.axis]}, and ${table.describe([lacking.column])} may be nominal: ${ADVICE}`,
    );
  }
  // Beside nominals, or called so, they are the measured ones.
  if (having('nominal').length > 1 || having('measured').length) return { columns };
  if (having('deviation').length > 1) {
    throw new InputError(
      `line ${header.line}: beside deviations, ${table.describe(taken)} may be nominal or measured: give --columns ${sumsOf(columns)} ` +
        `if they are nominal, or --columns ${taken.map((column) => column + 1).join()} if they are measured`,
    );
  }
  return { columns, deviation: deviationColumn(table, header, taken) };
}

/** Names may be in any language, so failing one that says so it is the spare column with the largest fractional numbers. */
function deviationColumn(table: Table, header: Row, taken: readonly number[]): Columns['deviation'] {
  const directions = directionColumns(table, taken) ?? [];
  const spare = table.numeric.filter((column) => !taken.includes(column) && !directions.includes(column));
  const rolesOf = (column: number): Role[] => wordsOf(header.cells[column]).map((word) => roleOf([word]));
  const named = spare.find((column) => rolesOf(column).includes('deviation'));
  const sizeOf = (column: number): number => Math.max(...table.valuesOf(column).map(Math.abs));
  const unknown = spare.filter((column) => !table.isWhole(column) && !rolesOf(column).some((role) => ['other', 'nominal'].includes(role)));
  const column = named ?? unknown.sort((a, b) => sizeOf(b) - sizeOf(a)).at(0);
  return column === undefined ? undefined : { column, isNamed: named !== undefined };
}

/** Named as normals, or as i, j and k; with no header, unit vectors after the point. */
function directionColumns(table: Table, taken: readonly (number | undefined)[]): number[] | undefined {
  const { header } = table;
  if (!header) return table.spareTriples(taken).find((triple) => triple[0] > taken[0]! && table.isDirection(triple));
  const named = namedRoles(table, header).filter(({ role, column }) => role === 'direction' && !taken.includes(column));
  const normals = [0, 1, 2].flatMap((axis) => named.find((one) => one.axis === axis)?.column ?? []);
  // NX may be a nominal too.
  const point = taken.filter((column) => column !== undefined && table.numeric.includes(column)) as number[];
  if (normals.length === 3 && normals.every((column) => table.numeric.includes(column))) {
    if (table.isDirection(normals) || !table.follows(point, normals)) return normals;
  }
  const letters = header.cells.map((cell) =>
    wordsOf(cell)
      .find((word) => /^[anmt]?[ijk]$/.test(word))
      ?.at(-1),
  );
  const vector = ['i', 'j', 'k'].map((letter) => letters.lastIndexOf(letter));
  return table.isDirection(vector) ? vector : undefined;
}

/** Names may be in any language, so the numbers are looked at too. */
function refuseFollowers(table: Table, columns: readonly (number | undefined)[]): void {
  const { header, data } = table;
  const taken = columns.filter((column) => column !== undefined);
  const named = header ? namedRoles(table, header) : [];
  const is = (column: number, role: Role): boolean =>
    (named.find((one) => one.column === column)?.role ?? roleOf(wordsOf(header?.cells[column] ?? ''))) === role;
  if (taken.length < 3 || taken.some((column) => !table.numeric.includes(column)) || taken.every((column) => is(column, 'measured'))) {
    return;
  }
  const nominals = table.numeric.filter((column) => is(column, 'nominal'));
  const spare = table.numeric.filter((column) => !taken.includes(column) && !nominals.includes(column));
  // Three in a row, each beside its own, or one that is called measured and names no axis.
  const others = [
    ...table.spareTriples([...taken, ...nominals]),
    ...[1, -1].map((step) => taken.map((column) => column + step)).filter((triple) => triple.every((column) => spare.includes(column))),
    ...spare.filter((column) => is(column, 'measured')).flatMap((column) => taken.map((_, axis) => taken.with(axis, column))),
  ];
  const other = others.find((triple) => table.follows(taken, triple) && !table.isDirection(triple));
  if (!other) return;
  throw new InputError(
    `line ${(header ?? data[0]).line}: the columns ${table.describe(taken)} and the columns ${table.describe(other)} may each be the ` +
      `points: choose the measured ones, as with --columns ${other.map((column) => column + 1).join()}`,
  );
}

/** `leadsWithPoint` is for formats whose first three numbers are x, y and z by convention. */
export function findColumns(
  { header, data, separator }: Sample,
  wanted: readonly (string | number)[] | undefined,
  leadsWithPoint: boolean,
  notes: string[],
): Columns {
  const table = new Table(header, data);
  const found = wanted
    ? chosenColumns(wanted, header)
    : header
      ? namedColumns(table, header, separator)
      : { columns: unnamedColumns(table, leadsWithPoint) };
  const { columns } = found;
  const taken = columns.filter((column) => column !== undefined);
  if (!wanted) refuseFollowers(table, columns);
  const hasOthers = header
    ? namedRoles(table, header).some(({ column, role }) => role !== 'direction' && !taken.includes(column))
    : data[0].cells.length > taken.length;
  if (!wanted && hasOthers) notes.push(`Columns ${table.describe(taken)} were read as the coordinates. --columns chooses others.`);
  const absent = [0, 1, 2].find((axis) => columns[axis] === undefined);
  if (absent !== undefined) notes.push(`The points have two coordinates, so ${'xyz'[absent]} was taken as 0.`);
  const directions = directionColumns(table, columns);
  if (!directions && ['i', 'j', 'k'].every((letter) => header?.cells.map(foldName).includes(letter))) {
    notes.push('The columns i, j and k are not all unit vectors, and were not used as directions.');
  }
  return { ...found, directions };
}
