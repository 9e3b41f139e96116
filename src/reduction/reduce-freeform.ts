/** Lowers one curve or surface, changing no more of it than the target demands. */
import { isCurve, segmentDomain } from '../geometry/domain.js';
import { curveOver } from '../geometry/spline/curve-part.js';
import { surfaceSize, transposeSurface } from '../geometry/spline/net.js';
import type { Curve, Freeform, NurbsCurve, NurbsSurface, PolyCurve, Segment, Surface, Triangle } from '../geometry/types.js';
import type { SplineForm } from '../proof/spline-form.js';
import { splineForm } from '../proof/enclosure.js';
import { prove, proveForms } from '../proof/prover.js';
import { radiusAbout } from '../geometry/rounding.js';
import { fitSpline } from './spline/fit.js';
import { formOf } from '../geometry/spline/form.js';
import { meetsTarget, type Target } from './target.js';
import { Unreachable } from '../errors.js';

export interface Goal extends Target {
  /** The most that any point may move. */
  tolerance: number;
  /** Whether whole arcs and revolutions count as having no weights. */
  analytic?: boolean;
  /** `fitSpline` by default. */
  fitter?: typeof fitSpline;
}

export interface Reduced<G extends Freeform = Freeform> {
  /** The source itself, if it meets the target. */
  geometry: G;
  /** Proved: at no parameter are the two further apart. */
  bound: number;
}

/** Whether weights change along a direction by enough to move a point a sixteenth of the tolerance. */
function weightsVary(net: NurbsCurve | NurbsSurface, direction: number, tolerance: number): boolean {
  const { points, weights } = net;
  if (!weights) return false;
  const columns = net.type === 'surface' ? surfaceSize(net)[1] : 1;
  const allowed = Math.max(1e-15, tolerance / (32 * radiusAbout(points, [...points.subarray(0, 3)])));
  return weights.some((weight, at) => Math.abs(weight / weights[direction ? at - (at % columns) : at % columns] - 1) > allowed);
}

/** For a net that is rational in name only. */
function withoutWeights<N extends NurbsCurve | NurbsSurface>(form: SplineForm<N>, tolerance: number): Reduced<N> | undefined {
  const { weights, ...net } = form.net;
  const { bound } = proveForms(form, splineForm(net as N), { tolerance });
  return bound <= tolerance ? { geometry: net as N, bound } : undefined;
}

function fitCurve(curve: Curve, { degree, tolerance, fitter = fitSpline }: Goal): Reduced<Curve> {
  const form = splineForm(curve);
  const isPlain = curve.type === 'curve' && curve.degree <= degree && !weightsVary(curve, 0, tolerance);
  return (isPlain && withoutWeights(form, tolerance)) || (fitter(form, 'kept', degree, tolerance) as Reduced<Curve>);
}

/** Whether an arc or a conic in the curve may stay as it is, which one polynomial spline could not give. */
function hasExactPart(curve: Curve, target: Target): boolean {
  if (curve.type === 'polycurve') return curve.segments.some((segment) => hasExactPart(segment.curve, target));
  return formOf(curve).rational && meetsTarget(curve, target);
}

function reduceSegments(curve: PolyCurve, goal: Goal): PolyCurve {
  const segments = curve.segments.map((segment, i): Segment => {
    if (meetsTarget(segment.curve, goal)) return segment;
    if (hasExactPart(segment.curve, goal)) return { ...segment, curve: reduceSegments(segment.curve as PolyCurve, goal) };
    const range = segmentDomain(curve, i);
    return { curve: fitCurve(curveOver(segment.curve, segment.range, range), goal).geometry, range };
  });
  return { ...curve, segments };
}

/** Parts are fitted a little tighter, since the proof of the whole adds rounding of its own. */
function reduceByParts<G extends Freeform>(source: G, goal: Goal, rebuild: (goal: Goal) => G): Reduced<G> {
  let bound = Infinity;
  for (const share of [0.995, 0.7, 0.45]) {
    const geometry = rebuild({ ...goal, tolerance: share * goal.tolerance });
    ({ bound } = prove(source, geometry, goal));
    if (bound <= goal.tolerance) return { geometry, bound };
  }
  throw new Unreachable(`its parts were reduced, but the whole could be proved only within ${bound.toPrecision(3)}`);
}

function reduceCurve(curve: Curve, goal: Goal): Reduced<Curve> {
  if (meetsTarget(curve, goal)) return { geometry: curve, bound: 0 };
  // An arc among other segments ends up in their spline.
  const plain = goal.analytic ? { ...goal, analytic: false } : goal;
  return curve.type === 'polycurve' && hasExactPart(curve, plain)
    ? reduceByParts(curve, plain, (part) => reduceSegments(curve, part))
    : fitCurve(curve, goal);
}

function fitSurface(surface: Surface | Triangle, { degree, tolerance, polynomial, fitter = fitSpline }: Goal): Reduced<Surface> {
  const form = splineForm(surface);
  const rational = [0, 1].map((d) => weightsVary(form.net, d, tolerance));
  const { degrees } = formOf(surface);
  // Where the net's degree is not the surface's own, it only stands in for a circle, and is not worth keeping.
  const [keepU, keepV] = form.net.degree.map((own, d) => own <= degree && own === degrees[d] && !(polynomial && rational[d]));
  const plain = keepU && keepV && surface.type === 'surface' && withoutWeights(form, tolerance);
  if (plain) return plain;
  if (keepV) return fitter(form, rational[1] ? 'rational' : 'kept', degree, tolerance) as Reduced<Surface>;
  if (!keepU) return fitter(form, 'fitted', degree, tolerance) as Reduced<Surface>;
  const { geometry, bound } = fitter({ ...form, net: transposeSurface(form.net) }, rational[0] ? 'rational' : 'kept', degree, tolerance);
  return { geometry: transposeSurface(geometry as NurbsSurface), bound };
}

function reduceSurface(surface: Surface | Triangle, goal: Goal): Reduced<Surface | Triangle> {
  if (meetsTarget(surface, goal)) return { geometry: surface, bound: 0 };
  if (surface.type === 'revolution' && (goal.analytic || !goal.polynomial) && goal.degree >= 2) {
    return reduceByParts(surface, goal, (part) => ({
      ...surface,
      profile: reduceCurve(surface.profile, { ...part, analytic: false }).geometry,
    }));
  }
  if (surface.type === 'sum' && !goal.polynomial && surface.curves.some((curve) => hasExactPart(curve, goal))) {
    const changing = surface.curves.filter((curve) => !meetsTarget(curve, goal)).length;
    return reduceByParts(surface, goal, (part) => {
      const [u, v] = surface.curves.map((curve) => reduceCurve(curve, { ...part, tolerance: part.tolerance / changing }).geometry);
      return { ...surface, curves: [u, v] };
    });
  }
  return fitSurface(surface, goal);
}

/**
 * The same shape, with the same parameters, within the tolerance and the target. A triangle becomes a tensor patch with
 * one side collapsed. Throws `Unreachable` if it cannot be done.
 */
export function reduceFreeform(geometry: Curve, goal: Goal): Reduced<Curve>;
export function reduceFreeform(geometry: Surface, goal: Goal): Reduced<Surface>;
export function reduceFreeform(geometry: Freeform, goal: Goal): Reduced;
export function reduceFreeform(geometry: Freeform, goal: Goal): Reduced {
  return isCurve(geometry) ? reduceCurve(geometry, goal) : reduceSurface(geometry, goal);
}
