/** A Brep's tables → the model's Brep. */
import { InputError } from '../../errors.js';
import { curveDomain } from '../../geometry/domain.js';
import { curvePoint } from '../../geometry/evaluate.js';
import { curveOver } from '../../geometry/spline/curve-part.js';
import type { Brep, Curve, Edge, Face, Loop, Mesh, Range, Trim, Vertex } from '../../geometry/types.js';
import { validateBrep } from '../../geometry/validate.js';
import { distance } from '../../geometry/vector.js';
import { LOOP_TYPE, type BrepTables, type FaceRow, type Proxy, type Slot } from './brep-tables.js';
import { DamageError } from './chunk-reader.js';
import { NO_COLOR, unpackColor } from './color.js';
import { curveOf, surfaceOf, type Notes } from './freeform-reader.js';
import { readMesh } from './mesh.js';
import { parseStored, type StoredObject } from './stored-object.js';

/** Reads a slot when it is first asked for, so that its users share one object. */
function shared<T>(slots: readonly Slot[], read: (stored: StoredObject | undefined) => T): (index: number) => T {
  const known: T[] = [];
  return (index) => (known[index] ??= read(slots[index] && parseStored(slots[index])));
}

function proxyCurve(curve: Curve, { range: stored, backwards, domain }: Proxy): Curve {
  const whole = curveDomain(curve);
  // As in ON_CurveProxy::SetProxyCurve, which cuts the range down to the curve.
  const range: Range = [Math.max(stored[0], whole[0]), Math.min(stored[1], whole[1])];
  if (!backwards && whole.every((t, end) => t === range[end] && t === domain[end])) return curve;
  return curveOver(curve, backwards ? [range[1], range[0]] : range, domain);
}

/** A cache that is of no use is left out. */
function cachedMesh(slot: Slot): Mesh | undefined {
  const stored = slot && parseStored(slot);
  try {
    const mesh = stored?.className === 'Mesh' ? readMesh(stored) : undefined;
    return mesh?.triangles.length ? mesh : undefined;
  } catch (error) {
    if (error instanceof DamageError || !(error instanceof InputError)) throw error;
    return undefined;
  }
}

/** Looks rows up, each at most once: rows that many others claim would multiply the work. */
function claimer<T>(rows: readonly T[], what: string): (index: number) => T {
  const claimed = new Set<number>();
  return (index) => {
    if (!rows[index] || claimed.size === claimed.add(index).size) {
      throw new InputError(`it names ${what} that is not there, or names it twice`);
    }
    return rows[index];
  };
}

export const isKnownTolerance = (tolerance: number): boolean => tolerance >= 0 && tolerance < 1e300;

/** openNURBS may leave a vertex's tolerance unset. It is then the widest gap to the ends of its edges. */
function verticesOf({ vertices }: BrepTables, edges: readonly Edge[]): Vertex[] {
  const result = vertices.map(({ point, tolerance }) => ({ point, tolerance: isKnownTolerance(tolerance) ? tolerance : 0 }));
  for (const edge of edges) {
    edge.vertices.forEach((index, end) => {
      if (isKnownTolerance(vertices[index].tolerance)) return;
      const vertex = result[index];
      vertex.tolerance = Math.max(vertex.tolerance, distance(vertex.point, curvePoint(edge.curve, curveDomain(edge.curve)[end])));
    });
  }
  return result;
}

/** Validated. Loops that only mark a curve or a point on a face do not bound it, and are left out. */
export function brepFromTables(tables: BrepTables, notes: Notes): Brep {
  const [trimCurve, edgeCurve] = [tables.trimCurves, tables.edgeCurves].map((slots) =>
    shared(slots, (stored) => curveOf(stored, notes, 1)),
  );
  const surface = shared(tables.surfaces, (stored) => surfaceOf(stored, notes));
  const [trimRow, loopRow] = [claimer(tables.trims, 'a trim'), claimer(tables.loops, 'a loop')];
  const trimAt = (index: number): Trim => {
    const row = trimRow(index);
    const { edge, reversed, vertices } = row;
    return { curve: proxyCurve(trimCurve(row.curve), row), ...(edge >= 0 && { edge }), reversed, vertices };
  };
  const faceOf = (row: FaceRow): Face => {
    const loops = row.loops
      .map(loopRow)
      .filter(({ type }) => type < LOOP_TYPE.curveOnSurface)
      .map(({ type, trims }): Loop => ({ kind: type === LOOP_TYPE.outer ? 'outer' : 'inner', trims: trims.map(trimAt) }));
    const [mesh, color = NO_COLOR] = [cachedMesh(row.renderMesh), row.color];
    const look = { ...(color !== NO_COLOR && { color: unpackColor(color) }), ...(mesh && { mesh }) };
    return { surface: surface(row.surface), reversed: row.reversed, loops, ...look };
  };
  const edges = tables.edges.map((row): Edge => ({
    curve: proxyCurve(edgeCurve(row.curve), row),
    vertices: row.vertices,
    tolerance: isKnownTolerance(row.tolerance) ? row.tolerance : 0,
  }));
  const faces = tables.faces.map(faceOf);
  validateBrep({ type: 'brep', vertices: tables.vertices, edges, faces });
  return { type: 'brep', vertices: verticesOf(tables, edges), edges, faces };
}
