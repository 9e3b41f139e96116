/** One B-spline of the target degree within a tolerance. The search is free to guess, since only the prover is believed. */
import { asTensor } from '../../proof/difference.js';
import type { SplineForm } from '../../proof/spline-form.js';
import { roundingOf, type Proof } from '../../proof/prover.js';
import { Unreachable } from '../../errors.js';
import type { AngleGoal, Fit } from '../goal.js';
import { attempt } from './attempt.js';
import { axisOf, copiesOf, mattersOn, surveySource, withWitness, type Survey } from './axes.js';
import { fitAngle } from './fit-angle.js';
import { searchKnots, type Found, type SearchLimits } from './knot-search.js';
import type { Axis } from './layout.js';
import { poseProblem, type Across } from './problem.js';
import type { Source } from './source.js';

/** The search samples each cell 16 times, so this keeps it within about a gigabyte. */
export const MOST_POINTS = 1_000_000;

/** Samples miss the peaks by a little, and the prover needs a little room. */
const SAMPLED_SHARE = 0.975;

/** How often the prover may send a fit back. */
const MOST_ROUNDS = 24;

export function refuseBelowRounding(rounding: number, tolerance: number): void {
  if (!(2 * rounding < tolerance)) {
    throw new Unreachable(`the tolerance ${tolerance.toPrecision(3)} is too near to rounding, which is ${rounding.toPrecision(2)} here`);
  }
}

export function refuseGaps(surveys: readonly Survey[], target: number): void {
  const gap = surveys.flatMap(({ joints }) => joints).find(({ jumps }) => jumps[0] >= 2 * target);
  if (gap) {
    throw new Unreachable(
      `it has a gap of ${gap.jumps[0].toPrecision(3)} at the parameter ${gap.t}, which one spline cannot bridge within the tolerance`,
    );
  }
}

/** First with a knot on every joint, which finds a lower degree in disguise exactly. Then without the joints that hardly show. */
function firstFit(source: Source, surveys: readonly Survey[], degree: number, limits: SearchLimits): { axes: Axis[]; trial?: Found } {
  const axes = surveys.map((survey) => axisOf(survey, degree, () => true));
  const trial = searchKnots(source, axes, limits);
  if (!trial || surveys.every(({ joints }) => !joints.length)) return { axes, trial };
  const freer = surveys.map((survey, d) => axisOf(survey, degree, mattersOn(trial.knots[d], degree, limits.target)));
  const smoother =
    copiesOf(freer) < copiesOf(axes) ? searchKnots(source, freer, { ...limits, budget: trial.points.length / 3 }) : undefined;
  return smoother ? { axes: freer, trial: smoother } : { axes, trial };
}

/** A `Fitter`. The angle only costs points where the distance alone does not give it. */
export function fitSpline(form: SplineForm, across: Across, degree: number, tolerance: number, angle?: AngleGoal): Fit {
  const rounding = roundingOf(form, degree);
  refuseBelowRounding(rounding, tolerance);
  const problem = poseProblem(asTensor(form.net), across, degree, tolerance);
  const { source, weld } = problem;
  const limits = { target: SAMPLED_SHARE * (tolerance - 1.5 * rounding), budget: MOST_POINTS };
  const surveys = surveySource(source, degree, weld);
  refuseGaps(surveys, limits.target);
  let { axes, trial } = firstFit(source, surveys, degree, limits);
  let fit: (Fit & Proof) | undefined;
  for (let round = 0; trial && round < MOST_ROUNDS; round++) {
    fit = attempt(form, problem.netOf(trial), { tolerance, sufficient: 1.04 * trial.worst, angle });
    if (fit && fit.bound <= tolerance) {
      const missed = fit.turn?.places;
      return (missed?.length && fitAngle({ form, problem, surveys, axes, trial, target: limits.target }, missed, tolerance, angle!)) || fit;
    }
    if (fit) axes = withWitness(axes, fit.at);
    // The target falls a little faster each time.
    limits.target = fit ? limits.target * 0.98 ** (round + 1) : trial.worst / 4;
    trial = searchKnots(source, axes, limits, trial.breaks);
  }
  throw new Unreachable(
    trial
      ? `no fit could be proved: the last was within ${fit?.bound.toPrecision(3)}`
      : `no spline of degree ${degree} with up to ${MOST_POINTS} control points was found within the tolerance`,
  );
}
