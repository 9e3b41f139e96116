/** tolband's own records, which are user text so that every format carries them. */
import type { ModelObject, UserText } from './model.js';

/** On a reduced object: the sum of the proved bounds of every reduction that it went through. */
export const BOUND_KEY = 'tolband.bound';

/** On a reduced model: the sum of the tolerances of those reductions. */
export const TOLERANCE_KEY = 'tolband.tolerance';

/** On both: the version of these records. */
export const VERSION_KEY = 'tolband.version';

/** On what tolband drew to show something (a band's limits, a label, measured points): what it shows. */
export const DRAWING_KEY = 'tolband.drawing';

/** A drawing is no part of the design: it is not annotated, measured against or verified. */
export function isDrawing({ userText }: ModelObject): boolean {
  return userText?.[DRAWING_KEY] !== undefined;
}

/** Undefined if the record is missing, or has been edited into something that is no length. */
export function recordedLength(userText: UserText | undefined, key: string): number | undefined {
  const text = userText?.[key]?.trim();
  const value = text ? Number(text) : NaN;
  return value >= 0 && value < Infinity ? value : undefined;
}
