/** How far a net's point can move when its parameters do. docs/guarantee.md has the derivation. */
import { boxDiagonal, boxOfPoints } from '../geometry/box.js';
import { ROUNDOFF, UNDERFLOW } from '../geometry/rounding.js';
import { findSpan, pointCount } from '../geometry/spline/bspline.js';
import type { Range } from '../geometry/types.js';
import { distance, pointAt } from '../geometry/vector.js';
import type { Tensor } from './difference.js';

/** Covers the few dozen roundings in a speed, and an angle's tangent. */
export const SPEED_MARGIN = 1 + 1e-9;

const EVERYWHERE: Range = [-Infinity, Infinity];

/** The first and the last span that each range touches. */
function spansOver({ degree, knots }: Tensor, ranges: readonly Range[]): Range[] {
  return [0, 1].map((d) => {
    const [from, to] = ranges[d] ?? EVERYWHERE;
    return [findSpan(degree[d], knots[d], from, true), findSpan(degree[d], knots[d], to)];
  });
}

const sizeOf = (points: Float64Array, indices: readonly number[]): number =>
  boxDiagonal(boxOfPoints(indices.flatMap((index) => pointAt(points, index))));

/**
 * Limits on ‖Sᵤ‖ and ‖Sᵥ‖ over the ranges. Each is the largest p/Δ · (‖P′ − P‖ + (w′/w − 1) · size) for neighbours with w′ ≥ w,
 * where Δ is the knots' difference and the size is that of the cell's control points. The limits also hold if each knot
 * moves by `play`, with equal knots staying equal.
 */
export function netSpeeds(net: Tensor, ranges: readonly Range[] = [], play: readonly number[] = [0, 0]): number[] {
  const { degree, knots, points, weights } = net;
  const [us, vs] = spansOver(net, ranges);
  const columns = pointCount(degree[1], knots[1]);
  const speeds = [0, 0];
  const include = (d: number, first: number, at: number, size: number): void => {
    const before = at - (d ? 1 : columns);
    const excess = weights ? Math.abs(weights[at] - weights[before]) / Math.min(weights[at], weights[before]) : 0;
    const step = distance(pointAt(points, at), pointAt(points, before)) + excess * size + UNDERFLOW;
    const width = (knots[d][first + degree[d]] - knots[d][first]) * (1 - 4 * ROUNDOFF) - 2 * play[d];
    speeds[d] = Math.max(speeds[d], width > 0 ? (degree[d] * step) / width : Infinity);
  };
  for (let u = us[0]; u <= us[1]; u++) {
    for (let v = vs[0]; v <= vs[1]; v++) {
      if (knots[0][u] === knots[0][u + 1] || knots[1][v] === knots[1][v + 1]) continue;
      const cell: number[] = [];
      for (let i = u - degree[0]; i <= u; i++) for (let j = v - degree[1]; j <= v; j++) cell.push(i * columns + j);
      const size = weights ? sizeOf(points, cell) : 0;
      for (const at of cell) {
        const [i, j] = [Math.floor(at / columns), at % columns];
        if (i > u - degree[0]) include(0, i, at, size);
        if (j > v - degree[1]) include(1, j, at, size);
      }
    }
  }
  return speeds.map((speed) => SPEED_MARGIN * speed);
}

/** The sum of its jumps inside the ranges. It may jump where a knot is repeated degree + 1 times. */
export function netJumps(net: Tensor, ranges: readonly Range[] = []): number {
  const { degree, knots, points, weights } = net;
  const [spans, columns] = [spansOver(net, ranges), pointCount(degree[1], knots[1])];
  let sum = 0;
  for (const d of [0, 1]) {
    const [along, across] = d ? [1, columns] : [columns, 1];
    const [first, last] = [spans[1 - d][0] - degree[1 - d], spans[1 - d][1]];
    for (let i = spans[d][0] + 1; i <= spans[d][1]; i++) {
      if (knots[d][i] < knots[d][i + degree[d]]) continue;
      const row = Array.from({ length: last - first + 1 }, (_, k) => i * along + (first + k) * across);
      let [gap, least, most] = [0, Infinity, 0];
      for (const at of row) {
        const ratio = weights ? weights[at] / weights[at - along] : 1;
        gap = Math.max(gap, distance(pointAt(points, at), pointAt(points, at - along)));
        [least, most] = [Math.min(least, ratio), Math.max(most, ratio)];
      }
      // Weights that are out of proportion across the knot blend the same points in other shares.
      sum += gap + (weights ? (most / least - 1 + 4 * ROUNDOFF) * sizeOf(points, row) : 0);
    }
  }
  return SPEED_MARGIN * sum;
}
