import earcut from 'earcut';
import { add, cross, dot, normalize, pointAt, subtract } from '../../geometry/vector.js';
import { axesAround } from '../../tolerance/moments.js';

/** Polygons as triangles, in an array that grows. */
export class TriangleList {
  private corners: Uint32Array;
  private length = 0;

  constructor(expected = 1) {
    this.corners = new Uint32Array(3 * expected);
  }

  /** `points` are read only for a polygon of more than three corners, which need not be convex. */
  add(polygon: readonly number[], points: ArrayLike<number>): void {
    const added = polygon.length === 3 ? polygon : triangulate(polygon, points);
    if (this.length + added.length > this.corners.length) {
      const { corners } = this;
      (this.corners = new Uint32Array(2 * corners.length + added.length)).set(corners);
    }
    for (let at = 0; at < added.length; at++) this.corners[this.length++] = added[at];
  }

  finish(): Uint32Array {
    return this.corners.subarray(0, this.length);
  }
}

/** The triangles run the way that the polygon does. */
function triangulate(polygon: readonly number[], points: ArrayLike<number>): number[] {
  if (polygon.length < 3) return [];
  const spokes = polygon.map((corner) => subtract(pointAt(points, corner), pointAt(points, polygon[0])));
  const normal = normalize(spokes.reduce((sum, spoke, i) => add(sum, cross(spokes.at(i - 1)!, spoke)), [0, 0, 0]));
  const [x, y] = axesAround(normal);
  const corners = earcut(spokes.flatMap((spoke) => [dot(spoke, x), dot(spoke, y)]));
  const turning = corners.reduce((sum, at, i) => sum + dot(normal, cross(spokes[at], spokes[corners[i % 3 === 2 ? i - 2 : i + 1]])), 0);
  return (turning < 0 ? corners.reverse() : corners).map((at) => polygon[at]);
}
