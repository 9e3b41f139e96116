/** Each object against its partner: two models, or two exchange files. */
import { isExact } from '../../geometry/domain.js';
import { groupBy } from '../../groups.js';
import { foreignData } from '../../model/foreign-data.js';
import { type Foreign, type Model, type ModelObject, storedOf } from '../../model/model.js';
import { rowFor } from '../../model/report.js';
import { EXTERNAL_FILE } from '../../model/stored.js';
import { IDENTICAL, sameData, stretchIn, withSlack } from '../../proof/compare.js';
import { comparePoints } from '../../proof/compare-points.js';
import type { AngleGoal } from '../../reduction/goal.js';
import { CAVEAT } from './caveats.js';
import { pointsOn } from './extent.js';
import { fail, findingOf, passOver, type Finding, type Pairing } from './finding.js';
import { compareMeshes } from './meshes.js';
import { findPartners } from './partners.js';
import { Placing, type Comparer, type Copies } from './placed.js';
import { compareShapes } from './shapes.js';
import { compareSplines, differenceOf } from './stored.js';
import { drawingsIn, findAdded, findMissing, isAnnotation, looksDrawn } from './unpaired.js';

/** Compares two objects in their own coordinates, and judges them as placed. */
type Measure = (compare: Comparer) => Finding;

const becomes = (other: ModelObject): Finding => fail('refuted', `it has become a ${rowFor(other).type}`);

function findForeign(geometry: Foreign, other: ModelObject, measure: Measure): Finding {
  const copy = other.geometry;
  const mesh = copy.type === 'foreign' ? copy.mesh : copy.type === 'mesh' ? copy : undefined;
  if (copy.type === 'foreign' ? copy.kind !== geometry.kind : !(mesh && geometry.mesh)) return becomes(other);
  const [before, after] = [geometry, copy].map((each) => (each.type === 'foreign' ? foreignData.get(each) : undefined));
  if (before && after && sameData(before.bytes, after.bytes)) return measure(() => IDENTICAL);
  const unlessFailed = (finding: Finding, caveat: string, reason: string): Finding =>
    finding.status === 'failed' ? finding : passOver(caveat, reason);
  if (geometry.mesh && mesh) {
    const own = (mesh.triangles.length < geometry.mesh.triangles.length && before?.controlNet?.()) || geometry.mesh;
    const finding = measure((options) => compareMeshes(own, mesh, options));
    return unlessFailed(finding, CAVEAT.meshOnly, 'only its display mesh could be compared, and that is within the tolerance');
  }
  if (geometry.mesh) return fail('refuted', 'its display mesh is missing from the result');
  if (mesh && !before) return fail('refuted', 'it has a display mesh that the source does not have');
  const inPlace = measure(() => IDENTICAL);
  if (!before || !after) return unlessFailed(inPlace, CAVEAT.uncompared, 'the two files do not both hold its data');
  const reason = 'its stored data has changed, and tolband cannot read it';
  // openNURBS writes text and dimensions in other bytes each time that it saves them, and a light's hold its id.
  return isAnnotation(geometry) ? unlessFailed(inPlace, CAVEAT.rewritten, reason) : fail('undecided', reason);
}

function findGeometry({ geometry }: ModelObject, other: ModelObject, measure: Measure): Finding {
  const copy = other.geometry;
  if (geometry.type === 'foreign') return findForeign(geometry, other, measure);
  if (isExact(geometry) && isExact(copy)) return measure((options) => compareShapes(geometry, copy, options));
  if (geometry.type === 'label' && copy.type === 'label') {
    if (geometry.text !== copy.text) return fail('refuted', `its text has changed to ${JSON.stringify(copy.text)}`);
    return measure((options) => comparePoints(pointsOn(geometry), pointsOn(copy), options));
  }
  if ((geometry.type !== 'mesh' && geometry.type !== 'points') || copy.type !== geometry.type) return becomes(other);
  return measure((options) => compareMeshes(geometry, copy, options));
}

function findPair(object: ModelObject, other: ModelObject, placing: Placing): Finding {
  const [stored, otherStored] = [storedOf(placing.source.model, object), storedOf(placing.result.model, other)];
  const rounding = (stored?.rounding ?? 0) + (otherStored?.rounding ?? 0);
  const isTwin = rounding && stored?.rounding === otherStored?.rounding && sameData(object.geometry, other.geometry);
  const slack = isTwin ? 0 : rounding;
  const measure: Measure = (compare) => placing.find(object, other, (options) => withSlack(slack * stretchIn(options), options, compare));
  // No other entity refers to a bare spline's parameters, so it may have others.
  const isBare = [stored, otherStored].every((own) => own?.splines[0]?.geometry === own?.geometry && !own?.splines[0]?.fixed);
  if (stored && otherStored && !isBare) {
    const difference = differenceOf(stored.outline(), otherStored.outline());
    if (!difference) return measure((options) => compareSplines(stored, otherStored, options));
    if (!(stored.isLoose && otherStored.isLoose && otherStored.exact())) return fail('undecided', difference);
  }
  if (stored?.fault) return fail('undecided', stored.fault);
  for (const { geometry } of [object, other]) {
    if (geometry.type === 'foreign' && geometry.defect) return fail('undecided', `it could not be read: ${geometry.defect}`);
  }
  if (rowFor(object).type === EXTERNAL_FILE && object.name !== other.name) return fail('undecided', 'it names another file');
  return findGeometry(object, other, measure);
}

/**
 * An instance is in order if all that it places is. One that places nothing readable, such as a linked block, needs a twin
 * with the very same transform.
 */
function strayInstances({ source, result, changed, blamed }: Placing): Map<ModelObject, 'refuted' | 'undecided'> {
  if (!changed.size) return new Map();
  const emptyIn = (copies: Copies): Map<string, ModelObject[]> => {
    const { objects } = copies.model;
    const used = new Set(objects.flatMap((object) => (looksDrawn(object) ? [] : copies.of(object).flatMap(({ instances }) => instances))));
    return groupBy(objects, (object) => {
      const { geometry } = object;
      return geometry.type === 'instance' && changed.has(object) && !used.has(object) ? [String(geometry.transform)] : [];
    });
  };
  const empty = [emptyIn(source), emptyIn(result)];
  const lone = empty.flatMap((groups, side) => [...groups].flatMap(([key, own]) => own.slice(empty[1 - side].get(key)?.length ?? 0)));
  return new Map([
    ...lone.map((instance) => [instance, 'undecided'] as const),
    ...[...blamed].filter(([instance]) => changed.has(instance)),
  ]);
}

export function pairModels(source: Model, result: Model, tolerance: number, angle?: AngleGoal): Pairing {
  const placing = new Placing(source, result, tolerance, angle);
  const isDrawn = drawingsIn(source, result);
  const [sources, results] = [source, result].map(({ objects }) => objects.filter(({ geometry }) => geometry.type !== 'instance'));
  const design = sources.filter((object) => !looksDrawn(object));
  const partners = findPartners(design, results, isDrawn, placing, tolerance);
  const [before, after] = [source.origin, result.origin];
  const resultIds = new Set(result.objects.map(({ id }) => id));
  let strays: ReturnType<typeof strayInstances> | undefined;
  const verdictOn = (instance: ModelObject): 'refuted' | 'undecided' | undefined => (strays ??= strayInstances(placing)).get(instance);
  const find = (object: ModelObject): Finding => {
    if (object.geometry.type === 'instance') {
      const verdict = verdictOn(object);
      const reason = resultIds.has(object.id) ? 'it places its block in another way' : 'the result has no instance in its place';
      return verdict ? fail(verdict, reason) : { status: 'unchanged' };
    }
    const { other, by } = partners.get(object) ?? {};
    if (!other) return findMissing(object, source, result);
    return { ...findingOf(() => findPair(object, other, placing)), ...(by && { pairedWith: other.id, pairedBy: by }) };
  };
  const added = (): [ModelObject, Finding][] => {
    const taken = new Set([...partners.values()].map(({ other }) => other));
    const refused = new Set(source.objects.flatMap((object) => (verdictOn(object) ? object.id : [])));
    return result.objects.flatMap((object): [ModelObject, Finding][] => {
      if (object.geometry.type !== 'instance') return taken.has(object) || isDrawn(object) ? [] : [[object, findAdded(object)]];
      const verdict = !refused.has(object.id) && verdictOn(object);
      return verdict ? [[object, fail(verdict, 'the source has no instance in its place')]] : [];
    });
  };
  return {
    find,
    added,
    counterpartsOf: (object) => (partners.has(object) ? [partners.get(object)!.other] : []),
    doubt:
      (before?.outline && after?.outline && differenceOf(before.outline(), after.outline())) || (before?.doubt ? undefined : after?.doubt),
  };
}
