/** How a patch meets its boundary and its neighbours. All of it is sampled. */
import type { Point } from '../../geometry/types.js';
import { distance, norm } from '../../geometry/vector.js';
import { degreesBetween } from '../measure.js';
import { conflictNear, isHeld, type Corner, type Limits, type Loop, type Rim } from './rim.js';
import { around, stationBetween, type Station } from './stations.js';

export interface Reading {
  station: Station;
  gap: number;
  /** In degrees, wherever there is a neighbour. */
  angle?: number;
  /** The corner that excuses a greater angle than the limit. */
  excuse?: Corner;
}

export interface Fault {
  /** `shape` is a boundary that allows no patch at all. */
  kind: 'fold' | 'crease' | 'stray' | 'gap' | 'angle' | 'collision' | 'shape';
  at: Point;
  /** The gap's width, or the angle in degrees. */
  value?: number;
}

/** The patch's point and its normal, beside a station. */
export type Probe = (station: Station) => { point: Point; normal: Point };

/** The share of a side, from a corner that allows no tangent patch, within which a miss is that corner's. */
const CORNER_REACH = 0.12;
/** A patch has left its hole if it is this many times as far from the boundary as the hole is deep, or has this many times its area. */
const STRAY = 5;

/** At the stations, and at two places between each and the next that no fit has seen. */
export function readJoint(loop: Loop, stations: readonly Station[], probe: Probe, limits: Limits): Reading[] {
  const between = (a: Station, b?: Station): Station[] =>
    a.piece === b?.piece ? [0.31, 0.67].map((share) => stationBetween(a, b, share)) : [];
  return stations
    .flatMap((station, i) => [station, ...between(station, stations[i + 1])])
    .map((station) => {
      const { point, normal } = probe(station);
      // A patch that has no normal here counts as turned over.
      const angle = station.normal && (norm(normal) > 0 ? degreesBetween(normal, station.normal) : 180);
      const corner = isHeld(station) && angle! > limits.angle ? conflictNear(loop, station, limits, CORNER_REACH) : undefined;
      return {
        station,
        gap: distance(point, station.point),
        angle,
        excuse: corner && angle! <= 2 * corner.conflict + limits.angle ? corner : undefined,
      };
    });
}

/** The tolerance, or a gap that the boundary has already: from its neighbour, or between two of its curves. */
export function allowedGap({ stations }: Loop, { piece, point }: Station, tolerance: number): number {
  const slacks = stations.flatMap((end, i) => {
    const next = around(stations, i);
    if (end.t !== end.piece.range[1] || (end.piece !== piece && next.piece !== piece)) return [];
    return distance(end.point, point) <= piece.length / 4 ? distance(end.point, next.point) : [];
  });
  return Math.max(tolerance, piece.slack ?? 0, ...slacks);
}

export const isTurned = ({ station, angle = 0, excuse }: Reading, limits: Limits): boolean =>
  isHeld(station) && !excuse && !(angle <= limits.angle);

export const isApart = (loop: Loop, { station, gap }: Reading, { tolerance }: Limits): boolean =>
  !(gap <= tolerance || gap <= allowedGap(loop, station, tolerance));

/** The widest gap and the greatest angle that are past their limits. */
export function jointFaults(loop: Loop, readings: readonly Reading[], limits: Limits): Fault[] {
  const worst = (kind: 'gap' | 'angle', missed: readonly Reading[]): Fault[] =>
    missed
      .map((reading) => ({ kind, at: reading.station.point, value: reading[kind]! }))
      .sort((a, b) => b.value - a.value)
      .slice(0, 1);
  return [
    ...worst(
      'gap',
      readings.filter((reading) => isApart(loop, reading, limits)),
    ),
    ...worst(
      'angle',
      readings.filter((reading) => isTurned(reading, limits)),
    ),
  ];
}

/** A point of the patch that is too far from the boundary, or the furthest one if the patch is too large. */
export function findStray({ loops, span }: Rim, area: number, points: readonly Point[]): Fault[] {
  const stations = loops.flatMap((loop) => loop.stations);
  const gaps = points.map((point) => stations.reduce((least, station) => Math.min(least, distance(point, station.point)), Infinity));
  const furthest = Math.max(...gaps);
  return furthest > STRAY * span.reach || area > STRAY * span.area ? [{ kind: 'stray', at: points[gaps.indexOf(furthest)] }] : [];
}
