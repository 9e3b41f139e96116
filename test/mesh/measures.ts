/** Judges meshes by their points and triangles alone. */
import { surfaceDomain } from '../../src/geometry/domain.js';
import { surfaceDerivatives } from '../../src/geometry/evaluate.js';
import { add, addScaled, cross, distance, dot, norm, pointAt, scale, subtract } from '../../src/geometry/vector.js';

export function* cornersOf({ triangles }) {
  for (let i = 0; i < triangles.length; i += 3) yield [...triangles.subarray(i, i + 3)];
}

export const triangleCount = (meshes) => meshes.reduce((sum, { triangles }) => sum + triangles.length / 3, 0);
export const areaVector = ([a, b, c]) => scale(cross(subtract(b, a), subtract(c, a)), 0.5);

function sumOver(meshes, term) {
  let sum = 0;
  for (const mesh of meshes) for (const corners of cornersOf(mesh)) sum += term(corners.map((i) => pointAt(mesh.points, i)));
  return sum;
}

export const areaOf = (meshes) => sumOver(meshes, (points) => norm(areaVector(points)));
export const volumeOf = (meshes) =>
  sumOver(meshes, (points) => dot(subtract(points[0], pointAt(meshes[0].points, 0)), areaVector(points)) / 3);

/** After welding bit-identical points: sides with no opposite one, and sides that more than two triangles share. */
export function sidesOf(meshes) {
  const ids = new Map(),
    uses = new Map();
  for (const mesh of meshes) {
    const welded = Array.from({ length: mesh.points.length / 3 }, (_, i) => {
      const key = pointAt(mesh.points, i).join();
      return ids.get(key) ?? ids.set(key, ids.size).size - 1;
    });
    for (const corners of cornersOf(mesh)) {
      corners.forEach((from, k) => {
        const key = welded[from] * 2 ** 24 + welded[corners[(k + 1) % 3]];
        uses.set(key, (uses.get(key) ?? 0) + 1);
      });
    }
  }
  const open = [...uses].filter(([key, count]) => uses.get((key % 2 ** 24) * 2 ** 24 + Math.floor(key / 2 ** 24)) !== count).length;
  return { open, crowded: [...uses.values()].filter((count) => count > 1).length };
}

export const mix = (points, shares) => points.reduce((sum, point, k) => addScaled(sum, point, shares[k]), [0, 0, 0]);

/** Random points of each triangle, moved along their normals by `offset`, with the parameters that they stand for. */
export function* scatter(mesh, random, { each = 4, offset = 0 } = {}) {
  for (const corners of cornersOf(mesh)) {
    const points = corners.map((i) => add(pointAt(mesh.points, i), scale(pointAt(mesh.normals, i), offset)));
    const uvs = corners.map((i) => [mesh.parameters[2 * i], mesh.parameters[2 * i + 1], 0]);
    for (let k = 0; k < each; k++) {
      const [a, b] = [random(), random()].sort();
      const shares = [a, b - a, 1 - b];
      yield { point: mix(points, shares), uv: mix(uvs, shares), corners, shares };
    }
  }
}

/** An upper limit on the distance to the surface, by descent from (u, v). */
export function distanceToSurface(surface, point, [u, v]) {
  const [us, vs] = surfaceDomain(surface);
  let least = Infinity,
    best;
  for (let round = 0; round < 30; round++) {
    const [foot, du, dv] = surfaceDerivatives(surface, u, v, 1);
    if (!(distance(foot, point) < least)) {
      [u, v] = [(u + best[0]) / 2, (v + best[1]) / 2];
      continue;
    }
    if (distance(foot, point) > 0.9999 * least) break;
    [least, best] = [distance(foot, point), [u, v]];
    const away = subtract(point, foot),
      e = dot(du, du) * 1.0001,
      f = dot(du, dv),
      g = dot(dv, dv) * 1.0001,
      determinant = e * g - f * f || 1;
    u = Math.min(us[1], Math.max(us[0], u + (g * dot(away, du) - f * dot(away, dv)) / determinant));
    v = Math.min(vs[1], Math.max(vs[0], v + (e * dot(away, dv) - f * dot(away, du)) / determinant));
  }
  return least;
}

/** The share of the area whose triangles face away from their own points' normals. */
export function foldedShare(meshes) {
  let folded = 0;
  for (const mesh of meshes) {
    for (const corners of cornersOf(mesh)) {
      const area = areaVector(corners.map((i) => pointAt(mesh.points, i)));
      if (
        dot(
          area,
          mix(
            corners.map((i) => pointAt(mesh.normals, i)),
            [1, 1, 1],
          ),
        ) < 0
      ) {
        folded += norm(area);
      }
    }
  }
  return folded / areaOf(meshes);
}
