/** Two normals in one Bernstein basis, and what their coefficients say of the angle between them. */
import { elevateShaped, productRoundings, sizeOf, withDegrees, type Shape } from '../../geometry/bezier/shape.js';
import { ROUNDOFF, radiusAbout } from '../../geometry/rounding.js';
import type { NormalPatch } from './normals.js';

/** Numbers in a coefficient: the source's normal, the candidate's, and the source's weight. */
export const PAIR_WIDTH = 7;

/** Enough to halve both directions down to the last bit of a parameter. */
export const DEEPEST = 110;

export class NormalPair {
  readonly shape: Shape;
  /** Over the whole cell. The methods take this, or a part of it that halving gave. */
  readonly whole: Float64Array;
  private readonly sourceError: number;
  private readonly candidateError: number;
  /** For each coefficient: the source's slope (2), its change (2), and the change of length as a share. */
  private readonly shares: Float64Array;
  /** Of the last bound: the steepest slope, and the largest change of length. NaN if there was no bound. */
  private steepest = NaN;
  private lengthening = NaN;

  /** The source's normal is its patch over w to the `power`. */
  constructor(
    source: NormalPatch,
    candidate: NormalPatch,
    private readonly power: number,
  ) {
    const shape = (this.shape = withDegrees(source.shape, (degree, d) => Math.max(degree, candidate.shape.degrees[d])));
    const count = sizeOf(shape);
    const [n, m] = [source, candidate].map((patch) => elevateShaped(patch.values, 3, patch.shape, shape));
    const weights = source.weight && elevateShaped(source.weight.values, 1, source.weight.shape, shape);
    const whole = (this.whole = new Float64Array(PAIR_WIDTH * count));
    for (let i = 0, at = 0; i < count; i++, at += PAIR_WIDTH) {
      for (let c = 0; c < 3; c++) {
        whole[at + c] = n[3 * i + c];
        whole[at + 3 + c] = m[3 * i + c];
      }
      whole[at + 6] = weights ? weights[i] : 1;
    }
    // Raising the degree, every halving to come, and the change of frame.
    const rounding = 1.01 * ROUNDOFF * (productRoundings(shape) + DEEPEST * Math.max(...shape.degrees) + 100);
    this.sourceError = source.error + rounding * radiusAbout(source.values);
    this.candidateError = candidate.error + rounding * radiusAbout(candidate.values);
    this.shares = new Float64Array(5 * count);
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
    this.steepest = NaN;
    if (!(scale > 0 && scale < Infinity)) return Infinity;

    const { shares, sourceError } = this;
    const candidateError = scale * this.candidateError,
      error = sourceError + candidateError;
    let steepest = 0,
      lengthening = 0,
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
      bound = Math.max(bound, Math.sqrt(a * a + b * b) + along * steepest + (error * (1 + steepest)) / other);
    }
    this.steepest = steepest;
    this.lengthening = lengthening;
    return bound;
  }

  /** The direction in which halving promises most, after `bound` on the same part. Any choice is sound. */
  directionToHalve(part: Float64Array): number {
    const [m, n] = this.shape.degrees;
    if (!n) return 0;
    const { shares, steepest, lengthening } = this;
    const variation = (step: number, rows: number, columns: number): number => {
      let most = 0;
      for (let i = 0; i < rows; i++) {
        for (let at = i * (n + 1), end = at + columns; at < end; at++) {
          let change = 0;
          if (steepest >= 0) {
            for (let c = 0, a = 5 * at; c < 5; c++, a++) {
              change += Math.abs(shares[a + 5 * step] - shares[a]) * (c < 2 ? lengthening : c < 4 ? 1 : steepest);
            }
          } else for (let c = 0, a = PAIR_WIDTH * at; c < 3; c++, a++) change += Math.abs(part[a + PAIR_WIDTH * step] - part[a]);
          if (change > most) most = change;
        }
      }
      return most;
    };
    return m * variation(n + 1, m, n + 1) >= n * variation(1, m + 1, n) ? 0 : 1;
  }

  /** The source's normal is nowhere longer. */
  longest(part: Float64Array): number {
    let square = 0,
      lightest = Infinity;
    for (let at = 0; at < part.length; at += PAIR_WIDTH) {
      square = Math.max(square, part[at] * part[at] + part[at + 1] * part[at + 1] + part[at + 2] * part[at + 2]);
      lightest = Math.min(lightest, part[at + 6]);
    }
    return (Math.sqrt(square) + this.sourceError) / lightest ** this.power;
  }

  /** At corner (i, j) the angle is at least this: the chord between the unit normals. It is 0 if the source's is below the floor. */
  atCorner(part: Float64Array, i: number, j: number, floor: number): number {
    const [m, n] = this.shape.degrees;
    const at = PAIR_WIDTH * (i * m * (n + 1) + j * n);
    const own = Math.sqrt(part[at] ** 2 + part[at + 1] ** 2 + part[at + 2] ** 2),
      other = Math.sqrt(part[at + 3] ** 2 + part[at + 4] ** 2 + part[at + 5] ** 2);
    if (!(own - this.sourceError >= floor * part[at + 6] ** this.power)) return 0;
    let square = 0;
    for (let c = at; c < at + 3; c++) square += (part[c] / own - part[c + 3] / other) ** 2;
    return Math.sqrt(square) - 2 * (this.sourceError / own + this.candidateError / other) || 0;
  }
}
