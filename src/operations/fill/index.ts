import { v5 } from 'uuid';
import { InputError } from '../../errors.js';
import { boxDiagonal, looseBox, unionOf } from '../../geometry/box.js';
import { designPatch, type DesignSettings } from '../../harmonic/design.js';
import { FILL_LIMITS, requireWeightLimit } from '../../harmonic/solve/fair.js';
import { METHODS, type FillMethod } from '../../harmonic/methods.js';
import type { Patch } from '../../harmonic/patch.js';
import { OWNER_KEY } from '../../model/bands.js';
import { describeObject, type Model, type ModelObject } from '../../model/model.js';
import { isDrawing } from '../../model/records.js';
import { createReport, rowFor, type Outcome } from '../../model/report.js';
import type { Selection } from '../../model/selection.js';
import { resolvePositiveLength, type Length } from '../../model/units.js';
import { findBoundary, findNeighbours, findSecondRows, namedCurve, type CurveObject } from './inputs.js';
import { edgeRows, figuresOf, notesOn, type FillReport, type FillRow } from './report.js';
import { defaultTolerance } from '../shared/settings.js';

export type { FillMethod, FillReport, FillRow };

/** The selection picks the boundary curves. Without one, they are all the model's curves. */
export interface FillOptions extends Selection {
  /** `direct` (the default) minimises the residual; `hybrid` and `exact` are the paper's; `coons` blends four curves. */
  method?: FillMethod;
  /** Δ²R = 0 in place of ΔR = 0. Second rows and neighbours imply it. */
  biharmonic?: boolean;
  /** The patch's degree, up to 20. By default it is the curves' own, raised if they close a hole and leave it no room. */
  degree?: number;
  /**
   * The widest gap to close, and the most that an edge may move: by default the model's tolerance. Only if it is given may
   * a curve be replaced by one Bézier span.
   */
  tolerance?: Length;
  /** Free weights stay within this factor of the corners'. By default 10 if a curve is rational, and else 1, which is no search. */
  weightLimit?: number;
  /** Ids, names or layers of curves whose control points are the second rows. */
  secondRows?: readonly string[];
  /** Ids, names or layers of the surfaces to be tangent to, or `true` for any that borders an edge without a sharp turn. */
  neighbours?: boolean | readonly string[];
  /** Two curves are the edges j = 0 and i = 0, meeting at the domain's right angle, as in the paper's Theorem 5. */
  rightAngle?: boolean;
  /** Take a triangle's Laplacian over an equilateral domain, so that symmetric curves give a symmetric patch. */
  equilateral?: boolean;
}

const LAYER = 'tolband::fill';
/** In degrees. It applies only to neighbours that the user did not name. */
const SHARP_ANGLE = 15;
const NAMESPACE = '0c7d1b0e-6a55-4f0b-8f3c-2d9a41e7b6c3';

function validate({ method = 'direct', degree, weightLimit, rightAngle, equilateral }: FillOptions): void {
  if (!Object.hasOwn(METHODS, method)) throw new InputError(`the method must be one of ${Object.keys(METHODS).join(', ')}, not ${method}`);
  if (degree !== undefined && !(Number.isInteger(degree) && degree >= 1 && degree <= FILL_LIMITS.degree)) {
    throw new InputError(`the degree must be a whole number from 1 to ${FILL_LIMITS.degree}, not ${degree}`);
  }
  if (weightLimit !== undefined) requireWeightLimit(weightLimit);
  if (rightAngle && equilateral) throw new InputError('an equilateral domain has no right angle: choose one of the two');
}

/** A model that states no tolerance may be a sketch of any size, so the assumed one is held to a small share of the curves. */
function toleranceOf(model: Model, curves: readonly CurveObject[], given: Length | undefined): number {
  if (given !== undefined) return resolvePositiveLength(given, model.units, 'the tolerance');
  const assumed = 4 * defaultTolerance(model).tolerance;
  const size = boxDiagonal(unionOf(curves.map(({ geometry }) => looseBox(geometry))));
  return model.tolerance ?? (Math.min(assumed, Number((1e-5 * size).toPrecision(1))) || assumed);
}

/** The patch takes the place of an earlier one, with that one's name, layer and colour but without its records and drawings. */
function withPatch(model: Model, id: string, geometry: Patch): { model: Model; added: ModelObject; notes: string[] } {
  const earlier = model.objects.find((object) => object.id === id);
  if (!earlier) {
    const added = { id, name: 'patch', layer: LAYER, geometry };
    return { model: { ...model, objects: [...model.objects, added] }, added, notes: [] };
  }
  const texts = Object.entries(earlier.userText ?? {});
  const kept = texts.filter(([key]) => !key.startsWith('tolband.'));
  const added = { ...earlier, geometry, userText: kept.length ? Object.fromEntries(kept) : undefined };
  const objects = model.objects.filter((object) => !(isDrawing(object) && object.userText?.[OWNER_KEY] === id));
  const dropped = kept.length < texts.length ? ' Its bands and bounds were dropped.' : '';
  const notes = [`The earlier patch of these curves, ${describeObject(earlier)}, was replaced.${dropped}`];
  return { model: { ...model, objects: objects.map((object) => (object === earlier ? added : object)) }, added, notes };
}

/**
 * Adds a harmonic or biharmonic patch through two curves that meet, or three or four that close a hole. The curves stay as
 * they are, and each row of the report has a proved bound on the distance between its curve and the patch's edge.
 *
 * @example
 * const { model, report } = await fill(source, { layer: ['Arches'], degree: 6 });
 */
export async function fill(model: Model, options: FillOptions = {}): Promise<Outcome<FillReport>> {
  validate(options);
  const { method = 'direct', degree, weightLimit, rightAngle, equilateral } = options;
  const secondRows = findSecondRows(model, options.secondRows ?? []);
  const { curves, skipped } = findBoundary(model, options, secondRows);
  const id = v5(new TextEncoder().encode(JSON.stringify(curves.map((curve) => curve.id).sort())), NAMESPACE);
  const wanted = options.neighbours === true || (options.neighbours && options.neighbours.length > 0 && options.neighbours);
  const settings: DesignSettings = {
    method,
    degree,
    weightLimit,
    rightAngle,
    equilateral,
    biharmonic: Boolean(options.biharmonic || secondRows.length || wanted),
    tolerance: toleranceOf(model, curves, options.tolerance),
    approximate: options.tolerance !== undefined,
    secondRows: secondRows.map(namedCurve),
    neighbours: wanted ? findNeighbours(model, wanted, id) : [],
    sharpAngle: wanted === true ? SHARP_ANGLE : undefined,
  };

  const design = designPatch(curves.map(namedCurve), settings);
  if (wanted && !design.contacts.length) {
    throw new InputError(
      wanted === true
        ? `no surface borders the whole of a curve and is within ${SHARP_ANGLE}° of tangent at its ends. A neighbour that is named need not be tangent`
        : 'no chosen surface has a border along the whole of a curve, so none can give a second row',
    );
  }
  const figures = figuresOf(design, settings, curves);
  const rows: FillRow[] = [
    ...edgeRows(design, settings, curves, model.units),
    ...secondRows.map((object): FillRow => ({ ...rowFor(object), status: 'unchanged', role: 'second-row' })),
    ...skipped.map(([object, reason]): FillRow => ({ ...rowFor(object), status: 'skipped', reason })),
  ];
  const report: FillReport = { ...createReport('fill', model, rows), tolerance: settings.tolerance, ...figures };
  report.notes.push(...notesOn(design, settings, report, curves));
  if (!report.pass) return { model, report };

  const { patch } = design;
  const result = withPatch(model, id, patch);
  report.notes.push(...result.notes);
  const layer = result.added.layer ?? LAYER;
  report.patch = { id, layer, type: patch.type, degree: patch.degree, rational: !!patch.weights, controlPoints: patch.points.length / 3 };
  return { model: result.model, report };
}
