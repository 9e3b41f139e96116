/** Unpacks a file's meshes with glTF-Transform, which is given nothing else and reads nothing itself. */
import { Logger, NodeIO, type Document, type GLTF } from '@gltf-transform/core';
import { EXTMeshGPUInstancing, EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import { InputError, messageOf } from '../../errors.js';
import { DRACO, GPU_INSTANCING, MESHOPT_NAMES, compressionOf, extensionData, withExtension, type GltfFile } from './types.js';

async function decoders(used: readonly string[]): Promise<Record<string, unknown>> {
  const meshopt = used.includes(MESHOPT_NAMES[0]) ? (await import('meshoptimizer/decoder')).MeshoptDecoder : undefined;
  await meshopt?.ready;
  const draco = used.includes(DRACO) ? await (await import('draco3dgltf')).default.createDecoderModule() : undefined;
  return { 'meshopt.decoder': meshopt, 'draco3d.decoder': draco };
}

const only = (owner: GLTF.IProperty, name: string): GLTF.IProperty => withExtension({}, name, extensionData(owner, name));

/** The document's nodes and meshes have the file's indices. */
export async function decodeMeshes({ json, buffers }: GltfFile): Promise<Document> {
  const { accessors, bufferViews = [], meshes = [], nodes = [], materials = [] } = json;
  const used = [
    GPU_INSTANCING,
    ...(bufferViews.some(compressionOf) ? [MESHOPT_NAMES[0]] : []),
    ...(meshes.some(({ primitives }) => primitives.some((primitive) => extensionData(primitive, DRACO))) ? [DRACO] : []),
  ];
  const plain: GLTF.IGLTF = {
    asset: { version: '2.0' },
    extensionsUsed: used,
    accessors,
    buffers: json.buffers?.map(({ byteLength }, index) => ({ byteLength, uri: `buffer-${index}` })),
    bufferViews: bufferViews.map((view) => withExtension(view, MESHOPT_NAMES[0], compressionOf(view))),
    materials: materials.map(({ name, alphaMode, pbrMetallicRoughness: pbr }) => ({
      name: String(name),
      alphaMode,
      pbrMetallicRoughness: { baseColorFactor: pbr?.baseColorFactor },
    })),
    meshes: meshes.map(({ primitives }) => ({
      primitives: primitives.map(({ attributes, indices, material, mode, ...rest }) => ({
        attributes,
        indices,
        material,
        mode,
        ...only(rest, DRACO),
      })),
    })),
    nodes: nodes.map((node) => only(node, GPU_INSTANCING)),
  };
  const resources = Object.fromEntries(
    buffers.map((bytes, index) => [`buffer-${index}`, (bytes ?? new Uint8Array()) as Uint8Array<ArrayBuffer>]),
  );
  const io = new NodeIO()
    .setLogger(new Logger(Logger.Verbosity.SILENT))
    .registerExtensions([EXTMeshGPUInstancing, EXTMeshoptCompression, KHRDracoMeshCompression])
    .registerDependencies(await decoders(used));
  try {
    return await io.readJSON({ json: plain, resources });
  } catch (error) {
    throw new InputError(`its mesh data is damaged and cannot be unpacked: ${messageOf(error)}`);
  }
}
