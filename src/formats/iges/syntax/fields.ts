/** The free format of the global and parameter sections: fields between delimiters, with counted strings. */
import { decodeBytes } from '../../exchange/text.js';

/** Between fields, and after the last. */
export type Delimiters = readonly [field: string, record: string];

export const DEFAULT_DELIMITERS: Delimiters = [',', ';'];

const COUNT = / *(\d+)H/iy;
const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:[ED][+-]?\d+)?$/i;

/** A global section names its own, as its first two fields. */
export function delimitersOf(text: string): Delimiters {
  const [, field = ',', rest] = /^ *(?:1H(.))? *.([^]*)$/i.exec(text) ?? [];
  return [field, /^ *1H(.)/i.exec(rest)?.[1] ?? ';'];
}

/** Each as it is spelled, without the spaces around it. `end` is just past the record, or undefined if it has no end. */
export function splitFields(text: string, [between, last]: Delimiters): { fields: string[]; end?: number } {
  const fields: string[] = [];
  for (let at = 0; at < text.length;) {
    COUNT.lastIndex = at;
    const count = COUNT.exec(text);
    // Writers miscount strings that are not ASCII, so a string runs on to the next delimiter.
    const from = count ? COUNT.lastIndex + Number(count[1]) : at;
    let to = from;
    while (to < text.length && text[to] !== between && text[to] !== last) to++;
    fields.push(text.slice(at, from).trimStart() + text.slice(from, to).trim());
    if (text[to] === last) return { fields, end: to + 1 };
    at = to + 1;
  }
  return { fields };
}

/** 0 for an empty field, and NaN for one that is no number. */
export function numberIn(field = ''): number {
  if (!field) return 0;
  return NUMBER.test(field) ? Number(field.replace(/d/i, 'E')) : NaN;
}

export function textIn(field = ''): string | undefined {
  const raw = /^\d+H([^]*)$/i.exec(field)?.[1];
  return (raw && decodeBytes(raw).trim()) || undefined;
}

/** In UTF-8, and on one line. */
export function encodeText(text: string): string {
  const raw = Buffer.from(text.replace(/\p{Cc}/gu, ' ')).toString('latin1');
  return raw && `${raw.length}H${raw}`;
}

/** Only a string is ever broken across lines, and never within its count. */
export function wrapFields(fields: readonly string[], [between, last]: Delimiters, width: number): string[] {
  const lines = [''];
  fields.forEach((field, i) => {
    const text = field + (i + 1 < fields.length ? between : last);
    if (lines.at(-1) && lines.at(-1)!.length + text.length > width) lines.push('');
    lines[lines.length - 1] += text.slice(0, width);
    for (let at = width; at < text.length; at += width) lines.push(text.slice(at, at + width));
  });
  return lines;
}
