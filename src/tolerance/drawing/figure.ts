import { piecewiseKnots } from '../../geometry/spline/bspline.js';
import type { NurbsCurve, Point } from '../../geometry/types.js';
import { distance } from '../../geometry/vector.js';
import type { FaceFailure } from '../../mesh/index.js';
import type { Figure } from '../../model/figure.js';

export interface Picture {
  figures: Figure[];
  /** How far they may be from the true limits, as sampled. */
  tolerance: number;
  failures: FaceFailure[];
}

/** Without repeated points, which Rhino rejects. Undefined if that leaves no length. */
export function polylineThrough(points: readonly Point[]): NurbsCurve | undefined {
  const kept = points.filter((point, i) => !i || distance(point, points[i - 1]) > 0);
  if (kept.length < 2) return undefined;
  return { type: 'curve', degree: 1, knots: piecewiseKnots(1, [...kept.keys()]), points: Float64Array.from(kept.flat()) };
}
