/** Where working arrays come from. Both kinds start at zero. */
export interface Allocator {
  doubles(length: number): Float64Array;
  integers(length: number): Int32Array;
}

/** Arrays of their own, which may be kept. */
export const FRESH: Allocator = { doubles: (length) => new Float64Array(length), integers: (length) => new Int32Array(length) };

const MOST_BYTES = 32 << 20;

/** Arrays cut from one block that is used again and again, since new memory costs more than a small fit does. */
export class Scratch implements Allocator {
  private block = new ArrayBuffer(1 << 16);
  private used = 0;

  /** Ends the life of every array given out so far. */
  reset(): this {
    if (this.used > this.block.byteLength && this.block.byteLength < MOST_BYTES) {
      this.block = new ArrayBuffer(Math.min(4 * this.used, MOST_BYTES));
    }
    this.used = 0;
    return this;
  }

  doubles(length: number): Float64Array {
    const at = this.used;
    this.used += 8 * length;
    return this.used > this.block.byteLength ? new Float64Array(length) : new Float64Array(this.block, at, length).fill(0);
  }

  integers(length: number): Int32Array {
    const at = this.used;
    this.used += 4 * (length + (length & 1));
    return this.used > this.block.byteLength ? new Int32Array(length) : new Int32Array(this.block, at, length).fill(0);
  }
}
