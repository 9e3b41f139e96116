/** Tells by a point's normal, or its probe's direction, which face it was measured on: the nearest one that faces that way. */
import { IDENTITY, columnOf, transformVector } from '../../geometry/transform.js';
import type { Point, Transform } from '../../geometry/types.js';
import { add, addScaled, dot, norm, normalize, pointAt, scale } from '../../geometry/vector.js';
import { memoized } from '../../memoized.js';
import { spreadIndices } from '../fit/motion.js';
import type { Contact, Nominal } from '../nearest/nominal.js';
import type { Neighbour, Neighbours } from './neighbours.js';

/** Which way the directions point: out of the material, into it, or in no way that helps. */
export type Sense = 'outward' | 'inward' | 'ignore';

/** A direction within 60° of a face's normal agrees with it. */
const AGREES = 0.5;
const RIM = 0.05;
const SAMPLE = 400;
const NEIGHBOURS = 8;

/** A wall this thick, as a share of the part, is not one that a fault goes through and lands on the other side of. */
export const THICK = 0.03;

export interface Scan {
  points: Float64Array;
  normals: Float32Array;
  neighbours: Neighbours;
  /** The probe's radius, and the narrowest zone's half-width. */
  standOff: number;
  halfWidth: number;
}

export class Directions {
  sense: Sense = 'ignore';
  /** What became of the direction in the last call of `contact`. */
  last: 'none' | 'agreed' | 'followed' | 'doubted' = 'none';
  /** Whether the points that leave no doubt bear the sense out. */
  private isBorneOut = false;
  private readonly breadthOf = memoized((part: number) => this.nominal.breadthOf(part));

  constructor(
    private readonly nominal: Nominal,
    private readonly scan: Scan,
  ) {}

  private isThick(wall: number, deviation: number): boolean {
    return wall > Math.max(THICK * this.nominal.size, 10 * Math.abs(deviation), 10 * this.scan.halfWidth);
  }

  /** Whether most of the points within a zone's width of this one have other directions. */
  private isAtOdds(index: number): boolean {
    const { points, neighbours, halfWidth } = this.scan;
    const around = neighbours.near(pointAt(points, index), NEIGHBOURS + 1, 2 * halfWidth);
    return around.length > NEIGHBOURS && 2 * this.countAlike(index, around) < around.length;
  }

  private countAlike(index: number, others: readonly Neighbour[]): number {
    const directionOf = (at: number): Point => normalize(pointAt(this.scan.normals, at));
    const own = directionOf(index);
    return others.filter((other) => dot(directionOf(other.index), own) > Math.SQRT1_2).length;
  }

  /** Finds the sense from a sample of the points, as `place` puts them, unless it is given. Files keep to no one rule. */
  calibrate(motion: Transform, place: (index: number) => Point, given?: Sense): void {
    const { nominal, scan } = this;
    const votes = spreadIndices(scan.points.length / 3, SAMPLE).flatMap((index) => {
      const [point, direction] = [place(index), normalize(transformVector(motion, pointAt(scan.normals, index)))];
      const { part, side, distance, normal } = nominal.nearest(...point);
      if (!normal || !(norm(direction) > 0)) return [];
      const behind = nominal.nearestFacing(scale(normal, -1), ...point);
      const isClear = this.isThick(behind?.distance ?? Infinity, side * distance - scan.standOff);
      return { index, part, behind: behind?.part, direction, isClear, cosine: dot(normal, direction) };
    });
    const clear = votes.filter(({ isClear }) => isClear);
    const opposedIn = (some: typeof votes): typeof votes => some.filter(({ cosine }) => cosine < -AGREES);
    const [agreeing, opposed] = [clear.filter(({ cosine }) => cosine > AGREES).length, opposedIn(clear).length];
    // On a thin wall no point is clear, and a crosswise direction may be a short edge's. Not if those beside it point elsewhere.
    const crosswise = votes.filter(({ cosine }) => Math.abs(cosine) <= AGREES);
    const isRough =
      20 * crosswise.length > votes.length && 20 * crosswise.filter(({ index }) => this.isAtOdds(index)).length > votes.length;
    const isMixed =
      isRough ||
      clear.length - agreeing - opposed > Math.max(2, clear.length / 4) ||
      Math.min(agreeing, opposed) > Math.max(1, clear.length / 10);
    // One face, seen from behind, may be its opposite in the wrong place. Faces that look several ways cannot all be.
    const mean = norm(opposedIn(clear).reduce((sum, { direction }) => add(sum, direction), [0, 0, 0])) / opposed;
    const reached = new Set(opposedIn(votes).map(({ part }) => part));
    const isInward =
      (opposed > agreeing && (mean < 0.9 || opposedIn(clear).every(({ behind }) => behind === undefined))) ||
      (opposedIn(votes).length > 0.9 * votes.length && votes.some(({ part, behind }) => behind !== part && reached.has(behind!)));
    this.sense = given ?? (isMixed ? 'ignore' : isInward ? 'inward' : 'outward');
    this.isBorneOut = this.sense === 'inward' ? opposed > agreeing : agreeing > opposed;
  }

  /**
   * The direction says that the surface is here, and not a step `toFace` away. It is noise if the scan shows the surface on that
   * way, or if it is alone among close neighbours. A dense patch that leads through a thick wall has only been turned over.
   */
  private isNoise(index: number, toFace: Point, isThrough: boolean): boolean {
    const { points, neighbours } = this.scan;
    const [point, gap] = [pointAt(points, index), norm(toFace)];
    const around = neighbours.near(point, NEIGHBOURS + 1, gap / 2);
    if (around.length < 3) return false;
    if ([0.5, 1].some((share) => neighbours.near(addScaled(point, toFace, share), 1, (share * gap) / 4).length)) return true;
    return around.length > NEIGHBOURS && (isThrough || this.countAlike(index, around) < 3);
  }

  /** The point is where `motion` has put it. */
  contact(index: number, x: number, y: number, z: number, motion: Transform = IDENTITY): Contact {
    const { nominal } = this;
    const { normals, standOff, halfWidth } = this.scan;
    const nearest = nominal.nearest(x, y, z);
    this.last = 'none';
    if (this.sense === 'ignore') return nearest;
    const given = motion === IDENTITY ? pointAt(normals, index) : transformVector(motion, pointAt(normals, index));
    const length = (this.sense === 'inward' ? -1 : 1) * norm(given);
    const { normal } = nearest;
    if (!normal || !length) return nearest;
    const cosine = dot(normal, given) / length;
    this.last = 'agreed';
    if (cosine > AGREES) return nearest;
    const own = nearest.side * nearest.distance - standOff;
    const facing = nominal.nearestFacing(scale(given, 1 / length), x, y, z);
    if (facing && (facing.distance <= halfWidth || Math.abs(dot(facing.normal!, facing.away)) > 0.9 * facing.distance)) {
      const deviation = facing.side * facing.distance - standOff;
      const step = scale(facing.normal!, -deviation);
      // A point that lies right on one face would be on the very edge of another across it, where normals are least to be trusted.
      const isAcross = dot(facing.normal!, normal) < -AGREES;
      const isOnRim = !isAcross && Math.abs(own) < RIM * Math.min(Math.abs(deviation), this.breadthOf(facing.part));
      const isThrough = this.isBorneOut && isAcross && this.isThick(facing.distance, own);
      const toFace = [0, 1, 2].map((axis) => dot(columnOf(motion, axis), step)) as Point;
      this.last = 'followed';
      if (Math.abs(deviation) <= halfWidth || !(isOnRim || this.isNoise(index, toFace, isThrough))) return facing;
    }
    this.last = 'doubted';
    return nominal.nearest(x, y, z);
  }
}
