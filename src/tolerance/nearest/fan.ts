/**
 * Angle-weighted normals (Bærentzen and Aanæs's pseudonormals). At an edge, a crease or a vertex, convex or not, a point
 * is outside exactly when it lies towards the sum of the normals that meet there, each weighted by its angle.
 */
import type { Point } from '../../geometry/types.js';
import { addScaled, cross, distance, dot, norm, normalize, scale, subtract } from '../../geometry/vector.js';
import type { UV } from '../../mesh/types.js';
import type { CellGrid } from './cells.js';
import { jetVector } from './jets.js';

/** The fan's radius, as a share of a cell. The larger ones are for where a parameter stands still. */
const RADII = [1e-5, 1e-3, 1e-1];
const QUARTER = Math.PI / 2;

/** Over the triangles from an apex to a path that runs anticlockwise around it. */
export function fanNormal(apex: Point, path: readonly Point[]): Point {
  const spokes = path.map((point) => subtract(point, apex));
  return spokes.slice(1).reduce(
    (sum, spoke, i) => {
      const product = cross(spokes[i], spoke);
      return addScaled(sum, normalize(product), Math.atan2(norm(product), dot(spokes[i], spoke)));
    },
    [0, 0, 0],
  );
}

/** Over a sector of parameters, anticlockwise between two directions, or all round. It has a spoke along each knot line, where creases run. */
export function sectorNormal(grid: CellGrid, at: UV, between?: readonly [UV, UV]): Point {
  const { u, v, width, height } = grid.cellAt(...at);
  const [from, to] = between?.map(([du, dv]) => Math.atan2(dv / height, du / width)) ?? [0, 0];
  const end = to > from ? to : to + 4 * QUARTER;
  const angles = [from];
  for (let k = Math.floor(from / QUARTER) + 1; k * QUARTER < end; k++) angles.push(k * QUARTER);
  const apex = grid.point(at);
  for (const radius of RADII) {
    const path = [...angles, end].map((angle) =>
      grid.point([at[0] + radius * width * Math.cos(angle), at[1] + radius * height * Math.sin(angle)]),
    );
    const lengths = path.map((point) => distance(point, apex));
    if (Math.min(...lengths) > 1e-6 * Math.max(...lengths) + 1e-12 * norm(apex)) return fanNormal(apex, path);
  }
  // Spokes vanish at a pole, where the normal a little way into the cell serves.
  grid.jet(at[0] + 0.01 * (u + width / 2 - at[0]), at[1] + 0.01 * (v + height / 2 - at[1]));
  return scale(normalize(cross(jetVector(1), jetVector(2))), end - from);
}
