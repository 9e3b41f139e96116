/**
 * Points that went to the nearest face, and that may as well be a fault of another: a dent deeper than half a wall, or an edge cut
 * short. A point whose direction says where it belongs leaves no doubt.
 */
import { isCurve } from '../../geometry/domain.js';
import { IDENTITY, compose, transformPoint } from '../../geometry/transform.js';
import type { Point } from '../../geometry/types.js';
import { dot, pointAt, scale, subtract } from '../../geometry/vector.js';
import { memoized } from '../../memoized.js';
import { zoneLimits } from '../../model/callout.js';
import { inverseMotion, spreadIndices } from '../../tolerance/fit/motion.js';
import type { Contact } from '../../tolerance/nearest/nominal.js';
import { THICK } from '../../tolerance/scan/directions.js';
import { Neighbours } from '../../tolerance/scan/neighbours.js';
import { median, robustSpread } from '../../tolerance/scan/outliers.js';
import { placeIn } from '../../tolerance/tally.js';
import { FLAGS } from './readings.js';
import type { Survey } from './survey.js';
import { narrowestOf, type Targets } from './targets.js';

/** The point would be outside the zone of `part`, by this deviation. */
export interface Doubt {
  index: number;
  part: number;
  deviation: number;
}

/** Of one face's points, so many are asked what it is like. */
const WITNESSES = 2000;
/** So few points on the far side of a thin wall do not show that it was measured. */
const LONELY = 2;
const LAYER_SAMPLE = 24;
const DEEPEST = 2000;

interface Rival extends Doubt {
  foot: Point;
  isAcross: boolean;
}

class Inquiry {
  private readonly widths: number[];
  private readonly narrowest: number;
  /** For each part, its points. */
  private readonly members: Uint32Array[];
  private readonly neighbours = memoized(() => new Neighbours(this.survey.points));
  private readonly extentOf = memoized((part: number) => this.targets.nominal.extentOf(part));
  /** Points per area, on the other faces that have some. */
  private readonly densityBeside = memoized((part: number) => {
    const scanned = [...this.members.keys()].filter((other) => other !== part && this.members[other].length);
    const total = (of: (part: number) => number): number => scanned.reduce((sum, other) => sum + of(other), 0);
    return total((other) => this.members[other].length) / total(this.extentOf);
  });
  private readonly tighterThan = memoized((width: number) => this.targets.nominal.among((part) => this.widths[part] < width));

  constructor(
    private readonly targets: Targets,
    private readonly survey: Survey,
    private readonly standOff: number,
  ) {
    this.widths = targets.parts.map((part) => narrowestOf(part.targets));
    this.narrowest = narrowestOf(targets.targets);
    const { nearest, aside } = survey;
    const counts = new Uint32Array(targets.parts.length);
    for (let i = 0; i < nearest.length; i++) if (!aside[i]) counts[nearest[i]]++;
    this.members = Array.from(counts, (count) => new Uint32Array(count));
    for (let i = nearest.length - 1; i >= 0; i--) if (!aside[i]) this.members[nearest[i]][--counts[nearest[i]]] = i;
  }

  private isOpen(index: number): boolean {
    const { flags, places } = this.survey;
    return !(flags[index] & (FLAGS.agreed | FLAGS.followed)) && !(Math.abs(places[index]) > 1);
  }

  private normalAt(index: number): Point | undefined {
    return this.targets.nominal.nearestOn(this.survey.nearest[index], ...pointAt(this.survey.points, index)).normal;
  }

  /** If the point stands squarely over the contact's face, outside its zone, and within `reach`. */
  private rivalAt(index: number, contact: Contact | undefined, reach: number): Rival | undefined {
    if (!contact) return undefined;
    const { part, side, distance, share } = contact;
    const deviation = side * distance - this.standOff;
    const { targets, object } = this.targets.parts[part];
    if (Math.abs(deviation) > reach || targets.every(({ callout }) => Math.abs(placeIn(zoneLimits(callout, share), deviation)) <= 1)) {
      return undefined;
    }
    const { normal, away } = contact;
    if (normal && !isCurve(object.geometry) && Math.abs(dot(normal, away)) < 0.9 * distance) return undefined;
    const foot = subtract(pointAt(this.survey.points, index), scale(away, (side * deviation) / distance));
    const own = this.normalAt(index);
    return { index, part, deviation, foot, isAcross: !!normal && !!own && dot(normal, own) < -0.5 };
  }

  /** Whether the rival face was measured where the fault would be: within this share of its depth. */
  private isDisproved({ foot, part, deviation }: Rival, share = 1 / 2): boolean {
    return this.neighbours(0).near(foot, 1, share * Math.abs(deviation), (other) => this.survey.nearest[other] === part).length > 0;
  }

  /** A face with a narrower zone that the point is not much further from than from its own. */
  private tighterRival(index: number): Rival | undefined {
    const { points, nearest, deviations } = this.survey;
    const [own, part] = [Math.abs(deviations[index]), nearest[index]];
    const reach = 10 * Math.max(own, this.narrowest);
    const rival = this.rivalAt(index, this.tighterThan(this.widths[part])(...pointAt(points, index)), reach);
    if (!rival || own <= this.widths[rival.part] / 2) return undefined;
    const [isUnbanded, isClose] = [this.widths[part] === Infinity, Math.abs(rival.deviation) <= 3 * own];
    if (!rival.isAcross) return isUnbanded && isClose ? rival : undefined;
    const isThin = Math.abs(rival.deviation) < THICK * this.targets.nominal.size;
    const isSparse = 4 * this.members[part].length < this.members[rival.part].length;
    return isClose || (isThin && isUnbanded) || isSparse ? rival : undefined;
  }

  /** Points by a face with a looser zone or none. Those that are beyond doubt show how far off that face is itself. */
  private strays(part: number): Rival[] {
    const { deviations } = this.survey;
    const members = this.members[part];
    if (this.widths[part] <= this.narrowest) return [];
    const far = members.filter((index) => Math.abs(deviations[index]) > this.narrowest / 2 && this.isOpen(index));
    if (!far.length) return [];
    const isBeyondDoubt = (rival: Rival | undefined): boolean => !rival || this.isDisproved(rival);
    const shown = spreadIndices(members.length, WITNESSES)
      .filter((at) => isBeyondDoubt(this.tighterRival(members[at])))
      .map((at) => deviations[members[at]]);
    const [low, high] = shown.length < 3 ? [0, 0] : [Math.min(...shown) - this.narrowest / 2, Math.max(...shown) + this.narrowest / 2];
    return [...far]
      .filter((index) => deviations[index] < low || deviations[index] > high)
      .flatMap((index) => this.tighterRival(index) ?? [])
      .filter((rival) => !this.isDisproved(rival));
  }

  /**
   * Points that stand out from the rest of a face with no band. Nothing explains them, so any banded face that they are over may.
   * A looser band allows them, unless they are in a thin wall.
   */
  private misfits(part: number): Rival[] {
    const { deviations, points } = this.survey;
    const members = this.members[part];
    const width = this.widths[part];
    if (width <= this.narrowest || members.length < 5) return [];
    const sample = spreadIndices(members.length, WITNESSES).map((at) => deviations[members[at]]);
    // The largest of n normal deviates is about √(2 ln n).
    const spreads = 1 + Math.sqrt(2 * Math.log(members.length));
    const [middle, reach] = [median(sample), Math.max(this.narrowest / 2, spreads * robustSpread(sample))];
    return [...members.filter((index) => Math.abs(deviations[index] - middle) > reach && this.isOpen(index))]
      .flatMap((index) => {
        const furthest = Math.max(width < Infinity ? 0 : 10 * Math.abs(deviations[index]), THICK * this.targets.nominal.size);
        return this.rivalAt(index, this.tighterThan(width)(...pointAt(points, index)), furthest) ?? [];
      })
      .filter(({ isAcross, index }) => width === Infinity || (isAcross && deviations[index] < middle))
      .filter((rival) => !this.isDisproved(rival, 1 / 8));
  }

  private behind(index: number): Contact | undefined {
    const normal = this.normalAt(index);
    return normal && this.targets.nominal.nearestFacing(scale(normal, -1), ...pointAt(this.survey.points, index));
  }

  /** Whether the rival face has a point nearer to here than the point's own face has: the two are then layers, one behind the other. */
  private isLayered({ index, foot, part }: Rival): boolean {
    const { points, nearest } = this.survey;
    const neighbours = this.neighbours(0);
    const [own] = neighbours.near(pointAt(points, index), 1, Infinity, (other) => other !== index && nearest[other] === nearest[index]);
    return neighbours.near(foot, 1, 0.9 * own.distance, (other) => nearest[other] === part).length > 0;
  }

  /** A dent as deep as the wall is thick lands on the far side: a point or two, or more that fill a hole in the near side's. */
  private loners(part: number): Rival[] {
    const members = this.members[part];
    if (!members.length || isCurve(this.targets.parts[part].object.geometry)) return [];
    const many = Math.max(2 * members.length, 5 * Math.min(members.length, LONELY));
    // A small face has few points in any scan, and is no wall's far side.
    const isOutnumbered = (other: number): boolean =>
      this.members[other].length >= many &&
      4 * this.extentOf(part) > this.extentOf(other) &&
      this.densityBeside(part) * this.extentOf(part) >= many;
    const rivalsOf = (indices: readonly number[]): Rival[] =>
      indices
        .filter((index) => this.isOpen(index))
        .flatMap((index) => this.rivalAt(index, this.behind(index), THICK * this.targets.nominal.size) ?? [])
        .filter((rival) => rival.deviation < 0 && isOutnumbered(rival.part));
    if (members.length > LONELY) {
      const sample = spreadIndices(members.length, LAYER_SAMPLE).map((at) => members[at]);
      if (4 * rivalsOf(sample).filter((rival) => !this.isLayered(rival)).length <= 3 * sample.length) return [];
    }
    return rivalsOf([...members]).filter((rival) => !this.isDisproved(rival));
  }

  /** Points in the middle third of a wall square to a banded face that has no points: its edge may be short. */
  private sunken(): Rival[] {
    const { deviations, points, places } = this.survey;
    const { nominal, parts } = this.targets;
    const isEmpty = (part: number): boolean => this.widths[part] < Infinity && !this.members[part].length;
    if (!parts.some((_, part) => isEmpty(part))) return [];
    let depth = 0;
    for (let i = 0; i < places.length; i++) if (Math.abs(places[i]) <= 1 && deviations[i] < depth) depth = deviations[i];
    const deep: number[] = [];
    for (let i = 0; i < places.length; i++) if (Math.abs(places[i]) <= 1 && deviations[i] < depth / 3) deep.push(i);
    const deepest = spreadIndices(deep.length, DEEPEST).map((at) => deep[at]);
    const onEmpty = memoized(() => nominal.among(isEmpty));
    // A fit tilts the part towards such points, so they are looked at where the rest would have them.
    const { fitted } = this.survey;
    const undone = fitted ? compose(fitted.aligned, inverseMotion(fitted.motion)) : IDENTITY;
    const isMidway = (point: Point): boolean => {
      const { side, distance, normal } = nominal.nearest(...point);
      const behind = normal && side < 0 ? nominal.nearestFacing(scale(normal, -1), ...point) : undefined;
      return !!behind && behind.distance < 2 * distance;
    };
    return deepest
      .filter((index) => this.isOpen(index) && isMidway(transformPoint(undone, pointAt(points, index))))
      .flatMap((index) => this.rivalAt(index, onEmpty(0)(...pointAt(points, index)), Infinity) ?? []);
  }

  doubts(): Doubt[] {
    const found = [...this.members.flatMap((_, part) => this.strays(part).concat(this.misfits(part), this.loners(part))), ...this.sunken()];
    return [...new Map(found.map((doubt) => [doubt.index, doubt])).values()];
  }
}

export const findDoubts = (targets: Targets, survey: Survey, standOff: number): Doubt[] => new Inquiry(targets, survey, standOff).doubts();
