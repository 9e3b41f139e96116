import type { Command } from 'commander';
import type { VerifyReport } from '../../operations/verify/index.js';
import { withExamples, withReportFlags, type ReportFlags } from '../options.js';
import { angleLines, formatAngle, formatBound, formatLength, largestAngle, largestBound, plural, reasonLines, tally } from '../terminal.js';

function summarize({ pass, tolerance, angle, units, objects, caveats }: VerifyReport, isGiven: boolean): string[] {
  const verdicts = objects.flatMap(({ verdict }) => verdict ?? []);
  const rest = caveats.map((caveat) => ` ${caveat}`).join('');
  const within = `within ${formatLength(tolerance, units, 6)}${isGiven && angle ? ` and ${angle}°` : ''}`;
  const hasAngle = objects.some((row) => row.angle !== undefined) && !objects.some(({ angleReason }) => angleReason);
  const turn = hasAngle ? `, and the largest angle ${formatAngle(largestAngle(objects))}` : '';
  return [
    ...reasonLines(objects.filter(({ status }) => status === 'failed')),
    ...angleLines(objects),
    pass
      ? `Proved: ${plural(verdicts.length, 'object')} ${within}. The largest bound is ${formatBound(largestBound(objects), units)}${turn}.${rest}`
      : `${verdicts.includes('refuted') ? 'Refuted' : 'Undecided'}: the result is not ${verdicts.includes('refuted') ? '' : 'proved to be '}${within} (${tally(verdicts)}).${rest}`,
  ];
}

export function register(program: Command): void {
  const command = program
    .command('verify')
    .description('Prove or refute the bound, from the two files alone')
    .argument('<source>', 'the original file')
    .argument('<result>', 'the reduced file, or any copy of the original')
    .option('-t, --tolerance <length>', 'the distance to prove (default: the one that the result records)')
    .option(
      '--angle <degrees>',
      "also require that no normal or tangent turned further, or off (default: only tell of more than half the file's)",
    );
  withExamples(
    withReportFlags(command),
    'tolband verify model.3dm cubic.step',
    'tolband verify model.3dm cubic.3dm --tolerance 2um --angle 0.5 --json',
  );
  command.action(async (source: string, result: string, flags: ReportFlags & { tolerance?: string; angle?: string }) => {
    const [{ isHtml, runCommand }, { loadModel }, { isPatchOf }, { verify }] = await Promise.all([
      import('../run.js'),
      import('../files.js'),
      import('../../formats/index.js'),
      import('../../operations/verify/index.js'),
    ]);
    await runCommand(
      {
        inputs: [source, result],
        flags,
        untrimmed: isPatchOf(source, result),
        operate: async (model, progress) => verify(model, await loadModel(result, isHtml(flags)), { ...flags, ...progress }),
      },
      (report) => summarize(report, flags.angle !== undefined),
    );
  });
}
