/** The largest norm of Bézier patches with positive weights: control points bound it from above, and corners from below. */
import { Scratch } from '../geometry/scratch.js';
import type { CellVisitor, PatchShape } from './difference.js';
import { blendingError, roundDown, roundUp } from '../geometry/rounding.js';

/** Enough to halve both directions down to the last bit of a parameter, and past weights of any allowed ratio. */
const DEEPEST = 400;

/** Arithmetic that one proof may spend on halving, besides an allowance for each cell. It ends a search that cannot decide. */
const SPARE_WORK = 1e9;
const SPLITS_PER_CELL = 100;

const memory = new Scratch();

/** The parameters u₀, u₁, v₀, v₁ of the part in hand at each depth. */
const boxes = new Float64Array(4 * (DEEPEST + 1));

/** De Casteljau's algorithm at ½, on each polygon of `degree + 1` entries in the patch. `patch` becomes the far half. */
function halve(patch: Float64Array, near: Float64Array, degree: number, entry: number): void {
  const block = (degree + 1) * entry;
  for (let start = 0; start < patch.length; start += block) {
    for (let level = 0; level < block; level += entry) {
      for (let c = 0; c < entry; c++) near[start + level + c] = patch[start + c];
      for (let i = start, end = start + block - entry - level; i < end; i++) patch[i] = 0.5 * (patch[i] + patch[i + entry]);
    }
  }
}

/** Writes each control point's squared norm, which is infinite for a NaN, and returns the index of the largest. */
function squareNorms(patch: Float64Array, width: number, squares: Float64Array): number {
  let longest = 0;
  for (let i = 0, at = 0, most = -1; i < squares.length; i++, at += width) {
    let square = patch[at] * patch[at] + patch[at + 1] * patch[at + 1] + patch[at + 2] * patch[at + 2];
    if (width === 4) square /= patch[at + 3] * patch[at + 3];
    squares[i] = square;
    if (square <= most) continue;
    most = squares[i] = square < Infinity ? square : Infinity;
    longest = i;
  }
  return longest;
}

export class NormSearch implements CellVisitor {
  /** No patch seen so far is longer than this anywhere. */
  upper = 0;
  /** A patch is at least this long at (u, v). */
  lower = -Infinity;
  u = NaN;
  v = NaN;
  private readonly halves: Float64Array[] = [];
  private readonly squares: Float64Array;
  private splitsLeft: number;
  private cellRadius = NaN;

  /** `isEnough` says whether an upper bound needs no more work, given the lower one. It cannot make a bound wrong. */
  constructor(
    private readonly shape: PatchShape,
    private readonly isEnough: (upper: number, lower: number) => boolean,
  ) {
    const [m, n] = shape.degree;
    this.squares = memory.reset().doubles((m + 1) * (n + 1));
    this.splitsLeft = SPARE_WORK / (200 + 3 * (m + 1) * (n + 1) * (Math.max(m, n) + 4));
  }

  visit(patch: Float64Array, us: Float64Array, i: number, vs: Float64Array, j: number): void {
    this.splitsLeft += SPLITS_PER_CELL;
    for (let end = 0; end < 2; end++) {
      boxes[end] = us[i + end];
      boxes[2 + end] = vs[j + end];
    }
    this.refine(patch, 0, 0);
  }

  /** Takes in the patch's bounds if they will do, and returns −1. Otherwise it returns the direction to halve. */
  private assess(patch: Float64Array, depth: number, roundings: number): number {
    const { squares, shape } = this;
    const m = shape.degree[0],
      n = shape.degree[1],
      row = m + 1;
    const longest = squareNorms(patch, shape.width, squares);
    const radius = roundUp(Math.sqrt(squares[longest]));
    if (depth === 0) this.cellRadius = radius;
    const rounding = blendingError(roundings + 2, this.cellRadius);
    for (let corner = 0; corner < 4; corner++) {
      const length = roundDown(Math.sqrt(squares[(corner & 1) * m + (corner >> 1) * n * row])) - rounding;
      if (!(length > this.lower)) continue;
      this.lower = length;
      this.u = boxes[4 * depth + (corner & 1)];
      this.v = boxes[4 * depth + 2 + (corner >> 1)];
    }
    const upper = radius + rounding;
    if (upper <= this.upper) return -1;
    // How sharply each polygon through the longest point bends there. Halving cannot move a polygon's end.
    const i = longest % row,
      j = (longest - i) / row;
    const uBend = i === 0 || i === m ? -1 : m * (2 * squares[longest] - squares[longest - 1] - squares[longest + 1]);
    const vBend = j === 0 || j === n ? -1 : n * (2 * squares[longest] - squares[longest - row] - squares[longest + row]);
    const canHalve = upper < Infinity && Math.max(uBend, vBend) >= 0 && depth < DEEPEST && this.splitsLeft >= 1;
    if (canHalve && !this.isEnough(upper, this.lower)) return uBend >= vBend ? 0 : 1;
    this.upper = upper;
    return -1;
  }

  private refine(patch: Float64Array, depth: number, roundings: number): void {
    const direction = this.assess(patch, depth, roundings);
    if (direction < 0) return;
    this.splitsLeft--;
    const { degree, width } = this.shape;
    if (depth === this.halves.length) this.halves.push(memory.doubles(patch.length));
    halve(patch, this.halves[depth], degree[direction], direction ? (degree[0] + 1) * width : width);
    for (let half = 0, box = 4 * depth, side = box + 2 * direction; half < 2; half++) {
      for (let k = box; k < box + 4; k++) boxes[k + 4] = boxes[k];
      boxes[side + 5 - half] = (boxes[side] + boxes[side + 1]) / 2;
      this.refine(half ? patch : this.halves[depth], depth + 1, roundings + degree[direction]);
    }
  }
}
