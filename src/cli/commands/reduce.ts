import { InvalidArgumentError, type Command } from 'commander';
import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import type { ReduceReport } from '../../operations/reduce/index.js';
import type { BatchFlags } from '../batch.js';
import { oneOf, wholeNumber, withExamples, withOutputFlags, withReportFlags, withTargetFlags } from '../options.js';
import { formatBound, formatLength, largestBound, nameOf, plural, reasonLines, table, tally } from '../terminal.js';

function endOrders(text: string): [number, number] {
  const orders = text.normalize('NFKC').split(/[,;]/).map(wholeNumber(0, LIMITS.degree));
  if (orders.length !== 2) throw new InvalidArgumentError('It must be two whole numbers, as in 1,1.');
  return [orders[0], orders[1]];
}

function summarize(input: string, { units, tolerance, degree, polynomial, edgeTolerance, objects }: ReduceReport): string[] {
  const reduced = objects.filter(({ status }) => status === 'reduced').sort((a, b) => b.bound! - a.bound!);
  const zones = objects.flatMap((row) =>
    (row.zones ?? []).map(({ label, share }) => [nameOf(row), label, `${Math.ceil(1000 * share) / 10}%`]),
  );
  const totals = objects.flatMap(({ totalBound }) => totalBound ?? []);
  return [
    `${input}: degree ${degree}${polynomial ? ', no weights' : ''}, tolerance ${formatLength(tolerance, units, 6)}`,
    ...table(
      ['object', 'type', 'control points', 'proved bound'],
      reduced.map((row) => [
        nameOf(row),
        row.type,
        `${row.controlPoints!.before} → ${row.controlPoints!.after}`,
        formatBound(row.bound!, units),
      ]),
    ),
    ...reasonLines(objects),
    `${plural(objects.length, 'object')}${objects.length ? `: ${tally(objects.map(({ status }) => status))}` : ''}.` +
      (reduced.length ? ` Proved: no point has moved more than ${formatBound(largestBound(objects), units)}.` : ''),
    ...(totals.length
      ? [
          `With the earlier reductions: ${formatBound(
            totals.reduce((a, b) => Math.max(a, b)),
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

export function register(program: Command): void {
  const command = program
    .command('reduce')
    .description('Lower degrees within a proved bound')
    .argument('<input...>', 'a .3dm, .step, .glb, .gltf or .json file; with --out-dir, many files or folders')
    .option('-o, --output <file>', 'the file to write; its extension gives the format');
  withTargetFlags(command)
    .option('-t, --tolerance <length>', "the most that a point may move, as in 0.01 or 5um (default: a quarter of the file's tolerance)")
    .option(
      '--method <name>',
      'spline: one smooth B-spline (default); chebyshev or minimax: Bézier pieces',
      oneOf(['spline', 'chebyshev', 'minimax']),
    )
    .option('--ends <r,p>', 'the derivatives that Bézier pieces keep at their start and end', endOrders)
    .option('--bands', 'draw the proved error band around each reduced object')
    .option('--out-dir <folder>', "write each result there, under its input's name")
    .option(
      '--to <format>',
      "with --out-dir: the results' format (default: each input's)",
      oneOf(['3dm', 'step', 'stp', 'glb', 'gltf', 'json']),
    )
    .option('-j, --jobs <n>', 'with --out-dir: how many files at once (default: one a core)', wholeNumber(1, 256))
    .option('--skip-existing', 'with --out-dir: leave out the files that have a result, to resume a run');
  withExamples(
    withReportFlags(withOutputFlags(command)),
    'tolband reduce model.3dm -o cubic.3dm',
    'tolband reduce part.step -o cubic.step',
    'tolband reduce model.3dm -o cubic.3dm --polynomial --tolerance 5um --report cubic.html',
    'tolband reduce curves.json -o pieces.json --degree 5 --method minimax --ends 1,1',
    'tolband reduce archive/ --out-dir cubic/ --jobs 4 --skip-existing',
  );
  command.action(async (inputs: string[], flags: BatchFlags) => {
    if (flags.outDir !== undefined && flags.output !== undefined) {
      throw new InputError('give -o for one file or --out-dir for many, and not both');
    }
    if (flags.outDir !== undefined) return (await import('../batch.js')).runBatch(inputs, flags, flags.outDir);
    if (flags.to) throw new InputError("--to needs --out-dir FOLDER: with -o, the name's extension gives the format");
    if (inputs.length > 1 || flags.skipExisting) {
      throw new InputError(`${flags.skipExisting ? '--skip-existing needs' : 'several inputs need'} --out-dir FOLDER`);
    }
    if (flags.output === undefined) throw new InputError('say where to write: -o FILE, or --out-dir FOLDER');
    const [{ runCommand }, { reduceJob }] = await Promise.all([import('../run.js'), import('../reduce-job.js')]);
    await runCommand(reduceJob(inputs[0], flags), (report) => summarize(inputs[0], report));
  });
}
