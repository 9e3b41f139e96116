/** What every command does around its operation: check the paths, write the files, tell the user, set the exit status. */
import { basename } from 'node:path';
import { InputError, located } from '../errors.js';
import { extensionOf, formatOf, isExchangeFile, writeModel } from '../formats/index.js';
import { findSchemaFault, formatFault } from '../schemas.js';
import type { Model } from '../model/model.js';
import type { Outcome, Progress, Report } from '../model/report.js';
import { resolvePositiveLength } from '../model/units.js';
import { checkOutputs, loadModel, writeFiles, type OutputFile } from './files.js';
import type { OutputFlags, ReportFlags } from './options.js';
import { printable, progressLine } from './terminal.js';

export interface Job<R extends Report> {
  /** Every file that is read. The first is loaded as the model, unless `load` is given. */
  inputs: readonly string[];
  flags: ReportFlags & OutputFlags;
  /** Of an HTML report. By default, the first input's name. */
  title?: string;
  load?(): Promise<Model>;
  /** Whether it can work on an exchange file whose faces are not trimmed. An HTML report needs them all the same. */
  untrimmed?: boolean;
  operate(model: Model, progress: Progress): Promise<Outcome<R>>;
  /** Amends the report once the output's bytes are known. */
  review?(source: Model, written: Uint8Array, report: R): Promise<R>;
  /** Further files to write. */
  extras?: readonly { path: string; render(outcome: Outcome<R>): string | Uint8Array }[];
}

export const isHtml = ({ report }: ReportFlags): boolean => report !== undefined && extensionOf(report) !== 'json';

async function renderModel(model: Model, path: string, flags: OutputFlags, report: Report): Promise<Uint8Array> {
  const chordTolerance =
    flags.chordTolerance === undefined ? undefined : resolvePositiveLength(flags.chordTolerance, model.units, 'the chord tolerance');
  const meshed =
    flags.meshes && !isExchangeFile(path)
      ? (await import('../operations/shared/render-meshes.js')).addRenderMeshes(model, chordTolerance)
      : { model, notes: [] };
  const { bytes, notes } = await writeModel(meshed.model, path, { rhinoVersion: flags.rhinoVersion, chordTolerance });
  report.notes.push(...meshed.notes, ...notes);
  return bytes;
}

export function reportText(report: object, schema: string): string {
  const text = JSON.stringify(report, null, 2);
  const fault = findSchemaFault(schema, JSON.parse(text));
  if (fault) throw new Error(`the report breaks its schema: ${formatFault(fault)}`);
  return `${text}\n`;
}

/** Runs the operation and writes its files. Nothing is written unless all of it can be. */
export async function perform<R extends Report>(job: Job<R>, progress: Progress = {}): Promise<R> {
  const { inputs, flags, extras = [] } = job;
  if (flags.output !== undefined) formatOf(flags.output);
  const reportKind = flags.report === undefined ? undefined : extensionOf(flags.report);
  if (reportKind !== undefined && !['json', 'html', 'htm'].includes(reportKind)) {
    throw new InputError(`${flags.report}: a report's name must end in .json or .html`);
  }
  await checkOutputs(inputs, [flags.output ?? [], flags.report ?? [], extras.map(({ path }) => path)].flat());

  const source = await (job.load ? job.load() : loadModel(inputs[0], !job.untrimmed || isHtml(flags)));
  const outcome = await job.operate(source, progress).catch((error: unknown) => {
    throw error instanceof InputError && inputs.some((input) => error.message.startsWith(input)) ? error : located(inputs[0], error);
  });
  const { model } = outcome;
  let { report } = outcome;
  const files: OutputFile[] = extras.map(({ path, render }) => ({ path, content: render(outcome) }));
  if (flags.output !== undefined) {
    const content = await renderModel(model, flags.output, flags, report);
    files.push({ path: flags.output, content });
    if (job.review) report = await job.review(source, content, report);
  }
  if (flags.report !== undefined) {
    const content =
      reportKind === 'json'
        ? reportText(report, `report-${report.command}`)
        : await (
            await import('../formats/html/index.js')
          ).renderHtmlReport({ title: job.title ?? basename(inputs[0]), report, source, result: model });
    files.push({ path: flags.report, content });
  }
  await writeFiles(files);
  return report;
}

/** `summarize` gives the lines for a person; the report's notes and the files written follow them. */
export async function runCommand<R extends Report>(job: Job<R>, summarize: (report: R) => string[]): Promise<void> {
  const line = progressLine(printable(basename(job.inputs[0])));
  const report = await perform(job, { onProgress: line.update }).finally(line.clear);
  const written = [job.flags.output ?? [], job.flags.report ?? [], job.extras?.map(({ path }) => path) ?? []].flat();
  const lines = (): string[] => [
    ...summarize(report),
    ...report.notes.map((note) => `Note: ${note}`),
    ...(written.length ? [`Wrote ${written.join(', ')}`] : []),
  ];
  process.stdout.write(job.flags.json ? reportText(report, `report-${report.command}`) : `${printable(lines().join('\n'))}\n`);
  process.exitCode = report.pass ? 0 : 1;
}
