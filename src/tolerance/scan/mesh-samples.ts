/** A measured mesh as points with normals: its vertices, and then points inside the triangles that those leave unseen. */
import type { Point } from '../../geometry/types.js';
import { cross, pointAt, subtract } from '../../geometry/vector.js';
import { sampleTriangle } from '../nearest/triangle-samples.js';

/** About so many points are spread over a coarse mesh. A scan with more vertices than this has few triangles that need any. */
const SAMPLES = 30_000;

/** A vertex whose triangles' normals keep less of their length in the sum lies on a crease, and has no normal. */
const SMOOTH = 0.9;

export function sampleMesh(
  vertices: Float64Array,
  triangles: Uint32Array,
  given?: Float32Array,
): { points: Float64Array; normals: Float32Array } {
  const count = triangles.length / 3;
  const sums = new Float32Array(vertices.length),
    areas = new Float32Array(vertices.length / 3),
    longest = new Float32Array(count);
  let area = 0,
    length = 0;
  for (let k = 0; k < count; k++) {
    const a = 3 * triangles[3 * k],
      b = 3 * triangles[3 * k + 1],
      c = 3 * triangles[3 * k + 2];
    const ux = vertices[b] - vertices[a],
      uy = vertices[b + 1] - vertices[a + 1],
      uz = vertices[b + 2] - vertices[a + 2];
    const vx = vertices[c] - vertices[a],
      vy = vertices[c + 1] - vertices[a + 1],
      vz = vertices[c + 2] - vertices[a + 2];
    const x = uy * vz - uz * vy,
      y = uz * vx - ux * vz,
      z = ux * vy - uy * vx;
    const twice = Math.sqrt(x * x + y * y + z * z);
    for (let corner = 3 * k; corner < 3 * k + 3; corner++) {
      const at = triangles[corner];
      sums[3 * at] += x;
      sums[3 * at + 1] += y;
      sums[3 * at + 2] += z;
      areas[at] += twice;
    }
    longest[k] = Math.sqrt(
      Math.max(ux * ux + uy * uy + uz * uz, vx * vx + vy * vy + vz * vz, (ux - vx) ** 2 + (uy - vy) ** 2 + (uz - vz) ** 2),
    );
    area += twice / 2;
    length += longest[k];
  }
  // Slivers have length and no area, and must not multiply the points.
  const spacing = Math.max(Math.sqrt(area / SAMPLES), length / Math.max(4 * SAMPLES, count / 2));
  const [added, addedNormals]: number[][] = [[], []];
  const sample = (k: number): void => {
    const corners = [0, 1, 2].map((corner) => pointAt(vertices, triangles[3 * k + corner]));
    const normal: Point = cross(subtract(corners[1], corners[0]), subtract(corners[2], corners[0]));
    const size = Math.hypot(...normal);
    sampleTriangle(corners, spacing, (point) => {
      added.push(...point);
      // A sliver's normal is all rounding.
      for (const value of normal) addedNormals.push(size > 1e-4 * longest[k] ** 2 ? value / size : 0);
    });
  };
  for (let k = 0; k < count; k++) if (longest[k] > (count < SAMPLES ? 0 : spacing)) sample(k);
  const points = added.length ? new Float64Array(vertices.length + added.length) : vertices;
  const normals = new Float32Array(points.length);
  if (added.length) points.set(vertices);
  points.set(added, vertices.length);
  if (given) normals.set(given);
  normals.set(addedNormals, vertices.length);
  for (let at = 0; at < sums.length; at += 3) {
    const size = Math.sqrt(sums[at] ** 2 + sums[at + 1] ** 2 + sums[at + 2] ** 2);
    if (areas[at / 3]) for (let c = at; c < at + 3; c++) normals[c] = size > SMOOTH * areas[at / 3] ? sums[c] / size : 0;
  }
  return { points, normals };
}
