/** Fills an outline with triangles that follow the surface, and whose free sides are exactly the outline's segments. */
import type { Point } from '../geometry/types.js';
import { scale } from '../geometry/vector.js';
import { inCells, nearestCrease, type Grid } from './grid.js';
import { refine } from './refinement.js';
import { layOut, type Layout, type Outline, type OutlinePoint } from './region.js';
import type { Sample } from './sheet.js';
import { Unmeshable, type FaceMesh, type Fineness, type UV } from './types.js';

/** Of the tolerance, at the samples. The rest is for what lies between them. */
const SHARE = 0.86;
/** Barycentric, and all a little inside, so that they are on the triangle's own side of a crease. */
const TEST_POINTS = [
  [2, 2, 2],
  [3, 3, 0],
  [0, 3, 3],
  [3, 0, 3],
  [4, 1, 1],
  [1, 4, 1],
  [1, 1, 4],
].map((shares) => shares.map((share) => (share + 0.001) / 6.003));

/** A point of the mesh: on the outline it stands at the edge's point, which may be a little off the surface. */
interface Node extends Sample {
  readonly position: Point;
  index?: number;
}

const samePoint = (a: Point, b: Point): boolean => a[0] === b[0] && a[1] === b[1] && a[2] === b[2];
const isCollapsed = ([a, b, c]: Node[]): boolean =>
  samePoint(a.position, b.position) || samePoint(b.position, c.position) || samePoint(c.position, a.position);

/** Makes nodes when they are first wanted. A point on a crease has one for each side. */
class Nodes {
  private readonly made = new Map<number, Node>();

  constructor(
    private readonly grid: Grid,
    private readonly layout: Layout,
  ) {}

  make(uv: UV, owner: OutlinePoint | undefined, sides = 0): Node {
    const { sheet } = this.grid;
    const at = sides ? (uv.map((t, axis) => (sides & (axis + 1) ? sheet.before(t, axis) : t)) as UV) : uv;
    const { point, normal } = sheet.sample(at);
    return {
      uv,
      point,
      normal: owner?.pole ? sheet.normalNear(at) : normal,
      position: owner?.point ?? (sides ? sheet.sample(uv).point : point),
    };
  }

  at(point: number, sides = 0): Node {
    const key = 4 * point + sides;
    let node = this.made.get(key);
    if (!node) this.made.set(key, (node = this.make(this.layout.uvs[point], this.layout.owners[point], sides)));
    return node;
  }

  of(triangle: number): Node[] {
    const { uvs, region } = this.layout;
    const points = region.corners.slice(3 * triangle, 3 * triangle + 3);
    const isBefore = (point: number, axis: number): boolean => {
      const t = uvs[point][axis];
      return t === nearestCrease(this.grid, axis, t) && uvs[points[0]][axis] + uvs[points[1]][axis] + uvs[points[2]][axis] < 3 * t;
    };
    return points.map((point) => this.at(point, Number(isBefore(point, 0)) + 2 * Number(isBefore(point, 1))));
  }
}

/**
 * Where trims cross or touch, the region's border is not the outline. Counting each triangle as often as the trims wind
 * around it, and filling in between the two borders, keeps the solid closed whatever the trims do.
 */
function* trianglesOf({ region, borders }: Layout, nodes: Nodes): Generator<Node[]> {
  for (const [triangle, winding] of region.windings.entries()) {
    for (let copy = 0; copy < Math.abs(winding); copy++) yield winding > 0 ? nodes.of(triangle) : nodes.of(triangle).reverse();
  }
  for (const { from, to, path } of borders) {
    const along = path.map((point) => nodes.at(point));
    const [start, end] = [from, to].map((owner, k) => {
      const node = along.at(-k)!;
      return samePoint(node.position, owner.point) ? node : nodes.make(owner.uv, owner);
    });
    along.push(end);
    for (let i = 1; i < along.length; i++) yield [start, along[i], along[i - 1]];
  }
}

function assemble(triangles: Iterable<Node[]>, face: number, reversed: boolean): FaceMesh {
  const used: Node[] = [],
    indices: number[] = [];
  for (const triangle of triangles) {
    if (!isCollapsed(triangle)) {
      for (const node of reversed ? triangle.reverse() : triangle) indices.push((node.index ??= used.push(node) - 1));
    }
  }
  const points = new Float64Array(3 * used.length),
    normals = new Float32Array(3 * used.length),
    parameters = new Float64Array(2 * used.length);
  used.forEach(({ position, normal, uv }, i) => {
    points.set(position, 3 * i);
    normals.set(reversed ? scale(normal, -1) : normal, 3 * i);
    parameters.set(uv, 2 * i);
  });
  if (!points.every(Number.isFinite) || !normals.every(Number.isFinite)) {
    throw new Unmeshable('its surface cannot be evaluated inside its trims');
  }
  if (!indices.length || used.some(({ normal }) => !normal.some(Boolean))) throw new Unmeshable('it has no area');
  return { type: 'mesh', face, points, triangles: Uint32Array.from(indices), normals, parameters };
}

export interface FaceJob {
  face: number;
  reversed: boolean;
  grid: Grid;
  outline: Outline;
  /** How many triangles the object has already. */
  spent: number;
}

export function meshFace({ face, reversed, grid, outline, spent }: FaceJob, fineness: Fineness): FaceMesh {
  const layout = layOut(grid, outline);
  const { region, uvs } = layout;
  const nodes = new Nodes(grid, layout);
  const cells = uvs.map((uv) => inCells(grid, uv));
  const allowed = SHARE * fineness.tolerance;
  let count = spent + region.windings.filter(Boolean).length;
  fineness.refuseAbove(count);
  refine(region, {
    cells,
    isGood(triangle) {
      const corners = nodes.of(triangle);
      return isCollapsed(corners) || !TEST_POINTS.some((shares) => grid.sheet.deviation(corners, shares, allowed) > allowed);
    },
    addMiddle(a, b) {
      const uv: UV = [(uvs[a][0] + uvs[b][0]) / 2, (uvs[a][1] + uvs[b][1]) / 2];
      uvs.push(uv);
      cells.push(inCells(grid, uv));
      fineness.refuseAbove((count += 2));
    },
  });
  return assemble(trianglesOf(layout, nodes), face, reversed);
}
