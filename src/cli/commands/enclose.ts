import type { Command } from 'commander';
import { MODEL_FILES } from '../../file-kinds.js';
import { LIMITS } from '../../limits.js';
import type { EncloseOptions, EncloseReport } from '../../operations/enclose.js';
import {
  oneOf,
  wholeNumber,
  withExamples,
  withOutputFlags,
  withReportFlags,
  withSelectionFlags,
  type OutputFlags,
  type ReportFlags,
} from '../options.js';
import { formatBound, formatLength, nameOf, plural, table } from '../terminal.js';

function summarize(input: string, { objects, degree, units }: EncloseReport): string[] {
  const enclosed = objects.filter(({ nets }) => nets);
  const nets = enclosed.reduce((sum, row) => sum + row.nets!.length, 0);
  const rows = enclosed.map((row) => [
    nameOf(row),
    row.type,
    String(row.nets!.length),
    formatLength(row.thickness!, units, 4),
    formatBound(row.width!, units),
    formatBound(row.bound!, units),
  ]);
  const leftAlone = (status: string): string[][] => objects.filter((row) => row.status === status).map((row) => [nameOf(row), row.reason!]);
  return [
    `${input}: ${plural(enclosed.length, 'object')} proved to lie inside ${plural(nets, 'interval net')} of degree ${degree}`,
    ...table(['object', 'type', 'nets', 'thickness', 'width at most', 'from the centre at most'], rows),
    ...table(['failed', 'reason'], leftAlone('failed')),
    ...table(['skipped', 'reason'], leftAlone('skipped'), 5),
  ];
}

export function register(program: Command): void {
  const command = program
    .command('enclose')
    .description('Make a thin polynomial interval net that is proved to contain each curve and surface')
    .argument('<input>', `a ${MODEL_FILES} file`)
    .requiredOption('-o, --output <file>', 'the file to write; its extension gives the format')
    .requiredOption('--degree <n>', 'the degree of the nets', wholeNumber(1, LIMITS.degree))
    .option(
      '--method <name>',
      'lp (thinnest, the default), analytic (a polynomial, by one degree) or hybrid (quick)',
      oneOf(['lp', 'analytic', 'hybrid']),
    )
    .option('--refine <k>', "for lp: subdivisions before comparing, 0 to 6; 0 is the paper's program (default: 2 to 4)", wholeNumber(0, 6))
    .option('--keep <what>', 'for lp: keep corners or edges, so that neighbours still meet', oneOf(['corners', 'edges']))
    .option('--tolerance <length>', 'cut spans until the band is no wider than this along any axis')
    .option('--draw', 'draw the bands as well (the default, except in a .json file)')
    .option('--no-draw', 'write the interval nets without their drawings');
  withExamples(
    withReportFlags(withOutputFlags(withSelectionFlags(command))),
    'tolband enclose patch.json -o band.json --degree 3',
    'tolband enclose hull.3dm -o band.3dm --degree 3 --tolerance 0.5mm',
    'tolband enclose arcs.json -o band.json --degree 6 --method hybrid',
  );
  command.action(async (input: string, flags: EncloseOptions & OutputFlags & ReportFlags & { output: string }) => {
    const [{ runCommand }, { enclose }, { extensionOf }] = await Promise.all([
      import('../run.js'),
      import('../../operations/enclose.js'),
      import('../../formats/index.js'),
    ]);
    const draw = flags.draw ?? extensionOf(flags.output) !== 'json';
    await runCommand({ inputs: [input], flags, operate: (model, progress) => enclose(model, { ...flags, ...progress, draw }) }, (report) =>
      summarize(input, report),
    );
  });
}
