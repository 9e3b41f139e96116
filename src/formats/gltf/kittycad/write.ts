/** Puts changed curves and surfaces back into the KITTYCAD extension. Its topology and its parameters stay. */
import { curveDomain } from '../../../geometry/domain.js';
import { runBackwards } from '../../../geometry/trimming/pull-back.js';
import type { Brep, NurbsCurve, NurbsSurface, Range } from '../../../geometry/types.js';
import type { Geometry } from '../../../model/model.js';
import { entryWith } from './geometry.js';
import { SolidReader } from './solids.js';
import type { CurveJson, KittycadJson, KittycadSource, Reference, SurfaceJson } from './types.js';

export interface KittycadChange {
  source: KittycadSource;
  before: Geometry;
  after: Geometry;
}

/** The extension cannot hold the change. */
export class NotInPlace extends Error {}

/** The one net with the same parameters. An edge's interval does the work of a polycurve that only trims. */
function netOf<Net extends NurbsCurve | NurbsSurface>(geometry: Geometry, type: Net['type']): Net {
  if (geometry.type === type && !(geometry as Net).radii) return geometry as Net;
  if (geometry.type !== 'polycurve' || geometry.breaks.length > 2 || geometry.segments[0].range.some((t, i) => t !== geometry.breaks[i])) {
    throw new NotInPlace();
  }
  return netOf(geometry.segments[0].curve, type);
}

/** One list of entries, and the edges or faces that refer to it. */
class Entries<Entry extends CurveJson | SurfaceJson> {
  private readonly changes = new Map<number, NurbsCurve | NurbsSurface>();
  readonly entries: Entry[];

  constructor(
    entries: readonly Entry[] = [],
    readonly references: Reference[],
  ) {
    this.entries = [...entries];
  }

  set(user: number, net: NurbsCurve | NurbsSurface): void {
    this.changes.set(user, net);
  }

  /** An entry is replaced where it stands. If its users no longer agree, the others get new entries at the end. */
  settle(): void {
    const taken = new Set(this.references.flatMap(([index], user) => (this.changes.has(user) ? [] : index)));
    const places = new Map<string, number>();
    const originals = [...this.entries];
    for (const [user, net] of this.changes) {
      const [index, ...sense] = this.references[user];
      const entry = entryWith(originals[index], net);
      const key = `${index} ${JSON.stringify(entry)}`;
      if (!places.has(key)) places.set(key, taken.has(index) ? this.entries.length : index);
      taken.add(index);
      this.entries[places.get(key)!] = entry;
      this.references[user] = [places.get(key)!, ...sense];
    }
  }
}

function sameTopology(before: Brep, after: Geometry): after is Brep {
  const outline = ({ vertices, edges, faces }: Brep): string =>
    JSON.stringify([
      vertices.map(({ point }) => point),
      edges.map((edge) => edge.vertices),
      faces.map(({ reversed, loops }) => [reversed, loops.map(({ trims }) => trims.map(({ edge }) => edge))]),
    ]);
  return after.type === 'brep' && outline(before) === outline(after);
}

export function writeKittycad(data: KittycadJson, changes: readonly KittycadChange[], notes: string[]): KittycadJson {
  const reader = new SolidReader(data);
  const [edges, faces, loops] = [[...(data.edges ?? [])], data.faces ?? [], [...(data.loops ?? [])]];
  const curves3D = new Entries(
    data.curves3D,
    edges.map(({ curve }) => curve),
  );
  const surfaces = new Entries(
    data.surfaces,
    faces.map(({ surface }) => surface),
  );

  const writeSolid = (solid: number, before: Brep, after: Brep): void => {
    const members = reader.members(solid);
    members.faces.forEach((face, i) => {
      if (after.faces[i].surface !== before.faces[i].surface) surfaces.set(face, netOf(after.faces[i].surface, 'surface'));
    });
    members.edges.forEach((edge, i) => {
      const { curve, tolerance } = after.edges[i];
      const stated = edges[edge].tolerance;
      if (stated) edges[edge] = { ...edges[edge], tolerance: stated + Math.max(0, tolerance - before.edges[i].tolerance) };
      if (curve === before.edges[i].curve) return;
      const { reversed } = reader.edge(edge);
      const net = netOf<NurbsCurve>(curve, 'curve');
      curves3D.set(edge, reversed ? runBackwards(net) : net);
      const t = (
        reversed
          ? curveDomain(curve)
              .map((end) => 0 - end)
              .reverse()
          : curveDomain(curve)
      ) as Range;
      if (!t.every((end) => edges[edge].t?.includes(end))) edges[edge] = { ...edges[edge], t };
    });
    // A NURBS covers one turn of a cylinder, and the file's own 2D trims may lie in another.
    const converted = members.faces.filter(
      (_, i) => before.faces[i].surface.type === 'revolution' && after.faces[i].surface.type === 'surface',
    );
    const traced = converted.flatMap((face) => faces[face].loops ?? []).filter(([loop]) => loops[loop].traces?.length);
    for (const [loop] of traced) loops[loop] = { ...loops[loop], traces: undefined, edges: loops[loop].edges.filter(Boolean) };
    if (traced.length) {
      notes.push(`The 2D trims of ${traced.length} loops of solids[${solid}] were dropped, as their round surfaces became NURBS.`);
    }
  };

  for (const { source, before, after } of changes) {
    if (source.kind === 'solid') {
      if (!sameTopology(before as Brep, after)) throw new NotInPlace();
      writeSolid(source.index, before as Brep, after);
      continue;
    }
    const list = source.kind === 'surfaces' ? surfaces : curves3D;
    const net = netOf(after, source.kind === 'surfaces' ? 'surface' : 'curve');
    if (source.users.length) source.users.forEach((user) => list.set(user, net));
    else list.entries[source.index] = entryWith(list.entries[source.index], net);
  }
  curves3D.settle();
  surfaces.settle();
  const lists = {
    curves3D: curves3D.entries,
    surfaces: surfaces.entries,
    loops,
    edges: edges.map((edge, i) => ({ ...edge, curve: curves3D.references[i] })),
    faces: faces.map((face, i) => ({ ...face, surface: surfaces.references[i] })),
  };
  return { ...data, ...Object.fromEntries(Object.entries(lists).filter(([key]) => key in data)) };
}
