/** A face's loops as chains of trims, with the poles that they meet. */
import { memoized } from '../../memoized.js';
import { curveDomain } from '../domain.js';
import { curvePoint } from '../evaluate.js';
import type { OrientedEdge } from '../exchange/types.js';
import { nearestOnCurve } from '../projection.js';
import { between } from '../range.js';
import type { Point } from '../types.js';
import { add, addScaled, distance, mix, subtract } from '../vector.js';
import { curveEnds } from './bare.js';
import { Untrimmable, periodsTowards, polesOf, withCoordinate, type Pole } from './charts/chart.js';
import { endOf, extendedTo, middleOf, reversedLink, startOf, welded, type Chain, type Link } from './loops.js';
import { pullBack, footprintOf } from './pull-back.js';
import type { FaceContext } from './skeleton.js';

/** Each trim may be in any period. */
export interface Outline {
  chains: Chain[];
  poles: Pole[];
}

export const isAtPole = (uv: Point, poles: readonly Pole[]): boolean => poles.some(({ axis, at }) => uv[axis] === at);

/** Where a surface is pinched, ends that meet in space are far apart in (u, v). Welding would drag a trim off its edge, so it is extended. */
function joinedUp({ chart, stray }: FaceContext, chain: Chain, poles: readonly Pole[]): Link[] {
  const apart = (a: Point, b: Point): number => distance(chart.point(a), chart.point(b));
  const links = chain.map((link, i) => {
    const next = chain[(i + 1) % chain.length];
    if (link.vertices[1] !== next.vertices[0]) throw new Untrimmable('the edges of a loop do not follow on from each other');
    const [end, given] = [endOf(link), startOf(next)];
    if (isAtPole(given, poles)) return link;
    const start = add(given, periodsTowards(chart.periods, given, end));
    const gap = apart(mix(end, start, 0.5), end);
    if (!(gap <= stray)) throw new Untrimmable('the edges of a loop do not meet on its surface');
    const drags = [link, next].map(middleOf).map((uv, k) => apart(uv, addScaled(uv, subtract(start, end), 0.5 - k)));
    return Math.max(...drags) > 2 * gap + Math.min(link.slack, next.slack) / 2 ? extendedTo(link, start) : link;
  });
  return welded(links, chart.periods, (link) => isAtPole(startOf(link), poles));
}

export function outlineOf(context: FaceContext, given: readonly (readonly OrientedEdge[])[]): Outline {
  const { chart, skeleton, tolerance, stray } = context;
  const { edges, points } = skeleton;
  const loops = (): OrientedEdge[][] => given.map((uses) => uses.flatMap((use) => skeleton.partsOf(use)));
  const used = (): number[] => [...new Set(loops().flatMap((uses) => uses.map(({ edge }) => edge)))];
  const footprint = memoized((edge: number) => footprintOf(chart, edges[edge].curve, tolerance));
  const slackOf = (edge: number): number => {
    const { curve, vertices } = edges[edge];
    return 4 * tolerance + 2 * Math.max(footprint(edge).gap, ...curveEnds(curve).map((end, i) => distance(end, points[vertices[i]])));
  };
  if (used().some((edge) => !(footprint(edge).gap <= stray))) throw new Untrimmable('an edge does not lie on its surface');

  const slack = used().reduce((most, edge) => Math.max(most, slackOf(edge)), 0);
  const isBy = ({ axis, at }: Pole, uv: Point, point = chart.point(uv)): boolean =>
    distance(chart.point(withCoordinate(uv, axis, at)), point) <= slack;
  // A side that has an edge along it is only short.
  const poles = polesOf(chart).filter((pole) => !used().some((edge) => footprint(edge).feet.every((uv) => isBy(pole, uv))));
  for (const { point } of poles) {
    for (const edge of used()) {
      const isEndless = edges[edge].vertices.every((vertex) => distance(points[vertex], point) > slack);
      if (isEndless && nearestOnCurve(edges[edge].curve, point).gap <= slack / 2) skeleton.split(edge, point);
    }
  }

  const poleAt = (edge: number, end: number): Pole | undefined => {
    const { feet } = footprint(edge);
    const point = points[edges[edge].vertices[end]];
    const met = poles.filter(
      (pole) => distance(pole.point, point) <= slack || isBy(pole, chart.locate(point, feet.at(-end), slack), point),
    );
    // Both poles of a horn torus are one point, so the way that the edge comes in decides.
    const inner =
      met.length > 1 ? chart.locate(curvePoint(edges[edge].curve, between(...curveDomain(edges[edge].curve), end ? 0.9 : 0.1))) : feet[0];
    return met.sort((a, b) => Math.abs(inner[a.axis] - a.at) - Math.abs(inner[b.axis] - b.at))[0];
  };
  const linkOf = ({ edge, reversed }: OrientedEdge): Link => {
    const curve = pullBack(chart, footprint(edge), [poleAt(edge, 0), poleAt(edge, 1)], tolerance, slack);
    const link = { curve, edge, reversed: false, vertices: edges[edge].vertices, slack: slackOf(edge), size: footprint(edge).size };
    return reversed ? reversedLink(link) : link;
  };
  return { chains: loops().map((uses) => joinedUp(context, uses.map(linkOf), poles)), poles };
}
