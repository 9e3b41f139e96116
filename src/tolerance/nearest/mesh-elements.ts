/** A mesh as elements, one a triangle. */
import { boxOfPoints, type Box } from '../../geometry/box.js';
import { determinant, transformPoints } from '../../geometry/transform.js';
import type { Mesh, Point, Transform } from '../../geometry/types.js';
import { add as sum, cross, dot, norm, normalize, pointAt, scale, subtract } from '../../geometry/vector.js';
import { weldPoints } from '../../geometry/weld.js';
import { fanNormal } from './fan.js';
import type { Element, Search } from './search.js';
import { sampleTriangle } from './triangle-samples.js';

interface PlacedMesh {
  points: Float64Array;
  /** Welded point indices, three a triangle. */
  corners: Uint32Array;
  /** For each point a corner at it, and for each corner the next at the same point. −1 ends the list. */
  firstCorner: Int32Array;
  nextCorner: Int32Array;
  sign: number;
  /** The first side's part, and each triangle's side. */
  part: number;
  sides: Uint32Array;
}

const following = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);

function cornersAt({ firstCorner, nextCorner }: PlacedMesh, point: number): number[] {
  const found: number[] = [];
  for (let corner = firstCorner[point]; corner >= 0; corner = nextCorner[corner]) found.push(corner);
  return found;
}

/** The triangle's points, starting at this corner. */
const pointsFrom = ({ points, corners }: PlacedMesh, corner: number): Point[] =>
  [corner, following(corner), following(following(corner))].map((at) => pointAt(points, corners[at]));

function areaVector(mesh: PlacedMesh, corner: number): Point {
  const [a, b, c] = pointsFrom(mesh, corner);
  return scale(cross(subtract(b, a), subtract(c, a)), 0.5);
}

class Facet implements Element {
  constructor(
    private readonly mesh: PlacedMesh,
    private readonly first: number,
  ) {}

  get part(): number {
    return this.mesh.part + this.mesh.sides[this.first / 3];
  }

  get normal(): Point {
    return scale(normalize(areaVector(this.mesh, this.first)), this.mesh.sign);
  }

  sample(spacing: number, add: (point: Point) => void): void {
    const { corners, firstCorner, points } = this.mesh;
    // Of the triangles at a vertex, one gives it.
    for (let at = this.first; at < this.first + 3; at++) if (firstCorner[corners[at]] === at) add(pointAt(points, corners[at]));
    sampleTriangle(pointsFrom(this.mesh, this.first), spacing, add);
  }

  /** The middles of the sides have the triangle's own moments. */
  weigh(_: number, add: (point: Point, weight: number) => void): void {
    const weight = norm(areaVector(this.mesh, this.first)) / 3;
    pointsFrom(this.mesh, this.first).forEach((point, i, all) => add(scale(sum(point, all[(i + 1) % 3]), 0.5), weight));
  }

  box(): Box {
    const [a, b, c] = pointsFrom(this.mesh, this.first);
    return boxOfPoints([...a, ...b, ...c]);
  }

  /** Approaching is as quick as any limit. */
  squaredGap(): number {
    return 0;
  }

  /** On a side, `s` is the corner where that side starts, and `t` the share of the way along it. */
  approach(search: Search): void {
    const { points, corners, sign } = this.mesh;
    const a = 3 * corners[this.first],
      b = 3 * corners[this.first + 1],
      c = 3 * corners[this.first + 2];
    const ux = points[b] - points[a],
      uy = points[b + 1] - points[a + 1],
      uz = points[b + 2] - points[a + 2];
    const vx = points[c] - points[a],
      vy = points[c + 1] - points[a + 1],
      vz = points[c + 2] - points[a + 2];
    const nx = uy * vz - uz * vy,
      ny = uz * vx - ux * vz,
      nz = ux * vy - uy * vx;
    const squaredArea = nx * nx + ny * ny + nz * nz;
    const height = (nx * (search.x - points[a]) + ny * (search.y - points[a + 1]) + nz * (search.z - points[a + 2])) / squaredArea;
    const gap = Math.abs(height) * Math.sqrt(squaredArea);
    if (gap >= search.best) return;
    let inside = squaredArea > 0;
    for (let corner = this.first; corner < this.first + 3; corner++) {
      const from = 3 * corners[corner],
        to = 3 * corners[following(corner)];
      const ex = points[to] - points[from],
        ey = points[to + 1] - points[from + 1],
        ez = points[to + 2] - points[from + 2];
      const x = search.x - points[from],
        y = search.y - points[from + 1],
        z = search.z - points[from + 2];
      if (nx * (ey * z - ez * y) + ny * (ez * x - ex * z) + nz * (ex * y - ey * x) > 0) continue;
      inside = false;
      const t = Math.max(0, Math.min(1, (x * ex + y * ey + z * ez) / (ex * ex + ey * ey + ez * ez) || 0));
      const dx = x - t * ex,
        dy = y - t * ey,
        dz = z - t * ez;
      search.offer(this, Math.sqrt(dx * dx + dy * dy + dz * dz), corner, t, dx, dy, dz, 0);
    }
    if (inside) search.offer(this, gap, 0, 0, height * nx, height * ny, height * nz, height < 0 ? -sign : sign);
  }

  settle(search: Search): void {
    const { mesh } = this;
    const { corners } = mesh;
    search.part = this.part;
    if (search.side) return;
    const [from, to] = [corners[search.s], corners[following(search.s)]];
    const around = cornersAt(mesh, search.t === 1 ? to : from);
    const neighbours = around.map((corner) => [corners[following(corner)], corners[following(following(corner))]]);
    const atVertex = search.t === 0 || search.t === 1;
    const meeting = atVertex ? around : around.filter((_, i) => neighbours[i].includes(to));
    const normals = atVertex
      ? meeting.map((corner) => pointsFrom(mesh, corner)).map(([apex, ...path]) => fanNormal(apex, path))
      : meeting.map((corner) => normalize(areaVector(mesh, corner)));
    search.sideFrom(scale(normals.reduce(sum), mesh.sign));
    // Of the sides that meet here, the point belongs to the one that it stands most squarely over.
    const heights = normals.map((normal) => search.side * mesh.sign * dot(normalize(normal), search.away));
    const squarest = heights.reduce((best, height, i) => (height > heights[best] ? i : best), 0);
    search.part = mesh.part + mesh.sides[Math.floor(meeting[squarest] / 3)];
    const onward = new Set(neighbours.map(([next]) => next));
    const isFree = atVertex ? neighbours.some(([, before]) => !onward.has(before)) : normals.length < 2;
    search.beyond =
      isFree && normals.every((normal) => Math.abs(dot(normalize(normal), search.away)) < 0.99 * search.distance - search.tie);
  }
}

/** The triangles run anticlockwise from the positive side, in the mesh's own coordinates. */
export function addMesh(
  { points, triangles }: Mesh,
  sides: Uint32Array,
  transform: Transform,
  part: number,
  add: (element: Element) => void,
): void {
  const welded = weldPoints(points);
  const corners = triangles.map((index) => welded[index]);
  const [firstCorner, nextCorner] = [new Int32Array(welded.length).fill(-1), new Int32Array(corners.length)];
  const mesh: PlacedMesh = {
    points: transformPoints(transform, points),
    corners,
    firstCorner,
    nextCorner,
    sign: determinant(transform) < 0 ? -1 : 1,
    part,
    sides,
  };
  for (let first = 0; first < corners.length; first += 3) {
    if (corners[first] === corners[first + 1] || corners[first] === corners[first + 2] || corners[first + 1] === corners[first + 2]) {
      continue;
    }
    for (let corner = first; corner < first + 3; corner++) {
      [nextCorner[corner], firstCorner[corners[corner]]] = [firstCorner[corners[corner]], corner];
    }
    add(new Facet(mesh, first));
  }
}
