/** The numbers in the first rows of a table, column by column. */
import { median } from '../../tolerance/scan/outliers.js';
import { isNumber, parseNumber } from './numbers.js';
import type { Row } from './rows.js';

export class Table {
  readonly numeric: number[];
  private readonly values: number[][];

  constructor(
    readonly header: Row | undefined,
    readonly data: readonly Row[],
  ) {
    this.values = data[0].cells.map((_, column) =>
      data.map(({ cells }) => parseNumber(cells[column], 'point') || parseNumber(cells[column], 'comma') || 0),
    );
    this.numeric = [...this.values.keys()].filter((column) => data.some(({ cells }) => isNumber(cells[column])));
  }

  valuesOf(column: number): number[] {
    return this.values[column] ?? [];
  }

  isWhole(column: number): boolean {
    return this.data.every(({ cells }) => !isNumber(cells[column]) || /^[+-]?\d+$/.test(cells[column]));
  }

  /** Unit vectors. Scanners write zeros where they found none. */
  isDirection(triple: readonly number[]): boolean {
    if (triple.length < 3 || !triple.every((column) => this.numeric.includes(column))) return false;
    const lengths = this.data.map((_, i) => Math.hypot(...triple.map((column) => this.values[column][i]))).filter(Boolean);
    return 2 * lengths.length > this.data.length && lengths.every((length) => Math.abs(length - 1) < 0.02);
  }

  /** Whether the second triple keeps within a tenth of the first's extent from it, as measured points do from their nominals. */
  follows(first: readonly number[], second: readonly number[]): boolean {
    const middle = first.map((column) => median(this.values[column]));
    const extent = 2 * median(this.data.map((_, i) => Math.hypot(...first.map((column, k) => this.values[column][i] - middle[k]))));
    const gaps = this.data.map((_, i) => Math.hypot(...first.map((column, k) => this.values[column][i] - this.values[second[k]][i])));
    return gaps.some(Boolean) && 2 * gaps.filter((gap) => gap < extent / 10).length > gaps.length;
  }

  /** Each three numeric columns in a row that are not taken. */
  spareTriples(taken: readonly (number | undefined)[]): number[][] {
    const spare = this.numeric.filter((column) => !taken.includes(column));
    return spare.flatMap((column, at) => (spare[at + 2] === column + 2 ? [spare.slice(at, at + 3)] : []));
  }

  describe(columns: readonly number[]): string {
    return columns.map((column) => (this.header?.cells[column] ? `"${this.header.cells[column]}"` : column + 1)).join(', ');
  }
}
