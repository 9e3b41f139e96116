/** The boundary of a planar curve's zone, as polylines. */
import Flatbush from 'flatbush';
import { projectToSegment } from '../../geometry/projection.js';
import { between } from '../../geometry/range.js';
import type { Point } from '../../geometry/types.js';
import { addScaled, angleBetween, cross, distance, dot, mix, subtract } from '../../geometry/vector.js';
import { zoneLimits, zoneReach, type Callout } from '../../model/callout.js';
import { axesAround } from '../moments.js';
import type { CurvePlane } from '../side.js';
import { angleStep, turnAbout } from './sketch.js';
import type { CurveSample } from './curve-samples.js';

/** A point of a limit, and how far from the curve it is meant to be. */
interface LimitPoint {
  point: Point;
  reach: number;
}

const mixLimitPoints = (a: LimitPoint, b: LimitPoint, share: number): LimitPoint => ({
  point: mix(a.point, b.point, share),
  reach: between(a.reach, b.reach, share),
});

/** Each sample moved sideways, with a round outside a corner. Inside a corner the limit runs back over itself. */
function rawLimit(
  samples: readonly CurveSample[],
  { normal, closed }: CurvePlane,
  offsetOf: (sample: CurveSample) => number,
  tolerance: number,
): LimitPoint[] {
  return samples.flatMap((sample, i) => {
    const [offset, after] = [offsetOf(sample), closed && i === samples.length - 1 ? samples[0].after : sample.after];
    const turn = angleBetween(sample.before, after) * (dot(cross(sample.before, after), normal) < 0 ? -1 : 1);
    const limitAt = (share: number): LimitPoint => ({
      point: addScaled(sample.point, cross(turnAbout(normal, sample.before, share * turn), normal), offset),
      reach: Math.abs(offset),
    });
    if (Math.abs(turn * offset) < 0.1 * tolerance) return [limitAt(0.5)];
    const steps = turn * offset > 0 || Math.abs(turn) > 3.14 ? Math.ceil(Math.abs(turn) / angleStep(offset, 0.2 * tolerance)) : 1;
    return Array.from({ length: steps + 1 }, (_, k) => limitAt(k / steps));
  });
}

/** Whether a mark is as far from the whole curve as it is meant to be, less `allowance`. */
function clearanceTest(
  samples: readonly CurveSample[],
  normal: Point,
  offsetOf: (sample: CurveSample) => number,
): (next: LimitPoint, allowance: number) => boolean {
  const axes = axesAround(normal).slice(0, 2);
  const flat = (point: Point): number[] => axes.map((axis) => dot(axis, subtract(point, samples[0].point)));
  const index = new Flatbush(samples.length - 1);
  samples.slice(1).forEach((sample, i) => {
    const [[x0, y0], [x1, y1]] = [flat(samples[i].point), flat(sample.point)];
    index.add(Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1));
  });
  index.finish();
  return ({ point, reach }, allowance) => {
    const [x, y] = flat(point);
    return index.search(x - reach, y - reach, x + reach, y + reach).every((i) => {
      const [from, to] = [samples[i], samples[i + 1]];
      const share = projectToSegment(from.point, to.point, point);
      const needed = Math.min(reach, Math.abs(between(offsetOf(from), offsetOf(to), share)));
      return distance(point, mix(from.point, to.point, share)) >= needed - allowance;
    });
  };
}

/** Where two chords in the plane cross, if they do. */
function crossingOf([a, b]: LimitPoint[], [c, d]: LimitPoint[], normal: Point): Point | undefined {
  const [first, second, apart] = [subtract(b.point, a.point), subtract(d.point, c.point), subtract(c.point, a.point)];
  const shares = [second, first].map((along) => dot(cross(apart, along), normal) / dot(cross(first, second), normal));
  return shares.every((share) => share >= 0 && share <= 1) ? mix(a.point, b.point, shares[0]) : undefined;
}

/** One limit, without what runs through the zone inside a corner or a tight bend. That can leave several polylines, or none. */
function limitPolylines(
  samples: readonly CurveSample[],
  plane: CurvePlane,
  offsetOf: (sample: CurveSample) => number,
  tolerance: number,
): Point[][] {
  const clears = clearanceTest(samples, plane.normal, offsetOf);
  const isClear = (next: LimitPoint): boolean => clears(next, 0.3 * tolerance);
  const raw = rawLimit(samples, plane, offsetOf, tolerance);
  if (plane.closed) raw.push(raw[0]);
  const lastClear = (clear: LimitPoint, blocked: LimitPoint): LimitPoint => {
    for (let step = 0; step < 40; step++) {
      const middle = mixLimitPoints(clear, blocked, 0.5);
      if (isClear(middle)) clear = middle;
      else blocked = middle;
    }
    return clear;
  };
  // A chord between two corners is blocked at both ends, and clear between them.
  const marks = raw.flatMap((next, i) => {
    if (!i || isClear(next) || isClear(raw[i - 1])) return [next];
    const inner = [0.5, 0.25, 0.75].map((share) => mixLimitPoints(raw[i - 1], next, share)).find(isClear);
    return inner ? [inner, next] : [next];
  });
  const clear = marks.map(isClear),
    runs: LimitPoint[][] = [];
  marks.forEach((next, i) => {
    if (clear[i] && !clear[i - 1]) runs.push(i ? [lastClear(next, marks[i - 1])] : []);
    if (clear[i] || clear[i - 1]) runs.at(-1)!.push(clear[i] ? next : lastClear(marks[i - 1], next));
  });

  /** Makes the end of one run the start of the next, if they meet. */
  const meet = (before: LimitPoint[], after: LimitPoint[]): boolean => {
    const [end, start] = [before.at(-1)!, after[0]];
    const point = crossingOf(before.slice(-2), after, plane.normal);
    if (point) before[before.length - 1] = after[0] = { ...end, point };
    else if (distance(end.point, start.point) <= 2 * end.reach && clears(mixLimitPoints(end, start, 0.5), 0.6 * tolerance)) {
      before.push(start);
    } else return false;
    return true;
  };
  const lines: LimitPoint[][] = [];
  for (const run of runs) {
    if (lines.length && meet(lines.at(-1)!, run)) for (const next of run.slice(1)) lines.at(-1)!.push(next);
    else lines.push(run);
  }
  if (plane.closed && lines.length && !clear[0]) meet(lines.at(-1)!, lines[0]);
  return lines.map((line) => line.map(({ point }) => point));
}

export interface Outline {
  points: Point[];
  /** Absent on the one loop around an open curve. */
  limit?: 'upper' | 'lower';
}

/** Two loops about a closed curve. About an open one they are one loop, with round ends. */
export function outlinesOf(samples: readonly CurveSample[], plane: CurvePlane, callout: Callout, tolerance: number): Outline[] {
  const [lower, upper] = [0, 1].map((side) => limitPolylines(samples, plane, ({ share }) => zoneLimits(callout, share)[side], tolerance));
  const limits = upper.map((points): Outline => ({ points, limit: 'upper' })).concat(lower.map((points) => ({ points, limit: 'lower' })));
  if (plane.closed) return limits;
  const steps = Math.ceil(Math.PI / angleStep(zoneReach(callout), 0.2 * tolerance));
  const [start, end] = [samples[0], samples.at(-1)!].map((sample, atEnd) => {
    const [low, high] = zoneLimits(callout, sample.share),
      side = cross(sample.after, plane.normal);
    const centre = addScaled(sample.point, side, (low + high) / 2);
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
