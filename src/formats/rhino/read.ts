/** A .3dm file → a model, with an origin that lets the writer pass the rest of the file through. */
import { within } from '../../errors.js';
import { describeObject, type Model, type ModelObject, type Origin, type UserText } from '../../model/model.js';
import { plural } from '../../model/wording.js';
import { TABLE, archiveVersion, objectRecordsOf, parseArchive, recordsOf, type Archive } from './archive.js';
import { ITEM, MODE, SOURCE, byteItem, itemOf, type Attributes } from './attributes.js';
import { readDefinitions } from './blocks.js';
import { NIL_ID } from './chunk-writer.js';
import { packedOpacity, unpackColor } from './color.js';
import { readDocumentText, readMeasures } from './document.js';
import { readGeometry, type Session } from './geometry-reader.js';
import { ID_KEY, madeId, modelId, storedId } from './ids.js';
import { modelLayer, readLayers, type StoredLayer } from './layers.js';
import { readMaterials, type Material } from './materials.js';
import { NET_KEY } from './net-record.js';
import { readObjectRecord, type ObjectRecord } from './object-record.js';
import { upgrade } from './old-versions.js';
import { loadOpenNurbs } from './opennurbs.js';
import { isUserText, readUserText } from './stored-object.js';

const PAGE_SPACE = 2;

export interface Source {
  readonly record: ObjectRecord;
  readonly object: ModelObject;
}

export interface RhinoOrigin extends Origin {
  readonly format: '3dm';
  readonly archive: Archive;
  /** By the model's id. */
  readonly sources: ReadonlyMap<string, Source>;
  readonly userText?: UserText;
}

type Look = Pick<ModelObject, 'color' | 'opacity' | 'hidden'>;

function lookOf(
  attributes: Attributes,
  layer: StoredLayer | undefined,
  materials: ReadonlyMap<number, Material>,
  isInBlock: boolean,
): Look {
  const int = (item: number): number | undefined => itemOf(attributes, item, (reader) => reader.int());
  const material = materials.get(
    (byteItem(attributes, ITEM.materialSource) === SOURCE.object ? int(ITEM.material) : layer?.material) ?? -1,
  );
  const colorSource = byteItem(attributes, ITEM.colorSource);
  const packed = colorSource === SOURCE.object ? (int(ITEM.color) ?? 0) : undefined;
  const color = packed !== undefined ? unpackColor(packed) : colorSource === SOURCE.material ? material?.color : undefined;
  const shown = packed ?? layer?.color ?? 0;
  // A colour of no opacity at all is one that was never set.
  const opacity = material && material.opacity < 1 ? material.opacity : packedOpacity(shown) || 1;
  const mode = (byteItem(attributes, ITEM.mode) ?? 0) & 15;
  // Nor does a model view show what is on a layout page, or is left over from a block that is gone.
  const hidden =
    byteItem(attributes, ITEM.visible) === 0 ||
    mode === MODE.hidden ||
    byteItem(attributes, ITEM.space) === PAGE_SPACE ||
    (mode === MODE.inBlock && !isInBlock);
  return { ...(color && { color }), ...(opacity < 1 && { opacity }), ...(hidden && { hidden }) };
}

function exclusiveTo(archive: Archive, records: readonly ObjectRecord[]): string[] {
  const hasOwnData = ({ stored, userData }: ObjectRecord): boolean =>
    userData.some((item) => !isUserText(item)) || Object.keys(readUserText(stored.userData)).some((key) => key !== NET_KEY);
  const sizeOf = (table: number): number => recordsOf(archive, table).length;
  const counts: [number, string][] = [
    [sizeOf(TABLE.materials), 'material'],
    [sizeOf(TABLE.groups), 'group'],
    [sizeOf(TABLE.bitmaps), 'embedded image'],
    [sizeOf(TABLE.mappings), 'texture mapping'],
    [sizeOf(TABLE.linetypes), 'linetype'],
    [sizeOf(TABLE.history), 'history record'],
  ];
  const withData = records.filter(hasOwnData).length;
  const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
  return [
    ...counts.filter(([count]) => count).map(([count, noun]) => counted(count, noun)),
    ...(withData ? [`the plug-in data or geometry user text of ${counted(withData, 'object')}`] : []),
    'views and other document settings',
  ];
}

/** `isStoredId` tells whether an id is the file's own. An object without one, or with another's, gets one from its position. */
function readArchive(archive: Archive, session: Session, isStoredId: (id: string) => boolean, lost = 0): Model {
  const layers = readLayers(archive);
  const layerAt = new Map(layers.toReversed().map((layer) => [layer.index, layer]));
  const materials = new Map(readMaterials(archive).map((material) => [material.index, material]));
  const definitions = readDefinitions(archive);
  const blockOf = new Map(definitions.flatMap(({ id, members }) => members.map((member) => [member, id])));
  const blockIds = new Map(definitions.map(({ id }) => [storedId(id, 'block'), id]));
  const linked = definitions.filter((definition) => definition.linked).map(({ name }) => JSON.stringify(name));
  if (linked.length) session.notes.add(`The objects of linked blocks are in other files, which are not read: ${linked.join(', ')}.`);

  const records = objectRecordsOf(archive).map(readObjectRecord);
  const sources = new Map<string, Source>();
  const taken = new Set([NIL_ID]);
  const objects = records.map((record, position): ModelObject => {
    const { attributes } = record;
    const allText = readUserText(record.userData);
    const { [ID_KEY]: idRecord, ...userText } = allText;
    const isOwn = isStoredId(attributes.id) && taken.size < taken.add(attributes.id).size;
    const id = isOwn ? modelId(attributes.id, 'object', allText) : madeId('position', position);
    const name = itemOf(attributes, ITEM.name, (reader) => reader.text());
    let geometry = within(describeObject({ id, name }), () => readGeometry(record.stored, record.objectType, session));
    if (geometry.type === 'instance') geometry = { ...geometry, instanceOf: blockIds.get(geometry.instanceOf) ?? geometry.instanceOf };
    const [layer, block] = [layerAt.get(attributes.layer), isOwn ? blockOf.get(attributes.id) : undefined];
    const object: ModelObject = {
      id,
      ...(name && { name }),
      ...(layer && { layer: layer.path }),
      ...lookOf(attributes, layer, materials, !!block),
      ...(block && { block }),
      ...(Object.keys(userText).length && { userText }),
      geometry,
    };
    sources.set(id, { record, object });
    return object;
  });

  const text = readDocumentText(archive);
  const userText = Object.keys(text).length ? text : undefined;
  const unread = Object.entries({ 'linked block': linked.length, 'old object': lost }).flatMap(([noun, count]) =>
    count ? plural(count, noun) : [],
  );
  const origin: RhinoOrigin = { format: '3dm', exclusive: exclusiveTo(archive, records), unread, archive, sources, userText };
  return {
    ...readMeasures(archive),
    objects,
    layers: layers.map(modelLayer),
    ...(userText && { userText }),
    ...(definitions.length && { blocks: definitions.map(({ id, name }) => ({ id, ...(name && { name }) })) }),
    ...(session.notes.size && { notes: [...session.notes] }),
    origin,
  };
}

export async function readRhino(bytes: Uint8Array): Promise<Model> {
  if (archiveVersion(bytes) < 50) {
    const session = { openNurbs: await loadOpenNurbs(), notes: new Set<string>() };
    const { archive, ids, lost } = upgrade(bytes, session);
    return readArchive(archive, { ...session, dialect: archive }, (id) => ids.has(id), lost);
  }
  // A copy, since the model keeps these bytes and the caller may reuse its own.
  const archive = parseArchive(new Uint8Array(bytes));
  const openNurbs = await loadOpenNurbs();
  const model = readArchive(archive, { dialect: archive, openNurbs, notes: new Set() }, () => true);
  // Last, because openNURBS gives no cause. It also checks the parts that tolband only passes through.
  openNurbs.demandReadable(bytes);
  return model;
}
