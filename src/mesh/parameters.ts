/** Divides a parameter range so that chords follow a curve, or a whole family of curves at once. */
import { between } from '../geometry/range.js';
import { findSpan } from '../geometry/spline/bspline.js';
import { curveBreaks, curveDomain } from '../geometry/domain.js';
import { curveDerivatives, curvePoint } from '../geometry/evaluate.js';
import type { Curve, Point, Range } from '../geometry/types.js';
import { distance, norm, normalize } from '../geometry/vector.js';
import { memoized } from '../memoized.js';
import { Fineness, type Polyline } from './types.js';

/** An arc of 30° rises by this share of its chord. Holding it keeps small holes round. */
const MOST_RISE = 0.066;
/** Below this share of the tolerance, shape no longer matters, which ends the division at cusps and folds. */
export const NEGLIGIBLE = 1 / 32;
const DEEPEST = 24;
/** Between two corners. */
const MOST_CHORDS = 250_000;
/** Of a coordinate. Below it, noise would be taken for shape. */
const ROUNDING = 2 ** -46;
/** Radians. A smaller jump in direction is not kept as a corner or a crease. */
export const CORNER_ANGLE = 0.01;

export function curveDegree(curve: Curve): number {
  if (curve.type === 'polycurve') return curve.segments.reduce((most, { curve: part }) => Math.max(most, curveDegree(part)), 1);
  return curve.type === 'arc' ? 4 : curve.degree;
}

/** Parameters close enough to see every wiggle of a spline in the range, ends included. Long splines get fewer a span. */
export function probesOf(breaks: readonly number[], degree: number, [start, end]: Range, enough: number): number[] {
  const ends = [start, ...breaks.filter((t) => t > start && t < end), end];
  const each = Math.max(2, Math.min(2 * degree, Math.floor(enough / (ends.length - 1))));
  return [
    start,
    ...ends
      .slice(1)
      .flatMap((to, i) => Array.from({ length: each }, (_, k) => (k === each - 1 ? to : between(ends[i], to, (k + 1) / each)))),
  ];
}

export const curveProbes = (curve: Curve): number[] => probesOf(curveBreaks(curve), curveDegree(curve), curveDomain(curve), 4096);

/** The worst ratio, over a family of curves, of the distance from `inner` to the chord and what is allowed. */
function excess(from: ArrayLike<number>, to: ArrayLike<number>, inner: ArrayLike<number>, { tolerance, offsets = 0 }: Family): number {
  let worst = 0;
  for (let i = 0; i < from.length; i += 3) {
    const dx = to[i] - from[i],
      dy = to[i + 1] - from[i + 1],
      dz = to[i + 2] - from[i + 2];
    const x = inner[i] - from[i],
      y = inner[i + 1] - from[i + 1],
      z = inner[i + 2] - from[i + 2];
    const squared = dx * dx + dy * dy + dz * dz;
    const share = Math.min(1, Math.max(0, (x * dx + y * dy + z * dz) / (squared || 1)));
    const away = Math.sqrt((x - share * dx) ** 2 + (y - share * dy) ** 2 + (z - share * dz) ** 2);
    worst = Math.max(worst, away / tolerance);
    if (i % (3 * offsets + 3)) continue;
    worst = Math.max(worst, Math.min(16, away / Math.max(MOST_RISE * Math.sqrt(squared), NEGLIGIBLE * tolerance)) ** 2);
    if (Math.sqrt(squared) + away < NEGLIGIBLE * tolerance) i += 3 * offsets;
  }
  return worst;
}

export interface Family {
  /** The points of all the curves at t, flat. */
  pointsAt(t: number): ArrayLike<number>;
  /** How many offset copies follow each curve's point. */
  offsets?: number;
  probes: Float64Array;
  tolerance: number;
  fineness: Fineness;
}

/** Appends the parameters after `start`, up to `end`. The family is smooth between the two. */
export function addParameters(parameters: number[], [start, end]: Range, family: Family): void {
  const { pointsAt, probes, fineness } = family;
  const probed = memoized((i: number) => pointsAt(probes[i])),
    first = parameters.length;
  const divide = (a: number, b: number, from: ArrayLike<number>, to: ArrayLike<number>, depth: number): void => {
    let worst = 0,
      seen = 0;
    for (let i = findSpan(0, probes, a) + 1; probes[i] < b; i++, seen++) {
      worst = Math.max(worst, excess(from, to, probed(i), family));
    }
    for (const share of seen < 3 || worst <= 1 ? [0.5, 0.23, 0.77] : [0.5]) {
      worst = Math.max(worst, excess(from, to, pointsAt(between(a, b, share)), family));
    }
    // A chord's error falls with the square of its length, but a little more slowly while it is long.
    const parts = Math.ceil(Math.sqrt(worst) * (worst > 100 ? 1.03 : 1));
    const t = between(a, b, Math.floor(parts / 2) / parts);
    if (!(parts > 1 && t > a && t < b) || depth >= DEEPEST) return void parameters.push(b);
    if (parameters.length - first + parts / 2 > MOST_CHORDS) {
      throw fineness.refusal(`needs more than ${MOST_CHORDS} chords along one curve`);
    }
    // A family of many curves comes from a surface of many spans, whose grid will have about as many cells across.
    fineness.refuseAbove(((parameters.length + parts / 2) * from.length) / 36);
    const middle = pointsAt(t);
    divide(a, t, from, middle, depth + 1);
    divide(t, b, middle, to, depth + 1);
  };
  const [from, to] = [pointsAt(start), pointsAt(end)];
  if ([from, to].some((points) => Array.from(points).some((value) => Math.abs(value) * ROUNDING > fineness.tolerance))) {
    throw fineness.refusal('is lost in the rounding of its coordinates');
  }
  divide(start, end, from, to, 0);
}

/** Whether two directions differ by more than the angle. A vanishing derivative may hide a corner, so it counts as one. */
const isCorner = (before: Point, after: Point): boolean => !norm(before) || distance(normalize(before), normalize(after)) > CORNER_ANGLE;

/** The ends, the corners, and enough between them. */
export function curveParameters(curve: Curve, tolerance: number, fineness: Fineness): number[] {
  const breaks = curveBreaks(curve);
  const corners = breaks.filter(
    (t, i) => i === 0 || i === breaks.length - 1 || isCorner(curveDerivatives(curve, t, 1, true)[1], curveDerivatives(curve, t, 1)[1]),
  );
  const family: Family = { pointsAt: (t) => curvePoint(curve, t), probes: Float64Array.from(curveProbes(curve)), tolerance, fineness };
  const parameters = [corners[0]];
  for (let i = 1; i < corners.length; i++) addParameters(parameters, [corners[i - 1], corners[i]], family);
  return parameters;
}

/** A polyline through the curve's ends and corners that stays within the chord tolerance of it, as sampled. */
export function tessellateCurve(curve: Curve, chordTolerance: number): Polyline {
  // The margin is for what lies between the samples.
  const parameters = curveParameters(curve, 0.85 * chordTolerance, new Fineness({ chordTolerance }));
  const points = new Float64Array(3 * parameters.length);
  parameters.forEach((t, i) => points.set(curvePoint(curve, t), 3 * i));
  return { points, parameters: Float64Array.from(parameters) };
}
