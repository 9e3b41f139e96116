/** Strings and real numbers as ISO 10303-21 spells them. */
import { InputError } from '../../../errors.js';
import { decodeBytes } from '../../exchange/text.js';

export { encodeReal } from '../../exchange/text.js';

/** In bytes. The standard allows twice this, and some readers do not. */
const LONGEST_STRING = 16_000;

const ESCAPES = /''|\\\\|\\X\\([\dA-F]{2})|\\X([24])\\((?:[\dA-F]{4})*)\\X0\\|\\S\\(''|.)|\\P([A-I])\\|\\[NF]\\/gi;

const AFTER_STRING = /\s*(?:[,);]|\/\*|$)/y;
const QUOTES = /'(?:[\r\n]*')*/y;

/**
 * Just past the quote that closes the string which opens at `start`, or −1. A quote after `\S\` needs no twin, and writers
 * forget the twin in O'Brien. Such a string may hold no `;`, so that a lost quote cannot swallow an entity.
 */
export function stringEnd(text: string, start: number): number {
  for (let [at, hasStray] = [start + 1, false]; (at = text.indexOf("'", at)) >= 0;) {
    const [first, next] = [at, text[at + 1]];
    if (!hasStray && (next === ',' || next === ')')) return at + 1;
    QUOTES.lastIndex = at;
    const isOdd = QUOTES.exec(text)![0].replace(/[\r\n]/g, '').length % 2 === 1;
    AFTER_STRING.lastIndex = at = QUOTES.lastIndex;
    const [isLast, isShifted] = [AFTER_STRING.test(text), first > start + 3 && text.startsWith('\\S\\', first - 3)];
    if (isLast && (isOdd || isShifted)) return hasStray && text.slice(start, at).includes(';') ? -1 : at;
    hasStray ||= isOdd && !isShifted;
  }
  return -1;
}

/** `raw` is what stands between the quotes, one character a byte. */
export function decodeString(raw: string): string {
  let page = 'iso-8859-1';
  return decodeBytes(raw).replace(ESCAPES, (whole, byte?: string, width?: string, digits?: string, shifted?: string, letter?: string) => {
    if (byte) return String.fromCharCode(parseInt(byte, 16));
    if (shifted) return new TextDecoder(page).decode(Uint8Array.of(shifted.charCodeAt(0) + 128));
    if (letter) page = `iso-8859-${parseInt(letter, 36) - 9}`;
    if (!width) return whole.length === 2 ? whole[0] : '';
    const codes = (digits!.match(width === '2' ? /.{4}/g : /.{8}/g) ?? []).map((code) => parseInt(code, 16));
    return codes.map((code) => (code <= 0x10ffff ? String.fromCodePoint(code) : '\ufffd')).join('');
  });
}

/** With its quotes, in printable ASCII. */
export function encodeString(text: string): string {
  const hex = (run: string, width: number): string =>
    [...run].map((character) => character.codePointAt(0)!.toString(16).toUpperCase().padStart(width, '0')).join('');
  const escaped = text
    // Some readers end a string at a quote before a comma or a bracket, even if it is doubled.
    .replace(/\\|'( *[,)])?/g, (mark, after?: string) => (after ? `\\X\\27${after}` : mark + mark))
    .replace(/[^ -~\u{10000}-\u{10ffff}]+/gu, (run) => `\\X2\\${hex(run, 4)}\\X0\\`)
    .replace(/[\u{10000}-\u{10ffff}]+/gu, (run) => `\\X4\\${hex(run, 8)}\\X0\\`);
  if (escaped.length > LONGEST_STRING) throw new InputError(`a name has ${text.length} characters, which is too long for STEP`);
  return `'${escaped}'`;
}
