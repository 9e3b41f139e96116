/** Reads the nested chunks that a .3dm archive is made of. Every length and count is checked before it is used. */
import CRC32 from 'crc-32';
import { InputError } from '../../errors.js';
import type { Point, Range } from '../../geometry/types.js';

/** A chunk with this bit has a value in place of a length, and no body. */
export const SHORT = 0x80000000;
/** A chunk with this bit ends in a CRC-32 of its own bytes, nested chunks left out. */
export const CHECKED = 0x8000;
export const ANONYMOUS = 0x40008000;

/** Stored bytes of a UUID, in the order of its text: the first three groups are little endian. */
export const UUID_ORDER = [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15];
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

/** A fault that no sound file has. It refuses the file, where another `InputError` only sets one object aside. */
export class DamageError extends InputError {}

export const damage = (cause: string): DamageError => new DamageError(`it is damaged: ${cause}`);
export const crc32 = (bytes: Uint8Array, seed = 0): number => CRC32.buf(bytes, seed) >>> 0;

export interface Chunk {
  readonly code: number;
  /** A short chunk's value, or the length of the body. */
  readonly value: number;
  /** With its header. */
  readonly whole: Uint8Array;
  /** Without its header and checksum. */
  readonly body: Uint8Array;
}

export class ChunkReader {
  private readonly view: DataView;
  private at = 0;
  private summed = 0;
  private sum = 0;

  /** Archives before version 5 have chunk lengths of 4 bytes. */
  constructor(
    private readonly bytes: Uint8Array,
    private readonly lengthSize: 4 | 8 = 8,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get position(): number {
    return this.at;
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  /** Returns where the skipped bytes begin. */
  skip(size: number): number {
    if (!(size >= 0 && size <= this.left)) throw damage(`${size} bytes are needed where a chunk has ${this.left} left`);
    return (this.at += size) - size;
  }

  take(size: number): Uint8Array {
    return this.bytes.subarray(this.skip(size), this.at);
  }

  byte(): number {
    return this.bytes[this.skip(1)];
  }

  int(): number {
    return this.view.getInt32(this.skip(4), true);
  }

  double(): number {
    return this.view.getFloat64(this.skip(8), true);
  }

  /** A count of items that take at least `size` bytes each. */
  count(size: number): number {
    const count = this.int();
    if (count < 0 || count * size > this.left) throw damage(`${count} items do not fit in the ${this.left} bytes left of a chunk`);
    return count;
  }

  list<T>(size: number, read: (index: number) => T): T[] {
    return Array.from({ length: this.count(size) }, (_, i) => read(i));
  }

  ints(): number[] {
    return this.list(4, () => this.int());
  }

  doubles(count: number): Float64Array {
    const start = this.skip(8 * count);
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = this.view.getFloat64(start + 8 * i, true);
    return values;
  }

  /** Doubles that define a shape. Rhino never saves NaN in one. */
  finite(count: number, what: string): Float64Array {
    const values = this.doubles(count);
    for (const value of values) if (!Number.isFinite(value)) throw new DamageError(`${what} is ${value}`);
    return values;
  }

  point(): Point {
    const [x, y, z] = this.finite(3, 'a coordinate');
    return [x, y, z];
  }

  range(): Range {
    const [start, end] = this.finite(2, 'an end of a domain');
    return [start, end];
  }

  uuid(): string {
    const start = this.skip(16);
    return UUID_ORDER.map((from, i) => (i >= 4 && i <= 10 && i % 2 === 0 ? '-' : '') + HEX[this.bytes[start + from]]).join('');
  }

  /** UTF-16, counted with its closing zero. */
  text(): string {
    const { buffer, byteOffset, length } = this.take(2 * this.count(2));
    return Buffer.from(buffer, byteOffset, Math.max(0, length - 2)).toString('utf16le');
  }

  /** The one-byte version that begins an object's data. Returns the minor version. */
  version(major: number): number {
    const byte = this.byte();
    if (byte >> 4 !== major) throw new InputError(`its data has the unknown version ${byte >> 4}.${byte & 15}`);
    return byte & 15;
  }

  /** Steps over a chunk, which must have `expected` as its code if that is given. */
  next(expected?: number): Chunk {
    const start = this.at;
    const code = this.int() >>> 0;
    const low = this.int();
    const value = this.lengthSize === 4 ? low : (low >>> 0) + 2 ** 32 * this.int();
    if (expected !== undefined && code !== expected) {
      throw damage(`a chunk has the code 0x${code.toString(16)} in place of 0x${expected.toString(16)}`);
    }
    const from = this.skip(code & SHORT ? 0 : value);
    if (start > this.summed) this.sum = crc32(this.bytes.subarray(this.summed, start), this.sum);
    this.summed = this.at;
    const checksum = !(code & SHORT) && code & CHECKED ? 4 : 0;
    if (this.at - from < checksum) throw damage('a chunk is too short for its checksum');
    return { code, value, whole: this.bytes.subarray(start, this.at), body: this.bytes.subarray(from, this.at - checksum) };
  }

  /** The rest, as chunks. */
  chunks(): Chunk[] {
    const chunks: Chunk[] = [];
    while (this.left) chunks.push(this.next());
    return chunks;
  }

  chunk<T>(code: number, read: (body: ChunkReader) => T): T {
    return ChunkReader.open(this.next(code), read, this.lengthSize);
  }

  /** An anonymous chunk that begins with a version as two integers. */
  versioned<T>(read: (body: ChunkReader) => T): T {
    return this.chunk(ANONYMOUS, (body) => {
      body.skip(8);
      return read(body);
    });
  }

  /** The checksum is tested if `read` takes the whole body: only then is it known where the nested chunks are. */
  static open<T>({ code, whole, body }: Chunk, read: (body: ChunkReader) => T, lengthSize: 4 | 8 = 8): T {
    const reader = new ChunkReader(body, lengthSize);
    const result = read(reader);
    if (code & CHECKED && !reader.left) {
      const stored = new ChunkReader(whole.subarray(-4)).int() >>> 0;
      if (crc32(body.subarray(reader.summed), reader.sum) !== stored) throw damage('a checksum is wrong');
    }
    return result;
  }
}
