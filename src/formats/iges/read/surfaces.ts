/** Surfaces, placed, with the parameters that the standard gives them. */
import { curveDomain } from '../../../geometry/domain.js';
import type { Carrier, Frame } from '../../../geometry/exchange/types.js';
import { curveOver } from '../../../geometry/spline/curve-part.js';
import { plainSurface } from '../../../geometry/exchange/splines.js';
import { ruledSurface } from '../../../geometry/patches/ruled.js';
import { IDENTITY, determinant, evenScale, transformPoint, transformVector } from '../../../geometry/transform.js';
import { transformSurface } from '../../../geometry/transform-shape.js';
import { curveEnds } from '../../../geometry/trimming/bare.js';
import { TURN, lineThrough } from '../../../geometry/trimming/charts/chart.js';
import type { NurbsSurface, Point, Range, Surface, Transform } from '../../../geometry/types.js';
import { cross, distance, dot, norm, normalize, scale, subtract } from '../../../geometry/vector.js';
import { Unsupported } from '../../exchange/reading.js';
import type { Entity } from '../syntax/file.js';
import { unsupported, type CurveReader } from './curves.js';
import { placementOf } from './matrices.js';
import { readCubics } from './splines.js';

export const BOUNDED_SURFACES = [114, 118, 120, 122, 128, 140];

export interface Support {
  carrier: Carrier;
  /** Whether the carrier's normal is opposite to the entity's. */
  flipped: boolean;
  /** With the entity's own parameters. Absent if it has no end. */
  surface?: Surface;
}

function demandEven(entity: Entity, placement: Transform): number {
  const factor = evenScale(placement, 1e-5);
  if (!factor) throw new Unsupported(`${entity.label} is turned about an axis, and scaled unevenly`);
  return factor;
}

function readRevolution(entity: Entity, curves: CurveReader, placement: Transform): Surface {
  demandEven(entity, placement);
  const [axis, [start, end]] = [curveEnds(curves.curve(entity.entity(0), placement)), entity.numbers(2, 2)];
  if (!distance(...axis)) throw new Unsupported(`the axis of ${entity.label} has no length`);
  // A whole turn is often given to few digits.
  const sweep = end > start ? end - start : end - start + TURN;
  const angles: Range = [start, sweep > TURN - 1e-5 || sweep <= 0 ? start + TURN : end > start ? end : end + TURN];
  const profile = curves.curve(entity.entity(1), placement);
  return {
    type: 'revolution',
    profile,
    axis: determinant(placement) < 0 ? [axis[1], axis[0]] : axis,
    angles,
    domain: angles,
    transposed: true,
  };
}

function readRuled(entity: Entity, curves: CurveReader, placement: Transform): Surface {
  const rails = [0, 1].map((field) => curves.curve(entity.entity(field), placement));
  const [a, b] = rails;
  const isLine = (field: number): boolean => entity.entity(field).type === 110;
  const areAlike =
    a.type === 'arc' && b.type === 'arc'
      ? Math.abs(a.angles[1] - a.angles[0] - (b.angles[1] - b.angles[0])) < 1e-6
      : (isLine(0) && isLine(1)) || (entity.form === 1 && [0, 1].every((field) => [110, 112, 126].includes(entity.entity(field).type)));
  if (!areAlike) throw new Unsupported(`${entity.label} is ruled between curves whose points cannot be paired exactly`);
  return ruledSurface(a, entity.number(2) ? curveOver(b, curveDomain(b).toReversed() as Range, [0, 1]) : b);
}

export function readSurface(entity: Entity, curves: CurveReader, placement = placementOf(entity)): Surface {
  if (entity.type === 118) return readRuled(entity, curves, placement);
  if (entity.type === 120) return readRevolution(entity, curves, placement);
  if (entity.type === 122) {
    const profile = curves.curve(entity.entity(0), placement);
    const line = lineThrough([0, 0, 0], subtract(transformPoint(placement, entity.point(1)), curveEnds(profile)[0]), [0, 1]);
    return { type: 'sum', curves: [curveOver(profile, curveDomain(profile), [0, 1]), line], offset: [0, 0, 0] };
  }
  if (entity.type !== 114 && entity.type !== 128) throw unsupported(entity);
  const { geometry, part } = entity.type === 128 ? curves.spline(entity) : { geometry: readCubics(entity), part: undefined };
  const net = part ? plainSurface(geometry as NurbsSurface, part) : (geometry as NurbsSurface);
  return placement === IDENTITY ? net : transformSurface(placement, net);
}

function frameAbout(entity: Entity, origin: Point, axis: Point, reference: Point | undefined, placement: Transform): Frame {
  if (!norm(axis)) throw entity.fault('its axis has no length');
  const across = reference && norm(cross(axis, reference)) ? reference : Math.abs(normalize(axis)[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0];
  const y = cross(axis, across as Point);
  const [xAxis, along] = [cross(y, axis), y].map((own) => normalize(transformVector(placement, own)));
  return { origin: transformPoint(placement, origin), xAxis, yAxis: normalize(cross(cross(xAxis, along), xAxis)) };
}

/** A plane (108), or one of the surfaces of solids (190 to 198). */
function readEndless(entity: Entity, placement: Transform): Carrier {
  const { type, form } = entity;
  if (type === 108) {
    const normal = entity.point(0);
    return { type: 'plane', ...frameAbout(entity, scale(normal, entity.number(3) / dot(normal, normal)), normal, undefined, placement) };
  }
  const direction = (field: number): Point => entity.entity(field, 123).point(0);
  const last = { 190: 2, 192: 3, 194: 4, 196: 3, 198: 4 }[type];
  if (!last) throw unsupported(entity);
  const axis: Point = type !== 196 ? direction(1) : form ? direction(2) : [0, 0, 1];
  const centre = entity.entity(0, 116);
  const origin = transformPoint(placementOf(centre), centre.point(0));
  const frame = frameAbout(entity, origin, axis, form ? direction(last) : undefined, placement);
  if (type === 190) return { type: 'plane', ...frame };
  const length = (field: number): number => demandEven(entity, placement) * entity.number(field);
  if (type === 196 || type === 198) {
    return { type: 'torus', ...frame, major: type === 198 ? length(2) : 0, minor: length(type === 198 ? 3 : 1) };
  }
  // A mirror image turns the frame's axis round.
  const slope = type === 194 ? Math.sign(determinant(placement)) * Math.tan((entity.number(3) * Math.PI) / 180) : 0;
  return { type: 'cone', ...frame, radius: length(2), slope };
}

/** What a face lies on. `placement` includes the entity's own matrix, unless it is wanted in its own coordinates. */
export function readSupport(entity: Entity, curves: CurveReader, placement: Transform): Support {
  if (!BOUNDED_SURFACES.includes(entity.type)) {
    const carrier = readEndless(entity, placement);
    return { carrier, flipped: carrier.type !== 'plane' && determinant(placement) < 0 };
  }
  const surface = readSurface(entity, curves, placement);
  if (surface.type === 'surface') return { surface, carrier: surface, flipped: false };
  if (surface.type === 'sum') {
    const direction = curveEnds(surface.curves[1])[1];
    return { surface, carrier: { type: 'extruded', profile: curves.curve(entity.entity(0), placement), direction }, flipped: false };
  }
  const { profile, axis } = surface;
  return { surface, carrier: { type: 'revolved', profile, origin: axis[0], axis: normalize(subtract(axis[1], axis[0])) }, flipped: true };
}
