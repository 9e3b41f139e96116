/** Bézier pieces of the target degree within a tolerance. Samples choose the cuts, and only the prover is believed. */
import { transposeGrid } from '../../geometry/bernstein.js';
import { piecewiseKnots } from '../../geometry/bspline.js';
import { boxDiagonal, boxOfPoints } from '../../geometry/box.js';
import { asTensor } from '../../proof/difference.js';
import { splineForm } from '../../proof/enclosure.js';
import { proveForms, roundingOf } from '../../proof/prover.js';
import type { Ends } from '../chebyshev.js';
import { surveySource } from '../spline/axes.js';
import { type Fit, type fitSpline, MOST_POINTS, refuseBelowRounding, refuseGaps, shapeOf } from '../spline/fit.js';
import { poseProblem } from '../spline/problem.js';
import { type Source, transposeSource } from '../spline/source.js';
import { applyStencil, basisStencil, Stations } from '../spline/stencil.js';
import { Unreachable } from '../unreachable.js';
import { divide } from './division.js';
import { PieceReducer, type PiecesMethod } from './reducer.js';

/** The most pieces that are added in a row, on a curve and on a surface. */
const MOST_PIECES = [100_000, 5_000];
/** Samples miss the peaks by a little. */
const SAMPLED_SHARE = 0.97;
/** How often the prover may send the pieces back. */
const MOST_ROUNDS = 8;

/** The curves along u at these values of v, as the columns of a source. */
function isocurves(source: Source, vs: readonly number[]): Source {
  const { bases: [along, across], rows, columns } = source;
  const stations = new Stations();
  for (const v of vs) stations.add(v);
  const stencil = basisStencil(across!.degree, across!.knots, stations);
  const sample = (values: Float64Array, width: number): Float64Array =>
    transposeGrid(applyStencil(stencil, transposeGrid(values, rows, columns, width), rows * width), vs.length, rows, width);
  return { ...source, bases: [along], columns: vs.length, numerators: sample(source.numerators, 3), weights: source.weights && sample(source.weights, 1) };
}

/** A fitter to use in place of the spline fitter. It cuts wherever a derivative up to the target degree jumps, and then as the tolerance demands. */
export function piecesFitter(method: PiecesMethod, ends: Ends): typeof fitSpline {
  return (form, across, degree, tolerance) => {
    const reducer = new PieceReducer(degree, method, ends);
    const net = asTensor(form.net);
    const isEven = across !== 'rational' && net.weights?.every((weight, _, all) => weight === all[0]);
    const { source, weld, netOf } = poseProblem(isEven ? { ...net, weights: undefined } : net, across, degree, tolerance);
    const surveys = surveySource(source, degree, weld);
    const attempt = (breaks: readonly number[][], precision: number): Fit & { at?: number[] } => {
      const geometry = shapeOf(form.net, netOf({ knots: breaks.map((own) => piecewiseKnots(degree, own)), points: reducer.points(source, breaks) }));
      if (geometry.weights?.some((weight) => !(weight > 1e-30))) return { geometry, bound: Infinity };
      return { geometry, ...proveForms(form, splineForm(geometry), { tolerance, precision }) };
    };

    const joints = surveys.map(({ domain, joints }) => [domain[0], ...joints.map(({ t }) => t), domain[1]]);
    let fit = joints.every((own) => own.length === 2) ? attempt(joints, form.net.type === 'curve' ? 0.001 : 0.02) : undefined;
    if (fit && fit.bound <= tolerance) return { geometry: fit.geometry, bound: fit.bound };

    const rounding = roundingOf(form, degree);
    refuseBelowRounding(rounding, tolerance);
    let allowed = SAMPLED_SHARE * (tolerance - 1.5 * rounding);
    refuseGaps(surveys, allowed);
    allowed -= surveys.flatMap((survey) => survey.joints).reduce((most, { jumps }) => Math.max(most, jumps[0]), 0) / 2;
    const [u, v] = source.bases;
    const views = v ? [source, transposeSource(source, [v, u])] : [source];
    const probes = surveys.map((survey) => Float64Array.from(survey.probes));
    const size = boxDiagonal(boxOfPoints(net.points));
    for (let round = 0; round < MOST_ROUNDS; round++) {
      let [spent, count] = [0, v ? 1 : source.columns];
      const breaks = views.map((view, d) => {
        const curves = v ? isocurves(view, [...probes[1 - d]]) : view;
        const mostPieces = Math.min(joints[d].length + MOST_PIECES[views.length - 1], MOST_POINTS / (count * degree));
        const errorOf = (range: [number, number]): number => reducer.error(curves, range, probes[d]);
        // The first direction may use half, and the second what is left.
        const division = divide(joints[d], { errorOf, allowed: (allowed - spent) / (views.length - d), degree, size, mostPieces });
        spent += division.worst;
        count *= (division.breaks.length - 1) * degree + 1;
        return division.breaks;
      });
      fit = attempt(breaks, 0.02);
      if (fit.bound <= tolerance) return { geometry: fit.geometry, bound: fit.bound };
      // The place that the samples missed is sampled from now on.
      fit.at?.slice(0, probes.length).forEach((t, d) => (probes[d] = Float64Array.from([...probes[d], t]).sort()));
      allowed = fit.at ? allowed * 0.9 ** (round + 1) : spent / 4;
    }
    throw new Unreachable(`no Bézier pieces could be proved: the last were within ${fit!.bound.toPrecision(3)}`);
  };
}
