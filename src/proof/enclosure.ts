/** Every kind of curve and surface as one NURBS net with the same parameters, and a proved distance from the original. */
import { knotDomain } from '../geometry/spline/bspline.js';
import { transposeSurface } from '../geometry/spline/net.js';
import { transformPoints } from '../geometry/transform.js';
import { triangleToSurface } from '../geometry/triangle/net.js';
import type {
  Arc,
  Curve,
  Freeform,
  NurbsCurve,
  NurbsSurface,
  Point,
  PolyCurve,
  Revolution,
  SumSurface,
  Surface,
  Transform,
  Triangle,
} from '../geometry/types.js';
import { add, addScaled, cross, dot, norm, normalize, pointAt, scale, subtract } from '../geometry/vector.js';
import { CIRCLE_DEGREE, circlePieces } from './circle.js';
import { joinSegments } from './polycurve.js';
import type { SplineForm } from './spline-form.js';
import { ROUNDOFF, blendingError, radiusAbout, storageError } from '../geometry/rounding.js';
import { stretchBound } from '../geometry/stretch.js';

/** A .3dm stores w · P, which rounds once. What reading it back moves a point is added, so that the proof can be made again from the file. */
function netForm<N extends NurbsCurve | NurbsSurface>(net: N): SplineForm<N> {
  const { points, weights } = net;
  if (!weights) return { net, slack: 0 };
  const readBack = points.map((value, at) => (value * weights[Math.floor(at / 3)]) / weights[Math.floor(at / 3)] - value);
  return { net, slack: storageError(points) + radiusAbout(readBack) };
}

function arcForm({ centre, xAxis, yAxis, radius, angles, domain }: Arc): SplineForm<NurbsCurve> {
  const { knots, values, error } = circlePieces(angles, domain);
  const [x, y] = [scale(xAxis, radius), scale(yAxis, radius)];
  const points = new Float64Array((3 * values.length) / 2);
  for (let i = 0; 2 * i < values.length; i++) points.set(add(centre, addScaled(scale(x, values[2 * i]), y, values[2 * i + 1])), 3 * i);
  return {
    net: { type: 'curve', degree: CIRCLE_DEGREE, knots, points },
    slack: (error + 10 * ROUNDOFF) * (norm(x) + norm(y)) + storageError(points),
  };
}

function polyCurveForm(curve: PolyCurve): SplineForm<NurbsCurve> {
  const forms = curve.segments.map((segment) => splineForm(segment.curve));
  const whole = knotDomain(forms[0].net.degree, forms[0].net.knots);
  const isPlain = forms.length === 1 && whole.every((t, end) => t === curve.breaks[end] && t === curve.segments[0].range[end]);
  return isPlain ? forms[0] : joinSegments(curve, forms);
}

function tensorOf(u: Omit<NurbsCurve, 'type' | 'points'>, v: NurbsCurve, pointOf: (i: number, j: number) => Point): NurbsSurface {
  const [rows, columns] = [u.knots.length - u.degree - 1, v.points.length / 3];
  const points = new Float64Array(3 * rows * columns);
  const weights = u.weights || v.weights ? new Float64Array(rows * columns) : undefined;
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++, at++) {
      points.set(pointOf(i, j), 3 * at);
      if (weights) weights[at] = (u.weights?.[i] ?? 1) * (v.weights?.[j] ?? 1);
    }
  }
  return { type: 'surface', degree: [u.degree, v.degree], knots: [u.knots, v.knots], points, ...(weights && { weights }) };
}

/** (cos θ, sin θ) as a spline, with x and y of each control point in `values`, and each within `error`. */
interface UnitCircle extends Pick<NurbsCurve, 'degree' | 'knots' | 'weights'> {
  values: ArrayLike<number>;
  error: number;
}

/** Turning is affine, so it acts on the profile's control points, and it keeps distances, so the profile's slack stays. */
export function revolutionForm(
  { profile, axis, angles, domain, transposed }: Revolution,
  { values, error, ...circle }: UnitCircle = { degree: CIRCLE_DEGREE, ...circlePieces(angles, domain) },
): SplineForm<NurbsSurface> {
  const form = splineForm(profile);
  const direction = normalize(subtract(axis[1], axis[0]));
  const frames = Array.from({ length: form.net.points.length / 3 }, (_, j) => {
    const offset = subtract(pointAt(form.net.points, j), axis[0]);
    const axial = scale(direction, dot(direction, offset));
    return { axial, x: subtract(offset, axial), y: cross(direction, offset) };
  });
  const net = tensorOf(circle, form.net, (i, j) =>
    add(axis[0], addScaled(addScaled(frames[j].axial, frames[j].x, values[2 * i]), frames[j].y, values[2 * i + 1])),
  );
  const slack = form.slack + (error + 120 * ROUNDOFF) * radiusAbout(form.net.points, axis[0]) + storageError(net.points);
  return { net: transposed ? transposeSurface(net) : net, slack };
}

function sumForm({ curves, offset }: SumSurface): SplineForm<NurbsSurface> {
  const [u, v] = curves.map((curve) => splineForm(curve));
  const net = tensorOf(u.net, v.net, (i, j) => add(add(pointAt(u.net.points, i), pointAt(v.net.points, j)), offset));
  const rounding = storageError(u.net.points) + storageError(v.net.points) + storageError(net.points);
  return { net, slack: u.slack + v.slack + rounding + blendingError(1, radiusAbout(net.points, pointAt(net.points, 0))) };
}

/** Counted twice, to cover the same patch after a .3dm has stored it. */
function triangleForm(triangle: Triangle): SplineForm<NurbsSurface> {
  const diameter = 2 * radiusAbout(triangle.points, pointAt(triangle.points, 0));
  return {
    net: triangleToSurface(triangle),
    slack: 2 * (blendingError(triangle.degree + 12, diameter) + 2 * storageError(triangle.points)),
  };
}

/** A triangle T becomes S(s, t) = T(s, (1 − s) t). Everything else keeps its parameters. */
export function splineForm(geometry: Curve): SplineForm<NurbsCurve>;
export function splineForm(geometry: Surface | Triangle): SplineForm<NurbsSurface>;
export function splineForm(geometry: Freeform): SplineForm;
export function splineForm(geometry: Freeform): SplineForm {
  switch (geometry.type) {
    case 'arc':
      return arcForm(geometry);
    case 'polycurve':
      return polyCurveForm(geometry);
    case 'revolution':
      return revolutionForm(geometry);
    case 'sum':
      return sumForm(geometry);
    case 'triangle':
      return triangleForm(geometry);
    default:
      return netForm(geometry);
  }
}

/** An affine map acts on control points. Its sums round by 3 u ‖A‖_F ‖P‖, and its shift once more. */
export function placedForm<N extends NurbsCurve | NurbsSurface>(form: SplineForm<N>, transform: Transform | undefined): SplineForm<N> {
  if (!transform) return form;
  const points = transformPoints(transform, form.net.points);
  return {
    net: { ...form.net, points },
    slack: stretchBound(transform) * (form.slack + 6 * storageError(form.net.points)) + storageError(points),
  };
}
