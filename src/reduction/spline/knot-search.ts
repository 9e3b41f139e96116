/** Looks for few knots that meet a target: fit, measure, and space the knots so that every span has the same error (de Boor, 1973). */
import { Scratch } from '../../geometry/scratch.js';
import { MOST_DEMAND, balancedFactors, demandsOf, factorsGiven } from './demand.js';
import type { Axis, Breaks } from './layout.js';
import type { Source } from './source.js';
import { tryBreaks, type Trial } from './trial.js';

/**
 * With a fit in hand, the search ends when the next promises less than this share of its size, or after this many misses
 * unless the fit is far larger than the promise.
 */
const WORTHWHILE = 0.99;
const PATIENCE = 4;
const FAR_LARGER = 1.12;

/** After this many trials with no success, knots are only added where the error is, which always converges. */
const FREE_TRIALS = 40;
const MOST_TRIALS = 120;

/** Holds one trial at a time. */
const memory = new Scratch();

/** What is kept of a trial. */
export type Found = Pick<Trial, 'breaks' | 'knots' | 'points' | 'worst'>;

export const keep = ({ breaks, knots, points, worst }: Trial): Found => ({
  breaks,
  knots: knots.map((own) => own.slice()),
  points: points.slice(),
  worst,
});

/** The spans that each stretch needs at least: what is interpolated at two kinks must not overlap, and a loop needs three. */
function leastSpans({ degree, anchors, closed }: Axis): number[] {
  const least = anchors.slice(1).map(() => 1);
  for (let from = 0, to = 1, coefficients = degree + 1; to < anchors.length; to++) {
    const { held, multiplicity } = anchors[to];
    if (held < 0) coefficients += multiplicity;
    else {
      least[from] += Math.max(0, anchors[from].held + held + 2 - coefficients);
      from = to;
      coefficients = degree + 1;
    }
  }
  if (closed) least[0] = Math.max(least[0], 5 - degree - least.length);
  return least;
}

/** Filled with a fraction, so that the engine stores all such arrays alike, whole numbers or not. */
const fractions = (length: number): number[] => new Array<number>(length).fill(0.5);

/** `count` spans that share the present spans' demands equally. Knots that rounding would merge are left out. */
export function spread(breaks: readonly number[], demands: ArrayLike<number>, offset: number, count: number): number[] {
  const end = breaks[breaks.length - 1];
  let total = 0;
  for (let i = 1; i < breaks.length; i++) total += demands[offset + i - 1];
  const result = fractions(count + 1);
  let length = 0;
  result[length++] = breaks[0];
  for (let k = 1, i = 0, passed = 0; k < count; k++) {
    const goal = (total * k) / count;
    while (passed + demands[offset + i] < goal && i < breaks.length - 2) passed += demands[offset + i++];
    const t = breaks[i] + ((breaks[i + 1] - breaks[i]) * (goal - passed)) / demands[offset + i];
    if (t > result[length - 1] && t < end) result[length++] = t;
  }
  result[length++] = end;
  result.length = length;
  return result;
}

const EVEN = Float64Array.of(1);

interface Proposal {
  demands: Float64Array;
  /** For each stretch: the sum of its demands, and the spans that it gets. */
  wanted: number[];
  counts: number[];
  coefficients: number;
}

/** The free knots of one direction, and what its stretches have learnt from near misses. */
class Direction {
  private readonly least: number[];
  private readonly misses: number[];
  private readonly anchored: number;

  constructor(readonly axis: Axis) {
    this.least = leastSpans(axis);
    this.misses = this.least.map(() => 0);
    this.anchored = axis.anchors.slice(1, -1).reduce((sum, { multiplicity }) => sum + multiplicity - 1, axis.degree);
  }

  start(): Breaks {
    const { anchors } = this.axis;
    const breaks = [];
    for (let s = 0; s < this.least.length; s++) {
      breaks.push(
        spread(
          fractions(2)
            .fill(anchors[s].t)
            .fill(anchors[s + 1].t, 1),
          EVEN,
          0,
          this.least[s],
        ),
      );
    }
    return breaks;
  }

  /** `shift` moves the rounding to whole spans. */
  propose(breaks: Breaks, factors: Float64Array, shift: number): Proposal {
    const demands = demandsOf(factors, this.axis.degree, memory);
    const wanted = fractions(breaks.length),
      counts = new Array<number>(breaks.length).fill(0);
    let coefficients = this.anchored;
    for (let s = 0, at = 0; s < breaks.length; s++) {
      let sum = 0;
      for (let k = 1; k < breaks[s].length; k++) sum += demands[at++];
      // The prediction is trusted at first, and raised a little after each near miss.
      const lift = 0.003 * sum - 0.15 + this.misses[s] * (0.18 + 0.005 * sum);
      wanted[s] = sum;
      counts[s] = Math.max(this.least[s], Math.ceil(sum + lift + shift)) | 0;
      coefficients += counts[s];
    }
    return { demands, wanted, counts, coefficients };
  }

  /** The factors that the errors will really change by, now that the counts are whole. */
  factorsAfter(breaks: Breaks, { demands, wanted, counts }: Proposal): Float64Array {
    const factors = memory.doubles(demands.length);
    for (let s = 0, at = 0; s < breaks.length; s++) {
      for (let k = 1; k < breaks[s].length; k++, at++) factors[at] = (wanted[s] / (counts[s] * demands[at])) ** (this.axis.degree + 1);
    }
    return factors;
  }

  /** A stretch that fails with about the count that it asks for will ask for more. One that is content keeps its knots. */
  move(breaks: Breaks, { demands, counts }: Proposal, failing: Int32Array, isNear: boolean): Breaks {
    const moved = [];
    for (let s = 0, at = 0; s < breaks.length; s++) {
      const offset = at,
        count = breaks[s].length - 1;
      let failed = false;
      while (at < offset + count) failed = failing[at++] === 1 || failed;
      if (failed && isNear && Math.abs(counts[s] - count) <= 1 + 0.03 * count) this.misses[s]++;
      moved.push(failed || counts[s] !== count || breaks.length === 1 ? spread(breaks[s], demands, offset, counts[s]) : breaks[s]);
    }
    return moved;
  }
}

/** For each direction, the spans with a cell past the target for which that direction is much to blame. */
export function failingSpans({ spans, errors }: Trial, target: number): Int32Array[] {
  const failing = [memory.integers(spans[0]), memory.integers(spans[1])];
  for (let i = 0, cell = 0; i < spans[0]; i++) {
    for (let j = 0; j < spans[1]; j++, cell++) {
      const first = errors[0][cell],
        second = errors.length > 1 ? errors[1][cell] : 0;
      if (first + second <= target) continue;
      if (!(first < second / 2)) failing[0][i] = 1;
      if (second >= first / 2 && errors.length > 1) failing[1][j] = 1;
    }
  }
  return failing;
}

export function halveFailing(breaks: Breaks, failing: Int32Array): Breaks {
  let span = 0;
  return breaks.map((stretch) =>
    stretch.flatMap((t, k) => {
      const middle = (stretch[k - 1] + t) / 2;
      return k > 0 && failing[span++] && middle > stretch[k - 1] && middle < t ? [middle, t] : [t];
    }),
  );
}

function proposeAll(directions: readonly Direction[], trial: Trial, target: number): Proposal[] {
  const u = directions[0],
    v = directions.at(1);
  if (!v) return [u.propose(trial.breaks[0], factorsGiven(trial, 0, undefined, target, memory), 0)];
  // Whatever rounding u's count leaves or takes goes to v, so both roundings are tried.
  const factors = balancedFactors(trial, u.axis.degree, target, memory);
  const [up, down] = [0.3, -0.7].map((shift) => {
    const first = u.propose(trial.breaks[0], factors, shift);
    return [first, v.propose(trial.breaks[1], factorsGiven(trial, 1, u.factorsAfter(trial.breaks[0], first), target, memory), 0)];
  });
  return down[0].coefficients * down[1].coefficients < up[0].coefficients * up[1].coefficients ? down : up;
}

export interface SearchLimits {
  /** For the sampled error. */
  target: number;
  /** The most control points that a fit may have. */
  budget: number;
  trials?: number;
  /** Raises a trial's errors where more than the distance is asked of it. */
  sharpen?(trial: Trial, memory: Scratch): Trial;
}

/** The smallest fit found whose sampled error meets the target, from the breaks or the trial given. Undefined if there is none. */
export function searchKnots(
  source: Source,
  axes: readonly Axis[],
  { target, budget, sharpen, trials = MOST_TRIALS }: SearchLimits,
  start?: readonly Breaks[] | Trial,
): Found | undefined {
  const directions = axes.map((axis) => new Direction(axis));
  const curves = axes.length > 1 ? 1 : source.columns;
  const given = start && 'breaks' in start ? start : undefined;
  let breaks = given?.breaks ?? (start as readonly Breaks[] | undefined) ?? directions.map((direction) => direction.start());
  let best: Found | undefined;
  for (let count = 1, sinceBest = 0; count <= trials; count++, sinceBest++) {
    memory.reset();
    let trial = count === 1 && given ? given : tryBreaks(source, axes, breaks, memory);
    if (sharpen && trial !== given) trial = sharpen(trial, memory);
    if (trial.worst <= target && !(best && best.points.length <= trial.points.length)) {
      best = keep(trial);
      sinceBest = 0;
    }
    // A wild error spills into every span, so far from the target only the worst places are refined.
    const aim = Math.max(target, Math.min(trial.worst, Number.MAX_VALUE) / Math.min(MOST_DEMAND ** (axes[0].degree + 1), 1e6));
    const failing = failingSpans(trial, aim);
    if (count >= FREE_TRIALS) {
      if (best || trial.points.length > 3 * budget) break;
      breaks = breaks.map((present, d) => halveFailing(present, failing[d]));
      continue;
    }
    const proposals = proposeAll(directions, trial, aim);
    const size = proposals.reduce((product, { coefficients }) => product * coefficients, curves);
    const gain = best ? best.points.length / (3 * size) : 0;
    if (best ? gain * WORTHWHILE <= 1 || (sinceBest >= PATIENCE && gain < FAR_LARGER) : size > 1.5 * budget) break;
    breaks = breaks.map((present, d) => directions[d].move(present, proposals[d], failing[d], aim === target));
  }
  return best && best.points.length <= 3 * budget ? best : undefined;
}
