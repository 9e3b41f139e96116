/** A DXF file as its bytes and its groups. */
import { InputError } from '../../../errors.js';
import { LIMITS } from '../../../limits.js';
import { decodeUnicode } from '../../text.js';
import { BINARY_MARK, SIZES, hasShortCodes, scanBinary, scanText, typeOf, type Scan } from './scan.js';

/** Text is in bytes, as Latin-1. */
export type Group = readonly [code: number, value: number | string];

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

/** UTF-16 is not DXF, but editors save it. It becomes UTF-8. */
function narrowed(bytes: Buffer): Buffer {
  if (!bytes.subarray(0, 4).includes(0)) return bytes;
  const text = decodeUnicode(bytes);
  return text === undefined ? bytes : Buffer.from(text);
}

/** The shortest digits that read back as the same number, with a point. */
const spellReal = (value: number): string => String(value).replace(/^(-?\d+)(e|$)/, '$1.0$2');

export class DxfFile {
  readonly bytes: Buffer;
  readonly isBinary: boolean;
  readonly scan: Scan;
  private readonly newline: string;

  constructor(content: Uint8Array) {
    const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
    this.isBinary = bytes.toString('latin1', 0, BINARY_MARK.length) === BINARY_MARK;
    this.bytes = this.isBinary ? bytes : narrowed(bytes);
    this.scan = this.isBinary ? scanBinary(bytes) : scanText(this.bytes.toString('latin1'));
    this.newline = /\r*\n|\r/.exec(this.bytes.toString('latin1', this.scan.starts[0], this.scan.values[0]))?.[0] ?? '\n';
  }

  code(index: number): number {
    return this.scan.codes[index];
  }

  /** As it stands, but for the line's end. */
  raw(index: number): string {
    const { values, starts } = this.scan;
    if (this.isBinary && typeOf(this.code(index)) !== 'text') return this.bytes.toString('hex', values[index] + 1, starts[index + 1]);
    let end = starts[index + 1];
    while (end > values[index] && [0, 10, 13].includes(this.bytes[end - 1])) end--;
    return this.bytes.toString('latin1', values[index], end);
  }

  /** A keyword, in capitals. */
  word(index: number): string {
    return this.raw(index).trim().toUpperCase();
  }

  /** The same for the same value, however it is spelt. */
  canonical(index: number): string {
    const type = typeOf(this.code(index));
    if (type === 'text' || type === 'chunk') return type === 'text' ? this.raw(index).trimEnd() : this.word(index);
    return this.isBinary
      ? String(this.binaryNumber(index))
      : NUMBER.test(this.word(index))
        ? String(Number(this.raw(index)))
        : this.raw(index);
  }

  number(index: number): number {
    const text = this.isBinary ? undefined : this.raw(index).trim();
    const value = text === undefined ? this.binaryNumber(index) : NUMBER.test(text) ? Number(text) : NaN;
    if (Math.abs(value) <= LIMITS.magnitude) return value;
    const hint = text?.includes(',') ? ': it needs a decimal point' : ` within ±${LIMITS.magnitude}`;
    throw this.fault(
      index,
      `the group ${this.code(index)} holds ${JSON.stringify(text?.slice(0, 30) ?? String(value))}, which is not a number${hint}`,
    );
  }

  /** Of the group's value. */
  place(index: number): string {
    return this.isBinary ? `byte ${this.scan.values[index]}` : `line ${this.scan.skipped + 2 * index + 2}`;
  }

  fault(index: number, cause: string): InputError {
    return new InputError(`${this.place(index)}: ${cause}`);
  }

  /** The bytes of the groups from `start` up to `end`. */
  slice(start: number, end: number): Buffer {
    return this.bytes.subarray(this.scan.starts[start], this.scan.starts[end]);
  }

  /** New groups, in the file's own form. */
  encode(groups: readonly Group[]): Buffer {
    if (this.isBinary) return Buffer.concat(groups.map((group) => this.binaryGroup(group)));
    const spell = ([code, value]: Group): string =>
      `${String(code).padStart(3)}${this.newline}${typeOf(code) === 'double' ? spellReal(Number(value)) : value}${this.newline}`;
    return Buffer.from(groups.map(spell).join(''), 'latin1');
  }

  private binaryNumber(index: number): number {
    const [type, at] = [typeOf(this.code(index)), this.scan.values[index]];
    if (type === 'text' || type === 'chunk') return NaN;
    if (type === 'double') return this.bytes.readDoubleLE(at);
    return type === 'int64' ? Number(this.bytes.readBigInt64LE(at)) : this.bytes.readIntLE(at, SIZES[type]);
  }

  private binaryGroup([code, value]: Group): Buffer {
    const [type, wide] = [typeOf(code), [code & 255, code >> 8]];
    const head = Buffer.from(!hasShortCodes(this.bytes) ? wide : code < 255 ? [code] : [255, ...wide]);
    if (type === 'text' || type === 'chunk') return Buffer.concat([head, Buffer.from(`${value}\0`, 'latin1')]);
    const body = Buffer.alloc(SIZES[type]);
    if (type === 'double') body.writeDoubleLE(Number(value));
    else body.writeIntLE(Number(value), 0, body.length);
    return Buffer.concat([head, body]);
  }
}
