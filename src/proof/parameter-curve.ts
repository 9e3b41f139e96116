/** How far a point of a surface moves when a curve in its parameters does. docs/guarantee.md has the derivation. */
import { InputError } from '../errors.js';
import { boxDiagonal, boxOfPoints } from '../geometry/box.js';
import type { Carrier, Path } from '../geometry/exchange/types.js';
import { radiusAbout } from '../geometry/rounding.js';
import { transposeSurface } from '../geometry/spline/net.js';
import type { ControlNet, NurbsCurve, Point, Transform } from '../geometry/types.js';
import { distance, norm, pointAt } from '../geometry/vector.js';
import { pointCount } from '../geometry/spline/bspline.js';

/** Covers the few dozen roundings in a speed, and an angle's tangent. */
const MARGIN = 1 + 1e-9;

/**
 * Along the first direction. With S = N/w, w Sᵤ is a blend of p/Δ · (wᵢ₊₁ (Pᵢ₊₁ − Pᵢ) + (wᵢ₊₁ − wᵢ)(Pᵢ − S)), where Δ is the
 * knots' difference, and S lies in the box of the control points.
 */
function netSpeed(degree: number, knots: Float64Array, { points, weights }: ControlNet): number {
  const row = points.length / 3 / pointCount(degree, knots);
  const [size, lightest] = [boxDiagonal(boxOfPoints(points)), weights?.reduce((a, b) => Math.min(a, b)) ?? 1];
  let most = 0;
  for (let at = row; 3 * at < points.length; at++) {
    const i = Math.floor(at / row);
    const [width, before, after] = [knots[i + degree] - knots[i], weights?.[at - row] ?? 1, weights?.[at] ?? 1];
    const step = after * distance(pointAt(points, at), pointAt(points, at - row)) + Math.abs(after - before) * size;
    if (width > 0) most = Math.max(most, (degree * step) / width / lightest);
  }
  return most;
}

/** Its speed, and how far it gets from a point, for parameters up to ±`reach`. */
function pathLimits(path: Path, from: Point, reach: number, angleUnit: number): { speed: number; distance: number } {
  if (path.type === 'curve') return { speed: netSpeed(path.degree, path.knots, path), distance: radiusAbout(path.points, from) };
  if (path.type === 'line') return { speed: norm(path.direction), distance: distance(path.origin, from) + reach * norm(path.direction) };
  if (path.type !== 'ellipse') throw new InputError(`its move cannot be bounded on a surface that is swept from a ${path.type}`);
  const radius = Math.max(path.a, path.b);
  return { speed: radius * angleUnit, distance: distance(path.origin, from) + radius };
}

/** Limits on ‖Sᵤ‖ and ‖Sᵥ‖ wherever |v| is within `reach`. */
function speeds(carrier: Carrier, reach: number, angleUnit: number): number[] {
  switch (carrier.type) {
    case 'plane':
      return [1, 1];
    case 'cone':
      return [(Math.abs(carrier.radius) + Math.abs(carrier.slope) * reach) * angleUnit, Math.sqrt(1 + carrier.slope ** 2)];
    case 'torus':
      return [(Math.abs(carrier.major) + carrier.minor) * angleUnit, carrier.minor * angleUnit];
    case 'extruded':
      return [pathLimits(carrier.profile, [0, 0, 0], 0, angleUnit).speed, norm(carrier.direction)];
    case 'revolved': {
      const { speed, distance: radius } = pathLimits(carrier.profile, carrier.origin, reach, angleUnit);
      return [radius * angleUnit, speed];
    }
    case 'surface':
      return [carrier, transposeSurface(carrier)].map((net) => netSpeed(net.degree[0], net.knots[0], net));
  }
}

/**
 * A scaling of (u, v) under which the distance between points of these curves is at least their distance on the surface:
 * ‖ΔS‖ ≤ a |Δu| + b |Δv| ≤ √2 ‖(a Δu, b Δv)‖.
 */
export function spaceMetric(carrier: Carrier, angleUnit: number, curves: readonly NurbsCurve[]): Transform {
  const reach = Math.max(...curves.map(({ points }) => boxOfPoints(points)).flatMap(({ min, max }) => [-min[1], max[1]]));
  const [a, b] = speeds(carrier, reach, angleUnit).map((speed) => Math.SQRT2 * MARGIN * speed + 1e-20);
  return [a, 0, 0, 0, 0, b, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1];
}
