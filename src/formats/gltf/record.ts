/** The TOLBAND_geometry extension. schemas/TOLBAND_geometry.schema.json defines it, and docs/gltf.md explains it. */
import { Buffer } from 'node:buffer';
import { InputError, within } from '../../errors.js';
import type { Brep, Mesh, Point, PointCloud } from '../../geometry/types.js';
import { validateMesh } from '../../geometry/validate.js';
import type { GeometryJson } from '../../model/geometry-json.js';
import { describeObject, type Geometry, type Model, type ModelObject } from '../../model/model.js';
import { modelFromJson, modelToJson, type ModelJson } from '../json/index.js';
import { demandSchema } from './structure.js';
import { TOLBAND, extensionData, type GltfJson, type NodeJson } from './types.js';

const VERSION = 1;

/** On a node. */
export interface Link {
  /** The id of the object that this node places. */
  object?: string;
  /** The point of that object, in its own coordinates, that lies at the node's origin. */
  origin?: Point;
  hidden?: boolean;
  /** The id of the object that this node names, and whose display mesh it holds. */
  shows?: string;
  /** How many primitives that mesh was written with. */
  primitives?: number;
  /** The id under which the node's own mesh or KITTYCAD solid is found in `adopted`. */
  adopts?: string;
}

/** What tolband has added to an object whose geometry the file holds in another way. */
export interface Adopted extends Omit<ModelObject, 'geometry' | 'block' | 'extra'> {
  /** Of an object with a bound: by how much its nodes could lengthen an error when this was written. */
  stretch?: number;
  /** Of a KITTYCAD solid that was changed: its trims, which hold while the solid has this digest. */
  trimmed?: { digest: string; brep: GeometryJson; caveat?: string };
}

const ARRAYS = { points: Float64Array, triangles: Uint32Array, normals: Float32Array, colors: Uint8Array };

/** A mesh's or point cloud's numbers in base64, which is half the size of their digits. */
type Arrays = { id: string } & Partial<Record<keyof typeof ARRAYS, string>>;

interface RecordJson {
  version: number;
  model: ModelJson;
  arrays?: Arrays[];
  adopted?: Adopted[];
}

export const linkOf = (node: NodeJson | undefined): Link => extensionData<Link>(node, TOLBAND) ?? {};

/** On a mesh that only shows an object of the record. */
/** What marks a display mesh in a file. */
export const DISPLAY_MESH = { standIn: true };

export const isDisplayMesh = (json: GltfJson, mesh: number | undefined): boolean =>
  mesh !== undefined && !!extensionData(json.meshes?.[mesh], TOLBAND);

function bulkOf(geometry: Geometry): Mesh | PointCloud | undefined {
  return geometry.type === 'mesh' || geometry.type === 'points' ? geometry : geometry.type === 'foreign' ? geometry.mesh : undefined;
}

function withBulk(geometry: Geometry, bulk: Mesh | PointCloud): Geometry {
  return geometry.type === 'foreign' ? { ...geometry, mesh: bulk as Mesh } : bulk;
}

/** The file shows meshes of its own. */
export function withoutRenderMeshes(brep: Brep): Brep {
  return { ...brep, faces: brep.faces.map(({ mesh, ...face }) => face) };
}

export function recordToJson(model: Model, adopted: Adopted[]): RecordJson {
  const arrays: Arrays[] = [];
  const objects = model.objects.map(({ geometry, extra, ...attributes }): ModelObject => {
    const object = { ...attributes, ...(model.origin?.format === 'gltf' && { extra }) };
    const bulk = bulkOf(geometry);
    if (!bulk) return { ...object, geometry: geometry.type === 'brep' ? withoutRenderMeshes(geometry) : geometry };
    const encoded = Object.keys(ARRAYS).flatMap((key) => {
      const values = (bulk as Mesh)[key as keyof typeof ARRAYS];
      return values ? [[key, Buffer.from(values.buffer, values.byteOffset, values.byteLength).toString('base64')]] : [];
    });
    arrays.push({ id: object.id, ...Object.fromEntries(encoded) });
    return { ...object, geometry: withBulk(geometry, { type: bulk.type, points: new Float64Array(), triangles: new Uint32Array() }) };
  });
  return { version: VERSION, model: modelToJson({ ...model, objects, origin: undefined }), arrays, adopted };
}

function unpacked(object: ModelObject, arrays: Arrays | undefined): ModelObject {
  const bulk = bulkOf(object.geometry);
  if (!bulk || !arrays) return object;
  return within(describeObject(object), () => {
    const decoded = Object.entries(ARRAYS).flatMap(([key, Values]) => {
      const text = arrays[key as keyof typeof ARRAYS];
      if (text === undefined) return [];
      const bytes = new Uint8Array(Buffer.from(text, 'base64'));
      if (bytes.length % (3 * Values.BYTES_PER_ELEMENT)) throw new InputError(`its ${key} are cut short`);
      return [[key, new Values(bytes.buffer)]];
    });
    const filled: Mesh | PointCloud = { ...bulk, ...Object.fromEntries(decoded) };
    validateMesh({ triangles: new Uint32Array(), ...filled, type: 'mesh' });
    return { ...object, geometry: withBulk(object.geometry, filled) };
  });
}

/** The model that the record holds, as it was written: before the nodes have their say. */
export function readRecord(json: GltfJson): { model: Model; adopted: Adopted[] } | undefined {
  const record = extensionData<RecordJson>(json, TOLBAND);
  if (!record) return undefined;
  return within(TOLBAND, () => {
    if (record.version > VERSION) {
      throw new InputError(`it is version ${record.version}, and this tolband reads version ${VERSION}: upgrade tolband`);
    }
    // The model goes first, as its reader names the object at fault.
    const { origin, ...model } = modelFromJson(record.model);
    demandSchema(TOLBAND, { ...record, model: { ...record.model, units: model.units, objects: [] } });
    const arrays = new Map(record.arrays?.map((entry) => [entry.id, entry]));
    return {
      model: { ...model, objects: model.objects.map((object) => unpacked(object, arrays.get(object.id))) },
      adopted: record.adopted ?? [],
    };
  });
}
