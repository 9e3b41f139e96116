/** The names of layers and blocks. Files up to R2004 have a code page, and later ones are UTF-8. */
import { isUtf8 } from 'node:buffer';
import { versionOf, type Sections } from './sections.js';

/** Those that are not `windows-N`. */
const PAGES: Record<string, string> = { 932: 'shift_jis', 936: 'gbk', 949: 'euc-kr', 950: 'big5', 866: 'ibm866' };

/** By the digit after `\M+`. */
const WIDE_PAGES = ['', '932', '950', '949', '', '936'];

function decoded(bytes: Buffer, page: string): string {
  const label = PAGES[page] ?? (/^(?:125[0-8]|874)$/.test(page) ? `windows-${page}` : 'windows-1252');
  // As a stream, since Node otherwise takes windows-1252 for Latin-1.
  return new TextDecoder(label).decode(bytes, { stream: true });
}

const isUnicode = (sections: Sections): boolean => (versionOf(sections) ?? 0) >= 1021;

/** Many programs write UTF-8 whatever the header says. */
export function decodeName(raw: string, sections: Sections): string {
  if (!/[^ -[\]-~]/.test(raw)) return raw;
  const bytes = Buffer.from(raw, 'latin1');
  const page = /\d+$/.exec(sections.header.get('$DWGCODEPAGE')?.text(3) ?? '')?.[0] ?? '';
  const own = decoded(bytes, page);
  // Two bytes of a CJK name are often valid UTF-8 by chance, for a letter below U+0800.
  const isChance = !isUnicode(sections) && page in PAGES && !own.includes('\ufffd') && !/[\u0800-\uffff]/.test(bytes.toString());
  return (isUtf8(bytes) && !isChance ? bytes.toString() : own)
    .replace(/\\U\+([\dA-F]{4})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replace(/\\M\+([1-5])([\dA-F]{4})/gi, (_, own: string, code: string) => decoded(Buffer.from(code, 'hex'), WIDE_PAGES[Number(own)]));
}

/** A layer's path as a name that DXF allows. Rhino joins the levels with `$` too. */
export function legalName(path: string, sections: Sections): string {
  const name =
    path
      .replaceAll('::', '$')
      .replace(/[<>/\\":;?*|=,`\p{Cc}]/gu, '_')
      .trim() || '_';
  const isOld = (versionOf(sections) ?? 1015) < 1015;
  return isOld ? name.replaceAll(' ', '_').slice(0, 31) : name.slice(0, 255);
}

export function encodeName(name: string, sections: Sections): string {
  if (isUnicode(sections)) return Buffer.from(name).toString('latin1');
  return name.replace(/[^ -~]/g, (mark) => `\\U+${mark.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`);
}
