/** Flatness, straightness and circularity as minimum zones, or as the zones about a least-squares plane, line or circle. */
import { InputError } from '../../errors.js';
import { boxDiagonal, boxOfPoints } from '../../geometry/box.js';
import type { Point } from '../../geometry/types.js';
import { addScaled, cross, dot, norm, normalize, pointAt, scale, subtract } from '../../geometry/vector.js';
import { axesAround, principalFrame, type Frame } from '../moments.js';
import { leastSquaresCircle } from './least-squares.js';
import { extremesOf, holding, narrowestZone, type Narrowest } from './search.js';
import type { Fit, Form, FormZone } from '../../model/check-report.js';
import { CIRCLES, CYLINDER, LINES, PLANES, heightsAlong } from './shapes.js';

export interface MinimumZone {
  width: number;
  zone: FormZone;
  /** Of planes and lines: the unit vector across them. */
  across?: Point;
  /** From the zone's middle: signed, but for a cylinder. */
  deviations: Float64Array;
  /** Set if the search ran out of steps: the minimum lies between this and `width`. */
  atLeast?: number;
}

/** The points in a frame, shrunk into the unit ball. */
interface Local extends Frame {
  points: Float64Array;
  size: number;
  /** What rounding of the given coordinates comes to, after shrinking. */
  noise: number;
}

export const FEWEST_POINTS: Record<Form, number> = { flatness: 3, straightness: 2, circularity: 3 };

/** Points that spread further out of their plane than this share of their length are not one section. */
const THICKEST_RING = 0.1;

/** With only two axes, the points are projected along the third. */
function localise(given: Float64Array, { origin, axes }: Frame, axisCount: 2 | 3): Local {
  const points = new Float64Array(given.length);
  for (let c = 0; c < axisCount; c++) {
    const [x, y, z] = axes[c];
    for (let i = 0; i < given.length; i += 3) {
      points[i + c] = x * (given[i] - origin[0]) + y * (given[i + 1] - origin[1]) + z * (given[i + 2] - origin[2]);
    }
  }
  const size = boxDiagonal(boxOfPoints(points));
  const noise = (16 * Number.EPSILON * (norm(origin) + boxDiagonal(boxOfPoints(given)))) / size;
  if (!(noise < 1)) throw new InputError(`all the points are at one place${axisCount === 2 ? ', seen along the axis' : ''}`);
  return { origin, axes, size, noise, points: points.map((value) => value / size) };
}

function spreadAlong(points: Float64Array, direction: Point): number {
  const heights = heightsAlong(points, direction);
  const [low, high] = extremesOf(heights);
  return heights[high] - heights[low];
}

const toWorld = ({ axes }: Frame, vector: Point): Point => axes.reduce((sum, axis, c) => addScaled(sum, axis, vector[c]), [0, 0, 0]);
const placeInWorld = (local: Local, point: Point): Point => addScaled(local.origin, toWorld(local, point), local.size);

/** 1 or −1, to make a direction's largest coordinate positive. */
const upright = (direction: Point): number =>
  Math.sign(direction.reduce((most, value) => (Math.abs(value) > Math.abs(most) ? value : most)));
const stoodUp = (direction: Point): Point => scale(direction, upright(direction)).map((value) => value + 0) as Point;

const middleOf = ({ heights, extremes }: Narrowest<unknown>): number => (heights[extremes[0]] + heights[extremes[1]]) / 2;

function result(
  { size }: Local,
  { width, heights, atLeast }: Narrowest<unknown>,
  middle: number,
  sign: number,
  zone: FormZone,
): MinimumZone {
  const deviations = heights.map((height) => sign * size * (height - middle));
  return { width: size * width, zone, deviations, ...(atLeast !== undefined && { atLeast: size * atLeast }) };
}

function betweenParallels(local: Local, shape: 'planes' | 'lines', fit: Fit): MinimumZone {
  const leastSquaresNormal = (): Point => (shape === 'planes' ? [0, 0, 1] : cross([0, 0, 1], principalFrame(local.points).axes[0]));
  const found =
    fit === 'minimax'
      ? narrowestZone(shape === 'planes' ? PLANES : LINES, local.points)
      : holding(PLANES, local.points, leastSquaresNormal());
  const [x, y] = found.zone;
  const normal = toWorld(local, found.zone);
  const direction = stoodUp(shape === 'planes' ? normal : toWorld(local, [-y, x, 0]));
  const zone = { shape, point: placeInWorld(local, scale(found.zone, middleOf(found))), direction };
  return { ...result(local, found, middleOf(found), upright(normal), zone), across: stoodUp(normal) };
}

function inCylinder(local: Local, fit: Fit): MinimumZone {
  const found =
    fit === 'minimax'
      ? narrowestZone(CYLINDER, local.points)
      : holding(CYLINDER, local.points, { point: [0, 0, 0] as Point, direction: [1, 0, 0] as Point });
  const { point, direction } = found.zone;
  return result(local, found, 0, 1, {
    shape: 'cylinder',
    point: placeInWorld(local, point),
    direction: stoodUp(toWorld(local, direction)),
  });
}

function aboutCircle(local: Local, { centre, radius }: { centre: Point; radius: number }): MinimumZone {
  const { points, size, axes } = local;
  const heights = new Float64Array(points.length / 3).map((_, i) => Math.hypot(points[3 * i] - centre[0], points[3 * i + 1] - centre[1]));
  const extremes = extremesOf(heights);
  const found = { zone: centre, heights, extremes, width: heights[extremes[1]] - heights[extremes[0]] };
  return result(local, found, middleOf(found), 1, {
    shape: 'circles',
    point: placeInWorld(local, centre),
    direction: axes[2],
    radius: size * radius,
  });
}

function betweenCircles(local: Local, fit: Fit): MinimumZone {
  const lifted = local.points.map((value, i, all) => (i % 3 === 2 ? all[i - 2] ** 2 + all[i - 1] ** 2 : value));
  const found = narrowestZone(CIRCLES, lifted);
  const [b, c, a] = found.zone;
  if (Math.abs(a) <= 1e-11 + 100 * local.noise) {
    throw new InputError('seen along the axis the points lie along a straight line, which has no circularity');
  }
  if (fit === 'least-squares') return aboutCircle(local, leastSquaresCircle(lifted));
  const centre: Point = [-b / (2 * a), -c / (2 * a), 0];
  const [inner, outer] = found.extremes.map((i) => Math.hypot(lifted[3 * i] - centre[0], lifted[3 * i + 1] - centre[1]));
  const zone: FormZone = {
    shape: 'circles',
    point: placeInWorld(local, centre),
    direction: local.axes[2],
    radius: (local.size * (inner + outer)) / 2,
  };
  return result(local, found, middleOf(found), Math.sign(a), zone);
}

/** The normal of the points' least-squares plane, or a coordinate axis within a degree of it whose plane they keep to about as well. */
function circleAxis(points: Float64Array, normal: Point): Point {
  const nearest = normal.map((value) => Math.round(Math.abs(value))) as Point;
  const agrees = norm(nearest) === 1 && Math.abs(dot(nearest, normal)) > Math.cos(Math.PI / 180);
  return agrees && spreadAlong(points, nearest) <= 2 * spreadAlong(points, normal) ? nearest : stoodUp(normal);
}

/** How far any points are from a zone's middle. */
export function zoneHeights({ zone: { point, direction, radius = 0 }, across }: MinimumZone, points: Float64Array): Float64Array {
  return new Float64Array(points.length / 3).map((_, i) => {
    const spoke = subtract(pointAt(points, i), point);
    return across ? dot(across, spoke) : norm(cross(direction, spoke)) - radius;
  });
}

/** Straightness and circularity are taken as seen along `axis`. Without one, straightness in space is a cylinder's diameter. */
export function minimumZone(form: Form, points: Float64Array, axis?: Point, fit: Fit = 'minimax'): MinimumZone {
  const count = points.length / 3;
  if (count < FEWEST_POINTS[form]) {
    throw new InputError(`${form} needs at least ${FEWEST_POINTS[form]} points, and there ${count === 1 ? 'is' : 'are'} ${count}`);
  }
  const frame = principalFrame(points);
  const spatial = localise(points, frame, 3);
  const isThin = (direction: Point): boolean => spreadAlong(spatial.points, direction) <= spatial.noise;
  const seenAlong = (direction: Point): Local => localise(points, { origin: frame.origin, axes: axesAround(normalize(direction)) }, 2);
  if (form !== 'straightness' && isThin([0, 1, 0])) throw new InputError(`the points lie on a straight line, which has no ${form}`);
  if (form === 'flatness') return betweenParallels(spatial, 'planes', fit);
  if (form === 'circularity' && !axis && spreadAlong(spatial.points, [0, 0, 1]) > THICKEST_RING * spreadAlong(spatial.points, [1, 0, 0])) {
    throw new InputError('the points are in no one plane, so they show no axis: give one section at a time, or the axis to look along');
  }
  if (form === 'circularity') return betweenCircles(seenAlong(axis ?? circleAxis(points, frame.axes[2])), fit);
  if (!axis) {
    // Rounding blurs a thin strip's two narrow axes, so its plane is taken through its outermost point.
    const [, y, z] = pointAt(spatial.points, extremesOf(heightsAlong(spatial.points, [0, 1, 0]))[1]);
    const normal: Point = isThin([0, 0, 1]) ? [0, 0, 1] : normalize([0, -z, y]);
    return isThin(normal) ? betweenParallels(seenAlong(toWorld(frame, normal)), 'lines', fit) : inCylinder(spatial, fit);
  }
  if (Math.abs(dot(normalize(axis), frame.axes[0])) > Math.SQRT1_2) {
    throw new InputError(
      'the axis runs along the line: for straightness it is the direction to look in, across the line. Leave it out for a cylindrical zone',
    );
  }
  return betweenParallels(seenAlong(axis), 'lines', fit);
}
