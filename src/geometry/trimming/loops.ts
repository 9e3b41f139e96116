/** Chains of trims in a surface's parameters. */
import { boxOfPoints } from '../box.js';
import { curveBreaks } from '../domain.js';
import { curvePoint } from '../evaluate.js';
import { evenly } from '../range.js';
import type { NurbsCurve, Point, Range, Trim } from '../types.js';
import { add, pointAt, subtract } from '../vector.js';
import { lineThrough, type Chart } from './chart.js';
import { mapPoints, periodsTowards, poleAxis, runBackwards } from './pull-back.js';

export interface Link extends Trim {
  /** Clamped, so that its ends are control points. */
  readonly curve: NurbsCurve;
}

export type Chain = readonly Link[];

export const startOf = (chain: Chain): Point => pointAt(chain[0].curve.points, 0);
export const endOf = (chain: Chain): Point => [...chain.at(-1)!.curve.points.slice(-3)] as Point;

export function shifted(chain: Chain, by: Point): Link[] {
  return chain.map((link) => ({ ...link, curve: mapPoints(link.curve, (point) => add(point, by)) }));
}

export function reversedChain(chain: Chain): Link[] {
  return chain
    .toReversed()
    .map(({ curve, edge, reversed, vertices }) => ({
      curve: runBackwards(curve),
      ...(edge !== undefined && { edge }),
      reversed: edge !== undefined && !reversed,
      vertices: [vertices[1], vertices[0]],
    }));
}

export function alongPole(from: Point, to: Point, vertex: number): Link {
  return { curve: lineThrough(from, to), reversed: false, vertices: [vertex, vertex] };
}

function samplesOf(chain: Chain): Point[] {
  return chain.flatMap(({ curve }) => {
    const breaks = curveBreaks(curve);
    return breaks.slice(1).flatMap((end, i) => evenly([breaks[i], end], curve.degree === 1 ? 1 : 8).map((t) => curvePoint(curve, t)));
  });
}

export function boxOfChain(chain: Chain): Range[] {
  const { min, max } = boxOfPoints(samplesOf(chain).flat());
  return [
    [min[0], max[0]],
    [min[1], max[1]],
  ];
}

/** Positive if it runs anticlockwise. */
export function signedArea(chain: Chain): number {
  const points = samplesOf(chain).map((point) => subtract(point, startOf(chain)));
  return points.reduce((sum, [u, v], i) => sum + (u * points[(i + 1) % points.length][1] - v * points[(i + 1) % points.length][0]) / 2, 0);
}

/** The step from a chain's start to its end, in whole periods: zero unless it goes around the surface. */
export function winding(chart: Chart, chain: Chain): Point {
  return periodsTowards(chart, startOf(chain), endOf(chain));
}

/** Moves each link by whole periods to follow on from the one before, and bridges the poles between them. */
export function joinUp(chart: Chart, links: Chain, tolerance: number): Link[] {
  const poleBefore = (link: Link): number | undefined => poleAxis(chart, startOf([link]), tolerance);
  const first = Math.max(
    0,
    links.findIndex((link) => poleBefore(link) !== undefined),
  );
  const chain = [links[first]];
  const bridgeTo = (next: Link, axis: number): void => {
    const [from, to] = [endOf(chain), startOf([next])];
    const [low, high] = chart.domain[axis];
    if (Math.abs(to[axis] - from[axis]) > 1e-7 * (high - low)) chain.push(alongPole(from, to, next.vertices[0]));
  };
  for (const link of [...links.slice(first + 1), ...links.slice(0, first)]) {
    const axis = poleBefore(link);
    const aim = endOf(chain);
    if (axis !== undefined && chart.periods[axis]) {
      // The face is on the left, which says which way to go along the pole, by up to one period.
      const isHigh = aim[1 - axis] > boxOfChain(chain.slice(-1))[1 - axis].reduce((a, b) => (a + b) / 2);
      aim[axis] += (isHigh === (axis === 1) ? 1 : -1) * (0.5 + 1e-6) * chart.periods[axis];
    }
    const [next] = shifted([link], periodsTowards(chart, startOf([link]), aim));
    if (axis !== undefined) bridgeTo(next, axis);
    chain.push(next);
  }
  const axis = poleBefore(chain[0]);
  if (axis !== undefined) bridgeTo(chain[0], axis);
  return chain;
}

/** Makes neighbouring trims meet exactly, where the one that is straight had its end. */
export function closed(chain: Chain): Link[] {
  const joints = chain.map((link, i) => (link.curve.degree === 1 ? startOf([link]) : endOf([chain.at(i - 1)!])));
  return chain.map((link, i) => {
    const last = link.curve.points.length / 3 - 1;
    return {
      ...link,
      curve: mapPoints(link.curve, (point, k) => (k === 0 ? joints[i] : k === last ? joints[(i + 1) % chain.length] : point)),
    };
  });
}
