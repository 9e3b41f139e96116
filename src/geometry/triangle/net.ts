/** The layout of a triangular net, and its tensor form. */
import { elevateBezier } from '../bezier/bernstein.js';
import { bezierKnots } from '../spline/bspline.js';
import { fromHomogeneous, toHomogeneous } from '../spline/net.js';
import type { NurbsSurface, Triangle } from '../types.js';
import { pointAt } from '../vector.js';

export function triangleSize(degree: number): number {
  return ((degree + 1) * (degree + 2)) / 2;
}

/** Where P(i, j, degree − i − j) is stored. */
export function triangleIndex(degree: number, i: number, j: number): number {
  return i * (degree + 1) - (i * (i - 1)) / 2 + j;
}

/** Every (i, j, k), in the order of storage. */
export function triangleIndices(degree: number): [i: number, j: number, k: number][] {
  const indices: [number, number, number][] = [];
  for (let i = 0; i <= degree; i++) for (let j = 0; i + j <= degree; j++) indices.push([i, j, degree - i - j]);
  return indices;
}

/** Row i of a triangular net is a Bézier curve of degree n − i in t; raising each to degree n gives the tensor net. */
function squareTriangularNet(coefficients: Float64Array, width: number, degree: number): Float64Array {
  const square = new Float64Array((degree + 1) ** 2 * width);
  for (let i = 0; i <= degree; i++) {
    const row = coefficients.subarray(width * triangleIndex(degree, i, 0), width * triangleIndex(degree, i + 1, 0));
    square.set(elevateBezier(row, width, degree), i * (degree + 1) * width);
  }
  return square;
}

/** The same shape, to rounding, as S(s, t) = T(s, (1 − s) t) on [0, 1]². The side s = 1 collapses to P(n,0,0). */
export function triangleToSurface(triangle: Triangle): NurbsSurface {
  const { degree, weights, radii } = triangle;
  const apex = pointAt(triangle.points, triangleSize(degree) - 1);
  const net = fromHomogeneous(squareTriangularNet(toHomogeneous(triangle, apex), 4, degree), !!weights, apex);
  const squareRadii = radii && fromHomogeneous(squareTriangularNet(toHomogeneous({ points: radii, weights }), 4, degree), !!weights).points;
  return {
    type: 'surface',
    degree: [degree, degree],
    knots: [bezierKnots(degree), bezierKnots(degree)],
    ...net,
    ...(squareRadii && { radii: squareRadii }),
  };
}
