/**
 * Angle-weighted normals (Bærentzen and Aanæs's pseudonormals). At an edge, a crease or a vertex, convex or not, a point
 * is outside exactly when it lies towards the sum of the normals that meet there, each weighted by its angle.
 */
import type { Point } from '../../geometry/types.js';
import { addScaled, cross, dot, norm, normalize, subtract } from '../../geometry/vector.js';
import type { CellGrid, UV } from './cells.js';

/** The fan's radius, as a share of a cell. */
const RADIUS = 1e-5;
const QUARTER = Math.PI / 2;

/** Over the triangles from an apex to a path that runs anticlockwise around it. */
export function fanNormal(apex: Point, path: readonly Point[]): Point {
  const spokes = path.map((point) => subtract(point, apex));
  const longest = Math.max(...spokes.map(norm));
  return spokes.filter((spoke) => norm(spoke) > 1e-7 * longest).reduce((sum: Point, spoke, i, kept) => {
    const product = i ? cross(kept[i - 1], spoke) : sum;
    return i ? addScaled(sum, normalize(product), Math.atan2(norm(product), dot(kept[i - 1], spoke))) : sum;
  }, [0, 0, 0]);
}

/** Over a sector of parameters, anticlockwise between two directions, or all round. It has a spoke along each knot line, where creases run. */
export function sectorNormal(grid: CellGrid, at: UV, between?: readonly [UV, UV]): Point {
  const { width, height } = grid.cellAt(...at);
  const [from, to] = between?.map(([du, dv]) => Math.atan2(dv / height, du / width)) ?? [0, 0];
  const end = to > from ? to : to + 4 * QUARTER;
  const angles = [from];
  for (let k = Math.floor(from / QUARTER) + 1; k * QUARTER < end; k++) angles.push(k * QUARTER);
  const path = [...angles, end].map((angle) => grid.point([at[0] + RADIUS * width * Math.cos(angle), at[1] + RADIUS * height * Math.sin(angle)]));
  return fanNormal(grid.point(at), path);
}
