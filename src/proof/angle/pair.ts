/** Two normals in one Bernstein basis, and what their coefficients say of the angle between them. */
import { ROUNDOFF, UNDERFLOW, radiusAbout } from '../../geometry/rounding.js';
import type { Allocator } from '../../geometry/scratch.js';
import type { NormalPatch } from './normals.js';
import { countOf, raised, roundingsOf, times } from './polynomial.js';

/** Numbers in a coefficient: the source's normal, and the candidate's. */
const PAIR_WIDTH = 6;

/** Enough to halve both directions down to the last bit of a parameter. */
export const DEEPEST = 110;

/** Any positive factor keeps a direction. One that is about the source's w to the `power` makes the two lengths change alike. */
function matched(candidate: NormalPatch, { weight }: NormalPatch, power: number, memory: Allocator): NormalPatch {
  if (!weight || candidate.weight) return candidate;
  const values = memory.doubles(weight.values.length);
  for (let i = 0; i < values.length; i++) values[i] = weight.values[i] ** power;
  const error =
    Math.max(...values) * (candidate.error + 1.01 * roundingsOf(weight) * ROUNDOFF * radiusAbout(candidate.normal.values)) + UNDERFLOW ** 2;
  return { normal: times({ m: weight.m, n: weight.n, values }, candidate.normal, memory), error };
}

export class NormalPair {
  readonly degrees: readonly [number, number];
  /** Over the whole cell. The methods take this, or a part that `split` gave. */
  readonly whole: Float64Array;
  private readonly sourceError: number;
  private readonly candidateError: number;
  /** The source's patch is at least this many times as long as its normal. */
  private readonly factor: number;
  /** For each coefficient: the source's slope (2), its change (2), and the change of length as a share. */
  private readonly shares: Float64Array;
  private readonly parts: Float64Array[] = [];
  /** Of the last bound: the coefficient that gave it, or −1 if there was none, the steepest slope, and the largest change of length. */
  private worst = -1;
  private steepest = 0;
  private lengthening = 0;

  /** The source's normal is its patch over w to the `power`. */
  constructor(
    source: NormalPatch,
    given: NormalPatch,
    power: number,
    private readonly memory: Allocator,
  ) {
    const candidate = matched(given, source, power, memory);
    const m = Math.max(source.normal.m, candidate.normal.m),
      n = Math.max(source.normal.n, candidate.normal.n);
    const count = countOf({ m, n });
    const own = raised(source.normal, m, n, memory).values,
      other = raised(candidate.normal, m, n, memory).values;
    const whole = (this.whole = memory.doubles(PAIR_WIDTH * count));
    for (let i = 0, at = 0; i < own.length; i += 3, at += PAIR_WIDTH) {
      for (let c = 0; c < 3; c++) {
        whole[at + c] = own[i + c];
        whole[at + 3 + c] = other[i + c];
      }
    }
    this.factor = source.weight ? Math.min(...source.weight.values) ** power : 1;
    // Raising the degree, every split to come, and the change of frame.
    const rounding = 1.01 * ROUNDOFF * (m + n + 3 * DEEPEST * Math.max(m, n) + 150);
    this.sourceError = source.error + rounding * radiusAbout(source.normal.values);
    this.candidateError = candidate.error + rounding * radiusAbout(candidate.normal.values);
    this.degrees = [m, n];
    this.shares = memory.doubles(5 * count);
  }

  /** De Casteljau's algorithm. It returns the near part, which lasts until the next split at that depth, and `part` becomes the far one. */
  split(part: Float64Array, direction: number, share: number, depth: number): Float64Array {
    const near = (this.parts[depth] ??= this.memory.doubles(part.length));
    const entry = PAIR_WIDTH * (direction ? 1 : this.degrees[1] + 1),
      block = (this.degrees[direction] + 1) * entry,
      keep = 1 - share;
    for (let start = 0; start < part.length; start += block) {
      for (let level = 0; level < block; level += entry) {
        for (let c = 0; c < entry; c++) near[start + level + c] = part[start + c];
        for (let i = start, end = start + block - entry - level; i < end; i++) part[i] = keep * part[i] + share * part[i + entry];
      }
    }
    return near;
  }

  /**
   * In radians, or infinite. With a unit vector e, a vector N has the slope g = N⊥/Nₑ, and two slopes differ by at least the angle.
   * With Δ = M − N they differ by (Δ⊥ − Δₑ g)/Mₑ, and a quotient of two blends is at most the largest quotient of their coefficients.
   */
  bound(part: Float64Array): number {
    let ex = 0,
      ey = 0,
      ez = 0,
      scale = 0;
    for (let at = 0; at < part.length; at += PAIR_WIDTH) {
      ex += part[at];
      ey += part[at + 1];
      ez += part[at + 2];
    }
    const length = Math.sqrt(ex * ex + ey * ey + ez * ez);
    ex /= length;
    ey /= length;
    ez /= length;
    // Duff and others, Building an orthonormal basis, revisited (2017).
    const sign = ez < 0 ? -1 : 1,
      k = -1 / (sign + ez);
    const ax = 1 + sign * ex * ex * k,
      ay = sign * ex * ey * k,
      az = -sign * ex;
    const bx = ex * ey * k,
      by = sign + ey * ey * k,
      bz = -ey;
    for (let at = 3; at < part.length; at += PAIR_WIDTH) scale += part[at] * ex + part[at + 1] * ey + part[at + 2] * ez;
    scale = length / scale;
    this.worst = -1;
    if (!(scale > 0 && scale < Infinity)) return Infinity;

    const { shares, sourceError } = this;
    const candidateError = scale * this.candidateError,
      error = sourceError + candidateError;
    let steepest = 0,
      lengthening = 0,
      worst = 0,
      bound = 0;
    for (let at = 0, to = 0; at < part.length; at += PAIR_WIDTH, to += 5) {
      const x = part[at],
        y = part[at + 1],
        z = part[at + 2];
      const own = x * ex + y * ey + z * ez - sourceError;
      if (!(own > 0)) return Infinity;
      const a = (shares[to] = (x * ax + y * ay + z * az) / own),
        b = (shares[to + 1] = (x * bx + y * by + z * bz) / own);
      steepest = Math.max(steepest, Math.sqrt(a * a + b * b) + sourceError / own);
    }
    for (let at = 0, to = 0; at < part.length; at += PAIR_WIDTH, to += 5) {
      const other = scale * (part[at + 3] * ex + part[at + 4] * ey + part[at + 5] * ez) - candidateError;
      if (!(other > 0)) return Infinity;
      const x = (scale * part[at + 3] - part[at]) / other,
        y = (scale * part[at + 4] - part[at + 1]) / other,
        z = (scale * part[at + 5] - part[at + 2]) / other;
      const a = (shares[to + 2] = x * ax + y * ay + z * az),
        b = (shares[to + 3] = x * bx + y * by + z * bz),
        along = Math.abs((shares[to + 4] = x * ex + y * ey + z * ez));
      lengthening = Math.max(lengthening, along);
      const own = Math.sqrt(a * a + b * b) + along * steepest + (error * (1 + steepest)) / other;
      if (own > bound) worst = at;
      bound = Math.max(bound, own);
    }
    this.worst = worst / PAIR_WIDTH;
    this.steepest = steepest;
    this.lengthening = lengthening;
    return bound;
  }

  /** The direction in which halving promises most, after `bound` on the same part. Any choice is sound. */
  directionToHalve(part: Float64Array): number {
    const m = this.degrees[0],
      n = this.degrees[1],
      { worst } = this;
    if (!n) return 0;
    if (worst >= 0) return this.spread(worst % (n + 1), n + 1, m) >= this.spread(worst - (worst % (n + 1)), 1, n) ? 0 : 1;
    let down = 0,
      across = 0;
    for (let i = 0, at = 0, row = PAIR_WIDTH * (n + 1); i <= m; i++) {
      for (let j = 0; j <= n; j++, at += PAIR_WIDTH) {
        for (let c = at; c < at + 3; c++) {
          if (i < m) down = Math.max(down, Math.abs(part[c + row] - part[c]));
          if (j < n) across = Math.max(across, Math.abs(part[c + PAIR_WIDTH] - part[c]));
        }
      }
    }
    return m * down >= n * across ? 0 : 1;
  }

  /** How much the terms of the bound vary along one line of coefficients. */
  private spread(first: number, step: number, steps: number): number {
    const { shares } = this;
    let sum = 0;
    for (let k = 0, at = 5 * first; k < steps; k++, at += 5 * step) {
      for (let c = 0; c < 5; c++) {
        sum += Math.abs(shares[at + c + 5 * step] - shares[at + c]) * (c < 2 ? this.lengthening : c < 4 ? 1 : this.steepest);
      }
    }
    return sum;
  }

  /** The source's normal is nowhere longer. */
  longest(part: Float64Array, first = 0, step = 1, count = part.length / PAIR_WIDTH): number {
    let square = 0;
    for (let k = 0, at = PAIR_WIDTH * first; k < count; k++, at += PAIR_WIDTH * step) {
      square = Math.max(square, part[at] * part[at] + part[at + 1] * part[at + 1] + part[at + 2] * part[at + 2]);
    }
    return (Math.sqrt(square) + this.sourceError) / this.factor;
  }

  /** A side on which the source's normal is shorter than this, or −1. They are the start and the end in u, and then those in v. */
  sideBelow(part: Float64Array, length: number): number {
    const [m, n] = this.degrees;
    for (let side = 0; side < (n ? 4 : 2); side++) {
      const longest = side < 2 ? this.longest(part, side * m * (n + 1), 1, n + 1) : this.longest(part, (side - 2) * n, n + 1, m + 1);
      if (longest < length) return side;
    }
    return -1;
  }

  /** At corner (i, j) the angle is at least this: the chord between the unit normals. It is 0 if the source's is below the floor. */
  atCorner(part: Float64Array, i: number, j: number, floor: number): number {
    const m = this.degrees[0],
      n = this.degrees[1];
    const at = PAIR_WIDTH * (i * m * (n + 1) + j * n);
    const own = Math.sqrt(part[at] ** 2 + part[at + 1] ** 2 + part[at + 2] ** 2),
      other = Math.sqrt(part[at + 3] ** 2 + part[at + 4] ** 2 + part[at + 5] ** 2);
    if (!(own - this.sourceError >= floor * this.factor)) return 0;
    let square = 0;
    for (let c = at; c < at + 3; c++) square += (part[c] / own - part[c + 3] / other) ** 2;
    return Math.sqrt(square) - 2 * (this.sourceError / own + this.candidateError / other) || 0;
  }
}
