/** Parts and assemblies: which representations give each product its shape, and where its components lie. */
import { IDENTITY } from '../../../geometry/transform.js';
import type { Transform } from '../../../geometry/types.js';
import { groupBy } from '../../../groups.js';
import { LIMITS } from '../../../limits.js';
import type { Entity, StepFile } from '../syntax/file.js';
import { isBody } from './bodies.js';
import { readOperator, transformBetween, type Site } from './placements.js';

export interface Component {
  /** An assembly usage, a mapped item or a relationship. */
  entity: Entity;
  name?: string;
  product: Product;
  /** `unitOf` gives the size of a representation's unit of length in the model's. */
  transform(unitOf: (representation: Entity) => number): Transform;
}

export interface Product {
  /** Its definition, or its representation if it is no product. */
  entity: Entity;
  name?: string;
  representations: Entity[];
  components: Component[];
  isPlaced: boolean;
}

const DEFINITION = /^PRODUCT_DEFINITION(?:_WITH_ASSOCIATED_DOCUMENTS)?$/;
const WITH_TRANSFORMATION = 'REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION';
export const SHAPE = /^(?!TESSELLATED|CONTEXT_DEPENDENT).*SHAPE_REPRESENTATION$/;

/** What holds further items, in a representation and one level down. */
const SETS = [/^GEOMETRIC_(?:CURVE_)?SET$|^EDGE_BASED_WIREFRAME_MODEL$/, /^CONNECTED_EDGE_SET$/];
const NO_SHAPE =
  /PLACEMENT|^MAPPED_ITEM$|^CARTESIAN_TRANSFORMATION|^DIRECTION$|^VECTOR$|STYLED_ITEM$|ANNOTATION|^(?:DESCRIPTIVE|MEASURE|VALUE)_REPRESENTATION_ITEM$/;

/** A list that is unset is empty, and so is an unset entry. */
const itemsIn = (holder: Entity): Entity[] =>
  holder.asList(holder.fields[1] ?? []).flatMap((value) => (value === null ? [] : holder.asEntity(value)));

/** Each of its shapes, followed by the set and the representation that hold it. */
export function itemsOf(representation: Entity): Entity[][] {
  const below = (chain: Entity[]): Entity[][] =>
    itemsIn(chain[0])
      .filter((item) => !item.is(NO_SHAPE))
      .flatMap((item) => (item.is(SETS[chain.length - 1] ?? '') ? below([item, ...chain]) : [[item, ...chain]]));
  return below([representation]);
}

/** Undefined for what writers put where there is no name. */
export function nameIn(entity: Entity, ...fields: number[]): string | undefined {
  return fields.map((field) => entity.text(field)).find((name) => !/^\s*(?:none)?\s*$/i.test(name));
}

const holds = (representation: Entity, item: Entity): boolean => itemsIn(representation).some(({ index }) => index === item.index);

/** Takes the representation in field `inner` of the relationship into the other one. */
function relationshipTransform(relationship: Entity, inner: 2 | 3, unitOf: (representation: Entity) => number): Transform {
  if (!relationship.is(WITH_TRANSFORMATION)) return IDENTITY;
  const transformation = relationship.entity(4);
  const [from, to] = [inner, 5 - inner].map((field) => relationship.entity(field));
  if (!transformation.is('ITEM_DEFINED_TRANSFORMATION')) return readOperator(transformation, unitOf(to));
  // Some writers give the two frames in the other order.
  const [first, second] = [inner, 5 - inner].map((field) => transformation.entity(field));
  const field = !holds(from, first) && holds(from, second) && holds(to, first) ? 5 - inner : inner;
  return transformBetween([transformation, field, unitOf(from)], [transformation, 5 - field, unitOf(to)]);
}

class Structure {
  readonly products = new Map<number, Product>();
  /** By representation. */
  private readonly owners = new Map<number, Product>();
  private readonly links: Map<number, Entity[]>;

  constructor(
    private readonly file: StepFile,
    private readonly doubts: string[],
  ) {
    const usages = file.all('CONTEXT_DEPENDENT_SHAPE_REPRESENTATION');
    const used = new Set(usages.map((usage) => usage.entity(0).index));
    const relationships = file
      .all('SHAPE_REPRESENTATION_RELATIONSHIP')
      .filter((entity) => !used.has(entity.index) && entity.optional(2) && entity.optional(3));
    const plain = relationships.filter((entity) => !entity.is(WITH_TRANSFORMATION));
    this.links = groupBy(plain, (entity) => [entity.entity(2).index, entity.entity(3).index]);

    this.readDefinitions();
    for (const usage of usages) this.placeUsage(usage.entity(0), usage.entity(1).optional(2) ?? usage);
    for (const entity of relationships) if (entity.is(WITH_TRANSFORMATION)) this.placeUsage(entity, entity);
    // The map grows while it is walked, as mapped items lead to further representations.
    for (const product of this.products.values()) this.placeMappedItems(product);
    const all = file.all(SHAPE);
    if (all.some((representation) => this.owners.has(representation.index) && itemsOf(representation).length)) return;
    const known = new Set(this.products.values());
    for (const representation of all.filter((own) => !known.size || itemsOf(own).length)) this.ownerOf(representation);
    if (this.products.size > known.size) doubts.push('no product has a shape');
    for (const product of this.products.values()) if (!known.has(product)) this.placeMappedItems(product);
  }

  private productOf(entity: Entity): Product {
    if (!this.products.has(entity.index)) {
      const product = entity.is(DEFINITION) ? entity.optional(2)?.optional(2) : undefined;
      const name = product ? nameIn(product, 1, 0) : nameIn(entity, 0);
      this.products.set(entity.index, { entity, name, representations: [], components: [], isPlaced: false });
    }
    return this.products.get(entity.index)!;
  }

  private give(product: Product, representation: Entity): void {
    product.representations.push(representation);
    if (!this.owners.has(representation.index)) this.owners.set(representation.index, product);
  }

  /** Adds what plain relationships tie to its representations, short of those that `isForeign`. */
  private spread(product: Product, isForeign: (index: number) => boolean): void {
    const known = new Set(product.representations.map(({ index }) => index));
    for (const { index } of product.representations) {
      for (const other of (this.links.get(index) ?? []).flatMap((link) => [link.entity(2), link.entity(3)])) {
        if (!isForeign(other.index) && other.is(/SHAPE_REPRESENTATION$/) && known.size < known.add(other.index).size) {
          this.give(product, other);
        }
      }
    }
  }

  private readDefinitions(): void {
    const ofAspects: [Entity, Entity][] = [];
    for (const link of this.file.all('SHAPE_DEFINITION_REPRESENTATION')) {
      const [subject, representation] = [link.optional(0)?.optional(2), link.optional(1)];
      if (!subject || !representation) continue;
      if (subject.is(DEFINITION)) this.give(this.productOf(subject), representation);
      const definition = subject.is('SHAPE_ASPECT') && subject.optional(2)?.optional(2);
      if (definition && definition.is(DEFINITION)) ofAspects.push([definition, representation]);
    }
    const own = new Set(this.owners.keys());
    for (const product of this.products.values()) this.spread(product, (index) => own.has(index));
    // Older writers give each body of a part as an aspect. Other aspects only point at faces or datums.
    for (const [definition, representation] of ofAspects) {
      const hasBodies = itemsIn(representation).some((item) => isBody(item) && item.is(/BREP|MODEL/));
      if (hasBodies && !this.owners.has(representation.index)) this.give(this.productOf(definition), representation);
    }
  }

  private ownerOf(representation: Entity): Product {
    if (!this.owners.has(representation.index)) {
      this.give(this.productOf(representation), representation);
      this.spread(this.productOf(representation), (index) => this.owners.has(index));
    }
    return this.owners.get(representation.index)!;
  }

  private place(parent: Product, component: Component): void {
    component.product.isPlaced = true;
    parent.components.push(component);
  }

  /** The usage says which product is the component, whichever way round the relationship is written. */
  private placeUsage(relationship: Entity, usage: Entity): void {
    const isUsage = usage.is(/USAGE/);
    const [parent, product] = [3, 2].map((field) =>
      isUsage ? this.productOf(usage.entity(6 - field)) : this.ownerOf(relationship.entity(field)),
    );
    const inner = isUsage && this.owners.get(relationship.entity(2).index) === parent && parent !== product ? 3 : 2;
    for (const [owner, field] of [
      [product, inner],
      [parent, 5 - inner],
    ] as const) {
      const isOwn = owner.representations[0]?.index === relationship.entity(field).index;
      if (!isOwn || inner === 3) this.doubts.push(`${relationship.label} does not join the shapes of its usage's products`);
      if (this.owners.has(relationship.entity(field).index)) continue;
      this.give(owner, relationship.entity(field));
      this.spread(owner, (index) => this.owners.has(index));
    }
    const name = isUsage ? nameIn(usage, 1) : undefined;
    this.place(parent, { entity: usage, name, product, transform: (unitOf) => relationshipTransform(relationship, inner, unitOf) });
  }

  private placeMappedItems(parent: Product): void {
    for (const representation of parent.representations) {
      for (const entity of itemsIn(representation).filter((item) => item.is('MAPPED_ITEM'))) {
        const map = entity.entity(1, 'REPRESENTATION_MAP');
        const transform: Component['transform'] = (unitOf) => {
          const [from, to]: Site[] = [
            [map, 0, unitOf(map.entity(1))],
            [entity, 2, unitOf(representation)],
          ];
          return transformBetween(from, to);
        };
        this.place(parent, { entity, name: nameIn(entity, 0), product: this.ownerOf(map.entity(1)), transform });
      }
    }
  }
}

function refuseDeepAssemblies(products: readonly Product[]): void {
  const heights = new Map<Product, number>();
  const heightOf = (product: Product, depth: number): number => {
    const known = heights.get(product);
    if (known === Infinity) throw product.entity.fault('the assembly contains itself');
    if (depth + (known ?? 0) >= LIMITS.nesting) throw product.entity.fault(`assemblies are nested more than ${LIMITS.nesting} deep`);
    if (known !== undefined) return known;
    heights.set(product, Infinity);
    const height = product.components.reduce((most, component) => Math.max(most, 1 + heightOf(component.product, depth + 1)), 0);
    return heights.set(product, height).get(product)!;
  };
  for (const product of products) heightOf(product, 0);
}

/** Adds to `doubts` wherever the structure is not plain. */
export function readProducts(file: StepFile, doubts: string[]): Product[] {
  const products = [...new Structure(file, doubts).products.values()];
  refuseDeepAssemblies(products);
  return products;
}
