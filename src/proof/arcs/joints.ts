/** Where on a curve the joints of a chain belong. It is a guess: a bad one only makes the bound larger. */
import { lengthOf, type Link } from '../../geometry/chain.js';
import { curveDerivatives } from '../../geometry/evaluate.js';
import { projectToCurve } from '../../geometry/projection.js';
import { findSpan, knotDomain } from '../../geometry/spline/bspline.js';
import type { NurbsCurve, Point } from '../../geometry/types.js';
import { distance, dot, norm, subtract } from '../../geometry/vector.js';

/** As shares of a link's length: the longest step, the longest that may turn back, and how far the walk must and may go. */
const [STEP, TURNING_STEP, LEAST, MOST] = [1 / 6, 1e-4, 0.6, 8];

/** The control points of the curve between two parameters of one span. */
export type Cutter = (from: number, to: number) => Point[];

export const polygonLength = (points: readonly Point[]): number =>
  points.reduce((sum, point, i) => sum + (i && distance(point, points[i - 1])), 0);

/** Walks on from `start` to the first place that is nearest to the link's end, so a curve may cross or retrace itself. */
function nextJoint(net: NurbsCurve, cut: Cutter, start: number, link: Link): number {
  const { degree, knots } = net;
  const [length, last] = [lengthOf(link), knotDomain(degree, knots)[1]];
  const gapAt = (t: number): number => distance(curveDerivatives(net, t, 0, true)[0], link.to);
  const noise = 1e-9 * length + 1e-14 * norm(link.to);
  let [before, at, after, least, travelled, step] = [start, start, start, Infinity, 0, Infinity];
  while (at < last && least > noise && travelled < MOST * length) {
    const span = findSpan(degree, knots, at);
    let points: Point[], path: number, chord: number;
    step = Math.min(4 * step, (2 * (knots[span + 1] - knots[span])) / degree);
    do {
      step /= 2;
      after = at + 1.01 * step < knots[span + 1] ? at + step : knots[span + 1];
      points = after > at ? cut(at, after) : [link.to];
      [path, chord] = [polygonLength(points), distance(points[0], points.at(-1)!)];
      // Both legs of a hairpin pass near the link's end, so no step may go round one.
    } while (path > noise + length * (path > 1.02 * chord ? TURNING_STEP : STEP));
    travelled += chord;
    const away = subtract(points.at(-1)!, link.to);
    const gap = travelled < LEAST * length ? Infinity : norm(away);
    if (gap > least + noise || after === at) break;
    [before, at, least] = [at, after, gap];
    if (gap < Infinity && dot(away, subtract(points[degree], points[0])) > noise * chord) break;
  }
  const foot = least > noise ? projectToCurve((t) => curveDerivatives(net, t, 1, true), link.to, at, [before, after], noise / 1e4) : at;
  // A joint at a corner must fall on its knot, and one beside a knot would cut off a sliver that has no tangent to speak of.
  const isKnot = (t: number): boolean => t > start && knots[findSpan(degree, knots, t)] === t;
  return [at, before, after].find((t) => isKnot(t) && gapAt(t) <= gapAt(foot) + 100 * noise) ?? (foot > start ? foot : at);
}

/** The ends of the curve's domain, with a parameter for each joint between them. Undefined unless they rise. */
export function jointParameters(net: NurbsCurve, cut: Cutter, links: readonly Link[]): number[] | undefined {
  const [first, last] = knotDomain(net.degree, net.knots);
  const cuts = [first];
  for (const link of links.slice(0, -1)) {
    const next = nextJoint(net, cut, cuts.at(-1)!, link);
    if (!(next > cuts.at(-1)! && next < last)) return undefined;
    cuts.push(next);
  }
  return [...cuts, last];
}
