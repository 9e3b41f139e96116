import { InputError } from '../errors.js';
import type { Model, ModelObject } from './model.js';
import { isDrawing } from './records.js';

/** Objects that match any entry. Letter case is ignored, as in Rhino. A layer is its name or path, and takes in its sublayers. */
export interface Selection {
  layer?: readonly string[];
  name?: readonly string[];
  id?: readonly string[];
}

const fold = (text: string): string => text.normalize('NFKC').trim().toLowerCase();

const MATCHES = {
  layer: (value: string, wanted: string): boolean => `::${value}::`.includes(`::${wanted}::`),
  name: (value: string, wanted: string): boolean => value === wanted,
  id: (value: string, wanted: string): boolean => value === wanted || `{${value}}` === wanted,
};

export function selectsAll({ layer, name, id }: Selection): boolean {
  return !layer?.length && !name?.length && !id?.length;
}

/** In the order asked for, without tolband's drawings. An empty selection is everything; an entry that matches nothing is an error. */
export function selectObjects(model: Model, selection: Selection): ModelObject[] {
  const objects = model.objects.filter((object) => !isDrawing(object));
  if (selectsAll(selection)) return objects;
  const chosen = (['id', 'name', 'layer'] as const).flatMap((key) =>
    (selection[key] ?? []).flatMap((wanted) => {
      const exact = key === 'id' ? objects.filter(({ id }) => id === wanted) : [];
      const found = exact.length ? exact : objects.filter((object) => MATCHES[key](fold(object[key] ?? ''), fold(wanted)));
      if (found.length) return found;
      const known = [...new Set(objects.flatMap((object) => object[key] ?? []))].map((value) => JSON.stringify(value));
      const hint = known.length
        ? `the model has ${known.slice(0, 8).join(', ')}${known.length > 8 ? ` and ${known.length - 8} more` : ''}`
        : 'none has one';
      throw new InputError(`no object has the ${key} ${JSON.stringify(wanted)}: ${hint}`);
    }),
  );
  return [...new Set(chosen)];
}
