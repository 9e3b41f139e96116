/** What a check of profiles tells the user beside its figures. */
import { isCurve } from '../../geometry/domain.js';
import { dot, pointAt } from '../../geometry/vector.js';
import { groupBy } from '../../groups.js';
import type { Characteristic, Coverage } from '../../model/check-report.js';
import { hiddenIn } from '../../model/drawings.js';
import type { MeasuredPoints } from '../../model/measured.js';
import { describeObject, type Model } from '../../model/model.js';
import { unitScale, type Length, type Units } from '../../model/units.js';
import { formatBound, formatLength, plural } from '../../model/wording.js';
import { rotationOf, spreadIndices } from '../../tolerance/fit/motion.js';
import { hasThreeLayers, placeTriangles } from '../../tolerance/nearest/layers.js';
import { THICK } from '../../tolerance/scan/directions.js';
import { isOneTrace } from '../../tolerance/scan/trace.js';
import type { Doubt } from './doubts.js';
import type { Measurement } from './measurement.js';
import { FLAGS } from './readings.js';
import { doubtOfColumns, placeOfPoint } from './results.js';
import type { Survey } from './survey.js';
import { narrowestOf, planeNormalsOf, type Part, type Target, type Targets } from './targets.js';
import type { Findings } from './verdict.js';

export interface Scene {
  targets: Targets;
  measurement: Measurement;
  survey: Survey;
  standOff: number;
  findings: Findings;
}

const MOST_NAMED = 5;
const PIERCINGS = 48;
/** A roll of fewer degrees than this takes under 0.4% off a bow. */
const ROLLED = 5;

const are = (count: number): string => `${plural(count, 'point')} ${count === 1 ? 'is' : 'are'}`;
const nameOf = ({ object, face }: Part): string => `${face === undefined ? '' : `face ${face} of `}${describeObject(object)}`;

function countOf({ nearest }: Survey, test: (index: number) => unknown): number {
  let count = 0;
  for (let i = 0; i < nearest.length; i++) if (test(i)) count++;
  return count;
}

export function tellOfDoubts({ targets: { parts, units }, measurement, survey, findings }: Scene, doubts: readonly Doubt[]): void {
  const groups = [...groupBy(doubts, ({ part }) => [part])].sort((a, b) => b[1].length - a[1].length);
  const texts = groups.map(([part, own]) => {
    const { index, deviation } = own.reduce((worst, doubt) => (Math.abs(doubt.deviation) > Math.abs(worst.deviation) ? doubt : worst));
    return (
      `${plural(own.length, 'point')} may be a fault of ${nameOf(parts[part])}: ${placeOfPoint(index, measurement.lines)} would be ` +
      `${formatLength(deviation, units, 4)} from it, but is nearer to ${nameOf(parts[survey.nearest[index]])}. Probe directions or normals would tell.`
    );
  });
  const rest = `Points may be faults of ${plural(groups.length - MOST_NAMED, 'more face')} in the same way.`;
  groups.forEach(([part], i) => findings.doubt(i < MOST_NAMED ? texts[i] : rest, new Set(parts[part].targets)));
}

export function tellOfCoverage({ unmeasured }: Coverage, { objects }: Model): string {
  const byId = new Map(objects.map((object) => [object.id, object]));
  const named = [...groupBy(unmeasured, ({ object }) => [object])].map(([id, own]) => {
    const faces = [...new Set(own.flatMap(({ face }) => face ?? []))];
    const numbers = `${faces.slice(0, 12).join(', ')}${faces.length > 12 ? ` and ${faces.length - 12} more` : ''}`;
    const which = faces.length
      ? `face${faces.length > 1 ? 's' : ''} ${numbers} of `
      : own[0].side === undefined
        ? ''
        : `${plural(own.length, 'side')} of `;
    return `${which}${describeObject(byId.get(id)!)}${own.some(({ instances }) => instances) ? ', in one or more of its places' : ''}`;
  });
  const more = named.length > MOST_NAMED ? `; and ${plural(named.length - MOST_NAMED, 'more object')}` : '';
  return `Not measured, with no points: ${named.slice(0, MOST_NAMED).join('; ')}${more}.`;
}

export function tellOfStatedDeviations({ targets, measurement, survey, findings }: Scene, given: MeasuredPoints): void {
  if (!given.statedDeviation) return;
  const factor = targets.units === 'none' ? 1 : unitScale(measurement.units, targets.units);
  const text = doubtOfColumns(given, survey.deviations, narrowestOf(targets.targets), factor);
  if (text) findings.doubt(text);
}

/** A fit must leave the points something to say. */
export function tellOfFreeFit(
  { targets: { parts, targets }, survey: { fitted, points, nearest }, findings }: Scene,
  fit: readonly Target[],
): void {
  if (!fitted) return;
  if (fitted.absorbs) {
    findings.doubt('A best fit takes any fault out of so few points: measure more, or check without a fit.', new Set(fit));
  }
  const { degrees } = rotationOf(fitted.motion);
  if (degrees < ROLLED || isCurve(parts[nearest[0]].object.geometry) || !isOneTrace(points, narrowestOf(targets))) return;
  findings.doubt(
    `The points follow one line, and the fit turned it by ${Math.round(degrees)}°, which can hide a bow: measure beside it too.`,
    new Set(fit),
  );
}

/** If much of a scan lies nowhere near the part, the points that were judged may have come there by chance. */
export function tellOfFarPoints({ targets: { nominal, units }, survey, findings }: Scene): void {
  const { deviations, aside } = survey;
  const reach = nominal.sizeOf() / 10;
  if (4 * countOf(survey, (i) => Math.abs(deviations[i]) > reach && !aside[i]) <= deviations.length) return;
  findings.doubt(
    `Over a quarter of the points are more than ${formatLength(reach, units, 2)} from the nominal. See that their units, columns and frame are its own.`,
  );
}

/** A failed export writes zeros, and the origin is often a corner of the part. */
export function tellOfOnePlace({ measurement: { points }, findings }: Scene): void {
  if (points.length < 9 || points.some((value, at) => value !== points[at % 3])) return;
  findings.doubt(`All ${points.length / 3} points are in one place. See that the export worked, and that the right columns are read.`);
}

export function tellOfComparison({ targets: { units }, survey: { deviations, places }, findings }: Scene): void {
  const apart = deviations.reduce((most, deviation, i) => (Number.isNaN(places[i]) ? most : Math.max(most, Math.abs(deviation))), 0);
  findings.caveats.push(`The two models are ${formatLength(apart, units, 4)} apart. That is sampled, both ways, and is not a bound.`);
}

/** A plain number is in the nominal's units, and those of a glTF file are metres. */
export function tellOfWideZone({ targets: { nominal, targets, units }, measurement, findings }: Scene, profile: Length | undefined): void {
  if (profile === undefined || Number.isNaN(Number(profile))) return;
  const [width, size] = [narrowestOf(targets), nominal.sizeOf()];
  if (width <= size / (units === 'none' || measurement.units === units ? 3 : 50)) return;
  findings.doubt(
    `The zone is ${formatLength(width, units)} wide, on a part of ${formatLength(size, units)}. ` +
      `If that is meant, write it with its unit, as in ${profile}${units === 'none' ? 'mm, and give --nominal-units' : units}.`,
  );
}

/** STL keeps no names, so that nothing else tells tolband's drawings from the part. */
export function tellOfMergedLimits({ targets: { bodies, nominal }, survey: { points }, findings }: Scene): void {
  const meshes = bodies.flatMap(({ geometry, transform }) => (geometry.type === 'mesh' ? placeTriangles(geometry, transform) : []));
  if (!meshes.length) return;
  const reach = THICK * nominal.sizeOf();
  const layered = spreadIndices(points.length / 3, PIERCINGS).filter((index) => {
    const { normal } = nominal.nearest(...pointAt(points, index));
    return normal && hasThreeLayers(meshes, pointAt(points, index), normal, reach);
  });
  if (layered.length < Math.min(3, points.length / 3)) return;
  findings.doubt(
    "The nominal's mesh has three layers that face the same way, as when a band's limits were exported with the part. Export the part alone.",
  );
}

/** Points far from where there is no band. */
export function strayNotes({ targets: { parts, targets, units }, measurement, survey }: Scene, doubts: readonly Doubt[]): string[] {
  const { deviations, nearest, aside } = survey;
  const reach = narrowestOf(targets) / 2;
  let worst = -1;
  const count = countOf(survey, (i) => {
    if (Math.abs(deviations[i]) <= reach || parts[nearest[i]].targets.length || aside[i]) return false;
    if (worst < 0 || Math.abs(deviations[i]) > Math.abs(deviations[worst])) worst = i;
    return true;
  });
  if (!count) return [];
  const length = (size: number): string => formatLength(Math.abs(size), units, 4);
  const place = (index: number): string => placeOfPoint(index, measurement.lines);
  const sunk = doubts.find(({ index, deviation }) => deviations[index] < 0 && deviation < 0);
  return [
    `NOT JUDGED: ${plural(count, 'point')} more than ${length(reach)} from the nominal, where it has no band. ` +
      `The furthest is ${place(worst)}, ${length(deviations[worst])} from ${nameOf(parts[nearest[worst]])}.` +
      (sunk
        ? ` Inside the material, ${place(sunk.index)} is ${length(sunk.deviation)} behind the banded ${nameOf(parts[sunk.part])}.`
        : ''),
  ];
}

/** Of a sample of the points by planar curves: the furthest from its curve's plane, and whether that is most of what is wrong. */
function heightsOverPlanes({ targets, survey }: Scene): { highest: number; isMost: boolean } {
  const { points, nearest, deviations } = survey;
  const normals = planeNormalsOf(targets);
  const origins = targets.parts.map((_, part) => normals[part] && targets.nominal.samplesOf(part, Infinity).at(0));
  let [highest, furthest] = [0, 0];
  for (const i of spreadIndices(nearest.length, 20_000)) {
    const [normal, origin] = [normals[nearest[i]], origins[nearest[i]]];
    if (normal && origin) highest = Math.max(highest, Math.abs(dot(normal, pointAt(points, i)) - dot(normal, origin)));
    furthest = Math.max(furthest, Math.abs(deviations[i]));
  }
  return { highest, isMost: highest > furthest / 2 };
}

export function tellOfPlanes(scene: Scene, inPlane: boolean | undefined): void {
  const { targets, survey, findings } = scene;
  if (!targets.parts.every(({ object }) => isCurve(object.geometry))) return;
  const { highest, isMost } = heightsOverPlanes(scene);
  const told = `The points lie up to about ${formatLength(highest, targets.units)} out of their curve's plane`;
  if (inPlane) findings.caveats.push(`${told}, which was not judged.`);
  else if (isMost && survey.places.some((place) => Math.abs(place) > 1)) {
    findings.notes.push(`${told}. --in-plane measures a contour in its plane.`);
  }
}

export function reductionNotes(
  { label, reduction, pass, value, tolerance }: Characteristic,
  units: Units,
  { notes, caveats }: Findings,
): void {
  if (!reduction) return;
  const [bound, percent] = [formatBound(reduction.bound, units), formatBound(100 * reduction.share, 'none')];
  const used = `${label}: the nominal was reduced within ${bound}, which used ${percent}% of the zone.`;
  const holds = value! / tolerance! + reduction.share <= 1;
  const inside = 'points are inside the zone of the original';
  notes.push(!pass ? used : holds ? `${used} The ${inside} too.` : `${used} Too little is left to say that the ${inside}.`);
  if (pass && !holds) caveats.push(`${label} passes against the reduced form, and may not against the original.`);
}

function directionNotes({ survey }: Scene, given: boolean): string[] {
  const { flags, sense, places } = survey;
  const [followed, doubted] = [FLAGS.followed, FLAGS.doubted].map((flag) => countOf(survey, (i) => flags[i] & flag));
  const failing = countOf(survey, (i) => flags[i] & FLAGS.followed && Math.abs(places[i]) > 1);
  return [
    sense === 'ignore'
      ? "The file's directions do not agree with the faces' normals, and were not used. --directions outward insists on them."
      : [],
    sense === 'inward' && !given ? "The file's directions point into the material, and were turned round." : [],
    failing
      ? `${are(followed)} judged by the face that the file's direction names, and not by the nearest. ` +
        (2 * failing > flags.length
          ? 'If the directions point into the material, give --directions inward.'
          : '--directions ignore goes by the nearest.')
      : [],
    doubted ? `${are(doubted)} judged by the nearest face, as the file's direction fits no face there, or looks like noise.` : [],
  ].flat();
}

export function surveyNotes(scene: Scene, model: Model, givenSense: boolean): string[] {
  const { targets, survey, standOff } = scene;
  const { deviations, places, nearest, flags, aside, fitted } = survey;
  const { parts } = targets;
  const isHidden = hiddenIn(model);
  const hiddenParts = parts.map(({ object }) => isHidden(object));
  const unbanded = countOf(survey, (i) => !parts[nearest[i]].targets.length && !aside[i]);
  const held = countOf(survey, (i) => flags[i] & FLAGS.held);
  const beyond = countOf(survey, (i) => flags[i] & FLAGS.beyond && !Number.isNaN(places[i]));
  const hidden = countOf(survey, (i) => hiddenParts[nearest[i]]);
  const wrongSide = countOf(survey, (i) => Math.abs(places[i]) > 1 && (deviations[i] + standOff) * standOff < 0);
  return [
    fitted?.searched
      ? 'The points lay far from the nominal, and were placed by their principal axes. See that the transform is the one you expect.'
      : [],
    unbanded ? `${are(unbanded)} nearest to a face or curve with no band, and not judged.` : [],
    held ? `${are(held)} nearer to another face or curve after the fit, and still judged by the one from before it.` : [],
    beyond ? `${are(beyond)} past a free edge or a curve's end, and measured to that. --skip-overhang sets such points aside.` : [],
    hidden
      ? `${are(hidden)} nearest to hidden objects, such as ${describeObject(parts[nearest.find((part) => hiddenParts[part])!].object)}.`
      : [],
    2 * wrongSide > deviations.length
      ? `Most probe centres are on the ${standOff > 0 ? 'negative' : 'positive'} side. If it touched there, give the radius the other sign.`
      : [],
    directionNotes(scene, givenSense),
  ].flat();
}
