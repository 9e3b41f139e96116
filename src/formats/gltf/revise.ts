/** Model → changes to the glTF JSON that it was read from. A new file is a change to an empty one. */
import { geometryToJson } from '../../model/geometry-json.js';
import type { Model, ModelObject } from '../../model/model.js';
import { placementStretch } from '../../model/placement.js';
import { BOUND_KEY } from '../../model/records.js';
import type { ForeignPart } from './foreign.js';
import { SolidReader, digestOf } from './kittycad/solids.js';
import type { KittycadJson } from './kittycad/types.js';
import { NotInPlace, writeKittycad, type KittycadChange } from './kittycad/write.js';
import { withLink, type Revision } from './node-editor.js';
import { placeObjects } from './place-objects.js';
import type { Reading } from './read.js';
import { recordToJson, withoutRenderMeshes, type Adopted } from './record.js';
import { summaryOf, withSummary } from './summary.js';
import { KITTYCAD, TOLBAND, extensionData, withExtension } from './types.js';

export const EMPTY_FILE: Reading = {
  json: { asset: { version: '2.0', generator: 'tolband' }, scene: 0, scenes: [{ nodes: undefined! }] },
  model: { units: 'm', objects: [] },
  parts: new Map(),
  foreignBlocks: new Set(),
  adopted: new Map(),
  anchors: new Map(),
  ownSites: [],
  isReworked: false,
};

interface Held {
  part: ForeignPart;
  before: ModelObject;
  after: ModelObject;
}

/** The objects whose geometry the file holds in its own way. Only a KITTYCAD NURBS can change there. */
function heldObjects(model: Model, reading: Reading): Held[] {
  const objects = new Map(model.objects.map((object) => [object.id, object]));
  if (reading !== EMPTY_FILE && model.units !== reading.model.units) throw new NotInPlace();
  return reading.model.objects.flatMap((before) => {
    const [part, after] = [reading.parts.get(before.id), objects.get(before.id)];
    if (!part) return [];
    if (!after || after.block !== before.block || (after.geometry !== before.geometry && !part.kittycad)) throw new NotInPlace();
    return { part, before, after };
  });
}

/** What the object has that the file's own data does not say. */
function additionsTo({ plain }: ForeignPart, object: ModelObject): Omit<Adopted, 'id'> {
  const differing = (['name', 'layer', 'color', 'opacity', 'hidden'] as const).filter(
    (key) => object[key] !== undefined && String(object[key]) !== String(plain[key]),
  );
  const text = Object.entries(object.userText ?? {}).filter(([key, value]) => plain.userText?.[key] !== value);
  return { ...Object.fromEntries(differing.map((key) => [key, object[key]])), ...(text.length && { userText: Object.fromEntries(text) }) };
}

function adoptedOf(held: readonly Held[], model: Model, reading: Reading, kittycad: KittycadJson | undefined): Adopted[] {
  const stretchOf = placementStretch(model);
  const reader = kittycad && new SolidReader(kittycad);
  return held.flatMap(({ part, before, after }) => {
    const { id, geometry, userText } = after;
    const source = part.kittycad;
    const trimmed =
      source?.kind === 'solid' && geometry.type === 'brep' && geometry !== before.geometry
        ? { digest: digestOf(reader!.bare(source.index)), brep: geometryToJson(withoutRenderMeshes(geometry)), caveat: source.caveat }
        : reading.adopted.get(id)?.trimmed;
    const added = { ...additionsTo(part, after), ...(userText?.[BOUND_KEY] && { stretch: stretchOf(after) }), ...(trimmed && { trimmed }) };
    return Object.keys(added).length ? { id, ...added } : [];
  });
}

function notesOn(model: Model, own: readonly ModelObject[], reading: Reading): string[] {
  const known = new Set(reading.model.objects.map(({ geometry }) => geometry));
  const kinds = new Set(own.flatMap(({ geometry }) => (geometry.type === 'foreign' && !known.has(geometry) ? geometry.kind : [])));
  return [
    ...(model.units === 'none' && reading === EMPTY_FILE ? ['The model has no units, so one unit is shown as one metre.'] : []),
    ...(kinds.size ? [`Only a placeholder, with a mesh if it has one, is written for: ${[...kinds].join(', ')}.`] : []),
  ];
}

/** Throws `NotInPlace` if the model has changed what only the file's own data can hold. */
export function revise(model: Model, reading: Reading, chordTolerance: number | undefined): Revision & { notes: string[] } {
  const held = heldObjects(model, reading);
  const own = model.objects.filter(({ id }) => !reading.parts.has(id));
  const notes = notesOn(model, own, reading);
  const changes = held.flatMap(({ part, before, after }): KittycadChange[] =>
    after.geometry === before.geometry ? [] : [{ source: part.kittycad!, before: before.geometry, after: after.geometry }],
  );
  let kittycad = extensionData<KittycadJson>(reading.json, KITTYCAD);
  if (changes.length) {
    kittycad = writeKittycad(kittycad!, changes, notes);
    notes.push(`The NURBS of ${KITTYCAD} were replaced in place. Its meshes are kept, and still show the source.`);
  }

  const editor = placeObjects(model, reading, chordTolerance, notes);
  if (editor.droppedMeshes && reading.isReworked) {
    notes.push('Changed meshes were made again, without any materials, attributes or extensions that another tool gave them.');
  }
  const adopted = adoptedOf(held, model, reading, kittycad);
  const adoptedIds = new Set(adopted.map(({ id }) => id));
  for (const { part, before, after } of held.filter((entry) => entry.after !== entry.before && adoptedIds.has(entry.after.id))) {
    const summary = summaryOf(after, model.units);
    for (const index of part.nodes) {
      editor.update(index, (node) => withLink({ ...node, extras: withSummary(node.extras, summary, before) }, { adopts: part.base }));
    }
  }

  const revision = editor.finish();
  const blocks = model.blocks?.filter(({ id }) => !reading.foreignBlocks.has(id));
  const hasNews = own.length || adopted.length || model.layers?.length || model.userText || model.tolerance;
  if (!hasNews && reading !== EMPTY_FILE && !extensionData(reading.json, TOLBAND)) {
    return { ...revision, json: withExtension(revision.json, KITTYCAD, kittycad), notes };
  }
  const record = recordToJson(
    { ...model, objects: own, blocks: blocks?.length || !reading.foreignBlocks.size ? blocks : undefined },
    adopted,
  );
  const extensionsUsed = [...new Set([...(reading.json.extensionsUsed ?? []), TOLBAND])];
  return {
    ...revision,
    json: { ...withExtension(withExtension(revision.json, KITTYCAD, kittycad), TOLBAND, record), extensionsUsed },
    notes,
  };
}
