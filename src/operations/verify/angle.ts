/** The angle of an object whose distance is proved. */
import { linearPart } from '../../geometry/transform.js';
import { tiltBound } from '../../geometry/stretch.js';
import type { Transform } from '../../geometry/types.js';
import { chainOf, compositionError, type Placement } from '../../model/placement.js';
import type { PendingAngle } from '../../proof/angle/pending.js';
import type { Turn } from '../../proof/angle/search.js';
import { sameData } from '../../proof/compare.js';
import type { AngleGoal } from '../../reduction/goal.js';
import { MOST_DEGREES, angleFields, type AngleFactors } from '../shared/angle.js';
import { CAVEAT } from './caveats.js';
import { fail, type Finding } from './finding.js';

/** How far the placements of two copies turn their normals apart. `placed` is the second's transform, with whatever was applied first. */
export function tiltOf(before: Placement, after: Placement, placed: Transform = after.transform): number {
  const isSame = placed === after.transform && sameData(chainOf(before).map(linearPart), chainOf(after).map(linearPart));
  return isSame ? 0 : tiltBound(before.transform, placed, compositionError(before) + compositionError(after));
}

/** An angle that is not required is still worth knowing, so it is tried with ever wider limits. */
function turnOf({ prove }: PendingAngle, degrees: number, required: boolean): Turn {
  const first = prove(degrees);
  for (let turn = first, limit = degrees; !required && turn.bound === Infinity && turn.places.length && limit > 0;) {
    limit = Math.max(1.5 * limit, 1.3 * turn.attained);
    if (limit > MOST_DEGREES) return turn.attained ? turn : first;
    turn = prove(limit);
    if (turn.bound < Infinity) return turn;
  }
  return first;
}

export function withAngle(finding: Finding, angles: readonly PendingAngle[], goal: AngleGoal | undefined, factors: AngleFactors): Finding {
  if (!goal || finding.verdict !== 'proved') return finding;
  const { distortion, tilt = 0 } = factors;
  const own = (Math.max(goal.degrees - tilt, goal.required ? 0 : goal.degrees / 2) / distortion) * (1 - 1e-9);
  const turns = angles.map((angle) => [angle.part, turnOf(angle, own, goal.required)] as const);
  const fields = angleFields(turns, factors);
  if (fields.angle! <= goal.degrees) return { ...finding, ...fields };
  if (!goal.required) return { ...finding, ...fields, caveat: CAVEAT.angle(goal.degrees) };
  const isRefuted = turns.some(([, { attained }]) => attained / distortion - tilt > goal.degrees);
  return { ...finding, ...fail(isRefuted ? 'refuted' : 'undecided', fields.angleReason ?? 'a copy of it is placed at another angle') };
}
