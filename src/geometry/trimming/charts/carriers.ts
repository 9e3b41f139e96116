/** The chart of each kind of surface. */
import { surfaceDomain } from '../../domain.js';
import { surfacePoint } from '../../evaluate.js';
import type { BodyFace, Cone, Plane, Torus } from '../../exchange/types.js';
import { intoDomain, solveInPlane, surfaceProjector } from '../../projection.js';
import { between, clamp, evenly } from '../../range.js';
import type { Curve, NurbsSurface, Point, Range } from '../../types.js';
import { add, addScaled, cross, distance, dot, normalize, scale, subtract } from '../../vector.js';
import { EVERYTHING, NEARLY, TURN, lineThrough, polesOf, sizeOfPoints, withCoordinate, type Chart } from './chart.js';
import { likeliestSheet, nearestSheets } from './sheets.js';
import { extrudedChart, revolvedCharts } from './swept.js';

function planeChart({ origin, xAxis, yAxis }: Plane): Chart {
  const point = ([u, v]: readonly number[]): Point => addScaled(addScaled(origin, xAxis, u), yAxis, v);
  return {
    point,
    domain: [EVERYTHING, EVERYTHING],
    periods: [0, 0],
    fixedSeams: [false, false],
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

/** A torus whose hole is only rounding has poles there. */
const isRing = (shape: Cone | Torus): boolean => shape.type === 'torus' && Math.abs(shape.major) > shape.minor * (1 + 1e-6);

/** The range of v in which the radius has the sign `side`. */
function sheetOf(shape: Cone | Torus, side: number): Range {
  if (shape.type === 'cone') {
    const apex = -shape.radius / shape.slope;
    return !shape.slope ? EVERYTHING : shape.slope * side > 0 ? [apex, Infinity] : [-Infinity, apex];
  }
  const pole = Math.acos(clamp(-shape.major / shape.minor, [-1, 1]));
  return isRing(shape) ? [0, TURN] : side > 0 ? [-pole, pole] : [pole, TURN - pole];
}

function turnedChart(shape: Cone | Torus, side: number): Chart {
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
      : { type: 'arc', centre: addScaled(origin, x, shape.major), xAxis: x, yAxis: z, radius: shape.minor, angles: range, domain: range };
  const along = sheetOf(shape, side);
  const nearestOnProfile = (radius: number, height: number): number => {
    if (shape.type === 'cone') return (height + shape.slope * (radius - shape.radius)) / (1 + shape.slope ** 2);
    const angle = Math.atan2(height, radius - shape.major);
    return angle < 0 && along[0] >= 0 ? angle + TURN : angle;
  };
  return {
    point,
    domain: [[0, TURN], along],
    periods: [TURN, isRing(shape) ? TURN : 0],
    fixedSeams: [false, false],
    round: true,
    // The inner lemon of a torus that passes through itself.
    senseInDoubt: shape.type === 'torus' && shape.major * side < 0,
    locate(target) {
      const offset = subtract(target, origin);
      const [a, b] = [side * dot(offset, x), side * dot(offset, y)];
      return [Math.atan2(b, a), clamp(nearestOnProfile(side * Math.hypot(a, b), dot(offset, z)), along), 0];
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

function turnedCharts(shape: Cone | Torus): Chart[] {
  if (shape.type === 'torus' && !shape.major) return [turnedChart(shape, 1)];
  const crossesAxis = shape.type === 'cone' ? shape.slope : Math.abs(shape.major) < shape.minor;
  const sides = crossesAxis ? [1, -1] : [Math.sign(shape.type === 'cone' ? shape.radius : shape.major)];
  return sides.map((side) => turnedChart(shape, side));
}

function nurbsChart(surface: NurbsSurface): Chart {
  const domain = surfaceDomain(surface);
  const on = ([u, v]: Point): Point => surfacePoint(surface, u, v);
  const periods = domain.map((range, axis) => {
    const lines = evenly(domain[1 - axis], 7).map((t) => evenly(range, 7).map((s) => on(withCoordinate([t, t, 0], axis, s))));
    const gap = Math.max(...lines.map((line) => distance(line[0], line[7])));
    return gap < NEARLY * Math.max(...lines.map(sizeOfPoints)) ? range[1] - range[0] : 0;
  });
  const project = surfaceProjector(surface, periods);
  const point = (uv: Point): Point => on(intoDomain(uv, domain, periods));
  const poles = polesOf({ point, domain, periods });
  return {
    point,
    domain,
    periods,
    fixedSeams: [true, true],
    over: () => surface,
    locate(target, near, enough) {
      const foot = project(target, near, enough);
      const pole = poles.find(({ axis, at }) => Math.abs(foot.uv[axis] - at) < 1e-6 * (domain[axis][1] - domain[axis][0]));
      if (!pole) return foot.uv;
      // Descent stops at a pole, though the point may lie beyond it.
      const inside = between(pole.at, between(...domain[pole.axis], 0.5), 1e-3);
      const others = evenly(domain[1 - pole.axis], 5).map((t) => project(target, withCoordinate([t, t, 0], pole.axis, inside), Infinity));
      return others.reduce((best, other) => (other.gap < best.gap / 2 ? other : best), foot).uv;
    },
  };
}

/** `loops` are points along the face's edges, in order. */
export function chartOf(face: BodyFace, loops: readonly Point[][]): Chart {
  const { carrier } = face;
  if (carrier.type === 'surface') return nurbsChart(carrier);
  if (carrier.type === 'plane') return planeChart(carrier);
  if (carrier.type === 'extruded') return extrudedChart(carrier, loops.flat());
  const sheets = carrier.type === 'revolved' ? revolvedCharts(carrier, loops.flat()) : turnedCharts(carrier);
  if (sheets.length === 1) return sheets[0];
  return carrier.type === 'revolved' ? likeliestSheet(sheets, loops, face) : nearestSheets(sheets, loops.flat())[0];
}
