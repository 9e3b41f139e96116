/** What a verdict does not cover, as sentences for its own line. */
import { InputError } from '../../errors.js';
import { groupBy } from '../../groups.js';
import { BANDS_KEY, readBands } from '../../model/bands.js';
import type { Model, ModelObject } from '../../model/model.js';
import { plural } from '../../model/wording.js';

/** Each is followed by a count of the objects that it holds for. */
export const CAVEAT = {
  uncompared: 'Not compared',
  dropped: 'Not in the result, whose format cannot hold them, and so not compared',
  unplaced: 'In blocks that are not placed, and so not in the result',
  missing: 'Annotations missing from the result',
  rewritten: 'Annotations that may have changed, as their stored data differs',
  added: 'Annotations that only the result has',
  meshOnly: 'Compared only by their display meshes',
  hausdorff: 'Arcs and lines, compared by the Hausdorff distance and not at equal parameters',
  radii: 'Compared by their centres, as the result holds no interval radii',
  bands: 'Tolerance bands missing from the result, or changed, on',
  hidden: 'Hidden in the result only',
  angle: (degrees: number): string => `Normals or tangents are not proved to be within ${degrees}°, which --angle would require, on`,
  gaps: 'Edges and vertices state wider tolerances than the bound explains, on',
  parameters: 'Refuted at equal parameters, though they may be the same shapes, which tolband check measures',
};

/** One sentence for each heading. */
export function sentencesOf(entries: readonly (readonly [heading: string, type: string])[]): string[] {
  return [...groupBy(entries, ([heading]) => [heading])].map(([heading, own]) => {
    const counts = [...groupBy(own, ([, type]) => [type])].map(([type, { length }]) => plural(length, `${type} object`));
    return `${heading}${heading.endsWith(' on') ? '' : ':'} ${counts.join(', ')}.`;
  });
}

/** Whether the object has a tolerance band that the other lacks, or has with another callout or on other faces. */
export function losesBands(object: ModelObject, other: ModelObject): boolean {
  if ([undefined, other.userText?.[BANDS_KEY]].includes(object.userText?.[BANDS_KEY])) return false;
  const calloutsOf = (owner: ModelObject): string[] =>
    readBands(owner).map(({ units, callout, faces }) => JSON.stringify([units, callout, faces]));
  try {
    const kept = new Set(calloutsOf(other));
    return !calloutsOf(object).every((callout) => kept.has(callout));
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}

/** For what the two files hold besides their models' objects. */
export function fileCaveats({ origin: before }: Model, { origin: after }: Model): string[] {
  const countsOf = (count: (own: number, other: number) => number): string[] =>
    Object.keys({ ...before?.annotations, ...after?.annotations }).flatMap((noun) => {
      const number = count(before?.annotations?.[noun] ?? 0, after?.annotations?.[noun] ?? 0);
      return number > 0 ? plural(number, noun) : [];
    });
  const lists: [string, readonly string[]][] = [
    [CAVEAT.missing, countsOf((own, other) => own - other)],
    ['Annotations not compared', countsOf((_, other) => other)],
    ['Not read from the source', before?.unread ?? []],
    ['Not read from the result', after?.unread ?? []],
  ];
  return lists.flatMap(([heading, items]) => (items.length ? `${heading}: ${items.join(', ')}.` : []));
}
