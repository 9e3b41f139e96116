/** An IGES file as lines of 80 columns, in its five sections. */
import { InputError } from '../../../errors.js';
import { decodeUnicode } from '../../text.js';

const ORDER = 'SGDPT';
const WIDTH = 80;
/** A section's letter and a line's number in it. */
const TAG = /^[SGDPT][ \d]{6}\d$/i;

export const MOST_LINES = 9_999_999;

export interface Section {
  /** One character a byte, without the tags. */
  lines: string[];
  /** Each line's number in the file. */
  numbers: number[];
}

export interface Sections {
  start: Section;
  global: Section;
  directory: Section;
  parameters: Section;
  newline: string;
  /** Whether it numbers its lines with leading zeros. */
  padding: string;
}

function textOf(bytes: Uint8Array): string {
  const isWide = bytes.subarray(0, 8).includes(0);
  const narrow = isWide ? Buffer.from(decodeUnicode(bytes) ?? '') : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return narrow.toString('latin1').replace(/^(?:\xef\xbb\xbf)+/, '');
}

function whyNoLine(line: string, isFirst: boolean): string {
  if (isFirst && /^.{72}C/.test(line)) return 'it is compressed IGES, which is not read: export it again as plain IGES';
  if (isFirst && /^B[^]{71}B/.test(line)) return 'it is binary IGES, which is not read: export it again as plain IGES';
  if (isFirst && /^\s*ISO-10303/.test(line)) return 'it is a STEP file: give it the extension .step';
  if (isFirst && line.startsWith('version https://git-lfs')) return 'it is a Git LFS pointer: fetch the real file';
  return `${isFirst ? 'it is not an IGES file, as the line' : 'it'} does not end in a section's letter and a number, in columns 73 to 80`;
}

export function readSections(bytes: Uint8Array): Sections {
  const text = textOf(bytes);
  const newline = /\r\n?|\n/.exec(text.slice(0, 4096))?.[0];
  // Files from tape have no line ends.
  const all = newline ? text.split(/\r\n?|\n/) : (text.match(/[^]{1,80}/g) ?? []);
  const sections = [...ORDER].map((): Section => ({ lines: [], numbers: [] }));
  let [at, padding] = [-1, ' '];
  for (let i = 0; i < all.length && at < ORDER.indexOf('T'); i++) {
    const line = all[i].trimEnd();
    if (!line || line === '\x1a') continue;
    // Counted from the end, since a name that is not ASCII may make a line longer. Some writers put more after column 80.
    const end = TAG.test(line.slice(-8)) ? line.length : WIDTH;
    const tag = line.slice(end - 8, end);
    if (!TAG.test(tag)) {
      const isCut = at >= 0 && !all.slice(i + 1).some((rest) => rest.trim());
      throw new InputError(`line ${i + 1}: ${isCut ? 'the file is truncated' : whyNoLine(line, at < 0)}`);
    }
    const section = ORDER.indexOf(tag[0].toUpperCase());
    if (section < at) throw new InputError(`line ${i + 1}: a line of section ${tag[0]} comes after section ${ORDER[at]}`);
    if (at < 0 && tag[1] === '0') padding = '0';
    at = section;
    const own = line.slice(0, end - 8);
    // A first line may have lost its leading spaces.
    if (own.length < WIDTH - 8 && tag[0] === 'D') throw new InputError(`line ${i + 1}: it has ${line.length} columns, and IGES needs 80`);
    sections[at].lines.push(own);
    sections[at].numbers.push(i + 1);
  }
  const [start, global, directory, parameters] = sections;
  if (at < 0) throw new InputError('the file is empty');
  if (at < ORDER.indexOf('P')) throw new InputError(`line ${sections[at].numbers.at(-1)}: the file is truncated after it`);
  return { start, global, directory, parameters, newline: newline ?? '\n', padding };
}

/** With their tags, and the line that counts them. */
export function taggedLines(sections: readonly (readonly string[])[], padding: string): string[] {
  if (sections.some(({ length }) => length > MOST_LINES)) throw new InputError(`a section of an IGES file holds only ${MOST_LINES} lines`);
  const tag = (section: number, number: number): string => ORDER[section] + String(number).padStart(7, padding);
  const counts = sections.map(({ length }, section) => tag(section, length)).join('');
  return [...sections, [counts]].flatMap((lines, section) => lines.map((line, i) => line.padEnd(WIDTH - 8) + tag(section, i + 1)));
}
