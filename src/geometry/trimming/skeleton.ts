/** A solid's vertices and edges while its faces are trimmed. An edge that one face splits is split for its neighbours too. */
import { curveDomain } from '../domain.js';
import { curvePoint } from '../evaluate.js';
import type { OrientedEdge } from '../exchange/types.js';
import { curveProjector, nearestOnCurve, spanSamples } from '../projection.js';
import { between, clamp } from '../range.js';
import { curveOver, flattenPolyCurve } from '../spline/curve-part.js';
import type { Curve, NurbsCurve, Point, Range } from '../types.js';
import { scale, subtract } from '../vector.js';
import type { BareEdge } from './bare.js';
import { Untrimmable, type Chart } from './charts/chart.js';
import type { Link } from './loops.js';
import { joined, leavesOf } from './parts.js';

const inside = (t: number, [start, end]: Range): number => clamp(t, [between(start, end, 1e-7), between(end, start, 1e-7)]);

function partOfTrim(curve: NurbsCurve, range: Range): NurbsCurve {
  const { segments } = flattenPolyCurve(curveOver(curve, range));
  return segments[0].curve as NurbsCurve;
}

export class Skeleton {
  private readonly halves = new Map<number, [number, number]>();

  constructor(
    readonly points: Point[],
    readonly edges: Required<BareEdge>[],
    /** Whether edges and faces may be divided. */
    readonly maySplit: boolean,
  ) {}

  addVertex(point: Point): number {
    return this.points.push(point) - 1;
  }

  addEdge(curve: Curve, vertices: readonly [number, number]): number {
    return this.edges.push({ curve, vertices }) - 1;
  }

  /** At the place nearest to `point`. Returns the new vertex. */
  split(edge: number, point: Point): number {
    if (!this.maySplit) throw new Untrimmable('an edge lies across a seam or a pole of its surface');
    const { curve, vertices } = this.edges[edge];
    const [start, end] = curveDomain(curve);
    const t = inside(nearestOnCurve(curve, point).t, [start, end]);
    const vertex = this.addVertex(curvePoint(curve, t));
    this.halves.set(edge, [
      this.addEdge(joined(leavesOf(curve, [start, t])), [vertices[0], vertex]),
      this.addEdge(joined(leavesOf(curve, [t, end])), [vertex, vertices[1]]),
    ]);
    return vertex;
  }

  /** The edges that now stand for one, in the order of its use. */
  partsOf(use: OrientedEdge): OrientedEdge[] {
    const parts = this.halves.get(use.edge)?.map((edge) => ({ edge, reversed: use.reversed }));
    return parts ? (use.reversed ? parts.reverse() : parts).flatMap((part) => this.partsOf(part)) : [use];
  }

  /** The link, divided wherever its edge has been. `at` is its parameter at the first such place, if that is known. */
  linksOf(link: Link, chart: Chart, at?: number): Link[] {
    const halves = this.halves.get(link.edge ?? -1);
    if (!halves) return [link];
    const { curve, vertices, reversed } = link;
    const [start, end] = curveDomain(curve);
    const vertex = this.edges[halves[0]].vertices[1];
    const jet = (t: number): Point[] => {
      const step = (t < (start + end) / 2 ? 1e-7 : -1e-7) * (end - start);
      const [here, next] = [t, t + step].map((s) => chart.point(curvePoint(curve, s)));
      return [here, scale(subtract(next, here), 1 / step)];
    };
    const seeds = (): number[] => spanSamples(curve, 4, 4 * spanSamples(this.edges[link.edge!].curve, 1, 4).length);
    const t = inside(at ?? curveProjector(jet, seeds())(this.points[vertex])[0].t, [start, end]);
    const [first, second] = reversed ? halves.toReversed() : halves;
    const parts: Link[] = [
      { ...link, edge: first, curve: partOfTrim(curve, [start, t]), vertices: [vertices[0], vertex] },
      { ...link, edge: second, curve: partOfTrim(curve, [t, end]), vertices: [vertex, vertices[1]] },
    ];
    return parts.flatMap((part) => this.linksOf(part, chart));
  }
}

/** What the trimming of one face works with. */
export interface FaceContext {
  chart: Chart;
  skeleton: Skeleton;
  /** How closely trims follow edges that lie exactly on the surface. */
  tolerance: number;
  /** How far an edge may be from the surface. */
  stray: number;
}
