/** Surfaces of revolution about the z axis as rational nets: Wang, Wang and Zheng (2001), 7.5 and 7.6. */
import { InputError } from '../../errors.js';
import { curvePoint } from '../evaluate.js';
import { bezierCurve, curveSpans } from '../spline/net.js';
import type { NurbsCurve, NurbsSurface } from '../types.js';
import { validateFreeform } from '../validate.js';

/** How far from round, or from its plane, a curve may be, as a share of its size. */
const SLACK = 1e-9;

function demandPositive(weights: readonly number[]): void {
  if (!weights.every((weight) => weight > 0 && weight < Infinity)) {
    throw new InputError(`weights must be positive, not ${weights.join(', ')}`);
  }
}

/** Theorem 7.5.1: the unit arc that reaches `halfAngle` to each side of the y axis, with h₁ = √(h₀h₂) cos θ. */
export function quadraticArc(halfAngle: number, [h0, h2]: readonly [number, number] = [1, 1]): NurbsCurve {
  if (!(halfAngle > 0 && halfAngle < Math.PI / 2)) throw new InputError(`the half angle is ${halfAngle}, and must lie between 0 and π/2`);
  demandPositive([h0, h2]);
  const [sin, cos] = [Math.sin(halfAngle), Math.cos(halfAngle)];
  return bezierCurve(
    [
      [-sin, cos, 0],
      [0, 1 / cos, 0],
      [sin, cos, 0],
    ],
    [h0, Math.sqrt(h0 * h2) * cos, h2],
  );
}

/** Theorem 7.5.3: the unit half circle from −x to +x, on the given side of the x axis, with h₃ = 9h₁h₂/h₀. */
export function cubicSemicircle([h0, h1, h2]: readonly [number, number, number] = [3, 1, 1], side: 1 | -1 = 1): NurbsCurve {
  demandPositive([h0, h1, h2]);
  const h3 = (9 * h1 * h2) / h0;
  const [first, second] = [(4 * h0 * h2) / (3 * h1 * h1), (4 * h1 * h3) / (3 * h2 * h2)].map((square) => side * Math.sqrt(square));
  return bezierCurve(
    [
      [-1, 0, 0],
      [-1, first, 0],
      [1, second, 0],
      [1, 0, 0],
    ],
    [h0, h1, h2, h3],
  );
}

/** On a span of degree n, x² + y² − r²w² has degree 2n, so it vanishes if it does at 2n + 1 places. */
function radiusOf(arc: NurbsCurve): number {
  const radii = curveSpans(arc).flatMap((span) =>
    Array.from({ length: 2 * arc.degree + 1 }, (_, i) => {
      const [start, end] = [span.knots[0], span.knots[arc.degree + 1]];
      const [x, y] = curvePoint(span, start + ((end - start) * i) / (2 * arc.degree));
      return Math.hypot(x, y);
    }),
  );
  const isRound = radii.every((radius) => Math.abs(radius - radii[0]) < SLACK * radii[0]);
  if (!isRound) throw new InputError('the arc is not part of a circle about the z axis');
  return radii[0];
}

/**
 * Theorem 7.5.2: a profile in the plane x = 0, turned so that its y axis follows the arc. u runs along the profile and
 * v along the arc, whose radius and height do not matter. Both may have any degree and knots. The turn is not even in v.
 */
export function revolveRational(profile: NurbsCurve, arc: NurbsCurve): NurbsSurface {
  for (const curve of [profile, arc]) validateFreeform(curve);
  if (profile.radii || arc.radii) throw new InputError('an interval net cannot be revolved');
  const reach = profile.points.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (profile.points.some((x, at) => at % 3 === 0 && Math.abs(x) > SLACK * reach)) {
    throw new InputError('the profile must lie in the plane x = 0');
  }
  const radius = radiusOf(arc);
  const [rows, columns] = [profile.points.length / 3, arc.points.length / 3];
  const [points, weights] = [new Float64Array(3 * rows * columns), new Float64Array(rows * columns)];
  for (let i = 0, at = 0; i < rows; i++) {
    const [y, z] = [profile.points[3 * i + 1] / radius, profile.points[3 * i + 2]];
    for (let j = 0; j < columns; j++, at++) {
      points.set([y * arc.points[3 * j], y * arc.points[3 * j + 1], z], 3 * at);
      weights[at] = (profile.weights?.[i] ?? 1) * (arc.weights?.[j] ?? 1);
    }
  }
  return { type: 'surface', degree: [profile.degree, arc.degree], knots: [profile.knots, arc.knots], points, weights };
}

/** Example 7.6.1: the unit sphere where x, y, z ≥ 0, as one biquadratic patch with its pole at u = 0. */
export function sphereOctantPatch(): NurbsSurface {
  const weights = [2, Math.SQRT2, 2];
  return revolveRational(
    bezierCurve(
      [
        [0, 0, 1],
        [0, 1, 1],
        [0, 1, 0],
      ],
      weights,
    ),
    bezierCurve(
      [
        [1, 0, 0],
        [1, 1, 0],
        [0, 1, 0],
      ],
      weights,
    ),
  );
}

/** Example 7.6.2: the unit sphere where y ≥ 0, as one bicubic patch with poles at u = 0 and u = 1. */
export function hemispherePatch(): NurbsSurface {
  return revolveRational(
    bezierCurve(
      [
        [0, 0, 1],
        [0, 2, 1],
        [0, 2, -1],
        [0, 0, -1],
      ],
      [3, 1, 1, 3],
    ),
    cubicSemicircle(),
  );
}
