/** Weighted least squares with a banded solve, for many curves at once, with ends and kinks interpolated. */
import { pointCount } from '../../geometry/spline/bspline.js';
import type { Allocator } from '../../geometry/scratch.js';
import { LIMITS } from '../../limits.js';
import type { Layout } from './layout.js';
import type { Stencil } from './stencil.js';

const symmetric = new Float64Array(LIMITS.degree + 1);

/** Adds a multiple of one row to another. A row is whole points, so `width` is a multiple of 3. */
function addRow(target: Float64Array, to: number, source: Float64Array, from: number, width: number, factor: number): void {
  for (let a = to * width, b = from * width, end = a + width; a < end; a += 3, b += 3) {
    target[a] += factor * source[b];
    target[a + 1] += factor * source[b + 1];
    target[a + 2] += factor * source[b + 2];
  }
}

/**
 * The coefficients that derivatives fix, by the blossom: coefficient j from a clamped knot a is
 * Σ f⁽ʳ⁾(a) (d − r)!/d! eᵣ(t₁ − a, …, tⱼ − a), where eᵣ is the elementary symmetric polynomial. A gap is bridged half way.
 */
function interpolateHolds(
  { degree, knots, holds }: Layout,
  samples: Float64Array,
  width: number,
  result: Float64Array,
  fixed: Int32Array,
): void {
  for (const { coefficient, order, before, after } of holds) {
    fixed[coefficient] = 1;
    addRow(result, coefficient, samples, before < 0 ? after : before, width, 0.5);
    addRow(result, coefficient, samples, after < 0 ? before : after, width, 0.5);
    for (let side = -1; side <= 1; side += 2) {
      const site = side < 0 ? before : after;
      symmetric[0] = 1;
      for (let j = 1; j <= order && site >= 0; j++) {
        const index = coefficient + side * j;
        const reach = knots[side < 0 ? index + 1 : index + degree] - knots[coefficient + 1];
        symmetric[j] = 0;
        for (let r = j; r > 0; r--) symmetric[r] += reach * symmetric[r - 1];
        fixed[index] = 1;
        addRow(result, index, result, coefficient, width, 1);
        for (let r = 1, falling = degree; r <= j; falling *= degree - r++) {
          addRow(result, index, samples, site + r, width, symmetric[r] / falling);
        }
      }
    }
  }
}

/** In place, as L D Lᵀ. Entry (i, i + k) is at [i · size + k], and the diagonal ends up holding 1/D. */
function factorBanded(banded: Float64Array, count: number, size: number): void {
  for (let i = 0; i < count; i++) {
    const row = i * size,
      reach = Math.min(size, count - i);
    // A B-spline that rounding has left with no samples of its own stays at zero.
    const inverse = banded[row] > 0 ? 1 / banded[row] : 0;
    for (let k = 1; k < reach; k++) {
      const factor = banded[row + k] * inverse;
      for (let j = k; j < reach; j++) banded[row + k * size + j - k] -= factor * banded[row + j];
      banded[row + k] = factor;
    }
    banded[row] = inverse;
  }
}

function solveBanded(banded: Float64Array, count: number, size: number, rows: Float64Array, width: number): void {
  for (let i = 1; i < count; i++) {
    for (let k = Math.min(size - 1, i); k > 0; k--) addRow(rows, i, rows, i - k, width, -banded[(i - k) * size + k]);
  }
  for (let i = count - 1; i >= 0; i--) {
    for (let c = i * width, inverse = banded[i * size]; c < (i + 1) * width; c++) rows[c] *= inverse;
    for (let k = Math.min(size, count - i) - 1; k > 0; k--) addRow(rows, i, rows, i + k, width, -banded[i * size + k]);
  }
}

/** A row of `width` numbers for each coefficient, from one for each site. `basis` is the layout's own B-splines. */
export function fitRows(layout: Layout, basis: Stencil, samples: Float64Array, width: number, memory: Allocator): Float64Array {
  const { weights } = layout;
  const { size, first, shares } = basis;
  const count = pointCount(layout.degree, layout.knots);
  const result = memory.doubles(count * width);
  const banded = memory.doubles(count * size);
  const fixed = memory.integers(count);
  interpolateHolds(layout, samples, width, result, fixed);
  for (let s = 0; s < first.length; s++) {
    const weight = weights[s];
    if (weight === 0) continue;
    for (let k = 0, i = first[s], at = s * size; k < size; k++, i++) {
      const share = weight * shares[at + k];
      for (let j = k, row = i * size - k; j < size; j++) banded[row + j] += share * shares[at + j];
      if (!fixed[i]) addRow(result, i, samples, s, width, share);
    }
  }
  for (let i = 0; i < count; i++) {
    if (fixed[i]) banded[i * size] = 1;
    for (let k = 1; k < size && i + k < count; k++) {
      if (!fixed[i] && !fixed[i + k]) continue;
      if (!fixed[i]) addRow(result, i, result, i + k, width, -banded[i * size + k]);
      if (!fixed[i + k]) addRow(result, i + k, result, i, width, -banded[i * size + k]);
      banded[i * size + k] = 0;
    }
  }
  factorBanded(banded, count, size);
  solveBanded(banded, count, size, result, width);
  return result;
}
