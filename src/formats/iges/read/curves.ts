/** Curves, placed, with the parameters that the standard gives them. */
import { curveDomain } from '../../../geometry/domain.js';
import { pathBetween } from '../../../geometry/exchange/paths.js';
import type { Conic } from '../../../geometry/exchange/types.js';
import { piecewiseKnots } from '../../../geometry/spline/bspline.js';
import { curveOver } from '../../../geometry/spline/curve-part.js';
import { IDENTITY, columnOf, evenScale, transformPoint } from '../../../geometry/transform.js';
import { transformCurve } from '../../../geometry/transform-shape.js';
import { TURN, lineThrough } from '../../../geometry/trimming/charts/chart.js';
import type { Arc, Curve, NurbsCurve, Point, Range, Segment, Transform } from '../../../geometry/types.js';
import { addScaled, cross, distance, dot, normalize, scale, subtract } from '../../../geometry/vector.js';
import { Unsupported } from '../../exchange/reading.js';
import type { Entity } from '../syntax/file.js';
import { placementOf } from './matrices.js';
import { readCubics, type Spline } from './splines.js';
import { boundaryOf } from './topology.js';

export type SplineReader = (entity: Entity) => Spline;

export const CURVES = [100, 102, 104, 106, 110, 112, 126, 130, 141, 142];

/** Files give their matrices and their arcs' ends to as few as six digits. */
const [NEARLY_EVEN, NEARLY_CLOSED] = [1e-5, 1e-8];

export const unsupported = ({ label, type, form }: Entity): Unsupported =>
  new Unsupported(`${label} is of the type ${type}${form ? `, form ${form}` : ''}, which is not read`);

function readArc(entity: Entity, placement: Transform): Curve {
  const [z, x, y, ...ends] = entity.numbers(0, 7);
  const offsets = [0, 2].map((at): Point => [ends[at] - x, ends[at + 1] - y, 0]);
  const [start, end] = offsets.map(([dx, dy]) => Math.atan2(dy, dx)).map((angle) => (angle < 0 ? angle + TURN : angle));
  const radius = Math.hypot(...offsets[0]);
  if (!radius) throw new Unsupported(`${entity.label} has no radius`);
  const isWhole = distance(offsets[0], offsets[1]) <= NEARLY_CLOSED * radius;
  const angles: Range = [start, isWhole ? start + TURN : end > start ? end : end + TURN];
  const arc: Arc = { type: 'arc', centre: [x, y, z], xAxis: [1, 0, 0], yAxis: [0, 1, 0], radius, angles, domain: angles };
  const factor = evenScale(placement, NEARLY_EVEN);
  if (!factor) return transformCurve(placement, arc);
  const [xAxis, along] = [0, 1].map((column) => normalize(columnOf(placement, column)));
  const yAxis = normalize(cross(cross(xAxis, along), xAxis));
  return { ...arc, centre: transformPoint(placement, arc.centre), xAxis, yAxis, radius: radius * factor };
}

/** A x² + B xy + C y² + D x + E y + F = 0, turned so that B is 0, and with its squares completed. An ellipse runs anticlockwise. */
function readConic(entity: Entity): Curve {
  const [A, B, C, D, E, F, z, ...ends] = entity.numbers(0, 11);
  const [start, end] = [0, 2].map((at): Point => [ends[at], ends[at + 1], z]);
  const turn = B ? Math.atan2(B, A - C) / 2 : 0;
  const axes: Point[] = [
    [Math.cos(turn), Math.sin(turn), 0],
    [-Math.sin(turn), Math.cos(turn), 0],
  ];
  const [squares, lines] = [axes.map(([x, y]) => A * x * x + B * x * y + C * y * y), axes.map(([x, y]) => D * x + E * y)];
  const shifts = squares.map((square, i) => -lines[i] / (2 * square));
  const at = (along: readonly number[]): Point => addScaled(addScaled([0, 0, z], axes[0], along[0]), axes[1], along[1]);
  const flat = Math.abs(squares[0]) < Math.abs(squares[1]) ? 0 : 1;
  let conic: Conic;
  if (entity.form === 3 || !squares[flat]) {
    const bent = 1 - flat;
    const origin = at(shifts.with(flat, (squares[bent] * shifts[bent] ** 2 - F) / lines[flat]));
    conic = { type: 'parabola', origin, xAxis: axes[flat], yAxis: axes[bent], a: -squares[bent] / lines[flat], b: 1 };
  } else {
    const level = squares[0] * shifts[0] ** 2 + squares[1] * shifts[1] ** 2 - F;
    const [radii, origin] = [squares.map((square) => Math.sqrt(Math.abs(level / square))), at(shifts)];
    const isEllipse = squares[0] * squares[1] > 0;
    const real = level / squares[0] > 0 ? 0 : 1;
    const branch = isEllipse ? 1 : Math.sign(dot(axes[real], subtract(start, origin)));
    const frame = { origin, xAxis: scale(axes[real], branch), yAxis: axes[1 - real] };
    conic = { type: isEllipse ? 'ellipse' : 'hyperbola', ...frame, a: isEllipse && real ? NaN : radii[real], b: radii[1 - real] };
  }
  const isClosed = distance(start, end) <= NEARLY_CLOSED * Math.abs(conic.a);
  const curve = conic.a && conic.b && conic.origin.every(Number.isFinite) && pathBetween(conic, start, isClosed ? start : end, false);
  if (!curve) throw new Unsupported(`${entity.label} is a degenerate conic`);
  return curve;
}

/** Of a 106, which holds pairs, triples, or triples that each have a vector. */
export function copiousPoints(entity: Entity): Float64Array {
  const kind = entity.number(0);
  const [width, first] = kind === 1 ? [2, 3] : [kind === 3 ? 6 : 3, 2];
  const rows = Array.from({ length: entity.count(1, width) }, (_, i) => entity.numbers(first + i * width, Math.min(width, 3)));
  return Float64Array.from(rows.flatMap((row) => (kind === 1 ? [...row, entity.number(2)] : row)));
}

function readPolyline(entity: Entity): NurbsCurve {
  if (![11, 12, 13, 63].includes(entity.form)) throw unsupported(entity);
  const points = copiousPoints(entity);
  if (points.length < 6) throw new Unsupported(`${entity.label} has fewer than two points`);
  return { type: 'curve', degree: 1, knots: piecewiseKnots(1, [...Array(points.length / 3).keys()]), points };
}

/** The parameter starts at 0, and each segment keeps its speed. */
function composite(entity: Entity, segments: readonly Segment[]): Curve {
  if (!segments.length) throw new Unsupported(`${entity.label} has no curves`);
  const breaks = new Float64Array(segments.length + 1);
  segments.forEach(({ range }, i) => (breaks[i + 1] = breaks[i] + Math.abs(range[1] - range[0])));
  return { type: 'polycurve', segments, breaks };
}

export class CurveReader {
  constructor(readonly spline: SplineReader) {}

  /** One that nothing places or cuts is the stored spline itself. */
  curve(entity: Entity, above = IDENTITY): Curve {
    if ([102, 141, 142].includes(entity.type)) return composite(entity, this.segments(entity, above));
    const placement = placementOf(entity, above);
    if (entity.type === 100) return readArc(entity, placement);
    const curve = this.unplaced(entity);
    return placement === IDENTITY ? curve : transformCurve(placement, curve);
  }

  /** The simple curves that it is made of, in order. One whose range falls runs backwards. */
  segments(entity: Entity, above = IDENTITY): Segment[] {
    const inner = (part: Entity): Segment[] => this.segments(part, placementOf(entity, above));
    // A composite may also list points, which only connect.
    if (entity.type === 102) return entity.entities(0).flatMap((part) => (part.type === 116 || part.type === 132 ? [] : inner(part)));
    if (entity.type === 141) {
      const backwards = ({ curve, range }: Segment): Segment => ({ curve, range: [range[1], range[0]] });
      return boundaryOf(entity).flatMap(({ curve, reversed }) => (reversed ? inner(curve).map(backwards).reverse() : inner(curve)));
    }
    if (entity.type === 142) {
      if (!entity.number(3)) throw new Unsupported(`${entity.label} has no curve in space`);
      return inner(entity.entity(3));
    }
    const curve = this.curve(entity, above);
    return [{ curve, range: curveDomain(curve) }];
  }

  private unplaced(entity: Entity): Curve {
    switch (entity.type) {
      case 104:
        return readConic(entity);
      case 106:
        return readPolyline(entity);
      case 110:
        return lineThrough(entity.point(0), entity.point(3), [0, 1]);
      case 112:
        return readCubics(entity) as NurbsCurve;
      case 126: {
        const { geometry, part } = this.spline(entity);
        return part ? curveOver(geometry as NurbsCurve, part[0]) : (geometry as NurbsCurve);
      }
    }
    throw unsupported(entity);
  }
}
