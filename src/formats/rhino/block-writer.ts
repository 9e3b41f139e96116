/** Brings the table of block definitions into line with the model. */
import { boxCorners, boxOfPoints, looseBox, unionOf, type Box } from '../../geometry/box.js';
import { transformPoint } from '../../geometry/transform.js';
import { memoized } from '../../memoized.js';
import type { Block, Geometry, ModelObject } from '../../model/model.js';
import { placementStretch } from '../../model/placement.js';
import { TABLE, withRecords, type Archive } from './archive.js';
import { definitionRecord, readDefinitions } from './blocks.js';
import { NO_BOX } from './chunk-writer.js';
import { storedId } from './ids.js';
import { acceptableName } from './layers.js';

function boxFinder(members: ReadonlyMap<string, readonly ModelObject[]>): (block: string) => Box {
  const boxOf = (geometry: Geometry): Box => {
    switch (geometry.type) {
      case 'instance': {
        const inner = blockBox(geometry.instanceOf);
        return inner.min[0] > inner.max[0]
          ? inner
          : boxOfPoints(boxCorners(inner).flatMap((corner) => transformPoint(geometry.transform, corner)));
      }
      case 'label':
        return boxOfPoints(geometry.point);
      case 'foreign':
        return boxOfPoints(geometry.mesh?.points ?? []);
      default:
        return 'points' in geometry ? boxOfPoints(geometry.points) : looseBox(geometry);
    }
  };
  const blockBox = memoized((block: string): Box => unionOf((members.get(block) ?? []).map(({ geometry }) => boxOf(geometry))));
  return blockBox;
}

/** `objects` are those that are written, and `readIds` the stored ids of all that were read. */
export function withBlocks(
  archive: Archive,
  blocks: readonly Block[],
  objects: readonly ModelObject[],
  readIds: ReadonlySet<string>,
  notes: Set<string>,
): Archive {
  const members = new Map<string, ModelObject[]>(blocks.map(({ id }) => [id, []]));
  const stored = new Map(readDefinitions(archive).map((definition, index) => [definition.id, { ...definition, index }]));
  for (const object of objects) {
    const { block, geometry } = object;
    if (
      geometry.type === 'instance' &&
      !members.has(geometry.instanceOf) &&
      (stored.has(geometry.instanceOf) || !readIds.has(storedId(object.id, 'object')))
    ) {
      members.set(geometry.instanceOf, []);
    }
    if (block !== undefined) {
      members
        .set(block, members.get(block) ?? [])
        .get(block)!
        .push(object);
    }
  }
  // This refuses a block that contains itself, which would hang Rhino.
  objects.forEach(placementStretch({ units: 'none', objects }));

  const names = new Map(blocks.map(({ id, name }) => [id, name]));
  const keepingNames = [...stored.values()].filter(({ id, name }) => members.has(id) && (names.get(id) ?? name) === name);
  const taken = new Set(keepingNames.map(({ name }) => name.toLowerCase()));
  const counts = new Map<string, number>();
  const uniqueName = (wanted: string): string => {
    const base = acceptableName(wanted);
    let [name, count] = [base, counts.get(base) ?? 1];
    while (taken.has(name.toLowerCase())) name = `${base} ${++count}`;
    counts.set(base, count);
    taken.add(name.toLowerCase());
    if (name !== wanted) notes.add('Some blocks are renamed, since Rhino needs names that are valid and differ.');
    return name;
  };
  const blockBox = boxFinder(members);
  let next = stored.size;
  const order = new Set([...[...stored.keys()].filter((id) => members.has(id)), ...members.keys()]);
  return withRecords(
    archive,
    TABLE.blocks,
    [...order].map((id) => {
      const old = stored.get(id);
      const ids = new Set(members.get(id)!.map((object) => storedId(object.id, 'object')));
      // A definition may list objects that the file does not hold. They stay listed.
      const listed = [...new Set([...(old?.members ?? []).filter((member) => ids.has(member) || !readIds.has(member)), ...ids])];
      const wanted = names.get(id) ?? old?.name ?? id;
      const name = wanted === old?.name ? wanted : uniqueName(wanted);
      if (old && name === old.name && String(listed) === String(old.members)) return old.whole;
      if (old?.hasSource) notes.add(`The block ${JSON.stringify(name)} has changed, so it no longer follows its source file.`);
      const { min, max } = blockBox(id);
      const box = min[0] <= max[0] ? [...min, ...max] : NO_BOX;
      return definitionRecord({ ...old, id, name, members: listed, box }, old?.index ?? next++, archive);
    }),
  );
}
