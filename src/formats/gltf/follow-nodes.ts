/** Makes the recorded model agree with its nodes, which another tool may have moved, scaled, copied or deleted. */
import { v5 as uuid } from 'uuid';
import type { Block, Model, ModelObject } from '../../model/model.js';
import { placementStretch, placements } from '../../model/placement.js';
import { BOUND_KEY, recordedLength } from '../../model/records.js';
import { roundUp } from '../../geometry/rounding.js';
import { AnchorPool, isAt, type Anchor } from './anchors.js';
import { groupBy } from '../../groups.js';

const NAMESPACE = '0c1f6a52-7d0b-4c57-9a53-6f2d8e41b7c9';

/** How many of the latest new blocks are tried for an object that has moved in the same way. */
const RECENT = 16;

type AnchorsOf = (object: ModelObject) => readonly Anchor[] | undefined;

const derivedId = (...parts: unknown[]): string => uuid(new TextEncoder().encode(JSON.stringify(parts)), NAMESPACE);

/** An instance at the top of the model takes its anchors' transforms. */
function followInstance(object: ModelObject, anchors: readonly Anchor[] | undefined): ModelObject[] {
  const { geometry } = object;
  if (!anchors || geometry.type !== 'instance' || object.block !== undefined) return [object];
  return anchors.map((anchor, i) => {
    const id = i ? derivedId(object.id, anchor.site.index) : object.id;
    return !i && isAt(anchor, geometry.transform) ? object : { ...object, id, geometry: { ...geometry, transform: anchor.transform } };
  });
}

/** Takes out the blocks that have lost all their members, and so their instances. */
function withoutEmptied(model: Model, before: Model): Model {
  const filled = new Set(model.objects.map(({ block }) => block));
  const emptied = new Set(before.objects.flatMap(({ block }) => (block === undefined || filled.has(block) ? [] : block)));
  if (!emptied.size) return model;
  const objects = model.objects.filter(({ geometry }) => geometry.type !== 'instance' || !emptied.has(geometry.instanceOf));
  return withoutEmptied({ ...model, objects, blocks: model.blocks?.filter(({ id }) => !emptied.has(id)) }, model);
}

/**
 * An object that is not where the model puts it goes into a new block, with an instance at each of its anchors. Its own
 * numbers and its id stay as they are.
 * @param anchorsOf Undefined for an object that is not the record's.
 */
export function followNodes(recorded: Model, anchorsOf: AnchorsOf): { model: Model; notes: string[] } {
  const model = { ...recorded, objects: recorded.objects.flatMap((object) => followInstance(object, anchorsOf(object))) };
  const expected = groupBy(placements(model), ({ object }) => [object]);

  const made: { block: Block; anchors: readonly Anchor[] }[] = [];
  const blockFor = ({ id }: ModelObject, anchors: readonly Anchor[]): string => {
    const alike = made
      .slice(-RECENT)
      .find(
        (other) =>
          other.anchors.length === anchors.length &&
          anchors.every((anchor, i) => anchor.hidden === other.anchors[i].hidden && isAt(anchor, other.anchors[i].transform)),
      );
    if (alike) return alike.block.id;
    const block = derivedId(id, anchors.length, anchors[0].transform, recorded.blocks?.length);
    made.push({ block: { id: block, name: `Placed ${block.slice(0, 8)}` }, anchors });
    return block;
  };
  const kept = model.objects.flatMap((object): ModelObject[] => {
    const anchors = object.geometry.type === 'instance' ? undefined : anchorsOf(object);
    if (!anchors) return [object];
    const [pool, places] = [new AnchorPool(anchors), expected.get(object) ?? []];
    if (places.length === anchors.length && places.every(({ transform }) => pool.claim(transform))) return [object];
    return anchors.length ? [{ ...object, block: blockFor(object, anchors) }] : [];
  });
  const instances = made.flatMap(({ block, anchors }) =>
    anchors.map(({ transform, hidden }, i): ModelObject => ({
      id: derivedId(block.id, i),
      geometry: { type: 'instance', instanceOf: block.id, transform },
      ...(hidden && { hidden }),
    })),
  );
  const blocks = made.length ? { blocks: [...(model.blocks ?? []), ...made.map(({ block }) => block)] } : {};

  const remaining = new Map(kept.map((object) => [object.id, object]));
  const deleted = recorded.objects.filter(({ id }) => !remaining.has(id)).length;
  const moved = recorded.objects.filter((object) => (remaining.get(object.id) ?? object) !== object).length;
  const notes = [
    ...(moved ? [`Another tool has moved, scaled or copied the nodes of ${moved} of the objects, so they are read as instances.`] : []),
    ...(deleted ? [`Another tool has deleted the nodes of ${deleted} of the objects, so they are left out.`] : []),
  ];
  return { model: withoutEmptied({ ...model, objects: [...kept, ...instances], ...blocks }, model), notes };
}

/** A recorded bound is as placed, so it has to grow when a node is scaled up afterwards. */
export function withStretchedBounds(model: Model, stretchWhenWritten: (object: ModelObject) => number): Model {
  const stretchOf = placementStretch(model);
  const objects = model.objects.map((object) => {
    const bound = recordedLength(object.userText, BOUND_KEY);
    const growth = bound ? stretchOf(object) / stretchWhenWritten(object) : 1;
    return growth > 1 ? { ...object, userText: { ...object.userText, [BOUND_KEY]: String(roundUp(bound! * growth)) } } : object;
  });
  return { ...model, objects };
}
