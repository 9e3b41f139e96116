/** Bytes ↔ model, by a file's extension. A format's code and WebAssembly load only when it is used. */
import { InputError, located } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Model } from '../model/model.js';
import type { Format, ReadOptions, WriteOptions, Written } from './format.js';

const STEP = { origin: 'step', load: async (): Promise<Format> => (await import('./step/index.js')).stepFormat };
const FORMATS = {
  '3dm': { origin: '3dm', load: async (): Promise<Format> => (await import('./rhino/index.js')).rhinoFormat },
  glb: { origin: 'gltf', load: async (): Promise<Format> => (await import('./gltf/index.js')).glbFormat },
  gltf: { origin: 'gltf', load: async (): Promise<Format> => (await import('./gltf/index.js')).gltfFormat },
  json: { origin: 'json', load: async (): Promise<Format> => (await import('./json/index.js')).jsonFormat },
  step: STEP,
  stp: STEP,
};

/** Read as models too, and never written. */
const MESH_FILES = ['stl', 'obj', 'ply'];

export type FormatName = keyof typeof FORMATS;

/** In lower case, with no dot. */
export function extensionOf(fileName: string): string {
  return /\.([^./\\]+)$/.exec(fileName)?.[1].toLowerCase() ?? '';
}

export function isModelFile(fileName: string): boolean {
  return Object.hasOwn(FORMATS, extensionOf(fileName));
}

export const isStepFile = (fileName: string): boolean => isModelFile(fileName) && FORMATS[formatOf(fileName)] === STEP;

export function formatOf(fileName: string): FormatName {
  if (!isModelFile(fileName)) throw new InputError(`${fileName}: the name must end in .3dm, .step, .stp, .glb, .gltf or .json`);
  return extensionOf(fileName) as FormatName;
}

export function refuseBadSize(bytes: number): void {
  if (bytes === 0) throw new InputError('the file is empty');
  if (bytes > LIMITS.fileBytes) {
    throw new InputError(`the file is too large: ${Math.ceil(bytes / 1e6)} MB, and the limit is ${LIMITS.fileBytes / 1e6} MB`);
  }
}

function readerOf(fileName: string): Format['read'] {
  const extension = extensionOf(fileName);
  if (MESH_FILES.includes(extension)) return async (bytes) => (await import('./points/mesh-model.js')).readMeshModel(bytes, extension);
  if (!isModelFile(fileName)) {
    throw new InputError(`${fileName}: the name must end in .3dm, .step, .stp, .glb, .gltf or .json, or for a mesh .stl, .obj or .ply`);
  }
  return async (bytes, options) => (await FORMATS[formatOf(fileName)].load()).read(bytes, options);
}

/** Reads a .3dm, .step, .glb, .gltf, .json, .stl, .obj or .ply file's content. `fileName` gives the format, and names the file in errors. */
export async function readModel(bytes: Uint8Array, fileName: string, options: ReadOptions = {}): Promise<Model> {
  const read = readerOf(fileName);
  try {
    refuseBadSize(bytes.length);
    return await read(bytes, options);
  } catch (error) {
    throw located(fileName, error);
  }
}

/** The model in the format that `fileName` ends in, with notes on what that format could not keep. */
export async function writeModel(model: Model, fileName: string, options: WriteOptions = {}): Promise<Written> {
  const name = formatOf(fileName);
  try {
    const { bytes, notes } = await (await FORMATS[name].load()).write(model, options, fileName.replace(/^.*[/\\]|\.[^.]*$/g, ''));
    const dropped = model.origin && model.origin.format !== FORMATS[name].origin ? model.origin.exclusive : [];
    return {
      bytes,
      notes: dropped.length ? [`Dropped, as they are not carried into a .${name} file: ${dropped.join(', ')}.`, ...notes] : notes,
    };
  } catch (error) {
    throw located(fileName, error);
  }
}
