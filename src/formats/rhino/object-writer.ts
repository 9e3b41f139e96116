/** A model's object → its record. Only the attributes that differ from what was read are touched. */
import { isCurve, isFreeform } from '../../geometry/domain.js';
import { describeObject, type ModelObject } from '../../model/model.js';
import { ITEM, MODE, NO_ATTRIBUTES, SOURCE, byteItem, withItems, type Attributes } from './attributes.js';
import type { Write } from './chunk-writer.js';
import { packColor, unpackColor } from './color.js';
import { OBJECT_TYPE, type Session } from './geometry-reader.js';
import { writeGeometry, type Writable } from './geometry-writer.js';
import { idRecord, storedId } from './ids.js';
import type { LayerTable } from './layers.js';
import type { MaterialTable } from './materials.js';
import { writeObjectRecord } from './object-record.js';
import type { Source } from './read.js';
import { same } from './same.js';
import { parseStored, replaceUserText } from './stored-object.js';

export interface Writing extends Session {
  readonly layers: LayerTable;
  readonly materials: MaterialTable;
  /** Of the objects written anew that openNURBS calls invalid. */
  readonly defects: string[];
}

function objectTypeOf(geometry: Writable, object: Uint8Array): number {
  if (isFreeform(geometry)) return isCurve(geometry) ? OBJECT_TYPE.Curve : OBJECT_TYPE.Surface;
  const { className } = parseStored(object);
  return geometry.type === 'instance' ? OBJECT_TYPE.Instance : OBJECT_TYPE[className as keyof typeof OBJECT_TYPE];
}

function attributesOf(object: ModelObject, source: Source | undefined, { layers, materials, dialect }: Writing): Attributes {
  const { name, color, opacity = 1, hidden, block } = object;
  const old = source?.record.attributes;
  const changed = (...keys: (keyof ModelObject)[]): boolean => keys.some((key) => !same(object[key], source?.object[key]));
  const byte =
    (value: number): Write =>
    (writer) =>
      writer.byte(value);
  const id = storedId(object.id, 'object');
  const layer = old && !changed('layer') ? old.layer : layers.find(object.layer).index;
  const changes: [number, Write | undefined][] = [];
  if (changed('name')) changes.push([ITEM.name, name ? (writer) => writer.text(name) : undefined]);
  if (changed('color', 'opacity')) {
    // From Rhino 7 on, shaded views show a colour's own transparency. Rendered views show the material's.
    const packed = color && packColor(color, dialect.archive3dm >= 70 ? opacity : 1);
    changes.push([ITEM.color, color && ((writer) => writer.int(packed!))], [ITEM.colorSource, color && byte(SOURCE.object)]);
  }
  if (changed('opacity')) {
    const material = opacity < 1 ? materials.indexOf(color ?? unpackColor(layers.find(object.layer).color), opacity) : -1;
    changes.push([ITEM.material, (writer) => writer.int(material)], [ITEM.materialSource, byte(SOURCE.object)]);
  }
  if (changed('hidden', 'block')) {
    const display = ((old && byteItem(old, ITEM.mode)) ?? 0) & 0xf0;
    const mode = block !== undefined ? MODE.inBlock : hidden ? MODE.hidden : MODE.normal;
    changes.push([ITEM.visible, hidden ? byte(0) : undefined], [ITEM.mode, byte(display | mode)]);
  }
  return old && !changes.length && old.id === id && old.layer === layer
    ? old
    : withItems({ ...(old ?? NO_ATTRIBUTES), id, layer }, changes);
}

function storedGeometry(
  object: ModelObject,
  source: Source | undefined,
  writing: Writing,
): { objectType: number; object: Uint8Array } | undefined {
  const original = source && { stored: source.record.stored, geometry: source.object.geometry };
  if (source && same(object.geometry, source.object.geometry)) {
    return { objectType: source.record.objectType, object: source.record.stored.whole };
  }
  const geometry = object.geometry.type === 'foreign' ? object.geometry.mesh : object.geometry;
  if (object.geometry.type === 'foreign') {
    writing.notes.add(
      `Objects of the kind ${object.geometry.kind} came without their data, and are ${geometry ? 'written as meshes' : 'left out'}.`,
    );
  }
  if (!geometry) return undefined;
  const { bytes, defect } = writeGeometry(geometry, original, writing);
  if (defect) writing.defects.push(`${describeObject(object)}: ${defect}`);
  return { objectType: objectTypeOf(geometry, bytes), object: bytes };
}

/** Undefined for an object that cannot be written. */
export function objectRecord(object: ModelObject, source: Source | undefined, writing: Writing): Uint8Array | undefined {
  const stored = storedGeometry(object, source, writing);
  if (!stored) return undefined;
  const attributes = attributesOf(object, source, writing);
  const old = source?.record;
  const sameText = old && same(object.userText, source.object.userText);
  if (sameText && attributes === old.attributes && stored.object === old.stored.whole) return old.whole;
  const userData = sameText
    ? old.userData.map(({ whole }) => whole)
    : replaceUserText(old?.userData ?? [], { ...object.userText, ...idRecord(object.id, 'object') }, writing.dialect);
  return writeObjectRecord({ ...stored, attributes, userData }, old);
}
