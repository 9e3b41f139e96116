/** A solid whose faces are bounded by edges in space alone, as in STEP and in KITTYCAD's glTF files. */
import { curveDomain } from '../domain.js';
import { curvePoint } from '../evaluate.js';
import type { BodyFace } from '../exchange/types.js';
import type { Curve, Point, Range } from '../types.js';
import { distance, dot, subtract } from '../vector.js';
import { withCoordinate, type Chart } from './charts/chart.js';

export interface BareEdge {
  curve: Curve;
  /** Absent on a closed edge that may start anywhere. */
  vertices?: readonly [number, number];
}

export interface BareSolid {
  vertices: Point[];
  edges: BareEdge[];
  /** One with no loops is the whole of its surface. */
  faces: BodyFace[];
}

export const curveEnds = (curve: Curve): [Point, Point] => curveDomain(curve).map((t) => curvePoint(curve, t)) as [Point, Point];

/** A whole circle starts in the direction of the point. Anything else stays as it is. */
function startedAt(curve: Curve, point: Point): Curve {
  if (curve.type !== 'arc' || distance(curveEnds(curve)[0], point) <= 1e-9 * curve.radius) return curve;
  const [x, y] = [curve.xAxis, curve.yAxis].map((axis) => dot(axis, subtract(point, curve.centre)));
  const angles: Range = [Math.atan2(y, x), Math.atan2(y, x) + 2 * Math.PI];
  return { ...curve, angles, domain: angles };
}

/** A circle that goes around a surface, started where it shares a parameter with `uv`. Undefined for any other curve. */
function startedInLine(curve: Curve, chart: Chart, uv: Point): Curve | undefined {
  if (curve.type !== 'arc') return undefined;
  const [start, further] = [0, 1].map((angle) => chart.locate(curvePoint(curve, curve.domain[0] + angle)));
  const isRound = (axis: number): boolean =>
    distance(chart.point(withCoordinate(start, axis, further[axis])), chart.point(further)) <= 1e-6 * curve.radius;
  const axis = [0, 1].find((candidate) => chart.periods[candidate] && isRound(candidate));
  return axis === undefined ? undefined : startedAt(curve, chart.point(withCoordinate(start, axis, uv[axis])));
}

/** Gives each closed edge a vertex: its neighbour's in a loop, or one from which a seam can cross its faces. */
export function withVertices(solid: BareSolid, chartOf: (face: BodyFace) => Chart): { points: Point[]; edges: Required<BareEdge>[] } {
  const points = [...solid.vertices],
    edges = [...solid.edges];
  if (edges.every(({ vertices }) => vertices)) return { points, edges: edges as Required<BareEdge>[] };
  const settle = (index: number, curve: Curve, vertex = points.push(curveEnds(curve)[0]) - 1): void => {
    edges[index] = { curve, vertices: [vertex, vertex] };
  };
  const align = (index: number, chart: Chart, uv: Point): boolean => {
    const curve = edges[index].vertices ? undefined : startedInLine(edges[index].curve, chart, uv);
    if (curve) settle(index, curve);
    return !!curve;
  };
  for (const uses of solid.faces.flatMap(({ loops }) => loops)) {
    for (let i = 0; i < 2 * uses.length; i++) {
      const [before, { edge }] = [uses[i % uses.length], uses[(i + 1) % uses.length]];
      const vertex = edges[before.edge].vertices?.[before.reversed ? 0 : 1];
      if (!edges[edge].vertices && vertex !== undefined) settle(edge, startedAt(edges[edge].curve, points[vertex]), vertex);
    }
  }

  const facesOf = edges.map((): BodyFace[] => []);
  for (const face of solid.faces) {
    const chart = chartOf(face);
    for (const [{ edge }] of chart.periods.some(Boolean) ? face.loops : []) {
      if (chart.fixedSeams.some(Boolean)) align(edge, chart, [chart.domain[0][0], chart.domain[1][0], 0]);
      facesOf[edge].push(face);
    }
  }
  const spreadFrom = (start: number): void => {
    const reached = new Set([start]);
    for (const index of reached) {
      for (const face of facesOf[index]) {
        const chart = chartOf(face);
        const uv = chart.locate(points[edges[index].vertices![0]]);
        for (const [{ edge }] of face.loops) if (align(edge, chart, uv)) reached.add(edge);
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
