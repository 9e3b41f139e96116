/** Where each point lies to the nominal, and then to its zones. */
import { IDENTITY, transformPoints } from '../../geometry/transform.js';
import type { Range, Transform } from '../../geometry/types.js';
import { zoneLimits } from '../../model/callout.js';
import type { Progress } from '../../model/report.js';
import type { Correspondence } from '../../tolerance/fit/correspondence.js';
import type { Directions } from '../../tolerance/scan/directions.js';
import { Tally } from '../../tolerance/tally.js';
import type { Part, Target } from './targets.js';

/** What else is known of a point. */
export const FLAGS = {
  /** Past a free edge or a curve's end. */
  beyond: 1,
  /** Judged by its own face, though the fit left it nearer to another. */
  held: 2,
  /** Its direction is that of the nearest face, led to another, or was not believed. */
  agreed: 4,
  followed: 8,
  doubted: 16,
  none: 0,
} as const;

export interface Readings {
  /** After any best fit. */
  points: Float64Array;
  deviations: Float64Array;
  nearest: Uint32Array;
  /** Along a curve. */
  shares: Float64Array;
  flags: Uint8Array;
}

export function emptyReadings(points: Float64Array): Readings {
  const count = points.length / 3;
  return {
    points,
    deviations: new Float64Array(count),
    nearest: new Uint32Array(count),
    shares: new Float64Array(count),
    flags: new Uint8Array(count),
  };
}

export interface Gauge extends Progress {
  correspondence: Correspondence;
  directions?: Directions;
  standOff: number;
}

export function readPoints(
  measured: Float64Array,
  motion: Transform,
  { correspondence, directions, standOff, onProgress }: Gauge,
): Readings {
  const readings = emptyReadings(motion === IDENTITY ? measured : transformPoints(motion, measured));
  const { points, deviations, nearest, shares, flags } = readings;
  for (let i = 0; i < nearest.length; i++) {
    if (i % 4096 === 0) onProgress?.(i, nearest.length);
    const x = points[3 * i],
      y = points[3 * i + 1],
      z = points[3 * i + 2];
    let contact = correspondence.unassigned(i, x, y, z, motion);
    const closest = contact.part;
    if (directions) flags[i] = directions.last === 'agreed' ? FLAGS.agreed : FLAGS[directions.last];
    if (correspondence.parts[i] >= 0 && correspondence.parts[i] !== closest) contact = correspondence.contact(i, [x, y, z], motion);
    flags[i] |= (contact.part === closest ? 0 : FLAGS.held) | (contact.beyond ? FLAGS.beyond : 0);
    deviations[i] = contact.side * contact.distance - standOff + 0;
    nearest[i] = contact.part;
    shares[i] = contact.share;
  }
  onProgress?.(nearest.length, nearest.length);
  return readings;
}

export interface Judged {
  /** As in `Deviations`. */
  limits: Float64Array;
  places: Float64Array;
  tallies: Map<Target, Tally>;
}

/** Holds each point that is not set aside against every zone of its part. */
export function judge(
  { deviations, nearest, shares }: Readings,
  parts: readonly Part[],
  targets: readonly Target[],
  aside?: Uint8Array,
): Judged {
  const [limits, places] = [2, 1].map((each) => new Float64Array(each * deviations.length).fill(NaN));
  const tallies = new Map(targets.map((target) => [target, new Tally()]));
  const zones = parts.map((part) =>
    part.targets.map((target) => ({ ...target, tally: tallies.get(target)!, even: zoneLimits(target.callout) })),
  );
  for (let i = 0; i < deviations.length; i++) {
    if (aside?.[i]) continue;
    for (const { callout, tally, even } of zones[nearest[i]]) {
      const zone: Range = callout.endWidth === undefined ? even : zoneLimits(callout, shares[i]);
      const place = tally.add(i, deviations[i], zone);
      if (Math.abs(place) <= Math.abs(places[i])) continue;
      places[i] = place;
      limits[2 * i] = zone[0];
      limits[2 * i + 1] = zone[1];
    }
  }
  return { limits, places, tallies };
}
