/** `fill` on loose curves: one new object. */
import { v5 } from 'uuid';
import { boxDiagonal, looseBox, unionOf } from '../../geometry/box.js';
import type { Brep } from '../../geometry/types.js';
import { curveLoop } from '../../harmonic/boundary/loop.js';
import type { Patch } from '../../harmonic/patch.js';
import { rimOfCurves } from '../../harmonic/rim/curves.js';
import { SHARP_ANGLE } from '../../harmonic/rim/rim.js';
import { OWNER_KEY } from '../../model/bands.js';
import { describeObject, type Model, type ModelObject } from '../../model/model.js';
import { isDrawing } from '../../model/records.js';
import { createReport, rowFor, type Outcome } from '../../model/report.js';
import { resolvePositiveLength, type Length } from '../../model/units.js';
import { fileTolerance } from '../shared/openings.js';
import { bestCandidate, type Job } from './candidates.js';
import { findBoundary, findNeighbours, findSecondRows, namedCurve, refuseOpenLoop, type CurveObject } from './inputs.js';
import { angleOf, type FillOptions } from './options.js';
import type { FillReport, FillRow } from './report.js';
import { angleAdvice, describeFaults } from './verdict.js';

const LAYER = 'tolband::fill';
const NAMESPACE = '0c7d1b0e-6a55-4f0b-8f3c-2d9a41e7b6c3';

/** A model that states no tolerance may be a sketch of any size, so the assumed one is held to a small share of the curves. */
function toleranceOf(model: Model, curves: readonly CurveObject[], given: Length | undefined): number {
  if (given !== undefined) return resolvePositiveLength(given, model.units, 'the tolerance');
  const assumed = fileTolerance(model);
  const size = boxDiagonal(unionOf(curves.map(({ geometry }) => looseBox(geometry))));
  return model.tolerance ?? (Math.min(assumed, Number((1e-5 * size).toPrecision(1))) || assumed);
}

/** The patch takes the place of an earlier one, with that one's name, layer and colour but without its records and drawings. */
function withPatch(model: Model, id: string, geometry: Patch | Brep): { model: Model; added: ModelObject; notes: string[] } {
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

function jobOf(model: Model, options: FillOptions): Job & { id: string; others: FillRow[] } {
  const { method = 'direct', degree, weightLimit, rightAngle, equilateral } = options;
  const secondRows = findSecondRows(model, options.secondRows ?? []);
  const { curves: all, skipped } = findBoundary(model, options, secondRows);
  const id = v5(new TextEncoder().encode(JSON.stringify(all.map((curve) => curve.id).sort())), NAMESPACE);
  const wanted = options.neighbours === true || (options.neighbours && options.neighbours.length > 0 && options.neighbours);
  const tolerance = toleranceOf(model, all, options.tolerance);
  const neighbours = wanted ? findNeighbours(model, wanted, id) : [];
  const loop = curveLoop(
    all.map(({ geometry }) => geometry),
    tolerance,
  );
  if (!loop.closed && all.length > 4) refuseOpenLoop(all, loop, options, tolerance);
  const curves = all.filter((_, i) => !loop.closed || loop.links.some(({ index }) => index === i));
  const links = loop.links.map((link) => ({ ...link, index: curves.indexOf(all[link.index]) }));
  const tangency = wanted === true ? 'smooth' : wanted ? 'all' : 'none';
  const rim = loop.closed
    ? rimOfCurves(
        curves.map(({ geometry }) => geometry),
        links,
        neighbours,
        tolerance,
        tangency,
      )
    : undefined;
  const settings = {
    method,
    degree,
    weightLimit,
    rightAngle,
    equilateral,
    biharmonic: Boolean(options.biharmonic || secondRows.length || wanted),
    tolerance,
    angle: angleOf(model, options),
    approximate: options.tolerance !== undefined,
    secondRows: secondRows.map(namedCurve),
    neighbours,
    sharpAngle: wanted === true ? SHARP_ANGLE : undefined,
  };
  const others = [
    ...all
      .filter((curve) => !curves.includes(curve))
      .map((object): FillRow => ({ ...rowFor(object), status: 'unchanged', role: 'corner' })),
    ...secondRows.map((object): FillRow => ({ ...rowFor(object), status: 'unchanged', role: 'second-row' })),
    ...skipped.map(([object, reason]): FillRow => ({ ...rowFor(object), status: 'skipped', reason })),
  ];
  return { id, curves, rim, settings, tangency, units: model.units, others };
}

/** What else passes, if anything was found that does. */
function adviceOn(job: Job, faults: FillReport['faults']): string {
  const passes = (changes: Partial<Job['settings']>): boolean =>
    !bestCandidate({ ...job, settings: { ...job.settings, ...changes } }).faults.length;
  const { method, equilateral } = job.settings;
  if (method === 'coons' && passes({ method: 'direct' })) return '. With --method direct it passes';
  if (equilateral && passes({ equilateral: false })) return '. Without --equilateral it passes';
  return angleAdvice(faults, (angle) => passes({ angle }));
}

export function fillCurves(model: Model, options: FillOptions): Outcome<FillReport> {
  const job = jobOf(model, options);
  const { id, settings, rim, units } = job;
  const { geometry, figures, rows, faults, caveats, notes } = bestCandidate(job);
  const report: FillReport = {
    ...createReport('fill', model, [...rows, ...job.others]),
    tolerance: settings.tolerance,
    angleTolerance: settings.angle,
    ...figures,
    faults,
    caveats: faults.length ? [] : caveats.map((caveat) => `The patch ${caveat}.`),
  };
  report.notes.push(...notes);
  if (faults.length) {
    return {
      model,
      report: { ...report, pass: false, reason: describeFaults(faults, { ...settings, units, rim: rim! }) + adviceOn(job, faults) },
    };
  }
  if (!report.pass) return { model, report };

  const result = withPatch(model, id, geometry);
  const net = geometry.type === 'brep' ? (geometry.faces[0].surface as Patch) : geometry;
  report.notes.push(...result.notes);
  const layer = result.added.layer ?? LAYER;
  report.patch = { id, layer, type: geometry.type, degree: net.degree, rational: !!net.weights, controlPoints: net.points.length / 3 };
  return { model: result.model, report };
}
