/** One B-spline of the target degree within a tolerance. The search is free to guess, since only the prover is believed. */
import type { NurbsCurve, NurbsSurface } from '../../geometry/types.js';
import { asTensor, type Tensor } from '../../proof/difference.js';
import type { SplineForm } from '../../proof/spline-form.js';
import { splineForm } from '../../proof/enclosure.js';
import { proveForms, roundingOf, type Proof } from '../../proof/prover.js';
import { Unreachable } from '../../errors.js';
import { axisOf, mattersOn, surveySource, type Survey } from './axes.js';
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

export interface Fit {
  geometry: NurbsCurve | NurbsSurface;
  bound: number;
}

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

/** Fits u, and treats v as `across` says. A curve's is 'kept'. */
export function fitSpline(form: SplineForm, across: Across, degree: number, tolerance: number): Fit {
  const rounding = roundingOf(form, degree);
  refuseBelowRounding(rounding, tolerance);
  const { source, weld, netOf } = poseProblem(asTensor(form.net), across, degree, tolerance);
  const limits = { target: SAMPLED_SHARE * (tolerance - 1.5 * rounding), budget: MOST_POINTS };
  const surveys = surveySource(source, degree, weld);
  refuseGaps(surveys, limits.target);
  let { axes, trial } = firstFit(source, surveys, degree, limits);
  let proof: Proof | undefined;
  for (let round = 0; trial && round < MOST_ROUNDS; round++) {
    const geometry = shapeOf(form.net, netOf(trial));
    const usable = geometry.weights?.every((weight) => weight > 1e-30) ?? true;
    proof = usable ? proveForms(form, splineForm(geometry), { tolerance, sufficient: 1.04 * trial.worst }) : undefined;
    if (proof && proof.bound <= tolerance) return { geometry, bound: proof.bound };
    // The place that the samples missed is sampled from now on, and the target falls a little faster each time.
    const at = proof?.at;
    if (at) axes = axes.map((axis, d) => ({ ...axis, witnesses: Float64Array.of(...axis.witnesses, at[d]).sort() }));
    limits.target = proof ? limits.target * 0.98 ** (round + 1) : trial.worst / 4;
    trial = searchKnots(source, axes, limits, trial.breaks);
  }
  throw new Unreachable(
    trial
      ? `no fit could be proved: the last was within ${proof?.bound.toPrecision(3)}`
      : `no spline of degree ${degree} with up to ${MOST_POINTS} control points was found within the tolerance`,
  );
}
