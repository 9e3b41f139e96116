/** What the measured points are held against: the nominal's placed geometry, and the callouts on each face or curve. */
import { InputError } from '../../errors.js';
import { isCurve, isMeasurable } from '../../geometry/domain.js';
import { calloutIn, readBands } from '../../model/bands.js';
import { storedOf, describeObject, type Model, type ModelObject } from '../../model/model.js';
import { placements } from '../../model/placement.js';
import { isDrawing } from '../../model/records.js';
import { selectObjects, selectsAll, type Selection } from '../../model/selection.js';
import { resolveLength, resolvePositiveLength, type Length } from '../../model/units.js';
import { calloutLabel, narrowestWidth, validateCallout, zoneLimits, type Callout } from '../../model/callout.js';
import { partCount, refuseOversize, type Body, type Measurable } from '../../tolerance/nearest/nominal.js';
import { curvePlane } from '../../tolerance/side.js';

export interface TargetOptions extends Selection {
  /** The width of one zone for everything selected, in place of the stored bands. */
  profile?: Length;
  /** With `profile`. ISO: where the zone's centre lies. */
  uz?: Length;
  /** With `profile`. ASME: where the zone's upper limit lies. */
  unequal?: Length;
}

/** One callout, which may be on many objects. */
export interface Target {
  callout: Callout;
  objects: Set<ModelObject>;
}

/** A face, a curve or a mesh, in one of its places. */
export interface Part {
  object: ModelObject;
  face?: number;
  targets: Target[];
}

export interface Targets {
  bodies: Body[];
  parts: Part[];
  targets: Target[];
  /** Why an object is not measured against. */
  skipped: Map<ModelObject, string>;
  notes: string[];
}

/** Infinity if there are none. */
export const narrowestOf = (targets: readonly Target[]): number =>
  targets.reduce((least, { callout }) => Math.min(least, narrowestWidth(callout)), Infinity);

type Use = { target: Target; faces?: ReadonlySet<number> };

function storedUses(objects: readonly ModelObject[], { units }: Model): Map<ModelObject, Use[]> {
  const known = new Map<string, Target>();
  const uses = new Map(
    objects.map((object) => [
      object,
      readBands(object).map((band): Use => {
        const callout = calloutIn(band, units);
        const key = JSON.stringify([band.id, calloutLabel(callout)]);
        if (!known.has(key)) known.set(key, { callout, objects: new Set() });
        known.get(key)!.objects.add(object);
        return { target: known.get(key)!, faces: band.faces && new Set(band.faces) };
      }),
    ]),
  );
  if (!known.size) throw new InputError('it has no tolerance bands to check against: give a profile tolerance, or annotate it first');
  return uses;
}

function givenUses(objects: readonly ModelObject[], { units }: Model, { profile, uz, unequal }: TargetOptions): Map<ModelObject, Use[]> {
  const measurable = objects.filter(({ geometry }) => isMeasurable(geometry));
  if (!measurable.length) {
    throw new InputError('it has no curves, surfaces or meshes to measure against: the nominal comes before the measured file');
  }
  const faces = measurable.filter(({ geometry }) => !isCurve(geometry));
  const callout: Callout = {
    profile: faces.length ? 'surface' : 'line',
    width: resolvePositiveLength(profile!, units, 'the profile tolerance'),
    ...(uz !== undefined && { uz: resolveLength(uz, units, 'uz') }),
    ...(unequal !== undefined && { unequal: resolveLength(unequal, units, 'unequal') }),
  };
  validateCallout(callout);
  const target: Target = { callout, objects: new Set(faces.length ? faces : measurable) };
  const [lower, upper] = zoneLimits(callout);
  const sideless =
    lower === -upper || faces.length ? undefined : measurable.find(({ geometry }) => isCurve(geometry) && !curvePlane(geometry));
  if (sideless) throw new InputError(`${describeObject(sideless)} is a space curve, which has no side for an unequal zone`);
  return new Map([...target.objects].map((object) => [object, [{ target }]]));
}

/**
 * Unbanded faces take part, so that their points are not charged to a banded neighbour. Unbanded curves do so only among
 * curves, and faces only if one is banded: a model's construction curves lie on its faces, and would take each other's points.
 */
export function findTargets(model: Model, options: TargetOptions): Targets {
  if (options.profile === undefined && (options.uz ?? options.unequal) !== undefined) {
    throw new InputError('uz and unequal place the zone of a profile tolerance, and need one');
  }
  const selected = new Set(selectObjects(model, options));
  const placed = placements(model).filter(
    ({ object, instances }) => ![object, ...instances].some(isDrawing) && [object, ...instances].some((step) => selected.has(step)),
  );
  const objects = [...new Set(placed.map(({ object }) => object))];
  const uses = options.profile === undefined ? storedUses(objects, model) : givenUses(objects, model, options);
  const banded = objects.filter((object) => uses.get(object)?.length);
  const hasFaces = banded.some(({ geometry }) => !isCurve(geometry));

  const skipped = new Map<ModelObject, string>();
  const shown = new Set(objects);
  for (const object of model.objects) {
    const { geometry } = object;
    if (!shown.has(object)) skipped.set(object, selectsAll(options) ? 'its block is not placed in the model' : 'it is not selected');
    else if (geometry.type === 'foreign' && geometry.defect) skipped.set(object, geometry.defect);
    else if (!isMeasurable(geometry)) skipped.set(object, 'it is not a curve, a surface or a mesh');
    else if (!uses.get(object)?.length && isCurve(geometry) === hasFaces) {
      skipped.set(object, hasFaces ? 'it is a curve with no band, beside banded faces' : 'only curves have bands');
    }
  }
  const kept = placed.filter(({ object }) => !skipped.has(object));
  // The points of a missing face would be judged against another.
  for (const { object } of kept) {
    const fault = storedOf(model, object)?.fault;
    if (fault) throw new InputError(`${describeObject(object)} cannot be measured against: ${fault}`);
  }
  const bodies = kept.map(({ object, transform }) => ({ geometry: object.geometry as Measurable, transform }));
  refuseOversize(bodies);
  const parts = kept.flatMap(({ object }) =>
    Array.from({ length: partCount(object.geometry as Measurable) }, (_, face): Part => ({
      object,
      ...(object.geometry.type === 'brep' && { face }),
      targets: [...new Set((uses.get(object) ?? []).filter(({ faces }) => faces?.has(face) ?? true).map(({ target }) => target))],
    })),
  );

  const notes: string[] = [];
  const unread = objects.filter(
    ({ geometry }) => geometry.type === 'foreign' && (geometry.defect !== undefined || /subd/i.test(geometry.kind)),
  );
  if (unread.length) {
    const more = unread.length > 1 ? ` and ${unread.length - 1} more` : '';
    notes.push(`Not measured against, so points on them go to the nearest other object: ${describeObject(unread[0])}${more}.`);
  }
  if (options.profile !== undefined && hasFaces && objects.some(({ geometry }) => isCurve(geometry))) {
    notes.push('The profile tolerance was applied to the faces, and not to the curves. To check curves, give or select them alone.');
  }
  const targets = [...new Set(banded.flatMap((object) => uses.get(object)!.map(({ target }) => target)))];
  return { bodies, parts, targets, skipped, notes };
}
