/** A model as products: a part for the objects of each block, and an assembly for its instances. */
import { InputError } from '../../../errors.js';
import { isCurve, isExact } from '../../../geometry/domain.js';
import { hasHoleAcrossSeam } from '../../../geometry/exchange/sides.js';
import { IDENTITY, columnOf, compose, determinant, evenScale, linearPart, translation } from '../../../geometry/transform.js';
import type { Transform } from '../../../geometry/types.js';
import { groupBy } from '../../../groups.js';
import type { Model, ModelObject } from '../../../model/model.js';
import { plural } from '../../../model/wording.js';
import type { ObjectRecord } from '../../exchange/record.js';
import { leftOutAs, lossNotes } from '../../exchange/writing.js';
import { encodeString } from '../syntax/text.js';
import { contextWriter } from './context.js';
import { list, type Entities, type Ref } from './entities.js';
import { writeFrame } from './geometry.js';
import { ObjectWriter } from './objects.js';

/** Of objects that scaled or mirrored instances multiply. */
const MOST_COPIES = 100_000;

interface Product {
  name: string;
  definition: Ref;
  representation: Ref;
  /** The frame at zero in its representation. */
  origin: Ref;
}

interface Component {
  product: Product;
  transform: Transform;
  instance?: ModelObject;
}

const isRigid = (transform: Transform): boolean => Math.abs((evenScale(transform, 1e-12) ?? 0) - 1) <= 1e-12 && determinant(transform) > 0;

class ProductWriter {
  readonly objects: ObjectWriter;
  copies = 0;
  private readonly members: Map<string | undefined, ModelObject[]>;
  private readonly blockNames: Map<string, string | undefined>;
  private readonly products = new Map<string, Product | undefined>();
  private readonly addContext: (uncertainty: number) => Ref;
  private readonly contexts: { product: Ref; definition: Ref };
  private usages = 0;

  constructor(
    model: Model,
    private readonly entities: Entities,
  ) {
    this.members = groupBy(model.objects, ({ block }) => [block]);
    this.blockNames = new Map(model.blocks?.map(({ id, name }) => [id, name]));
    this.objects = new ObjectWriter(model, entities);
    this.addContext = contextWriter(model.units, entities);
    const application = entities.add('APPLICATION_CONTEXT', "'managed model based 3d engineering'");
    entities.add(
      'APPLICATION_PROTOCOL_DEFINITION',
      "'international standard'",
      "'ap242_managed_model_based_3d_engineering'",
      2014,
      application,
    );
    this.contexts = {
      product: entities.add('PRODUCT_CONTEXT', "''", application, "'mechanical'"),
      definition: entities.add('PRODUCT_DEFINITION_CONTEXT', "'part definition'", application, "'design'"),
    };
  }

  root(name: string): void {
    const [only, other] = this.members.get(undefined) ?? [];
    if (this.block(undefined, (!other && only?.name) || name)) this.objects.styles.finish(this.addContext(this.objects.tolerance));
  }

  /** Undefined if there is nothing in it. STEP places components rigidly, so any other transform is `applied` to a copy. */
  private block(block: string | undefined, name: string, applied?: Transform): Product | undefined {
    const key = JSON.stringify([block, applied]);
    if (this.products.has(key)) return this.products.get(key);
    const members = this.members.get(block) ?? [];
    if (applied && (this.copies += members.length) > MOST_COPIES) {
      throw new InputError(`its scaled or mirrored blocks expand to more than ${MOST_COPIES} objects`);
    }
    const shapes = members.filter(({ geometry }) => geometry.type !== 'instance');
    // Many systems read the names of parts only.
    const isPart = ({ name: own, geometry }: ModelObject): boolean =>
      !!own && members.length > 1 && isExact(geometry) && !isCurve(geometry);
    const parts = [
      this.part(
        shapes.filter((object) => !isPart(object)),
        name,
        applied,
      ),
      ...shapes.filter(isPart).map((object) => this.part([object], object.name!, applied)),
    ];
    const components = members.flatMap((instance): Component | [] => {
      const { geometry } = instance;
      if (geometry.type !== 'instance') return [];
      const whole = applied ? compose(applied, geometry.transform) : geometry.transform;
      const inner = isRigid(whole) ? undefined : linearPart(whole);
      const product = this.block(geometry.instanceOf, this.blockNames.get(geometry.instanceOf) ?? geometry.instanceOf, inner);
      return product ? { product, instance, transform: inner ? translation(columnOf(whole, 3)) : whole } : [];
    });
    // Some systems drop the shapes of a product that also has components, so those are a part of their own.
    const own = parts.flatMap((part) => (part ? { product: part, transform: IDENTITY } : []));
    const product = components.length || parts.length > 1 ? this.assembly(name, [...own, ...components], applied) : parts[0];
    return this.products.set(key, product).get(key);
  }

  private frame(m: Transform): Ref {
    return writeFrame({ origin: columnOf(m, 3), xAxis: columnOf(m, 0), yAxis: columnOf(m, 1) }, this.entities);
  }

  private product(name: string, type: string, items: readonly Ref[], context: Ref): Product {
    const [{ entities }, quoted] = [this, encodeString(name)];
    const product = entities.add('PRODUCT', quoted, quoted, "''", `(${this.contexts.product})`);
    entities.add('PRODUCT_RELATED_PRODUCT_CATEGORY', "'part'", '$', `(${product})`);
    const formation = entities.add('PRODUCT_DEFINITION_FORMATION', "''", "''", product);
    const definition = entities.add('PRODUCT_DEFINITION', "'design'", "''", formation, this.contexts.definition);
    const origin = this.frame(IDENTITY);
    const representation = entities.add(type, quoted, list([origin, ...items]), context);
    entities.add('SHAPE_DEFINITION_REPRESENTATION', entities.add('PRODUCT_DEFINITION_SHAPE', "''", "''", definition), representation);
    return { name, definition, representation, origin };
  }

  private part(objects: readonly ModelObject[], name: string, applied?: Transform): Product | undefined {
    const { entities } = this;
    // A reader closes whatever is narrower than the uncertainty, so one body's wide gaps are not stated for the others.
    const groups = groupBy(objects, (object) => [this.objects.uncertainty(object, applied)]);
    const representations = [...groups].flatMap(([uncertainty, members]) => {
      const written = members.map((object) => this.objects.write(object, applied));
      const [solids, sheets, wires] = (['solids', 'sheets', 'wires'] as const).map((kind) => written.flatMap((items) => items[kind] ?? []));
      const context = this.addContext(uncertainty);
      return Object.entries({
        ADVANCED_BREP_SHAPE_REPRESENTATION: solids,
        MANIFOLD_SURFACE_SHAPE_REPRESENTATION: sheets,
        GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION: wires.length ? [entities.add('GEOMETRIC_CURVE_SET', "''", list(wires))] : [],
      }).flatMap(([type, items]) => (items.length ? { type, items, context } : []));
    });
    if (!representations.length) return undefined;
    const [first, second] = representations;
    if (!second) return this.product(name, first.type, first.items, first.context);
    const product = this.product(name, 'SHAPE_REPRESENTATION', [], first.context);
    for (const { type, items, context } of representations) {
      entities.add('SHAPE_REPRESENTATION_RELATIONSHIP', "''", "''", product.representation, entities.add(type, "''", list(items), context));
    }
    return product;
  }

  private assembly(name: string, components: readonly Component[], applied?: Transform): Product {
    const { entities } = this;
    const frames = components.map(({ transform }) => this.frame(transform));
    const parent = this.product(name, 'SHAPE_REPRESENTATION', frames, this.addContext(this.objects.tolerance));
    components.forEach(({ product, instance }, i) => {
      const names = [`'${++this.usages}'`, encodeString(instance?.name ?? product.name), "''"];
      const usage = entities.add('NEXT_ASSEMBLY_USAGE_OCCURRENCE', ...names, parent.definition, product.definition, '$');
      const transformation = entities.add('ITEM_DEFINED_TRANSFORMATION', "''", "''", product.origin, frames[i]);
      const relationship = entities.addText(
        `(REPRESENTATION_RELATIONSHIP('','',${product.representation},${parent.representation})` +
          `REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(${transformation})SHAPE_REPRESENTATION_RELATIONSHIP())`,
      );
      entities.add('CONTEXT_DEPENDENT_SHAPE_REPRESENTATION', relationship, entities.add('PRODUCT_DEFINITION_SHAPE', "''", "''", usage));
      if (instance) this.objects.record(instance, [usage], applied);
    });
    return parent;
  }
}

/** Adds nothing if the model has nothing that STEP holds. */
export function writeProducts(model: Model, name: string, entities: Entities): { records: ObjectRecord[]; notes: string[] } {
  const objects = model.objects.filter((object) => !leftOutAs(object));
  const writer = objects.length ? new ProductWriter({ ...model, objects }, entities) : undefined;
  writer?.root(name);
  const records = writer?.objects.records ?? [];
  const [collapsed, joined] = (['collapsed', 'joined'] as const).map((kind) =>
    records.reduce((sum, { mending }) => sum + (mending?.[kind].length ?? 0), 0),
  );
  const doubtful = objects.flatMap(({ geometry }) => (geometry.type === 'brep' ? geometry.faces : [])).filter(hasHoleAcrossSeam).length;
  const notes = [
    collapsed && `Written as vertices, since they are far shorter than the tolerance: ${plural(collapsed, 'edge')}.`,
    joined && `Written as seams, since they lie on each other in one face: ${plural(joined, 'pair')} of unjoined edges.`,
    ...lossNotes(model, writer?.objects.written ?? new Set(), 'STEP'),
    objects.some(({ geometry, color }) => geometry.type === 'instance' && color) &&
      "The colours of instances are not written: a block's objects have their own, or their layers'.",
    doubtful &&
      `A reader may take the wrong side of a face that has a hole between two poles, so look at it there. The file has ${plural(doubtful, 'such face')}.`,
    writer?.copies && 'STEP has no scaled or mirrored components, so each such instance got a part of its own, with no user text.',
  ];
  return { records, notes: notes.filter((note) => typeof note === 'string') };
}
