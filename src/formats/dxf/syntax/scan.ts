/** Finds the groups of a DXF file: a code and a value each, on two lines of text or in binary. */
import { InputError } from '../../../errors.js';

export const BINARY_MARK = 'AutoCAD Binary DXF\r\n\x1a\0';

const MOST_GROUPS = 50_000_000;

export type ValueType = 'text' | 'chunk' | 'double' | 'int8' | 'int16' | 'int32' | 'int64';

/** The first code of each range, from the DXF Reference's "Group Code Value Types". */
// prettier-ignore
const RANGES: [number, ValueType][] = [
  [0, 'text'], [10, 'double'], [60, 'int16'], [90, 'int32'], [100, 'text'], [110, 'double'], [160, 'int64'], [170, 'int16'],
  [210, 'double'], [270, 'int16'], [290, 'int8'], [300, 'text'], [310, 'chunk'], [320, 'text'], [370, 'int16'], [390, 'text'],
  [400, 'int16'], [410, 'text'], [420, 'int32'], [430, 'text'], [440, 'int32'], [460, 'double'], [470, 'text'], [1004, 'chunk'],
  [1005, 'text'], [1010, 'double'], [1060, 'int16'], [1071, 'int32'],
];
const TYPES = Array.from({ length: 1072 }, (_, code) => RANGES.findLast(([first]) => first <= code)![1]);

export const typeOf = (code: number): ValueType => TYPES[code] ?? 'text';

export const SIZES = { double: 8, int8: 1, int16: 2, int32: 4, int64: 8 };

/** Group i is the bytes from starts[i] to starts[i + 1], and its value begins at values[i]. It ends with the group `0 EOF`. */
export class Scan {
  size = 0;
  codes = new Int16Array(1024);
  starts = new Uint32Array(1025);
  values = new Uint32Array(1024);
  /** Of text: the lines before the first group. */
  skipped = 0;

  add(code: number, start: number, value: number, end: number): void {
    if (this.size === this.codes.length) {
      if (this.size >= MOST_GROUPS) throw new InputError(`it has more than ${MOST_GROUPS} groups, which is the limit`);
      const size = Math.min(2 * this.size, MOST_GROUPS);
      const { codes, starts, values } = this;
      (this.codes = new Int16Array(size)).set(codes);
      (this.starts = new Uint32Array(size + 1)).set(starts);
      (this.values = new Uint32Array(size)).set(values);
    }
    this.codes[this.size] = code;
    this.values[this.size] = value;
    this.starts[this.size] = start;
    this.starts[++this.size] = end;
  }
}

const truncated = (place: string): InputError => new InputError(`${place}: the file ends before its EOF: it is truncated`);

/** The text is the file's bytes as Latin-1. */
export function scanText(text: string): Scan {
  const scan = new Scan();
  // Editors leave a byte-order mark and empty lines at the start.
  const lead = /^(?:\xef\xbb\xbf)*(?:[ \t]*(?:\r*\n|\r))*/.exec(text.slice(0, 4096))![0];
  const newline = text.slice(0, 4096).includes('\n') ? '\n' : '\r';
  const after = (from: number): number => text.indexOf(newline, from) + 1 || text.length;
  scan.skipped = lead.split(newline).length - 1;
  for (let start = lead.length; ;) {
    const line = scan.skipped + 2 * scan.size + 1;
    const value = after(start);
    const word = text.slice(start, value).trim();
    if (value === text.length && scan.size) throw truncated(`line ${line}`);
    if (!/^-?\d{1,4}$/.test(word)) {
      if (!scan.size && /^AC1\d{3}/.test(word)) throw new InputError('it is a DWG file under another name: save it as DXF');
      const hint = scan.size ? 'a line is missing or added before it' : 'it is not a DXF file';
      throw new InputError(`line ${line}: ${JSON.stringify(word.slice(0, 30))} is not a group code: ${hint}`);
    }
    const [code, end] = [Number(word), after(value)];
    scan.add(code, start, value, end);
    if (code === 0 && /^\s*EOF\b/i.test(text.slice(value, end))) return scan;
    start = end;
  }
}

/** Up to R12 a code is one byte, or 255 and then two. */
export const hasShortCodes = (bytes: Buffer): boolean => bytes[BINARY_MARK.length + 1] !== 0 && bytes[BINARY_MARK.length] === 0;

export function scanBinary(bytes: Buffer): Scan {
  const [scan, isShort] = [new Scan(), hasShortCodes(bytes)];
  for (let start = BINARY_MARK.length; ;) {
    const value = start + (!isShort ? 2 : bytes[start] === 255 ? 3 : 1);
    if (value >= bytes.length) throw truncated(`byte ${start}`);
    const code = value - start === 1 ? bytes[start] : bytes.readInt16LE(value - 2);
    if (!TYPES[code]) throw new InputError(`byte ${start}: ${code} is not a group code`);
    const type = typeOf(code);
    const end = type === 'text' ? bytes.indexOf(0, value) + 1 : value + (type === 'chunk' ? bytes[value] + 1 : SIZES[type]);
    if (!end || end > bytes.length) throw truncated(`byte ${start}`);
    scan.add(code, start, value, end);
    if (code === 0 && bytes.toString('latin1', value, end) === 'EOF\0') return scan;
    start = end;
  }
}

export function looksLikeDxf(bytes: Uint8Array): boolean {
  const head = Buffer.from(bytes.subarray(0, 4096)).toString('latin1');
  return head.startsWith(BINARY_MARK) || /^[\xef\xbb\xbf\xff\xfe\s]*(?:0+\s+SECTION|999[ \t]*[\r\n])/i.test(head.replaceAll('\0', ''));
}
