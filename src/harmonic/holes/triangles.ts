import type { Mesh, Point } from '../../geometry/types.js';
import { pointAt } from '../../geometry/vector.js';

/** Each as its three corners. */
export const trianglesOf = ({ points, triangles }: Mesh): Point[][] =>
  Array.from({ length: triangles.length / 3 }, (_, t) => [0, 1, 2].map((k) => pointAt(points, triangles[3 * t + k])));
