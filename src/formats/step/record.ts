/** tolband's own record in a STEP file: JSON in a comment, which other systems pass over. schemas/step-record.schema.json defines it. */
import { InputError } from '../../errors.js';
import type { Mending } from '../../geometry/exchange/mending.js';
import type { Transform } from '../../geometry/types.js';
import type { UserText } from '../../model/model.js';
import { findSchemaFault } from '../../schemas.js';
import { isRecord } from '../text.js';
import type { StepFile } from './syntax/file.js';
import type { Span } from './syntax/scan.js';

const VERSION = 1;
const OPENING = '/* tolband:';

export interface ObjectRecord {
  id: string;
  /** The numbers of its entities: shells and solids, a curve, points, or an assembly's component. */
  items: number[];
  userText?: UserText;
  /** Of a copy that a scaled or mirrored instance left. */
  copyOf?: string;
  transform?: Transform;
  mending?: Mending;
}

export interface StepRecord {
  userText?: UserText;
  objects: ObjectRecord[];
}

export function findRecord({ text, scan }: StepFile): Span | undefined {
  return scan.comments.findLast(({ start }) => text.startsWith(OPENING, start));
}

/** A damaged record is passed over, since the geometry does not depend on it. */
export function readRecord(file: StepFile, notes: string[]): StepRecord {
  const span = findRecord(file);
  if (!span) return { objects: [] };
  let data: unknown;
  try {
    data = JSON.parse(file.text.slice(span.start + OPENING.length, span.end - 2).replace(/[\r\n]/g, ''));
  } catch {
    data = undefined;
  }
  if (isRecord(data) && Number(data.version) > VERSION) {
    throw new InputError(`its tolband record has version ${data.version}, and this tolband reads version ${VERSION}: upgrade tolband`);
  }
  if (!findSchemaFault('step-record', data)) return data as StepRecord;
  notes.push("The file's tolband record is damaged, so its ids, bounds and bands are not read.");
  return { objects: [] };
}

/** Whatever means something in STEP is escaped, and so are spaces, which an editor may trim from the end of a line. */
export function recordLines(record: StepRecord): string[] {
  const escape = (mark: string): string => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const json = JSON.stringify({ version: VERSION, ...record }).replace(/[^!-~]|[#;'*/=]/g, escape);
  return [OPENING, ...json.match(/.{1,200}/g)!, '*/'];
}
