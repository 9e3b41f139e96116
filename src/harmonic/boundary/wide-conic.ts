/** An arc of an ellipse is an affine image of an arc of a circle, and takes the same one span as that would. */
import { multiplyBezier } from '../../geometry/bezier/algebra.js';
import { fromHomogeneous, toHomogeneous } from '../../geometry/spline/net.js';
import { netSize, rationalForm } from '../../geometry/spline/rational-form.js';
import type { Arc, ControlNet } from '../../geometry/types.js';
import { blendingError, roundUp, storageError } from '../../geometry/rounding.js';
import { firstPoint, firstWeight, lastWeight, type Edge } from './edge.js';

/**
 * A quadratic span as b²Q₀ + 2abQ₁ + a²Q₂, where the polynomials a and b run with z(t)ᵏ for the chord z between two angles.
 * Their coefficients are not negative, a starts at 0 and b ends at 0. So the shape is the span's, whatever the angles are.
 */
function retimed(span: ControlNet, from: number, to: number, k: number): ControlNet {
  const factor = (weight: number, turn: (j: number) => number): Float64Array =>
    Float64Array.from(
      { length: k + 1 },
      (_, j) =>
        Math.abs(Math.sin(((to - from) * turn(j)) / (2 * k)) * (Math.cos(from / (2 * k)) / Math.cos(to / (2 * k))) ** j) /
        Math.sqrt(weight),
    );
  const [a, b] = [factor(lastWeight(span), (j) => j), factor(firstWeight(span), (j) => k - j)];
  const shares = [multiplyBezier(b, b, 1), multiplyBezier(a, b, 1).map((value) => 2 * value), multiplyBezier(a, a, 1)];
  const origin = firstPoint(span);
  const points = toHomogeneous(span, origin);
  return fromHomogeneous(
    Float64Array.from({ length: 4 * (2 * k + 1) }, (_, at) =>
      shares.reduce((sum, share, i) => sum + share[at >> 2] * points[4 * i + (at % 4)], 0),
    ),
    true,
    origin,
  );
}

/**
 * `quadratic` holds the homogeneous points of the whole, with weights 1, cos(sweep / 2) and 1, and `breaks` are its parameters
 * at the ends of the edge's spans. Gives the points of one span with positive weights, and the edge with its spans in step.
 */
export function wideConic(
  edge: Edge,
  quadratic: Float64Array,
  breaks: readonly number[],
  mostDegree: number,
): { coefficients: Float64Array; edge: Edge } | undefined {
  const half = Math.acos(quadratic[7]);
  if (!(half < Math.PI)) return undefined;
  const arc: Arc = { type: 'arc', centre: [0, 0, 0], xAxis: [1, 0, 0], yAxis: [0, 1, 0], radius: 1, angles: [-half, half], domain: [0, 1] };
  const { degree, points, weights } = rationalForm(arc, mostDegree).net;
  if (degree > mostDegree) return undefined;
  const [cos, sin, k] = [quadratic[7], Math.sin(half), degree >> 1];
  const coefficients = Float64Array.from({ length: 4 * (degree + 1) }, (_, at) => {
    const [i, c] = [at >> 2, at % 4];
    const [x, y] = [points[3 * i], points[3 * i + 1]];
    const [ends, middle] = [(1 - x * cos) / sin ** 2, (x - cos) / sin ** 2];
    const value = ((ends - y / sin) * quadratic[c] + (ends + y / sin) * quadratic[8 + c]) / 2 + middle * quadratic[4 + c];
    return weights![i] * (c < 3 ? value : 1);
  });

  const angles = breaks.map((t) => 2 * Math.atan((2 * t - 1) * Math.tan(half / 2)));
  const spans = edge.spans.map((span, s) => retimed(span, angles[s], angles[s + 1], k));
  // A product takes under 20 roundings, and the rest of a point under 10. Adding the origin back rounds once more.
  const moved = edge.spans.reduce((most, span) => Math.max(most, blendingError(30, netSize(span)) + 2 * storageError(span.points)), 0);
  const inner = angles.slice(1, -1).map((angle) => (1 + Math.tan(angle / (2 * k)) / Math.tan(half / (2 * k))) / 2);
  return { coefficients, edge: { ...edge, spans, breaks: [0, ...inner, 1], slack: roundUp(edge.slack + moved) } };
}
