/** The layer table. A layer names its parent by id, and objects name their layer by index. */
import { InputError } from '../../errors.js';
import type { Color } from '../../geometry/types.js';
import { LIMITS } from '../../limits.js';
import type { Layer } from '../../model/model.js';
import { TABLE, recordOf, recordsOf, withRecords, type Archive } from './archive.js';
import { ChunkReader } from './chunk-reader.js';
import { NIL_ID } from './chunk-writer.js';
import { NO_COLOR, packColor, unpackColor } from './color.js';
import { madeId } from './ids.js';
import { parseStored, writeStored } from './stored-object.js';

const RECORD = 0x20008050;
const SEPARATOR = '::';
const DEFAULT_LAYER = 'Default';
const BLACK: Color = [0, 0, 0];
const MODE_HIDDEN = 1;

interface LayerRow {
  readonly index: number;
  readonly id: string;
  readonly parent: string;
  readonly name: string;
  readonly material: number;
  /** Packed. */
  readonly color: number;
  readonly hidden: boolean;
}

export interface StoredLayer extends LayerRow {
  readonly path: string;
}

function readLayer(reader: ChunkReader): LayerRow {
  const minor = reader.version(1);
  const [mode, index, , material, , color] = Array.from({ length: 6 }, () => reader.int());
  reader.skip(20);
  const name = reader.text();
  const hidden = (minor >= 1 && !reader.byte()) || mode === MODE_HIDDEN;
  const id = minor >= 5 ? (reader.skip(17), reader.uuid()) : NIL_ID;
  return { index, id, parent: minor >= 6 ? reader.uuid() : NIL_ID, name, material, color, hidden };
}

export function readLayers(archive: Archive): StoredLayer[] {
  const rows = recordsOf(archive, TABLE.layers, RECORD).map(({ body }) => readLayer(new ChunkReader(parseStored(body).data.body)));
  const byId = new Map(rows.filter(({ id }) => id !== NIL_ID).map((row) => [row.id, row]));
  return rows.map((row) => {
    const line = [row];
    for (let parent = byId.get(row.parent); parent; parent = byId.get(parent.parent)) {
      if (line.includes(parent) || line.length === LIMITS.nesting) break;
      line.unshift(parent);
    }
    return { ...row, path: line.map(({ name }) => name).join(SEPARATOR), hidden: line.some(({ hidden }) => hidden) };
  });
}

export const modelLayer = ({ path, color, hidden }: StoredLayer): Layer => ({ path, color: unpackColor(color), ...(hidden && { hidden }) });

function layerRecord({ index, id, parent, name, material, color, hidden }: LayerRow): Uint8Array {
  return recordOf(
    RECORD,
    writeStored('Layer', (writer) => {
      writer
        .byte(0x16)
        .int(0, index, -1, material, 0, color, 0)
        .doubles([0, 1])
        .text(name)
        .byte(hidden ? 0 : 1);
      writer.int(-1, NO_COLOR).doubles([0]).byte(0).uuid(id).uuid(parent).byte(1);
    }),
  );
}

/** Rhino wants a name that is not empty, has no control characters, and neither begins nor ends with a space. */
export function acceptableName(name: string): string {
  const trimmed = name.replace(/\p{Cc}+/gu, ' ').trim();
  return !trimmed || /^[([{}\])]/.test(trimmed) ? `_${trimmed}` : trimmed;
}

/** Finds layers by path, as Rhino does without regard to letter case, and adds those that the file lacks. */
export class LayerTable {
  private readonly known = new Map<string, StoredLayer>();
  private readonly wanted: Map<string, Layer>;
  private readonly stored: StoredLayer[];
  private readonly added: LayerRow[] = [];
  private next: number;

  constructor(
    archive: Archive,
    layers: readonly Layer[],
    private readonly notes: Set<string>,
  ) {
    this.stored = readLayers(archive);
    for (const layer of this.stored.toReversed()) this.known.set(layer.path.toLowerCase(), layer);
    this.next = this.stored.reduce((next, { index }) => Math.max(next, index + 1), 0);
    this.wanted = new Map(layers.toReversed().map((layer) => [layer.path, layer]));
    for (const { path } of layers) this.find(path);
  }

  /** Without a path: the default layer. */
  find(path = DEFAULT_LAYER): StoredLayer {
    const found = this.known.get(path.toLowerCase());
    if (found) return found;
    const names = path.split(SEPARATOR);
    if (names.length > LIMITS.nesting) throw new InputError(`layers are nested more than ${LIMITS.nesting} deep`);
    const name = acceptableName(names.pop()!);
    const parent = names.length ? this.find(names.join(SEPARATOR)) : undefined;
    const full = parent ? parent.path + SEPARATOR + name : name;
    if (full.toLowerCase() !== path.toLowerCase()) {
      this.notes.add(`The layer ${JSON.stringify(path)} is written as ${JSON.stringify(full)}, a name that Rhino accepts.`);
    }
    const { color = BLACK, hidden = false } = this.wanted.get(path) ?? {};
    let layer = this.known.get(full.toLowerCase());
    if (!layer) {
      const id = madeId('layer', full, this.next);
      layer = { index: this.next++, id, parent: parent?.id ?? NIL_ID, name, path: full, material: -1, color: packColor(color), hidden };
      this.added.push(layer);
    }
    this.known.set(path.toLowerCase(), layer).set(full.toLowerCase(), layer);
    return layer;
  }

  writeInto(archive: Archive): Archive {
    if (!this.known.size) this.find();
    const kept = recordsOf(archive, TABLE.layers, RECORD).map(({ whole }, i) => {
      const layer = this.stored[i];
      const wanted = this.known.get(layer.path.toLowerCase()) === layer ? this.wanted.get(layer.path) : undefined;
      const color = wanted?.color && String(wanted.color) !== String(unpackColor(layer.color)) ? packColor(wanted.color) : layer.color;
      const hidden = wanted ? !!wanted.hidden : layer.hidden;
      if (color === layer.color && hidden === layer.hidden) return whole;
      this.notes.add(
        `The layer ${JSON.stringify(layer.path)} has a new colour or visibility, and its linetype, lock and print settings are reset.`,
      );
      return layerRecord({ ...layer, color, hidden });
    });
    return withRecords(archive, TABLE.layers, [...kept, ...this.added.map(layerRecord)]);
  }
}
