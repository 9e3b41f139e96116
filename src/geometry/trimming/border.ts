/** The border of a box of parameters, along which trims that end on a seam or a pole are joined into loops. */
import { curveDomain } from '../domain.js';
import { curvePoint } from '../evaluate.js';
import { between } from '../range.js';
import type { Point, Range } from '../types.js';
import { distance } from '../vector.js';
import { Untrimmable, lineThrough, withCoordinate, type Pole } from './charts/chart.js';
import { pushForward } from './fitting.js';
import { alongPole, endOf, startOf, withEnds, type Chain, type Link } from './loops.js';
import type { FaceContext } from './skeleton.js';

/** Sides are numbered anticlockwise from the one where v is least. These give the parameter that runs along one, and whether it rises. */
const axisOf = (side: number): number => side % 2;
const rises = (side: number): boolean => side < 2;

/** Where a run of trims starts or ends on the border. */
interface RunEnd {
  run: Link[];
  isStart: boolean;
  side: number;
  /** The parameter along the side. */
  t: number;
  /** From the side's direction to the trim. */
  angle: number;
}

export class Border {
  /** For the seam along u and that along v, the parameter of each vertex on it. */
  private readonly onSeam = [new Map<number, number>(), new Map<number, number>()];
  private readonly corners = new Map<string, number>();
  private readonly edges = new Map<string, number>();

  constructor(
    private readonly context: FaceContext,
    private readonly box: readonly Range[],
    private readonly poles: readonly Pole[],
  ) {}

  /** The seam or pole that a point is on. A corner belongs to the side that starts there. */
  sideAt(uv: Point): number | undefined {
    const sides = [0, 1, 2, 3].filter((side) => uv[1 - axisOf(side)] === this.levelOf(side));
    if (!sides.some((side) => this.isSeam(side) || this.isPole(side))) return undefined;
    return sides.find((side) => !sides.includes((side + 1) % 4));
  }

  /** The whole border. Only here may a side that is neither seam nor pole get an edge. */
  whole(): Link[] {
    return [0, 1, 2, 3].flatMap((side) => this.along(side, ...this.extentOf(side)));
  }

  /** The face is on the left, so from the end of each run its loop goes anticlockwise along the border to the next start. */
  join(runs: readonly Chain[]): Link[][] {
    const runEnds = runs.map((run) => [...run]).flatMap((run) => [this.runEndOf(run, true), this.runEndOf(run, false)]);
    runEnds.sort((a, b) => a.side - b.side || (rises(a.side) ? a.t - b.t : b.t - a.t) || b.angle - a.angle);
    const onwards = new Map<Chain, [Link[], Link[]]>();
    runEnds.forEach((runEnd, i) => {
      const next = runEnds[(i + 1) % runEnds.length];
      if (runEnd.isStart === next.isStart) throw new Untrimmable('its loops disagree on which side of them it lies');
      if (!runEnd.isStart) onwards.set(runEnd.run, [this.walk(runEnd, next, i + 1 === runEnds.length), next.run]);
    });
    const loops: Link[][] = [];
    for (const first of onwards.keys()) {
      const parts: Chain[] = [];
      for (let run = first, step = onwards.get(run); step; run = step[1], step = onwards.get(run)) {
        parts.push(run, step[0]);
        onwards.delete(run);
      }
      loops.push(parts.flat());
    }
    return loops;
  }

  private levelOf(side: number): number {
    return this.box[1 - axisOf(side)][side === 1 || side === 2 ? 1 : 0];
  }

  private extentOf(side: number): Range {
    const [low, high] = this.box[axisOf(side)];
    return rises(side) ? [low, high] : [high, low];
  }

  private isSeam(side: number): boolean {
    return this.context.chart.periods[1 - axisOf(side)] > 0;
  }

  private isPole(side: number): boolean {
    return this.poles.some(({ axis, at }) => axis !== axisOf(side) && at === this.levelOf(side));
  }

  private pointOn(side: number, t: number): Point {
    return withCoordinate([t, t, 0], 1 - axisOf(side), this.levelOf(side));
  }

  /** A name that is the same wherever a pole or a corner is the same point in space. Undefined elsewhere. */
  private cornerAt(uv: Point): string | undefined {
    const pole = this.poles.find(({ axis, at }) => uv[axis] === at);
    if (pole) return `pole ${this.poles.findIndex(({ point }) => distance(point, pole.point) <= this.context.tolerance)}`;
    const ends = this.box.map((range, axis) => range.indexOf(uv[axis]));
    return ends.includes(-1) ? undefined : ends.map((end, axis) => (this.context.chart.periods[axis] ? 0 : end)).join();
  }

  private runEndOf(run: Link[], isStart: boolean): RunEnd {
    const index = isStart ? 0 : run.length - 1;
    const link = run[index];
    const [given, vertex] = isStart ? [startOf(link), link.vertices[0]] : [endOf(link), link.vertices[1]];
    const side = this.sideAt(given)!;
    const [axis, corner] = [axisOf(side), this.cornerAt(given)];
    if (corner) this.corners.set(corner, vertex);
    else if (!this.onSeam[axis].has(vertex)) this.onSeam[axis].set(vertex, given[axis]);
    const uv = corner ? given : withCoordinate(given, axis, this.onSeam[axis].get(vertex)!);
    run[index] = isStart ? withEnds(link, uv, endOf(link)) : withEnds(link, startOf(link), uv);

    const inner = curvePoint(run[index].curve, between(...curveDomain(link.curve), isStart ? 0.05 : 0.95));
    const [along, inwards] = [axis, 1 - axis].map((k) => (inner[k] - uv[k]) / (this.box[k][1] - this.box[k][0]));
    const angle = Math.atan2(Math.abs(inwards) < 1e-12 ? 0 : Math.abs(inwards), rises(side) ? along : -along);
    return { run, isStart, side, t: uv[axis], angle };
  }

  private walk(from: RunEnd, to: RunEnd, passesOrigin: boolean): Link[] {
    const last = to.side + (passesOrigin ? 4 : 0);
    const links: Link[] = [];
    for (let count = from.side; count <= last; count++) {
      const side = count % 4;
      const [start, end] = [count === from.side ? from.t : this.extentOf(side)[0], count === last ? to.t : this.extentOf(side)[1]];
      if (start === end) continue;
      if (!this.isSeam(side) && !this.isPole(side)) throw new Untrimmable('its loops leave it open');
      links.push(...this.along(side, start, end));
    }
    return links;
  }

  private vertexAt(side: number, t: number): number {
    const { chart, skeleton } = this.context;
    const uv = this.pointOn(side, t);
    const corner = this.cornerAt(uv);
    if (!corner) return [...this.onSeam[axisOf(side)]].find(([, at]) => at === t)![0];
    if (!this.corners.has(corner)) this.corners.set(corner, skeleton.addVertex(chart.point(uv)));
    return this.corners.get(corner)!;
  }

  /** The two sides of a seam share their edges, so each is divided at the vertices of both. */
  private along(side: number, from: number, to: number): Link[] {
    const { chart, skeleton, tolerance } = this.context;
    if (this.isPole(side)) return [alongPole(this.pointOn(side, from), this.pointOn(side, to), this.vertexAt(side, from))];
    const inner = [...new Set(this.onSeam[axisOf(side)].values())].filter((t) => (t - from) * (t - to) < 0);
    const cuts = [from, ...inner.sort((a, b) => (rises(side) ? a - b : b - a)), to];
    return cuts.slice(1).map((end, i) => {
      const [start, finish] = [cuts[i], end].map((t) => this.pointOn(side, t));
      const vertices = [this.vertexAt(side, cuts[i]), this.vertexAt(side, end)] as const;
      const key = `${this.isSeam(side) ? axisOf(side) : side} ${Math.min(cuts[i], end)}`;
      const reversed = this.edges.has(key);
      if (!reversed) this.edges.set(key, skeleton.addEdge(pushForward(chart, start, finish, tolerance), vertices));
      return { curve: lineThrough(start, finish), edge: this.edges.get(key)!, reversed, vertices, slack: 0, size: 0 };
    });
  }
}
