/** The model's geometry → a stored object, in place of the one that it was read from if there is one. */
import { isFreeform } from '../../geometry/domain.js';
import type { Brep, PointCloud } from '../../geometry/types.js';
import { validateBrep, validateFreeform, validateMesh, validateNumbers } from '../../geometry/validate.js';
import type { Foreign, Geometry } from '../../model/model.js';
import { readBrepTables, writeBrepTables } from './brep-tables.js';
import { differInMeshesOnly, haveSameTopology, newTables, patchedTables } from './brep-writer.js';
import { NO_BOX } from './chunk-writer.js';
import { packColors } from './color.js';
import { extrusionWithMeshes, keepMeshed } from './extrusion.js';
import { writeFreeform, writePlane } from './freeform-writer.js';
import { encodedAs, type Session } from './geometry-reader.js';
import { storedId } from './ids.js';
import { writeMesh } from './mesh.js';
import { NET_KEY } from './net-record.js';
import { same } from './same.js';
import { isUserText, parseStored, readUserText, replaceUserText, withUserData, writeStored, type Dialect, type StoredObject } from './stored-object.js';

const DOT_HEIGHT = 14;
/** Version 5 keeps these parts of the geometry as user data: a mesh's precise points and n-gons, an extrusion's meshes, a Brep's regions. */
const PARTS_OF_GEOMETRY = ['17f24e75', '31f55aa3', 'a8130a3e', '7fe23d63'];

export type Writable = Exclude<Geometry, Foreign>;

export interface Original {
  readonly stored: StoredObject;
  /** What it was read as. */
  readonly geometry: Geometry;
}

function writePoints({ points, colors }: PointCloud): Uint8Array {
  if (points.length === 3 && !colors) return writeStored('Point', (writer) => writer.byte(0x10).doubles(points));
  return writeStored('PointCloud', (writer) => {
    writePlane(writer.byte(0x11).int(points.length / 3).doubles(points), { centre: [0, 0, 0], xAxis: [1, 0, 0], yAxis: [0, 1, 0] });
    writer.doubles(NO_BOX).int(0, 0, colors ? points.length / 3 : 0).bytes(colors ? packColors(colors) : []);
  });
}

/** rhino3dm would write NaN without complaint, and a model may come from anyone's code. */
function validate(geometry: Writable): void {
  if (isFreeform(geometry)) validateFreeform(geometry);
  else if (geometry.type === 'brep') validateBrep(geometry);
  else if (geometry.type === 'mesh') validateMesh(geometry);
  else validateNumbers(geometry.type === 'points' ? geometry.points : geometry.type === 'label' ? geometry.point : geometry.transform, 'a coordinate');
}

function writeAnew(geometry: Writable, dialect: Dialect): Uint8Array {
  switch (geometry.type) {
    case 'brep':
      return writeStored('Brep', (writer) => writeBrepTables(writer, newTables(geometry, dialect), dialect));
    case 'mesh':
      return writeMesh(geometry, dialect);
    case 'points':
      return writePoints(geometry);
    case 'label':
      return writeStored('TextDot', (writer) => writer.byte(0x10).doubles(geometry.point).int(DOT_HEIGHT).text(geometry.text).text('').int(0));
    case 'instance':
      return writeStored('InstanceReferenceGeometry', (writer) => writer.byte(0x10).uuid(storedId(geometry.instanceOf, 'block')).doubles(geometry.transform, NO_BOX));
    default:
      return writeFreeform(geometry, dialect);
  }
}

/** User text and plug-ins' data go over to the object that takes another's place. */
function inheriting(bytes: Uint8Array, { userData }: StoredObject, dialect: Dialect): Uint8Array {
  if (!userData.length) return bytes;
  const heir = parseStored(bytes);
  const inherited = userData.filter(({ id }) => !PARTS_OF_GEOMETRY.includes(id.slice(0, 8)) && !heir.userData.some((item) => item.id === id && !isUserText(item)));
  const { [NET_KEY]: _, ...text } = readUserText(userData);
  return withUserData(heir, replaceUserText([...inherited, ...heir.userData], { ...text, ...readUserText(heir.userData) }, dialect));
}

function patchBrep(after: Brep, before: Brep, stored: StoredObject, session: Session): Uint8Array {
  const { dialect, openNurbs } = session;
  const patched = (brep: Brep, source: StoredObject): Uint8Array => writeStored('Brep',
    (writer) => writeBrepTables(writer, patchedTables(readBrepTables(source), before, brep, dialect), dialect), source.userData.map(({ whole }) => whole));
  if (stored.className === 'Brep') return patched(after, stored);
  const extrusion = encodedAs(dialect, stored.whole);
  if (differInMeshesOnly(before, after)) return extrusionWithMeshes(extrusion, after, session);
  return inheriting(patched(keepMeshed(after, extrusion, session), parseStored(openNurbs.extrusionToBrep(extrusion).bytes)), stored, dialect);
}

export function writeGeometry(geometry: Writable, original: Original | undefined, session: Session): Uint8Array {
  if (original && same(geometry, original.geometry)) return original.stored.whole;
  validate(geometry);
  if (!original) return writeAnew(geometry, session.dialect);
  if (geometry.type === 'brep' && original.geometry.type === 'brep' && haveSameTopology(original.geometry, geometry)) {
    return patchBrep(geometry, original.geometry, original.stored, session);
  }
  return inheriting(writeAnew(geometry, session.dialect), original.stored, session.dialect);
}
