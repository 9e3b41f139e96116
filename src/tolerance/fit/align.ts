/** Brings measured points close to the nominal, so that each lies by its own face when the minimax fit starts. */
import { Matrix, solve } from 'ml-matrix';
import { IDENTITY } from '../../geometry/transform.js';
import type { Point, Transform } from '../../geometry/types.js';
import { addScaled, cross, normalize, scale } from '../../geometry/vector.js';
import type { Frame } from '../moments.js';
import { motionGap, motionOf, readPoint, rotationOf, spreadIndices, stepped, type Fitting } from './motion.js';

const FINE_SAMPLE = 1500;
const COARSE_SAMPLE = 100;

interface Aligned {
  motion: Transform;
  /** The mean distance from the zones' centres. */
  misfit: number;
}

/** Levenberg–Marquardt on Huber's loss, so that stray points pull no harder than the rest. */
function descend(fitting: Fitting, start: Transform, sample: readonly number[], mostSteps: number, freedoms: 3 | 6 = 6): Aligned {
  const measure = (motion: Transform): { slopes: number[]; error: number }[] => sample.map((index) => {
    const { distance, zones: [zone], slopes } = readPoint(fitting, motion, index);
    return { slopes, error: distance - (zone ? (zone[0] + zone[1]) / 2 : fitting.standOff) };
  });
  let [motion, readings, damping] = [start, measure(start), 1e-3];
  for (let steps = 0; steps < mostSteps; steps++) {
    const knee = Math.max(fitting.halfWidth, 2 * Float64Array.from(readings, ({ error }) => Math.abs(error)).sort()[readings.length >> 1]);
    const loss = (all: typeof readings): number =>
      all.reduce((sum, { error }) => sum + (Math.abs(error) < knee ? error * error : knee * (2 * Math.abs(error) - knee)), 0);
    const [normal, pull] = [Matrix.eye(6, 6, damping * sample.length), Matrix.zeros(6, 1)];
    for (const { slopes, error } of readings) {
      const weight = Math.min(1, knee / Math.abs(error));
      for (let i = 0; i < freedoms; i++) {
        pull.set(i, 0, pull.get(i, 0) - weight * slopes[i] * error);
        for (let j = 0; j < freedoms; j++) normal.set(i, j, normal.get(i, j) + weight * slopes[i] * slopes[j]);
      }
    }
    const next = stepped(fitting, motion, solve(normal, pull).to1DArray());
    if (motionGap(fitting, motion, next) < 1e-7 * fitting.halfWidth) break;
    const tried = measure(next);
    const gain = 1 - loss(tried) / loss(readings);
    // Along a direction that the nominal leaves free, a gain of rounding size must not move the part.
    if (Math.abs(gain) < 1e-7) break;
    if (gain > 0) [motion, readings, damping] = [next, tried, Math.max(1e-10, damping / 10)];
    else damping *= 10;
  }
  return { motion, misfit: readings.reduce((sum, { error }) => sum + Math.abs(error), 0) / readings.length };
}

/** The points' centroid on the nominal's, as they lie and with their principal axes on the nominal's in each of 24 ways. */
function coarseStarts(frame: Frame, target: Frame): Transform[] {
  const directions = target.axes.flatMap((axis) => [axis, scale(axis, -1)]);
  const triples = directions.flatMap((first, i) =>
    directions.filter((_, j) => i >> 1 !== j >> 1).map((second) => [first, second, cross(first, second)]));
  const turns = triples.map((images) =>
    [0, 1, 2].map((c) => images.reduce((sum, image, k) => addScaled(sum, image, frame.axes[k][c]), [0, 0, 0])));
  const unturned: Point[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  return [unturned, ...turns].map((axes) => motionOf(axes, frame.origin, target.origin));
}

/** The frame turned by an eighth of a turn about one of its axes. */
function eighthTurned({ origin, axes }: Frame, about: number): Frame {
  const [first, second] = [axes[(about + 1) % 3], axes[(about + 2) % 3]];
  const mixed = (sign: number): Point => normalize(addScaled(second, first, sign));
  return { origin, axes: [axes[about], mixed(1), mixed(-1)] };
}

/** `searched` is set if the points were too far off to be fitted from where they lay. */
export function align(fitting: Fitting): { motion: Transform; searched: boolean } {
  const { points, halfWidth, radius, nominal, frame } = fitting;
  const [fine, coarse] = [FINE_SAMPLE, COARSE_SAMPLE].map((most) => spreadIndices(points.length / 3, most));
  // Shifting comes first, so that a round part is not turned for nothing.
  const local = descend(fitting, descend(fitting, IDENTITY, fine, 10, 3).motion, fine, 60);
  const fits = ({ misfit }: Aligned): boolean => misfit <= Math.min(halfWidth / 2, 1e-3 * radius);
  if (fits(local)) return { motion: local.motion, searched: false };
  const target = nominal.frame();
  // A scan of a small portion has other axes than the whole, and would find some other place that it happens to fit.
  if (radius < target.size / 4) return { motion: local.motion, searched: false };
  const tried: Aligned[] = [];
  // An uneven scan's axes can lie between the nominal's.
  for (const goal of [target, ...[0, 1, 2].map((about) => eighthTurned(target, about))]) {
    if (!tried.some(fits)) tried.push(...coarseStarts(frame, goal).map((start) => descend(fitting, start, coarse, 30)));
  }
  const least = Math.min(...tried.map(({ misfit }) => misfit));
  // Of a symmetric part's equal fits, the least turned is meant.
  const [best] = tried.filter(({ misfit }) => misfit <= 1.2 * least + 1e-3 * halfWidth)
    .sort((a, b) => rotationOf(a.motion).degrees - rotationOf(b.motion).degrees);
  const refined = descend(fitting, best.motion, fine, 60);
  return refined.misfit < local.misfit / 2 ? { motion: refined.motion, searched: true } : { motion: local.motion, searched: false };
}
