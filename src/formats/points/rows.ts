/** A table's text as rows of cells. */
import { parse } from 'csv-parse/sync';
import { InputError } from '../../errors.js';
import { decodeText } from '../text.js';

export interface Row {
  /** Trimmed, with no empty ones at the end. */
  cells: string[];
  line: number;
  comment: boolean;
}

/** A space stands for any run of blanks. */
export type Separator = '\t' | ';' | '|' | ',' | ' ';

/** Not a spreadsheet's #REF!, #N/A or ####, nor a label such as #12. */
const COMMENT = /^(#(?![A-Z/0]+[!?]|N\/A|###|\d+$)|\/\/)+\s*/;

/** With line feeds alone, and with full-width signs, typographic minus signs and fixed spaces as their ASCII forms. */
export function decodeTable(bytes: Uint8Array): string {
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3) {
    throw new InputError('it is a workbook or a zip archive, not text: save the sheet as CSV');
  }
  const text = decodeText(bytes)
    .replace(/\r*\n|\r/g, '\n')
    .replace(/[\uff01-\uff5e\u00a0\u2007\u2009\u202f\u3000]/g, (sign) => sign.normalize('NFKC'))
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/[\ufeff\u200b\u200e\u200f]/g, '');
  // DOS tools end a file with Ctrl-Z, and some instruments pad it with zeros.
  let end = text.length;
  while (end && (text[end - 1] === '\0' || text[end - 1] === '\x1a' || text[end - 1] === '\n')) end--;
  if (text.slice(0, end).includes('\0')) throw new InputError('it is not text in UTF-8, UTF-16 or GBK: it holds binary data');
  return text.slice(0, end);
}

export function eachLine(text: string, visit: (content: string, line: number) => void): void {
  for (let start = 0, line = 1; start < text.length; line++) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    visit(text.slice(start, end), line);
    start = end + 1;
  }
}

/** Rows that were cut from a list, as in VRML, end in a mark that is no part of their last number. */
const withoutEndMark = (content: string): string => {
  const trimmed = content.trimEnd();
  return trimmed.endsWith(',') || trimmed.endsWith(';') ? trimmed.slice(0, -1) : trimmed;
};

/** Leaves out rows with nothing in them, and those that `takesWhole` has dealt with before they were split. */
export function eachRow(
  text: string,
  separator: Separator,
  visit: (row: Row) => void,
  takesWhole?: (content: string, line: number) => boolean,
): void {
  const tidy = (raw: string[], line: number): void => {
    const cells = raw.map((cell) => cell.trim());
    while (cells.at(-1) === '') cells.pop();
    if (!cells.length) return;
    const comment = (cells[0][0] === '#' || cells[0][0] === '/') && COMMENT.test(cells[0]);
    if (comment) cells[0] = cells[0].replace(COMMENT, '');
    visit({ cells: comment && separator === ' ' && !cells[0] ? cells.slice(1) : cells, line, comment });
  };
  if (separator === ' ') {
    return eachLine(
      text,
      (content, line) =>
        takesWhole?.(content, line) ||
        tidy(
          (withoutEndMark(content).match(/"[^"]*"|\S+/g) ?? []).map((cell) => (cell[0] === '"' ? cell.replaceAll('"', '') : cell)),
          line,
        ),
    );
  }
  // Without quotation marks there is nothing to parse, and splitting is several times quicker.
  if (!text.includes('"')) return eachLine(text, (content, line) => takesWhole?.(content, line) || tidy(content.split(separator), line));
  let ended = 0;
  try {
    parse(text, {
      delimiter: separator,
      record_delimiter: '\n',
      relax_quotes: true,
      relax_column_count: true,
      ltrim: separator !== '\t',
      on_record(record: string[], { lines }) {
        const line = ended + 1;
        ended = lines;
        tidy(record, line);
        return null;
      },
    });
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`line ${ended + 1}: a quotation mark is opened and not closed`);
  }
}
