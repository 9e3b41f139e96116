/** How far a point of a surface moves when a curve in its parameters does. docs/guarantee.md has the derivation. */
import { InputError } from '../errors.js';
import { boxOfPoints, looseBox, unionOf } from '../geometry/box.js';
import type { Carrier, Parametrised, Path } from '../geometry/exchange/types.js';
import { radiusAbout, roundUp } from '../geometry/rounding.js';
import { stretchBound } from '../geometry/stretch.js';
import { fromColumns } from '../geometry/transform.js';
import type { Curve, NurbsCurve, Point, Range, Surface, Transform } from '../geometry/types.js';
import { distance, norm } from '../geometry/vector.js';
import { sumOf, type Bound } from './bound.js';
import { asTensor } from './difference.js';
import { splineForm } from './enclosure.js';
import { prove, type ProofOptions } from './prover.js';
import { SPEED_MARGIN, netJumps, netSpeeds } from './speed.js';
import type { SplineForm } from './spline-form.js';

/** Its speed, and how far it gets from a point, for parameters up to ±`reach`. */
function pathLimits(path: Path, from: Point, reach: number, angleUnit: number): { speed: number; distance: number } {
  if (path.type === 'curve') return { speed: netSpeeds(asTensor(path))[0], distance: radiusAbout(path.points, from) };
  if (path.type === 'line') return { speed: norm(path.direction), distance: distance(path.origin, from) + reach * norm(path.direction) };
  if (path.type === 'arc') {
    const radius = path.radius * stretchBound(fromColumns(path.xAxis, path.yAxis, [0, 0, 0], [0, 0, 0]));
    return {
      speed: (radius * (path.angles[1] - path.angles[0])) / (path.domain[1] - path.domain[0]),
      distance: distance(path.centre, from) + radius,
    };
  }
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
      return netSpeeds(asTensor(carrier));
  }
}

/** ‖ΔS‖ ≤ a |Δu| + b |Δv| ≤ √2 ‖(a Δu, b Δv)‖, for the speeds a and b. */
function metricOf(limits: readonly number[]): Transform {
  const [a, b] = limits.map((speed) => Math.SQRT2 * SPEED_MARGIN * speed + 1e-20);
  return [a, 0, 0, 0, 0, b, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1];
}

/** A scaling of (u, v) under which the distance between points of these curves is at least their distance on the carrier. */
export function spaceMetric({ carrier, angleUnit, uRate = 1, swapped }: Parametrised, curves: readonly NurbsCurve[]): Transform {
  const along = swapped ? 0 : 1;
  const reach = Math.max(...curves.map(({ points }) => boxOfPoints(points)).flatMap(({ min, max }) => [-min[along], max[along]]));
  const [u, v] = speeds(carrier, reach, angleUnit);
  return metricOf(swapped ? [v, uRate * u] : [uRate * u, v]);
}

/** A face has many trims and one surface. */
const forms = new WeakMap<Surface, SplineForm>();
const formOf = (surface: Surface): SplineForm => forms.get(surface) ?? forms.set(surface, splineForm(surface)).get(surface)!;

/** The ranges of u and v that hold the curves, with room for rounding and for `play`. */
function rangesAround(curves: readonly Curve[], play: readonly number[] = [0, 0]): Range[] {
  const { min, max } = unionOf(curves.map(looseBox));
  return [0, 1].map((d) => {
    const room = 1e-12 * Math.max(-min[d], max[d]) + play[d];
    return [min[d] - room, max[d] + room];
  });
}

/**
 * The same for a model's surface, from its speeds on the cells that the curves' box touches. It holds for the surface's spline
 * form, between its jumps. `trimMove` adds those and the form's slack, so take a bound from that.
 */
export function surfaceMetric(surface: Surface, curves: readonly Curve[]): Transform {
  return metricOf(netSpeeds(asTensor(formOf(surface).net), rangesAround(curves)));
}

export interface TrimOptions extends Pick<ProofOptions, 'tolerance' | 'precision' | 'sufficient'> {
  /** How far rounding may have moved the second trim along u and v. */
  play?: readonly number[];
}

/** Proved: ‖S(other(t)) − S(trim(t))‖ is nowhere greater. Add the bound of the surface's own move to it. */
export function trimMove(surface: Surface, trim: Curve, other: Curve, { play = [0, 0], tolerance, ...rest }: TrimOptions = {}): Bound {
  const [{ net, slack }, ranges] = [formOf(surface), rangesAround([trim, other], play)];
  const limits = netSpeeds(asTensor(net), ranges);
  const fixed = roundUp(2 * slack + netJumps(asTensor(net), ranges) + limits[0] * play[0] + limits[1] * play[1]);
  const left = tolerance === undefined ? undefined : (tolerance - fixed) / SPEED_MARGIN;
  return sumOf(prove(trim, other, { ...rest, tolerance: left, transform: metricOf(limits) }).bound, fixed);
}
