/** Flatness, straightness and circularity as minimum zones. */
import { InputError } from '../../errors.js';
import { boxDiagonal, boxOfPoints } from '../../geometry/box.js';
import type { Point } from '../../geometry/types.js';
import { addScaled, dot, norm, normalize, pointAt, scale } from '../../geometry/vector.js';
import { axesAround, principalFrame, type Frame } from '../moments.js';
import { extremesOf, narrowestZone, type Narrowest } from './search.js';
import type { Form, FormZone } from '../../model/check-report.js';
import { CIRCLES, CYLINDER, LINES, PLANES, heightsAlong } from './shapes.js';

export interface MinimumZone {
  width: number;
  zone: FormZone;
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

function betweenParallels(local: Local, shape: 'planes' | 'lines'): MinimumZone {
  const found = narrowestZone(shape === 'planes' ? PLANES : LINES, local.points);
  const [x, y] = found.zone;
  const normal = toWorld(local, found.zone);
  const direction = stoodUp(shape === 'planes' ? normal : toWorld(local, [-y, x, 0]));
  return result(local, found, middleOf(found), upright(normal), {
    shape,
    point: placeInWorld(local, scale(found.zone, middleOf(found))),
    direction,
  });
}

function inCylinder(local: Local): MinimumZone {
  const found = narrowestZone(CYLINDER, local.points);
  const { point, direction } = found.zone;
  return result(local, found, 0, 1, {
    shape: 'cylinder',
    point: placeInWorld(local, point),
    direction: stoodUp(toWorld(local, direction)),
  });
}

function betweenCircles(local: Local): MinimumZone {
  const lifted = local.points.map((value, i, all) => (i % 3 === 2 ? all[i - 2] ** 2 + all[i - 1] ** 2 : value));
  const found = narrowestZone(CIRCLES, lifted);
  const [b, c, a] = found.zone;
  if (Math.abs(a) <= 1e-11 + 100 * local.noise) {
    throw new InputError('seen along the axis the points lie along a straight line, which has no circularity');
  }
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

/** Straightness and circularity are taken as seen along `axis`. Without one, straightness in space is a cylinder's diameter. */
export function minimumZone(form: Form, points: Float64Array, axis?: Point): MinimumZone {
  const count = points.length / 3;
  if (count < FEWEST_POINTS[form]) {
    throw new InputError(`${form} needs at least ${FEWEST_POINTS[form]} points, and there ${count === 1 ? 'is' : 'are'} ${count}`);
  }
  const frame = principalFrame(points);
  const spatial = localise(points, frame, 3);
  const isThin = (direction: Point): boolean => spreadAlong(spatial.points, direction) <= spatial.noise;
  const seenAlong = (direction: Point): Local => localise(points, { origin: frame.origin, axes: axesAround(normalize(direction)) }, 2);
  if (form !== 'straightness' && isThin([0, 1, 0])) throw new InputError(`the points lie on a straight line, which has no ${form}`);
  if (form === 'flatness') return betweenParallels(spatial, 'planes');
  if (form === 'circularity') return betweenCircles(seenAlong(axis ?? circleAxis(points, frame.axes[2])));
  if (!axis) {
    // Rounding blurs a thin strip's two narrow axes, so its plane is taken through its outermost point.
    const [, y, z] = pointAt(spatial.points, extremesOf(heightsAlong(spatial.points, [0, 1, 0]))[1]);
    const normal: Point = isThin([0, 0, 1]) ? [0, 0, 1] : normalize([0, -z, y]);
    return isThin(normal) ? betweenParallels(seenAlong(toWorld(frame, normal)), 'lines') : inCylinder(spatial);
  }
  if (Math.abs(dot(normalize(axis), frame.axes[0])) > Math.SQRT1_2) {
    throw new InputError(
      'the axis runs along the line: for straightness it is the direction to look in, across the line. Leave it out for a cylindrical zone',
    );
  }
  return betweenParallels(seenAlong(axis), 'lines');
}
