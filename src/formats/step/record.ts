/** In a STEP file, tolband's record is a comment. */
import { parseRecord, spellRecord, type FileRecord } from '../exchange/record.js';
import type { StepFile } from './syntax/file.js';
import type { Span } from './syntax/scan.js';

const OPENING = '/* tolband:';

export function findRecord({ text, scan }: StepFile): Span | undefined {
  return scan.comments.findLast(({ start }) => text.startsWith(OPENING, start));
}

export function readRecord(file: StepFile, notes: string[]): FileRecord {
  const span = findRecord(file);
  return parseRecord(span && file.text.slice(span.start + OPENING.length, span.end - 2), notes);
}

export const recordLines = (record: FileRecord): string[] => [OPENING, ...spellRecord(record, 200), '*/'];
