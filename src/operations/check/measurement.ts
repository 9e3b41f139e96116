/** The measured file as points in the nominal's units: its own, and those sampled from its triangles or its faces and curves. */
import { InputError } from '../../errors.js';
import { isCurve, isExact, isMeasurable } from '../../geometry/domain.js';
import { compose, scaling } from '../../geometry/transform.js';
import { groupBy } from '../../groups.js';
import { looksDrawn } from '../../model/drawings.js';
import { refuseTooManyPoints, type MeasuredPoints } from '../../model/measured.js';
import { describeObject, storedOf, type Model, type ModelObject } from '../../model/model.js';
import { placements, type Placement } from '../../model/placement.js';
import { selectObjects, type Selection } from '../../model/selection.js';
import { unitScale, type Units } from '../../model/units.js';
import { plural } from '../../model/wording.js';
import { sameData } from '../../proof/compare.js';
import { sampleMesh } from '../../tolerance/scan/mesh-samples.js';
import { SampledModel } from '../../tolerance/scan/sampled-model.js';
import type { Measurable } from '../../tolerance/nearest/nominal.js';
import { measuredUnits, type MeasuredOptions } from './results.js';
import { isUnread, type Targets } from './targets.js';
import type { Findings } from './verdict.js';

export interface MeasurementOptions extends MeasuredOptions, Selection {
  /** A `scan` is its points and meshes. A `model` is its faces, curves and meshes, compared both ways. By default its content decides. */
  measuredAs?: 'scan' | 'model';
}

export interface Measurement extends Pick<MeasuredPoints, 'points' | 'normals' | 'lines' | 'file'> {
  /** How many of the points, from the first, are the file's own. */
  own: number;
  /** Those that it was read in, and whether its file says so. */
  units: Units;
  statesUnits: boolean;
  /** Of a model. Its points on curves come last, from `firstOnCurve`. */
  model?: SampledModel;
  firstOnCurve: number;
}

const designOf = (model: Model): Placement[] =>
  placements(model).filter(({ object, instances }) => ![object, ...instances].some(looksDrawn));
const hasFaces = ({ geometry }: ModelObject): boolean => isExact(geometry) && !isCurve(geometry);

/** An object that the two models do not have alike, in the same places. None if the measured one has no such objects at all. */
function firstDifference(measured: Model, nominal: Model, counts: (object: ModelObject) => boolean): ModelObject | undefined {
  const [theirs, ours] = [measured, nominal].map((model) =>
    groupBy(
      designOf(model).filter(({ object }) => counts(object)),
      ({ object }) => [object.id],
    ),
  );
  const shapeOf = (copies: Placement[] = []): unknown[] => [copies[0]?.object.geometry, copies.map(({ transform }) => transform)];
  const found = [...theirs, ...ours].find(([id]) => !sameData(shapeOf(theirs.get(id)), shapeOf(ours.get(id))));
  return theirs.size ? found?.[1][0].object : undefined;
}

/** A file may hold a scan beside CAD. Meshes are design if the nominal has some too, and so are a few construction points. */
export function isComparison(given: MeasuredPoints, nominal: Model, { measuredAs }: MeasurementOptions, findings: Findings): boolean {
  if (measuredAs === 'scan' && !given.points.length) throw new InputError('the measured file has no points or meshes to take as a scan');
  if (measuredAs === 'model' && !given.model && !given.triangles?.length) {
    throw new InputError('the measured file has only points, and no faces, curves or meshes to take as a model');
  }
  if (measuredAs || !given.model) return measuredAs === 'model';
  const [theirs, ours] = [given.model, nominal].map((model) => [...new Set(designOf(model).map(({ object }) => object))]);
  const has = (objects: ModelObject[], type: string): boolean => objects.some(({ geometry }) => geometry.type === type);
  const isScan = ({ geometry }: ModelObject): boolean =>
    geometry.type === 'mesh'
      ? !has(ours, 'mesh') || !ours.some(hasFaces) || !theirs.some(hasFaces)
      : geometry.type === 'points' && (geometry.points.length > 3 || !has(ours, 'points') || !theirs.some(hasFaces));
  if (!theirs.some(isScan) && given.model !== nominal) return true;
  if (!given.points.length) return true;
  const other = firstDifference(given.model, nominal, ours.some(hasFaces) ? hasFaces : ({ geometry }) => isExact(geometry));
  if (!other) findings.notes.push("The measured file's points and meshes were taken as a scan, and its curves and faces left out.");
  else {
    findings.doubt(
      `The measured file holds points or meshes, which were judged, and a design that differs in ${describeObject(other)}, which was not. ` +
        'Say which is the part, with --measured-as scan or --measured-as model.',
    );
  }
  return false;
}

/** What the nominal's selection names in the other model, or else all of that. */
function selectedIn(model: Model, selection: Selection): Set<ModelObject> {
  try {
    return new Set(selectObjects(model, selection));
  } catch (error) {
    if (error instanceof InputError) return new Set(model.objects);
    throw error;
  }
}

function sampleModel(
  given: MeasuredPoints,
  factor: number,
  { parts }: Targets,
  options: MeasurementOptions,
  findings: Findings,
): SampledModel {
  const { points, triangles } = given;
  const model: Model = given.model ?? {
    units: 'none',
    objects: [{ id: 'mesh', geometry: { type: 'mesh', points, triangles: triangles! } }],
  };
  const selected = selectedIn(model, options);
  const placed = designOf(model).filter(({ object, instances }) => [object, ...instances].some((step) => selected.has(step)));
  const unread = placed.find(({ object }) => isUnread(object) || storedOf(model, object)?.fault);
  if (unread) findings.doubt(`Part of the measured model could not be read, and was not compared: ${describeObject(unread.object)}.`);
  const kinds = new Set(parts.map(({ object }) => isCurve(object.geometry)));
  const shapes = placed.filter(({ object }) => isMeasurable(object.geometry));
  const kept = shapes.filter(({ object }) => kinds.has(isCurve(object.geometry)));
  const [wanted, other] = kinds.has(false) ? ['faces', 'curve'] : ['curves', 'surface'];
  if (!kept.length) throw new InputError(`the measured model has no ${wanted} to compare with the nominal's`);
  if (kept.length < shapes.length) {
    findings.caveats.push(
      `Not compared, as the nominal has only ${wanted}: ${plural(shapes.length - kept.length, other)} of the measured model.`,
    );
  }
  return new SampledModel(
    kept.map(({ object, transform }) => ({ geometry: object.geometry as Measurable, transform: compose(scaling(factor), transform) })),
  );
}

/** The file's own points come first. */
export function withTrianglesSampled({ points, normals, triangles }: MeasuredPoints): Pick<MeasuredPoints, 'points' | 'normals'> {
  return triangles?.length ? sampleMesh(points, triangles, normals) : { points, normals };
}

export function prepareMeasurement(
  given: MeasuredPoints,
  targets: Targets,
  compares: boolean,
  options: MeasurementOptions,
  findings: Findings,
): Measurement {
  const { notes } = findings;
  const read = measuredUnits(given, options, notes) ?? 'none';
  const units = read === 'none' ? targets.units : read;
  const factor = targets.units === 'none' ? 1 : unitScale(units, targets.units);
  if (factor !== 1) notes.push(`The measured points were converted from ${units} to ${targets.units}.`);
  else if (units !== targets.units) notes.push(`The nominal has no units, so it was taken to be in ${units}, like the measured points.`);
  const common = { units, statesUnits: given.units !== undefined, file: given.file };
  if (compares) {
    const model = sampleModel(given, factor, targets, options, findings);
    const [onFaces, onCurves] = [false, true].map((curves) => model.samples(curves).flatMap(({ point }) => point));
    refuseTooManyPoints((onFaces.length + onCurves.length) / 3);
    return { ...common, points: Float64Array.from(onFaces.concat(onCurves)), own: 0, model, firstOnCurve: onFaces.length / 3 };
  }
  if (given.missingAxis !== undefined && targets.parts.some(({ object }) => !isCurve(object.geometry))) {
    throw new InputError(
      `the measured points have no ${'xyz'[given.missingAxis]}, and a face can only be judged with all three coordinates`,
    );
  }
  const { points, normals } = withTrianglesSampled(given);
  const scaled = factor === 1 ? points : points.map((value) => value * factor);
  return { ...common, points: scaled, normals, lines: given.lines, own: given.points.length / 3, firstOnCurve: points.length / 3 };
}
