/** What an enclosure is fitted to: the source in spans as a designer sees them. The proof uses its exact net, and nothing else here. */
import { inverse, Matrix } from 'ml-matrix';
import { bernsteinValues } from '../../geometry/bezier/bernstein.js';
import { alongDirection, breaksOf, cellsBetween, shapeOf, sizeOf, withDegrees, withoutEqualWeights } from '../../geometry/bezier/shape.js';
import { curveBreaks, isCurve, isNet, remap, surfaceBreaks } from '../../geometry/domain.js';
import { CELL_WIDTH, cellOf, netOfCell } from '../../proof/interval-cell.js';
import { intervalPart } from '../net.js';
import { netSize } from '../../geometry/spline/rational-form.js';
import type { Freeform, Net, Range } from '../../geometry/types.js';
import { CIRCLE_DEGREE } from '../../proof/circle.js';
import { boxedForm } from '../../proof/containment.js';
import { ROUNDOFF, roundUp } from '../../geometry/rounding.js';

export interface SpanSource {
  /** Contains the geometry at the same parameters. */
  net: Net;
  /** The ends of the spans in each direction. A triangle has none. */
  breaks: number[][];
  /** One Bézier piece over ranges that lie in one span each. Across Taylor pieces it is only near the source. */
  partOver(ranges: readonly Range[]): Net;
}

/** This many Taylor pieces make a quarter turn. */
const PIECES_A_SPAN = 8;

/** An interpolant over a quarter turn is off by 10⁻¹⁰ of the radius, so a tolerance below this share needs the Taylor pieces. */
const FINEST_SHARE = 1e-8;

/** Chebyshev's extrema, which include the ends. */
const NODES = Array.from({ length: CIRCLE_DEGREE + 1 }, (_, i) => (1 - Math.cos((i * Math.PI) / CIRCLE_DEGREE)) / 2);
const FROM_VALUES = inverse(new Matrix(NODES.map((t) => [...bernsteinValues(CIRCLE_DEGREE, t)])));

/** A .3dm stores w · P, so a rational point is known only to a rounding or two. */
function sourceNet(geometry: Freeform): Net {
  const boxed = boxedForm(geometry);
  if (!boxed.weights || boxed.weights.every((weight) => weight === 1)) return withoutEqualWeights(boxed);
  const radii = boxed.points.map((value, at) => roundUp((boxed.radii?.[at] ?? 0) + 2 * ROUNDOFF * Math.abs(value)));
  return withoutEqualWeights({ ...boxed, radii });
}

/** The net's breaks where the geometry's formula changes, and even steps through each run of Taylor pieces between them. */
function naturalBreaks(fine: readonly number[], changes: readonly number[]): number[] {
  let at = 0;
  return [
    fine[0],
    ...changes.slice(1).flatMap((t) => {
      const from = at;
      while (at + 1 < fine.length && Math.abs(fine[at + 1] - t) <= Math.abs(fine[at] - t)) at++;
      const parts = Math.ceil((at - from) / PIECES_A_SPAN);
      return Array.from({ length: parts }, (_, i) => remap(i + 1, [0, parts], [fine[from], fine[at]]));
    }),
  ];
}

/** Takes a piece's coefficients to its share of the interpolant over the whole range, which is that of the nodes inside it. */
function shareOf([start, end]: Range, whole: Range, degree: number): Matrix {
  return FROM_VALUES.mmul(
    new Matrix(
      NODES.map((node) => {
        const t = remap(node, [0, 1], whole);
        const inside = t >= start && (t < end || end === whole[1]);
        return [...bernsteinValues(degree, inside ? remap(t, [start, end], [0, 1]) : 0)].map((value) => (inside ? value : 0));
      }),
    ),
  );
}

function interpolant(net: Net, ranges: readonly Range[], cuts: readonly number[][]): Net {
  const own = shapeOf(net);
  const shape = withDegrees(own, (degree, d) => (cuts[d].length > 2 ? CIRCLE_DEGREE : degree));
  const cells = cellsBetween(cuts);
  const first = cellOf(net, cells[0]);
  const coefficients = new Float64Array(CELL_WIDTH * sizeOf(shape));
  const shares = cuts.map((ts, d) => new Map(cellsBetween([ts]).map(([range]) => [range[0], shareOf(range, ranges[d], own.degrees[d])])));
  for (const cell of cells) {
    cell
      .reduce(
        (values, [start], d) =>
          cuts[d].length === 2
            ? values
            : alongDirection(d, values, CELL_WIDTH, (d ? shape.degrees[0] : (own.degrees[1] ?? 0)) + 1, (rows, width) =>
                Float64Array.from(
                  shares[d]
                    .get(start)!
                    .mmul(Matrix.from1DArray(rows.length / width, width, rows))
                    .to1DArray(),
                ),
              ),
        cellOf(net, cell, first.origin).coefficients,
      )
      .forEach((value, at) => (coefficients[at] += value));
  }
  return netOfCell({ ...first, shape, coefficients }, ranges);
}

/** Arcs and turns go in spans of about a quarter turn at most. */
export function spanSource(geometry: Freeform, tolerance = Infinity): SpanSource {
  const net = sourceNet(geometry);
  const fine = breaksOf(net);
  if (isNet(geometry) || tolerance < FINEST_SHARE * netSize(net)) {
    return { net, breaks: fine, partOver: (ranges) => intervalPart(net, ranges) };
  }
  const changes = isCurve(geometry) ? [curveBreaks(geometry)] : surfaceBreaks(geometry);
  return {
    net,
    breaks: fine.map((ts, d) => naturalBreaks(ts, changes[d])),
    partOver(ranges) {
      const cuts = ranges.map(([start, end], d) => [start, ...fine[d].filter((t) => t > start && t < end), end]);
      return cuts.every((ts) => ts.length === 2) ? intervalPart(net, ranges) : interpolant(net, ranges, cuts);
    },
  };
}
