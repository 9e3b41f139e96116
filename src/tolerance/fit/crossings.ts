/**
 * Aligning may carry points from a banded face through a wall. That is right if both sides were scanned. If only one was,
 * it has hidden a bump or a dent, by laying some of the points on the other side.
 */
import { transformPoint } from '../../geometry/transform.js';
import type { Point, Transform } from '../../geometry/types.js';
import { distance, dot, pointAt, subtract } from '../../geometry/vector.js';
import { isAcrossWall } from './correspondence.js';
import { rotationOf, spreadIndices, type Fitting } from './motion.js';

const SAMPLE = 1500;

/** A point's part as it was measured, and as it is aligned. */
interface Move {
  moved: Point;
  from: number;
  to: number;
  crosses: boolean;
}

function moveOf({ nominal, points, correspondence }: Fitting, motion: Transform, index: number): Move {
  const point = pointAt(points, index);
  const moved = transformPoint(motion, point);
  const [from, to] = [nominal.nearest(...point).part, nominal.nearest(...moved).part];
  return { moved, from, to, crosses: from !== to && correspondence.widths[from] < Infinity && isAcrossWall(nominal, from, moved) };
}

/** Whether the points that crossed lie behind many that did not, as two layers do, and not beside them, as the levels of one do. */
function isSecondLayer(fitting: Fitting, crossed: readonly Move[], moves: readonly Move[], turnedOver: boolean): boolean {
  const { nominal, standOff, halfWidth } = fitting;
  const left = new Set(crossed.map(({ from }) => from));
  const front = moves.filter(({ to, crosses }) => !crosses && left.has(to)).map(({ moved }) => moved);
  const back = crossed.map(({ moved, from }) => subtract(moved, nominal.nearestOn(from, ...moved).away));
  const [few, many] = front.length < back.length ? [front, back] : [back, front];
  // Scattered dents are not all just as deep as the wall, so a thin layer counts if it lies on the far side. Bumps turned over might.
  const isOnFarSide =
    !turnedOver &&
    few === back &&
    few.length >= 5 &&
    crossed.every(({ moved }) => {
      const contact = nominal.nearest(...moved);
      return Math.abs(contact.side * contact.distance - standOff) <= halfWidth;
    });
  if (!isOnFarSide && (few.length < 3 || 4 * few.length < many.length)) return false;
  const gap = (point: Point, others: readonly Point[]): number =>
    others.reduce((least, other) => (other === point ? least : Math.min(least, distance(point, other))), Infinity);
  return 3 * few.filter((point) => gap(point, many) < 0.9 * gap(point, few)).length > few.length;
}

/** The parts that the scan shows to have been measured themselves. */
function scannedParts(fitting: Fitting, moves: readonly Move[], turnedOver: boolean): Set<number> {
  return new Set(
    [...new Set(moves.map(({ to }) => to))].filter((part) => {
      const landed = moves.filter(({ to }) => to === part);
      const crossed = landed.filter(({ crosses }) => crosses);
      return landed.length - crossed.length >= Math.max(3, crossed.length / 4) || isSecondLayer(fitting, crossed, moves, turnedOver);
    }),
  );
}

/** The ways that the scan faces, by its points that fit on the scanned parts. */
function waysSeen({ nominal, standOff, halfWidth }: Fitting, moves: readonly Move[], scanned: ReadonlySet<number>): Point[] {
  return moves.flatMap(({ moved, to }): Point[] => {
    if (!scanned.has(to)) return [];
    const { side, distance, normal } = nominal.nearest(...moved);
    return normal && Math.abs(side * distance - standOff) <= halfWidth ? [[...normal]] : [];
  });
}

/** Assigns the points that the motion takes through a wall, to a side that was not scanned, to their first face. Says if any. */
export function holdCrossings(fitting: Fitting, motion: Transform): boolean {
  const { nominal, points, correspondence } = fitting;
  const count = points.length / 3;
  const moves = spreadIndices(count, SAMPLE).map((index) => moveOf(fitting, motion, index));
  // Where so many points lay by some other face, the place in which they were measured says nothing.
  if (4 * moves.filter(({ from, to, crosses }) => from !== to && !crosses).length > moves.length) return false;
  const scanned = scannedParts(fitting, moves, rotationOf(motion).degrees > 90);
  if (scanned.size === correspondence.widths.length) return false;
  // A small face's points may all cross. Other faces that look its way then fix the place, and the crossing hides nothing.
  const ways = waysSeen(fitting, moves, scanned);
  const pinned = new Map<number, boolean>();
  const isPinned = ({ to, moved }: Move): boolean => {
    if (!pinned.has(to)) {
      const { normal } = nominal.nearest(...moved);
      pinned.set(to, !!normal && ways.filter((way) => dot(way, normal) > Math.SQRT1_2).length >= 3);
    }
    return pinned.get(to)!;
  };
  const reached = new Set<number>();
  const doubtful: [number, Move][] = [];
  for (let i = 0; i < count; i++) {
    const { part } = nominal.nearest(...transformPoint(motion, pointAt(points, i)));
    reached.add(part);
    const move = scanned.has(part) ? undefined : moveOf(fitting, motion, i);
    if (move?.crosses && !isPinned(move)) doubtful.push([i, move]);
  }
  // A scan that has left a face altogether, for a zone as narrow, merely started on the wrong side.
  const held = doubtful.filter(([, { from, to }]) => reached.has(from) || correspondence.widths[to] > correspondence.widths[from]);
  for (const [i, { from }] of held) correspondence.parts[i] = from;
  return held.length > 0;
}
