/** Materials, as far as their colour and transparency go. */
import type { Color } from '../../geometry/types.js';
import { TABLE, recordOf, recordsOf, withRecords, type Archive } from './archive.js';
import { ChunkReader } from './chunk-reader.js';
import { NIL_ID, type ChunkWriter } from './chunk-writer.js';
import { packColor, unpackColor } from './color.js';
import { madeId } from './ids.js';
import { parseStored, writeStored } from './stored-object.js';

const RECORD = 0x20008040;
const WHITE = 0xffffff;
const GLASS_INDEX = 1.56;
/** Which of a component's attributes follow, from version 6 on. */
const HAS = { id: 1, parent: 2, index: 4, name: 8 };

export interface Material {
  readonly index: number;
  readonly id: string;
  readonly color: Color;
  readonly opacity: number;
}

function readLook(reader: ChunkReader): Pick<Material, 'color' | 'opacity'> {
  reader.skip(16 + 4);
  const color = unpackColor(reader.int());
  reader.skip(4 * 4 + 3 * 8);
  // Twelve digits undo the rounding of 1 − (1 − opacity).
  const opacity = Number((1 - reader.double()).toFixed(12));
  return { color, opacity: opacity >= 0 && opacity < 1 ? opacity : 1 };
}

function readMaterial(reader: ChunkReader, position: number): Material {
  return reader.versioned((body) => {
    const identity = body.versioned((component) => {
      const has = component.int();
      const id = has & HAS.id ? component.uuid() : NIL_ID;
      if (has & HAS.parent) component.uuid();
      return { id, index: has & HAS.index ? component.int() : position };
    });
    return { ...identity, ...readLook(body) };
  });
}

function readOldMaterial(reader: ChunkReader): Material {
  reader.byte();
  return reader.versioned((body) => {
    const [id, index] = [body.uuid(), body.int(), body.text()];
    return { id, index, ...readLook(body) };
  });
}

/** A material in the layout of Rhino 3, which no later Rhino writes, is left out. */
export function readMaterials(archive: Archive): Material[] {
  return recordsOf(archive, TABLE.materials, RECORD).flatMap(({ body }, position) => {
    const data = parseStored(body).data.body;
    return data[0] === 0 ? readMaterial(new ChunkReader(data), position) : data[0] >> 4 === 2 ? readOldMaterial(new ChunkReader(data)) : [];
  });
}

function materialRecord({ id, index, color, opacity }: Material, archive3dm: number): Uint8Array {
  const name = `tolband ${color.join(',')} ${Number((100 * opacity).toPrecision(12))}%`;
  const look = (writer: ChunkWriter): ChunkWriter =>
    writer
      .uuid(NIL_ID)
      .int(0, packColor(color), 0, WHITE, WHITE, WHITE)
      .doubles([1, 0, 0, 1 - opacity])
      .versioned(() => writer.int(0));
  const object = writeStored('Material', (writer) => {
    if (archive3dm < 60) writer.byte(0x20).versioned(() => look(writer.uuid(id).int(index).text(name)).zeros(10), 3);
    else {
      writer.versioned(() => {
        writer.versioned(() =>
          writer
            .int(HAS.id | HAS.index | HAS.name)
            .uuid(id)
            .int(index)
            .text(name),
        );
        look(writer).zeros(7).doubles([0, 0, GLASS_INDEX]).uuid(NIL_ID).byte(0);
      });
    }
  });
  return recordOf(RECORD, object);
}

/** Finds tolband's material for a look by its id, and adds it if the file has none. */
export class MaterialTable {
  private readonly indices: Map<string, number>;
  private readonly added: Material[] = [];
  private next: number;

  constructor(archive: Archive) {
    const materials = readMaterials(archive);
    this.indices = new Map(materials.map(({ id, index }) => [id, index]));
    this.next = materials.reduce((next, { index }) => Math.max(next, index + 1), recordsOf(archive, TABLE.materials).length);
  }

  indexOf(color: Color, opacity: number): number {
    const id = madeId('material', ...color, opacity);
    if (!this.indices.has(id)) {
      this.indices.set(id, this.next);
      this.added.push({ id, index: this.next++, color, opacity });
    }
    return this.indices.get(id)!;
  }

  writeInto(archive: Archive): Archive {
    const kept = recordsOf(archive, TABLE.materials).map(({ whole }) => whole);
    return withRecords(archive, TABLE.materials, [...kept, ...this.added.map((material) => materialRecord(material, archive.archive3dm))]);
  }
}
