import { extremesOf } from '../form/search.js';
import { heightsAlong } from '../form/shapes.js';
import { principalFrame } from '../moments.js';

const SLENDER = 20;

/**
 * Whether the points follow one nearly straight line, with no two side by side. Such a trace can be rolled about its length until
 * its bow lies flat. Sideways steps of up to `scatter` are noise.
 */
export function isOneTrace(points: Float64Array, scatter: number): boolean {
  const { axes } = principalFrame(points);
  const [along, across] = [0, 1].map((axis) => heightsAlong(points, axes[axis]));
  const [length, breadth] = [along, across].map((values) => extremesOf(values).map((at) => values[at])).map(([low, high]) => high - low);
  if (SLENDER * breadth > length) return false;
  const order = Uint32Array.from(along.keys()).sort((a, b) => along[a] - along[b]);
  return order.every((at, i) => !i || Math.abs(across[at] - across[order[i - 1]]) <= Math.max(scatter, along[at] - along[order[i - 1]]));
}
