/** Points and derivatives in floating point, for fitting, meshing and measuring. No proof rests on these. */
import { binomials } from './bezier/bernstein.js';
import { basisDerivatives, findSpan, pointCount } from './spline/bspline.js';
import { remap, segmentDomain } from './domain.js';
import { evaluateTriangular } from './triangle/coefficients.js';
import type { Arc, Curve, NurbsCurve, NurbsSurface, Point, PolyCurve, Range, Revolution, Surface, Triangle } from './types.js';
import { add, addScaled, cross, dot, normalize, pointAt, scale, subtract } from './vector.js';
import { fromHomogeneous, toHomogeneous } from './spline/net.js';

const scratch = [new Float64Array(64), new Float64Array(64), new Float64Array(64)];
const buffer = (slot: number, size: number): Float64Array =>
  scratch[slot].length < size ? (scratch[slot] = new Float64Array(size)) : scratch[slot];
const rate = (from: Range, to: Range): number => (to[1] - to[0]) / (from[1] - from[0]);

function nurbsCurveDerivatives({ degree, knots, points, weights }: NurbsCurve, t: number, order: number, fromLeft: boolean): Point[] {
  const span = findSpan(degree, knots, t, fromLeft);
  const basis = buffer(0, (order + 1) * (degree + 1));
  const weightDerivatives = buffer(1, order + 1);
  basisDerivatives(degree, knots, span, t, order, basis);
  // A near origin keeps the digits of derivatives on models far from zero.
  const origin = pointAt(points, span - degree);
  const result: Point[] = [];
  for (let k = 0; k <= order; k++) {
    let x = 0,
      y = 0,
      z = 0,
      w = 0;
    for (let r = 0, i = span - degree; r <= degree; r++, i++) {
      const share = basis[k * (degree + 1) + r] * (weights ? weights[i] : 1);
      x += share * (points[3 * i] - origin[0]);
      y += share * (points[3 * i + 1] - origin[1]);
      z += share * (points[3 * i + 2] - origin[2]);
      w += share;
    }
    let value: Point = [x, y, z];
    if (weights) {
      // Leibniz's rule on N = w C.
      weightDerivatives[k] = w;
      for (let j = 1; j <= k; j++) value = addScaled(value, result[k - j], -binomials(k)[j] * weightDerivatives[j]);
      value = scale(value, 1 / weightDerivatives[0]);
    }
    result.push(value);
  }
  result[0] = add(result[0], origin);
  return result;
}

/** Derivative k of c · x + s · y, where (c, s) turns at `speed`. */
function turned(x: Point, y: Point, c: number, s: number, speed: number, k: number): Point {
  if (k) return turned(x, y, -speed * s, speed * c, speed, k - 1);
  return [x[0] * c + y[0] * s, x[1] * c + y[1] * s, x[2] * c + y[2] * s];
}

function arcDerivatives({ centre, xAxis, yAxis, radius, angles, domain }: Arc, t: number, order: number): Point[] {
  const angle = remap(t, domain, angles),
    cos = Math.cos(angle),
    sin = Math.sin(angle);
  const result: Point[] = [];
  for (let k = 0; k <= order; k++) result.push(scale(turned(xAxis, yAxis, cos, sin, rate(domain, angles), k), radius));
  result[0] = add(result[0], centre);
  return result;
}

function polyCurveDerivatives(curve: PolyCurve, t: number, order: number, fromLeft: boolean): Point[] {
  const index = findSpan(0, curve.breaks, t, fromLeft);
  const { curve: part, range } = curve.segments[index];
  const domain = segmentDomain(curve, index);
  const speed = rate(domain, range);
  const behind = t >= domain[1] || (fromLeft && t > domain[0]);
  return curveDerivatives(part, remap(t, domain, range), order, behind === speed > 0).map((value, k) =>
    k ? scale(value, speed ** k) : value,
  );
}

/** The point and its derivatives up to `order`. At a break they are those after it, unless `fromLeft`. */
export function curveDerivatives(curve: Curve, t: number, order: number, fromLeft = false): Point[] {
  if (curve.type === 'curve') return nurbsCurveDerivatives(curve, t, order, fromLeft);
  return curve.type === 'arc' ? arcDerivatives(curve, t, order) : polyCurveDerivatives(curve, t, order, fromLeft);
}

export function curvePoint(curve: Curve, t: number): Point {
  return curveDerivatives(curve, t, 0)[0];
}

/** Where ∂ᵃ⁺ᵇS/∂uᵃ∂vᵇ stands in the list S, Sᵤ, Sᵥ, Sᵤᵤ, Sᵤᵥ, Sᵥᵥ, … */
export const slotOf = (a: number, b: number): number => ((a + b) * (a + b + 1)) / 2 + b;

function tabulate(order: number, derivative: (a: number, b: number, earlier: Point[]) => Point): Point[] {
  const result: Point[] = [];
  for (let total = 0; total <= order; total++) for (let b = 0; b <= total; b++) result.push(derivative(total - b, b, result));
  return result;
}

function nurbsSurfaceDerivatives({ degree, knots, points, weights }: NurbsSurface, u: number, v: number, order: number): Point[] {
  const p = degree[0],
    q = degree[1];
  const uSpan = findSpan(p, knots[0], u),
    vSpan = findSpan(q, knots[1], v);
  const uBasis = buffer(0, (order + 1) * (p + 1)),
    vBasis = buffer(1, (order + 1) * (q + 1));
  basisDerivatives(p, knots[0], uSpan, u, order, uBasis);
  basisDerivatives(q, knots[1], vSpan, v, order, vBasis);
  const columns = pointCount(q, knots[1]);
  const first = (uSpan - p) * columns + vSpan - q;
  const origin = pointAt(points, first);
  const sums = buffer(2, 4 * slotOf(order + 1, 0)).fill(0, 0, 4 * slotOf(order + 1, 0));
  for (let i = 0; i <= p; i++) {
    for (let b = 0; b <= order; b++) {
      let x = 0,
        y = 0,
        z = 0,
        w = 0;
      for (let j = 0, at = first + i * columns; j <= q; j++, at++) {
        const share = vBasis[b * (q + 1) + j] * (weights ? weights[at] : 1);
        x += share * (points[3 * at] - origin[0]);
        y += share * (points[3 * at + 1] - origin[1]);
        z += share * (points[3 * at + 2] - origin[2]);
        w += share;
      }
      for (let a = 0; a + b <= order; a++) {
        const share = uBasis[a * (p + 1) + i],
          slot = 4 * slotOf(a, b);
        sums[slot] += share * x;
        sums[slot + 1] += share * y;
        sums[slot + 2] += share * z;
        sums[slot + 3] += share * w;
      }
    }
  }
  const result = tabulate(order, (a, b, earlier) => {
    const slot = 4 * slotOf(a, b);
    let value: Point = [sums[slot], sums[slot + 1], sums[slot + 2]];
    if (!weights) return value;
    for (let i = 0; i <= a; i++) {
      for (let j = i ? 0 : 1; j <= b; j++) {
        value = addScaled(value, earlier[slotOf(a - i, b - j)], -binomials(a)[i] * binomials(b)[j] * sums[4 * slotOf(i, j) + 3]);
      }
    }
    return scale(value, 1 / sums[3]);
  });
  result[0] = add(result[0], origin);
  return result;
}

function revolutionDerivatives({ profile, axis, angles, domain, transposed }: Revolution, u: number, v: number, order: number): Point[] {
  const direction = normalize(subtract(axis[1], axis[0]));
  const along = curveDerivatives(profile, transposed ? u : v, order);
  along[0] = subtract(along[0], axis[0]);
  const angle = remap(transposed ? v : u, domain, angles),
    cos = Math.cos(angle),
    sin = Math.sin(angle);
  const result = new Array<Point>(slotOf(order + 1, 0));
  for (let k = 0; k <= order; k++) {
    const axial = scale(direction, dot(direction, along[k])),
      x = subtract(along[k], axial),
      y = cross(direction, along[k]);
    for (let turns = 0; k + turns <= order; turns++) {
      const around = turned(x, y, cos, sin, rate(domain, angles), turns);
      result[transposed ? slotOf(k, turns) : slotOf(turns, k)] = turns ? around : add(around, axial);
    }
  }
  result[0] = add(result[0], axis[0]);
  return result;
}

/** S, Sᵤ, Sᵥ, Sᵤᵤ, Sᵤᵥ, Sᵥᵥ and so on, up to the total `order`. */
export function surfaceDerivatives(surface: Surface, u: number, v: number, order: number): Point[] {
  if (surface.type === 'surface') return nurbsSurfaceDerivatives(surface, u, v, order);
  if (surface.type === 'revolution') return revolutionDerivatives(surface, u, v, order);
  const [first, second] = [curveDerivatives(surface.curves[0], u, order), curveDerivatives(surface.curves[1], v, order)];
  return tabulate(order, (a, b) => (a && b ? [0, 0, 0] : a ? first[a] : b ? second[b] : add(add(first[0], second[0]), surface.offset)));
}

export function surfacePoint(surface: Surface, u: number, v: number): Point {
  return surfaceDerivatives(surface, u, v, 0)[0];
}

/** By de Casteljau's algorithm, at the barycentric coordinates (u, v, 1 − u − v). */
export function trianglePoint(triangle: Triangle, u: number, v: number): Point {
  const value = evaluateTriangular(toHomogeneous(triangle), 4, triangle.degree, [u, v, 1 - u - v]);
  return pointAt(fromHomogeneous(value, !!triangle.weights).points, 0);
}
