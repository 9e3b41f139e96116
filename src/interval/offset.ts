/**
 * Between interval nets, which a box sweeps, and offset regions, which a ball sweeps, round ends included.
 * Wang, Wang and Zheng (2001), 17.2 and 17.4. The inclusions hold at each parameter, on rational nets and splines too.
 */
import { InputError } from '../errors.js';
import { roundDown, roundUp } from '../geometry/rounding.js';
import type { Net } from '../geometry/types.js';
import { validateNumbers } from '../geometry/validate.js';
import { outerRadius } from '../proof/containment.js';

export interface Nested<T> {
  /** Lies inside the set that was given. */
  inner: T;
  /** Contains it. */
  outer: T;
}

export interface OffsetOptions {
  /** A disc and a rectangle parallel to the xy plane, in place of a ball and a box. */
  planar?: boolean;
}

/**
 * Boxes of half-width d/√3 (d/√2 if planar) and d, around the net's own points. A list gives one distance a control point,
 * to be blended as the points are. If the net has radii already, the ball sweeps all its boxes.
 */
export function offsetToIntervals<N extends Net>(net: N, distance: number | ArrayLike<number>, { planar }: OffsetOptions = {}): Nested<N> {
  const count = net.points.length / 3;
  const distances = typeof distance === 'number' ? new Float64Array(count).fill(distance) : Float64Array.from(distance);
  if (distances.length !== count) throw new InputError(`there are ${distances.length} distances for ${count} control points`);
  validateNumbers(distances, 'a distance');
  if (distances.some((value) => value < 0)) throw new InputError('an offset distance is negative');
  const [axes, radii] = [planar ? 2 : 3, net.radii ?? new Float64Array(3 * count)];
  const grown = (grow: (radius: number, distance: number) => number): N => ({
    ...net,
    radii: radii.map((radius, at) => (at % 3 < axes ? grow(radius, distances[Math.floor(at / 3)]) : radius)),
  });
  return {
    inner: grown((radius, d) => roundDown(radius + d / Math.sqrt(axes))),
    outer: grown((radius, d) => (radius ? roundUp(radius + d) : d)),
  };
}

/** The distances of two offset regions about the centre. The outer one is max ‖eᵢ‖, which is never above (17.2.4) or (17.4.4). */
export function intervalToOffsets(net: Net, { planar }: OffsetOptions = {}): Nested<number> {
  const axes = planar ? 2 : 3;
  const inner = net.radii?.reduce((least, radius, at) => (at % 3 < axes ? Math.min(least, radius) : least), Infinity) ?? 0;
  return { inner, outer: outerRadius(net, axes) };
}
