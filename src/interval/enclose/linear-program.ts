/** The linear program for one coordinate of an enclosure, solved by HiGHS. Its answer is a candidate, and is never trusted. */
import type { Highs, Model } from 'highs';

/** Minimise Σ (upper − lower), subject to A lower ≤ least, A upper ≥ most and upper − lower ≥ gaps. All is scaled to about 1. */
export interface LinearProgram {
  /** A, row by row. */
  matrix: Float64Array;
  least: Float64Array;
  most: Float64Array;
  gaps: Float64Array;
  /** The values of the lower and then the upper variables that are kept. The free ones are NaN. */
  kept: Float64Array;
  /** What rounding may have done to these numbers. */
  noise: number;
}

/** The lower and then the upper variables, or undefined if the solver finds none. */
export type LpSolver = (program: LinearProgram) => Float64Array | undefined;

const FEASIBILITY = 1e-9;

/** Keeps the program bounded while it has only some of its rows. */
const FAR = 1e7;

interface Row {
  indices: number[];
  values: number[];
  least: number;
}

function addRows(model: Model, rows: readonly Row[], numCols: number): void {
  const starts = new Int32Array(rows.length + 1);
  rows.forEach((row, i) => (starts[i + 1] = starts[i] + row.indices.length));
  const [indices, values] = [new Int32Array(starts[rows.length]), new Float64Array(starts[rows.length])];
  rows.forEach((row, i) => {
    indices.set(row.indices, starts[i]);
    values.set(row.values, starts[i]);
  });
  model.addRows({
    lower: Float64Array.from(rows, ({ least }) => least),
    upper: new Float64Array(rows.length).fill(Infinity),
    matrix: { format: 'csr', numRows: rows.length, numCols, starts, indices, values },
  });
}

/** Constraints are numbered with those of the lower side first. Each is turned to read Σ ≥ least. */
function rowOf({ matrix, least, most, gaps }: LinearProgram, constraint: number): Row {
  const [size, upper, at] = [gaps.length, constraint >= least.length, constraint % least.length];
  const row: Row = { indices: [], values: [], least: upper ? most[at] : -least[at] };
  for (let a = 0; a < size; a++) {
    const share = matrix[at * size + a];
    if (share <= 1e-12) continue;
    row.indices.push(upper ? size + a : a);
    row.values.push(upper ? share : -share);
  }
  return row;
}

function violations({ matrix, least, most, gaps }: LinearProgram, solution: Float64Array): Float64Array {
  const [size, rows] = [gaps.length, least.length];
  const result = new Float64Array(2 * rows);
  for (let row = 0; row < rows; row++) {
    let lower = 0,
      upper = 0;
    for (let a = 0; a < size; a++) {
      lower += matrix[row * size + a] * solution[a];
      upper += matrix[row * size + a] * solution[size + a];
    }
    result[row] = lower - least[row];
    result[rows + row] = most[row] - upper;
  }
  return result;
}

/** Few rows decide the answer, so the solver gets a spread of them, and then those that its answer breaks most. */
function solveWith(highs: Highs, model: Model, program: LinearProgram): Float64Array | undefined {
  const { matrix, least, gaps, kept, noise } = program;
  const [size, numCols] = [gaps.length, kept.length];
  model.passModel({
    numCols,
    numRows: 0,
    colCost: new Float64Array(numCols).fill(-1).fill(1, size),
    colLower: kept.map((value) => (Number.isNaN(value) ? -FAR : value)),
    colUpper: kept.map((value) => (Number.isNaN(value) ? FAR : value)),
    rowLower: [],
    rowUpper: [],
    matrix: { format: 'csr', numRows: 0, numCols, starts: [0], indices: [], values: [] },
  });
  const isOpen = (constraint: number): boolean =>
    gaps.some((_, a) => Number.isNaN(kept[a]) && matrix[(constraint % least.length) * size + a] > 0);
  const all = [...Array(2 * least.length).keys()];
  const waiting = new Set(all.filter(isOpen));
  const stride = Math.ceil(least.length / (4 * size));
  // Steps of the golden ratio do not fall in with the pattern of the rows.
  let chosen = [...waiting].filter((constraint) => ((constraint % least.length) * 0.618034) % 1 < 1 / stride);
  let rows = [...gaps.keys()]
    .filter((a) => gaps[a] > -2 * FAR)
    .map((a): Row => ({ indices: [a, size + a], values: [-1, 1], least: gaps[a] }));
  for (; ; rows = []) {
    for (const constraint of chosen) waiting.delete(constraint);
    addRows(model, [...rows, ...chosen.map((constraint) => rowOf(program, constraint))], numCols);
    if (model.run().modelStatus !== highs.constants.modelStatus.optimal) return undefined;
    const solution = model.getSolution().colValue;
    const misses = violations(program, solution);
    chosen = [...waiting]
      .filter((constraint) => misses[constraint] > FEASIBILITY)
      .sort((a, b) => misses[b] - misses[a])
      .slice(0, 8 * size);
    // A row of kept variables alone never reaches the solver, and must hold by itself.
    if (!chosen.length) return all.some((constraint) => misses[constraint] > 1e-5 + noise && !isOpen(constraint)) ? undefined : solution;
  }
}

let loading: Promise<LpSolver> | undefined;

/** Loads the WebAssembly on first use. One model serves every solve, and each solve starts afresh, so that results repeat. */
export function loadLpSolver(): Promise<LpSolver> {
  return (loading ??= import('highs').then(async (module) => {
    const highs = await (module.default as unknown as () => Promise<Highs>)();
    const model = highs.createModel();
    model.options.set({ output_flag: false, presolve: 'off', small_matrix_value: 1e-12, primal_feasibility_tolerance: FEASIBILITY });
    return (program) => solveWith(highs, model, program);
  }));
}
