/** A trimmed patch as one more face of a Brep. */
import { surfacePoint } from '../../geometry/evaluate.js';
import type { Brep, Edge, Face, NurbsCurve, Trim } from '../../geometry/types.js';
import { distance, mix } from '../../geometry/vector.js';
import { groupBy } from '../../groups.js';
import { firstPoint } from '../boundary/edge.js';
import { endsOf } from '../boundary/sides.js';
import type { Rim } from '../rim/rim.js';
import { around } from '../rim/stations.js';
import type { Fitted } from '../trimmed/fit.js';
import { senseOf } from '../trimmed/trims.js';

/** For what lies between the samples. */
const MARGIN = 1.25;

/** Cubics that follow each other in space and in their parameter. */
function chained(parts: readonly NurbsCurve[]): NurbsCurve {
  const knots = parts.flatMap((part, i) => [...part.knots.subarray(i ? 4 : 0, i + 1 < parts.length ? -1 : undefined)]);
  const points = parts.flatMap((part, i) => [...part.points.subarray(i ? 3 : 0)]);
  return { ...parts[0], knots: Float64Array.from(knots), points: Float64Array.from(points) };
}

/** The rim's pieces name the Brep's edges, which stay as they are but for tolerances that grow to the new gaps. */
export function withFace(brep: Brep, rim: Rim, { surface, trims, readings }: Fitted): Brep {
  const [edges, vertices] = [[...brep.edges], [...brep.vertices]];
  for (const { station, gap } of readings) {
    const edge = edges[station.piece.source];
    if (MARGIN * gap > edge.tolerance) edges[station.piece.source] = { ...edge, tolerance: MARGIN * gap };
  }
  const loops = rim.loops.map(({ pieces }, k): Face['loops'][number] => ({
    kind: k ? 'inner' : 'outer',
    trims: [...groupBy(pieces.keys(), (i) => [pieces[i].source])].map(([edge, own]): Trim => {
      const [curve, reversed] = [chained(own.map((i) => trims[k][i])), senseOf(pieces[own[0]]) < 0];
      const [start, end] = reversed ? edges[edge].vertices.toReversed() : edges[edge].vertices;
      const [u, v] = firstPoint(curve);
      const reach = 1.01 * distance(surfacePoint(surface, u, v), vertices[start].point);
      if (reach > vertices[start].tolerance) vertices[start] = { ...vertices[start], tolerance: reach };
      return { curve, edge, reversed, vertices: [start, end] };
    }),
  }));
  return { ...brep, edges, vertices, faces: [...brep.faces, { surface, reversed: false, loops }] };
}

/** The patch alone. Its edges are the boundary's own curves, so the pieces must be numbered in the loop's order. */
export function loneFace(rim: Rim, fitted: Fitted): Brep {
  const { pieces } = rim.loops[0];
  const ends = pieces.map(({ curve }) => endsOf(curve));
  const vertices = ends.map(([start], i) => {
    const before = around(ends, i, -1)[1];
    return { point: mix(before, start, 0.5), tolerance: distance(before, start) };
  });
  const edges = pieces.map(({ curve }, i): Edge => ({ curve, vertices: [i, (i + 1) % pieces.length], tolerance: 0 }));
  return withFace({ type: 'brep', vertices, edges, faces: [] }, rim, fitted);
}
