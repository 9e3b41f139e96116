import { determinant, transformPoints, transformVector } from './transform.js';
import type { Mesh, Point, Transform } from './types.js';
import { cross, normalize, pointAt, scale } from './vector.js';

/** Under a mirror the triangles are turned, so that the outside stays outside. */
export function transformMesh(transform: Transform, mesh: Mesh): Mesh {
  const side = determinant(transform) < 0 ? -1 : 1;
  const rows = [0, 4, 8].map((at) => transform.slice(at, at + 3) as Point);
  // Normals go by the cofactors, which are the inverse transpose times the determinant.
  const cofactors = rows.flatMap((_, i) => [...scale(cross(rows[(i + 1) % 3], rows[(i + 2) % 3]), side), 0]);
  const normals = mesh.normals?.slice();
  for (let i = 0; normals && 3 * i < normals.length; i++) normals.set(normalize(transformVector(cofactors, pointAt(normals, i))), 3 * i);
  const triangles = side > 0 ? mesh.triangles : mesh.triangles.map((_, i, all) => all[i + [0, 1, -1][i % 3]]);
  return { ...mesh, points: transformPoints(transform, mesh.points), triangles, ...(normals && { normals }) };
}
