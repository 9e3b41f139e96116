/** A Brep from faces that are bounded by edges in space alone, as in KITTYCAD's glTF files. */
import { boxDiagonal, boxOfPoints, looseBox, unionOf } from '../box.js';
import { curveDomain } from '../domain.js';
import { curvePoint, surfacePoint } from '../evaluate.js';
import type { Brep, Curve, Edge, Face, Point, Range, Vertex } from '../types.js';
import { add, cross, distance, dot, norm, subtract } from '../vector.js';
import { chartOf, evenly, type Carrier, type Chart } from './chart.js';
import { Untrimmable, trimmedFace, untrimmedFace } from './face.js';
import { reversedChain, type Chain } from './loops.js';
import { pullBack } from './pull-back.js';

export interface BareEdge {
  curve: Curve;
  /** Absent on a closed edge that may start anywhere. */
  vertices?: readonly [number, number];
}

export interface BareFace {
  carrier: Carrier;
  /** Whether the face's normal is opposite to Sᵤ × Sᵥ. */
  reversed: boolean;
  /** With the face on the left in (u, v). None for a whole surface. */
  loops: { edge: number; reversed: boolean }[][];
}

export interface BareSolid {
  vertices: Point[];
  edges: BareEdge[];
  faces: BareFace[];
}

/** As shares of the solid's size: how closely trims follow edges, and how far an edge may be from its surface. */
const FIT = 2e-8, STRAY = 0.02;

export const curveEnds = (curve: Curve): Point[] => curveDomain(curve).map((t) => curvePoint(curve, t));

/** A whole circle starts in the direction of the point. Anything else stays as it is. */
function startedAt(curve: Curve, point: Point): Curve {
  if (curve.type !== 'arc' || distance(curveEnds(curve)[0], point) <= 1e-9 * curve.radius) return curve;
  const [x, y] = [curve.xAxis, curve.yAxis].map((axis) => dot(axis, subtract(point, curve.centre)));
  const angles: Range = [Math.atan2(y, x), Math.atan2(y, x) + 2 * Math.PI];
  return { ...curve, angles, domain: angles };
}

/** Gives closed edges a vertex: that of their neighbour in a loop, or one in line with the circle across their face. */
function withVertices(solid: BareSolid): { points: Point[]; edges: Required<BareEdge>[] } {
  const points = [...solid.vertices], edges = [...solid.edges];
  const settle = (index: number, curve: Curve, vertex = points.push(curveEnds(curve)[0]) - 1): void => {
    edges[index] = { curve, vertices: [vertex, vertex] };
  };
  for (const uses of solid.faces.flatMap(({ loops }) => loops)) {
    for (let i = 0; i < 2 * uses.length; i++) {
      const [before, { edge }] = [uses[i % uses.length], uses[(i + 1) % uses.length]];
      const vertex = edges[before.edge].vertices?.[before.reversed ? 0 : 1];
      if (!edges[edge].vertices && vertex !== undefined) settle(edge, startedAt(edges[edge].curve, points[vertex]), vertex);
    }
  }
  const facing = edges.map((): number[] => []);
  for (const { loops, carrier } of solid.faces) {
    if (carrier.type === 'plane' || loops.length < 2) continue;
    for (const [{ edge }] of loops.slice(0, 8)) facing[edge].push(...loops.slice(0, 8).map(([other]) => other.edge));
  }
  const spreadFrom = (start: number): void => {
    const reached = new Set([start]);
    for (const index of reached) {
      const from = edges[index].curve;
      for (const other of facing[index]) {
        const { curve, vertices } = edges[other];
        if (vertices || curve.type !== 'arc' || from.type !== 'arc') continue;
        if (norm(cross(cross(from.xAxis, from.yAxis), cross(curve.xAxis, curve.yAxis))) > 1e-9) continue;
        settle(other, startedAt(curve, add(curve.centre, subtract(curveEnds(from)[0], from.centre))));
        reached.add(other);
      }
    }
  };
  edges.forEach(({ vertices }, index) => vertices && spreadFrom(index));
  edges.forEach(({ curve, vertices }, index) => {
    if (vertices) return;
    settle(index, curve);
    spreadFrom(index);
  });
  return { points, edges: edges as Required<BareEdge>[] };
}

/** Sets each vertex's tolerance to take in the ends of its edges and trims. */
function withVertexTolerances(brep: Brep): Brep {
  const gaps = brep.vertices.map(({ tolerance }) => tolerance);
  const reach = (vertices: readonly number[], ends: readonly Point[]): void =>
    vertices.forEach((vertex, i) => (gaps[vertex] = Math.max(gaps[vertex], 1.01 * distance(brep.vertices[vertex].point, ends[i]))));
  for (const { curve, vertices } of brep.edges) reach(vertices, curveEnds(curve));
  for (const { surface, loops } of brep.faces) {
    for (const { curve, vertices } of loops.flatMap(({ trims }) => trims)) reach(vertices, curveEnds(curve).map(([u, v]) => surfacePoint(surface, u, v)));
  }
  return { ...brep, vertices: brep.vertices.map(({ point }, i) => ({ point, tolerance: gaps[i] })) };
}

function sizeOf({ edges, faces }: BareSolid): number {
  const along = edges.map(({ curve }) => boxOfPoints(evenly(curveDomain(curve), 4).flatMap((t) => curvePoint(curve, t))));
  const whole = faces.filter(({ loops }) => !loops.length).map(({ carrier }) =>
    (carrier.type === 'surface' ? boxDiagonal(looseBox(carrier)) : carrier.type === 'torus' ? carrier.major + carrier.minor : 0));
  return whole.reduce((most, size) => Math.max(most, size), boxDiagonal(unionOf(along)));
}

/**
 * Faces and edges keep their order and parameters, and seams are added after the edges. A face whose trims cannot be
 * found is listed, and left untrimmed. Throws `Untrimmable` if such a face has no end.
 */
export function trimSolid(solid: BareSolid): { brep: Brep; untrimmed: { face: number; reason: string }[] } {
  const settled = withVertices(solid);
  const size = sizeOf(solid);
  const tolerance = FIT * size + 1e-14 * settled.points.reduce((most, point) => Math.max(most, norm(point)), 0);
  const vertices = settled.points.map((point): Vertex => ({ point, tolerance: 0 }));
  const edges = settled.edges.map((edge): Edge => ({ ...edge, tolerance: 0 }));
  const charts = new Map<Carrier, Chart>();
  const untrimmed: { face: number; reason: string }[] = [];

  const faces = solid.faces.map(({ carrier, reversed, loops }, face): Face => {
    if (!charts.has(carrier)) charts.set(carrier, chartOf(carrier, tolerance));
    const piece = { chart: charts.get(carrier)!, tolerance, vertices, edges };
    const gaps = new Map<number, number>();
    const chains = loops.map((uses): Chain => uses.flatMap(({ edge, reversed: against }) => {
      const { trim, gap } = pullBack(piece.chart, edges[edge].curve, tolerance);
      gaps.set(edge, gap);
      const link = { curve: trim, edge, reversed: false, vertices: edges[edge].vertices };
      return against ? reversedChain([link]) : link;
    }));
    const counts = [vertices.length, edges.length];
    try {
      if ([...gaps.values()].some((gap) => !(gap <= STRAY * size))) throw new Untrimmable('an edge does not lie on its surface');
      if (!chains.every(isConnected)) throw new Untrimmable('the edges of a loop do not follow on from each other');
      const trimmed = chains.length ? trimmedFace(piece, chains) : untrimmedFace(piece, []);
      gaps.forEach((gap, edge) => (edges[edge] = { ...edges[edge], tolerance: Math.max(edges[edge].tolerance, gap) }));
      return { ...trimmed, reversed };
    } catch (error) {
      if (!(error instanceof Untrimmable)) throw error;
      [vertices.length, edges.length] = counts;
      untrimmed.push({ face, reason: error.message });
      return { ...untrimmedFace(piece, chains), reversed };
    }
  });
  return { brep: withVertexTolerances({ type: 'brep', vertices, edges, faces }), untrimmed };
}

function isConnected(chain: Chain): boolean {
  return chain.every(({ vertices }, i) => vertices[0] === chain.at(i - 1)!.vertices[1]);
}
