/** Transformation matrices (124), which may each have another. */
import { IDENTITY, compose } from '../../../geometry/transform.js';
import type { Transform } from '../../../geometry/types.js';
import { LIMITS } from '../../../limits.js';
import type { Entity } from '../syntax/file.js';

/** Those that place an entity, in the order in which they apply. */
export function matricesOf(entity: Entity): Entity[] {
  const chain: Entity[] = [];
  for (let at = entity; at.entry('matrix');) {
    at = at.follow(at.entry('matrix'), 124);
    if (chain.push(at) > LIMITS.nesting) throw entity.fault(`its matrices lead back to themselves, or number over ${LIMITS.nesting}`);
  }
  return chain;
}

/** Without those that change nothing. */
export const transformsOf = (entity: Entity): Transform[] =>
  matricesOf(entity)
    .map((matrix) => [...matrix.numbers(0, 12), 0, 0, 0, 1])
    .filter((transform) => transform.some((entry, at) => entry !== IDENTITY[at]));

/** From an entity's own coordinates, given what places its parent's. It is `above` itself if the entity adds nothing. */
export const placementOf = (entity: Entity, above: Transform = IDENTITY): Transform =>
  transformsOf(entity).reduceRight((outer, inner) => (outer === IDENTITY ? inner : compose(outer, inner)), above);
