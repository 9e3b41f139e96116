/** Bytes ↔ model, by a file's extension. A format's code and WebAssembly load only when it is used. */
import { InputError, located } from '../errors.js';
import { MODEL_FILES, exchangeName, kindOf, type Extension } from '../file-kinds.js';
import { LIMITS } from '../limits.js';
import type { Model } from '../model/model.js';
import type { Format, ReadOptions, WriteOptions, Written } from './format.js';

const step = async (): Promise<Format> => (await import('./step/index.js')).stepFormat;
const iges = async (): Promise<Format> => (await import('./iges/index.js')).igesFormat;
const FORMATS: Record<Extension, () => Promise<Format>> = {
  '3dm': async () => (await import('./rhino/index.js')).rhinoFormat,
  glb: async () => (await import('./gltf/index.js')).glbFormat,
  gltf: async () => (await import('./gltf/index.js')).gltfFormat,
  json: async () => (await import('./json/index.js')).jsonFormat,
  dxf: async () => (await import('./dxf/index.js')).dxfFormat,
  step,
  stp: step,
  iges,
  igs: iges,
};

/** Read as models too, and never written. */
const MESH_FILES = ['stl', 'obj', 'ply'];

/** Formats that are not read, by what to export from their programs. */
const TO_EXPORT: [extensions: RegExp, advice: string][] = [
  [/^dw[gt]$/, 'AutoCAD drawings are not read: save it as a DXF file'],
  [/^(?:x_[tb]|xm[tp]_(?:txt|bin))$/, 'Parasolid files are not read: export STEP from the program that wrote it'],
  [/^sa[tb]$/, 'ACIS files are not read: export STEP from the program that wrote it'],
  [/^sld(?:prt|asm)$/, 'SolidWorks files are not read: export STEP from SolidWorks'],
  [/^(?:ipt|iam|f3[dz]|cat(?:part|product)|prt|asm|par|psm|fcstd|jt|wire)$/, "a CAD system's own files are not read: export STEP from it"],
  [/^(?:stpz|zip|gz)$/, 'it is compressed: unpack it first'],
];

export type FormatName = Extension;

/** In lower case, with no dot. */
export function extensionOf(fileName: string): string {
  return /\.([^./\\]+)$/.exec(fileName)?.[1].toLowerCase() ?? '';
}

export function isModelFile(fileName: string): boolean {
  return Object.hasOwn(FORMATS, extensionOf(fileName));
}

const exchangeOf = (fileName: string): string | undefined => exchangeName(kindOf(extensionOf(fileName)));

export const isExchangeFile = (fileName: string): boolean => !!exchangeOf(fileName);

/** Whether the output is the input, patched. No face has to be trimmed for that. */
export const isPatchOf = (input: string, output: string): boolean => isExchangeFile(output) && exchangeOf(input) === exchangeOf(output);

/** Whether the output is an exchange file that is written anew, so that its geometry changes form and has to be proved again. */
export const isConversionOf = (input: string, output: string): boolean => isExchangeFile(output) && !isPatchOf(input, output);

/** Whether a reduction is proved again on the file as written: after a conversion, and where a patch puts in entities of another kind. */
export const isReadBack = (input: string, output: string, arcs: unknown): boolean =>
  isConversionOf(input, output) || (isExchangeFile(output) && (!!arcs || extensionOf(output) === 'dxf'));

/** `others` ends the message's list of extensions. */
export function formatOf(fileName: string, others = ''): FormatName {
  if (isModelFile(fileName)) return extensionOf(fileName) as FormatName;
  const advice = TO_EXPORT.find(([extensions]) => extensions.test(extensionOf(fileName)))?.[1];
  throw new InputError(`${fileName}: the name must end in ${MODEL_FILES}${others}${advice ? `; ${advice}` : ''}`);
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
  const load = FORMATS[formatOf(fileName, ', or for a mesh .stl, .obj or .ply')];
  return async (bytes, options) => (await load()).read(bytes, options);
}

/** Reads a model file's content, or a mesh file's. `fileName` gives the format, and names the file in errors. */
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
    const { bytes, notes } = await (await FORMATS[name]()).write(model, options, fileName.replace(/^.*[/\\]|\.[^.]*$/g, ''));
    const dropped = model.origin && model.origin.format !== kindOf(name) ? model.origin.exclusive : [];
    return {
      bytes,
      notes: dropped.length ? [`Dropped, as they are not carried into a .${name} file: ${dropped.join(', ')}.`, ...notes] : notes,
    };
  } catch (error) {
    throw located(fileName, error);
  }
}
