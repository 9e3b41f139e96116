/** From an edge in space to its trim in a surface's parameters, and back. Gaps here are sampled, as in any modeller. */
import { projectToSegment } from '../projection.js';
import { evenly } from '../range.js';
import { findSpan, piecewiseKnots } from '../spline/bspline.js';
import { curveBreaks, curveDomain } from '../domain.js';
import { curvePoint } from '../evaluate.js';
import { reverseNet } from '../spline/rational-form.js';
import type { Arc, Curve, NurbsCurve, Point, Range } from '../types.js';
import { add, addScaled, distance, mix, normalize, pointAt, scale, subtract } from '../vector.js';
import { lineThrough, withCoordinate, type Chart } from './chart.js';

const MOST_HALVINGS = 8;

export interface Fitted {
  /** Clamped. */
  curve: NurbsCurve;
  /** How far it strays, in space. */
  gap: number;
}

/** C(−t), exactly. */
export function runBackwards(curve: NurbsCurve): NurbsCurve {
  return { ...curve, knots: curve.knots.map((knot) => 0 - knot).reverse(), ...reverseNet(curve) };
}

export function mapPoints(net: NurbsCurve, map: (point: Point, index: number) => Point): NurbsCurve {
  const points = new Float64Array(net.points.length);
  for (let i = 0; 3 * i < points.length; i++) points.set(map(pointAt(net.points, i), i), 3 * i);
  return { ...net, points };
}

const blend = (points: readonly Point[], shares: readonly number[], total: number): Point =>
  points.reduce((sum, point, i) => addScaled(sum, subtract(point, points[0]), shares[i] / total), points[0]);

/** Cubics through the path at thirds of each span, halved until they are close at the sixths between. */
function fitCubics(
  path: (t: number) => Point,
  parameters: readonly number[],
  apart: (a: Point, b: Point) => number,
  tolerance: number,
): Fitted {
  const breaks = [parameters[0]],
    points = [path(parameters[0])];
  let gap = 0;
  const fit = (start: number, end: number, depth: number): void => {
    const samples = evenly([start, end], 6).map(path);
    const thirds = samples.filter((_, i) => i % 2 === 0);
    const sixths = [
      [5, 15, -5, 1],
      [-1, 9, 9, -1],
      [1, -5, 15, 5],
    ];
    const error = Math.max(...sixths.map((shares, i) => apart(blend(thirds, shares, 16), samples[2 * i + 1])));
    if (depth < MOST_HALVINGS && error > tolerance) {
      fit(start, (start + end) / 2, depth + 1);
      return fit((start + end) / 2, end, depth + 1);
    }
    gap = Math.max(gap, error);
    breaks.push(end);
    points.push(blend(thirds, [-5, 18, -9, 2], 6), blend(thirds, [2, -9, 18, -5], 6), thirds[3]);
  };
  parameters.slice(1).forEach((end, i) => fit(parameters[i], end, 0));
  return { curve: { type: 'curve', degree: 3, knots: piecewiseKnots(3, breaks), points: Float64Array.from(points.flat()) }, gap };
}

const nearestOnLine = (from: Point, to: Point, point: Point): Point => mix(from, to, projectToSegment(from, to, point));

/** On a cylinder, cone, sphere or torus, a parameter that bends is the angle of a circle. */
function arcAlong({ point }: Chart, from: Point, to: Point): Arc {
  const step = subtract(to, from);
  const axis = Math.abs(step[0]) > Math.abs(step[1]) ? 0 : 1;
  const [start, quarter, half] = [0, 0.5, 1].map((share) =>
    point(withCoordinate(from, axis, from[axis] + Math.sign(step[axis]) * share * Math.PI)),
  );
  const centre = scale(add(start, half), 0.5);
  const angles: Range = [0, Math.abs(step[axis])];
  const [xAxis, yAxis] = [start, quarter].map((end) => normalize(subtract(end, centre)));
  return { type: 'arc', centre, xAxis, yAxis, radius: distance(start, centre), angles, domain: angles };
}

/** The curve in space over a trim along u or along v. */
export function pushForward(chart: Chart, from: Point, to: Point, tolerance: number): Curve {
  const path = (t: number): Point => chart.point(mix(from, to, t));
  const isStraight = evenly([0, 1], 31).every((t) => distance(nearestOnLine(path(0), path(1), path(t)), path(t)) <= tolerance);
  if (isStraight) return lineThrough(path(0), path(1));
  return chart.fixedSeams ? fitCubics(path, evenly([0, 1], 4), distance, tolerance).curve : arcAlong(chart, from, to);
}

/** The parameter that has no effect here, if this is a pole. */
export function poleAxis({ point, domain, periods }: Chart, uv: Point, tolerance: number): number | undefined {
  return [0, 1].find((axis) => {
    const range = domain[axis];
    const isBounded = periods[1 - axis] === 0 && domain[1 - axis].some(Number.isFinite);
    return (
      isBounded &&
      range.every(Number.isFinite) &&
      evenly(range, 5).every((t) => distance(point(withCoordinate(uv, axis, t)), point(uv)) <= 4 * tolerance)
    );
  });
}

/** Whole periods that bring `uv` nearest to `near`. */
export function periodsTowards({ periods }: Chart, uv: Point, near: Point): Point {
  return [...periods.map((period, axis) => period && period * Math.round((near[axis] - uv[axis]) / period)), 0] as Point;
}

function rationalArc(arc: Arc): NurbsCurve {
  const count = Math.ceil((arc.angles[1] - arc.angles[0]) / 1.6);
  const weight = Math.cos((arc.angles[1] - arc.angles[0]) / (2 * count));
  const points = evenly(arc.domain, 2 * count).map((t, i) =>
    add(arc.centre, scale(subtract(curvePoint(arc, t), arc.centre), i % 2 ? 1 / weight : 1)),
  );
  const weights = Float64Array.from(points, (_, i) => (i % 2 ? weight : 1));
  return {
    type: 'curve',
    degree: 2,
    knots: piecewiseKnots(2, evenly(arc.domain, count)),
    points: Float64Array.from(points.flat()),
    weights,
  };
}

function clampedNet(curve: Curve): NurbsCurve | undefined {
  if (curve.type !== 'curve') return curve.type === 'arc' ? rationalArc(curve) : undefined;
  const [start, end] = curveDomain(curve);
  return curve.knots[0] === start && curve.knots.at(-1) === end ? curve : undefined;
}

/** The trim runs the way of the edge, and goes on past the domain where it crosses a seam. */
export function pullBack(chart: Chart, edge: Curve, tolerance: number): Fitted {
  const breaks = curveBreaks(edge);
  const divided = (each: number): number[] => [breaks[0], ...breaks.slice(1).flatMap((end, i) => evenly([breaks[i], end], each).slice(1))];
  const parameters = Float64Array.from(divided(Math.max(3, Math.ceil(16 / (breaks.length - 1)))));
  const last = parameters.length - 1;
  let gap = 0;
  const follow = (t: number, near?: Point): Point => {
    const target = curvePoint(edge, t);
    let uv = chart.locate(target, near);
    const free = near && (t === breaks[0] || t === breaks.at(-1)) ? poleAxis(chart, uv, tolerance) : undefined;
    // At a pole the trim ends where it was heading.
    if (free !== undefined) uv = withCoordinate(uv, free, follow(t + 1e-2 * (parameters[t === breaks[0] ? 1 : last - 1] - t), near)[free]);
    gap = Math.max(gap, distance(chart.point(uv), target));
    return near ? add(uv, periodsTowards(chart, uv, near)) : uv;
  };

  // Outwards from the middle, as the ends may be poles.
  const middle = last >> 1;
  const samples: Point[] = [];
  for (let i = middle; i <= last; i++) samples[i] = follow(parameters[i], samples[i - 1]);
  for (let i = middle - 1; i >= 0; i--) samples[i] = follow(parameters[i], samples[i + 1]);

  const net = chart.affine ? clampedNet(edge) : undefined;
  if (net) return { curve: mapPoints(net, (point) => chart.locate(point)), gap };
  const apart = (a: Point, b: Point): number => distance(chart.point(a), chart.point(b));
  if (samples.every((uv) => apart(nearestOnLine(samples[0], samples[last], uv), uv) <= tolerance + gap / 4)) {
    return { curve: lineThrough(samples[0], samples[last]), gap: 1.25 * gap + tolerance };
  }
  const path = (t: number): Point => follow(t, samples[findSpan(0, parameters, t)]);
  const fitted = fitCubics(path, divided(breaks.length > 4 ? 1 : 4), apart, tolerance + gap / 4);
  return { curve: fitted.curve, gap: 1.25 * (gap + fitted.gap) };
}
