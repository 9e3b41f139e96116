/** A closed boundary as smooth pieces, and as points along them. */
import { curveBreaks, curveDomain } from '../../geometry/domain.js';
import { curveDerivatives, curvePoint } from '../../geometry/evaluate.js';
import { between, evenly } from '../../geometry/range.js';
import { roughLength } from '../../geometry/spline/rational-form.js';
import type { Curve, Point, Range } from '../../geometry/types.js';
import { add, cross, distance, dot, norm, normalize, scale, subtract } from '../../geometry/vector.js';
import { kinksOf } from '../boundary/sides.js';
import { degreesBetween } from '../measure.js';
import type { BorderPoint } from '../tangency/borders.js';

/** A part of a curve that has no kink. Seen from the patch's front, the hole lies to its left. */
export interface Piece {
  /** Which curve, or which edge of a Brep. */
  source: number;
  curve: Curve;
  /** It falls if the boundary runs against the curve. */
  range: Range;
  length: number;
  /** Too short to have a direction that means anything: it is a part of a corner. */
  tiny?: boolean;
  /** Where a point of it lies on a neighbour's border, if it does. */
  footAt?: (station: Station) => BorderPoint | undefined;
  /** Its neighbour meets the patch at an edge that is meant to be sharp. */
  sharp?: boolean;
  /** How far an edge already strays from its own face. A patch that is tangent to that face must be let stray as far. From 0, `rimOf` measures it. */
  slack?: number;
}

export interface Station {
  piece: Piece;
  t: number;
  point: Point;
  /** Of length 1, the way of the boundary. It is the neighbour's own, where there is one, since an edge may stray from its face. */
  tangent: Point;
  /** The normal that makes the patch tangent to its neighbour here. */
  normal?: Point;
  neighbour?: string;
  /** Its distance from the neighbour. */
  stray?: number;
}

/** In degrees: the most that the boundary turns from one station to the next. */
const MOST_TURN = 6;
const STATIONS_A_LOOP = 160;
const MOST_HALVINGS = 8;
/** Directions are taken this far inside a piece, where a pole or a repeated control point leaves them defined. */
const INSET = 1e-5;

/** The item `step` places on, round the loop. */
export const around = <T>(loop: readonly T[], i: number, step = 1): T => loop[(i + step + loop.length) % loop.length];

export function piecesOf(source: number, curve: Curve, backwards: boolean): Piece[] {
  const [start, end] = curveDomain(curve);
  const cuts = [start, ...kinksOf(curve), end];
  if (backwards) cuts.reverse();
  return cuts.slice(1).map((to, i) => ({ source, curve, range: [cuts[i], to], length: roughLength(curve, [cuts[i], to]) }));
}

export const perimeterOf = (pieces: readonly Piece[]): number => pieces.reduce((sum, { length }) => sum + length, 0);

export const inset = ({ range }: Piece, t: number): number => (range.includes(t) ? between(t, range[0] + range[1] - t, INSET) : t);

function stationAt(piece: Piece, t: number): Station {
  const { curve, range } = piece;
  const inner = inset(piece, t);
  const [point, rate] = curveDerivatives(curve, inner, 1);
  const station = { piece, t, point, tangent: scale(normalize(rate), Math.sign(range[1] - range[0])) };
  const foot = piece.tiny ? undefined : piece.footAt?.(station);
  if (inner !== t) station.point = curvePoint(curve, t);
  if (!foot || !(norm(cross(foot.tangent, foot.outward)) > 0)) return station;
  const tangent = scale(normalize(foot.tangent), dot(foot.tangent, station.tangent) < 0 ? -1 : 1);
  const normal = normalize(cross(tangent, foot.outward));
  return { ...station, tangent, normal, neighbour: foot.border.id, stray: distance(foot.point, point) };
}

export const stationBetween = (a: Station, b: Station, share = 0.5): Station => stationAt(a.piece, between(a.t, b.t, share));

/** Each piece has its own two ends, so a corner is there twice. Every span of a curve has a station. */
export function stationsOf(pieces: readonly Piece[]): Station[] {
  const longest = perimeterOf(pieces) / STATIONS_A_LOOP;
  const after = (a: Station, b: Station, depth: number): Station[] => {
    const turn = Math.max(degreesBetween(a.tangent, b.tangent), a.normal && b.normal ? degreesBetween(a.normal, b.normal) : 0);
    if (depth === MOST_HALVINGS || a.piece.tiny || (distance(a.point, b.point) <= longest && turn <= MOST_TURN)) return [b];
    const middle = stationBetween(a, b);
    return [...after(a, middle, depth + 1), ...after(middle, b, depth + 1)];
  };
  return pieces.flatMap((piece) => {
    const [from, to] = piece.range;
    const inner = curveBreaks(piece.curve).filter((t) => (t - from) / (to - from) > INSET && (to - t) / (to - from) > INSET);
    const breaks = piece.tiny ? [from, to] : [from, ...(from < to ? inner : inner.reverse()), to];
    const parts = piece.tiny ? 1 : Math.ceil(4 / (breaks.length - 1));
    const first = [from, ...breaks.slice(1).flatMap((end, i) => evenly([breaks[i], end], parts).slice(1))].map((t) => stationAt(piece, t));
    return [first[0], ...first.slice(1).flatMap((station, i) => after(first[i], station, 0))];
  });
}

/** The direction from which a loop encloses the most area: Newell's normal. */
export function facing(stations: readonly Station[]): Point {
  const offsets = stations.map(({ point }) => subtract(point, stations[0].point));
  return normalize(offsets.reduce((sum, offset, i) => add(sum, cross(offset, around(offsets, i))), [0, 0, 0]));
}

/** The least and the greatest height along a direction, above the first station. */
export function heightsOf(stations: readonly Station[], direction: Point): Range {
  const heights = stations.map(({ point }) => dot(subtract(point, stations[0].point), direction)).sort((a, b) => a - b);
  return [heights[0], heights.at(-1)!];
}

/** How far along the boundary each station is. One more entry closes the loop. */
export function placesOf(stations: readonly Station[]): number[] {
  const places = [0];
  stations.forEach(({ point }, i) => places.push(places[i] + distance(point, around(stations, i).point)));
  return places;
}
