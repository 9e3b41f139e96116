/** An edge of several spans as one Bézier piece, which is all that a triangle's side can be. Candidates are never trusted. */
import { Matrix, solve } from 'ml-matrix';
import { bernsteinValues } from '../../geometry/bezier/bernstein.js';
import { isBezier } from '../../geometry/bezier/shape.js';
import { bezierKnots } from '../../geometry/spline/bspline.js';
import { curvePoint } from '../../geometry/evaluate.js';
import { toHomogeneous } from '../../geometry/spline/net.js';
import { fromSpline, netSize } from '../../geometry/spline/rational-form.js';
import type { NurbsCurve, Point } from '../../geometry/types.js';
import { addScaled, subtract } from '../../geometry/vector.js';
import { edgeDeviation, firstPoint, firstWeight, lastPoint, lastWeight, respaced, withEnds, type Edge } from './edge.js';
import { wideConic } from './wide-conic.js';

/** The middle weight of an arc of 120°. A conic with more is a quadratic, be it an ellipse, a parabola or a hyperbola. */
const NARROW_WEIGHT = 0.5;
/** The highest degree of an approximation, unless the user asks for more. */
const MOST_FITTED_DEGREE = 12;

function bezierFrom(coefficients: Float64Array, rational: boolean, origin: Point, like: NurbsCurve): NurbsCurve {
  const degree = coefficients.length / 4 - 1;
  return withEnds(fromSpline({ degree, knots: bezierKnots(degree), coefficients }, rational, origin), firstPoint(like), lastPoint(like));
}

/**
 * The first span, continued to the edge's end, for a conic that was saved in several spans. Its homogeneous points
 * σ²Q₀ + 2σQ₁ + Q₂ run through the whole conic as σ falls from ∞. From 180° on the middle weight is not positive, so a
 * wide one takes the form of an arc.
 */
function asConic(edge: Edge, mostDegree: number): Edge | undefined {
  if (edge.spans.some(({ points, weights }) => points.length !== 9 || !weights)) return undefined;
  const origin = firstPoint(edge.net);
  const first = Matrix.from1DArray(3, 4, toHomogeneous(edge.spans[0], origin));
  const ends = new Matrix(edge.spans.map((span) => [...subtract(lastPoint(span), origin), 1]));
  const shares = solve(first.transpose(), ends.transpose(), true);
  const sigmas = edge.spans.map((_, s) => shares.get(1, s) / (2 * shares.get(2, s)));
  const sigma = sigmas[sigmas.length - 1];
  const whole = new Matrix([
    [1, 0, 0],
    [sigma, 1, 0],
    [sigma ** 2, 2 * sigma, 1],
  ]).mmul(first);
  const ratio = Math.sqrt(whole.get(0, 3) / whole.get(2, 3));
  const net = Float64Array.from(whole.to1DArray(), (value, at) => (value * ratio ** (at >> 2)) / whole.get(0, 3));

  const middleWeight = net[7];
  const weightAt = (t: number): number => (1 - t) ** 2 + 2 * t * (1 - t) * middleWeight + t ** 2;
  const breaks = [0, ...sigmas.map((other) => 1 / (1 + ratio * (other - sigma)))];
  const ratios = edge.spans.map((span, s) =>
    Math.sqrt((weightAt(breaks[s + 1]) * firstWeight(span)) / (weightAt(breaks[s]) * lastWeight(span))),
  );
  if (!ratios.every((value, s) => value > 1e-6 && value < 1e6 && breaks[s] < breaks[s + 1])) return undefined;
  if (middleWeight >= NARROW_WEIGHT) {
    return mostDegree < 2 ? undefined : { ...respaced(edge, breaks, ratios), net: bezierFrom(net, true, origin, edge.net) };
  }
  const wide = wideConic(edge, net, breaks, mostDegree);
  return wide && { ...wide.edge, net: bezierFrom(wide.coefficients, true, origin, edge.net) };
}

/** Least squares at Chebyshev nodes, with the ends held. `rational` fits the homogeneous curve, and otherwise its points. */
function fitted(edge: Edge, degree: number, rational: boolean): Edge | undefined {
  const { net } = edge;
  const origin = firstPoint(net);
  const denominator = net.weights &&
    rational && { ...net, weights: undefined, points: net.points.map((_, at) => net.weights![Math.floor(at / 3)]) };
  const valueAt = (t: number): number[] => {
    const weight = denominator ? curvePoint(denominator, t)[0] : 1;
    return [...addScaled([0, 0, 0], subtract(curvePoint(net, t), origin), weight), weight];
  };
  const [start, end] = [valueAt(0), valueAt(1)];
  const count = 8 * (degree + 1);
  const nodes = Array.from({ length: count }, (_, i) => (1 - Math.cos(((i + 0.5) * Math.PI) / count)) / 2);
  const bases = nodes.map((t) => [...bernsteinValues(degree, t)]);
  const targets = nodes.map((t, i) => valueAt(t).map((value, c) => value - bases[i][0] * start[c] - bases[i][degree] * end[c]));
  const inner = degree > 1 ? solve(new Matrix(bases.map((basis) => basis.slice(1, -1))), new Matrix(targets)).to1DArray() : [];
  const curve = bezierFrom(Float64Array.from([...start, ...inner, ...end]), !!denominator, origin, net);
  return curve.weights?.some((weight) => !(weight > 1e-9 * start[3])) ? undefined : { ...edge, net: curve };
}

function* candidates(edge: Edge, mostDegree: number, fittedDegrees: number): Generator<Edge | undefined> {
  yield asConic(edge, mostDegree);
  if (edge.net.weights && edge.net.degree <= mostDegree) yield fitted(edge, edge.net.degree, true);
  for (let degree = 1; degree <= Math.min(fittedDegrees, mostDegree); degree++) yield fitted(edge, degree, false);
}

function firstWithin(edges: Iterable<Edge | undefined>, tolerance: number): Edge | undefined {
  for (const edge of edges) if (edge && edgeDeviation(edge, edge.net, tolerance) <= tolerance) return edge;
  return undefined;
}

const fits = ({ net }: Edge, mostDegree: number): boolean => isBezier(net) && net.degree <= mostDegree;

/** One piece if the edge is one to rounding, as is a conic or a curve with inserted knots. Otherwise the edge as it is. */
export function simplestEdge(edge: Edge, mostDegree = Infinity): Edge {
  if (fits(edge, mostDegree)) return edge;
  return firstWithin(candidates(edge, mostDegree, edge.net.degree), 1e-12 * netSize(edge.net) + 16 * edge.slack) ?? edge;
}

/** One piece with the same ends that is proved to be within the tolerance of the edge's source, if one is found. */
export function approximateEdge(edge: Edge, tolerance: number, mostDegree = Infinity): Edge | undefined {
  if (fits(edge, mostDegree)) return edge;
  return firstWithin(candidates(edge, mostDegree, mostDegree < Infinity ? mostDegree : MOST_FITTED_DEGREE), tolerance);
}
