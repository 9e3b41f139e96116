/** What checking a profile and checking a form have in common. */
import { InputError } from '../../errors.js';
import { pointAt } from '../../geometry/vector.js';
import type { Characteristic, CheckReport, Fit } from '../../model/check-report.js';
import { SET_ASIDE, type Deviations, type MeasuredPoints } from '../../model/measured.js';
import type { Outcome } from '../../model/report.js';
import { parseUnits, type Units } from '../../model/units.js';
import { formatLength, plural } from '../../model/wording.js';
import type { Tally } from '../../tolerance/tally.js';
import type { Findings } from './verdict.js';

export interface CheckOutcome extends Outcome<CheckReport> {
  /** Point by point. */
  deviations: Deviations;
}

export interface MeasuredOptions {
  /** Of the measured points, in place of any that their file states. */
  units?: string;
  /** What the fit makes least. By default the largest deviation, which for a form gives the minimum zone. */
  fit?: Fit;
  /** Set aside at most so many lone points that are outside: a count, or a share such as `0.1%`. */
  outliers?: number | string;
}

export function refuseUnknownWord(what: string, word: string | undefined, known: readonly string[]): void {
  if (word !== undefined && !known.includes(word)) throw new InputError(`${what} must be ${known.join(' or ')}, not ${word}`);
}

/** More than this share of the points are no outliers. */
const MOST_OUTLIERS = 0.25;

export function mostOutliers(given: MeasuredOptions['outliers'], total: number): number {
  const [, count, percent] =
    /^(?:(\d+)|(\d*\.?\d+) ?%)$/.exec(
      String(given ?? 0)
        .normalize('NFKC')
        .trim(),
    ) ?? [];
  if (!count && !percent) throw new InputError(`the outliers must be a count or a share, as in 3 or 0.1%, not ${given}`);
  return Math.floor(Math.min(MOST_OUTLIERS * total, count ? Number(count) : (Number(percent) * total) / 100 + 1e-9));
}

export const placeOfPoint = (index: number, lines?: Uint32Array): string => (lines?.[index] ? `line ${lines[index]}` : `point ${index}`);

/** Counts what was set aside, and names the furthest of each kind. */
export function tellOfSetAside(
  { aside = new Uint8Array(), deviations, lines }: Deviations,
  units: Units,
  findings: Findings,
): Pick<CheckReport['points'], 'outliers' | 'overhanging'> {
  const [outliers, overhanging] = (['outlier', 'overhang'] as const).map((reason) => {
    let [count, worst] = [0, aside.indexOf(SET_ASIDE[reason])];
    if (worst < 0) return 0;
    aside.forEach((value, i) => {
      if (value !== SET_ASIDE[reason]) return;
      count++;
      if (Math.abs(deviations[i]) > Math.abs(deviations[worst])) worst = i;
    });
    const which = reason === 'outlier' ? plural(count, 'outlier') : `${plural(count, 'point')} past a free edge or a curve's end`;
    const furthest = `${placeOfPoint(worst, lines)}, at ${formatLength(deviations[worst], units, 4)}`;
    findings.caveats.push(`Set aside as asked, and not judged: ${which}. The furthest is ${furthest}.`);
    return count;
  });
  if (2 * (outliers + overhanging) > aside.length) {
    findings.doubt('Most of the points were set aside. See that their frame is the right one.');
  }
  return { ...(outliers && { outliers }), ...(overhanging && { overhanging }) };
}

export function measuredUnits(measured: MeasuredPoints, options: MeasuredOptions, notes: string[]): Units | undefined {
  const { units: stated, unitsDoubt } = measured;
  if (options.units === undefined && unitsDoubt) throw new InputError(`in the measured file, ${unitsDoubt}: give the points' units`);
  if (options.units === undefined) return stated;
  const units = parseUnits(String(options.units));
  if (stated && stated !== units) notes.push(`The measured file says ${stated}, and was read as ${units}, as was asked.`);
  return units;
}

type Figures = Pick<Characteristic, 'points' | 'outside' | 'min' | 'max' | 'worst' | 'reason'>;

export function figuresOf({ count, outside, min, max, worst }: Tally, { points, lines, nearest, parts }: Deviations): Figures {
  if (!worst) return { points: 0, outside: 0, reason: 'no measured point is nearest to it' };
  const { index, deviation } = worst;
  const part = nearest && parts?.[nearest[index]];
  return {
    points: count,
    outside,
    min,
    max,
    worst: {
      index,
      ...(lines?.[index] && { line: lines[index] }),
      point: pointAt(points, index),
      deviation,
      ...(part && { object: part.id }),
      ...(part?.face !== undefined && { face: part.face }),
    },
    ...(outside && { reason: `${outside} of ${plural(count, 'point')} ${outside === 1 ? 'is' : 'are'} outside the zone` }),
  };
}

/**
 * A report may list each nominal point beside its deviation. Read as measured, those points are perfect. Beside a column that is not
 * named as a deviation they must be so to the last digits, as no real part is. `factor` takes the file's units to the zone's.
 */
export function doubtOfColumns(
  { statedDeviation }: MeasuredPoints,
  deviations: Float64Array,
  width: number,
  factor = 1,
): string | undefined {
  if (!statedDeviation) return undefined;
  const { column, largest, isNamed } = statedDeviation;
  const [stated, found] = [largest * factor, deviations.reduce((most, deviation) => Math.max(most, Math.abs(deviation)), 0)];
  const isInThousandths = Math.abs((1000 * found) / stated - 1) < 0.5;
  if (stated <= width / 2 || found > width / (isNamed ? 20 : 200) || isInThousandths) return undefined;
  return (
    `The points are all but perfect, yet their column "${column}" reaches ${formatLength(largest, 'none', 4)}: ` +
    'they may be the nominal points. Choose the measured columns with --columns.'
  );
}
