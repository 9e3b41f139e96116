/** A constrained Delaunay triangulation of segments that may touch, overlap or cross. */
import Delaunator from 'delaunator';
import Flatbush from 'flatbush';
import { orient2d } from 'robust-predicates';
import { Unmeshable } from './types.js';

// The package gives its source as its types, and that does not compile under our settings. The cast hides it from the compiler.
const { default: Constrainautor }: { default: new (mesh: object, segments: readonly [number, number][]) => unknown } = await import(
  '@kninnug/constrainautor' as string
);

/** Coordinates are whole numbers up to this, so that nearly equal points become equal, and products of two are exact. */
export const LATTICE = 2 ** 25;
const MOST_ROUNDS = 32;

export const nextSide = (side: number): number => (side % 3 === 2 ? side - 2 : side + 1);
export const previousSide = (side: number): number => (side % 3 === 0 ? side + 2 : side - 1);

/** Positive if a, b, c run anticlockwise. */
export function turn(xy: ArrayLike<number>, a: number, b: number, c: number): number {
  return -orient2d(xy[2 * a], xy[2 * a + 1], xy[2 * b], xy[2 * b + 1], xy[2 * c], xy[2 * c + 1]);
}

function boxOf(xy: readonly number[], a: number, b: number): [number, number, number, number] {
  const x0 = xy[2 * a],
    y0 = xy[2 * a + 1],
    x1 = xy[2 * b],
    y1 = xy[2 * b + 1];
  return [Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)];
}

/** Pairs of indices of segments that cross at a point inside both. */
export function findCrossings(xy: readonly number[], segments: readonly (readonly number[])[]): [number, number][] {
  if (!segments.length) return [];
  const index = new Flatbush(segments.length);
  for (const [a, b] of segments) index.add(...boxOf(xy, a, b));
  index.finish();
  return segments.flatMap(([a, b], i) =>
    index
      .search(...boxOf(xy, a, b), (j) => {
        const [c, d] = segments[j];
        return j > i && turn(xy, a, b, c) * turn(xy, a, b, d) < 0 && turn(xy, c, d, a) * turn(xy, c, d, b) < 0;
      })
      .map((j): [number, number] => [i, j]),
  );
}

export interface Triangulation {
  /** Anticlockwise. Side s runs from corner s to the next of its triangle. */
  corners: number[];
  /** The same side in the neighbouring triangle, or −1. */
  twins: number[];
}

export class Plane {
  readonly xy: number[] = [];
  private readonly known = new Map<number, number>();

  /** The index of the lattice point nearest to (x, y), which is added if it is new. */
  add(x: number, y: number): number {
    const [column, row] = [Math.round(x), Math.round(y)];
    const key = column * 4 * LATTICE + row;
    if (!this.known.has(key)) this.known.set(key, this.xy.push(column, row) / 2 - 1);
    return this.known.get(key)!;
  }

  /** Iterated snap rounding: each segment becomes a path through the points and crossings that it all but meets. */
  untangle(segments: readonly (readonly number[])[]): number[][] {
    const { xy } = this;
    let paths = segments.map(([a, b]) => (a === b ? [a] : [a, b]));
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const index = new Flatbush(xy.length / 2);
      for (let i = 0; i < xy.length; i += 2) index.add(xy[i], xy[i + 1]);
      index.finish();
      paths = paths.map((path) => path.flatMap((b, i) => (i ? this.route(index, path[i - 1], b) : b)));
      const chords = paths.flatMap((path) => path.slice(1).map((b, i) => [path[i], b]));
      const crossings = findCrossings(xy, chords);
      if (!crossings.length) return paths;
      if (crossings.length > 16 * chords.length + 1e4) break;
      for (const [i, j] of crossings) {
        const [a, b] = chords[i],
          [c, d] = chords[j];
        const share = turn(xy, c, d, a) / (turn(xy, c, d, a) - turn(xy, c, d, b));
        this.add(xy[2 * a] + share * (xy[2 * b] - xy[2 * a]), xy[2 * a + 1] + share * (xy[2 * b + 1] - xy[2 * a + 1]));
      }
    }
    throw new Unmeshable('its trims are tangled');
  }

  /** The points after a on the way to b. Every detour is in shorter steps, so this ends. */
  private route(index: Flatbush, a: number, b: number): number[] {
    const { xy } = this;
    const squared = (p: number, q: number): number => (xy[2 * p] - xy[2 * q]) ** 2 + (xy[2 * p + 1] - xy[2 * q + 1]) ** 2;
    const whole = squared(a, b);
    const met = index.search(
      ...boxOf(xy, a, b),
      (p) => squared(a, p) < whole && squared(b, p) < whole && turn(xy, a, b, p) ** 2 <= 0.51 * whole,
    );
    if (!met.length) return [b];
    met.sort((p, q) => squared(a, p) - squared(b, p) - (squared(a, q) - squared(b, q)));
    return [...met, b].flatMap((p, i) => this.route(index, i ? met[i - 1] : a, p));
  }

  /** Triangulates a frame around all the points. The segments must have been untangled. */
  triangulate(segments: readonly [number, number][], aspect: number): Triangulation {
    for (const x of [-LATTICE / 2, 1.5 * LATTICE]) for (const y of [-LATTICE / 2, 1.5 * LATTICE]) this.add(x, y);
    const stretch = 2 ** Math.round(Math.log2(Math.min(256, Math.max(1 / 256, aspect))));
    // Delaunator's circle test is not exact. An exact shear poses the same problem with other roundings.
    for (const shear of [0, 0.125, -0.375, 0.625]) {
      const mesh = new Delaunator(Float64Array.from(this.xy, (value, i) => (i % 2 ? value : stretch * (value + shear * this.xy[i + 1]))));
      if (!this.isSound(mesh.triangles)) continue;
      try {
        new Constrainautor(mesh, segments);
      } catch {
        continue;
      }
      // Delaunator's triangles run clockwise. Swapping corners 1 and 2 swaps sides 0 and 2.
      const mirrored = (side: number): number => (side < 0 ? -1 : side + 2 - 2 * (side % 3));
      return {
        corners: Array.from(mesh.triangles, (_, side) => mesh.triangles[side - (side % 3) + ((3 - (side % 3)) % 3)]),
        twins: Array.from(mesh.halfedges, (_, side) => mirrored(mesh.halfedges[mirrored(side)])),
      };
    }
    throw new Unmeshable('its trims could not be triangulated');
  }

  /** By Euler's formula, n points with 4 on the hull make 2n − 6 triangles. */
  private isSound(triangles: Uint32Array): boolean {
    for (let i = 0; i < triangles.length; i += 3) if (turn(this.xy, triangles[i], triangles[i + 1], triangles[i + 2]) >= 0) return false;
    return triangles.length === 3 * (this.xy.length - 6);
  }
}
