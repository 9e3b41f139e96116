/** Improves a triangulation in place, by flipping sides and by splitting them. */
import { nextSide, previousSide, turn, type Triangulation } from './planar.js';
import type { UV } from './types.js';

/** What may be done to a side: a crease may be split but not flipped, and a trim, which is shared, neither. */
export const FREE = 0,
  CREASE = 1,
  TRIM = 2;

/** In cells. Where the normal has no limit the error has none either, and refinement has to stop. */
const SHORTEST = 1 / 128;

export interface Region extends Triangulation {
  /** Of each side. */
  kinds: number[];
  /** Of each triangle: how often the trims wind around it. */
  windings: number[];
  xy: number[];
}

export interface Judge {
  /** Each point's position, counted in cells. */
  cells: readonly UV[];
  isGood(triangle: number): boolean;
  /** Makes the point that is to follow the last one, halfway between two. */
  addMiddle(a: number, b: number): void;
}

export function refine({ corners, twins, kinds, windings, xy }: Region, { cells, isGood, addMiddle }: Judge): void {
  const queue: number[] = [],
    queued: boolean[] = [];
  const enqueue = (triangle: number): void => {
    if (!queued[triangle] && windings[triangle]) queue.push(triangle);
    queued[triangle] = true;
  };
  const triangleOf = (side: number): number => Math.floor(side / 3);
  const link = (side: number, twin: number, kind: number): void => {
    twins[side] = twin;
    kinds[side] = kind;
    if (twin >= 0) [twins[twin], kinds[twin]] = [side, kind];
  };

  /** Delaunay's test in the cells' measure, which follows the surface. The margin keeps a grid's squares from flipping for ever. */
  const wantsFlip = (a: number, b: number, c: number, d: number): boolean => {
    const [p, q, r, s] = [cells[a], cells[b], cells[c], cells[d]];
    const angle = (at: UV, from: UV, to: UV): number => {
      const x0 = from[0] - at[0],
        y0 = from[1] - at[1],
        x1 = to[0] - at[0],
        y1 = to[1] - at[1];
      return Math.atan2(Math.abs(x0 * y1 - y0 * x1), x0 * x1 + y0 * y1);
    };
    const now = angle(r, p, q) + angle(s, p, q);
    return now > Math.PI + 1e-6 && now > angle(p, r, s) + angle(q, r, s) && turn(xy, c, a, d) > 0 && turn(xy, d, b, c) > 0;
  };

  const relax = (sides: number[]): void => {
    for (let budget = 64 * sides.length + 1024; sides.length && budget > 0; budget--) {
      const side = sides.pop()!,
        twin = twins[side];
      if (kinds[side] !== FREE || !windings[triangleOf(side)]) continue;
      const back = previousSide(side),
        twinBack = previousSide(twin);
      if (!wantsFlip(corners[side], corners[twin], corners[back], corners[twinBack])) continue;
      const outer = twins[back],
        outerKind = kinds[back];
      [corners[side], corners[twin]] = [corners[twinBack], corners[back]];
      link(side, twins[twinBack], kinds[twinBack]);
      link(twin, outer, outerKind);
      link(back, twinBack, FREE);
      sides.push(side, nextSide(side), twin, nextSide(twin));
      enqueue(triangleOf(side));
      enqueue(triangleOf(twin));
    }
  };

  /** Turns (a, b, c) into (a, m, c) and a new (m, b, c), whose first side it returns. */
  const cut = (side: number, middle: number): number => {
    const onward = nextSide(side),
      first = corners.length;
    corners.push(middle, corners[onward], corners[previousSide(side)]);
    twins.push(-1, -1, -1);
    kinds.push(FREE, FREE, FREE);
    windings.push(windings[triangleOf(side)]);
    corners[onward] = middle;
    link(first + 1, twins[onward], kinds[onward]);
    link(first + 2, onward, FREE);
    enqueue(triangleOf(side));
    enqueue(triangleOf(first));
    return first;
  };

  const split = (side: number): void => {
    const twin = twins[side],
      kind = kinds[side],
      a = corners[side],
      b = corners[twin];
    const middle = xy.push((xy[2 * a] + xy[2 * b]) / 2, (xy[2 * a + 1] + xy[2 * b + 1]) / 2) / 2 - 1;
    addMiddle(a, b);
    const near = cut(side, middle),
      far = cut(twin, middle);
    link(side, far, kind);
    link(twin, near, kind);
    relax([previousSide(side), previousSide(twin), near + 1, far + 1]);
  };

  relax(corners.map((_, side) => side).filter((side) => side < twins[side]));
  windings.forEach((_, triangle) => enqueue(triangle));
  for (const triangle of queue) {
    queued[triangle] = false;
    if (isGood(triangle)) continue;
    const sides = [0, 1, 2]
      .map((k) => {
        const side = 3 * triangle + k,
          from = cells[corners[side]],
          to = cells[corners[nextSide(side)]];
        return { side, length: Math.hypot(to[0] - from[0], to[1] - from[1]) };
      })
      .sort((a, b) => b.length - a.length);
    // A triangle that lies flat against a trim has that trim's error, and no split can lessen it.
    if (kinds[sides[0].side] === TRIM && sides[1].length + sides[2].length < 1.0001 * sides[0].length) continue;
    const longest = sides.find(({ side }) => kinds[side] !== TRIM);
    if (longest && longest.length > SHORTEST) split(longest.side);
  }
}
