/** Reduces the files of a batch, one at a time, on a thread of its own. */
import workerpool from 'workerpool';
import { messageOf } from '../errors.js';
import type { ReduceReport } from '../operations/reduce/index.js';
import { reduceJob, type ReduceFlags } from './reduce-job.js';
import { perform } from './run.js';

export type FileResult = { report: ReduceReport } | { reason: string };

workerpool.worker({
  reduceFile: (input: string, flags: ReduceFlags): Promise<FileResult> =>
    perform(reduceJob(input, flags)).then(
      (report) => ({ report }),
      (error: unknown) => ({ reason: messageOf(error) }),
    ),
});
