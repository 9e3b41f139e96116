/** A Brep from a solid that has no trims. */
import { boxDiagonal, boxOfPoints, looseBox, unionOf } from '../box.js';
import { curveDomain } from '../domain.js';
import { curvePoint, surfacePoint } from '../evaluate.js';
import { evenly } from '../range.js';
import type { Brep, Edge, Face, Point, Vertex } from '../types.js';
import { distance, norm } from '../vector.js';
import { curveEnds, withVertices, type BareSolid } from './bare.js';
import { chartOf } from './chart.js';
import { Untrimmable, trimmedFace, untrimmedFace } from './face.js';
import { reversedChain, type Chain } from './loops.js';
import { pullBack } from './pull-back.js';

/** As shares of the solid's size: how closely trims follow edges, and how far an edge may be from its surface. */
const FIT = 2e-8,
  STRAY = 0.02;

/** Sets each vertex's tolerance to take in the ends of its edges and trims. */
function withVertexTolerances(brep: Brep): Brep {
  const gaps = brep.vertices.map(({ tolerance }) => tolerance);
  const reach = (vertices: readonly number[], ends: readonly Point[]): void =>
    vertices.forEach((vertex, i) => (gaps[vertex] = Math.max(gaps[vertex], 1.01 * distance(brep.vertices[vertex].point, ends[i]))));
  for (const { curve, vertices } of brep.edges) reach(vertices, curveEnds(curve));
  for (const { surface, loops } of brep.faces) {
    for (const { curve, vertices } of loops.flatMap(({ trims }) => trims)) {
      reach(
        vertices,
        curveEnds(curve).map(([u, v]) => surfacePoint(surface, u, v)),
      );
    }
  }
  return { ...brep, vertices: brep.vertices.map(({ point }, i) => ({ point, tolerance: gaps[i] })) };
}

function sizeOf({ edges, faces }: BareSolid): number {
  const along = edges.map(({ curve }) => boxOfPoints(evenly(curveDomain(curve), 4).flatMap((t) => curvePoint(curve, t))));
  const whole = faces
    .filter(({ loops }) => !loops.length)
    .map(({ carrier }) =>
      carrier.type === 'surface' ? boxDiagonal(looseBox(carrier)) : carrier.type === 'torus' ? carrier.major + carrier.minor : 0,
    );
  return whole.reduce((most, size) => Math.max(most, size), boxDiagonal(unionOf(along)));
}

/**
 * Faces and edges keep their order and parameters, and seams are added after the edges. A face whose trims cannot be
 * found is listed, and left untrimmed. Throws `Untrimmable` if such a face has no end.
 */
export function trimSolid(solid: BareSolid): { brep: Brep; untrimmed: { face: number; reason: string }[] } {
  const size = sizeOf(solid);
  const tolerance = FIT * size + 1e-14 * solid.vertices.reduce((most, point) => Math.max(most, norm(point)), 0);
  const charts = new Map([...new Set(solid.faces.map(({ carrier }) => carrier))].map((carrier) => [carrier, chartOf(carrier, tolerance)]));
  const settled = withVertices(solid, charts);
  const vertices = settled.points.map((point): Vertex => ({ point, tolerance: 0 }));
  const edges = settled.edges.map((edge): Edge => ({ ...edge, tolerance: 0 }));
  const untrimmed: { face: number; reason: string }[] = [];

  const faces = solid.faces.map(({ carrier, reversed, loops }, face): Face => {
    const context = { chart: charts.get(carrier)!, tolerance, vertices, edges };
    const gaps = new Map<number, number>();
    const chains = loops.map((uses): Chain =>
      uses.flatMap(({ edge, reversed: against }) => {
        const { curve, gap } = pullBack(context.chart, edges[edge].curve, tolerance);
        gaps.set(edge, gap);
        const link = { curve, edge, reversed: false, vertices: edges[edge].vertices };
        return against ? reversedChain([link]) : link;
      }),
    );
    const counts = [vertices.length, edges.length];
    try {
      if ([...gaps.values()].some((gap) => !(gap <= STRAY * size))) throw new Untrimmable('an edge does not lie on its surface');
      if (!chains.every(isConnected)) throw new Untrimmable('the edges of a loop do not follow on from each other');
      const trimmed = chains.length ? trimmedFace(context, chains) : untrimmedFace(context, []);
      gaps.forEach((gap, edge) => (edges[edge] = { ...edges[edge], tolerance: Math.max(edges[edge].tolerance, gap) }));
      return { ...trimmed, reversed };
    } catch (error) {
      if (!(error instanceof Untrimmable)) throw error;
      [vertices.length, edges.length] = counts;
      untrimmed.push({ face, reason: error.message });
      return { ...untrimmedFace(context, chains), reversed };
    }
  });
  return { brep: withVertexTolerances({ type: 'brep', vertices, edges, faces }), untrimmed };
}

function isConnected(chain: Chain): boolean {
  return chain.every(({ vertices }, i) => vertices[0] === chain.at(i - 1)!.vertices[1]);
}
