/** Model objects for the geometry that a file holds in its own way: ordinary meshes, and KITTYCAD solids. */
import { InputError } from '../../errors.js';
import { compose, scaling } from '../../geometry/transform.js';
import type { Transform } from '../../geometry/types.js';
import { LIMIT_KEY } from '../../model/bands.js';
import type { Block, ModelObject, UserText } from '../../model/model.js';
import { DRAWING_KEY } from '../../model/records.js';
import type { Units } from '../../model/units.js';
import { isIdentity, metresOf, toModelTransform } from './frames.js';
import type { KittycadSource } from './kittycad/types.js';
import type { Adopted } from './record.js';
import type { Site } from './sites.js';

const MOST_INSTANCES = 1_000_000;

/** What the writer needs to know of such an object. */
export interface ForeignPart {
  /** As the file has it, without what tolband added. */
  readonly plain: ModelObject;
  /** The nodes that hold it, and the id that they are to remember. */
  readonly nodes: readonly number[];
  readonly base: string;
  readonly kittycad?: KittycadSource;
}

/** One appearance of a mesh or a solid. */
export interface Copy {
  site: Site;
  /** From the geometry's coordinates to the model's. */
  transform: Transform;
}

/** Blender and others keep custom properties in `extras`. Of tolband's own summary, only what marks a drawing is a record. */
export function userTextOf(extras: unknown): { userText?: UserText } {
  const entries = Object.entries(typeof extras === 'object' && !Array.isArray(extras) ? (extras ?? {}) : {}).filter(
    ([key, value]) => typeof value !== 'object' && (!key.startsWith('tolband.') || key === DRAWING_KEY || key === LIMIT_KEY),
  );
  return entries.length ? { userText: Object.fromEntries(entries.map(([key, value]) => [key, String(value)])) } : {};
}

export const isHiddenSite = ({ inDefaultScene, invisible }: Site): boolean => invisible || !inDefaultScene;

export class ForeignObjects {
  readonly objects: ModelObject[] = [];
  readonly blocks: Block[] = [];
  readonly parts = new Map<string, ForeignPart>();
  readonly notes: string[] = [];
  readonly adopted: ReadonlyMap<string, Adopted>;
  private readonly taken: Set<string>;

  constructor(
    readonly units: Units,
    taken: Iterable<string>,
    adopted: readonly Adopted[],
  ) {
    this.taken = new Set(taken);
    this.adopted = new Map(adopted.map((entry) => [entry.id, entry]));
  }

  freeId(wanted: string): string {
    let id = wanted;
    for (let n = 2; this.taken.has(id); n++) id = `${wanted}-${n}`;
    this.taken.add(id);
    return id;
  }

  /** From metres with Z up to the model's coordinates. */
  transformAt(world: Transform): Transform {
    return compose(toModelTransform(world, this.units), scaling(1 / metresOf(this.units)));
  }

  add({ name, ...rest }: ModelObject, part: Omit<ForeignPart, 'plain'>): void {
    const plain = { ...rest, ...(name && { name }) };
    const { trimmed, stretch, userText, ...added } = this.adopted.get(plain.id) ?? {};
    this.objects.push({ ...plain, ...added, ...(userText && { userText: { ...plain.userText, ...userText } }) });
    this.parts.set(plain.id, { ...part, plain });
  }

  /** A block with an instance for each copy. Returns its id. */
  addBlock(base: string, name: string | undefined, copies: readonly Copy[]): string {
    if (this.objects.length + copies.length > MOST_INSTANCES) throw new InputError(`it has more than ${MOST_INSTANCES} instances`);
    const block = this.freeId(`${base}-block`);
    this.blocks.push({ id: block, name: name ? `${name} (${base})` : base });
    copies.forEach(({ site, transform }, i) => {
      const id = this.freeId(`${base}-instance-${i}`);
      const geometry = { type: 'instance', instanceOf: block, transform } as const;
      const attributes = { name: site.node.name, ...(isHiddenSite(site) && { hidden: true }), ...userTextOf(site.node.extras) };
      this.add({ id, geometry, ...attributes }, { nodes: [], base: id });
    });
    return block;
  }

  /** Its numbers stay as they are, to be written back, so any transform is carried by instances. */
  addExact(object: ModelObject, sites: readonly Site[], kittycad: KittycadSource): void {
    const copies = sites.map((site) => ({ site, transform: this.transformAt(site.world) }));
    const inPlace = copies.length < 2 && copies.every(({ transform }) => isIdentity(transform));
    const placement = inPlace
      ? { ...(sites.some(isHiddenSite) && { hidden: true }), ...userTextOf(sites[0]?.node.extras) }
      : { block: this.addBlock(object.id, object.name, copies) };
    this.add(
      { ...object, ...placement },
      { nodes: kittycad.kind === 'solid' ? sites.map(({ index }) => index) : [], base: object.id, kittycad },
    );
  }
}
