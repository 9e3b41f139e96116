/** Surfaces as a B-rep without trims gives them: perhaps unbounded, perhaps closed, and to be inverted at a point. */
import { boxDiagonal, boxOfPoints } from '../../box.js';
import { evenly } from '../../range.js';
import type { NurbsCurve, Point, Range, Surface } from '../../types.js';

export type { Carrier } from '../../exchange/types.js';

/** Its message says why, as a clause. */
export class Untrimmable extends Error {}

/** Parameters are written (u, v, 0), as in a trim. */
export interface Chart {
  point(uv: Point): Point;
  /** The parameters of a point on or close to the surface, in any period. Those by `near` will do if they come within `enough`. */
  locate(point: Point, near?: Point, enough?: number): Point;
  readonly domain: readonly Range[];
  /** For u and v: 0 unless the surface closes that way. */
  readonly periods: readonly number[];
  /** For u and v: whether a seam has to lie at the ends of the domain. */
  readonly fixedSeams: readonly boolean[];
  /** Whether the parameters are an affine function of the point. */
  readonly affine?: boolean;
  /** Whether each parameter line is straight or a circle whose angle is the parameter. */
  readonly round?: boolean;
  /** Whether writers may differ on which way its normal points, so that the way a loop runs says little. */
  readonly senseInDoubt?: boolean;
  /** A surface with the same parameters that covers the box. */
  over(box: readonly Range[]): Surface;
}

/** A side of the domain that is one point in space, or nearly: where the parameter `axis` has the value `at`. */
export interface Pole {
  axis: number;
  at: number;
  point: Point;
}

export const TURN = 2 * Math.PI;
export const EVERYTHING: Range = [-Infinity, Infinity];
/** A pole's width, and the gap at a seam, as a share of the surface's width. */
export const NEARLY = 0.01;

export function lineThrough(from: Point, to: Point, [start, end]: Range = [0, 1]): NurbsCurve {
  return { type: 'curve', degree: 1, knots: Float64Array.of(start, start, end, end), points: Float64Array.of(...from, ...to) };
}

export const withCoordinate = (uv: Point, axis: number, value: number): Point => (axis ? [uv[0], value, 0] : [value, uv[1], 0]);
export const sizeOfPoints = (points: readonly Point[]): number => boxDiagonal(boxOfPoints(points.flat()));

/** Whole periods that bring `uv` nearest to `near`. */
export function periodsTowards(periods: readonly number[], uv: Point, near: Point): Point {
  return [...periods.map((period, axis) => period && period * Math.round((near[axis] - uv[axis]) / period)), 0] as Point;
}

export function polesOf({ point, domain, periods }: Pick<Chart, 'point' | 'domain' | 'periods'>): Pole[] {
  return [0, 1].flatMap((axis) => {
    if (periods[axis] || !domain[1 - axis].every(Number.isFinite)) return [];
    const line = (at: number): Point[] => evenly(domain[1 - axis], 7).map((t) => point(withCoordinate([t, t, 0], axis, at)));
    const ends = domain[axis].filter(Number.isFinite);
    const inside = ends.length === 2 ? evenly(domain[axis], 4) : ends.flatMap((end) => [end - 1, end + 1]);
    const width = Math.max(...inside.map((at) => sizeOfPoints(line(at))));
    return ends.flatMap((at) => (sizeOfPoints(line(at)) < NEARLY * width ? { axis, at, point: line(at)[0] } : []));
  });
}
