/** Enclosures span by span, joined into one spline, with more spans where the enclosure is too wide. */
import { binomials } from '../../geometry/bezier/bernstein.js';
import { cellsBetween, cornerIndices, netOn, rangesOf, shapeOf } from '../../geometry/bezier/shape.js';
import { piecewiseKnots } from '../../geometry/spline/bspline.js';
import { remap } from '../../geometry/domain.js';
import { surfacePoint } from '../../geometry/evaluate.js';
import { greatestWidth, subdivideInterval } from '../net.js';
import { fromCentre, hull, toCentre } from '../arithmetic.js';
import type { Net, NurbsSurface, Point, Range } from '../../geometry/types.js';
import { addScaled, norm, pointAt, subtract } from '../../geometry/vector.js';
import { LIMITS } from '../../limits.js';
import type { SpanSource } from './source.js';
import { TooSteep } from './lp-method.js';
import { Unreachable } from '../../errors.js';

/** Where the pieces end in each direction, counted in spans: 2.5 is the middle of the third. A triangle has one list for its edges. */
export type Cuts = readonly (readonly number[])[];

export interface SpanJob {
  degree: number;
  /** The widest that a control box may be. */
  width: number;
  /** The candidate for one Bézier piece. */
  candidateOf(piece: Net): Net;
  /** Cut only by halving, and a triangle evenly, so that parts meet each other and can take the cuts of neighbours. */
  conforming: boolean;
  /** To start from. */
  cuts?: Cuts;
}

/** That a tolerance may add to a curve or surface, or cut a triangle into. */
const MOST_PIECES = 10_000;

/** Until then a span is cut into four at most, since the width of a long span says little about that of its parts. */
const CAUTIOUS_ROUNDS = 2;

/** The factor by which the part of an enclosure's width that subdivision can remove must shrink. */
function shrinkNeeded(piece: Net, found: number, width: number): number {
  const own = piece.radii ? 2 * Math.max(...cornerIndices(shapeOf(piece)).flatMap((at) => pointAt(piece.radii!, at))) : 0;
  if (own >= width) throw new Unreachable(`with rounding it is itself ${own.toPrecision(3)} wide, which is more than the tolerance allows`);
  return (found - own) / (width - own);
}

function refuseCount(pieces: number): void {
  if (!(pieces <= MOST_PIECES)) throw new Unreachable(`it would need more than ${MOST_PIECES} pieces: raise the tolerance or the degree`);
}

/** Each direction's share of the error, judged by differences of order degree + 1 along three lines. */
function errorShares(patch: NurbsSurface, degree: number): number[] {
  const ranges = rangesOf(patch);
  const sizes = ranges.map((_, d) =>
    Math.max(
      ...[0, 0.4, 1].map((across) => {
        const points = Array.from({ length: degree + 2 }, (_, k) => {
          const [u, v] = ranges.map(([start, end], e) => start + (end - start) * (e === d ? (0.9 * k) / (degree + 1) : across));
          return surfacePoint(patch, u, v);
        });
        const factors = binomials(degree + 1);
        return norm(points.reduce((sum: Point, point, k) => addScaled(sum, subtract(point, points[0]), (-1) ** k * factors[k]), [0, 0, 0]));
      }),
    ),
  );
  return sizes.map((size) => (sizes[0] + sizes[1] > 0 ? size / (sizes[0] + sizes[1]) : 0.5));
}

/** Into how many parts to cut each direction. The error falls as the length to the power degree + 1. */
function partsNeeded(piece: Net, shrink: number, degree: number, round: number): number[] {
  const shares = piece.type === 'surface' ? errorShares(piece, degree) : [1];
  return shares.map((share) => {
    const parts = Math.ceil((1.1 * shrink * Math.min(1, 2 * share)) ** (1 / (degree + 1)));
    // The shares know nothing of radii, so a span that is still too wide in a late round is cut both ways.
    return Math.max(share >= 0.5 || round > 2 * CAUTIOUS_ROUNDS ? 2 : 1, round < CAUTIOUS_ROUNDS ? Math.min(parts, 4) : parts);
  });
}

/** One spline whose shared control boxes hold those of the spans on every side. Also the widest box of each span after that. */
function joined(enclosures: readonly Net[], breaks: readonly number[][], degree: number): { net: Net; widths: number[] } {
  if (enclosures.length === 1) return { net: enclosures[0], widths: [greatestWidth(enclosures[0])] };
  const [spansAcross, sizeAcross] = breaks[1] ? [breaks[1].length - 1, degree + 1] : [1, 1];
  const columns = spansAcross * (sizeAcross - 1) + 1;
  const placeOf = (span: number, at: number): number => {
    const point = Math.floor(at / 3);
    const row = Math.floor(span / spansAcross) * degree + Math.floor(point / sizeAcross);
    return 3 * (row * columns + (span % spansAcross) * degree + (point % sizeAcross)) + (at % 3);
  };
  const points = new Float64Array(3 * ((breaks[0].length - 1) * degree + 1) * columns).fill(NaN);
  const radii = new Float64Array(points.length);
  enclosures.forEach((enclosure, span) =>
    enclosure.points.forEach((centre, at) => {
      const [place, radius] = [placeOf(span, at), enclosure.radii?.[at] ?? 0];
      // Where the spans agree their centre stays as it is, so that kept edges still meet those of other objects.
      [points[place], radii[place]] =
        Number.isNaN(points[place]) || points[place] === centre
          ? [centre, Math.max(radius, radii[place])]
          : toCentre(hull(fromCentre(centre, radius), fromCentre(points[place], radii[place])));
    }),
  );
  const net = netOn(
    shapeOf(enclosures[0]),
    breaks.map((ts) => piecewiseKnots(degree, ts)),
    { points, radii },
  );
  return {
    net,
    widths: enclosures.map((enclosure, span) => 2 * enclosure.points.reduce((most, _, at) => Math.max(most, radii[placeOf(span, at)]), 0)),
  };
}

/** Undefined if the piece must be cut before it has an enclosure. */
function attempt(piece: Net, { width, candidateOf }: SpanJob): Net | undefined {
  try {
    return candidateOf(piece);
  } catch (error) {
    if (error instanceof TooSteep && width < Infinity) return undefined;
    throw error;
  }
}

function parametersAt(places: readonly number[], ends: readonly number[]): number[] {
  const ts = places.map((place) => {
    const span = Math.floor(place);
    return place === span ? ends[span] : remap(place - span, [0, 1], [ends[span], ends[span + 1]]);
  });
  if (ts.some((t, i) => t <= ts[i - 1])) throw new Unreachable('its spans would be too short to tell their ends apart');
  return ts;
}

/** A candidate for a curve or a tensor surface: one net on the same domain. */
export function encloseSpans(source: SpanSource, job: SpanJob): Candidates {
  const { degree, width, conforming } = job;
  let cuts = job.cuts ?? source.breaks.map((ts) => [...ts.keys()]);
  const given = cellsBetween(source.breaks).length;
  let solved = new Map<string, Net | undefined>();
  refuseCount(cuts.reduce((count, places) => count * (places.length - 1), 1) - given);
  for (let round = 0; ; round++) {
    const breaks = cuts.map((places, d) => parametersAt(places, source.breaks[d]));
    if (breaks.reduce((count, ts) => count * ((ts.length - 1) * degree + 1), 1) > LIMITS.controlPoints) {
      throw new Unreachable(`its band would have more than ${LIMITS.controlPoints} control points`);
    }
    const cells = cellsBetween(breaks);
    const enclosures = cells.map((ranges) => solved.get(String(ranges)) ?? attempt(source.partOver(ranges), job));
    solved = new Map(cells.map((ranges, span) => [String(ranges), enclosures[span]]));
    const whole = enclosures.every((enclosure) => enclosure !== undefined) ? joined(enclosures, breaks, degree) : undefined;
    if (whole && !whole.widths.some((found) => found > width)) return { parts: [{ net: whole.net, quarters: [] }], cuts };

    const counts = breaks.map(() => new Map<number, number>());
    cells.forEach((ranges, span) => {
      if (whole ? whole.widths[span] <= width : enclosures[span]) return;
      const piece = source.partOver(ranges);
      const needed = whole ? partsNeeded(piece, shrinkNeeded(piece, whole.widths[span], width), degree, round) : ranges.map(() => 2);
      needed
        .map((parts) => (conforming ? 2 ** Math.round(Math.log2(parts)) : parts))
        .forEach((parts, d) => counts[d].set(ranges[d][0], Math.max(parts, counts[d].get(ranges[d][0]) ?? 1)));
    });
    refuseCount(breaks.reduce((count, ts, d) => count * ts.slice(0, -1).reduce((sum, t) => sum + (counts[d].get(t) ?? 1), 0), 1) - given);
    const cut = ([start, end]: Range, parts: number): number[] =>
      Array.from({ length: parts }, (_, i) => start + ((end - start) * i) / parts);
    cuts = cuts.map((places, d) => [
      ...cellsBetween([places]).flatMap(([range], i) => cut(range, counts[d].get(breaks[d][i]) ?? 1)),
      places.at(-1)!,
    ]);
  }
}

export interface TrianglePart {
  net: Net;
  /** The parts of `subdivideInterval` that lead to it. */
  quarters: number[];
}

export interface Candidates {
  parts: TrianglePart[];
  /** Left out if a triangle is cut unevenly. */
  cuts?: Cuts;
}

/** The fewest equal parts of an edge whose ends include these, which came from halving. It stops once there are too many. */
export function evenCuts(places: readonly number[]): number[] {
  let count = 1;
  while (count ** 2 <= MOST_PIECES && places.some((place) => !Number.isInteger(place * count))) count *= 2;
  return [...new Set([...Array.from({ length: count + 1 }, (_, i) => i / count), ...places])].sort((a, b) => a - b);
}

const quartered = ({ net, quarters }: TrianglePart): TrianglePart[] =>
  subdivideInterval(net).map((part, quarter) => ({ net: part, quarters: [...quarters, quarter] }));

/** A part's enclosure if it is narrow enough, and otherwise a guess at how many pieces the part needs. */
function partOrCount({ net: piece, quarters }: TrianglePart, job: SpanJob): TrianglePart | number {
  const net = attempt(piece, job);
  if (!net) return 4;
  if (greatestWidth(net) <= job.width) return { net, quarters };
  const shrink = shrinkNeeded(piece, greatestWidth(net), job.width);
  return Math.max(4, quarters.length < CAUTIOUS_ROUNDS ? 0 : shrink ** (2 / (job.degree + 1)));
}

/** Every part is quartered if any must be, so no corner of one lies inside an edge of another. */
function encloseEvenQuarters(source: Net, job: SpanJob): Candidates {
  const least = (job.cuts?.[0].length ?? 2) - 1;
  refuseCount(least ** 2);
  for (let count = 1, waiting: TrianglePart[] = [{ net: source, quarters: [] }]; ; count *= 2, waiting = waiting.flatMap(quartered)) {
    const parts: TrianglePart[] = [];
    for (const part of count < least ? [] : waiting) {
      const enclosure = partOrCount(part, job);
      if (typeof enclosure === 'number') break;
      parts.push(enclosure);
    }
    if (parts.length === waiting.length) return { parts, cuts: [evenCuts([1 / count])] };
    refuseCount(4 * waiting.length);
  }
}

/** Candidates for a triangle, which is quartered wherever its enclosure is too wide. */
export function encloseQuarters(source: Net, job: SpanJob): Candidates {
  if (job.conforming) return encloseEvenQuarters(source, job);
  const parts: TrianglePart[] = [];
  for (let waiting: TrianglePart[] = [{ net: source, quarters: [] }]; waiting.length;) {
    let expected = parts.length;
    waiting = waiting.flatMap((part) => {
      const enclosure = partOrCount(part, job);
      if (typeof enclosure === 'number') refuseCount((expected += enclosure));
      else parts.push(enclosure);
      return typeof enclosure === 'number' ? quartered(part) : [];
    });
  }
  return { parts };
}
