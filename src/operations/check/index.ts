/** Holds a measured part against its profile zones. docs/check.md is its manual. */
import { InputError } from '../../errors.js';
import { columnOf } from '../../geometry/transform.js';
import { groupBy } from '../../groups.js';
import { calloutLabel, narrowestWidth, zoneLimits } from '../../model/callout.js';
import type { Characteristic, CheckReport, CheckRow } from '../../model/check-report.js';
import { toMeasuredPoints, withMeasuredCloud, type Deviations, type Measured } from '../../model/measured.js';
import { describeObject, type Model, type ModelObject } from '../../model/model.js';
import { BOUND_KEY, isDrawing, recordedLength } from '../../model/records.js';
import { createReport, rowFor } from '../../model/report.js';
import { parseUnits, resolveLength, type Length } from '../../model/units.js';
import { plural } from '../../model/wording.js';
import { rotationOf } from '../../tolerance/fit/motion.js';
import { coverageOf, measuredParts } from './coverage.js';
import { findDoubts } from './doubts.js';
import { isComparison, prepareMeasurement, type MeasurementOptions } from './measurement.js';
import * as remarks from './remarks.js';
import { figuresOf, mostOutliers, refuseUnknownWord, tellOfSetAside, type CheckOutcome } from './results.js';
import { refuseOtherUnits } from './scale.js';
import { survey, type Survey, type SurveyOptions } from './survey.js';
import { findTargets, type Target, type TargetOptions, type Targets } from './targets.js';
import { Findings, conclude } from './verdict.js';

export interface CheckOptions extends TargetOptions, MeasurementOptions, Pick<SurveyOptions, 'directions' | 'skipOverhang' | 'onProgress'> {
  /** The points are the centres of a ball of this radius, on the positive side. Negative for the other side of a sheet or a curve. */
  probeRadius?: Length;
  /** Move the points rigidly, by `fit`, which implies this. Callouts with datums are still judged where the points lie. */
  bestFit?: boolean;
  /** Of a nominal that states none, as STL and OBJ do not. */
  nominalUnits?: string;
}

const REMEDIES = {
  surface: 'measure it, or check only the objects that were measured',
  line: 'if only the faces were measured, select them for the check, or annotate them alone',
};

function inUnits(model: Model, { nominalUnits }: CheckOptions): Model {
  if (nominalUnits === undefined) return model;
  const units = parseUnits(String(nominalUnits));
  if (model.units === 'none' || model.units === units) return { ...model, units };
  throw new InputError(`it states its units as ${model.units}: the nominal's units are given only for a file that has none`);
}

/** The callouts that stay where the points lie, and those that a best fit moves. Datums fix a callout's place. */
function byFreedom({ targets }: Targets, isFitted: boolean): [fixed: Target[], free: Target[]] {
  const free = targets.filter(({ callout }) => isFitted && !callout.datums?.length);
  if (!isFitted || free.length) return [targets.filter(({ callout }) => !isFitted || callout.datums?.length), free];
  const place = `${calloutLabel(targets[0].callout)} on ${describeObject([...targets[0].objects][0])}`;
  throw new InputError(
    `a best fit is refused, as the callout ${place} has datums, which fix the part's place: measure in the datums' frame`,
  );
}

function figuresFor(target: Target, { tallies }: Survey, found: Deviations): Omit<Characteristic, 'verdict' | 'pass'> {
  const { callout, objects, comment } = target;
  const tally = tallies.get(target)!;
  const limits = tally.worst?.zone ?? zoneLimits(callout);
  const bound = [...objects].reduce((most, { userText }) => Math.max(most, recordedLength(userText, BOUND_KEY) ?? 0), 0);
  return {
    type: 'profile',
    label: calloutLabel(callout),
    callout,
    ...(comment && { comment }),
    objects: [...objects].map(({ id }) => id),
    tolerance: callout.endWidth === undefined ? callout.width : limits[1] - limits[0],
    limits,
    ...(tally.worst && { value: Math.abs(2 * tally.worst.deviation - limits[0] - limits[1]) }),
    ...figuresOf(tally, found),
    ...(!tally.count && { reason: `no measured point is nearest to it: ${REMEDIES[callout.profile]}` }),
    histogram: tally.histogram(limits),
    ...(bound && { reduction: { bound, share: (2 * bound) / narrowestWidth(callout) } }),
  };
}

/** The first placing's points, each with the deviation and the zone that it fits worst in either. */
function worseOf(first: Deviations, second: Deviations | undefined): Deviations {
  if (!second) return first;
  const isWorse = (i: number): boolean =>
    !Number.isNaN(second.places[i] ?? NaN) && !(Math.abs(second.places[i]) <= Math.abs(first.places[i]));
  const pick = (key: 'deviations' | 'places' | 'limits', each = 1): Float64Array =>
    first[key].map((value, at) => (isWorse(Math.floor(at / each)) ? second[key][at] : value));
  const aside = first.aside!.map((reason, i) => (isWorse(i) ? 0 : reason || second.aside![i]));
  return { ...first, deviations: pick('deviations'), places: pick('places'), limits: pick('limits', 2), aside };
}

function rowsOf(model: Model, { parts, skipped }: Targets, { nearest, places }: Deviations): CheckRow[] {
  const counts = new Map<ModelObject, { points: number; outside: number }>(parts.map(({ object }) => [object, { points: 0, outside: 0 }]));
  const ofParts = parts.map(({ object }) => counts.get(object)!);
  nearest!.forEach((part, i) => {
    ofParts[part].points++;
    if (Math.abs(places[i]) > 1) ofParts[part].outside++;
  });
  return model.objects
    .filter((object) => !isDrawing(object) && object.geometry.type !== 'instance')
    .map((object) => {
      const { points = 0, outside = 0 } = counts.get(object) ?? {};
      const reason = skipped.get(object) ?? (outside ? `${plural(outside, 'point')} outside the zone` : undefined);
      return {
        ...rowFor(object),
        status: skipped.has(object) ? 'skipped' : outside ? 'failed' : 'unchanged',
        ...(reason && { reason }),
        points,
      };
    });
}

/**
 * Holds measured points, or a second model, against the nominal's stored bands, or against `profile`. Each point's deviation is its
 * signed distance to the nearest true curve, trimmed face or mesh. The returned model is the nominal with the points added, in colour.
 *
 * ```ts
 * const { report } = await check(nominal, [[10, 0, 0.02], [0, 10, -0.01]], { profile: '0.1mm' });
 * console.log(report.summary); // pass on 1 of 6 faces
 * ```
 */
export async function check(nominal: Model, measured: Measured, options: CheckOptions = {}): Promise<CheckOutcome> {
  refuseUnknownWord('the fit', options.fit, ['minimax', 'least-squares']);
  refuseUnknownWord('the directions', options.directions, ['outward', 'inward', 'ignore']);
  refuseUnknownWord('the kind of measurement', options.measuredAs, ['scan', 'model']);
  const [model, given, findings] = [inUnits(nominal, options), toMeasuredPoints(measured), new Findings()];
  findings.notes.push(...(given.notes ?? []));
  const standOff = options.probeRadius === undefined ? 0 : resolveLength(options.probeRadius, model.units, 'the probe radius');
  const compares = isComparison(given, model, options, findings);
  if (compares && (standOff || options.outliers !== undefined)) throw new InputError('a second model has no probe and no outliers');
  const targets = findTargets(model, options, compares, findings);
  const fit = options.fit ?? (options.bestFit ? 'minimax' : undefined);
  const [fixed, free] = byFreedom(targets, !!fit);
  const measurement = prepareMeasurement(given, targets, compares, options, findings);
  // With no units in the nominal, the points' own convert nothing, and settle nothing.
  if (options.units === undefined || model.units === 'none') refuseOtherUnits(measurement, targets, standOff, !!fit);

  const settings = { ...options, standOff, mostOutliers: mostOutliers(options.outliers, measurement.own) };
  const named = targets.parts.map(({ object: { id, name }, face }) => ({ id, name, face }));
  const placings = [fixed, free]
    .filter((chosen) => chosen.length)
    .map((chosen) => {
      const result = survey(measurement, targets, chosen, { ...settings, fit: chosen === free ? fit : undefined });
      const { points, deviations, limits, places, nearest, aside } = result;
      const found: Deviations = { points, lines: measurement.lines, deviations, limits, places, nearest, parts: named, aside };
      const scene = { targets, measurement, survey: result, standOff, findings };
      // Of two models each is held against the other, so that no fault can hide.
      const doubts = compares ? [] : findDoubts(targets, result, standOff);
      remarks.tellOfFarPoints(scene);
      remarks.tellOfOnePlace(scene);
      remarks.tellOfDoubts(scene, doubts);
      remarks.tellOfFreeFit(scene, chosen);
      return { chosen, scene, found, doubts, measured: measuredParts(targets, result) };
    });
  const [{ scene, doubts }, { fitted }] = [placings[0], placings.at(-1)!.scene.survey];
  const found = worseOf(placings[0].found, placings.at(1)?.found);
  const seen = new Set(placings.flatMap((placing) => [...placing.measured]));
  const coverage = coverageOf(targets, seen);
  const bearers = groupBy([...targets.parts.keys()], (part) => (targets.nominal.has(part) ? targets.parts[part].targets : []));
  if (coverage.unmeasured.length) {
    const text = remarks.tellOfCoverage(coverage, model);
    if (options.complete) {
      findings.doubt(text, new Set(targets.targets.filter((target) => bearers.get(target)?.some((part) => !seen.has(part)))));
    } else findings.caveats.push(text);
  }
  if (fixed.some(({ callout }) => callout.datums?.length)) {
    findings.caveats.push('Datums name no faces: for the callouts that have them, the points were taken as already aligned.');
  }
  if (compares) remarks.tellOfComparison(scene);
  remarks.tellOfWideZone(scene, options.profile);
  remarks.tellOfMergedLimits(scene);
  remarks.tellOfStatedDeviations(scene, given);
  remarks.tellOfPlanes(scene, options.inPlane);
  const [total, aside] = [found.deviations.length, tellOfSetAside(found, model.units, findings)];
  const unbanded = found.nearest!.reduce((sum, part, i) => sum + Number(!targets.parts[part].targets.length && !found.aside![i]), 0);

  const characteristics = targets.targets.map((target) => {
    const placing = placings[fixed.length && fit && !target.callout.datums?.length ? 1 : 0];
    const own = bearers.get(target) ?? [];
    const counts = { banded: own.length, measured: own.filter((part) => seen.has(part)).length };
    return findings.settle({ ...figuresFor(target, placing.scene.survey, placing.found), coverage: counts }, target);
  });
  for (const characteristic of characteristics) remarks.reductionNotes(characteristic, model.units, findings);
  const base = createReport('check', model, rowsOf(model, targets, found));
  const sampled = total - measurement.own;
  const extent = { coverage, points: { total, unbanded, ...(sampled && { sampled }), ...aside }, ...(fit && { fit }) };
  const report: CheckReport = {
    ...base,
    ...conclude(characteristics, extent, findings),
    characteristics,
    notes: [
      ...remarks.strayNotes(scene, doubts),
      ...base.notes,
      ...findings.notes,
      ...remarks.surveyNotes(scene, model, !!options.directions),
    ],
    ...extent,
    ...(standOff && { probeRadius: standOff }),
    ...(fitted && { bestFit: { transform: fitted.motion, translation: columnOf(fitted.motion, 3), rotation: rotationOf(fitted.motion) } }),
  };
  return { model: withMeasuredCloud(model, found), report, deviations: found };
}
