/**
 * How many spans each present span should become. A span's error goes as its length to the power degree + 1,
 * so everything here is first worked out as the factor by which its error may change.
 */
import type { Trial } from './trial.js';

/** One step changes a span's length by no more than these, as that law holds only for small changes. */
const LEAST_DEMAND = 0.4;
export const MOST_DEMAND = 12;

export function demandsOf(factors: Float64Array, degree: number): number[] {
  const demands: number[] = [];
  for (let i = 0; i < factors.length; i++) {
    const demand = degree === 3 ? 1 / Math.sqrt(Math.sqrt(factors[i])) : factors[i] ** (-1 / (degree + 1));
    demands.push(demand < MOST_DEMAND ? Math.max(demand, LEAST_DEMAND) : MOST_DEMAND);
  }
  return demands;
}

/** The largest factors for one direction that keep every cell within the target, given the other direction's. */
export function factorsGiven({ spans, errors }: Trial, direction: number, others: Float64Array | undefined, target: number): Float64Array {
  const factors = new Float64Array(spans[direction]).fill(Infinity);
  const own = errors[direction], other = errors[1 - direction];
  for (let i = 0, cell = 0; i < spans[0]; i++) {
    for (let j = 0; j < spans[1]; j++, cell++) {
      const room = others ? Math.max(target - other[cell] * others[direction ? i : j], 0.02 * target) : target;
      const at = direction ? j : i;
      if (!(room >= factors[at] * own[cell])) factors[at] = own[cell] === 0 ? factors[at] : room / own[cell];
    }
  }
  return factors;
}

/** Factors for u when both directions move: each starts from half of the target, and they share out what is left. */
export function balancedFactors(trial: Trial, degree: number, target: number): Float64Array {
  const { spans: [rows, columns], errors: [uPart, vPart] } = trial;
  const most = LEAST_DEMAND ** -(degree + 1);
  const [u, v] = [0, 1].map((direction) => factorsGiven(trial, direction, undefined, target / 2).map((factor) => Math.min(factor, most)));
  for (let round = 0; round < 3; round++) {
    const rowWorst = new Float64Array(rows), columnWorst = new Float64Array(columns);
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
