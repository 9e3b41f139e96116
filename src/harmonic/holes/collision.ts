/** Where a Brep's last face passes through another of its faces. It is tested on meshes, so a shallow overlap is not seen. */
import Flatbush from 'flatbush';
import { boxOfPoints, looseBox, type Box } from '../../geometry/box.js';
import type { Brep, Mesh, Point } from '../../geometry/types.js';
import { cross, distance, dot, mix, normalize, pointAt, subtract } from '../../geometry/vector.js';
import { tessellate } from '../../mesh/index.js';
import { projectToSegment } from '../../geometry/projection.js';
import type { Fault } from '../rim/joint.js';
import type { Rim } from '../rim/rim.js';
import { around } from '../rim/stations.js';

/** The meshes' chord tolerance, as a share of the hole's width. */
const CHORD = 0.01;

const overlap = (a: Box, b: Box): boolean => a.min.every((low, c) => low <= b.max[c] && b.min[c] <= a.max[c]);

const trianglesOf = ({ points, triangles }: Mesh): Point[][] =>
  Array.from({ length: triangles.length / 3 }, (_, t) => [0, 1, 2].map((k) => pointAt(points, triangles[3 * t + k])));

/** Where a side of the first triangle goes through the second. */
function piercings(first: readonly Point[], second: readonly Point[]): Point[] {
  const normal = normalize(cross(subtract(second[1], second[0]), subtract(second[2], second[0])));
  const heights = first.map((corner) => dot(subtract(corner, second[0]), normal));
  return first.flatMap((corner, i) => {
    if (!(heights[i] * around(heights, i) < 0)) return [];
    const at = mix(corner, around(first, i), heights[i] / (heights[i] - around(heights, i)));
    return second.every((from, k) => dot(cross(subtract(around(second, k), from), subtract(at, from)), normal) >= 0) ? [at] : [];
  });
}

export function findCollisions(brep: Brep, { loops, span }: Rim, tolerance: number): Fault[] {
  const [last, chordTolerance] = [brep.faces.length - 1, Math.max(tolerance, CHORD * span.width)];
  const [mesh] = tessellate(brep, { faces: [last], chordTolerance }).meshes;
  // Only a face whose trims cross each other cannot be meshed.
  if (!mesh?.triangles.length) return [{ kind: 'fold', at: loops[0].stations[0].point }];
  const [own, box] = [trianglesOf(mesh), boxOfPoints(mesh.points)];
  const boxes = own.map((triangle) => boxOfPoints(triangle.flat()));
  const index = new Flatbush(own.length);
  for (const { min, max } of boxes) index.add(min[0], min[1], max[0], max[1]);
  index.finish();
  // Along the joint, the meshes of two faces that only touch may cross.
  const isInner = (at: Point): boolean =>
    loops.every(({ stations }) =>
      stations.every(({ point }, i) => {
        const next = around(stations, i).point;
        return distance(at, mix(point, next, projectToSegment(point, next, at) || 0)) > 20 * chordTolerance;
      }),
    );
  const faces = [...brep.faces.keys()].filter((face) => face < last && overlap(box, looseBox(brep.faces[face].surface)));
  for (const triangle of tessellate(brep, { faces, chordTolerance }).meshes.flatMap(trianglesOf)) {
    const other = boxOfPoints(triangle.flat());
    for (const i of index.search(other.min[0], other.min[1], other.max[0], other.max[1], (k) => overlap(boxes[k], other))) {
      const at = [...piercings(own[i], triangle), ...piercings(triangle, own[i])].find(isInner);
      if (at) return [{ kind: 'collision', at }];
    }
  }
  return [];
}
