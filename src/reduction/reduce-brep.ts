/** Lowers a Brep's surfaces and edges. Parameters are kept, so its trims need not change. */
import { Unreachable } from '../errors.js';
import { roundUp } from '../geometry/rounding.js';
import type { Brep, Curve, Edge, Face, Freeform, Surface, Trim } from '../geometry/types.js';
import { groupBy } from '../groups.js';
import { regionOf } from '../proof/angle/region.js';
import type { Goal, Reduced } from './goal.js';
import { SURFACE_SHARE, reduceTrim } from './reduce-parameter-curve.js';
import { meetsTarget } from './target.js';

export type Reducer = (geometry: Freeform, goal: Goal) => Reduced;

const widened = (tolerance: number, by: number): number => (by > 0 ? roundUp(tolerance + by) : tolerance);
const trimsOf = ({ loops }: Face): Trim[] => loops.flatMap(({ trims }) => trims);

/** An edge parts from a trim by what each has moved. A vertex stays, so it parts from either by what that has moved. */
function assemble(
  brep: Brep,
  surfaces: readonly Reduced<Surface>[],
  curves: readonly Reduced<Curve>[],
  trims: ReadonlyMap<Trim, Reduced<Curve>>,
): Brep {
  const trimMoves = new Float64Array(brep.edges.length);
  const vertexMoves = new Float64Array(brep.vertices.length);
  const moveVertices = (vertices: readonly number[], bound: number): void =>
    vertices.forEach((i) => (vertexMoves[i] = Math.max(vertexMoves[i], bound)));
  brep.edges.forEach(({ vertices }, i) => moveVertices(vertices, curves[i].bound));
  const faces = brep.faces.map((face, i): Face => {
    for (const trim of trimsOf(face)) {
      const { bound } = trims.get(trim) ?? surfaces[i];
      if (trim.edge !== undefined) trimMoves[trim.edge] = Math.max(trimMoves[trim.edge], bound);
      moveVertices(trim.vertices, bound);
    }
    const own = surfaces[i].geometry === face.surface ? face : { ...face, surface: surfaces[i].geometry };
    if (!trims.size || !trimsOf(face).some((trim) => trims.has(trim))) return own;
    const lowered = (trim: Trim): Trim => (trims.has(trim) ? { ...trim, curve: trims.get(trim)!.geometry } : trim);
    return { ...own, loops: face.loops.map((loop) => ({ ...loop, trims: loop.trims.map(lowered) })) };
  });
  return {
    ...brep,
    vertices: brep.vertices.map((vertex, i) =>
      vertexMoves[i] ? { ...vertex, tolerance: widened(vertex.tolerance, vertexMoves[i]) } : vertex,
    ),
    edges: brep.edges.map((edge, i) => {
      const gap = curves[i].bound + trimMoves[i];
      return gap ? { ...edge, curve: curves[i].geometry, tolerance: widened(edge.tolerance, gap) } : edge;
    }),
    faces,
  };
}

/** `parts` has each one that changed, by a name like `face 3`. Throws `Unreachable`, naming the part, unless all of it can be done. */
export function reduceBrep(brep: Brep, goal: Goal, reducer: Reducer): { geometry: Brep; parts: Map<string, Reduced> } {
  const [done, parts] = [new Map<Freeform, Reduced>(), new Map<string, Reduced>()];
  const attempt = <R extends Reduced>(place: string, source: Freeform, reduce: () => R): R => {
    try {
      const reduced = reduce();
      if (reduced.geometry !== source) parts.set(place, reduced);
      return reduced;
    } catch (error) {
      throw error instanceof Unreachable ? new Unreachable(`${place}: ${error.message}`) : error;
    }
  };
  const reduce = <G extends Freeform>(place: string, geometry: G, own: Goal): Reduced<G> => {
    if (!done.has(geometry)) {
      done.set(
        geometry,
        attempt(place, geometry, () => reducer(geometry, own)),
      );
    }
    return done.get(geometry) as Reduced<G>;
  };
  const highTrims = (face: Face): Trim[] =>
    goal.trims ? trimsOf(face).filter(({ curve }) => !meetsTarget(curve, { ...goal, analytic: false })) : [];
  const sharing = groupBy(brep.faces, ({ surface }) => [surface]);
  const surfaces = brep.faces.map(({ surface }, index) => {
    const faces = done.has(surface) ? [] : sharing.get(surface)!;
    const tolerance = goal.tolerance * (faces.some((face) => highTrims(face).length) ? SURFACE_SHARE : 1);
    return reduce(`face ${index}`, surface, { ...goal, tolerance, angle: goal.angle && { ...goal.angle, region: regionOf(faces) } });
  });
  // An edge that uses a part of a spline goes on doing so, since other edges may share that spline.
  const curves = brep.edges.map(({ curve }: Edge, index): Reduced<Curve> => {
    const [only, other] = curve.type === 'polycurve' ? curve.segments : [];
    if (curve.type !== 'polycurve' || other || only.curve.type !== 'curve') return reduce(`edge ${index}`, curve, goal);
    const { geometry, bound } = reduce(`edge ${index}`, only.curve, goal);
    return { geometry: geometry === only.curve ? curve : { ...curve, segments: [{ ...only, curve: geometry }] }, bound };
  });
  const trims = new Map<Trim, Reduced<Curve>>();
  brep.faces.forEach((face, i) => {
    for (const trim of highTrims(face)) {
      const place = `face ${i}, trim ${trimsOf(face).indexOf(trim)}`;
      trims.set(
        trim,
        attempt(place, trim.curve, () => reduceTrim(trim.curve, face.surface, surfaces[i].bound, goal)),
      );
    }
  });
  return { geometry: parts.size ? assemble(brep, surfaces, curves, trims) : brep, parts };
}
