/** Which objects of a model `fill` works on. */
import { InputError } from '../../errors.js';
import { curveDomain, isCurve, isSurface, remap } from '../../geometry/domain.js';
import { curvePoint } from '../../geometry/evaluate.js';
import type { Curve, Point } from '../../geometry/types.js';
import { distance } from '../../geometry/vector.js';
import { groupBy } from '../../groups.js';
import { formatNumber, formatPoint } from '../../harmonic/boundary/edge.js';
import type { CurveLoop } from '../../harmonic/boundary/loop.js';
import { nakedLoops } from '../../harmonic/holes/naked.js';
import type { Neighbour } from '../../harmonic/tangency/borders.js';
import { describeObject, type Model, type ModelObject } from '../../model/model.js';
import { selectObjects, selectsAll, type Selection } from '../../model/selection.js';
import { plural } from '../../model/wording.js';

export type CurveObject = ModelObject & { geometry: Curve };

interface Boundary {
  curves: CurveObject[];
  /** What was selected and not used, and why. */
  skipped: [ModelObject, string][];
}

const MOST_CURVES = 500;

const isCurveObject = (object: ModelObject): object is CurveObject => isCurve(object.geometry);

function visibility({ layers = [] }: Model): (object: ModelObject) => boolean {
  const hiddenLayers = layers.filter(({ hidden }) => hidden).map(({ path }) => `${path}::`);
  return ({ hidden, layer }) => !hidden && !hiddenLayers.some((path) => `${layer}::`.startsWith(path));
}

/** Each word is an id, or else a name, or else a layer. */
function findByWords(model: Model, words: readonly string[], role: string): ModelObject[] {
  return [
    ...new Set(
      words.flatMap((word) => {
        for (const key of ['id', 'name', 'layer']) {
          try {
            return selectObjects(model, { [key]: [word] });
          } catch (error) {
            if (!(error instanceof InputError)) throw error;
          }
        }
        throw new InputError(`no object has ${JSON.stringify(word)} as its id, name or layer, so it cannot be ${role}`);
      }),
    ),
  ];
}

export function findSecondRows(model: Model, words: readonly string[]): CurveObject[] {
  const curves = findByWords(model, words, 'a second row')
    .filter(isCurveObject)
    .filter(({ block }) => block === undefined);
  if (words.length && !curves.length) throw new InputError(`there is no curve among ${words.join(', ')} to be a second row`);
  return curves;
}

/** With `true`, every surface that is shown. */
export function findNeighbours(model: Model, wanted: true | readonly string[], patchId: string): Neighbour[] {
  const objects = wanted === true ? selectObjects(model, {}).filter(visibility(model)) : findByWords(model, wanted, 'a neighbour');
  return objects.flatMap(({ id, geometry, block }) => {
    const usable = block === undefined && id !== patchId;
    return usable && (isSurface(geometry) || geometry.type === 'triangle' || geometry.type === 'brep') ? { id, geometry } : [];
  });
}

function tally(curves: readonly CurveObject[]): string {
  const layers = groupBy(curves, ({ layer }) => [layer]);
  const entries =
    layers.size > 1
      ? [...layers].map(([layer, { length }]) => `${length} on ${layer === undefined ? 'no layer' : `the layer ${JSON.stringify(layer)}`}`)
      : curves.map(({ id, name }) => JSON.stringify(name ?? id));
  return `${entries.slice(0, 8).join(', ')}${entries.length > 8 ? ', …' : ''}`;
}

/** Each curve that was copied onto an earlier one, in either direction, with that one. */
function findCopies(curves: readonly CurveObject[]): Map<ModelObject, CurveObject> {
  const traces = curves.map(({ geometry }) =>
    Array.from({ length: 17 }, (_, i) => curvePoint(geometry, remap(i, [0, 16], curveDomain(geometry)))),
  );
  return new Map(
    traces.flatMap((trace, i) => {
      const near = 1e-9 * Math.max(...trace.map((point) => distance(point, trace[0])));
      const matches = (points: readonly Point[]): boolean => points.every((point, k) => distance(point, trace[k]) <= near);
      const first = traces.findIndex((other) => matches(other) || matches(other.toReversed()));
      return first < i ? [[curves[i], curves[first]] as const] : [];
    }),
  );
}

/** Hidden curves count only if they are named, or if no other is there. */
export function findBoundary(model: Model, selection: Selection, secondRows: readonly ModelObject[]): Boundary {
  const everything = selectsAll(selection);
  const chosen = selectObjects(model, selection).filter((object) => !secondRows.includes(object));
  const named = new Set(
    selection.name?.length || selection.id?.length ? selectObjects(model, { name: selection.name, id: selection.id }) : [],
  );
  const placed = chosen.filter(isCurveObject).filter(({ block }) => block === undefined);
  const isShown = visibility(model);
  const shown = placed.filter((object) => named.has(object) || isShown(object));
  const candidates = shown.length ? shown : placed;
  const copies = findCopies(candidates.length <= MOST_CURVES ? candidates : []);
  const curves = candidates.filter((object) => !copies.has(object));
  const where = everything ? 'the model' : 'the selection';
  if (!curves.length) {
    const inBlocks = chosen.some(isCurveObject) ? ' outside its blocks: explode the block that holds them' : '';
    const holed = chosen.some(({ geometry }) => geometry.type === 'brep' && nakedLoops(geometry).loops.length);
    throw new InputError(`${where} has no curves to fill${inBlocks || (holed ? ': --holes looks for holes in its Breps' : '')}`);
  }
  if (curves.length > MOST_CURVES) {
    throw new InputError(
      `${where} has ${curves.length} curves (${tally(curves)}), and the limit is ${MOST_CURVES}: choose those of one hole`,
    );
  }
  const reasonFor = (object: ModelObject): string => {
    if (copies.has(object)) return `it is a copy of ${describeObject(copies.get(object)!)}`;
    return !isCurveObject(object) ? 'it is not a curve' : object.block === undefined ? 'it is hidden' : 'it is inside a block';
  };
  const unused = chosen.filter((object) => !curves.includes(object as CurveObject) && (named.has(object) || isCurveObject(object)));
  return { curves, skipped: unused.map((object) => [object, reasonFor(object)]) };
}

export function refuseOpenLoop(curves: readonly CurveObject[], { gap }: CurveLoop, selection: Selection, tolerance: number): never {
  const [from, to] = gap.between.map((index, k) => `${describeObject(curves[index])} at ${formatPoint(gap.ends[k])}`);
  throw new InputError(
    `the ${selectsAll(selection) ? 'model' : 'selection'} has ${plural(curves.length, 'curve')} (${tally(curves)}), which are not one loop ` +
      `within the tolerance ${formatNumber(tolerance)}: there is a gap of ${formatNumber(gap.width)} between ${from} and ${to}. ` +
      'Choose the curves of one hole by layer, name or id',
  );
}

export const namedCurve = (object: CurveObject): { curve: Curve; label: string } => ({
  curve: object.geometry,
  label: describeObject(object),
});
