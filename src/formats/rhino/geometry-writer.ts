/** The model's geometry → a stored object, in place of the one that it was read from if there is one. */
import { isFreeform } from '../../geometry/domain.js';
import type { Brep, PointCloud } from '../../geometry/types.js';
import { validateBrep, validateFreeform, validateMesh, validateNumbers } from '../../geometry/validate.js';
import type { Foreign, Geometry } from '../../model/model.js';
import { readBrepTables, writeBrepTables, type BrepTables } from './brep-tables.js';
import { differInMeshesOnly, haveSameTopology, newTables, patchedTables } from './brep-writer.js';
import { NO_BOX } from './chunk-writer.js';
import { packColors } from './color.js';
import { extrusionWithMeshes, keepMeshed } from './extrusion.js';
import { writeFreeform, writePlane } from './freeform-writer.js';
import { brepOfExtrusion, encodedAs, type Session } from './geometry-reader.js';
import { storedId } from './ids.js';
import { writeMesh } from './mesh.js';
import { NET_KEY } from './net-record.js';
import { same } from './same.js';
import {
  isUserText,
  parseStored,
  readUserText,
  replaceUserText,
  withUserData,
  writeStored,
  type Dialect,
  type StoredObject,
  type UserData,
} from './stored-object.js';

const DOT_HEIGHT = 14;
const MOST_ISO_CORRECTIONS = 100;
/** Version 5 keeps these parts of the geometry as user data: a mesh's precise points and n-gons, an extrusion's meshes, a Brep's regions. */
const PARTS_OF_GEOMETRY = ['17f24e75', '31f55aa3', 'a8130a3e', '7fe23d63'];

export type Writable = Exclude<Geometry, Foreign>;

export interface Original {
  readonly stored: StoredObject;
  /** What it was read as. */
  readonly geometry: Geometry;
}

interface Stored {
  readonly bytes: Uint8Array;
  /** Why openNURBS calls what was written invalid. */
  readonly defect?: string;
}

function writePoints({ points, colors }: PointCloud): Uint8Array {
  if (points.length === 3 && !colors) return writeStored('Point', (writer) => writer.byte(0x10).doubles(points));
  return writeStored('PointCloud', (writer) => {
    writePlane(
      writer
        .byte(0x11)
        .int(points.length / 3)
        .doubles(points),
      { centre: [0, 0, 0], xAxis: [1, 0, 0], yAxis: [0, 1, 0] },
    );
    writer
      .doubles(NO_BOX)
      .int(0, 0, colors ? points.length / 3 : 0)
      .bytes(colors ? packColors(colors) : []);
  });
}

/** A model may come from anyone's code, and openNURBS takes NaN without complaint. */
function validate(geometry: Writable): void {
  if (isFreeform(geometry)) validateFreeform(geometry);
  else if (geometry.type === 'brep') validateBrep(geometry);
  else if (geometry.type === 'mesh') validateMesh(geometry);
  else if (geometry.type === 'instance') validateNumbers(geometry.transform, 'an entry of its transform');
  else validateNumbers(geometry.type === 'points' ? geometry.points : geometry.point, 'a coordinate');
}

function writeAnew(geometry: Exclude<Writable, Brep>, dialect: Dialect): Uint8Array {
  switch (geometry.type) {
    case 'mesh':
      return writeMesh(geometry, dialect);
    case 'points':
      return writePoints(geometry);
    case 'label':
      return writeStored('TextDot', (writer) =>
        writer.byte(0x10).doubles(geometry.point).int(DOT_HEIGHT).text(geometry.text).text('').int(0),
      );
    case 'instance':
      return writeStored('InstanceReferenceGeometry', (writer) =>
        writer.byte(0x10).uuid(storedId(geometry.instanceOf, 'block')).doubles(geometry.transform, NO_BOX),
      );
    default:
      return writeFreeform(geometry, dialect);
  }
}

/** User text and plug-ins' data go over to the object that takes another's place. */
function inheriting(written: Stored, original: Original | undefined, dialect: Dialect): Stored {
  const userData = original?.stored.userData ?? [];
  if (!userData.length) return written;
  const heir = parseStored(written.bytes);
  const inherited = userData.filter(
    ({ id }) => !PARTS_OF_GEOMETRY.includes(id.slice(0, 8)) && !heir.userData.some((item) => item.id === id && !isUserText(item)),
  );
  const { [NET_KEY]: _, ...text } = readUserText(userData);
  const merged = replaceUserText([...inherited, ...heir.userData], { ...text, ...readUserText(heir.userData) }, dialect);
  return { ...written, bytes: withUserData(heir, merged) };
}

/**
 * A trim that is straight only to the last bit may be judged either way. openNURBS names the first flag that it
 * disagrees with, and what that should be, so it has the last word.
 */
function writeTables(tables: BrepTables, userData: readonly UserData[], { dialect, openNurbs }: Session): Stored {
  const [trims, attached] = [[...tables.trims], userData.map(({ whole }) => whole)];
  for (let round = 0; ; round++) {
    const bytes = writeStored('Brep', (writer) => writeBrepTables(writer, { ...tables, trims }, dialect), attached);
    const defect = openNurbs.defectOf(encodedAs(dialect, bytes));
    const [, trim, iso] = /m_T\[(\d+)\]\.m_iso = \d and it should be (\d)/.exec(defect ?? '')?.map(Number) ?? [];
    if (!trims[trim] || round === MOST_ISO_CORRECTIONS) return { bytes, defect };
    trims[trim] = { ...trims[trim], iso };
  }
}

function writeBrep(brep: Brep, original: Original | undefined, session: Session): Stored {
  const { dialect, openNurbs } = session;
  if (original?.geometry.type !== 'brep' || !haveSameTopology(original.geometry, brep)) {
    return inheriting(writeTables(newTables(brep, dialect), [], session), original, dialect);
  }
  const { geometry: before, stored } = original;
  if (stored.className === 'Brep') {
    return writeTables(patchedTables(readBrepTables(stored), before, brep, dialect), stored.userData, session);
  }
  const extrusion = encodedAs(dialect, stored.whole);
  if (differInMeshesOnly(before, brep)) return { bytes: extrusionWithMeshes(extrusion, brep, session) };
  const tables = readBrepTables(parseStored(brepOfExtrusion(extrusion, openNurbs).bytes));
  const patched = patchedTables(tables, before, keepMeshed(brep, extrusion, session), dialect);
  return inheriting(writeTables(patched, [], session), original, dialect);
}

export function writeGeometry(geometry: Writable, original: Original | undefined, session: Session): Stored {
  const { dialect, openNurbs } = session;
  if (original && same(geometry, original.geometry)) return { bytes: original.stored.whole };
  validate(geometry);
  if (geometry.type === 'brep') return writeBrep(geometry, original, session);
  const bytes = writeAnew(geometry, dialect);
  return inheriting({ bytes, defect: isFreeform(geometry) ? openNurbs.defectOf(encodedAs(dialect, bytes)) : undefined }, original, dialect);
}
