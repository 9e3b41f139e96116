/** Files from before Rhino 5 are read through openNURBS's conversion to version 5, which is also what they are written as. */
import { InputError } from '../../errors.js';
import { TABLE, archiveVersion, objectRecordsOf, parseArchive, topChunks, type Archive } from './archive.js';
import { ChunkReader, damage, type Chunk } from './chunk-reader.js';
import { FREEFORM_TYPES, type Session } from './geometry-reader.js';
import { LIGHT_CODES, OBJECT_CODES, TYPE } from './object-record.js';

interface Upgraded {
  readonly archive: Archive;
  /** The ids that the old file really stores. The conversion makes up the others, anew in every run. */
  readonly ids: ReadonlySet<string>;
  /** How many objects the conversion stepped over. */
  readonly lost?: number;
}

/** The chunks of each object's record. */
function oldRecords(bytes: Uint8Array): Chunk[][] {
  return topChunks(bytes)
    .filter(({ code }) => code === TABLE.objects || code === TABLE.lights)
    .flatMap(({ body }) => new ChunkReader(body, 4).chunks())
    .filter(({ code }) => code === OBJECT_CODES.record || code === LIGHT_CODES.record)
    .map(({ body }) => new ChunkReader(body, 4).chunks());
}

const objectChunks = (archive: Archive): Chunk[][] => objectRecordsOf(archive).map(({ body }) => new ChunkReader(body).chunks());

/** Version 1 has no tables and no ids, and needs no end mark. So openNURBS judges it, and the chunks only explain. */
function upgradeFirstVersion(bytes: Uint8Array, { openNurbs, notes }: Omit<Session, 'dialect'>): Archive {
  let fault: InputError | undefined;
  try {
    topChunks(bytes);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    fault = error;
  }
  let archive: Archive;
  try {
    archive = parseArchive(openNurbs.convertFile(bytes, 5));
  } catch (error) {
    throw fault ?? error;
  }
  if (fault && !objectRecordsOf(archive).length) throw fault;
  if (fault) notes.add(`Objects may be missing, since ${fault.message}.`);
  return archive;
}

/** openNURBS steps over an object that it cannot convert, and says nothing. */
export function lostObjectNotes(countBefore: number, after: Archive): string[] {
  const lost = countBefore - objectRecordsOf(after).length;
  return lost > 0 ? [`Objects left out, since openNURBS cannot convert them to Rhino ${after.archive3dm / 10}: ${lost}.`] : [];
}

export function upgrade(bytes: Uint8Array, session: Omit<Session, 'dialect'>): Upgraded {
  if (archiveVersion(bytes) === 1) return { archive: upgradeFirstVersion(bytes, session), ids: new Set() };
  const records = oldRecords(bytes);
  const archive = parseArchive(session.openNurbs.convertFile(bytes, 5));
  const freeforms = (all: readonly Chunk[][]): number =>
    all.flat().filter(({ code, value }) => code === TYPE && value & FREEFORM_TYPES).length;
  const unread = freeforms(records) - freeforms(objectChunks(archive));
  if (unread > 0) throw damage(`openNURBS cannot read ${unread} of its curves, surfaces and solids`);
  for (const note of lostObjectNotes(records.length, archive)) session.notes.add(note);
  const attributes = records.flat().filter(({ code }) => code === OBJECT_CODES.attributes || code === LIGHT_CODES.attributes);
  const ids = new Set(attributes.map(({ body }) => new ChunkReader(body.subarray(1)).uuid()));
  return { archive, ids, lost: Math.max(0, records.length - objectRecordsOf(archive).length) };
}
