/** Untrimmed surfaces, whose seams and poles have to be found. */
import { InputError } from '../errors.js';
import { boxDiagonal, boxOfPoints } from '../geometry/box.js';
import { surfaceDomain } from '../geometry/domain.js';
import { surfacePoint } from '../geometry/evaluate.js';
import { triangleToSurface } from '../geometry/triangle/net.js';
import type { Point, Surface, Triangle } from '../geometry/types.js';
import { distance, norm } from '../geometry/vector.js';
import { meshFace } from './face.js';
import { gridOf, type Grid } from './grid.js';
import type { OutlinePoint } from './region.js';
import { Sheet } from './sheet.js';
import { Fineness, Unmeshable, type FaceMesh, type MeshOptions, type UV } from './types.js';

interface BorderPoint {
  uv: UV;
  point: Point;
  pole?: boolean;
  /** The point that it is welded to. */
  same?: BorderPoint;
}

const rootOf = (point: BorderPoint): BorderPoint => (point.same ? rootOf(point.same) : point);

function weld(a: BorderPoint, b: BorderPoint): void {
  if (rootOf(a) !== rootOf(b)) rootOf(b).same = rootOf(a);
}

function outlineOf({ sheet: { surface }, lines: [us, vs] }: Grid, tolerance: number): OutlinePoint[] {
  const at = (u: number, v: number): BorderPoint => ({ uv: [u, v], point: surfacePoint(surface, u, v) });
  const [south, north] = [vs[0], vs.at(-1)!].map((v) => Array.from(us, (u) => at(u, v)));
  const [west, east] = [0, -1].map((end) => [south.at(end)!, ...Array.from(vs.subarray(1, -1), (v) => at(us.at(end)!, v)), north.at(end)!]);
  const loop = [south, east, north.toReversed(), west.toReversed()].flatMap((side) => side.slice(1));
  const size = boxDiagonal(boxOfPoints([...loop, at(us[us.length >> 1], vs[vs.length >> 1])].flatMap(({ point }) => point)));
  const slack = Math.min(1e-3 * tolerance, 1e-7 * size) + 1e-14 * norm(south[0].point);
  const meet = (a: BorderPoint, b: BorderPoint): boolean => distance(a.point, b.point) <= slack;
  for (const side of [south, north, west, east].filter((points) => points.every((point) => meet(point, points[0])))) {
    for (const point of side) {
      point.pole = true;
      weld(side[0], point);
    }
  }
  for (const [near, far] of [
    [south, north],
    [west, east],
  ]) {
    if (near.every((point, i) => meet(point, far[i]))) near.forEach((point, i) => weld(point, far[i]));
  }
  return loop.map((border) => ({ uv: border.uv, point: rootOf(border).point, pole: border.pole }));
}

/** Throws `Unmeshable` if it has no area. A triangle's parameters are its barycentric u and v. */
export function meshSurface(surface: Surface | Triangle, options: MeshOptions): FaceMesh {
  if (surface.type === 'triangle') {
    const mesh = meshSurface(triangleToSurface(surface), options);
    return { ...mesh, parameters: mesh.parameters.map((t, i, all) => (i % 2 ? (1 - all[i - 1]) * t : t)) };
  }
  const fineness = new Fineness(options);
  const grid = gridOf(new Sheet(surface, surfaceDomain(surface), fineness.offset), fineness);
  return meshFace({ face: 0, reversed: false, grid, outline: [outlineOf(grid, fineness.tolerance)], spent: 0 }, fineness);
}

/** Points along a seam or a pole are bit-identical, so a closed surface's mesh welds into a closed one. */
export function tessellateSurface(surface: Surface | Triangle, options: MeshOptions): FaceMesh {
  try {
    return meshSurface(surface, options);
  } catch (error) {
    throw error instanceof Unmeshable ? new InputError(`the surface cannot be meshed: ${error.message}`) : error;
  }
}
