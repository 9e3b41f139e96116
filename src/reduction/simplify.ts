/** Refits a curve or surface in every way that may save control points, and keeps the smallest result. */
import { Unreachable } from '../errors.js';
import { isCurve, segmentDomain } from '../geometry/domain.js';
import { curveOver } from '../geometry/spline/curve-part.js';
import { formOf } from '../geometry/spline/form.js';
import { surfaceSize } from '../geometry/spline/net.js';
import type { Curve, Freeform, PolyCurve, Surface } from '../geometry/types.js';
import { nestedRadius } from '../proof/containment.js';
import { splineForm } from '../proof/enclosure.js';
import { reduceByParts, reduceSweep } from './by-parts.js';
import { missesAngle, type Goal, type Reduced } from './goal.js';
import { fitCurve, fitSurface, hasExactPart, keepsSweep, keptDirections, reduceFreeform } from './reduce-freeform.js';

/** A whole circle has this many control points. A conic is worth more exact than a point or two smaller. */
const CONIC_POINTS = 9;

const isLean = (degree: number, count: number, rational: boolean): boolean =>
  count <= (rational && degree === 2 ? CONIC_POINTS : degree + 1);

function isLeanCurve(curve: Curve): boolean {
  const { degrees, controlPoints, rational } = formOf(curve);
  return isLean(degrees[0], controlPoints, rational);
}

function simplifySegments(curve: PolyCurve, goal: Goal): PolyCurve {
  const segments = curve.segments.map((segment, i) => {
    const range = segmentDomain(curve, i);
    const part = segment.curve.type === 'polycurve' ? segment.curve : curveOver(segment.curve, segment.range, range);
    const { geometry } = smallestOf(part, goal, segment.curve.type === 'polycurve' ? undefined : () => wholeRefits(part, goal));
    return geometry === part ? segment : { curve: geometry, range: part === segment.curve ? segment.range : range };
  });
  return segments.every((segment, i) => segment === curve.segments[i]) ? curve : { ...curve, segments };
}

type Refit = () => Reduced;

/** At the target's degree, and at the curve's own if that is lower. */
function wholeRefits(curve: Curve, goal: Goal): Refit[] {
  const degrees = isLeanCurve(curve) ? [] : new Set([Math.min(goal.degree, formOf(curve).degrees[0]), goal.degree]);
  return [...degrees].map((degree) => () => fitCurve(curve, { ...goal, degree }));
}

function surfaceRefits(surface: Surface, goal: Goal): Refit[] {
  if (keepsSweep(surface, goal)) return [() => reduceSweep(surface, goal, (curve) => !isLeanCurve(curve), smallestOf)];
  const form = splineForm(surface);
  const [kept, counts] = [keptDirections(surface, form.net, goal), surfaceSize(form.net)];
  const choices = kept.map((may, d) =>
    !may ? [false] : isLean(form.net.degree[d], counts[d], !!form.net.weights) ? [true] : [true, false],
  );
  const ways = choices[0].flatMap((u) => choices[1].map((v) => [u, v])).filter(([u, v]) => u !== kept[0] || v !== kept[1]);
  return ways.map((way) => () => fitSurface(form, way, goal));
}

function refitsOf(geometry: Freeform, goal: Goal): Refit[] {
  if (geometry.type === 'triangle' || nestedRadius(geometry)) return [];
  if (!isCurve(geometry)) return surfaceRefits(geometry, goal);
  if (geometry.type !== 'polycurve' || !hasExactPart(geometry, goal)) return wholeRefits(geometry, goal);
  return [() => reduceByParts(geometry, goal, (part) => simplifySegments(geometry, part))];
}

/** A refit never gives up the angle for its points. */
function smallestOf<G extends Freeform>(source: G, goal: Goal, refits = (): Refit[] => refitsOf(source, goal)): Reduced<G> {
  let best = reduceFreeform(source, goal);
  for (const refit of refits()) {
    try {
      const next = refit();
      if (!missesAngle(next) && formOf(next.geometry).controlPoints < formOf(best.geometry).controlPoints) best = next;
    } catch (error) {
      if (!(error instanceof Unreachable)) throw error;
    }
  }
  return best as Reduced<G>;
}

/** As `reduceFreeform`, and with the goal's `simplify`. */
export const reduceOrSimplify = (geometry: Freeform, goal: Goal): Reduced => (goal.simplify ? smallestOf : reduceFreeform)(geometry, goal);
