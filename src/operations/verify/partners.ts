/** Which of the result's objects stands for each of the source's: by id, and failing that by shape or by name. */
import { isCurve, isExact } from '../../geometry/domain.js';
import { transformPoint } from '../../geometry/transform.js';
import type { Point } from '../../geometry/types.js';
import { add, scale } from '../../geometry/vector.js';
import { groupBy } from '../../groups.js';
import { memoized } from '../../memoized.js';
import { foreignData } from '../../model/foreign-data.js';
import { storedOf, type ModelObject } from '../../model/model.js';
import { pointsOn } from './extent.js';
import { pairNearest, type Features } from './nearest.js';
import type { Copies, Placing } from './placed.js';
import { featuresOf, samplesOf } from './samples.js';
import { sheetOf } from './shapes.js';

/** As a last resort, shapes this share of their size apart are paired, so that the report can say how they differ. */
const RESEMBLANCE = 0.1;

export interface Partner {
  other: ModelObject;
  by?: 'name' | 'shape';
}

function kindOf({ geometry }: ModelObject): string {
  if (isExact(geometry)) return isCurve(geometry) ? 'curve' : 'surface';
  return geometry.type === 'foreign' ? geometry.kind : geometry.type;
}

/** What an honest copy has to the letter. */
function keyOf(object: ModelObject, { model }: Copies, byOutline: boolean): string {
  const [{ geometry }, stored] = [object, byOutline && storedOf(model, object)];
  if (stored) return Array.from(stored.outline(), ([, text]) => text).join(';');
  const content = geometry.type === 'label' ? geometry.text : geometry.type === 'foreign' && foreignData.get(geometry)?.bytes.join();
  return `${kindOf(object)} ${content}`;
}

/** Its shape in its own coordinates, and then the mean place of its copies. */
function shapeOf(object: ModelObject, copies: Copies, byOutline: boolean): Features {
  const [{ geometry }, stored] = [object, byOutline && storedOf(copies.model, object)];
  const shape = isExact(geometry) && !isCurve(geometry) && geometry.type !== 'brep' ? sheetOf(geometry) : geometry;
  const own = featuresOf(stored ? stored.splines.flatMap((spline) => (spline.on ? [] : samplesOf(spline.geometry))) : pointsOn(shape));
  const centre: Point = [own[1], own[4], own[7]];
  const places = object.block === undefined ? [] : copies.of(object).map(({ transform }) => transformPoint(transform, centre));
  return [...own, ...(places.length ? scale(places.reduce(add), 1 / places.length) : centre)];
}

const sizeOf = (features: Features): number => Math.max(...[0, 3, 6].map((at) => features[at + 2] - features[at]));

/** The result's objects that are `aside` are paired by id or not at all. */
export function findPartners(
  sources: readonly ModelObject[],
  results: readonly ModelObject[],
  aside: (object: ModelObject) => boolean,
  { source, result }: Placing,
  tolerance: number,
): Map<ModelObject, Partner> {
  const [partners, taken] = [new Map<ModelObject, Partner>(), new Set<ModelObject>()];
  const pair = (object: ModelObject, other: ModelObject | undefined, by: Partner['by']): void => {
    if (!other || taken.has(other) || partners.has(object)) return;
    partners.set(object, { other, by: other.id === object.id ? undefined : by });
    taken.add(other);
  };
  const sides = [source, result];
  const byOutline = sides.every(({ model }) => model.origin?.stored);
  const features = sides.map((copies) => memoized((object: ModelObject) => shapeOf(object, copies, byOutline)));
  /** The objects that are still free, in groups that have some of each side. */
  const groupsBy = (key: (object: ModelObject, side: number) => string | undefined): ModelObject[][][] => {
    const free = [sources.filter((object) => !partners.has(object)), results.filter((object) => !taken.has(object) && !aside(object))];
    if (free.some(({ length }) => !length)) return [];
    const [before, after] = free.map((objects, side) => groupBy(objects, (object) => [key(object, side)]));
    return [...before].flatMap(([name, own]) => (name !== undefined && after.has(name) ? [[own, after.get(name)!]] : []));
  };
  const byShape = (key: Parameters<typeof groupsBy>[0], reachOf: (own: Features) => number): void => {
    for (const [own, others] of groupsBy(key)) {
      pairNearest(own.map(features[0]), others.map(features[1]), reachOf).forEach((index, i) => pair(own[i], others[index], 'shape'));
    }
  };
  const ids = new Map(results.map((object) => [object.id, object]));
  const byId = (): void => sources.forEach((object) => pair(object, ids.get(object.id), undefined));

  // An exchange file's ids are its entities' numbers, which mean nothing once it has been renumbered.
  if (!byOutline || sources.every(({ id }) => ids.has(id))) byId();
  byShape(
    (object, side) => keyOf(object, sides[side], byOutline),
    () => 2 * tolerance,
  );
  byId();
  for (const [own, others] of groupsBy(({ name }) => name)) if (own.length === 1 && others.length === 1) pair(own[0], others[0], 'name');
  byShape(kindOf, (own) => 2 * tolerance + RESEMBLANCE * sizeOf(own));
  return partners;
}
