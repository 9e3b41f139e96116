/** A Brep's tolerances, from its gaps. They are sampled, as in any modeller, and not proved. */
import { curveDomain, remap } from '../domain.js';
import { curveDerivatives, curvePoint, surfacePoint } from '../evaluate.js';
import { projectToCurve, spanSamples } from '../projection.js';
import type { Brep, Curve, Point, Range, Surface, Trim } from '../types.js';
import { distance, norm } from '../vector.js';
import { curveEnds } from './bare.js';
import { sizeOfPoints } from './charts/chart.js';

/** For what lies between the samples. */
const MARGIN = 1.25;

const isSegment = (curve: Curve): boolean => curve.type === 'curve' && curve.points.length === 6;
const isFlat = (surface: Surface): boolean => surface.type === 'surface' && surface.points.length === 12;

/** The furthest that the trim strays from the edge. It takes `each` samples a span, and compares end with end. */
function gapOf({ curve, reversed }: Trim, surface: Surface, edge: Curve, each: number): number {
  const [domain, range] = [curveDomain(curve), curveDomain(edge)];
  const run = (reversed ? range.toReversed() : range) as Range;
  const isPlain = isSegment(edge) && isSegment(curve) && isFlat(surface);
  const samples = isPlain ? spanSamples(curve, 2) : spanSamples(curve, each, spanSamples(edge, each, 6 * each).length);
  const jet = (s: number): Point[] => curveDerivatives(edge, s, 1);
  let [most, foot] = [0, run[0]];
  samples.forEach((t, i) => {
    const [u, v] = curvePoint(curve, t);
    const [point, even] = [surfacePoint(surface, u, v), remap(t, domain, run)];
    let best = { s: even, gap: distance(curvePoint(edge, even), point) };
    for (const guess of i && i < samples.length - 1 ? [foot, even] : []) {
      if (best.gap <= most || best.gap <= 1e-15 * norm(point)) break;
      const s = projectToCurve(jet, point, guess, range, most / 20 + best.gap * 1e-9);
      const gap = distance(curvePoint(edge, s), point);
      if (gap < best.gap) best = { s, gap };
    }
    [most, foot] = [Math.max(most, best.gap), best.s];
  });
  return most;
}

export function withTolerances(brep: Brep): Brep {
  const [ofVertices, ofEdges] = [brep.vertices.map(() => 0), brep.edges.map(() => 0)];
  const reach = (vertices: readonly number[], ends: readonly Point[]): void =>
    vertices.forEach((vertex, i) => (ofVertices[vertex] = Math.max(ofVertices[vertex], distance(brep.vertices[vertex].point, ends[i]))));
  for (const { curve, vertices } of brep.edges) reach(vertices, curveEnds(curve));
  for (const { surface, loops } of brep.faces) {
    for (const trim of loops.flatMap(({ trims }) => trims)) {
      const { curve, vertices, edge } = trim;
      reach(
        vertices,
        curveEnds(curve).map(([u, v]) => surfacePoint(surface, u, v)),
      );
      if (edge === undefined) continue;
      // Most trims are lines under a line or an arc, and a few samples show that they are exact. It takes more to find the top of a gap.
      const own = brep.edges[edge].curve;
      const rough = isSegment(curve) && (isSegment(own) || own.type === 'arc') ? gapOf(trim, surface, own, 1) : Infinity;
      const isExact = rough <= 1e-11 * norm(brep.vertices[vertices[0]].point);
      ofEdges[edge] = Math.max(ofEdges[edge], isExact ? rough : gapOf(trim, surface, own, 8));
    }
  }
  // openNURBS takes an edge as closed only if its own tolerance spans its ends and its vertex.
  brep.edges.forEach(({ curve, vertices: [start, end] }, i) => {
    if (start === end) ofEdges[i] = Math.max(ofEdges[i], sizeOfPoints([...curveEnds(curve), brep.vertices[start].point]));
  });
  return {
    ...brep,
    vertices: brep.vertices.map(({ point }, i) => ({ point, tolerance: 1.01 * ofVertices[i] })),
    edges: brep.edges.map((edge, i) => ({ ...edge, tolerance: MARGIN * ofEdges[i] })),
  };
}
