/** A nearly flat rectangle of a face. Where its nearest point is trimmed away, the face's border has the nearest. */
import { boxDiagonal, boxOfPoints, type Box } from '../../geometry/box.js';
import type { Point, Range } from '../../geometry/types.js';
import { cross, dot, norm, normalize, pointAt, scale, subtract } from '../../geometry/vector.js';
import { axesAround } from '../moments.js';
import type { Cell, CellGrid } from './cells.js';
import { sectorNormal } from './fan.js';
import { JET, jetVector, patchJet } from './jets.js';
import { SAFE_BEND, type Element, type Search } from './search.js';
import type { TrimRegion } from '../../geometry/trimming/region.js';

export interface PlacedFace {
  readonly grid: CellGrid;
  /** Turns Sᵤ × Sᵥ to the positive side. */
  readonly sign: number;
  readonly part: number;
}

/** Newton's method ends at a step of this share of the rectangle. That step is still taken, and leaves about its square. */
const LAST_STEP = 1e-6;
const MOST_STEPS = 60;
const SEEDS = 5;
const SEED_DISTANCES = new Float64Array(SEEDS * SEEDS);

const within = (value: number, low: number, high: number): number => (value < low ? low : value > high ? high : value);

export class Patch implements Element {
  readonly normal: Point | undefined;
  private readonly s0: number;
  private readonly s1: number;
  private readonly t0: number;
  private readonly t1: number;
  /** The middle point; two tangents and the normal, each with the control points' range along it; the gradients of s and t. */
  private readonly frame: number[];
  private readonly bounds: Box;
  /** The largest sampled curvatures towards Sᵤ × Sᵥ and away from it. */
  private readonly bendUp: number = 0;
  private readonly bendDown: number = 0;

  constructor(
    private readonly face: PlacedFace,
    private readonly cell: Cell,
    private readonly region: TrimRegion | undefined,
    [[s0, s1], [t0, t1]]: readonly Range[],
    controlPoints: Float64Array,
  ) {
    [this.s0, this.s1, this.t0, this.t1] = [s0, s1, t0, t1];
    for (const a of [0.03, 0.5, 0.97]) {
      for (const b of [0.03, 0.5, 0.97]) {
        patchJet(cell, s0 + a * (s1 - s0), t0 + b * (t1 - t0));
        const [least, most] = principalCurvatures();
        this.bendUp = Math.max(this.bendUp, most || 0);
        this.bendDown = Math.max(this.bendDown, -least || 0);
      }
    }
    patchJet(cell, (s0 + s1) / 2, (t0 + t1) / 2);
    const [middle, ds, dt] = [0, 1, 2].map(jetVector);
    const area = norm(cross(ds, dt));
    const regular = area > 1e-12 * norm(ds) * norm(dt);
    const normal: Point = regular ? normalize(cross(ds, dt)) : [0, 0, 1];
    const across = normalize(cross(normal, norm(ds) * (s1 - s0) > norm(dt) * (t1 - t0) ? ds : dt));
    const tangent = normalize(cross(across, normal));
    const ranges = (regular ? [tangent, across, normalize(cross(tangent, across))] : axesAround(normal)).flatMap((axis) => {
      let [low, high] = [Infinity, -Infinity];
      for (let at = 0; at < controlPoints.length; at += 3) {
        const height = dot(axis, subtract(pointAt(controlPoints, at / 3), middle));
        [low, high] = [Math.min(low, height), Math.max(high, height)];
      }
      return [...axis, low, high];
    });
    this.frame = [
      ...middle,
      ...ranges,
      ...[cross(dt, normal), cross(normal, ds)].flatMap((vector) => scale(vector, regular ? 1 / area : 0)),
    ];
    this.bounds = boxOfPoints(controlPoints);
    this.normal = regular ? scale(normal, face.sign) : undefined;
  }

  get part(): number {
    return this.face.part;
  }

  sample(spacing: number, add: (point: Point) => void): void {
    const { cell, region } = this;
    // A plane may be far larger than its face.
    const [s0, s1] = region?.ranges[0].map((u) => within((u - cell.u) / cell.width, this.s0, this.s1)) ?? [this.s0, this.s1];
    const [t0, t1] = region?.ranges[1].map((v) => within((v - cell.v) / cell.height, this.t0, this.t1)) ?? [this.t0, this.t1];
    patchJet(cell, (s0 + s1) / 2, (t0 + t1) / 2);
    const [across, along] = [norm(jetVector(1)) * (s1 - s0), norm(jetVector(2)) * (t1 - t0)].map((length) =>
      Math.max(2, Math.ceil(length / spacing)),
    );
    for (let k = 0; k < across * along; k++) {
      const [s, t] = [s0 + ((Math.floor(k / along) + 0.5) / across) * (s1 - s0), t0 + (((k % along) + 0.5) / along) * (t1 - t0)];
      if (!this.keeps(s, t)) continue;
      patchJet(cell, s, t);
      add(jetVector(0));
    }
  }

  weigh(spacing: number, add: (point: Point, weight: number) => void): void {
    const count = Math.ceil(boxDiagonal(this.bounds) / spacing) || 1;
    const [ds, dt] = [(this.s1 - this.s0) / count, (this.t1 - this.t0) / count];
    for (let k = 0; k < count * count; k++) {
      const [s, t] = [this.s0 + (Math.floor(k / count) + 0.5) * ds, this.t0 + ((k % count) + 0.5) * dt];
      if (!this.keeps(s, t)) continue;
      patchJet(this.cell, s, t);
      add(jetVector(0), norm(cross(jetVector(1), jetVector(2))) * ds * dt);
    }
  }

  box(): Box {
    return this.bounds;
  }

  private keeps(s: number, t: number): boolean {
    const { cell, region } = this;
    return !region || region.contains(cell.u + s * cell.width, cell.v + t * cell.height);
  }

  /** How far the point is past the control points' range along the axis that starts at this place in the frame. */
  private past(search: Search, at: number): number {
    const { frame } = this;
    const height = (search.x - frame[0]) * frame[at] + (search.y - frame[1]) * frame[at + 1] + (search.z - frame[2]) * frame[at + 2];
    return height - within(height, frame[at + 3], frame[at + 4]);
  }

  squaredGap(search: Search): number {
    const along = this.past(search, 3),
      across = this.past(search, 8),
      above = this.past(search, 13);
    return along * along + across * across + above * above;
  }

  approach(search: Search): void {
    const { frame, s0, s1, t0, t1 } = this;
    const x = search.x - frame[0],
      y = search.y - frame[1],
      z = search.z - frame[2];
    // The start keeps off the rectangle's sides, where a derivative may vanish.
    const s = within(0.5 + (x * frame[18] + y * frame[19] + z * frame[20]) / (s1 - s0), 0.02, 0.98);
    const t = within(0.5 + (x * frame[21] + y * frame[22] + z * frame[23]) / (t1 - t0), 0.02, 0.98);
    const found = this.descend(search, s0 + s * (s1 - s0), t0 + t * (t1 - t0));
    const past = this.past(search, 13);
    const bend = past > 0 ? this.bendUp : past < 0 ? this.bendDown : Math.max(this.bendUp, this.bendDown);
    if (!(Math.min(found, search.best) * bend < SAFE_BEND)) this.descendFromSeeds(search);
  }

  /** Near a centre of curvature there may be several minima. */
  private descendFromSeeds(search: Search): void {
    const { cell, s0, s1, t0, t1 } = this;
    const at = (k: number, from: number, to: number): number => from + (0.02 + (0.96 * k) / (SEEDS - 1)) * (to - from);
    for (let k = 0; k < SEEDS * SEEDS; k++) {
      patchJet(cell, at(Math.floor(k / SEEDS), s0, s1), at(k % SEEDS, t0, t1));
      SEED_DISTANCES[k] = (JET[0] - search.x) ** 2 + (JET[1] - search.y) ** 2 + (JET[2] - search.z) ** 2;
    }
    for (let k = 0; k < SEEDS * SEEDS; k++) {
      const i = Math.floor(k / SEEDS),
        j = k % SEEDS,
        here = SEED_DISTANCES[k];
      const beaten =
        (i > 0 && SEED_DISTANCES[k - SEEDS] <= here) ||
        (i < SEEDS - 1 && SEED_DISTANCES[k + SEEDS] < here) ||
        (j > 0 && SEED_DISTANCES[k - 1] <= here) ||
        (j < SEEDS - 1 && SEED_DISTANCES[k + 1] < here);
      if (!beaten) this.descend(search, at(i, s0, s1), at(j, t0, t1));
    }
  }

  /** Newton's method on the squared distance, inside the rectangle. Returns the distance reached, trimmed away or not. */
  private descend(search: Search, s: number, t: number): number {
    const { cell, s0, s1, t0, t1 } = this;
    let least = Infinity,
      ds = 0,
      dt = 0,
      wasSmall = false;
    for (let steps = 0; ; steps++) {
      patchJet(cell, s + ds, t + dt);
      const x = JET[0] - search.x,
        y = JET[1] - search.y,
        z = JET[2] - search.z;
      const squared = x * x + y * y + z * z;
      const stuck = steps >= MOST_STEPS || (squared > least && Math.abs(ds) / (s1 - s0) + Math.abs(dt) / (t1 - t0) < LAST_STEP);
      if (squared > least && !stuck) {
        ds /= 2;
        dt /= 2;
        continue;
      }
      least = squared;
      s += ds;
      t += dt;
      const gs = x * JET[3] + y * JET[4] + z * JET[5],
        gt = x * JET[6] + y * JET[7] + z * JET[8];
      const e = JET[3] * JET[3] + JET[4] * JET[4] + JET[5] * JET[5],
        g = JET[6] * JET[6] + JET[7] * JET[7] + JET[8] * JET[8];
      const spanS = e * (s1 - s0) * (s1 - s0),
        spanT = g * (t1 - t0) * (t1 - t0);
      // A parameter rests if it presses on a side, or does not move the point, as at a pole.
      const restS = (gs > 0 ? s <= s0 : s >= s1) || spanS <= 1e-20 * spanT,
        restT = (gt > 0 ? t <= t0 : t >= t1) || spanT <= 1e-20 * spanS;
      const f = restS || restT ? 0 : JET[3] * JET[6] + JET[4] * JET[7] + JET[5] * JET[8];
      const ess = restS ? 0 : x * JET[9] + y * JET[10] + z * JET[11],
        ett = restT ? 0 : x * JET[15] + y * JET[16] + z * JET[17];
      const est = restS || restT ? 0 : x * JET[12] + y * JET[13] + z * JET[14];
      // The curvature terms are given less and less weight, until the Hessian is positive.
      let a: number, b: number, c: number;
      for (let doubt = 0; ; doubt = Math.min(1, 4 * doubt + 1 / 341)) {
        a = restS ? 1 : e * (1 + 1e-12) + (1 - doubt) * ess;
        b = f + (1 - doubt) * est;
        c = restT ? 1 : g * (1 + 1e-12) + (1 - doubt) * ett;
        if ((a > 0 && a * c > b * b) || doubt === 1) break;
      }
      const ps = restS || stuck ? 0 : gs,
        pt = restT || stuck ? 0 : gt;
      ds = (b * pt - c * ps) / (a * c - b * b) || 0;
      dt = (b * ps - a * pt) / (a * c - b * b) || 0;
      const cutS = within(ds, s0 - s, s1 - s),
        cutT = within(dt, t0 - t, t1 - t);
      if (cutS !== ds || cutT !== dt) {
        // The quadratic model's least value in the rectangle is on a side that the step crosses.
        const alongT = within(-(pt + b * cutS) / c, t0 - t, t1 - t),
          alongS = within(-(ps + b * cutT) / a, s0 - s, s1 - s);
        const first = cutS * (ps + 0.5 * a * cutS + b * alongT) + alongT * (pt + 0.5 * c * alongT);
        const second = alongS * (ps + 0.5 * a * alongS + b * cutT) + cutT * (pt + 0.5 * c * cutT);
        ds = first <= second ? cutS : alongS;
        dt = first <= second ? alongT : cutT;
      }
      const regular = spanS > 1e-12 * spanT && spanT > 1e-12 * spanS;
      const small = Math.abs(ds) / (s1 - s0) + Math.abs(dt) / (t1 - t0) < LAST_STEP;
      // The least step away from a pole frees the parameter that rested there, so it is not the last.
      if (small && (regular || wasSmall || stuck)) return this.finish(search, s, t, ds, dt, regular);
      wasSmall = small;
    }
  }

  private finish(search: Search, s: number, t: number, ds: number, dt: number, regular: boolean): number {
    const x = search.x - JET[0] - ds * JET[3] - dt * JET[6];
    const y = search.y - JET[1] - ds * JET[4] - dt * JET[7];
    const z = search.z - JET[2] - ds * JET[5] - dt * JET[8];
    const distance = Math.sqrt(x * x + y * y + z * z);
    if (distance >= search.best || !this.keeps(s + ds, t + dt)) return distance;
    const nx = JET[4] * JET[8] - JET[5] * JET[7],
      ny = JET[5] * JET[6] - JET[3] * JET[8],
      nz = JET[3] * JET[7] - JET[4] * JET[6];
    const height = (x * nx + y * ny + z * nz) / Math.sqrt(nx * nx + ny * ny + nz * nz);
    // Unless the point is along the normal, this is a crease, or a side that the border or a neighbour should win.
    const square = regular && distance * distance - height * height <= 1e-10 * distance * distance + search.tie * search.tie;
    search.offer(
      this,
      square ? distance : distance + search.tie,
      s + ds,
      t + dt,
      x,
      y,
      z,
      square ? (height < 0 ? -1 : 1) * this.face.sign : 0,
    );
    return distance;
  }

  settle(search: Search): void {
    const { face, cell } = this;
    search.part = face.part;
    if (search.side) return;
    search.sideFrom(scale(sectorNormal(face.grid, [cell.u + search.s * cell.width, cell.v + search.t * cell.height]), face.sign));
  }
}

/** From the last jet: the least and the greatest, positive towards Sₛ × Sₜ. */
function principalCurvatures(): Range {
  const [ds, dt, dss, dst, dtt] = [1, 2, 3, 4, 5].map(jetVector);
  const product = cross(ds, dt);
  const [l, m, n] = [dss, dst, dtt].map((second) => dot(second, product) / norm(product));
  const mean = (l * dot(dt, dt) - 2 * m * dot(ds, dt) + n * dot(ds, ds)) / (2 * dot(product, product));
  const spread = Math.sqrt(Math.max(0, mean * mean - (l * n - m * m) / dot(product, product)));
  return [mean - spread, mean + spread];
}
