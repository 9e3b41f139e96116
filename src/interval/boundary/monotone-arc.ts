/** Parts of planar Bézier curves along which x rises and y is monotone, taken as graphs y(x). */
import { splitBezier } from '../../geometry/bezier/bernstein.js';

export interface MonotoneArc {
  /** (w x, w y, w) of each control point of the whole curve. Arcs of one curve share this array. */
  readonly curve: Float64Array;
  /** The parameters at the left end and at the right end. */
  readonly range: readonly [number, number];
  readonly left: Planar;
  readonly right: Planar;
}

export type Planar = readonly [x: number, y: number];

export function planarPoint(curve: Float64Array, t: number): Planar {
  // Horner's rule in Bernstein form, which allocates nothing.
  const degree = curve.length / 3 - 1;
  let x = 0,
    y = 0,
    w = 0;
  for (let i = 0, share = 1; i <= degree; share *= (t * (degree - i)) / ++i) {
    x = x * (1 - t) + share * curve[3 * i];
    y = y * (1 - t) + share * curve[3 * i + 1];
    w = w * (1 - t) + share * curve[3 * i + 2];
  }
  return [x / w, y / w];
}

/** The parameter where the arc passes x, or its nearer end if that is within `snap`. */
export function parameterAt({ curve, range, left, right }: MonotoneArc, x: number, snap = 0): number {
  let [before, after] = range;
  if (x <= left[0] + snap) return before;
  if (x >= right[0] - snap) return after;
  while (Math.abs(after - before) > Number.EPSILON) {
    const middle = (before + after) / 2;
    if (planarPoint(curve, middle)[0] < x) before = middle;
    else after = middle;
  }
  return before;
}

export function heightAt(arc: MonotoneArc, x: number, snap = 0): number {
  return arc.left[1] === arc.right[1] ? arc.left[1] : planarPoint(arc.curve, parameterAt(arc, x, snap))[1];
}

/** How far below and above the line through (x0, y0) and (x1, y1) the arc can stray between x0 and x1. */
function strays(arc: MonotoneArc, x0: number, x1: number): { y0: number; y1: number; below: number; above: number } {
  const [from, to] = [parameterAt(arc, x0), parameterAt(arc, x1)];
  const [y0, y1] = [planarPoint(arc.curve, from)[1], planarPoint(arc.curve, to)[1]];
  const last = Math.max(from, to);
  const part = splitBezier(splitBezier(arc.curve, 3, last)[0], 3, last && Math.min(from, to) / last)[1];
  let [below, above] = [0, 0];
  for (let at = 0; at < part.length; at += 3) {
    const gap = part[at + 1] / part[at + 2] - y0 - ((y1 - y0) * (part[at] / part[at + 2] - x0)) / (x1 - x0);
    [below, above] = [Math.max(below, -gap), Math.max(above, gap)];
  }
  return { y0, y1, below, above };
}

/** Shares of a stretch at which two arcs must agree to count as one. They are uneven, so that no symmetry can fool them. */
const PROBES = [0, 0.13, 0.31, 0.47, 0.71, 0.89, 1];

/** The x of each place where one arc passes from below the other to above it, or back. Gaps within `noise` are no crossing. */
export function crossings(first: MonotoneArc, second: MonotoneArc, noise: number): number[] {
  const heights = ({ left, right }: MonotoneArc): Planar => [Math.min(left[1], right[1]), Math.max(left[1], right[1])];
  if (heights(first)[0] >= heights(second)[1] || heights(second)[0] >= heights(first)[1]) return [];
  const search = (x0: number, x1: number): number[] => {
    if (x1 - x0 <= noise) return [];
    const [a, b] = [strays(first, x0, x1), strays(second, x0, x1)];
    const [gap0, gap1] = [a.y0 - b.y0, a.y1 - b.y1];
    if (Math.min(gap0, gap1) > a.below + b.above || Math.max(gap0, gap1) < -a.above - b.below) return [];
    // On a steep stretch, noise in x shows as a larger gap in y.
    const blur = noise * (1 + Math.min(Math.abs(a.y1 - a.y0), Math.abs(b.y1 - b.y0)) / (x1 - x0));
    if (a.below + a.above + b.below + b.above <= blur || x1 - x0 <= 2 * noise) {
      return gap0 < 0 !== gap1 < 0 ? [x0 + ((x1 - x0) * gap0) / (gap0 - gap1)] : [];
    }
    if (PROBES.map((share) => x0 + share * (x1 - x0)).every((x) => Math.abs(heightAt(first, x) - heightAt(second, x)) <= blur)) return [];
    return [...search(x0, (x0 + x1) / 2), ...search((x0 + x1) / 2, x1)];
  };
  return search(Math.max(first.left[0], second.left[0]), Math.min(first.right[0], second.right[0]));
}
