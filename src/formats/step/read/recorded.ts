/** What tolband's record says of a file's entities. */
import { IDENTITY } from '../../../geometry/transform.js';
import { groupBy } from '../../../groups.js';
import { sameData } from '../../../proof/compare.js';
import type { FileRecord, ObjectRecord } from '../../exchange/record.js';
import type { Entity } from '../syntax/file.js';
import { itemsOf, type Component, type Product } from './products.js';

export class Recorded {
  private readonly records: Map<number, ObjectRecord>;

  constructor({ objects }: FileRecord) {
    this.records = new Map(objects.flatMap((record) => record.items.map((item) => [item, record])));
  }

  of({ id }: Entity): ObjectRecord | undefined {
    return this.records.get(id);
  }

  /** Whether tolband wrote the item itself, from an object of a model. */
  isConverted(item: Entity): boolean {
    return (this.of(item)?.id ?? item.label) !== item.label;
  }

  /** tolband writes some objects as parts of their own, which were no blocks. Its record names every component that was an instance. */
  withOwnPartsMerged(products: readonly Product[]): Product[] {
    const uses = groupBy(this.records.size ? products.flatMap(({ components }) => components) : [], ({ product }) => [product]);
    const isOwnPart = ([{ entity, product, transform }, other]: Component[]): boolean => {
      const item = product.representations.flatMap(itemsOf)[0]?.[0];
      const isBare = !other && entity.is('NEXT_ASSEMBLY_USAGE_OCCURRENCE') && !this.of(entity) && !product.components.length;
      return (
        isBare &&
        !!item &&
        this.isConverted(item) &&
        sameData(
          transform(() => 1),
          IDENTITY,
        )
      );
    };
    const merged = new Set([...uses].flatMap(([product, components]) => (isOwnPart(components) ? product : [])));
    return products
      .filter((product) => !merged.has(product))
      .map(({ representations, components, ...rest }) => ({
        ...rest,
        representations: [...representations, ...components.flatMap(({ product }) => (merged.has(product) ? product.representations : []))],
        components: components.filter(({ product }) => !merged.has(product)),
      }));
  }
}
