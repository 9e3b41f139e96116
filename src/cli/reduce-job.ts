import { extensionOf, isPatchOf, isReadBack, readModel } from '../formats/index.js';
import { reduce, type ReduceOptions, type ReduceReport } from '../operations/reduce/index.js';
import type { OutputFlags, ReportFlags } from './options.js';
import type { Job } from './run.js';

export type ReduceFlags = ReduceOptions & OutputFlags & ReportFlags;

export function reduceJob(input: string, flags: ReduceFlags): Job<ReduceReport> {
  const output = flags.output ?? '';
  return {
    inputs: [input],
    flags,
    untrimmed: isPatchOf(input, output) && !flags.bands,
    operate: (model, progress) => reduce(model, { ...flags, ...progress, format: extensionOf(output) }),
    ...(isReadBack(input, output, flags.arcs) && {
      review: async (source, written, report) =>
        (await import('../operations/reduce/delivered.js')).proveDelivered(
          source,
          await readModel(written, output, { trim: false }),
          report,
          flags.angle,
        ),
    }),
  };
}
