import type { Range } from './types.js';

export const clamp = (value: number, [low, high]: Readonly<Range>): number => Math.min(high, Math.max(low, value));
export const between = (a: number, b: number, share: number): number => a + (b - a) * share;

/** From one end of the range to the other, exactly. */
export function evenly([low, high]: Range, steps: number): number[] {
  return Array.from({ length: steps + 1 }, (_, i) => (i === steps ? high : low + ((high - low) * i) / steps));
}

/** The value at x of the broken line through (xs, ys), where xs never fall. Its first and last parts go on. */
export function interpolate(xs: readonly number[], ys: readonly number[], x: number): number {
  let [low, high] = [0, xs.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return xs[high] > xs[low] ? between(ys[low], ys[high], (x - xs[low]) / (xs[high] - xs[low])) : ys[low];
}

export const halves = ([start, end]: Range): Range[] => [
  [start, (start + end) / 2],
  [(start + end) / 2, end],
];
