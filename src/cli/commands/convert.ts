import type { Command } from 'commander';
import { MODEL_FILES } from '../../file-kinds.js';
import { withExamples, withOutputFlags, withReportFlags, type OutputFlags, type ReportFlags } from '../options.js';
import { plural, reasonLines } from '../terminal.js';

export function register(program: Command): void {
  const command = program
    .command('convert')
    .description('Change the format, and nothing else')
    .argument('<input>', `a ${MODEL_FILES} file`)
    .requiredOption('-o, --output <file>', 'the file to write; its extension gives the format');
  withExamples(
    withReportFlags(withOutputFlags(command)),
    'tolband convert model.3dm -o model.glb',
    'tolband convert part.step -o part.3dm',
    'tolband convert model.3dm -o shaded.3dm --meshes',
  );
  command.action(async (input: string, flags: OutputFlags & ReportFlags) => {
    const [{ runCommand }, { convert }, { extensionOf, isPatchOf }] = await Promise.all([
      import('../run.js'),
      import('../../operations/convert.js'),
      import('../../formats/index.js'),
    ]);
    const [untrimmed, format] = [isPatchOf(input, flags.output!), extensionOf(flags.output!)];
    await runCommand({ inputs: [input], flags, untrimmed, operate: (model) => convert(model, { format }) }, (report) => [
      ...reasonLines(report.objects),
      `${input}: ${plural(report.objects.length, 'object')}`,
    ]);
  });
}
