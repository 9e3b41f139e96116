/** Options that reduce, verify and inspect share. */
import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import type { Model } from '../../model/model.js';
import { unitScale } from '../../model/units.js';
import { formatLength } from '../../model/wording.js';
import type { Target } from '../../reduction/target.js';

export interface TargetOptions {
  /** The highest degree that the receiving system takes. 3 by default. */
  degree?: number;
  /** Whether it takes no weights. */
  polynomial?: boolean;
}

export function resolveTarget({ degree = 3, polynomial = false }: TargetOptions): Target {
  if (!Number.isInteger(degree) || degree < 1 || degree > LIMITS.degree) {
    throw new InputError(`the degree must be a whole number from 1 to ${LIMITS.degree}, not ${degree}`);
  }
  return { degree, polynomial: Boolean(polynomial) };
}

/** A quarter of the model's own: an edge and its face each move that far, so no gap grows by more than half. */
export function defaultTolerance({ tolerance, units, origin }: Model): { tolerance: number; notes: string[] } {
  if (tolerance) return { tolerance: tolerance / 4, notes: origin?.toleranceNote ? [origin.toleranceNote] : [] };
  const assumed = units === 'none' ? 0.001 : 0.01 * unitScale('mm', units);
  return {
    tolerance: assumed / 4,
    notes: [`The model states no tolerance, so ${formatLength(assumed, units)} was assumed, and a quarter of it used.`],
  };
}
