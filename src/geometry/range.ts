import type { Range } from './types.js';

export const clamp = (value: number, [low, high]: Readonly<Range>): number => Math.min(high, Math.max(low, value));
export const between = (a: number, b: number, share: number): number => a + (b - a) * share;

/** From one end of the range to the other, exactly. */
export function evenly([low, high]: Range, steps: number): number[] {
  return Array.from({ length: steps + 1 }, (_, i) => (i === steps ? high : low + ((high - low) * i) / steps));
}

export const halves = ([start, end]: Range): Range[] => [
  [start, (start + end) / 2],
  [(start + end) / 2, end],
];
