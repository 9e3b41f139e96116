/** Where the scenes put their nodes. */
import { InputError } from '../../errors.js';
import { IDENTITY, compose } from '../../geometry/transform.js';
import type { Transform } from '../../geometry/types.js';
import { validateNumbers } from '../../geometry/validate.js';
import { LIMITS } from '../../limits.js';
import { nodeTransform } from './frames.js';
import { VISIBILITY, extensionData, type GltfJson, type NodeJson } from './types.js';

/** Each of the deepest blocks may take two nodes, and the object in them a few more. */
const MOST_DEPTH = 4 * LIMITS.nesting;

export interface Site {
  readonly index: number;
  readonly node: NodeJson;
  readonly parent?: Site;
  /** In glTF's frame. */
  readonly world: Transform;
  readonly inDefaultScene: boolean;
  /** By KHR_node_visibility. */
  readonly invisible: boolean;
}

function refuseCycles(nodes: readonly NodeJson[]): number[] {
  const hasParent = new Uint8Array(nodes.length);
  for (const child of nodes.flatMap(({ children }) => children ?? [])) {
    if (hasParent[child]++) throw new InputError(`nodes[${child}] has two parents, or contains itself`);
  }
  const roots = [...nodes.keys()].filter((index) => !hasParent[index]);
  const reached = new Set(roots);
  for (const index of reached) nodes[index].children?.forEach((child) => reached.add(child));
  if (reached.size < nodes.length) {
    throw new InputError(`nodes[${nodes.findIndex((_, index) => !reached.has(index))}] lies in a ring of nodes that contain each other`);
  }
  return roots;
}

/** Every node of a scene once, parents first, beginning with the default scene. With no scenes, every node counts. */
export function listSites({ nodes = [], scenes = [], scene = 0 }: GltfJson): Site[] {
  const roots = refuseCycles(nodes);
  const sites = new Map<number, Site>();
  const visit = (index: number, parent: Site | undefined, inDefaultScene: boolean, depth: number): void => {
    if (sites.has(index)) return;
    if (depth > MOST_DEPTH) throw new InputError(`its nodes are nested more than ${MOST_DEPTH} deep`);
    const node = nodes[index];
    const world = compose(parent?.world ?? IDENTITY, nodeTransform(node));
    validateNumbers(world, `an entry of the transform of nodes[${index}]`);
    const invisible = !!parent?.invisible || extensionData<{ visible?: boolean }>(node, VISIBILITY)?.visible === false;
    const site = { index, node, parent, world, inDefaultScene, invisible };
    sites.set(index, site);
    node.children?.forEach((child) => visit(child, site, inDefaultScene, depth + 1));
  };
  for (const index of scenes.length ? (scenes[scene].nodes ?? []) : roots) visit(index, undefined, true, 0);
  for (const index of scenes.flatMap((other) => other.nodes ?? [])) visit(index, undefined, false, 0);
  return [...sites.values()];
}
