/** Points with their first two derivatives on rational Bézier pieces, written into one shared array so that nothing is allocated. */
import { binomials } from '../../geometry/bezier/bernstein.js';
import type { Point } from '../../geometry/types.js';
import { LIMITS } from '../../limits.js';

/** The last result: C, C′, C″ of a curve, or S, Sₛ, Sₜ, Sₛₛ, Sₛₜ, Sₜₜ of a patch, three numbers each. */
export const JET = new Float64Array(18);

export const jetVector = (index: number): Point => [JET[3 * index], JET[3 * index + 1], JET[3 * index + 2]];

/** (w x, w y, w z, w) for each control point, in rows along s. A curve has the degree 0 along t. */
export interface Bezier {
  readonly p: number;
  readonly q: number;
  readonly net: Float64Array;
}

const ROOM = 4 * LIMITS.degree;
const ALONG_S = new Float64Array(3 * ROOM);
const ALONG_T = new Float64Array(3 * ROOM);
const LOWER = new Float64Array(ROOM);
const SUMS = new Float64Array(24);

/** Bᵢ, Bᵢ′ and Bᵢ″ for each i in turn, all from the basis two degrees down. */
function bernsteinJets(n: number, t: number, out: Float64Array): void {
  const s = 1 - t;
  if (n === 1) {
    out[0] = s;
    out[1] = -1;
    out[3] = t;
    out[4] = 1;
    out[2] = out[5] = 0;
    return;
  }
  const row = binomials(n - 2);
  for (let i = n - 2, power = 1; i >= 0; i--, power *= s) LOWER[i] = row[i] * power;
  for (let i = 0, power = 1, last = 0, before = 0; i <= n; i++, power *= t) {
    const here = i <= n - 2 ? LOWER[i] * power : 0;
    const high = s * here + t * last,
      low = s * last + t * before;
    out[3 * i] = s * high + t * low;
    out[3 * i + 1] = n * (low - high);
    out[3 * i + 2] = n * (n - 1) * (here - 2 * last + before);
    before = last;
    last = here;
  }
}

export function curveJet({ p, net }: Bezier, s: number): void {
  bernsteinJets(p, s, ALONG_S);
  for (let c = 0; c < 4; c++) {
    let value = 0,
      first = 0,
      second = 0;
    for (let i = 0; i <= p; i++) {
      value += ALONG_S[3 * i] * net[4 * i + c];
      first += ALONG_S[3 * i + 1] * net[4 * i + c];
      second += ALONG_S[3 * i + 2] * net[4 * i + c];
    }
    SUMS[c] = value;
    SUMS[4 + c] = first;
    SUMS[8 + c] = second;
  }
  for (let c = 0; c < 3; c++) {
    JET[c] = SUMS[c] / SUMS[3];
    JET[3 + c] = (SUMS[4 + c] - SUMS[7] * JET[c]) / SUMS[3];
    JET[6 + c] = (SUMS[8 + c] - SUMS[11] * JET[c] - 2 * SUMS[7] * JET[3 + c]) / SUMS[3];
  }
}

export function patchJet({ p, q, net }: Bezier, s: number, t: number): void {
  bernsteinJets(p, s, ALONG_S);
  bernsteinJets(q, t, ALONG_T);
  for (let c = 0; c < 4; c++) {
    let value = 0,
      ds = 0,
      dt = 0,
      dss = 0,
      dst = 0,
      dtt = 0;
    for (let i = 0, at = c; i <= p; i++) {
      let row = 0,
        first = 0,
        second = 0;
      for (let j = 0; j <= 3 * q; j += 3, at += 4) {
        const entry = net[at];
        row += ALONG_T[j] * entry;
        first += ALONG_T[j + 1] * entry;
        second += ALONG_T[j + 2] * entry;
      }
      const b0 = ALONG_S[3 * i],
        b1 = ALONG_S[3 * i + 1];
      value += b0 * row;
      ds += b1 * row;
      dt += b0 * first;
      dss += ALONG_S[3 * i + 2] * row;
      dst += b1 * first;
      dtt += b0 * second;
    }
    SUMS[c] = value;
    SUMS[4 + c] = ds;
    SUMS[8 + c] = dt;
    SUMS[12 + c] = dss;
    SUMS[16 + c] = dst;
    SUMS[20 + c] = dtt;
  }
  // Leibniz's rule on N = w S.
  const inverse = 1 / SUMS[3],
    ws = SUMS[7],
    wt = SUMS[11];
  for (let c = 0; c < 3; c++) {
    const value = (JET[c] = SUMS[c] * inverse);
    const ds = (JET[3 + c] = (SUMS[4 + c] - ws * value) * inverse);
    const dt = (JET[6 + c] = (SUMS[8 + c] - wt * value) * inverse);
    JET[9 + c] = (SUMS[12 + c] - SUMS[15] * value - 2 * ws * ds) * inverse;
    JET[12 + c] = (SUMS[16 + c] - SUMS[19] * value - ws * dt - wt * ds) * inverse;
    JET[15 + c] = (SUMS[20 + c] - SUMS[23] * value - 2 * wt * dt) * inverse;
  }
}
