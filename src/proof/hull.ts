/** The largest norm of Bézier patches with positive weights: control points bound it from above, and corners from below. */
import type { Range } from '../geometry/types.js';
import type { PatchShape } from './difference.js';
import { blendingError, roundDown, roundUp } from './rounding.js';

/** Enough to halve both directions down to the last bit of a parameter, and past weights of any allowed ratio. */
const DEEPEST = 400;

/** Arithmetic that one proof may spend on halving, besides an allowance for each cell. It ends a search that cannot decide. */
const SPARE_WORK = 1e9;
const SPLITS_PER_CELL = 100;

/** De Casteljau's algorithm at ½ on `blocks` separate polygons of `degree + 1` entries. `patch` becomes the far half. */
function halve(patch: Float64Array, near: Float64Array, degree: number, entry: number): void {
  const block = (degree + 1) * entry;
  for (let start = 0; start < patch.length; start += block) {
    for (let level = 0; level < block; level += entry) {
      for (let c = 0; c < entry; c++) near[start + level + c] = patch[start + c];
      for (let i = start, end = start + block - entry - level; i < end; i++) patch[i] = 0.5 * (patch[i] + patch[i + entry]);
    }
  }
}

export class NormSearch {
  /** No patch seen so far is longer than this anywhere. */
  upper = 0;
  /** A patch is at least this long at (u, v). */
  lower = 0;
  u = NaN;
  v = NaN;
  private readonly halves: Float64Array[] = [];
  private splitsLeft: number;
  private cellRadius = 0;
  private longest = 0;

  /** `isEnough` says whether an upper bound needs no more work, given the lower one. It cannot make a bound wrong. */
  constructor(private readonly shape: PatchShape, private readonly isEnough: (upper: number, lower: number) => boolean) {
    const [m, n] = shape.degree;
    this.splitsLeft = SPARE_WORK / (200 + 3 * (m + 1) * (n + 1) * (Math.max(m, n) + 4));
  }

  /** Overwrites the patch. */
  add(patch: Float64Array, u: Range, v: Range): void {
    this.splitsLeft += SPLITS_PER_CELL;
    this.refine(patch, u[0], u[1], v[0], v[1], 0, 0);
  }

  private squaredNorm(patch: Float64Array, at: number): number {
    const square = patch[at] * patch[at] + patch[at + 1] * patch[at + 1] + patch[at + 2] * patch[at + 2];
    return this.shape.width === 4 ? square / (patch[at + 3] * patch[at + 3]) : square;
  }

  /** Notes the longest control point's place in `longest`. */
  private hullRadius(patch: Float64Array): number {
    let most = -1;
    for (let at = 0, { width } = this.shape; at < patch.length; at += width) {
      const square = this.squaredNorm(patch, at);
      if (square <= most) continue;
      if (!(square < Infinity)) return Infinity;
      most = square;
      this.longest = at;
    }
    return roundUp(Math.sqrt(most));
  }

  private tryCorner(patch: Float64Array, at: number, u: number, v: number, rounding: number): void {
    const length = roundDown(Math.sqrt(this.squaredNorm(patch, at))) - rounding;
    if (length > this.lower || Number.isNaN(this.u)) {
      this.lower = Math.max(0, length);
      this.u = u;
      this.v = v;
    }
  }

  /** How sharply the polygon bends at the longest control point. Halving cannot move a polygon's end, which gets −1. */
  private bend(patch: Float64Array, index: number, degree: number, step: number): number {
    if (index === 0 || index === degree) return -1;
    const at = this.longest;
    return degree * (2 * this.squaredNorm(patch, at) - this.squaredNorm(patch, at - step) - this.squaredNorm(patch, at + step));
  }

  private refine(patch: Float64Array, u0: number, u1: number, v0: number, v1: number, depth: number, roundings: number): void {
    const { degree, width } = this.shape;
    const m = degree[0], n = degree[1], row = (m + 1) * width;
    const radius = this.hullRadius(patch);
    if (depth === 0) this.cellRadius = radius;
    const rounding = blendingError(roundings + 2, this.cellRadius);
    this.tryCorner(patch, 0, u0, v0, rounding);
    this.tryCorner(patch, row - width, u1, v0, rounding);
    if (n > 0) {
      this.tryCorner(patch, n * row, u0, v1, rounding);
      this.tryCorner(patch, n * row + row - width, u1, v1, rounding);
    }
    const upper = radius < Infinity ? radius + rounding : Infinity;
    if (upper <= this.upper) return;
    const uBend = this.bend(patch, (this.longest % row) / width, m, width);
    const vBend = this.bend(patch, Math.floor(this.longest / row), n, row);
    if (upper === Infinity || Math.max(uBend, vBend) < 0 || depth === DEEPEST || this.splitsLeft < 1 || this.isEnough(upper, this.lower)) {
      this.upper = upper;
      return;
    }
    this.splitsLeft--;
    const near = (this.halves[depth] ??= new Float64Array(patch.length));
    if (uBend >= vBend) {
      const middle = (u0 + u1) / 2;
      halve(patch, near, m, width);
      this.refine(near, u0, middle, v0, v1, depth + 1, roundings + m);
      this.refine(patch, middle, u1, v0, v1, depth + 1, roundings + m);
    } else {
      const middle = (v0 + v1) / 2;
      halve(patch, near, n, row);
      this.refine(near, u0, u1, v0, middle, depth + 1, roundings + n);
      this.refine(patch, u0, u1, middle, v1, depth + 1, roundings + n);
    }
  }
}
