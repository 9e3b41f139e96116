/** The angle as reduce and verify take it, and as their reports tell it. */
import { InputError, Unreachable } from '../../errors.js';
import { roundDown, roundUp } from '../../geometry/rounding.js';
import type { Model } from '../../model/model.js';
import type { StoredSpline } from '../../model/stored.js';
import { formatAngle, formatBound, formatLength, formatParameter, plural } from '../../model/wording.js';
import type { Turn } from '../../proof/angle/search.js';
import { EXACT, largestOf, scaledBy, sumOf, type Bound } from '../../proof/bound.js';
import { missesAngle, type AngleGoal, type Goal, type Reduced } from '../../reduction/goal.js';

/** Slopes are compared, and they grow without end towards a right angle. */
export const MOST_DEGREES = 60;

export interface AngleOptions {
  /** In degrees: the most that a normal, or a curve's tangent, may turn. By default half the model's angle tolerance, or 0.5. */
  angle?: number | string | false;
}

/** A place where the source has no normal or tangent, around which the angle says nothing. */
export interface AngleLeftOut {
  /** As in `face 3`. */
  part?: string;
  parameter: number[];
  /** Proved: all that is left out of a curve is no longer, and of a surface no larger. */
  length?: number;
  area?: number;
}

export interface AngleFields {
  /** Proved, in degrees: no normal or tangent has turned further. */
  angle?: Bound;
  /** Why there is no `angle`. */
  angleReason?: string;
  leftOut?: AngleLeftOut[];
}

/** By default both faces of an edge may turn, and together they stay within the model's own tolerance. */
export function resolveAngle({ angleTolerance = 1 }: Model, given: AngleOptions['angle']): AngleGoal | undefined {
  if (given === undefined) return { degrees: Math.min(Number((angleTolerance / 2).toPrecision(5)), MOST_DEGREES), required: false };
  const text = String(given).normalize('NFKC').trim().toLowerCase();
  if (['false', 'off', 'none'].includes(text)) return undefined;
  const digits = /^\+?((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(?:°|o|度|deg(?:rees?)?)?$/.exec(text)?.[1];
  const degrees = Number(digits);
  if (!(degrees > 0 && degrees <= MOST_DEGREES)) {
    throw new InputError(
      `the angle must be above 0 and at most ${MOST_DEGREES} degrees, written like 0.5, or off, not ${JSON.stringify(String(given))}`,
    );
  }
  return { degrees, required: true };
}

function whyMissed({ attained, places: [place], leftOut }: Turn): string {
  if (attained) return `it turns by ${formatLength(attained, 'none')}° or more at ${formatParameter(place)}`;
  if (place) return `it cannot be decided near ${formatParameter(place)}`;
  return leftOut
    ? `the source has no direction on much of it, around ${formatParameter(leftOut.at)}`
    : 'it, or a surface that is swept from it, cannot be read';
}

/** Throws unless the angle holds or is not required. */
export function demandAngle(reduced: Reduced, { angle }: Goal): Reduced {
  if (!angle?.required || !missesAngle(reduced)) return reduced;
  throw new Unreachable(`no fit was found that keeps the angle: in the best, ${whyMissed(reduced.turn!)}`);
}

/** What an object's placements do to what was proved in its own coordinates. */
export interface AngleFactors {
  /** The most by which they multiply a length, and an angle. */
  stretch: number;
  distortion: number;
  /** What they add to an angle, in degrees, where the result is placed in another way. */
  tilt?: number;
}

/** A stored spline's, in its object's coordinates. */
export function placedTurn(turn: Turn, { placing }: StoredSpline): Turn {
  if (!placing) return turn;
  const { bound, attained, leftOut } = turn;
  const size = leftOut && roundUp(leftOut.size * placing.stretch ** leftOut.at.length);
  return {
    ...turn,
    bound: scaledBy(bound, placing.distortion),
    attained: roundDown(attained / placing.distortion),
    leftOut: leftOut && { ...leftOut, size: size! },
  };
}

/** An object's angle from its parts'. */
export function angleFields(
  parts: Iterable<readonly [part: string | undefined, Turn | undefined]>,
  { stretch, distortion, tilt = 0 }: AngleFactors,
): AngleFields {
  if (tilt === Infinity) return { angleReason: 'a copy of it is placed at another angle' };
  let most = sumOf(EXACT, tilt);
  const [missed, leftOut]: [string[], AngleLeftOut[]] = [[], []];
  for (const [part, turn] of parts) {
    if (turn?.bound === Infinity) missed.push(`${part ? `${part}: ` : ''}${whyMissed(turn)}`);
    else if (turn) most = largestOf([most, sumOf(scaledBy(turn.bound, distortion), tilt)]);
    if (!turn?.leftOut || turn.bound === Infinity) continue;
    const { at, size } = turn.leftOut;
    leftOut.push({ part, parameter: at, ...(size < Infinity && { [at.length === 1 ? 'length' : 'area']: size * stretch ** at.length }) });
  }
  if (!missed.length) return { angle: most, ...(leftOut.length && { leftOut }) };
  if (distortion === Infinity) return { angleReason: 'a block flattens it' };
  const others = missed.length > 1 ? `, and ${missed.length - 1} more of its parts miss it too` : '';
  return { angleReason: `${missed[0]}${others}${most ? `. The rest turns by at most ${formatAngle(most)}` : ''}` };
}

export function angleCaveats(rows: readonly AngleFields[], units: Model['units']): string[] {
  const missed = rows.filter(({ angleReason }) => angleReason).length;
  return [
    ...(missed ? [`The angle is not proved for ${plural(missed, 'object')}, where only the distance holds.`] : []),
    ...leftOutCaveats(rows, units),
  ];
}

/** One sentence, if anything is left out. */
export function leftOutCaveats(rows: readonly AngleFields[], units: Model['units']): string[] {
  const places = rows.flatMap(({ leftOut }) => leftOut ?? []);
  const sizes = (['length', 'area'] as const).flatMap((key) => {
    const own = places.filter(({ parameter }) => (parameter.length === 1) === (key === 'length'));
    const total = own.reduce((sum, place) => sum + (place[key] ?? Infinity), 0);
    if (!own.length) return [];
    const size =
      total < Infinity ? `at most ${formatBound(total, units, 2)}${key === 'area' && units !== 'none' ? '²' : ''}` : 'thin strips';
    return `${size} of ${plural(own.length, key === 'area' ? 'surface' : 'curve')}`;
  });
  return sizes.length ? [`The angle leaves out ${sizes.join(' and ')}, where the source has no normal or tangent.`] : [];
}
