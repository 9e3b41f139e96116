/** The surface that is being fitted, and the boundary's stations pinned to it. */
import { alongDirection } from '../../geometry/bezier/shape.js';
import { boxOfPoints } from '../../geometry/box.js';
import { surfaceBreaks } from '../../geometry/domain.js';
import { surfaceDerivatives } from '../../geometry/evaluate.js';
import { solveInPlane } from '../../geometry/projection.js';
import { evenly } from '../../geometry/range.js';
import { findSpan, piecewiseKnots } from '../../geometry/spline/bspline.js';
import { surfaceSize } from '../../geometry/spline/net.js';
import { refineSpline } from '../../geometry/spline/refine.js';
import type { NurbsSurface, Point } from '../../geometry/types.js';
import { add, cross, distance, mix, norm, normalize, scale, subtract } from '../../geometry/vector.js';
import { around, stationBetween, type Station } from '../rim/stations.js';
import { NormalEquations, type Rows } from '../solve/least-squares.js';

export interface Pin extends Station {
  uv: Point;
  /** How much more than at first its position and its normal count, after rounds in which they were missed. */
  pull: [gap: number, angle: number];
  /** Which side of a rectangular domain it is on, from v = 0 anticlockwise. */
  side?: number;
}

export interface Sheet {
  /** Polynomial, with simple inner knots. */
  surface: NurbsSurface;
  /** Loop by loop. */
  pins: Pin[][];
}

const MOST_SPANS_ALONG = 24;
/** Pins lie no further apart than this share of a cell, so that the surface cannot pass between them. */
const PIN_SPACING = 0.25;

export const polygonsOf = ({ pins }: Sheet): Point[][] => pins.map((loop) => loop.map(({ uv }) => uv));

export function normalAt(surface: NurbsSurface, [u, v]: readonly number[]): Point {
  const [, su, sv] = surfaceDerivatives(surface, u, v, 1);
  return normalize(cross(su, sv));
}

/** The length of boundary that each pin stands for. */
export const sharesOf = (loop: readonly Pin[]): number[] =>
  loop.map(({ point }, i) => (distance(point, around(loop, i).point) + distance(point, around(loop, i, -1).point)) / 2);

/** On even knots over the pins' box, with every control point at the first pin. */
export function firstSheet(pins: Pin[][], degree: number, spans: number): Sheet {
  const { min, max } = boxOfPoints(pins.flat().flatMap(({ uv }) => uv));
  const [along, across] = [0, 1].map((d) => {
    const aspect = Math.max(1, (max[d] - min[d]) / (max[1 - d] - min[1 - d]) / 2);
    return piecewiseKnots(degree, evenly([min[d], max[d]], Math.min(MOST_SPANS_ALONG, Math.round(spans * aspect))), 1);
  });
  const shape = { type: 'surface', degree: [degree, degree], knots: [along, across] } as const;
  const [rows, columns] = surfaceSize(shape);
  return { pins, surface: { ...shape, points: new Float64Array(3 * rows * columns).map((_, at) => pins[0][0].point[at % 3]) } };
}

/** The same surface on other breaks, which hold all of its own between their ends. Past its old ends, its polynomials go on. */
function onBreaks(surface: NurbsSurface, breaks: readonly number[][]): NurbsSurface {
  const [along, across] = breaks.map((all, d) => piecewiseKnots(surface.degree[d], all, 1));
  const knots = [along, across] as const;
  const counts = [surfaceSize(surface)[1], surfaceSize({ ...surface, knots })[0]];
  const points = [0, 1].reduce(
    (net, d) =>
      alongDirection(d, net, 3, counts[d], (coefficients, width) => {
        return refineSpline({ degree: surface.degree[d], knots: surface.knots[d], coefficients }, width, knots[d]).coefficients;
      }),
    surface.points,
  );
  return { ...surface, knots, points };
}

/** Cut or extended to the box of these parameters, with a margin that is a share of its end spans. */
export function covering(surface: NurbsSurface, uvs: ArrayLike<number>, margin: number): NurbsSurface {
  const { min, max } = boxOfPoints(uvs);
  const breaks = surfaceBreaks(surface).map((all, d) => {
    const inner = all.slice(1, -1).filter((knot) => knot > min[d] && knot < max[d]);
    const room = [all[1] - all[0], all.at(-1)! - all.at(-2)!].map((span) => margin * span);
    // No end span is left as a sliver.
    return [
      Math.min(min[d] - room[0], (inner[0] ?? Infinity) - 10 * room[0]),
      ...inner,
      Math.max(max[d] + room[1], (inner.at(-1) ?? -Infinity) + 10 * room[1]),
    ];
  });
  return onBreaks(surface, breaks);
}

/** The widths of the cell at (u, v), and its place among the spans. */
function cellAt({ degree, knots }: NurbsSurface, uv: Point): { spans: number[]; widths: number[] } {
  const spans = [0, 1].map((d) => findSpan(degree[d], knots[d], uv[d]));
  return { spans: spans.map((span, d) => span - degree[d]), widths: spans.map((span, d) => knots[d][span + 1] - knots[d][span]) };
}

/** Gauss–Newton steps from a near guess. Unlike `surfaceProjector`, it follows the polynomials past the domain's ends. */
export function footOn(surface: NurbsSurface, point: Point, guess: Point): Point {
  const { widths } = cellAt(surface, guess);
  let [uv, step, least] = [guess, [0, 0, 0] as Point, Infinity];
  for (let round = 0; round < 12; round++) {
    const next = add(uv, step);
    const [here, su, sv] = surfaceDerivatives(surface, next[0], next[1], 1);
    const gap = distance(here, point);
    if (gap < least) [uv, least, step] = [next, gap, solveInPlane(su, sv, subtract(point, here), 1e-12)];
    else step = scale(step, 0.5);
    const cells = Math.hypot(step[0] / widths[0], step[1] / widths[1]);
    if (!(cells > 1e-7)) break;
    if (cells > 1) step = scale(step, 1 / cells);
  }
  return uv;
}

/** With pins added where the knots have become finer than they are. */
export function densified({ surface, pins }: Sheet, place: (station: Station, guess: Point) => Point): Sheet {
  const after = (a: Pin, b: Pin, depth: number): Pin[] => {
    const middle = mix(a.uv, b.uv, 0.5);
    const { widths } = cellAt(surface, middle);
    if (!depth || widths.every((width, d) => Math.abs(a.uv[d] - b.uv[d]) <= PIN_SPACING * width)) return [b];
    const station = stationBetween(a, b);
    const pin: Pin = { ...station, uv: place(station, middle), pull: [...a.pull], side: a.side };
    return [...after(a, pin, depth - 1), ...after(pin, b, depth - 1)];
  };
  return {
    surface,
    pins: pins.map((loop) => loop.flatMap((pin, i) => (loop[i - 1]?.piece === pin.piece ? after(loop[i - 1], pin, 4) : pin))),
  };
}

/**
 * Halves the spans under the pins that were missed: in the direction that the boundary runs, and across it once a cell is slender.
 * No span stays more than three times as wide as the next, and none is halved that is under `least` in its direction.
 */
export function refined({ surface, pins }: Sheet, missed: ReadonlySet<Pin>, least: number): NurbsSurface {
  const marked = [new Set<number>(), new Set<number>()];
  for (const loop of pins) {
    loop.forEach((pin, i) => {
      if (!missed.has(pin)) return;
      const [back, on] = [-1, 1].map((step) => (around(loop, i, step).piece === pin.piece ? around(loop, i, step) : pin));
      const run = subtract(on.uv, back.uv);
      const { spans, widths } = cellAt(surface, pin.uv);
      const rates = widths.map((width, d) => Math.abs(run[d]) / width);
      for (const d of [0, 1]) {
        const isWanted = rates[d] > 0.4 * rates[1 - d] || widths[d] > (4 * norm(run)) / rates[1 - d];
        if (isWanted && widths[d] > least) marked[d].add(spans[d]);
      }
    });
  }
  const halved = (breaks: number[], test: (span: number) => boolean): number[] =>
    breaks.flatMap((knot, i) => (i + 1 < breaks.length && test(i) ? [knot, (knot + breaks[i + 1]) / 2] : knot));
  const graded = (breaks: number[]): number[] => {
    // The end spans are as the boundary's box left them, and do not count.
    const width = (i: number): number => (i > 0 && i + 2 < breaks.length ? breaks[i + 1] - breaks[i] : Infinity);
    const next = halved(breaks, (i) => breaks[i + 1] - breaks[i] > 4.5 * Math.min(width(i - 1), width(i + 1)));
    return next.length > breaks.length ? graded(next) : breaks;
  };
  return onBreaks(
    surface,
    surfaceBreaks(surface).map((breaks, d) => graded(halved(breaks, (i) => marked[d].has(i)))),
  );
}

/** Numbering the control points across the shorter direction keeps the matrix's band narrow. */
export function equationsOf(surface: NurbsSurface, system: readonly Rows[]): NormalEquations {
  const [rows, columns] = surfaceSize(surface);
  const order = Array.from({ length: rows * columns }, (_, at) => (columns > rows ? (at % rows) * columns + Math.floor(at / rows) : at));
  return new NormalEquations(system, order, order.length);
}

/** About the multiplications of one solution. */
export function workOf(surface: NurbsSurface): number {
  const [rows, columns] = surfaceSize(surface);
  const acting = (surface.degree[0] + 1) ** 2;
  return rows * columns * ((surface.degree[0] * Math.min(rows, columns)) ** 2 / 2 + 300 * acting ** 2);
}
