import { isFreeform, isNet } from '../geometry/domain.js';
import type { Freeform } from '../geometry/types.js';
import { formOf } from '../geometry/spline/form.js';
import type { Geometry } from './model.js';

/** The curves and surfaces that a bound covers: of a Brep, its faces and then its edges. */
export function partsOf(geometry: Geometry): Freeform[] {
  if (geometry.type === 'brep') return [...geometry.faces.map(({ surface }) => surface), ...geometry.edges.map(({ curve }) => curve)];
  return isFreeform(geometry) ? [geometry] : [];
}

/** Of their NURBS forms. A surface that faces share counts once. */
export function countControlPoints(geometry: Geometry): number {
  return [...new Set(partsOf(geometry))].reduce((sum, part) => sum + formOf(part).controlPoints, 0);
}

export function isIntervalNet(geometry: Geometry): boolean {
  return isNet(geometry) && geometry.radii !== undefined;
}
