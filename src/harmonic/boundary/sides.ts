/** One joined curve, or two that close a lens, cut into the sides of a patch. */
import { InputError } from '../../errors.js';
import { curveBreaks, curveDomain, remap } from '../../geometry/domain.js';
import { curveDerivatives, curvePoint } from '../../geometry/evaluate.js';
import { roughLength } from '../../geometry/spline/rational-form.js';
import type { Curve, Point, Range } from '../../geometry/types.js';
import { distance } from '../../geometry/vector.js';
import { degreesBetween } from '../measure.js';

export interface NamedCurve {
  curve: Curve;
  /** Names it in a message. */
  label: string;
}

export interface Side extends NamedCurve {
  source: number;
}

/** In degrees: Rhino's default angle tolerance. */
export const KINK = 1;

export const endsOf = (curve: Curve): Point[] => curveDomain(curve).map((t) => curvePoint(curve, t));

export function partOf(curve: Curve, ...ranges: Range[]): Curve {
  const segments = ranges.filter(([from, to]) => from < to).map((range) => ({ curve, range }));
  return { type: 'polycurve', segments, breaks: segments.length > 1 ? Float64Array.of(0, 1, 2) : Float64Array.from(segments[0].range) };
}

function halve(side: Side): Side[] {
  const domain = curveDomain(side.curve);
  const half = roughLength(side.curve) / 2;
  // The parameter's own middle is preferred, as it is where a circle or an ellipse has a knot.
  let cut = remap(0.5, [0, 1], domain);
  for (let step = (domain[1] - domain[0]) / 4, round = 0; round < 20; round++, step /= 2) {
    const excess = roughLength(side.curve, [domain[0], cut]) - half;
    if (Math.abs(excess) < 0.02 * half) break;
    cut -= Math.sign(excess) * step;
  }
  return [partOf(side.curve, [domain[0], cut]), partOf(side.curve, [cut, domain[1]])].map((curve) => ({ ...side, curve }));
}

function halveLongest(sides: readonly Side[]): Side[] {
  const lengths = sides.map(({ curve }) => roughLength(curve));
  const longest = lengths.indexOf(Math.max(...lengths));
  return sides.toSpliced(longest, 1, ...halve(sides[longest]));
}

const turns = (curve: Curve, before: number, after: number): boolean =>
  degreesBetween(curveDerivatives(curve, before, 1, true)[1], curveDerivatives(curve, after, 1)[1]) > KINK;

/** The parameters of the corners between its ends. */
export const kinksOf = (curve: Curve): number[] =>
  curveBreaks(curve)
    .slice(1, -1)
    .filter((t) => turns(curve, t, t));

function cutAtKinks(whole: Side, tolerance: number): Side[] {
  const { curve } = whole;
  const [start, end] = curveDomain(curve);
  const closed = distance(...(endsOf(curve) as [Point, Point])) <= tolerance;
  const kinks = kinksOf(curve);
  const smoothSeam = closed && !turns(curve, end, start);
  if (smoothSeam && !kinks.length) return halve(whole).flatMap(halve);
  const cuts = smoothSeam ? kinks : [start, ...kinks, end];
  const parts = cuts.slice(1).map((to, i) => partOf(curve, [cuts[i], to]));
  if (smoothSeam) parts.push(partOf(curve, [kinks[kinks.length - 1], end], [start, kinks[0]]));
  if (parts.length === 1 && !closed) {
    throw new InputError(`${whole.label} is one open curve with no corner, and a patch needs 2, 3 or 4 sides`);
  }
  if (parts.length > 4) {
    throw new InputError(`${whole.label} has ${parts.length} sides between its corners, and above 4 they must close a hole`);
  }
  const sides = parts.map((part, i) => ({ ...whole, curve: part, label: `side ${i + 1} of ${whole.label}` }));
  return sides.length === 1 ? halveLongest(sides) : sides;
}

/** Two, three or four sides. A lone curve is cut at its corners, or in four if it has none. A lens has its longer side halved. */
export function sidesOf(curves: readonly NamedCurve[], tolerance: number): Side[] {
  const given = curves.map((named, source) => ({ ...named, source }));
  const lengths = given.map(({ curve }) => roughLength(curve));
  // A generous tolerance is leave to move an edge, and does not make the two ends of a curve one.
  const near = Math.min(tolerance, Math.max(...lengths) / 50);
  const short = given.find((_, i) => lengths[i] <= near);
  if (short) throw new InputError(`${short.label} is no longer than the tolerance, so it cannot be a side`);
  const sides = given.length === 1 ? cutAtKinks(given[0], near) : given;
  if (sides.length > 2) return sides;
  const [[a, b], [c, d]] = sides.map(({ curve }) => endsOf(curve));
  const gap = Math.min(Math.max(distance(a, c), distance(b, d)), Math.max(distance(a, d), distance(b, c)));
  return gap <= near ? halveLongest(sides) : sides;
}
