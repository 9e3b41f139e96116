/** The nominal as a mesh that is ready to be moved along its normals. */
import { surfacePoint, trianglePoint } from '../../geometry/evaluate.js';
import type { Brep, Mesh, Point, Surface, Triangle } from '../../geometry/types.js';
import { angleBetween, cross, norm, normalize, pointAt, subtract } from '../../geometry/vector.js';
import { weldPoints } from '../../geometry/weld.js';
import { defaultChordTolerance, joinMeshes, tessellate, type FaceMesh, type MeshOptions, type Tessellation } from '../../mesh/index.js';
import { angleStep, meanDirection, Sketch } from './sketch.js';

export interface Skin {
  /** Its normals and triangles face the positive side. Along a crease the points are doubled, with one normal a side. */
  mesh: Mesh;
  /** Points that are one in the solid have one number here. */
  welded: Uint32Array;
}

/** As fine as asked, or else as fine as about `budget` triangles allow. The count grows at most as fast as the tolerance falls. */
export function tessellateWithin(
  geometry: Brep | Surface | Triangle,
  options: MeshOptions,
  budget: number,
): Tessellation & { chordTolerance: number } {
  const wanted = options.chordTolerance;
  const coarse = defaultChordTolerance(geometry);
  let chordTolerance = wanted > coarse / 2 ? Math.min(wanted, 4 * coarse) : 4 * coarse;
  for (;;) {
    const result = tessellate(geometry, { ...options, chordTolerance });
    const count = result.meshes.reduce((sum, mesh) => sum + mesh.triangles.length / 3, 0);
    const next = Math.max(wanted, chordTolerance * Math.max(count / budget, 1 / 256));
    if (chordTolerance <= wanted || (next > wanted && next > chordTolerance / 2)) return { ...result, chordTolerance };
    chordTolerance = next;
  }
}

/** `signs` are those of `outwardSigns`. Points on edges go back onto their surfaces, which an edge may miss by its tolerance. */
export function skinOfFaces(geometry: Brep | Surface | Triangle, meshes: readonly FaceMesh[], signs: readonly number[]): Skin {
  const exact = meshes.map(({ face, parameters, normals, triangles }): Mesh => {
    const { surface, reversed } = geometry.type === 'brep' ? geometry.faces[face] : { surface: geometry, reversed: false };
    const points = new Float64Array(normals.length);
    for (let i = 0; 3 * i < points.length; i++) {
      const [u, v] = [parameters[2 * i], parameters[2 * i + 1]];
      points.set(surface.type === 'triangle' ? trianglePoint(surface, u, v) : surfacePoint(surface, u, v), 3 * i);
    }
    if (reversed === signs[face] < 0) return { type: 'mesh', points, normals, triangles };
    return { type: 'mesh', points, normals: normals.map((value) => -value), triangles: triangles.toReversed() };
  });
  return { mesh: joinMeshes(exact), welded: weldPoints(joinMeshes(meshes).points) };
}

/** The facets around a point share a normal where that keeps each of them, moved by up to `reach`, within the tolerance. */
export function skinOfMesh({ points, triangles }: Mesh, reach: number, tolerance: number): Skin {
  const welded = weldPoints(points);
  const widest = angleStep(reach, tolerance / 4);
  const facets: Point[] = [];
  const cornersAt = new Map<number, number[]>();
  for (let first = 0; first < triangles.length; first += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => pointAt(points, triangles[first + corner]));
    facets.push(normalize(cross(subtract(b, a), subtract(c, a))));
    if (!norm(facets.at(-1)!)) continue;
    for (let corner = first; corner < first + 3; corner++) {
      const place = welded[triangles[corner]];
      if (!cornersAt.get(place)?.push(corner)) cornersAt.set(place, [corner]);
    }
  }
  const facetOf = (corner: number): Point => facets[Math.floor(corner / 3)];
  const sketch = new Sketch(),
    indices = new Uint32Array(triangles.length),
    places: number[] = [];
  for (const [place, corners] of cornersAt) {
    const mean = meanDirection(corners.map(facetOf));
    const groups: number[][] = norm(mean) && corners.every((corner) => angleBetween(facetOf(corner), mean) <= widest) ? [corners] : [];
    for (const corner of groups.length ? [] : corners) {
      if (!groups.find(([seed]) => angleBetween(facetOf(seed), facetOf(corner)) <= widest / 2)?.push(corner)) groups.push([corner]);
    }
    for (const group of groups) {
      const index = sketch.point(pointAt(points, place), meanDirection(group.map(facetOf)));
      places.push(place);
      for (const corner of group) indices[corner] = index;
    }
  }
  for (let first = 0; first < indices.length; first += 3) sketch.triangle(indices[first], indices[first + 1], indices[first + 2]);
  return { mesh: sketch.toMesh(), welded: Uint32Array.from(places) };
}
