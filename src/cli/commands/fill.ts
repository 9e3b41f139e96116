import { InvalidArgumentError, type Command } from 'commander';
import { MODEL_FILES } from '../../file-kinds.js';
import { LIMITS } from '../../limits.js';
import type { Units } from '../../model/units.js';
import type { FillOptions, FillReport, HolesReport } from '../../operations/fill/index.js';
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
import { formatBound, formatLength, nameOf, plural, reasonLines, table } from '../terminal.js';

interface FillFlags extends Omit<FillOptions, 'secondRows'>, OutputFlags, ReportFlags {
  secondRow?: string[];
  neighbour?: string[];
  holes?: boolean;
  hole?: number[];
}

function factor(text: string): number {
  const value = Number(text.normalize('NFKC'));
  if (!(value >= 1)) throw new InvalidArgumentError('It must be a number of 1 or more.');
  return value;
}

function degrees(text: string): number {
  const value = Number(text.normalize('NFKC').replace(/°$/, ''));
  if (!(value > 0)) throw new InvalidArgumentError('It must be a number of degrees above 0.');
  return value;
}

const inUnits = (value: number, units: Units, power = ''): string =>
  `${formatLength(value, 'none', 4)}${units === 'none' ? '' : ` ${units}${power}`}`;
const angleText = (angle?: number): string => (angle === undefined ? '' : `${formatLength(angle, 'none', 2)}°`);

/** What a pass does not cover belongs in its own line. */
function verdictLine(head: string, caveats: readonly string[], most = 4): string {
  const more = caveats.length > most ? [`--json or --report lists ${caveats.length - most} more caveats.`] : [];
  return caveats.length ? [`${head}.`, ...caveats.slice(0, most), ...more].join(' ') : head;
}

function summarize(input: string, report: FillReport): string[] {
  const { patch, units, objects, energy, reason } = report;
  const failures = objects.filter(({ status }) => status === 'failed').map((row) => `  ${nameOf(row)}: ${row.reason}`);
  if (!patch) return [`${input}: no patch was added${reason ? `: ${reason}` : ''}`, ...failures];
  const kind = patch.type === 'brep' ? 'trimmed surface' : `${patch.rational ? 'rational' : 'polynomial'} ${patch.type}`;
  const rows = objects.map((row) => [
    nameOf(row),
    row.sides?.join(' ') ?? row.role?.replace('-', ' ') ?? `skipped: ${row.reason}`,
    row.bound === undefined ? (row.gap === undefined ? '' : formatLength(row.gap, units)) : formatBound(row.bound, units),
    angleText(row.angle),
  ]);
  const lowered = energy
    ? `${energy} energy ${formatLength(report.residual ** 2, 'none', 4)}`
    : `${report.equation} residual ${inUnits(report.residual, units)}`;
  return [
    verdictLine(`${input}: a ${kind} of degree ${[patch.degree].flat().join(' × ')}, on the layer ${patch.layer}`, report.caveats),
    `  ${lowered}${report.exact ? ' (exact, to rounding)' : ''}, ` +
      `area ${inUnits(report.area, units, '²')}, largest mean curvature found ${inUnits(report.maxMeanCurvature, units, '⁻¹')}`,
    ...table(
      ['curve', 'side', energy ? 'sampled gap' : 'proved deviation', rows.some((row) => row[3]) ? 'sampled angle to neighbour' : ''],
      rows,
    ),
  ];
}

function summarizeHoles(input: string, { holes: { total, closed }, objects, units, caveats }: HolesReport): string[] {
  const mended = objects.filter(({ holes }) => holes?.some((hole) => hole.closed));
  const solids = mended.length
    ? `, and ${mended.filter(({ solid }) => solid).length} of ${plural(mended.length, 'changed Brep')} solid`
    : '';
  const rows = objects.flatMap((row) =>
    (row.holes ?? []).map(({ number, face, energy = '', area, gap, angle }) => [
      String(number),
      nameOf(row),
      String(face ?? 'none'),
      energy,
      area === undefined ? '' : inUnits(area, units, '²'),
      gap === undefined ? '' : formatLength(gap, units),
      angleText(angle),
    ]),
  );
  return [
    verdictLine(`${input}: ${total ? `${closed} of ${plural(total, 'hole')} closed${solids}` : 'no hole was found'}`, caveats),
    ...table(['hole', 'object', 'new face', 'energy', 'area', 'sampled gap', 'sampled angle'], rows),
    ...reasonLines(objects),
  ];
}

export function register(program: Command): void {
  const command = program
    .command('fill')
    .description('Add a harmonic or biharmonic patch through boundary curves, or close the holes of Breps')
    .argument('<input>', `a ${MODEL_FILES} file with the curves or the Breps`)
    .requiredOption('-o, --output <file>', 'the model with the patch added; its extension gives the format')
    .option('--holes', 'close the loops of naked edges in each Brep, and join the patches in')
    .option('--hole <n>', 'close only the hole that inspect lists under this number (repeatable)', (text, earlier: number[] = []) => [
      ...earlier,
      wholeNumber(1, 1e9)(text),
    ])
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
    .option('--neighbours', 'be tangent to every surface that borders a curve or a hole (biharmonic)')
    .option(
      '--angle <degrees>',
      "the most that the patch may turn from a neighbour, or crease (default: the file's angle tolerance, or 1)",
      degrees,
    )
    .option('--neighbour <name>', 'be tangent to the surface with this name, id or layer (biharmonic, repeatable)', repeated)
    .option('--second-row <name>', "take this curve's control points as a second row (biharmonic, repeatable)", repeated)
    .option('--equilateral', 'treat the three corners of a triangle alike')
    .option('--right-angle', 'read two curves as the edges j = 0 and i = 0, not j = 0 and k = 0');
  withExamples(
    withReportFlags(withOutputFlags(withSelectionFlags(command))),
    'tolband fill canopy.3dm -o covered.3dm --layer Arches --degree 6 --equilateral',
    'tolband fill roof.3dm -o closed.3dm --layer Opening --neighbours',
    'tolband fill open.3dm -o solid.3dm --holes --neighbours',
    'tolband fill edges.json -o patch.json --method hybrid --json',
  );
  command.action(async (input: string, flags: FillFlags) => {
    const [{ runCommand }, { fill }] = await Promise.all([import('../run.js'), import('../../operations/fill/index.js')]);
    const options: FillOptions = { ...flags, secondRows: flags.secondRow, neighbours: flags.neighbour ?? flags.neighbours };
    const [job, holes] = [{ inputs: [input], flags }, flags.hole ?? flags.holes];
    if (!holes) return runCommand({ ...job, operate: (model) => fill(model, options) }, (report) => summarize(input, report));
    await runCommand({ ...job, operate: (model, progress) => fill(model, { ...options, ...progress, holes }) }, (report) =>
      summarizeHoles(input, report),
    );
  });
}
