/** Curves and surfaces as the B-splines that every system takes: clamped, in one piece, and with the same parameters, to rounding. */
import { curveDomain, remap, segmentDomain } from '../domain.js';
import { knotDomain } from '../spline/bspline.js';
import { curveOver, flattenPolyCurve } from '../spline/curve-part.js';
import { fromHomogeneous, surfaceSize, toHomogeneous, transposeSurface } from '../spline/net.js';
import { joinNets, rationalForm } from '../spline/rational-form.js';
import { refineSpline } from '../spline/refine.js';
import type { Curve, NurbsCurve, NurbsSurface, Range } from '../types.js';
import { norm, pointAt } from '../vector.js';

/** Clamped, with no inner knot more than `degree` times. Undefined if they are so already. */
function plainKnots(degree: number, knots: Float64Array, [start, end] = knotDomain(degree, knots)): Float64Array | undefined {
  const inner = knots.filter((knot, i) => knot > start && knot < end && knot !== knots[i + degree]);
  const plain = Float64Array.from([...Array(degree + 1).fill(start), ...inner, ...Array(degree + 1).fill(end)]);
  return plain.length === knots.length && knots[0] === start && knots.at(-1) === end ? undefined : plain;
}

/** The curve must have no arcs. A gap between its segments is closed. */
export function plainCurve(curve: Curve): NurbsCurve {
  if (curve.type === 'curve' && !plainKnots(curve.degree, curve.knots)) return curve;
  const domain = curveDomain(curve);
  const flat = flattenPolyCurve(curveOver(curve, domain));
  const [nets, ends]: [NurbsCurve[], number[]] = [[], [domain[0]]];
  flat.segments.forEach(({ curve: part, range }, i) => {
    const { degree, knots } = part as NurbsCurve;
    // Weights may jump at a knot of multiplicity degree + 1.
    const cuts = [range[0], ...knots.filter((knot, at) => knot > range[0] && knot < range[1] && knot === knots[at + degree]), range[1]];
    cuts.slice(1).forEach((end, k) => {
      const piece: Range = [cuts[k], end];
      nets.push(rationalForm(curveOver(part, piece)).net);
      ends.push(remap(end, range, segmentDomain(flat, i)));
    });
  });
  return joinNets(nets, ends);
}

function plainAlongU(surface: NurbsSurface, range?: Range): NurbsSurface {
  const { degree, knots, points, weights } = surface;
  const plain = plainKnots(degree[0], knots[0], range);
  if (!plain) return surface;
  const origin = pointAt(points, 0);
  const rows = { degree: degree[0], knots: knots[0], coefficients: toHomogeneous(surface, origin) };
  const { coefficients } = refineSpline(rows, 4 * surfaceSize(surface)[1], plain);
  return { type: 'surface', degree, knots: [plain, knots[1]], ...fromHomogeneous(coefficients, !!weights, origin) };
}

/** With `part`, only those ranges of u and v. */
export function plainSurface(surface: NurbsSurface, part?: readonly Range[]): NurbsSurface {
  return transposeSurface(plainAlongU(transposeSurface(plainAlongU(surface, part?.[0])), part?.[1]));
}

/** Whether a clamped net's first row, of `row` points, is its last. */
export function isClosed({ points }: NurbsCurve | NurbsSurface, row: number): boolean {
  const last = points.length - 3 * row;
  return points
    .subarray(0, 3 * row)
    .every((value, at) => Math.abs(value - points[last + at]) <= 1e-12 * norm(pointAt(points, Math.floor(at / 3))));
}
