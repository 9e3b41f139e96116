/** A model against the exchange file that tolband made of it. The file's record only says what to pair, and nothing in it is believed. */
import { InputError } from '../../errors.js';
import { isCurve, isExact } from '../../geometry/domain.js';
import { loneFace } from '../../geometry/exchange/lone-face.js';
import type { Mending } from '../../geometry/exchange/mending.js';
import { isBounded } from '../../geometry/exchange/paths.js';
import { roundDown, roundUp } from '../../geometry/rounding.js';
import { distortionBound, stretchBound } from '../../geometry/stretch.js';
import { IDENTITY, compose, determinant, evenScale, transformPoints } from '../../geometry/transform.js';
import type { Brep, Freeform, PointCloud } from '../../geometry/types.js';
import { norm } from '../../geometry/vector.js';
import { groupBy } from '../../groups.js';
import { type Model, type ModelObject, storedOf } from '../../model/model.js';
import { partsOf } from '../../model/parts.js';
import { compositionError, placementStretch, placements, type Placement } from '../../model/placement.js';
import type { Stored } from '../../model/stored.js';
import { plural } from '../../model/wording.js';
import { compareCurves } from '../../proof/arcs/compare.js';
import { scaledBy, sumOf } from '../../proof/bound.js';
import { worseOf, type Comparison } from '../../proof/compare.js';
import { nestedRadius } from '../../proof/containment.js';
import { compareWithFaces } from '../../proof/converted-faces.js';
import { compareWithCurve, constructionError, type ConversionOptions } from '../../proof/converted.js';
import { compareWithBody } from '../../proof/converted-body.js';
import type { AngleGoal } from '../../reduction/goal.js';
import { sidesOf } from '../../tolerance/side.js';
import type { AngleFactors } from '../shared/angle.js';
import { tiltOf, withAngle } from './angle.js';
import { CAVEAT } from './caveats.js';
import { cornersAround } from './extent.js';
import { fail, judge, passOver, type Finding, type Pairing } from './finding.js';
import { compareMeshes } from './meshes.js';
import { movesOf, placingError, reachAfter } from './placed.js';
import { findMissing, looksDrawn } from './unpaired.js';

type Comparer = (exact: ReturnType<Stored['exact']>, options: ConversionOptions, mending?: Mending) => Comparison;

function comparerFor(shape: Freeform | Brep): Comparer {
  const brep = isCurve(shape) ? undefined : shape.type === 'brep' ? shape : loneFace(shape);
  const sides = brep && sidesOf(brep);
  return (exact, options, mending) => {
    if (!exact) throw new InputError('it holds what tolband does not write, so another system may read it in another way');
    if ('faces' in exact && brep) return compareWithBody(brep, sides!, exact, options, mending);
    if ('looseFaces' in exact && brep) return compareWithFaces(brep, brep !== shape, sides!.signs, exact.looseFaces, options);
    if ('type' in exact && isBounded(exact) && isCurve(shape)) {
      return compareCurves(shape, exact, options, () => compareWithCurve(shape, exact, options));
    }
    throw new InputError('it has become something of another kind');
  };
}

/** STEP holds a cloud as single points, in order. */
function compareClouds({ points }: PointCloud, { geometry }: ModelObject, options: ConversionOptions): Comparison {
  if (geometry.type !== 'points') throw new InputError('it has become something of another kind');
  const { applied } = options;
  const cloud: PointCloud = { type: 'points', points: applied ? transformPoints(applied, points) : points };
  return compareMeshes(cloud, geometry, options);
}

const isComparable = (object: ModelObject): boolean =>
  !looksDrawn(object) && (isExact(object.geometry) || object.geometry.type === 'points');

const isFlattened = ({ geometry }: ModelObject): boolean => geometry.type === 'instance' && !determinant(geometry.transform);

class ConvertedFile {
  private readonly before: Map<string, Placement[]>;
  private readonly after: Map<string, Placement[]>;
  private readonly distortionOf: (object: ModelObject) => number;

  constructor(
    private readonly source: Model,
    private readonly result: Model,
  ) {
    this.before = groupBy(placements(source), ({ object, instances }) => (instances.some(isFlattened) ? [] : [object.id]));
    this.distortionOf = placementStretch(result, distortionBound);
    this.after = groupBy(placements(result), ({ object }) => [this.sourceId(object)]);
  }

  sourceId(object: ModelObject): string {
    return storedOf(this.result, object)?.source?.id ?? object.id;
  }

  counterpartsOf({ id }: ModelObject): ModelObject[] {
    return [...new Set(this.after.get(id)?.map(({ object }) => object))];
  }

  /** How often an object of the source appears there, and in the result. */
  copies({ id }: ModelObject): [number, number] {
    return [this.before.get(id)?.length ?? 0, this.after.get(id)?.length ?? 0];
  }

  /** Copies are paired in order. For T x in the source and T′ q here, ‖T x − T′ q‖ ≤ ‖(T − T′ B) x‖ + ‖T′‖ ‖B x − q‖, with B as applied. */
  compare(object: ModelObject, tolerance: number): Comparison & { factors: AngleFactors } {
    const { id, geometry } = object;
    const factors = { stretch: 1, distortion: 1, tilt: 0 };
    const shape = geometry as Freeform | Brep | PointCloud;
    const corners = cornersAround(shape);
    const reach = Math.max(0, ...corners.map(norm));
    const comparer = shape.type === 'points' ? undefined : comparerFor(shape);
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
          const moves = movesOf(corners, before.transform, placed);
          const rounding =
            placingError(before, reach) + placingError(after, appliedReach) + (applied ? constructionError(appliedReach) : 0);
          shift = Math.max(shift, roundUp(Math.max(0, ...moves) + rounding));
          stretch = Math.max(stretch, after.instances.length ? stretchBound(after.transform) + compositionError(after) : 1);
          factors.tilt = Math.max(factors.tilt, tiltOf(before, after, applied && placed));
          factors.distortion = Math.max(factors.distortion, this.distortionOf(after.object));
          factors.stretch = Math.max(factors.stretch, stretch);
          shrink = Math.min(shrink, Math.max(0, (evenScale(after.transform) ?? 0) * (1 - 1e-9) - compositionError(after)));
        }
        if (!(shift < tolerance)) throw new InputError('it is placed in another way');
        // A lone surface's sides are computed from it, and so is a curve from what some files hold.
        const sides =
          shape.type === 'brep' || shape.type === 'points' || isCurve(shape)
            ? (stored.rounding ?? 0) + (storedOf(this.source, object)?.rounding ?? 0) * (applied ? stretchBound(applied) : 1)
            : constructionError(reach * (applied ? stretchBound(applied) : 1));
        const options = { tolerance: roundDown(roundDown((tolerance - shift) / stretch - sides)), applied };
        const own =
          comparer?.(stored.exact(), options, stored.source?.mending) ?? compareClouds(shape as PointCloud, copies[0][1].object, options);
        const attained = Math.max(0, roundDown((own.attained - sides) * shrink - shift));
        return { ...own, attained, bound: sumOf(scaledBy(sumOf(own.bound, sides), stretch), shift) };
      },
    );
    return { ...results.reduce(worseOf), factors };
  }
}

export function pairConverted(source: Model, result: Model, tolerance: number, angle?: AngleGoal): Pairing {
  const file = new ConvertedFile(source, result);
  const isRecorded = [...result.origin!.stored!.values()].some((stored) => stored.source);
  const find = (object: ModelObject): Finding => {
    const [{ geometry }, [before, after]] = [object, file.copies(object)];
    if (isFlattened(object)) return passOver(CAVEAT.dropped, "it flattens its block, and the result's format cannot hold that");
    // Each object is compared where its instances put it.
    if (geometry.type === 'instance') return { status: 'unchanged' };
    if (!before && !after) return passOver(CAVEAT.unplaced, 'its block is not placed, so it is not in the result');
    if (!after || !isComparable(object)) {
      const missing = findMissing(object, source, result);
      return missing.verdict === 'refuted' && !isRecorded
        ? fail('undecided', 'the result has no tolband record that says what it became')
        : missing;
    }
    const fault = storedOf(source, object)?.fault;
    if (fault) return fail('undecided', fault);
    if (before !== after) return fail('refuted', `it appears ${plural(after, 'time')}, and ${plural(before, 'time')} in the source`);
    const hasRadii = partsOf(geometry).some(nestedRadius);
    const { factors, ...comparison } = file.compare(object, tolerance);
    const finding = { ...(hasRadii && { caveat: CAVEAT.radii }), ...judge(comparison, tolerance, source.units) };
    return comparison.angles ? withAngle(finding, comparison.angles, angle, factors) : finding;
  };
  const sources = new Map(source.objects.map((object) => [object.id, object]));
  const isAdded = (object: ModelObject): boolean => {
    const [{ type }, from] = [object.geometry, sources.get(file.sourceId(object))];
    if (type === 'instance') return (from ?? sources.get(object.id.replace(/ copy \d+$/, '')))?.geometry.type !== type;
    return !from || !isComparable(from);
  };
  const verdict = isRecorded ? 'refuted' : 'undecided';
  return {
    find,
    added: () => result.objects.filter(isAdded).map((object) => [object, fail(verdict, 'the source does not have it')]),
    counterpartsOf: (object) => file.counterpartsOf(object),
    doubt: result.origin!.doubt,
  };
}
