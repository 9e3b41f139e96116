/** A deterministic search for the least of a smooth function in a box: projected BFGS, from several starts. */
import type { Range } from '../../geometry/types.js';
import { inner } from '../../geometry/vector.js';

export interface Trial {
  at: Float64Array;
  value: number;
  gradient: Float64Array;
}

type Objective = (at: Float64Array) => Trial;

const LONGEST_STEP = 0.7;
/** The variables and values are logarithms, so this is a relative gain. */
const SETTLED = 1e-9;
const SCOUTING_TRIALS = 40;
const MOST_STARTS = 12;

/** The BFGS update of the inverse Hessian, for the step s and the change y of the gradient. */
function update(inverse: readonly Float64Array[], s: Float64Array, y: Float64Array): void {
  const curvature = inner(s, y);
  const image = Float64Array.from(inverse, (row) => inner(row, y));
  const factor = (1 + inner(y, image) / curvature) / curvature;
  inverse.forEach((row, i) => {
    for (let j = 0; j < row.length; j++) row[j] += factor * s[i] * s[j] - (image[i] * s[j] + s[i] * image[j]) / curvature;
  });
}

function descend(objective: Objective, start: Float64Array, [low, high]: Range, trials: number): Trial {
  const clamp = (value: number): number => Math.min(Math.max(value, low), high);
  const identity = (): Float64Array[] => Array.from(start, (_, i) => new Float64Array(start.length).fill(1, i, i + 1));
  let best = objective(start.map(clamp));
  let inverse = identity();
  for (let stalls = 0; trials > 0 && stalls < 2;) {
    const { at, value, gradient } = best;
    const blocked = (i: number): boolean => (at[i] === low && gradient[i] > 0) || (at[i] === high && gradient[i] < 0);
    const downhill = gradient.map((slope, i) => (blocked(i) ? 0 : -slope));
    const direction = at.map((_, i) => (blocked(i) ? 0 : inner(inverse[i], downhill)));
    let length = Math.min(1, LONGEST_STEP / Math.max(...direction.map(Math.abs)));
    for (let tries = 0; tries < 10 && trials-- > 0 && best.at === at; tries++, length /= 3) {
      const trial = objective(at.map((place, i) => clamp(place + length * direction[i])));
      if (trial.value < value) best = trial;
    }
    const step = best.at.map((place, i) => place - at[i]);
    const change = best.gradient.map((slope, i) => (blocked(i) ? 0 : slope - gradient[i]));
    stalls = value - best.value > SETTLED ? 0 : stalls + 1;
    if (stalls) inverse = identity();
    else if (inner(step, change) > 0) update(inverse, step, change);
  }
  return best;
}

/** Scouts from `start` and from points scattered about it, then follows the best. It calls `objective` about `trials` times. */
export function minimise(objective: Objective, start: Float64Array, bounds: Range, trials: number): Trial {
  const starts = Math.min(MOST_STARTS, Math.floor(trials / (3 * SCOUTING_TRIALS)));
  let best: Trial | undefined;
  for (let s = 0; s < starts; s++) {
    // Weyl's sequence, with another irrational step for each variable.
    const scattered = start.map((value, i) => value + 2 * (((0.5 + s * Math.sqrt(2.1 + i) * Math.PI) % 1) - 0.5));
    const found = descend(objective, scattered, bounds, SCOUTING_TRIALS);
    if (!best || found.value < best.value - 1e-6) best = found;
  }
  return descend(objective, best?.at ?? start, bounds, trials - starts * SCOUTING_TRIALS);
}
