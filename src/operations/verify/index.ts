import { InputError } from '../../errors.js';
import type { Model } from '../../model/model.js';
import { TOLERANCE_KEY, isDrawing, recordedLength } from '../../model/records.js';
import { createReport, rowFor, type Outcome, type Progress, type Report } from '../../model/report.js';
import { resolvePositiveLength, type Length } from '../../model/units.js';
import { formatLength, plural } from '../../model/wording.js';
import { defaultTolerance } from '../shared/settings.js';
import { pairById } from './by-id.js';
import { fail, type VerifyRow } from './finding.js';

export type { VerifyRow };

export interface VerifyOptions extends Progress {
  /** By default, the one that the result records. */
  tolerance?: Length;
}

export interface VerifyReport extends Report<VerifyRow> {
  tolerance: number;
}

function toleranceFor(source: Model, result: Model, given: Length | undefined): { tolerance: number; notes: string[] } {
  if (given !== undefined) return { tolerance: resolvePositiveLength(given, source.units, 'the tolerance'), notes: [] };
  const recorded = recordedLength(result.userText, TOLERANCE_KEY);
  if (recorded) return { tolerance: recorded, notes: [] };
  const { tolerance } = defaultTolerance(source);
  return {
    tolerance,
    notes: [`The result records no tolerance, so the default of reduce was used: ${formatLength(tolerance, source.units)}.`],
  };
}

/**
 * Proves again, from the two models alone, that each object of the result is within the tolerance of the source's object
 * with the same id. No stored bound is believed. The outcome's model is the result.
 *
 * @example
 * const { report } = await verify(source, result, { tolerance: 0.01 });
 */
export async function verify(source: Model, result: Model, options: VerifyOptions = {}): Promise<Outcome<VerifyReport>> {
  const isExchange = !!result.origin?.stored;
  const isConverted = isExchange && !source.origin?.stored;
  // A model with no units is written to STEP as mm.
  if (source.units !== result.units && !(isConverted && source.units === 'none' && result.units === 'mm')) {
    throw new InputError(`the source's units are ${source.units}, and the result's are ${result.units}`);
  }
  const { tolerance, notes } = toleranceFor(source, result, options.tolerance);
  const pairing = (isConverted ? (await import('./converted.js')).pairConverted : pairById)(source, result, tolerance);
  const design = source.objects.filter((object) => !isDrawing(object));
  const rows = design.map((object, i): VerifyRow => {
    options.onProgress?.(i, design.length);
    try {
      return { ...rowFor(object), ...pairing.find(object) };
    } catch (error) {
      if (error instanceof InputError) return { ...rowFor(object), ...fail('undecided', error.message) };
      throw error;
    }
  });
  const known = new Map(source.objects.map((object) => [object.id, object]));
  const added = result.objects.filter((object) => pairing.isAdded(object, known));
  const drawings = added.filter(isDrawing).length;
  const marked = drawings ? ` (${drawings} marked as drawn by tolband)` : '';
  if (isExchange) for (const object of added) rows.push({ ...rowFor(object), ...fail('undecided', 'the source does not have it') });
  else if (added.length) notes.push(`No bound covers the result's ${plural(added.length, 'object')} that the source lacks${marked}.`);
  if (pairing.doubt) rows.push({ id: 'structure', type: 'product structure', ...fail('undecided', pairing.doubt) });
  if (!rows.some(({ verdict }) => verdict)) notes.push('There is nothing to verify: the source has no NURBS curves or surfaces.');
  const { objects, notes: earlierNotes, ...head } = createReport('verify', source, rows);
  return { model: result, report: { ...head, tolerance, objects, notes: [...earlierNotes, ...notes] } };
}
