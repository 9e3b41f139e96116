/** B-spline curves (126) and surfaces (128), and the older splines of cubic pieces (112 and 114). */
import { piecewiseKnots, knotDomain } from '../../../geometry/spline/bspline.js';
import { clamp } from '../../../geometry/range.js';
import { transposeSurface } from '../../../geometry/spline/net.js';
import type { NurbsCurve, NurbsSurface, Range } from '../../../geometry/types.js';
import { validateDegree, validateFreeform } from '../../../geometry/validate.js';
import type { Entity } from '../syntax/file.js';

export const isSpline = ({ type }: Entity): boolean => type === 126 || type === 128;

/** How much of its domain a stated range may miss by rounding, and still be all of it. */
const NEARLY_ALL = 1e-9;

export interface Spline {
  geometry: NurbsCurve | NurbsSurface;
  /** The part that is used, in each direction. Undefined if that is all of it. */
  part?: Range[];
  /** The ends of that part as the file gives them, which may be empty or reach past the knots. */
  stated: Float64Array;
  /** Whether they do, so that readers may differ. */
  hasBadRange: boolean;
  /** The fields that say what is closed or planar, as they are spelled. */
  flags: readonly string[];
  /** Likewise those after its points: its ranges, a curve's normal, and pointers to its properties. */
  rest: readonly string[];
  /** Whether it has weights and says that it has none, so that readers may differ. */
  deniesWeights: boolean;
}

export function readSpline(entity: Entity): Spline {
  const [{ fields }, n] = [entity, entity.type === 126 ? 1 : 2];
  const head = entity.numbers(0, n === 1 ? 6 : 9, fields);
  const [sizes, degrees] = [head.slice(0, n).map((last) => last + 1), head.slice(n, 2 * n)];
  entity.within(() => degrees.forEach(validateDegree));
  if (!sizes.every((size) => Number.isInteger(size) && size > 0)) throw entity.fault(`it has ${sizes.join(' × ')} control points`);
  let at = head.length;
  const take = (count: number): Float64Array => Float64Array.from(entity.numbers((at += count) - count, count, fields));
  const knots = sizes.map((size, d) => take(size + degrees[d] + 1));
  const count = sizes.reduce((a, b) => a * b);
  const [weights, points] = [take(count), take(3 * count)];
  const isRational = weights.some((weight) => weight !== weights[0]);
  const net = { points, ...(isRational && { weights }) };
  // The file has u running fastest.
  const geometry: Spline['geometry'] =
    n === 1
      ? { type: 'curve', degree: degrees[0], knots: knots[0], ...net }
      : transposeSurface({ type: 'surface', degree: [degrees[1], degrees[0]], knots: [knots[1], knots[0]], ...net });
  entity.within(() => validateFreeform(geometry));

  const rest = fields.slice(at);
  const stated = take(rest.length < 2 * n ? 0 : 2 * n);
  const domains = knots.map((own, d) => knotDomain(degrees[d], own));
  const part = domains.map((domain, d): Range => {
    const snapped = (end: number): number => {
      const value = clamp(stated[2 * d + end] ?? domain[end], domain);
      return Math.abs(value - domain[end]) <= NEARLY_ALL * (domain[1] - domain[0]) ? domain[end] : value;
    };
    return snapped(0) < snapped(1) ? [snapped(0), snapped(1)] : domain;
  });
  return {
    geometry,
    ...(String(part) !== String(domains) && { part }),
    stated,
    hasBadRange: stated.some((end, i) => Math.abs(end - part[i >> 1][i % 2]) > NEARLY_ALL * (domains[i >> 1][1] - domains[i >> 1][0])),
    flags: fields.slice(2 * n, 2 * n + 2),
    rest,
    deniesWeights: isRational && head[2 * n + 2] === 1,
  };
}

/** Row i gives the Bézier coefficient i of a cubic from its powers, on [0, 1]. */
const FROM_POWERS = [
  [1, 0, 0, 0],
  [1, 1 / 3, 0, 0],
  [1, 2 / 3, 1 / 3, 0],
  [1, 1, 1, 1],
];

/** For each control point along the breaks: its span, and its shares of that span's powers. A span starts where the last one ended. */
function sharesAlong(breaks: readonly number[]): { span: number; shares: number[] }[] {
  return Array.from({ length: 3 * breaks.length - 2 }, (_, i) => {
    const span = Math.max(0, Math.ceil(i / 3) - 1);
    return { span, shares: FROM_POWERS[i - 3 * span].map((share, power) => share * (breaks[span + 1] - breaks[span]) ** power) };
  });
}

export function readCubics(entity: Entity): NurbsCurve | NurbsSurface {
  const counts = entity.type === 112 ? [entity.count(3, 12)] : [entity.count(2), entity.count(3)];
  if (counts.includes(0)) throw entity.fault('it has no pieces');
  const breaks = counts.map((count, d) => entity.numbers(4 + d * (counts[0] + 1), count + 1));
  const [first, [us, vs], knots] = [4 + breaks.flat().length, breaks.map(sharesAlong), breaks.map((own) => piecewiseKnots(3, own))];
  const blend = (from: number, shares: readonly number[]): number[] =>
    [0, 1, 2].map((c) => entity.numbers(from + c * shares.length, shares.length).reduce((sum, value, k) => sum + value * shares[k], 0));
  // Each row of patches is followed by one that means nothing.
  const points = us.flatMap((u) =>
    vs
      ? vs.flatMap((v) =>
          blend(
            first + 48 * (u.span * (counts[1] + 1) + v.span),
            v.shares.flatMap((b) => u.shares.map((a) => a * b)),
          ),
        )
      : blend(first + 12 * u.span, u.shares),
  );
  const net: NurbsCurve | NurbsSurface = vs
    ? { type: 'surface', degree: [3, 3], knots: [knots[0], knots[1]], points: Float64Array.from(points) }
    : { type: 'curve', degree: 3, knots: knots[0], points: Float64Array.from(points) };
  entity.within(() => validateFreeform(net));
  return net;
}
