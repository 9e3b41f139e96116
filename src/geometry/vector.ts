import type { Point } from './types.js';

export const AXES: readonly Point[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export const add = (a: Point, b: Point): Point => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Point, factor: number): Point => [a[0] * factor, a[1] * factor, a[2] * factor];
export const addScaled = (a: Point, b: Point, factor: number): Point => [a[0] + b[0] * factor, a[1] + b[1] * factor, a[2] + b[2] * factor];
export const mix = (a: Point, b: Point, share: number): Point => addScaled(a, subtract(b, a), share);
export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a: Point, b: Point): Point => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
export const norm = (a: Point): number => Math.sqrt(dot(a, a));
export const distance = (a: Point, b: Point): number => norm(subtract(a, b));
export const angleBetween = (a: Point, b: Point): number => Math.atan2(norm(cross(a, b)), dot(a, b));

/** The zero vector stays zero. */
export const normalize = (a: Point): Point => scale(a, 1 / (norm(a) || 1));

/** Point number `index` of a flat array. */
export const pointAt = (points: ArrayLike<number>, index: number): Point => [
  points[3 * index],
  points[3 * index + 1],
  points[3 * index + 2],
];

/** The dot product in any dimension. */
export function inner(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
