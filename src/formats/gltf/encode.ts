/** Puts a revision's display meshes into a file as meshes, materials and accessors. */
import type { GLTF } from '@gltf-transform/core';
import { boxOfPoints } from '../../geometry/box.js';
import type { Revision } from './node-editor.js';
import { DISPLAY_MESH } from './record.js';
import { dropUnused } from './references.js';
import { ROUGHNESS, type Paint } from './display-mesh.js';
import { TOLBAND, type GltfFile } from './types.js';

const VERTICES = 34962,
  INDICES = 34963;
const FLOAT = 5126,
  UNSIGNED_SHORT = 5123,
  UNSIGNED_INT = 5125;

export function applyRevision(file: GltfFile, { json, displayMeshes, removed }: Revision): GltfFile {
  const buffers = [...file.buffers];
  const [bufferViews, accessors, materials] = [[...(json.bufferViews ?? [])], [...(json.accessors ?? [])], [...(json.materials ?? [])]];
  const addAccessor = (values: Float32Array | Uint16Array | Uint32Array, extremes = {}): number => {
    const isVertices = values instanceof Float32Array;
    const buffer = buffers.push(new Uint8Array(values.buffer, values.byteOffset, values.byteLength)) - 1;
    const bufferView = bufferViews.push({ buffer, byteLength: values.byteLength, target: isVertices ? VERTICES : INDICES }) - 1;
    const componentType = isVertices ? FLOAT : values instanceof Uint16Array ? UNSIGNED_SHORT : UNSIGNED_INT;
    return (
      accessors.push({
        bufferView,
        componentType,
        type: isVertices ? 'VEC3' : 'SCALAR',
        count: values.length / (isVertices ? 3 : 1),
        ...extremes,
      }) - 1
    );
  };
  const known = new Map(materials.map((material, index) => [JSON.stringify(material), index]));
  const materialOf = ({ name, factor, alphaMode }: Paint): number => {
    const material = {
      name,
      alphaMode,
      doubleSided: true,
      pbrMetallicRoughness: { baseColorFactor: factor, metallicFactor: 0, roughnessFactor: ROUGHNESS },
    };
    const key = JSON.stringify(material);
    if (!known.has(key)) known.set(key, materials.push(material) - 1);
    return known.get(key)!;
  };
  const meshes = displayMeshes.map(({ name, primitives }): GLTF.IMesh => ({
    name,
    extensions: { [TOLBAND]: DISPLAY_MESH },
    primitives: primitives.map(({ mode, attributes, indices, paint }) => ({
      mode,
      material: materialOf(paint),
      indices: indices && addAccessor(indices),
      attributes: Object.fromEntries(
        Object.entries(attributes).map(([key, values]) => [key, addAccessor(values, key === 'POSITION' ? boxOfPoints(values) : {})]),
      ),
    })),
  }));
  const after = { ...json, bufferViews, accessors, materials, meshes: [...(json.meshes ?? []), ...meshes] };
  return { ...file, buffers, json: dropUnused(file.json, after, removed) };
}
