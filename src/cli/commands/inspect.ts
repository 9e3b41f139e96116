import type { Command } from 'commander';
import { MODEL_FILES } from '../../file-kinds.js';
import type { InspectOptions, InspectReport, InspectRow } from '../../operations/inspect.js';
import { withExamples, withReportFlags, withTargetFlags, type ReportFlags } from '../options.js';
import { formatLength, nameOf, plural, table, tally } from '../terminal.js';

function remarksOn({ faces, interval, convex, defect, holes, bands = [] }: InspectRow): string {
  return [
    faces && plural(faces, 'face'),
    holes && plural(holes.length, 'hole'),
    interval && 'interval net',
    convex && `convex: ${convex}`,
    defect && 'invalid',
    ...bands,
  ]
    .filter(Boolean)
    .join(', ');
}

function summarize(input: string, { units, tolerance, target, objects }: InspectReport): string[] {
  const shapes = objects.filter((row) => row.degree ?? row.faces).sort((a, b) => Math.sign(b.toChange ?? 0) - Math.sign(a.toChange ?? 0));
  const changing = shapes.filter(({ toChange }) => toChange).length;
  return [
    `${input}: ${plural(objects.length, 'object')}${objects.length ? ` (${tally(objects.map(({ type }) => type))})` : ''}`,
    `Units: ${units}. Tolerance: ${tolerance ? formatLength(tolerance, units) : 'none stated'}.`,
    ...table(
      ['object', 'type', 'degree', 'weights', 'points', 'to change', ''],
      shapes.map((row) => [
        nameOf(row),
        row.type,
        row.degrees?.join('×') ?? String(row.degree ?? '–'),
        row.rational ? 'yes' : 'no',
        String(row.controlPoints ?? 0),
        String(row.toChange ?? 0),
        remarksOn(row),
      ]),
    ),
    ...table(
      ['hole', 'object', 'edges', 'length', 'centre'],
      objects.flatMap((row) =>
        (row.holes ?? []).map(({ number, edges, length, centre }) => [
          String(number),
          nameOf(row),
          String(edges),
          formatLength(length, units, 4),
          centre.map((value) => Number(value.toFixed(4))).join(', '),
        ]),
      ),
    ),
    `Degree ${target.degree}${target.polynomial ? ' with no weights' : ''} would change ${changing ? plural(changing, 'object') : 'nothing'}.`,
  ];
}

export function register(program: Command): void {
  const command = program
    .command('inspect')
    .description('Show what is in a file, and what a target would change')
    .argument('<input>', `a ${MODEL_FILES} file`)
    .option('--holes', 'trim the faces of a STEP or IGES file, which listing its holes needs');
  withExamples(
    withReportFlags(withTargetFlags(command)),
    'tolband inspect model.3dm',
    'tolband inspect model.3dm --degree 2 --polynomial --json',
  );
  command.action(async (input: string, flags: InspectOptions & ReportFlags & { holes?: boolean }) => {
    const [{ runCommand }, { inspect }] = await Promise.all([import('../run.js'), import('../../operations/inspect.js')]);
    await runCommand({ inputs: [input], flags, untrimmed: !flags.holes, operate: (model) => inspect(model, flags) }, (report) =>
      summarize(input, report),
    );
  });
}
