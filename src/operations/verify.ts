import { InputError } from '../errors.js';
import { isFreeform } from '../geometry/domain.js';
import type { Brep, Freeform, Transform } from '../geometry/types.js';
import type { Geometry, Model, ModelObject } from '../model/model.js';
import { ownTolerance, placedBound, placementStretch, placements } from '../model/placement.js';
import { TOLERANCE_KEY, isDrawing, recordedLength } from '../model/records.js';
import { createReport, rowFor, type Outcome, type Progress, type Report, type ReportRow } from '../model/report.js';
import { resolvePositiveLength, type Length, type Units } from '../model/units.js';
import { formatLength, plural } from '../model/wording.js';
import { compareShapes, sameData, worseOf, type Comparison } from '../proof/compare.js';
import { defaultTolerance } from './shared/settings.js';

export interface VerifyOptions extends Progress {
  /** By default, the one that the result records. */
  tolerance?: Length;
}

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

export interface VerifyReport extends Report<VerifyRow> {
  tolerance: number;
}

type Shape = Freeform | Brep;

const isShape = (geometry: Geometry): geometry is Shape => geometry.type === 'brep' || isFreeform(geometry);

/** How the result's blocks place an object. */
interface Placing {
  stretchOf(object: ModelObject): number;
  transformsOf(object: ModelObject): Transform[];
}

function placingOf(model: Model): Placing {
  let byBlock: Map<string | undefined, Map<string, Transform>> | undefined;
  return {
    stretchOf: placementStretch(model),
    transformsOf({ block }) {
      if (block === undefined) return [];
      if (!byBlock) {
        byBlock = new Map();
        for (const { object, transform } of placements(model)) {
          if (!byBlock.has(object.block)) byBlock.set(object.block, new Map());
          byBlock.get(object.block)!.set(String(transform.filter((_, i) => i % 4 < 3)), transform);
        }
      }
      return [...(byBlock.get(block)?.values() ?? [])];
    },
  };
}

/** One proof and the largest stretch settle most objects. If they do not, each placement gets a proof of its own. */
function compareAsPlaced(source: Shape, object: ModelObject, tolerance: number, placing: Placing): Comparison {
  const result = object.geometry as Shape;
  const stretch = placing.stretchOf(object);
  const own = compareShapes(source, result, { tolerance: ownTolerance(tolerance, stretch) });
  const bound = placedBound(own.bound, stretch);
  const transforms = bound <= tolerance ? [] : placing.transformsOf(object);
  if (transforms.length) return transforms.map((transform) => compareShapes(source, result, { tolerance, transform })).reduce(worseOf);
  return stretch === 1 ? own : { bound, attained: 0 };
}

function judge({ bound, attained, at, part }: Comparison, tolerance: number, units: Units): Omit<VerifyRow, 'id' | 'type'> {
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

function verifyObject(
  source: ModelObject,
  result: ModelObject | undefined,
  compare: (source: Shape, result: ModelObject) => Omit<VerifyRow, 'id' | 'type'>,
): VerifyRow {
  const row = rowFor(source);
  const { geometry } = source;
  const fail = (verdict: 'refuted' | 'undecided', reason: string): VerifyRow => ({ ...row, status: 'failed', verdict, reason });
  if (!isShape(geometry) && geometry.type !== 'instance') {
    if (geometry.type === 'foreign' && geometry.defect) return fail('undecided', `it could not be read: ${geometry.defect}`);
    return {
      ...row,
      status: 'skipped',
      reason: result ? 'it is not a curve or surface' : 'it is not a curve or surface, and is missing from the result',
    };
  }
  if (!result) return fail('refuted', 'it is missing from the result');
  if (result.block !== source.block) return fail('undecided', 'it is in another block');
  if (geometry.type === 'instance') {
    return sameData(geometry, result.geometry) ? { ...row, status: 'unchanged' } : fail('undecided', 'it places its block in another way');
  }
  if (!isShape(result.geometry)) return fail('refuted', `it has become a ${rowFor(result).type}`);
  try {
    return { ...row, ...compare(geometry, result) };
  } catch (error) {
    if (error instanceof InputError) return fail('undecided', error.message);
    throw error;
  }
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
  if (source.units !== result.units) throw new InputError(`the source's units are ${source.units}, and the result's are ${result.units}`);
  const { tolerance, notes } = toleranceFor(source, result, options.tolerance);
  const placing = placingOf(result);
  const counterparts = new Map(result.objects.map((object) => [object.id, object]));
  const design = source.objects.filter((object) => !isDrawing(object));
  const rows = design.map((object, i) => {
    options.onProgress?.(i, design.length);
    return verifyObject(object, counterparts.get(object.id), (shape, other) =>
      judge(compareAsPlaced(shape, other, tolerance, placing), tolerance, source.units),
    );
  });
  for (const { id } of source.objects) counterparts.delete(id);
  const drawings = [...counterparts.values()].filter(isDrawing).length;
  const marked = drawings ? ` (${drawings} marked as drawn by tolband)` : '';
  if (counterparts.size) notes.push(`No bound covers the result's ${plural(counterparts.size, 'object')} that the source lacks${marked}.`);
  if (!rows.some(({ verdict }) => verdict)) notes.push('There is nothing to verify: the source has no NURBS curves or surfaces.');
  const { objects, notes: earlierNotes, ...head } = createReport('verify', source, rows);
  return { model: result, report: { ...head, tolerance, objects, notes: [...earlierNotes, ...notes] } };
}
