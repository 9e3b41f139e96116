/** Any curve as one NURBS curve of the same SHAPE. Its parameter differs, as no rational curve runs through a circle evenly. */
import { blendingError, ROUNDOFF } from '../rounding.js';
import { elevateBezier, reverseEntries } from '../bezier/bernstein.js';
import { multiplyBezier } from '../bezier/algebra.js';
import { boxDiagonal, boxOfPoints } from '../box.js';
import { bezierKnots, bezierPart, knotBreaks } from './bspline.js';
import { curveDomain, remap, segmentDomain } from '../domain.js';
import { curveDerivatives, curvePoint } from '../evaluate.js';
import { fromHomogeneous, toHomogeneous } from './net.js';
import { elevateSpline, refineSpline, type Spline } from './refine.js';
import type { Arc, ControlNet, Curve, NurbsCurve, Point, Range } from '../types.js';
import { addScaled, distance, dot, norm, normalize, pointAt, scale } from '../vector.js';

export interface RationalForm {
  /** Clamped, on [0, 1]. Where a polycurve has a gap, it is closed here. No proof rests on it. */
  readonly net: NurbsCurve;
  /** The shape of the source as Bézier curves in order, for proofs. */
  readonly spans: readonly ControlNet[];
  /** The parameters of `net` between which the spans lie. */
  readonly breaks: readonly number[];
  /** A proved bound on the Hausdorff distance between the spans and the source: of the size of rounding. */
  readonly slack: number;
}

/** A part of a curve that is no polycurve. Each end of its range may be off by `blur`, through rounding. */
interface Leaf {
  curve: NurbsCurve | Arc;
  range: Range;
  blur: number;
}

/** A rational quadratic runs ever less evenly as it widens, and its middle weight is 0 at 180°. */
const WIDEST_QUADRATIC = (150.001 / 180) * Math.PI;
const LEAST_ARC_WEIGHT = 0.05;
/** A knot this near an end of a range, as a share of the range, is that end but for rounding. */
const SLIVER = 1e-12;
const TANGENT_COSINE = Math.cos(Math.PI / 180);

export const netSize = ({ points }: ControlNet): number => boxDiagonal(boxOfPoints(points));

function leavesOf(curve: Curve, [from, to]: Range, blur: number): Leaf[] {
  if (from > to) {
    return leavesOf(curve, [to, from], blur)
      .reverse()
      .map((leaf) => ({ ...leaf, range: [leaf.range[1], leaf.range[0]] }));
  }
  if (curve.type === 'arc') return [{ curve, range: [from, to], blur }];
  if (curve.type === 'curve') {
    // Weights may jump at a knot of multiplicity degree + 1.
    const cuts = [from, ...curve.knots.filter((knot, i, all) => knot > from && knot < to && knot === all[i + curve.degree]), to];
    return cuts.slice(1).map((end, i) => ({ curve, range: [cuts[i], end], blur }));
  }
  return curve.segments
    .flatMap(({ curve: part, range }, i) => {
      const domain = segmentDomain(curve, i);
      const [start, end] = [Math.max(from, domain[0]), Math.min(to, domain[1])];
      if (start >= end) return [];
      const cut = start > domain[0] || end < domain[1] ? 16 * ROUNDOFF * Math.max(...range.map(Math.abs)) : 0;
      const stretch = Math.abs(range[1] - range[0]) / (domain[1] - domain[0]);
      return leavesOf(part, [remap(start, domain, range), remap(end, domain, range)], cut + blur * stretch);
    })
    .filter(({ range }) => range[0] !== range[1]);
}

/**
 * With z(t) the chord from e^(−iα) to e^(iα) and α = sweep / 4k, the arc is z²ᵏ / |z|²ᵏ: one Bézier piece of degree 2k for
 * any sweep. Its numerator's coefficients are evenly spaced on the circle, and |z|² has the coefficients 1, cos 2α, 1.
 */
function unitArc([start, end]: Range, k: number): Float64Array {
  const factor = Float64Array.of(1, Math.cos((end - start) / (2 * k)), 1);
  let weights: Float64Array = factor;
  for (let i = 1; i < k; i++) weights = multiplyBezier(factor, weights, 1);
  return Float64Array.from(
    [...weights].flatMap((weight, j) => {
      const angle = remap(j, [0, 2 * k], [start, end]);
      return [Math.cos(angle), Math.sin(angle), 0, weight];
    }),
  );
}

function arcForm(arc: Arc, range: Range, blur: number, mostDegree: number): RationalForm {
  const angles = range.map((t) => remap(t, arc.domain, arc.angles)) as Range;
  const leastWeight = (net: Float64Array): number => Math.min(...net.filter((_, at) => at % 4 === 3));
  const k = Math.max(1, Math.ceil((angles[1] - angles[0]) / WIDEST_QUADRATIC));
  const lowered = 2 * k > mostDegree && mostDegree >= 2 && elevateBezier(unitArc(angles, mostDegree >> 1), 4, mostDegree);
  const unit = lowered && leastWeight(lowered) >= LEAST_ARC_WEIGHT ? lowered : unitArc(angles, k);
  const { points, weights } = fromHomogeneous(unit, true);
  for (let i = 0; i < points.length; i += 3) {
    const offset = addScaled(scale(arc.xAxis, points[i]), arc.yAxis, points[i + 1]);
    points.set(addScaled(arc.centre, offset, arc.radius), i);
  }
  // Each angle is off by under 16 u of the largest, each of the under 8 roundings a degree adds u, and a sine adds 2 u.
  // Numerator and weight both carry that, in two coordinates, and the quotient magnifies it by 1 / weight.
  const degree = unit.length / 4 - 1;
  const reach = (arc.radius * (norm(arc.xAxis) + norm(arc.yAxis))) / leastWeight(unit);
  const turn = (blur * (arc.angles[1] - arc.angles[0])) / (arc.domain[1] - arc.domain[0]);
  const roundings = 16 * Math.max(...arc.angles.map(Math.abs)) + 8 * degree + 16;
  const slack = reach * (4 * roundings * ROUNDOFF + 2 * turn) + 2 * ROUNDOFF * norm(arc.centre);
  return {
    net: { type: 'curve', degree, knots: bezierKnots(degree), points, weights },
    spans: [{ points, weights }],
    breaks: [0, 1],
    slack,
  };
}

/** A span is no faster than degree · (ratio of the weights)² · size / width. Twice that covers its rounding. */
function speedBound(curve: NurbsCurve): number {
  const breaks = knotBreaks(curve.degree, curve.knots);
  const shortest = breaks.reduce((least, t, i) => (i ? Math.min(least, t - breaks[i - 1]) : least), Infinity);
  const sorted = curve.weights?.slice().sort() ?? [1];
  return (2 * curve.degree * (sorted[sorted.length - 1] / sorted[0]) ** 2 * netSize(curve)) / shortest;
}

function nurbsForm(curve: NurbsCurve, [from, to]: Range, blur: number): RationalForm {
  const { degree } = curve;
  const origin = pointAt(curve.points, 0);
  const coefficients = toHomogeneous(curve, origin);
  const inner = curve.knots.filter((knot) => knot > from && knot < to);
  const cuts = [from, ...new Set(inner), to];
  const spans = cuts
    .slice(1)
    .map((end, i) => fromHomogeneous(bezierPart(degree, curve.knots, coefficients, 4, cuts[i], end), !!curve.weights, origin));

  const margin = SLIVER * (to - from);
  const kept: Range = [inner.findLast((knot) => knot - from < margin) ?? from, inner.find((knot) => to - knot < margin) ?? to];
  const knots = Float64Array.from([...bezierKnots(degree, kept), ...inner.filter((knot) => knot > kept[0] && knot < kept[1])]).sort();
  const whole = knots.length === curve.knots.length && knots.every((knot, i) => knot === curve.knots[i]);
  const net = whole ? curve : fromSpline(refineSpline({ ...curve, coefficients }, 4, knots), !!curve.weights, origin);
  const share = (t: number): number => Math.min(Math.max(remap(t, kept, [0, 1]), 0), 1);
  // De Boor's algorithm takes 2 · degree rounds of 5 roundings. Adding the origin back rounds once more.
  const size = netSize(curve);
  const slack = blendingError(10 * degree + 8, size) + 2 * ROUNDOFF * (norm(origin) + size) + (blur && blur * speedBound(curve));
  const { radii, ...centres } = net;
  return { net: { ...centres, knots: knots.map(share) }, spans, breaks: cuts.map(share), slack };
}

export function toSpline(curve: NurbsCurve, origin: Point): Spline {
  return { degree: curve.degree, knots: curve.knots, coefficients: toHomogeneous(curve, origin) };
}

export function fromSpline({ degree, knots, coefficients }: Spline, rational: boolean, origin: Point): NurbsCurve {
  return { type: 'curve', degree, knots, ...fromHomogeneous(coefficients, rational, origin) };
}

export function reverseNet({ points, weights }: ControlNet): ControlNet {
  return { points: reverseEntries(points, 3), ...(weights && { weights: weights.toReversed() }) };
}

/** Of a curve on [0, 1]. */
export function reverseCurve(curve: NurbsCurve): NurbsCurve {
  return { type: 'curve', degree: curve.degree, knots: curve.knots.map((knot) => 1 - knot).reverse(), ...reverseNet(curve) };
}

export function reverseForm<Form extends RationalForm>(form: Form): Form {
  const breaks = form.breaks.map((t) => 1 - t).reverse();
  return { ...form, net: reverseCurve(form.net), spans: form.spans.map(reverseNet).reverse(), breaks };
}

function leafForm({ curve, range, blur }: Leaf, mostDegree: number): RationalForm {
  if (range[0] > range[1]) return reverseForm(leafForm({ curve, range: [range[1], range[0]], blur }, mostDegree));
  return curve.type === 'arc' ? arcForm(curve, range, blur, mostDegree) : nurbsForm(curve, range, blur);
}

/** Of a polygon through the curve: near enough for spacing. */
export function roughLength(curve: Curve, range: Range = curveDomain(curve)): number {
  const points = Array.from({ length: 33 }, (_, i) => curvePoint(curve, remap(i, [0, 32], range)));
  return points.reduce((sum, point, i) => (i ? sum + distance(point, points[i - 1]) : 0), 0);
}

/** Where each part starts and ends in [0, 1]: by length, but with equal speeds at a tangent joint, which is then C¹. */
function spacing(nets: readonly NurbsCurve[]): number[] {
  const lengths = nets.map((net) => roughLength(net));
  const least = SLIVER * lengths.reduce((sum, length) => sum + length) || 1;
  const ends = [0];
  nets.forEach((net, i) => {
    let width = Math.max(lengths[i], least);
    const [before, after] = [nets[i - 1] && curveDerivatives(nets[i - 1], 1, 1)[1], curveDerivatives(net, 0, 1)[1]];
    if (before && dot(normalize(before), normalize(after)) > TANGENT_COSINE) {
      width = Math.min(Math.max(((ends[i] - ends[i - 1]) * norm(after)) / norm(before), width / 4), 4 * width);
    }
    ends.push(ends[i] + width);
  });
  return ends.map((end) => end / ends[nets.length]);
}

/** Clamped nets on [0, 1], laid between the `ends` at one degree. Each starts where the one before it ended. */
export function joinNets(nets: readonly NurbsCurve[], ends: readonly number[]): NurbsCurve {
  const degree = nets.reduce((most, net) => Math.max(most, net.degree), 1);
  const origin = pointAt(nets[0].points, 0);
  const [knots, coefficients] = [new Array<number>(degree + 1).fill(ends[0]), [0, 0, 0, 1]];
  nets.forEach((net, i) => {
    const part = elevateSpline(toSpline(net, origin), 4, degree);
    const factor = coefficients[coefficients.length - 1] / part.coefficients[3];
    for (const value of part.coefficients.subarray(4)) coefficients.push(factor * value);
    for (const knot of part.knots.subarray(degree + 1, -1)) knots.push(remap(knot, [0, 1], [ends[i], ends[i + 1]]));
  });
  const spline = { degree, knots: Float64Array.from([...knots, ends[nets.length]]), coefficients: Float64Array.from(coefficients) };
  return fromSpline(
    spline,
    nets.some((net) => net.weights),
    origin,
  );
}

function joinForms(forms: readonly RationalForm[]): RationalForm {
  const nets = forms.map(({ net }) => net);
  const ends = spacing(nets);
  return {
    net: joinNets(nets, ends),
    spans: forms.flatMap(({ spans }) => spans),
    breaks: [0, ...forms.flatMap(({ breaks }, i) => breaks.slice(1).map((t) => remap(t, [0, 1], [ends[i], ends[i + 1]])))],
    slack: forms.reduce((most, { slack }) => Math.max(most, slack), 0),
  };
}

/**
 * An arc becomes one Bézier piece: of degree 2 up to 150°, 4 up to 300° and 6 beyond, or of `mostDegree` if that is lower
 * and can hold it. A polycurve's segments are raised to one degree and joined.
 */
export function rationalForm(curve: Curve, mostDegree = Infinity): RationalForm {
  const forms = leavesOf(curve, curveDomain(curve), 0).map((leaf) => leafForm(leaf, mostDegree));
  return forms.length === 1 ? forms[0] : joinForms(forms);
}
