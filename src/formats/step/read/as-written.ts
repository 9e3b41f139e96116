/** Whether an item keeps to the part of STEP that tolband writes. The reader passes over wrappers and hints that others may heed. */
import { curveDomain } from '../../../geometry/domain.js';
import { curvePoint } from '../../../geometry/evaluate.js';
import { evenly } from '../../../geometry/range.js';
import { distance, norm } from '../../../geometry/vector.js';
import { constructionError } from '../../../proof/converted.js';
import type { Entity } from '../syntax/file.js';
import { isReference } from '../syntax/values.js';
import type { GeometryReader } from './geometry.js';
import { readCoordinates } from './splines.js';

const SPLINE = 'BOUNDED_(?:CURVE|SURFACE)|(?:RATIONAL_)?B_SPLINE_\\w+|CURVE|SURFACE|(?:GEOMETRIC_)?REPRESENTATION_ITEM';
const GEOMETRY =
  'CARTESIAN_POINT|DIRECTION|VECTOR|AXIS[12]_PLACEMENT(?:_3D)?|LINE|CIRCLE|PLANE|(?:CYLINDRICAL|CONICAL|SPHERICAL|TOROIDAL)_SURFACE|SURFACE_OF_REVOLUTION';
const TOPOLOGY = 'ADVANCED_FACE|FACE_(?:OUTER_)?BOUND|EDGE_LOOP|ORIENTED_EDGE|EDGE_CURVE|VERTEX_POINT';
const [IN_SOLID, IN_SHEET, IN_CURVE] = [`${TOPOLOGY}|(?:ORIENTED_)?CLOSED_SHELL`, `${TOPOLOGY}|OPEN_SHELL`, 'LINE'].map(
  (own) => new RegExp(`^(?:${own}|${GEOMETRY}|${SPLINE})$`),
);

export function isAsWritten(item: Entity): boolean {
  const isSolid = item.is(/^(?:MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS)$/);
  const allowed = isSolid ? IN_SOLID : item.is('SHELL_BASED_SURFACE_MODEL') ? IN_SHEET : IN_CURVE;
  const met = new Set([item.index]);
  let isPlain = allowed !== IN_CURVE || item.is(/^TRIMMED_CURVE$|^B_SPLINE_CURVE/);
  item.file.walk(item.index, (index) => {
    if (met.has(index)) return index === item.index;
    met.add(index);
    return (isPlain &&= item.file.at(index).types.every((type) => allowed.test(type)));
  });
  return isPlain;
}

/** The curves of a composite, if they all run its way. */
export function piecesIn(composite: Entity): Entity[] | undefined {
  const segments = composite.entities(1, 'COMPOSITE_CURVE_SEGMENT');
  const pieces = segments.map((segment) => segment.entity(2));
  return segments.every((segment) => segment.flag(1)) && pieces.every((piece) => piece.is(/CURVE/)) ? pieces : undefined;
}

/** A reader may take a trimmed curve's points or its parameters. */
export function trimsAgree(entity: Entity, geometry: GeometryReader): boolean {
  if (![2, 3].every((field) => String(entity.asList(entity.fields[field]).map(isReference)) === 'true,false')) return false;
  const basis = entity.entity(1, /^(?:LINE|CIRCLE)$/);
  const [first, second] = [false, true].map((byParameters) => {
    const curve = geometry.trimmed(entity, byParameters);
    return evenly(curveDomain(curve), 2).map((t) => curvePoint(curve, t));
  });
  const ends = [2, 3].map((field) => readCoordinates(entity.asEntity(entity.asList(entity.fields[field])[0])));
  const allowance = constructionError(Math.max(...first.map(norm)) + (basis.is('CIRCLE') ? basis.number(2) : 0)) / 4;
  return [0, 1, 2].every((i) => distance(first[i], second[i]) <= allowance && (i === 1 || distance(second[i], ends[i / 2]) <= allowance));
}
