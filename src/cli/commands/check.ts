import { InvalidArgumentError, Option, type Command } from 'commander';
import { MODEL_FILES } from '../../file-kinds.js';
import type { CheckFlags } from '../check-job.js';
import { oneOf, withExamples, withOutputFlags, withReportFlags, withSelectionFlags } from '../options.js';

const listOf = (text: string): string[] =>
  text
    .normalize('NFKC')
    .replace(/−/g, '-')
    .split(/[,;]/)
    .map((entry) => entry.trim());

function direction(text: string): number[] {
  const named = ['x', 'y', 'z'].indexOf(text.trim().toLowerCase());
  if (named >= 0) return [0, 0, 0].with(named, 1);
  const numbers = text
    .normalize('NFKC')
    .replace(/−/g, '-')
    .replace(/^\s*[([]|[)\]]\s*$/g, '')
    .trim()
    .split(/\s*[,;]\s*|\s+/)
    .map((entry) => (entry ? Number(entry) : NaN));
  if (numbers.length !== 3 || !numbers.every(Number.isFinite)) throw new InvalidArgumentError('It must be three numbers, as in 0,0,1.');
  return numbers;
}

export function register(program: Command): void {
  const command = program
    .command('check')
    .description('Hold a measured part against its bands, or find its form error')
    .usage('[options] <nominal> <measured>\n       tolband check [options] <measured> --form <form>')
    .argument('<nominal>', `a ${MODEL_FILES} model, or a .stl, .obj or .ply mesh; left out with --form`)
    .argument('[measured]', 'points in a .csv, .xyz or .txt file, a .ply, .stl or .obj scan, or a second model')
    .option('--profile <width>', 'check against this zone, in place of the stored bands')
    .option('--uz <length>', "with --profile: where the zone's centre lies (ISO)")
    .option('--unequal <length>', "with --profile: where the zone's upper limit lies (ASME)")
    .option('--probe-radius <length>', 'the points are the centres of a probe of this radius')
    .option('--best-fit', 'move the part rigidly to fit its zones')
    .option(
      '--fit <kind>',
      'of a best fit, which it implies, or of a form: minimax (default) or least-squares',
      oneOf(['minimax', 'least-squares']),
    )
    .option('--complete', 'pass only if every banded face and curve has points')
    .option('--outliers <n>', 'set aside at most this many lone points that are outside, as in 3 or 0.1%')
    .option('--skip-overhang', "set aside the points past a free edge or a curve's end")
    .option('--in-plane', "measure each contour in its curve's plane")
    .option(
      '--directions <sense>',
      "the file's normals or probe directions: outward, inward or ignore (default: found from the points)",
      oneOf(['outward', 'inward', 'ignore']),
    )
    .option(
      '--measured-as <kind>',
      "scan: the file's points and meshes; model: its faces, curves and meshes, compared both ways",
      oneOf(['scan', 'model']),
    )
    .addOption(
      new Option('--form <form>', 'the error of flatness, straightness or circularity')
        .argParser(oneOf(['flatness', 'straightness', 'circularity']))
        .conflicts([
          'profile',
          'uz',
          'unequal',
          'bestFit',
          'layer',
          'name',
          'id',
          'complete',
          'skipOverhang',
          'inPlane',
          'directions',
          'measuredAs',
          'nominalUnits',
        ]),
    )
    .option('--axis <x,y,z>', "with --form: a circle's axis, or the normal of a line's plane", direction)
    .option('--tolerance <length>', 'with --form: the widest zone that passes')
    .option('--units <unit>', "the measured points' units (default: their file's, or else the nominal's)")
    .option('--nominal-units <unit>', 'the units of a nominal that states none, such as an .stl file')
    .option('--columns <x,y,z>', "a table's coordinate columns, by name or by number from 1; X+dX adds two", listOf)
    .option('--decimal <mark>', "a table's decimal mark: point or comma", oneOf(['point', 'comma']))
    .option('-o, --output <file>', 'write the nominal with the coloured points added')
    .option('--deviations <file>', "write each point's deviation as .csv");
  withExamples(
    withReportFlags(withOutputFlags(withSelectionFlags(command))),
    'tolband check banded.3dm scan.csv --report scan.html',
    'tolband check part.3dm scan.ply --profile 0.2mm --best-fit --deviations deviations.csv',
    'tolband check rev-a.3dm rev-b.step --profile 0.02mm',
    'tolband check bore.csv --form circularity --axis 0,0,1 --tolerance 0.02',
  );
  command.action(async (first: string, second: string | undefined, flags: CheckFlags) =>
    (await import('../check-job.js')).runCheck(first, second, flags),
  );
}
