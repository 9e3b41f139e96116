/** The cuts of a curve, or of a surface in both directions. Each direction is judged on curves that run along it. */
import { transposeGrid } from '../../geometry/bezier/bernstein.js';
import type { Range } from '../../geometry/types.js';
import { MOST_POINTS } from '../spline/fit.js';
import { type Source, transposeSource } from '../spline/source.js';
import { applyStencil, basisStencil, Sites } from '../spline/stencil.js';
import { Unreachable } from '../../errors.js';
import { divide, type Division } from './division.js';
import type { PieceReducer } from './reducer.js';

export interface Cutting {
  source: Source;
  reducer: PieceReducer;
  /** For each direction that is reduced: its ends, and the cuts that it must have. */
  joints: readonly number[][];
  /** Likewise, parameters that see every feature. */
  probes: Float64Array[];
  size: number;
}

/** The most pieces that are added in a row, on a curve and on a surface. */
const MOST_PIECES = [100_000, 5_000];
/** A forecast cuts a typical shape into about this many pieces a direction. */
const FORECAST_PIECES = 30;

/** The curves along u at these values of v, as the columns of a source. */
function isocurves(source: Source, vs: Float64Array): Source {
  const {
    bases: [along, across],
    rows,
    columns,
  } = source;
  const sites = new Sites();
  for (const v of vs) sites.add(v);
  const stencil = basisStencil(across!.degree, across!.knots, sites);
  const sample = (values: Float64Array, width: number): Float64Array =>
    transposeGrid(applyStencil(stencil, transposeGrid(values, rows, columns, width), rows * width), vs.length, rows, width);
  const weights = source.weights && sample(source.weights, 1);
  return { ...source, bases: [along], columns: vs.length, numerators: sample(source.numerators, 3), weights };
}

/** The first of two directions may use half of what is allowed, and the second what is left. */
export function chooseCuts({ source, reducer, joints, probes, size }: Cutting, allowed: number): Division[] {
  const [{ degree }, [u, v]] = [reducer, source.bases];
  const views = v ? [isocurves(source, probes[1]), isocurves(transposeSource(source, [v, u]), probes[0])] : [source];
  let [left, points] = [allowed, v ? 1 : source.columns];
  return views.map((curves, d) => {
    const mostPieces = Math.min(joints[d].length + MOST_PIECES[views.length - 1], MOST_POINTS / (points * degree));
    const errorOf = (range: Range): number => reducer.error(curves, range, probes[d]);
    const division = divide(joints[d], { errorOf, allowed: left / (views.length - d), degree, size, mostPieces });
    left -= division.worst;
    points *= (division.breaks.length - 1) * degree + 1;
    return division;
  });
}

/** Cuts at a coarse tolerance tell cheaply whether a surface would far outgrow the limit at a fine one. */
export function refuseTooMany(cutting: Cutting, allowed: number): void {
  const {
    reducer: { degree },
    joints,
    size,
  } = cutting;
  const coarse = size / FORECAST_PIECES ** (degree + 1);
  const finer = (coarse / allowed) ** (1 / (degree + 1));
  if (joints.length < 2 || finer < 4) return;
  const [rows, columns] = chooseCuts(cutting, coarse).map(({ breaks }, d) => (breaks.length - joints[d].length) * finer * degree);
  if (rows * columns > 2 * MOST_POINTS) {
    throw new Unreachable(`it would need too many Bézier patches of degree ${degree}, with more than ${MOST_POINTS} control points`);
  }
}
