/** A model against the exchange file that tolband made of it. The file's record only says what to pair, and nothing in it is believed. */
import { InputError } from '../../errors.js';
import { boxCorners, looseBox, unionOf } from '../../geometry/box.js';
import { isCurve, isExact } from '../../geometry/domain.js';
import { loneFace } from '../../geometry/exchange/lone-face.js';
import type { Mending } from '../../geometry/exchange/mending.js';
import { isBounded } from '../../geometry/exchange/paths.js';
import type { Body, Path } from '../../geometry/exchange/types.js';
import { roundDown, roundUp } from '../../geometry/rounding.js';
import { stretchBound } from '../../geometry/stretch.js';
import { IDENTITY, columnOf, compose, determinant, evenScale, transformPoint } from '../../geometry/transform.js';
import type { Brep, Freeform, Point, Transform } from '../../geometry/types.js';
import { distance, norm } from '../../geometry/vector.js';
import { groupBy } from '../../groups.js';
import { type Instance, type Model, type ModelObject, storedOf } from '../../model/model.js';
import { placements, type Placement } from '../../model/placement.js';
import { isDrawing } from '../../model/records.js';
import type { Stored } from '../../model/stored.js';
import { plural } from '../../model/wording.js';
import { worseOf, type Comparison } from '../../proof/compare.js';
import { compareWithPath, constructionError, type ConversionOptions } from '../../proof/converted.js';
import { compareWithBody } from '../../proof/converted-body.js';
import { sidesOf } from '../../tolerance/side.js';
import { fail, judge, passOver, type Finding, type Pairing } from './finding.js';

type Comparer = (exact: Body | Path | undefined, options: ConversionOptions, mending?: Mending) => Comparison;

function comparerFor(shape: Freeform | Brep): Comparer {
  const brep = isCurve(shape) ? undefined : shape.type === 'brep' ? shape : loneFace(shape);
  const sides = brep && sidesOf(brep);
  return (exact, options, mending) => {
    if (!exact) throw new InputError('it holds what tolband does not write, so another system may read it in another way');
    if ('faces' in exact && brep) return compareWithBody(brep, sides!, exact, options, mending);
    if ('type' in exact && isBounded(exact) && isCurve(shape)) return compareWithPath(shape, exact, options);
    throw new InputError('it has become something of another kind');
  };
}

/** How far from zero the transform can take a point that is within `reach` of it. */
const reachAfter = (reach: number, m: Transform): number => stretchBound(m) * reach + norm(columnOf(m, 3));

/** What composing a chain of instances and applying it can lose, for points within `reach` of zero. */
function placingError({ instances }: Placement, reach: number): number {
  const transforms = instances.map(({ geometry }) => (geometry as Instance).transform);
  const furthest = transforms.reduceRight(reachAfter, reach);
  return transforms.length * constructionError(furthest);
}

class ConvertedFile {
  private readonly before: Map<string, Placement[]>;
  private readonly after: Map<string, Placement[]>;

  constructor(
    source: Model,
    private readonly result: Model,
  ) {
    this.before = groupBy(placements(source), ({ object }) => [object.id]);
    this.after = groupBy(placements(result), ({ object }) => [this.sourceId(object)]);
  }

  sourceId(object: ModelObject): string {
    return storedOf(this.result, object)?.source?.id ?? object.id;
  }

  /** How often an object of the source appears there, and in the result. */
  copies({ id }: ModelObject): [number, number] {
    return [this.before.get(id)?.length ?? 0, this.after.get(id)?.length ?? 0];
  }

  /** Copies are paired in order. For T x in the source and T′ q here, ‖T x − T′ q‖ ≤ ‖(T − T′ B) x‖ + ‖T′‖ ‖B x − q‖, with B as applied. */
  compare({ id, geometry }: ModelObject, tolerance: number): Comparison {
    const shape = geometry as Freeform | Brep;
    const parts = shape.type === 'brep' ? shape.edges.map(({ curve }) => looseBox(curve)) : [];
    const corners: Point[] = boxCorners(unionOf([looseBox(shape), ...parts]));
    const reach = Math.max(...corners.map(norm));
    const comparer = comparerFor(shape);
    const pairs = this.after.get(id)!.map((placement, i) => [this.before.get(id)![i], placement]);
    const results = [...groupBy(pairs, ([, { object }]) => [storedOf(this.result, object)!])].map(
      ([stored, copies]: [Stored, Placement[][]]) => {
        const applied = stored.source?.transform;
        const appliedReach = applied ? reachAfter(reach, applied) : reach;
        let [shift, stretch, shrink] = [0, 0, Infinity];
        for (const [before, after] of copies) {
          const placed = compose(after.transform, applied ?? IDENTITY);
          // A flat shape lies where its mirror image does, and faces the other way.
          if (determinant(placed) * determinant(before.transform) < 0) throw new InputError('it is mirrored');
          const moves = corners.map((corner) => distance(transformPoint(before.transform, corner), transformPoint(placed, corner)));
          const rounding =
            placingError(before, reach) + placingError(after, appliedReach) + (applied ? constructionError(appliedReach) : 0);
          shift = Math.max(shift, roundUp(Math.max(...moves) + rounding));
          stretch = Math.max(stretch, after.instances.length ? stretchBound(after.transform) : 1);
          shrink = Math.min(shrink, (evenScale(after.transform) ?? 0) * (1 - 1e-9));
        }
        if (!(shift < tolerance)) throw new InputError('it is placed in another way');
        // A lone surface's sides are computed from it.
        const sides = shape.type === 'brep' || isCurve(shape) ? 0 : constructionError(reach * (applied ? stretchBound(applied) : 1));
        const own = comparer(
          stored.exact(),
          { tolerance: roundDown(roundDown((tolerance - shift) / stretch - sides)), applied },
          stored.source?.mending,
        );
        const attained = Math.max(0, roundDown((own.attained - sides) * shrink - shift));
        return { ...own, attained, bound: roundUp(shift + stretch * (own.bound + sides)) };
      },
    );
    return results.reduce(worseOf);
  }
}

export function pairConverted(source: Model, result: Model, tolerance: number): Pairing {
  const file = new ConvertedFile(source, result);
  const isRecorded = [...result.origin!.stored!.values()].some((stored) => stored.source);
  const find = (object: ModelObject): Finding => {
    const [{ geometry }, [before, after]] = [object, file.copies(object)];
    // Each object is compared where its instances put it.
    if (geometry.type === 'instance') return { status: 'unchanged' };
    if (!isExact(geometry)) return passOver(object, !after);
    if (!before && !after) return { status: 'skipped', reason: 'its block is not placed, so it is not in the result' };
    if (!after && geometry.type === 'brep' && geometry.defect) {
      return { status: 'skipped', reason: 'it is an invalid Brep, and is not in the result' };
    }
    if (!after && !isRecorded) return fail('undecided', 'the result has no tolband record that says what it became');
    if (!after) return fail('refuted', 'it is missing from the result');
    if (before !== after) return fail('undecided', `it appears ${plural(after, 'time')}, and ${plural(before, 'time')} in the source`);
    return judge(file.compare(object, tolerance), tolerance, source.units);
  };
  const isAdded: Pairing['isAdded'] = (object, sources) => {
    const [{ type }, from] = [object.geometry, sources.get(file.sourceId(object))];
    const isCompared = !!from && !isDrawing(from) && (isExact(from.geometry) || (type === 'points' && from.geometry.type === type));
    return type === 'instance' ? (from ?? sources.get(object.id.replace(/ copy \d+$/, '')))?.geometry.type !== type : !isCompared;
  };
  return { find, isAdded, doubt: result.origin!.doubt };
}
