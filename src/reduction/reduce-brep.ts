/** Lowers a Brep's surfaces and edges. Parameters are kept, so its trims stay as they are. */
import type { Brep, Curve, Edge, Freeform } from '../geometry/types.js';
import { roundUp } from '../geometry/rounding.js';
import type { Reduced } from './reduce-freeform.js';
import { Unreachable } from '../errors.js';

export type Reducer = (geometry: Freeform) => Reduced;

const widened = (tolerance: number, by: number): number => (by > 0 ? roundUp(tolerance + by) : tolerance);

/** Throws `Unreachable`, naming the face or edge, unless all of it can be done. */
export function reduceBrep(brep: Brep, reducer: Reducer): { geometry: Brep; bound: number } {
  const done = new Map<Freeform, Reduced>();
  const reduce = <G extends Freeform>(place: string, geometry: G): Reduced<G> => {
    try {
      if (!done.has(geometry)) done.set(geometry, reducer(geometry));
      return done.get(geometry) as Reduced<G>;
    } catch (error) {
      throw error instanceof Unreachable ? new Unreachable(`${place}: ${error.message}`) : error;
    }
  };
  // An edge that uses a part of a spline goes on doing so, since other edges may share that spline.
  const reduceEdge = ({ curve }: Edge, index: number): Reduced<Curve> => {
    const [only, other] = curve.type === 'polycurve' ? curve.segments : [];
    if (curve.type !== 'polycurve' || other || only.curve.type !== 'curve') return reduce(`edge ${index}`, curve);
    const { geometry, bound } = reduce(`edge ${index}`, only.curve);
    return { geometry: geometry === only.curve ? curve : { ...curve, segments: [{ ...only, curve: geometry }] }, bound };
  };
  const surfaces = brep.faces.map(({ surface }, index) => reduce(`face ${index}`, surface));
  const curves = brep.edges.map(reduceEdge);
  if ([...done].every(([source, { geometry }]) => source === geometry)) return { geometry: brep, bound: 0 };

  // An edge parts from a trim by what each has moved. A vertex stays, so it parts from either by what that has moved.
  const trimMoves = new Float64Array(brep.edges.length);
  const vertexMoves = new Float64Array(brep.vertices.length);
  const moveVertices = (vertices: readonly number[], bound: number): void =>
    vertices.forEach((i) => (vertexMoves[i] = Math.max(vertexMoves[i], bound)));
  brep.edges.forEach(({ vertices }, i) => moveVertices(vertices, curves[i].bound));
  brep.faces.forEach(({ loops }, i) => {
    for (const { edge, vertices } of loops.flatMap(({ trims }) => trims)) {
      if (edge !== undefined) trimMoves[edge] = Math.max(trimMoves[edge], surfaces[i].bound);
      moveVertices(vertices, surfaces[i].bound);
    }
  });
  const geometry: Brep = {
    ...brep,
    vertices: brep.vertices.map((vertex, i) =>
      vertexMoves[i] ? { ...vertex, tolerance: widened(vertex.tolerance, vertexMoves[i]) } : vertex,
    ),
    edges: brep.edges.map((edge, i) => {
      const gap = curves[i].bound + trimMoves[i];
      return gap ? { ...edge, curve: curves[i].geometry, tolerance: widened(edge.tolerance, gap) } : edge;
    }),
    faces: brep.faces.map((face, i) => (surfaces[i].geometry === face.surface ? face : { ...face, surface: surfaces[i].geometry })),
  };
  return { geometry, bound: [...done.values()].reduce((most, { bound }) => Math.max(most, bound), 0) };
}
