/** `tolband check`: its two forms of call, and its summary. */
import { basename } from 'node:path';
import { InputError } from '../errors.js';
import { extensionOf } from '../formats/index.js';
import { readPoints, writeDeviations, type PointsOptions } from '../formats/points/index.js';
import type { BestFit, Characteristic, CheckReport, FormZone } from '../model/check-report.js';
import type { Model } from '../model/model.js';
import type { Progress } from '../model/report.js';
import { parseUnits, type Units } from '../model/units.js';
import { checkForm, type FormOptions } from '../operations/check/form.js';
import type { CheckOutcome } from '../operations/check/results.js';
import { check, type CheckOptions } from '../operations/check/index.js';
import { describeCoverage } from '../operations/check/verdict.js';
import { readBytes, readerBeside } from './files.js';
import type { OutputFlags, ReportFlags } from './options.js';
import { runCommand } from './run.js';
import { formatLength, nameOf, plural } from './terminal.js';

export type CheckFlags = CheckOptions & Partial<FormOptions> & PointsOptions & OutputFlags & ReportFlags & { deviations?: string };

const MOST_SHOWN = 20;
const RANKS = { fail: 0, undecided: 1, pass: 2 };
const listed = (numbers: readonly number[]): string => numbers.map((value) => Number(value.toFixed(6))).join(', ');

function describeZone({ shape, point, direction, radius }: FormZone, units: Units): string {
  const size = radius ? `, radius ${formatLength(radius, units, 9)}` : '';
  return `${shape} about (${listed(point)}), ${shape === 'planes' ? 'normal' : 'along'} (${listed(direction)})${size}`;
}

function characteristicLines(characteristic: Characteristic, report: CheckReport): string[] {
  const { type, label, points, outside, value, min, max, worst, reason, tolerance, zone, comment, coverage } = characteristic;
  const length = (size: number): string => formatLength(size, report.units, type === 'profile' ? 4 : 9);
  const signed = (size: number): string => `${size > 0 ? '+' : ''}${length(size)}`;
  const verdict = `${characteristic.verdict.toUpperCase()}  ${label}`;
  const said = comment ? [`      ${comment.replace(/\s+/g, ' ')}`] : [];
  if (!worst) return [`${verdict}: ${reason}`, ...said];
  const row = report.objects.find(({ id }) => id === worst.object);
  const owner = row ? `, by ${worst.face === undefined ? '' : `face ${worst.face} of `}${nameOf(row)}` : '';
  const kind = report.points.sampled === report.points.total ? 'sampled value' : 'value';
  const noun = characteristic.callout?.profile === 'line' ? 'curves' : 'faces';
  const extent = coverage ? `, ${describeCoverage({ ...coverage, of: noun })}` : '';
  const judged =
    tolerance === undefined
      ? `${type} ${length(value!)}, ${plural(points, 'point')}${report.fit === 'least-squares' ? ', by least squares' : ''}`
      : `${verdict}: ${kind} ${length(value!)}, ${outside} of ${plural(points, 'point')} outside${extent}`;
  return [
    judged,
    ...said,
    `      deviations from ${signed(min!)} to ${signed(max!)}`,
    `      worst ${signed(worst.deviation)}: ${worst.line ? `line ${worst.line}` : `point ${worst.index}`}, at (${listed(worst.point)})${owner}`,
    ...(zone ? [`      ${describeZone(zone, report.units)}`] : []),
  ];
}

function fitLines({ transform, translation, rotation }: BestFit, units: Units): string[] {
  const rows = [0, 4, 8, 12].map(
    (at) =>
      `  ${transform
        .slice(at, at + 4)
        .map((entry) =>
          entry
            .toFixed(12)
            .replace(/^-([0.]+)$/, '$1')
            .padStart(19),
        )
        .join(' ')}`,
  );
  const turn = `turned ${Number(rotation.degrees.toFixed(6))}° about (${listed(rotation.axis)})`;
  const shift = `moved by (${listed(translation)})${units === 'none' ? '' : ` ${units}`}`;
  return [`Best fit: ${turn}, then ${shift}. The transform of the measured points:`, ...rows];
}

function summarize(measuredPath: string, report: CheckReport): string[] {
  const { characteristics, points, bestFit, units } = report;
  const shown =
    characteristics.length > MOST_SHOWN
      ? characteristics.toSorted((a, b) => RANKS[a.verdict] - RANKS[b.verdict]).slice(0, MOST_SHOWN)
      : characteristics;
  const failed = characteristics.filter(({ verdict }) => verdict === 'fail').length;
  const sampled = points.sampled ? `, ${points.sampled === points.total ? 'all' : points.sampled} of them sampled` : '';
  const several = characteristics.length > 1 ? `, ${plural(characteristics.length, 'callout')}, ${failed} failed` : '';
  return [
    `${measuredPath}: ${plural(points.total, 'point')}${sampled}${several}`,
    ...(bestFit ? fitLines(bestFit, units) : []),
    ...shown.flatMap((characteristic) => characteristicLines(characteristic, report)),
    ...(shown.length < characteristics.length
      ? [`… and ${characteristics.length - shown.length} more: --json or --report lists them all`]
      : []),
    ...(characteristics[0].tolerance === undefined
      ? []
      : [`Verdict: ${report.summary.replace(report.verdict, (word) => word.toUpperCase())}`]),
    ...report.caveats.map((caveat) => `      ${caveat}`),
  ];
}

function refuseMixedCall(second: string | undefined, { form, axis, tolerance, units, deviations }: CheckFlags): void {
  if (form && second !== undefined) throw new InputError('--form takes the measured file alone, with no nominal');
  if (!form && second === undefined) throw new InputError('give the nominal and then the measured file, or the measured file with --form');
  if (!form && (axis ?? tolerance) !== undefined) {
    throw new InputError("--axis and --tolerance go with --form. A profile zone's width is --profile");
  }
  if (deviations !== undefined && extensionOf(deviations) !== 'csv') {
    throw new InputError(`${deviations}: the deviations' name must end in .csv`);
  }
  if (units !== undefined) parseUnits(units);
}

export async function runCheck(first: string, second: string | undefined, flags: CheckFlags): Promise<void> {
  refuseMixedCall(second, flags);
  const { form, columns, decimal, probeRadius } = flags;
  const measuredPath = second ?? first;
  const outputIsTable = flags.output !== undefined && extensionOf(flags.output) === 'csv';
  const operate = async (model: Model, progress: Progress): Promise<CheckOutcome> => {
    const measured = await readPoints(await readBytes(measuredPath), measuredPath, {
      columns,
      decimal,
      readBeside: readerBeside(measuredPath),
    });
    if (!form) return check(model, measured, { ...flags, ...progress });
    const unused =
      probeRadius === undefined
        ? []
        : ["A probe's radius does not change a form error, and was not applied: the zone is that of the probe's centres."];
    return checkForm({ ...measured, notes: [...(measured.notes ?? []), ...unused] }, { ...flags, form });
  };
  await runCommand<CheckReport>(
    {
      inputs: second === undefined ? [first] : [first, second],
      flags: outputIsTable ? { ...flags, output: undefined } : flags,
      ...(form && { load: async (): Promise<Model> => ({ units: 'none', objects: [] }) }),
      ...(second !== undefined && { title: `${basename(second)} against ${basename(first)}` }),
      operate,
      extras: [flags.deviations ?? [], outputIsTable ? flags.output! : []]
        .flat()
        .map((path) => ({ path, render: (outcome) => writeDeviations((outcome as CheckOutcome).deviations, outcome.report.units) })),
    },
    (report) => summarize(measuredPath, report),
  );
}
