/** Differences between two shapes at the points of a mesh, for showing. They are samples, and bound nothing. */
import Flatbush from 'flatbush';
import { boxOfPoints } from '../geometry/box.js';
import { curveDomain, isCurve, isSurface, surfaceBreaks, surfaceDomain } from '../geometry/domain.js';
import { curveDerivatives, curvePoint, surfacePoint, trianglePoint } from '../geometry/evaluate.js';
import { projectToCurve, projectToSegment } from '../geometry/projection.js';
import { between, clamp } from '../geometry/range.js';
import type { Brep, Curve, Freeform, Point, Range } from '../geometry/types.js';
import { distance, mix, pointAt, subtract } from '../geometry/vector.js';
import { curveProbes, tessellateCurve } from './parameters.js';
import type { Polyline } from './types.js';

/** The faces' surfaces, or the shape itself. */
export const carriersOf = (shape: Freeform | Brep): Freeform[] =>
  shape.type === 'brep' ? shape.faces.map(({ surface }) => surface) : [shape];

const domainOf = (shape: Freeform): Range[] => (isCurve(shape) ? [curveDomain(shape)] : isSurface(shape) ? surfaceDomain(shape) : []);

/** Whether "at equal parameters" has a meaning for the two. */
export function shareParameters(a: Freeform | Brep, b: Freeform | Brep): boolean {
  const [first, second] = [a, b].map((shape) =>
    carriersOf(shape)
      .map((part) => domainOf(part).join())
      .join(';'),
  );
  return first === second;
}

export function spanCount(shape: Freeform | Brep): number {
  return carriersOf(shape).reduce(
    (sum, part) => sum + (isSurface(part) ? surfaceBreaks(part).reduce((all, { length }) => all * (length - 1), 1) : 1),
    0,
  );
}

/** x, y, z of result − source at each of the parameters: one a point on curves, and two otherwise. */
export function sampleDifferences(source: Freeform, result: Freeform, parameters: Float64Array): Float64Array {
  const domain = domainOf(source),
    count = parameters.length / (isCurve(source) ? 1 : 2);
  const pointOf = (shape: Freeform, i: number): Point => {
    if (isCurve(shape)) return curvePoint(shape, parameters[i]);
    const u = parameters[2 * i],
      v = parameters[2 * i + 1];
    return isSurface(shape) ? surfacePoint(shape, clamp(u, domain[0]), clamp(v, domain[1])) : trianglePoint(shape, u, v);
  };
  const differences = new Float64Array(3 * count);
  if (source !== result) for (let i = 0; i < count; i++) differences.set(subtract(pointOf(result, i), pointOf(source, i)), 3 * i);
  return differences;
}

/** With points in every span too, since a reduced curve's error rises and falls within each. */
export function denseCurve(curve: Curve, chordTolerance: number): Polyline {
  const probes = curveProbes(curve),
    each = Math.ceil(128 / probes.length);
  const inner = probes.slice(1).flatMap((end, i) => Array.from({ length: each }, (_, k) => between(probes[i], end, k / each)));
  const parameters = Float64Array.from(new Set([...tessellateCurve(curve, chordTolerance).parameters, ...inner])).sort();
  return { parameters, points: Float64Array.from([...parameters].flatMap((t) => curvePoint(curve, t))) };
}

/** x, y, z of the step to each point from the curve's nearest point. */
export function shiftsFromCurve(curve: Curve, chordTolerance: number, points: Float64Array): Float64Array {
  const line = denseCurve(curve, chordTolerance),
    { min, max } = boxOfPoints(line.points);
  const [x, y] = [0, 1, 2].sort((a, b) => max[b] - min[b] - (max[a] - min[a]));
  const index = new Flatbush(line.parameters.length - 1);
  for (let i = 1; i < line.parameters.length; i++) {
    const a = pointAt(line.points, i - 1),
      b = pointAt(line.points, i);
    index.add(Math.min(a[x], b[x]), Math.min(a[y], b[y]), Math.max(a[x], b[x]), Math.max(a[y], b[y]));
  }
  index.finish();
  const shifts = new Float64Array(points.length),
    domain = curveDomain(curve);
  for (let i = 0; 3 * i < points.length; i++) {
    const point = pointAt(points, i);
    let least = Infinity,
      t = domain[0];
    const consider = (segment: number): void => {
      const [start, end] = [pointAt(line.points, segment), pointAt(line.points, segment + 1)];
      const share = projectToSegment(start, end, point),
        length = distance(point, mix(start, end, share));
      if (length < least) [least, t] = [length, between(line.parameters[segment], line.parameters[segment + 1], share)];
    };
    index.neighbors(point[x], point[y], 1).forEach(consider);
    index.search(point[x] - least, point[y] - least, point[x] + least, point[y] + least).forEach(consider);
    // From the chord to the curve itself, as the chord's error would be exaggerated too.
    const foot = projectToCurve((at) => curveDerivatives(curve, at, 1), point, t, domain, 1e-6 * chordTolerance);
    shifts.set(subtract(point, curvePoint(curve, foot)), 3 * i);
  }
  return shifts;
}
