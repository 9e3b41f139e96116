import { InputError } from '../errors.js';
import { boxOfPoints } from '../geometry/box.js';
import { curveDomain, surfaceDomain } from '../geometry/domain.js';
import { curvePoint } from '../geometry/evaluate.js';
import { between } from '../geometry/range.js';
import type { Brep, Face, Loop, Point, Range, Trim } from '../geometry/types.js';
import { EdgeDivision, type EdgePoint, type EdgeUse } from './edges.js';
import { meshFace } from './face.js';
import { gridOf, type Grid } from './grid.js';
import { findCrossings } from './planar.js';
import type { OutlinePoint } from './region.js';
import { Sheet } from './sheet.js';
import { curveProbes } from './parameters.js';
import { Fineness, Unmeshable, type MeshOptions, type Tessellation, type UV } from './types.js';

/** Each halves the chords that cross, which quarters their distance from the trims. */
const UNCROSSING_ROUNDS = 6;

/** With the segment of an edge that starts at it, named by that segment's end. */
interface LoopPoint extends OutlinePoint {
  segment?: { division: EdgeDivision; end: EdgePoint };
}

type Divisions = Map<number, EdgeDivision>;

/** The box of the trims. A slight overshoot of the surface's domain is inaccuracy, and is cut off. */
export function trimBox({ surface, loops }: Face): [Range, Range] {
  const { min, max } = boxOfPoints(
    loops.flatMap(({ trims }) => trims.flatMap(({ curve }) => curveProbes(curve).flatMap((t) => curvePoint(curve, t)))),
  );
  return surfaceDomain(surface).map(([low, high], axis) => {
    const slack = 1e-3 * (high - low);
    return [
      min[axis] < low - slack ? min[axis] : Math.max(low, min[axis]),
      max[axis] > high + slack ? max[axis] : Math.min(high, max[axis]),
    ];
  }) as [Range, Range];
}

/** A pole is one point in space, and meets every line of the grid. */
function alongPole({ curve }: Trim, point: Point, grid: Grid): LoopPoint[] {
  const [from, to] = curveDomain(curve).map((t) => grid.sheet.within(curvePoint(curve, t)));
  const [du, dv] = [0, 1].map((axis) => Math.abs(to[axis] - from[axis]) / grid.sheet.widths[axis]);
  const axis = du > dv ? 0 : 1;
  const inner = [...grid.lines[axis]]
    .map((t) => ({ t, share: (t - from[axis]) / (to[axis] - from[axis]) }))
    .filter(({ share }) => share > 1e-6 && share < 1 - 1e-6)
    .sort((a, b) => a.share - b.share)
    .map(({ t, share }): UV => (axis ? [between(from[0], to[0], share), t] : [t, between(from[1], to[1], share)]));
  return [from, ...inner].map((uv) => ({ uv, point, pole: true }));
}

/** Each trim gives all its points but the last, which the next one gives. */
function polygonOf({ trims }: Loop, grid: Grid, brep: Brep, divisions: Divisions): LoopPoint[] {
  return trims.flatMap((trim, position) => {
    if (trim.edge === undefined) return alongPole(trim, brep.vertices[trim.vertices[0]].point, grid);
    const division = divisions.get(trim.edge)!;
    const use = division.uses.findIndex((other) => other.trim === trim && other.grid === grid);
    const points = trim.reversed ? division.points.toReversed() : division.points;
    return points
      .slice(0, -1)
      .map(({ point, places }, i): LoopPoint => ({
        uv: places[use].uv,
        point,
        pole: i === 0 && trims.at(position - 1)!.edge === undefined,
        segment: { division, end: points[trim.reversed ? i : i + 1] },
      }));
  });
}

function signedArea(polygon: readonly LoopPoint[]): number {
  const [u0, v0] = polygon[0].uv;
  return polygon.reduce((sum, { uv: [u, v] }, i) => {
    const [nextU, nextV] = polygon[(i + 1) % polygon.length].uv;
    return sum + (u - u0) * (nextV - v0) - (nextU - u0) * (v - v0);
  }, 0);
}

const runsRightly = (polygon: readonly LoopPoint[], { kind }: Loop): boolean => signedArea(polygon) * (kind === 'outer' ? 1 : -1) > 0;

/** Chords cut corners, so those of trims that lie close together can cross, and those of a thin loop can turn it over. */
function troubledSegments(polygons: LoopPoint[][], loops: readonly Loop[]): LoopPoint[] {
  const all = polygons.flat(),
    segments: number[][] = [];
  for (const { length } of polygons) {
    for (let i = 0, first = segments.length; i < length; i++) segments.push([first + i, first + ((i + 1) % length)]);
  }
  const crossing = findCrossings(
    all.flatMap(({ uv }) => uv),
    segments,
  )
    .flat()
    .map((index) => all[index]);
  return [...crossing, ...polygons.filter((polygon, k) => polygon.length < 16 && !runsRightly(polygon, loops[k])).flat()];
}

function divideEdges(brep: Brep, grids: Map<number, Grid>, fineness: Fineness): Divisions {
  const uses = new Map<number, EdgeUse[]>();
  for (const [face, grid] of grids) {
    for (const trim of brep.faces[face].loops.flatMap(({ trims }) => trims)) {
      if (trim.edge !== undefined) uses.set(trim.edge, [...(uses.get(trim.edge) ?? []), { trim, grid }]);
    }
  }
  const divisions = new Map([...uses].map(([edge, its]) => [edge, new EdgeDivision(brep.edges[edge], brep.vertices, its, fineness)]));
  for (let round = 0, suspects = [...grids]; round < UNCROSSING_ROUNDS && suspects.length; round++) {
    const halved = new Map<EdgeDivision, Set<EdgePoint>>();
    for (const [face, grid] of suspects) {
      const { loops } = brep.faces[face];
      for (const { segment } of troubledSegments(
        loops.map((loop) => polygonOf(loop, grid, brep, divisions)),
        loops,
      )) {
        if (segment) halved.set(segment.division, (halved.get(segment.division) ?? new Set<EdgePoint>()).add(segment.end));
      }
    }
    for (const [division, ends] of halved) division.halve(ends);
    const changed = new Set([...halved.keys()].flatMap((division) => division.uses.map(({ grid }) => grid)));
    suspects = [...grids].filter(([, grid]) => changed.has(grid));
  }
  return divisions;
}

/** One mesh a face. Faces that share an edge have bit-identical points along it, so a solid's meshes weld into a closed one. */
export function tessellateBrep(brep: Brep, options: MeshOptions): Tessellation {
  const fineness = new Fineness(options);
  const result: Tessellation = { meshes: [], failures: [] };
  const attempt = (face: number, work: () => void): void => {
    try {
      work();
    } catch (error) {
      if (!(error instanceof Unmeshable)) throw error;
      result.failures.push({ face, reason: error.message });
    }
  };

  const grids = new Map<number, Grid>();
  let cells = 0,
    spent = 0;
  for (const face of new Set(options.faces ?? brep.faces.keys())) {
    if (!brep.faces[face]) throw new InputError(`there is no face ${face}: the faces are 0 to ${brep.faces.length - 1}`);
    attempt(face, () => {
      const box = trimBox(brep.faces[face]);
      if (!box.every(([low, high]) => high > low)) throw new Unmeshable('its trims enclose nothing');
      const grid = gridOf(new Sheet(brep.faces[face].surface, box, fineness.offset), fineness);
      fineness.refuseAbove((cells += (grid.lines[0].length - 1) * (grid.lines[1].length - 1)));
      grids.set(face, grid);
    });
  }
  const divisions = divideEdges(brep, grids, fineness);
  for (const [face, grid] of grids) {
    attempt(face, () => {
      const { loops, reversed } = brep.faces[face];
      const outline = loops
        .filter(({ trims }) => trims.length)
        .map((loop) => {
          const polygon = polygonOf(loop, grid, brep, divisions);
          return polygon.length < 16 || runsRightly(polygon, loop) ? polygon : polygon.reverse();
        });
      const mesh = meshFace({ face, reversed, grid, outline, spent }, fineness);
      spent += mesh.triangles.length / 3;
      result.meshes.push(mesh);
    });
  }
  result.failures.sort((a, b) => a.face - b.face);
  return result;
}
