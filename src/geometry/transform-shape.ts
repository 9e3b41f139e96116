/** Curves and surfaces under a transform, with the same parameters, to rounding. */
import { determinant, evenScale, linearPart, transformPoint, transformPoints, transformVector } from './transform.js';
import type { Curve, Point, Surface, Transform } from './types.js';
import { scale } from './vector.js';

export function transformCurve(transform: Transform, curve: Curve): Curve {
  if (curve.type === 'curve') return { ...curve, points: transformPoints(transform, curve.points) };
  if (curve.type === 'polycurve') {
    return { ...curve, segments: curve.segments.map((segment) => ({ ...segment, curve: transformCurve(transform, segment.curve) })) };
  }
  // Under an uneven scale the axes are no longer unit vectors, and the arc is of an ellipse.
  const factor = evenScale(transform) ?? 1;
  const [xAxis, yAxis] = [curve.xAxis, curve.yAxis].map((axis) => scale(transformVector(transform, axis), 1 / factor));
  return { ...curve, centre: transformPoint(transform, curve.centre), xAxis, yAxis, radius: curve.radius * factor };
}

/** A revolution stays one only if the transform scales evenly. */
export function transformSurface(transform: Transform, surface: Surface): Surface {
  if (surface.type === 'surface') return { ...surface, points: transformPoints(transform, surface.points) };
  if (surface.type === 'sum') {
    const linear = linearPart(transform);
    const [u, v] = surface.curves.map((curve) => transformCurve(linear, curve));
    return { ...surface, curves: [u, v], offset: transformPoint(transform, surface.offset) };
  }
  const axis = surface.axis.map((point) => transformPoint(transform, point)) as [Point, Point];
  // A mirror image turns the other way.
  return { ...surface, profile: transformCurve(transform, surface.profile), axis: determinant(transform) < 0 ? [axis[1], axis[0]] : axis };
}
