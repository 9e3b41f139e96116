/** Where blocks put their objects. */
import { InputError } from '../errors.js';
import { IDENTITY, compose, evenScale } from '../geometry/transform.js';
import type { Transform } from '../geometry/types.js';
import { groupBy } from '../groups.js';
import { LIMITS } from '../limits.js';
import { ROUNDOFF, roundDown, roundUp } from '../geometry/rounding.js';
import { stretchBound } from '../geometry/stretch.js';
import type { Instance, Model, ModelObject } from './model.js';

const MOST_PLACEMENTS = 1_000_000;

export interface Placement {
  object: ModelObject;
  /** From the object's coordinates to the model's, to within `compositionError`. */
  transform: Transform;
  /** The instances that lead to it, outermost first. */
  instances: readonly ModelObject[];
}

/** A reader makes every transform affine. This catches one that a program gave. */
function transformOf({ transform }: Instance): Transform {
  if (transform.slice(12).every((entry, at) => entry === IDENTITY[12 + at])) return transform;
  throw new InputError("the last row of an instance's transform must be 0, 0, 0, 1");
}

function refuseDepth(depth: number): void {
  if (depth > LIMITS.nesting) throw new InputError(`a block contains itself, or blocks are nested more than ${LIMITS.nesting} deep`);
}

/** Every object other than an instance, once for each place where it appears. */
export function placements(model: Model): Placement[] {
  const members = groupBy(model.objects, (object) => [object.block]);
  const result: Placement[] = [];
  let visited = 0;
  const visit = (block: string | undefined, transform: Transform, instances: readonly ModelObject[]): void => {
    refuseDepth(instances.length);
    for (const object of members.get(block) ?? []) {
      if (block !== undefined && ++visited > MOST_PLACEMENTS) {
        throw new InputError(`its blocks expand to more than ${MOST_PLACEMENTS} objects`);
      }
      const { geometry } = object;
      if (geometry.type === 'instance') visit(geometry.instanceOf, compose(transform, transformOf(geometry)), [...instances, object]);
      else result.push({ object, transform, instances });
    }
  };
  visit(undefined, IDENTITY, []);
  return result;
}

/** The transforms of its instances, outermost first. */
export const chainOf = ({ instances }: Placement): Transform[] => instances.map(({ geometry }) => (geometry as Instance).transform);

/** A limit on the norm of what rounding has added to its transform's linear part. A product adds 3 u ‖A‖_F ‖B‖_F ≤ 9 u ‖A‖ ‖B‖. */
export function compositionError(placement: Placement): number {
  const products = placement.instances.length - 1;
  return products > 0 ? chainOf(placement).reduce((error, transform) => error * stretchBound(transform), 10 * products * ROUNDOFF) : 0;
}

/**
 * For each object, a proved limit on the factor by which placing it can lengthen an error, and at least 1, so that a
 * tolerance also holds in the block itself. Nested blocks are not expanded, so the time is linear. With `distortionBound`, it is that of an angle.
 */
export function placementStretch(model: Model, factorOf = stretchBound): (object: ModelObject) => number {
  const uses = groupBy(model.objects, ({ geometry }) => (geometry.type === 'instance' ? [geometry.instanceOf] : []));
  const known = new Map<string, number>();
  const stretchOf = (block: string | undefined, depth: number): number => {
    if (block === undefined || !uses.has(block)) return 1;
    refuseDepth(depth);
    if (!known.has(block)) {
      known.set(
        block,
        uses
          .get(block)!
          .reduce(
            (most, { geometry, block: outer }) =>
              geometry.type === 'instance' ? Math.max(most, factorOf(transformOf(geometry)) * stretchOf(outer, depth + 1)) : most,
            0,
          ),
      );
    }
    return known.get(block)!;
  };
  return (object) => Math.max(1, stretchOf(object.block, 1));
}

/** The tolerance in a block's own coordinates that keeps to `tolerance` as placed. */
export const ownTolerance = (tolerance: number, stretch: number): number =>
  stretch === 1 ? tolerance : roundDown(roundDown(tolerance / stretch));

/** The step back: a bound in a block's own coordinates, as placed. */
export const placedBound = (bound: number, stretch: number): number => (stretch === 1 ? bound : roundUp(bound * stretch));

/** The blocks that some chain of instances scales by different factors along different axes. */
export function unevenBlocks(model: Model): Set<string | undefined> {
  const instances = model.objects.flatMap(({ geometry, block }) => (geometry.type === 'instance' ? { ...geometry, block } : []));
  const within = groupBy(instances, ({ block }) => [block]);
  const uneven = new Set<string | undefined>(
    instances.filter(({ transform }) => !evenScale(transform, 1e-12)).map(({ instanceOf }) => instanceOf),
  );
  for (const block of uneven) for (const { instanceOf } of within.get(block) ?? []) uneven.add(instanceOf);
  return uneven;
}
