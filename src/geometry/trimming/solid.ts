/** A Brep from a solid that has no trims. */
import { groupBy } from '../../groups.js';
import { InputError } from '../../errors.js';
import { boxDiagonal, looseBox } from '../box.js';
import { curveDomain } from '../domain.js';
import { curvePoint } from '../evaluate.js';
import type { BodyFace, Carrier } from '../exchange/types.js';
import { evenly } from '../range.js';
import type { Brep, Face, Point, Trim } from '../types.js';
import { validateFreeform } from '../validate.js';
import { norm } from '../vector.js';
import { withVertices, type BareSolid } from './bare.js';
import { chartOf } from './charts/carriers.js';
import { Untrimmable, sizeOfPoints, type Chart } from './charts/chart.js';
import { trimmedFace, untrimmedFace, type FacePart } from './face.js';
import { withTolerances } from './gaps.js';
import { closed, type Chain } from './loops.js';
import { Skeleton, type FaceContext } from './skeleton.js';

/** How far an edge may be from its surface, as a share of the solid's size. */
const STRAY = 0.05;

export interface FaceFault {
  /** In the body. */
  face: number;
  /** A clause. */
  reason: string;
  /** Whether the Brep has it untrimmed, or not at all. */
  isKept: boolean;
}

export interface TrimOptions {
  /** How closely trims follow edges that lie exactly on their surface, as a share of the face's size. */
  fit: number;
  /** Whether edges and faces may be split at seams and poles. If not, every edge keeps its number. */
  maySplit: boolean;
}

export interface Trimmed {
  brep: Brep;
  faults: FaceFault[];
  /** For each face of the Brep, the one that it is, or is a part of. */
  sources: number[];
}

interface Placed extends FacePart {
  source: number;
  reversed: boolean;
  chart: Chart;
}

function wholeSize(carrier: Carrier): number {
  if (carrier.type === 'torus') return Math.abs(carrier.major) + carrier.minor;
  if (carrier.type === 'revolved' && 'a' in carrier.profile) return carrier.profile.a;
  const net = carrier.type === 'revolved' ? carrier.profile : carrier;
  return net.type === 'surface' || net.type === 'curve' || net.type === 'arc' || net.type === 'polycurve' ? boxDiagonal(looseBox(net)) : 0;
}

/** Odd geometry can give numbers that no writer takes. */
function checked({ surface, loops }: FacePart, { edges }: Skeleton): void {
  validateFreeform(surface);
  for (const { curve, edge } of loops.flat()) {
    validateFreeform(curve);
    if (edge !== undefined) validateFreeform(edges[edge].curve);
  }
}

/** Without the vertices and edges that no face uses, but for the first `kept` edges. */
function assembled(placed: readonly Placed[], faces: readonly BodyFace[], skeleton: Skeleton, kept: number): Brep {
  const chains = placed.map(({ loops, chart }) => loops.map((loop) => loop.flatMap((link) => skeleton.linksOf(link, chart))));
  const links = chains.flat(2);
  const numbered = (indices: number[]): Map<number, number> =>
    new Map([...new Set(indices)].sort((a, b) => a - b).map((index, i) => [index, i]));
  const edges = numbered([...Array(kept).keys(), ...links.flatMap(({ edge }) => edge ?? [])]);
  const vertices = numbered([...[...edges.keys()].map((edge) => skeleton.edges[edge]), ...links].flatMap((user) => user.vertices));
  const ends = ([start, end]: readonly number[]): [number, number] => [vertices.get(start)!, vertices.get(end)!];
  const trimsOf = (chain: Chain): Trim[] =>
    closed(chain).map(({ curve, edge, reversed, vertices: own }) => ({
      curve,
      ...(edge !== undefined && { edge: edges.get(edge) }),
      reversed,
      vertices: ends(own),
    }));
  return withTolerances({
    type: 'brep',
    vertices: [...vertices.keys()].map((vertex) => ({ point: skeleton.points[vertex], tolerance: 0 })),
    edges: [...edges.keys()].map((edge) => ({
      curve: skeleton.edges[edge].curve,
      vertices: ends(skeleton.edges[edge].vertices),
      tolerance: 0,
    })),
    faces: placed.map(({ surface, reversed, source }, i): Face => {
      const { color } = faces[source];
      const loops = chains[i].map((chain, k) => ({ kind: k ? ('inner' as const) : ('outer' as const), trims: trimsOf(chain) }));
      return { surface, loops, reversed, ...(color && { color }) };
    }),
  });
}

/** Whether most of a chain's edges that two faces use are used once each way, as the faces were given. */
function agreement(faces: readonly BodyFace[]): (chain: Chain) => boolean {
  const all = faces.flatMap(({ loops, reversed }) => loops.flat().map((use) => ({ edge: use.edge, way: use.reversed === reversed })));
  const uses = groupBy(all, ({ edge }) => [edge]);
  const vote = (both = all.slice(0, 0)): number => (both.length !== 2 ? 0 : both[0].way === both[1].way ? -1 : 1);
  return (chain) => chain.reduce((sum, { edge }) => sum + vote(uses.get(edge!)), 0) > 0;
}

/** Faces keep their order, and the further parts of any that is split come after them all. Made edges come after the given ones. */
export function trimFaces(solid: BareSolid, { fit, maySplit }: TrimOptions): Trimmed {
  const samples = solid.edges.map(({ curve }) => evenly(curveDomain(curve), 5).map((t) => curvePoint(curve, t)));
  const bordersOf = ({ loops }: BodyFace): Point[][] =>
    loops.map((uses) => uses.flatMap(({ edge, reversed }) => (reversed ? samples[edge].toReversed() : samples[edge])));
  const pointsOf = (face: BodyFace): Point[] => bordersOf(face).flat();
  const sizeOf = (face: BodyFace): number => (face.loops.length ? sizeOfPoints(pointsOf(face)) : wholeSize(face.carrier));
  const size = solid.faces.reduce((most, face) => Math.max(most, sizeOf(face)), sizeOfPoints(samples.flat()));
  const rounding = 1e-14 * solid.vertices.reduce((most, point) => Math.max(most, norm(point)), size);
  const charts = new Map<Carrier | BodyFace, Chart>();
  const chartFor = (face: BodyFace): Chart => {
    const key = face.carrier.type === 'surface' ? face.carrier : face;
    return charts.get(key) ?? charts.set(key, chartOf(face, bordersOf(face))).get(key)!;
  };
  const { points, edges } = withVertices(solid, chartFor);
  const skeleton = new Skeleton(points, edges, maySplit);
  const agrees = agreement(solid.faces);
  const faults: FaceFault[] = [];

  const parts = solid.faces.map((face, source): Placed[] => {
    const attempt = (trim: (context: FaceContext) => { parts: FacePart[]; turned?: Chain }): Placed[] | string => {
      try {
        const chart = chartFor(face);
        const { parts: found, turned } = trim({ chart, skeleton, tolerance: fit * sizeOf(face) + rounding, stray: STRAY * size });
        for (const part of found) checked(part, skeleton);
        // If a loop ran the wrong way yet agreed with its neighbours, it was the face's sense that was wrong.
        return found.map((part) => ({ ...part, source, chart, reversed: face.reversed !== (!!turned && agrees(turned)) }));
      } catch (error) {
        if (error instanceof Untrimmable) return error.message;
        if (error instanceof InputError) return `its geometry is degenerate (${error.message})`;
        throw error;
      }
    };
    const whole = (context: FaceContext): { parts: FacePart[] } => ({ parts: [untrimmedFace(context, pointsOf(face))] });
    const trimmed = attempt(face.loops.length ? (context) => trimmedFace(context, face.loops) : whole);
    if (typeof trimmed !== 'string') return trimmed;
    const kept = attempt(whole);
    faults.push({ face: source, reason: trimmed, isKept: typeof kept !== 'string' });
    return typeof kept === 'string' ? [] : kept;
  });
  const placed = [...parts.flatMap((own) => own.slice(0, 1)), ...parts.flatMap((own) => own.slice(1))];
  const brep = assembled(placed, solid.faces, skeleton, maySplit ? 0 : solid.edges.length);
  return { brep, faults, sources: placed.map(({ source }) => source) };
}

/**
 * For an exact solid that is to be patched in place: faces and edges keep their numbers and parameters. A face whose trims cannot be
 * found is listed, and left untrimmed. Throws `Untrimmable` if such a face has no end.
 */
export function trimSolid(solid: BareSolid): { brep: Brep; untrimmed: FaceFault[] } {
  const { brep, faults } = trimFaces(solid, { fit: 2e-8, maySplit: false });
  if (faults.some(({ isKept }) => !isKept)) throw new Untrimmable('a face has no end');
  return { brep, untrimmed: faults };
}
