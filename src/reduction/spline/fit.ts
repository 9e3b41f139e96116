/** One B-spline of the target degree within a tolerance. The search is free to guess, since only the prover is believed. */
import type { NurbsCurve, NurbsSurface } from '../../geometry/types.js';
import { asTensor, type Tensor } from '../../proof/difference.js';
import type { SplineForm } from '../../proof/spline-form.js';
import { splineForm } from '../../proof/enclosure.js';
import { proveForms, roundingOf, type Proof, type ProofOptions } from '../../proof/prover.js';
import { Unreachable } from '../../errors.js';
import { anglePoints, type AngleGoal, type Fit } from '../goal.js';
import { axisOf, mattersOn, surveySource, type Survey } from './axes.js';
import { searchKnots, type Found, type SearchLimits } from './knot-search.js';
import type { Axis } from './layout.js';
import { poseProblem, type Across, type Problem } from './problem.js';
import type { Source } from './source.js';
import { TurnSampler } from './turns.js';

/** The search samples each cell 16 times, so this keeps it within about a gigabyte. */
export const MOST_POINTS = 1_000_000;

/** Samples miss the peaks by a little, and the prover needs a little room. */
const SAMPLED_SHARE = 0.975;

/** How often the prover may send a fit back. */
const MOST_ROUNDS = 24;

/** The like for angles, whose samples are sparser and take more memory, and whose proof is slow near the limit. */
const SAMPLED_ANGLE_SHARE = 0.9;
const MOST_ANGLE_ROUNDS = 12;
const MOST_ANGLE_POINTS = 200_000;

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
  const copies = (all: Axis[]): number => all.flatMap(({ anchors }) => anchors).reduce((sum, { multiplicity }) => sum + multiplicity, 0);
  const freer = surveys.map((survey, d) => axisOf(survey, degree, mattersOn(trial.knots[d], degree, limits.target)));
  const smoother = copies(freer) < copies(axes) ? searchKnots(source, freer, { ...limits, budget: trial.points.length / 3 }) : undefined;
  return smoother ? { axes: freer, trial: smoother } : { axes, trial };
}

export function shapeOf(like: NurbsCurve | NurbsSurface, { degree, knots, points, weights }: Tensor): NurbsCurve | NurbsSurface {
  const net: NurbsCurve | NurbsSurface =
    like.type === 'curve' ? { type: 'curve', degree: degree[0], knots: knots[0], points } : { type: 'surface', degree, knots, points };
  return weights ? { ...net, weights } : net;
}

/** The place that the samples missed is sampled from now on. */
const withWitness = (axes: readonly Axis[], at: readonly number[]): Axis[] =>
  axes.map((axis, d) => ({ ...axis, witnesses: Float64Array.of(...axis.witnesses, at[d]).sort() }));

/** A search that has met the distance, and can go on. */
interface Search {
  form: SplineForm;
  problem: Problem;
  axes: Axis[];
  trial: Found;
  target: number;
}

function attempt({ form, problem, trial }: Omit<Search, 'axes' | 'target'>, options: ProofOptions): (Fit & Proof) | undefined {
  const geometry = shapeOf(form.net, problem.netOf(trial));
  return geometry.weights?.some((weight) => !(weight > 1e-30)) ? undefined : { geometry, ...proveForms(form, splineForm(geometry), options) };
}

/** Moves and adds knots until the angle holds too. `missed` are the places where it did not. */
function fitAngle({ form, problem, ...start }: Search, missed: number[][], tolerance: number, angle: AngleGoal): Fit | undefined {
  let { axes, target, trial }: Omit<typeof start, 'trial'> & { trial?: Found } = start;
  const budget = Math.min(MOST_ANGLE_POINTS, angle.required ? Infinity : anglePoints(start.trial.points.length / 3));
  if (start.trial.points.length > 3 * budget || !(angle.degrees > 0)) return undefined;
  const sampler = new TurnSampler(form, problem, angle.region);
  const sharpen: SearchLimits['sharpen'] = (plain, memory) => sampler.sharpen(plain, axes, target, memory);
  sampler.target = 2 * Math.sin((SAMPLED_ANGLE_SHARE * angle.degrees * Math.PI) / 360);
  for (let round = 0; round < MOST_ANGLE_ROUNDS; round++) {
    sampler.watch(round ? missed : missed.slice(0, 4));
    trial = searchKnots(problem.source, axes, { target, budget, sharpen }, trial!.breaks);
    const fit = trial && attempt({ form, problem, trial }, { tolerance, angle });
    if (!fit) return undefined;
    if (!fit.turn) [axes, target] = [withWitness(axes, fit.at), target * 0.98 ** (round + 1)];
    else if (fit.turn.bound < Infinity) return fit;
    else if (!fit.turn.places.length) return undefined;
    else sampler.target *= 0.96 ** (round + 1);
    missed = fit.turn?.places ?? [];
  }
  return undefined;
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
    fit = attempt({ form, problem, trial }, { tolerance, sufficient: 1.04 * trial.worst, angle });
    if (fit && fit.bound <= tolerance) {
      const missed = fit.turn?.places;
      return (missed?.length && fitAngle({ form, problem, axes, trial, target: limits.target }, missed, tolerance, angle!)) || fit;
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
