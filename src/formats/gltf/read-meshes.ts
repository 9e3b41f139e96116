/** Ordinary meshes → model objects. One that appears once is moved into place; one that appears more often is a block. */
import type { Document, Node, Primitive } from '@gltf-transform/core';
import type { InstancedMesh } from '@gltf-transform/extensions';
import { InputError, within } from '../../errors.js';
import { transformMesh } from '../../geometry/transform-mesh.js';
import { compose, determinant, scaling } from '../../geometry/transform.js';
import type { Transform } from '../../geometry/types.js';
import { validateNumbers } from '../../geometry/validate.js';
import { drawingNamed } from '../../model/drawings.js';
import { foreignData } from '../../model/foreign-data.js';
import type { Geometry } from '../../model/model.js';
import { DRAWING_KEY } from '../../model/records.js';
import { isHiddenSite, userTextOf, type Copy, type ForeignObjects } from './foreign.js';
import { nodeTransform } from './frames.js';
import { groupBy } from '../../groups.js';
import { MODE, lineBytes, readPrimitives } from './primitives.js';
import { linkOf } from './record.js';
import type { Site } from './sites.js';
import { GPU_INSTANCING, TOLBAND, extensionData, type GltfJson } from './types.js';

/** Over all primitives, which may share their accessors. */
const MOST_CORNERS = 150_000_000;
const MOST_GPU_INSTANCES = 1_000_000;

const PLAIN_KINDS = ['triangles', 'points', 'lines'];

/** Quantising moves a mesh to a nameless child of its node. */
export function holderOf(site: Site): Site {
  const { node, parent } = site;
  return !node.name && !node.extensions && parent && parent.node.mesh === undefined && extensionData(parent.node, TOLBAND) ? parent : site;
}

function gpuInstances(node: Node): Transform[] | undefined {
  const batch = node.getExtension<InstancedMesh>(GPU_INSTANCING);
  if (!batch?.listAttributes().length) return undefined;
  const count = batch.listAttributes()[0].getCount();
  if (count > MOST_GPU_INSTANCES) throw new InputError(`it has more than ${MOST_GPU_INSTANCES} instances`);
  return Array.from({ length: count }, (_, i) => {
    const [translation, rotation, scale] = ['TRANSLATION', 'ROTATION', 'SCALE'].map((name) =>
      batch.getAttribute(name)?.getElement<number[]>(i, []),
    );
    const transform = nodeTransform({ translation, rotation, scale });
    validateNumbers(transform, `an entry of the transform of instance ${i}`);
    return transform;
  });
}

function readMesh(
  json: GltfJson,
  nodes: readonly Node[],
  sites: readonly Site[],
  primitives: readonly Primitive[],
  foreign: ForeignObjects,
): void {
  const index = sites[0].node.mesh!;
  const holder = holderOf(sites[0]);
  const base = foreign.freeId(linkOf(holder.node).adopts ?? `mesh-${index}`);
  const copies = sites.flatMap((site): Copy[] => {
    // A skinned mesh takes no notice of its node's transform.
    const world = site.node.skin === undefined ? site.world : scaling(1);
    const worlds = gpuInstances(nodes[site.index])?.map((local) => compose(world, local)) ?? [world];
    return worlds.map((each) => ({ site: holderOf(site), transform: foreign.transformAt(each) }));
  });
  if (!copies.length) return;
  const isShared = copies.length > 1;
  const name = isShared ? json.meshes![index].name || holder.node.name : holder.node.name || json.meshes![index].name;
  // A block has the size of its first copy, since a quantised mesh has none of its own.
  const size = Math.cbrt(Math.abs(determinant(copies[0].transform))) || 1;
  const baked = isShared ? scaling(Math.abs(size - 1) < 1e-6 ? 1 : size) : copies[0].transform;
  const placement = isShared
    ? {
        block: foreign.addBlock(
          base,
          name,
          copies.map(({ site, transform }) => ({ site, transform: compose(transform, scaling(1 / baked[0])) })),
        ),
      }
    : { ...(isHiddenSite(sites[0]) && { hidden: true }), ...userTextOf(holder.node.extras) };

  const kindOf = (primitive: Primitive): string => {
    const mode = primitive.getMode();
    if (mode < MODE.triangles) return mode === MODE.points ? 'points' : 'lines';
    // By primitive, since drawings may have been joined to the part. The whole then has the name of any one of them.
    return drawingNamed(primitives.length > 1 ? '' : name, primitive.getMaterial()?.getName()) ?? 'triangles';
  };
  const byKind = groupBy(primitives, (primitive) => [kindOf(primitive)]);
  const kinds = [...new Set([...PLAIN_KINDS, ...byKind.keys()])].filter((kind) => byKind.has(kind));
  kinds.forEach((kind, i) => {
    const own = byKind.get(kind)!;
    const { mesh, ...look } = kind === 'lines' ? { mesh: undefined } : readPrimitives(own);
    let geometry: Geometry = mesh ? transformMesh(baked, mesh) : { type: 'foreign', kind: 'glTF lines' };
    if (geometry.type === 'foreign') foreignData.set(geometry, { bytes: lineBytes(own, baked) });
    if (geometry.type === 'mesh' && kind === 'points') {
      geometry = { type: 'points', points: geometry.points, ...(geometry.colors && { colors: geometry.colors }) };
    }
    const id = i ? foreign.freeId(`${base}-${kind}`) : base;
    const userText = { ...('userText' in placement && placement.userText), [DRAWING_KEY]: kind };
    const ownName = kind === 'triangles' && drawingNamed(name) ? undefined : name;
    foreign.add(
      { id, name: ownName, geometry, ...look, ...placement, ...(!PLAIN_KINDS.includes(kind) && { userText }) },
      { nodes: sites.map((site) => holderOf(site).index), base },
    );
  });
}

/** The document's nodes and meshes have the indices of the JSON's. */
export function readMeshes(json: GltfJson, document: Document, sites: readonly Site[], foreign: ForeignObjects): void {
  const groups = groupBy(sites, (site) => [`${site.node.mesh} ${linkOf(holderOf(site).node).adopts}`]);
  const [meshes, nodes] = [document.getRoot().listMeshes(), document.getRoot().listNodes()];
  let corners = 0;
  for (const group of groups.values()) {
    const index = group[0].node.mesh!;
    const primitives = meshes[index].listPrimitives().filter((primitive) => primitive.getAttribute('POSITION')?.getCount());
    corners += primitives.reduce((sum, primitive) => sum + (primitive.getIndices() ?? primitive.getAttribute('POSITION')!).getCount(), 0);
    if (corners > MOST_CORNERS) throw new InputError(`its meshes have more than ${MOST_CORNERS / 3e6} million triangles`);
    if (primitives.length) within(`meshes[${index}]`, () => readMesh(json, nodes, group, primitives, foreign));
  }
}
