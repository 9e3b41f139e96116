/** What a band is drawn with: meshes and polynomial curves of degree 3 at most, which every system takes. */
import { piecewiseKnots } from '../../geometry/bspline.js';
import type { Mesh, NurbsCurve, Point } from '../../geometry/types.js';
import { add, cross, distance, norm, pointAt, scale, subtract } from '../../geometry/vector.js';
import type { FaceFailure } from '../../mesh/index.js';

export interface Figure {
  geometry: Mesh | NurbsCurve;
  limit?: 'upper' | 'lower';
  /** Of a mesh: how far it stands from the nominal along its normals, or the furthest if that varies. */
  offset?: number;
}

export interface Picture {
  figures: Figure[];
  /** How far they may be from the true limits, as sampled. */
  tolerance: number;
  failures: FaceFailure[];
}

/** Without repeated points, which Rhino rejects. Undefined if that leaves no length. */
export function polylineThrough(points: readonly Point[]): NurbsCurve | undefined {
  const kept = points.filter((point, i) => !i || distance(point, points[i - 1]) > 0);
  if (kept.length < 2) return undefined;
  return { type: 'curve', degree: 1, knots: piecewiseKnots(1, [...kept.keys()]), points: Float64Array.from(kept.flat()) };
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
