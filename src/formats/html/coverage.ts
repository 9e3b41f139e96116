/** The banded faces and curves that have no points. */
import type { Coverage, Unmeasured } from '../../model/check-report.js';
import type { Report } from '../../model/report.js';
import { formatLength } from '../../model/wording.js';
import { count, field, table, words } from './figures.js';
import { html, type Markup } from './markup.js';

const MOST_ROWS = 2000;

export function coverageSection({ of, banded, unmeasured }: Coverage, { objects, units }: Report): Markup {
  const rowOf = new Map(objects.map(({ id }, row) => [id, row]));
  const fields = [
    field<Unmeasured, string>(
      'Object',
      ({ object }) => objects[rowOf.get(object)!].name ?? object,
      (name) => ({ text: html`<bdi>${name}</bdi>` }),
    ),
    field<Unmeasured, number>('Face', ({ face }) => face, count),
    field<Unmeasured, number>('Side of the mesh', ({ side }) => side, count),
    field<Unmeasured, string>(
      'A point on it',
      ({ at }) => at.map((value) => formatLength(Number(value.toFixed(9)), 'none', 6)).join(', '),
      words,
    ),
  ];
  return html`<section><h2>Not measured: ${unmeasured.length} of ${banded} banded ${of}</h2>
${table('unmeasured', fields, unmeasured.slice(0, MOST_ROWS), units, ({ object }) => [rowOf.get(object)!])}
${unmeasured.length > MOST_ROWS && html`<p class="aside">The first ${MOST_ROWS} are listed. The JSON report has them all.</p>`}</section>`;
}
