/** Divides each edge once for all its faces, and finds where each of its points lies on each of their trims. */
import { projectToCurve, trimJet } from '../geometry/projection.js';
import { between } from '../geometry/range.js';
import { findSpan } from '../geometry/spline/bspline.js';
import { curveDomain, remap } from '../geometry/domain.js';
import { curvePoint, surfaceDerivatives, surfacePoint } from '../geometry/evaluate.js';
import type { Edge, Point, Range, Trim, Vertex } from '../geometry/types.js';
import { distance, norm } from '../geometry/vector.js';
import { inCells, nearestCrease, type Grid } from './grid.js';
import { curveProbes, curveParameters } from './parameters.js';
import type { Fineness, UV } from './types.js';

/** Of the tolerance. The triangles along an edge can only meet it if the edge leaves them room. */
const SHARE = 0.5;
const LONGEST_IN_CELLS = 1.6;
const DEEPEST = 16;

export interface EdgeUse {
  readonly trim: Trim;
  readonly grid: Grid;
}

interface Place {
  /** The trim's parameter. */
  readonly t: number;
  readonly uv: UV;
}

export interface EdgePoint {
  /** The edge's parameter. */
  readonly s: number;
  readonly point: Point;
  /** One for each use. */
  readonly places: readonly Place[];
}

/** The trim's domain, in the edge's direction. */
function runOf({ curve, reversed }: Trim): Range {
  const [start, end] = curveDomain(curve);
  return reversed ? [end, start] : [start, end];
}

function pointOnTrim({ trim, grid }: EdgeUse, t: number): Point {
  const [u, v] = curvePoint(trim.curve, t);
  return surfacePoint(grid.sheet.surface, u, v);
}

/** The answer stays strictly inside the bracket, so that the points keep their order. */
function nearestOnTrim({ trim, grid }: EdgeUse, target: Point, guess: number, [a, b]: Range, precision: number): number {
  const inside: Range = [between(Math.min(a, b), Math.max(a, b), 1e-12), between(Math.max(a, b), Math.min(a, b), 1e-12)];
  const jet = trimJet(trim.curve, (u, v) => surfaceDerivatives(grid.sheet.surface, u, v, 1));
  return projectToCurve(jet, target, guess, inside, precision);
}

/** Walks along a trim by length in space, since its parameter need have nothing to do with the edge's. */
function pacer(use: EdgeUse): (from: number, length: number) => number {
  const coarse = curveProbes(use.trim.curve),
    each = Math.ceil(64 / coarse.length);
  const ts = Float64Array.from(
    coarse.flatMap((t, i) => (i ? Array.from({ length: each }, (_, k) => between(coarse[i - 1], t, (k + 1) / each)) : t)),
  );
  const lengths = new Float64Array(ts.length);
  const points = Array.from(ts, (t) => pointOnTrim(use, t));
  for (let i = 1; i < ts.length; i++) lengths[i] = lengths[i - 1] + distance(points[i - 1], points[i]);
  const look = (value: number, from: Float64Array, to: Float64Array): number => {
    const i = findSpan(0, from, value);
    return from[i + 1] > from[i] ? remap(value, [from[i], from[i + 1]], [to[i], to[i + 1]]) : to[i];
  };
  return (from, length) => look(look(from, ts, lengths) + (use.trim.reversed ? -length : length), lengths, ts);
}

export class EdgeDivision {
  /** From the edge's start to its end. */
  points: EdgePoint[];
  private readonly precision: number;

  constructor(
    private readonly edge: Edge,
    vertices: readonly Vertex[],
    readonly uses: readonly EdgeUse[],
    private readonly fineness: Fineness,
  ) {
    this.precision = 1e-4 * fineness.tolerance;
    const parameters = curveParameters(edge.curve, SHARE * fineness.tolerance, fineness);
    const last = parameters.length - 1;
    const points = parameters.map((s) => curvePoint(edge.curve, s));
    const places = uses.map((use) => this.follow(use, parameters, points));
    const coarse = parameters.map((s, i): EdgePoint => ({
      s,
      point: i % last ? points[i] : vertices[edge.vertices[i / last]].point,
      places: places.map((along) => along[i]),
    }));
    this.points = [coarse[0]];
    for (let i = 1; i <= last; i++) this.refine(coarse[i - 1], coarse[i], 0);
  }

  /** Halves the segments that end at the given points. */
  halve(ends: ReadonlySet<EdgePoint>): void {
    const old = this.points;
    this.points = [old[0]];
    for (let i = 1; i < old.length; i++) {
      if (!ends.has(old[i])) this.points.push(old[i]);
      else this.split(old[i - 1], this.inside(old[i - 1], old[i], 0.5), old[i], DEEPEST - 2);
    }
  }

  private follow(use: EdgeUse, parameters: number[], points: Point[]): Place[] {
    const run = runOf(use.trim),
      domain = curveDomain(this.edge.curve);
    let pace: ReturnType<typeof pacer> | undefined,
      t = run[0];
    return parameters.map((s, i) => {
      let guess = remap(s, domain, run);
      if (i === 0 || i === parameters.length - 1) return this.place(use, guess, points[i]);
      const step = distance(points[i - 1], points[i]);
      if ((guess - t) * (run[1] - run[0]) <= 0 || distance(pointOnTrim(use, guess), points[i]) > step / 16) {
        guess = (pace ??= pacer(use))(t, step);
      }
      t = nearestOnTrim(use, points[i], guess, [t, run[1]], this.precision);
      return this.place(use, t, points[i]);
    });
  }

  /** A point that is on a crease but for the file's inaccuracy is put exactly on it. */
  private place({ trim, grid }: EdgeUse, t: number, target: Point): Place {
    const { sheet } = grid;
    const uv = sheet.within(curvePoint(trim.curve, t));
    for (const axis of [0, 1]) {
      const crease = nearestCrease(grid, axis, uv[axis]),
        shift = Math.abs(crease - uv[axis]);
      if (!(shift < 1e-3 * sheet.widths[axis])) continue;
      const derivatives = surfaceDerivatives(sheet.surface, uv[0], uv[1], 1);
      if (shift * norm(derivatives[axis + 1]) <= 10 * this.precision + 2 * distance(derivatives[0], target)) uv[axis] = crease;
    }
    return { t, uv };
  }

  private inside(a: EdgePoint, b: EdgePoint, share: number): EdgePoint {
    const s = between(a.s, b.s, share),
      point = curvePoint(this.edge.curve, s);
    const places = this.uses.map((use, k) => {
      const bracket: Range = [a.places[k].t, b.places[k].t];
      return this.place(use, nearestOnTrim(use, point, between(...bracket, share), bracket, this.precision), point);
    });
    return { s, point, places };
  }

  /** Where the segment crosses a crease of one of its faces, if it does. */
  private crossing(a: EdgePoint, b: EdgePoint): EdgePoint | undefined {
    for (const [k, { grid }] of this.uses.entries()) {
      for (const axis of [0, 1]) {
        const crease = nearestCrease(grid, axis, (a.places[k].uv[axis] + b.places[k].uv[axis]) / 2);
        const side = ({ places }: EdgePoint): number => Math.sign(places[k].uv[axis] - crease);
        if (!(side(a) * side(b) < 0)) continue;
        for (let round = 0, low = a, high = b; round < 40; round++) {
          const middle = this.inside(low, high, 0.5);
          if (!side(middle)) return middle;
          if (side(middle) === side(low)) low = middle;
          else high = middle;
        }
      }
    }
    return undefined;
  }

  /** Into how many parts the faces want a segment cut: it must suit their cells, and stay near their surfaces. */
  private partsWanted(a: EdgePoint, b: EdgePoint): number {
    const allowed = 1.2 * SHARE * this.fineness.tolerance;
    return this.uses.reduce((most, { grid }, k) => {
      const ends = [a.places[k].uv, b.places[k].uv];
      const [from, to] = ends.map((uv) => inCells(grid, uv));
      const cells = Math.max(Math.abs(to[0] - from[0]), Math.abs(to[1] - from[1]));
      if (cells > LONGEST_IN_CELLS) return Math.max(most, Math.round(cells));
      const samples = ends.map((uv) => grid.sheet.sample(uv.map((t, axis) => between(t, (ends[0][axis] + ends[1][axis]) / 2, 1e-6)) as UV));
      return most < 2 && [0.5, 0.2, 0.8].some((share) => grid.sheet.deviation(samples, [share, 1 - share], allowed) > allowed) ? 2 : most;
    }, 1);
  }

  private refine(a: EdgePoint, b: EdgePoint, depth: number): void {
    if (depth < DEEPEST) {
      const crossing = this.crossing(a, b);
      if (crossing) return this.split(a, crossing, b, depth);
      const parts = this.partsWanted(a, b);
      if (parts > 1) return this.split(a, this.inside(a, b, Math.floor(parts / 2) / parts), b, depth);
    }
    this.fineness.refuseAbove(this.points.push(b));
  }

  private split(a: EdgePoint, middle: EdgePoint, b: EdgePoint, depth: number): void {
    this.refine(a, middle, depth + 1);
    this.refine(middle, b, depth + 1);
  }
}
