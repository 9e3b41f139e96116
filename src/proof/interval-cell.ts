/** One Bézier piece of an interval net, ready for convex combinations, with a count of the roundings that went into it. */
import { blendingError, ROUNDOFF, roundUp, UNDERFLOW } from '../geometry/rounding.js';
import { alongDirection, bezierNet, knotsOf, shapeOf, type Shape } from '../geometry/bezier/shape.js';
import { findSpan, pointCount, restrictToBezier } from '../geometry/spline/bspline.js';
import type { Net, Point, Range } from '../geometry/types.js';
import { pointAt } from '../geometry/vector.js';

/** Numbers in a coefficient: w (P − origin), then w · radii, then w. */
export const CELL_WIDTH = 7;
export const WEIGHT = 6;

export interface Cell {
  readonly shape: Shape;
  readonly coefficients: Float64Array;
  readonly rational: boolean;
  readonly origin: Point;
  /** Along each axis, the largest |P − origin| + radius of the control points that it came from. */
  readonly reach: Point;
  /** On the longest path to a coefficient. */
  readonly roundings: number;
}

/**
 * The part of a net over ranges that lie in one span each; a triangle takes no ranges. The origin is near it unless given.
 * A range may be a single parameter, and then every coefficient is the value there.
 */
export function cellOf(net: Net, ranges: readonly Range[], origin?: Point): Cell {
  const { points, weights, radii } = net;
  const [shape, knots] = [shapeOf(net), knotsOf(net)];
  const [p, q = 0] = shape.degrees;
  const spans = knots.map((vector, d) => findSpan(shape.degrees[d], vector, ranges[d][0]));
  const columns = net.type === 'surface' ? pointCount(q, knots[1]) : 1;
  const first = spans.length ? (spans[0] - p) * columns + (spans[1] ?? 0) - q : 0;
  const count = spans.length ? (p + 1) * (q + 1) : points.length / 3;
  origin ??= pointAt(points, first);

  const reach: Point = [0, 0, 0];
  let coefficients: Float64Array = new Float64Array(CELL_WIDTH * count);
  for (let at = 0; at < count; at++) {
    const from = first + Math.floor(at / (q + 1)) * columns + (at % (q + 1));
    const weight = weights ? weights[from] : 1;
    for (let c = 0; c < 3; c++) {
      const offset = points[3 * from + c] - origin[c],
        radius = radii ? radii[3 * from + c] : 0;
      coefficients[CELL_WIDTH * at + c] = weight * offset;
      coefficients[CELL_WIDTH * at + 3 + c] = weight * radius;
      reach[c] = Math.max(reach[c], Math.abs(offset) + radius);
    }
    coefficients[CELL_WIDTH * at + WEIGHT] = weight;
  }

  let roundings = 2;
  spans.forEach((span, d) => {
    const [degree, [start, end]] = [shape.degrees[d], ranges[d]];
    if (knots[d][span + 1 - degree] === start && knots[d][span + degree] === end) return;
    // Two passes of `degree` rounds. In a round, a share takes 3 roundings, its product one and the sum one.
    roundings += 10 * degree;
    coefficients = alongDirection(d, coefficients, CELL_WIDTH, (d ? p : q) + 1, (rows, width) => {
      // At the span's very end the second pass would divide by zero, and the first has left the value in the first row.
      restrictToBezier(degree, knots[d], span, start, start < end ? end : Infinity, rows, width);
      return start < end ? rows : rows.map((_, at) => rows[at % width]);
    });
  });
  return { shape, coefficients, rational: !!weights, origin, reach, roundings };
}

/** How far rounding can have moved a side of an enclosure along an axis. Where every term is zero, nothing is rounded. */
export function cellError(roundings: number, reach: number): number {
  return reach === 0 ? 0 : blendingError(roundings, reach) + UNDERFLOW;
}

/** A Bézier piece over the ranges whose enclosure contains the cell's true enclosure. */
export function netOfCell({ shape, coefficients, rational, origin, reach, roundings }: Cell, ranges: readonly Range[]): Net {
  const weights = Float64Array.from({ length: coefficients.length / CELL_WIDTH }, (_, at) => coefficients[CELL_WIDTH * at + WEIGHT]);
  const [points, radii] = [new Float64Array(3 * weights.length), new Float64Array(3 * weights.length)];
  for (let c = 0; c < 3; c++) {
    const error = cellError(roundings + 1, reach[c]);
    weights.forEach((weight, at) => {
      const centre = (points[3 * at + c] = coefficients[CELL_WIDTH * at + c] / weight + origin[c]);
      radii[3 * at + c] = error && roundUp(coefficients[CELL_WIDTH * at + 3 + c] / weight + error + ROUNDOFF * Math.abs(centre));
    });
  }
  return bezierNet(shape, ranges, { points, radii, ...(rational && { weights }) });
}
