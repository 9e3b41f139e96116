import type { Command } from 'commander';
import type { VerifyReport } from '../../operations/verify/index.js';
import { withExamples, withReportFlags, type ReportFlags } from '../options.js';
import { formatBound, formatLength, largestBound, plural, reasonLines, tally } from '../terminal.js';

function summarize({ pass, tolerance, units, objects, caveats }: VerifyReport): string[] {
  const verdicts = objects.flatMap(({ verdict }) => verdict ?? []);
  const rest = caveats.map((caveat) => ` ${caveat}`).join('');
  const within = `within ${formatLength(tolerance, units, 6)}`;
  return [
    ...reasonLines(objects.filter(({ status }) => status === 'failed')),
    pass
      ? `Proved: ${plural(verdicts.length, 'object')} ${within}. The largest bound is ${formatBound(largestBound(objects), units)}.${rest}`
      : `${verdicts.includes('refuted') ? 'Refuted' : 'Undecided'}: the result is not ${verdicts.includes('refuted') ? '' : 'proved to be '}${within} (${tally(verdicts)}).${rest}`,
  ];
}

export function register(program: Command): void {
  const command = program
    .command('verify')
    .description('Prove or refute the bound, from the two files alone')
    .argument('<source>', 'the original file')
    .argument('<result>', 'the reduced file, or any copy of the original')
    .option('-t, --tolerance <length>', 'the distance to prove (default: the one that the result records)');
  withExamples(
    withReportFlags(command),
    'tolband verify model.3dm cubic.step',
    'tolband verify model.3dm cubic.3dm --tolerance 2um --json',
  );
  command.action(async (source: string, result: string, flags: ReportFlags & { tolerance?: string }) => {
    const [{ isHtml, runCommand }, { loadModel }, { isStepFile }, { verify }] = await Promise.all([
      import('../run.js'),
      import('../files.js'),
      import('../../formats/index.js'),
      import('../../operations/verify/index.js'),
    ]);
    await runCommand(
      {
        inputs: [source, result],
        flags,
        untrimmed: isStepFile(result),
        operate: async (model, progress) => verify(model, await loadModel(result, isHtml(flags)), { ...flags, ...progress }),
      },
      summarize,
    );
  });
}
