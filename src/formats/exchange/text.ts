/** Names and real numbers as STEP and IGES both spell them. */
import { decodeUnicode } from '../text.js';

/** `raw` has one character a byte. Bytes above 127 are UTF-8 if they can be, else Latin-1. */
export const decodeBytes = (raw: string): string => (/[\x80-\xff]/.test(raw) ? (decodeUnicode(Buffer.from(raw, 'latin1')) ?? raw) : raw);

/** The fewest digits that read back as the same double, always with a point: `1.E-7`. */
export function encodeReal(value: number): string {
  const text = String(value);
  const exponent = text.indexOf('e');
  if (exponent < 0) return Number.isInteger(value) ? `${text}.` : text;
  return `${text.slice(0, exponent)}${text.includes('.') ? '' : '.'}E${text.slice(exponent + 1)}`;
}

/** Not joined as text first, which has a limit on its length. */
export function bytesOfLines(lines: readonly string[], newline = '\n'): Uint8Array {
  const bytes = Buffer.alloc(lines.reduce((sum, { length }) => sum + length + newline.length, 0));
  lines.reduce((at, line) => at + bytes.write(line + newline, at, 'latin1'), 0);
  return bytes;
}
