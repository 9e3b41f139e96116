/** Parts of curves: named by a range, or cut out and run forwards for formats that have no other kind. */
import { findSpan, restrictToBezier } from './bspline.js';
import { curveDomain, remap, segmentDomain } from '../domain.js';
import { fromHomogeneous, toHomogeneous } from './net.js';
import type { Arc, Curve, NurbsCurve, PolyCurve, Range, Segment } from '../types.js';
import { scale } from '../vector.js';
import { reverseNet } from './rational-form.js';

const negated = ([start, end]: Range): Range => [-end, -start];
const mirroredArc = (arc: Arc): Arc => ({ ...arc, yAxis: scale(arc.yAxis, -1), angles: negated(arc.angles), domain: negated(arc.domain) });

/** C(−t), exactly. */
function mirrored(curve: NurbsCurve): NurbsCurve {
  return { type: 'curve', degree: curve.degree, knots: curve.knots.map((knot) => -knot).reverse(), ...reverseNet(curve) };
}

/** The curve from `start` on, clamped there by de Boor's algorithm. The later control points are untouched. */
function startingAt(curve: NurbsCurve, start: number): NurbsCurve {
  const { degree, knots } = curve;
  if (start <= knots[degree]) return curve;
  const span = findSpan(degree, knots, start);
  const [points, weights] = [curve.points.slice(3 * (span - degree)), curve.weights?.slice(span - degree)];
  const rows = toHomogeneous({ points: points.subarray(0, 3 * (degree + 1)), weights });
  restrictToBezier(degree, knots, span, start, Infinity, rows, 4);
  const first = fromHomogeneous(rows.subarray(0, 4 * degree), !!weights);
  points.set(first.points);
  weights?.set(first.weights!);
  return { type: 'curve', degree, knots: knots.slice(span - degree).fill(start, 0, degree + 1), points, ...(weights && { weights }) };
}

function partOf(curve: NurbsCurve | Arc, range: Range): NurbsCurve | Arc {
  if (range[0] > range[1]) return partOf(curve.type === 'arc' ? mirroredArc(curve) : mirrored(curve), [-range[0], -range[1]]);
  if (curveDomain(curve).every((t, end) => t === range[end])) return curve;
  if (curve.type === 'curve') return mirrored(startingAt(mirrored(startingAt(curve, range[0])), -range[1]));
  return { ...curve, domain: range, angles: range.map((t) => remap(t, curve.domain, curve.angles)) as Range };
}

/** The parts of `range` that lie in each segment, in the order in which it runs. */
function spread(curve: PolyCurve, range: Range, domain: Range): [Segment, Range][] {
  const [low, high] = [Math.min(...range), Math.max(...range)];
  const parts = curve.segments.flatMap((segment, i): [Segment, Range][] => {
    const whole = segmentDomain(curve, i);
    const used = [Math.max(low, whole[0]), Math.min(high, whole[1])];
    if (used[0] >= used[1]) return [];
    if (range[0] > range[1]) used.reverse();
    const [own, outer] = [used.map((t) => remap(t, whole, segment.range)) as Range, used.map((t) => remap(t, range, domain)) as Range];
    return own[0] !== own[1] && outer[0] < outer[1] ? [[{ curve: segment.curve, range: own }, outer]] : [];
  });
  return range[0] > range[1] ? parts.reverse() : parts;
}

/** The same curve at the same parameters, to rounding, and with no polycurve in it. Whole segments keep their identity. */
export function flattenPolyCurve(curve: PolyCurve): PolyCurve {
  const segments: Segment[] = [];
  const breaks = [curve.breaks[0]];
  const visit = ({ curve: part, range }: Segment, domain: Range): void => {
    if (part.type === 'polycurve') return spread(part, range, domain).forEach((inner) => visit(...inner));
    const whole = partOf(part, range);
    segments.push({ curve: whole, range: curveDomain(whole) });
    breaks.push(domain[1]);
  };
  curve.segments.forEach((segment, i) => visit(segment, segmentDomain(curve, i)));
  return { type: 'polycurve', segments, breaks: Float64Array.from(breaks).fill(curveDomain(curve)[1], -1) };
}

/** A range of the curve, uncut, with its parameters mapped onto `domain`. A range that falls runs backwards. */
export function curveOver(curve: Curve, range: Range, domain: Range = range): PolyCurve {
  return { type: 'polycurve', segments: [{ curve, range }], breaks: Float64Array.from(domain) };
}

/** The same curve on the same domain, run the other way. */
export const backwards = (curve: Curve): PolyCurve => curveOver(curve, curveDomain(curve).toReversed() as Range, curveDomain(curve));
