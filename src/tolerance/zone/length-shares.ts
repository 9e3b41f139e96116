/** How far along a curve its parameters are, which sets the width of a non-uniform zone. */
import { cellsBetween } from '../../geometry/bezier/shape.js';
import { between } from '../../geometry/range.js';
import { knotBreaks } from '../../geometry/spline/bspline.js';
import { intervalPart } from '../../interval/net.js';
import type { NurbsCurve, Range } from '../../geometry/types.js';
import { distance, pointAt } from '../../geometry/vector.js';

/** No step between two parameters is longer than this share of the curve. */
const LONGEST_STEP = 1 / 1024;

/** Nor is its control polygon longer than its chord by more than this share. */
const MOST_BOW = 1e-4;
const DEEPEST = 20;

export interface LengthShares {
  /** Rising, over the whole domain. */
  parameters: Float64Array;
  /** At each parameter, a range that holds the length so far over the whole length. */
  shares: Range[];
}

/** A span is no shorter than its chord, and no longer than its control polygon, from which cutting corners leads to it. */
function lengthRange(curve: NurbsCurve, range: Range): Range {
  const { points } = intervalPart(curve, [range]);
  let polygon = 0;
  for (let i = 0; i < curve.degree; i++) polygon += distance(pointAt(points, i), pointAt(points, i + 1));
  return [distance(pointAt(points, 0), pointAt(points, curve.degree)), polygon];
}

/** `slack` is how far the net may be from the true curve. */
export function lengthShares(curve: NurbsCurve, slack: number): LengthShares {
  const spans = cellsBetween([knotBreaks(curve.degree, curve.knots)]).flat();
  const longest = LONGEST_STEP * spans.reduce((sum, span) => sum + lengthRange(curve, span)[1], 0);
  const parameters = [spans[0][0]],
    sums: Range[] = [[0, 0]];
  const divide = ([start, end]: Range, depth: number): void => {
    const [chord, polygon] = lengthRange(curve, [start, end]);
    const middle = between(start, end, 0.5);
    if (
      (polygon > longest || polygon - chord > MOST_BOW * Math.max(chord, longest / 64)) &&
      depth < DEEPEST &&
      start < middle &&
      middle < end
    ) {
      divide([start, middle], depth + 1);
      return divide([middle, end], depth + 1);
    }
    const [[low, high], error] = [sums.at(-1)!, 2 * curve.degree * slack + 1e-9 * polygon];
    parameters.push(end);
    sums.push([low + Math.max(0, chord - error), high + polygon + error]);
  };
  for (const span of spans) divide(span, 0);
  const [least, most] = sums.at(-1)!;
  return {
    parameters: Float64Array.from(parameters),
    shares: sums.map(([low, high]) => [low / most || 0, high < least ? high / least : 1]),
  };
}
