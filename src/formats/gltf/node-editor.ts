/** Changes to a file's nodes. None is renumbered here, and one that is left alone keeps its identity. */
import { groupBy } from '../../groups.js';
import { isDisplayMesh, linkOf, type Link } from './record.js';
import type { DisplayMesh } from './display-mesh.js';
import { GPU_INSTANCING, TOLBAND, withExtension, type GltfJson, type NodeJson } from './types.js';

export interface Revision {
  /** Its nodes name the display meshes as meshes that follow its own. */
  json: GltfJson;
  displayMeshes: DisplayMesh[];
  /** Nodes that are empty and in no scene now. */
  removed: Set<number>;
}

export function withLink(node: NodeJson, changes: Link): NodeJson {
  const entries = Object.entries({ ...linkOf(node), ...changes }).filter(([, value]) => value !== undefined);
  return withExtension(node, TOLBAND, entries.length ? Object.fromEntries(entries) : undefined);
}

export class NodeEditor {
  /** Whether a mesh that the file had has been taken off a node. */
  droppedMeshes = false;
  private readonly nodes: NodeJson[];
  private readonly displayMeshes = new Map<DisplayMesh, number>();
  private readonly added: { parent: number | undefined; child: number }[] = [];
  private readonly released = new Set<number>();

  constructor(private readonly json: GltfJson) {
    this.nodes = [...(json.nodes ?? [])];
  }

  /** With no parent it goes into the default scene. */
  add(parent: number | undefined, node: NodeJson): number {
    this.added.push({ parent, child: this.nodes.length });
    return this.nodes.push(node) - 1;
  }

  update(index: number, change: (node: NodeJson) => NodeJson): void {
    this.nodes[index] = change(this.nodes[index]);
  }

  show(index: number, displayMesh: DisplayMesh): void {
    const { length } = displayMesh.primitives;
    if (length && !this.displayMeshes.has(displayMesh)) {
      this.displayMeshes.set(displayMesh, (this.json.meshes?.length ?? 0) + this.displayMeshes.size);
    }
    this.droppedMeshes ||= isDisplayMesh(this.json, this.nodes[index].mesh);
    this.update(index, (node) => withLink({ ...node, mesh: this.displayMeshes.get(displayMesh) }, { primitives: length || undefined }));
  }

  /** Takes away all that tolband put on a node. It goes altogether, unless another tool has given it a use. */
  release(index: number): void {
    this.released.add(index);
    this.update(index, (node) => {
      const shown = isDisplayMesh(this.json, node.mesh);
      this.droppedMeshes ||= shown;
      const bare = shown ? withExtension({ ...node, mesh: undefined }, GPU_INSTANCING, undefined) : node;
      return withLink(bare, { object: undefined, origin: undefined, hidden: undefined, shows: undefined, primitives: undefined });
    });
  }

  finish(): Revision {
    const { json, nodes } = this;
    const addedTo = groupBy(this.added, ({ parent }) => [parent]);
    const inUse = new Set([
      ...(json.skins ?? []).flatMap(({ joints = [], skeleton }) => [...joints, skeleton]),
      ...(json.animations ?? []).flatMap(({ channels = [] }) => channels.map(({ target }) => target.node)),
    ]);
    const removed = new Set<number>();
    const goes = (index: number): boolean => {
      const { mesh, camera, extensions, children = [] } = nodes[index];
      const isBare = this.released.has(index) && mesh === undefined && camera === undefined && !extensions;
      return removed.has(index) || (isBare && !inUse.has(index) && !addedTo.has(index) && children.every(goes) && !!removed.add(index));
    };
    this.released.forEach(goes);
    const revised = (list: number[] | undefined, additions: readonly { child: number }[] = []): number[] | undefined => {
      if (!additions.length && !list?.some((index) => removed.has(index))) return list;
      const result = [...(list ?? []).filter((index) => !removed.has(index)), ...additions.map(({ child }) => child)];
      return result.length ? result : undefined;
    };
    const result = nodes.map((node, index) => {
      const children = revised(node.children, addedTo.get(index));
      return removed.has(index) ? {} : children === node.children ? node : { ...node, children };
    });
    const scenes = (json.scenes?.length || !addedTo.has(undefined) ? json.scenes : [{ nodes: rootsOf(json) }])?.map((scene, index) => ({
      ...scene,
      nodes: revised(scene.nodes, index === (json.scene ?? 0) ? addedTo.get(undefined) : [])!,
    }));
    return { json: { ...json, nodes: result, scenes }, displayMeshes: [...this.displayMeshes.keys()], removed };
  }
}

function rootsOf({ nodes = [] }: GltfJson): number[] {
  const children = new Set(nodes.flatMap((node) => node.children ?? []));
  return [...nodes.keys()].filter((index) => !children.has(index));
}
