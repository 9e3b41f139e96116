/** A record of the object table or the light table: the object, its attributes and their user data. */
import { ChunkReader, damage, type Chunk } from './chunk-reader.js';
import { ChunkWriter, NIL_ID } from './chunk-writer.js';
import { NO_ATTRIBUTES, readAttributes, writeAttributes, type Attributes } from './attributes.js';
import { OBJECT_TYPE } from './geometry-reader.js';
import { OBJECT, OBJECT_END, parseStored, userDataIn, type StoredObject, type UserData } from './stored-object.js';

export const TYPE = 0x82000071;
export const OBJECT_CODES = { record: 0x20008070, attributes: 0x02008072, userData: 0x02000073, end: 0x8200007f };
export const LIGHT_CODES = { record: 0x20008060, attributes: 0x02008061, userData: 0x02000062, end: 0x8200006f };

export interface ObjectRecord {
  readonly whole: Uint8Array;
  readonly isLight: boolean;
  readonly objectType: number;
  readonly stored: StoredObject;
  readonly attributes: Attributes;
  readonly userData: readonly UserData[];
  readonly chunks: readonly Chunk[];
}

export function readObjectRecord(record: Chunk): ObjectRecord {
  const isLight = record.code === LIGHT_CODES.record;
  const codes = isLight ? LIGHT_CODES : OBJECT_CODES;
  if (record.code !== codes.record) throw damage('its table of objects holds something else');
  const chunks = ChunkReader.open(record, (reader) => reader.chunks());
  const [type, object, attributes, userData] = [TYPE, OBJECT, codes.attributes, codes.userData].map((code) =>
    chunks.find((chunk) => chunk.code === code),
  );
  if (!object) throw damage('a record holds no object');
  return {
    whole: record.whole,
    isLight,
    chunks,
    objectType: isLight ? OBJECT_TYPE.Light : (type?.value ?? 0),
    stored: parseStored(object.whole),
    attributes: attributes ? readAttributes(attributes) : { ...NO_ATTRIBUTES, id: NIL_ID, layer: 0 },
    userData: userData ? userDataIn(new ChunkReader(userData.body).chunks()) : [],
  };
}

interface RecordParts {
  readonly objectType: number;
  readonly object: Uint8Array;
  readonly attributes: Attributes;
  /** Whole chunks. */
  readonly userData: readonly Uint8Array[];
}

/** What `old` holds besides these parts stays, and so do its attributes' bytes if they are the same. */
export function writeObjectRecord({ objectType, object, attributes, userData }: RecordParts, old?: ObjectRecord): Uint8Array {
  const codes = old?.isLight ? LIGHT_CODES : OBJECT_CODES;
  const sameAttributes = attributes === old?.attributes && old.chunks.find(({ code }) => code === codes.attributes);
  return ChunkWriter.write((writer) =>
    writer.chunk(codes.record, () => {
      if (!old?.isLight) writer.short(TYPE, objectType);
      writer.nested(object);
      if (sameAttributes) writer.nested(sameAttributes.whole);
      else writer.chunk(codes.attributes, () => writeAttributes(writer, attributes));
      if (userData.length) writer.chunk(codes.userData, () => userData.reduce((_, item) => writer.nested(item), writer).short(OBJECT_END));
      for (const { code, whole } of old?.chunks ?? []) {
        if (![TYPE, OBJECT, codes.attributes, codes.userData, codes.end].includes(code)) writer.nested(whole);
      }
      writer.short(codes.end);
    }),
  );
}
