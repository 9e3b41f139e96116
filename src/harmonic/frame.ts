/** A first patch through the edges: their control points on its sides, and a blend of them inside. */
import { grevilleAbscissae, pointCount } from '../geometry/spline/bspline.js';
import { bezierCurve } from '../geometry/spline/net.js';
import { fromSpline, reverseCurve, reverseNet, toSpline } from '../geometry/spline/rational-form.js';
import { elevateSpline, mergeKnots, refineSpline } from '../geometry/spline/refine.js';
import { triangleIndex, triangleIndices, triangleSize } from '../geometry/triangle/net.js';
import type { ControlNet, NurbsCurve, NurbsSurface, Triangle } from '../geometry/types.js';
import { firstPoint, firstWeight, lastPoint, lastWeight, weightsOf, withEnds, type Edge } from './boundary/edge.js';
import { refuseLargePatch } from './solve/fair.js';
import { patchCounts, rowIndices, withoutIdleWeights, type Patch } from './patch.js';

/** What lies on each side, head to tail. Only side 1 of four can be collapsed. */
export type Layout = readonly (Edge | 'free' | 'collapsed')[];

export interface Frame {
  patch: Patch;
  layout: Layout;
  /** How many rows of control points are held along each side. */
  rows: number[];
}

/** Knots of opposite sides that are this near are one knot. The proof of the edges sees what that moves. */
const SAME_KNOT = 1e-11;

function raised(curve: NurbsCurve, degree: number, knots?: Float64Array): NurbsCurve {
  if (degree === curve.degree && (!knots || knots.length === curve.knots.length)) return curve;
  const origin = firstPoint(curve);
  const higher = elevateSpline(toSpline(curve, origin), 4, degree);
  return withEnds(fromSpline(knots ? refineSpline(higher, 4, knots) : higher, !!curve.weights, origin), origin, lastPoint(curve));
}

/** Two curves with one degree and one knot vector. */
function matched(first: NurbsCurve, second: NurbsCurve): NurbsCurve[] {
  let near = 0;
  const snapped = second.knots.map((knot) => {
    while (first.knots[near] < knot - SAME_KNOT) near++;
    return knot > 0 && knot < 1 && first.knots[near] % 1 && Math.abs(first.knots[near] - knot) <= SAME_KNOT ? first.knots[near] : knot;
  });
  const degree = Math.max(first.degree, second.degree);
  const [a, b] = [raised(first, degree), raised({ ...second, knots: snapped }, degree)];
  const knots = mergeKnots(a.knots, b.knots);
  return [raised(a, degree, knots), raised(b, degree, knots)];
}

/** A straight line stands in for a free or collapsed side. */
function sideCurves(layout: Layout): NurbsCurve[] {
  return layout.map((side, s) => {
    if (typeof side !== 'string') return side.net;
    const [before, after] = [layout.at(s - 1), layout[(s + 1) % layout.length]].map((other) => (other as Edge).net);
    return bezierCurve([lastPoint(before), firstPoint(after)], [lastWeight(before), firstWeight(after)]);
  });
}

/** x, y, z and log w of each point. Blending logarithms keeps weights positive, and keeps a cylinder's product form. */
class Blend {
  readonly values: Float64Array;

  constructor(
    private readonly shape: Patch,
    private readonly sides: readonly ControlNet[],
  ) {
    this.values = new Float64Array((4 * shape.points.length) / 3);
    this.eachOnSides((index, point, weight) => this.values.set([...point, Math.log(weight)], 4 * index));
  }

  private eachOnSides(visit: (index: number, point: Float64Array, weight: number) => void): void {
    this.sides.forEach((side, s) => {
      const weights = weightsOf(side);
      rowIndices(this.shape, s, 0).forEach((index, t) => visit(index, side.points.subarray(3 * t, 3 * t + 3), weights[t]));
    });
  }

  /** The shares add up to 1. */
  mix(index: number, terms: readonly [share: number, index: number][]): void {
    for (let c = 0; c < 4; c++) {
      const base = this.values[4 * terms[0][1] + c];
      this.values[4 * index + c] = base + terms.reduce((sum, [share, from]) => sum + share * (this.values[4 * from + c] - base), 0);
    }
  }

  patch(): Patch {
    const weights = this.values.filter((_, at) => at % 4 === 3).map(Math.exp);
    this.eachOnSides((index, _, weight) => (weights[index] = weight));
    return withoutIdleWeights({ ...this.shape, points: this.values.filter((_, at) => at % 4 < 3), weights });
  }
}

function triangleThrough(curves: readonly NurbsCurve[]): Patch {
  const degree = Math.max(...curves.map((curve) => curve.degree));
  refuseLargePatch([degree, degree], [degree + 1, degree + 1]);
  const shape: Triangle = { type: 'triangle', degree, points: new Float64Array(3 * triangleSize(degree)) };
  const blend = new Blend(
    shape,
    curves.map((curve) => raised(curve, degree)),
  );
  const at = (i: number, j: number): number => triangleIndex(degree, i, j);
  for (const [i, j, k] of triangleIndices(degree).filter((index) => !index.includes(0))) {
    // The six sides' points in line with this one, the nearer the more.
    const around = [
      [i, 0, j],
      [i, j + k, k],
      [0, j, i],
      [i + k, j, k],
      [0, i + j, i],
      [i + j, 0, j],
    ];
    const total = around.reduce((sum, [, , steps]) => sum + 1 / steps, 0);
    blend.mix(
      at(i, j),
      around.map(([row, column, steps]) => [1 / steps / total, at(row, column)]),
    );
  }
  return blend.patch();
}

function surfaceThrough(curves: readonly NurbsCurve[], collapsed: boolean): Patch {
  refuseLargePatch(
    [0, 1].map((d) => Math.max(curves[d].degree, curves[d + 2].degree)),
    [0, 1].map((d) => curves[d].points.length / 3),
  );
  const [[bottom, top], [right, left]] = [0, 1].map((d) => matched(curves[d], reverseCurve(curves[d + 2])));
  const [rows, columns] = [bottom, right].map(({ degree, knots }) => pointCount(degree, knots));
  const degree = [bottom.degree, right.degree] as const;
  refuseLargePatch(degree, [rows, columns]);
  const shape: NurbsSurface = { type: 'surface', degree, knots: [bottom.knots, right.knots], points: new Float64Array(3 * rows * columns) };
  const blend = new Blend(shape, [bottom, right, reverseNet(top), reverseNet(left)]);
  const [us, vs] = [bottom, right].map((curve) => grevilleAbscissae(curve.degree, curve.knots));
  const [lastRow, lastColumn] = [(rows - 1) * columns, columns - 1];
  for (let i = 1; i < rows - 1; i++) {
    for (let j = 1; j < lastColumn; j++) {
      const [u, v] = [us[i], vs[j]];
      const across: [number, number][] = [
        [1 - v, i * columns],
        [v, i * columns + lastColumn],
      ];
      // Beside a collapsed side the row is straight, which gives the tip a tangent plane. Elsewhere this is Coons's blend.
      blend.mix(
        i * columns + j,
        collapsed && i === rows - 2
          ? across
          : [
              ...across,
              [1 - u, j],
              [u, lastRow + j],
              [(u - 1) * (1 - v), 0],
              [(u - 1) * v, lastColumn],
              [u * (v - 1), lastRow],
              [-u * v, lastRow + lastColumn],
            ],
      );
    }
  }
  return blend.patch();
}

/** A triangle from three sides that are one Bézier piece each, or a tensor patch from four. */
export function frameOf(layout: Layout): Frame {
  const curves = sideCurves(layout);
  const patch = layout.length === 3 ? triangleThrough(curves) : surfaceThrough(curves, layout[1] === 'collapsed');
  const atTip = patchCounts(patch)[0] > 2 ? 2 : 1;
  return { patch, layout, rows: layout.map((side) => (side === 'free' ? 0 : side === 'collapsed' ? atTip : 1)) };
}
