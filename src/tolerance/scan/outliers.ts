/** Spikes, as against dents: points that stand alone. */
import { pointAt } from '../../geometry/vector.js';
import type { Neighbours } from './neighbours.js';

const NEIGHBOURS = 8;

export const median = (values: ArrayLike<number>): number => Float64Array.from(values).sort()[values.length >> 1];

/** The standard deviation of normal scatter, from the median distance to the median. */
export function robustSpread(values: ArrayLike<number>): number {
  const middle = median(values);
  return 1.4826 * median(Float64Array.from(values).map((value) => Math.abs(value - middle)));
}

/**
 * The worst `most` of the points whose place is outside −1 to 1, and that pass Hampel's test: more than three standard deviations
 * from the median of their neighbours. Few of those may be outside on the same side. A point with no zone has the place NaN.
 */
export function findOutliers(points: Float64Array, places: Float64Array, neighbours: Neighbours, most: number): number[] {
  const outside = [...places.keys()].filter((i) => Math.abs(places[i]) > 1).sort((a, b) => Math.abs(places[b]) - Math.abs(places[a]));
  const found: number[] = [];
  for (const index of outside) {
    if (found.length >= most) break;
    const place = places[index];
    const around = neighbours
      .near(pointAt(points, index), NEIGHBOURS, Infinity, (other) => other !== index && !Number.isNaN(places[other]))
      .map((other) => places[other.index]);
    const alike = around.filter((other) => other * Math.sign(place) > 1).length;
    if (around.length >= 4 && 4 * alike <= around.length && Math.abs(place - median(around)) > 3 * robustSpread(around)) found.push(index);
  }
  return found;
}
