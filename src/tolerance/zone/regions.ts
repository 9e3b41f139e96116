/** Cuts a surface into regions over which its normal is continuous, and puts a region on knots of its own. */
import { alongDirection, breaksOf, cellsBetween, rangesOf } from '../../geometry/bezier/shape.js';
import { between } from '../../geometry/range.js';
import { findSpan } from '../../geometry/spline/bspline.js';
import { surfaceDerivatives } from '../../geometry/evaluate.js';
import { fromHomogeneous, surfaceSize, toHomogeneous } from '../../geometry/spline/net.js';
import { refineSpline } from '../../geometry/spline/refine.js';
import type { NurbsSurface, Point, Range } from '../../geometry/types.js';
import { cross, distance, norm, normalize, pointAt } from '../../geometry/vector.js';
import { probesOf } from '../../mesh/parameters.js';
import type { SplineForm } from '../../proof/spline-form.js';
import { blendingError, radiusAbout, storageError } from '../../geometry/rounding.js';

export type Form = SplineForm<NurbsSurface>;

/** Radians. Across a smaller jump in the normal, one net does well enough. */
const CREASE_ANGLE = 0.005;

/** A side is a pole where Sᵤ × Sᵥ falls below this share of its value halfway across. */
const POLE_AREA = 1e-4;

/** The share of its span that is set apart with a pole. */
const POLE_STRIP = 1 / 128;

/** The values of a rising list that lie strictly inside the range. */
export function inside(values: Float64Array, [start, end]: Range): Float64Array {
  if (values.length < 2) return values.filter((t) => t > start && t < end);
  return values.subarray(findSpan(0, values, start), findSpan(0, values, end) + 2).filter((t) => t > start && t < end);
}

/** Only the control points that act on the ranges, so that the work on a region does not grow with the whole. */
function windowOf(net: NurbsSurface, ranges: readonly Range[]): NurbsSurface {
  const { degree, knots, points, weights } = net;
  const [rows, columns] = ranges.map(([start, end], d) => [
    findSpan(degree[d], knots[d], start) - degree[d],
    findSpan(degree[d], knots[d], end, true) + 1,
  ]);
  const stride = surfaceSize(net)[1];
  const cut = (values: Float64Array, width: number): Float64Array => {
    const length = width * (columns[1] - columns[0]),
      result = new Float64Array(length * (rows[1] - rows[0]));
    for (let i = rows[0]; i < rows[1]; i++) {
      result.set(values.subarray(width * (i * stride + columns[0]), width * (i * stride + columns[1])), length * (i - rows[0]));
    }
    return result;
  };
  const [us, vs] = [rows, columns].map(([first, end], d) => knots[d].slice(first, end + degree[d] + 1));
  return { type: 'surface', degree, knots: [us, vs], points: cut(points, 3), ...(weights && { weights: cut(weights, 1) }) };
}

/** The surface's knots inside the ranges, and some more, with clamped ends. */
function knotsOver({ degree, knots }: NurbsSurface, ranges: readonly Range[], more: readonly Iterable<number>[]): Float64Array[] {
  return ranges.map(([start, end], d) => {
    const own = knots[d].filter((t) => t > start && t < end),
      known = new Set(own);
    const added = [...new Set(more[d])].filter((t) => t > start && t < end && !known.has(t));
    return Float64Array.from([...Array(degree[d] + 1).fill(start), ...own, ...added, ...Array(degree[d] + 1).fill(end)]).sort();
  });
}

/** The part over the ranges, clamped, with `more` knots in u and in v. */
export function regionOf({ net: whole, slack }: Form, ranges: readonly Range[], more: readonly Iterable<number>[] = []): Form {
  const net = windowOf(whole, ranges),
    knots = knotsOver(net, ranges, more);
  if (knots.every((vector, d) => vector.length === net.knots[d].length && vector.every((t, i) => t === net.knots[d][i]))) {
    return { net, slack };
  }
  const origin = pointAt(net.points, 0);
  const result = { ...net, knots: [knots[0], knots[1]] as const };
  const across = [surfaceSize(net)[1], surfaceSize(result)[0]];
  const homogeneous = knots.reduce(
    (values, vector, d) =>
      alongDirection(
        d,
        values,
        4,
        across[d],
        (coefficients, width) => refineSpline({ degree: net.degree[d], knots: net.knots[d], coefficients }, width, vector).coefficients,
      ),
    toHomogeneous(net, origin),
  );
  const control = fromHomogeneous(homogeneous, !!net.weights, origin);
  // In each direction a level of the recurrence takes 5 roundings, and a term of the sum one.
  const rounding = blendingError(6 * (net.degree[0] + net.degree[1]) + 8, radiusAbout(net.points, origin)) + storageError(control.points);
  return { net: { ...result, ...control }, slack: slack + rounding };
}

function frameAt(net: NurbsSurface, direction: number, along: number, across: number): { point: Point; normal: Point } {
  const [point, du, dv] = direction ? surfaceDerivatives(net, across, along, 1) : surfaceDerivatives(net, along, across, 1);
  return { point, normal: cross(du, dv) };
}

/** The knots that are repeated at least this often, and not the ends. */
export function repeatedKnots(net: NurbsSurface, direction: number, times: number): number[] {
  const [knots, [start, end]] = [net.knots[direction], rangesOf(net)[direction]];
  return [...new Set(knots.filter((t, i) => t > start && t < end && t === knots[i + times - 1]))];
}

export interface Cuts {
  /** Where the normal jumps. The start of the domain is among them if the surface closes with a jump. */
  creases: number[];
  /** A narrow strip along each pole. */
  poles: Range[];
}

export function findCuts(net: NurbsSurface, direction: number, gap: number): Cuts {
  const [breaks, domain] = [breaksOf(net), rangesOf(net)];
  const lines = probesOf(breaks[1 - direction], net.degree[1 - direction], domain[1 - direction], 16);
  const own = breaks[direction],
    last = own.length - 1;
  // Poles on the other sides have no normal to compare.
  const middles = lines.slice(1).map((line, i) => between(lines[i], line, 0.5));
  const jumps = (before: number, after: number): boolean =>
    middles.some((line) => {
      const [a, b] = [before, after].map((t) => frameAt(net, direction, t, line));
      return distance(normalize(a.normal), normalize(b.normal)) > CREASE_ANGLE;
    });
  const isClosed = middles.every(
    (line) => distance(frameAt(net, direction, own[0], line).point, frameAt(net, direction, own[last], line).point) <= gap,
  );
  const poles = [
    [own[0], own[1]],
    [own[last], own[last - 1]],
  ].filter(([end, next]) => {
    const [atEnd, further] = [end, between(end, next, 0.5)].map((t) => lines.map((line) => norm(frameAt(net, direction, t, line).normal)));
    const negligible = POLE_AREA * further.reduce((most, area) => Math.max(most, area));
    return atEnd.some((area, i) => further[i] > negligible && area < POLE_AREA * further[i]);
  });
  const creases = own.filter((t, i) => (i ? i < last && jumps(between(t, own[i - 1], 1e-6), t) : isClosed && jumps(own[last], t)));
  return { creases, poles: poles.map(([end, next]) => [end, between(end, next, POLE_STRIP)].sort((a, b) => a - b) as Range) };
}

/** The rectangles between the cuts in u and those in v. */
export function regionsBetween(net: NurbsSurface, cuts: readonly (readonly number[])[]): Range[][] {
  return cellsBetween(rangesOf(net).map((ends, d) => [...new Set([...ends, ...cuts[d]])].sort((a, b) => a - b)));
}
