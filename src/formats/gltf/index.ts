/** glTF 2.0, as .glb and as .gltf. */
import type { Model } from '../../model/model.js';
import type { Format, ReadOptions, WriteOptions, Written } from '../format.js';
import { applyRevision } from './encode.js';
import { NotInPlace } from './kittycad/write.js';
import { openGltf } from './open.js';
import { ABSORBED, readGltf, type GltfOrigin, type Reading } from './read.js';
import { EMPTY_FILE, revise } from './revise.js';
import { saveGltf } from './save.js';
import type { GltfFile } from './types.js';

async function read(bytes: Uint8Array, options: ReadOptions): Promise<Model> {
  const { file, notes } = await openGltf(bytes, options);
  const model = await readGltf(file.json, async () => (await import('./decode.js')).decodeMeshes(file));
  const origin: GltfOrigin = { ...model.origin, file };
  return { ...model, origin, notes: [...notes, ...model.notes] };
}

/** Into the file that the model was read from, if there is one. */
function write(model: Model, { chordTolerance }: WriteOptions, binary: boolean): Written {
  const origin = model.origin?.format === 'gltf' ? (model.origin as GltfOrigin) : undefined;
  const into = (file: GltfFile, reading: Reading): Written => {
    const revision = revise(model, reading, chordTolerance);
    const { bytes, notes } = saveGltf(applyRevision(file, revision), binary);
    return { bytes, notes: [...revision.notes, ...notes] };
  };
  try {
    if (origin?.file) return into(origin.file, origin.reading);
  } catch (error) {
    if (!(error instanceof NotInPlace)) throw error;
  }
  const { bytes, notes } = into({ json: EMPTY_FILE.json, buffers: [], images: new Map(), chunks: [] }, EMPTY_FILE);
  const unpacked = ABSORBED.filter((name) => origin?.reading.json.extensionsUsed?.includes(name)).map((name) => `the extension ${name}`);
  const dropped = [...(origin?.exclusive ?? []), ...unpacked].join(', ');
  return { bytes, notes: dropped ? [`The file could not be changed in place, and a new one drops: ${dropped}.`, ...notes] : notes };
}

export const glbFormat: Format = { read, write: async (model, options) => write(model, options, true) };
export const gltfFormat: Format = { read, write: async (model, options) => write(model, options, false) };
