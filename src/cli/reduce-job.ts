import { reduce, type ReduceOptions, type ReduceReport } from '../operations/reduce.js';
import type { OutputFlags, ReportFlags } from './options.js';
import type { Job } from './run.js';

export type ReduceFlags = ReduceOptions & OutputFlags & ReportFlags;

export function reduceJob(input: string, flags: ReduceFlags): Job<ReduceReport> {
  return { inputs: [input], flags, operate: (model, progress) => reduce(model, { ...flags, ...progress }) };
}
