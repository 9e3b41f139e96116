/** Bytes → a checked glTF file, with its buffers and images. */
import { Buffer } from 'node:buffer';
import { InputError, located } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import type { ReadOptions } from '../format.js';
import { parseJson } from '../text.js';
import { checkExtents, checkedGltfJson } from './structure.js';
import { MESHOPT_NAMES, extensionData, type GltfFile } from './types.js';

export const GLB = { magic: 0x46546c67, json: 0x4e4f534a, bin: 0x004e4942 } as const;

interface Chunks {
  text: Uint8Array;
  bin?: Uint8Array;
  others: Uint8Array[];
}

/** Goes by the content, so a .glb that is named .gltf opens too. */
function splitChunks(bytes: Uint8Array): Chunks {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const word = (at: number): number => view.getUint32(at, true);
  if (bytes.length < 4 || word(0) !== GLB.magic) {
    const head = Buffer.from(bytes.subarray(0, 256)).toString('latin1');
    if (head.startsWith('version https://git-lfs')) throw new InputError('it is a Git LFS pointer, not the file itself');
    if (!/^[\s\0\xef\xbb\xbf\xfe\xff]*(\{|$)/.test(head)) {
      throw new InputError('it is not a glTF file: it begins with neither "glTF" nor JSON');
    }
    return { text: bytes, others: [] };
  }
  if (bytes.length < 20) throw new InputError('the file is truncated: it ends inside its header');
  if (word(4) !== 2) throw new InputError(`it is a version ${word(4)} GLB file, and tolband reads version 2`);
  const length = word(8);
  if (length > bytes.length) throw new InputError(`the file is truncated: it has ${bytes.length} of its ${length} bytes`);
  if (length < 20 || word(16) !== GLB.json) throw new InputError('the file is damaged: it does not begin with a JSON chunk');
  const chunks: Chunks = { text: bytes, others: [] };
  for (let at = 12, end; at + 8 <= length; at = end) {
    end = at + 8 + word(at);
    if (end > length) throw new InputError('the file is damaged: a chunk reaches past its end');
    const body = bytes.subarray(at + 8, end);
    // Some exporters pad the JSON with zeros.
    if (at === 12) chunks.text = body.subarray(0, body.findLastIndex((byte) => byte !== 0) + 1);
    else if (word(at + 4) === GLB.bin && !chunks.bin) chunks.bin = body;
    else if (body.length) chunks.others.push(bytes.subarray(at, end));
  }
  return chunks;
}

/** A lone percent sign stays as it is: exporters do not all encode their file names. */
function percentDecoded(text: string): Buffer {
  const parts = text.split(/%([0-9a-f]{2})/i);
  return Buffer.concat(parts.map((part, i) => Buffer.from(part, i % 2 ? 'hex' : 'utf8')));
}

function dataOf(uri: string): Uint8Array {
  const comma = uri.indexOf(',');
  if (comma < 0) throw new InputError('its data URI has no data');
  const data = uri.slice(comma + 1);
  return /;base64$/i.test(uri.slice(0, comma)) ? Buffer.from(data, 'base64') : percentDecoded(data);
}

/** Reads each URI once. Nothing but a data URI or a path in the file's own folder is ever followed. */
function resourceReader({ readBeside }: ReadOptions): (uri: string) => Promise<Uint8Array> {
  const known = new Map<string, Uint8Array>();
  let total = 0;
  return async (uri) => {
    if (/^data:/i.test(uri)) return dataOf(uri);
    const path = percentDecoded(uri).toString().replaceAll('\\', '/');
    const shown = JSON.stringify(path.slice(0, 200));
    if (/^([a-z][a-z0-9+.-]+:|\/\/)/i.test(path)) throw new InputError(`${shown} is a URL, and nothing is read from the network`);
    if (/^(\/|[a-z]:)|\0/i.test(path) || path.split('/').includes('..')) {
      throw new InputError(`${shown} lies outside the file's folder, and only files beside it are read`);
    }
    if (!readBeside) throw new InputError(`${shown} is a separate file, which cannot be read here: use a .glb file`);
    if (!known.has(path)) {
      known.set(path, await readBeside(path));
      total += known.get(path)!.length;
    }
    if (total > LIMITS.fileBytes) throw new InputError(`the files beside it come to more than ${LIMITS.fileBytes / 1e6} MB`);
    return known.get(path)!;
  };
}

export async function openGltf(bytes: Uint8Array, options: ReadOptions): Promise<{ file: GltfFile; notes: string[] }> {
  const { text, bin, others } = splitChunks(bytes);
  const json = checkedGltfJson(parseJson(text));
  const read = resourceReader(options);
  const buffers: (Uint8Array | undefined)[] = [];
  for (const [index, buffer] of (json.buffers ?? []).entries()) {
    try {
      const isFallback = MESHOPT_NAMES.some((name) => extensionData<{ fallback?: boolean }>(buffer, name)?.fallback);
      const data = isFallback ? undefined : buffer.uri !== undefined ? await read(buffer.uri) : index === 0 ? bin : undefined;
      if (!data && !isFallback && index === 0) throw new InputError('it has no URI, and the file has no binary chunk');
      if (data && data.length < buffer.byteLength) {
        throw new InputError(`it is truncated: it has ${data.length} of its ${buffer.byteLength} bytes`);
      }
      buffers.push(data);
    } catch (error) {
      throw located(`buffers[${index}]`, error);
    }
  }
  const images = new Map<number, Uint8Array>();
  const notes: string[] = [];
  for (const [index, { uri }] of (json.images ?? []).entries()) {
    try {
      if (uri !== undefined) images.set(index, await read(uri));
    } catch (error) {
      // No shape depends on an image.
      if (!(error instanceof InputError)) throw error;
      notes.push(`Image ${index} was not read, and stays a link: ${error.message}.`);
    }
  }
  const file = { json, buffers, images, chunks: others };
  checkExtents(file);
  return { file, notes };
}
