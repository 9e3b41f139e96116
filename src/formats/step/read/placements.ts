/** Points, directions, frames and the transforms between frames. */
import type { Frame } from '../../../geometry/exchange/types.js';
import { compose, fromColumns } from '../../../geometry/transform.js';
import type { Point, Transform } from '../../../geometry/types.js';
import { cross, dot, norm, normalize, scale } from '../../../geometry/vector.js';
import type { Entity } from '../syntax/file.js';
import { readCoordinates } from './splines.js';

export const readPoint = (owner: Entity, field: number): Point => readCoordinates(owner.entity(field, 'CARTESIAN_POINT'));

/** A unit vector, or undefined if the field is unset or the direction has no length. */
export function readDirection(owner: Entity, field: number): Point | undefined {
  const entity = owner.optional(field, 'DIRECTION');
  const ratios = entity && readCoordinates(entity);
  return ratios && norm(ratios) > 1e-100 ? normalize(ratios) : undefined;
}

export function readVector(vector: Entity): Point {
  return scale(readDirection(vector, 1) ?? [0, 0, 0], vector.number(2));
}

/** The x direction is made square to the axis. One that is missing, or along the axis, has the standard's default. */
function frameAbout(origin: Point, axis: Point = [0, 0, 1], towards: Point = [1, 0, 0]): Frame {
  const candidates: Point[] = [towards, [1, 0, 0], [0, 1, 0]];
  const rough = candidates.map((x) => cross(axis, x)).find((y) => norm(y) > 1e-10)!;
  const xAxis = normalize(cross(rough, axis));
  return { origin, xAxis, yAxis: cross(axis, xAxis) };
}

export function readFrame(owner: Entity, field: number): Frame {
  const entity = owner.entity(field, /^AXIS2_PLACEMENT_[23]D$/);
  if (entity.optional(2) && !readDirection(entity, 2)) throw entity.fault('its axis has no length');
  return entity.is('AXIS2_PLACEMENT_2D')
    ? frameAbout(readPoint(entity, 1), undefined, readDirection(entity, 2))
    : frameAbout(readPoint(entity, 1), readDirection(entity, 2), readDirection(entity, 3));
}

/** `unit` is the size of the entity's unit of length in the model's. */
export function readOperator(operator: Entity, unit: number): Transform {
  // Writers differ on how many names come first.
  const first = operator.fields.length - (operator.is(/_3D$/) ? 5 : 4);
  const { origin, xAxis, yAxis } = frameAbout(
    readPoint(operator, first + 2),
    readDirection(operator, first + 4),
    readDirection(operator, first),
  );
  const side = dot(readDirection(operator, first + 1) ?? yAxis, yAxis) < 0 ? -1 : 1;
  const factor = operator.fields[first + 3] === null ? 1 : operator.number(first + 3);
  if (!(factor > 0)) throw operator.fault(`its scale is ${factor}`);
  return fromColumns(scale(xAxis, factor), scale(yAxis, side * factor), scale(cross(xAxis, yAxis), factor), scale(origin, unit));
}

/** A placement or an operator in a field of its owner, with the size of its unit of length. */
export type Site = readonly [owner: Entity, field: number, unit: number];

/** Takes the first frame onto the second. */
export function transformBetween([fromOwner, fromField, fromUnit]: Site, [owner, field, unit]: Site): Transform {
  const from = readFrame(fromOwner, fromField);
  const rows = [from.xAxis, from.yAxis, cross(from.xAxis, from.yAxis)].flatMap((axis) => [...axis, -fromUnit * dot(axis, from.origin)]);
  const inverse = [...rows, 0, 0, 0, 1];
  if (owner.entity(field).is(/^CARTESIAN_TRANSFORMATION_OPERATOR/)) return compose(readOperator(owner.entity(field), unit), inverse);
  const { origin, xAxis, yAxis } = readFrame(owner, field);
  return compose(fromColumns(xAxis, yAxis, cross(xAxis, yAxis), scale(origin, unit)), inverse);
}
