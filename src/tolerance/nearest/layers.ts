/** A band's two limits, merged into a mesh of the part, are known by this: three layers in a row face the same way. A solid's alternate. */
import { determinant, transformPoints } from '../../geometry/transform.js';
import type { Mesh, Point, Transform } from '../../geometry/types.js';
import { cross, dot, normalize, pointAt, subtract } from '../../geometry/vector.js';
import { heightsAlong } from '../form/shapes.js';
import { axesAround } from '../moments.js';

export interface PlacedTriangles extends Pick<Mesh, 'points' | 'triangles'> {
  sign: number;
}

export const placeTriangles = ({ points, triangles }: Mesh, transform: Transform): PlacedTriangles => ({
  points: transformPoints(transform, points),
  triangles,
  sign: Math.sign(determinant(transform)),
});

/** Where a line passes through the triangles: how far along it, and the cosine to the stored normal there. */
function crossings({ points, triangles, sign }: PlacedTriangles, origin: Point, direction: Point): { along: number; cosine: number }[] {
  const axes = axesAround(direction);
  const [xs, ys] = [heightsAlong(points, axes[0]), heightsAlong(points, axes[1])];
  const [x, y] = [dot(origin, axes[0]), dot(origin, axes[1])];
  const isLeft = (from: number, to: number): boolean => (xs[from] - x) * (ys[to] - y) > (ys[from] - y) * (xs[to] - x);
  const found = [];
  for (let at = 0; at < triangles.length; at += 3) {
    const left = isLeft(triangles[at], triangles[at + 1]);
    if (left !== isLeft(triangles[at + 1], triangles[at + 2]) || left !== isLeft(triangles[at + 2], triangles[at])) continue;
    const [a, b, c] = [0, 1, 2].map((corner) => pointAt(points, triangles[at + corner]));
    const normal = normalize(cross(subtract(b, a), subtract(c, a)));
    const cosine = dot(normal, direction);
    if (Math.abs(cosine) > 0.5) found.push({ along: dot(normal, subtract(a, origin)) / cosine, cosine: sign * cosine });
  }
  return found;
}

/** Within `reach` of the origin, along a unit vector. */
export function hasThreeLayers(meshes: readonly PlacedTriangles[], origin: Point, direction: Point, reach: number): boolean {
  const layers = meshes
    .flatMap((mesh) => crossings(mesh, origin, direction))
    .filter(({ along }) => Math.abs(along) < reach)
    .sort((a, b) => a.along - b.along);
  return layers.slice(2).some((last, i) => {
    const isAlike = [layers[i], layers[i + 1]].every(({ cosine }) => cosine * last.cosine > 0.8);
    return isAlike && last.along - layers[i].along > 1e-4 * reach;
  });
}
