import { InputError } from '../../errors.js';
import type { Point, Range } from '../../geometry/types.js';
import { dot, norm } from '../../geometry/vector.js';
import { distinctPoints } from '../../geometry/weld.js';
import type { Characteristic, CheckReport, Form, FormZone } from '../../model/check-report.js';
import {
  SET_ASIDE,
  toMeasuredPoints,
  withMeasuredCloud,
  type Deviations,
  type Measured,
  type MeasuredPoints,
} from '../../model/measured.js';
import type { Model } from '../../model/model.js';
import { createReport } from '../../model/report.js';
import { resolvePositiveLength, type Length, type Units } from '../../model/units.js';
import { formatLength } from '../../model/wording.js';
import { FEWEST_POINTS, minimumZone, zoneHeights, type MinimumZone } from '../../tolerance/form/minimum-zone.js';
import { heightsAlong } from '../../tolerance/form/shapes.js';
import { axesAround } from '../../tolerance/moments.js';
import { Neighbours } from '../../tolerance/scan/neighbours.js';
import { findOutliers, median, robustSpread } from '../../tolerance/scan/outliers.js';
import { isOneTrace } from '../../tolerance/scan/trace.js';
import { Tally } from '../../tolerance/tally.js';
import {
  doubtOfColumns,
  figuresOf,
  measuredUnits,
  mostOutliers,
  refuseUnknownWord,
  tellOfSetAside,
  type CheckOutcome,
  type MeasuredOptions,
} from './results.js';
import { Findings, conclude } from './verdict.js';

export interface FormOptions extends MeasuredOptions {
  form: Form;
  /** The direction to look along: a circle's axis, or the normal of the plane in which a line is to be straight. */
  axis?: Point;
  /** The widest zone that passes. Without it the value is reported, and nothing fails. */
  tolerance?: Length;
}

const SYMBOLS: Record<Form, string> = { flatness: '⏥', straightness: '⏤', circularity: '○' };

/** Beyond so many points, a polar plot keeps the extremes of each degree. */
const MOST_PLOTTED = 720;

function validateOptions({ form, axis, fit }: FormOptions): void {
  refuseUnknownWord('the fit', fit, ['minimax', 'least-squares']);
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

function zoneNotes({ zone, atLeast }: MinimumZone, { form, axis }: FormOptions, units: Units): string[] {
  const direction = zone.direction.map((value) => Number(value.toFixed(9))).join(',');
  return [
    form === 'circularity' && !axis ? `The axis ${direction} was taken from the plane of the points. Give an axis to use another.` : [],
    zone.shape === 'cylinder'
      ? "The points are in no one plane, so the value is a cylinder's diameter. For two lines, give their plane's normal as the axis."
      : [],
    atLeast === undefined
      ? []
      : `The search was cut short among many like zones. The minimum is between ${formatLength(atLeast, units, 10)} and the value.`,
  ].flat();
}

/** Points with two coordinates show a form only as seen along the third. */
function refuseFlatPoints({ missingAxis }: MeasuredPoints, { form, axis }: FormOptions): void {
  if (missingAxis === undefined) return;
  const name = 'xyz'[missingAxis];
  if (form === 'flatness') throw new InputError(`flatness needs ${name}, and the points have only two coordinates`);
  if (axis?.some((value, c) => value && c !== missingAxis)) {
    throw new InputError(`the points have no ${name}, so the axis can only be ${name}`);
  }
}

/** Spikes are sought about the least-squares form, and then about that of the rest, which they no longer tilt. */
function sortOutliers(points: Float64Array, { form, axis }: FormOptions, most: number, tolerance: number | undefined): Uint8Array {
  const [aside, neighbours] = [new Uint8Array(points.length / 3), new Neighbours(points)];
  for (let round = 0; most && round < 2; round++) {
    const found = minimumZone(form, withoutAside(points, aside), axis, 'least-squares');
    const heights = zoneHeights(found, points);
    const middle = found.zone.shape === 'cylinder' ? 0 : median(heights);
    const reach = Math.max(3 * robustSpread(heights), (tolerance ?? 0) / 2, 1e-12 * norm(found.zone.point), Number.MIN_VALUE);
    aside.fill(0);
    for (const index of findOutliers(
      points,
      heights.map((height) => (height - middle) / reach),
      neighbours,
      most,
    )) {
      aside[index] = SET_ASIDE.outlier;
    }
  }
  return aside;
}

const withoutAside = (points: Float64Array, aside: Uint8Array): Float64Array =>
  aside.includes(SET_ASIDE.outlier) ? points.filter((_, at) => !aside[Math.floor(at / 3)]) : points;

/** Why the points may have a better form than the part has. */
function doubtsOf(given: MeasuredPoints, form: Form, { deviations, width }: MinimumZone, tolerance: number | undefined): string[] {
  const { points, statedDeviation } = given;
  const isFew = points.length < 3000 && distinctPoints(points).length <= 3 * FEWEST_POINTS[form];
  return [
    isFew ? `Any ${FEWEST_POINTS[form]} points have perfect ${form}: measure more.` : [],
    !isFew && form === 'flatness' && isOneTrace(points, Math.max(width, tolerance ?? 0))
      ? 'The points follow one line, which lies in some plane however it is bowed: measure beside it too, or ask for straightness.'
      : [],
    doubtOfColumns(given, deviations, tolerance ?? statedDeviation?.largest ?? 0) ?? [],
  ].flat();
}

function polarOf({ point, direction }: FormZone, { points, deviations, aside }: Deviations): [number, number][] {
  const [x, y] = axesAround(direction).map((axis) => heightsAlong(points, axis).map((value) => value - dot(axis, point)));
  const degreesOf = (i: number): number => ((Math.atan2(y[i], x[i]) * 180) / Math.PI + 360) % 360;
  const kept = new Map<number, number>();
  deviations.forEach((deviation, i) => {
    if (aside![i]) return;
    if (deviations.length <= MOST_PLOTTED) return void kept.set(i, i);
    const key = 2 * Math.floor(degreesOf(i));
    if (!(deviations[kept.get(key)!] <= deviation)) kept.set(key, i);
    if (!(deviations[kept.get(key + 1)!] >= deviation)) kept.set(key + 1, i);
  });
  return [...new Set(kept.values())]
    .map((i): [number, number] => [Number(degreesOf(i).toFixed(3)), deviations[i]])
    .sort((a, b) => a[0] - b[0]);
}

/**
 * The minimum zone of measured points: the narrowest parallel planes, parallel lines or concentric circles that hold them.
 * With `fit: 'least-squares'` it is the zone about the least-squares plane, line or circle, which is never narrower.
 * The returned model holds the points, in colour.
 *
 * ```ts
 * const { report } = await checkForm(points, { form: 'flatness', tolerance: 0.01 });
 * ```
 */
export async function checkForm(measured: Measured, options: FormOptions): Promise<CheckOutcome> {
  validateOptions(options);
  const given = toMeasuredPoints(measured);
  if (!given.points.length) throw new InputError('it has no points, point clouds or meshes to find the form of');
  refuseFlatPoints(given, options);
  const { form, axis, fit = 'minimax' } = options;
  const findings = new Findings();
  findings.notes.push(...(given.notes ?? []));
  const units = measuredUnits(given, options, findings.notes) ?? 'none';
  const tolerance = options.tolerance === undefined ? undefined : resolveTolerance(options.tolerance, units);
  const aside = sortOutliers(given.points, options, mostOutliers(options.outliers, given.points.length / 3), tolerance);
  const found = minimumZone(form, withoutAside(given.points, aside), axis, fit);

  const tally = new Tally();
  // With no tolerance the colours span the zone itself, which rounding must not put a point outside.
  const half =
    tolerance === undefined ? found.deviations.reduce((most, deviation) => Math.max(most, Math.abs(deviation)), 0) : tolerance / 2;
  const limits: Range = [-half, half];
  let taken = 0;
  const all =
    found.deviations.length === aside.length
      ? found.deviations
      : zoneHeights(found, given.points).map((height, i) => (aside[i] ? height : found.deviations[taken++]));
  const deviations: Deviations = {
    points: given.points,
    lines: given.lines,
    deviations: all,
    places: all.map((deviation, i) => (aside[i] ? NaN : tally.add(i, deviation, limits))),
    limits: new Float64Array(2 * all.length).map((_, at) => (aside[at >> 1] ? NaN : limits[at % 2])),
    aside,
  };
  const points = { total: all.length, unbanded: 0, ...tellOfSetAside(deviations, units, findings) };
  for (const text of doubtsOf(given, form, found, tolerance)) {
    if (tolerance === undefined) findings.notes.push(text);
    else findings.doubt(text);
  }
  const size = tolerance === undefined ? form : `${found.zone.shape === 'cylinder' ? '⌀' : ''}${formatLength(tolerance, 'none', 10)}`;
  const seen = findings.settle({
    type: form,
    label: `${SYMBOLS[form]} ${size}`,
    ...(tolerance && { tolerance, limits }),
    value: found.width,
    ...figuresOf(tally, deviations),
    histogram: tally.histogram(limits),
    zone: found.zone,
    ...(form === 'circularity' && { polar: polarOf(found.zone, deviations) }),
  });
  // A search that was cut short may have missed a zone that holds the points.
  const characteristic: Characteristic = seen.verdict === 'fail' && found.atLeast! <= tolerance! ? { ...seen, verdict: 'undecided' } : seen;
  const empty: Model = { units, objects: [] };
  const report: CheckReport = {
    ...createReport('check', empty, []),
    ...(tolerance && { tolerance }),
    ...conclude([characteristic], { points, fit }, findings),
    notes: [...findings.notes, ...zoneNotes(found, options, units)],
    characteristics: [characteristic],
    points,
    fit,
  };
  return { model: withMeasuredCloud(empty, deviations), report, deviations };
}
