/** What is fitted, and its samples. */
import { binomials, transposeGrid } from '../../geometry/bezier/bernstein.js';
import { FRESH, type Allocator } from '../../geometry/scratch.js';
import { applyStencil, type Stencil } from './stencil.js';

export interface Basis {
  readonly degree: number;
  readonly knots: Float64Array;
}

/** A net about a local origin. With no second basis its columns are separate curves, which get one knot vector. */
export interface Source {
  readonly bases: readonly [Basis, Basis?];
  readonly rows: number;
  readonly columns: number;
  /** Weight times point. */
  readonly numerators: Float64Array;
  readonly weights?: Float64Array;
  /** How far rounding has moved the points: finer detail means nothing. */
  readonly noise: number;
}

export function transposeSource(source: Source, bases: readonly [Basis, Basis?]): Source {
  const { rows, columns, numerators, weights, noise } = source;
  return {
    bases,
    rows: columns,
    columns: rows,
    numerators: transposeGrid(numerators, rows, columns, 3),
    weights: weights && transposeGrid(weights, rows, columns, 1),
    noise,
  };
}

function sampleGrid(
  grid: Float64Array,
  rows: number,
  columns: number,
  width: number,
  along: Stencil,
  across: Stencil | undefined,
  memory: Allocator,
): Float64Array {
  if (!across) return applyStencil(along, grid, columns * width, memory);
  const count = across.first.length;
  const sampled = applyStencil(across, transposeGrid(grid, rows, columns, width, memory), rows * width, memory);
  return applyStencil(along, transposeGrid(sampled, count, rows, width, memory), count * width, memory);
}

/** Leibniz's rule on N = w S, in place. The lower derivatives that it needs stand just before each sample. */
function divideByWeights(samples: Float64Array, weights: Float64Array, along: Stencil, across: Stencil | undefined): void {
  const rows = along.first.length,
    columns = weights.length / rows;
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at++) {
      const a = along.order[row],
        b = across ? across.order[column] : 0;
      const value = at - a * columns - b;
      for (let i = 0; i <= a; i++) {
        for (let j = i ? 0 : 1; j <= b; j++) {
          const factor = binomials(a)[i] * binomials(b)[j] * weights[value + i * columns + j];
          for (let c = 0; c < 3; c++) samples[3 * at + c] -= factor * samples[3 * (at - i * columns - j) + c];
        }
      }
      const scale = 1 / weights[value];
      for (let c = 0; c < 3; c++) samples[3 * at + c] *= scale;
    }
  }
}

/** Points and derivatives on the grid of two stencils, a row for each sample of the first. */
export function sampleSource(
  { rows, columns, numerators, weights }: Source,
  along: Stencil,
  across?: Stencil,
  memory: Allocator = FRESH,
): Float64Array {
  const samples = sampleGrid(numerators, rows, columns, 3, along, across, memory);
  if (weights) divideByWeights(samples, sampleGrid(weights, rows, columns, 1, along, across, memory), along, across);
  return samples;
}
