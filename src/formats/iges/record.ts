/** In an IGES file, tolband's record is the end of the start section, which is for people to read. */
import { parseRecord, spellRecord, type FileRecord } from '../exchange/record.js';
import type { IgesFile } from './syntax/file.js';

const OPENING = 'tolband:';

/** The start section's lines before the record, and those of it. */
export function splitStart({ sections: { start } }: IgesFile): [prologue: string[], record?: string[]] {
  const at = start.lines.findLastIndex((line) => line.trim() === OPENING);
  return at < 0 ? [start.lines] : [start.lines.slice(0, at), start.lines.slice(at + 1)];
}

export const readRecord = (file: IgesFile, notes: string[]): FileRecord => parseRecord(splitStart(file)[1]?.join(''), notes);

export const recordLines = (record: FileRecord): string[] => [OPENING, ...spellRecord(record, 72)];
