/** Sampled guesses at which shape is which, and at how its parameters run. Nothing here is believed. */
import { isCurve } from '../../geometry/domain.js';
import { curvePoint, surfacePoint, trianglePoint } from '../../geometry/evaluate.js';
import { nearestOnCurve, surfaceProjector } from '../../geometry/projection.js';
import { between } from '../../geometry/range.js';
import { triangleToSurface } from '../../geometry/triangle/net.js';
import type { Freeform, Point } from '../../geometry/types.js';
import { AXES, distance, dot, pointAt } from '../../geometry/vector.js';
import { domainsOf, type Alignment } from '../../proof/reparametrise.js';
import type { Features } from './nearest.js';

/** The same from either end, so that every alignment meets the same points. */
const SHARES = [0, 0.29, 0.71, 1];
const LAST = SHARES.length - 1;

/** The skew one tells a box's diagonals apart. */
const DIRECTIONS: readonly Point[] = [...AXES, [2 / 7, 3 / 7, 6 / 7]];

const BOTH = [false, true];
const OF_CURVES = BOTH.map((back): Alignment => ({ swapped: false, reversed: [back] }));
const OF_SURFACES = BOTH.flatMap((swapped) => BOTH.flatMap((u) => BOTH.map((v): Alignment => ({ swapped, reversed: [u, v] }))));

function pointOn(shape: Freeform, [u, v]: readonly number[]): Point {
  if (isCurve(shape)) return curvePoint(shape, u);
  return shape.type === 'triangle' ? trianglePoint(shape, u, v) : surfacePoint(shape, u, v);
}

/** A surface's are row by row. */
export function samplesOf(shape: Freeform): Point[] {
  const [us, vs] = domainsOf(shape).map(([start, end]) => SHARES.map((share) => Math.min(between(start, end, share), end)));
  return us.flatMap((u) => (vs ?? [0]).map((v) => pointOn(shape, [u, shape.type === 'triangle' ? (1 - u) * v : v])));
}

/** The least, the mean and the greatest along a few directions. They ignore order, and change no more than the points do. */
export function featuresOf(points: readonly Point[] | Float64Array): Features {
  const count = points instanceof Float64Array ? points.length / 3 : points.length;
  return DIRECTIONS.flatMap((direction) => {
    let [least, sum, most] = [Infinity, 0, -Infinity];
    for (let i = 0; i < count; i++) {
      const along = dot(direction, points instanceof Float64Array ? pointAt(points, i) : points[i]);
      [least, sum, most] = [Math.min(least, along), sum + along, Math.max(most, along)];
    }
    return count ? [least, sum / count, most] : [0, 0, 0];
  });
}

export const gapBetween = (a: readonly Point[], b: readonly Point[]): number =>
  a.reduce((most, point, i) => Math.max(most, distance(point, b[i])), 0);

/** Every alignment of two curves' or two surfaces' samples, the closest first. */
export function alignmentsOf(source: readonly Point[], result: readonly Point[]): { alignment: Alignment; gap: number }[] {
  const isSurface = source.length > SHARES.length;
  const aligned = ({ swapped, reversed }: Alignment): Point[] =>
    source.map((_, at) => {
      const places = isSurface ? [Math.floor(at / SHARES.length), at % SHARES.length] : [at];
      const own = places.map((place, d) => (reversed[d] ? LAST - place : place));
      return result[(swapped ? own.reverse() : own).reduce((row, column) => row * SHARES.length + column)];
    });
  return (isSurface ? OF_SURFACES : OF_CURVES)
    .map((alignment) => ({ alignment, gap: gapBetween(source, aligned(alignment)) }))
    .sort((a, b) => a.gap - b.gap);
}

function gapsFrom(shape: Freeform): (point: Point) => number {
  if (isCurve(shape)) return (point) => nearestOnCurve(shape, point).gap;
  const project = surfaceProjector(shape.type === 'triangle' ? triangleToSurface(shape) : shape);
  return (point) => project(point).gap;
}

/** Whether the samples of each, and the source's point at `at`, lie within `reach` of the other. */
export function seemAlike([source, result]: readonly [Freeform, Freeform], at: readonly number[], reach: number): boolean {
  const lieOn = (points: readonly Point[], shape: Freeform): boolean => {
    const gapOf = gapsFrom(shape);
    return points.every((point) => gapOf(point) <= reach);
  };
  return lieOn([pointOn(source, at), ...samplesOf(source)], result) && lieOn(samplesOf(result), source);
}
