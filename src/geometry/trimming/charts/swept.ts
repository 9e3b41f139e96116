/** Charts of revolved and extruded curves. A point is located on the profile alone, seen with the sweep taken out. */
import { curveDomain } from '../../domain.js';
import { curveDerivatives, curvePoint, surfacePoint } from '../../evaluate.js';
import { isBounded, pathBetween } from '../../exchange/paths.js';
import type { Extruded, Path, Revolved } from '../../exchange/types.js';
import { curveProjector, intoDomain, spanSamples } from '../../projection.js';
import type { Curve, Point, Range, Revolution } from '../../types.js';
import { add, addScaled, cross, distance, dot, norm, normalize, scale, subtract } from '../../vector.js';
import { curveEnds } from '../bare.js';
import { EVERYTHING, NEARLY, TURN, Untrimmable, lineThrough, sizeOfPoints, type Chart } from './chart.js';
import { isSamePoint, turnedOn } from '../parts.js';

const MOST_GROWTHS = 200;

const seedsOf = (curve: Curve): number[] => spanSamples(curve, 4, 16);
const sizeOf = (curve: Curve): number => sizeOfPoints(seedsOf(curve).map((t) => curvePoint(curve, t)));
const isNearlyClosed = (curve: Curve): boolean => distance(...curveEnds(curve)) < NEARLY * sizeOf(curve);
const across = (vector: Point, axis: Point): Point => addScaled(vector, axis, -dot(vector, axis));

/** Enough of a profile to reach past the points, as `flat` sees them. */
function boundedProfile(path: Path, flat: (point: Point) => Point, points: readonly Point[]): Curve {
  if (isBounded(path)) return path;
  if (path.type === 'ellipse') return pathBetween(path, 0, 0, false)!;
  const centre = flat(path.origin);
  const reach = points.reduce((most, point) => Math.max(most, distance(flat(point), centre)), 0);
  for (let i = 0, half = 1e-6; reach && i < MOST_GROWTHS; i++, half *= 1.5) {
    const curve = pathBetween(path, -half, half, false);
    if (curve && curveEnds(curve).every((end) => distance(flat(end), centre) > 1.5 * reach)) return curve;
  }
  throw new Untrimmable('it has no end');
}

/** What a chart needs along its profile. A seam can move along a profile only if that closes exactly. */
function alongProfile(profile: Curve, mayClose: boolean): { range: Range; period: number; isFixed: boolean; over(range: Range): Curve } {
  const range = curveDomain(profile);
  const period = mayClose && isNearlyClosed(profile) ? range[1] - range[0] : 0;
  const isFixed = !period || !isSamePoint(...curveEnds(profile));
  return { range, period, isFixed, over: (part) => (isFixed ? profile : turnedOn(profile, part)) };
}

export function extrudedChart({ profile: path, direction }: Extruded, points: readonly Point[]): Chart {
  const axis = normalize(direction);
  const profile = boundedProfile(path, (point) => across(point, axis), points);
  const { range, period, isFixed, over } = alongProfile(profile, true);
  const [domain, periods] = [
    [range, EVERYTHING],
    [period, 0],
  ];
  const project = curveProjector((t) => curveDerivatives(profile, t, 1).map((vector) => across(vector, axis)), seedsOf(profile));
  return {
    point: (uv) => addScaled(curvePoint(profile, intoDomain(uv, domain, periods)[0]), direction, uv[1]),
    domain,
    periods,
    fixedSeams: [isFixed, false],
    locate(target) {
      const [{ t }] = project(across(target, axis));
      return [t, dot(subtract(target, curvePoint(profile, t)), axis) / norm(direction), 0];
    },
    over: ([us, vs]) => ({
      type: 'sum',
      curves: [over(us), lineThrough(scale(direction, vs[0]), scale(direction, vs[1]), vs)],
      offset: [0, 0, 0],
    }),
  };
}

/** (radius, height, 0), and its derivative along a tangent. */
function inMeridian({ origin, axis }: Revolved, point: Point, tangent: Point = axis): Point[] {
  const offset = subtract(point, origin);
  const radial = across(offset, axis);
  return [
    [norm(radial), dot(offset, axis), 0],
    [dot(normalize(radial), tangent), dot(tangent, axis), 0],
  ];
}

function revolvedChart(shape: Revolved, profile: Curve, mayClose: boolean): Chart {
  const { origin, axis } = shape;
  const { range, period, isFixed, over } = alongProfile(profile, mayClose);
  const domain: Range[] = [[0, TURN], range];
  const turned = (curve: Curve, angles: Range): Revolution => ({
    type: 'revolution',
    profile: curve,
    axis: [origin, add(origin, axis)],
    angles,
    domain: angles,
    transposed: false,
  });
  const whole = turned(profile, domain[0]);
  const project = curveProjector((t) => inMeridian(shape, ...(curveDerivatives(profile, t, 1) as [Point, Point])), seedsOf(profile));
  return {
    point: (uv) => surfacePoint(whole, uv[0], intoDomain(uv, domain, [TURN, period])[1]),
    domain,
    periods: [TURN, period],
    fixedSeams: [false, isFixed],
    locate(target) {
      const [{ t }] = project(inMeridian(shape, target)[0]);
      const [from, to] = [curvePoint(profile, t), target].map((point) => across(subtract(point, origin), axis));
      return [Math.atan2(dot(cross(from, to), axis), dot(from, to)), t, 0];
    },
    over: ([us, vs]) => turned(over(vs), us),
  };
}

/** Where a line that is not parallel to the axis comes nearest to it: a face may reach that apex with no edge. */
function apexOf({ profile, origin, axis }: Revolved): Point[] {
  if (profile.type !== 'line') return [];
  const outwards = across(profile.direction, axis);
  if (norm(outwards) < 1e-4 * norm(profile.direction)) return [];
  return [addScaled(profile.origin, profile.direction, dot(subtract(origin, profile.origin), outwards) / dot(outwards, outwards))];
}

/** One for each part of the profile between the places where it meets the axis. */
export function revolvedCharts(shape: Revolved, points: readonly Point[]): Chart[] {
  const { origin, axis } = shape;
  const profile = boundedProfile(shape.profile, (point) => inMeridian(shape, point)[0], points.length ? [...points, ...apexOf(shape)] : []);
  const [[low, high], touching] = [curveDomain(profile), 1e-6 * sizeOf(profile)];
  const project = curveProjector((t) => curveDerivatives(profile, t, 1).map((vector) => across(vector, axis)), seedsOf(profile));
  const poles = project(across(origin, axis), touching).flatMap(({ t, gap }) => (gap <= touching ? t : []));
  const isWrapped = isNearlyClosed(profile) && poles.length > 0;
  const cuts = (isWrapped ? [...poles, Math.min(...poles) + high - low] : [low, ...poles, high]).sort((a, b) => a - b);
  const ranges = cuts.slice(1).flatMap((end, i): Range[] => (end - cuts[i] > 1e-5 * (high - low) ? [[cuts[i], end]] : []));
  if (ranges.length === 1 && !isWrapped) return [revolvedChart(shape, profile, !poles.length)];
  return ranges.map((range) => revolvedChart(shape, turnedOn(profile, range), false));
}
