/** Tessellation. docs/meshes.md describes the method. */
import { boxDiagonal, boxOfPoints, looseBox } from '../geometry/box.js';
import { isCurve, surfaceDomain } from '../geometry/domain.js';
import { curvePoint, surfacePoint } from '../geometry/evaluate.js';
import { between } from '../geometry/range.js';
import type { Brep, Curve, Freeform, Mesh, Range, Surface, Triangle } from '../geometry/types.js';
import { tessellateBrep, trimBox } from './brep.js';
import { curveProbes } from './parameters.js';
import { meshSurface } from './surface.js';
import { Unmeshable, type FaceFailure, type MeshOptions, type Tessellation } from './types.js';

export { tessellateBrep } from './brep.js';
export { tessellateCurve } from './parameters.js';
export { tessellateSurface } from './surface.js';
export type { FaceFailure, FaceMesh, MeshOptions, Polyline, Tessellation } from './types.js';

/** A lone surface or triangle counts as face 0. */
export function tessellate(geometry: Brep | Surface | Triangle, options: MeshOptions): Tessellation {
  if (geometry.type === 'brep') return tessellateBrep(geometry, options);
  try {
    return { meshes: [meshSurface(geometry, options)], failures: [] };
  } catch (error) {
    if (error instanceof Unmeshable) return { meshes: [], failures: [{ face: 0, reason: error.message }] };
    throw error;
  }
}

/** For a note, after the object's name. */
export function describeFailures(failures: readonly FaceFailure[]): string {
  const named = failures.slice(0, 5).map(({ face, reason }) => `face ${face} could not be meshed, as ${reason}`);
  return [...named, ...(failures.length > 5 ? [`nor could ${failures.length - 5} more`] : [])].join('; ');
}

/** One after the other, not welded. Normals are kept if all have them. */
export function joinMeshes(meshes: readonly Mesh[]): Mesh {
  const points = new Float64Array(meshes.reduce((sum, mesh) => sum + mesh.points.length, 0));
  const triangles = new Uint32Array(meshes.reduce((sum, mesh) => sum + mesh.triangles.length, 0));
  const normals = meshes.every((mesh) => mesh.normals) ? new Float32Array(points.length) : undefined;
  let pointsAt = 0,
    trianglesAt = 0;
  for (const mesh of meshes) {
    points.set(mesh.points, pointsAt);
    normals?.set(mesh.normals!, pointsAt);
    triangles.set(
      mesh.triangles.map((index) => index + pointsAt / 3),
      trianglesAt,
    );
    pointsAt += mesh.points.length;
    trianglesAt += mesh.triangles.length;
  }
  return { type: 'mesh', points, triangles, ...(normals && { normals }) };
}

const SHARES = [0, 0.2, 0.4, 0.6, 0.8, 1];
const curveSamples = (curve: Curve): number[] => curveProbes(curve).flatMap((t) => curvePoint(curve, t));
const surfaceSamples = (surface: Surface, [us, vs]: Range[]): number[] =>
  SHARES.flatMap((a) => SHARES.flatMap((b) => surfacePoint(surface, between(...us, a), between(...vs, b))));

/** The diagonal of a box around samples. Control points and untrimmed surfaces can reach far beyond what is seen. */
export function visibleSize(geometry: Freeform | Brep): number {
  if (geometry.type === 'triangle') return boxDiagonal(looseBox(geometry));
  if (isCurve(geometry)) return boxDiagonal(boxOfPoints(curveSamples(geometry)));
  if (geometry.type !== 'brep') return boxDiagonal(boxOfPoints(surfaceSamples(geometry, surfaceDomain(geometry))));
  return boxDiagonal(boxOfPoints(geometry.faces.flatMap((face) => surfaceSamples(face.surface, trimBox(face)))));
}

/** A two-thousandth of the size: under a pixel when it fills a screen. */
export function defaultChordTolerance(geometry: Freeform | Brep): number {
  return (visibleSize(geometry) || boxDiagonal(looseBox(geometry)) || 1) / 2000;
}
