/** A glTF file → the bytes of one self-contained .glb or .gltf. */
import { Buffer } from 'node:buffer';
import type { GLTF } from '@gltf-transform/core';
import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import type { Written } from '../format.js';
import { GLB } from './open.js';
import { mapReferences } from './references.js';
import { MESHOPT_NAMES, extensionData, withExtension, type Compressed, type GltfFile, type GltfJson } from './types.js';

const IMAGE_SIGNATURES: [RegExp, string][] = [
  [/^\x89PNG/, 'image/png'],
  [/^\xff\xd8/, 'image/jpeg'],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
  [/^\xabKTX 20/, 'image/ktx2'],
  [/^.{4}ftypavi/s, 'image/avif'],
];

const padding = (length: number): number => -length & 3;

function embedImages({ json, buffers, images, chunks }: GltfFile): GltfFile {
  const [data, bufferViews] = [[...buffers], [...(json.bufferViews ?? [])]];
  const embedded = json.images?.map((image, index) => {
    const bytes = images.get(index);
    if (!bytes?.length) return image;
    const head = Buffer.from(bytes.subarray(0, 16)).toString('latin1');
    const mimeType = IMAGE_SIGNATURES.find(([signature]) => signature.test(head))?.[1] ?? image.mimeType ?? 'application/octet-stream';
    const bufferView = bufferViews.push({ buffer: data.push(bytes) - 1, byteLength: bytes.length }) - 1;
    return { ...image, uri: undefined, mimeType, bufferView };
  });
  return { json: { ...json, images: embedded, bufferViews }, buffers: data, images: new Map(), chunks };
}

/** Joins the bytes that views use into buffer 0. Views that overlap go on overlapping, and each keeps its alignment. */
function joinBuffers({ json, buffers }: GltfFile): { json: GltfJson; bin: Buffer } {
  const ranges: (GLTF.IBufferView | Compressed)[] = [];
  const bufferViews = (json.bufferViews ?? []).map((original) => {
    let view = { ...original };
    for (const name of MESHOPT_NAMES.filter((candidate) => extensionData(original, candidate))) {
      ranges.push({ ...extensionData<Compressed>(view, name)! });
      view = withExtension(view, name, ranges.at(-1));
    }
    if (buffers[view.buffer]) ranges.push(view);
    return view;
  });
  ranges.sort((a, b) => a.buffer - b.buffer || (a.byteOffset ?? 0) - (b.byteOffset ?? 0));
  const parts: Uint8Array[] = [];
  let [length, buffer, end] = [0, -1, 0];
  for (const range of ranges) {
    const start = range.byteOffset ?? 0;
    if (range.buffer !== buffer || start > end) {
      parts.push(new Uint8Array((start - length) & 7));
      [length, buffer, end] = [length + parts.at(-1)!.length, range.buffer, start];
    }
    range.byteOffset = length - (end - start);
    const stop = Math.max(end, start + range.byteLength);
    parts.push(buffers[buffer]!.subarray(end, stop));
    [length, end] = [length + stop - end, stop];
  }
  const fallbacks = [...new Set(bufferViews.map((view) => view.buffer))].filter((index) => !buffers[index]);
  const first = { ...json.buffers?.[buffers.findIndex(Boolean)], uri: undefined, byteLength: length };
  const joined = {
    ...json,
    bufferViews,
    buffers: length ? [first, ...fallbacks.map((index) => ({ ...json.buffers![index], uri: undefined }))] : [],
  };
  return { json: mapReferences(joined, 'buffers', (index) => fallbacks.indexOf(index) + 1), bin: Buffer.concat(parts) };
}

/** glTF allows no empty list. */
function jsonBytes(json: GltfJson): Buffer {
  return Buffer.from(JSON.stringify(Object.fromEntries(Object.entries(json).filter(([, value]) => !Array.isArray(value) || value.length))));
}

const words = (...values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer);

function chunk(type: number, body: Uint8Array, fill: number): Uint8Array[] {
  return [words(body.length + padding(body.length), type), body, new Uint8Array(padding(body.length)).fill(fill)];
}

function glbBytes(json: GltfJson, bin: Buffer, others: readonly Uint8Array[]): Uint8Array {
  const parts = [...chunk(GLB.json, jsonBytes(json), 0x20), ...(bin.length ? chunk(GLB.bin, bin, 0) : []), ...others];
  return Buffer.concat([
    words(
      GLB.magic,
      2,
      parts.reduce((sum, part) => sum + part.length, 12),
    ),
    ...parts,
  ]);
}

function gltfBytes(json: GltfJson, bin: Buffer): Uint8Array {
  const uri = `data:application/octet-stream;base64,${bin.toString('base64')}`;
  return jsonBytes({ ...json, buffers: json.buffers!.map((buffer, index) => (index ? buffer : { ...buffer, uri })) });
}

export function saveGltf(file: GltfFile, binary: boolean): Written {
  const { json, bin } = joinBuffers(embedImages(file));
  const notes: string[] = [];
  const merged = (file.json.buffers ?? []).filter((_, index) => file.buffers[index]).slice(1);
  const lost = new Set(merged.flatMap(({ extensions, extras }) => [...Object.keys(extensions ?? {}), ...(extras ? ['extras'] : [])]));
  if (lost.size) notes.push(`The buffers were joined into one, which dropped from all but the first: ${[...lost].join(', ')}.`);
  if (!binary && file.chunks.length) notes.push('GLB chunks of an unknown type were dropped, as a .gltf file has no place for them.');
  const tooLarge = new InputError(`it would be larger than ${LIMITS.fileBytes / 1e6} MB: raise the chord tolerance, or write a .3dm file`);
  try {
    const bytes = binary ? glbBytes(json, bin, file.chunks) : gltfBytes(json, bin);
    if (bytes.length > LIMITS.fileBytes) throw tooLarge;
    return { bytes, notes };
  } catch (error) {
    throw error instanceof RangeError || (error as NodeJS.ErrnoException).code === 'ERR_STRING_TOO_LONG' ? tooLarge : error;
  }
}
