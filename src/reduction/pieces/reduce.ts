/** The Chebyshev and minimax methods with subdivision to a tolerance, for any curve or surface. */
import { InputError } from '../../errors.js';
import type { Curve, Surface } from '../../geometry/types.js';
import { validateFreeform } from '../../geometry/validate.js';
import { type Ends, resolveEnds } from '../bezier/chebyshev.js';
import { piecesFitter } from './fit.js';
import type { PiecesMethod } from './reducer.js';
import type { Reduced } from '../goal.js';
import { reduceFreeform } from '../reduce-freeform.js';

export interface BezierPiecesOptions {
  degree: number;
  /** The most that any point may move. */
  tolerance: number;
  method: PiecesMethod;
  /** Also replace arcs and weights that are within the degree. */
  polynomial?: boolean;
  /** The orders that every piece keeps at its start and its end. By default 1,1, or 0,0 below degree 3. */
  ends?: Ends;
}

/**
 * Bézier pieces joined in one NURBS object, with the source's parameters and a proved bound. What meets the target
 * stays: a surface's other direction, a polycurve's arcs, a revolution's turn. One polynomial piece stays one piece if
 * that meets the tolerance. Throws `Unreachable` if the tolerance cannot be met.
 *
 * @example
 * const { geometry, bound } = reduceToBezierPieces(curve, { degree: 5, tolerance: 0.001, method: 'minimax', ends: [1, 1] });
 */
export function reduceToBezierPieces(source: Curve, options: BezierPiecesOptions): Reduced<Curve>;
export function reduceToBezierPieces(source: Surface, options: BezierPiecesOptions): Reduced<Surface>;
export function reduceToBezierPieces(
  source: Curve | Surface,
  { degree, tolerance, method, polynomial = false, ends }: BezierPiecesOptions,
): Reduced {
  const fitter = piecesFitter(method, resolveEnds(degree, ends));
  if (method !== 'chebyshev' && method !== 'minimax') throw new InputError(`the method is ${method}, and must be chebyshev or minimax`);
  if (!(tolerance > 0 && tolerance < Infinity)) throw new InputError(`the tolerance is ${tolerance}, and must be a positive number`);
  validateFreeform(source);
  if ('radii' in source && source.radii) throw new InputError('an interval net needs an enclosing reduction, which keeps its band');
  return reduceFreeform(source, { degree, tolerance, polynomial, fitter });
}
