/** Kinds of geometry, their domains, and the parameters where their spans join. */
import { knotBreaks, knotDomain } from './spline/bspline.js';
import type { Brep, Curve, Freeform, Mesh, Net, PolyCurve, Range, Surface } from './types.js';

export const isCurve = (geometry: { type: string }): geometry is Curve => ['curve', 'arc', 'polycurve'].includes(geometry.type);
export const isSurface = (geometry: { type: string }): geometry is Surface => ['surface', 'revolution', 'sum'].includes(geometry.type);
export const isNet = (geometry: { type: string }): geometry is Net => ['curve', 'surface', 'triangle'].includes(geometry.type);
export const isFreeform = (geometry: { type: string }): geometry is Freeform =>
  isCurve(geometry) || isSurface(geometry) || geometry.type === 'triangle';
/** Geometry that is given by formulas, as a mesh or a point cloud is not. */
export const isExact = (geometry: { type: string }): geometry is Freeform | Brep => geometry.type === 'brep' || isFreeform(geometry);
export const isMeasurable = (geometry: { type: string }): geometry is Freeform | Brep | Mesh =>
  geometry.type === 'mesh' || isExact(geometry);

/** Takes t from one range to the same share of another, and ends exactly to ends. */
export function remap(t: number, from: Range, to: Range): number {
  if (from[0] === to[0] && from[1] === to[1]) return t;
  return t === from[1] ? to[1] : to[0] + ((t - from[0]) / (from[1] - from[0])) * (to[1] - to[0]);
}

export function curveDomain(curve: Curve): Range {
  if (curve.type === 'curve') return knotDomain(curve.degree, curve.knots);
  return curve.type === 'arc' ? curve.domain : [curve.breaks[0], curve.breaks[curve.breaks.length - 1]];
}

export function segmentDomain({ breaks }: PolyCurve, index: number): Range {
  return [breaks[index], breaks[index + 1]];
}

/** The ends, and every parameter between them where the curve's formula changes, in order. */
export function curveBreaks(curve: Curve): number[] {
  if (curve.type === 'curve') return knotBreaks(curve.degree, curve.knots);
  if (curve.type === 'arc') return [...curve.domain];
  const inner = curve.segments.flatMap(({ curve: part, range }, i) =>
    curveBreaks(part)
      .filter((t) => (t - range[0]) * (t - range[1]) < 0)
      .map((t) => remap(t, range, segmentDomain(curve, i))),
  );
  return [...new Set([...curve.breaks, ...inner])].sort((a, b) => a - b);
}

function alongBoth<T>(
  surface: Surface,
  ofKnots: (degree: number, knots: Float64Array) => T,
  ofCurve: (curve: Curve) => T,
  ofTurn: (domain: Range) => T,
): [T, T] {
  if (surface.type === 'surface') return [ofKnots(surface.degree[0], surface.knots[0]), ofKnots(surface.degree[1], surface.knots[1])];
  if (surface.type === 'sum') return [ofCurve(surface.curves[0]), ofCurve(surface.curves[1])];
  const [turn, profile] = [ofTurn(surface.domain), ofCurve(surface.profile)];
  return surface.transposed ? [profile, turn] : [turn, profile];
}

export function surfaceDomain(surface: Surface): [Range, Range] {
  return alongBoth(surface, knotDomain, curveDomain, (domain) => domain);
}

export function surfaceBreaks(surface: Surface): [number[], number[]] {
  return alongBoth(surface, knotBreaks, curveBreaks, (domain): number[] => [...domain]);
}
