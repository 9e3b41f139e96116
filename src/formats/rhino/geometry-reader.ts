/** Any stored object → the model's geometry. */
import { InputError } from '../../errors.js';
import type { Brep, Freeform, Mesh, PointCloud } from '../../geometry/types.js';
import { affineOf, validateFreeform, validateNumbers } from '../../geometry/validate.js';
import { LIMITS } from '../../limits.js';
import { foreignData, type ForeignData } from '../../model/foreign-data.js';
import type { Foreign, Geometry, Instance } from '../../model/model.js';
import { brepFromTables, isKnownTolerance } from './brep-reader.js';
import { readBrepTables, writeBrepTables } from './brep-tables.js';
import { ChunkReader, DamageError } from './chunk-reader.js';
import { unpackColors } from './color.js';
import { isFreeformClass, readFreeform, type Notes } from './freeform-reader.js';
import { readMesh } from './mesh.js';
import type { Encoded, OpenNurbs } from './opennurbs.js';
import { parseStored, writeStored, type Dialect, type StoredObject } from './stored-object.js';

/** openNURBS's ON::object_type, which a file stores beside each object. */
export const OBJECT_TYPE = {
  Point: 1,
  PointCloud: 2,
  Curve: 4,
  Surface: 8,
  Brep: 0x10,
  Mesh: 0x20,
  Light: 0x100,
  Annotation: 0x200,
  Instance: 0x1000,
  TextDot: 0x2000,
  Detail: 0x8000,
  Hatch: 0x10000,
  MorphControl: 0x20000,
  SubD: 0x40000,
  Cage: 0x8000000,
  ClippingPlane: 0x20000000,
  Extrusion: 0x40000000,
} as const;

export const FREEFORM_TYPES = OBJECT_TYPE.Curve | OBJECT_TYPE.Surface | OBJECT_TYPE.Brep | OBJECT_TYPE.Extrusion;

export interface Session {
  readonly dialect: Dialect;
  readonly openNurbs: OpenNurbs;
  readonly notes: Notes;
}

export const encodedAs = ({ archive3dm, opennurbs }: Dialect, bytes: Uint8Array): Encoded => ({ archive3dm, opennurbs, bytes });

/** Faults that no modelling leads to, unlike a curve of no length. */
function isMalformed(freeform: Freeform): boolean {
  if (freeform.type !== 'curve' && freeform.type !== 'surface') return false;
  const degrees = [freeform.degree].flat();
  const badKnots = (knots: Float64Array, along: number): boolean =>
    knots.some((knot, i) => knot < knots[i - 1]) || !(knots[degrees[along]] < knots[knots.length - 1 - degrees[along]]);
  return (
    degrees.some((degree) => degree < 1 || degree > LIMITS.degree) ||
    [freeform.knots].flat().some(badKnots) ||
    !!freeform.weights?.some((weight) => weight <= 0)
  );
}

function readValidFreeform(stored: StoredObject, notes: Notes): Freeform {
  const freeform = readFreeform(stored, notes);
  try {
    validateFreeform(freeform);
  } catch (error) {
    throw error instanceof InputError && stored.className?.startsWith('Nurbs') && isMalformed(freeform)
      ? new DamageError(error.message)
      : error;
  }
  return freeform;
}

/** openNURBS leaves some edge tolerances unset, on a periodic profile for one, and then calls its own Brep invalid. They are 0. */
export function brepOfExtrusion(extrusion: Encoded, openNurbs: OpenNurbs): Encoded {
  const brep = openNurbs.extrusionToBrep(extrusion);
  const tables = readBrepTables(parseStored(brep.bytes));
  if (tables.edges.every(({ tolerance }) => isKnownTolerance(tolerance))) return brep;
  const edges = tables.edges.map((edge) => (isKnownTolerance(edge.tolerance) ? edge : { ...edge, tolerance: 0 }));
  return { ...brep, bytes: writeStored('Brep', (writer) => writeBrepTables(writer, { ...tables, edges }, brep)) };
}

function readBrep(encoded: Encoded, { openNurbs, notes }: Session): Brep {
  const brep = brepFromTables(readBrepTables(parseStored(encoded.bytes)), notes);
  const defect = openNurbs.defectOf(encoded);
  return defect ? { ...brep, defect } : brep;
}

function readPointCloud(reader: ChunkReader): PointCloud {
  const minor = reader.version(1);
  const points = reader.doubles(3 * reader.count(24));
  validateNumbers(points, 'a coordinate');
  reader.skip(22 * 8 + 4);
  if (!minor) return { type: 'points', points };
  reader.skip(24 * reader.count(24));
  const colors = unpackColors(reader.take(4 * reader.count(4)));
  return { type: 'points', points, ...(colors.length && colors.length === points.length && { colors }) };
}

function readInstance(reader: ChunkReader): Instance {
  reader.version(1);
  const [instanceOf, matrix] = [reader.uuid(), [...reader.finite(16, 'an entry of its transform')]];
  reader.skip(48);
  return { type: 'instance', instanceOf, transform: affineOf(matrix) };
}

function withData(foreign: Foreign, { whole }: StoredObject, controlNet?: ForeignData['controlNet']): Foreign {
  foreignData.set(foreign, { bytes: whole, controlNet });
  return foreign;
}

function readKnown(stored: StoredObject, session: Session): Geometry | undefined {
  const encoded = encodedAs(session.dialect, stored.whole);
  const versioned = <T>(read: (reader: ChunkReader) => T): T =>
    ChunkReader.open(stored.data, (reader) => (reader.version(1), read(reader)));
  switch (stored.className) {
    case 'Brep':
      return readBrep(encoded, session);
    case 'Extrusion':
      return readBrep(brepOfExtrusion(encoded, session.openNurbs), session);
    case 'Mesh':
      return readMesh(stored);
    case 'PointCloud':
      return ChunkReader.open(stored.data, readPointCloud);
    case 'InstanceReferenceGeometry':
      return ChunkReader.open(stored.data, readInstance);
    case 'Point': {
      const points = versioned((reader) => Float64Array.from(reader.point()));
      validateNumbers(points, 'a coordinate');
      return { type: 'points', points };
    }
    case 'TextDot':
      return versioned((reader) => ({ type: 'label', point: reader.point(), text: (reader.skip(4), reader.text()) }));
    case 'SubD': {
      const meshAt = (levels?: number): Mesh | undefined => {
        const net = session.openNurbs.subdToMesh(encoded, levels);
        return net && readMesh(parseStored(net.bytes));
      };
      const mesh = meshAt();
      return withData({ type: 'foreign', kind: 'SubD', ...(mesh && { mesh }) }, stored, () => meshAt(0));
    }
    default:
      return isFreeformClass(stored) ? readValidFreeform(stored, session.notes) : undefined;
  }
}

/** Throws only for damage. An object that is merely odd becomes `foreign`, and so passes through. */
export function readGeometry(stored: StoredObject, objectType: number, session: Session): Geometry {
  const kind = stored.className ?? Object.entries(OBJECT_TYPE).find(([, type]) => type === objectType)?.[0] ?? 'Unknown';
  // An instance counts too: if it cannot be read, no bound holds for what it places.
  const freeform =
    objectType & FREEFORM_TYPES || isFreeformClass(stored) || ['Brep', 'Extrusion', 'InstanceReferenceGeometry'].includes(kind);
  const foreign = (defect: string): Foreign => withData({ type: 'foreign', kind, ...(freeform && { defect }) }, stored);
  try {
    return readKnown(stored, session) ?? foreign('it is of a class that tolband does not know');
  } catch (error) {
    if (error instanceof DamageError || !(error instanceof InputError)) throw error;
    if (!freeform) session.notes.add(`A ${kind} cannot be read, and is passed over: ${error.message}.`);
    return foreign(error.message);
  }
}
