/** The part of a line, a conic or a curve between two places on it, as a curve of the model. */
import { curveDomain, isCurve } from '../domain.js';
import { curvePoint } from '../evaluate.js';
import { nearestOnCurve, projectToCurve } from '../projection.js';
import { clamp, evenly } from '../range.js';
import { piecewiseKnots } from '../spline/bspline.js';
import { roughLength } from '../spline/rational-form.js';
import { TURN, lineThrough } from '../trimming/charts/chart.js';
import { joined, leavesOf } from '../trimming/parts.js';
import type { Curve, NurbsCurve, Point, Range } from '../types.js';
import { addScaled, distance, dot, scale, subtract } from '../vector.js';
import { asArc, senseAlong } from './analytic.js';
import type { Conic, Line, Path } from './types.js';

/** As shares of a curve's length: how near an end a place is that end, and how far apart the ends of a closed curve may be. */
const AT_END = 1e-7,
  NEARLY_CLOSED = 0.01;

/** A parameter of the path, or a point on or near it. */
export type Place = number | Point;

export const isBounded = (path: Path): path is Curve => isCurve(path);

const inFrame = ({ origin, xAxis, yAxis }: Conic, x: number, y: number): Point => addScaled(addScaled(origin, xAxis, x), yAxis, y);

function conicJet(conic: Conic, t: number): Point[] {
  const { type, a, b, xAxis, yAxis } = conic;
  const [even, odd] = type === 'ellipse' ? [Math.cos(t), Math.sin(t)] : [Math.cosh(t), Math.sinh(t)];
  const [x, y, dx, dy] = type === 'parabola' ? [t * t, t, 2 * t, 1] : [even, odd, type === 'ellipse' ? -odd : odd, even];
  return [inFrame(conic, a * x, b * y), addScaled(scale(xAxis, a * dx), yAxis, b * dy)];
}

function parameterOn(path: Line | Conic, place: Place): number {
  if (typeof place === 'number') return place;
  const offset = subtract(place, path.origin);
  if (path.type === 'line') return dot(offset, path.direction) / dot(path.direction, path.direction);
  const [x, y] = [dot(offset, path.xAxis) / path.a, dot(offset, path.yAxis) / path.b];
  const guess = path.type === 'ellipse' ? Math.atan2(y, x) : path.type === 'hyperbola' ? Math.asinh(y) : y;
  // On a slender conic the guess magnifies a point's distance from it.
  return projectToCurve((t) => conicJet(path, t), place, guess, [-Infinity, Infinity], 1e-12 * Math.abs(path.b));
}

/** Rational quadratics, each with its middle point where the tangents at its ends meet. */
export function conicArc(conic: Conic, [from, to]: Range): NurbsCurve {
  const { type, a, b } = conic;
  const count = type === 'ellipse' ? Math.ceil(Math.abs(to - from) / 1.6) : 1;
  const half = (to - from) / (2 * count);
  const [even, odd] = type === 'ellipse' ? [Math.cos, Math.sin] : [Math.cosh, Math.sinh];
  const points = evenly([from, to], 2 * count).flatMap((t, i) => {
    if (type === 'parabola') return inFrame(conic, a * (i % 2 ? from * to : t * t), b * t);
    const reach = i % 2 ? 1 / even(half) : 1;
    return inFrame(conic, a * reach * even(t), b * reach * odd(t));
  });
  const weights = Float64Array.from({ length: 2 * count + 1 }, (_, i) => (i % 2 ? even(half) : 1));
  const knots = piecewiseKnots(2, evenly([0, Math.abs(to - from)], count));
  return { type: 'curve', degree: 2, knots, points: Float64Array.from(points), ...(type !== 'parabola' && { weights }) };
}

function ellipseBetween(conic: Conic, from: number, to: number, backwards: boolean): Curve {
  const sense = backwards ? -1 : 1;
  const turned = (((sense * (to - from)) % TURN) + TURN) % TURN;
  const sweep = turned < 1e-11 || turned > TURN - 1e-11 ? TURN : turned;
  if (conic.a !== conic.b) return conicArc(conic, [from, from + sense * sweep]);
  const start = (sense * from) % TURN;
  const angles: Range = [start, start + sweep];
  return {
    type: 'arc',
    centre: conic.origin,
    xAxis: conic.xAxis,
    yAxis: scale(conic.yAxis, sense),
    radius: conic.a,
    angles,
    domain: angles,
  };
}

/** On an open curve the places say which way it runs. */
function curveBetween(curve: Curve, from: Place, to: Place, backwards: boolean): Curve | undefined {
  const domain = curveDomain(curve);
  const [first, last] = backwards ? domain.toReversed() : domain;
  const length = roughLength(curve);
  const opening = distance(curvePoint(curve, first), curvePoint(curve, last));
  const isClosed = opening <= NEARLY_CLOSED * length;
  const locate = (place: Place, end: number): number => {
    if (typeof place === 'number') {
      // A closed curve's parameter may run on into the next turn.
      const [period, past] = [domain[1] - domain[0], Math.abs(place - clamp(place, domain))];
      return clamp(isClosed && past > AT_END * period ? place - period * Math.floor((place - domain[0]) / period) : place, domain);
    }
    const fromEnd = distance(curvePoint(curve, end), place);
    if (fromEnd <= AT_END * length) return end;
    const { t, gap } = nearestOnCurve(curve, place);
    return fromEnd <= 2 * gap + (isClosed ? Math.min(4 * opening, NEARLY_CLOSED * length) : 0) ? end : t;
  };
  const [start, end] = [locate(from, first), locate(to, last)];
  const wraps = isClosed && (backwards ? start <= end : start >= end);
  const around = wraps ? [...leavesOf(curve, [start, last]), ...leavesOf(curve, [first, end])] : [];
  if (!around.length && start === domain[0] && end === domain[1]) return curve;
  const leaves = around.length ? around : leavesOf(curve, [start, end]);
  return leaves.length ? joined(leaves) : undefined;
}

/** It runs from `from` to `to`, against the path if `backwards`, and all round a closed path if they are one. Undefined if it has no length. */
export function pathBetween(path: Path, from: Place, to: Place, backwards: boolean): Curve | undefined {
  if (isBounded(path)) return curveBetween(path, from, to, backwards);
  const [start, end] = [parameterOn(path, from), parameterOn(path, to)];
  if (path.type === 'ellipse') return ellipseBetween(path, start, end, backwards);
  if (start === end) return undefined;
  if (path.type !== 'line') return conicArc(path, [start, end]);
  const [a, b] = [start, end].map((t) => addScaled(path.origin, path.direction, t));
  return distance(a, b) ? lineThrough(a, b, [0, distance(a, b)]) : undefined;
}

/** Whether these vertices cut out of a line or a circle the part that the curve covers, and not the rest of it. */
export function endsCutOut(curve: Curve, path: Line | Conic, ends: readonly Point[], reversed: boolean): boolean {
  const sense = reversed ? -1 : 1;
  const step = sense * (parameterOn(path, ends[1]) - parameterOn(path, ends[0]));
  if (senseAlong(curve, path) !== sense) return false;
  const arc = asArc(curve);
  return path.type === 'line'
    ? step > 0
    : !!arc && Math.abs((step > 0 ? step : step + 2 * Math.PI) - (arc.angles[1] - arc.angles[0])) < Math.PI / 2;
}
