/** Goes on from a fit that meets the distance, and moves and adds knots until the angle holds too. */
import { radiusAbout } from '../../geometry/rounding.js';
import { Scratch } from '../../geometry/scratch.js';
import { pointAt } from '../../geometry/vector.js';
import type { SplineForm } from '../../proof/spline-form.js';
import { anglePoints, type AngleGoal, type Fit } from '../goal.js';
import { attempt } from './attempt.js';
import { axisOf, copiesOf, mattersOn, withWitness, type Survey } from './axes.js';
import { failingSpans, halveFailing, keep, searchKnots, type Found, type SearchLimits } from './knot-search.js';
import type { Axis, Breaks } from './layout.js';
import type { Problem } from './problem.js';
import type { Source } from './source.js';
import { tryBreaks } from './trial.js';
import { TurnSampler } from './turns.js';

/** Samples miss the peaks, and the proof is slow near the limit. */
const SAMPLED_SHARE = 0.9;

/** How often the prover may send a fit back. */
const MOST_ROUNDS = 16;

/** Angles are sampled on 36 vectors a cell, so this keeps the search within about a gigabyte. */
const MOST_POINTS = 200_000;

/** An angle is given up once all the trials together have had this many times the points that one may have. */
const PATIENCE = 8;

/** A fit whose samples meet the angle is kept without a proof of that, if it has at most this many times the points. */
const WORTH_UNPROVED = 3;

/** Where more than this share of the spans fail, all the knots are spaced anew, in a few trials. Otherwise those spans are halved. */
const WIDESPREAD = 0.15;
const SPACINGS = 4;
const MOST_HALVINGS = 30;

/** A span that fails takes a neighbour with it that is this much longer, since the error may have spilled from there. */
const LONGER = 1.5;

const memory = new Scratch();

function halveAround(breaks: Breaks, failing: Int32Array): Breaks {
  const lengths = breaks.flatMap((stretch) => stretch.slice(1).map((t, k) => t - stretch[k]));
  const isCut = (span: number): boolean =>
    failing[span] === 1 || [span - 1, span + 1].some((other) => failing[other] === 1 && lengths[span] > LONGER * lengths[other]);
  return halveFailing(
    breaks,
    Int32Array.from(lengths, (_, span) => Number(isCut(span))),
  );
}

/** Spacing knots anew gives fewer, but only halving them settles beside a fold or a corner where the normal vanishes. */
function refineKnots(source: Source, axes: readonly Axis[], limits: Required<SearchLimits>, start: readonly Breaks[]): Found | undefined {
  const { target, budget, sharpen, trials } = limits;
  for (let count = 0, breaks = start; count < MOST_HALVINGS; count++) {
    const trial = sharpen(tryBreaks(source, axes, breaks, memory.reset()), memory);
    if (trial.points.length > 3 * budget) break;
    if (trial.worst <= target) return keep(trial);
    const failing = failingSpans(trial, target);
    const isWidespread = failing.some((own) => own.reduce((sum, flag) => sum + flag) > WIDESPREAD * own.length);
    const spaced = !count && trials && isWidespread && searchKnots(source, axes, limits, trial);
    if (spaced) return spaced;
    breaks = breaks.map((present, d) => halveAround(present, failing[d]));
  }
  return undefined;
}

/** A search that has met the distance. */
export interface Search {
  form: SplineForm;
  problem: Problem;
  surveys: readonly Survey[];
  axes: Axis[];
  trial: Found;
  target: number;
}

/** `missed` are places where the angle did not hold. If it cannot be had, the result is a better fit without it, or undefined. */
export function fitAngle(
  { form, problem, surveys, ...start }: Search,
  missed: number[][],
  tolerance: number,
  angle: AngleGoal,
): Fit | undefined {
  let { axes, target } = start;
  let trial: Found | undefined = start.trial;
  const budget = Math.min(MOST_POINTS, angle.required ? Infinity : anglePoints(trial.points.length / 3));
  const radians = (angle.degrees * Math.PI) / 180;
  const isNoise = !(radians * radiusAbout(form.net.points, pointAt(form.net.points, 0)) > problem.source.noise);
  if (trial.points.length > 3 * budget || isNoise) return undefined;
  const sampler = new TurnSampler(form, problem, angle.region, 2 * Math.sin((SAMPLED_SHARE * radians) / 2));
  let patience = PATIENCE * budget;
  const sharpen: SearchLimits['sharpen'] = (plain, room) => {
    patience -= plain.points.length / 3;
    return sampler.sharpen(plain, axes, target, room);
  };
  // A joint that hardly shows in the distance may show in the slope.
  const { degree } = axes[0];
  const stiffer = surveys.map((survey, d) => axisOf(survey, degree, mattersOn(start.trial.knots[d], degree, target, sampler.target)));
  if (copiesOf(stiffer) > copiesOf(axes)) [axes, trial] = [stiffer, searchKnots(problem.source, stiffer, { target, budget })];
  axes = axes.map((axis) => ({ ...axis, forSlopes: true }));
  let unproved: Fit | undefined;
  for (let round = 0; trial && round < MOST_ROUNDS && patience > 0; round++) {
    sampler.watch(missed);
    trial = refineKnots(problem.source, axes, { target, budget, sharpen, trials: round ? 0 : SPACINGS }, trial.breaks);
    const fit = trial && attempt(form, problem.netOf(trial), { tolerance, angle });
    if (!fit) break;
    missed = fit.turn?.places ?? [];
    if (!fit.turn) [axes, target] = [withWitness(axes, fit.at), target * 0.98 ** (round + 1)];
    else if (fit.turn.bound < Infinity) return fit;
    else {
      if (trial!.points.length <= WORTH_UNPROVED * start.trial.points.length) unproved = fit;
      if (!missed.length) break;
      sampler.target *= 0.97 ** (round + 1);
    }
  }
  return unproved;
}
