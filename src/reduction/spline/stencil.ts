/** Sparse linear maps that take rows of coefficients to rows of samples. */
import { basisDerivatives, findSpan } from '../../geometry/bspline.js';

/** Where a spline is sampled, in rising order. A derivative comes straight after the lower ones of the same place. */
export class Stations {
  readonly t: number[] = [];
  readonly order: number[] = [];
  readonly fromLeft: boolean[] = [];

  /** Adds the value and the derivatives up to `order`, and returns the value's index. */
  add(t: number, order = 0, fromLeft = false): number {
    const index = this.t.length;
    for (let k = 0; k <= order; k++) {
      this.t.push(t);
      this.order.push(k);
      this.fromLeft.push(fromLeft);
    }
    return index;
  }
}

/** Sample s is the sum over k < size of shares[s · size + k] times row first[s] + k. */
export interface Stencil {
  readonly size: number;
  readonly first: Int32Array;
  readonly shares: Float64Array;
  /** Which derivative each sample is. */
  readonly order: readonly number[];
}

/** Each row is its own sample. */
export function identityStencil(rows: number): Stencil {
  return { size: 1, first: new Int32Array(rows).map((_, i) => i), shares: new Float64Array(rows).fill(1), order: new Array<number>(rows).fill(0) };
}

let reciprocals = new Float64Array(256);

/** The B-splines at the stations. The Cox–de Boor recurrence's divisions are done once a span. */
export function basisStencil(degree: number, knots: Float64Array, { t, order, fromLeft }: Stations): Stencil {
  const size = degree + 1;
  const first = new Int32Array(t.length);
  const shares = new Float64Array(t.length * size);
  if (reciprocals.length < size * size) reciprocals = new Float64Array(size * size);
  const table = reciprocals;
  let span = -1;
  for (let s = 0; s < t.length; s++) {
    const x = t[s], at = s * size;
    if (span < 0 || !(x > knots[span] && x < knots[span + 1])) {
      const found = findSpan(degree, knots, x, fromLeft[s]);
      if (found !== span) {
        span = found;
        for (let level = 1, k = 0; level <= degree; level++) for (let r = 1; r <= level; r++) table[k++] = 1 / (knots[span + r] - knots[span + r - level]);
      }
    }
    first[s] = span - degree;
    if (order[s] > 0) {
      if (order[s + 1] !== order[s] + 1) basisDerivatives(degree, knots, span, x, order[s], shares.subarray(at - order[s] * size));
      continue;
    }
    shares[at] = 1;
    for (let level = 1, k = 0; level <= degree; level++) {
      let carried = 0;
      for (let r = 0; r < level; r++) {
        const share = shares[at + r] * table[k++];
        shares[at + r] = carried + (knots[span + r + 1] - x) * share;
        carried = (x - knots[span + r + 1 - level]) * share;
      }
      shares[at + level] = carried;
    }
  }
  return { size, first, shares, order };
}

/** Writes sample s of rows that are `width` numbers each. */
export function sampleInto({ size, first, shares }: Stencil, s: number, rows: Float64Array, width: number, result: Float64Array, to: number): void {
  const from = s * size, end = from + size, start = first[s] * width;
  let c = 0;
  for (; c + 2 < width; c += 3) {
    let x = 0, y = 0, z = 0;
    for (let k = from, at = start + c; k < end; k++, at += width) {
      const share = shares[k];
      x += share * rows[at];
      y += share * rows[at + 1];
      z += share * rows[at + 2];
    }
    result[to + c] = x;
    result[to + c + 1] = y;
    result[to + c + 2] = z;
  }
  for (; c < width; c++) {
    let x = 0;
    for (let k = from, at = start + c; k < end; k++, at += width) x += shares[k] * rows[at];
    result[to + c] = x;
  }
}

export function applyStencil(stencil: Stencil, rows: Float64Array, width: number): Float64Array {
  const count = stencil.first.length;
  const result = new Float64Array(count * width);
  for (let s = 0; s < count; s++) sampleInto(stencil, s, rows, width, result, s * width);
  return result;
}
