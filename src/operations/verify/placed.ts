/** Objects as their blocks place them. For T x in the source and T′ q in the result, ‖T x − T′ q‖ ≤ ‖(T − T′) x‖ + ‖T′ (x − q)‖. */
import { isExact } from '../../geometry/domain.js';
import { roundDown, roundUp } from '../../geometry/rounding.js';
import { distortionBound, stretchBound } from '../../geometry/stretch.js';
import { columnOf, determinant, linearPart, transformPoint } from '../../geometry/transform.js';
import type { Point, Transform } from '../../geometry/types.js';
import { AXES, distance, norm, pointAt } from '../../geometry/vector.js';
import { groupBy } from '../../groups.js';
import type { Model, ModelObject } from '../../model/model.js';
import { chainOf, compositionError, ownTolerance, placementStretch, placements, type Placement } from '../../model/placement.js';
import { plural } from '../../model/wording.js';
import { scaledBy, sumOf } from '../../proof/bound.js';
import { IDENTICAL, sameData, withSlack, worseOf, type Comparison } from '../../proof/compare.js';
import { constructionError } from '../../proof/converted.js';
import type { ProofOptions } from '../../proof/prover.js';
import type { AngleGoal } from '../../reduction/goal.js';
import { tiltOf, withAngle } from './angle.js';
import { cornersAround, pointsOn } from './extent.js';
import { fail, judge, type Finding } from './finding.js';
import { pairAll } from './nearest.js';

/** Far more than evaluating a point of a shape can lose, as a share of its reach. */
const EVALUATION = 1e-9;

export type Comparer = (options: ProofOptions) => Comparison;

/** How far from zero the transform can take a point that is within `reach` of it. */
export const reachAfter = (reach: number, m: Transform): number => stretchBound(m) * reach + norm(columnOf(m, 3));

/** What composing a chain of instances and applying it can lose, for points within `reach` of zero. */
export function placingError(placement: Placement, reach: number): number {
  return placement.instances.length * constructionError(chainOf(placement).reduceRight(reachAfter, reach));
}

export const movesOf = (points: readonly Point[], before: Transform, after: Transform): number[] =>
  points.map((point) => distance(transformPoint(before, point), transformPoint(after, point)));

/** A model's blocks, which are expanded only if that is needed. */
export class Copies {
  readonly stretchOf: (object: ModelObject) => number;
  readonly distortionOf: (object: ModelObject) => number;
  private expanded?: Map<ModelObject, Placement[]>;

  constructor(readonly model: Model) {
    this.stretchOf = placementStretch(model);
    this.distortionOf = placementStretch(model, distortionBound);
  }

  of(object: ModelObject): Placement[] {
    return (this.expanded ??= groupBy(placements(this.model), (placement) => [placement.object])).get(object) ?? [];
  }

  /** One proof and the largest stretch settle most objects. If they do not, each placement gets a proof of its own. */
  compare(compare: Comparer, object: ModelObject, tolerance: number): Comparison {
    const stretch = this.stretchOf(object);
    const own = compare({ tolerance: ownTolerance(tolerance, stretch) });
    const bound = scaledBy(own.bound, stretch);
    const copies = bound <= tolerance || object.block === undefined ? [] : this.of(object);
    if (!copies.length) return stretch === 1 ? own : { ...own, bound, attained: 0 };
    let worst = IDENTICAL;
    for (const alike of groupBy(copies, ({ transform }) => [String(linearPart(transform))]).values()) {
      const error = alike.reduce((most, copy) => Math.max(most, compositionError(copy)), 0);
      const placed = withSlack(error && roundUp(error * own.bound), { tolerance, transform: alike[0].transform }, compare);
      worst = { ...worseOf(worst, placed), angles: placed.angles };
      if (worst.attained > tolerance) return { ...worst, bound };
    }
    return worst;
  }
}

const isInstance = ({ geometry }: ModelObject): boolean => geometry.type === 'instance';

/** Of two models whose objects are paired. */
export class Placing {
  readonly source: Copies;
  readonly result: Copies;
  /** The instances that the two do not have alike under one id. */
  readonly changed = new Set<ModelObject>();
  /** The verdict on the instances that lead to a copy which is out of place. */
  readonly blamed = new Map<ModelObject, 'refuted' | 'undecided'>();

  constructor(
    source: Model,
    result: Model,
    private readonly tolerance: number,
    private readonly angle?: AngleGoal,
  ) {
    [this.source, this.result] = [new Copies(source), new Copies(result)];
    const instances = [...source.objects, ...result.objects].filter(isInstance);
    for (const pair of groupBy(instances, ({ id }) => [id]).values()) {
      const [a, b] = pair.map(({ geometry, block }) => [geometry, block]);
      if (!sameData(a, b)) for (const instance of pair) this.changed.add(instance);
    }
  }

  find(object: ModelObject, other: ModelObject, compare: Comparer): Finding {
    const { tolerance } = this;
    const isInPlace = object.block === other.block && (object.block === undefined || !this.changed.size);
    const [before, after] = isInPlace ? [[], []] : [this.source.of(object), this.result.of(other)];
    const corners = isInPlace ? [] : cornersAround(object.geometry);
    const marks: readonly Point[] = corners.length ? [0, 1, 2, 4].map((i) => corners[i]) : [[0, 0, 0], ...AXES];
    const [marksBefore, marksAfter] = [before, after].map((copies) =>
      copies.map(({ transform }) => marks.flatMap((mark) => transformPoint(transform, mark))),
    );
    const partners = pairAll(marksBefore, marksAfter, tolerance);
    if (before.length !== after.length) {
      const taken = new Set(partners);
      this.blame([...before.filter((_, i) => partners[i] < 0), ...after.filter((_, i) => !taken.has(i))], 'refuted');
      return fail('refuted', `it appears ${plural(after.length, 'time')}, and ${plural(before.length, 'time')} in the source`);
    }
    const shifts = before.map((copy, i) => shiftOf(copy, after[partners[i]], corners));
    const worst = shifts.reduce((most, shift, i) => (shift > shifts[most] ? i : most), 0);
    const shift = shifts[worst] ?? 0;
    const own = (options: ProofOptions): Comparison => this.result.compare(compare, other, options.tolerance!);
    if (shift < tolerance) {
      const comparison = withSlack(shift, { tolerance }, own);
      const finding = judge(comparison, tolerance, this.source.model.units);
      if (!this.angle || !(isExact(object.geometry) || comparison.angles)) return finding;
      const tilt = before.reduce((most, copy, i) => Math.max(most, tiltOf(copy, after[partners[i]])), 0);
      const factors = { stretch: this.result.stretchOf(other), distortion: this.result.distortionOf(other), tilt };
      return withAngle(finding, comparison.angles ?? [], this.angle, factors);
    }

    const { bound } = own({ tolerance });
    const attained = Math.max(0, roundDown(leastShift(before[worst], after[partners[worst]], corners) - bound));
    const comparison = { bound: sumOf(bound, shift), attained, part: 'a copy of it', cause: 'it is placed in another way' };
    const finding = judge(comparison, tolerance, this.source.model.units);
    const strays = before.flatMap((copy, i) => (shifts[i] < tolerance ? [] : [copy, after[partners[i]]]));
    this.blame(strays, finding.verdict === 'refuted' ? 'refuted' : 'undecided');
    return finding;
  }

  private blame(copies: readonly Placement[], verdict: 'refuted' | 'undecided'): void {
    for (const { instances } of copies) {
      for (const instance of instances) if (this.blamed.get(instance) !== 'refuted') this.blamed.set(instance, verdict);
    }
  }
}

const roundingOf = (before: Placement, after: Placement, corners: readonly Point[]): number =>
  [before, after].reduce((sum, copy) => sum + placingError(copy, Math.max(...corners.map(norm))), 0);

/** Proved: no point of the box is placed further from where it was. A flat shape lies where its mirror image does, and faces the other way. */
function shiftOf(before: Placement, after: Placement, corners: readonly Point[]): number {
  if (sameData(chainOf(before), chainOf(after))) return 0;
  if (!corners.length || determinant(before.transform) * determinant(after.transform) < 0) return Infinity;
  return roundUp(Math.max(...movesOf(corners, before.transform, after.transform)) + roundingOf(before, after, corners));
}

/** Proved: a point of the source's object is placed at least this far from where it was. */
function leastShift(before: Placement, after: Placement, corners: readonly Point[]): number {
  if (!corners.length) return 0;
  const points = pointsOn(before.object.geometry);
  const moves = movesOf(
    Array.from({ length: points.length / 3 }, (_, i) => pointAt(points, i)),
    before.transform,
    after.transform,
  );
  const evaluation = EVALUATION * Math.max(...corners.map(norm)) * (stretchBound(before.transform) + stretchBound(after.transform));
  return moves.reduce((most, move) => Math.max(most, move), 0) - evaluation - roundingOf(before, after, corners);
}
