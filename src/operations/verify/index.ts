import { InputError } from '../../errors.js';
import { hiddenIn } from '../../model/drawings.js';
import type { Model, ModelObject } from '../../model/model.js';
import { TOLERANCE_KEY, recordedLength } from '../../model/records.js';
import { createReport, rowFor, type Outcome, type Progress, type Report } from '../../model/report.js';
import { resolvePositiveLength, type Length } from '../../model/units.js';
import { formatLength, plural } from '../../model/wording.js';
import { leftOutCaveats, resolveAngle, type AngleOptions } from '../shared/angle.js';
import { defaultTolerance } from '../shared/settings.js';
import { CAVEAT, fileCaveats, losesBands, sentencesOf } from './caveats.js';
import { fail, findingOf, type Finding, type VerifyRow } from './finding.js';
import { pairModels } from './paired.js';
import { gapReviewer } from './stated-gaps.js';
import { drawingsIn, looksDrawn } from './unpaired.js';

export type { VerifyRow };

export interface VerifyOptions extends AngleOptions, Progress {
  /** By default, the one that the result records. */
  tolerance?: Length;
}

export interface VerifyReport extends Report<VerifyRow> {
  tolerance: number;
  /** The limit, in degrees, unless there is none. Only one that was given is a requirement. */
  angle?: number;
  /** What the verdict does not cover, as sentences that belong beside it. */
  caveats: string[];
}

const NAMED = 5;

function toleranceFor(source: Model, result: Model, given: Length | undefined): Pick<VerifyReport, 'tolerance' | 'caveats' | 'notes'> {
  if (given !== undefined) return { tolerance: resolvePositiveLength(given, source.units, 'the tolerance'), caveats: [], notes: [] };
  const recorded = recordedLength(result.userText, TOLERANCE_KEY);
  if (recorded) {
    return { tolerance: recorded, caveats: ['The tolerance was taken from the result: give --tolerance to set your own.'], notes: [] };
  }
  const { tolerance } = defaultTolerance(source);
  const note = `The result records no tolerance, so the default of reduce was used: ${formatLength(tolerance, source.units)}.`;
  return { tolerance, caveats: [], notes: [note] };
}

function notesOn(rows: readonly VerifyRow[], drawings: number): string[] {
  const pairs = (['name', 'shape'] as const).map((by) => {
    const own = rows.filter(({ pairedBy }) => pairedBy === by);
    const named = own.slice(0, NAMED).map(({ id, pairedWith }) => `${id} with ${pairedWith}`);
    return (
      own.length &&
      `Paired by ${by}, as the result has other ids: ${named.join(', ')}${own.length > NAMED ? `, and ${own.length - NAMED} more` : ''}.`
    );
  });
  const aligned = rows.filter(({ reparametrised }) => reparametrised).length;
  return [
    ...pairs,
    aligned &&
      `Reversed, with u and v swapped, on another domain or in another order, and compared after undoing that: ${plural(aligned, 'object')}. ` +
        'A lone curve or surface may now run or face the other way.',
    drawings && `No bound covers the result's ${plural(drawings, 'drawing')} by tolband.`,
    !rows.length && 'There is nothing to verify: the two have no geometry.',
  ].filter((note) => typeof note === 'string');
}

/**
 * Proves again, from the two models alone, that all geometry of each is within the tolerance of the other's. No stored bound
 * is believed, and the report's `caveats` say what the verdict does not cover. The outcome's model is the result.
 *
 * @example
 * const { report } = await verify(source, result, { tolerance: 0.01 });
 */
export async function verify(source: Model, result: Model, options: VerifyOptions = {}): Promise<Outcome<VerifyReport>> {
  const isConverted = !!result.origin?.stored && result.origin.format !== source.origin?.format;
  // A model with no units is written to an exchange file as mm.
  if (source.units !== result.units && !(isConverted && source.units === 'none' && result.units === 'mm')) {
    throw new InputError(`the source's units are ${source.units}, and the result's are ${result.units}`);
  }
  const { tolerance, caveats, notes } = toleranceFor(source, result, options.tolerance);
  const angle = resolveAngle(source, options.angle);
  const pairing = (isConverted ? (await import('./converted.js')).pairConverted : pairModels)(source, result, tolerance, angle);
  const [reviewGaps, wasHidden, isHidden] = [gapReviewer(source, result, tolerance), hiddenIn(source), hiddenIn(result)];
  const counted: [heading: string, type: string][] = [];
  const rowOf = (object: ModelObject, { caveat, ...finding }: Finding, ...more: (string | false | undefined)[]): VerifyRow => {
    const row = rowFor(object);
    for (const heading of new Set([caveat, ...more])) if (heading) counted.push([heading, row.type]);
    return { ...row, ...finding };
  };
  const examine = (object: ModelObject): VerifyRow => {
    const [found, others] = [findingOf(() => pairing.find(object)), pairing.counterpartsOf(object)];
    const gaps = found.status === 'failed' ? [] : others.map((other) => reviewGaps(object, other));
    return rowOf(
      object,
      Object.assign({}, found, ...gaps),
      found.caveat,
      found.hausdorff && CAVEAT.hausdorff,
      others.some((other) => losesBands(object, other)) && CAVEAT.bands,
      others.some(isHidden) && !wasHidden(object) && CAVEAT.hidden,
    );
  };

  const design = source.objects.filter((object) => !looksDrawn(object));
  const isInstance = ({ geometry }: ModelObject): number => Number(geometry.type === 'instance');
  const examined = new Map(
    design
      .toSorted((a, b) => isInstance(a) - isInstance(b))
      .map((object, i) => (options.onProgress?.(i, design.length), [object, examine(object)])),
  );
  const added = pairing.added();
  const rows = [
    ...design.map((object) => examined.get(object)!),
    ...added.map(([object, finding]) => rowOf(object, { ...finding, added: true })),
  ];
  if (pairing.doubt) rows.push({ id: 'structure', type: 'product structure', ...fail('undecided', pairing.doubt) });
  const { objects, notes: earlierNotes, ...head } = createReport('verify', source, rows);
  const report = {
    ...head,
    tolerance,
    ...(angle && { angle: angle.degrees }),
    caveats: [...sentencesOf(counted), ...leftOutCaveats(rows, source.units), ...fileCaveats(source, result), ...caveats],
    objects,
    notes: [...earlierNotes, ...notes, ...notesOn(rows, result.objects.filter(drawingsIn(source, result)).length)],
  };
  return { model: result, report };
}
