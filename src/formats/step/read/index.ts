/** A STEP file → a model, with an origin that lets the writer patch the file. */
import { InputError } from '../../../errors.js';
import { isCurve } from '../../../geometry/domain.js';
import { scaling } from '../../../geometry/transform.js';
import type { Curve } from '../../../geometry/types.js';
import { groupBy } from '../../../groups.js';
import { type Block, type Model, type ModelObject, type Origin } from '../../../model/model.js';
import { EXTERNAL_FILE, type Outline, type Stored } from '../../../model/stored.js';
import { metresPer } from '../../../model/units.js';
import { plural } from '../../../model/wording.js';
import { faultNotes, storedCurve, type Shape } from '../../exchange/reading.js';
import { sourceIn, type FileRecord, type ObjectRecord } from '../../exchange/record.js';
import type { ReadOptions } from '../../format.js';
import { readRecord } from '../record.js';
import { StepFile, type Entity } from '../syntax/file.js';
import { isBody } from './bodies.js';
import { looseCurves } from './loose.js';
import { ASSUMED_UNIT, Measures } from './measures.js';
import { ANNOTATION, otherGeometry } from './other-geometry.js';
import { itemsOf, nameIn, readProducts, type Product } from './products.js';
import { Recorded } from './recorded.js';
import { ShapeReader } from './shapes.js';
import { Styles } from './styles.js';
import { Survey } from './survey.js';
import { readContext, type Context } from './units.js';

const MOST_OBJECTS = 1_000_000;

/** By their types. */
const ANNOTATIONS = {
  'geometric tolerance': /^(?!PLUS_MINUS)\w+_TOLERANCE$/,
  dimension: /^(?:DIMENSIONAL|ANGULAR)_(?:SIZE|LOCATION)/,
  datum: /^DATUM$/,
  annotation: ANNOTATION,
};

/** What only STEP holds. */
const EXCLUSIVE = {
  ...ANNOTATIONS,
  'instance colour': /^CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM$|^PRESENTATION_STYLE_BY_CONTEXT$/,
  'property value': /^PROPERTY_DEFINITION_REPRESENTATION$/,
};

/** Where an object came from. */
export interface Source {
  object: ModelObject;
  items: readonly Entity[];
  /** Those that its splines' gaps count against. */
  contexts: readonly Context[];
  /** In one unit of its coordinates. */
  metres: number;
  record?: ObjectRecord;
}

export interface StepOrigin extends Origin {
  file: StepFile;
  /** The model as it was read. */
  read: Omit<Model, 'origin'>;
  sources: ReadonlyMap<string, Source>;
}

class ModelReader {
  private readonly notes: string[] = [];
  private readonly doubts: string[] = [];
  private readonly record: FileRecord;
  private readonly recorded: Recorded;
  private readonly products: Product[];
  private readonly styles: Styles;
  private readonly survey: Survey;
  private readonly measures: Measures;
  private readonly sources = new Map<string, Source>();
  private readonly stored = new Map<string, Stored>();
  private readonly blocks: Block[] = [];

  constructor(
    private readonly file: StepFile,
    private readonly trim: boolean,
  ) {
    this.record = readRecord(file, this.notes);
    this.recorded = new Recorded(this.record);
    this.products = this.recorded.withOwnPartsMerged(readProducts(file, this.doubts));
    this.styles = new Styles(file);
    this.survey = new Survey(file);
    this.measures = new Measures(file, this.products, this.notes);
  }

  model(): Model {
    const { file, sources, stored } = this;
    for (const product of this.products) this.addProduct(product);
    this.addOtherGeometry();
    this.addExternalFiles();
    this.markCurves();
    const objects = [...sources.values()].map(({ object }) => object);
    const used = new Set(objects.map(({ layer }) => layer));
    const { tolerance, toleranceNote } = this.measures.tolerance();
    if (this.styles.fault) this.notes.push(`Some colours or layers are not read: ${this.styles.fault}.`);
    const read = {
      units: this.measures.units,
      ...(tolerance && { tolerance }),
      objects,
      layers: [...this.styles.layers.values()].filter(({ path }) => used.has(path)),
      blocks: this.blocks,
      ...(this.record.userText && { userText: this.record.userText }),
      notes: [...this.notes, ...faultNotes(objects, stored)],
    };
    const counts = Object.entries(EXCLUSIVE).map(([noun, type]) => [file.indicesOf(type).length, noun] as const);
    const exclusive = counts.flatMap(([count, noun]) => (count ? plural(count, noun) : []));
    const origin: StepOrigin = {
      format: 'step',
      exclusive,
      annotations: Object.fromEntries(counts.flatMap(([count, noun]) => (noun in ANNOTATIONS ? [[noun, count]] : []))),
      toleranceNote,
      stored,
      outline: () => this.outline(),
      doubt: this.doubts[0],
      file,
      read,
      sources,
    };
    return { ...read, origin };
  }

  private outline(): Outline {
    const { file, survey } = this;
    const roots = file.all(/^SHAPE_DEFINITION_REPRESENTATION$|^SHAPE_REPRESENTATION_RELATIONSHIP$|SHAPE_REPRESENTATION$|USAGE_OCCURRENCE$/);
    const items = new Set([...this.sources].flatMap(([id, source]) => (this.stored.has(id) ? source.items.map(({ index }) => index) : [])));
    return survey.outline(roots, (entity) => items.has(entity.index) || entity.is(/^UNCERTAINTY_MEASURE|TESSELLATED/));
  }

  /** Returns its id. */
  private add(object: Omit<ModelObject, 'id'>, label: string, source: Partial<Source> = {}): string {
    const { record } = source;
    // Products may share an item.
    let id = [record?.id ?? label, `${label} in ${object.block}`].find((name) => !this.sources.has(name)) ?? label;
    while (this.sources.has(id)) id = `${id} ${this.sources.size}`;
    const added = { id, ...object, ...(record?.userText && { userText: record.userText }) };
    this.sources.set(id, { items: [], contexts: [], metres: 1, ...source, object: added });
    if (this.sources.size > MOST_OBJECTS) throw new InputError(`it has more than ${MOST_OBJECTS} objects`);
    return id;
  }

  /** The block for shapes in a unit of this many metres: the one given, or a scaled one inside it. */
  private blockFor(metres: number, label: string, block: string | undefined): string | undefined {
    const size = this.measures.sizeOf(metres);
    if (size === 1) return block;
    const id = `${label} units${block ? ` in ${block}` : ''}`;
    this.blocks.push({ id });
    this.add({ geometry: { type: 'instance', instanceOf: id, transform: scaling(size) }, block }, id);
    return id;
  }

  private addShape(attributes: Omit<ModelObject, 'id' | 'geometry'>, source: Omit<Source, 'object'>, given?: Shape): void {
    const [{ survey }, { items, record }] = [this, source];
    const angleUnit = source.contexts[0]?.angleUnit ?? 1;
    const contents = survey.contents(items, angleUnit);
    const reader = new ShapeReader(items, survey.geometry(angleUnit), this.styles, this.recorded.isConverted(items[0]));
    const { geometry, fault } = given ?? reader.shape(this.trim);
    this.stored.set(this.add({ ...attributes, geometry }, given ? 'other geometry' : items[0].label, source), {
      geometry,
      ...contents,
      uncertainty: this.measures.widestIn(source.contexts),
      fault,
      ...(record && { source: sourceIn(record) }),
      outline: () => survey.outline(items),
      exact: () => reader.exact(),
    });
  }

  private addProduct({ entity, name, representations, components, isPlaced }: Product): void {
    const { measures, recorded } = this;
    const block = isPlaced ? entity.label : undefined;
    if (block) this.blocks.push({ id: block, ...(name && { name }) });
    const met = new Set<number>();
    const entries = representations.flatMap((representation) => {
      const listed = itemsOf(representation);
      const chains = listed.filter(([{ index }]) => met.size < met.add(index).size);
      if (chains.length < listed.length) this.doubts.push(`${representation.label} lists an item again`);
      if (!chains.length) return [];
      const context = measures.contextOf(representation);
      const inner = this.blockFor(context.metres ?? ASSUMED_UNIT, representation.label, block);
      return chains.map((chain) => ({ chain, context, inner }));
    });
    // The bodies that tolband wrote for one object are one again, and so are a set's points.
    const groups = groupBy(entries, ({ chain: [item, holder], context, inner }) => {
      const [isPoint, first] = [item.is('CARTESIAN_POINT'), recorded.of(item)?.items[0]];
      return [isPoint || isBody(item) ? String([isPoint, first ?? (isPoint ? holder : item).id, inner, context.angleUnit]) : item];
    });
    for (const group of groups.values()) {
      const [{ chain, context, inner }] = group;
      const own = nameIn(chain[0], 0) ?? (recorded.isConverted(chain[0]) ? undefined : name);
      const [items, contexts] = [group.map((entry) => entry.chain[0]), [...new Set(group.map((entry) => entry.context))]];
      const attributes = { ...(own && { name: own }), ...this.styles.attributes(chain), ...(inner && { block: inner }) };
      this.addShape(attributes, { items, contexts, metres: context.metres ?? ASSUMED_UNIT, record: recorded.of(chain[0]) });
    }
    for (const { entity: usage, product, name: own = product.name, transform: placement } of components) {
      const transform = placement((representation) => measures.sizeOf(measures.contextOf(representation).metres ?? ASSUMED_UNIT));
      const geometry = { type: 'instance', instanceOf: product.entity.label, transform } as const;
      this.add({ geometry, ...(own && { name: own }), ...(block && { block }) }, usage.label, {
        items: [usage],
        record: recorded.of(usage),
      });
    }
  }

  /** Their unit is not traced, so the largest in the file is taken. */
  private addOtherGeometry(): void {
    const items = otherGeometry(this.file, this.products, this.survey, this.notes);
    if (!items.length) return;
    const all = this.file.all('GLOBAL_UNIT_ASSIGNED_CONTEXT').map(readContext);
    const contexts = all.filter(({ metres }) => metres).sort((a, b) => b.angleUnit - a.angleUnit);
    const metres = contexts.reduce((most, context) => Math.max(most, context.metres!), metresPer(this.measures.units)!);
    const block = this.blockFor(metres, 'other geometry', undefined);
    this.addShape(block ? { block } : {}, { items, contexts, metres }, { geometry: { type: 'foreign', kind: 'construction geometry' } });
  }

  private markCurves(): void {
    const curves = [...this.sources.values()].filter(({ object }) => isCurve(object.geometry));
    const loose = looseCurves(
      this.file,
      curves.map(({ items }) => items[0]),
    );
    for (const { object, items } of curves) {
      const [{ index }] = items;
      const isLoose = loose.has(index) && !this.survey.isFixed(index);
      this.stored.set(object.id, storedCurve(this.stored.get(object.id)!, object.geometry as Curve, isLoose));
    }
  }

  /** They are named, and never opened. */
  private addExternalFiles(): void {
    const files = this.file.all(/^(?:DOCUMENT_FILE|EXTERNAL_REFERENCE)$/);
    for (const entity of files) this.add({ geometry: { type: 'foreign', kind: EXTERNAL_FILE }, name: nameIn(entity, 0, 1) }, entity.label);
    if (!files.length) return;
    this.notes.push(`It refers to ${plural(files.length, 'other file')}. Parts in other files are not read, reduced or verified here.`);
  }
}

export function readStep(bytes: Uint8Array, { trim = true }: ReadOptions): Model {
  return new ModelReader(new StepFile(bytes), trim).model();
}
