/** Curves through sampled paths: cubics in general, and the exact curve over a parameter line where there is one. */
import { projectToSegment } from '../projection.js';
import { evenly } from '../range.js';
import { piecewiseKnots } from '../spline/bspline.js';
import type { Arc, Curve, NurbsCurve, Point, Range } from '../types.js';
import { add, addScaled, distance, mix, normalize, scale, subtract } from '../vector.js';
import { lineThrough, withCoordinate, type Chart } from './charts/chart.js';

const MOST_HALVINGS = 12;
/** Beyond those that it starts with. It ends the fit of a path that is noise. */
const MOST_SPANS = 2000;

const blend = (points: readonly Point[], shares: readonly number[], total: number): Point =>
  points.reduce((sum, point, i) => addScaled(sum, subtract(point, points[0]), shares[i] / total), points[0]);

/** Cubics through the path at thirds of each span, halved until they are close at the sixths between. */
export function fitCubics(
  path: (t: number) => Point,
  parameters: readonly number[],
  apart: (a: Point, b: Point) => number,
  tolerance: number,
): NurbsCurve {
  const breaks = [parameters[0]],
    points = [path(parameters[0])];
  let spare = MOST_SPANS;
  const fit = (start: number, end: number, depth: number): void => {
    const samples = evenly([start, end], 6).map((t, i) => (i ? path(t) : points.at(-1)!));
    const thirds = samples.filter((_, i) => i % 2 === 0);
    const sixths = [
      [5, 15, -5, 1],
      [-1, 9, 9, -1],
      [1, -5, 15, 5],
    ];
    const middle = (start + end) / 2;
    const mayHalve = depth < MOST_HALVINGS && spare > 0 && start < middle && middle < end;
    if (mayHalve && sixths.some((shares, i) => apart(blend(thirds, shares, 16), samples[2 * i + 1]) > tolerance)) {
      spare--;
      fit(start, middle, depth + 1);
      return fit(middle, end, depth + 1);
    }
    breaks.push(end);
    points.push(blend(thirds, [-5, 18, -9, 2], 6), blend(thirds, [2, -9, 18, -5], 6), thirds[3]);
  };
  parameters.slice(1).forEach((end, i) => fit(parameters[i], end, 0));
  return { type: 'curve', degree: 3, knots: piecewiseKnots(3, breaks), points: Float64Array.from(points.flat()) };
}

export const nearestOnLine = (from: Point, to: Point, point: Point): Point => mix(from, to, projectToSegment(from, to, point));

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
  const [start, end] = [path(0), path(1)];
  const isStraight = evenly([0, 1], 31).every((t) => distance(nearestOnLine(start, end, path(t)), path(t)) <= tolerance);
  if (isStraight) return lineThrough(start, end);
  return chart.round ? arcAlong(chart, from, to) : fitCubics(path, evenly([0, 1], 4), distance, tolerance);
}
