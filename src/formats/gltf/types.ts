/** A glTF file is held as its own JSON, so that what tolband does not know passes through with its indices intact. */
import type { GLTF } from '@gltf-transform/core';

export type GltfJson = GLTF.IGLTF;
export type NodeJson = GLTF.INode;

export const TOLBAND = 'TOLBAND_geometry';
export const KITTYCAD = 'KITTYCAD_boundary_representation';
export const GPU_INSTANCING = 'EXT_mesh_gpu_instancing';
export const VISIBILITY = 'KHR_node_visibility';
export const DRACO = 'KHR_draco_mesh_compression';

export interface GltfFile {
  readonly json: GltfJson;
  /** One a buffer. A meshopt fallback buffer has no bytes. */
  readonly buffers: readonly (Uint8Array | undefined)[];
  /** The images that were given by a URI and could be read, by their index. */
  readonly images: ReadonlyMap<number, Uint8Array>;
  /** GLB chunks other than JSON and BIN, each with its header. */
  readonly chunks: readonly Uint8Array[];
}

interface Extensible {
  extensions?: Record<string, unknown>;
}

export function extensionData<T>(owner: Extensible | undefined, name: string): T | undefined {
  return owner?.extensions?.[name] as T | undefined;
}

/** A copy with the extension's data set, or taken away if it is undefined. */
export function withExtension<T extends Extensible>(owner: T, name: string, data: unknown): T {
  const entries = Object.entries({ ...owner.extensions, [name]: data }).filter(([, value]) => value !== undefined);
  return { ...owner, extensions: entries.length ? Object.fromEntries(entries) : undefined };
}

/** What meshopt compression puts on a buffer view: where the compressed bytes lie, and how large they unpack. */
export interface Compressed {
  buffer: number;
  byteOffset?: number;
  byteLength: number;
  byteStride: number;
  count: number;
}

export const MESHOPT_NAMES = ['EXT_meshopt_compression', 'KHR_meshopt_compression'] as const;

export function compressionOf(view: GLTF.IBufferView): Compressed | undefined {
  return extensionData<Compressed>(view, MESHOPT_NAMES[0]) ?? extensionData<Compressed>(view, MESHOPT_NAMES[1]);
}

const UNDERSTOOD = new Set<string>([
  TOLBAND,
  KITTYCAD,
  GPU_INSTANCING,
  VISIBILITY,
  DRACO,
  ...MESHOPT_NAMES,
  'KHR_mesh_quantization',
  'KHR_mesh_primitive_restart',
  'KHR_accessor_float64',
  'KHR_lights_punctual',
  'KHR_xmp_json_ld',
]);

/** Whether tolband knows all that the extension does to shapes, and every index of a node, mesh or accessor that it holds. */
export function isUnderstood(extension: string): boolean {
  return UNDERSTOOD.has(extension) || /^(KHR_materials|KHR_texture|EXT_texture)_/.test(extension);
}
