/** The rigid motion that minimises the sum of the squared distances from the zones' centres, over every point that has a zone. */
import { Matrix, solve } from 'ml-matrix';
import type { Transform } from '../../geometry/types.js';
import { motionGap, readPoint, sampleOf, stepped, type Fitting } from './motion.js';

/** A large scan is first fitted by a sample, so that few steps need all of it. */
const STAGES = [20_000, Infinity];
const MOST_STEPS = 40;

interface Sums {
  motion: Transform;
  squares: number;
  normal: Matrix;
  pull: Matrix;
}

function sumsAt(fitting: Fitting, motion: Transform, sample: readonly number[]): Sums {
  const [normal, pull] = [new Float64Array(36), new Float64Array(6)];
  let squares = 0;
  for (const index of sample) {
    const { part, distance, zones, slopes } = readPoint(fitting, motion, index);
    if (fitting.correspondence.parts[index] < 0) fitting.correspondence.parts[index] = part;
    if (!zones.length) continue;
    const [lower, upper] = zones.reduce((best, zone) => (zone[1] - zone[0] < best[1] - best[0] ? zone : best));
    const error = distance - (lower + upper) / 2;
    squares += error * error;
    for (let i = 0; i < 6; i++) {
      pull[i] -= slopes[i] * error;
      for (let j = 0; j < 6; j++) normal[6 * i + j] += slopes[i] * slopes[j];
    }
  }
  return { motion, squares, normal: Matrix.from1DArray(6, 6, normal), pull: Matrix.columnVector(pull) };
}

/** Levenberg–Marquardt, from a start that is close. */
export function fitLeastSquares(fitting: Fitting, start: Transform): Transform {
  let motion = start;
  for (const most of STAGES) {
    const sample = sampleOf(fitting, most);
    let [best, damping] = [sumsAt(fitting, motion, sample), 1e-9];
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      const step = solve(Matrix.eye(6, 6, damping * sample.length).add(best.normal), best.pull);
      const next = stepped(fitting, best.motion, step.to1DArray());
      // Along a direction that the nominal leaves free, a gain of rounding size must not move the part.
      if (!(step.dot(best.pull) > 1e-10 * best.squares) || motionGap(fitting, best.motion, next) < 1e-9 * fitting.halfWidth) break;
      const tried = sumsAt(fitting, next, sample);
      if (tried.squares < best.squares) [best, damping] = [tried, Math.max(1e-9, damping / 10)];
      else damping *= 100;
    }
    motion = best.motion;
    if (fitting.points.length <= 3 * most) break;
  }
  return motion;
}
