/** Text for people. */
import { describeObject } from '../model/model.js';
import type { ReportRow } from '../model/report.js';

export { formatAngle, formatBound, formatLength, plural } from '../model/wording.js';

/** Names come from files, and must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/(?!\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

export function nameOf({ id, name }: Pick<ReportRow, 'id' | 'name'>): string {
  return (name ?? id).replace(/\s+/g, ' ');
}

/** Aligned columns. A long table is cut, as the report has it all. */
export function table(header: readonly string[], rows: readonly (readonly string[])[], most = 20): string[] {
  if (!rows.length) return [];
  const shown = [header, ...rows.slice(0, most)];
  // East Asian characters take two columns.
  const widthOf = (text: string): number => text.length + (text.match(/[\u2e80-\ud7a3\uff01-\uff60]/g)?.length ?? 0);
  const widths = header.map((_, column) => Math.max(...shown.map((row) => widthOf(row[column]))));
  const lines = shown.map((row) =>
    `  ${row.map((cell, column) => cell + ' '.repeat(widths[column] - widthOf(cell))).join('  ')}`.trimEnd(),
  );
  return rows.length > most ? [...lines, `  … and ${rows.length - most} more: --json or --report lists them all`] : lines;
}

export interface ProgressLine {
  update(done: number, total: number): void;
  clear(): void;
}

/** One line on standard error, if that is a terminal. It draws when told, since the work does not yield to timers. */
export function progressLine(label: string): ProgressLine {
  let drawnAt = -Infinity;
  const draw = (text: string): void => {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
  };
  return {
    update(done, total) {
      if (performance.now() - drawnAt < 100) return;
      drawnAt = performance.now();
      draw(`${label} [${'#'.repeat(Math.round((24 * done) / (total || 1))).padEnd(24, '.')}] ${done}/${total}`);
    },
    clear: () => draw(''),
  };
}

/** As in `3 reduced, 1 failed`. */
export function tally(words: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  return [...counts].map(([word, count]) => `${count} ${word}`).join(', ');
}

const cutShort = (lines: string[], most: number): string[] =>
  lines.length > most ? [...lines.slice(0, most), `… and ${lines.length - most} more: --json or --report lists them all`] : lines;

/** A line for each row that failed or was skipped, with the object's id. */
export function reasonLines(rows: readonly ReportRow[], most = 20): string[] {
  const lines = rows
    .filter(({ status, reason }) => reason && status !== 'unchanged')
    .map((row) => `${row.status === 'failed' ? 'Failed' : 'Skipped'}: ${describeObject(row)}: ${row.reason}`);
  return cutShort(lines, most);
}

export function angleLines(rows: readonly (ReportRow & { angleReason?: string })[], most = 20): string[] {
  return cutShort(
    rows.filter(({ angleReason }) => angleReason).map((row) => `No angle: ${describeObject(row)}: ${row.angleReason}`),
    most,
  );
}

export const largestAngle = (rows: readonly { angle?: number }[]): number => rows.reduce((most, { angle = 0 }) => Math.max(most, angle), 0);

export function largestBound(rows: readonly ReportRow[]): number {
  return rows.reduce((most, { bound = 0 }) => Math.max(most, bound), 0);
}
