import { InvalidArgumentError, type Command } from 'commander';
import { InputError } from '../../errors.js';
import { EXTENSIONS, MODEL_FILES } from '../../file-kinds.js';
import { LIMITS } from '../../limits.js';
import { findUnits } from '../../model/units.js';
import type { ReduceReport, ReduceRow } from '../../operations/reduce/index.js';
import type { BatchFlags } from '../batch.js';
import { oneOf, wholeNumber, withExamples, withOutputFlags, withReportFlags, withTargetFlags } from '../options.js';
import {
  angleLines,
  formatAngle,
  formatBound,
  formatLength,
  largestAngle,
  largestBound,
  nameOf,
  plural,
  reasonLines,
  table,
  tally,
} from '../terminal.js';

function endOrders(text: string): [number, number] {
  const orders = text.normalize('NFKC').split(/[,;]/).map(wholeNumber(0, LIMITS.degree));
  if (orders.length !== 2) throw new InvalidArgumentError('It must be two whole numbers, as in 1,1.');
  return [orders[0], orders[1]];
}

/** As in `2 reduced, 1 unchanged (it already meets the target)`. */
function outcomes(objects: readonly ReduceRow[]): string {
  return tally(objects.map(({ status, reason }) => (status === 'unchanged' && reason ? `${status} (${reason})` : status)));
}

function summarize(input: string, report: ReduceReport, simplify: boolean): string[] {
  const { units, tolerance, angle, degree, polynomial, edgeTolerance, objects, caveats = [] } = report;
  const reduced = objects.filter(({ status }) => status === 'reduced').sort((a, b) => b.bound! - a.bound!);
  const zones = objects.flatMap((row) =>
    (row.zones ?? []).map(({ label, share }) => [nameOf(row), label, `${Math.ceil(1000 * share) / 10}%`]),
  );
  const totals = objects.flatMap(({ totalBound }) => totalBound ?? []);
  const turn = reduced.every((row) => row.angle !== undefined)
    ? `, and no normal or tangent has turned more than ${formatAngle(largestAngle(reduced))}`
    : '';
  const proved = reduced.length ? [`Proved: no point has moved more than ${formatBound(largestBound(objects), units)}${turn}.`] : [];
  const maySimplify =
    !simplify &&
    !report.arcs &&
    !reduced.length &&
    objects.some(({ status, controlPoints }) => status === 'unchanged' && controlPoints?.after);
  return [
    `${input}: degree ${degree}${polynomial ? ', no weights' : ''}${report.arcs ? ', curves as arcs' : ''}, tolerance ${formatLength(tolerance, units, 6)}${angle ? `, angle ${angle}°` : ''}`,
    ...table(
      ['object', 'type', 'control points', 'proved bound', ...(angle ? ['proved angle'] : [])],
      reduced.map((row) => [
        nameOf(row),
        row.pieces ? `${plural(row.pieces.arcs, 'arc')}, ${plural(row.pieces.lines, 'line')}` : row.type,
        `${row.controlPoints!.before} → ${row.controlPoints!.after}`,
        formatBound(row.bound!, units),
        ...(angle ? [row.angle === undefined ? 'none' : formatAngle(row.angle)] : []),
      ]),
    ),
    ...reasonLines(objects),
    // Arcs do not aim at the default angle, so the verdict only counts those that miss it.
    ...angleLines(objects.filter(({ pieces }) => !pieces)),
    [`${plural(objects.length, 'object')}${objects.length ? `: ${outcomes(objects)}` : ''}.`, ...proved, ...caveats].join(' '),
    ...(maySimplify ? ['--simplify also refits what meets the target, where that saves control points.'] : []),
    ...(totals.length
      ? [
          `With the earlier reductions: ${formatBound(
            totals.reduce<number>((a, b) => Math.max(a, b), 0),
            units,
          )} from the original.`,
        ]
      : []),
    ...(edgeTolerance && reduced.length
      ? [`Widest edge tolerance: ${formatBound(edgeTolerance.before, units)} → ${formatBound(edgeTolerance.after, units)}.`]
      : []),
    ...table(['object', 'zone', 'used'], zones),
  ];
}

/** A second input is more often a slip than a batch. */
function whyNotOne(inputs: readonly string[], { tolerance, output }: BatchFlags): string {
  const unit = tolerance !== undefined && inputs.find((input) => findUnits(input));
  if (unit) return `write the tolerance and its unit as one word: ${String(tolerance)}${unit}`;
  const [, second, third] = inputs;
  if (third === undefined && output === undefined) return `to write ${second}, put -o before it; several inputs need --out-dir FOLDER`;
  return 'several inputs need --out-dir FOLDER';
}

export function register(program: Command): void {
  const command = program
    .command('reduce')
    .description('Lower degrees within a proved bound')
    .argument('<input...>', `a ${MODEL_FILES} file; with --out-dir, many files or folders`)
    .option('-o, --output <file>', 'the file to write; its extension gives the format');
  withTargetFlags(command)
    .option('-t, --tolerance <length>', "the most that a point may move, as in 0.01 or 5um (default: a quarter of the file's tolerance)")
    .option('--angle <degrees>', "the most that a normal or a tangent may turn, or off (default: half the file's angle tolerance, or 0.5)")
    .option('--no-angle', 'the same as --angle off')
    .option('--simplify', 'also refit what meets the target, where that saves control points')
    .option('--arcs', 'turn planar curves into tangent arcs and lines')
    .option('--trims', 'lower the 2D trims of Breps too')
    .option(
      '--method <name>',
      'spline: one smooth B-spline (default); chebyshev or minimax: Bézier pieces',
      oneOf(['spline', 'chebyshev', 'minimax']),
    )
    .option('--ends <r,p>', 'the derivatives that Bézier pieces keep at their start and end', endOrders)
    .option('--bands', 'draw the proved error band around each reduced object')
    .option('--out-dir <folder>', "write each result there, under its input's name")
    .option('--to <format>', "with --out-dir: the results' format (default: each input's)", oneOf(EXTENSIONS))
    .option('-j, --jobs <n>', 'with --out-dir: how many files at once (default: one a core)', wholeNumber(1, 256))
    .option('--skip-existing', 'with --out-dir: leave out the files that have a result, to resume a run');
  withExamples(
    withReportFlags(withOutputFlags(command)),
    'tolband reduce model.3dm -o cubic.3dm',
    'tolband reduce part.step -o cubic.step',
    'tolband reduce drawing.dxf -o cut.dxf --arcs --tolerance 0.02',
    'tolband reduce model.3dm -o cubic.3dm --polynomial --tolerance 5um --report cubic.html',
    'tolband reduce scan.3dm -o light.3dm --simplify --tolerance 0.05 --angle 2',
    'tolband reduce curves.json -o pieces.json --degree 5 --method minimax --ends 1,1',
    'tolband reduce archive/ --out-dir cubic/ --jobs 4 --skip-existing',
  );
  command.action(async (inputs: string[], flags: BatchFlags) => {
    if (flags.outDir !== undefined && flags.output !== undefined) {
      throw new InputError('give -o for one file or --out-dir for many, and not both');
    }
    if (flags.outDir !== undefined) return (await import('../batch.js')).runBatch(inputs, flags, flags.outDir);
    if (flags.to) throw new InputError("--to needs --out-dir FOLDER: with -o, the name's extension gives the format");
    if (flags.skipExisting) throw new InputError('--skip-existing needs --out-dir FOLDER');
    if (inputs.length > 1) throw new InputError(whyNotOne(inputs, flags));
    if (flags.output === undefined) throw new InputError('say where to write: -o FILE, or --out-dir FOLDER');
    const [{ runCommand }, { reduceJob }] = await Promise.all([import('../run.js'), import('../reduce-job.js')]);
    await runCommand(reduceJob(inputs[0], flags), (report) => summarize(inputs[0], report, !!flags.simplify));
  });
}
