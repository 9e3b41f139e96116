/** The shapes of form zones, each with a linear program that limits its width from below on a cell of directions. */
import type { Point } from '../../geometry/types.js';
import { add, addScaled, dot, norm, normalize, scale, subtract } from '../../geometry/vector.js';
import { axesAround } from '../moments.js';
import { minimise, type Constraint } from '../small-program.js';
import { HALF_CIRCLE, HEMISPHERE, ROUNDING, extremesOf, type Cell, type Shape } from './search.js';

export function heightsAlong(points: Float64Array, [x, y, z]: Point): Float64Array {
  const heights = new Float64Array(points.length / 3);
  for (let i = 0; i < heights.length; i++) heights[i] = x * points[3 * i] + y * points[3 * i + 1] + z * points[3 * i + 2];
  return heights;
}

/** The first unknowns are shares of the sides from a cell's first corner, and add up to at most 1. */
function leavesCell(x: readonly number[], sides: number): Constraint | undefined {
  return sides === 2 && x[0] + x[1] > 1 + 1e-12 ? { row: x.map((_, j) => (j < 2 ? 1 : 0)), limit: 1 } : undefined;
}

/** The least of max n · p − min n · p, for n in the flat cell between the corners. */
function leastRange(points: Float64Array, corners: Cell): { least: number; zone: Point } {
  const sides = corners.slice(1).map((corner) => subtract(corner, corners[0]));
  const [base, ...slopes] = [corners[0], ...sides].map((vector) => heightsAlong(points, vector));
  const reach = 2 * Math.max(...corners.map(norm));
  const k = sides.length;
  const normalAt = (x: readonly number[]): Point => sides.reduce((sum, side, j) => addScaled(sum, side, x[j]), corners[0]);
  const x = minimise({
    cost: [...sides.map(() => 0), 1, -1],
    lower: [...sides.map(() => 0), -reach, -reach],
    upper: [...sides.map(() => 1), reach, reach],
    broken(x) {
      const heights = heightsAlong(points, normalAt(x));
      const [low, high] = extremesOf(heights);
      const [above, below] = [heights[high] - x[k], x[k + 1] - heights[low]];
      if (Math.max(above, below) <= ROUNDING * reach) return leavesCell(x, k);
      return (
        leavesCell(x, k) ??
        (above > below
          ? { row: [...slopes.map((slope) => slope[high]), -1, 0], limit: -base[high] }
          : { row: [...slopes.map((slope) => -slope[low]), 0, 1], limit: base[low] })
      );
    },
  });
  return { least: x[k] - x[k + 1], zone: normalize(normalAt(x)) };
}

/** The zone is the unit normal. The width is the range over |n|, and |n| ≤ 1 on a flat cell. */
export const PLANES: Shape<Point> = { cells: HEMISPHERE, relax: leastRange, heights: heightsAlong };

/** Parallel lines in the plane z = 0. */
export const LINES: Shape<Point> = { ...PLANES, cells: HALF_CIRCLE };

/** |∇f| at each point, for f = B x + C y + A (x² + y²): 2 |A| times its distance from the centre. */
function gradients(lifted: Float64Array, [b, c, a]: Point): Float64Array {
  const sizes = new Float64Array(lifted.length / 3);
  for (let i = 0; i < sizes.length; i++) sizes[i] = Math.sqrt((b + 2 * a * lifted[3 * i]) ** 2 + (c + 2 * a * lifted[3 * i + 1]) ** 2);
  return sizes;
}

/**
 * The points are (x, y, x² + y²), and the zone (B, C, A) stands for the level curves of f, which takes in arcs of any
 * flatness. The width is the range of f over the mean of the largest and the least |∇f|. With one point in place of the
 * least, that mean is no smaller and is convex, so it is at most 1 between corners that are scaled to make it 1.
 */
export const CIRCLES: Shape<Point> = {
  cells: HEMISPHERE,
  relax(lifted, cell) {
    const [innermost] = extremesOf(gradients(lifted, cell.reduce(add)));
    return leastRange(
      lifted,
      cell.map((corner) => {
        const sizes = gradients(lifted, corner);
        return scale(corner, 2 / (sizes[extremesOf(sizes)[1]] + sizes[innermost]));
      }),
    );
  },
  heights(lifted, zone) {
    const [levels, sizes] = [heightsAlong(lifted, zone), gradients(lifted, zone)];
    return levels.map((level, i) => (2 * (level - levels[0])) / (sizes[i] + sizes[0] || 1));
  },
};

export interface Axis {
  point: Point;
  direction: Point;
}

/**
 * Measured square to the cell's middle direction, the distance from an axis is convex in the axis's offset and slope, and
 * cutting planes find its least maximum. The true distance is at least that times the cosine of the slope.
 */
export const CYLINDER: Shape<Axis> = {
  cells: HEMISPHERE,
  radial: true,
  relax(points, cell, enough) {
    const [first, second, middle] = axesAround(normalize(cell.reduce(add)));
    const [xs, ys, zs] = [first, second, middle].map((axis) => heightsAlong(points, axis));
    const cosine = Math.min(...cell.map((corner) => dot(corner, middle)));
    const [[a, b], ...others] = cell.map((corner) => [first, second].map((axis) => dot(corner, axis) / dot(corner, middle)));
    const [[a1, b1], [a2, b2]] = others.map(([p, q]) => [p - a, q - b]);
    const slopeAt = (x: readonly number[]): [number, number] => [a + x[0] * a1 + x[1] * a2, b + x[0] * b1 + x[1] * b2];
    const x = minimise({
      cost: [0, 0, 0, 0, 1],
      lower: [0, 0, -4, -4, 0],
      upper: [1, 1, 4, 4, 8],
      broken(x) {
        if (2 * x[4] * cosine >= enough) return undefined;
        const [p, q] = slopeAt(x);
        let far = 0,
          u = 0,
          v = 0;
        for (let i = 0; i < xs.length; i++) {
          const du = xs[i] - x[2] - p * zs[i],
            dv = ys[i] - x[3] - q * zs[i];
          if (du * du + dv * dv > u * u + v * v) [far, u, v] = [i, du, dv];
        }
        const gap = Math.hypot(u, v);
        // More digits than the cosine leaves would be wasted.
        if (gap - x[4] <= ROUNDING + x[4] * (1e-11 + (1 - cosine) / 8)) return leavesCell(x, 2);
        [u, v] = [u / gap, v / gap];
        const z = zs[far];
        return (
          leavesCell(x, 2) ?? {
            row: [-z * (u * a1 + v * b1), -z * (u * a2 + v * b2), -u, -v, -1],
            limit: u * (a * z - xs[far]) + v * (b * z - ys[far]),
          }
        );
      },
    });
    const across = (p: number, q: number): Point => addScaled(scale(first, p), second, q);
    return { least: 2 * x[4] * cosine, zone: { point: across(x[2], x[3]), direction: normalize(add(middle, across(...slopeAt(x)))) } };
  },
  heights(points, { point, direction }) {
    const [first, second] = axesAround(direction);
    const [xs, ys, x, y] = [heightsAlong(points, first), heightsAlong(points, second), dot(point, first), dot(point, second)];
    return xs.map((value, i) => Math.sqrt((value - x) ** 2 + (ys[i] - y) ** 2));
  },
};
