/** A lower limit on the Hausdorff distance: a point of one curve that is far from all of the other. */
import { splitBezier } from '../../geometry/bezier/bernstein.js';
import { blendingError, radiusAbout, roundDown } from '../../geometry/rounding.js';
import { bezierPart, findSpan, knotBreaks } from '../../geometry/spline/bspline.js';
import { toHomogeneous } from '../../geometry/spline/net.js';
import type { NurbsCurve, Point } from '../../geometry/types.js';
import { add, dot, norm, normalize, pointAt, subtract } from '../../geometry/vector.js';
import type { SplineForm } from '../spline-form.js';

const [DEEPEST, MOST_CUTS] = [40, 2000];

const pointIn = (rows: Float64Array, i: number): Point => [0, 1, 2].map((c) => rows[4 * i + c] / rows[4 * i + 3]) as Point;

/** Along any unit vector, a piece lies at least as far from the point as the nearest of its control points does. */
function clearance(point: Point, spans: readonly Float64Array[], enough: number): number {
  const count = spans[0].length / 4;
  let upper = spans.reduce((least, rows) => Math.min(least, norm(subtract(pointIn(rows, 0), point))), Infinity);
  let [lower, cuts] = [Infinity, MOST_CUTS];
  const open = spans.map((rows) => ({ rows, depth: 0 }));
  while (open.length && upper > enough) {
    const { rows, depth } = open.pop()!;
    const offsets = Array.from({ length: count }, (_, i) => subtract(pointIn(rows, i), point));
    const direction = normalize(add(offsets[0], offsets[count - 1]));
    const least = Math.min(...offsets.map((offset) => dot(offset, direction)));
    upper = Math.min(upper, norm(offsets[0]), norm(offsets[count - 1]));
    if (least >= 0.999 * upper || depth === DEEPEST || cuts-- <= 0) lower = Math.min(lower, least);
    else for (const half of splitBezier(rows, 4, 0.5)) open.push({ rows: half, depth: depth + 1 });
  }
  return open.length ? 0 : lower;
}

/** Proved: the point of `from` at `at`, one of the parameters given, is at least `attained` from every point of `to`. */
export function furthestOf(
  from: SplineForm<NurbsCurve>,
  parameters: readonly number[],
  to: SplineForm<NurbsCurve>,
): { attained: number; at: number } {
  const origin = pointAt(from.net.points, 0);
  const [own, other] = [from, to].map(({ net }) => toHomogeneous(net, origin));
  const [{ degree, knots }, breaks] = [from.net, knotBreaks(to.net.degree, to.net.knots)];
  const spans = breaks.slice(1).map((end, i) => bezierPart(to.net.degree, to.net.knots, other, 4, breaks[i], end));
  let [most, at] = [0, parameters[0]];
  for (const t of parameters) {
    const span = findSpan(degree, knots, t);
    const isEnd = t === knots[span + 1];
    const point = pointIn(bezierPart(degree, knots, own, 4, isEnd ? knots[span] : t, knots[span + 1]), isEnd ? degree : 0);
    const found = clearance(point, spans, most);
    if (found > most) [most, at] = [found, t];
  }
  // Cutting a span out takes 10 roundings a degree, and each halving 1.
  const roundings = (10 + DEEPEST) * Math.max(degree, to.net.degree) + 20;
  const rounding = blendingError(roundings, radiusAbout(from.net.points, origin) + radiusAbout(to.net.points, origin));
  return { attained: Math.max(0, roundDown(most - rounding - from.slack - to.slack)), at };
}
