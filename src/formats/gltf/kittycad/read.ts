/** Each KITTYCAD solid becomes a Brep. Any NURBS that no such Brep holds becomes an object of its own. */
import { InputError, within } from '../../../errors.js';
import type { BareSolid } from '../../../geometry/trimming/bare.js';
import { Untrimmable } from '../../../geometry/trimming/face.js';
import { trimSolid } from '../../../geometry/trimming/solid.js';
import type { Brep, NurbsSurface } from '../../../geometry/types.js';
import { geometryFromJson } from '../../../model/geometry-json.js';
import type { ForeignObjects } from '../foreign.js';
import { groupBy } from '../../../groups.js';
import { linkOf, type Adopted } from '../record.js';
import type { Site } from '../sites.js';
import { KITTYCAD, extensionData, type GltfJson } from '../types.js';
import { SolidReader, checkKittycad, digestOf } from './solids.js';
import type { KittycadJson } from './types.js';

/**
 * Trims that were found afresh on a reduced solid would differ a little from its source's, so they are stored with it.
 * The NURBS still come from the extension itself, and so those are what `verify` proves.
 */
function restored(bare: BareSolid, trimmed: Adopted['trimmed']): Brep | undefined {
  if (trimmed?.digest !== digestOf(bare)) return undefined;
  const brep = geometryFromJson(trimmed.brep) as Brep;
  if (brep.faces.length !== bare.faces.length || brep.edges.length < bare.edges.length) return undefined;
  return {
    ...brep,
    edges: brep.edges.map((edge, i) =>
      i < bare.edges.length && bare.edges[i].curve.type !== 'arc' ? { ...edge, curve: bare.edges[i].curve } : edge,
    ),
    faces: brep.faces.map((face, i) => (bare.faces[i].carrier.type === 'surface' ? { ...face, surface: bare.faces[i].carrier } : face)),
  };
}

function readSolid(bare: BareSolid, trimmed: Adopted['trimmed']): { geometry: Brep; caveat?: string } {
  if (!bare.faces.length) throw new Untrimmable('it has no faces');
  const stored = restored(bare, trimmed);
  if (stored) return { geometry: stored, caveat: trimmed!.caveat };
  const {
    brep,
    untrimmed: [first, ...others],
  } = trimSolid(bare);
  const more = others.length ? `, and so are ${others.length} more` : '';
  return { geometry: brep, caveat: first && `face ${first.face} is read untrimmed, as ${first.reason}${more}` };
}

function lookUp<T>(items: Iterable<T>, keysOf: (item: T) => readonly number[]): (key: number) => T[] {
  const groups = groupBy(items, keysOf);
  return (key) => groups.get(key) ?? [];
}

function readExtension(data: KittycadJson, sites: readonly Site[], foreign: ForeignObjects): Set<number> {
  checkKittycad(data);
  const { solids = [], faces = [], edges = [] } = data;
  const reader = new SolidReader(data);
  const sitesOf = lookUp(sites, ({ node, index }) => {
    const solid = extensionData<{ solid?: number }>(node, KITTYCAD)?.solid;
    if (solid !== undefined && solid >= solids.length) throw new InputError(`nodes[${index}] names solids[${solid}], which is not there`);
    return solid === undefined ? [] : [solid];
  });
  const members = solids.map((_, index) => reader.members(index));
  const owners = {
    faces: lookUp(solids.keys(), (solid) => members[solid].faces),
    edges: lookUp(solids.keys(), (solid) => members[solid].edges),
  };
  const read = new Set<number>();
  solids.forEach(({ name }, index) => {
    const placed = sitesOf(index);
    const id = foreign.freeId(linkOf(placed[0]?.node).adopts ?? `solid-${index}`);
    try {
      if ((['faces', 'edges'] as const).some((kind) => members[index][kind].some((member) => owners[kind](member).length > 1))) {
        throw new Untrimmable('it shares a face or an edge');
      }
      const { geometry, caveat } = readSolid(reader.bare(index), foreign.adopted.get(id)?.trimmed);
      if (caveat) foreign.notes.push(`${id}: ${caveat}.`);
      foreign.addExact({ id, geometry, name: name ?? placed[0]?.node.name }, placed, { kind: 'solid', index, caveat });
      read.add(index);
    } catch (error) {
      if (!(error instanceof Untrimmable)) throw error;
      foreign.notes.push(`${id} is read as its separate NURBS and its mesh, as ${error.message}.`);
    }
  });

  const usersOf = {
    curves3D: lookUp(edges.keys(), (edge) => [edges[edge].curve[0]]),
    surfaces: lookUp(faces.keys(), (face) => [faces[face].surface[0]]),
  };
  for (const [kind, ownersOf] of [
    ['surfaces', owners.faces],
    ['curves3D', owners.edges],
  ] as const) {
    data[kind]?.forEach(({ nurbs, name }, index) => {
      const users = usersOf[kind](index).filter((user) => !ownersOf(user).some((solid) => read.has(solid)));
      if (!nurbs || (usersOf[kind](index).length && !users.length)) return;
      const geometry = kind === 'surfaces' ? (reader.carrier(index) as NurbsSurface) : reader.net(index)!;
      const placed = [...new Set(users.flatMap(ownersOf))].flatMap(sitesOf);
      foreign.addExact({ id: foreign.freeId(`${geometry.type}-${index}`), geometry, name }, placed, { kind, index, users });
    });
  }
  if (data.curves2D?.some(({ nurbs }) => nurbs)) {
    foreign.notes.push('The 2D curves of the KITTYCAD solids keep their degrees: they are not read.');
  }
  return new Set([...read].flatMap(sitesOf).map(({ index }) => index));
}

/** Returns the nodes whose meshes only show a solid that was read. */
export function readKittycad(json: GltfJson, sites: readonly Site[], foreign: ForeignObjects): Set<number> {
  const data = extensionData<KittycadJson>(json, KITTYCAD);
  return within(KITTYCAD, () => (data ? readExtension(data, sites, foreign) : new Set()));
}
