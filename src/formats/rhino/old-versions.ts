/** Files from before Rhino 5 are read through openNURBS's conversion to version 5, which is also what they are written as. */
import { TABLE, archiveVersion, topChunks } from './archive.js';
import { ChunkReader } from './chunk-reader.js';
import { LIGHT_CODES, OBJECT_CODES } from './object-record.js';

/** The ids that an old file really stores. The conversion makes up the others, anew in every run. */
export function idsInOldFile(bytes: Uint8Array): Set<string> {
  if (archiveVersion(bytes) === 1) return new Set();
  const within = (body: Uint8Array, codes: number[]): Uint8Array[] =>
    new ChunkReader(body, 4).chunks().filter(({ code }) => codes.includes(code)).map((chunk) => chunk.body);
  return new Set(topChunks(bytes).filter(({ code }) => code === TABLE.objects || code === TABLE.lights)
    .flatMap(({ body }) => within(body, [OBJECT_CODES.record, LIGHT_CODES.record]))
    .flatMap((record) => within(record, [OBJECT_CODES.attributes, LIGHT_CODES.attributes]))
    .map((attributes) => new ChunkReader(attributes.subarray(1)).uuid()));
}
