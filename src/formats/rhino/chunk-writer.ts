/** Writes chunks with 8-byte lengths, as archives of version 5 and later have them. */
import { ANONYMOUS, CHECKED, UUID_ORDER, crc32 } from './chunk-reader.js';

/** openNURBS's empty bounding box, which makes it compute the box when it is needed. */
export const NO_BOX = [1, 0, 0, -1, 0, 0];
export const NIL_ID = '00000000-0000-0000-0000-000000000000';

export type Write = (writer: ChunkWriter) => void;

export class ChunkWriter {
  private buffer = Buffer.alloc(256);
  private at = 0;
  /** The open chunk's checksum, and how far it has got. */
  private sum = 0;
  private summed = 0;

  static write(write: Write): Uint8Array {
    const writer = new ChunkWriter();
    write(writer);
    return new Uint8Array(writer.buffer.subarray(0, writer.at));
  }

  get length(): number {
    return this.at;
  }

  private room(size: number): number {
    if (this.at + size > this.buffer.length) {
      const larger = Buffer.alloc(Math.max(this.at + size, 2 * this.buffer.length));
      this.buffer.copy(larger, 0, 0, this.at);
      this.buffer = larger;
    }
    return (this.at += size) - size;
  }

  private addToSum(): void {
    if (this.at > this.summed) this.sum = crc32(this.buffer.subarray(this.summed, this.at), this.sum);
  }

  bytes(bytes: ArrayLike<number>): this {
    const start = this.room(bytes.length);
    this.buffer.set(bytes, start);
    return this;
  }

  byte(...values: number[]): this {
    return this.bytes(values);
  }

  zeros(count: number): this {
    this.room(count);
    return this;
  }

  int(...values: number[]): this {
    let at = this.room(4 * values.length);
    for (const value of values) at = this.buffer.writeInt32LE(value | 0, at);
    return this;
  }

  /** Counted. */
  list<T>(items: readonly T[], write: (item: T, index: number) => void): this {
    this.int(items.length);
    items.forEach(write);
    return this;
  }

  ints(values: readonly number[]): this {
    return this.list(values, (value) => this.int(value));
  }

  doubles(...groups: ArrayLike<number>[]): this {
    for (const values of groups) {
      for (let i = 0, at = this.room(8 * values.length); i < values.length; i++) at = this.buffer.writeDoubleLE(values[i], at);
    }
    return this;
  }

  uuid(id: string): this {
    const bytes = Buffer.from(id.replaceAll('-', ''), 'hex');
    return this.bytes(UUID_ORDER.map((from) => bytes[from]));
  }

  text(text: string): this {
    return text
      ? this.int(text.length + 1)
          .bytes(Buffer.from(text, 'utf16le'))
          .zeros(2)
      : this.int(0);
  }

  /** Whole chunks, as they were read or written earlier. */
  nested(chunks: Uint8Array): this {
    this.addToSum();
    this.summed = this.bytes(chunks).at;
    return this;
  }

  short(code: number, value = 0): this {
    this.addToSum();
    this.summed = this.int(code, value, 0).at;
    return this;
  }

  chunk(code: number, write: Write): this {
    const start = this.short(code).at;
    const outer = this.sum;
    this.sum = 0;
    write(this);
    if (code & CHECKED) {
      this.addToSum();
      this.int(this.sum);
    }
    this.buffer.writeUInt32LE(this.at - start, start - 8);
    this.sum = outer;
    this.summed = this.at;
    return this;
  }

  /** An anonymous chunk of version 1.`minor`. */
  versioned(write: Write, minor = 0): this {
    return this.chunk(ANONYMOUS, () => write(this.int(1, minor)));
  }
}
