/**
 * A chain of arcs and lines as a spline with another curve's parameters. It runs through every link once, from end to end, and never
 * turns back. That holds whatever the other curve is, which only sets the pace. docs/guarantee.md has the derivation.
 */
import { multiplyBezier } from '../../geometry/bezier/algebra.js';
import type { Link } from '../../geometry/chain.js';
import { clamp } from '../../geometry/range.js';
import { ROUNDOFF, storageError } from '../../geometry/rounding.js';
import { bezierPart, findSpan, piecewiseKnots } from '../../geometry/spline/bspline.js';
import { fromHomogeneous, toHomogeneous } from '../../geometry/spline/net.js';
import type { Arc, NurbsCurve, Point, Range } from '../../geometry/types.js';
import { add, addScaled, dot, norm, pointAt, scale, subtract } from '../../geometry/vector.js';
import { cosineAndSine } from '../circle.js';
import type { SplineForm } from '../spline-form.js';
import { jointParameters, polygonLength } from './joints.js';

/** In radians. The rounding is counted for cells up to the second, and the first keeps the bound within 0.3% of the distance. */
const [USUAL_CELL, WIDEST_CELL] = [0.3, 1];

/** The rational function s = Σ sᵢ bᵢ Bᵢ / Σ bᵢ Bᵢ, and the control point and weight that it gives for those of s, s² and 1. */
interface Cell {
  s: number[];
  b: number[];
  range: Range;
  place(s: number, square: number, one: number): [Point, number];
}

/** A link, on which a place is an angle or a share of the line. */
interface Track {
  ends: Range;
  /** The length of one unit of place, or more. */
  size: number;
  widest: number;
  placeOf(point: Point, near: number): number;
  cell(points: readonly Point[], range: Range): Cell;
}

function lineTrack({ from, to }: Link): Track {
  const along = subtract(to, from);
  const placeOf = (point: Point): number => dot(subtract(point, from), along) / dot(along, along);
  const place: Cell['place'] = (s, _, one) => [addScaled(from, along, s / one), one];
  const cell: Track['cell'] = (points, range) => ({ s: points.map(placeOf), b: points.map(() => 1), range, place });
  return { ends: [0, 1], size: norm(along), widest: Infinity, placeOf, cell };
}

/** With s the tangent of half the angle from the cell's middle, the point is ((1 − s²), 2s) / (1 + s²). */
function arcTrack({ centre, xAxis, yAxis, radius, angles }: Arc): Track {
  const [x, y] = [scale(xAxis, radius), scale(yAxis, radius)];
  const seen = (point: Point, cos: number, sin: number): [number, number] => {
    const offset = subtract(point, centre);
    const [p, q] = [dot(offset, x) / dot(x, x), dot(offset, y) / dot(y, y)];
    return [cos * p + sin * q, cos * q - sin * p];
  };
  return {
    ends: angles,
    size: norm(x) + norm(y),
    widest: WIDEST_CELL,
    placeOf(point, near) {
      const [p, q] = seen(point, Math.cos(near), Math.sin(near));
      return near + Math.atan2(q, p);
    },
    cell(points, [from, to]) {
      const [[cos, sin], [adjacent, opposite]] = [cosineAndSine((from + to) / 2), cosineAndSine((to - from) / 4)];
      const local = points.map((point) => seen(point, cos, sin));
      // Projecting from the far side of the circle leaves a point on the circle where it is.
      const b = local.map(([p]) => clamp(1 + p, [1, 4]));
      const place: Cell['place'] = (s, square, one) => {
        const [p, q] = [(one - square) / (one + square), (2 * s) / (one + square)];
        return [add(centre, addScaled(scale(x, cos * p - sin * q), y, sin * p + cos * q)), one + square];
      };
      return { s: local.map(([, q], i) => q / b[i]), b, range: [-opposite / adjacent, opposite / adjacent], place };
    },
  };
}

class Tracer {
  readonly breaks: number[];
  readonly points: number[] = [];
  readonly weights: number[] = [];
  private readonly origin: Point;
  private readonly homogeneous: Float64Array;

  constructor(private readonly pace: NurbsCurve) {
    this.breaks = [pace.knots[pace.degree]];
    this.origin = pointAt(pace.points, 0);
    this.homogeneous = toHomogeneous(pace, this.origin);
  }

  /** The pace between two parameters of one span. */
  part(from: number, to: number): { points: Point[]; weights: Float64Array } {
    const { degree, knots } = this.pace;
    const { points, weights } = fromHomogeneous(bezierPart(degree, knots, this.homogeneous, 4, from, to), true, this.origin);
    return { points: Array.from({ length: degree + 1 }, (_, i) => pointAt(points, i)), weights: weights! };
  }

  /** Covers the whole track up to the parameter `last`. False if a cell would be too wide. */
  follow(track: Track, last: number): boolean {
    const { degree, knots } = this.pace;
    let [place, cuts] = [track.ends[0], 200];
    for (const ends: number[] = []; this.breaks.at(-1)! < last;) {
      const from = this.breaks.at(-1)!;
      if (!ends.length) [ends[0], cuts] = [Math.min(last, knots[findSpan(degree, knots, from) + 1]), cuts + 4];
      const [to, middle] = [ends.at(-1)!, (from + ends.at(-1)!) / 2];
      const { points, weights } = this.part(from, to);
      const places = points.map((point) => track.placeOf(point, place));
      const length = polygonLength(points);
      const noise = 1e-6 * length + 1e-14 * (track.size + norm(points[0]));
      const turnsBack = ends.length < 8 && places.some((own, i) => (places[i - 1] - own) * track.size > noise);
      if ((turnsBack || length > (USUAL_CELL * track.widest * track.size) / 2) && from < middle && middle < to && cuts-- > 0) {
        ends.push(middle);
        continue;
      }
      const end = to === last ? track.ends[1] : clamp(places[degree], [place, track.ends[1]]);
      if (!(end - place <= track.widest)) return false;
      this.add(track.cell(points, [place, end]), weights);
      this.breaks.push(ends.pop()!);
      place = end;
    }
    return true;
  }

  /** Coefficients that rise from one end of the range to the other make a function that does. */
  private add({ s, b, range: [low, high], place }: Cell, weights: Float64Array): void {
    const heaviest = Math.max(...weights);
    const denominator = weights.map((weight, i) => (weight / heaviest) * b[i]);
    let reached = low;
    const numerator = denominator.map(
      (weight, i) => weight * (reached = i === s.length - 1 ? high : i ? clamp(s[i], [reached, high]) : low),
    );
    const [linear, square] = [multiplyBezier(numerator, denominator, 1), multiplyBezier(numerator, numerator, 1)];
    multiplyBezier(denominator, denominator, 1).forEach((one, i) => {
      const [point, weight] = place(linear[i], square[i], one);
      this.points.push(...point);
      this.weights.push(weight);
    });
  }
}

/** Undefined if the chain does not follow the curve even roughly. */
export function traced(links: readonly Link[], pace: NurbsCurve): SplineForm<NurbsCurve> | undefined {
  const tracer = new Tracer(pace);
  const cuts = jointParameters(pace, (from, to) => tracer.part(from, to).points, links);
  if (!cuts) return undefined;
  let slack = 0;
  for (const [i, link] of links.entries()) {
    const track = link.arc ? arcTrack(link.arc) : lineTrack(link);
    if (!tracer.follow(track, cuts[i + 1])) return undefined;
    slack = Math.max(slack, ROUNDOFF * track.size * (8 * Math.max(...track.ends.map(Math.abs)) + 8 * pace.degree + 320));
  }
  const [degree, points, weights] = [2 * pace.degree, Float64Array.from(tracer.points), Float64Array.from(tracer.weights)];
  const net: NurbsCurve = { type: 'curve', degree, knots: piecewiseKnots(degree, tracer.breaks, degree + 1), points, weights };
  return { net, slack: slack + 2 * storageError(points) };
}
