/** The interval net of a Hybrid form: Wang, Wang and Zheng (2001), Theorem 17.5.2. */
import { shapeOf } from '../../geometry/bezier/shape.js';
import { boxOfPoints } from '../../geometry/box.js';
import type { Net } from '../../geometry/types.js';
import { pointAt } from '../../geometry/vector.js';
import { netBetween, pushedOutwards, sidesOf } from '../limits.js';
import { hybridForm, type HybridOrder } from './form.js';

/** A candidate, right to rounding: each moving point becomes the box of its own control points. */
export function hybridCandidate(piece: Net, order: HybridOrder): Net {
  const origin = pointAt(piece.points, 0);
  const [lower, upper] = sidesOf(piece, origin).map((points) => hybridForm({ ...piece, points }, order));
  const side = (paths: Net[], end: 'min' | 'max'): Float64Array =>
    Float64Array.from(paths.flatMap(({ points }) => boxOfPoints(points)[end]));
  return netBetween([side(lower.paths, 'min'), side(upper.paths, 'max')], origin, shapeOf(lower.approximant), piece);
}

/** A polynomial interval net that is proved to contain one Bézier piece, which may be rational and may have radii. */
export function hybridEnclosure<N extends Net>(net: N, order: HybridOrder): N {
  return pushedOutwards(net, hybridCandidate(net, order), { depth: 0 }) as N;
}
