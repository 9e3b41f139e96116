/** Meshes and point clouds: first point by point as they stand, and then in any order. */
import { pickEntries } from '../../geometry/bezier/bernstein.js';
import { boxOfPoints } from '../../geometry/box.js';
import { roundDown } from '../../geometry/rounding.js';
import type { Mesh, PointCloud } from '../../geometry/types.js';
import { add, distance, pointAt, scale } from '../../geometry/vector.js';
import { UNBOUNDED, lesserOf } from '../../proof/bound.js';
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

/**
 * The result's corners in the source's order, with `size` to a triangle or a point. A triangle may start at any corner, and must
 * run the same way round. What is in its place already stays.
 */
function sorted(source: Float64Array, result: Float64Array, size: number, tolerance: number): Float64Array {
  const places = [...Array(size).keys()];
  const gapOf = (own: number, other: number, turn: number): number =>
    places.reduce(
      (most, k) => Math.max(most, distance(pointAt(source, size * own + k), pointAt(result, size * other + ((k + turn) % size)))),
      0,
    );
  const open = [...Array(source.length / (3 * size)).keys()].filter((i) => gapOf(i, i, 0) > tolerance);
  const [before, after] = [source, result].map((corners) =>
    open.map((i) => scale(places.map((k) => pointAt(corners, size * i + k)).reduce(add), 1 / size)),
  );
  const ordered = result.slice();
  pairAll(before, after, tolerance).forEach((partner, at) => {
    const [own, other] = [open[at], open[partner]];
    const turn = places.reduce((best, k) => (gapOf(own, other, k) < gapOf(own, other, best) ? k : best));
    for (const k of places) ordered.set(pointAt(result, size * other + ((k + turn) % size)), 3 * (size * own + k));
  });
  return ordered;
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
  let bound = UNBOUNDED;
  const attained = options.transform ? 0 : overhang(before, after);
  if (before.length === after.length && (before.length || !asTheyStand)) {
    ({ bound } = comparePoints(before, after, options));
    if (bound <= options.tolerance!) return { bound, attained };
    const shuffled = attained <= options.tolerance! && sorted(before, after, size, options.tolerance! / stretchIn(options));
    if (shuffled) bound = lesserOf(bound, comparePoints(before, shuffled, options).bound);
    if (bound <= options.tolerance!) return { bound, attained, reparametrised: true };
  }
  if (asTheyStand) return { ...asTheyStand, part: `point ${asTheyStand.index}` };
  const counts = [after, before].map(({ length }) => length / (3 * size));
  const cause = counts[0] === counts[1] ? `it has other ${noun}` : `it has ${counts[0]} ${noun}, and the source has ${counts[1]}`;
  return { bound, attained, cause };
}
