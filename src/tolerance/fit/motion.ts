/** Rigid motions, and how a point's distance from the nominal changes under a small one. */
import { columnOf, compose, transformPoint, transformVector } from '../../geometry/transform.js';
import type { Point, Range, Transform } from '../../geometry/types.js';
import { add, addScaled, cross, distance, dot, norm, normalize, pointAt, scale, subtract } from '../../geometry/vector.js';
import type { Frame } from '../moments.js';
import type { Contact, Nominal } from '../nearest/nominal.js';
import { outwardsOf, type Correspondence } from './correspondence.js';

export interface Fitting {
  nominal: Nominal;
  points: Float64Array;
  correspondence: Correspondence;
  /** The signed distances that each of a part's callouts allows, at a share of a curve's length. */
  zonesAt(part: number, share: number): readonly Range[];
  /** The distance that a point with no zone is expected at. */
  standOff: number;
  /** The narrowest zone's half-width. */
  halfWidth: number;
  /** Points that are set aside, and take no part, are not 0 here. */
  aside: Uint8Array;
  /** If given, the points may only slide in the plane that has this unit normal, and turn in it. */
  plane?: Point;
  /** Finds which way the points' directions run, once a motion has brought them close. Says if they are of use. */
  orient?(motion: Transform): boolean;
  /** The points' centroid and principal axes, and their greatest distance from the centroid. */
  frame: Frame;
  radius: number;
}

export interface Reading {
  part: number;
  distance: number;
  zones: readonly Range[];
  /** The distance's derivatives by the six numbers of a step. */
  slopes: number[];
}

/** The motion whose rotation takes the coordinate axes to `axes`, and that takes `from` to `to`. */
export function motionOf(axes: readonly Point[], from: Point, to: Point): Transform {
  return [
    ...[0, 1, 2].flatMap((row) => {
      const entries = axes.map((axis) => axis[row]) as Point;
      return [...entries, to[row] - dot(entries, from)];
    }),
    0,
    0,
    0,
    1,
  ];
}

function inPlane(step: readonly number[], normal: Point): number[] {
  const [shift, turn] = [pointAt(step, 0), pointAt(step, 1)];
  return [...addScaled(shift, normal, -dot(shift, normal)), ...scale(normal, dot(turn, normal))];
}

/** A step is a shift, and a turn about the points' centroid whose size is the arc at their radius: six lengths. */
export function stepped({ frame, radius, plane }: Fitting, motion: Transform, wanted: readonly number[]): Transform {
  const step = plane ? inPlane(wanted, plane) : wanted;
  const centre = transformPoint(motion, frame.origin);
  const turn = scale(pointAt(step, 1), 1 / radius);
  const [axis, angle] = [normalize(turn), norm(turn)];
  // Rodrigues's formula.
  const turned = (v: Point): Point =>
    addScaled(addScaled(v, cross(axis, v), Math.sin(angle)), cross(axis, cross(axis, v)), 2 * Math.sin(angle / 2) ** 2);
  return compose(motionOf([turned([1, 0, 0]), turned([0, 1, 0]), turned([0, 0, 1])], centre, add(centre, pointAt(step, 0))), motion);
}

export function readPoint({ correspondence, points, zonesAt, frame, radius, plane }: Fitting, motion: Transform, index: number): Reading {
  const point = pointAt(points, index);
  const moved = transformPoint(motion, point);
  const find = (at: Point): Contact => correspondence.contact(index, at, motion);
  const contact = find(moved);
  const { side, distance, part, share } = contact;
  const outwards = outwardsOf(contact, find, moved, radius);
  const arm = scale(transformVector(motion, subtract(point, frame.origin)), 1 / radius);
  const slopes = [...outwards, ...cross(arm, outwards)];
  return { part, distance: side * distance, zones: zonesAt(part, share), slopes: plane ? inPlane(slopes, plane) : slopes };
}

export const inverseMotion = (m: Transform): Transform =>
  motionOf(
    [0, 4, 8].map((at): Point => [m[at], m[at + 1], m[at + 2]]),
    columnOf(m, 3),
    [0, 0, 0],
  );

/** An upper limit on how far apart the two motions put any of the points. */
export function motionGap({ frame, radius }: Fitting, first: Transform, second: Transform): number {
  const turning = Math.hypot(...[0, 1, 2, 4, 5, 6, 8, 9, 10].map((at) => first[at] - second[at]));
  return distance(transformPoint(first, frame.origin), transformPoint(second, frame.origin)) + (radius * turning) / Math.SQRT2;
}

/** By way of the quaternion, from the largest of its four parts, so that half turns keep their axis. */
export function rotationOf(m: Transform): { axis: Point; degrees: number } {
  const products = [
    [1 + m[0] + m[5] + m[10], m[9] - m[6], m[2] - m[8], m[4] - m[1]],
    [m[9] - m[6], 1 + m[0] - m[5] - m[10], m[1] + m[4], m[2] + m[8]],
    [m[2] - m[8], m[1] + m[4], 1 - m[0] + m[5] - m[10], m[6] + m[9]],
    [m[4] - m[1], m[2] + m[8], m[6] + m[9], 1 - m[0] - m[5] + m[10]],
  ];
  const diagonal = products.map((row, i) => row[i]);
  const [w, ...vector] = products[diagonal.indexOf(Math.max(...diagonal))] as [number, ...Point];
  const axis: Point = norm(vector) ? scale(normalize(vector), w < 0 ? -1 : 1) : [0, 0, 1];
  return { axis, degrees: (360 / Math.PI) * Math.atan2(norm(vector), Math.abs(w)) };
}

/** Up to `most` indices, spread with no period that a scan's rows could share. */
export function spreadIndices(count: number, most: number): number[] {
  if (count <= most) return Array.from({ length: count }, (_, i) => i);
  return Array.from({ length: most }, (_, k) => Math.floor(((k + ((k * 0.6180339887498949) % 1)) * count) / most));
}

/** Up to `most` of the points that take part. */
export const sampleOf = ({ aside }: Fitting, most: number): number[] => spreadIndices(aside.length, most).filter((index) => !aside[index]);
