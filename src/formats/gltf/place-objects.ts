/** Gives every exact object its nodes. Those that are already in the right place stay, with all that other tools put on them. */
import { within } from '../../errors.js';
import { IDENTITY, compose } from '../../geometry/transform.js';
import type { Point, Transform } from '../../geometry/types.js';
import { scale } from '../../geometry/vector.js';
import { memoized } from '../../memoized.js';
import { describeObject, type Model, type ModelObject } from '../../model/model.js';
import { placementStretch, placements } from '../../model/placement.js';
import { rowFor } from '../../model/report.js';
import { AnchorPool, type Anchor } from './anchors.js';
import { isIdentity, metresOf, nodeTransform, posesOf, toGltfTransform, toYUp } from './frames.js';
import { groupBy } from '../../groups.js';
import { NodeEditor, withLink } from './node-editor.js';
import type { Reading } from './read.js';
import { isDisplayMesh, linkOf } from './record.js';
import type { Site } from './sites.js';
import { makeDisplayMesh, type Look, type DisplayMesh } from './display-mesh.js';
import { summaryOf, withSummary } from './summary.js';

/** With what an object takes from its layer. */
type Appearance = (object: ModelObject) => Look & { hidden: boolean };

function appearanceIn({ layers = [] }: Model): Appearance {
  const byPath = new Map(layers.map((layer) => [layer.path, layer]));
  const isOff = memoized((path: string) => path.split('::').some((_, i, names) => byPath.get(names.slice(0, i + 1).join('::'))?.hidden));
  // Black is Rhino's colour for a layer that has been given none, and would hide all shading.
  const colors = new Map(layers.filter(({ color }) => color?.some(Boolean)).map(({ path, color }) => [path, color]));
  return ({ layer, color, opacity = 1, hidden }) => ({
    color: color ?? colors.get(layer!),
    opacity,
    hidden: !!hidden || (layer !== undefined && isOff(layer)),
  });
}

/** The nodes that hold an anchor's mesh: its parent, or the child of that to which quantising has moved it. */
type MeshSites = (anchor: Anchor) => Site[];

/** Undefined if nodes have been flattened, or meshes joined or batched, so that one object's cannot be replaced alone. */
function findMeshSites({ json, anchors, ownSites }: Reading): MeshSites | undefined {
  const shown = ownSites.filter(({ node }) => isDisplayMesh(json, node.mesh));
  const byHolder = groupBy(shown, (site) => [linkOf(site.node).shows === undefined ? site.parent : site]);
  const sitesOf: MeshSites = ({ site }) => byHolder.get(site.parent ?? site) ?? [];
  const leaves = [...anchors.values()].flat().filter(({ site }) => linkOf(site.node).origin);
  const isWhole = (anchor: Anchor): boolean => {
    const { shows, primitives = 0 } = linkOf(anchor.site.parent?.node);
    const count = sitesOf(anchor).reduce((sum, { node }) => sum + json.meshes![node.mesh!].primitives.length, 0);
    return shows === anchor.object && isIdentity(nodeTransform(anchor.site.node)) && count === primitives;
  };
  return leaves.every(isWhole) && leaves.flatMap(sitesOf).length === shown.length ? sitesOf : undefined;
}

/** Where new nodes go: under a node or into the scene, after a transform that no node has applied yet. */
interface Slot {
  parent?: number;
  pending: Transform;
}

class Placer {
  readonly editor: NodeEditor;
  /** Whether a node that the file had was given a new mesh, or released. */
  disturbed = false;
  private readonly pools: Map<string, AnchorPool>;
  private readonly members: Map<string | undefined, ModelObject[]>;
  private readonly earlier: Map<string, ModelObject>;
  private readonly appearance: Appearance;
  private readonly earlierAppearance: Appearance;
  private readonly summary: (object: ModelObject) => Record<string, unknown>;

  constructor(
    private readonly job: PlacementJob,
    private readonly meshSites: MeshSites,
    anchors: Reading['anchors'],
  ) {
    const { model, reading } = job;
    this.editor = new NodeEditor(reading.json);
    this.pools = new Map([...anchors].map(([id, list]) => [id, new AnchorPool(list)]));
    this.members = groupBy(model.objects, ({ block }) => [block]);
    this.earlier = new Map(reading.model.objects.map((object) => [object.id, object]));
    [this.appearance, this.earlierAppearance] = [model, reading.model].map(appearanceIn);
    this.summary = memoized((object: ModelObject) => summaryOf(object, model.units));
  }

  run(): this {
    this.visit(undefined, IDENTITY, { pending: IDENTITY }, false);
    for (const pool of this.pools.values()) pool.unclaimed.forEach((anchor) => this.release(anchor));
    return this;
  }

  private visit(block: string | undefined, world: Transform, slot: Slot, isInHidden: boolean): void {
    for (const object of this.members.get(block) ?? []) {
      const { geometry } = object;
      const isOwn = !this.job.reading.parts.has(object.id);
      const hidden = isInHidden || this.appearance(object).hidden;
      if (geometry.type !== 'instance') {
        if (isOwn) this.placeLeaf(object, world, slot, hidden);
        continue;
      }
      const [inner, pending] = [world, slot.pending].map((outer) => compose(outer, geometry.transform));
      const next = isOwn ? { parent: this.placeInstance(object, inner, { ...slot, pending }), pending: IDENTITY } : { ...slot, pending };
      this.visit(geometry.instanceOf, inner, next, hidden);
    }
  }

  /** One node, or two for a shear. Returns the outer and the inner. */
  private addPoses({ id }: ModelObject, { parent, pending }: Slot): [number, number] {
    const [outer, inner] = posesOf(toGltfTransform(pending, this.job.model.units)).map((pose) => withLink(pose, { shows: id }));
    const first = this.editor.add(parent, outer);
    return [first, inner ? this.editor.add(first, inner) : first];
  }

  private describe(index: number, object: ModelObject, isNew: boolean): void {
    const earlier = this.earlier.get(object.id);
    if (!isNew && earlier === object) return;
    const name = this.job.nameOf(object);
    this.editor.update(index, (node) => ({
      ...node,
      ...((isNew || earlier?.name !== object.name) && { name }),
      extras: withSummary(node.extras, this.summary(object), earlier),
    }));
  }

  private placeInstance(object: ModelObject, world: Transform, slot: Slot): number {
    const site = this.pools.get(object.id)?.claim(world)?.site;
    const [outer, inner] = site
      ? [(linkOf(site.parent?.node).shows === object.id ? site.parent! : site).index, site.index]
      : this.addPoses(object, slot);
    if (!site) this.editor.update(inner, (node) => withLink(node, { shows: undefined, object: object.id }));
    this.describe(outer, object, !site);
    return inner;
  }

  private placeLeaf(object: ModelObject, world: Transform, slot: Slot, hidden: boolean): void {
    const anchor = this.pools.get(object.id)?.claim(world);
    if (anchor?.hidden === hidden) return this.refresh(object, anchor);
    if (anchor) this.release(anchor);
    const displayMesh = hidden ? undefined : this.job.displayMeshOf(object, this.appearance(object));
    const origin = displayMesh?.origin ?? [0, 0, 0];
    const parent = isIdentity(slot.pending) ? slot.parent : this.addPoses(object, slot)[1];
    const shift = origin.some(Boolean) && { translation: toYUp(scale(origin, metresOf(this.job.model.units))) };
    const holder = this.editor.add(parent, withLink({ ...shift }, { shows: object.id }));
    this.editor.add(holder, withLink({ name: 'tolband anchor' }, { object: object.id, origin, hidden: hidden || undefined }));
    if (displayMesh) this.editor.show(holder, displayMesh);
    this.describe(holder, object, true);
  }

  private refresh(object: ModelObject, anchor: Anchor): void {
    const holder = anchor.site.parent;
    const earlier = this.earlier.get(object.id);
    const look = this.appearance(object);
    const isSame = earlier?.geometry === object.geometry && JSON.stringify(this.earlierAppearance(earlier)) === JSON.stringify(look);
    const isStale = !anchor.hidden && (!isSame || this.job.chordTolerance !== undefined);
    const hasHolder = holder && linkOf(holder.node).shows === object.id;
    this.disturbed ||= isStale || (!hasHolder && earlier !== object);
    if (!hasHolder) return;
    this.describe(holder.index, object, false);
    if (!isStale) return;
    for (const site of this.meshSites(anchor)) if (site !== holder) this.editor.release(site.index);
    this.editor.show(holder.index, this.job.displayMeshOf(object, look, anchor.origin));
  }

  private release(anchor: Anchor): void {
    this.disturbed = true;
    if (linkOf(anchor.site.node).origin) this.meshSites(anchor).forEach(({ index }) => this.editor.release(index));
    this.editor.release(anchor.site.index);
    for (let site = anchor.site.parent; site && linkOf(site.node).shows === anchor.object; site = site.parent) {
      this.editor.release(site.index);
    }
  }
}

interface PlacementJob {
  model: Model;
  reading: Reading;
  chordTolerance?: number;
  nameOf(object: ModelObject): string;
  displayMeshOf(object: ModelObject, look: Look, origin?: Point): DisplayMesh;
}

export function placeObjects(model: Model, reading: Reading, chordTolerance: number | undefined, notes: string[]): NodeEditor {
  // This refuses blocks that contain themselves or expand too far.
  placements(model);
  const stretchOf = placementStretch(model);
  const blockNames = new Map(model.blocks?.map(({ id, name }) => [id, name]));
  const nameOf = (object: ModelObject): string => {
    const { name, geometry } = object;
    return (
      name ||
      (geometry.type === 'label' && geometry.text) ||
      (geometry.type === 'instance' && blockNames.get(geometry.instanceOf)) ||
      rowFor(object).type
    );
  };
  const made = new Map<string, DisplayMesh>();
  const displayMeshOf: PlacementJob['displayMeshOf'] = (object, look, origin) => {
    const key = JSON.stringify([object.id, origin]);
    if (!made.has(key)) {
      const mesh = within(describeObject(object), () =>
        makeDisplayMesh({
          name: nameOf(object),
          geometry: object.geometry,
          look,
          origin,
          metres: metresOf(model.units),
          chordTolerance: chordTolerance && chordTolerance / stretchOf(object),
          onFailure: (message) => notes.push(`${describeObject(object)}: ${message}. Its exact form is written whole.`),
        }),
      );
      made.set(key, mesh);
    }
    return made.get(key)!;
  };
  const job = { model, reading, chordTolerance, nameOf, displayMeshOf };
  const meshSites = findMeshSites(reading);
  const inPlace = new Placer(job, meshSites ?? ((): Site[] => []), reading.anchors).run();
  if (meshSites || !inPlace.disturbed) return inPlace.editor;
  const afresh = new Placer(job, () => [], new Map());
  reading.ownSites.forEach(({ index }) => afresh.editor.release(index));
  return afresh.run().editor;
}
