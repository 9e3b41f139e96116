import { InvalidArgumentError, type Command } from 'commander';
import { MODEL_FILES } from '../../file-kinds.js';
import { LIMITS } from '../../limits.js';
import type { FillOptions, FillReport } from '../../operations/fill/index.js';
import {
  oneOf,
  repeated,
  wholeNumber,
  withExamples,
  withOutputFlags,
  withReportFlags,
  withSelectionFlags,
  type OutputFlags,
  type ReportFlags,
} from '../options.js';
import { formatBound, formatLength, nameOf, table } from '../terminal.js';

interface FillFlags extends Omit<FillOptions, 'secondRows'>, OutputFlags, ReportFlags {
  secondRow?: string[];
  neighbour?: string[];
}

function factor(text: string): number {
  const value = Number(text.normalize('NFKC'));
  if (!(value >= 1)) throw new InvalidArgumentError('It must be a number of 1 or more.');
  return value;
}

function summarize(input: string, report: FillReport): string[] {
  const { patch, units, objects } = report;
  const failures = objects.filter(({ status }) => status === 'failed').map((row) => `  ${nameOf(row)}: ${row.reason}`);
  if (!patch) return [`${input}: no patch was added`, ...failures];
  const kind = `${patch.rational ? 'rational' : 'polynomial'} ${patch.type}`;
  const inUnits = (value: number, power: string): string =>
    `${formatLength(value, 'none', 4)}${units === 'none' ? '' : ` ${units}${power}`}`;
  const rows = objects.map((row) => [
    nameOf(row),
    row.sides?.join(' ') ?? (row.role ? 'second row' : `skipped: ${row.reason}`),
    row.bound === undefined ? '' : formatBound(row.bound, units),
    row.angle === undefined ? '' : `${formatLength(row.angle, 'none', 2)}°`,
  ]);
  return [
    `${input}: a ${kind} of degree ${[patch.degree].flat().join(' × ')}, on the layer ${patch.layer}`,
    `  ${report.equation} residual ${inUnits(report.residual, '')}${report.exact ? ' (exact, to rounding)' : ''}, ` +
      `area ${inUnits(report.area, '²')}, largest mean curvature found ${inUnits(report.maxMeanCurvature, '⁻¹')}`,
    ...table(['curve', 'side', 'proved deviation', rows.some((row) => row[3]) ? 'angle to neighbour' : ''], rows),
  ];
}

export function register(program: Command): void {
  const command = program
    .command('fill')
    .description('Add a harmonic or biharmonic patch through 2, 3 or 4 boundary curves')
    .argument('<input>', `a ${MODEL_FILES} file with the curves`)
    .requiredOption('-o, --output <file>', 'the model with the patch added; its extension gives the format')
    .option('--biharmonic', 'minimise the bi-Laplacian in place of the Laplacian')
    .option(
      '-d, --degree <n>',
      "raise the patch to this degree first (default: the curves' own, or 4 for a hole between lines and conics)",
      wholeNumber(1, LIMITS.degree),
    )
    .option('--method <name>', 'direct (the default), hybrid, exact or coons', oneOf(['direct', 'hybrid', 'exact', 'coons']))
    .option('-t, --tolerance <length>', 'the widest gap to close and the most that an edge may move; it lets one span stand for several')
    .option(
      '--weight-limit <factor>',
      "keep free weights within this factor of the corners' (default: 10, or 1 for polynomial curves)",
      factor,
    )
    .option('--neighbours', 'be tangent to every surface that borders a curve (biharmonic)')
    .option('--neighbour <name>', 'be tangent to the surface with this name, id or layer (biharmonic, repeatable)', repeated)
    .option('--second-row <name>', "take this curve's control points as a second row (biharmonic, repeatable)", repeated)
    .option('--equilateral', 'treat the three corners of a triangle alike')
    .option('--right-angle', 'read two curves as the edges j = 0 and i = 0, not j = 0 and k = 0');
  withExamples(
    withReportFlags(withOutputFlags(withSelectionFlags(command))),
    'tolband fill canopy.3dm -o covered.3dm --layer Arches --degree 6 --equilateral',
    'tolband fill roof.3dm -o closed.3dm --layer Opening --neighbours',
    'tolband fill edges.json -o patch.json --method hybrid --json',
  );
  command.action(async (input: string, flags: FillFlags) => {
    const [{ runCommand }, { fill }] = await Promise.all([import('../run.js'), import('../../operations/fill/index.js')]);
    const options: FillOptions = { ...flags, secondRows: flags.secondRow, neighbours: flags.neighbour ?? flags.neighbours };
    await runCommand({ inputs: [input], flags, operate: (model) => fill(model, options) }, (report) => summarize(input, report));
  });
}
