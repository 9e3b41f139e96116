/**
 * Sparse linear least squares, by an envelope Cholesky factorisation of the normal equations. A spline patch has thousands
 * of unknowns, and the search for weights solves hundreds of systems: both are past what a dense library does in time.
 */

/** Some equations Σ matrix · value = target, over a few of the values. */
export interface Rows {
  indices: Int32Array;
  count: number;
  /** Column by column: entry (row, a) is at [a · count + row]. */
  matrix: Float64Array;
  /** Coordinate by coordinate. Zero if absent. */
  targets?: Float64Array;
}

/** Keeps the factorisation positive. Repeating `relax` takes its bias away again. */
const SHIFT = 1e-13;

function dotProduct(a: Float64Array, aFrom: number, b: Float64Array, bFrom: number, count: number): number {
  let even = 0,
    odd = 0,
    i = 0;
  for (; i + 1 < count; i += 2) {
    even += a[aFrom + i] * b[bFrom + i];
    odd += a[aFrom + i + 1] * b[bFrom + i + 1];
  }
  return i < count ? even + odd + a[aFrom + i] * b[bFrom + i] : even + odd;
}

/** Left side minus right side, coordinate by coordinate. */
export function misfits({ indices, count, matrix, targets }: Rows, values: Float64Array, width: number): Float64Array {
  const result = targets ? targets.map((target) => -target) : new Float64Array(width * count);
  for (let a = 0; a < indices.length; a++) {
    for (let c = 0; c < width; c++) {
      const value = values[width * indices[a] + c];
      for (let row = 0; row < count; row++) result[c * count + row] += matrix[a * count + row] * value;
    }
  }
  return result;
}

export function sumOfSquares(system: readonly Rows[], values: Float64Array, width: number): number {
  return system.reduce((sum, rows) => {
    const misfit = misfits(rows, values, width);
    return sum + dotProduct(misfit, 0, misfit, 0, misfit.length);
  }, 0);
}

export class NormalEquations {
  /** For each value, its place among the unknowns, or −1. */
  private readonly places: Int32Array;
  /** Row i of the factor holds the columns first[i] … i, with entry (i, j) at [offsets[i] + j]. */
  private readonly first: Int32Array;
  private readonly offsets: Int32Array;
  private readonly factor: Float64Array;

  /** `unknowns` index the `valueCount` values. The work is least if those that share equations stand near each other. */
  constructor(
    system: readonly Rows[],
    private readonly unknowns: readonly number[],
    valueCount: number,
  ) {
    this.places = new Int32Array(valueCount).fill(-1);
    unknowns.forEach((index, place) => (this.places[index] = place));
    this.first = Int32Array.from(unknowns.keys());
    for (const { indices } of system) {
      let least = unknowns.length;
      for (const index of indices) if (this.places[index] >= 0) least = Math.min(least, this.places[index]);
      for (const index of indices) {
        if (this.places[index] > least) this.first[this.places[index]] = Math.min(this.first[this.places[index]], least);
      }
    }
    let size = 0;
    this.offsets = this.first.map((start, i) => (size += i - start + 1) - 1 - i);
    this.factor = new Float64Array(size);
    for (const rows of system) this.accumulate(rows);
    this.decompose();
  }

  private accumulate({ indices, count, matrix }: Rows): void {
    for (let a = 0; a < indices.length; a++) {
      const i = this.places[indices[a]];
      for (let b = 0; i >= 0 && b < indices.length; b++) {
        const j = this.places[indices[b]];
        if (j >= 0 && j <= i) this.factor[this.offsets[i] + j] += dotProduct(matrix, a * count, matrix, b * count, count);
      }
    }
  }

  private decompose(): void {
    const { first, offsets, factor } = this;
    for (let i = 0; i < first.length; i++) {
      for (let j = first[i]; j <= i; j++) {
        const from = Math.max(first[i], first[j]),
          entry = factor[offsets[i] + j];
        const rest = entry - dotProduct(factor, offsets[i] + from, factor, offsets[j] + from, j - from);
        // An unknown that the others already account for gets an infinite pivot, and so stays where it is.
        if (j < i) factor[offsets[i] + j] = rest / factor[offsets[j] + j];
        else factor[offsets[i] + i] = rest + SHIFT * entry > 0 ? Math.sqrt(rest + SHIFT * entry) : Infinity;
      }
    }
  }

  /**
   * Moves the unknowns, in place, to where `system` has its least misfit. Rows that were factorised and are left out of
   * `system` only damp the step.
   */
  relax(system: readonly Rows[], values: Float64Array, width: number): void {
    const { first, offsets, factor, places, unknowns } = this;
    const size = unknowns.length;
    const step = new Float64Array(width * size);
    for (const rows of system) {
      const misfit = misfits(rows, values, width);
      for (let a = 0; a < rows.indices.length; a++) {
        const i = places[rows.indices[a]];
        for (let c = 0; i >= 0 && c < width; c++) {
          step[c * size + i] -= dotProduct(rows.matrix, a * rows.count, misfit, c * rows.count, rows.count);
        }
      }
    }
    for (let c = 0, base = 0; c < width; c++, base += size) {
      for (let i = 0; i < size; i++) {
        step[base + i] =
          (step[base + i] - dotProduct(factor, offsets[i] + first[i], step, base + first[i], i - first[i])) / factor[offsets[i] + i];
      }
      for (let i = size - 1; i >= 0; i--) {
        const change = step[base + i] / factor[offsets[i] + i];
        for (let j = first[i]; j < i; j++) step[base + j] -= factor[offsets[i] + j] * change;
        values[width * unknowns[i] + c] += change;
      }
    }
  }
}
