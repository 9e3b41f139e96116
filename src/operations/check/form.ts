import { InputError } from '../../errors.js';
import type { Point, Range } from '../../geometry/types.js';
import { norm } from '../../geometry/vector.js';
import type { Characteristic, CheckReport, Form } from '../../model/check-report.js';
import { toMeasuredPoints, withMeasuredCloud, type Deviations, type Measured } from '../../model/measured.js';
import type { Model } from '../../model/model.js';
import { createReport } from '../../model/report.js';
import { resolvePositiveLength, type Length, type Units } from '../../model/units.js';
import { formatLength } from '../../model/wording.js';
import { FEWEST_POINTS, minimumZone, type MinimumZone } from '../../tolerance/form/minimum-zone.js';
import { Tally } from '../../tolerance/tally.js';
import { figuresOf, measuredUnits, type CheckOutcome, type MeasuredOptions } from './results.js';

export interface FormOptions extends MeasuredOptions {
  form: Form;
  /** The direction to look along: a circle's axis, or the normal of the plane in which a line is to be straight. */
  axis?: Point;
  /** The widest zone that passes. Without it the value is reported, and nothing fails. */
  tolerance?: Length;
}

const SYMBOLS: Record<Form, string> = { flatness: '⏥', straightness: '⏤', circularity: '○' };

function validateOptions({ form, axis }: FormOptions): void {
  if (!Object.hasOwn(SYMBOLS, form)) throw new InputError(`the form must be flatness, straightness or circularity, not ${form}`);
  if (axis === undefined) return;
  if (form === 'flatness') throw new InputError('flatness takes no axis: its planes may lie any way');
  if (!Array.isArray(axis) || axis.length !== 3 || !axis.every(Number.isFinite) || !(norm(axis) > 0 && norm(axis) < Infinity)) {
    throw new InputError('the axis must be three numbers that are not all zero, as in 0,0,1');
  }
}

function resolveTolerance(tolerance: Length, units: Units): number {
  if (units === 'none' && /[\d.]\s*[^\d\s.,+-]+\s*$/.test(String(tolerance))) {
    throw new InputError(`the tolerance ${tolerance} has a unit, and the points have none: give their units, or give a plain number`);
  }
  return resolvePositiveLength(tolerance, units, 'the tolerance');
}

function zoneNotes({ zone, atLeast, deviations }: MinimumZone, { form, axis }: FormOptions, units: Units): string[] {
  const direction = zone.direction.map((value) => Number(value.toFixed(9))).join(',');
  return [
    form === 'circularity' && !axis ? `The axis ${direction} was taken from the plane of the points. Give an axis to use another.` : [],
    zone.shape === 'cylinder'
      ? "The points are in no one plane, so the value is a cylinder's diameter. For two lines, give their plane's normal as the axis."
      : [],
    deviations.length === FEWEST_POINTS[form] ? `Any ${deviations.length} points have perfect ${form}: measure more.` : [],
    atLeast === undefined
      ? []
      : `The search was cut short among many like zones. The minimum is between ${formatLength(atLeast, units, 10)} and the value.`,
  ].flat();
}

/**
 * The minimum zone of measured points: the narrowest parallel planes, parallel lines or concentric circles that hold them.
 * The returned model holds the points, in colour.
 *
 * ```ts
 * const { report } = await checkForm(points, { form: 'flatness', tolerance: 0.01 });
 * ```
 */
export async function checkForm(measured: Measured, options: FormOptions): Promise<CheckOutcome> {
  validateOptions(options);
  const given = toMeasuredPoints(measured);
  const notes = [...(given.notes ?? [])];
  const units = measuredUnits(given, options, notes) ?? 'none';
  const tolerance = options.tolerance === undefined ? undefined : resolveTolerance(options.tolerance, units);
  const found = minimumZone(options.form, given.points, options.axis);

  const tally = new Tally();
  // With no tolerance the colours span the minimum zone itself, which rounding must not put a point outside.
  const half =
    tolerance === undefined ? found.deviations.reduce((most, deviation) => Math.max(most, Math.abs(deviation)), 0) : tolerance / 2;
  const limits: Range = [-half, half];
  const deviations: Deviations = {
    points: given.points,
    lines: given.lines,
    deviations: found.deviations,
    places: found.deviations.map((deviation, i) => tally.add(i, deviation, limits)),
    limits: new Float64Array(2 * found.deviations.length).map((_, at) => limits[at % 2]),
  };
  const size =
    tolerance === undefined ? options.form : `${found.zone.shape === 'cylinder' ? '⌀' : ''}${formatLength(tolerance, 'none', 10)}`;
  const characteristic: Characteristic = {
    type: options.form,
    label: `${SYMBOLS[options.form]} ${size}`,
    ...(tolerance && { tolerance, limits }),
    value: found.width,
    ...figuresOf(tally, deviations),
    histogram: tally.histogram(limits),
    zone: found.zone,
  };
  const empty: Model = { units, objects: [] };
  const report: CheckReport = {
    ...createReport('check', empty, []),
    ...(tolerance && { tolerance }),
    pass: characteristic.pass,
    notes: [...notes, ...zoneNotes(found, options, units)],
    characteristics: [characteristic],
    points: { total: tally.count, unbanded: 0 },
  };
  return { model: withMeasuredCloud(empty, deviations), report, deviations };
}
