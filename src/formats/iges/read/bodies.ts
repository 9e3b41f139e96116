/** Trimmed surfaces, faces, shells and solids, as bodies that are bounded by their edges in space. */
import { curveDomain } from '../../../geometry/domain.js';
import { curvePoint, surfacePoint } from '../../../geometry/evaluate.js';
import { loneFace } from '../../../geometry/exchange/lone-face.js';
import { sewn } from '../../../geometry/exchange/sewing.js';
import { reversedLoop } from '../../../geometry/exchange/sides.js';
import type { Body, BodyFace, OrientedEdge, Shell } from '../../../geometry/exchange/types.js';
import { spanSamples } from '../../../geometry/projection.js';
import { IDENTITY, determinant, transformPoint } from '../../../geometry/transform.js';
import { sizeOfPoints } from '../../../geometry/trimming/charts/chart.js';
import { fitCubics } from '../../../geometry/trimming/fitting.js';
import { polygonArea } from '../../../geometry/trimming/loops.js';
import type { Point, Range, Segment, Surface, Transform } from '../../../geometry/types.js';
import { distance } from '../../../geometry/vector.js';
import { Unsupported, isUnreadable, type ReadBody } from '../../exchange/reading.js';
import type { Entity } from '../syntax/file.js';
import { colorOf } from './attributes.js';
import type { CurveReader } from './curves.js';
import { placementOf } from './matrices.js';
import { readSupport, type Support } from './surfaces.js';
import { faceOf, holesOf, loopOf, partsOf, pcurvesOf, verticesOf, type Entry } from './topology.js';

export const isBody = (entity: Entity): boolean =>
  [143, 144, 186, 510, 514].includes(entity.type) || (entity.type === 108 && entity.number(4) !== 0);

/** As a share of its length: how closely an edge that the file gives only in (u, v) follows that. */
const FIT = 1e-7;

/** A trimmed surface is a body by itself, so its gaps are a larger share of it than they would be of its solid. */
const WIDEST_BREAK = 0.02;

interface FaceUse {
  face: Entity;
  shell: Shell;
  turned: boolean;
  above: Transform;
}

function faceUses(item: Entity, kind: Shell['kind'] = 'open', turned = false, above = IDENTITY): FaceUse[] {
  const [shell, placement]: [Shell, Transform] = [{ kind, faces: [] }, placementOf(item, above)];
  if (item.type === 186) return partsOf(item).flatMap(({ part, reversed }, i) => faceUses(part, i ? 'void' : 'outer', reversed, placement));
  if (item.type !== 514) return [{ face: item, shell, turned, above }];
  // The mirror image of a solid would be inside out.
  const isMirrored = kind !== 'open' && determinant(placement) < 0;
  return partsOf(item).map(({ part, reversed }) => ({ face: part, shell, turned: (turned !== reversed) !== isMirrored, above: placement }));
}

const runsAnticlockwise = (pcurves: readonly Segment[]): boolean =>
  polygonArea(pcurves.flatMap(({ curve }) => spanSamples(curve, 4, 8).map((t) => curvePoint(curve, t)))) > 0;

function pushedForward({ curve: pcurve }: Segment, surface: Surface): Segment {
  const path = (t: number): Point => surfacePoint(surface, ...(curvePoint(pcurve, t).slice(0, 2) as Range));
  const parameters = spanSamples(pcurve, 1, 8);
  const curve = fitCubics(path, parameters, distance, FIT * sizeOfPoints(parameters.map(path)) + 1e-12);
  return { curve, range: curveDomain(curve) };
}

function sidesOf(surface: Surface): Segment[] {
  const { edges, faces } = loneFace(surface);
  return faces[0].loops[0].trims.flatMap(({ edge, reversed }) => {
    if (edge === undefined) return [];
    const { curve } = edges[edge];
    return { curve, range: reversed ? (curveDomain(curve).toReversed() as Range) : curveDomain(curve) };
  });
}

/** A face whose loops are still runs of curves, or are edges of the body already. */
interface Draft {
  support: Support;
  runs: { segments: Segment[]; isBackwards: boolean }[];
  loops: OrientedEdge[][];
}

class BodyReader {
  readonly body: Body = { vertices: [], edges: [], faces: [], shells: [] };
  private readonly numbers = new Map<string, number>();

  constructor(private readonly curves: CurveReader) {}

  draft(face: Entity, above: Transform): Draft {
    const [{ curves }, placement] = [this, placementOf(face, above)];
    if (face.type === 108) {
      const runs = [face, ...holesOf(face)].map((plane) => ({
        segments: curves.segments(plane.entity(4), placementOf(plane, above)),
        isBackwards: false,
      }));
      return { support: readSupport(face, curves, placement), runs, loops: [] };
    }
    const isBare = ![143, 144, 510].includes(face.type);
    const { surface, borders, isOpen } = isBare ? { surface: face, borders: [], isOpen: true } : faceOf(face);
    const support = readSupport(surface, curves, isBare ? placement : placementOf(surface, placement));
    if (face.type === 510 && borders.length) return { support, runs: [], loops: borders.map((loop) => this.loop(loop, placement)) };
    const runs = borders.map((border, i) => this.run(border, support, placement, !i && !isOpen));
    if (isOpen || !borders.length) {
      if (support.surface) runs.unshift({ segments: sidesOf(support.surface), isBackwards: false });
      else if (surface.type === 108 && surface.number(4)) runs.unshift(...this.draft(surface, placement).runs);
      else if (support.carrier.type !== 'torus') throw new Unsupported(`${surface.label} has no end`);
    }
    return { support, runs, loops: [] };
  }

  /** The standard lets a 142 run either way, so its curve in (u, v) tells which side the face is on. */
  private run(border: Entity, { surface }: Support, placement: Transform, isOuter: boolean): Draft['runs'][number] {
    const pcurves = surface ? pcurvesOf(border).flatMap((pcurve) => this.curves.segments(pcurve)) : [];
    const isBackwards = border.type === 142 && pcurves.length > 0 && runsAnticlockwise(pcurves) !== isOuter;
    const isLifted = border.type === 142 && !border.number(3) && pcurves.length > 0;
    return {
      segments: isLifted ? pcurves.map((pcurve) => pushedForward(pcurve, surface!)) : this.curves.segments(border, placement),
      isBackwards,
    };
  }

  private loop(loop: Entity, placement: Transform): OrientedEdge[] {
    const { vertices, edges } = this.body;
    const numbered = ({ list, at }: Entry, add: () => number): number => {
      const key = `${list.id} ${at}`;
      return this.numbers.get(key) ?? this.numbers.set(key, add() - 1).get(key)!;
    };
    const vertex = (entry: Entry): number => numbered(entry, () => vertices.push(transformPoint(placement, entry.list.point(entry.at))));
    return loopOf(loop).flatMap(({ edge, reversed }) => {
      if (!edge) return [];
      const add = (): number => {
        const [path, [start, end]] = [this.curves.curve(edge.list.entity(edge.at), placement), verticesOf(edge).map(vertex)];
        return edges.push({ path, vertices: [start, end], reversed: false });
      };
      return { edge: numbered(edge, add), reversed };
    });
  }
}

/** Faces of several items are joined where their borders are the same curves. */
export function readBody(items: readonly Entity[], curves: CurveReader): ReadBody {
  const reader = new BodyReader(curves);
  const [{ body }, missing]: [BodyReader, string[]] = [reader, []];
  const drafts = items
    .flatMap((item) => faceUses(item))
    .flatMap((use) => {
      try {
        return { ...use, ...reader.draft(use.face, use.above) };
      } catch (error) {
        if (!isUnreadable(error)) throw error;
        missing.push(`the face ${use.face.label} is left out, as ${error.message}`);
        return [];
      }
    });
  const joined = sewn(
    drafts.flatMap(({ runs }) => runs.map(({ segments }) => segments)),
    body,
  ).values();
  body.faces = drafts.map(({ face, shell, turned, support: { carrier, flipped }, runs, loops }, i): BodyFace => {
    if (shell.faces.push(i) === 1) body.shells.push(shell);
    const own = [...loops, ...runs.map(({ isBackwards }) => (isBackwards ? reversedLoop(joined.next().value!) : joined.next().value!))];
    const color = colorOf(face);
    return {
      carrier,
      reversed: turned !== flipped,
      loops: own.filter(({ length }) => length).map((loop) => (flipped ? reversedLoop(loop) : loop)),
      hasVertexLoop: own.some(({ length }) => !length),
      ...(color && String(color) !== String(colorOf(items[0])) && { color }),
    };
  });
  return {
    body: drafts.some(({ runs }) => runs.length) ? { ...body, widestBreak: WIDEST_BREAK } : body,
    labels: drafts.map(({ face }) => face.label),
    missing,
  };
}
