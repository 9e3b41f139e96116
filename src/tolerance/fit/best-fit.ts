/** One rigid motion for a whole measurement: a robust alignment, and then the fit that was asked for. */
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import type { Transform } from '../../geometry/types.js';
import { distance, pointAt } from '../../geometry/vector.js';
import type { Fit } from '../../model/check-report.js';
import { principalFrame } from '../moments.js';
import { align, realign } from './align.js';
import { fitLeastSquares } from './least-squares.js';
import { fitMinimax } from './minimax.js';
import { readPoint, type Fitting } from './motion.js';

const MOST_SORTINGS = 4;

export interface Fitted {
  motion: Transform;
  /** Where most of the points fit, before the last fit gave way to the worst. */
  aligned: Transform;
  /** Whether the points were too far off to be fitted from where they lay. */
  searched: boolean;
  /** Whether the points are so few that the motion can make up for any fault at each of them. */
  absorbs: boolean;
}

/** Each point with a zone takes up one freedom. Only those beyond the rank of their slopes say anything about the part. */
function absorbsAll(fitting: Fitting, motion: Transform): boolean {
  const { points, aside, correspondence } = fitting;
  const rows = new Map<string, number[]>();
  for (let i = 0; i < aside.length && rows.size <= 6; i++) {
    if (aside[i] || correspondence.widths[correspondence.parts[i]] === Infinity) continue;
    const { zones, slopes } = readPoint(fitting, motion, i);
    if (zones.length) rows.set(pointAt(points, i).join(), slopes);
  }
  if (!rows.size) return false;
  const { diagonal } = new SingularValueDecomposition(new Matrix([...rows.values()]), { autoTranspose: true });
  return diagonal.filter((value) => value > 1e-6).length === rows.size;
}

/**
 * Fills in `correspondence`, by which the moved points must then be judged. `sortOut` renews `aside` for a motion, and says if that
 * changed. It is never called in the last fit, which could otherwise gain by pushing bad points off an edge.
 */
export function bestFit(given: Omit<Fitting, 'frame' | 'radius'>, method: Fit, sortOut?: (motion: Transform) => boolean): Fitted {
  const { points, halfWidth } = given;
  const frame = principalFrame(points);
  let radius = halfWidth;
  for (let i = 0; 3 * i < points.length; i++) radius = Math.max(radius, distance(pointAt(points, i), frame.origin));
  const fitting: Fitting = { ...given, frame, radius };
  const aligned = align(fitting);
  let { motion } = aligned;
  for (let round = 0; round < MOST_SORTINGS && sortOut?.(motion); round++) motion = realign(fitting, motion);
  const last = (method === 'minimax' ? fitMinimax : fitLeastSquares)(fitting, motion);
  return { motion: last, aligned: motion, searched: aligned.searched, absorbs: absorbsAll(fitting, last) };
}
