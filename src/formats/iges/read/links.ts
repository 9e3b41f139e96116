/** Which entities give an entity its shape, and how. */
import type { Entity } from '../syntax/file.js';
import { boundaryOf, faceOf, holesOf, loopOf, partsOf, pcurvesOf } from './topology.js';

/** A `part` moves its parent no further than it moves itself, and so does a `profile`, which is swept. An `opaque` one may. */
export interface Link {
  entity: Entity;
  role: 'part' | 'border' | 'pcurve' | 'profile' | 'opaque';
}

/** The types that are shapes and point to nothing that shapes them. */
const LEAVES = [100, 104, 106, 110, 112, 114, 116, 123, 126, 128, 150, 152, 154, 156, 158, 160, 168];

/** Undefined for a type whose pointers are not known. */
export function linksOf(entity: Entity): Link[] | undefined {
  const as = (role: Link['role'], entities: readonly (Entity | undefined)[]): Link[] =>
    entities.flatMap((own) => (own ? { entity: own, role } : []));
  const at = (role: Link['role'], ...fields: number[]): Link[] =>
    as(
      role,
      fields.map((field) => entity.optional(field)),
    );
  const { type, form } = entity;
  switch (type) {
    case 102:
      return as('part', entity.entities(0));
    case 108:
      return [...at('part', 4), ...as('part', holesOf(entity))];
    case 118:
      // Form 0 pairs the points of its rails by their lengths, and those change.
      return at(form === 1 ? 'profile' : 'opaque', 0, 1);
    case 120:
      return [...at('opaque', 0), ...at('profile', 1)];
    case 122:
      return at('profile', 0);
    case 130:
      return at('opaque', 0, ...(entity.number(1) === 3 ? [2] : []));
    case 140:
      return at('opaque', 4);
    case 141:
      return [
        ...at('part', 2),
        ...as(
          'part',
          boundaryOf(entity).map(({ curve }) => curve),
        ),
        ...as('pcurve', pcurvesOf(entity)),
      ];
    case 142:
      return [...at('part', 1, 3), ...as('pcurve', pcurvesOf(entity))];
    case 143:
    case 144:
    case 510: {
      const { surface, borders } = faceOf(entity);
      return [...as('part', [surface]), ...as('border', borders)];
    }
    case 162:
    case 164:
      return at('opaque', 0);
    case 186:
    case 514:
      return as(
        'part',
        partsOf(entity).map(({ part }) => part),
      );
    case 190:
    case 192:
    case 194:
    case 198:
      return at('part', 0, 1, ...(form ? [{ 190: 2, 192: 3, 194: 4, 198: 4 }[type]] : []));
    case 196:
      return at('part', 0, ...(form ? [2, 3] : []));
    case 508:
      return [
        ...as(
          'part',
          loopOf(entity).map(({ edge }) => edge?.list.entity(edge.at)),
        ),
        ...as('pcurve', pcurvesOf(entity)),
      ];
  }
  return LEAVES.includes(type) ? [] : undefined;
}

/** The curves of an edge list. */
export const listedCurves = (list: Entity): Entity[] => Array.from({ length: list.count(0, 5) }, (_, i) => list.entity(1 + 5 * i));
