/** glTF JSON → model. Files and glTF-Transform documents both come through here. */
import type { Document } from '@gltf-transform/core';
import { DISPLAY_MESHES_NOTE } from '../../model/drawings.js';
import type { Model, Origin } from '../../model/model.js';
import { placementStretch } from '../../model/placement.js';
import { plural } from '../../model/wording.js';
import { findAnchors, type Anchor } from './anchors.js';
import { followNodes, withStretchedBounds } from './follow-nodes.js';
import { ForeignObjects, type ForeignPart } from './foreign.js';
import { readKittycad } from './kittycad/read.js';
import { holderOf, readMeshes } from './read-meshes.js';
import { isDisplayMesh, linkOf, readRecord, type Adopted } from './record.js';
import { listSites, type Site } from './sites.js';
import { DRACO, GPU_INSTANCING, KITTYCAD, MESHOPT_NAMES, TOLBAND, VISIBILITY, type GltfFile, type GltfJson } from './types.js';

/** How the model was found in the JSON, so that writing it back changes only what has changed. */
export interface Reading {
  readonly json: GltfJson;
  readonly model: Model;
  /** By the id of their object. Every other object is held by TOLBAND_geometry. */
  readonly parts: ReadonlyMap<string, ForeignPart>;
  readonly foreignBlocks: ReadonlySet<string>;
  readonly adopted: ReadonlyMap<string, Adopted>;
  readonly anchors: ReadonlyMap<string, readonly Anchor[]>;
  /** The nodes that have a link to a recorded object, or a display mesh. */
  readonly ownSites: readonly Site[];
  /** Whether another tool may have given the display meshes something that new ones would lack. */
  readonly isReworked: boolean;
}

export interface GltfOrigin extends Origin {
  readonly format: 'gltf';
  readonly reading: Reading;
  /** Absent for a glTF-Transform document. */
  readonly file?: GltfFile;
}

/** These say how shapes are stored, and the model has the shapes. */
export const ABSORBED = [DRACO, GPU_INSTANCING, VISIBILITY, ...MESHOPT_NAMES, 'KHR_mesh_quantization'];

function exclusiveOf(json: GltfJson, meshSites: readonly Site[], ownSites: readonly Site[]): string[] {
  const primitives = [...new Set([...meshSites, ...ownSites].flatMap(({ node }) => node.mesh ?? []))].flatMap(
    (mesh) => json.meshes![mesh].primitives,
  );
  const attributes = primitives
    .flatMap((primitive) => Object.keys(primitive.attributes))
    .filter((name) => !['POSITION', 'NORMAL', 'COLOR_0'].includes(name));
  const counts = {
    texture: json.textures?.length,
    animation: json.animations?.length,
    skin: json.skins?.length,
    camera: json.cameras?.length,
  };
  const ownNodes = new Set(ownSites.map(({ node }) => node));
  const hasExtras =
    json.extras ||
    json.nodes?.some((node) => !ownNodes.has(node) && Object.values(node.extras ?? {}).some((value) => typeof value === 'object'));
  return [
    ...(json.materials?.some(({ name }) => !String(name).startsWith('tolband ')) ? ['materials (but for the colours of meshes)'] : []),
    ...Object.entries(counts).flatMap(([noun, count]) => (count ? plural(count, noun) : [])),
    ...(primitives.some(({ targets }) => targets?.length) ? ['morph targets'] : []),
    ...(hasExtras ? ['extras'] : []),
    ...[...new Set(attributes)].map((name) => `the attribute ${name}`),
    ...(json.extensionsUsed ?? [])
      .filter((name) => name !== TOLBAND && !ABSORBED.includes(name))
      .map((name) => `the extension ${name}${name === KITTYCAD ? ' (but for its geometry)' : ''}`),
  ];
}

function restPoseNotes(json: GltfJson, meshSites: readonly Site[]): string[] {
  const moves = json.animations?.some(({ channels }) =>
    channels?.some(({ target }) => ['translation', 'rotation', 'scale'].includes(target.path)),
  );
  const bends = meshSites.some(
    ({ node }) => node.skin !== undefined || json.meshes![node.mesh!].primitives.some(({ targets }) => targets?.length),
  );
  return moves || bends
    ? ['Shapes are read at rest: animations, skins and morph targets are not applied, and do not count towards a tolerance.']
    : [];
}

/** @param decode Gives a document whose nodes and meshes have the JSON's indices. It is called only if there are ordinary meshes. */
export async function readGltf(json: GltfJson, decode: () => Promise<Document>): Promise<Model & { origin: GltfOrigin; notes: string[] }> {
  const record = readRecord(json);
  const recorded = record?.model ?? { units: 'm', objects: [] };
  const ids = new Set(recorded.objects.map(({ id }) => id));
  const sites = listSites(json);
  const foreign = new ForeignObjects(recorded.units, [...ids, ...(recorded.blocks ?? []).map(({ id }) => id)], record?.adopted ?? []);

  const isOwn = (site: Site): boolean => {
    const { object, shows = object } = linkOf(holderOf(site).node);
    return shows === undefined
      ? !!record && isDisplayMesh(json, site.node.mesh)
      : ids.has(shows) && (holderOf(site) === site || isDisplayMesh(json, site.node.mesh));
  };
  const ownSites = sites.filter(isOwn);
  const solidNodes = readKittycad(json, sites, foreign);
  const withMeshes = sites.filter(
    (site) => site.node.mesh !== undefined && !solidNodes.has(site.index) && !(isOwn(site) && isDisplayMesh(json, site.node.mesh)),
  );
  const meshSites = withMeshes.filter(({ inDefaultScene }) => inDefaultScene);
  if (meshSites.length) readMeshes(json, await decode(), meshSites, foreign);
  const accounted = new Set(
    sites.filter(({ index, inDefaultScene }) => inDefaultScene || solidNodes.has(index)).map(({ node }) => node.mesh),
  );
  const unplaced = (json.meshes ?? []).filter((_, mesh) => !accounted.has(mesh) && !isDisplayMesh(json, mesh)).length;

  const anchors = findAnchors(sites, ids, recorded.units);
  const blocks = foreign.blocks.length ? { blocks: [...foreign.blocks, ...(recorded.blocks ?? [])] } : {};
  const { model: followed, notes } = followNodes(
    { ...recorded, ...blocks, objects: [...foreign.objects, ...recorded.objects] },
    ({ id }) => (ids.has(id) ? (anchors.get(id) ?? []) : undefined),
  );
  const [recordedStretch, blockOf] = [placementStretch(recorded), new Map(recorded.objects.map(({ id, block }) => [id, block]))];
  const model = withStretchedBounds(followed, (object) =>
    ids.has(object.id) ? recordedStretch({ ...object, block: blockOf.get(object.id) }) : (foreign.adopted.get(object.id)?.stretch ?? 1),
  );
  const strays = sites.filter(({ node }) => linkOf(node).object !== undefined && !ids.has(linkOf(node).object!)).length;
  if (strays) notes.push(`The exact geometry of ${plural(strays, 'node')} is missing from ${TOLBAND}, so only meshes are read there.`);
  else if (!record && json.materials?.some(({ name }) => String(name).startsWith('tolband #'))) notes.push(DISPLAY_MESHES_NOTE);
  if (unplaced) notes.push(`The default scene does not show ${unplaced} of the meshes, so they are not read.`);
  const foreignBlocks = new Set(foreign.blocks.map(({ id }) => id));
  const exclusive = exclusiveOf(json, meshSites, ownSites);
  const isReworked = exclusive.length > 0 || !!json.extensionsUsed?.some((name) => name !== TOLBAND);
  const reading = { json, model, parts: foreign.parts, foreignBlocks, adopted: foreign.adopted, anchors, ownSites, isReworked };
  return {
    ...model,
    notes: [...foreign.notes, ...notes, ...restPoseNotes(json, meshSites)],
    origin: {
      format: 'gltf',
      exclusive,
      unread: unplaced ? [`${plural(unplaced, 'mesh object')} outside the default scene`] : [],
      reading,
    },
  };
}
