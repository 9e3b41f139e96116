/** What the methods of interval reduction share: an enclosure as its two sides, and the push that ends in a proof. */
import { bezierNet, rangesOf, type Shape } from '../geometry/bezier/shape.js';
import { greatestWidth } from './net.js';
import type { Freeform, Net, Point } from '../geometry/types.js';
import { LIMITS } from '../limits.js';
import { proveContainment, type ContainmentOptions } from '../proof/containment.js';
import { roundUp } from '../geometry/rounding.js';
import { Unreachable } from '../errors.js';

/** Control points, measured from an origin. */
export type Sides = [lower: Float64Array, upper: Float64Array];

export function sidesOf({ points, radii }: Net, origin: Point): Sides {
  const side = (sign: number): Float64Array => points.map((value, at) => value - origin[at % 3] + sign * (radii?.[at] ?? 0));
  return [side(-1), side(1)];
}

/** The Bézier band between two sides, on a piece's domain, to rounding. Where they cross, both move outwards until they meet. */
export function netBetween([lower, upper]: Sides, origin: Point, shape: Shape, piece: Net): Net {
  return bezierNet(shape, rangesOf(piece), {
    points: lower.map((low, at) => origin[at % 3] + (low + upper[at]) / 2),
    radii: lower.map((low, at) => Math.max(0, upper[at] - low) / 2),
  });
}

/**
 * Grows a candidate's radii until the checker finds that it contains the source. The basis sums to 1, so growing every radius
 * by the excess is enough; the margin lets the checker see that through its own rounding.
 */
export function pushedOutwards(source: Freeform, candidate: Net, options: ContainmentOptions): Net {
  let enclosure = candidate;
  for (let round = 0; round < 4; round++) {
    if (!(greatestWidth(enclosure) <= LIMITS.magnitude && enclosure.points.every((value) => Math.abs(value) <= LIMITS.magnitude))) {
      throw new Unreachable(`its band would reach past ±${LIMITS.magnitude}`);
    }
    const { contained, excess, rounding } = proveContainment(source, enclosure, options);
    if (contained === 'yes') return enclosure;
    enclosure = {
      ...enclosure,
      radii: enclosure.points.map((_, at) => roundUp((enclosure.radii?.[at] ?? 0) + 1.001 * excess[at % 3] + rounding[at % 3])),
    };
  }
  throw new Unreachable('containment could not be proved');
}
