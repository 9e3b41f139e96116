/** One row a measured point. Columns are only ever added, at the end. */
import { SET_ASIDE, type Deviations } from '../../model/measured.js';
import type { Units } from '../../model/units.js';

const ROWS_AT_ONCE = 10_000;
const REASONS = Object.fromEntries(Object.entries(SET_ASIDE).map(([reason, value]) => [value, reason]));

/** Quoted where it must be, and never a formula to a spreadsheet. */
function textCell(text: string): string {
  const safe = /^\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** The deviations as CSV in UTF-8. */
export function writeDeviations(
  { points, lines, deviations, limits, places, aside, nearest, parts }: Deviations,
  units: Units,
): Uint8Array {
  const owners = parts?.map(({ id, name, face }) => `${textCell(id)},${textCell(name ?? '')},${face ?? ''}`) ?? [];
  // Excel needs the byte-order mark to read names as UTF-8.
  const mark = owners.some((owner) => /\P{ASCII}/u.test(owner)) ? '\ufeff' : '';
  const chunks = [Buffer.from(`${mark}index,line,x,y,z,deviation,lower,upper,status,object,name,face,units\n`)];
  for (let start = 0; start < deviations.length; start += ROWS_AT_ONCE) {
    const rows = Array.from(deviations.subarray(start, start + ROWS_AT_ONCE), (deviation, k) => {
      const i = start + k;
      const status = places[i] < -1 ? 'below' : places[i] > 1 ? 'above' : 'inside';
      const verdict = aside?.[i]
        ? `,,${REASONS[aside[i]]}`
        : Number.isNaN(limits[2 * i])
          ? ',,unbanded'
          : `${limits[2 * i]},${limits[2 * i + 1]},${status}`;
      const point = `${points[3 * i]},${points[3 * i + 1]},${points[3 * i + 2]}`;
      return `${i},${lines?.[i] ?? ''},${point},${deviation},${verdict},${nearest ? owners[nearest[i]] : ',,'},${units}\n`;
    });
    chunks.push(Buffer.from(rows.join('')));
  }
  return Buffer.concat(chunks);
}
