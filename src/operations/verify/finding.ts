/** What `verify` says of one object. */
import type { ModelObject } from '../../model/model.js';
import type { ReportRow } from '../../model/report.js';
import type { Units } from '../../model/units.js';
import { formatLength } from '../../model/wording.js';
import type { Comparison } from '../../proof/compare.js';

export interface Witness {
  /** Of a Brep, as in `face 3`. */
  part?: string;
  /** [t] or [u, v]. A vertex has none. */
  parameter?: number[];
  /** Proved: the two are at least this far apart there, as placed. */
  distance: number;
}

export interface VerifyRow extends ReportRow {
  /** Absent on what has no parameters to compare, such as a mesh. */
  verdict?: 'proved' | 'refuted' | 'undecided';
  /** The largest distance that was found. */
  witness?: Witness;
}

export function judge({ bound, attained, at, part }: Comparison, tolerance: number, units: Units): Finding {
  const found = { ...(bound < Infinity && { bound }), ...(attained > 0 && { witness: { part, parameter: at, distance: attained } }) };
  if (bound <= tolerance) return { status: bound ? 'reduced' : 'unchanged', verdict: 'proved', ...found };
  if (attained <= tolerance) {
    const range = `${formatLength(attained, units, 15)} and ${formatLength(bound, units, 15)}`;
    return { status: 'failed', verdict: 'undecided', reason: `it cannot be decided: the distance is between ${range}`, ...found };
  }
  const place = !at ? '' : at.length === 1 ? ` at t = ${at[0]}` : ` at (u, v) = (${at.join(', ')})`;
  const digits = Math.min(15, Math.max(4, 2 - Math.floor(Math.log10(attained / tolerance - 1))));
  return {
    status: 'failed',
    verdict: 'refuted',
    reason: `${part ?? 'it'} has moved ${formatLength(attained, units, digits)}${place}`,
    ...found,
  };
}

export type Finding = Omit<VerifyRow, 'id' | 'type'>;

export const fail = (verdict: 'refuted' | 'undecided', reason: string): Finding => ({ status: 'failed', verdict, reason });

/** For what has no parameters to compare. */
export function passOver({ geometry }: ModelObject, isMissing: boolean): Finding {
  if (geometry.type === 'foreign' && geometry.defect) return fail('undecided', `it could not be read: ${geometry.defect}`);
  return { status: 'skipped', reason: `it is not a curve or surface${isMissing ? ', and is missing from the result' : ''}` };
}

/** Finds what became of each of the source's objects, and which of the result's came from none. */
export interface Pairing {
  find(object: ModelObject): Finding;
  isAdded(object: ModelObject, sources: ReadonlyMap<string, ModelObject>): boolean;
  /** What is wrong with the result as a whole, if anything. */
  doubt?: string;
}
