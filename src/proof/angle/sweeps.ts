/** A profile's tangent does not bound the normal of a surface that is swept from it, so each such surface is proved as well. */
import type { Sweep } from '../../geometry/exchange/types.js';
import { radiusAbout } from '../../geometry/rounding.js';
import { bezierCurve } from '../../geometry/spline/net.js';
import type { Curve, NurbsCurve, Point, Surface } from '../../geometry/types.js';
import { add, norm, pointAt, scale } from '../../geometry/vector.js';
import { largestOf } from '../bound.js';
import { prove, type Proof, type ProofOptions } from '../prover.js';
import { NO_TURN } from './search.js';

const STRIP_ANGLE = 0.1;

/** The angle is the same all along a sweep, so a strip of it will do. A power of two scales a direction exactly. */
function stripOf(sweep: Sweep, profile: Curve, size: number): Surface {
  const stepAlong = (direction: Point, length: number): Point => scale(direction, 2 ** Math.ceil(Math.log2(length / norm(direction))));
  if (sweep.type === 'extruded') {
    return { type: 'sum', curves: [profile, bezierCurve([[0, 0, 0], stepAlong(sweep.direction, size)])], offset: [0, 0, 0] };
  }
  const axis = [sweep.origin, add(sweep.origin, stepAlong(sweep.axis, size + norm(sweep.origin)))] as const;
  return { type: 'revolution', profile, axis, angles: [0, STRIP_ANGLE], domain: [0, STRIP_ANGLE], transposed: true };
}

/** As `prove`, with the worst angle of the profile and its sweeps. A sweep that could not be read is undefined, and has no angle. */
export function proveProfile(source: NurbsCurve, candidate: Curve, sweeps: readonly (Sweep | undefined)[], options: ProofOptions): Proof {
  const proof = prove(source, candidate, options);
  const size = radiusAbout(source.points, pointAt(source.points, 0));
  let { turn } = proof;
  for (const sweep of sweeps) {
    if (!turn || turn.bound === Infinity) break;
    const strip =
      sweep && prove(stripOf(sweep, source, size), stripOf(sweep, candidate, size), { angle: options.angle, sufficient: Infinity }).turn;
    if (!strip) return { ...proof, turn: NO_TURN };
    const strips = sweep.type === 'revolved' ? Math.ceil((2 * Math.PI) / STRIP_ANGLE) : Infinity;
    const leftOut = strip.leftOut && { ...strip.leftOut, size: strips * strip.leftOut.size };
    turn = { ...strip, bound: largestOf([turn.bound, strip.bound]), leftOut: leftOut ?? turn.leftOut };
  }
  return { ...proof, turn };
}
