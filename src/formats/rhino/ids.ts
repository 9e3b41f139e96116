/** A .3dm needs UUIDs. Any other id is mapped to one, and kept beside it as user text. */
import { v5 } from 'uuid';
import type { UserText } from '../../model/model.js';
import { NIL_ID } from './chunk-writer.js';

const NAMESPACE = '5b0e7c0a-3f0d-4c43-9d0e-6f1b2a7c8e54';
export const ID_KEY = 'tolband.id';

/** The same for the same words, in every run. */
export const madeId = (...words: (string | number)[]): string => v5(new TextEncoder().encode(JSON.stringify(words)), NAMESPACE);

/** Objects and blocks may have the same name in a model, and must not have the same id in a file. */
type IdKind = 'object' | 'block';

export function storedId(id: string, kind: IdKind): string {
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(id) && id !== NIL_ID ? id : madeId(kind, id);
}

export function idRecord(id: string, kind: IdKind): UserText {
  return storedId(id, kind) === id ? {} : { [ID_KEY]: id };
}

/** A copy made in Rhino has the record and a new id, so the record counts only if it leads to the stored id. */
export function modelId(stored: string, kind: IdKind, text: UserText): string {
  return text[ID_KEY] !== undefined && storedId(text[ID_KEY], kind) === stored ? text[ID_KEY] : stored;
}
