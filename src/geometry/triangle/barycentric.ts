/** Area coordinates: Wang, Wang and Zheng (2001), (7.3.1)–(7.3.4). */
import { InputError } from '../../errors.js';
import type { Point } from '../types.js';
import { addScaled, cross, dot, scale, subtract } from '../vector.js';

/** They sum to 1 for a point, and to 0 for a direction. */
export type Barycentric = readonly [u: number, v: number, w: number];

/** The coordinates of a point, or of its foot on the corners' plane. Outside the triangle some are negative. */
export function toBarycentric(corners: readonly [Point, Point, Point], point: Point): Barycentric {
  const [first, second, offset] = [corners[0], corners[1], point].map((to) => subtract(to, corners[2]));
  const normal = cross(first, second);
  const area = dot(normal, normal);
  if (!(area > 0)) throw new InputError('the three corners lie on one line, so they give no barycentric coordinates');
  const [u, v] = [dot(cross(offset, second), normal) / area, dot(cross(first, offset), normal) / area];
  return [u, v, 1 - u - v];
}

/** The point with these coordinates. If the corners are themselves barycentric, this changes the triangle of reference. */
export function fromBarycentric(corners: readonly [Point, Point, Point], [u, v, w]: Barycentric): Point {
  return addScaled(addScaled(scale(corners[0], u), corners[1], v), corners[2], w);
}
