/** Angles that are proved after the distance, once it is settled which part is which. */
import { sumOf } from '../bound.js';
import { proveForms } from '../prover.js';
import type { SplineForm } from '../spline-form.js';
import type { Region } from './region.js';
import { NO_TURN, type Turn } from './search.js';

export interface PendingAngle {
  /** As in `face 3`. */
  part?: string;
  prove(degrees: number): Turn;
}

/** `tolerance` is the distance that was proved. */
export function angleBetweenForms(
  forms: () => readonly [SplineForm, SplineForm],
  region: Region | undefined,
  tolerance = Infinity,
): PendingAngle {
  return {
    prove: (degrees) => proveForms(...forms(), { angle: { degrees, region, across: tolerance }, sufficient: Infinity }).turn ?? NO_TURN,
  };
}

/** Two ways to prove one angle. */
export const eitherAngle = (first: PendingAngle, second: PendingAngle): PendingAngle => ({
  prove(degrees) {
    const turn = first.prove(degrees);
    const other = turn.bound === Infinity && !turn.attained ? second.prove(degrees) : turn;
    return other.bound < Infinity ? other : turn;
  },
});

/** The angle from a to c, from a slight one between a and b, and the one between b and c. */
export const chainedAngle = (slight: PendingAngle, main: PendingAngle): PendingAngle => ({
  prove(degrees) {
    const first = slight.prove(degrees / 4);
    if (first.bound === Infinity) return { ...first, attained: 0 };
    const second = main.prove((degrees - first.bound) * (1 - 1e-9));
    const leftOut = second.leftOut ?? first.leftOut;
    return {
      ...second,
      bound: sumOf(first.bound, second.bound),
      attained: Math.max(0, second.attained - first.bound),
      leftOut: leftOut && { ...leftOut, size: (first.leftOut?.size ?? 0) + (second.leftOut?.size ?? 0) },
    };
  },
});
