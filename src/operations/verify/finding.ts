/** What `verify` says of one object. */
import { InputError } from '../../errors.js';
import type { ModelObject } from '../../model/model.js';
import type { ReportRow } from '../../model/report.js';
import type { Units } from '../../model/units.js';
import { formatBound, formatLength } from '../../model/wording.js';
import type { Bound } from '../../proof/bound.js';
import type { Comparison } from '../../proof/compare.js';
import type { AngleFields } from '../shared/angle.js';
import { CAVEAT } from './caveats.js';
import { seemAlike } from './samples.js';

export interface Witness {
  /** Of a Brep, as in `face 3`. */
  part?: string;
  /** [t] or [u, v]. A vertex has none. */
  parameter?: number[];
  /** Proved: the two are at least this far apart there, as placed. */
  distance: number;
}

export interface VerifyRow extends ReportRow, AngleFields {
  bound?: Bound;
  /** Absent on what was not compared, and on an instance that is in order, since its objects have the verdicts. */
  verdict?: 'proved' | 'refuted' | 'undecided';
  /** The largest distance that was found. */
  witness?: Witness;
  /** Whether only the result has it. */
  added?: boolean;
  /** Its id in the result, if that is another. */
  pairedWith?: string;
  pairedBy?: 'name' | 'shape';
  /** Whether it was reversed, swapped, rescaled or reordered before it was compared. */
  reparametrised?: boolean;
  /** Whether the bound is on the Hausdorff distance, and not at equal parameters. */
  hausdorff?: boolean;
}

export interface Finding extends Omit<VerifyRow, 'id' | 'type'> {
  /** The heading under which the verdict's line counts it. */
  caveat?: string;
}

export const fail = (verdict: 'refuted' | 'undecided', reason: string): Finding => ({ status: 'failed', verdict, reason });

export const passOver = (caveat: string, reason: string): Finding => ({ status: 'skipped', reason, caveat });

/** What cannot be compared is undecided. */
export function findingOf(find: () => Finding): Finding {
  try {
    return find();
  } catch (error) {
    if (error instanceof InputError) return fail('undecided', error.message);
    throw error;
  }
}

export function judge(comparison: Comparison, tolerance: number, units: Units): Finding {
  const { bound, cause, attained, at, part, shapes, reparametrised, hausdorff } = comparison;
  const found = {
    ...(bound < Infinity && { bound }),
    ...(attained > 0 && { witness: { part, parameter: at, distance: attained } }),
    ...(reparametrised && { reparametrised }),
    ...(hausdorff && { hausdorff }),
  };
  if (bound <= tolerance) return { status: bound ? 'reduced' : 'unchanged', verdict: 'proved', ...found };
  if (attained <= tolerance) {
    const range = `${formatLength(attained, units, 15)} and ${formatLength(bound, units, 15)}`;
    const reach = bound < Infinity ? `, so it may have moved up to ${formatBound(bound, units)}` : '';
    return { ...fail('undecided', cause ? cause + reach : `it cannot be decided: the distance is between ${range}`), ...found };
  }
  const place = !at ? '' : at.length === 1 ? ` at t = ${at[0]}` : ` at (u, v) = (${at.join(', ')})`;
  const digits = Math.min(15, Math.max(4, 2 - Math.floor(Math.log10(attained / tolerance - 1))));
  const apart = formatLength(attained, units, digits);
  if (!shapes || !at || !seemAlike(shapes, at, Math.max(tolerance, attained / 10) / 2)) {
    return { ...fail('refuted', `${part ?? 'it'} has moved ${apart}${place}`), ...found };
  }
  const reason =
    `${part ?? 'it'} is ${apart} from its source at equal parameters,${place}, and may be the same shape with other parameters: ` +
    'tolband check measures to the nearest point';
  return { ...fail('refuted', reason), ...found, caveat: CAVEAT.parameters };
}

/** Finds what became of each of the source's objects, and which of the result's came from none. */
export interface Pairing {
  /** Instances are asked for after the objects that they place. */
  find(object: ModelObject): Finding;
  /** An exchange file has one for each scale at which the object is placed. */
  counterpartsOf(object: ModelObject): ModelObject[];
  /** Asked for last. */
  added(): [ModelObject, Finding][];
  /** What is wrong with the result as a whole, if anything. */
  doubt?: string;
}
