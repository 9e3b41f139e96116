/** Any number of curves, put head to tail round a hole. */
import { roughLength } from '../../geometry/spline/rational-form.js';
import type { Curve, Point } from '../../geometry/types.js';
import { distance } from '../../geometry/vector.js';
import { endsOf } from './sides.js';

export interface Link {
  /** Which of the curves. */
  index: number;
  backwards: boolean;
}

export interface CurveLoop {
  /** Without the curves that are no longer than the tolerance: each of those is a corner. */
  links: Link[];
  /** The widest gap, from the end of one curve to the start of the next. */
  gap: { width: number; between: number[]; ends: Point[] };
  closed: boolean;
}

/** Each curve is followed by the one that has the nearest end. */
export function curveLoop(curves: readonly Curve[], tolerance: number): CurveLoop {
  const lengths = curves.map((curve) => roughLength(curve));
  // A generous tolerance is leave to move an edge, and does not make the two ends of a curve one.
  const near = Math.min(tolerance, Math.max(...lengths) / 50);
  const ends = curves.map(endsOf);
  const endOf = ({ index, backwards }: Link, end: number): Point => ends[index][Number(backwards) ^ end];
  const links: Link[] = [{ index: lengths.indexOf(Math.max(...lengths)), backwards: false }];
  let left = [...curves.keys()]
    .filter((index) => lengths[index] > near)
    .flatMap((index) => [false, true].map((backwards) => ({ index, backwards })));
  while ((left = left.filter(({ index }) => index !== links.at(-1)!.index)).length) {
    const gaps = left.map((link) => distance(endOf(links.at(-1)!, 1), endOf(link, 0)));
    links.push(left[gaps.indexOf(Math.min(...gaps))]);
  }
  const [gap] = links
    .map((link, i) => {
      const next = links[(i + 1) % links.length];
      const [from, to] = [endOf(link, 1), endOf(next, 0)];
      return { width: distance(from, to), between: [link.index, next.index], ends: [from, to] };
    })
    .sort((a, b) => b.width - a.width);
  return { links, gap, closed: near > 0 && gap.width <= (links.length > 2 ? tolerance : near) };
}
