/** Sizes and forms of control nets. */
import { bezierKnots, bezierPart, knotBreaks, pointCount } from './bspline.js';
import { transposeGrid } from '../bezier/bernstein.js';
import type { ControlNet, NurbsCurve, NurbsSurface, Point } from '../types.js';

export function surfaceSize({ degree, knots }: Pick<NurbsSurface, 'degree' | 'knots'>): [number, number] {
  return [pointCount(degree[0], knots[0]), pointCount(degree[1], knots[1])];
}

/** (w (P − origin), w) for each point. */
export function toHomogeneous({ points, weights }: ControlNet, origin: Point = [0, 0, 0]): Float64Array {
  const result = new Float64Array((points.length / 3) * 4);
  for (let i = 0; 3 * i < points.length; i++) {
    const weight = weights ? weights[i] : 1;
    for (let c = 0; c < 3; c++) result[4 * i + c] = weight * (points[3 * i + c] - origin[c]);
    result[4 * i + 3] = weight;
  }
  return result;
}

/** With `rational` false the weights are taken to be 1, and left out. */
export function fromHomogeneous(homogeneous: Float64Array, rational: boolean, origin: Point = [0, 0, 0]): ControlNet {
  const weights = new Float64Array(homogeneous.length / 4);
  const points = new Float64Array(3 * weights.length);
  for (let i = 0; i < weights.length; i++) {
    weights[i] = rational ? homogeneous[4 * i + 3] : 1;
    for (let c = 0; c < 3; c++) points[3 * i + c] = homogeneous[4 * i + c] / weights[i] + origin[c];
  }
  return rational ? { points, weights } : { points };
}

/** One Bézier piece on [0, 1]. */
export function bezierCurve(points: readonly Point[], weights?: ArrayLike<number>): NurbsCurve {
  const degree = points.length - 1;
  return {
    type: 'curve',
    degree,
    knots: bezierKnots(degree),
    points: Float64Array.from(points.flat()),
    ...(weights && { weights: Float64Array.from(weights) }),
  };
}

/** One Bézier patch on [0, 1]², from rows along u. */
export function bezierSurface(points: readonly (readonly Point[])[], weights?: readonly (readonly number[])[]): NurbsSurface {
  const degree = [points.length - 1, points[0].length - 1] as const;
  const knots = [bezierKnots(degree[0]), bezierKnots(degree[1])] as const;
  return {
    type: 'surface',
    degree,
    knots,
    points: Float64Array.from(points.flat(2)),
    ...(weights && { weights: Float64Array.from(weights.flat()) }),
  };
}

/** Swaps u and v. */
export function transposeSurface(surface: NurbsSurface): NurbsSurface {
  const [rows, columns] = surfaceSize(surface);
  const { degree, knots, points, weights, radii } = surface;
  return {
    type: 'surface',
    degree: [degree[1], degree[0]],
    knots: [knots[1], knots[0]],
    points: transposeGrid(points, rows, columns, 3),
    ...(weights && { weights: transposeGrid(weights, rows, columns, 1) }),
    ...(radii && { radii: transposeGrid(radii, rows, columns, 3) }),
  };
}

/** Each span as a Bézier curve on its own part of the domain, to rounding. Radii are not carried over. */
export function curveSpans(curve: NurbsCurve): NurbsCurve[] {
  const { degree, knots, weights } = curve;
  const homogeneous = toHomogeneous(curve);
  const breaks = knotBreaks(degree, knots);
  return breaks
    .slice(1)
    .map((end, i) => ({
      type: 'curve',
      degree,
      knots: bezierKnots(degree, [breaks[i], end]),
      ...fromHomogeneous(bezierPart(degree, knots, homogeneous, 4, breaks[i], end), !!weights),
    }));
}

/** Each cell [i][j] as a Bézier patch on its own part of the domain, to rounding. Radii are not carried over. */
export function surfaceSpans(surface: NurbsSurface): NurbsSurface[][] {
  const { degree, knots, weights } = surface;
  const [p, q] = degree;
  const homogeneous = toHomogeneous(surface);
  const columns = surfaceSize(surface)[1];
  const [us, vs] = [knotBreaks(p, knots[0]), knotBreaks(q, knots[1])];
  return us.slice(1).map((uEnd, i) => {
    const strip = transposeGrid(bezierPart(p, knots[0], homogeneous, 4 * columns, us[i], uEnd), p + 1, columns, 4);
    return vs
      .slice(1)
      .map((vEnd, j) => ({
        type: 'surface',
        degree,
        knots: [bezierKnots(p, [us[i], uEnd]), bezierKnots(q, [vs[j], vEnd])],
        ...fromHomogeneous(transposeGrid(bezierPart(q, knots[1], strip, 4 * (p + 1), vs[j], vEnd), q + 1, p + 1, 4), !!weights),
      }));
  });
}
