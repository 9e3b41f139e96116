/** Surfaces as a B-rep without trims gives them: perhaps unbounded, perhaps closed, and to be inverted at a point. */
import { surfaceDomain } from '../domain.js';
import { surfacePoint } from '../evaluate.js';
import { intoDomain, solveInPlane, surfaceProjector } from '../projection.js';
import { clamp, evenly } from '../range.js';
import type { Arc, Curve, NurbsCurve, NurbsSurface, Point, Range, Surface } from '../types.js';
import { add, addScaled, cross, distance, dot, normalize, scale, subtract } from '../vector.js';

export interface Frame {
  origin: Point;
  xAxis: Point;
  yAxis: Point;
}

/** origin + u xAxis + v yAxis. */
interface Plane extends Frame {
  type: 'plane';
}

/** Turned through u about xAxis × yAxis. At height v its radius is radius + slope · v, so a cylinder has slope 0. */
interface Cone extends Frame {
  type: 'cone';
  radius: number;
  slope: number;
}

/** Turned likewise, with v the angle around the tube. A sphere has the major radius 0. */
interface Torus extends Frame {
  type: 'torus';
  major: number;
  minor: number;
}

export type Carrier = NurbsSurface | Plane | Cone | Torus;

/** Parameters are written (u, v, 0), as in a trim. */
export interface Chart {
  point(uv: Point): Point;
  /** The parameters of a point on or close to the surface, in any period. */
  locate(point: Point, near?: Point): Point;
  readonly domain: readonly Range[];
  /** For u and v: 0 unless the surface closes that way. */
  readonly periods: readonly number[];
  /** Whether a seam has to lie at the ends of the domain. */
  readonly fixedSeams: boolean;
  /** Whether the parameters are an affine function of the point. */
  readonly affine: boolean;
  /** A surface with the same parameters that covers the box. */
  over(box: readonly Range[]): Surface;
}

const TURN = 2 * Math.PI;
const EVERYTHING: Range = [-Infinity, Infinity];

export function lineThrough(from: Point, to: Point, [start, end]: Range = [0, 1]): NurbsCurve {
  return { type: 'curve', degree: 1, knots: Float64Array.of(start, start, end, end), points: Float64Array.of(...from, ...to) };
}

function planeChart({ origin, xAxis, yAxis }: Plane): Chart {
  const point = ([u, v]: readonly number[]): Point => addScaled(addScaled(origin, xAxis, u), yAxis, v);
  return {
    point,
    domain: [EVERYTHING, EVERYTHING],
    periods: [0, 0],
    fixedSeams: false,
    affine: true,
    locate: (target) => solveInPlane(xAxis, yAxis, subtract(target, origin)),
    over: ([us, vs]) => ({
      type: 'surface',
      degree: [1, 1],
      knots: [Float64Array.of(us[0], ...us, us[1]), Float64Array.of(vs[0], ...vs, vs[1])],
      points: Float64Array.from(us.flatMap((u) => vs.flatMap((v) => point([u, v])))),
    }),
  };
}

function turnedChart(shape: Cone | Torus): Chart {
  const { origin } = shape;
  const [x, z] = [normalize(shape.xAxis), normalize(cross(shape.xAxis, shape.yAxis))];
  const y = cross(z, x);
  const point = ([u, v]: readonly number[]): Point => {
    const [radius, height] =
      shape.type === 'cone' ? [shape.radius + shape.slope * v, v] : [shape.major + shape.minor * Math.cos(v), shape.minor * Math.sin(v)];
    return add(origin, addScaled(addScaled(scale(z, height), x, radius * Math.cos(u)), y, radius * Math.sin(u)));
  };
  const profile = (range: Range): Curve =>
    shape.type === 'cone'
      ? lineThrough(point([0, range[0]]), point([0, range[1]]), range)
      : ({
          type: 'arc',
          centre: addScaled(origin, x, shape.major),
          xAxis: x,
          yAxis: z,
          radius: shape.minor,
          angles: range,
          domain: range,
        } satisfies Arc);
  const isRing = shape.type === 'torus' && shape.major > shape.minor;
  let along = EVERYTHING;
  if (shape.type === 'cone' && shape.slope) {
    along = shape.slope > 0 ? [-shape.radius / shape.slope, Infinity] : [-Infinity, -shape.radius / shape.slope];
  }
  if (shape.type === 'torus') along = isRing ? [0, TURN] : ([-1, 1].map((side) => side * Math.acos(-shape.major / shape.minor)) as Range);
  return {
    point,
    domain: [[0, TURN], along],
    periods: [TURN, isRing ? TURN : 0],
    fixedSeams: false,
    affine: false,
    locate(target) {
      const [a, b, height] = [x, y, z].map((axis) => dot(subtract(target, origin), axis));
      const v = shape.type === 'cone' ? height : Math.atan2(height, Math.hypot(a, b) - shape.major);
      return [Math.atan2(b, a), isRing ? v : clamp(v, along), 0];
    },
    over: ([us, vs]) => ({
      type: 'revolution',
      profile: profile(vs),
      axis: [origin, add(origin, z)],
      angles: us,
      domain: us,
      transposed: false,
    }),
  };
}

export const withCoordinate = (uv: Point, axis: number, value: number): Point => (axis ? [uv[0], value, 0] : [value, uv[1], 0]);

function nurbsChart(surface: NurbsSurface, tolerance: number): Chart {
  const domain = surfaceDomain(surface);
  const on = ([u, v]: Point): Point => surfacePoint(surface, u, v);
  const periods = domain.map(([low, high], axis) => {
    const meets = (t: number): boolean =>
      distance(on(withCoordinate([t, t, 0], axis, low)), on(withCoordinate([t, t, 0], axis, high))) <= tolerance;
    return evenly(domain[1 - axis], 7).every(meets) ? high - low : 0;
  });
  const project = surfaceProjector(surface, periods);
  return {
    point: (uv) => on(intoDomain(uv, domain, periods)),
    domain,
    periods,
    fixedSeams: true,
    affine: false,
    over: () => surface,
    locate(target, near) {
      // Edges mostly run along the domain's boundary, where Newton's method only gets close.
      return domain.reduce((uv, [low, high], axis) => {
        const snapped = withCoordinate(uv, axis, uv[axis] - low < high - uv[axis] ? low : high);
        return distance(on(snapped), on(uv)) <= tolerance / 8 ? snapped : uv;
      }, project(target, near).uv);
    },
  };
}

export function chartOf(carrier: Carrier, tolerance: number): Chart {
  if (carrier.type === 'surface') return nurbsChart(carrier, tolerance);
  return carrier.type === 'plane' ? planeChart(carrier) : turnedChart(carrier);
}
