/**
 * Which side is positive: the one definition, for drawing a zone and for measuring against it. It is decided in an
 * object's own coordinates, and goes with the object wherever a block places it, mirrored or not.
 *
 * - A closed shell of a Brep or a mesh: out of the material, whatever the stored normals say.
 * - An open shell: the side that its stored normals are on (most of them, if they disagree). A lone surface: Sᵤ × Sᵥ.
 * - A planar curve: tangent × the plane's normal. A space curve has no side.
 */
import { boxDiagonal, boxOfPoints } from '../geometry/box.js';
import { curveBreaks } from '../geometry/domain.js';
import { curvePoint } from '../geometry/evaluate.js';
import type { Brep, Curve, Mesh, Point } from '../geometry/types.js';
import { add, cross, distance, dot, norm, normalize, pointAt, scale, subtract } from '../geometry/vector.js';
import { findShells, findVoids, measureSoup, type Shell, type Soup } from './shells.js';

/** A curve is planar, straight or closed if it is so within this share of its size. */
const FLATNESS = 1e-6;

/** Towards the viewer in Rhino's Top, Front and Right views. */
const VIEWS: readonly Point[] = [[0, 0, 1], [0, -1, 0], [1, 0, 0]];

/** Calls `turnOver` for each piece that faces the wrong way. `soups` has an entry for each shell that bounds a volume. */
function faceOutwards(shells: readonly Shell[], soups: ReadonlyMap<Shell, Soup>, turnOver: (piece: number) => void): void {
  const voids = findVoids([...soups.values()]);
  const signs = new Map([...soups].map(([shell, soup], i) => [shell, Math.sign(measureSoup(soup).volume) * (voids[i] ? -1 : 1)]));
  for (const shell of shells) {
    const sign = signs.get(shell) || Math.sign(shell.turns.reduce((sum, turn) => sum + turn, 0)) || 1;
    shell.pieces.forEach((piece, i) => shell.turns[i] !== sign && turnOver(piece));
  }
}

function soupOf({ pieces, turns }: Shell, trianglesOf: (piece: number) => Pick<Mesh, 'points' | 'triangles'>): Soup {
  const numbers: number[] = [];
  pieces.forEach((piece, i) => {
    const { points, triangles } = trianglesOf(piece);
    for (const index of turns[i] > 0 ? triangles : triangles.toReversed()) numbers.push(...pointAt(points, index));
  });
  return Float64Array.from(numbers);
}

/** For each face, the factor (1 or −1) that turns Sᵤ × Sᵥ to the positive side. It takes `face.reversed` into account. */
export function outwardSigns(brep: Brep): number[] {
  const { faces } = brep;
  const shells = findShells(faces.length, (face) => faces[face].loops.flatMap(({ trims }) =>
    trims.flatMap(({ edge, reversed }) => (edge === undefined ? [] : { edge, forward: reversed === faces[face].reversed }))));
  const signs = faces.map(({ reversed }) => (reversed ? -1 : 1));
  faceOutwards(shells, new Map(), (face) => (signs[face] *= -1));
  return signs;
}

/** For each point, the first one at the same place. Files repeat points along creases and texture seams. */
export function weldPoints(points: Float64Array): Uint32Array {
  const firsts = new Map<string, number>();
  return Uint32Array.from({ length: points.length / 3 }, (_, i) => {
    const key = pointAt(points, i).join();
    if (!firsts.has(key)) firsts.set(key, i);
    return firsts.get(key)!;
  });
}

/** The same points and triangles, in order, with each triangle anticlockwise from the positive side. It has no normals. */
export function outwardMesh({ points, triangles }: Mesh): Mesh {
  const welded = weldPoints(points);
  const cornersOf = (triangle: number): Uint32Array => triangles.subarray(3 * triangle, 3 * triangle + 3);
  const shells = findShells(triangles.length / 3, (triangle) => {
    const corners = [0, 1, 2].map((corner) => welded[triangles[3 * triangle + corner]]);
    const sides = corners.map((from, i) => [from, corners[(i + 1) % 3]]);
    if (sides.some(([from, to]) => from === to)) return [];
    return sides.map(([from, to]) => ({ edge: Math.min(from, to) * welded.length + Math.max(from, to), forward: from < to }));
  });
  const solids = shells.filter(({ closed, pieces }) => closed && pieces.length > 3);
  const soups = new Map(solids.map((shell) => [shell, soupOf(shell, (triangle) => ({ points, triangles: cornersOf(triangle) }))]));
  const turned = triangles.slice();
  faceOutwards(shells, soups, (triangle) => turned.subarray(3 * triangle + 1, 3 * triangle + 3).reverse());
  return { type: 'mesh', points, triangles: turned };
}

export interface CurvePlane {
  origin: Point;
  /** A unit vector. Seen from its tip, the positive side is on the curve's right: tangent × normal. */
  normal: Point;
  closed: boolean;
}

function highestDegree(curve: Curve): number {
  if (curve.type === 'polycurve') return curve.segments.reduce((most, segment) => Math.max(most, highestDegree(segment.curve)), 1);
  return curve.type === 'arc' ? 8 : curve.degree;
}

/**
 * Undefined for a space curve. A closed curve's positive side is its outside. An open one's is on its right in the first
 * of the Top, Front and Right views that does not show its plane edge on. A straight line takes the first of those
 * views' planes that it is parallel to, and is otherwise a space curve.
 */
export function curvePlane(curve: Curve): CurvePlane | undefined {
  // A span of degree n that meets a plane more than n times lies in it.
  const steps = 2 * highestDegree(curve);
  const breaks = curveBreaks(curve);
  const origin = curvePoint(curve, breaks[0]);
  const points = breaks.slice(1).flatMap((end, i) =>
    Array.from({ length: steps }, (_, k) => subtract(curvePoint(curve, end - ((end - breaks[i]) * (steps - 1 - k)) / steps), origin)));
  const allowance = FLATNESS * boxDiagonal(boxOfPoints(points.flat())) + 8 * Number.EPSILON * norm(origin);
  const longest = (vectors: Point[]): Point => vectors.reduce((best, vector) => (norm(vector) > norm(best) ? vector : best));
  const along = normalize(longest(points));
  const across = longest(points.map((point) => cross(along, point)));
  const candidates = norm(across) > allowance ? [...VIEWS, normalize(across)] : VIEWS;
  const normal = candidates.find((candidate) => points.every((point) => Math.abs(dot(point, candidate)) <= allowance));
  if (!normal) return undefined;
  const closed = distance(points.at(-1)!, [0, 0, 0]) <= allowance;
  const area = dot(normal, points.reduce((sum, point, i) => (i ? add(sum, cross(points[i - 1], point)) : sum), [0, 0, 0]));
  const facing = closed && Math.abs(area) > allowance * norm(across) ? area : VIEWS.map((view) => dot(view, normal)).find((x) => Math.abs(x) > FLATNESS)!;
  return { origin, normal: facing < 0 ? scale(normal, -1) : normal, closed };
}
