/** A mesh under construction. */
import type { Mesh, Point } from '../../geometry/types.js';
import { add, cross, dot, norm, normalize, pointAt, scale, subtract } from '../../geometry/vector.js';

export class Sketch {
  private readonly points: number[] = [];
  private readonly normals: number[] = [];
  private readonly triangles: number[] = [];

  /** Returns the point's index. */
  point(position: Point, normal: Point): number {
    this.normals.push(normal[0], normal[1], normal[2]);
    return this.points.push(position[0], position[1], position[2]) / 3 - 1;
  }

  /** It is turned the way of its normals, and left out if it has no area: Rhino rejects a mesh with such a face. */
  triangle(a: number, b: number, c: number): void {
    const first = pointAt(this.points, a);
    const area = cross(subtract(pointAt(this.points, b), first), subtract(pointAt(this.points, c), first));
    if (!norm(area)) return;
    if (dot(area, add(add(pointAt(this.normals, a), pointAt(this.normals, b)), pointAt(this.normals, c))) < 0) this.triangles.push(a, c, b);
    else this.triangles.push(a, b, c);
  }

  /** Fills in between two rows of as many points. */
  strip(near: readonly number[], far: readonly number[]): void {
    for (let i = 1; i < near.length; i++) {
      this.triangle(near[i - 1], far[i - 1], far[i]);
      this.triangle(near[i - 1], far[i], near[i]);
    }
  }

  toMesh(): Mesh {
    const { points, triangles, normals } = this;
    return { type: 'mesh', points: Float64Array.from(points), triangles: Uint32Array.from(triangles), normals: Float32Array.from(normals) };
  }
}

/** The widest angle whose chord, on a circle of this radius, stays within the tolerance. It is at most 30°, and at least 1°. */
export function angleStep(radius: number, tolerance: number): number {
  return Math.max(Math.PI / 180, Math.min(Math.PI / 6, Math.sqrt((8 * tolerance) / Math.abs(radius))));
}

/** The vector turned right-handedly about a unit axis. */
export function turnAbout(axis: Point, vector: Point, angle: number): Point {
  const axial = scale(axis, dot(axis, vector));
  return add(axial, add(scale(subtract(vector, axial), Math.cos(angle)), scale(cross(axis, vector), Math.sin(angle))));
}

/** The mix of two vectors whose factors would lead a share of the way along a great circle of this angle. */
export function alongArc(from: Point, to: Point, angle: number, share: number): Point {
  if (share === 0 || share === 1) return share ? to : from;
  const [a, b] = [1 - share, share].map((part) => (angle < 1e-6 ? part : Math.sin(part * angle) / Math.sin(angle)));
  return add(scale(from, a), scale(to, b));
}

export const meanDirection = (vectors: readonly Point[]): Point => normalize(vectors.reduce(add));
