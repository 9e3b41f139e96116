/** Figures, and the tags that say how far each can be trusted. */
import type { Units } from '../../model/units.js';
import { formatAngle, formatBound, formatLength } from '../../model/wording.js';
import { html, type Content, type Markup } from './markup.js';

export const EVIDENCE = {
  proved: 'Holds at every point, with rounding counted. Upper bounds are rounded upwards.',
  sampled: 'Found at chosen points. Between them the true figure can be larger, so it is not a bound.',
  measured: 'Worked out from the measured points. It says nothing of the part between them.',
} as const;

export type Evidence = keyof typeof EVIDENCE;

export const tag = (evidence: Evidence | undefined): Content =>
  evidence && html`<span class="tag ${evidence}" title="${EVIDENCE[evidence]}">${evidence}</span>`;

/** What a cell or a card shows, and the number by which it sorts. */
export interface Figure {
  text: Content;
  value?: number;
}

export type Format<T> = (value: T, units: Units) => Figure;

const spelled = (text: string): string => text.replace(/ um$/, ' µm');

export const words: Format<Content> = (text) => ({ text });
export const count: Format<number> = (value) => ({ text: value.toLocaleString('en'), value });
export const number: Format<number> = (value) => ({ text: formatLength(value, 'none'), value });
export const degrees: Format<number> = (value) => ({ text: `${formatLength(value, 'none')}°`, value });
export const length: Format<number> = (value, units) => ({ text: spelled(formatLength(value, units, 4)), value });
export const signed: Format<number> = (value, units) => ({ text: html`${value > 0 && '+'}${length(value, units).text}`, value });
export const upperBound: Format<number> = (value, units) => ({ text: value ? `≤ ${spelled(formatBound(value, units, 4))}` : '0', value });

export const angleBound: Format<number> = (value) => ({ text: value ? `≤ ${formatAngle(value)}` : '0', value });

export const lowerBound: Format<number> = (value, units) => {
  const shown = Number(value.toPrecision(4));
  return {
    text: `≥ ${spelled(formatLength(shown <= value ? shown : shown - 10 ** (Math.floor(Math.log10(value)) - 3), units, 4))}`,
    value,
  };
};

export interface Change {
  before: number;
  after: number;
}

export const change =
  (format: Format<number>): Format<Change> =>
  ({ before, after }, units) => ({
    text: [before !== after && [format(before, units).text, ' → '], format(after, units).text],
    value: after,
  });

export const verdict = (word: string, isGood: boolean | undefined): Markup =>
  html`<span class="verdict ${isGood === undefined ? '' : isGood ? 'good' : 'bad'}">${word}</span>`;

export const lines = (all: readonly Content[]): Figure => ({ text: all.map((line) => html`<div>${line}</div>`) });

/** A named figure of a row or of a report. It is left out where its value is undefined. */
export interface Field<Holder> {
  title: string;
  evidence?: Evidence;
  figureOf(holder: Holder, units: Units): Figure | undefined;
}

export function field<Holder, T>(
  title: string,
  valueOf: (holder: Holder) => T | undefined,
  format: Format<T>,
  evidence?: Evidence,
): Field<Holder> {
  return {
    title,
    evidence,
    figureOf(holder, units) {
      const value = valueOf(holder);
      return value === undefined ? undefined : format(value, units);
    },
  };
}

/** A sortable table, without the columns that are empty. `rowsOf` gives the objects that a line selects in the view. */
export function table<Line>(
  id: string,
  fields: readonly Field<Line>[],
  all: readonly Line[],
  units: Units,
  rowsOf: (line: Line) => number[],
): Markup {
  const columns = fields
    .map((column) => ({ ...column, figures: all.map((line) => column.figureOf(line, units)) }))
    .filter(({ figures }) => figures.some(Boolean));
  const heads = columns.map(
    ({ title, evidence, figures }) =>
      html`<th scope="col" class="${figures.some((figure) => figure?.value !== undefined) && 'figure'}"
      ><button>${title} ${tag(evidence)}</button></th>`,
  );
  const cell = ({ text, value }: Figure = { text: '' }): Markup =>
    value === undefined ? html`<td>${text}</td>` : html`<td class="figure" data-value="${value}">${text}</td>`;
  const body = all.map(
    (line, i) =>
      html`<tr${rowsOf(line).length > 0 && html` data-rows="${rowsOf(line).join(' ')}"`}>${columns.map(({ figures }) => cell(figures[i]))}</tr>\n`,
  );
  return html`<div class="scroll"><table id="${id}"><thead><tr>${heads}</tr></thead><tbody>\n${body}</tbody></table></div>`;
}
