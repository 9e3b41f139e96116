import { graphConvexity } from '../geometry/bezier/convexity.js';
import { readBands } from '../model/bands.js';
import { type Model, type ModelObject, storedOf } from '../model/model.js';
import { countControlPoints, isIntervalNet, partsOf } from '../model/parts.js';
import { BOUND_KEY, isDrawing, recordedLength } from '../model/records.js';
import type { Stored } from '../model/stored.js';
import { createReport, rowFor, type Outcome, type Report, type ReportRow } from '../model/report.js';
import { formOf } from '../geometry/spline/form.js';
import { meetsTarget, type Target } from '../reduction/target.js';
import { calloutLabel } from '../model/callout.js';
import { openingsOf, type OpeningRow, type Openings } from './shared/openings.js';
import { resolveTarget, type TargetOptions } from './shared/settings.js';

export type InspectOptions = TargetOptions;

export interface InspectRow extends ReportRow {
  layer?: string;
  /** The highest of all its curves and surfaces. A circle counts as rational, of degree 2. */
  degree?: number;
  /** Of a lone surface: along u and v. */
  degrees?: readonly number[];
  rational?: boolean;
  controlPoints?: number;
  faces?: number;
  edges?: number;
  /** How many of its curves and surfaces `reduce` would change. */
  toChange?: number;
  interval?: boolean;
  /** Of a triangle that is the graph of a function. */
  convex?: 'yes' | 'no' | 'undecided';
  /** Why the file's own checker rejects it, or why it could not be read. */
  defect?: string;
  /** What an earlier reduction stored. It is not proved again here. */
  recordedBound?: number;
  /** The label of each of its tolerance bands. */
  bands?: string[];
  /** Whether tolband drew it. */
  drawing?: boolean;
  /** Of a valid Brep: its loops of naked edges. A border is the outer one of an open sheet. */
  holes?: OpeningRow[];
  borders?: OpeningRow[];
}

/** Its `tolerance` is the model's own. */
export interface InspectReport extends Report<InspectRow> {
  target: Target;
}

/** Of an exchange file, the stored splines count: its other curves and surfaces have no degree and no weights there. */
function inspectObject(object: ModelObject, stored: Stored | undefined, target: Target): InspectRow {
  const { geometry, layer, userText } = object;
  const parts = stored?.splines.map((spline) => spline.geometry) ?? partsOf(geometry);
  const forms = parts.map(formOf);
  const bands = readBands(object).map(({ callout }) => calloutLabel(callout));
  return {
    ...rowFor(object),
    status: 'unchanged',
    layer,
    ...(parts.length && {
      degree: forms.reduce((most, { degrees }) => Math.max(most, ...degrees), 0),
      rational: forms.some(({ rational }) => rational),
      controlPoints: stored ? forms.reduce((sum, form) => sum + form.controlPoints, 0) : countControlPoints(geometry),
      toChange: !stored && 'defect' in geometry && geometry.defect ? 0 : parts.filter((part) => !meetsTarget(part, target)).length,
    }),
    ...(geometry.type === 'brep'
      ? { faces: geometry.faces.length, edges: geometry.edges.length }
      : forms[0]?.degrees.length === 2 && { degrees: forms[0].degrees }),
    ...(stored?.faces && { faces: stored.faces, edges: stored.edges, degrees: undefined }),
    ...(geometry.type === 'triangle' && { convex: graphConvexity(geometry) }),
    ...(isIntervalNet(geometry) && { interval: true }),
    ...('defect' in geometry && { defect: geometry.defect }),
    recordedBound: recordedLength(userText, BOUND_KEY),
    ...(bands.length && { bands }),
    ...(isDrawing(object) && { drawing: true }),
  };
}

function openingFields(found: Openings | undefined): Pick<InspectRow, 'holes' | 'borders'> {
  const [holes, borders] = [false, true].map((kind) => found?.openings.filter(({ border }) => border === kind).map(({ row }) => row) ?? []);
  return { ...(holes.length && { holes }), ...(borders.length && { borders }) };
}

/** What is in a model, and what `reduce` would change for the same options. */
export async function inspect(model: Model, options: InspectOptions = {}): Promise<Outcome<InspectReport>> {
  const target = resolveTarget(options);
  const openings = openingsOf(model);
  const { objects, notes, ...head } = createReport(
    'inspect',
    model,
    model.objects.map((object) => ({ ...inspectObject(object, storedOf(model, object), target), ...openingFields(openings.get(object)) })),
  );
  return { model, report: { ...head, tolerance: model.tolerance, target, objects, notes } };
}
