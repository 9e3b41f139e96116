/** Edges for faces whose borders are only runs of curves. */
import { curveDomain } from '../domain.js';
import { curvePoint } from '../evaluate.js';
import { nearestOnCurve } from '../projection.js';
import { between } from '../range.js';
import { sizeOfPoints } from '../trimming/charts/chart.js';
import type { Curve, Point, Segment } from '../types.js';
import { distance, dot, norm } from '../vector.js';
import type { Body, OrientedEdge } from './types.js';

/** As a share of the size of all the borders: how near two curves must be to count as one. */
const SAME = 1e-6;

/** No side of a part is likely to be square to it. */
const SKEW: Point = [0.5377, 0.7213, 0.4366];

/** Where along a curve it is looked at. */
const SHARES = [0, 0.3, 0.4, 1];

interface Piece extends Segment {
  points: Point[];
  use?: OrientedEdge;
}

/** Whether the second is the first run backwards, with any parameters. */
function areTwins(a: Piece, b: Piece, near: number): boolean {
  if (distance(a.points[0], b.points[3]) > near || distance(a.points[3], b.points[0]) > near) return false;
  const [first, second] = [1, 2].map((i) => nearestOnCurve(b.curve, a.points[i]));
  return first.gap <= near && second.gap <= near && (second.t - first.t) * (b.range[1] - b.range[0]) < 0;
}

/**
 * Adds an edge for each whole curve, but one for two that lie on each other, as the sides of a seam or of a joint do. Each has
 * vertices of its own, which healing then merges along the loops.
 */
export function sewn(borders: readonly (readonly Segment[])[], { vertices, edges }: Body): OrientedEdge[][] {
  const pointsOn = (curve: Curve, [from, to]: readonly number[]): Point[] =>
    SHARES.map((share) => curvePoint(curve, between(from, to, share)));
  const loops = borders.map((border) => border.map((segment): Piece => ({ ...segment, points: pointsOn(segment.curve, segment.range) })));
  const all = loops.flat().flatMap(({ points }) => points);
  const near = SAME * sizeOfPoints(all) + 1e-9 * all.reduce((most, point) => Math.max(most, norm(point)), 0);
  const sorted = loops
    .flat()
    .map((piece) => ({ piece, key: dot(SKEW, piece.points[0]) + dot(SKEW, piece.points[3]) }))
    .sort((a, b) => a.key - b.key);
  const twins = new Map<Piece, Piece>();
  sorted.forEach(({ piece, key }, i) => {
    for (let k = i + 1; !twins.has(piece) && k < Math.min(sorted.length, i + 100) && sorted[k].key - key <= 2 * near; k++) {
      const other = sorted[k].piece;
      if (!twins.has(other) && areTwins(piece, other, near)) twins.set(piece, other).set(other, piece);
    }
  });
  return loops.map((loop) =>
    loop.map((piece) => {
      const twin = twins.get(piece)?.use;
      if (twin) return { edge: twin.edge, reversed: !twin.reversed };
      const [{ curve, range }, [start, inner, , end]] = [piece, piece.points];
      // No edge uses the inner point, but it tells the size of a body whose edges are all closed.
      const first = vertices.push(start, inner) - 2;
      const last = distance(start, end) <= near && distance(start, inner) > 10 * near ? first : vertices.push(end) - 1;
      const edge = edges.push({ path: curve, vertices: [first, last], reversed: range[0] !== curveDomain(curve)[0] }) - 1;
      return (piece.use = { edge, reversed: false });
    }),
  );
}
