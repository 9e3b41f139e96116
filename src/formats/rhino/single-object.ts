/** The archives of one object that Grasshopper's Hops and Rhino Compute exchange. */
import { InputError } from '../../errors.js';
import type { Geometry } from '../../model/model.js';
import { readGeometry, type Session } from './geometry-reader.js';
import { writeGeometry, type Original } from './geometry-writer.js';
import { fromBase64, loadOpenNurbs, toBase64 } from './opennurbs.js';
import { same } from './same.js';
import { parseStored } from './stored-object.js';

/** As `encode()` of rhino3dm gives it. Some clients send its numbers as text. */
export interface GeometryArchive {
  version: number | string;
  archive3dm: number | string;
  opennurbs: number | string;
  /** Base64. */
  data: string;
}

export interface EncodedGeometry {
  /** The class, as in `Rhino.Geometry.Brep`. */
  type: string;
  archive: GeometryArchive;
}

async function open(archive: GeometryArchive): Promise<{ original: Original; session: Session }> {
  const [archive3dm, opennurbs] = [Number(archive?.archive3dm), Number(archive?.opennurbs)];
  if (
    !(archive3dm >= 2) ||
    !Number.isInteger(archive3dm) ||
    !Number.isInteger(opennurbs) ||
    typeof archive.data !== 'string' ||
    !archive.data
  ) {
    throw new InputError('it is not a Rhino geometry archive, which has the numbers archive3dm and opennurbs, and base64 data');
  }
  const openNurbs = await loadOpenNurbs();
  const given = { archive3dm, opennurbs: opennurbs >>> 0, bytes: fromBase64(archive.data) };
  const { bytes, ...dialect } = archive3dm < 50 ? openNurbs.modernize(given) : given;
  const session: Session = { dialect, openNurbs, notes: new Set() };
  const stored = parseStored(bytes);
  return { original: { stored, geometry: readGeometry(stored, 0, session) }, session };
}

/** An Extrusion comes as its Brep, and what tolband does not work on as `foreign`. Throws an `InputError` if the archive is damaged. */
export async function decodeGeometry(archive: GeometryArchive): Promise<Geometry> {
  return (await open(archive)).original.geometry;
}

/** Given the archive that the geometry was derived from, only the changes are put into that, so all else in it is kept. */
export async function encodeGeometry(geometry: Geometry, originalArchive?: GeometryArchive): Promise<EncodedGeometry> {
  const openNurbs = await loadOpenNurbs();
  const { original, session } = originalArchive
    ? await open(originalArchive)
    : { original: undefined, session: { dialect: openNurbs.ownDialect(), openNurbs, notes: new Set<string>() } };
  if (geometry.type === 'foreign' && !same(geometry, original?.geometry)) {
    throw new InputError(`a ${geometry.kind} cannot be written without the archive that it came from`);
  }
  const bytes = geometry.type === 'foreign' ? original!.stored.whole : writeGeometry(geometry, original, session).bytes;
  const { archive3dm, opennurbs } = session.dialect;
  const type = `Rhino.Geometry.${parseStored(bytes).className ?? 'GeometryBase'}`;
  return { type, archive: { version: 10000, archive3dm, opennurbs: opennurbs | 0, data: toBase64(bytes) } };
}
