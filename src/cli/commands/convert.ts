import type { Command } from 'commander';
import { withExamples, withOutputFlags, withReportFlags, type OutputFlags, type ReportFlags } from '../options.js';
import { plural } from '../terminal.js';

export function register(program: Command): void {
  const command = program
    .command('convert')
    .description('Change the format, and nothing else')
    .argument('<input>', 'a .3dm, .glb, .gltf or .json file')
    .requiredOption('-o, --output <file>', 'the file to write; its extension gives the format');
  withExamples(
    withReportFlags(withOutputFlags(command)),
    'tolband convert model.3dm -o model.glb',
    'tolband convert model.3dm -o shaded.3dm --meshes',
  );
  command.action(async (input: string, flags: OutputFlags & ReportFlags) => {
    const [{ runCommand }, { convert }] = await Promise.all([import('../run.js'), import('../../operations/convert.js')]);
    await runCommand({ inputs: [input], flags, operate: convert }, (report) => [`${input}: ${plural(report.objects.length, 'object')}`]);
  });
}
