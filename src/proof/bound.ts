/**
 * The only type from which a report takes a bound. A plain number does not pass for one, and ESLint keeps `certified` and any cast
 * to this type inside src/proof. Other folders can only combine bounds, in the ways below.
 */
import { roundUp } from '../geometry/rounding.js';

declare const proved: unique symbol;

/** A proved upper limit on a distance or an angle, with rounding counted. */
export type Bound = number & { readonly [proved]: true };

/** For the end of a derivation. */
export const certified = (value: number): Bound => value as Bound;

/** Of a shape against itself. */
export const EXACT = certified(0);

/** Where nothing is known. */
export const UNBOUNDED = certified(Infinity);

/** Of a whole, from those of its parts. */
export const largestOf = (bounds: readonly Bound[]): Bound => certified(bounds.reduce<number>((most, bound) => Math.max(most, bound), 0));

/** Of two proofs of one thing. */
export const lesserOf = (a: Bound, b: Bound): Bound => certified(Math.min(a, b));

/** Of one move after another. A slack that is not positive takes nothing away. */
export const sumOf = (bound: Bound, slack: number): Bound => (slack <= 0 ? bound : certified(bound === 0 ? slack : roundUp(bound + slack)));

/** Under a map that multiplies it by at most this factor. */
export const scaledBy = (bound: Bound, factor: number): Bound => (factor === 1 || bound === 0 ? bound : certified(roundUp(bound * factor)));
