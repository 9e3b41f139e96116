/** What checking a profile and checking a form have in common. */
import { InputError } from '../../errors.js';
import { pointAt } from '../../geometry/vector.js';
import type { Characteristic, CheckReport } from '../../model/check-report.js';
import type { Deviations, MeasuredPoints } from '../../model/measured.js';
import type { Outcome } from '../../model/report.js';
import { parseUnits, type Units } from '../../model/units.js';
import { plural } from '../../model/wording.js';
import type { Tally } from '../../tolerance/tally.js';

export interface CheckOutcome extends Outcome<CheckReport> {
  /** Point by point. */
  deviations: Deviations;
}

export interface MeasuredOptions {
  /** Of the measured points, in place of any that their file states. */
  units?: string;
}

export function measuredUnits(measured: MeasuredPoints, options: MeasuredOptions, notes: string[]): Units | undefined {
  const { units: stated, unitsDoubt } = measured;
  if (options.units === undefined && unitsDoubt) throw new InputError(`in the measured file, ${unitsDoubt}: give the points' units`);
  if (options.units === undefined) return stated;
  const units = parseUnits(String(options.units));
  if (stated && stated !== units) notes.push(`The measured file says ${stated}, and was read as ${units}, as was asked.`);
  return units;
}

type Figures = Pick<Characteristic, 'points' | 'outside' | 'min' | 'max' | 'worst' | 'pass' | 'reason'>;

export function figuresOf({ count, outside, min, max, worst }: Tally, { points, lines, nearest, parts }: Deviations): Figures {
  if (!worst) return { points: 0, outside: 0, pass: false, reason: 'no measured point is nearest to it' };
  const { index, deviation } = worst;
  const part = nearest && parts?.[nearest[index]];
  return {
    points: count,
    outside,
    min,
    max,
    worst: {
      index,
      ...(lines && { line: lines[index] }),
      point: pointAt(points, index),
      deviation,
      ...(part && { object: part.id }),
      ...(part?.face !== undefined && { face: part.face }),
    },
    pass: !outside,
    ...(outside && { reason: `${outside} of ${plural(count, 'point')} ${outside === 1 ? 'is' : 'are'} outside the zone` }),
  };
}
