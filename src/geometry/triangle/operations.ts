/** Bézier triangles, rational or not: Wang, Wang and Zheng (2001), 7.3.1. Results are right to rounding. */
import { InputError } from '../../errors.js';
import type { Barycentric } from './barycentric.js';
import { fromHomogeneous, toHomogeneous } from '../spline/net.js';
import { casteljauStep, elevateTriangular, QUARTERS, restrictTriangular, type TriangleCorners } from './coefficients.js';
import type { Point, Triangle } from '../types.js';
import { validateDegree } from '../validate.js';
import { add, cross, normalize, pointAt, scale, subtract } from '../vector.js';

export interface TangentPlane {
  point: Point;
  /** ∂T/∂u and ∂T/∂v, with w = 1 − u − v. */
  tangents: [Point, Point];
  /** Of length 1, or 0 where the tangents are parallel. */
  normal: Point;
}

function mapNet(triangle: Triangle, degree: number, map: (coefficients: Float64Array, width: number) => Float64Array): Triangle {
  if (triangle.radii) throw new InputError('this triangle is an interval net, and needs the operations that round its radii outwards');
  if (!triangle.weights) return { type: 'triangle', degree, points: map(triangle.points, 3) };
  return { type: 'triangle', degree, ...fromHomogeneous(map(toHomogeneous(triangle), 4), true) };
}

/** The same triangle at a higher degree (7.3.12). */
export function elevateTriangle(triangle: Triangle, degree: number): Triangle {
  validateDegree(degree);
  if (degree < triangle.degree) throw new InputError(`a triangle of degree ${triangle.degree} cannot be elevated to degree ${degree}`);
  return degree === triangle.degree
    ? triangle
    : mapNet(triangle, degree, (net, width) => elevateTriangular(net, width, triangle.degree, degree));
}

/** The part over three points of the domain, which become u = 1, v = 1 and w = 1 (7.3.14). Points outside extend the triangle. */
export function subTriangle(triangle: Triangle, corners: TriangleCorners): Triangle {
  const stray = corners.find(([u, v, w]) => !(Math.abs(u + v + w - 1) <= 1e-12 * (Math.abs(u) + Math.abs(v) + Math.abs(w))));
  if (stray) throw new InputError(`the barycentric coordinates ${stray.join(', ')} do not sum to 1`);
  const part = mapNet(triangle, triangle.degree, (net, width) => restrictTriangular(net, width, triangle.degree, corners));
  if (part.weights?.some((weight) => !(weight > 0))) throw new InputError('the corners lie so far outside that a weight is not positive');
  return part;
}

/** The four parts between the midpoints of the edges: at u = 1, v = 1 and w = 1, then the middle one. */
export function quarterTriangle(triangle: Triangle): Triangle[] {
  return QUARTERS.map((corners) => subTriangle(triangle, corners));
}

/** The plane of the last three points of de Casteljau's algorithm (Property 7.3.5), at (u, v, 1 − u − v). */
export function triangleTangentPlane(triangle: Triangle, u: number, v: number): TangentPlane {
  const at: Barycentric = [u, v, 1 - u - v];
  const origin = pointAt(triangle.points, 0);
  let net = toHomogeneous(triangle, origin);
  for (let n = triangle.degree; n > 1; n--) net = casteljauStep(net, 4, n, at);
  const value = casteljauStep(net, 4, 1, at);
  const point = scale(pointAt(value, 0), 1 / value[3]);
  const along = (direction: Barycentric): Point => {
    const change = casteljauStep(net, 4, 1, direction);
    return scale(subtract(pointAt(change, 0), scale(point, change[3])), triangle.degree / value[3]);
  };
  const tangents: [Point, Point] = [along([1, 0, -1]), along([0, 1, -1])];
  return { point: add(point, origin), tangents, normal: normalize(cross(...tangents)) };
}
