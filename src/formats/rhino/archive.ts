/** A .3dm file as its tables of records, each kept as the bytes that it was. */
import { InputError } from '../../errors.js';
import { ChunkReader, SHORT, damage, type Chunk } from './chunk-reader.js';
import { ChunkWriter } from './chunk-writer.js';
import type { Dialect } from './stored-object.js';

const SIGNATURE = '3D Geometry File Format ';
const HEADER_SIZE = 32;
const COMMENT = 1;
const END_OF_FILE = 0x7fff;
const END_OF_TABLE = 0xffffffff;
const LIBRARY_VERSION = 0xa0000026;

/** In the order of the file. There may be any number of plug-in tables. */
export const TABLE = {
  properties: 0x10000014,
  settings: 0x10000015,
  bitmaps: 0x10000016,
  mappings: 0x10000025,
  materials: 0x10000010,
  linetypes: 0x10000023,
  layers: 0x10000011,
  groups: 0x10000018,
  fonts: 0x10000019,
  dimensionStyles: 0x10000020,
  lights: 0x10000012,
  hatchPatterns: 0x10000022,
  blocks: 0x10000021,
  objects: 0x10000013,
  history: 0x10000026,
  plugIn: 0x10000017,
} as const;

const ORDER: number[] = Object.values(TABLE);

export interface Table {
  readonly code: number;
  /** Whole chunks, without the table's end mark. */
  readonly records: readonly Uint8Array[];
}

export interface Archive extends Dialect {
  /** The signature and the opening comment. */
  readonly head: Uint8Array;
  readonly tables: readonly Table[];
}

const FOREIGN: [RegExp, string][] = [
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer: fetch the real file'],
  [/^glTF/, 'a binary glTF file'],
  [/^PK/, 'a ZIP archive'],
  [/^ISO-10303/, 'a STEP file'],
  [/^\s*[{[]/, 'JSON'],
  [/^\s*</, 'HTML or XML'],
];

/** From the signature: 1 to 4, or 50 and up. */
export function archiveVersion(bytes: Uint8Array): number {
  if (!bytes.length) throw new InputError('the file is empty');
  const start = String.fromCharCode(...bytes.subarray(0, HEADER_SIZE));
  if (start.length < HEADER_SIZE && SIGNATURE.startsWith(start.slice(0, SIGNATURE.length))) {
    throw new InputError('the file is truncated: it ends within its first line');
  }
  if (!start.startsWith(SIGNATURE)) {
    const kind = FOREIGN.find(([pattern]) => pattern.test(start))?.[1];
    throw new InputError(`it is not a Rhino .3dm file: ${kind ? `it looks like ${kind}` : `it does not begin with "${SIGNATURE.trim()}"`}`);
  }
  const version = Number(start.slice(SIGNATURE.length).replace('X', '2'));
  if (!(version >= 1 && version <= 5) && !(version >= 50 && version % 10 === 0)) throw damage('its first line names no archive version');
  return version;
}

/** The file's outermost chunks, up to its end mark. Version 1 need not have one. */
export function topChunks(bytes: Uint8Array): Chunk[] {
  const version = archiveVersion(bytes);
  const lengthSize = version < 50 ? 4 : 8;
  const reader = new ChunkReader(bytes.subarray(HEADER_SIZE), lengthSize);
  const chunks: Chunk[] = [];
  while (version > 1 || reader.left) {
    const [start, left] = [HEADER_SIZE + reader.position, reader.left];
    const ahead = new ChunkReader(bytes.subarray(start));
    const [code, length] = left >= 4 + lengthSize ? [ahead.int(), ahead.int() >>> 0] : [COMMENT, Infinity];
    if (version > 1 && code !== COMMENT && code !== END_OF_FILE && code >>> 16 !== 0x1000) {
      throw damage(`there is no table at byte ${start}, where one should begin`);
    }
    if (!(code & SHORT) && 4 + lengthSize + length > left) {
      const lack = length < Infinity ? `${4 + lengthSize + length - left} bytes before the end of a table` : 'without its end mark';
      throw new InputError(`the file is truncated: it stops after ${bytes.length} bytes, ${lack}`);
    }
    const chunk = reader.next();
    if (code === END_OF_FILE) break;
    chunks.push(chunk);
  }
  return chunks;
}

/** Of version 5 or later. */
export function parseArchive(bytes: Uint8Array): Archive {
  const [comment, ...chunks] = topChunks(bytes);
  if (comment?.code !== COMMENT) throw damage('its opening comment is missing');
  const tables = chunks.map(({ code, body }) => {
    const records = new ChunkReader(body).chunks();
    if (records.pop()?.code !== END_OF_TABLE) throw damage('a table lacks its end mark');
    return { code, records: records.map(({ whole }) => whole) };
  });
  const opennurbs = recordsOf({ tables }, TABLE.properties, LIBRARY_VERSION)[0]?.value ?? 0;
  return { archive3dm: archiveVersion(bytes), opennurbs, head: bytes.subarray(0, HEADER_SIZE + comment.whole.length), tables };
}

export const chunkOf = (record: Uint8Array): Chunk => new ChunkReader(record).next();

/** A record that holds one object and nothing else. */
export const recordOf = (code: number, object: Uint8Array): Uint8Array =>
  ChunkWriter.write((writer) => writer.chunk(code, () => writer.nested(object)));

/** The records of a table: all, or those with one code. */
export function recordsOf({ tables }: Pick<Archive, 'tables'>, table: number, code?: number): Chunk[] {
  const records = tables.find((found) => found.code === table)?.records ?? [];
  return records.map(chunkOf).filter((chunk) => code === undefined || chunk.code === code);
}

/** Lights have a table of their own. */
export const objectRecordsOf = (archive: Archive): Chunk[] => [TABLE.objects, TABLE.lights].flatMap((table) => recordsOf(archive, table));

/** A table that the archive lacks is put in its place in the order. */
export function withRecords(archive: Archive, code: number, records: readonly Uint8Array[]): Archive {
  const { tables } = archive;
  const at = tables.findIndex((table) => table.code === code);
  if (at >= 0) return { ...archive, tables: tables.with(at, { code, records }) };
  if (!records.length) return archive;
  const after = tables.findLastIndex((table) => ORDER.slice(0, ORDER.indexOf(code)).includes(table.code));
  return { ...archive, tables: tables.toSpliced(after + 1, 0, { code, records }) };
}

export function archiveBytes({ head, tables }: Archive): Uint8Array {
  const short = (code: number, value: number): Uint8Array => ChunkWriter.write((writer) => writer.short(code, value));
  const sizeOf = (parts: readonly Uint8Array[]): number => parts.reduce((sum, { length }) => sum + length, 0);
  // Tables have no checksum, so the records are copied once only.
  const parts = [head, ...tables.flatMap(({ code, records }) => [short(code, sizeOf(records) + 12), ...records, short(END_OF_TABLE, 0)])];
  const size = sizeOf(parts) + 20;
  parts.push(ChunkWriter.write((writer) => writer.chunk(END_OF_FILE, () => writer.int(size, 0))));
  const bytes = new Uint8Array(size);
  let at = 0;
  for (const part of parts) bytes.set(part, (at += part.length) - part.length);
  return bytes;
}
