import { InputError } from '../../errors.js';
import { METHODS, type FillMethod } from '../../harmonic/methods.js';
import { FILL_LIMITS, requireWeightLimit } from '../../harmonic/solve/fair.js';
import type { Model } from '../../model/model.js';
import type { Progress } from '../../model/report.js';
import type { Selection } from '../../model/selection.js';
import type { Length } from '../../model/units.js';
import { MOST_DEGREES } from '../shared/angle.js';

/** The selection picks the boundary curves. Without one, they are all the model's curves. */
export interface FillOptions extends Selection {
  /** In degrees: the most that the patch may turn from a neighbour, or crease. By default the model's angle tolerance, or 1. */
  angle?: number;
  /** `direct` (the default) minimises the residual; `hybrid` and `exact` are the paper's; `coons` blends four curves. */
  method?: FillMethod;
  /** Δ²R = 0 in place of ΔR = 0. Second rows and neighbours imply it. */
  biharmonic?: boolean;
  /** The patch's degree, up to 20. By default it is the curves' own, raised if they close a hole and leave it no room. */
  degree?: number;
  /**
   * The widest gap to close, and the most that an edge may move: by default the model's tolerance. Only if it is given may
   * a curve be replaced by one Bézier span.
   */
  tolerance?: Length;
  /** Free weights stay within this factor of the corners'. By default 10 if a curve is rational, and else 1, which is no search. */
  weightLimit?: number;
  /** Ids, names or layers of curves whose control points are the second rows. */
  secondRows?: readonly string[];
  /** Ids, names or layers of the surfaces to be tangent to, or `true` for any that borders an edge without a sharp turn. */
  neighbours?: boolean | readonly string[];
  /** Two curves are the edges j = 0 and i = 0, meeting at the domain's right angle, as in the paper's Theorem 5. */
  rightAngle?: boolean;
  /** Take a triangle's Laplacian over an equilateral domain, so that symmetric curves give a symmetric patch. */
  equilateral?: boolean;
}

/** The selection picks the Breps. `neighbours` can only be `true`: they are the faces round each hole. */
export interface HolesOptions
  extends Pick<FillOptions, keyof Selection | 'angle' | 'biharmonic' | 'degree' | 'neighbours' | 'tolerance'>, Progress {
  /** All of them, or those with these numbers in the report of `inspect`. */
  holes: true | readonly number[];
}

export function validate({ method = 'direct', degree, angle, weightLimit, rightAngle, equilateral }: FillOptions): void {
  if (!Object.hasOwn(METHODS, method)) throw new InputError(`the method must be one of ${Object.keys(METHODS).join(', ')}, not ${method}`);
  if (degree !== undefined && !(Number.isInteger(degree) && degree >= 1 && degree <= FILL_LIMITS.degree)) {
    throw new InputError(`the degree must be a whole number from 1 to ${FILL_LIMITS.degree}, not ${degree}`);
  }
  if (angle !== undefined && !(angle > 0 && angle <= MOST_DEGREES)) {
    throw new InputError(`the angle must be above 0 and at most ${MOST_DEGREES} degrees, not ${angle}`);
  }
  if (weightLimit !== undefined) requireWeightLimit(weightLimit);
  if (rightAngle && equilateral) throw new InputError('an equilateral domain has no right angle: choose one of the two');
}

export const angleOf = (model: Model, { angle }: FillOptions): number => angle ?? model.angleTolerance ?? 1;
