/** Solids, shells and faces, with STEP's four orientation flags applied. */
import { curvePoint } from '../../../geometry/evaluate.js';
import { reversedLoop } from '../../../geometry/exchange/sides.js';
import type { Body, BodyFace, OrientedEdge, Shell } from '../../../geometry/exchange/types.js';
import type { Color, PolyCurve } from '../../../geometry/types.js';
import { subtract } from '../../../geometry/vector.js';
import { Unsupported, isUnreadable, type ReadBody } from '../../exchange/reading.js';
import type { Entity } from '../syntax/file.js';
import { basisCurve, unsupported, type GeometryReader } from './geometry.js';
import { readCoordinates } from './splines.js';

const SOLID = /^(?:MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP)$/;
const SHEETS = /^(?:SHELL|FACE)_BASED_SURFACE_MODEL$/;
const SHELL = /^(?:ORIENTED_)?(?:OPEN|CLOSED)_SHELL$|^CONNECTED_FACE_SET$/;
export const FACE = /^(?:ADVANCED_FACE|FACE_SURFACE|CURVE_BOUNDED_SURFACE)$/;

export const isBody = (entity: Entity): boolean => [SOLID, SHEETS, SHELL, FACE].some((type) => entity.is(type));

interface FaceUse {
  face: Entity;
  shell: Shell;
  /** Whether a shell or an oriented face turns it over. */
  turned: boolean;
  /** What it takes its colour from, nearest first. */
  styled: Entity[];
}

function facesBelow(entity: Entity, shell: Shell, turned: boolean, above: Entity[]): FaceUse[] {
  const styled = [entity, ...above];
  if (entity.is(/^ORIENTED_/)) return facesBelow(entity.entity(2), shell, turned === entity.flag(3), styled);
  if (!entity.is(SHELL)) return [{ face: entity, shell, turned, styled }];
  return entity.entities(1, /FACE$|^FACE_SURFACE$/).flatMap((face) => facesBelow(face, shell, turned, styled));
}

function faceUses(item: Entity): FaceUse[] {
  const shell = (entity: Entity, kind: Shell['kind']): FaceUse[] => facesBelow(entity, { kind, faces: [] }, false, []);
  if (!item.is(SOLID)) return (item.is(SHEETS) ? item.entities(1, SHELL) : [item]).flatMap((entity) => shell(entity, 'open'));
  const voids = item.is('BREP_WITH_VOIDS') ? item.entities(2, SHELL) : [];
  return [...shell(item.entity(1, SHELL), 'outer'), ...voids.flatMap((entity) => shell(entity, 'void'))];
}

class BodyReader {
  readonly body: Body = { vertices: [], edges: [], faces: [], shells: [] };
  private readonly vertices = new Map<number, number>();
  private readonly edges = new Map<number | string, number>();

  constructor(private readonly geometry: GeometryReader) {}

  face({ face, turned }: FaceUse): BodyFace {
    if (!face.is(FACE)) throw unsupported(face);
    if (face.is('CURVE_BOUNDED_SURFACE')) return this.boundedSurface(face);
    const [carrier, sameSense] = [this.geometry.carrier(face.entity(2)), face.flag(3)];
    const loops = face.entities(1, /^FACE_(?:OUTER_)?BOUND$/).map((bound) => {
      const loop = this.loop(bound.entity(1, /_LOOP$/));
      // STEP's loops run anticlockwise about the face's normal, and ours about the surface's.
      return bound.flag(2) === sameSense ? loop : reversedLoop(loop);
    });
    const hasVertexLoop = loops.some(({ length }) => !length);
    return {
      carrier,
      reversed: sameSense === turned,
      loops: loops.filter(({ length }) => length),
      ...(hasVertexLoop && { hasVertexLoop }),
    };
  }

  /** It has curves where a face has edges, and shares none with its neighbours. */
  private boundedSurface(surface: Entity): BodyFace {
    if (surface.flag(3)) throw new Unsupported(`${surface.label} has no outer boundary of its own`);
    const { vertices, edges } = this.body;
    const loops = surface.entities(2).map((boundary) => {
      const { segments } = this.geometry.curve(boundary) as PolyCurve;
      if (!segments) throw unsupported(boundary);
      const first = vertices.length;
      return segments.map(({ curve, range }, i) => {
        vertices.push(curvePoint(curve, range[0]));
        const ends = [first + i, first + ((i + 1) % segments.length)] as const;
        return { edge: edges.push({ path: curve, vertices: ends, reversed: range[0] > range[1] }) - 1, reversed: false };
      });
    });
    return { carrier: this.geometry.carrier(surface.entity(1)), reversed: false, loops };
  }

  private vertex(entity: Entity): number {
    if (!this.vertices.has(entity.index)) {
      const point = entity.is('VERTEX_POINT') ? entity.entity(1) : entity;
      if (!point.is('CARTESIAN_POINT')) throw unsupported(point);
      this.vertices.set(entity.index, this.body.vertices.push(readCoordinates(point)) - 1);
    }
    return this.vertices.get(entity.index)!;
  }

  private edge(entity: Entity): OrientedEdge {
    if (entity.is('ORIENTED_EDGE')) {
      const { edge, reversed } = this.edge(entity.entity(3));
      return { edge, reversed: reversed === entity.flag(4) };
    }
    if (!entity.is('EDGE_CURVE')) throw unsupported(entity);
    if (!this.edges.has(entity.index)) {
      const { basis, reversed } = basisCurve(entity.entity(3));
      const path = this.geometry.path(basis);
      const [start, end] = [1, 2].map((field) => this.vertex(entity.entity(field)));
      this.edges.set(entity.index, this.body.edges.push({ path, vertices: [start, end], reversed: reversed === entity.flag(4) }) - 1);
    }
    return { edge: this.edges.get(entity.index)!, reversed: false };
  }

  private loop(loop: Entity): OrientedEdge[] {
    if (loop.is('VERTEX_LOOP')) return [];
    if (!loop.is('POLY_LOOP')) return loop.entities(1).map((edge) => this.edge(edge));
    const corners = loop.entities(1).map((point) => this.vertex(point));
    return corners.map((from, i) => {
      const to = corners[(i + 1) % corners.length];
      const [low, high] = [Math.min(from, to), Math.max(from, to)];
      const [key, { vertices, edges }] = [`${low} ${high}`, this.body];
      const path = { type: 'line', origin: vertices[low], direction: subtract(vertices[high], vertices[low]) } as const;
      if (!this.edges.has(key)) this.edges.set(key, edges.push({ path, vertices: [low, high], reversed: false }) - 1);
      return { edge: this.edges.get(key)!, reversed: from > to };
    });
  }
}

/** Faces come shell by shell, or with `byNumber` in the order of their entity numbers, which is how tolband keeps a Brep's order. */
export function readBody(
  items: readonly Entity[],
  geometry: GeometryReader,
  byNumber: boolean,
  colorOf: (styled: Entity) => Color | undefined,
): ReadBody {
  const reader = new BodyReader(geometry);
  const { body } = reader;
  const uses = items.flatMap(faceUses);
  const [labels, missing]: string[][] = [[], []];
  body.shells = [...new Set(uses.map(({ shell }) => shell))];
  for (const use of byNumber ? uses.sort((a, b) => a.face.id - b.face.id) : uses) {
    try {
      const color = use.styled.map(colorOf).find(Boolean);
      use.shell.faces.push(body.faces.push({ ...reader.face(use), ...(color && { color }) }) - 1);
      labels.push(use.face.label);
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      missing.push(`the face ${use.face.label} is left out, as ${error.message}`);
    }
  }
  return { body, labels, missing };
}
