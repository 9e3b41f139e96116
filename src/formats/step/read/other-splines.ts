/** Splines that no product's shape holds: construction geometry, and what a writer left lying. */
import { plural } from '../../../model/wording.js';
import type { Entity, StepFile } from '../syntax/file.js';
import { SPLINE } from './splines.js';
import type { Survey } from './survey.js';

export const ANNOTATION = /ANNOTATION_\w*OCCURRENCE$/;

/** First the entities that say how they may move, and then the splines. Those of annotations are left out. */
export function otherSplines(file: StepFile, survey: Survey, notes: string[]): Entity[] {
  const unmet = (type: RegExp): number[] => file.indicesOf(type).filter((index) => !survey.wasMet(index));
  const splines = unmet(SPLINE);
  if (!splines.length) return [];
  const drawn = survey.splinesUnder(file.indicesOf(ANNOTATION));
  const others = new Set(splines.filter((index) => !drawn.has(index)));
  if (splines.length > others.size) {
    notes.push(`Annotations are left as they are, with their ${plural(splines.length - others.size, 'spline')}.`);
  }
  const users = unmet(/PCURVE$|^OFFSET_|_REPLICA$|^SURFACE_OF_/).filter((index) =>
    [...survey.splinesUnder([index])].some((spline) => others.has(spline)),
  );
  return [...users, ...others].map((index) => file.at(index));
}
