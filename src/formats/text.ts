import { InputError, messageOf } from '../errors.js';

function unicodeEncoding(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // With no byte-order mark, UTF-16 shows in the zero halves of its ASCII characters.
  const zeros = [0, 0];
  const head = bytes.subarray(0, 4096);
  head.forEach((byte, i) => (zeros[i & 1] += byte === 0 ? 1 : 0));
  if (Math.max(...zeros) * 8 > head.length) return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
  return 'utf-8';
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark. Undefined if the bytes are neither. */
export function decodeUnicode(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(unicodeEncoding(bytes), { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Chinese characters take two high bytes each. A Western code page has them singly, as in µm, or inside a word, as in Größe. */
function isChinese(bytes: Uint8Array): boolean {
  const text = Buffer.from(bytes.subarray(0, 1 << 20)).toString('latin1');
  let lead = 0;
  for (const { 0: run, index } of text.matchAll(/[\x80-\xff]+/g)) {
    const isInWord = run.length === 2 && /[a-z]{2}..|[a-z]..[a-z]/is.test(text.slice(Math.max(0, index - 2), index + 3));
    lead += run.length === 1 || isInWord ? -1 : run.length >> 1;
  }
  return lead > 0;
}

/** Unicode, or else GBK or Windows-1252, as the bytes suggest. */
export function decodeText(bytes: Uint8Array): string {
  const unicode = decodeUnicode(bytes);
  if (unicode !== undefined) return unicode;
  // Unless it streams, Node 20 decodes Windows-1252 as Latin-1, and loses its dashes and quotation marks.
  return isChinese(bytes) ? new TextDecoder('gb18030').decode(bytes) : new TextDecoder('windows-1252').decode(bytes, { stream: true });
}

/** `JSON.parse` for files as people save them, with errors that give the line. */
export function parseJson(content: string | Uint8Array): unknown {
  const decoded = typeof content === 'string' ? content : decodeUnicode(content);
  if (decoded === undefined) throw new InputError('it is not UTF-8 or UTF-16 text: if it is JSON in another encoding, save it as UTF-8');
  // Editors leave a byte-order mark at the start, and DOS tools a Ctrl-Z at the end.
  const text = (decoded.endsWith('\x1a') ? decoded.slice(0, -1) : decoded).replace(/^\uFEFF+/, '');
  if (!text.trim()) throw new InputError('the file is empty');
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = messageOf(error).replace(/\s+/g, ' ');
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position ? ` on line ${text.slice(0, Number(position)).split('\n').length}` : '';
    const cutShort = /end of JSON|Unterminated/.test(message) || Number(position) >= text.trimEnd().length;
    throw new InputError(cutShort ? 'the JSON ends too soon: the file is truncated' : `it is not valid JSON${line}: ${message}`);
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
