/** Shapes with their circles as rational quadratics. The parameter changes inside each arc, so the slack is between corresponding points. */
import { curveDomain, remap, segmentDomain } from '../geometry/domain.js';
import { evenly } from '../geometry/range.js';
import { piecewiseKnots } from '../geometry/spline/bspline.js';
import { curveOver, flattenPolyCurve } from '../geometry/spline/curve-part.js';
import { rationalForm } from '../geometry/spline/rational-form.js';
import type { Arc, Curve, NurbsCurve, NurbsSurface, Range, Surface } from '../geometry/types.js';
import { distance, pointAt } from '../geometry/vector.js';
import { revolutionForm, splineForm } from './enclosure.js';
import { prove } from './prover.js';
import type { SplineForm } from './spline-form.js';
import { ROUNDOFF, roundUp } from '../geometry/rounding.js';

export function hasArcs(shape: Curve | Surface): boolean {
  if (shape.type === 'polycurve') return shape.segments.some(({ curve }) => hasArcs(curve));
  return shape.type === 'sum' ? shape.curves.some(hasArcs) : shape.type === 'arc' || shape.type === 'revolution';
}

/** Pieces of up to a quarter turn and a little, which share their ends. */
function arcForm(arc: Arc, domain: Range): SplineForm<NurbsCurve> {
  const cuts = evenly(arc.domain, Math.ceil((arc.angles[1] - arc.angles[0]) / 1.6));
  const pieces = cuts.slice(1).map((end, i) => rationalForm(curveOver(arc, [cuts[i], end], [0, 1])));
  const nets = pieces.map(({ net }) => net);
  const points = Float64Array.from(nets.flatMap((net, i) => [...net.points.subarray(i ? 3 : 0)]));
  const weights = Float64Array.from(nets.flatMap((net, i) => [...net.weights!.subarray(i ? 1 : 0)]));
  // A piece starts where the one before it ended, with the weight 1, which may be a rounding away from its own start.
  const welds = nets.map((net, i) => roundUp(distance(pointAt(net.points, 0), pointAt(points, 2 * i))));
  const knots = piecewiseKnots(
    2,
    cuts.map((t) => remap(t, arc.domain, domain)),
  );
  return { net: { type: 'curve', degree: 2, knots, points, weights }, slack: Math.max(...pieces.map(({ slack }, i) => slack + welds[i])) };
}

export function rationalisedCurve(curve: Curve): { curve: Curve; slack: number } {
  if (!hasArcs(curve)) return { curve, slack: 0 };
  const domain = curveDomain(curve);
  const flat = flattenPolyCurve(curveOver(curve, domain));
  let slack = 0;
  const segments = flat.segments.map((segment, i) => {
    if (segment.curve.type !== 'arc') return segment;
    const form = arcForm(segment.curve, segmentDomain(flat, i));
    slack = Math.max(slack, form.slack);
    return { curve: form.net, range: segmentDomain(flat, i) };
  });
  return { curve: { ...flat, segments }, slack: roundUp(slack + prove(curve, flat).bound) };
}

/** `join` may give each curve another form first, whose error is then not counted. */
export function rationalisedSurface(surface: Surface, join = (curve: Curve): Curve => curve): SplineForm<NurbsSurface> {
  if (surface.type === 'surface') return splineForm(surface);
  const parts = (surface.type === 'sum' ? surface.curves : [surface.profile]).map(rationalisedCurve);
  const curves = parts.map(({ curve }) => join(curve));
  let form: SplineForm<NurbsSurface>;
  if (surface.type === 'sum') form = splineForm({ ...surface, curves: [curves[0], curves[1]] });
  else {
    const { angles, domain } = surface;
    const { net, slack } = arcForm(
      { type: 'arc', centre: [0, 0, 0], xAxis: [1, 0, 0], yAxis: [0, 1, 0], radius: 1, angles, domain },
      domain,
    );
    // These control points reach 1.5 times as far as the circle, and the products of the weights round too.
    const circle = { ...net, values: net.points.filter((_, at) => at % 3 < 2), error: 2 * slack + 80 * ROUNDOFF };
    form = revolutionForm({ ...surface, profile: curves[0] }, circle);
  }
  return { net: form.net, slack: roundUp(parts.reduce((sum, { slack }) => sum + slack, form.slack)) };
}
