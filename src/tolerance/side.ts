/**
 * Which side is positive: the one definition, for drawing a zone and for measuring against it. It is decided in an
 * object's own coordinates, and goes with the object wherever a block places it, mirrored or not.
 *
 * - A closed shell of a Brep or a mesh, or a closed surface: out of the material, whatever the stored normals say.
 * - An open shell: the side that its stored normals are on (most of them, if they disagree). An open surface: Sᵤ × Sᵥ.
 * - A planar curve: tangent × the plane's normal. A space curve has no side.
 */
import { boxDiagonal, boxOfPoints } from '../geometry/box.js';
import { curveBreaks } from '../geometry/domain.js';
import { curvePoint } from '../geometry/evaluate.js';
import type { Sides } from '../geometry/exchange/sides.js';
import { transformVector } from '../geometry/transform.js';
import type { Brep, Curve, Mesh, Point, Surface, Transform, Triangle } from '../geometry/types.js';
import { add, cross, dot, norm, normalize, pointAt, scale, subtract } from '../geometry/vector.js';
import { weldPoints } from '../geometry/weld.js';
import { groupBy } from '../groups.js';
import { tessellate, visibleSize } from '../mesh/index.js';
import { curveDegree } from '../mesh/parameters.js';
import { axesAround } from './moments.js';
import { enclosingShells, findShells, measureSoup, someBoxesNest, type Shell, type Soup } from './shells.js';

/** A curve is planar, straight or closed if it is so within this share of its size. */
const FLATNESS = 1e-6;

/** Towards the viewer in Rhino's Top, Front and Right views. */
const VIEWS: readonly Point[] = [
  [0, 0, 1],
  [0, -1, 0],
  [1, 0, 0],
];

/** A shell's mesh starts this coarse, as a share of its size, and is made finer while its answer is in doubt. */
const COARSENESS = [1 / 200, 1 / 1600, 1 / 12800, 1 / 102400];
/** One shell has no other to keep clear of, and this is enough for the sign of a thick one's volume. */
const ROUGH = 1 / 40;
const ENOUGH_TRIANGLES = 30_000;

/** The facets that face the wrong way. `soups` has an entry for each shell that bounds a volume. */
function facetsToTurn(shells: readonly Shell[], soups: ReadonlyMap<Shell, Soup>): number[] {
  const voids = enclosingShells([...soups.values()]).map(({ length }) => length % 2);
  const signs = new Map([...soups].map(([shell, soup], i) => [shell, Math.sign(measureSoup(soup).volume) * (voids[i] ? -1 : 1)]));
  return shells.flatMap((shell) => {
    const sign = signs.get(shell) || Math.sign(shell.turns.reduce((sum, turn) => sum + turn, 0)) || 1;
    return shell.facets.filter((_, i) => shell.turns[i] !== sign);
  });
}

function soupOf({ facets, turns }: Shell, trianglesOf: (facet: number) => Pick<Mesh, 'points' | 'triangles'>): Soup {
  const numbers: number[] = [];
  facets.forEach((facet, i) => {
    const { points, triangles } = trianglesOf(facet);
    for (const index of turns[i] > 0 ? triangles : triangles.toReversed()) numbers.push(...pointAt(points, index));
  });
  return Float64Array.from(numbers);
}

/** A coarse mesh can get a thin wall wrong, so it is believed only where it agrees with the file or is well clear of its error. */
function orientFaces(brep: Brep): { signs: number[]; shells: Shell[]; soups: Map<Shell, Soup> } {
  const shells = findShells(brep.faces.length, (face) =>
    brep.faces[face].loops.flatMap(({ trims }) =>
      trims.flatMap(({ edge, reversed }) => (edge === undefined ? [] : { edge, forward: reversed === brep.faces[face].reversed })),
    ),
  );
  const closed = shells.filter((shell) => shell.closed);
  const size = closed.length && visibleSize(brep);
  let soups = new Map<Shell, Soup>();
  let wrong = facetsToTurn(shells, soups);
  for (const share of !size ? [] : closed.length === 1 ? [ROUGH, ...COARSENESS] : COARSENESS) {
    const chordTolerance = share * size;
    const { meshes } = tessellate(brep, { chordTolerance, faces: closed.flatMap(({ facets }) => facets) });
    const meshOf = new Map(meshes.map((mesh) => [mesh.face, mesh]));
    const meshed = closed.filter(({ facets }) => facets.every((face) => meshOf.has(face)));
    soups = new Map(meshed.map((shell) => [shell, soupOf(shell, (face) => meshOf.get(face)!)]));
    wrong = facetsToTurn(shells, soups);
    const isThick = [...soups.values()].map(measureSoup).every(({ volume, area }) => Math.abs(volume) > area * chordTolerance);
    if (share === ROUGH && !(isThick && soups.size)) continue;
    const mayNest = wrong.length > 0 && someBoxesNest([...soups.values()], 2 * chordTolerance);
    if ((isThick && !mayNest) || meshes.reduce((sum, mesh) => sum + mesh.triangles.length / 3, 0) > ENOUGH_TRIANGLES) break;
  }
  const turned = new Set(wrong);
  return { signs: brep.faces.map(({ reversed }, face) => (reversed === turned.has(face) ? 1 : -1)), shells, soups };
}

/** A Brep's faces as solids, their voids, and open shells. */
export function sidesOf(brep: Brep): Sides {
  const { signs, shells, soups } = orientFaces(brep);
  const [closed, enclosing] = [[...soups.keys()], enclosingShells([...soups.values()])];
  // A void belongs to the innermost shell around it.
  const owners = new Map(
    closed.map((shell, i) => [
      shell,
      enclosing[i].length % 2 ? closed[enclosing[i].find((outer) => enclosing[outer].length === enclosing[i].length - 1) ?? -1] : undefined,
    ]),
  );
  const voids = groupBy(closed, (shell) => [owners.get(shell)]);
  return {
    signs,
    shells: shells
      .filter((shell) => !owners.get(shell))
      .flatMap((shell): Sides['shells'] => [
        { kind: shell.closed ? 'outer' : 'open', faces: shell.facets },
        ...(voids.get(shell) ?? []).map(({ facets }) => ({ kind: 'void' as const, faces: facets })),
      ]),
  };
}

/**
 * For each face, the factor (1 or −1) that turns Sᵤ × Sᵥ to the positive side. It takes `face.reversed` into account.
 * A lone surface is one face.
 */
export function outwardSigns(geometry: Brep | Surface | Triangle): number[] {
  if (geometry.type === 'brep') return orientFaces(geometry).signs;
  const [mesh] = tessellate(geometry, { chordTolerance: COARSENESS[0] * (visibleSize(geometry) || 1) }).meshes;
  return [mesh && 2 * trianglesToTurn(mesh).length > mesh.triangles.length / 3 ? -1 : 1];
}

function trianglesToTurn({ points, triangles }: Mesh): number[] {
  const welded = weldPoints(points);
  const cornersOf = (triangle: number): Uint32Array => triangles.subarray(3 * triangle, 3 * triangle + 3);
  const shells = findShells(triangles.length / 3, (triangle) => {
    const corners = [0, 1, 2].map((corner) => welded[triangles[3 * triangle + corner]]);
    const sides = corners.map((from, i) => [from, corners[(i + 1) % 3]]);
    if (sides.some(([from, to]) => from === to)) return [];
    return sides.map(([from, to]) => ({ edge: Math.min(from, to) * welded.length + Math.max(from, to), forward: from < to }));
  });
  const solids = shells.filter(({ closed, facets }) => closed && facets.length > 3);
  const soups = new Map(solids.map((shell) => [shell, soupOf(shell, (triangle) => ({ points, triangles: cornersOf(triangle) }))]));
  return facetsToTurn(shells, soups);
}

/** The same points and triangles, in order, with each triangle anticlockwise from the positive side. It has no normals. */
export function outwardMesh(mesh: Mesh): Mesh {
  const triangles = mesh.triangles.slice();
  for (const triangle of trianglesToTurn(mesh)) triangles.subarray(3 * triangle + 1, 3 * triangle + 3).reverse();
  return { type: 'mesh', points: mesh.points, triangles };
}

export interface CurvePlane {
  origin: Point;
  /** A unit vector. Seen from its tip, the positive side is on the curve's right: tangent × normal. */
  normal: Point;
  closed: boolean;
}

/** It goes with the curve, so that a mirror keeps the positive side. */
export function placedNormal({ normal }: CurvePlane, transform: Transform): Point {
  const [x, y] = axesAround(normal).map((axis) => transformVector(transform, axis));
  return normalize(cross(x, y));
}

/**
 * Undefined for a space curve. A closed curve's positive side is its outside. An open one's is on its right in the first
 * of the Top, Front and Right views that does not show its plane edge on. A straight line takes the first of those
 * views' planes that it is parallel to, and is otherwise a space curve.
 */
export function curvePlane(curve: Curve): CurvePlane | undefined {
  // A span of degree n that meets a plane more than n times lies in it.
  const steps = 4 * curveDegree(curve);
  const breaks = curveBreaks(curve);
  const origin = curvePoint(curve, breaks[0]);
  const points = breaks
    .slice(1)
    .flatMap((end, i) =>
      Array.from({ length: steps }, (_, k) => subtract(curvePoint(curve, end - ((end - breaks[i]) * (steps - 1 - k)) / steps), origin)),
    );
  const allowance = FLATNESS * boxDiagonal(boxOfPoints(points.flat())) + 8 * Number.EPSILON * norm(origin);
  const longest = (vectors: Point[]): Point => vectors.reduce((best, vector) => (norm(vector) > norm(best) ? vector : best));
  const along = normalize(longest(points));
  const across = longest(points.map((point) => cross(along, point)));
  const candidates = norm(across) > allowance ? [...VIEWS, normalize(across)] : VIEWS;
  const normal = candidates.find((candidate) => points.every((point) => Math.abs(dot(point, candidate)) <= allowance));
  if (!normal) return undefined;
  const closed = norm(points.at(-1)!) <= allowance;
  const area = dot(
    normal,
    points.reduce((sum, point, i) => (i ? add(sum, cross(points[i - 1], point)) : sum), [0, 0, 0]),
  );
  const towardsViewer = VIEWS.map((view) => dot(view, normal)).find((share) => Math.abs(share) > FLATNESS)!;
  const facing = closed && Math.abs(area) > allowance * norm(across) ? area : towardsViewer;
  return { origin, normal: facing < 0 ? scale(normal, -1) : normal, closed };
}
