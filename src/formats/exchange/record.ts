/** tolband's own record in an exchange file: JSON where other systems pass over it. schemas/step-record.schema.json defines it. */
import { InputError } from '../../errors.js';
import type { Mending } from '../../geometry/exchange/mending.js';
import type { Transform } from '../../geometry/types.js';
import type { UserText } from '../../model/model.js';
import type { Stored } from '../../model/stored.js';
import { findSchemaFault } from '../../schemas.js';
import { isRecord } from '../text.js';

const VERSION = 1;

export interface ObjectRecord {
  id: string;
  /** The numbers of its entities: shells and solids, faces, a curve, points, or an assembly's component. */
  items: number[];
  userText?: UserText;
  /** Of a copy that an instance left. */
  copyOf?: string;
  transform?: Transform;
  mending?: Mending;
}

export interface FileRecord {
  userText?: UserText;
  objects: ObjectRecord[];
}

/** `text` is undefined if the file has none. A damaged record is passed over, since the geometry does not depend on it. */
export function parseRecord(text: string | undefined, notes: string[]): FileRecord {
  if (text === undefined) return { objects: [] };
  let data: unknown;
  try {
    data = JSON.parse(text.replace(/[\r\n]/g, ''));
  } catch {
    data = undefined;
  }
  if (isRecord(data) && Number(data.version) > VERSION) {
    throw new InputError(`its tolband record has version ${data.version}, and this tolband reads version ${VERSION}: upgrade tolband`);
  }
  if (!findSchemaFault('step-record', data)) return data as FileRecord;
  notes.push("The file's tolband record is damaged, so its ids, bounds and bands are not read.");
  return { objects: [] };
}

/** In ASCII. Whatever means something in STEP is escaped, and so are spaces, which an editor may trim from the end of a line. */
export function spellRecord(record: FileRecord, width: number): string[] {
  const escape = (mark: string): string => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const json = JSON.stringify({ version: VERSION, ...record }).replace(/[^!-~]|[#;'*/=]/g, escape);
  return json.match(new RegExp(`.{1,${width}}`, 'g'))!;
}

/** What `Stored` keeps of an object's record. */
export const sourceIn = ({ id, copyOf, transform, mending }: ObjectRecord): Stored['source'] => ({ id: copyOf ?? id, transform, mending });
