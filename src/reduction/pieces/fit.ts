/** Bézier pieces of the target degree within a tolerance. Samples choose the cuts, and only the prover is believed. */
import { isBezier } from '../../geometry/bezier/shape.js';
import { boxDiagonal, boxOfPoints } from '../../geometry/box.js';
import { piecewiseKnots } from '../../geometry/spline/bspline.js';
import { asTensor } from '../../proof/difference.js';
import { roundingOf } from '../../proof/prover.js';
import type { Ends } from '../bezier/chebyshev.js';
import { anglePoints, missesAngle, type Fitter } from '../goal.js';
import { attempt } from '../spline/attempt.js';
import { surveySource } from '../spline/axes.js';
import { refuseBelowRounding, refuseGaps } from '../spline/fit.js';
import { poseProblem } from '../spline/problem.js';
import { Unreachable } from '../../errors.js';
import { chooseCuts, refuseTooMany } from './cuts.js';
import { PieceReducer, type PiecesMethod } from './reducer.js';

/** Samples miss the peaks by a little. */
const SAMPLED_SHARE = 0.97;
/** How often the prover may send the pieces back. */
const MOST_ROUNDS = 8;
/** How often the distance is lessened for the angle's sake. */
const MOST_ANGLE_ROUNDS = 6;
/** Methods are compared by the bound of one curve, so that one is refined further. */
const PRECISION = { oneCurve: 0.001, other: 0.02 };

/** It cuts wherever a derivative up to the target degree jumps, and then as the tolerance demands. */
function withinDistance(method: PiecesMethod, ends: Ends): Fitter {
  return (form, across, degree, tolerance, angle) => {
    const reducer = new PieceReducer(degree, method, ends);
    const net = asTensor(form.net);
    const isEven = across !== 'rational' && net.weights?.every((weight, _, all) => weight === all[0]);
    const { source, weld, netOf } = poseProblem(isEven ? { ...net, weights: undefined } : net, across, degree, tolerance);
    const surveys = surveySource(source, degree, weld);
    const joints = surveys.map((survey) => [survey.domain[0], ...survey.joints.map(({ t }) => t), survey.domain[1]]);

    const attemptAt = (breaks: readonly number[][], precision: number): ReturnType<typeof attempt> => {
      const knots = breaks.map((own) => piecewiseKnots(degree, own));
      return attempt(form, netOf({ knots, points: reducer.points(source, breaks) }), { tolerance, precision, angle });
    };
    if (joints.every((own) => own.length === 2)) {
      const whole = attemptAt(joints, form.net.type === 'curve' ? PRECISION.oneCurve : PRECISION.other);
      if (whole && whole.bound <= tolerance) return whole;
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
      const fit = attemptAt(
        divisions.map(({ breaks }) => breaks),
        PRECISION.other,
      );
      if (fit && fit.bound <= tolerance) return fit;
      const { bound = Infinity, at } = fit ?? {};
      if (round === MOST_ROUNDS) throw new Unreachable(`no Bézier pieces could be proved: the last were within ${bound.toPrecision(3)}`);
      // The place that the samples missed is sampled from now on. With no such place, a weight was not positive.
      if (at) probes.forEach((own, d) => (probes[d] = Float64Array.from([...own, at[d]]).sort()));
      allowed = at ? allowed * 0.9 ** round : divisions[0].worst / 4;
    }
  };
}

/** To use in place of the spline fitter. One piece is what these methods are asked for, so only an angle that is required cuts it. */
export function piecesFitter(method: PiecesMethod, ends: Ends): Fitter {
  const fitWithin = withinDistance(method, ends);
  return (form, across, degree, tolerance, angle) => {
    const first = fitWithin(form, across, degree, tolerance, angle);
    if (!angle || (!angle.required && isBezier(first.geometry))) return first;
    let fit = first;
    try {
      for (let round = 0; round < MOST_ANGLE_ROUNDS && fit.turn?.places.length; round++) {
        const excess = Math.max(1.3, (1.15 * fit.turn.attained) / angle.degrees);
        fit = fitWithin(form, across, degree, fit.bound / excess ** (1 + 1 / degree), angle);
        if (!angle.required && fit.geometry.points.length > 3 * anglePoints(first.geometry.points.length / 3)) return first;
      }
    } catch (error) {
      if (!(error instanceof Unreachable)) throw error;
    }
    return missesAngle(fit) ? first : fit;
  };
}
