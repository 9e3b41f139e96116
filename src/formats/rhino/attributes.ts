/** An object's attributes: its id, its layer, and numbered items for all that is not as by default. */
import { ANONYMOUS, ChunkReader, damage, type Chunk } from './chunk-reader.js';
import { ChunkWriter, type Write } from './chunk-writer.js';

export const ITEM = {
  name: 1,
  material: 4,
  rendering: 5,
  color: 6,
  visible: 11,
  mode: 12,
  colorSource: 13,
  materialSource: 16,
  groups: 18,
  space: 19,
} as const;
export const SOURCE = { layer: 0, object: 1, material: 2 } as const;
export const MODE = { normal: 0, hidden: 1, inBlock: 3 } as const;

/** The sizes of items 1 to 19, where they are fixed. Later items are kept unread. */
const SIZES = [0, 0, 0, 4, 4, 0, 4, 4, 8, 1, 4, 1, 1, 1, 1, 1, 1, 1, 0, 1];

export interface Attributes {
  readonly version: number;
  readonly id: string;
  readonly layer: number;
  readonly items: ReadonlyMap<number, Uint8Array>;
  /** The later items, and the closing zero. */
  readonly rest: Uint8Array;
}

export const NO_ATTRIBUTES: Omit<Attributes, 'id' | 'layer'> = { version: 0x20, items: new Map(), rest: Uint8Array.of(0) };

export function readAttributes(chunk: Chunk): Attributes {
  return ChunkReader.open(chunk, (reader) => {
    const [version, id, layer] = [reader.byte(), reader.uuid(), reader.int()];
    if (version >> 4 !== 2) throw damage(`an object's attributes have the unknown version ${version >> 4}`);
    const items = new Map<number, Uint8Array>();
    for (let item = reader.byte(); item > 0 && item < SIZES.length; item = reader.byte()) {
      const start = reader.position;
      if (item === ITEM.rendering) reader.next();
      else if (item === ITEM.groups) reader.ints();
      else if (SIZES[item]) reader.skip(SIZES[item]);
      else reader.text();
      items.set(item, chunk.body.subarray(start, reader.position));
    }
    return { version, id, layer, items, rest: chunk.body.subarray(reader.position - 1) };
  });
}

/** Some later items are chunks, which stay out of the checksum. Each Rhino adds items, so they are known by their headers. */
function writeRest(writer: ChunkWriter, rest: Uint8Array): void {
  const view = new DataView(rest.buffer, rest.byteOffset, rest.length);
  for (let at = 0; at < rest.length;) {
    const size = at + 12 <= rest.length && view.getUint32(at, true) === ANONYMOUS ? 12 + Number(view.getBigUint64(at + 4, true)) : Infinity;
    if (at + size <= rest.length) writer.nested(rest.subarray(at, (at += size)));
    else writer.byte(rest[at++]);
  }
}

export function writeAttributes(writer: ChunkWriter, { version, id, layer, items, rest }: Attributes): void {
  writer.byte(version).uuid(id).int(layer);
  for (const [item, bytes] of [...items].sort(([a], [b]) => a - b)) writer.byte(item)[item === ITEM.rendering ? 'nested' : 'bytes'](bytes);
  writeRest(writer, rest);
}

export function itemOf<T>({ items }: Attributes, item: number, read: (reader: ChunkReader) => T): T | undefined {
  const bytes = items.get(item);
  return bytes && read(new ChunkReader(bytes));
}

export const byteItem = ({ items }: Attributes, item: number): number | undefined => items.get(item)?.[0];

/** An item without a writer goes back to its default. */
export function withItems(attributes: Attributes, changes: readonly [item: number, write: Write | undefined][]): Attributes {
  const items = new Map(attributes.items);
  for (const [item, write] of changes) {
    if (write) items.set(item, ChunkWriter.write(write));
    else items.delete(item);
  }
  return { ...attributes, items };
}
