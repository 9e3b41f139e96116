/** Brings measured points close to the nominal, so that each lies by its own face when the minimax fit starts. */
import { Matrix, solve } from 'ml-matrix';
import { IDENTITY, transformPoint, transformVector, translation } from '../../geometry/transform.js';
import type { Point, Transform } from '../../geometry/types.js';
import { AXES, add, addScaled, cross, dot, normalize, scale, subtract } from '../../geometry/vector.js';
import { axesAround, type Frame } from '../moments.js';
import { holdCrossings } from './crossings.js';
import { motionGap, motionOf, readPoint, rotationOf, sampleOf, stepped, type Fitting } from './motion.js';

const FINE_SAMPLE = 1500;
const COARSE_SAMPLE = 100;

interface Aligned {
  motion: Transform;
  /** The mean distance from the zones' centres. */
  misfit: number;
  /** For each point of the sample, its part and its distance from the zone's centre. */
  readings: { part: number; error: number }[];
}

/** Levenberg–Marquardt on Huber's loss, so that stray points pull no harder than the rest. */
function descend(fitting: Fitting, start: Transform, sample: readonly number[], mostSteps: number, freedoms: 3 | 6 = 6): Aligned {
  const measure = (motion: Transform): { part: number; slopes: number[]; error: number }[] =>
    sample.map((index) => {
      const {
        part,
        distance,
        zones: [zone],
        slopes,
      } = readPoint(fitting, motion, index);
      return { part, slopes, error: distance - (zone ? (zone[0] + zone[1]) / 2 : fitting.standOff) };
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
  return { motion, readings, misfit: readings.reduce((sum, { error }) => sum + Math.abs(error), 0) / readings.length };
}

/** The points' centroid on the nominal's, as they lie and with their principal axes on the nominal's in each of 24 ways. */
function coarseStarts(frame: Frame, target: Frame): Transform[] {
  const directions = target.axes.flatMap((axis) => [axis, scale(axis, -1)]);
  const triples = directions.flatMap((first, i) =>
    directions.filter((_, j) => i >> 1 !== j >> 1).map((second) => [first, second, cross(first, second)]),
  );
  const turns = triples.map((images) =>
    [0, 1, 2].map((c) => images.reduce((sum, image, k) => addScaled(sum, image, frame.axes[k][c]), [0, 0, 0])),
  );
  return [AXES, ...turns].map((axes) => motionOf(axes, frame.origin, target.origin));
}

/** The frame turned by an eighth of a turn about one of its axes. */
function eighthTurned({ origin, axes }: Frame, about: number): Frame {
  const [first, second] = [axes[(about + 1) % 3], axes[(about + 2) % 3]];
  const mixed = (sign: number): Point => normalize(addScaled(second, first, sign));
  return { origin, axes: [axes[about], mixed(1), mixed(-1)] };
}

/** Shifting comes first, so that a round part is not turned for nothing. */
const descendInPlace = (fitting: Fitting, sample: readonly number[]): Aligned =>
  descend(fitting, descend(fitting, IDENTITY, sample, 10, 3).motion, sample, 60);

/** Whether most points fit where they lay, so that the rest are faults, and the other place takes many out of their zones. */
function hidesFaults({ halfWidth, correspondence: { widths } }: Fitting, local: Aligned, other: Aligned): boolean {
  const misfits = local.readings.filter(({ error }) => Math.abs(error) > halfWidth).length;
  const loosened = local.readings.reduce((sum, { part }, i) => sum + (Math.sign(widths[other.readings[i].part] - widths[part]) || 0), 0);
  return 4 * misfits <= local.readings.length && 4 * loosened > local.readings.filter(({ part }) => widths[part] < Infinity).length;
}

/** `searched` is set if the points were too far off to be fitted from where they lay. */
interface Placed {
  motion: Transform;
  searched: boolean;
}

const isClose = ({ halfWidth, radius }: Fitting, { misfit }: Aligned): boolean => misfit <= Math.min(halfWidth / 2, 1e-3 * radius);

/** The motion without its tilt and its rise, if it has little tilt. */
function turnInPlane(motion: Transform, normal: Point, centre: Point): Transform[] {
  if (dot(transformVector(motion, normal), normal) < 0.9) return [];
  const flat = (vector: Point): Point => addScaled(vector, normal, -dot(vector, normal));
  const [x, y] = axesAround(normal);
  const first = normalize(flat(transformVector(motion, x)));
  const axes = AXES.map((_, c) => addScaled(addScaled(scale(first, x[c]), cross(normal, first), y[c]), normal, normal[c]));
  return [motionOf(axes, centre, add(centre, flat(subtract(transformPoint(motion, centre), centre))))];
}

/** A scan of one side of a thin wall can come to rest inside it, half on each side. From clear of the wall it finds its own. */
function leaveWall(fitting: Fitting, local: Aligned, fine: readonly number[]): Aligned {
  if (isClose(fitting, local) || fitting.plane) return local;
  const { frame, radius } = fitting;
  const coarse = sampleOf(fitting, COARSE_SAMPLE);
  const shifts = frame.axes.flatMap((axis) => [1, -1].map((way) => translation(scale(axis, (way * radius) / 8))));
  const [best] = shifts
    .map((shift) => descend(fitting, descend(fitting, shift, coarse, 10, 3).motion, coarse, 30))
    .sort((a, b) => a.misfit - b.misfit);
  const refined = best.misfit < local.misfit / 2 ? descend(fitting, best.motion, fine, 60) : local;
  return refined.misfit < local.misfit / 2 && !hidesFaults(fitting, local, refined) ? refined : local;
}

function placeFreely(fitting: Fitting, fine: readonly number[]): Placed {
  const { halfWidth, radius, nominal, frame, plane } = fitting;
  const coarse = sampleOf(fitting, COARSE_SAMPLE);
  const local = leaveWall(fitting, descendInPlace(fitting, fine), fine);
  const fits = (aligned: Aligned): boolean => isClose(fitting, aligned);
  if (fits(local)) return { motion: local.motion, searched: false };
  const target = nominal.frame();
  // A scan of a small portion has other axes than the whole, and would find some other place that it happens to fit.
  if (radius < target.size / 4) return { motion: local.motion, searched: false };
  const tried: Aligned[] = [];
  // An uneven scan's axes can lie between the nominal's.
  for (const goal of [target, ...[0, 1, 2].map((about) => eighthTurned(target, about))]) {
    const starts = coarseStarts(frame, goal).flatMap((start) => (plane ? turnInPlane(start, plane, frame.origin) : [start]));
    if (!tried.some(fits)) tried.push(...starts.map((start) => descend(fitting, start, coarse, 30)));
  }
  const least = Math.min(...tried.map(({ misfit }) => misfit));
  // Of a symmetric part's equal fits, the least turned is meant.
  const [best] = tried
    .filter(({ misfit }) => misfit <= 1.2 * least + 1e-3 * halfWidth)
    .sort((a, b) => rotationOf(a.motion).degrees - rotationOf(b.motion).degrees);
  const refined = descend(fitting, best.motion, fine, 60);
  const searched = refined.misfit < local.misfit / 2 && !hidesFaults(fitting, local, refined);
  return { motion: (searched ? refined : local).motion, searched };
}

/** From a start that is close, when points have been set aside. */
export const realign = (fitting: Fitting, start: Transform): Transform =>
  descend(fitting, start, sampleOf(fitting, FINE_SAMPLE), 60).motion;

export function align(fitting: Fitting): Placed {
  const fine = sampleOf(fitting, FINE_SAMPLE);
  const free = placeFreely(fitting, fine);
  // Directions say which side of a wall each point is on, so nothing need be guessed.
  if (fitting.orient?.(free.motion)) {
    const kept = descend(fitting, free.motion, fine, 60);
    const afresh = isClose(fitting, kept) ? undefined : placeFreely(fitting, fine);
    return afresh && descend(fitting, afresh.motion, fine, 0).misfit < kept.misfit ? afresh : { ...free, motion: kept.motion };
  }
  if (!holdCrossings(fitting, free.motion)) return free;
  const [local, far] = [descendInPlace(fitting, fine), descend(fitting, free.motion, fine, 60)];
  return far.misfit < local.misfit / 2 ? { ...free, motion: far.motion } : { motion: local.motion, searched: false };
}
