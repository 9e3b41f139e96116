/** A skin moved along its normals. At a crease the two sides either part, and are joined by a round, or cross, and are mitred. */
import type { Mesh, Point } from '../../geometry/types.js';
import { addScaled, angleBetween, cross, distance, dot, norm, normalize, pointAt, subtract } from '../../geometry/vector.js';
import { alongArc, angleStep, meanDirection, Sketch } from './sketch.js';
import type { Skin } from './skin.js';

/** Shares of the tolerance: for the chords of a round, for the slide of a mitre, and for a gap that is left open. */
const ROUND_SHARE = 0.15;
const MITRE_SHARE = 0.15;
const GAP_SHARE = 0.02;

/** Radians. A sharper crease is a knife edge, whose round has no clear plane. */
const SHARPEST = 3.1;

/** Radians. Normals that are nearer than this give a slide no direction. */
const LEAST_MITRE = 1e-3;

/** For each end of a crease, its point on the left side and on the right. */
type Crease = [start: [number, number], end: [number, number]];

interface Joints {
  creases: Crease[];
  /** For each doubled point, the other two corners of each of its triangles. */
  fans: Map<number, [number, number][]>;
  /** The welded numbers of the points that lie on a free edge. */
  onBorder: Set<number>;
}

function append<T>(lists: Map<number, T[]>, key: number, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

function findJoints({ mesh: { triangles }, welded }: Skin): Joints {
  const size = welded.reduce((most, place) => Math.max(most, place + 1), 0);
  const copies = new Uint32Array(size);
  for (const place of welded) copies[place]++;
  const joints: Joints = { creases: [], fans: new Map(), onBorder: new Set() };
  const waiting = new Map<number, [number, number]>();
  triangles.forEach((from, corner) => {
    const [to, third] = [triangles[corner - (corner % 3) + ((corner + 1) % 3)], triangles[corner - (corner % 3) + ((corner + 2) % 3)]];
    if (copies[welded[from]] > 1) append(joints.fans, from, [to, third]);
    else if (copies[welded[to]] === 1) return;
    const twinKey = welded[to] * size + welded[from];
    const twin = waiting.get(twinKey);
    if (!twin) return void waiting.set(welded[from] * size + welded[to], [from, to]);
    waiting.delete(twinKey);
    if (twin[1] !== from || twin[0] !== to) {
      joints.creases.push([
        [from, twin[1]],
        [to, twin[0]],
      ]);
    }
  });
  for (const side of waiting.values()) for (const point of side) joints.onBorder.add(welded[point]);
  return joints;
}

/**
 * The move, in units of the offset, that takes a point to its own limit and clear of those of the faces `beside` it. It slides in its
 * tangent plane, not out of its own triangles, and only as far as that plane stands for the surface.
 */
function mitre(
  { points, normals }: Mesh,
  point: number,
  beside: Point[],
  fan: [number, number][],
  offset: number,
  tolerance: number,
): Point {
  const [position, normal] = [pointAt(points, point), normalize(pointAt(normals!, point))];
  const flat = (vector: Point): Point => addScaled(vector, normal, -dot(vector, normal));
  const others = beside.filter((other) => norm(flat(other)) > LEAST_MITRE);
  const lacking = (slide: Point, other: Point): number => 1 - dot(normal, other) - dot(slide, other);
  let slide: Point = [0, 0, 0];
  for (let sweep = 0; sweep < (others.length > 1 ? 32 : 1); sweep++) {
    for (const other of others) slide = addScaled(slide, flat(other), Math.max(0, lacking(slide, other)) / norm(flat(other)) ** 2);
  }
  const sideTo = (neighbour: number): Point =>
    normalize(flat(subtract(pointAt(points, neighbour), position)).map((x) => x * Math.sign(offset)) as Point);
  if (!fan.some(([a, b]) => dot(cross(sideTo(a), slide), normal) >= 0 && dot(cross(slide, sideTo(b)), normal) >= 0)) {
    const side = fan
      .flat()
      .map(sideTo)
      .reduce((best, candidate) => (dot(candidate, slide) > dot(best, slide) ? candidate : best));
    const length = Math.max(0, ...others.map((other) => (dot(side, other) > 1e-6 ? lacking([0, 0, 0], other) / dot(side, other) : 0)));
    slide = addScaled([0, 0, 0], side, length);
  }
  let [curvature, room] = [0, 0];
  for (const neighbour of fan.flat()) {
    const length = distance(pointAt(points, neighbour), position);
    curvature = Math.max(curvature, distance(pointAt(normals!, neighbour), normal) / length || 0);
    room = Math.max(room, length / 2);
  }
  const furthest = Math.min(room, Math.sqrt((2 * MITRE_SHARE * tolerance) / curvature)) / Math.abs(offset);
  return addScaled(normal, slide, Math.min(1, furthest / norm(slide)) || 0);
}

/** The part of a sphere where rounds meet, from the normals along their ends. */
function fillCorner(sketch: Sketch, position: Point, arcs: Point[][], offset: number, step: number): void {
  const middle = meanDirection(arcs.flat());
  const widest = arcs.flat().reduce((most, normal) => Math.max(most, angleBetween(normal, middle)), 0);
  if (!norm(middle) || widest > SHARPEST) return;
  const rings = Math.ceil(widest / step);
  for (const arc of arcs) {
    const rows = Array.from({ length: rings + 1 }, (_, ring) =>
      arc.map((outer) => {
        const normal = alongArc(outer, middle, angleBetween(outer, middle), ring / rings);
        return sketch.point(addScaled(position, normal, offset), normalize(normal));
      }),
    );
    rows.slice(1).forEach((row, i) => sketch.strip(rows[i], row));
  }
}

/** Its normals still point to the positive side. `tolerance` is the whole drawing's, of which the skin has used up to 0.8. */
export function limitMesh(skin: Skin, offset: number, tolerance: number): Mesh {
  const { mesh, welded } = skin;
  const positionOf = (point: number): Point => pointAt(mesh.points, point);
  const normalOf = (point: number): Point => pointAt(mesh.normals!, point);
  const angleAt = ([left, right]: [number, number]): number => angleBetween(normalOf(left), normalOf(right));
  const { creases, fans, onBorder } = findJoints(skin);

  const parting: Crease[] = [],
    crossing = new Map<number, Point[]>();
  for (const crease of creases.filter((ends) => Math.abs(offset) * Math.max(...ends.map(angleAt)) > GAP_SHARE * tolerance)) {
    const along = subtract(positionOf(crease[1][0]), positionOf(crease[0][0]));
    const convexity = crease.reduce((sum, [left, right]) => sum + dot(cross(normalOf(left), normalOf(right)), along), 0);
    if (convexity * offset > 0) {
      parting.push(crease);
      continue;
    }
    for (const [left, right] of crease.filter(([a, b]) => a !== b)) {
      append(crossing, left, normalOf(right));
      append(crossing, right, normalOf(left));
    }
  }
  const mitres = new Map([...crossing].map(([point, others]) => [point, mitre(mesh, point, others, fans.get(point)!, offset, tolerance)]));
  const moveOf = (point: number): Point => mitres.get(point) ?? normalOf(point);

  const sketch = new Sketch();
  welded.forEach((_, point) => sketch.point(addScaled(positionOf(point), moveOf(point), offset), normalOf(point)));
  for (let i = 0; i < mesh.triangles.length; i += 3) sketch.triangle(mesh.triangles[i], mesh.triangles[i + 1], mesh.triangles[i + 2]);

  const step = angleStep(offset, ROUND_SHARE * tolerance);
  const corners = new Map<number, { point: number; arc: Point[] }[]>();
  for (const crease of parting.filter((ends) => ends.every((end) => angleAt(end) < SHARPEST))) {
    const steps = Math.ceil(Math.max(...crease.map(angleAt)) / step);
    const along = normalize(subtract(positionOf(crease[1][0]), positionOf(crease[0][0])));
    const [near, far] = crease.map(([left, right]) => {
      const angle = angleAt([left, right]);
      const arc = Array.from({ length: steps + 1 }, (_, k) => alongArc(normalOf(left), normalOf(right), angle, k / steps));
      // A round follows a mitre along the crease only, which keeps its radius.
      const moves = arc.map((normal, k) =>
        addScaled(normal, along, dot(along, subtract(alongArc(moveOf(left), moveOf(right), angle, k / steps), normal))),
      );
      if (left !== right) append(corners, welded[left], { point: left, arc });
      return arc.map((normal, k) =>
        k === 0 || left === right
          ? left
          : k === steps
            ? right
            : sketch.point(addScaled(positionOf(2 * k < steps ? left : right), moves[k], offset), normalize(normal)),
      );
    });
    sketch.strip(near, far);
  }
  const mitred = new Set([...mitres.keys()].map((point) => welded[point]));
  for (const [place, ends] of corners) {
    if (ends.length > 2 && !mitred.has(place) && !onBorder.has(place)) {
      fillCorner(
        sketch,
        positionOf(ends[0].point),
        ends.map(({ arc }) => arc),
        offset,
        step,
      );
    }
  }
  return sketch.toMesh();
}
