/** What `check` found: a table, and a histogram for each characteristic. */
import type { Characteristic } from '../../model/check-report.js';
import type { Units } from '../../model/units.js';
import { formatLength, plural } from '../../model/wording.js';
import { deviationColors } from '../../model/deviation-colors.js';
import { placeIn } from '../../tolerance/tally.js';
import { count, field, length, lines, signed, table, tag, words, type Evidence, type Field } from './figures.js';
import { html, type Markup } from './markup.js';
import { polarPlot } from './polar.js';
import { cssColor } from './style.js';
import { evidenceOf, judgement, type AnyReport } from './summary.js';

const CHART = { width: 520, left: 46, right: 480, top: 30, bottom: 150, height: 176 };

const fieldsFor = (evidence: Evidence): Field<Characteristic>[] => [
  field(
    'Characteristic',
    ({ label, comment }) => [html`<span class="label">${label}</span>`, comment && html`<div class="aside"><bdi>${comment}</bdi></div>`],
    words,
  ),
  field(
    'Result',
    (one) => (one.pass && one.tolerance === undefined ? undefined : judgement(one.verdict ?? (one.pass ? 'pass' : 'fail'))),
    words,
  ),
  field('Tolerance', (one) => one.tolerance, length),
  field('Value', (one) => one.value, length, evidence),
  field('Minimum', (one) => one.min, signed, evidence),
  field('Maximum', (one) => one.max, signed, evidence),
  field('Points', (one) => one.points, count),
  field('Outside', (one) => (one.tolerance === undefined ? undefined : one.outside), count),
  field('Coverage', ({ coverage }) => coverage && `${coverage.measured} of ${coverage.banded}`, words),
  field(
    'Worst point',
    (one) => one.worst,
    ({ index, line, face, point }) =>
      lines([
        `${line === undefined ? `point ${index}` : `line ${line}`}${face === undefined ? '' : `, face ${face}`}`,
        html`<span class="aside">${point.map((value) => formatLength(value, 'none', 7)).join(', ')}</span>`,
      ]),
  ),
  field(
    'Zone used by reduction',
    (one) => one.reduction,
    ({ share }) => ({ text: `${Math.ceil(1000 * share) / 10}%`, value: share }),
  ),
  field('Remark', (one) => one.reason, words),
];

/** A bin that holds any point is at least two pixels high, so that one stray point among millions shows. */
function histogram({ label, points, limits, histogram: { min, max, counts } }: Characteristic, units: Units, evidence: Evidence): Markup {
  const { width, height, left, right, top, bottom } = CHART;
  const step = (right - left) / counts.length,
    most = Math.max(...counts);
  const xOf = (deviation: number): number => left + (right - left) * (max > min ? (deviation - min) / (max - min) : 0.5);
  const valueAt = (bin: number): number => min + ((max - min) * bin) / counts.length;
  const colors = deviationColors(Float64Array.from(counts, (_, bin) => placeIn(limits ?? [min, max], valueAt(bin + 0.5))));
  const bars = counts.map((held, bin) => {
    const tall = Math.max(2, ((bottom - top) * held) / most);
    return (
      held > 0 &&
      html`<rect x="${(left + bin * step + 0.5).toFixed(1)}" y="${(bottom - tall).toFixed(1)}" width="${(step - 1).toFixed(1)}"
      height="${tall.toFixed(1)}" fill="${cssColor(colors.subarray(3 * bin, 3 * bin + 3))}"><title>${plural(held, 'point')} from ${
        signed(valueAt(bin), units).text
      } to ${signed(valueAt(bin + 1), units).text}</title></rect>`
    );
  });
  // When the points lie far outside, the two limits are close together, and their labels stand on two lines.
  const isTight = !!limits && xOf(limits[1]) - xOf(limits[0]) < 100;
  const marks = limits?.map((limit, upper) => {
    const y = isTight && upper ? 10 : top - 7;
    return html`<path class="limit" d="M${xOf(limit)} ${y + 3}V${bottom}"/>
      <text x="${xOf(limit)}" y="${y}">limit ${signed(limit, 'none').text}</text>`;
  });
  const isZeroClear = xOf(0) > left + 70 && xOf(0) < right - 70;
  const ticks = [min, ...(isZeroClear ? [0] : []), max].map(
    (value) => html`<path d="M${xOf(value)} ${bottom}v5"/><text x="${xOf(value)}" y="${bottom + 18}">${signed(value, units).text}</text>`,
  );
  return html`<figure><figcaption>${label}: signed deviation of ${plural(points, 'point')} ${tag(evidence)}</figcaption>
<svg class="histogram" viewBox="0 0 ${width} ${height}" role="img" aria-label="Histogram of ${label}">${bars}${marks}${ticks}
<path d="M${left} ${bottom}H${right}"/><text class="count" x="${left - 6}" y="${top + 9}">${most}</text></svg></figure>`;
}

export function characteristicsSection(all: readonly Characteristic[], { objects, units, points }: AnyReport): Markup {
  const rowOf = new Map(objects.map(({ id }, row) => [id, row]));
  return html`<section><h2>Characteristics</h2>
${table('characteristics', fieldsFor(evidenceOf(points)), all, units, (one) => one.objects?.flatMap((id) => rowOf.get(id) ?? []) ?? [])}
<div class="charts">${all.map((one) => one.points > 0 && [one.polar && polarPlot(one, units), histogram(one, units, evidenceOf(points))])}</div></section>`;
}
