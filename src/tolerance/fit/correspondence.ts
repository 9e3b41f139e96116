/** Keeps each point with its own face while the part moves, so that a fit gains nothing by handing a bad point to another. */
import type { Point, Transform } from '../../geometry/types.js';
import { addScaled, dot, normalize, scale } from '../../geometry/vector.js';
import type { Contact, Nominal } from '../nearest/nominal.js';

/** Faces whose outward directions are more than 120° apart are the two sides of a wall, or of a slot. */
const OPPOSED = -0.5;

type Find = (point: Point) => Contact;

/** On the nominal itself the direction is all rounding, so it is taken from just beside the point. `find` may be called again. */
export function outwardsOf(contact: Contact, find: Find, point: Point, size: number): Point {
  const { away, side } = contact.distance > 1e-12 * size ? contact : find(addScaled(point, [0.53, 0.31, 0.79], 1e-8 * size));
  return scale(normalize(away), side);
}

/** Whether the part faces the other way, at the point, than the part nearest to it does. */
export function isAcrossWall(nominal: Nominal, part: number, point: Point): boolean {
  const { size } = nominal;
  const finds: Find[] = [(at) => nominal.nearest(...at), (at) => nominal.nearestOn(part, ...at)];
  const [first, second] = finds.map((find) => outwardsOf(find(point), find, point, size));
  return dot(first, second) < OPPOSED;
}

/** For points of which more is known than their place. */
export type PointFinder = (index: number, x: number, y: number, z: number, motion: Transform) => Contact;

export class Correspondence {
  /** Each point's part, or −1 while it has none. */
  readonly parts: Int32Array;

  /** `widths` has each part's narrowest zone, and Infinity for a part with none. */
  constructor(
    private readonly nominal: Nominal,
    readonly widths: readonly number[],
    count: number,
    private readonly finder?: PointFinder,
  ) {
    this.parts = new Int32Array(count).fill(-1);
  }

  /** With the nearest part that faces the point's way. The point is where `motion` has put it. */
  unassigned(index: number, x: number, y: number, z: number, motion: Transform): Contact {
    return this.finder ? this.finder(index, x, y, z, motion) : this.nominal.nearest(x, y, z);
  }

  /** Likewise, unless that would take the point to a looser zone, to none, or through a wall. */
  contact(index: number, point: Point, motion: Transform): Contact {
    const { nominal, widths } = this;
    const [assigned, contact] = [this.parts[index], this.unassigned(index, ...point, motion)];
    if (assigned < 0 || assigned === contact.part || widths[assigned] === Infinity) return contact;
    const stays = widths[contact.part] > widths[assigned] || isAcrossWall(nominal, assigned, point);
    return stays ? nominal.nearestOn(assigned, ...point) : this.unassigned(index, ...point, motion);
  }
}
