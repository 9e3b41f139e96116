import type { Freeform, NurbsCurve, NurbsSurface } from '../geometry/types.js';
import type { AngleLimit, Turn } from '../proof/angle/search.js';
import type { Bound } from '../proof/bound.js';
import type { SplineForm } from '../proof/spline-form.js';
import type { Across } from './spline/problem.js';
import type { Target } from './target.js';

export interface AngleGoal extends AngleLimit {
  /** Whether the user gave it. Otherwise it is worth only so many points. */
  required: boolean;
}

export interface Reduced<G extends Freeform = Freeform> {
  /** The source itself, if it meets the target. */
  geometry: G;
  /** Proved: at no parameter are the two further apart. */
  bound: Bound;
  /** If an angle was asked for and the shape changed. Its bound is infinite where the angle could not be had. */
  turn?: Turn;
}

export type Fit = Reduced<NurbsCurve | NurbsSurface>;

/** Fits u, and treats v as `across` says. A curve's is 'kept'. */
export type Fitter = (form: SplineForm, across: Across, degree: number, tolerance: number, angle?: AngleGoal) => Fit;

export interface Goal extends Target {
  /** The most that any point may move. */
  tolerance: number;
  /** The most that a normal or a tangent may turn. */
  angle?: AngleGoal;
  /** Whether whole arcs and revolutions count as having no weights. */
  analytic?: boolean;
  /** Whether to refit what meets the target, where that saves points. */
  simplify?: boolean;
  /** Whether a Brep's 2D trims are held to the target too. */
  trims?: boolean;
  /** `fitSpline` by default. */
  fitter?: Fitter;
}

export const missesAngle = ({ turn }: Pick<Reduced, 'turn'>): boolean => turn?.bound === Infinity;

/** The most control points that an angle which is not required may bring a fit to, from those that its distance needs. */
export const anglePoints = (forDistance: number): number => Math.max(10_000, 8 * forDistance);
