/** A hole as a straight strip: u runs along two of its sides, the rails, and is equal where they face each other. */
import { interpolate } from '../../geometry/range.js';
import type { Point } from '../../geometry/types.js';
import { distance, mix } from '../../geometry/vector.js';
import { placesOf, type Station } from '../rim/stations.js';

/** Stations' indices in the boundary's order: one rail runs from the first to the second, and the other from the third to the fourth. */
export type Ends = readonly [number, number, number, number];

const MOST_RUNGS = 500;

function resampled(rail: readonly Station[], places: readonly number[], count: number): Point[] {
  const indices = [...rail.keys()];
  return Array.from({ length: count + 1 }, (_, k) => {
    const at = interpolate(places, indices, (k / count) * places.at(-1)!);
    return mix(rail[Math.floor(at)].point, rail[Math.min(Math.ceil(at), rail.length - 1)].point, at % 1);
  });
}

/** The steps along the first rail after each step along either, so that the rungs are shortest in all: dynamic time warping. */
function ladder(first: readonly Point[], second: readonly Point[]): number[] {
  const costs = first.map(() => new Float64Array(second.length));
  const before = (i: number, j: number): number[] => [i ? costs[i - 1][j] : Infinity, j ? costs[i][j - 1] : Infinity];
  first.forEach((a, i) => second.forEach((b, j) => (costs[i][j] = distance(a, b) + (i + j && Math.min(...before(i, j))))));
  const steps: number[] = [];
  for (let i = first.length - 1, k = i + second.length - 1; k >= 0; k--) {
    steps[k] = i;
    const [up, left] = before(i, k - i);
    if (up < left) i--;
  }
  return steps;
}

/** The least Σ (y − value)² + Σ (radius · Δy)² with the ends kept, by the Thomas algorithm. */
function smoothed(values: readonly number[], radii: readonly number[]): number[] {
  const [result, shares] = [[...values], [0]];
  for (let i = 1; i + 1 < values.length; i++) {
    const [back, on] = [radii[i - 1] ** 2, radii[i] ** 2];
    const pivot = 1 + on + back * (1 - shares[i - 1]);
    [shares[i], result[i]] = [on / pivot, (values[i] + back * result[i - 1]) / pivot];
  }
  for (let i = values.length - 2; i > 0; i--) result[i] += shares[i] * result[i + 1];
  return result;
}

/** With four corners it is a rectangle. Where two ends are one point, the strip has the hole's own width at each place. */
export function stripDomain(stations: readonly Station[], ends: Ends, width: number): Point[] {
  const n = stations.length;
  const sides = ends.map((from, k) => Array.from({ length: ((ends[(k + 1) % 4] - from + n) % n) + 1 }, (_, i) => (from + i) % n));
  const runs = [sides[0], sides[1], sides[2].toReversed(), sides[3]];
  const places = runs.map((run) => placesOf(run.map((i) => stations[i])).slice(0, -1));
  const lengths = places.map((all) => all.at(-1)!);
  const step = Math.max((lengths[0] + lengths[2]) / 2 / MOST_RUNGS, Math.min(width, lengths[0], lengths[2]) / 12);
  const rails = [0, 2].map((k) =>
    resampled(
      runs[k].map((i) => stations[i]),
      places[k],
      Math.ceil(lengths[k] / step),
    ),
  );
  const rough = ladder(rails[0], rails[1]);
  const rungs = rough.map((i, k) => distance(rails[0][i], rails[1][k - i]));
  const radii = rungs.map((rung) => Math.max(3, (1.5 * rung) / step));
  const along = smoothed(smoothed(rough, radii), radii);
  const us = along.map((_, k) => (k * step) / 2);
  const mean = rungs.reduce((sum, rung) => sum + rung) / rungs.length;
  const isPointed = ends[1] === ends[2] || ends[3] === ends[0];
  const widths = isPointed
    ? smoothed(
        rungs,
        rungs.map(() => 2),
      )
    : rungs.map(() => mean);

  const domain = new Array<Point>(n);
  for (const rail of [0, 1]) {
    const steps = rail ? along.map((i, k) => k - i) : along;
    runs[2 * rail].forEach((index, i) => {
      const u = interpolate(steps, us, (places[2 * rail][i] / lengths[2 * rail]) * steps.at(-1)!);
      domain[index] = [u, (rail - 0.5) * interpolate(us, widths, u), 0];
    });
  }
  for (const k of [1, 3]) {
    const [from, to] = [domain[runs[k][0]], domain[runs[k].at(-1)!]];
    runs[k].forEach((index, i) => (domain[index] = mix(from, to, places[k][i] / lengths[k] || 0)));
  }
  return domain;
}
