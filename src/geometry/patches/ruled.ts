import { bezierKnots } from '../spline/bspline.js';
import { transposeSurface } from '../spline/net.js';
import { fromSpline, rationalForm, toSpline } from '../spline/rational-form.js';
import { elevateSpline, mergeKnots, refineSpline } from '../spline/refine.js';
import type { Curve, NurbsSurface } from '../types.js';
import { pointAt } from '../vector.js';

/** The lines between two curves at equal parameters of their rational forms, on [0, 1]². v runs from the first to the second. */
export function ruledSurface(first: Curve, second: Curve): NurbsSurface {
  const nets = [first, second].map((curve) => rationalForm(curve).net);
  const [origin, degree] = [pointAt(nets[0].points, 0), Math.max(nets[0].degree, nets[1].degree)];
  const rails = nets.map((net) => elevateSpline(toSpline(net, origin), 4, degree));
  const [knots, isRational] = [mergeKnots(rails[0].knots, rails[1].knots), nets.some(({ weights }) => weights)];
  const [a, b] = rails.map((rail) => fromSpline(refineSpline(rail, 4, knots), isRational, origin));
  return transposeSurface({
    type: 'surface',
    degree: [1, degree],
    knots: [bezierKnots(1), knots],
    points: Float64Array.from([...a.points, ...b.points]),
    ...(isRational && { weights: Float64Array.from([...a.weights!, ...b.weights!]) }),
  });
}
