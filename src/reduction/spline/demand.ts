/**
 * How many spans each present span should become. A span's error goes as its length to the power degree + 1,
 * so everything here is first worked out as the factor by which its error may change.
 */
import type { Allocator } from '../../geometry/scratch.js';
import type { Trial } from './trial.js';

/** One step changes a span's length by no more than these, as that law holds only for small changes. */
const LEAST_DEMAND = 0.4;
export const MOST_DEMAND = 12;

/** For a span with no error. */
const LARGEST_FACTOR = 1e100;

export function demandsOf(factors: Float64Array, degree: number, memory: Allocator): Float64Array {
  const demands = memory.doubles(factors.length);
  for (let i = 0; i < factors.length; i++) {
    const demand = degree === 3 ? 1 / Math.sqrt(Math.sqrt(factors[i])) : factors[i] ** (-1 / (degree + 1));
    demands[i] = demand < MOST_DEMAND ? Math.max(demand, LEAST_DEMAND) : MOST_DEMAND;
  }
  return demands;
}

/** The largest factors for one direction that keep every cell within the target, given the other direction's. */
export function factorsGiven(
  { spans, errors }: Trial,
  direction: number,
  others: Float64Array | undefined,
  target: number,
  memory: Allocator,
): Float64Array {
  const factors = memory.doubles(spans[direction]).fill(LARGEST_FACTOR);
  const own = errors[direction],
    other = errors[errors.length - 1 - direction];
  for (let i = 0, cell = 0; i < spans[0]; i++) {
    for (let j = 0; j < spans[1]; j++, cell++) {
      const taken = others ? other[cell] * others[direction ? i : j] : 0;
      const left = Math.max(target - taken, 0.02 * target);
      const at = direction ? j : i;
      if (!(left >= factors[at] * own[cell])) factors[at] = left / own[cell];
    }
  }
  return factors;
}

/** Factors for u when both directions move: each starts from half of the target, and they share out what is left. */
export function balancedFactors(trial: Trial, degree: number, target: number, memory: Allocator): Float64Array {
  const {
    spans: [rows, columns],
    errors: [uPart, vPart],
  } = trial;
  const most = LEAST_DEMAND ** -(degree + 1);
  const u = factorsGiven(trial, 0, undefined, target / 2, memory),
    v = factorsGiven(trial, 1, undefined, target / 2, memory);
  for (let i = 0; i < rows; i++) u[i] = Math.min(u[i], most);
  for (let j = 0; j < columns; j++) v[j] = Math.min(v[j], most);
  for (let round = 0; round < 3; round++) {
    const rowWorst = memory.doubles(rows),
      columnWorst = memory.doubles(columns);
    for (let i = 0, cell = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++, cell++) {
        const error = uPart[cell] * u[i] + vPart[cell] * v[j];
        if (error > rowWorst[i]) rowWorst[i] = error;
        if (error > columnWorst[j]) columnWorst[j] = error;
      }
    }
    for (let i = 0; i < rows; i++) u[i] = Math.min((u[i] * target) / rowWorst[i], most);
    for (let j = 0; j < columns; j++) v[j] = Math.min((v[j] * target) / columnWorst[j], most);
  }
  return u;
}
