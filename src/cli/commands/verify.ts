import type { Command } from 'commander';
import type { VerifyReport } from '../../operations/verify.js';
import { withExamples, withReportFlags, type ReportFlags } from '../options.js';
import { formatBound, formatLength, largestBound, plural, reasonLines, tally } from '../terminal.js';

function summarize({ pass, tolerance, units, objects }: VerifyReport): string[] {
  const verdicts = objects.flatMap(({ verdict }) => verdict ?? []);
  const skipped = objects.filter(({ status }) => status === 'skipped');
  const within = `within ${formatLength(tolerance, units, 6)}`;
  return [
    ...reasonLines(objects.filter(({ status }) => status === 'failed')),
    pass
      ? `Proved: ${plural(verdicts.length, 'object')} ${within}. The largest bound is ${formatBound(largestBound(objects), units)}.`
      : `${verdicts.includes('refuted') ? 'Refuted' : 'Undecided'}: the result is not ${verdicts.includes('refuted') ? '' : 'proved to be '}${within} (${tally(verdicts)}).`,
    ...(skipped.length ? [`Not compared, as they have no parameters: ${tally(skipped.map(({ type }) => type))}.`] : []),
  ];
}

export function register(program: Command): void {
  const command = program
    .command('verify')
    .description('Prove or refute the bound, from the two files alone')
    .argument('<source>', 'the original file')
    .argument('<result>', 'the reduced file')
    .option('-t, --tolerance <length>', 'the distance to prove (default: the one that the result records)');
  withExamples(withReportFlags(command), 'tolband verify model.3dm cubic.3dm', 'tolband verify model.3dm cubic.3dm --tolerance 2um --json');
  command.action(async (source: string, result: string, flags: ReportFlags & { tolerance?: string }) => {
    const [{ runCommand }, { loadModel }, { verify }] = await Promise.all([
      import('../run.js'),
      import('../files.js'),
      import('../../operations/verify.js'),
    ]);
    await runCommand(
      {
        inputs: [source, result],
        flags,
        operate: async (model, progress) => verify(model, await loadModel(result), { ...flags, ...progress }),
      },
      summarize,
    );
  });
}
