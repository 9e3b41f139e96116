/**
 * Two things that Rhino allows and a reader with no trims cannot follow: edges far shorter than the tolerance, and a
 * closed face whose seam is two unjoined edges. A mending says what is done about them, so that it can be proved.
 */
import { groupBy } from '../../groups.js';
import { curveDomain } from '../domain.js';
import { curveOver } from '../spline/curve-part.js';
import { sizeOfPoints } from '../trimming/charts/chart.js';
import type { Brep, Curve, Range, Trim } from '../types.js';
import { distance } from '../vector.js';
import { samplesOf } from './analytic.js';

export interface Mending {
  /** Edges that shrink to a vertex. */
  collapsed: number[];
  /** An edge, the one that takes its place, and 1 if they run the same way or −1 if not. */
  joined: [edge: number, onto: number, sense: number][];
}

/** The first edge's curve, with the direction and the domain of the second. */
export function alignedCurve({ edges }: Brep, [edge, onto, sense]: Mending['joined'][number]): Curve {
  const [{ curve }, domain] = [edges[edge], curveDomain(edges[edge].curve)];
  const range = sense < 0 ? (domain.toReversed() as Range) : domain;
  return curveOver(curve, range, curveDomain(edges[onto].curve));
}

/** Nothing moves further than about `reach`. Undefined if there is nothing to mend. */
export function findMending(brep: Brep, reach: number): Mending | undefined {
  const { edges, faces, vertices } = brep;
  const loops = faces.flatMap((face) => face.loops.map(({ trims }) => trims.flatMap(({ edge }) => edge ?? [])));
  const isTiny = edges.map(({ curve, vertices: ends }) => {
    const points = ends.map((vertex) => vertices[vertex].point);
    return distance(points[0], points[1]) <= reach && sizeOfPoints([...points, ...samplesOf(curve)]) <= reach;
  });
  // A tiny face keeps its edges.
  for (const loop of loops.filter((own) => own.filter((edge) => !isTiny[edge]).length < Math.min(2, own.length))) {
    for (const edge of loop) isTiny[edge] = false;
  }
  const uses = groupBy(loops.flat(), (edge) => [edge]);
  const joined = loops.flatMap((loop) => {
    const naked = loop.filter((edge) => uses.get(edge)!.length === 1 && !isTiny[edge]);
    const pairs = [...groupBy(naked, (edge) => [String(edges[edge].vertices.toSorted())]).values()].filter(({ length }) => length === 2);
    return pairs.flatMap(([onto, edge]) => {
      const others = samplesOf(edges[onto].curve);
      const joints = [1, -1].map((sense): Mending['joined'][number] => [edge, onto, sense]);
      return joints
        .filter((joint) => samplesOf(alignedCurve(brep, joint)).every((point, i) => distance(point, others[i]) <= reach))
        .slice(0, 1);
    });
  });
  const collapsed = [...uses.keys()].filter((edge) => isTiny[edge]);
  return collapsed.length || joined.length ? { collapsed, joined } : undefined;
}

/** The lists keep their order. `vertexOf` gives the vertex that takes each one's place. */
export function mended(brep: Brep, { collapsed, joined }: Mending = { collapsed: [], joined: [] }): { brep: Brep; vertexOf: number[] } {
  const parents = [...brep.vertices.keys()];
  const rootOf = (vertex: number): number => {
    while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  for (const edge of collapsed) parents[rootOf(brep.edges[edge].vertices[1])] = rootOf(brep.edges[edge].vertices[0]);
  const vertexOf = parents.map((_, vertex) => rootOf(vertex));
  const [gone, joints] = [
    new Set<number | undefined>(collapsed),
    new Map<number | undefined, number[]>(joined.map((joint) => [joint[0], joint])),
  ];
  const mendedTrim = (trim: Trim): Trim => {
    const [, onto, sense] = joints.get(trim.edge) ?? [];
    if (sense) return { ...trim, edge: onto, reversed: trim.reversed === sense > 0 };
    return gone.has(trim.edge) ? { ...trim, edge: undefined } : trim;
  };
  return {
    brep: {
      ...brep,
      edges: brep.edges.map((edge) => ({ ...edge, vertices: [vertexOf[edge.vertices[0]], vertexOf[edge.vertices[1]]] })),
      faces: brep.faces.map((face) => ({ ...face, loops: face.loops.map((loop) => ({ ...loop, trims: loop.trims.map(mendedTrim) })) })),
    },
    vertexOf,
  };
}
