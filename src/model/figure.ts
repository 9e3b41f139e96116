/** What a band is drawn with: meshes and polynomial curves of degree 3 at most, which every system takes. */
import type { Mesh, NurbsCurve, Point } from '../geometry/types.js';
import { add, cross, norm, pointAt, scale, subtract } from '../geometry/vector.js';

export interface Figure {
  geometry: Mesh | NurbsCurve;
  limit?: 'upper' | 'lower';
  /** Of a mesh: how far it stands from the nominal along its normals, or the furthest if that varies. */
  offset?: number;
}

/** A place on the figure, a share of the way through its points or its area. */
export function placeOn({ geometry }: Figure, share: number): Point {
  const { points } = geometry;
  if (geometry.type === 'curve') return pointAt(points, Math.floor((share * points.length) / 6));
  const cornersOf = (triangle: number): Point[] => [0, 1, 2].map((corner) => pointAt(points, geometry.triangles[3 * triangle + corner]));
  let total = 0;
  const areas = Float64Array.from({ length: geometry.triangles.length / 3 }, (_, triangle) => {
    const [a, b, c] = cornersOf(triangle);
    return (total += norm(cross(subtract(b, a), subtract(c, a))));
  });
  return scale(cornersOf(areas.findIndex((area) => area >= share * total)).reduce(add), 1 / 3);
}
