/** The head of the page: what was done, whether it passed, and the main figures. */
import type { CheckReport, Verdict } from '../../model/check-report.js';
import type { Report } from '../../model/report.js';
import {
  angleBound,
  change,
  count,
  degrees,
  field,
  length,
  number,
  tag,
  upperBound,
  verdict,
  words,
  type Evidence,
  type Field,
} from './figures.js';
import { html, type Markup } from './markup.js';
import type { AnyRow } from './objects.js';

/** What schemas/report-*.schema.json let a report hold. */
export interface AnyReport
  extends
    Report<AnyRow>,
    Partial<Pick<CheckReport, 'characteristics' | 'points' | 'probeRadius' | 'bestFit' | 'verdict' | 'summary' | 'coverage'>> {
  /** What the verdict does not cover. */
  caveats?: string[];
  angle?: number;
  degree?: number;
  polynomial?: boolean;
  arcs?: boolean;
  target?: { degree: number; polynomial: boolean };
  method?: string;
  equation?: string;
  residual?: number;
  maxMeanCurvature?: number;
  area?: number;
  energy?: string;
  reason?: string;
  angleTolerance?: number;
  holes?: { total: number; closed: number };
  patch?: { id: string; type: string; degree: number | number[]; rational: boolean };
}

/** The kind of report, and its verdicts if it passes and if not. A command that judges nothing has no verdict for a pass. */
const HEADINGS: Record<string, [kind: string, pass?: string, fail?: string]> = {
  reduce: ['Degree reduction', 'Within tolerance', 'Not every object was reduced'],
  verify: ['Verification', 'Proved within tolerance', 'Not proved within tolerance'],
  enclose: ['Interval enclosure', 'Enclosed', 'Not every object was enclosed'],
  check: ['Inspection', 'Pass', 'Fail'],
  fill: ['Filling', undefined, 'Failed'],
  annotate: ['Tolerance bands'],
  inspect: ['Contents'],
  convert: ['Conversion'],
};

/** Two models are compared at samples, and nothing of them was measured. */
export const evidenceOf = (points: AnyReport['points']): Evidence => (points && points.sampled === points.total ? 'sampled' : 'measured');

export const judgement = (word: Verdict, text: string = word): Markup =>
  word === 'undecided' ? html`<span class="verdict open">${text}</span>` : verdict(text, word === 'pass');

const valuesOf = <T>({ objects }: AnyReport, valueOf: (row: AnyRow) => T | undefined): T[] =>
  objects.map(valueOf).filter((value) => value !== undefined);
const largest = (values: number[]): number | undefined => (values.length ? values.reduce((a, b) => Math.max(a, b)) : undefined);
const total = (values: number[]): number | undefined => (values.length ? values.reduce((a, b) => a + b) : undefined);
const having = (report: AnyReport, test: (row: AnyRow) => unknown): string =>
  `${report.objects.filter(test).length} of ${report.objects.length}`;

function controlPoints(report: AnyReport): { before: number; after: number } | undefined {
  const [before, after] = (['before', 'after'] as const).map((when) =>
    total(valuesOf(report, ({ controlPoints: points }) => (typeof points === 'object' ? points[when] : points))),
  );
  return before === undefined ? undefined : { before, after: after! };
}

function narrowestZone({ objects }: AnyReport): number | undefined {
  const widths = objects.flatMap(({ bands = [] }) =>
    bands.flatMap((band) => (typeof band === 'string' ? [] : Math.min(band.callout.width, band.callout.endWidth ?? Infinity))),
  );
  return widths.length ? widths.reduce((a, b) => Math.min(a, b)) : undefined;
}

/** There is none if any object's angle is not proved. */
function largestTurn(report: AnyReport): number | undefined {
  return report.angle && !report.objects.some((row) => row.angleReason) ? largest(valuesOf(report, (row) => row.angle)) : undefined;
}

function targetOf(report: AnyReport): string | undefined {
  const { degree, polynomial } = report.target ?? report;
  return degree === undefined ? undefined : `degree ${degree}${polynomial ? ', polynomial' : ''}${report.arcs ? ', curves as arcs' : ''}`;
}

const fieldsFor = (sampled: number | undefined, ofPoints: Evidence): Field<AnyReport>[] => [
  field('Tolerance', (report) => report.tolerance, length),
  field('Largest error bound', (report) => largest(valuesOf(report, (row) => row.bound)), upperBound, 'proved'),
  field('Angle allowed', (report) => report.angle ?? report.angleTolerance, degrees),
  field('Largest turn', largestTurn, angleBound, 'proved'),
  field('Largest deviation seen', () => sampled, length, 'sampled'),
  field('Widest band', (report) => largest(valuesOf(report, (row) => row.width)), upperBound, 'proved'),
  field('Target', targetOf, words),
  field(
    'Patch',
    ({ patch, equation, energy }) => patch && `${energy ? `trimmed, ${energy}` : equation}, degree ${[patch.degree].flat().join(' × ')}`,
    words,
  ),
  field('Holes closed', ({ holes }) => holes && `${holes.closed} of ${holes.total}`, words),
  field('Residual', (report) => report.residual, number, 'sampled'),
  field(
    'Largest mean curvature',
    (report) => report.maxMeanCurvature,
    (value, units) => ({ text: [number(value, units).text, units !== 'none' && ` / ${units}`] }),
    'sampled',
  ),
  field(
    'Area',
    (report) => report.area,
    (value, units) => ({ text: [length(value, units).text, units !== 'none' && '²'] }),
  ),
  field(
    'Objects reduced',
    (report) => (report.command === 'reduce' ? having(report, (row) => row.status === 'reduced') : undefined),
    words,
  ),
  field('Objects proved', (report) => (report.command === 'verify' ? having(report, (row) => row.verdict === 'proved') : undefined), words),
  field('Objects banded', (report) => (report.command === 'annotate' ? having(report, (row) => row.bands?.length) : undefined), words),
  field('Narrowest zone', narrowestZone, length),
  field('Objects to reduce', (report) => report.target && having(report, (row) => row.toChange), words),
  field('Objects', (report) => (report.command === 'convert' ? report.objects.length : undefined), count),
  field('Objects failed', ({ objects }) => objects.filter(({ status }) => status === 'failed').length || undefined, count),
  field('Control points', controlPoints, change(count)),
  field(
    'Characteristics passed',
    ({ characteristics: all }) =>
      all?.some(({ tolerance }) => tolerance !== undefined) ? `${all.filter(({ pass }) => pass).length} of ${all.length}` : undefined,
    words,
  ),
  field('Value', ({ characteristics: all }) => (all?.length === 1 ? all[0].value : undefined), length, ofPoints),
  field(ofPoints === 'sampled' ? 'Sampled points' : 'Measured points', (report) => report.points?.total, count),
  field('Set aside', ({ points }) => (points?.outliers ?? 0) + (points?.overhanging ?? 0) || undefined, count),
  field('On no banded face', (report) => report.points?.unbanded || undefined, count),
  field('Probe radius', (report) => report.probeRadius, length),
  field('Best fit: turn', (report) => report.bestFit?.rotation.degrees, degrees),
  field('Best fit: then shift', (report) => report.bestFit && Math.hypot(...report.bestFit.translation), length),
];

export const kindOf = ({ command }: Report): string => HEADINGS[command]?.[0] ?? command;

export function summarySection(title: string, report: AnyReport, sampled: ReadonlyMap<number, number>): Markup {
  const [, pass, fail = 'Some objects failed'] = HEADINGS[report.command] ?? [];
  const { units, method, characteristics, objects } = report;
  const isJudged = characteristics
    ? characteristics.some(({ tolerance }) => tolerance !== undefined)
    : objects.some(({ bound }) => bound !== undefined);
  const cards = fieldsFor(largest([...sampled.values()]), evidenceOf(report.points)).map(({ title: name, evidence, figureOf }) => {
    const figure = figureOf(report, units);
    return figure && html`<div><dt>${name} ${tag(evidence)}</dt><dd>${figure.text}</dd></div>`;
  });
  const reasons = report.command === 'fill' ? [report.reason, ...objects.map(({ status, reason }) => status === 'failed' && reason)] : [];
  const failures = reasons.flatMap((reason) => (reason ? `${reason[0].toUpperCase()}${reason.slice(1)}.` : []));
  const lengths = units === 'none' ? 'no units' : `lengths in ${units === 'in' ? 'inches' : units}`;
  return html`<header>
<div><h1><bdi>${title}</bdi></h1><p>${[kindOf(report), method && `${method} method`, lengths].filter(Boolean).join(' · ')}</p></div>
${
  report.verdict && report.summary
    ? isJudged &&
      judgement(
        report.verdict,
        report.summary.replace(/^./, (letter) => letter.toUpperCase()),
      )
    : report.pass
      ? isJudged && pass && verdict(pass, true)
      : verdict(fail, false)
}
</header>
${failures.map((failure) => html`<p class="caveat bad">${failure}</p>`)}
${report.caveats?.map((caveat) => html`<p class="caveat">${caveat}</p>`)}
<dl id="summary">${cards}</dl>`;
}
