/** Sparse linear maps that take rows of coefficients to rows of samples. */
import { basisDerivatives, findSpan } from '../../geometry/spline/bspline.js';
import { FRESH, type Allocator } from '../../geometry/scratch.js';
import { LIMITS } from '../../limits.js';

/** Where a spline is sampled, in rising order. A derivative comes straight after the lower ones of the same place. */
export class Sites {
  t: Float64Array;
  order: Int32Array;
  /** 1 where a knot is approached from below. */
  fromLeft: Int32Array;
  count = 0;

  constructor(capacity = 8, memory: Allocator = FRESH) {
    this.t = memory.doubles(capacity);
    this.order = memory.integers(capacity);
    this.fromLeft = memory.integers(capacity);
  }

  /** Adds the value and the derivatives up to `order`, and returns the value's index. */
  add(t: number, order = 0, fromLeft = false): number {
    const index = this.count;
    this.count += order + 1;
    if (this.count > this.t.length) this.grow();
    for (let k = 0; k <= order; k++) {
      this.t[index + k] = t;
      this.order[index + k] = k;
      this.fromLeft[index + k] = fromLeft ? 1 : 0;
    }
    return index;
  }

  private grow(): void {
    const larger = new Sites(2 * this.count);
    for (const key of ['t', 'order', 'fromLeft'] as const) larger[key].set(this[key]);
    ({ t: this.t, order: this.order, fromLeft: this.fromLeft } = larger);
  }
}

export function sitesAt(places: ArrayLike<number>): Sites {
  const sites = new Sites(places.length);
  sites.t.set(places);
  sites.count = places.length;
  return sites;
}

/** Sample s is the sum over k < size of shares[s · size + k] times row first[s] + k. */
export interface Stencil {
  readonly size: number;
  readonly first: Int32Array;
  readonly shares: Float64Array;
  /** Which derivative each sample is. */
  readonly order: Int32Array;
}

/** For the span and the site in hand: 1 over each knot difference, and the distances to the knots on both sides. */
const reciprocals = new Float64Array(LIMITS.degree ** 2);
const ahead = new Float64Array(LIMITS.degree);
const behind = new Float64Array(LIMITS.degree);

/** The Cox–de Boor recurrence, two levels at a time, since a fit spends more of its time here than anywhere. */
function recur(degree: number, shares: Float64Array, at: number): void {
  let level = 1,
    k = 0;
  shares[at] = 1;
  if (degree & 1) {
    shares[at] = ahead[0] * reciprocals[0];
    shares[at + 1] = behind[0] * reciprocals[k++];
    level++;
  }
  for (; level < degree; k += 2 * level + 1, level += 2) {
    let carried = 0,
      carriedNext = 0,
      far = behind[level];
    for (let r = 0; r < level; r++) {
      const toKnot = ahead[r],
        near = behind[level - 1 - r];
      const share = shares[at + r] * reciprocals[k + r];
      const next = (carried + toKnot * share) * reciprocals[k + level + r];
      shares[at + r] = carriedNext + toKnot * next;
      carried = near * share;
      carriedNext = far * next;
      far = near;
    }
    const last = carried * reciprocals[k + 2 * level];
    shares[at + level] = carriedNext + ahead[level] * last;
    shares[at + level + 1] = far * last;
  }
}

/** The B-splines at the sites. Divisions are done once a span. */
export function basisStencil(
  degree: number,
  knots: Float64Array,
  { t, order, fromLeft, count }: Sites,
  memory: Allocator = FRESH,
): Stencil {
  const size = degree + 1;
  const first = memory.integers(count);
  const shares = memory.doubles(count * size);
  let span = -1;
  for (let s = 0; s < count; s++) {
    const x = t[s],
      at = s * size;
    if (span < 0 || x <= knots[span] || x >= knots[span + 1]) {
      const found = findSpan(degree, knots, x, fromLeft[s] === 1);
      if (found !== span) {
        span = found;
        for (let level = 1, k = 0; level <= degree; level++) {
          for (let r = 1; r <= level; r++) reciprocals[k++] = 1 / (knots[span + r] - knots[span + r - level]);
        }
      }
    }
    first[s] = span - degree;
    if (order[s] > 0) {
      const isHighest = s + 1 === count || order[s + 1] === 0;
      if (isHighest) basisDerivatives(degree, knots, span, x, order[s], shares.subarray(at - order[s] * size));
      continue;
    }
    for (let r = 0; r < degree; r++) {
      ahead[r] = knots[span + r + 1] - x;
      behind[r] = x - knots[span - r];
    }
    recur(degree, shares, at);
  }
  return { size, first, shares, order };
}

/** Writes sample s of rows that are `width` numbers each. */
export function sampleInto(
  { size, first, shares }: Stencil,
  s: number,
  rows: Float64Array,
  width: number,
  result: Float64Array,
  to: number,
): void {
  const from = s * size,
    end = from + size,
    start = first[s] * width;
  let c = 0;
  for (; c + 2 < width; c += 3) {
    let x = 0,
      y = 0,
      z = 0;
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

export function applyStencil(stencil: Stencil, rows: Float64Array, width: number, memory: Allocator = FRESH): Float64Array {
  const count = stencil.first.length;
  const result = memory.doubles(count * width);
  for (let s = 0; s < count; s++) sampleInto(stencil, s, rows, width, result, s * width);
  return result;
}
