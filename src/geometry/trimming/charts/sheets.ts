/** A profile that crosses its axis sweeps several sheets, such as the two halves of a cone. A face is on one of them. */
import type { BodyFace } from '../../exchange/types.js';
import { evenly } from '../../range.js';
import type { Point } from '../../types.js';
import { add, cross, distance, dot, subtract } from '../../vector.js';
import { periodsTowards, sizeOfPoints, type Chart } from './chart.js';

const best = <T>(items: readonly T[], score: (item: T) => number): T[] => {
  const scores = items.map(score);
  return items.filter((_, i) => !(scores[i] < Math.max(...scores)));
};

/** Those that the points lie on. */
export function nearestSheets(sheets: readonly Chart[], points: readonly Point[]): Chart[] {
  const gaps = sheets.map(({ point, locate }) => points.reduce((most, at) => Math.max(most, distance(point(locate(at)), at)), 0));
  const allowed = 2 * Math.min(...gaps) + 1e-7 * sizeOfPoints(points);
  return sheets.filter((_, i) => !(gaps[i] > allowed));
}

/** A multiple of the volume inside a sheet that runs from pole to pole. It is positive if the normal points outwards. */
function signedVolume({ point, domain }: Chart): number {
  const [meridian, turned] = [0, 1].map((u) => evenly(domain[1], 16).map((v) => point([u, v, 0])));
  const from = (at: Point): Point => subtract(at, meridian[0]);
  return meridian.slice(1).reduce((sum, next, i) => sum + dot(from(meridian[i]), cross(from(turned[i]), from(next))), 0);
}

function areaWithin({ locate, periods }: Chart, loop: readonly Point[]): number {
  const feet = loop.map((point) => locate(point));
  return feet.reduce((sum, to, i) => {
    const from = feet.at(i - 1)!;
    if (i) feet[i] = to = add(to, periodsTowards(periods, to, from));
    return i ? sum + ((from[0] + to[0]) / 2) * (to[1] - from[1]) : 0;
  }, 0);
}

/**
 * A whole ellipse that turns about its own axis covers one surface twice, with opposite normals, and only pcurves say which is meant.
 * A writer's seam is on the profile, at u = 0. A face that has none is inside its loop, or outside them all if it has a vertex loop.
 * One with no edges at all faces outwards.
 */
export function likeliestSheet(sheets: readonly Chart[], loops: readonly Point[][], { reversed, hasVertexLoop }: BodyFace): Chart {
  if (!loops.length) return best(sheets, (sheet) => (reversed ? -1 : 1) * signedVolume(sheet))[0];
  const near = nearestSheets(sheets, loops.flat());
  const onProfile = ({ locate, domain }: Chart): number =>
    loops
      .flat()
      .map((point) => locate(point))
      .filter(([u, v]) => Math.abs(u) < 1e-6 && domain[1].every((end) => Math.abs(v - end) > 1e-4)).length;
  const seamed = best(near, (sheet) => Number(onProfile(sheet) > 2));
  return best(seamed, (sheet) => (hasVertexLoop ? -1 : 1) * loops.reduce((sum, loop) => sum + areaWithin(sheet, loop), 0))[0];
}
