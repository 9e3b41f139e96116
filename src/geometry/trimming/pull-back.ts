/** From an edge in space to its trim in a surface's parameters. */
import { curveDomain, remap } from '../domain.js';
import { curvePoint } from '../evaluate.js';
import { spanSamples } from '../projection.js';
import { between, evenly } from '../range.js';
import { findSpan, piecewiseKnots } from '../spline/bspline.js';
import { reverseNet } from '../spline/rational-form.js';
import type { Arc, Curve, NurbsCurve, Point } from '../types.js';
import { add, distance, pointAt, scale, subtract } from '../vector.js';
import { lineThrough, periodsTowards, sizeOfPoints, withCoordinate, type Chart, type Pole } from './charts/chart.js';
import { fitCubics, nearestOnLine } from './fitting.js';

const MOST_HALVINGS = 12;
/** In tolerances: how far a foot may be from its sample before one is sought elsewhere on the surface. */
const KEEPS_TO_ITS_SIDE = 1000;

/** Samples of an edge, and their feet on a surface. Those go on past the domain where the edge crosses a seam. */
export interface Footprint {
  edge: Curve;
  parameters: number[];
  feet: Point[];
  /** The largest distance from a sample to its foot. */
  gap: number;
  size: number;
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

function footOf(chart: Chart, target: Point, near: Point | undefined, enough: number): Point {
  const uv = chart.locate(target, near, enough);
  return near ? add(uv, periodsTowards(chart.periods, uv, near)) : uv;
}

/** Follows the edge outwards from one of its samples. `worst` is the sample nearest to where it is furthest from the surface. */
function footprintFrom(
  chart: Chart,
  edge: Curve,
  coarse: readonly number[],
  middle: number,
  enough: number,
): Footprint & { worst: number } {
  let [gap, worst] = [0, coarse[middle]];
  const sample = (t: number, near?: Point): { t: number; point: Point; uv: Point } => {
    const point = curvePoint(edge, t);
    const uv = footOf(chart, point, near, near ? 4 * gap + enough : 0);
    const own = distance(chart.point(uv), point);
    if (!(own <= gap)) [gap, worst] = [own, t];
    return { t, point, uv };
  };
  const first = sample(coarse[middle]);
  const [before, after] = [coarse.slice(0, middle).reverse(), coarse.slice(middle + 1)].map((ahead) => {
    const run = [first];
    const goTo = (t: number, depth: number): void => {
      const last = run.at(-1)!;
      const next = sample(t, last.uv);
      // Past a pole the angle swings fast, and only short steps tell which way.
      const isLong = chart.periods.some((period, axis) => period && Math.abs(next.uv[axis] - last.uv[axis]) > period / 6);
      if (!isLong || depth === MOST_HALVINGS || run.length > 64 * coarse.length) return void run.push(next);
      goTo((last.t + t) / 2, depth + 1);
      goTo(t, depth + 1);
    };
    for (const t of ahead) goTo(t, 0);
    return run.slice(1);
  });
  const all = [...before.reverse(), first, ...after];
  const size = sizeOfPoints(all.map(({ point }) => point));
  return { edge, parameters: all.map(({ t }) => t), feet: all.map(({ uv }) => uv), gap, size, worst: coarse.findIndex((t) => t >= worst) };
}

export function footprintOf(chart: Chart, edge: Curve, tolerance: number): Footprint {
  const coarse = chart.affine ? spanSamples(edge, 2, edge.type === 'arc' ? 8 : 2) : spanSamples(edge, 3, 12);
  // From the middle, as the ends may be poles.
  const footprint = footprintFrom(chart, edge, coarse, coarse.length >> 1, KEEPS_TO_ITS_SIDE * tolerance);
  if (footprint.gap <= tolerance || chart.affine || chart.round) return footprint;
  // Along a thin edge, such as a blade's, it may have followed the wrong side of the surface, which shows where the sides part.
  const point = curvePoint(edge, coarse[footprint.worst]);
  if (!(distance(chart.point(chart.locate(point)), point) < footprint.gap / 2)) return footprint;
  const other = footprintFrom(chart, edge, coarse, footprint.worst, footprint.gap / 2);
  return other.gap < footprint.gap ? other : footprint;
}

/** Within `reach` of a pole one parameter is noise, so there the trim keeps the value that it came with. */
function steadiedAt(pole: Pole, end: number, chart: Chart, footprint: Footprint, reach: number): (t: number, uv: Point) => Point {
  const { edge, parameters, feet } = footprint;
  const [from, to] = end ? curveDomain(edge).toReversed() : curveDomain(edge);
  let share = 1e-5;
  while (share < 0.1 && distance(curvePoint(edge, between(from, to, share)), pole.point) < reach) share *= 2;
  const limit = between(from, to, share);
  const isInside = (t: number): boolean => (t - limit) * (to - from) < 0;
  const outside = end ? parameters.findLastIndex((t) => !isInside(t)) : parameters.findIndex((t) => !isInside(t));
  const heading = footOf(chart, curvePoint(edge, limit), feet[outside], reach);
  return (t, uv) => (isInside(t) ? withCoordinate(heading, pole.axis, remap(t, [limit, from], [heading[pole.axis], pole.at])) : uv);
}

/** A line through the feet, if one comes close enough: by choice on a side of the domain, or else along u or v. */
function lineAlong(chart: Chart, feet: readonly Point[], { gap, size }: Footprint, tolerance: number): NurbsCurve | undefined {
  const points = feet.map(chart.point);
  const [first, middle, last] = [feet[0], feet[feet.length >> 1], feet.at(-1)!];
  const isClose = (move: (uv: Point) => Point, allowed: number): boolean =>
    feet.every((uv, i) => distance(chart.point(move(uv)), points[i]) <= Math.min(allowed, size / 20));
  for (const axis of [0, 1]) {
    const [period, [low, high]] = [chart.periods[axis], chart.domain[axis]];
    const side = period ? low + period * Math.round((middle[axis] - low) / period) : middle[axis] - low < high - middle[axis] ? low : high;
    for (const value of chart.fixedSeams[axis] ? [side, middle[axis]] : [middle[axis]]) {
      const move = (uv: Point): Point => withCoordinate(uv, axis, value);
      if (isClose(move, tolerance + gap / 2)) return lineThrough(move(first), move(last));
    }
  }
  return isClose((uv) => nearestOnLine(first, last, uv), tolerance + gap / 4) ? lineThrough(first, last) : undefined;
}

/** The trim is clamped, and runs the way of the edge. `poles` are those at its start and its end, give or take `slack`. */
export function pullBack(
  chart: Chart,
  footprint: Footprint,
  poles: readonly (Pole | undefined)[],
  tolerance: number,
  slack: number,
): NurbsCurve {
  const { edge, gap } = footprint;
  const net = chart.affine ? clampedNet(edge) : undefined;
  if (net) return mapPoints(net, (point) => chart.locate(point));
  const steadiers = poles.flatMap((pole, end) => (pole ? steadiedAt(pole, end, chart, footprint, 16 * slack) : []));
  const steady = (t: number, uv: Point): Point => steadiers.reduce((foot, steadier) => steadier(t, foot), uv);
  const feet = footprint.feet.map((uv, i) => steady(footprint.parameters[i], uv));
  const parameters = Float64Array.from(footprint.parameters);
  const path = (t: number): Point => steady(t, footOf(chart, curvePoint(edge, t), feet[findSpan(0, parameters, t)], 4 * (gap + tolerance)));
  const apart = (a: Point, b: Point): number => distance(chart.point(a), chart.point(b));
  return lineAlong(chart, feet, footprint, tolerance) ?? fitCubics(path, spanSamples(edge, 1, 2), apart, tolerance + gap / 4);
}
