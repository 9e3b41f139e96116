/**
 * Linear programs in a dozen unknowns or fewer, by the dual simplex method. Minimum zones need thousands of them, good to
 * the last digits, with constraints that are made on demand; a general solver stops at 1e-7 and takes milliseconds to load each.
 */
import { inner } from '../geometry/vector.js';

/** row · x ≤ limit. */
export interface Constraint {
  row: readonly number[];
  limit: number;
}

export interface SmallProgram {
  cost: readonly number[];
  lower: readonly number[];
  upper: readonly number[];
  /** The constraint that x breaks most, or none if x will do. */
  broken(x: readonly number[]): Constraint | undefined;
}

const MOST_PIVOTS = 600;

/** The columns of the inverse, by Gauss–Jordan elimination on the transpose. Undefined if it is singular. */
function inverseColumns(basis: readonly Constraint[]): number[][] | undefined {
  const n = basis.length;
  const rows = basis.map((_, i) => [...basis.map(({ row }) => row[i]), ...basis.map((_, j) => (i === j ? 1 : 0))]);
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
    if (rows[pivot][k] === 0) return undefined;
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    for (let j = 2 * n - 1; j >= k; j--) rows[k][j] /= rows[k][k];
    for (let i = 0; i < n; i++) if (i !== k && rows[i][k] !== 0) for (let j = 2 * n - 1; j >= k; j--) rows[i][j] -= rows[i][k] * rows[k][j];
  }
  return rows.map((row) => row.slice(n));
}

/** Where the basis's constraints meet. The second round refines the first. */
function vertexOf(basis: readonly Constraint[], columns: readonly number[][]): number[] {
  const x = basis.map(() => 0);
  for (let round = 0; round < 2; round++) {
    basis
      .map(({ row, limit }) => limit - inner(row, x))
      .forEach((residual, k) => columns[k].forEach((entry, j) => (x[j] += entry * residual)));
  }
  return x;
}

/** Minimises cost · x. The cost only rises on the way, so it is a lower limit on the optimum even if the method stops early. */
export function minimise({ cost, lower, upper, broken }: SmallProgram): number[] {
  const side = (j: number, sign: number): Constraint => ({
    row: cost.map((_, i) => (i === j ? sign : 0)),
    limit: sign > 0 ? upper[j] : -lower[j],
  });
  const basis = cost.map((price, j) => side(j, price < 0 ? 1 : -1));
  let x: number[] = [];
  for (let pivots = 0; pivots < MOST_PIVOTS; pivots++) {
    const columns = inverseColumns(basis);
    if (!columns) break;
    x = vertexOf(basis, columns);
    const stray = x.findIndex((value, j) => Math.max(lower[j] - value, value - upper[j]) > 1e-12 * (upper[j] - lower[j]));
    const entering = stray < 0 ? broken(x) : side(stray, x[stray] > upper[stray] ? 1 : -1);
    if (!entering) break;
    const shares = columns.map((column) => inner(column, entering.row));
    const negligible = 1e-11 * Math.max(...shares);
    let leaving = -1;
    let least = Infinity;
    shares.forEach((share, k) => {
      const ratio = share > Math.max(negligible, 0) ? Math.max(0, -inner(columns[k], cost)) / share : NaN;
      if (ratio < least || (ratio === least && share > shares[leaving])) [leaving, least] = [k, ratio];
    });
    if (leaving < 0) break;
    basis[leaving] = entering;
  }
  return x;
}
