/** Each object against the one with the same id. */
import { isExact } from '../../geometry/domain.js';
import type { Brep, Freeform, Transform } from '../../geometry/types.js';
import { type Model, type ModelObject, storedOf } from '../../model/model.js';
import { ownTolerance, placedBound, placementStretch, placements } from '../../model/placement.js';
import { rowFor } from '../../model/report.js';
import { compareShapes, sameData, worseOf, type Comparison } from '../../proof/compare.js';
import type { ProofOptions } from '../../proof/prover.js';
import { fail, judge, passOver, type Finding, type Pairing } from './finding.js';
import { compareSplines, differenceOf } from './stored.js';

type Shape = Freeform | Brep;

/** How the result's blocks place an object. */
interface Placing {
  stretchOf(object: ModelObject): number;
  transformsOf(object: ModelObject): Transform[];
}

function placingOf(model: Model): Placing {
  let byBlock: Map<string | undefined, Map<string, Transform>> | undefined;
  return {
    stretchOf: placementStretch(model),
    transformsOf({ block }) {
      if (block === undefined) return [];
      if (!byBlock) {
        byBlock = new Map();
        for (const { object, transform } of placements(model)) {
          if (!byBlock.has(object.block)) byBlock.set(object.block, new Map());
          byBlock.get(object.block)!.set(String(transform.filter((_, i) => i % 4 < 3)), transform);
        }
      }
      return [...(byBlock.get(block)?.values() ?? [])];
    },
  };
}

/** One proof and the largest stretch settle most objects. If they do not, each placement gets a proof of its own. */
function compareAsPlaced(
  compare: (options: ProofOptions) => Comparison,
  object: ModelObject,
  tolerance: number,
  placing: Placing,
): Comparison {
  const stretch = placing.stretchOf(object);
  const own = compare({ tolerance: ownTolerance(tolerance, stretch) });
  const bound = placedBound(own.bound, stretch);
  const transforms = bound <= tolerance ? [] : placing.transformsOf(object);
  if (transforms.length) return transforms.map((transform) => compare({ tolerance, transform })).reduce(worseOf);
  return stretch === 1 ? own : { bound, attained: 0 };
}

export function pairById(source: Model, result: Model, tolerance: number): Pairing {
  const placing = placingOf(result);
  const counterparts = new Map(result.objects.map((object) => [object.id, object]));
  const find = (object: ModelObject): Finding => {
    const [{ geometry }, other] = [object, counterparts.get(object.id)];
    const stored = storedOf(source, object);
    const inPlace = !!result.origin?.stored && stored;
    if (!inPlace && !isExact(geometry) && geometry.type !== 'instance') return passOver(object, !other);
    if (!other) return fail('refuted', 'it is missing from the result');
    if (other.block !== object.block) return fail('undecided', 'it is in another block');
    if (geometry.type === 'instance') {
      return sameData(geometry, other.geometry) ? { status: 'unchanged' } : fail('undecided', 'it places its block in another way');
    }
    const measure = (compare: (options: ProofOptions) => Comparison): Finding =>
      judge(compareAsPlaced(compare, other, tolerance, placing), tolerance, source.units);
    const otherStored = storedOf(result, other);
    if (inPlace && otherStored) {
      const difference = differenceOf(inPlace.outline(), otherStored.outline());
      if (difference) return fail('undecided', difference);
      return measure((options) => compareSplines(inPlace, otherStored, options));
    }
    if (stored?.fault) return fail('undecided', stored.fault);
    if (!isExact(geometry) || !isExact(other.geometry)) return fail('refuted', `it has become a ${rowFor(other).type}`);
    return measure((options) => compareShapes(geometry, other.geometry as Shape, options));
  };
  return {
    find,
    isAdded: ({ id }, sources) => !sources.has(id),
    doubt: source.origin?.outline && result.origin?.outline && differenceOf(source.origin.outline(), result.origin.outline()),
  };
}
