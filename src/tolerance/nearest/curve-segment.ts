/** Nearly straight parts of a curve in space, or of a trim as it lies on its surface. */
import { boxOfPoints, type Box } from '../../geometry/box.js';
import { halves } from '../../geometry/range.js';
import { findSpan } from '../../geometry/spline/bspline.js';
import type { Point } from '../../geometry/types.js';
import { addScaled, cross, distance, dot, norm, normalize, subtract } from '../../geometry/vector.js';
import type { Cell, CellGrid } from './cells.js';
import { JET, curveJet, jetVector, type Bezier } from './jets.js';
import { MOST_TURN, SAFE_BEND, type Element, type Search } from './search.js';

/** What a run of segments belongs to, and asks for the side. */
export interface Path {
  /** The surface whose parameters the segments' curves are in, if any. */
  readonly grid?: CellGrid;
  readonly segments: CurveSegment[];
  readonly part: number;
  normalAt(segment: CurveSegment, t: number): Point | undefined;
  settle(search: Search, segment: CurveSegment): void;
}

const LAST_STEP = 1e-7;
const MOST_STEPS = 60;
const SEEDS = 6;

/** Halvings of a span. Only at a cusp does the tangent keep turning. */
const DEEPEST = 14;

export class CurveSegment implements Element {
  readonly index: number;
  private readonly cell: Cell | undefined;
  /** It keeps within `radius` of the chord from `start`. */
  private readonly start: Point;
  private readonly chord: Point;
  private readonly radius: number = 0;
  private readonly bend: number = 0;
  private knownNormal: Point | undefined;

  constructor(
    private readonly path: Path,
    private readonly bezier: Bezier,
    readonly from: number,
    readonly to: number,
    samples: readonly Point[],
  ) {
    const [u, v] = this.own(0.5);
    this.index = path.segments.length;
    this.cell = path.grid?.cellAt(u, v);
    this.start = samples[0];
    this.chord = subtract(samples.at(-1)!, this.start);
    for (const [i, [x, y, z]] of samples.entries()) {
      this.radius = Math.max(this.radius, 1.5 * this.gapTo(x, y, z));
      this.jet(from + ((i + 0.5) / samples.length) * (to - from));
      this.bend = Math.max(this.bend, norm(cross(jetVector(1), jetVector(2))) / norm(jetVector(1)) ** 3 || 0);
    }
  }

  get part(): number {
    return this.path.part;
  }

  get normal(): Point | undefined {
    return (this.knownNormal ??= this.path.normalAt(this, (this.from + this.to) / 2));
  }

  sample(spacing: number, add: (point: Point) => void): void {
    const count = Math.max(2, Math.ceil(norm(this.chord) / spacing));
    // The next segment begins where this one ends.
    const last = this.path.grid || this !== this.path.segments.at(-1) ? count - 1 : count;
    for (let k = 0; k <= last; k++) {
      this.jet(this.from + (k / count) * (this.to - this.from));
      add(jetVector(0));
    }
  }

  /** Gauss's two points. A face's border has no weight beside the face. */
  weigh(_: number, add: (point: Point, weight: number) => void): void {
    if (!this.path.grid) for (const way of [-1, 1]) add(addScaled(this.start, this.chord, 0.5 + way / Math.sqrt(12)), norm(this.chord) / 2);
  }

  box(): Box {
    const { start, chord, radius } = this;
    return boxOfPoints(
      [0, 1].flatMap((end) => [-radius, radius].flatMap((margin) => start.map((value, c) => value + end * chord[c] + margin))),
    );
  }

  /** The point of its own curve, which for a trim is (u, v, 0), at a share of its range. */
  own(share: number): Point {
    curveJet(this.bezier, this.from + share * (this.to - this.from));
    return jetVector(0);
  }

  /** The direction of its own curve, by a chord of this share of its range, since a derivative may vanish. */
  heading(t: number, reach: number): Point {
    const share = (t - this.from) / (this.to - this.from);
    return subtract(this.own(Math.min(1, share + reach)), this.own(Math.max(0, share - reach)));
  }

  /** C, C′ and C″ in space. */
  jet(t: number): void {
    curveJet(this.bezier, t);
    if (!this.path.grid) return;
    const u1 = JET[3],
      v1 = JET[4],
      u2 = JET[6],
      v2 = JET[7];
    const { width, height } = this.path.grid.jet(JET[0], JET[1], this.cell);
    const a = u1 / width,
      b = v1 / height;
    for (let c = 0; c < 3; c++) {
      const ds = JET[3 + c],
        dt = JET[6 + c];
      JET[3 + c] = a * ds + b * dt;
      JET[6 + c] = a * a * JET[9 + c] + 2 * a * b * JET[12 + c] + b * b * JET[15 + c] + (u2 / width) * ds + (v2 / height) * dt;
    }
  }

  private shareOfChord(x: number, y: number, z: number): number {
    const { start, chord } = this;
    return Math.max(
      0,
      Math.min(1, ((x - start[0]) * chord[0] + (y - start[1]) * chord[1] + (z - start[2]) * chord[2]) / dot(chord, chord) || 0),
    );
  }

  /** The distance to its chord. */
  gapTo(x: number, y: number, z: number): number {
    const { start, chord } = this;
    const share = this.shareOfChord(x, y, z);
    return Math.sqrt(
      (x - start[0] - share * chord[0]) ** 2 + (y - start[1] - share * chord[1]) ** 2 + (z - start[2] - share * chord[2]) ** 2,
    );
  }

  squaredGap(search: Search): number {
    return Math.max(0, this.gapTo(search.x, search.y, search.z) - this.radius) ** 2;
  }

  approach(search: Search): void {
    const { from, to } = this;
    this.descend(search, from, to, 0.01 + 0.98 * this.shareOfChord(search.x, search.y, search.z));
    if (search.best * this.bend < SAFE_BEND) return;
    // Near a centre of curvature there may be several minima, and the ends are among them.
    const at = (k: number): number => (k === SEEDS ? to : from + (k / SEEDS) * (to - from));
    for (let k = 0; k < SEEDS; k++) this.descend(search, at(k), at(k + 1), 0.05 + (0.9 * k) / (SEEDS - 1));
  }

  /** Newton's method in a bracket that shrinks. A step past an end tries that end once, and otherwise bisects. */
  private descend(search: Search, first: number, last: number, share: number): void {
    let low = first,
      high = last,
      t = first + share * (last - first),
      triedFirst = false,
      triedLast = false;
    for (let steps = 0; ; steps++) {
      this.jet(t);
      const x = search.x - JET[0],
        y = search.y - JET[1],
        z = search.z - JET[2];
      const pull = x * JET[3] + y * JET[4] + z * JET[5],
        speed = JET[3] * JET[3] + JET[4] * JET[4] + JET[5] * JET[5];
      if (pull < 0) high = t;
      else low = t;
      triedFirst ||= t === first;
      triedLast ||= t === last;
      let next = t + (pull / Math.max(1e-3 * speed, speed - x * JET[6] - y * JET[7] - z * JET[8]) || 0);
      if (next < low) next = low === first && !triedFirst ? first : (low + high) / 2;
      else if (next > high) next = high === last && !triedLast ? last : (low + high) / 2;
      if (Math.abs(next - t) < LAST_STEP * (last - first) || steps >= MOST_STEPS) {
        const step = steps < MOST_STEPS ? next - t : 0;
        const dx = x - step * JET[3],
          dy = y - step * JET[4],
          dz = z - step * JET[5];
        return search.offer(this, Math.sqrt(dx * dx + dy * dy + dz * dz), 0, steps < MOST_STEPS ? next : t, dx, dy, dz, 0);
      }
      t = next;
    }
  }

  settle(search: Search): void {
    this.path.settle(search, this);
  }
}

/** Where a trim crosses a knot line of its surface, which may be a crease. It takes the middle one of several. */
function knotCrossing({ breaks }: CellGrid, bezier: Bezier, ts: readonly number[], uvs: readonly Point[]): number | undefined {
  for (const axis of [0, 1]) {
    const values = uvs.map((uv) => uv[axis]);
    const margin = 1e-10 * (breaks[axis].at(-1)! - breaks[axis][0]) + 1e-14 * Math.abs(values[0]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const [firstSpan, lastSpan] = [findSpan(0, breaks[axis], least + margin), findSpan(0, breaks[axis], most - margin)];
    if (firstSpan >= lastSpan) continue;
    const knot = breaks[axis][(firstSpan + lastSpan + 1) >> 1];
    let [below, above] = [ts[values.indexOf(least)], ts[values.indexOf(most)]];
    for (let step = 0; step < 54; step++) {
      const middle = (below + above) / 2;
      curveJet(bezier, middle);
      [below, above] = JET[axis] < knot ? [middle, above] : [below, middle];
    }
    return below;
  }
  return undefined;
}

/** Appends the segments of a curve's Bézier spans to their path. */
export function addSegments(path: Path, spans: readonly Bezier[], add: (element: Element) => void): void {
  const { grid } = path;
  const cut = (bezier: Bezier, from: number, to: number, depth: number): void => {
    const legs = Math.min(32, Math.max(8, 2 * bezier.p, grid ? 2 * Math.max(grid.cells[0].p, grid.cells[0].q) : 0));
    const ts = Array.from({ length: legs + 1 }, (_, i) => from + (i / legs) * (to - from));
    const own = ts.map((t) => (curveJet(bezier, t), jetVector(0)));
    const crossing = grid && to - from > 1e-12 ? knotCrossing(grid, bezier, ts, own) : undefined;
    if (crossing !== undefined && crossing > from && crossing < to) {
      cut(bezier, from, crossing, depth);
      return cut(bezier, crossing, to, depth);
    }
    const samples = grid ? own.map(([u, v]) => grid.point([u, v])) : own;
    const direction = normalize(subtract(samples[legs], samples[0]));
    const negligible = 1e-13 * norm(samples[0]);
    const steps = samples
      .slice(1)
      .map((point, i) => subtract(point, samples[i]))
      .filter((step) => norm(step) > negligible);
    if (depth < DEEPEST && steps.some((step) => dot(step, direction) < MOST_TURN * norm(step))) {
      return halves([from, to]).forEach(([a, b]) => cut(bezier, a, b, depth + 1));
    }
    // A span that stands still has no direction to give, and its neighbours hold its point.
    if (distance(own[0], own[legs]) <= 1e-13 * norm(own[0]) && (path.segments.length || bezier !== spans.at(-1))) return;
    path.segments.push(new CurveSegment(path, bezier, from, to, samples));
    add(path.segments.at(-1)!);
  };
  for (const span of spans) cut(span, 0, 1, 0);
}
