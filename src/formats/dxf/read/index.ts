/** A DXF file → a model, with an origin that lets the writer patch the file. */
import { InputError } from '../../../errors.js';
import { isCurve } from '../../../geometry/domain.js';
import type { Curve } from '../../../geometry/types.js';
import { groupBy } from '../../../groups.js';
import { memoized } from '../../../memoized.js';
import { foreignData } from '../../../model/foreign-data.js';
import type { Foreign, Geometry, Layer, Model, ModelObject, Origin } from '../../../model/model.js';
import { placementStretch } from '../../../model/placement.js';
import { EXTERNAL_FILE, FIT_SPLINE, type Stored } from '../../../model/stored.js';
import { plural } from '../../../model/wording.js';
import { Unsupported } from '../../exchange/reading.js';
import { sourceIn, type ObjectRecord } from '../../exchange/record.js';
import { readColor } from '../colors.js';
import { readRecord } from '../record.js';
import type { Entity, Fields } from '../syntax/entity.js';
import { DxfFile } from '../syntax/file.js';
import { decodeName } from '../syntax/names.js';
import { readSections, type Sections, type Space } from '../syntax/sections.js';
import { readUnits } from '../units.js';
import { OnlyFitPoints, readCurve, type ReadCurve } from './curves.js';
import { bordersOf, readBorder, type Border } from './hatch.js';
import { MOST_OBJECTS, placesOf } from './inserts.js';

/** Paper space is a block that nothing places. */
const PAPER = '*PAPER_SPACE';
const MODEL_SPACE = /^[*$]MODEL_SPACE$/;

/** These hold curves or surfaces in forms of their own. */
const OPAQUE = /^(?:HELIX|MPOLYGON|REGION|3DSOLID|BODY|\w*SURFACE|ACAD_PROXY_ENTITY)$/;

/** Handles and owners change when a drawing is saved, and an R12 vertex's place says it all. */
const isReference = (code: number): boolean => code === 5 || (code >= 330 && code < 370);

/** Where an object came from. */
export interface Source {
  object: ModelObject;
  entity: Entity;
  /** Its handle as a number, or 0 if it has none of its own. */
  item: number;
  record?: ObjectRecord;
  border?: Border;
  edges?: ReadonlyMap<Curve, Fields>;
}

export interface DxfOrigin extends Origin {
  file: DxfFile;
  sections: Sections;
  /** The model as it was read. */
  read: Omit<Model, 'origin'>;
  sources: ReadonlyMap<string, Source>;
  /** By the ids of their blocks. */
  spaces: ReadonlyMap<string | undefined, Space>;
}

type Attributes = Omit<ModelObject, 'id' | 'geometry'>;

class ModelReader {
  private readonly notes: string[] = [];
  private readonly sections: Sections;
  private readonly sources = new Map<string, Source>();
  private readonly stored = new Map<string, Stored>();
  private readonly spaces = new Map<string | undefined, Space>();
  /** By their names in capitals, as DXF ignores case. */
  private readonly layers = new Map<string, Layer>();
  private readonly name = memoized((raw: string) => decodeName(raw, this.sections));
  private readonly head = memoized((block: string) => this.spaces.get(block)?.head?.fields());
  private readonly record;
  private readonly records: Map<number | string, ObjectRecord[]>;
  private unnamed = 0;

  constructor(private readonly file: DxfFile) {
    this.sections = readSections(file);
    this.record = readRecord(file, this.notes);
    this.records = groupBy(this.record.objects, (own) => [own.items[0] || own.id]);
  }

  model(): Model {
    const { file, sections, sources, spaces, notes } = this;
    const units = readUnits(sections, notes);
    for (const entry of sections.tables.get('LAYER')?.entries ?? []) this.addLayer(entry.fields());
    const named = sections.spaces.map((space) => {
      const name = space.head && this.name(space.head.fields().text(2) ?? '');
      const id = MODEL_SPACE.test(name?.toUpperCase() ?? '') ? undefined : name?.toUpperCase();
      if (id && spaces.has(id) && spaces.get(id)!.entities.length + space.entities.length) {
        throw file.fault(space.head!.start, `the block ${JSON.stringify(name)} is defined twice`);
      }
      if (id || !space.head) spaces.set(id, space);
      return { id, name, space };
    });
    for (const { id, space } of named) for (let i = 0; i < space.entities.length;) i += this.addEntity(space.entities, i, id);
    const objects = [...sources.values()].map(({ object }) => object);
    const used = new Set(objects.flatMap(({ block, geometry }) => [block, geometry.type === 'instance' ? geometry.instanceOf : undefined]));
    const names = new Map(named.map(({ id, name }) => [id, name]));
    const opaque = [...groupBy(sources.values(), ({ entity }) => (OPAQUE.test(entity.type) ? [entity.type] : []))];
    const counts = opaque.map(([type, { length }]) => plural(length, `${type} object`));
    if (counts.length) notes.push(`Curves and surfaces inside these are not read, and stay as they are: ${counts.join(', ')}.`);
    const read = {
      units,
      objects,
      layers: [...this.layers.values()],
      blocks: [...used].flatMap((id) => (id === undefined ? [] : { id, name: names.get(id) ?? id })),
      ...(this.record.userText && { userText: this.record.userText }),
      notes,
    };
    // This refuses a block that contains itself.
    objects.forEach(placementStretch(read));
    const exclusive = ['line types, widths and thicknesses', 'extended data and layouts'].filter(() => !this.isOwn());
    const origin: DxfOrigin = { format: 'dxf', exclusive, stored: this.stored, file, sections, read, sources, spaces };
    return { ...read, origin };
  }

  /** Whether tolband wrote all of it. */
  private isOwn(): boolean {
    return [...this.sources.values()].every(({ object, item }) => item && object.id !== item.toString(16).toUpperCase());
  }

  private addLayer(fields: Fields): void {
    const [path, color] = [this.name(fields.text(2) ?? ''), readColor(fields)];
    const hidden = fields.number(62) < 0 || !!(fields.number(70) & 1);
    if (path) this.layers.set(path.toUpperCase(), { path, ...(color && { color }), ...(hidden && { hidden }) });
  }

  private attributesOf(fields: Fields, block: string | undefined): Attributes {
    const [path, color] = [this.name(fields.text(8) || '0'), readColor(fields)];
    if (!this.layers.has(path.toUpperCase())) this.layers.set(path.toUpperCase(), { path });
    const owner = block ?? (fields.number(67) ? PAPER : undefined);
    const layer = this.layers.get(path.toUpperCase())!.path;
    return { layer, ...(color && { color }), ...(fields.number(60) === 1 && { hidden: true }), ...(owner && { block: owner }) };
  }

  /** Returns how many entities it took. */
  private addEntity(entities: readonly Entity[], index: number, block: string | undefined): number {
    const [entity, fields] = [entities[index], entities[index].fields()];
    const handle = /^0*([\dA-F]{1,13})$/.exec(fields.text(5)?.toUpperCase() ?? '')?.[1];
    const [label, attributes] = [handle ?? `entity ${++this.unnamed}`, this.attributesOf(fields, block)];
    const source = { entity, item: parseInt(handle ?? '0', 16) };
    if (entity.type === 'POINT') {
      // The points that tolband wrote for one cloud are one again.
      const own = entities.slice(index, index + (this.records.get(source.item)?.[0].items.length ?? 1));
      const points = own.every(({ type }) => type === 'POINT') ? own.map((each) => each.fields()) : [fields];
      this.add(label, { type: 'points', points: Float64Array.from(points.flatMap((each) => each.point(10))) }, attributes, source);
      return points.length;
    }
    if (entity.type === 'INSERT') this.addInsert(label, fields, attributes, source);
    else if (entity.type === 'HATCH') {
      const borders = bordersOf(fields);
      const inBorders = new Set(borders.flatMap(({ count, edges }) => [count, ...edges.flatMap(({ indices }) => indices)]));
      this.add(label, this.foreign({ kind: 'HATCH' }, [fields.where((_, at) => !inBorders.has(at))]), attributes, source);
      borders.forEach((border, i) =>
        this.addCurve(`${label} border ${i + 1}`, () => readBorder(border), border.edges, attributes, { entity, item: 0, border }),
      );
    } else {
      const all = [fields, ...entity.followers.map((follower) => follower.fields())];
      this.addCurve(label, () => readCurve(entity, fields), all, attributes, source);
    }
    return 1;
  }

  private addInsert(label: string, fields: Fields, attributes: Attributes, source: Omit<Source, 'object'>): void {
    const name = this.name(fields.text(2) ?? '');
    const [instanceOf, head] = [name.toUpperCase(), this.head(name.toUpperCase())];
    if (!head || head.number(70) & 4) {
      const own = head ? { kind: EXTERNAL_FILE } : { kind: 'INSERT of a missing block' };
      return this.add(label, this.foreign(own, [fields]), { ...attributes, name: this.name(head?.text(1) ?? '') || name }, source);
    }
    let cell = 0;
    for (const transform of placesOf(fields, head.point(10))) {
      const own = cell++ ? { ...source, item: 0 } : source;
      this.add(cell > 1 ? `${label} cell ${cell}` : label, { type: 'instance', instanceOf, transform }, { ...attributes, name }, own);
    }
  }

  /** A spline that cannot be read costs only itself. */
  private addCurve(
    label: string,
    read: () => (ReadCurve & Pick<Source, 'edges'>) | undefined,
    groups: readonly Fields[],
    attributes: Attributes,
    source: Omit<Source, 'object'>,
  ): void {
    let foreign: Omit<Foreign, 'type'> = { kind: source.border ? 'hatch border' : source.entity.type };
    try {
      const found = read();
      if (found) return this.add(label, found.curve, attributes, { ...source, edges: found.edges }, found);
    } catch (error) {
      if (error instanceof OnlyFitPoints) foreign = { kind: FIT_SPLINE };
      else if (error instanceof Unsupported) foreign = { ...foreign, defect: error.message };
      else throw error;
    }
    this.add(label, this.foreign(foreign, groups), attributes, source);
  }

  private foreign(own: Omit<Foreign, 'type'>, parts: readonly Fields[]): Foreign {
    const [{ file }, geometry] = [this, { type: 'foreign', ...own } as const];
    const spell = (index: number): string => (isReference(file.code(index)) ? '' : `${file.code(index)} ${file.canonical(index)}\n`);
    foreignData.set(geometry, { bytes: Buffer.from(parts.flatMap(({ indices }) => indices.map(spell)).join(''), 'latin1') });
    return geometry;
  }

  private add(label: string, geometry: Geometry, attributes: Attributes, source: Omit<Source, 'object'>, curve?: ReadCurve): void {
    const record = this.records.get(source.item || label)?.shift();
    let id = record?.id ?? label;
    // Some writers give every entity the same handle.
    while (this.sources.has(id)) id = `${id} ${this.sources.size}`;
    const object = { id, geometry, ...attributes, ...(record?.userText && { userText: record.userText }) };
    this.sources.set(id, { ...source, object, record });
    if (this.sources.size > MOST_OBJECTS) throw new InputError(`it has more than ${MOST_OBJECTS} objects, with the cells of its arrays`);
    if (!curve && geometry.type !== 'points') return;
    this.stored.set(id, {
      geometry,
      splines: curve?.splines.map((spline, i) => ({ id: spline === geometry ? id : `${id} spline ${i + 1}`, geometry: spline })) ?? [],
      faces: 0,
      edges: 0,
      uncertainty: 0,
      isLoose: true,
      rounding: curve?.rounding,
      ...(record && { source: sourceIn(record) }),
      // No entity is built on another, so whatever has changed is compared as a shape.
      outline: () => [[id, JSON.stringify([geometry, curve?.splines.length])]],
      exact: () => (isCurve(geometry) ? geometry : undefined),
    });
  }
}

export const readDxf = (bytes: Uint8Array): Model => new ModelReader(new DxfFile(bytes)).model();
