/** The entities that are curves, in world coordinates. */
import { InputError } from '../../../errors.js';
import { chainOf, type Link } from '../../../geometry/chain.js';
import { conicArc } from '../../../geometry/exchange/paths.js';
import { piecewiseKnots } from '../../../geometry/spline/bspline.js';
import { transformCurve } from '../../../geometry/transform-shape.js';
import { columnOf, transformPoint } from '../../../geometry/transform.js';
import { TURN } from '../../../geometry/trimming/charts/chart.js';
import type { Arc, Curve, NurbsCurve, Point, Range, Transform } from '../../../geometry/types.js';
import { validateFreeform } from '../../../geometry/validate.js';
import { AXES, addScaled, cross, distance, mix, norm, normalize, scale, subtract } from '../../../geometry/vector.js';
import { constructionError } from '../../../proof/converted.js';
import { Unsupported, curveRounding } from '../../exchange/reading.js';
import { readOcs } from '../ocs.js';
import type { Entity, Fields } from '../syntax/entity.js';

export interface ReadCurve {
  curve: Curve;
  /** Those in it that the file holds as splines or ellipses. */
  splines: NurbsCurve[];
  /** How far computing it may have moved it. */
  rounding: number;
}

/** Of a spline that has fit points and no control points. */
export class OnlyFitPoints extends Error {}

/** A smaller bulge is read as a line, since its centre would be too far off to keep the digits of its ends. */
const LEAST_BULGE = 1e-7;

const computed = (curve: Curve, splines: NurbsCurve[] = [], more = 0): ReadCurve => ({
  curve,
  splines,
  rounding: more + curveRounding(curve),
});

/** Anticlockwise from one angle to the other, in radians. Undefined if they are equal. `full` is a whole turn in their unit. */
export function turnBetween(from: number, to: number, full: number): Range | undefined {
  if (from === to) return undefined;
  const rest = (((to - from) % full) + full) % full;
  // Writers cut 2π short, and round it up.
  const isWhole = Math.abs(to - from) > full / 2 && rest < 1e-6 * full;
  const start = ((from % full) / full) * TURN;
  return isWhole ? [0, TURN] : rest ? [start, start + (rest / full) * TURN] : undefined;
}

export function arcIn(frame: Transform, centre: Point, radius: number, angles: Range | undefined, sense = 1): ReadCurve | undefined {
  if (!angles || !(radius > 0) || angles[0] === angles[1]) return undefined;
  const [xAxis, yAxis] = [columnOf(frame, 0), scale(columnOf(frame, 1), sense)];
  return computed({ type: 'arc', centre: transformPoint(frame, centre), xAxis, yAxis, radius, angles, domain: angles });
}

export function ellipseOf(origin: Point, major: Point, normal: Point, ratio: number, angles: Range | undefined): ReadCurve | undefined {
  const [a, side] = [norm(major), cross(normal, major)];
  if (!angles || angles[0] === angles[1] || !norm(side) || !ratio) return undefined;
  const curve = conicArc({ type: 'ellipse', origin, xAxis: normalize(major), yAxis: normalize(side), a, b: a * ratio }, angles);
  if (angles[1] - angles[0] === TURN) curve.points.copyWithin(curve.points.length - 3, 0, 3);
  return computed(curve, [curve], constructionError(norm(origin) + a * (1 + Math.abs(ratio))));
}

/** Straight from point to point. */
export function polygonOf(all: readonly Point[]): ReadCurve | undefined {
  const points = all.filter((point, i) => !i || distance(point, all[i - 1]));
  if (points.length < 2) return undefined;
  const knots = piecewiseKnots(1, [...points.keys()]);
  return computed({ type: 'curve', degree: 1, knots, points: Float64Array.from(points.flat()) });
}

/** The bulge is the tangent of a quarter of the sweep. */
function bulgeArc(from: Point, to: Point, bulge: number): Arc {
  const [chord, sweep] = [subtract(to, from), 4 * Math.atan(Math.abs(bulge))];
  const outwards = addScaled(scale(chord, -0.5), cross(AXES[2], chord), (bulge - 1 / bulge) / 4);
  const [radius, xAxis] = [norm(outwards), normalize(outwards)];
  const centre = addScaled(mix(from, to, 0.5), cross(AXES[2], chord), (1 / bulge - bulge) / 4);
  const yAxis = scale(cross(AXES[2], xAxis), Math.sign(bulge));
  return { type: 'arc', centre, xAxis, yAxis, radius, angles: [0, sweep], domain: [0, radius * sweep] };
}

function polylineOf(vertices: readonly Fields[], isClosed: boolean, frame: Transform, elevation: number): ReadCurve | undefined {
  const points = vertices.map((vertex): Point => [vertex.number(10), vertex.number(20), elevation]);
  if (isClosed && points.length) points.push(points[0]);
  let ignored = 0;
  const links = points.slice(1).flatMap((to, i): Link | [] => {
    const [from, bulge] = [points[i], vertices[i].number(42)];
    if (!distance(from, to)) return [];
    if (Math.abs(bulge) >= LEAST_BULGE) return { from, to, arc: bulgeArc(from, to, bulge) };
    ignored = Math.max(ignored, Math.abs(bulge) * distance(from, to));
    return { from, to };
  });
  const flat = links.some(({ arc }) => arc) ? chainOf(links) : polygonOf(points)?.curve;
  return flat && computed(transformCurve(frame, flat), [], ignored);
}

/** Control points rule. `weight` is the code of the weights, and `at` gives a control point from its groups. */
export function splineOf(fields: Fields, stated: number, weight: number, at: (point: Fields) => Point): NurbsCurve {
  const points = fields
    .where((code) => code === 10 || code === 20 || code === 30)
    .split(10)
    .map(at);
  const [knots, weights] = [fields.numbers(40), fields.numbers(weight)];
  if (!points.length && fields.find(11) !== undefined) throw new OnlyFitPoints();
  const degree = stated || knots.length - points.length - 1;
  const fault = (cause: string): Unsupported => new Unsupported(`${fields.file.place(fields.indices[0] - 1)}: ${cause}`);
  if (knots.length !== points.length + degree + 1) {
    throw fault(
      `its knot vector has ${knots.length} knots, and ${points.length} control points of degree ${degree} need ${points.length + degree + 1}`,
    );
  }
  const isRational = weights.length && (weights.length !== points.length || weights.some((own) => own !== weights[0] || !own));
  const net = { knots: Float64Array.from(knots), points: Float64Array.from(points.flat()) };
  const curve: NurbsCurve = { type: 'curve', degree, ...net, ...(isRational && { weights: Float64Array.from(weights) }) };
  try {
    validateFreeform(curve);
  } catch (error) {
    throw error instanceof InputError ? fault(error.message) : error;
  }
  return curve;
}

function readPolyline(entity: Entity, fields: Fields): ReadCurve | undefined {
  const flags = fields.number(70);
  if (flags & (16 | 64)) return undefined;
  // The frame of a spline-fitted polyline is not drawn.
  const vertices = entity.followers
    .flatMap((each) => (each.type === 'VERTEX' ? each.fields() : []))
    .filter((own) => !(own.number(70) & 16));
  if (!(flags & 8)) return polylineOf(vertices, !!(flags & 1), readOcs(fields), fields.number(30) || (vertices[0]?.number(30) ?? 0));
  return polygonOf([...vertices, ...vertices.slice(0, flags & 1)].map((vertex) => vertex.point(10)));
}

/** Undefined if it is no curve, or has no length. */
export function readCurve(entity: Entity, fields: Fields): ReadCurve | undefined {
  switch (entity.type) {
    case 'LINE':
      return polygonOf([fields.point(10), fields.point(11)]);
    case 'CIRCLE':
      return arcIn(readOcs(fields), fields.point(10), Math.abs(fields.number(40)), [0, TURN]);
    case 'ARC':
      return arcIn(readOcs(fields), fields.point(10), fields.number(40), turnBetween(fields.number(50), fields.number(51), 360));
    case 'ELLIPSE': {
      const angles = turnBetween(fields.number(41), fields.number(42, TURN), TURN);
      return ellipseOf(fields.point(10), fields.point(11), columnOf(readOcs(fields), 2), fields.number(40, 1), angles);
    }
    case 'LWPOLYLINE':
      return polylineOf(fields.split(10), !!(fields.number(70) & 1), readOcs(fields), fields.number(38));
    case 'POLYLINE':
      return readPolyline(entity, fields);
    case 'SPLINE': {
      const curve = splineOf(fields, fields.number(71), 41, (point) => point.point(10));
      return { curve, splines: [curve], rounding: 0 };
    }
  }
  return undefined;
}
