/**
 * The boundary of a planar interval curve: Wang, Wang and Zheng (2001), Theorem 17.1.1. Between the parameters where a side of
 * the moving rectangle turns back, it sweeps a region with no crossings. The swept set is the union of those regions.
 */
import { InputError } from '../../errors.js';
import { reverseEntries } from '../../geometry/bezier/bernstein.js';
import { differentiateBezier, multiplyBezier } from '../../geometry/bezier/algebra.js';
import { signChanges } from '../../geometry/bezier/roots.js';
import { breaksOf, cellsBetween } from '../../geometry/bezier/shape.js';
import { boxDiagonal, boxOfPoints } from '../../geometry/box.js';
import { bezierKnots, bezierPart } from '../../geometry/spline/bspline.js';
import { CELL_WIDTH, cellOf, WEIGHT, type Cell } from '../../proof/interval-cell.js';
import { greatestWidth } from '../net.js';
import { planarPoint, type MonotoneArc, type Planar } from './monotone-arc.js';
import { bezierCurve } from '../../geometry/spline/net.js';
import { outlineOfUnion, type Region, type Stroke } from './planar-union.js';
import type { NurbsCurve, Point, Range } from '../../geometry/types.js';
import { pointAt } from '../../geometry/vector.js';

/** Lengths below this share of the swept set's size are rounding. */
const NOISE = 2e-14;

/** The path of one corner of the rectangle, as (w x, w y, w). */
function cornerCurve({ coefficients }: Cell, signs: Planar): Float64Array {
  return Float64Array.from({ length: (3 * coefficients.length) / CELL_WIDTH }, (_, at) => {
    const [from, c] = [CELL_WIDTH * Math.floor(at / 3), at % 3];
    return c === 2 ? coefficients[from + WEIGHT] : coefficients[from + c] + signs[c] * coefficients[from + 3 + c];
  });
}

/** Where a coordinate N/w turns back: N′ w − N w′ changes sign. */
function turns(curve: Float64Array, axis: number, noise: number): number[] {
  const [values, weights] = [axis, 2].map((c) => curve.filter((_, at) => at % 3 === c));
  const falling = multiplyBezier(differentiateBezier(weights, 1), values, 1);
  const slope = multiplyBezier(weights, differentiateBezier(values, 1), 1).map((value, i) => value - falling[i]);
  return signChanges(slope, noise * Math.min(...weights) ** 2);
}

/**
 * The top (side 1) or the bottom (−1) of a sweep: that side of the rectangle where it is furthest out, with the path of each of
 * its two corners if that reaches past it.
 */
function chainOf(leftCorner: Float64Array, rightCorner: Float64Array, side: number, [start, end]: Range, noise: number): MonotoneArc[] {
  const [near, far] = side * (planarPoint(leftCorner, end)[1] - planarPoint(leftCorner, start)[1]) >= 0 ? [start, end] : [end, start];
  const [a, b] = [planarPoint(leftCorner, near), planarPoint(leftCorner, far)];
  const [c, d] = [planarPoint(rightCorner, far), planarPoint(rightCorner, near)];
  const level = ([x, y]: Planar): Planar => [x, Math.abs(y - b[1]) <= noise ? b[1] : y];
  const arcs: MonotoneArc[] = [
    { curve: leftCorner, range: [near, far], left: level(a), right: b },
    { curve: Float64Array.of(...b, 1, c[0], b[1], 1), range: [0, 1], left: b, right: level(c) },
    { curve: rightCorner, range: [far, near], left: level(c), right: level(d) },
  ];
  return arcs.filter(({ left, right }) => left[0] < right[0]);
}

function regionsOf(cell: Cell, noise: number): Region[] {
  const [lowerLeft, lowerRight, upperLeft, upperRight] = [-1, 1].flatMap((y) => [-1, 1].map((x) => cornerCurve(cell, [x, y])));
  const ts = [lowerLeft, upperRight].flatMap((curve) => [...turns(curve, 0, noise), ...turns(curve, 1, noise)]).sort((a, b) => a - b);
  return cellsBetween([[...new Set([0, ...ts, 1])]]).map(([range]) => ({
    lower: chainOf(lowerLeft, lowerRight, -1, range, noise),
    upper: chainOf(upperLeft, upperRight, 1, range, noise),
  }));
}

function curveOfStroke({ from, to, along }: Stroke, origin: Point, rational: boolean): NurbsCurve {
  const place = ([x, y]: Planar): Point => [x + origin[0], y + origin[1], origin[2]];
  if (!along) return bezierCurve([place(from), place(to)]);
  const [degree, [start, end]] = [along.curve.length / 3 - 1, along.range];
  const [low, high] = [Math.min(start, end), Math.max(start, end)];
  const forwards = bezierPart(degree, bezierKnots(degree), along.curve, 3, Math.min(low, 1 - Number.EPSILON), high);
  const part = start < end ? forwards : reverseEntries(forwards, 3);
  const weights = part.filter((_, at) => at % 3 === 2);
  return bezierCurve(
    Array.from(weights, (w, i) => place([part[3 * i] / w, part[3 * i + 1] / w])),
    rational ? weights : undefined,
  );
}

/**
 * The boundary of an interval curve in a plane z = constant, of any degree and any number of spans, with inner crossings trimmed.
 * Each loop is a list of Bézier pieces on [0, 1], which meet end to end to rounding: parts of the paths of the rectangle's corners,
 * and lines parallel to x or y. The swept set lies to the left, so the outer loop runs anticlockwise and those of holes clockwise.
 * Radii along z are ignored.
 */
export function intervalBoundary(curve: NurbsCurve): NurbsCurve[][] {
  const [box, width, origin] = [boxOfPoints(curve.points), greatestWidth(curve), pointAt(curve.points, 0)];
  const noise = NOISE * (boxDiagonal(box) + width);
  if (box.max[2] - box.min[2] > width + noise + NOISE * Math.abs(origin[2])) {
    throw new InputError(`the curve runs from z = ${box.min[2]} to ${box.max[2]}, and an outline needs one in a plane z = constant`);
  }
  const regions = cellsBetween(breaksOf(curve)).flatMap((ranges) => regionsOf(cellOf(curve, ranges, origin), noise));
  return outlineOfUnion(regions, noise).map((loop) => loop.map((stroke) => curveOfStroke(stroke, origin, !!curve.weights)));
}
