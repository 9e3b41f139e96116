import { Option, type Command } from 'commander';
import { InputError } from '../../errors.js';
import { MODEL_FILES } from '../../file-kinds.js';
import { plural } from '../../model/wording.js';
import type { AnnotateReport } from '../../operations/annotate/index.js';
import {
  repeated,
  wholeNumber,
  withExamples,
  withOutputFlags,
  withReportFlags,
  withSelectionFlags,
  type OutputFlags,
  type ReportFlags,
} from '../options.js';
import { nameOf, table } from '../terminal.js';

const CALLOUT_FLAGS = ['profile', 'profileEnd', 'uz', 'unequal', 'datums', 'layer', 'name', 'id', 'faces'] as const;

interface Flags extends OutputFlags, ReportFlags {
  spec?: string;
  profile?: string;
  profileEnd?: string;
  uz?: string;
  unequal?: string;
  datums?: string[];
  layer?: string[];
  name?: string[];
  id?: string[];
  faces?: number[];
}

const faceList = (text: string, earlier: number[] = []): number[] => [
  ...earlier,
  ...text.normalize('NFKC').split(',').map(wholeNumber(0, 1e9)),
];

function summarize(input: string, { objects }: AnnotateReport): string[] {
  const banded = objects.filter(({ bands }) => bands.length);
  const rows = banded.flatMap((row) =>
    row.bands.map(({ label, faces }) => {
      const where = !faces ? 'all' : `${faces.slice(0, 8).join(', ')}${faces.length > 8 ? ', …' : ''}`;
      return [nameOf(row), row.type === 'brep' ? where : '', label];
    }),
  );
  const replaced = objects.reduce((sum, row) => sum + row.replaced, 0);
  const refused = objects.filter(({ reason }) => reason).sort((a, b) => a.status.localeCompare(b.status));
  return [
    `${input}: ${plural(rows.length, 'band')} on ${plural(banded.length, 'object')}${replaced ? `, replacing ${replaced}` : ''}`,
    ...table(['object', 'faces', 'callout'], rows),
    ...table(
      ['object', 'status', 'reason'],
      refused.map((row) => [nameOf(row), row.status, row.reason!]),
      10,
    ),
  ];
}

export function register(program: Command): void {
  const command = program
    .command('annotate')
    .description('Attach profile tolerance bands to curves, surfaces, faces and meshes, and draw them')
    .argument('<input>', `a ${MODEL_FILES} file`)
    .requiredOption('-o, --output <file>', 'the file to write; its extension gives the format')
    .option('--profile <length>', "the zone's width")
    .option('--profile-end <length>', "its width at the curve's end, for a non-uniform zone")
    .addOption(new Option('--uz <length>', "ISO UZ: the zone's centre; positive is out of the material").conflicts('unequal'))
    .option('--unequal <length>', 'ASME Ⓤ: how much of the zone lies out of the material')
    .option('--datum, --datums <letters>', 'up to three datums, as in A,B (repeatable)', repeated)
    .addOption(
      new Option('--spec <file>', 'a tolerance file with several callouts, each with its own selection').conflicts([...CALLOUT_FLAGS]),
    );
  withSelectionFlags(command).option(
    '--face, --faces <numbers>',
    'take only these faces of each Brep, from 0, as in 0,3 (repeatable)',
    faceList,
  );
  withExamples(
    withReportFlags(withOutputFlags(command)),
    'tolband annotate part.3dm -o banded.3dm --profile 0.2mm',
    'tolband annotate part.3dm -o banded.glb --profile 0.2 --uz -0.05 --datums A,B --name vase --face 0',
    'tolband annotate part.3dm -o banded.3dm --spec tolerances.json',
  );
  command.action(async (input: string, flags: Flags) => {
    const { spec } = flags;
    if (spec === undefined && flags.profile === undefined) {
      throw new InputError("give the zone's width with --profile, or a tolerance file with --spec");
    }
    const [{ runCommand }, { fileError, readBytes }, { parseTolerances }, { annotate }] = await Promise.all([
      import('../run.js'),
      import('../files.js'),
      import('../../formats/tolerances.js'),
      import('../../operations/annotate/index.js'),
    ]);
    const readSpec = async (path: string): Promise<ReturnType<typeof parseTolerances>> => {
      const bytes = await readBytes(path);
      try {
        return parseTolerances(bytes);
      } catch (error) {
        throw fileError(path, error);
      }
    };
    const options =
      spec === undefined ? Object.fromEntries(CALLOUT_FLAGS.map((key) => [key, flags[key]])) : { callouts: await readSpec(spec) };
    const inputs = spec === undefined ? [input] : [input, spec];
    await runCommand({ inputs, flags, operate: (model, progress) => annotate(model, { ...options, ...progress }) }, (report) =>
      summarize(input, report),
    );
  });
}
