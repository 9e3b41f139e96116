/** Attaches profile tolerances to curves, surfaces, faces and meshes. docs/bands.md is its manual. */
import { InputError, located } from '../../errors.js';
import { boxOfPoints, looseBox } from '../../geometry/box.js';
import { isCurve, isMeasurable } from '../../geometry/domain.js';
import { checkTolerances, resolveSpec, TOLERANCES_FORMAT, type CalloutSpec } from '../../model/callout-spec.js';
import { drawingId, withDrawings, withoutDrawings } from '../../model/drawings.js';
import { storedOf, describeObject, type Model, type ModelObject } from '../../model/model.js';
import { isDrawing } from '../../model/records.js';
import { createReport, rowFor, type Outcome, type Progress, type Report, type ReportRow } from '../../model/report.js';
import { selectObjects, selectsAll } from '../../model/selection.js';
import { plural } from '../../model/wording.js';
import { calloutLabel, narrowestWidth, zoneLimits, type Callout } from '../../model/callout.js';
import { curvePlane } from '../../tolerance/side.js';
import { subjectOf } from '../../tolerance/subject.js';
import { attachBands, type Attached, type BandSummary, type Request } from './attach.js';
import { bandFrames, throughInstances } from './frames.js';

/** Triangles a limit: for the whole run, and the least and the most for one band. */
const BUDGET = { run: 4_000_000, least: 20_000, most: 1_000_000 };

/** A zone narrower than this share of the coordinates is lost in their rounding. */
const THINNEST = 1e-12;

/** One callout, or several in `callouts`, as `parseTolerances` reads them from a file. */
export interface AnnotateOptions extends Partial<CalloutSpec>, Progress {
  callouts?: readonly CalloutSpec[];
}

/** An object that got a band is `unchanged`, since its geometry is. */
export interface AnnotateRow extends ReportRow {
  /** Those that this run attached. */
  bands: BandSummary[];
  /** How many earlier bands gave way, in whole or in part. */
  replaced: number;
}

export type AnnotateReport = Report<AnnotateRow>;

interface Refusal {
  status: 'skipped' | 'failed';
  reason: string;
}

/** What the callouts ask of one object. */
interface Plan {
  requests: Request[];
  refusals: Refusal[];
}

function specsOf({ callouts, onProgress, ...single }: AnnotateOptions): readonly CalloutSpec[] {
  const given = Object.entries(single).filter(([, value]) => value !== undefined && !(Array.isArray(value) && !value.length));
  if (callouts && given.length) throw new InputError(`${given[0][0]} cannot be given beside a list of callouts: put it in each of them`);
  if (!callouts && single.profile === undefined) throw new InputError('give a profile tolerance, or a list of callouts');
  const specs = callouts ?? [Object.fromEntries(given) as unknown as CalloutSpec];
  checkTolerances({ ...TOLERANCES_FORMAT, callouts: specs }, !!callouts);
  return specs;
}

/** What is of the wrong kind is skipped. What is of the right kind and cannot carry this zone has failed. */
function refusalOf(object: ModelObject, callout: Callout, faces: readonly number[] | undefined): Refusal | undefined {
  const { geometry } = object;
  if (!isMeasurable(geometry)) return { status: 'skipped', reason: 'it is no curve, surface, Brep or mesh' };
  if (faces && (isCurve(geometry) || geometry.type === 'mesh')) {
    return { status: 'skipped', reason: 'only a Brep has faces to choose from' };
  }
  const count = geometry.type === 'brep' ? geometry.faces.length : 1,
    missing = faces?.find((face) => face >= count);
  if (missing !== undefined) {
    return { status: 'failed', reason: `it has no face ${missing}: it has ${plural(count, 'face')}, counted from 0` };
  }
  if (callout.endWidth !== undefined && !isCurve(geometry)) {
    return { status: 'failed', reason: 'a non-uniform zone runs along a curve, and this is none' };
  }
  const isEqual = [0, 1].every((share) => zoneLimits(callout, share)[0] === -zoneLimits(callout, share)[1]);
  if (isCurve(geometry) && !isEqual && !curvePlane(geometry)) {
    return { status: 'failed', reason: 'a space curve has no side, so its zone cannot be unequal' };
  }
  const { min, max } = geometry.type === 'mesh' ? boxOfPoints(geometry.points) : looseBox(geometry);
  if (!(min[0] <= max[0])) return { status: 'skipped', reason: 'it is empty' };
  const isLost = narrowestWidth(callout) < THINNEST * Math.max(...[...min, ...max].map(Math.abs));
  return isLost ? { status: 'failed', reason: 'the zone is too thin for the precision of its coordinates' } : undefined;
}

function planCallout(model: Model, spec: CalloutSpec, plans: Map<ModelObject, Plan>, notes: Set<string>): void {
  const { zone, selection, faces } = resolveSpec(spec, model.units);
  const chosen = selectObjects(model, selection);
  const hasInstance = chosen.some(({ geometry }) => geometry.type === 'instance');
  const objects = hasInstance ? throughInstances(model, chosen).filter((object) => !isDrawing(object)) : chosen;
  const id = drawingId(zone, faces, objects.map((object) => object.id).sort());
  const refusals = objects.map((object) => {
    const callout: Callout = { profile: isCurve(object.geometry) ? 'line' : 'surface', ...zone };
    const plan = plans.get(object) ?? plans.set(object, { requests: [], refusals: [] }).get(object)!;
    const refusal = refusalOf(object, callout, faces);
    const request = {
      id,
      callout,
      ...(faces && object.geometry.type === 'brep' && { faces }),
      ...(spec.comment && { comment: spec.comment }),
    };
    if (refusal) plan.refusals.push(refusal);
    else if (!plan.requests.some((other) => JSON.stringify([other.callout, other.faces]) === JSON.stringify([callout, request.faces]))) {
      plan.requests.push(request);
    }
    if (!refusal && (zoneLimits(callout)[0] > 0 || zoneLimits(callout)[1] < 0)) {
      notes.add(`The zone ${calloutLabel(callout)} does not hold the nominal itself.`);
    }
    if (!refusal && object.block !== undefined) notes.add('A band on an object in a block holds for every instance of that block.');
    return refusal;
  });
  const taken = objects.filter((_, i) => !refusals[i]),
    curves = taken.filter(({ geometry }) => isCurve(geometry)).length;
  if (selectsAll(selection) && curves && curves < taken.length) {
    notes.add(
      `Nothing was selected, so ${plural(curves, 'curve')} got a band as well as the faces, and a check will fail without points ` +
        'on the curves. If only the faces will be measured, annotate them alone.',
    );
  }
  if (taken.length) return;
  if (!objects.length) throw new InputError('there is no object to annotate');
  const first = Math.max(
    0,
    refusals.findIndex((refusal) => refusal!.status === 'failed'),
  );
  throw new InputError(`nothing can be annotated: ${describeObject(objects[first])}: ${refusals[first]!.reason}`);
}

function rowOf(object: ModelObject, { refusals }: Plan, attached: Attached | undefined): AnnotateRow {
  const refusal = refusals.find(({ status }) => status === 'failed') ?? (attached ? undefined : refusals[0]);
  return { ...rowFor(object), status: 'unchanged', ...refusal, bands: attached?.summaries ?? [], replaced: attached?.replaced.length ?? 0 };
}

/**
 * Stores each band in its object's user text, for `readBands`, and draws it. Earlier bands on the same faces or objects give
 * way, and all others stay. Callouts of one run may overlap, and then all of them hold.
 *
 * @example
 * const { model, report } = await annotate(source, { profile: '0.2mm', uz: '-0.05mm', datums: ['A', 'B'], layer: 'hull' });
 */
export async function annotate(source: Model, options: AnnotateOptions): Promise<Outcome<AnnotateReport>> {
  const plans = new Map<ModelObject, Plan>(),
    notes = new Set<string>();
  specsOf(options ?? {}).forEach((spec, i) => {
    try {
      planCallout(source, spec, plans, notes);
    } catch (error) {
      throw options.callouts ? located(`callout ${i + 1}`, error) : error;
    }
  });
  for (const [object, plan] of plans) {
    const reason = storedOf(source, object)?.fault;
    if (reason) plans.set(object, { ...plan, requests: [], refusals: [{ status: 'failed', reason }] });
  }
  const total = [...plans.values()].reduce((sum, { requests }) => sum + requests.length, 0);
  const budget = Math.min(BUDGET.most, Math.max(BUDGET.least, BUDGET.run / total));
  const framesOf = bandFrames(source);
  const results = new Map<string, Attached>();
  let done = 0;
  for (const [object, { requests }] of plans) {
    if (!requests.length || !isMeasurable(object.geometry)) continue;
    options.onProgress?.(done, total);
    try {
      const setting = { subject: subjectOf(object.geometry), frames: framesOf(object), units: source.units, budget };
      results.set(object.id, attachBands(object, requests, setting));
    } catch (error) {
      throw error instanceof InputError && error.message.startsWith(describeObject(object))
        ? error
        : located(describeObject(object), error);
    }
    done += requests.length;
  }
  options.onProgress?.(total, total);

  const attached = [...results.values()],
    replaced = new Set(attached.flatMap((result) => result.replaced));
  const banded = { ...source, objects: source.objects.map((object) => results.get(object.id)?.object ?? object) };
  const cleared = withoutDrawings(banded, 'band', (owner, band = '') => {
    const result = owner === undefined ? undefined : results.get(owner);
    return result ? !result.untouched.includes(band) : owner === undefined && replaced.has(band);
  });
  const rows = source.objects.flatMap((object) => (plans.has(object) ? rowOf(object, plans.get(object)!, results.get(object.id)) : []));
  const report = createReport('annotate', source, rows);
  report.notes.push(...notes, ...attached.flatMap((result) => result.notes));
  return {
    model: withDrawings(
      cleared,
      'band',
      attached.flatMap(({ drawings }) => drawings),
    ),
    report,
  };
}
