/** The model's Brep → tables: made from nothing, or the tables that it was read from with only the changes put in. */
import { curveDomain } from '../../geometry/domain.js';
import type { Brep, Curve, Face } from '../../geometry/types.js';
import { isKnownTolerance } from './brep-reader.js';
import { LOOP_TYPE, TRIM_TYPE, type BrepTables, type FaceRow, type LoopRow, type Proxy, type Slot, type TrimRow } from './brep-tables.js';
import { NO_COLOR, packColor } from './color.js';
import { writeBrepCurve, writeFreeform } from './freeform-writer.js';
import { isoFlag } from './iso.js';
import { UNSET, writeMesh } from './mesh.js';
import { same } from './same.js';
import type { Dialect } from './stored-object.js';

/** A polycurve of one segment needs no curve of its own: an edge or a trim can name a part of a curve, either way round. */
function asProxy(curve: Curve): [Curve, Omit<Proxy, 'curve'>] {
  const domain = curveDomain(curve);
  const {
    curve: part,
    range: [from, to],
  } = curve.type === 'polycurve' && curve.segments.length === 1 ? curve.segments[0] : { curve, range: domain };
  return [part, { domain, backwards: from > to, range: [Math.min(from, to), Math.max(from, to)] }];
}

/** A table of curves or surfaces. A part goes into its user's old slot, unless others still need what is there. */
class SlotTable<Part> {
  readonly slots: Slot[];
  private readonly taken: Set<number>;
  private readonly placed = new Map<number | undefined, Map<Part, number>>();

  constructor(
    private readonly write: (part: Part) => Uint8Array,
    old: readonly Slot[] = [],
    needed: readonly number[] = [],
  ) {
    this.slots = [...old];
    this.taken = new Set(needed);
  }

  place(part: Part, oldSlot?: number): number {
    const known = this.placed.get(oldSlot) ?? new Map<Part, number>();
    if (!known.has(part)) {
      const slot = oldSlot === undefined || this.taken.has(oldSlot) ? this.slots.length : oldSlot;
      this.slots[slot] = this.write(part);
      this.taken.add(slot);
      this.placed.set(oldSlot, known.set(part, slot));
    }
    return known.get(part)!;
  }
}

function placeCurve(table: SlotTable<Curve>, curve: Curve, oldSlot?: number): Proxy {
  const [part, proxy] = asProxy(curve);
  return { curve: table.place(part, oldSlot), ...proxy };
}

const faceColor = ({ color }: Face): number => (color ? packColor(color) : NO_COLOR);

/** openNURBS checks a loop by evaluating each trim's curve at the trim's own parameters, so those must be the same. */
function placeTrim(table: SlotTable<Curve>, curve: Curve): Proxy {
  const [, { range, domain, backwards }] = asProxy(curve);
  return !backwards && same(range, domain)
    ? placeCurve(table, curve)
    : { curve: table.place(curve), range: domain, domain, backwards: false };
}

export function newTables(brep: Brep, dialect: Dialect): BrepTables {
  const [trimCurves, edgeCurves] = ([2, 3] as const).map(
    (dimension) => new SlotTable<Curve>((curve) => writeBrepCurve(curve, dialect, dimension)),
  );
  const surfaces = new SlotTable<Face['surface']>((surface) => writeFreeform(surface, dialect));
  const trims: Omit<TrimRow, 'type'>[] = [];
  const loops: LoopRow[] = [];
  const trimsOfEdge = brep.edges.map((): number[] => []);
  const faces = brep.faces.map((face, index): FaceRow => ({
    surface: surfaces.place(face.surface),
    reversed: face.reversed,
    materialChannel: 0,
    color: faceColor(face),
    renderMesh: face.mesh && writeMesh(face.mesh, dialect),
    // openNURBS wants the outer loop first.
    loops: face.loops
      .toSorted((a, b) => LOOP_TYPE[a.kind] - LOOP_TYPE[b.kind])
      .map((loop) => {
        const indices = loop.trims.map(({ curve, edge = -1, reversed, vertices }) => {
          trimsOfEdge[edge]?.push(trims.length);
          const iso = isoFlag(curve, face.surface);
          return (
            trims.push({
              ...placeTrim(trimCurves, curve),
              edge,
              reversed,
              vertices,
              iso,
              loop: loops.length,
              tolerances: [0, 0, UNSET, UNSET],
            }) - 1
          );
        });
        return loops.push({ trims: indices, type: LOOP_TYPE[loop.kind], face: index }) - 1;
      }),
  }));
  const typeOf = ({ edge, loop }: Omit<TrimRow, 'type'>): number => {
    if (edge < 0) return TRIM_TYPE.singular;
    if (trimsOfEdge[edge].length === 1) return TRIM_TYPE.boundary;
    return trimsOfEdge[edge].filter((other) => trims[other].loop === loop).length > 1 ? TRIM_TYPE.seam : TRIM_TYPE.mated;
  };
  const vertices = brep.vertices.map(({ point, tolerance }) => ({ point, tolerance, edges: [] as number[] }));
  const edges = brep.edges.map((edge, i) => {
    for (const vertex of edge.vertices) vertices[vertex].edges.push(i);
    return { ...placeCurve(edgeCurves, edge.curve), vertices: edge.vertices, tolerance: edge.tolerance, trims: trimsOfEdge[i] };
  });
  return {
    trimCurves: trimCurves.slots,
    edgeCurves: edgeCurves.slots,
    surfaces: surfaces.slots,
    vertices,
    edges,
    trims: trims.map((trim) => ({ ...trim, type: typeOf(trim) })),
    loops,
    faces,
    solid: 0,
  };
}

const pairwise = <T>(a: readonly T[], b: readonly T[], test: (a: T, b: T) => boolean): boolean =>
  a.length === b.length && a.every((item, i) => test(item, b[i]));

export function haveSameTopology(a: Brep, b: Brep): boolean {
  return (
    a.vertices.length === b.vertices.length &&
    pairwise(a.edges, b.edges, (x, y) => same(x.vertices, y.vertices)) &&
    pairwise(a.faces, b.faces, (x, y) => same(x.loops, y.loops))
  );
}

export function differInMeshesOnly(a: Brep, b: Brep): boolean {
  return (
    same(a.vertices, b.vertices) &&
    same(a.edges, b.edges) &&
    pairwise(a.faces, b.faces, (x, y) => same({ ...x, mesh: 0 }, { ...y, mesh: 0 }))
  );
}

/** A flag changes only where the new surface changes the answer, so openNURBS's own verdict on an odd trim stands. */
function mendedTrims(tables: BrepTables, before: Brep, after: Brep): TrimRow[] {
  const trims = [...tables.trims];
  after.faces.forEach(({ surface, loops }, face) => {
    if (surface === before.faces[face].surface) return;
    const indices = tables.faces[face].loops
      .map((loop) => tables.loops[loop])
      .filter(({ type }) => type < LOOP_TYPE.curveOnSurface)
      .flatMap((loop) => loop.trims);
    loops
      .flatMap((loop) => loop.trims)
      .forEach(({ curve }, i) => {
        const iso = isoFlag(curve, surface);
        if (iso !== isoFlag(curve, before.faces[face].surface)) trims[indices[i]] = { ...trims[indices[i]], iso };
      });
  });
  return trims;
}

/** `before` is what `tables` were read as, and `after` has the same topology. */
export function patchedTables(tables: BrepTables, before: Brep, after: Brep, dialect: Dialect): BrepTables {
  const keptEdge = after.edges.map(({ curve }, i) => same(curve, before.edges[i].curve));
  const keptFace = after.faces.map(({ surface }, i) => same(surface, before.faces[i].surface));
  const edgeCurves = new SlotTable<Curve>(
    (curve) => writeBrepCurve(curve, dialect, 3),
    tables.edgeCurves,
    tables.edges.filter((_, i) => keptEdge[i]).map(({ curve }) => curve),
  );
  const surfaces = new SlotTable<Face['surface']>(
    (surface) => writeFreeform(surface, dialect),
    tables.surfaces,
    tables.faces.filter((_, i) => keptFace[i]).map(({ surface }) => surface),
  );
  const toleranceOf = (row: { tolerance: number }, tolerance: number): number =>
    isKnownTolerance(row.tolerance) ? tolerance : row.tolerance;
  const edges = tables.edges.map((row, i) => {
    const { curve, tolerance } = after.edges[i];
    return { ...row, ...(!keptEdge[i] && placeCurve(edgeCurves, curve, row.curve)), tolerance: toleranceOf(row, tolerance) };
  });
  const faces = tables.faces.map((row, i): FaceRow => {
    const [old, { surface, reversed, color, mesh }] = [before.faces[i], after.faces[i]];
    return {
      ...row,
      reversed,
      surface: keptFace[i] ? row.surface : surfaces.place(surface, row.surface),
      ...(!same(color, old.color) && { color: faceColor(after.faces[i]) }),
      ...(!same(mesh, old.mesh) && { renderMesh: mesh && writeMesh(mesh, dialect) }),
    };
  });
  return {
    ...tables,
    edges,
    faces,
    edgeCurves: edgeCurves.slots,
    surfaces: surfaces.slots,
    trims: mendedTrims(tables, before, after),
    vertices: tables.vertices.map((row, i) => ({
      ...row,
      point: after.vertices[i].point,
      tolerance: toleranceOf(row, after.vertices[i].tolerance),
    })),
    box: keptFace.every(Boolean) ? tables.box : undefined,
    solid: faces.every(({ reversed }, i) => reversed === tables.faces[i].reversed) ? tables.solid : 0,
  };
}
