/** What tolband asks of a glTF file before it follows any index or reads any byte. */
import type { GLTF } from '@gltf-transform/core';
import { InputError } from '../../errors.js';
import { findSchemaFault, formatFault } from '../../schemas.js';
import { refuseDeepNesting } from '../json/index.js';
import { COLLECTIONS, mapReferences } from './references.js';
import { compressionOf, isUnderstood, type Compressed, type GltfFile, type GltfJson } from './types.js';

/** Of all accessors and meshopt views together. A few bytes of JSON can ask for any amount. */
const MOST_UNPACKED_BYTES = 2e9;

const COMPONENT_BYTES: Record<number, number> = { 5120: 1, 5121: 1, 5122: 2, 5123: 2, 5125: 4, 5126: 4, 5130: 8 };
const COMPONENTS: Record<string, number> = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 };

export function demandSchema(schema: string, data: unknown): void {
  const fault = findSchemaFault(schema, data);
  if (fault) throw new InputError(formatFault(fault));
}

export function checkedGltfJson(data: unknown): GltfJson {
  const version = (data as Partial<GltfJson> | null)?.asset?.version;
  if (version === undefined) throw new InputError('it is not a glTF file: "asset.version" is missing');
  if (!/^2\.\d+$/.test(version)) throw new InputError(`its glTF version is ${JSON.stringify(version)}, and tolband reads "2.0"`);
  refuseDeepNesting(data);
  demandSchema('gltf-core', data);
  const json = data as GltfJson;
  const unknown = (json.extensionsRequired ?? []).filter((name) => !isUnderstood(name));
  if (unknown.length) throw new InputError(`it requires the extension ${unknown.join(' and ')}, which tolband does not know`);
  for (const collection of COLLECTIONS) {
    const count = json[collection]?.length ?? 0;
    mapReferences(json, collection, (index, path) => {
      if (Number.isInteger(index) && index >= 0 && index < count) return index;
      throw new InputError(formatFault({ path: [...path], message: `is ${JSON.stringify(index)}, and "${collection}" holds ${count}` }));
    });
  }
  return json;
}

/** Every view lies in its buffer, and every accessor in its view. */
export function checkExtents({ json, buffers }: GltfFile): void {
  let unpacked = 0;
  const views = json.bufferViews ?? [];
  const checkRange = ({ buffer, byteOffset = 0, byteLength }: GLTF.IBufferView | Compressed, index: number): void => {
    if (byteOffset + byteLength > (buffers[buffer]?.length ?? 0)) {
      throw new InputError(`bufferViews[${index}] reaches past the end of its buffer`);
    }
  };
  views.forEach((view, index) => {
    const compressed = compressionOf(view);
    if (!compressed || buffers[view.buffer]) checkRange(view, index);
    if (!compressed) return;
    checkRange(compressed, index);
    if (compressed.count * compressed.byteStride < view.byteLength) throw new InputError(`bufferViews[${index}] unpacks to too few bytes`);
    unpacked += compressed.count * compressed.byteStride;
  });
  json.accessors?.forEach(({ componentType, type, count, sparse, ...place }, index) => {
    const checkRun = ({ bufferView, byteOffset = 0 }: { bufferView?: number; byteOffset?: number }, length: number, size: number): void => {
      const view = bufferView === undefined ? undefined : views[bufferView];
      if (view && byteOffset + (length - 1) * (view.byteStride ?? size) + size > view.byteLength) {
        throw new InputError(`accessors[${index}] reaches past the end of its buffer view`);
      }
    };
    const size = COMPONENT_BYTES[componentType] * COMPONENTS[type];
    unpacked += (count + (sparse?.count ?? 0)) * size;
    checkRun(place, count, size);
    if (!sparse) return;
    checkRun(sparse.indices, sparse.count, COMPONENT_BYTES[sparse.indices.componentType]);
    checkRun(sparse.values, sparse.count, size);
  });
  if (unpacked > MOST_UNPACKED_BYTES) throw new InputError(`its data unpacks to more than ${MOST_UNPACKED_BYTES / 1e9} GB`);
}
