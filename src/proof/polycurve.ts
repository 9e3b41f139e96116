/** A polycurve as one net: each segment's spans, moved to the polycurve's parameter. */
import { elevateBezier, reverseEntries } from '../geometry/bezier/bernstein.js';
import { boxCentre, boxDiagonal, boxOfPoints } from '../geometry/box.js';
import { bezierPart, knotBreaks, piecewiseKnots } from '../geometry/spline/bspline.js';
import { remap, segmentDomain } from '../geometry/domain.js';
import { fromHomogeneous, toHomogeneous } from '../geometry/spline/net.js';
import type { ControlNet, NurbsCurve, PolyCurve, Range } from '../geometry/types.js';
import { distance, pointAt } from '../geometry/vector.js';
import { asTensor } from './difference.js';
import { netJumps, netSpeeds } from './speed.js';
import type { SplineForm } from './spline-form.js';
import { ROUNDOFF, blendingError, radiusAbout, roundDown, roundUp, storageError } from '../geometry/rounding.js';

interface Piece extends ControlNet {
  /** Its share of the segment's range. */
  share: number;
  /** Where it ends in the polycurve's parameter, rounded. */
  end: number;
}

/**
 * The most that a chain of pieces moves while its parameter moves by `shift` of the whole. Such a step touches at most
 * two wide pieces, with narrow ones and gaps between them. A rational Bézier curve's speed on [0, 1] is at most
 * degree · (largest weight / smallest) · diameter (Floater, Derivatives of rational Bézier curves, 1992).
 */
function driftOver(shift: number, pieces: readonly Piece[], degree: number): number {
  let [wide, narrow, gap, gaps] = [0, 0, 0, 1];
  pieces.forEach(({ points, weights, share }, i) => {
    const diameter = boxDiagonal(boxOfPoints(points));
    const spread = weights ? Math.max(...weights) / Math.min(...weights) : 1;
    if (share > 2 * shift) wide = Math.max(wide, diameter * Math.min(1, (shift / share) * degree * spread));
    else [narrow, gaps] = [narrow + diameter, gaps + 1];
    if (i) gap = Math.max(gap, distance(pointAt(points, 0), pointAt(pieces[i - 1].points, degree)));
  });
  return 1.01 * (2 * wide + narrow + gaps * gap);
}

function segmentPieces(
  { net, slack }: SplineForm<NurbsCurve>,
  range: Range,
  domain: Range,
  degree: number,
): { pieces: Piece[]; slack: number; drift: number; lag: number } {
  const isNegated = range[0] === -domain[0] && range[1] === -domain[1];
  const backwards = range[0] > range[1];
  const [low, high] = backwards ? [range[1], range[0]] : range;
  const inner = knotBreaks(net.degree, net.knots).filter((t) => t > low && t < high);
  const cuts = [range[0], ...(backwards ? inner.reverse() : inner), range[1]];
  const origin = boxCentre(boxOfPoints(net.points));
  const homogeneous = toHomogeneous(net, origin);
  const pieces = cuts.slice(1).map((to, i): Piece => {
    const part = bezierPart(net.degree, net.knots, homogeneous, 4, Math.min(cuts[i], to), Math.max(cuts[i], to));
    const raised = elevateBezier(backwards ? reverseEntries(part, 4) : part, 4, degree);
    const end = isNegated ? -to : Math.min(remap(to, range, domain), domain[1]);
    return { ...fromHomogeneous(raised, !!net.weights, origin), share: Math.abs(to - cuts[i]) / (high - low), end };
  });
  // The ends of a segment land exactly. Its inner knots are rounded, unless the parameter is the same or only changes its sign.
  const exact = !inner.length || isNegated || (range[0] === domain[0] && range[1] === domain[1]);
  const width = domain[1] - domain[0];
  const lag = exact ? 0 : ROUNDOFF * (6 * width + 2 * Math.max(Math.abs(domain[0]), Math.abs(domain[1])));
  const rounding = blendingError(11 * degree + 12, radiusAbout(net.points, origin)) + storageError(net.points);
  return { pieces, slack: slack + rounding, drift: lag && driftOver(lag / width, pieces, degree), lag };
}

export function joinSegments(curve: PolyCurve, forms: readonly SplineForm<NurbsCurve>[]): SplineForm<NurbsCurve> {
  const degree = forms.reduce((most, { net }) => Math.max(most, net.degree), 1);
  const breaks = [curve.breaks[0]];
  const kept: Piece[] = [];
  let [firm, slack, lag] = [0, 0, 0];
  forms.forEach((form, i) => {
    const segment = segmentPieces(form, curve.segments[i].range, segmentDomain(curve, i), degree);
    firm = Math.max(firm, segment.slack);
    slack = Math.max(slack, segment.slack + segment.drift);
    lag = Math.max(lag, segment.lag);
    for (const piece of segment.pieces) if (piece.end > breaks[kept.length]) breaks[kept.push(piece)] = piece.end;
  });
  const points = new Float64Array(3 * (degree + 1) * kept.length);
  const weights = kept.some((piece) => piece.weights) ? new Float64Array(points.length / 3).fill(1) : undefined;
  kept.forEach((piece, i) => {
    points.set(piece.points, 3 * (degree + 1) * i);
    if (piece.weights) weights!.set(piece.weights, (degree + 1) * i);
  });
  const net: NurbsCurve = { type: 'curve', degree, knots: piecewiseKnots(degree, breaks, degree + 1), points, ...(weights && { weights }) };
  return { net, slack, ...(slack > firm && { drift: { part: roundDown(slack - firm), lag } }) };
}

/**
 * The form's slack in a comparison with a net that has these jumps. Its rounded knots can be charged to that net's speed
 * instead of its own, so a gap at one of them costs nothing against a curve that has none.
 */
export function slackAgainst({ slack, drift }: SplineForm, net: SplineForm['net'], jumps?: number): number {
  if (!drift) return slack;
  const other = asTensor(net);
  return Math.min(slack, roundUp(slack - drift.part + drift.lag * netSpeeds(other)[0] + (jumps ?? netJumps(other))));
}

/** What two forms' slacks add to the distance between their nets. Only one of them may be charged to the other. */
export const jointSlack = (a: SplineForm, b: SplineForm): number =>
  Math.min(slackAgainst(a, b.net) + b.slack, a.slack + slackAgainst(b, a.net));
