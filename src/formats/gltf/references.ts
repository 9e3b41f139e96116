/** Every place where glTF JSON holds an index: one table, for checking a file and for renumbering it. */
import { DRACO, GPU_INSTANCING, KITTYCAD, MESHOPT_NAMES, isUnderstood, type GltfJson } from './types.js';

const PRIMITIVE = 'meshes.*.primitives.*';

const REFERENCES = {
  scenes: ['scene'],
  nodes: ['scenes.*.nodes.*', 'nodes.*.children.*', 'skins.*.joints.*', 'skins.*.skeleton', 'animations.*.channels.*.target.node'],
  meshes: ['nodes.*.mesh', `extensions.${KITTYCAD}.solids.*.mesh`],
  materials: [`${PRIMITIVE}.material`, `${PRIMITIVE}.extensions.KHR_materials_variants.mappings.*.material`],
  accessors: [
    `${PRIMITIVE}.attributes.*`,
    `${PRIMITIVE}.indices`,
    `${PRIMITIVE}.targets.*.*`,
    `nodes.*.extensions.${GPU_INSTANCING}.attributes.*`,
    'skins.*.inverseBindMatrices',
    'animations.*.samplers.*.input',
    'animations.*.samplers.*.output',
  ],
  bufferViews: [
    'accessors.*.bufferView',
    'accessors.*.sparse.indices.bufferView',
    'accessors.*.sparse.values.bufferView',
    'images.*.bufferView',
    `${PRIMITIVE}.extensions.${DRACO}.bufferView`,
  ],
  buffers: ['bufferViews.*.buffer', ...MESHOPT_NAMES.map((name) => `bufferViews.*.extensions.${name}.buffer`)],
};

type Collection = keyof typeof REFERENCES;

export const COLLECTIONS = Object.keys(REFERENCES) as Collection[];

type Visitor = (index: number, path: readonly string[]) => number;

/** Copies only what changes. */
function mapAt(value: unknown, steps: readonly string[], path: string[], visit: Visitor): unknown {
  if (value === undefined || value === null) return value;
  if (path.length === steps.length) return visit(value as number, path);
  if (typeof value !== 'object') return value;
  const fields = value as Record<string, unknown>;
  let result = fields;
  for (const key of steps[path.length] === '*' ? Object.keys(fields) : [steps[path.length]]) {
    path.push(key);
    const mapped = mapAt(fields[key], steps, path, visit);
    path.pop();
    if (mapped === fields[key]) continue;
    if (result === fields) result = (Array.isArray(value) ? [...value] : { ...fields }) as Record<string, unknown>;
    result[key] = mapped;
  }
  return result;
}

/** The JSON with every index into the collection passed through `visit`. */
export function mapReferences(json: GltfJson, collection: Collection, visit: Visitor): GltfJson {
  return REFERENCES[collection].reduce((result, place) => mapAt(result, place.split('.'), [], visit) as GltfJson, json);
}

function referenced(json: GltfJson, collection: Collection): Set<number> {
  const indices = new Set<number>();
  mapReferences(json, collection, (index) => (indices.add(index), index));
  return indices;
}

/**
 * Takes out of `after` the given nodes, and whatever `before` used that nothing uses now. An extension that tolband does
 * not understand may hold any index of `before`, so with one present no entry that stays is renumbered, unless it is new.
 */
export function dropUnused(before: GltfJson, after: GltfJson, nodes: ReadonlySet<number>): GltfJson {
  const mayRenumber = (before.extensionsUsed ?? []).every(isUnderstood);
  let json = after;
  for (const collection of ['nodes', 'meshes', 'materials', 'accessors', 'bufferViews'] as const) {
    const used = referenced(json, collection);
    const unused = new Set([...(collection === 'nodes' ? nodes : referenced(before, collection))].filter((index) => !used.has(index)));
    if (!unused.size) continue;
    const lastFixed = mayRenumber ? -1 : (before[collection] as unknown[]).findLastIndex((_, index) => !unused.has(index));
    const stays = (index: number): boolean => index <= lastFixed || !unused.has(index);
    const entries = json[collection] as unknown[];
    let next = 0;
    const numbers = entries.map((_, index) => (stays(index) ? next++ : -1));
    json = mapReferences({ ...json, [collection]: entries.filter((_, index) => stays(index)) }, collection, (index) => numbers[index]);
  }
  return json;
}
