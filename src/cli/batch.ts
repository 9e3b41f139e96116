/** `reduce` on many files at once. */
import { existsSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { dirname } from 'node:path';
import { InputError, messageOf } from '../errors.js';
import { extensionOf } from '../formats/index.js';
import { groupBy } from '../groups.js';
import { reduce, type ReduceReport } from '../operations/reduce/index.js';
import { listBatch, type BatchFile } from './batch-inputs.js';
import type { FileResult } from './batch-worker.js';
import { checkOutputs, fileError, removePartials, writeFiles } from './files.js';
import { RecyclingPool } from '../pool.js';
import type { ReduceFlags } from './reduce-job.js';
import { reportText } from './run.js';
import { formatBound, largestBound, plural, printable, progressLine, reasonLines, table, tally } from './terminal.js';

const FILES_PER_WORKER = 40;

export interface BatchFlags extends ReduceFlags {
  outDir?: string;
  to?: string;
  jobs?: number;
  skipExisting?: boolean;
}

interface FileRow {
  input: string;
  output: string;
  /** `incomplete` was written with an object that failed, and `failed` was not written. */
  status: 'done' | 'incomplete' | 'skipped' | 'failed';
  reason?: string;
  report?: ReduceReport;
}

async function reduceFile(
  pool: RecyclingPool,
  { input, output, found }: BatchFile,
  { report, json, ...flags }: BatchFlags,
): Promise<FileRow> {
  const marker = `${output}.incomplete`;
  if (flags.skipExisting && existsSync(output) && !existsSync(marker)) {
    return { input, output, status: 'skipped', reason: 'its result is there already' };
  }
  const result = await pool
    .run<FileResult>('reduceFile', [input, { ...flags, output }])
    .catch((error: unknown) => ({ reason: `${input}: its worker stopped: ${messageOf(error).split('\n')[0]}` }));
  if ('report' in result) {
    // The marker keeps a resumed run from taking such a result for a finished one.
    const { pass, objects } = result.report;
    await (pass ? rm(marker, { force: true }) : writeFiles([{ path: marker, content: `${reasonLines(objects).join('\n')}\n` }]));
    return { input, output, status: pass ? 'done' : 'incomplete', report: result.report };
  }
  // A folder of models often holds reports and tolerance files too.
  const isOtherJson = found && result.reason.includes('it is not a tolband model');
  return { input, output, status: isOtherJson ? 'skipped' : 'failed', reason: result.reason };
}

function summarize(files: readonly FileRow[], outDir: string): string[] {
  const reports = files.flatMap(({ input, report }) => (report ? [{ input, ...report }] : []));
  const notes = groupBy(reports, (report) => report.notes);
  return [
    ...table(
      ['file', 'objects', 'proved bound'],
      reports.map(({ input, objects, units }) => [
        input,
        tally(objects.map(({ status }) => status)),
        formatBound(largestBound(objects), units),
      ]),
    ),
    ...reports.flatMap(({ input, objects }) => reasonLines(objects, 3).map((line) => `${input}: ${line}`)),
    ...[...notes].map(([note, where]) => `Note (${where.length > 1 ? plural(where.length, 'file') : where[0].input}): ${note}`),
    ...files.flatMap(({ status, reason }) => (status === 'failed' ? `Failed: ${reason}` : [])),
    `${plural(files.length, 'file')}: ${tally(files.map(({ status }) => status))}. The results are in ${outDir}`,
  ];
}

/** A bad file costs only itself, and gives exit status 1. Bad usage is found before anything is written. */
export async function runBatch(inputs: readonly string[], flags: BatchFlags, outDir: string): Promise<void> {
  if (flags.report !== undefined && extensionOf(flags.report) !== 'json') {
    throw new InputError(`${flags.report}: the report of a batch must end in .json`);
  }
  // An empty model can fail on its options only.
  await reduce({ units: 'mm', objects: [] }, flags);
  const files = await listBatch(inputs, outDir, flags.to);
  const outputs = files.map(({ output }) => output);
  for (const folder of new Set(outputs.map((output) => dirname(output)))) {
    await mkdir(folder, { recursive: true }).catch((error: unknown) => Promise.reject(fileError(folder, error)));
  }
  await checkOutputs(
    files.map(({ input }) => input),
    [...outputs, ...(flags.report === undefined ? [] : [flags.report])],
  );
  await removePartials(outputs);

  const size = Math.min(flags.jobs ?? availableParallelism(), files.length);
  const pool = new RecyclingPool({ script: new URL('./batch-worker.js', import.meta.url), size, jobsPerWorker: FILES_PER_WORKER });
  const line = progressLine('files');
  let done = 0;
  line.update(done, files.length);
  const rows = await Promise.all(files.map((file) => reduceFile(pool, file, flags).finally(() => line.update(++done, files.length))));
  await pool.close();
  line.clear();

  const pass = rows.every(({ status }) => status === 'done' || status === 'skipped');
  const text = (): string => reportText({ format: 'tolband-batch-report', version: 1, pass, files: rows }, 'report-batch');
  if (flags.report !== undefined) await writeFiles([{ path: flags.report, content: text() }]);
  process.stdout.write(flags.json ? text() : `${printable(summarize(rows, outDir).join('\n'))}\n`);
  process.exitCode = pass ? 0 : 1;
}
