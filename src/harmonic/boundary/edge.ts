/** A boundary curve on its way into a patch. Whatever is done to its net, its spans keep the shape to prove against. */
import { bezierKnots } from '../../geometry/spline/bspline.js';
import { netSize, type RationalForm } from '../../geometry/spline/rational-form.js';
import type { ControlNet, NurbsCurve, Point, PolyCurve, Segment } from '../../geometry/types.js';
import { pointAt } from '../../geometry/vector.js';
import { sumOf, type Bound } from '../../proof/bound.js';
import { prove } from '../../proof/prover.js';
import { blendingError, radiusAbout, roundUp } from '../../geometry/rounding.js';

export interface Edge extends RationalForm {
  /** Which of the given curves it is, or is a part of. */
  readonly source: number;
  /** Names it in a message. */
  readonly label: string;
}

export const firstPoint = ({ points }: ControlNet): Point => pointAt(points, 0);
export const lastPoint = ({ points }: ControlNet): Point => pointAt(points, points.length / 3 - 1);
export const firstWeight = ({ weights }: ControlNet): number => weights?.[0] ?? 1;
export const lastWeight = ({ weights }: ControlNet): number => weights?.at(-1) ?? 1;
export const weightsOf = ({ points, weights }: ControlNet): Float64Array => weights ?? new Float64Array(points.length / 3).fill(1);

export const formatNumber = (value: number, digits = 3): string => String(Number(value.toPrecision(digits)));
export const formatPoint = (point: Point, decimals = 7): string => `(${point.map((value) => Number(value.toFixed(decimals))).join(', ')})`;

export function withEnds(curve: NurbsCurve, first: Point, last: Point): NurbsCurve {
  const points = curve.points.slice();
  points.set(first);
  points.set(last, points.length - 3);
  return { ...curve, points };
}

/**
 * The same spans between other breaks, with weight i of span s times ratios[s]ⁱ. Neither changes a Bézier curve's shape;
 * the i + 1 roundings of each weight do, and go into the slack.
 */
export function respaced(edge: Edge, breaks: readonly number[], ratios: readonly number[]): Edge {
  const spans = edge.spans.map((span, s) => {
    let power = 1;
    return { points: span.points, weights: weightsOf(span).map((weight, i) => weight * (i ? (power *= ratios[s]) : 1)) };
  });
  const moved = spans.reduce((most, span) => Math.max(most, blendingError(span.weights.length + 1, netSize(span))), 0);
  return { ...edge, spans, breaks, slack: roundUp(edge.slack + moved) };
}

/** The same shape with both end weights 1, by the substitution t = ρs / (1 − s + ρs): Lee and Lucian (1991). */
export function standardEdge(edge: Edge): Edge {
  const { net } = edge;
  const ratio = (firstWeight(net) / lastWeight(net)) ** (1 / net.degree);
  const moved = (t: number): number => t / (t + ratio * (1 - t));
  const divisor = (s: number): number => 1 - s + ratio * s;
  const knots = net.knots.map(moved);
  const weights = weightsOf(net).map((weight, i) =>
    knots.subarray(i + 1, i + 1 + net.degree).reduce((product, s) => product * divisor(s), weight / firstWeight(net)),
  );
  const breaks = edge.breaks.map(moved);
  const ratios = edge.spans.map((_, s) => divisor(breaks[s + 1]) / divisor(breaks[s]));
  return { ...respaced(edge, breaks, ratios), net: { ...net, knots, weights: weights.fill(1, -1) } };
}

/** A proved bound on the Hausdorff distance between the edge's source and a curve on [0, 1] that runs the same way. */
export function edgeDeviation(edge: Edge, curve: NurbsCurve, tolerance?: number): Bound {
  const segments: Segment[] = [];
  const breaks = [0];
  let unplaced: ControlNet[] = [];
  let strayed = 0;
  // A span that rounding has left no parameters is measured from the end of one that has some.
  const account = (anchor: Point): void => {
    for (const { points } of unplaced) strayed = Math.max(strayed, radiusAbout(points, anchor));
    unplaced = [];
  };
  edge.spans.forEach((span, s) => {
    const end = s + 1 === edge.spans.length ? 1 : Math.min(edge.breaks[s + 1], 1);
    if (!(end > breaks[segments.length])) return void unplaced.push(span);
    const degree = span.points.length / 3 - 1;
    segments.push({
      curve: { type: 'curve', degree, knots: bezierKnots(degree), points: span.points, weights: span.weights },
      range: [0, 1],
    });
    breaks.push(end);
    account(firstPoint(span));
  });
  account(lastPoint(segments[segments.length - 1].curve as NurbsCurve));
  const spans: PolyCurve = { type: 'polycurve', segments, breaks: Float64Array.from(breaks) };
  return sumOf(prove(spans, curve, { tolerance }).bound, edge.slack + strayed);
}
