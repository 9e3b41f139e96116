/** The quick bound on a cell's angle, from the steps between the control points of the source and of the difference. */
import { Scratch } from '../../geometry/scratch.js';
import type { PatchShape } from '../difference.js';

const memory = new Scratch();

/** Below this share of its terms, a determinant would lose too many digits. */
const LEAST_DETERMINANT = 1e-3;

/** Three orthonormal axes in turn: along the cell's u, across it, and the normal. */
const frame = new Float64Array(9);

/** Bounds on a patch's derivatives over its cell, in the frame. */
class Slopes {
  /** The least x of the derivative by u, and the least y of that by v. */
  readonly least = new Float64Array(2);
  /** The greatest |x|, |y| and |z| of the derivative by u, and then of that by v. */
  readonly most = new Float64Array(6);
  private readonly local: Float64Array;

  constructor(private readonly shape: PatchShape) {
    this.local = memory.doubles(3 * (shape.degree[0] + 1) * (shape.degree[1] + 1));
  }

  /** `noise` is how far the true derivatives may be from the patch's. */
  measure(patch: Float64Array, noise: number): void {
    const { local, shape } = this;
    for (let from = 0, to = 0, width = shape.width; to < local.length; from += width, to += 3) {
      const scale = width === 4 ? 1 / patch[from + 3] : 1;
      const x = patch[from] * scale,
        y = patch[from + 1] * scale,
        z = patch[from + 2] * scale;
      local[to] = frame[0] * x + frame[1] * y + frame[2] * z;
      local[to + 1] = frame[3] * x + frame[4] * y + frame[5] * z;
      local[to + 2] = frame[6] * x + frame[7] * y + frame[8] * z;
    }
    this.along(0, patch, noise);
    if (shape.degree[1]) this.along(1, patch, noise);
  }

  /** w Sᵤ is a blend of p (wᵢ₊₁ (Pᵢ₊₁ − Pᵢ) + (wᵢ₊₁ − wᵢ)(Pᵢ − S)), and neighbouring weights differ by at most the share `uneven`. */
  private along(direction: number, patch: Float64Array, noise: number): void {
    const { local, most } = this;
    const { degree, width } = this.shape;
    const row = degree[0] + 1,
      step = direction ? row : 1,
      end = local.length / 3 - (direction ? row : 0),
      length = direction ? row : row - 1;
    let least = Infinity,
      x = 0,
      y = 0,
      z = 0,
      uneven = 0;
    for (let start = 0; start < end; start += row) {
      for (let i = start, a = 3 * i, b = a + 3 * step; i < start + length; i++, a += 3, b += 3) {
        const dx = local[b] - local[a],
          dy = local[b + 1] - local[a + 1],
          dz = Math.abs(local[b + 2] - local[a + 2]);
        const forward = direction ? dy : dx;
        if (forward < least) least = forward;
        if (Math.abs(dx) > x) x = Math.abs(dx);
        if (Math.abs(dy) > y) y = Math.abs(dy);
        if (dz > z) z = dz;
        if (width === 3) continue;
        const ratio = patch[4 * i + 3] / patch[4 * (i + step) + 3];
        uneven = Math.max(uneven, ratio - 1, 1 / ratio - 1);
      }
    }
    const p = degree[direction];
    for (let c = 0; c < 3; c++) {
      const drift = uneven && uneven * this.extent(c);
      most[3 * direction + c] = p * ((c === 0 ? x : c === 1 ? y : z) * (1 + uneven) + drift) + noise;
      if (c === direction) this.least[c] = p * (least / (1 + uneven) - drift) - noise;
    }
  }

  private extent(axis: number): number {
    let low = Infinity,
      high = -Infinity;
    for (let at = axis; at < this.local.length; at += 3) {
      if (this.local[at] < low) low = this.local[at];
      if (this.local[at] > high) high = this.local[at];
    }
    return high - low;
  }
}

/** Writes the unit vector of frame[a…] × frame[b…] to frame[to…], and returns its length before that. */
function crossAxes(a: number, b: number, to: number): number {
  const x = frame[a + 1] * frame[b + 2] - frame[a + 2] * frame[b + 1],
    y = frame[a + 2] * frame[b] - frame[a] * frame[b + 2],
    z = frame[a] * frame[b + 1] - frame[a + 1] * frame[b];
  const length = Math.sqrt(x * x + y * y + z * z);
  frame[to] = x / length;
  frame[to + 1] = y / length;
  frame[to + 2] = z / length;
  return length;
}

const hypot = (x: number, y: number): number => Math.sqrt(x * x + y * y);

export class SlopeBound {
  /** About the length or the area of the cells seen so far. */
  size = 0;
  private readonly source: Slopes;
  private readonly difference: Slopes;

  /** The shapes of the source's patches and of the difference's. A cell's own parameters run from 0 to 1. */
  constructor(
    private readonly own: PatchShape,
    difference: PatchShape,
    private readonly noise: number,
  ) {
    memory.reset();
    this.source = new Slopes(own);
    this.difference = new Slopes(difference);
  }

  /** In radians. It is infinite or NaN where this method shows nothing. */
  on(own: Float64Array, difference: Float64Array): number {
    this.size += this.setFrame(own) || 0;
    this.source.measure(own, this.noise);
    this.difference.measure(difference, this.noise);
    return this.own.degree[1] ? this.ofSurface() : this.ofCurve();
  }

  /** From the chords between the corners. Each axis after the first is a cross product of the others, so they are orthonormal. */
  private setFrame(patch: Float64Array): number {
    const { degree, width } = this.own;
    const right = width * degree[0],
      top = width * (degree[0] + 1) * degree[1];
    for (let c = 0; c < 3; c++) {
      const a = width === 4 ? patch[c] / patch[3] : patch[c],
        b = patch[right + c] / (width === 4 ? patch[right + 3] : 1),
        d = patch[top + c] / (width === 4 ? patch[top + 3] : 1),
        e = patch[top + right + c] / (width === 4 ? patch[top + right + 3] : 1);
      frame[c] = (b - a + e - d) / 2;
      frame[3 + c] = (d - a + e - b) / 2;
    }
    const chord = Math.sqrt(frame[0] * frame[0] + frame[1] * frame[1] + frame[2] * frame[2]);
    if (!top) frame[Math.abs(frame[0]) < 0.7 * chord ? 3 : 4] = 1;
    const area = crossAxes(0, 3, 6);
    crossAxes(6, 0, 3);
    if (!(crossAxes(3, 6, 0) > 1 - 1e-12) || !(Math.abs(frame[3] * frame[6] + frame[4] * frame[7] + frame[5] * frame[8]) < 1e-12)) {
      return (frame[0] = NaN);
    }
    return top ? area : chord;
  }

  /** A tangent (x, y, z) has the slope (y, z)/x, and two slopes differ by at least the angle between their tangents. */
  private ofCurve(): number {
    const own = this.source.most,
      change = this.difference.most,
      least = this.source.least[0];
    if (!(least > 2 * change[0] && least < Infinity)) return Infinity;
    return (hypot(change[1], change[2]) + (change[0] * hypot(own[1], own[2])) / least) / (least - change[0]);
  }

  /** Both surfaces are graphs over the frame's plane, and their gradients differ by at least the angle between their normals. */
  private ofSurface(): number {
    const own = this.source.most,
      change = this.difference.most;
    const ux = this.source.least[0] - change[0],
      vy = this.source.least[1] - change[4];
    const uy = own[1] + change[1],
      vx = own[3] + change[3];
    const determinant = ux * vy - uy * vx;
    if (!(ux > change[0] && vy > change[4] && determinant > LEAST_DETERMINANT * ux * vy && ux < Infinity)) return Infinity;
    const gradient = (own[2] * hypot(vx, own[4]) + own[5] * hypot(own[0], uy)) / determinant;
    const uRise = change[2] + gradient * hypot(change[0], change[1]),
      vRise = change[5] + gradient * hypot(change[3], change[4]);
    return hypot(uRise * (own[4] + change[4]) + vRise * uy, vRise * (own[0] + change[0]) + uRise * vx) / determinant;
  }
}
