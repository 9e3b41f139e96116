/** Entities that copy or move others in a way that is not read, so that the scale of what lies under them is not known. */
import { orNothing } from '../../exchange/reading.js';
import type { Entity, IgesFile } from '../syntax/file.js';
import { transformsOf } from './matrices.js';

/** The standard gives a group no matrix, but some readers apply one. */
export const isMovedGroup = (entity: Entity): boolean => entity.type === 402 && transformsOf(entity).length > 0;

/** Arrays, instances of networks and solids, and trees and assemblies of solids. */
const isPlacer = (entity: Entity): boolean => [180, 184, 412, 414, 420, 430].includes(entity.type) || isMovedGroup(entity);

function membersOf(entity: Entity): Entity[] {
  switch (entity.type) {
    case 180:
      return entity.numbers(1, entity.count(0)).flatMap((item) => (item < 0 ? entity.follow(-item) : []));
    case 184:
      return entity.entities(0);
    case 308:
    case 320:
      return entity.entities(2);
    case 402:
      return [1, 7, 14, 15].includes(entity.form) ? entity.entities(0) : [];
  }
  return [408, 412, 414, 420, 430].includes(entity.type) ? [entity.entity(0)] : [];
}

/** For each entity that is a member of one, at any depth, that placer. */
export function unreadPlacers({ entities }: IgesFile): Map<Entity, Entity> {
  const placers = new Map(entities.filter(isPlacer).map((placer) => [placer, placer]));
  // A map's iterator goes on to what is added.
  for (const [entity, placer] of placers) {
    for (const member of orNothing(() => membersOf(entity)) ?? []) if (!placers.has(member)) placers.set(member, placer);
  }
  return placers;
}
