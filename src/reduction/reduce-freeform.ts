/** Lowers one curve or surface, changing no more of it than the target demands. */
import { isCurve, segmentDomain } from '../geometry/domain.js';
import { curveOver } from '../geometry/spline/curve-part.js';
import { surfaceSize, transposeSurface } from '../geometry/spline/net.js';
import type {
  Curve,
  Freeform,
  NurbsCurve,
  NurbsSurface,
  PolyCurve,
  Range,
  Revolution,
  Segment,
  SumSurface,
  Surface,
  Triangle,
} from '../geometry/types.js';
import { withParameters } from '../proof/angle/search.js';
import { EXACT } from '../proof/bound.js';
import type { SplineForm } from '../proof/spline-form.js';
import { splineForm } from '../proof/enclosure.js';
import { proveForms } from '../proof/prover.js';
import { radiusAbout } from '../geometry/rounding.js';
import { reduceByParts, reduceSweep } from './by-parts.js';
import { type Goal, type Reduced } from './goal.js';
import { fitSpline } from './spline/fit.js';
import { formOf } from '../geometry/spline/form.js';
import { meetsTarget, type Target } from './target.js';

/** Whether weights change along a direction by enough to move a point a sixteenth of the tolerance. */
function weightsVary(net: NurbsCurve | NurbsSurface, direction: number, tolerance: number): boolean {
  const { points, weights } = net;
  if (!weights) return false;
  const columns = net.type === 'surface' ? surfaceSize(net)[1] : 1;
  const allowed = Math.max(1e-15, tolerance / (32 * radiusAbout(points, [...points.subarray(0, 3)])));
  return weights.some((weight, at) => Math.abs(weight / weights[direction ? at - (at % columns) : at % columns] - 1) > allowed);
}

/** For a net that is rational in name only. */
function withoutWeights<N extends NurbsCurve | NurbsSurface>(form: SplineForm<N>, { tolerance, angle }: Goal): Reduced<N> | undefined {
  const { weights, ...net } = form.net;
  const { bound, turn } = proveForms(form, splineForm(net as N), { tolerance, angle });
  return bound <= tolerance && !turn?.places.length ? { geometry: net as N, bound, turn } : undefined;
}

export function fitCurve(curve: Curve, goal: Goal): Reduced<NurbsCurve> {
  const { degree, tolerance, angle, fitter = fitSpline } = goal;
  return fitter(splineForm(curve), 'kept', degree, tolerance, angle) as Reduced<NurbsCurve>;
}

function lowerCurve(curve: Curve, goal: Goal): Reduced<Curve> {
  const isPlain = curve.type === 'curve' && curve.degree <= goal.degree && !weightsVary(curve, 0, goal.tolerance);
  return (isPlain && withoutWeights(splineForm(curve), goal)) || fitCurve(curve, goal);
}

/** Whether an arc or a conic in the curve may stay as it is, which one polynomial spline could not give. */
export function hasExactPart(curve: Curve, target: Target): boolean {
  if (curve.type === 'polycurve') return curve.segments.some((segment) => hasExactPart(segment.curve, target));
  return formOf(curve).rational && meetsTarget(curve, target);
}

function reduceSegments(curve: PolyCurve, goal: Goal): PolyCurve {
  const segments = curve.segments.map((segment, i): Segment => {
    if (meetsTarget(segment.curve, goal)) return segment;
    if (hasExactPart(segment.curve, goal)) return { ...segment, curve: reduceSegments(segment.curve as PolyCurve, goal) };
    const range = segmentDomain(curve, i);
    return { curve: lowerCurve(curveOver(segment.curve, segment.range, range), goal).geometry, range };
  });
  return { ...curve, segments };
}

function reduceCurve(curve: Curve, goal: Goal): Reduced<Curve> {
  if (meetsTarget(curve, goal)) return { geometry: curve, bound: EXACT };
  // An arc among other segments ends up in their spline.
  const plain = goal.analytic ? { ...goal, analytic: false } : goal;
  return curve.type === 'polycurve' && hasExactPart(curve, plain)
    ? reduceByParts(curve, plain, (part) => reduceSegments(curve, part))
    : lowerCurve(curve, goal);
}

/** Fits the directions that are not kept, of which there is at least one. */
export function fitSurface(form: SplineForm<NurbsSurface>, [keepU, keepV]: readonly boolean[], goal: Goal): Reduced<NurbsSurface> {
  const { degree, tolerance, angle, fitter = fitSpline } = goal;
  if (!keepU) {
    const across = !keepV ? 'fitted' : weightsVary(form.net, 1, tolerance) ? 'rational' : 'kept';
    return fitter(form, across, degree, tolerance, angle) as Reduced<NurbsSurface>;
  }
  const region = angle?.region;
  const swapped = region ? { ...goal, angle: { ...angle, region: (us: Range, vs: Range) => region(vs, us) } } : goal;
  const { geometry, bound, turn } = fitSurface({ ...form, net: transposeSurface(form.net) }, [false, true], swapped);
  return { geometry: transposeSurface(geometry), bound, turn: turn && withParameters(turn, ([v, u]) => [u, v]) };
}

/** For each direction, whether it meets the target. Where the net's degree is not the surface's own, it only stands in for a circle. */
export function keptDirections(surface: Surface | Triangle, net: NurbsSurface, { degree, tolerance, polynomial }: Goal): boolean[] {
  const { degrees } = formOf(surface);
  return net.degree.map((own, d) => own <= degree && own === degrees[d] && !(polynomial && weightsVary(net, d, tolerance)));
}

/** Whether it can stay a revolution or a sum, with its circles exact. */
export function keepsSweep(surface: Surface | Triangle, goal: Goal): surface is Revolution | SumSurface {
  if (surface.type === 'revolution') return (goal.analytic || !goal.polynomial) && goal.degree >= 2;
  return surface.type === 'sum' && !goal.polynomial && surface.curves.some((curve) => hasExactPart(curve, goal));
}

function reduceSurface(surface: Surface | Triangle, goal: Goal): Reduced<Surface | Triangle> {
  if (meetsTarget(surface, goal)) return { geometry: surface, bound: EXACT };
  if (keepsSweep(surface, goal)) return reduceSweep(surface, goal, (curve, part) => !meetsTarget(curve, part), reduceCurve);
  const form = splineForm(surface);
  const kept = keptDirections(surface, form.net, goal);
  if (!kept[0] || !kept[1]) return fitSurface(form, kept, goal);
  return (surface.type === 'surface' && withoutWeights(form, goal)) || fitSurface(form, [false, true], goal);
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
