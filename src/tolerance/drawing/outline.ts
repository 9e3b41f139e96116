/** The boundary of a planar curve's zone, as polylines. */
import Flatbush from 'flatbush';
import { projectToSegment } from '../../geometry/projection.js';
import { between } from '../../geometry/range.js';
import type { Point } from '../../geometry/types.js';
import { addScaled, cross, distance, dot, mix, subtract } from '../../geometry/vector.js';
import { zoneLimits, zoneReach, type Callout } from '../../model/callout.js';
import { axesAround } from '../moments.js';
import type { CurvePlane } from '../side.js';
import { angleBetween, angleStep, turnAbout } from './sketch.js';
import type { Stop } from './curve-samples.js';

/** A point of a limit, and how far from the curve it is meant to be. */
interface Mark {
  point: Point;
  reach: number;
}

const mixMarks = (a: Mark, b: Mark, share: number): Mark => ({
  point: mix(a.point, b.point, share),
  reach: between(a.reach, b.reach, share),
});

/** Each stop moved sideways, with a round outside a corner. Inside a corner the limit runs back over itself. */
function rawLimit(stops: readonly Stop[], { normal, closed }: CurvePlane, offsetOf: (stop: Stop) => number, tolerance: number): Mark[] {
  return stops.flatMap((stop, i) => {
    const [offset, after] = [offsetOf(stop), closed && i === stops.length - 1 ? stops[0].after : stop.after];
    const turn = angleBetween(stop.before, after) * (dot(cross(stop.before, after), normal) < 0 ? -1 : 1);
    const markAt = (share: number): Mark => ({
      point: addScaled(stop.point, cross(turnAbout(normal, stop.before, share * turn), normal), offset),
      reach: Math.abs(offset),
    });
    if (Math.abs(turn * offset) < 0.1 * tolerance) return [markAt(0.5)];
    const steps = turn * offset > 0 || Math.abs(turn) > 3.14 ? Math.ceil(Math.abs(turn) / angleStep(offset, 0.2 * tolerance)) : 1;
    return Array.from({ length: steps + 1 }, (_, k) => markAt(k / steps));
  });
}

/** Whether a mark is as far from the whole curve as it is meant to be, less `allowance`. */
function clearanceTest(
  stops: readonly Stop[],
  normal: Point,
  offsetOf: (stop: Stop) => number,
): (mark: Mark, allowance: number) => boolean {
  const axes = axesAround(normal).slice(0, 2);
  const flat = (point: Point): number[] => axes.map((axis) => dot(axis, subtract(point, stops[0].point)));
  const index = new Flatbush(stops.length - 1);
  stops.slice(1).forEach((stop, i) => {
    const [[x0, y0], [x1, y1]] = [flat(stops[i].point), flat(stop.point)];
    index.add(Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1));
  });
  index.finish();
  return ({ point, reach }, allowance) => {
    const [x, y] = flat(point);
    return index.search(x - reach, y - reach, x + reach, y + reach).every((i) => {
      const [from, to] = [stops[i], stops[i + 1]];
      const share = projectToSegment(from.point, to.point, point);
      const needed = Math.min(reach, Math.abs(between(offsetOf(from), offsetOf(to), share)));
      return distance(point, mix(from.point, to.point, share)) >= needed - allowance;
    });
  };
}

/** Where two chords in the plane cross, if they do. */
function crossingOf([a, b]: Mark[], [c, d]: Mark[], normal: Point): Point | undefined {
  const [first, second, apart] = [subtract(b.point, a.point), subtract(d.point, c.point), subtract(c.point, a.point)];
  const shares = [second, first].map((along) => dot(cross(apart, along), normal) / dot(cross(first, second), normal));
  return shares.every((share) => share >= 0 && share <= 1) ? mix(a.point, b.point, shares[0]) : undefined;
}

/** One limit, without what runs through the zone inside a corner or a tight bend. That can leave several pieces, or none. */
function limitPieces(stops: readonly Stop[], plane: CurvePlane, offsetOf: (stop: Stop) => number, tolerance: number): Point[][] {
  const clears = clearanceTest(stops, plane.normal, offsetOf);
  const isClear = (mark: Mark): boolean => clears(mark, 0.3 * tolerance);
  const raw = rawLimit(stops, plane, offsetOf, tolerance);
  if (plane.closed) raw.push(raw[0]);
  const lastClear = (clear: Mark, blocked: Mark): Mark => {
    for (let step = 0; step < 40; step++) {
      const middle = mixMarks(clear, blocked, 0.5);
      if (isClear(middle)) clear = middle;
      else blocked = middle;
    }
    return clear;
  };
  // A chord between two corners is blocked at both ends, and clear between them.
  const marks = raw.flatMap((mark, i) => {
    if (!i || isClear(mark) || isClear(raw[i - 1])) return [mark];
    const inner = [0.5, 0.25, 0.75].map((share) => mixMarks(raw[i - 1], mark, share)).find(isClear);
    return inner ? [inner, mark] : [mark];
  });
  const clear = marks.map(isClear),
    runs: Mark[][] = [];
  marks.forEach((mark, i) => {
    if (clear[i] && !clear[i - 1]) runs.push(i ? [lastClear(mark, marks[i - 1])] : []);
    if (clear[i] || clear[i - 1]) runs.at(-1)!.push(clear[i] ? mark : lastClear(marks[i - 1], mark));
  });

  /** Makes the end of one run the start of the next, if they meet. */
  const meet = (before: Mark[], after: Mark[]): boolean => {
    const [end, start] = [before.at(-1)!, after[0]];
    const point = crossingOf(before.slice(-2), after, plane.normal);
    if (point) before[before.length - 1] = after[0] = { ...end, point };
    else if (distance(end.point, start.point) <= 2 * end.reach && clears(mixMarks(end, start, 0.5), 0.6 * tolerance)) before.push(start);
    else return false;
    return true;
  };
  const pieces: Mark[][] = [];
  for (const run of runs) {
    if (pieces.length && meet(pieces.at(-1)!, run)) for (const mark of run.slice(1)) pieces.at(-1)!.push(mark);
    else pieces.push(run);
  }
  if (plane.closed && pieces.length && !clear[0]) meet(pieces.at(-1)!, pieces[0]);
  return pieces.map((piece) => piece.map(({ point }) => point));
}

export interface Outline {
  points: Point[];
  /** Absent on the one loop around an open curve. */
  limit?: 'upper' | 'lower';
}

/** Two loops about a closed curve. About an open one they are one loop, with round ends. */
export function outlinesOf(stops: readonly Stop[], plane: CurvePlane, callout: Callout, tolerance: number): Outline[] {
  const [lower, upper] = [0, 1].map((side) => limitPieces(stops, plane, ({ share }) => zoneLimits(callout, share)[side], tolerance));
  const limits = upper.map((points): Outline => ({ points, limit: 'upper' })).concat(lower.map((points) => ({ points, limit: 'lower' })));
  if (plane.closed) return limits;
  const steps = Math.ceil(Math.PI / angleStep(zoneReach(callout), 0.2 * tolerance));
  const [start, end] = [stops[0], stops.at(-1)!].map((stop, atEnd) => {
    const [low, high] = zoneLimits(callout, stop.share),
      side = cross(stop.after, plane.normal);
    const centre = addScaled(stop.point, side, (low + high) / 2);
    return Array.from({ length: steps + 1 }, (_, k) =>
      addScaled(centre, turnAbout(plane.normal, side, Math.PI * (k / steps + 1 - atEnd)), (high - low) / 2),
    );
  });
  const parts = [upper[0], end, lower[0]?.toReversed(), start];
  const isOneLoop =
    upper.length === 1 && lower.length === 1 && parts.every((part, i) => distance(part.at(-1)!, parts[(i + 1) % 4][0]) <= tolerance);
  if (!isOneLoop) return [...limits, { points: start }, { points: end }];
  return [{ points: [...parts.flatMap((part) => part.slice(0, -1)), upper[0][0]] }];
}
