/** In a DXF file, tolband's record is a run of comments: before the EOF of text, and after that of a binary file, which allows none. */
import { parseRecord, spellRecord, type FileRecord } from '../exchange/record.js';
import type { DxfFile, Group } from './syntax/file.js';

const OPENING = 'tolband:';

/** Its bytes, or where they would go, and its JSON. */
export function findRecord(file: DxfFile): { start: number; end: number; text?: string } {
  const { size, starts } = file.scan;
  if (file.isBinary) {
    const [start, end] = [starts[size], file.bytes.length];
    const opening = file.encode([[999, OPENING]]);
    if (!file.bytes.subarray(start, start + opening.length).equals(opening)) return { start: end, end };
    return { start, end, text: file.bytes.toString('latin1', start + opening.length).replace(/\xff?\xe7.|\0/g, '') };
  }
  const lines: string[] = [];
  for (let index = size - 2; file.code(index) === 999; index--) {
    if (file.raw(index).trim() === OPENING) return { start: starts[index], end: starts[size - 1], text: lines.reverse().join('') };
    lines.push(file.raw(index).trim());
  }
  return { start: starts[size - 1], end: starts[size - 1] };
}

export const readRecord = (file: DxfFile, notes: string[]): FileRecord => parseRecord(findRecord(file).text, notes);

export const recordGroups = (record: FileRecord): Group[] => [OPENING, ...spellRecord(record, 200)].map((line) => [999, line]);
