/** What the measured points are held against: the nominal's placed geometry, and the callouts on each face or curve. */
import { InputError } from '../../errors.js';
import { isCurve, isMeasurable } from '../../geometry/domain.js';
import type { Point } from '../../geometry/types.js';
import { calloutIn, readBands, type Band } from '../../model/bands.js';
import { storedOf, describeObject, type Model, type ModelObject } from '../../model/model.js';
import { looksDrawn } from '../../model/drawings.js';
import { placements, type Placement } from '../../model/placement.js';
import { EXTERNAL_FILE } from '../../model/stored.js';
import { selectObjects, selectsAll, type Selection } from '../../model/selection.js';
import { resolveLength, resolvePositiveLength, type Length, type Units } from '../../model/units.js';
import { calloutLabel, narrowestWidth, validateCallout, zoneLimits, type Callout } from '../../model/callout.js';
import { Nominal, partCount, refuseOversize, type Body, type Measurable } from '../../tolerance/nearest/nominal.js';
import { curvePlane, placedNormal } from '../../tolerance/side.js';
import { facesOfBand } from './stored-bands.js';
import type { Findings } from './verdict.js';

export interface TargetOptions extends Selection {
  /** The width of one zone for everything selected, in place of the stored bands. */
  profile?: Length;
  /** With `profile`. ISO: where the zone's centre lies. */
  uz?: Length;
  /** With `profile`. ASME: where the zone's upper limit lies. */
  unequal?: Length;
  /** Measure to each curve as seen along its plane's normal. */
  inPlane?: boolean;
  /** A banded face or curve with no points makes the verdict undecided. */
  complete?: boolean;
}

/** One callout, which may be on many objects. */
export interface Target {
  callout: Callout;
  objects: Set<ModelObject>;
  comment?: string;
}

/** A face, a curve or a side of a mesh, in one of its places. */
export interface Part extends Placement {
  face?: number;
  side?: number;
  targets: Target[];
}

export interface Targets {
  units: Units;
  bodies: Body[];
  nominal: Nominal;
  parts: Part[];
  targets: Target[];
  /** Why an object is not measured against. */
  skipped: Map<ModelObject, string>;
}

/** Infinity if there are none. */
export const narrowestOf = (targets: readonly Target[]): number =>
  targets.reduce((least, { callout }) => Math.min(least, narrowestWidth(callout)), Infinity);

/** For each part, the unit normal of its plane, if it is a planar curve. */
export const planeNormalsOf = ({ parts }: Pick<Targets, 'parts'>): (Point | undefined)[] =>
  parts.map(({ object: { geometry }, transform }) => {
    const plane = isCurve(geometry) ? curvePlane(geometry) : undefined;
    return plane && placedNormal(plane, transform);
  });

/** Whether it has a shape that tolband does not know. */
export const isUnread = ({ geometry }: ModelObject): boolean =>
  geometry.type === 'foreign' && (geometry.defect !== undefined || /subd/i.test(geometry.kind) || geometry.kind === EXTERNAL_FILE);

type Use = { target: Target; band?: Band };

function storedUses(objects: readonly ModelObject[], { units }: Model): Map<ModelObject, Use[]> {
  const known = new Map<string, Target>();
  const uses = new Map(
    objects.map((object) => [
      object,
      readBands(object).map((band): Use => {
        const callout = calloutIn(band, units);
        const key = JSON.stringify([band.id, calloutLabel(callout)]);
        if (!known.has(key)) known.set(key, { callout, objects: new Set(), comment: band.comment });
        known.get(key)!.objects.add(object);
        return { target: known.get(key)!, band };
      }),
    ]),
  );
  if (!known.size) throw new InputError('it has no tolerance bands to check against: give a profile tolerance, or annotate it first');
  return uses;
}

function givenUses(
  objects: readonly ModelObject[],
  { units }: Model,
  { profile, uz, unequal }: TargetOptions,
  withCurves: boolean,
): Map<ModelObject, Use[]> {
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
  // Beside faces, a curve's zone lies evenly about it.
  const curves = withCurves && faces.length ? measurable.filter(({ geometry }) => isCurve(geometry)) : [];
  const targets = [target, { callout: { profile: 'line', width: callout.width }, objects: new Set(curves) } satisfies Target];
  return new Map(targets.flatMap((one) => [...one.objects].map((object) => [object, [{ target: one }]])));
}

/**
 * Unbanded faces take part, so that their points are not charged to a banded neighbour. Unbanded curves do so only among
 * curves, and faces only if one is banded: a model's construction curves lie on its faces, and would take each other's points.
 * In a comparison with a second model everything takes part, since curves are then held against curves alone.
 */
export function findTargets(model: Model, options: TargetOptions, compares: boolean, findings: Findings): Targets {
  if (options.profile === undefined && (options.uz ?? options.unequal) !== undefined) {
    throw new InputError('uz and unequal place the zone of a profile tolerance, and need one');
  }
  const selected = new Set(selectObjects(model, options));
  const placed = placements(model).filter(
    ({ object, instances }) => ![object, ...instances].some(looksDrawn) && [object, ...instances].some((step) => selected.has(step)),
  );
  const objects = [...new Set(placed.map(({ object }) => object))];
  const uses = options.profile === undefined ? storedUses(objects, model) : givenUses(objects, model, options, compares);
  const banded = objects.filter((object) => uses.get(object)?.length);
  const hasFaces = banded.some(({ geometry }) => !isCurve(geometry));

  const skipped = new Map<ModelObject, string>();
  const shown = new Set(objects);
  for (const object of model.objects) {
    const { geometry } = object;
    if (looksDrawn(object)) skipped.set(object, 'by its name or its layer, tolband drew it');
    else if (!shown.has(object)) skipped.set(object, selectsAll(options) ? 'its block is not placed in the model' : 'it is not selected');
    else if (geometry.type === 'foreign' && geometry.defect) skipped.set(object, geometry.defect);
    else if (!isMeasurable(geometry)) skipped.set(object, 'it is not a curve, a surface or a mesh');
    else if (!compares && !uses.get(object)?.length && isCurve(geometry) === hasFaces) {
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
  const nominal = new Nominal(bodies, options.inPlane);
  const caveats = new Set<string>();
  const facesOf = new Map<ModelObject, (ReadonlySet<number> | undefined)[]>();
  const parts: Part[] = [];
  for (const placement of kept) {
    const { object } = placement;
    const own = uses.get(object) ?? [];
    if (!facesOf.has(object)) {
      const site = { ...placement, path: placement.instances.map(({ id }) => id), nominal, firstPart: parts.length, units: model.units };
      const lists = own.map(({ band }) => band && facesOfBand(band, site, caveats));
      facesOf.set(
        object,
        lists.map((faces) => faces && new Set(faces)),
      );
    }
    const { type } = object.geometry;
    for (let index = 0, count = partCount(object.geometry as Measurable); index < count; index++) {
      const targets = own.filter((_, k) => facesOf.get(object)![k]?.has(type === 'brep' ? index : 0) ?? true).map(({ target }) => target);
      parts.push({
        ...placement,
        ...(type === 'brep' && { face: index }),
        ...(type === 'mesh' && { side: index }),
        targets: [...new Set(targets)],
      });
    }
  }
  const spatial = options.inPlane ? planeNormalsOf({ parts }).indexOf(undefined) : -1;
  if (spatial >= 0) {
    throw new InputError(
      `${describeObject(parts[spatial].object)} is no planar curve, so it has no plane to measure in: select the contours`,
    );
  }

  findings.caveats.push(...caveats);
  const unread = objects.filter(isUnread);
  if (unread.length) {
    const more = unread.length > 1 ? ` and ${unread.length - 1} more` : '';
    const text = `Not measured against, so points on them go to the nearest other object: ${describeObject(unread[0])}${more}.`;
    if (compares || options.complete) findings.doubt(text);
    else findings.caveats.push(text);
  }
  if (options.profile !== undefined && hasFaces && !compares && objects.some(({ geometry }) => isCurve(geometry))) {
    findings.notes.push(
      'The profile tolerance was applied to the faces, and not to the curves. To check curves, give or select them alone.',
    );
  }
  const targets = [...new Set(banded.flatMap((object) => uses.get(object)!.map(({ target }) => target)))];
  return { units: model.units, bodies, nominal, parts, targets, skipped };
}
