/** The figures of one callout, from its points' deviations. */
import type { Range } from '../geometry/types.js';
import type { Histogram } from '../model/check-report.js';

const BINS = 40;

/** A point on a limit is inside, whichever way rounding takes it, up to this share of the half-width. */
const ON_LIMIT = 1e-9;

/** −1 at the lower limit, 0 at the centre, 1 at the upper limit. */
export const placeIn = (zone: Range, deviation: number): number => (2 * deviation - zone[0] - zone[1]) / (zone[1] - zone[0]) || 0;

export class Tally {
  outside = 0;
  min = Infinity;
  max = -Infinity;
  /** The point that is furthest from its zone's centre, as a share of the zone. */
  worst: { index: number; deviation: number; zone: Range; place: number } | undefined;
  count = 0;
  private deviations = new Float64Array(16);

  /** Returns the point's place in its zone. */
  add(index: number, deviation: number, zone: Range): number {
    const exact = placeIn(zone, deviation);
    const place = Math.abs(exact) > 1 && Math.abs(exact) <= 1 + ON_LIMIT ? Math.sign(exact) : exact;
    if (Math.abs(place) > 1) this.outside++;
    if (!this.worst || Math.abs(exact) > Math.abs(this.worst.place)) this.worst = { index, deviation, zone, place: exact };
    this.min = Math.min(this.min, deviation);
    this.max = Math.max(this.max, deviation);
    if (this.count === this.deviations.length) {
      const { deviations } = this;
      (this.deviations = new Float64Array(4 * deviations.length)).set(deviations);
    }
    this.deviations[this.count++] = deviation;
    return place;
  }

  histogram([lower, upper]: Range): Histogram {
    const [min, max] = [Math.min(lower, this.min), Math.max(upper, this.max)];
    const counts = new Array<number>(BINS).fill(0);
    for (let i = 0; i < this.count; i++) counts[Math.min(BINS - 1, Math.floor((BINS * (this.deviations[i] - min)) / (max - min)) || 0)]++;
    return { min, max, counts };
  }
}
