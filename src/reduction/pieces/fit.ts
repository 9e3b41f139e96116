/** Bézier pieces of the target degree within a tolerance. Samples choose the cuts, and only the prover is believed. */
import { boxDiagonal, boxOfPoints } from '../../geometry/box.js';
import { piecewiseKnots } from '../../geometry/spline/bspline.js';
import { asTensor } from '../../proof/difference.js';
import { splineForm } from '../../proof/enclosure.js';
import { proveForms, roundingOf } from '../../proof/prover.js';
import type { Ends } from '../bezier/chebyshev.js';
import { surveySource } from '../spline/axes.js';
import { type Fit, type fitSpline, refuseBelowRounding, refuseGaps, shapeOf } from '../spline/fit.js';
import { poseProblem } from '../spline/problem.js';
import { Unreachable } from '../../errors.js';
import { chooseCuts, refuseTooMany } from './cuts.js';
import { PieceReducer, type PiecesMethod } from './reducer.js';

/** Samples miss the peaks by a little. */
const SAMPLED_SHARE = 0.97;
/** How often the prover may send the pieces back. */
const MOST_ROUNDS = 8;
/** Methods are compared by the bound of one curve, so that one is refined further. */
const PRECISION = { oneCurve: 0.001, other: 0.02 };

/** To use in place of the spline fitter. It cuts wherever a derivative up to the target degree jumps, and then as the tolerance demands. */
export function piecesFitter(method: PiecesMethod, ends: Ends): typeof fitSpline {
  return (form, across, degree, tolerance) => {
    const reducer = new PieceReducer(degree, method, ends);
    const net = asTensor(form.net);
    const isEven = across !== 'rational' && net.weights?.every((weight, _, all) => weight === all[0]);
    const { source, weld, netOf } = poseProblem(isEven ? { ...net, weights: undefined } : net, across, degree, tolerance);
    const surveys = surveySource(source, degree, weld);
    const joints = surveys.map((survey) => [survey.domain[0], ...survey.joints.map(({ t }) => t), survey.domain[1]]);

    const attempt = (breaks: readonly number[][], precision: number): Fit & { at?: number[] } => {
      const knots = breaks.map((own) => piecewiseKnots(degree, own));
      const geometry = shapeOf(form.net, netOf({ knots, points: reducer.points(source, breaks) }));
      if (geometry.weights?.some((weight) => !(weight > 1e-30))) return { geometry, bound: Infinity };
      return { geometry, ...proveForms(form, splineForm(geometry), { tolerance, precision }) };
    };
    if (joints.every((own) => own.length === 2)) {
      const { geometry, bound } = attempt(joints, form.net.type === 'curve' ? PRECISION.oneCurve : PRECISION.other);
      if (bound <= tolerance) return { geometry, bound };
    }

    const rounding = roundingOf(form, degree);
    refuseBelowRounding(rounding, tolerance);
    let allowed = SAMPLED_SHARE * (tolerance - 1.5 * rounding);
    refuseGaps(surveys, allowed);
    allowed -= surveys.flatMap((survey) => survey.joints).reduce((widest, { jumps }) => Math.max(widest, jumps[0]), 0) / 2;
    const probes = surveys.map((survey) => Float64Array.from(survey.probes));
    const cutting = { source, reducer, joints, probes, size: boxDiagonal(boxOfPoints(net.points)) };
    refuseTooMany(cutting, allowed);
    for (let round = 1; ; round++) {
      const divisions = chooseCuts(cutting, allowed);
      const { geometry, bound, at } = attempt(
        divisions.map(({ breaks }) => breaks),
        PRECISION.other,
      );
      if (bound <= tolerance) return { geometry, bound };
      if (round === MOST_ROUNDS) throw new Unreachable(`no Bézier pieces could be proved: the last were within ${bound.toPrecision(3)}`);
      // The place that the samples missed is sampled from now on. With no such place, a weight was not positive.
      if (at) probes.forEach((own, d) => (probes[d] = Float64Array.from([...own, at[d]]).sort()));
      allowed = at ? allowed * 0.9 ** round : divisions[0].worst / 4;
    }
  };
}
