/** Chains of trims in a surface's parameters. */
import { boxOfPoints } from '../box.js';
import { curveDomain } from '../domain.js';
import { curvePoint } from '../evaluate.js';
import { spanSamples } from '../projection.js';
import { between, evenly } from '../range.js';
import type { NurbsCurve, Point, Range, Trim } from '../types.js';
import { add, addScaled, distance, mix, pointAt, subtract } from '../vector.js';
import { lineThrough, periodsTowards } from './charts/chart.js';
import { mapPoints, runBackwards } from './pull-back.js';

export interface Link extends Trim {
  /** Clamped, so that its ends are control points. */
  readonly curve: NurbsCurve;
  /** How far it may be moved in space to lie on a seam. */
  readonly slack: number;
  /** Of its edge, in space. */
  readonly size: number;
}

export type Chain = readonly Link[];

export const startOf = ({ curve }: Link): Point => pointAt(curve.points, 0);
export const endOf = ({ curve }: Link): Point => pointAt(curve.points, curve.points.length / 3 - 1);
export const middleOf = ({ curve }: Link): Point => curvePoint(curve, between(...curveDomain(curve), 0.5));
export const isStraight = ({ curve }: Link): boolean => curve.points.length === 6;

/** Control points that are near an end go part of the way with it, so that the trim does not double back there. */
export function withEnds(link: Link, start: Point, end: Point): Link {
  const points = link.curve.points.slice();
  const last = points.length / 3 - 1;
  for (const [from, to, first, step] of [
    [startOf(link), start, 0, 1],
    [endOf(link), end, last, -1],
  ] as const) {
    const reach = 4 * distance(from, to);
    for (let i = first + step; i > 0 && i < last; i += step) {
      const share = 1 - distance(pointAt(link.curve.points, i), from) / reach;
      if (!(share > 0)) break;
      points.set(addScaled(pointAt(points, i), subtract(to, from), share), 3 * i);
    }
    points.set(to, 3 * first);
  }
  return { ...link, curve: { ...link.curve, points } };
}

/** By a straight span, which takes little of its domain. */
export function extendedTo(link: Link, end: Point): Link {
  const { degree, knots, points, weights } = link.curve;
  const added = evenly([0, 1], degree).slice(1);
  const curve: NurbsCurve = {
    ...link.curve,
    knots: Float64Array.from([...knots.subarray(0, -1), ...Array(degree + 1).fill(between(knots[0], knots.at(-1)!, 1.001))]),
    points: Float64Array.from([...points, ...added.flatMap((share) => mix(endOf(link), end, share))]),
    ...(weights && { weights: Float64Array.from([...weights, ...added.map(() => weights.at(-1)!)]) }),
  };
  return { ...link, curve };
}

export const shifted = (link: Link, by: Point): Link => ({ ...link, curve: mapPoints(link.curve, (point) => add(point, by)) });

export function reversedLink(link: Link): Link {
  const { curve, edge, reversed, vertices } = link;
  return { ...link, curve: runBackwards(curve), reversed: edge !== undefined && !reversed, vertices: [vertices[1], vertices[0]] };
}

export function alongPole(from: Point, to: Point, vertex: number): Link {
  return { curve: lineThrough(from, to), reversed: false, vertices: [vertex, vertex], slack: 0, size: 0 };
}

export const probesOf = ({ curve }: Link): number[] => spanSamples(curve, curve.degree === 1 ? 1 : 6, curve.degree === 1 ? 0 : 16);

const sampled = new WeakMap<NurbsCurve, Point[]>();

export function samplesOf(link: Link): Point[] {
  if (!sampled.has(link.curve)) {
    sampled.set(
      link.curve,
      probesOf(link).map((t) => curvePoint(link.curve, t)),
    );
  }
  return sampled.get(link.curve)!;
}

export function boxOfChain(chain: Chain): Range[] {
  const { min, max } = boxOfPoints(chain.flatMap(samplesOf).flat());
  return [
    [min[0], max[0]],
    [min[1], max[1]],
  ];
}

/** In the plane of x and y, and positive if it runs anticlockwise. An `origin` near it keeps the digits. */
export function polygonArea(corners: readonly Point[], origin = corners[0]): number {
  const points = corners.map((point) => subtract(point, origin));
  return points.reduce((sum, [u, v], i) => sum + (u * points[(i + 1) % points.length][1] - v * points[(i + 1) % points.length][0]) / 2, 0);
}

export const signedArea = (chain: Chain): number => polygonArea(chain.flatMap(samplesOf), startOf(chain[0]));

/** Judged at the middle of a trim, as loops may touch at vertices. */
export function encloses(outer: Chain, [link]: Chain): boolean {
  const [u, v] = middleOf(link);
  const crossings = outer.flatMap(samplesOf).filter((to, i, points) => {
    const from = points.at(i - 1)!;
    return from[1] > v !== to[1] > v && mix(from, to, (v - from[1]) / (to[1] - from[1]))[0] > u;
  });
  return crossings.length % 2 === 1;
}

/** How much it would lose if its end moved along the axis: a parameter line the most, and a curve only bends. */
const stiffness = (link: Link, axis: number): number => (!isStraight(link) ? 0 : startOf(link)[axis] === endOf(link)[axis] ? 2 : 1);

/** Makes each trim start exactly where the one before it ends, but for whole periods, unless it `isApart`. */
export function welded(chain: Chain, periods: readonly number[], isApart: (link: Link) => boolean = () => false): Link[] {
  const joints = chain.map((link, i) => {
    const before = chain.at(i - 1)!;
    const [end, start] = [endOf(before), startOf(link)];
    if (isApart(link)) return { end, start };
    const shift = periodsTowards(periods, start, end);
    for (const axis of [0, 1]) {
      if (stiffness(link, axis) > stiffness(before, axis)) end[axis] = start[axis] + shift[axis];
      else start[axis] = end[axis] - shift[axis];
    }
    return { end, start };
  });
  return chain.map((link, i) => withEnds(link, joints[i].start, joints[(i + 1) % chain.length].end));
}

/** A loop's trims. One that is shorter than the gaps may have no length left, and takes a little from the next. */
export function closed(chain: Chain): Link[] {
  const links = welded(chain, [0, 0]);
  links.forEach((_, i) => {
    const [link, at] = [links[i], (i + 1) % links.length];
    if (!isStraight(link) || distance(startOf(link), endOf(link)) > 1e-9) return;
    const joint = mix(startOf(links[at]), pointAt(links[at].curve.points, 1), 1e-4);
    [links[i], links[at]] = [withEnds(link, startOf(link), joint), withEnds(links[at], joint, endOf(links[at]))];
  });
  return links;
}
