/** Meshes and point clouds: first point by point as they stand, and then in any order. */
import { pickEntries } from '../../geometry/bezier/bernstein.js';
import { boxOfPoints } from '../../geometry/box.js';
import { roundDown } from '../../geometry/rounding.js';
import type { Mesh, Point, PointCloud } from '../../geometry/types.js';
import { add, distance, pointAt, scale } from '../../geometry/vector.js';
import { isWithin, sameData, stretchIn, type Comparison } from '../../proof/compare.js';
import { comparePoints } from '../../proof/compare-points.js';
import type { ProofOptions } from '../../proof/prover.js';
import { pairAll } from './nearest.js';

/** Each point, or the corners of each triangle. A triangle with two corners in one place covers nothing, and a .3dm drops it. */
function cornersOf(shape: Mesh | PointCloud): Float64Array {
  if (shape.type === 'points') return shape.points;
  const { points, triangles } = shape;
  const isProper = (first: number): boolean =>
    [0, 1, 2].every((k) => distance(pointAt(points, triangles[first + k]), pointAt(points, triangles[first + ((k + 1) % 3)])) > 0);
  const kept: number[] = [];
  for (let first = 0; first < triangles.length; first += 3) if (isProper(first)) kept.push(...triangles.subarray(first, first + 3));
  return pickEntries(points, 3, kept);
}

/** The result's corners in the source's order. A triangle may start at any corner, and must run the same way round. */
function sorted(source: Float64Array, result: Float64Array, size: number, tolerance: number): Float64Array {
  const places = [...Array(size).keys()];
  const [before, after] = [source, result].map((corners) =>
    Array.from({ length: corners.length / (3 * size) }, (_, i): Point =>
      scale(places.map((k) => pointAt(corners, size * i + k)).reduce(add), 1 / size),
    ),
  );
  const order = pairAll(before, after, tolerance).flatMap((other, i) => {
    const turns = places.map((turn) => places.map((k) => size * other + ((k + turn) % size)));
    const gaps = turns.map((turn) => Math.max(...turn.map((at, k) => distance(pointAt(source, size * i + k), pointAt(result, at)))));
    return turns[Math.max(0, gaps.indexOf(Math.min(...gaps)))];
  });
  return pickEntries(result, 3, order);
}

/** Proved: where one's box reaches further than the other's, it has a point that far from all of the other. */
function overhang(source: Float64Array, result: Float64Array): number {
  if (!source.length || !result.length) return 0;
  const [a, b] = [source, result].map((points) => Object.values(boxOfPoints(points)).flat() as number[]);
  return roundDown(Math.max(...a.map((side, i) => Math.abs(side - b[i]))));
}

export function compareMeshes<Shape extends Mesh | PointCloud>(source: Shape, result: Shape, options: ProofOptions): Comparison {
  const isAlike = source.points.length === result.points.length && sameData((source as Mesh).triangles, (result as Mesh).triangles);
  const asTheyStand = isAlike ? comparePoints(source.points, result.points, options) : undefined;
  if (asTheyStand && isWithin(asTheyStand, options)) return asTheyStand;
  const [before, after] = [cornersOf(source), cornersOf(result)];
  const [size, noun] = source.type === 'mesh' ? [3, 'triangles'] : [1, 'points'];
  let bound = Infinity;
  const attained = options.transform ? 0 : overhang(before, after);
  if (before.length && before.length === after.length) {
    ({ bound } = comparePoints(before, after, options));
    if (bound <= options.tolerance!) return { bound, attained };
    const shuffled = attained <= options.tolerance! && sorted(before, after, size, options.tolerance! / stretchIn(options));
    if (shuffled) bound = Math.min(bound, comparePoints(before, shuffled, options).bound);
    if (bound <= options.tolerance!) return { bound, attained, reparametrised: true };
  }
  if (asTheyStand) return { ...asTheyStand, part: `point ${asTheyStand.index}` };
  const counts = [after, before].map(({ length }) => length / (3 * size));
  const cause = counts[0] === counts[1] ? `it has other ${noun}` : `it has ${counts[0]} ${noun}, and the source has ${counts[1]}`;
  return { bound, attained, cause };
}
