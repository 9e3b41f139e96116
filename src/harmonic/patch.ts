/** What triangles and tensor patches share here: sides, rows of control points along them, and cells. */
import { pickEntries, transposeGrid } from '../geometry/bezier/bernstein.js';
import { bezierKnots, knotBreaks } from '../geometry/spline/bspline.js';
import { fromHomogeneous, surfaceSize, toHomogeneous } from '../geometry/spline/net.js';
import { elevateSpline } from '../geometry/spline/refine.js';
import { elevateTriangle } from '../geometry/triangle/operations.js';
import { triangleIndex } from '../geometry/triangle/net.js';
import type { ControlNet, NurbsCurve, NurbsSurface, Range, Triangle } from '../geometry/types.js';
import { pointAt } from '../geometry/vector.js';

/** A tensor patch has clamped knots. */
export type Patch = Triangle | NurbsSurface;
export type Parameters = [u: number, v: number];

/** Sides are numbered anticlockwise in (u, v), and side s runs from corner s to the next. */
export const SIDE_NAMES = { triangle: ['j=0', 'k=0', 'i=0'], surface: ['v=0', 'u=1', 'v=1', 'u=0'] } as const;
export const CORNERS: Record<Patch['type'], Parameters[]> = {
  triangle: [
    [0, 0],
    [1, 0],
    [0, 1],
  ],
  surface: [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ],
};

export const patchDegrees = (patch: Patch): readonly [number, number] =>
  patch.type === 'triangle' ? [patch.degree, patch.degree] : patch.degree;

/** The number of control points along u and along v. */
export const patchCounts = (patch: Patch): [number, number] =>
  patch.type === 'triangle' ? [patch.degree + 1, patch.degree + 1] : surfaceSize(patch);

/** The indices of the control points `depth` rows in from a side, in the side's direction. */
export function rowIndices(patch: Patch, side: number, depth: number): number[] {
  if (patch.type === 'triangle') {
    const last = patch.degree - depth;
    return Array.from({ length: last + 1 }, (_, t) => triangleIndex(patch.degree, [t, last - t, depth][side], [depth, t, last - t][side]));
  }
  const [rows, columns] = surfaceSize(patch);
  return Array.from({ length: side % 2 ? columns : rows }, (_, t) => {
    const index = side % 2 ? depth * columns + columns - 1 - t : t * columns + depth;
    return side === 0 || side === 3 ? index : rows * columns - 1 - index;
  });
}

/** The control points within `rows[s]` rows of each side s. */
export function heldIndices(patch: Patch, rows: readonly number[]): Set<number> {
  return new Set(rows.flatMap((count, side) => Array.from({ length: count }, (_, depth) => rowIndices(patch, side, depth)).flat()));
}

export function pickNet({ points, weights }: ControlNet, indices: readonly number[]): ControlNet {
  return { points: pickEntries(points, 3, indices), ...(weights && { weights: pickEntries(weights, 1, indices) }) };
}

/** Exactly a side. It runs the way of u or v, so from side 2 on it runs against its side. */
export function sideCurve(patch: Patch, side: number): NurbsCurve {
  const degree = patchDegrees(patch)[side % 2];
  const knots = patch.type === 'triangle' ? bezierKnots(degree) : patch.knots[side % 2];
  const indices = rowIndices(patch, side, 0);
  return { type: 'curve', degree, knots, ...pickNet(patch, side < 2 ? indices : indices.reverse()) };
}

/** A direction that is already as high stays as it is. */
export function elevatePatch(patch: Patch, [p, q]: readonly number[]): Patch {
  if (patch.type === 'triangle') return elevateTriangle(patch, Math.max(p, patch.degree));
  if (p <= patch.degree[0] && q <= patch.degree[1]) return patch;
  const [rows, columns] = surfaceSize(patch);
  // About the last point, a collapsed side u = 1 stays exactly collapsed.
  const origin = pointAt(patch.points, rows * columns - 1);
  const u = elevateSpline({ degree: patch.degree[0], knots: patch.knots[0], coefficients: toHomogeneous(patch, origin) }, 4 * columns, p);
  const newRows = u.coefficients.length / (4 * columns);
  const turned = transposeGrid(u.coefficients, newRows, columns, 4);
  const v = elevateSpline({ degree: patch.degree[1], knots: patch.knots[1], coefficients: turned }, 4 * newRows, q);
  const net = transposeGrid(v.coefficients, v.coefficients.length / (4 * newRows), newRows, 4);
  return { type: 'surface', degree: [u.degree, v.degree], knots: [u.knots, v.knots], ...fromHomogeneous(net, !!patch.weights, origin) };
}

/** The spans of s and of t. A triangle is the one cell [0, 1]², through `fromCell`. */
export function patchSpans(patch: Patch): [Range[], Range[]] {
  const along = (d: number): Range[] => {
    const breaks = patch.type === 'triangle' ? [0, 1] : knotBreaks(patch.degree[d], patch.knots[d]);
    return breaks.slice(1).map((end, i) => [breaks[i], end]);
  };
  return [along(0), along(1)];
}

/** (u, v) at (s, t), and du dv / ds dt. For a triangle this is Duffy's map. */
export function fromCell(patch: Patch, s: number, t: number): [u: number, v: number, density: number] {
  return patch.type === 'triangle' ? [s, (1 - s) * t, 1 - s] : [s, t, 1];
}

/** Weights that only rounding parts say nothing, and are left out. */
export function withoutIdleWeights<Net extends ControlNet>(net: Net): Net {
  const { weights, ...rest } = net;
  return weights?.every((weight) => Math.abs(weight / weights[0] - 1) < 1e-14) ? (rest as Net) : net;
}
