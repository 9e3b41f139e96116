/** What is wrong with a patch, and what a pass does not cover, in words. */
import { formatNumber, formatPoint } from '../../harmonic/boundary/edge.js';
import type { Fault, Reading } from '../../harmonic/rim/joint.js';
import { isHeld, type Limits, type Rim } from '../../harmonic/rim/rim.js';
import type { Point } from '../../geometry/types.js';
import { distance } from '../../geometry/vector.js';
import { groupBy } from '../../groups.js';
import { MOST_DEGREES } from '../shared/angle.js';
import type { Units } from '../../model/units.js';
import { formatLength } from '../../model/wording.js';

/** How a patch meets a part of its boundary. Both are the largest that were sampled. */
export interface JointFigures {
  /** Of a trimmed patch: from its surface to the boundary. */
  gap?: number;
  /** In degrees, to the neighbours, wherever there is one. */
  angle?: number;
}

export interface Wording extends Limits {
  units: Units;
  rim: Rim;
}

const MOST_OF_A_KIND = 5;
const MOST_NAMED = 6;

const largest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), 0);
const placeOf = (point: Point, { span }: Rim): string =>
  formatPoint(point, Math.min(12, Math.max(0, 2 - Math.floor(Math.log10(span.width || 1)))));

export function jointFigures(readings: readonly Reading[]): JointFigures {
  const angles = readings.flatMap(({ angle }) => angle ?? []);
  return { gap: largest(readings.map(({ gap }) => gap)), ...(angles.length > 0 && { angle: largest(angles) }) };
}

/** A few of each kind, apart from each other. */
export function fewFaults(faults: readonly Fault[], { span }: Rim): Fault[] {
  const kept: Fault[] = [];
  for (const fault of faults) {
    const alike = kept.filter(({ kind }) => kind === fault.kind);
    if (alike.length < MOST_OF_A_KIND && alike.every(({ at }) => distance(at, fault.at) > Math.sqrt(span.area) / 2)) kept.push(fault);
  }
  return kept;
}

export function describeFaults(faults: readonly Fault[], { units, rim, tolerance, angle }: Wording): string {
  const phrases = [...groupBy(faults, ({ kind }) => [kind]).values()].map(([{ kind, at, value = 0 }]) => {
    const what = {
      fold: 'folds over',
      crease: `has a crease of ${formatNumber(value)}°`,
      shape: 'has no area',
      stray: 'leaves its hole',
      collision: 'passes through another face',
      gap: `is ${formatLength(value, units)} from the boundary, where ${formatLength(tolerance, units)} is allowed,`,
      angle: `turns ${formatNumber(value)}° from its neighbour, where ${formatNumber(angle)}° is allowed,`,
    }[kind];
    return `${what} near ${placeOf(at, rim)}`;
  });
  return `the best patch found ${phrases.join(', and ')}`;
}

/** Each completes "The patch …". `nameOf` names the curve or the edge of a reading. */
export function jointCaveats(
  readings: readonly Reading[],
  nameOf: (reading: Reading) => string,
  tangent: boolean,
  wording: Wording,
): string[] {
  const { units, rim, tolerance } = wording;
  const full = readings.filter(({ station }) => !station.piece.tiny);
  const sides = groupBy(full, (reading) => [nameOf(reading)]);
  const along = (some: readonly Reading[]): string => {
    const names = [...groupBy(some, (reading) => [nameOf(reading)])].map(([name, { length }]) =>
      length < sides.get(name)!.length ? `a part of ${name}` : name,
    );
    return names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '');
  };
  const bare = full.filter(({ angle }) => tangent && angle === undefined);
  const sharp = full.filter(({ angle, station }) => tangent && angle !== undefined && !isHeld(station));
  const corners = [...groupBy(readings, ({ excuse }) => (excuse ? [excuse] : []))];
  const cornered = jointFigures(corners.flatMap(([, own]) => own)).angle;
  const { gap } = jointFigures(readings);
  return [
    bare.length > 0 && `has no neighbour to be tangent to along ${along(bare)}`,
    jointFigures(sharp).angle! > wording.angle &&
      `meets its neighbours at a sharp edge, of up to ${formatNumber(jointFigures(sharp).angle!)}°, along ${along(sharp)}`,
    cornered !== undefined &&
      `turns up to ${formatNumber(cornered)}° from its neighbours beside ${corners.map(([{ after }]) => placeOf(after.point, rim)).join(', ')}, ` +
        'where they meet at a corner that allows no tangent patch',
    gap! > tolerance && `is up to ${formatLength(gap!, units)} from the boundary, where that had a gap of about this size already`,
  ].filter((caveat) => caveat !== false);
}

/** Advice is given only after it has been tried. `passes` makes the patch again, under a wider angle. */
export function angleAdvice(faults: readonly Fault[], passes: (angle: number) => boolean): string {
  if (!faults.every(({ kind }) => kind === 'angle')) return '';
  const angle = Math.ceil(1.2 * largest(faults.map(({ value = 0 }) => value)));
  return angle <= MOST_DEGREES && passes(angle) ? `. With --angle ${angle} it passes` : '';
}
