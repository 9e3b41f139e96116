/** An object's entities as the model's geometry. */
import type { LooseFace, LooseFaces } from '../../../geometry/exchange/types.js';
import { evenScale, determinant, transformPoints, IDENTITY } from '../../../geometry/transform.js';
import type { Curve } from '../../../geometry/types.js';
import { validateFreeform } from '../../../geometry/validate.js';
import { EXTERNAL_FILE } from '../../../model/stored.js';
import { isUnreadable, orNothing, trimmedShape, type Shape } from '../../exchange/reading.js';
import type { Entity } from '../syntax/file.js';
import { isBody, readBody } from './bodies.js';
import { CURVES, copiousPoints, unsupported, type CurveReader } from './curves.js';
import { linksOf } from './links.js';
import { placementOf } from './matrices.js';
import { isSpline } from './splines.js';
import { BOUNDED_SURFACES, readSurface } from './surfaces.js';
import { faceOf, pcurvesOf } from './topology.js';

export const isFace = ({ type }: Entity): boolean => type === 144 || BOUNDED_SURFACES.includes(type);

export function readShape(items: readonly Entity[], curves: CurveReader, trim: boolean): Shape {
  const [first] = items;
  const { type, form } = first;
  const kind = type === 416 ? EXTERNAL_FILE : `entity ${type}`;
  try {
    if (isBody(first) || items.length > 1) {
      return trim ? trimmedShape(readBody(items, curves)) : { geometry: { type: 'foreign', kind: 'brep' } };
    }
    if (type === 116 || (type === 106 && form < 10)) {
      const points = type === 116 ? Float64Array.from(first.point(0)) : copiousPoints(first);
      return { geometry: { type: 'points', points: transformPoints(placementOf(first), points) } };
    }
    // A line or a plane with no end is a construction aid.
    if ((type === 110 && form) || type === 108 || type === 190 || type === 416) return { geometry: { type: 'foreign', kind } };
    if (!CURVES.includes(type) && !BOUNDED_SURFACES.includes(type)) throw unsupported(first);
    const geometry = CURVES.includes(type) ? curves.curve(first) : readSurface(first, curves);
    first.within(() => validateFreeform(geometry));
    return { geometry };
  } catch (error) {
    if (!isUnreadable(error)) throw error;
    if (!trim) return { geometry: { type: 'foreign', kind } };
    return { geometry: { type: 'foreign', kind, defect: error.message }, fault: `it is left out, as ${error.message}` };
  }
}

/** An arc is in a frame of its own, from the angle 0, so no reader has to mend it. */
function isPlainArc(arc: Entity): boolean {
  const [[z, x, y, radius, zero, ...end], frame] = [arc.numbers(0, 7), placementOf(arc)];
  const isRigid = Math.abs((evenScale(frame, 1e-14) ?? 0) - 1) <= 1e-14 && determinant(frame) > 0;
  const isEndPlain = end[0] === radius ? !end[1] : Math.hypot(end[0] - radius, end[1]) > 1e-7 * radius;
  return isRigid && isEndPlain && !z && !x && !y && !zero && Math.abs(Math.hypot(...end) - radius) <= 1e-14 * radius;
}

/** Whether an entity keeps to the part of IGES that tolband writes. The reader passes over hints that others may heed. */
function isAsWritten(entity: Entity, curves: CurveReader): boolean {
  const { type, form } = entity;
  if (form || ![100, 102, 110, 120, 126, 128, 142, 144].includes(type)) return false;
  if (type === 100) return isPlainArc(entity);
  if (placementOf(entity) !== IDENTITY) return false;
  if (isSpline(entity)) {
    const { part, hasBadRange, deniesWeights } = curves.spline(entity);
    return !part && !hasBadRange && !deniesWeights;
  }
  if (
    type === 120 &&
    !(entity.number(2) === 0 && entity.number(3) > 0 && (entity.number(3) < 6.28317 || entity.number(3) === 2 * Math.PI))
  ) {
    return false;
  }
  if (type === 144) {
    const { surface, borders, isOpen } = faceOf(entity);
    if (isOpen || entity.number(1) !== 1 || borders.some((border) => border.optional(1) !== surface)) return false;
  }
  return linksOf(entity)!.every((link) => isAsWritten(link.entity, curves));
}

export function readExact(items: readonly Entity[], curves: CurveReader): LooseFaces | Curve | undefined {
  const partsOf = (entity: Entity): Curve[] => curves.segments(entity).map(({ curve }) => curve);
  const faceFrom = (item: Entity): LooseFace => {
    const { surface, borders } = item.type === 144 ? faceOf(item) : { surface: item, borders: [] };
    const loops = borders.map((border) => ({ edges: border.number(3) ? partsOf(border) : [], trims: pcurvesOf(border).flatMap(partsOf) }));
    return { surface: readSurface(surface, curves), loops };
  };
  return orNothing(() => {
    if (!items.every((item) => isAsWritten(item, curves))) return undefined;
    return isFace(items[0]) ? { looseFaces: items.map(faceFrom) } : curves.curve(items[0]);
  });
}
