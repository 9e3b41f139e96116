import { InputError } from '../../errors.js';
import { columnOf, transformPoints } from '../../geometry/transform.js';
import type { Range } from '../../geometry/types.js';
import { pointAt } from '../../geometry/vector.js';
import type { BestFit, Characteristic, CheckReport, CheckRow } from '../../model/check-report.js';
import { toMeasuredPoints, withMeasuredCloud, type Deviations, type Measured, type MeasuredPoints } from '../../model/measured.js';
import { describeObject, type Model, type ModelObject } from '../../model/model.js';
import { BOUND_KEY, isDrawing, recordedLength } from '../../model/records.js';
import { createReport, rowFor, type Progress } from '../../model/report.js';
import { resolveLength, unitScale, type Length, type Units } from '../../model/units.js';
import { formatBound, formatLength, plural } from '../../model/wording.js';
import { calloutLabel, narrowestWidth, zoneLimits } from '../../model/callout.js';
import { bestFit } from '../../tolerance/fit/best-fit.js';
import { Correspondence } from '../../tolerance/fit/correspondence.js';
import { rotationOf } from '../../tolerance/fit/motion.js';
import { Nominal } from '../../tolerance/nearest/nominal.js';
import { Tally } from '../../tolerance/tally.js';
import { figuresOf, measuredUnits, type CheckOutcome, type MeasuredOptions } from './results.js';
import { findTargets, narrowestOf, type Target, type TargetOptions, type Targets } from './targets.js';
import { unjudgedWarnings } from './unjudged.js';

export interface CheckOptions extends TargetOptions, MeasuredOptions, Progress {
  /** The points are the centres of a ball of this radius, on the positive side. Negative for the other side of a sheet or a curve. */
  probeRadius?: Length;
  /** Move the points rigidly, to make the largest deviation least. Refused if a callout has datums. */
  bestFit?: boolean;
}

interface Survey {
  found: Required<Omit<Deviations, 'lines'>> & Deviations;
  tallies: Map<Target, Tally>;
  /** For each object, how many points are nearest to it, and how many of those are outside a zone. */
  counts: Map<ModelObject, { points: number; outside: number }>;
  unbanded: number;
  beyond: number;
  /** How many points were judged by their own face, though the fit left them nearer to another. */
  held: number;
}

const REMEDIES = {
  surface: 'measure it, or check only the objects that were measured',
  line: 'if only the faces were measured, select them for the check, or annotate them alone',
};

function inModelUnits(measured: MeasuredPoints, { units }: Model, options: CheckOptions, notes: string[]): Float64Array {
  const own = measuredUnits(measured, options, notes) ?? units;
  if (own === units || own === 'none') return measured.points;
  if (units === 'none') {
    notes.push(`The nominal has no units, so it was taken to be in ${own}, like the measured points.`);
    return measured.points;
  }
  notes.push(`The measured points were converted from ${own} to ${units}.`);
  const factor = unitScale(own, units);
  return measured.points.map((value) => value * factor);
}

function refuseDatums({ targets }: Targets): void {
  const held = targets.find(({ callout }) => callout.datums?.length);
  if (!held) return;
  const place = `${calloutLabel(held.callout)} on ${describeObject([...held.objects][0])}`;
  throw new InputError(
    `a best fit is refused, as the callout ${place} has datums, which fix the part's place: measure in the datums' frame`,
  );
}

function fitPoints(
  nominal: Nominal,
  correspondence: Correspondence,
  points: Float64Array,
  { parts, targets }: Targets,
  standOff: number,
  notes: string[],
): BestFit {
  const { motion, searched } = bestFit({
    nominal,
    correspondence,
    points,
    standOff,
    halfWidth: narrowestOf(targets) / 2,
    zonesAt: (part, share) =>
      parts[part].targets.map(({ callout }) => zoneLimits(callout, share).map((limit) => limit + standOff) as Range),
  });
  if (searched) {
    notes.push(
      'The points lay far from the nominal, and were placed by their principal axes. See that the transform is the one you expect.',
    );
  }
  return { transform: motion, translation: columnOf(motion, 3), rotation: rotationOf(motion) };
}

function survey(
  nominal: Nominal,
  correspondence: Correspondence,
  { points, lines }: MeasuredPoints,
  { parts, targets }: Targets,
  standOff: number,
  { onProgress }: Progress,
): Survey {
  const count = points.length / 3;
  const [deviations, nearest] = [new Float64Array(count), new Uint32Array(count)];
  const [limits, places] = [new Float64Array(2 * count).fill(NaN), new Float64Array(count).fill(NaN)];
  const tallies = new Map(targets.map((target) => [target, new Tally()]));
  const counts = new Map(parts.map(({ object }) => [object, { points: 0, outside: 0 }]));
  let [unbanded, beyond, held] = [0, 0, 0];
  for (let i = 0; i < count; i++) {
    if (i % 4096 === 0) onProgress?.(i, count);
    let contact = nominal.nearest(points[3 * i], points[3 * i + 1], points[3 * i + 2]);
    const closest = contact.part;
    if (correspondence.parts[i] >= 0 && correspondence.parts[i] !== closest) contact = correspondence.contact(i, pointAt(points, i));
    if (contact.part !== closest) held++;
    const part = parts[(nearest[i] = contact.part)];
    deviations[i] = contact.side * contact.distance - standOff + 0;
    for (const target of part.targets) {
      const zone = zoneLimits(target.callout, contact.share);
      const place = tallies.get(target)!.add(i, deviations[i], zone);
      if (Math.abs(place) <= Math.abs(places[i])) continue;
      places[i] = place;
      limits.set(zone, 2 * i);
    }
    const own = counts.get(part.object)!;
    own.points++;
    if (Math.abs(places[i]) > 1) own.outside++;
    if (!part.targets.length) unbanded++;
    else if (contact.beyond) beyond++;
  }
  onProgress?.(count, count);
  const named = parts.map(({ object: { id, name }, face }) => ({ id, name, face }));
  return { found: { points, lines, deviations, limits, places, nearest, parts: named }, tallies, counts, unbanded, beyond, held };
}

function characteristicOf({ callout, objects }: Target, tally: Tally, found: Deviations): Characteristic {
  const limits = tally.worst?.zone ?? zoneLimits(callout);
  const bound = [...objects].reduce((most, { userText }) => Math.max(most, recordedLength(userText, BOUND_KEY) ?? 0), 0);
  return {
    type: 'profile',
    label: calloutLabel(callout),
    callout,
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

function reductionNotes({ label, reduction, pass, value, tolerance }: Characteristic, units: Units): string[] {
  if (!reduction) return [];
  const [bound, percent] = [formatBound(reduction.bound, units), formatBound(100 * reduction.share, 'none')];
  const used = `${label}: the nominal was reduced within ${bound}, which used ${percent}% of the zone.`;
  if (!pass) return [used];
  const holds = value! / tolerance! + reduction.share <= 1;
  const inside = 'points are inside the zone of the original';
  return [holds ? `${used} The ${inside} too.` : `${used} Too little is left to say that the ${inside}.`];
}

function surveyNotes(result: Survey, { layers }: Model, standOff: number): string[] {
  const {
    found: { deviations, places },
    counts,
    unbanded,
    beyond,
    held,
  } = result;
  const are = (count: number): string => `${plural(count, 'point')} ${count === 1 ? 'is' : 'are'}`;
  const hiddenLayers = (layers ?? []).filter(({ hidden }) => hidden).map(({ path }) => `${path}::`);
  const hidden = [...counts].filter(
    ([{ hidden, layer }, { points }]) => points && (hidden || hiddenLayers.some((path) => `${layer}::`.startsWith(path))),
  );
  const wrongSide = deviations.filter((deviation, i) => Math.abs(places[i]) > 1 && (deviation + standOff) * standOff < 0).length;
  return [
    unbanded ? `${are(unbanded)} nearest to a face or curve with no band, and not judged.` : [],
    held ? `${are(held)} nearer to another face or curve after the fit, and still judged by the one from before it.` : [],
    beyond ? `${are(beyond)} past a free edge or a curve's end, and measured to that.` : [],
    hidden.length
      ? `${are(hidden.reduce((sum, [, { points }]) => sum + points, 0))} nearest to hidden objects, such as ${describeObject(hidden[0][0])}.`
      : [],
    2 * wrongSide > deviations.length
      ? `Most probe centres are on the ${standOff > 0 ? 'negative' : 'positive'} side. If it touched there, give the radius the other sign.`
      : [],
  ].flat();
}

function rowOf(object: ModelObject, { skipped }: Targets, { counts }: Survey): CheckRow {
  const { points = 0, outside = 0 } = counts.get(object) ?? {};
  const reason = skipped.get(object) ?? (outside ? `${plural(outside, 'point')} outside the zone` : undefined);
  return {
    ...rowFor(object),
    status: skipped.has(object) ? 'skipped' : outside ? 'failed' : 'unchanged',
    ...(reason && { reason }),
    points,
  };
}

/**
 * Holds measured points against the nominal's stored bands, or against `profile`. Each point's deviation is its signed distance
 * to the nearest true curve, trimmed face or mesh. The returned model is the nominal with the points added, in colour.
 *
 * ```ts
 * const { report } = await check(nominal, [[10, 0, 0.02], [0, 10, -0.01]], { profile: '0.1mm' });
 * ```
 */
export async function check(model: Model, measured: Measured, options: CheckOptions = {}): Promise<CheckOutcome> {
  const given = toMeasuredPoints(measured);
  const standOff = options.probeRadius === undefined ? 0 : resolveLength(options.probeRadius, model.units, 'the probe radius');
  const targets = findTargets(model, options);
  if (options.bestFit) refuseDatums(targets);
  const notes = [...(given.notes ?? []), ...targets.notes];
  const scaled = inModelUnits(given, model, options, notes);
  const nominal = new Nominal(targets.bodies);
  const correspondence = new Correspondence(
    nominal,
    targets.parts.map((part) => narrowestOf(part.targets)),
    scaled.length / 3,
  );
  const fit = options.bestFit ? fitPoints(nominal, correspondence, scaled, targets, standOff, notes) : undefined;
  const placed = { ...given, points: fit ? transformPoints(fit.transform, scaled) : scaled };
  const result = survey(nominal, correspondence, placed, targets, standOff, options);
  const characteristics = [...result.tallies].map(([target, tally]) => characteristicOf(target, tally, result.found));
  notes.push(
    ...surveyNotes(result, model, standOff),
    ...characteristics.flatMap((characteristic) => reductionNotes(characteristic, model.units)),
  );
  const { size } = nominal;
  const far = result.found.deviations.filter((deviation) => Math.abs(deviation) > size / 10).length;
  if (2 * far > scaled.length / 3) {
    const gap = formatLength(size / 10, model.units, 2);
    notes.push(`Most points are more than ${gap} from the nominal. See that their units and their frame are its own.`);
  }
  const designed = model.objects.filter((object) => !isDrawing(object) && object.geometry.type !== 'instance');
  const base = createReport(
    'check',
    model,
    designed.map((object) => rowOf(object, targets, result)),
  );
  const report: CheckReport = {
    ...base,
    pass: characteristics.every(({ pass }) => pass),
    characteristics,
    notes: [...unjudgedWarnings(nominal, targets, result.found, model.units), ...base.notes, ...notes],
    points: { total: scaled.length / 3, unbanded: result.unbanded },
    ...(standOff && { probeRadius: standOff }),
    ...(fit && { bestFit: fit }),
  };
  return { model: withMeasuredCloud(model, result.found), report, deviations: result.found };
}
