/** Curves and surfaces of any kind as placed Bézier pieces with the same parameters. */
import { splitBezier, transposeGrid } from '../../geometry/bezier/bernstein.js';
import { findSpan, knotBreaks } from '../../geometry/spline/bspline.js';
import { curveSpans, surfaceSpans, toHomogeneous } from '../../geometry/spline/net.js';
import { transformPoints } from '../../geometry/transform.js';
import type { Curve, NurbsCurve, NurbsSurface, Point, Range, Surface, Transform } from '../../geometry/types.js';
import type { UV } from '../../mesh/types.js';
import { splineForm } from '../../proof/enclosure.js';
import { jetVector, patchJet, type Bezier } from './jets.js';

/** A patch on [0, 1]², and the rectangle of the surface's parameters that it stands for. */
export interface Cell extends Bezier {
  readonly u: number;
  readonly v: number;
  readonly width: number;
  readonly height: number;
}

function placedNet<T extends NurbsCurve | NurbsSurface>(geometry: Curve | Surface, transform: Transform): T {
  const net = splineForm(geometry).net as T;
  return { ...net, points: transformPoints(transform, net.points) };
}

export function curveBeziers(curve: Curve, transform: Transform): Bezier[] {
  return curveSpans(placedNet<NurbsCurve>(curve, transform)).map((span) => ({ p: span.degree, q: 0, net: toHomogeneous(span) }));
}

/** The nets before and after a parameter along s (axis 0) or t (axis 1). Past 0 or 1, one of them extends the patch. */
export function splitNet({ p, q, net }: Bezier, axis: number, at: number): Float64Array[] {
  if (axis === 0) return splitBezier(net, 4 * (q + 1), at);
  return splitBezier(transposeGrid(net, p + 1, q + 1, 4), 4 * (p + 1), at).map((half) => transposeGrid(half, q + 1, p + 1, 4));
}

export class CellGrid {
  readonly breaks: [Float64Array, Float64Array];
  /** In rows along u. */
  readonly cells: Cell[];

  /** The outermost cells are extended as far as `reach`, since a file's trims may leave their surface's domain. */
  constructor(surface: Surface, transform: Transform, reach: readonly Range[]) {
    const placed = placedNet<NurbsSurface>(surface, transform);
    const [p, q] = placed.degree;
    const own = [0, 1].map((axis) => knotBreaks(placed.degree[axis], placed.knots[axis]));
    const [us, vs] = own.map((breaks, axis) =>
      Float64Array.from(breaks.with(0, Math.min(breaks[0], reach[axis][0])).with(-1, Math.max(breaks.at(-1)!, reach[axis][1]))),
    );
    this.breaks = [us, vs];
    this.cells = surfaceSpans(placed).flatMap((row, i) =>
      row.map((span, j): Cell => {
        let net = toHomogeneous(span);
        [i, j].forEach((k, axis) => {
          const [start, end, from, to] = [own[axis][k], own[axis][k + 1], this.breaks[axis][k], this.breaks[axis][k + 1]];
          if (to > end) net = splitNet({ p, q, net }, axis, (to - start) / (end - start))[0];
          if (from < start) net = splitNet({ p, q, net }, axis, (from - start) / (to - start))[1];
        });
        return { p, q, net, u: us[i], v: vs[j], width: us[i + 1] - us[i], height: vs[j + 1] - vs[j] };
      }),
    );
  }

  /** The cell that holds the parameters, or the nearest. */
  cellAt(u: number, v: number): Cell {
    const [us, vs] = this.breaks;
    return this.cells[findSpan(0, us, u) * (vs.length - 1) + findSpan(0, vs, v)];
  }

  /** Writes the jet, in the parameters of the cell that it returns. On a border between cells, `preferred` is taken. */
  jet(u: number, v: number, preferred?: Cell): Cell {
    const holds =
      preferred &&
      Math.abs((u - preferred.u) / preferred.width - 0.5) < 0.5 + 1e-9 &&
      Math.abs((v - preferred.v) / preferred.height - 0.5) < 0.5 + 1e-9;
    const cell = holds ? preferred : this.cellAt(u, v);
    patchJet(cell, Math.min(1, Math.max(0, (u - cell.u) / cell.width)), Math.min(1, Math.max(0, (v - cell.v) / cell.height)));
    return cell;
  }

  point([u, v]: UV): Point {
    this.jet(u, v);
    return jetVector(0);
  }
}
