/** A mesh's sides: the regions between its creases, which stand for the faces that it was made from. */
import type { Mesh } from '../../geometry/types.js';
import { cross, norm, pointAt, subtract } from '../../geometry/vector.js';
import { weldPoints } from '../../geometry/weld.js';

const CREASE = Math.cos((35 * Math.PI) / 180);

/** A region with less of the area than this joins a neighbour. */
const SMALLEST = 1e-3;

export interface MeshSides {
  count: number;
  /** Each triangle's side. */
  sides: Uint32Array;
}

const known = new WeakMap<Mesh, MeshSides>();

/** Pairs of triangles that share an edge, by sorting the edges at each point. `way` is −1 if they do not run the same way round. */
function eachNeighbour({ points, triangles }: Mesh, visit: (first: number, second: number, way: number) => void): void {
  const welded = weldPoints(points);
  const endsOf = (corner: number): number[] => [welded[triangles[corner]], welded[triangles[corner % 3 === 2 ? corner - 2 : corner + 1]]];
  const [heads, next] = [new Int32Array(welded.length).fill(-1), new Int32Array(triangles.length)];
  for (let corner = 0; corner < triangles.length; corner++) {
    const low = Math.min(...endsOf(corner));
    next[corner] = heads[low];
    heads[low] = corner;
  }
  const seen = new Int32Array(welded.length).fill(-1);
  heads.forEach((head, low) => {
    for (let corner = head; corner >= 0; corner = next[corner]) {
      const [from, to] = endsOf(corner);
      const high = Math.max(from, to);
      const other = seen[high] < 0 ? [] : endsOf(seen[high]);
      if (high !== low && other.includes(low)) visit(Math.floor(corner / 3), Math.floor(seen[high] / 3), other[0] === from ? -1 : 1);
      seen[high] = corner;
    }
  });
}

function findSides(mesh: Mesh): MeshSides {
  const { points, triangles } = mesh;
  const roots = new Uint32Array(triangles.length / 3).map((_, i) => i);
  const [normals, areas] = [new Float32Array(triangles.length), new Float64Array(roots.length)];
  roots.forEach((k) => {
    const [a, b, c] = [0, 1, 2].map((corner) => pointAt(points, triangles[3 * k + corner]));
    const normal = cross(subtract(b, a), subtract(c, a));
    areas[k] = norm(normal);
    for (let axis = 0; axis < 3; axis++) normals[3 * k + axis] = normal[axis] / areas[k];
  });
  const least = SMALLEST * areas.reduce((sum, area) => sum + area, 0);
  const rootOf = (at: number): number => {
    while (roots[at] !== at) at = roots[at] = roots[roots[at]];
    return at;
  };
  const join = (first: number, second: number): void => {
    const [a, b] = [rootOf(first), rootOf(second)];
    if (a !== b) areas[(roots[a] = b)] += areas[a];
  };
  const creases: number[] = [];
  eachNeighbour(mesh, (a, b, way) => {
    const cosine = normals[3 * a] * normals[3 * b] + normals[3 * a + 1] * normals[3 * b + 1] + normals[3 * a + 2] * normals[3 * b + 2];
    if (way * cosine > CREASE) join(a, b);
    else creases.push(a, b);
  });
  for (let at = 0; at < creases.length; at += 2) {
    if (Math.min(areas[rootOf(creases[at])], areas[rootOf(creases[at + 1])]) < least) join(creases[at], creases[at + 1]);
  }
  // Crumbs that touch nothing are one side together.
  const numbers = new Map<number, number>();
  const sides = roots.map((_, k) => {
    const key = areas[rootOf(k)] > least ? rootOf(k) : -1;
    return numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
  });
  return { count: numbers.size || 1, sides };
}

export const meshSides = (mesh: Mesh): MeshSides => known.get(mesh) ?? known.set(mesh, findSides(mesh)).get(mesh)!;
