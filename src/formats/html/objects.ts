/** The table of objects. Each command fills the columns that it has a use for. */
import type { ZoneUsage } from '../../model/bands.js';
import type { Report, ReportRow } from '../../model/report.js';
import type { Units } from '../../model/units.js';
import type { Callout } from '../../model/callout.js';
import { formatParameter } from '../../model/wording.js';
import {
  angleBound,
  change,
  count,
  degrees,
  field,
  length,
  lines,
  lowerBound,
  signed,
  table,
  upperBound,
  verdict,
  words,
  type Change,
  type Field,
} from './figures.js';
import { html, type Markup } from './markup.js';
import type { Hole } from './patches.js';

interface BandRow {
  label: string;
  callout: Callout;
  faces?: number[];
  lower: number;
  upper: number;
}

/** What schemas/report-*.schema.json let a row hold. */
export interface AnyRow extends ReportRow {
  layer?: string;
  degree?: number;
  degrees?: number[];
  rational?: boolean;
  controlPoints?: number | Change;
  faces?: number;
  toChange?: number;
  convex?: string;
  defect?: string;
  recordedBound?: number;
  totalBound?: number;
  edgeTolerance?: Change;
  zones?: ZoneUsage[];
  verdict?: string;
  witness?: { distance: number };
  thickness?: number;
  width?: number;
  bands?: (string | BandRow)[];
  role?: string;
  sides?: string[];
  angle?: number;
  angleReason?: string;
  gap?: number;
  solid?: boolean;
  holes?: Hole[];
  leftOut?: { part?: string; parameter: number[] }[];
  points?: number;
}

interface Line extends AnyRow {
  index: number;
  sampled?: number;
}

const unlessEmpty = <T>(list: T[] | undefined): T[] | undefined => (list?.length ? list : undefined);

/** Where a command changes no geometry, "unchanged" would say nothing. */
function statusOf({ status, verdict: found, bands }: Line, command: string): Markup | undefined {
  if (found) return verdict(found, found === 'proved');
  if (status === 'failed' || status === 'skipped') return verdict(status, status === 'failed' ? false : undefined);
  if (status === 'reduced') return verdict(command === 'enclose' ? 'enclosed' : status, true);
  if (command === 'annotate' && bands?.length) return verdict('banded', true);
  return ['reduce', 'verify', 'enclose'].includes(command) ? verdict(status, undefined) : undefined;
}

function describeBand({ label, lower, upper, faces }: BandRow, units: Units): Markup {
  const place = faces && `, ${faces.length === 1 ? 'face' : 'faces'} ${faces.join(', ')}`;
  return html`${label} <span class="aside">${signed(lower, units).text} to ${signed(upper, units).text}${place}</span>`;
}

const fieldsFor = (command: string): Field<Line>[] => [
  field(
    'Object',
    (row) => row,
    ({ name, id }) => ({ text: name ? html`<bdi title="${id}">${name}</bdi>` : html`<bdi class="id">${id}</bdi>` }),
  ),
  field('Type', (row) => row.type, words),
  field('Layer', (row) => row.layer, words),
  field('Status', (row) => statusOf(row, command), words),
  field(
    'Degree',
    (row) => (row.degree === undefined ? undefined : row),
    (row) => ({ text: row.degrees?.join(' × ') ?? row.degree, value: row.degree }),
  ),
  field(
    'Rational',
    (row) => row.rational,
    (rational) => ({ text: rational ? 'yes' : 'no' }),
  ),
  field('Faces', (row) => row.faces, count),
  field('Role', (row) => row.role && [row.role, ...(row.sides ?? [])].join(', '), words),
  field(command === 'fill' ? 'Distance to the patch' : 'Error bound', (row) => row.bound, upperBound, 'proved'),
  field('Gap', (row) => row.gap, length, 'sampled'),
  field('Holes', (row) => row.holes?.length, count),
  field(
    'Solid',
    (row) => row.solid,
    (solid) => ({ text: solid ? 'yes' : 'no' }),
  ),
  field('Error reached', (row) => row.witness?.distance, lowerBound, 'proved'),
  field('Largest seen', (row) => row.sampled, length, 'sampled'),
  field('With earlier runs', (row) => (row.totalBound === row.bound ? undefined : row.totalBound), upperBound),
  field('Recorded bound', (row) => row.recordedBound, upperBound),
  field('Band width', (row) => row.width, upperBound, 'proved'),
  field('Mean width', (row) => row.thickness, length),
  command === 'fill'
    ? field('Angle to neighbours', (row) => row.angle, degrees, 'sampled')
    : field('Turn', (row) => row.angle, angleBound, 'proved'),
  field(
    'No normal on',
    (row) => row.leftOut?.map(({ part, parameter }) => [part, formatParameter(parameter)].filter(Boolean).join(' near ')),
    lines,
  ),
  field(
    'Control points',
    (row) => row.controlPoints,
    (points, units) => (typeof points === 'number' ? count(points, units) : change(count)(points, units)),
  ),
  field('Edge tolerance', (row) => row.edgeTolerance, change(length)),
  field('Parts to reduce', (row) => row.toChange, count),
  field('Convex', (row) => row.convex, words),
  field('Measured points', (row) => row.points, count),
  field(
    'Bands',
    (row) => unlessEmpty(row.bands),
    (bands, units) => lines(bands.map((band) => (typeof band === 'string' ? band : describeBand(band, units)))),
  ),
  field(
    'Zone used',
    (row) => unlessEmpty(row.zones),
    (zones) => ({
      ...lines(zones.map(({ label, share }) => `${Math.ceil(1000 * share) / 10}% of ${label}`)),
      value: Math.max(...zones.map(({ share }) => share)),
    }),
  ),
  field('Remark', (row) => row.angleReason ?? row.reason ?? row.defect, words),
];

/** What failed comes first, and then what changed. */
export function objectsSection({ objects, units, command }: Report<AnyRow>, sampled: ReadonlyMap<number, number>): Markup {
  const rank = ({ status }: Line): number => ['failed', 'reduced', 'unchanged', 'skipped'].indexOf(status);
  const all = objects.map((row, index): Line => ({ ...row, index, sampled: sampled.get(index) })).sort((a, b) => rank(a) - rank(b));
  return html`<section><h2>Objects</h2>${table('objects', fieldsFor(command), all, units, ({ index }) => [index])}</section>`;
}
