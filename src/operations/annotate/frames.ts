/**
 * Where a band is built. Its lengths hold as placed in the model. If every instance of a block has one even scale, the band is
 * built once, inside the block, to that scale. Otherwise no one shape would be right, and it is built for each copy in the model.
 */
import { InputError } from '../../errors.js';
import { determinant, evenScale } from '../../geometry/transform.js';
import type { Transform } from '../../geometry/types.js';
import type { Model, ModelObject } from '../../model/model.js';
import { placements, type Placement } from '../../model/placement.js';

/** Scales that agree this well are one. A glTF file holds its rotations in single precision. */
const SAME_SCALE = 1e-6;
const MOST_COPIES = 1000;

export interface BandFrame {
  /** The model's lengths over the frame's. */
  scale: number;
  /** The block that the drawings go into. */
  block: string | undefined;
  /** For one copy: from the object's coordinates to the model's, and the ids of the instances that lead there. */
  transform?: Transform;
  instances?: string[];
}

export function bandFrames(model: Model): (object: ModelObject) => BandFrame[] {
  let copiesOf: Map<string, Placement[]> | undefined;
  return ({ id, block }) => {
    if (block === undefined) return [{ scale: 1, block }];
    if (!copiesOf) {
      copiesOf = new Map();
      for (const copy of placements(model).filter(({ transform }) => determinant(transform) !== 0)) {
        if (!copiesOf.get(copy.object.id)?.push(copy)) copiesOf.set(copy.object.id, [copy]);
      }
    }
    const copies = copiesOf.get(id) ?? [];
    const scale = copies.length ? Math.cbrt(Math.abs(determinant(copies[0].transform))) : 1;
    if (copies.every(({ transform }) => Math.abs(((evenScale(transform, SAME_SCALE) ?? 0) / scale) ** 2 - 1) <= SAME_SCALE)) {
      return [{ scale: Math.abs(scale - 1) <= SAME_SCALE ? 1 : scale, block }];
    }
    if (copies.length > MOST_COPIES) {
      throw new InputError(`its block is placed ${copies.length} times at uneven scales, and the limit is ${MOST_COPIES}`);
    }
    return copies.map(({ transform, instances }) => ({
      scale: 1,
      block: undefined,
      transform,
      instances: instances.map((instance) => instance.id),
    }));
  };
}

/** The objects themselves, with each instance replaced by what its block holds. */
export function throughInstances(model: Model, objects: readonly ModelObject[]): ModelObject[] {
  const members = new Map<string | undefined, ModelObject[]>();
  for (const object of model.objects) if (!members.get(object.block)?.push(object)) members.set(object.block, [object]);
  const found = new Set(objects);
  for (const { geometry } of found) {
    if (geometry.type !== 'instance') continue;
    for (const member of members.get(geometry.instanceOf) ?? []) found.add(member);
    members.delete(geometry.instanceOf);
  }
  return [...found].filter(({ geometry }) => geometry.type !== 'instance');
}
