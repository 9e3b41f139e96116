/** A closed boundary with all that a patch must meet along it: its corners, and which of its sides are to be tangent. */
import type { Point } from '../../geometry/types.js';
import { distance } from '../../geometry/vector.js';
import { degreesBetween } from '../measure.js';
import { spanOf, type Span } from './span.js';
import { around, facing, heightsOf, perimeterOf, stationsOf, type Piece, type Station } from './stations.js';

export interface Corner {
  /** The last station of one piece, and the first of the next that is not tiny. */
  before: Station;
  after: Station;
  /** In degrees, between their tangents. */
  turn: number;
  /** In degrees: how far the neighbours here are from allowing one tangent plane. */
  conflict: number;
}

export interface Loop {
  pieces: Piece[];
  stations: Station[];
  corners: Corner[];
}

export interface Rim {
  /** The outer one, and then those round any islands. */
  loops: Loop[];
  /** Of the outer loop. */
  span: Span;
}

export interface Limits {
  /** The widest gap between the patch and the boundary. */
  tolerance: number;
  /** In degrees: the most that the patch may turn from a neighbour, or within itself. */
  angle: number;
}

/** In degrees. A side that the next one leaves more steeply than this is a sharp edge of the part. */
export const SHARP_ANGLE = 15;
/** The same at one end of a side, where two neighbours meet and both are tangent at their other ends. */
const SHARP_CORNER = 50;

export const isHeld = (station: Station): station is Station & { normal: Point } => !!station.normal && !station.piece.sharp;

/** The angle in degrees between a neighbour's tangent plane and the direction of the boundary beyond its corner. */
const leaving = ({ normal }: Station, { tangent }: Station): number => (normal ? Math.abs(90 - degreesBetween(normal, tangent)) : 0);

const jump = (a: Station, b: Station): number => (a.normal && b.normal ? degreesBetween(a.normal, b.normal) : 0);

function conflictOf(a: Station, b: Station): number {
  return Math.max(isHeld(a) ? leaving(a, b) : 0, isHeld(b) ? leaving(b, a) : 0, isHeld(a) && isHeld(b) ? jump(a, b) : 0);
}

/** Pieces that run on into each other, with their neighbours, make one side, which is sharp or tangent as a whole. */
function markSharpSides(corners: readonly Corner[]): void {
  const ends = corners.filter(({ before, after, turn }) => Math.max(turn, jump(before, after)) > SHARP_ANGLE);
  const steepness = ends.map((start, i) => [leaving(start.after, start.before), leaving(around(ends, i).before, around(ends, i).after)]);
  const isHopeful = steepness.map((both, i) => ends[i].after.normal && Math.min(...both) <= SHARP_ANGLE);
  ends.forEach((start, i) => {
    const limits = [-1, 1].map((step) => (isHopeful[i] && around(isHopeful, i, step) ? SHARP_CORNER : SHARP_ANGLE));
    if (steepness[i].every((angle, end) => angle <= limits[end])) return;
    for (let corner = start, first = true; first || corner !== around(ends, i); first = false) {
      corner.after.piece.sharp = true;
      corner = around(corners, corners.indexOf(corner));
    }
  });
}

/** A flat hole with a sharp side or an island is a flat face. That settles round sides, and those between cusps, whose corners say nothing. */
function markWalls(loops: readonly Loop[], tolerance: number): void {
  const [stations, up] = [loops.flatMap((loop) => loop.stations), facing(loops[0].stations)];
  const [low, high] = heightsOf(stations, up);
  if (high - low > tolerance || !(loops.length > 1 || stations.some(({ piece }) => piece.sharp))) return;
  for (const { piece, normal } of stations) if (normal && degreesBetween(normal, up) > SHARP_ANGLE) piece.sharp = true;
}

/** Which sides that have a neighbour are to be tangent to it. `smooth` leaves out those that meet it at a sharp edge. */
export type Tangency = 'none' | 'smooth' | 'all';

function loopOf(given: readonly Piece[], tolerance: number, tangency: Tangency): Loop {
  const least = Math.min(2 * tolerance, perimeterOf(given) / 100 / given.length);
  const pieces = given.map((piece) => ({
    ...piece,
    sharp: tangency === 'none',
    tiny: piece.length <= Math.max(least, Math.min(tolerance, perimeterOf(given) / 100)),
  }));
  const stations = stationsOf(pieces);
  for (const { piece, stray = 0 } of stations) if (piece.slack !== undefined) piece.slack = Math.max(piece.slack, 1.25 * stray);
  const full = stations.filter(({ piece }) => !piece.tiny);
  const corners = full.flatMap((before, i) => {
    const after = around(full, i);
    return before.t === before.piece.range[1] ? { before, after, turn: degreesBetween(before.tangent, after.tangent), conflict: 0 } : [];
  });
  return { pieces, stations, corners };
}

/** The outer loop comes first. */
export function rimOf(boundary: readonly Piece[][], tolerance: number, tangency: Tangency): Rim {
  const loops = boundary.map((pieces) => loopOf(pieces, tolerance, tangency));
  if (tangency === 'smooth') {
    for (const { corners } of loops) markSharpSides(corners);
    markWalls(loops, tolerance);
  }
  for (const corner of loops.flatMap(({ corners }) => corners)) corner.conflict = conflictOf(corner.before, corner.after);
  return { loops, span: spanOf(loops[0].stations) };
}

/** The corner that allows no tangent patch, if the station is within this share of its piece's length from one. */
export function conflictNear({ corners }: Loop, station: Station, { angle }: Limits, share: number): Corner | undefined {
  return corners.find(
    ({ before, after, conflict }) =>
      conflict > angle / 2 &&
      [before, after].some(({ piece, point }) => piece === station.piece && distance(point, station.point) <= share * piece.length),
  );
}
