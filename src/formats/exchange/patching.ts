/** What the writers that patch an exchange file have in common. `read` is the model as it was read. */
import type { Curve } from '../../geometry/types.js';
import { type Model, type ModelObject, type Origin, storedOf } from '../../model/model.js';
import type { StoredSpline } from '../../model/stored.js';
import { sameData } from '../../proof/compare.js';

const byId = ({ objects }: Model): Map<string, ModelObject> => new Map(objects.map((object) => [object.id, object]));

/** Whether all that was read is still there, and differs only in its splines, its loose curves and its user text. */
export function canPatch(model: Model, read: Model): boolean {
  const objects = byId(model);
  const attributes = ({ geometry, userText, ...rest }: ModelObject): unknown => rest;
  return (
    model.units === read.units &&
    read.objects.every((before) => {
      const after = objects.get(before.id);
      return after && (storedOf(model, after) || after.geometry === before.geometry) && sameData(attributes(before), attributes(after));
    })
  );
}

export function replacedSplines(model: Model): StoredSpline[] {
  return [...new Set(model.objects.flatMap((object) => storedOf(model, object)?.splines ?? []).filter(({ moved }) => moved !== undefined))];
}

/** The loose curves that have become chains of arcs and lines. */
export const replacedCurves = (model: Model): { id: string; curve: Curve }[] =>
  model.objects.flatMap((object) => (storedOf(model, object)?.isReplaced ? { id: object.id, curve: object.geometry as Curve } : []));

/** An edge parts from a face, or from its pcurve, by no more than the two have moved. */
export function gapGrowth(splines: readonly StoredSpline[]): number {
  const most = (test: (spline: StoredSpline) => unknown): number =>
    splines.filter(test).reduce((sum, { moved = 0 }) => Math.max(sum, moved), 0);
  return (
    most(({ geometry, on }) => geometry.type === 'curve' && !on) +
    most(({ geometry, on, sweeps }) => geometry.type === 'surface' || on || sweeps)
  );
}

/** A file in which nothing had to change comes back byte for byte, so tolband's own text on the model does not count. */
export function hasOtherText(model: Model, read: Model): boolean {
  const objects = byId(model);
  const ownText = ({ userText = {} }: Model): unknown => Object.entries(userText).filter(([key]) => !key.startsWith('tolband.'));
  return (
    !sameData(ownText(model), ownText(read)) || read.objects.some(({ id, userText }) => !sameData(objects.get(id)!.userText, userText))
  );
}

/** The note for a file of the same format that could not be patched. */
export function writtenAnew(origin: Origin | undefined): string[] {
  const dropped = origin?.exclusive.length ? `, without its ${origin.exclusive.join(', ')}` : '';
  return origin ? [`More than its splines changed, so the file was written anew${dropped}.`] : [];
}

/** New bytes, or none, in place of those from `start` up to `end`. */
export interface Edit {
  start: number;
  end: number;
  bytes?: Buffer;
}

/** The edits must not overlap. Insertions at one place keep their order, and come before what is replaced there. */
export function applyEdits(bytes: Buffer, edits: readonly Edit[]): Uint8Array {
  const result = Buffer.alloc(edits.reduce((sum, edit) => sum + (edit.bytes?.length ?? 0) - (edit.end - edit.start), bytes.length));
  let [from, to] = [0, 0];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start > from) to += bytes.copy(result, to, from, edit.start);
    to += edit.bytes?.copy(result, to) ?? 0;
    from = edit.end;
  }
  bytes.copy(result, to, from);
  return result;
}
