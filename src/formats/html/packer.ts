import { deflateSync } from 'node:zlib';
import type { Slice } from './scene-data.js';

type Numbers = Float32Array | Uint32Array | Int8Array | Uint8Array;

/** Gathers arrays into one buffer, each at a multiple of four bytes. */
export class Packer {
  private readonly chunks: Uint8Array[] = [];
  private readonly known = new WeakMap<object, Slice>();
  private size = 0;

  /** An array that has been added before is not stored again. */
  add<T extends object>(array: T | undefined, encode: (array: T) => Numbers): Slice | undefined {
    if (array && !this.known.has(array)) this.known.set(array, this.append(encode(array)));
    return array && this.known.get(array);
  }

  private append(numbers: Numbers): Slice {
    const start = this.size,
      padding = new Uint8Array(-numbers.byteLength & 3);
    this.chunks.push(new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength), padding);
    this.size += numbers.byteLength + padding.length;
    return [start, numbers.length];
  }

  /** Neighbouring points and triangles are alike, so differences over three words, sorted by byte, deflate far better. */
  finish(): string {
    const words = new Uint32Array(new Uint8Array(Buffer.concat(this.chunks)).buffer),
      planes = new Uint8Array(this.size);
    words.forEach((word, i) => {
      const step = word - (i < 3 ? 0 : words[i - 3]),
        folded = (step << 1) ^ (step >> 31);
      for (let byte = 0; byte < 4; byte++) planes[byte * words.length + i] = folded >>> (8 * byte);
    });
    return deflateSync(planes, { level: 4 }).toString('base64');
  }
}
