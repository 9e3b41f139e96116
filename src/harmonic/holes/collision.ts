/** Where a Brep's last face passes through another of its faces. It is tested on meshes, so a shallow overlap is not seen. */
import Flatbush from 'flatbush';
import { boxDiagonal, boxOfPoints, looseBox, unionOf, type Box } from '../../geometry/box.js';
import { nearestOnLine } from '../../geometry/trimming/fitting.js';
import type { Brep, Point } from '../../geometry/types.js';
import { cross, distance, dot, mix, normalize, subtract } from '../../geometry/vector.js';
import { tessellate } from '../../mesh/index.js';
import type { Fault } from '../rim/joint.js';
import type { Rim } from '../rim/rim.js';
import { around } from '../rim/stations.js';
import { trianglesOf } from './triangles.js';

/** Chord tolerances, as shares of the hole's width. Coarse meshes find suspects, and fine ones confirm them. */
const [COARSE, FINE] = [0.03, 0.002];
/** Within this many chord tolerances of the joint, the meshes of two faces that only touch may cross. */
const JOINT = 20;

const overlap = (a: Box, b: Box): boolean => a.min.every((low, c) => low <= b.max[c] && b.min[c] <= a.max[c]);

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

/** Each of these faces that the last one passes through, with a point where it does. */
function crossings(brep: Brep, faces: readonly number[], chordTolerance: number, counts: (at: Point) => boolean): Map<number, Point> {
  const found = new Map<number, Point>();
  const own = tessellate(brep, { faces: [brep.faces.length - 1], chordTolerance }).meshes.flatMap(trianglesOf);
  if (!own.length) return found;
  const boxes = own.map((triangle) => boxOfPoints(triangle.flat()));
  const [index, whole] = [new Flatbush(own.length), unionOf(boxes)];
  for (const { min, max } of boxes) index.add(min[0], min[1], max[0], max[1]);
  index.finish();
  const near = faces.filter((face) => overlap(whole, looseBox(brep.faces[face].surface)));
  for (const mesh of tessellate(brep, { faces: near, chordTolerance }).meshes) {
    for (const triangle of trianglesOf(mesh)) {
      const box = boxOfPoints(triangle.flat());
      const others = index.search(box.min[0], box.min[1], box.max[0], box.max[1], (i) => overlap(boxes[i], box));
      const at = others.flatMap((i) => [...piercings(own[i], triangle), ...piercings(triangle, own[i])]).find(counts);
      if (at && found.set(mesh.face, at)) break;
    }
  }
  return found;
}

/** `gap` is the widest between the patch and its edges. */
export function findCollisions(brep: Brep, { loops, span }: Rim, gap: number): Fault[] {
  // A pinhole must not have the whole body meshed to its own scale.
  const size = boxDiagonal(boxOfPoints(brep.vertices.flatMap(({ point }) => point)));
  const [coarse, fine] = [Math.max(COARSE * span.width, size / 1000), Math.max(FINE * span.width, size / 20000)];
  const beside = JOINT * fine + 3 * gap;
  if (beside > span.reach) return [];
  const isInner = (at: Point): boolean =>
    loops.every(({ stations }) =>
      stations.every(({ point }, i) => distance(at, nearestOnLine(point, around(stations, i).point, at)) > beside),
    );
  const suspects = [...crossings(brep, [...brep.faces.keys()].slice(0, -1), coarse, isInner).keys()];
  return suspects.length ? [...crossings(brep, suspects, fine, isInner).values()].map((at) => ({ kind: 'collision', at })) : [];
}
