/** What a receiving system takes, and whether a shape already meets that. */
import { formOf } from '../geometry/spline/form.js';
import type { Freeform } from '../geometry/types.js';

export interface Target {
  /** The highest degree. */
  degree: number;
  /** No weights. */
  polynomial: boolean;
}

export function meetsTarget(geometry: Freeform, { degree, polynomial }: Target): boolean {
  const { degrees, rational } = formOf(geometry);
  return degrees.every((own) => own <= degree) && !(polynomial && rational);
}
