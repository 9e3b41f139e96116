/** What a zone is put on: geometry together with its positive side. */
import { isCurve } from '../geometry/domain.js';
import { determinant, transformPoint, transformPoints } from '../geometry/transform.js';
import type { Brep, Curve, Freeform, Mesh, Surface, Transform, Triangle } from '../geometry/types.js';
import { placedForm, splineForm } from '../proof/enclosure.js';
import { stretchBound } from '../geometry/stretch.js';
import type { Callout } from '../model/callout.js';
import { curvePlane, outwardMesh, outwardSigns, placedNormal, type CurvePlane } from './side.js';
import { curveNets, surfaceNets, type Enclosed } from './zone/nets.js';

export type Subject =
  | { kind: 'faces'; geometry: Brep | Surface | Triangle; signs: readonly number[] }
  | { kind: 'mesh'; geometry: Mesh }
  | { kind: 'curve'; geometry: Curve; plane?: CurvePlane };

export function subjectOf(geometry: Freeform | Brep | Mesh): Subject {
  if (geometry.type === 'mesh') return { kind: 'mesh', geometry: outwardMesh(geometry) };
  if (isCurve(geometry)) return { kind: 'curve', geometry, plane: curvePlane(geometry) };
  return { kind: 'faces', geometry, signs: outwardSigns(geometry) };
}

/** The side goes with the geometry: a mirror turns Sᵤ × Sᵥ over, and the sign turns it back. */
export function placeSubject(subject: Subject, transform: Transform): Subject {
  const isMirrored = determinant(transform) < 0;
  const curveOf = (curve: Curve): Curve => placedForm(splineForm(curve), transform).net;
  const surfaceOf = (surface: Surface | Triangle): Surface => placedForm(splineForm(surface), transform).net;
  if (subject.kind === 'mesh') {
    const { points, triangles } = subject.geometry;
    const turned = isMirrored ? triangles.toReversed() : triangles;
    return { kind: 'mesh', geometry: { type: 'mesh', points: transformPoints(transform, points), triangles: turned } };
  }
  if (subject.kind === 'curve') {
    const { plane } = subject;
    const placed = plane && { ...plane, origin: transformPoint(transform, plane.origin), normal: placedNormal(plane, transform) };
    return { kind: 'curve', geometry: curveOf(subject.geometry), plane: placed };
  }
  const { geometry } = subject,
    signs = subject.signs.map((sign) => (isMirrored ? -sign : sign));
  if (geometry.type !== 'brep') return { kind: 'faces', geometry: surfaceOf(geometry), signs };
  const stretch = stretchBound(transform);
  const brep: Brep = {
    type: 'brep',
    vertices: geometry.vertices.map(({ point, tolerance }) => ({
      point: transformPoint(transform, point),
      tolerance: stretch * tolerance,
    })),
    edges: geometry.edges.map((edge) => ({ ...edge, curve: curveOf(edge.curve), tolerance: stretch * edge.tolerance })),
    faces: geometry.faces.map(({ surface, reversed, loops }) => ({ surface: surfaceOf(surface), reversed, loops })),
  };
  return { kind: 'faces', geometry: brep, signs };
}

export interface NetOptions {
  faces?: readonly number[];
  /** The nets are made for the subject as this places it. */
  transform?: Transform;
}

/** The interval nets to be stored. A mesh has none, as its own triangles are their centres. */
export function encloseZone(subject: Subject, callout: Callout, { faces, transform }: NetOptions = {}): Enclosed {
  if (subject.kind === 'mesh') return { nets: [], slack: 0 };
  if (subject.kind === 'curve') {
    const { plane } = transform ? (placeSubject(subject, transform) as typeof subject) : subject;
    return curveNets(placedForm(splineForm(subject.geometry), transform), plane?.normal, callout);
  }
  const { geometry, signs } = subject,
    turn = transform && determinant(transform) < 0 ? -1 : 1;
  const enclose = (surface: Surface | Triangle, face: number): Enclosed =>
    surfaceNets(placedForm(splineForm(surface), transform), turn * signs[face], callout);
  if (geometry.type !== 'brep') return enclose(geometry, 0);
  const parts = (faces ?? [...geometry.faces.keys()]).map((face) => ({ face, ...enclose(geometry.faces[face].surface, face) }));
  return {
    nets: parts.flatMap(({ face, nets }) => nets.map((pair) => ({ face, ...pair }))),
    slack: parts.reduce((most, { slack }) => Math.max(most, slack), 0),
  };
}
