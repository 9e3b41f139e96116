/** `fill` with `holes`: each loop of naked edges gets a face, in the Brep that it belongs to. */
import { InputError } from '../../errors.js';
import type { Brep } from '../../geometry/types.js';
import { findCollisions } from '../../harmonic/holes/collision.js';
import { rimOfHole, type Opening } from '../../harmonic/holes/find.js';
import { withFace } from '../../harmonic/holes/join.js';
import { nakedLoops } from '../../harmonic/holes/naked.js';
import type { Fault } from '../../harmonic/rim/joint.js';
import type { Rim } from '../../harmonic/rim/rim.js';
import { TRIMMED_DEGREES, trimmedPatch, type TrimmedPatch, type TrimmedSettings } from '../../harmonic/trimmed/patch.js';
import { describeObject, storedOf, type Model, type ModelObject } from '../../model/model.js';
import { createReport, rowFor, type Outcome, type Report, type ReportRow } from '../../model/report.js';
import { selectObjects } from '../../model/selection.js';
import { resolvePositiveLength, type Units } from '../../model/units.js';
import { plural } from '../../model/wording.js';
import { outwardSigns } from '../../tolerance/side.js';
import { fileTolerance, openingsOf, type NumberedOpening, type OpeningRow } from '../shared/openings.js';
import { angleOf, type FillOptions, type HolesOptions } from './options.js';
import { angleAdvice, describeFaults, fewFaults, jointCaveats, jointFigures, type JointFigures } from './verdict.js';

/** The figures are those of the best patch found, also if that failed. None is proved. */
export interface HoleRow
  extends OpeningRow, JointFigures, Partial<Pick<TrimmedPatch, 'energy' | 'domain' | 'area' | 'residual' | 'maxMeanCurvature'>> {
  closed: boolean;
  /** Why it is not. */
  reason?: string;
  /** The index of the new face. */
  face?: number;
  controlPoints?: number;
  faults: Fault[];
}

/** A Brep. Its own faces and edge curves are always unchanged. */
export interface HolesRow extends ReportRow {
  holes?: HoleRow[];
  /** Whether it is left with no naked edge. */
  solid?: boolean;
}

export interface HolesReport extends Report<HolesRow> {
  tolerance: number;
  angleTolerance: number;
  /** How many holes were taken on, and how many of those were closed. */
  holes: { total: number; closed: number };
  /** What the verdict does not cover. */
  caveats: string[];
}

interface Settings extends TrimmedSettings {
  tangent: boolean;
  units: Units;
}

interface Closing {
  brep: Brep;
  row: HoleRow;
  caveats: string[];
}

function attempt(
  brep: Brep,
  { loops }: Opening,
  settings: Settings,
): { rim: Rim; made?: { patch: TrimmedPatch; joined: Brep; faults: Fault[] } } {
  const rim = rimOfHole(brep, loops, settings.tolerance, settings.tangent ? 'smooth' : 'none');
  const patch = trimmedPatch(rim, settings);
  if (!patch) return { rim };
  const joined = withFace(brep, rim, patch);
  const gap = jointFigures(patch.readings).gap!;
  const faults = fewFaults(patch.faults.length ? patch.faults : findCollisions(joined, rim, gap), rim);
  return { rim, made: { patch, joined, faults } };
}

function closeHole(brep: Brep, hole: NumberedOpening, settings: Settings): Closing {
  const { row } = hole;
  const unfilled = (reason: string): Closing => ({
    brep,
    row: { ...row, closed: false, reason, faults: [{ kind: 'shape', at: row.centre }] },
    caveats: [],
  });
  if (row.length <= 2 * settings.tolerance) return unfilled('it is no wider than the tolerance, which is too small for a face');
  const { rim, made } = attempt(brep, hole, settings);
  if (!made) return unfilled('its edges enclose no area, or cross each other in every domain that was tried');
  const { patch, joined, faults } = made;
  const { energy, domain, area, residual, maxMeanCurvature, surface, readings } = patch;
  const figures = {
    ...row,
    energy,
    domain,
    area,
    residual,
    maxMeanCurvature,
    controlPoints: surface.points.length / 3,
    ...jointFigures(readings),
    faults,
  };
  const wording = { ...settings, rim };
  if (faults.length) {
    const passes = (changes: Partial<Settings>): boolean => attempt(brep, hole, { ...settings, ...changes }).made?.faults.length === 0;
    const advice =
      angleAdvice(faults, (angle) => passes({ angle })) ||
      (settings.tangent && passes({ tangent: false }) ? '. Without --neighbours it passes' : '');
    const reason = describeFaults(faults, wording) + advice;
    return { brep, row: { ...figures, closed: false, reason }, caveats: [] };
  }
  const caveats = jointCaveats(readings, ({ station }) => `edge ${station.piece.source}`, settings.tangent, wording);
  return {
    brep: joined,
    row: { ...figures, closed: true, face: brep.faces.length },
    caveats: caveats.map((caveat) => `The patch in hole ${row.number} ${caveat}.`),
  };
}

function refuseCurveOptions({
  method = 'direct',
  degree = 3,
  secondRows,
  neighbours,
  weightLimit,
  rightAngle,
  equilateral,
}: FillOptions): void {
  const [given] =
    Object.entries({
      [`the ${method} method`]: method !== 'direct',
      'a second row': secondRows?.length,
      'a named neighbour': Array.isArray(neighbours) && neighbours.length,
      'a weight limit': weightLimit,
      "a triangle's domain": rightAngle || equilateral,
    }).find(([, isGiven]) => isGiven) ?? [];
  const [least, most] = TRIMMED_DEGREES;
  if (degree < least || degree > most) throw new InputError(`the degree of a hole's patch must be from ${least} to ${most}, not ${degree}`);
  if (given) throw new InputError(`${given} is for a patch through curves, and not for holes`);
}

/** With numbers, those openings. Otherwise every hole. */
function chooser(holes: HolesOptions['holes'], all: readonly NumberedOpening[]): (opening: NumberedOpening) => boolean {
  if (typeof holes !== 'object') return ({ border }) => !border;
  const known = all.map(({ row }) => row.number);
  const unknown = holes.filter((number) => !known.includes(number));
  if (!holes.length) throw new InputError('the list of holes is empty');
  if (unknown.length) throw new InputError(`there is no hole ${unknown[0]} in the chosen Breps: tolband inspect lists the holes`);
  return ({ row }) => holes.includes(row.number);
}

const facesInwards = (brep: Brep): boolean => outwardSigns(brep).every((sign, i) => sign > 0 === brep.faces[i].reversed);

function borderCaveats(all: readonly NumberedOpening[]): string[] {
  const numbers = all.filter(({ border }) => border).map(({ row }) => row.number);
  if (numbers.length > 1) {
    return [`${numbers.length} loops were taken for the outer borders of open sheets, and stayed open: --hole N tries one.`];
  }
  return numbers.map(
    (number) => `Loop ${number} was taken for the outer border of an open sheet, and stayed open: --hole ${number} tries it.`,
  );
}

export function fillHoles(model: Model, options: HolesOptions): Outcome<HolesReport> {
  refuseCurveOptions(options);
  const faultOf = (object: ModelObject): string | undefined =>
    ('defect' in object.geometry && object.geometry.defect) || storedOf(model, object)?.fault;
  const bodies = selectObjects(model, options).filter((object) => object.geometry.type === 'brep' || faultOf(object));
  if (!bodies.length) throw new InputError('there is no Brep to find holes in: join the surfaces, or fill curves without --holes');
  const { biharmonic, degree, neighbours } = options;
  const tolerance =
    options.tolerance === undefined ? fileTolerance(model) : resolvePositiveLength(options.tolerance, model.units, 'the tolerance');
  const settings: Settings = {
    tolerance,
    angle: angleOf(model, options),
    biharmonic,
    degree,
    tangent: neighbours === true,
    units: model.units,
  };
  const found = openingsOf(model);
  const all = bodies.flatMap((object) => found.get(object)?.openings ?? []);
  const isChosen = chooser(options.holes, all);
  const count = all.filter(isChosen).length;

  const [caveats, changed] = [borderCaveats(options.holes === true ? all : []), new Map<ModelObject, Brep>()];
  let done = 0;
  const rows = bodies.map((object): HolesRow => {
    const [name, fault] = [describeObject(object), faultOf(object)];
    if (fault) return { ...rowFor(object), status: 'failed', reason: `its holes cannot be found, as it is not valid: ${fault}` };
    const { openings, loose } = found.get(object)!;
    if (object.block !== undefined && openings.some(isChosen)) {
      return { ...rowFor(object), status: 'failed', reason: 'it has a hole, and is inside a block: explode the block' };
    }
    let brep = object.geometry as Brep;
    const holes = openings.filter(isChosen).map((opening) => {
      const closed = closeHole(brep, opening, settings);
      brep = closed.brep;
      caveats.push(...closed.caveats);
      options.onProgress?.(++done, count);
      return closed.row;
    });
    const solid = !loose && !nakedLoops(brep).loops.length;
    if (solid && brep !== object.geometry && facesInwards(brep)) {
      brep = { ...brep, faces: brep.faces.map((face) => ({ ...face, reversed: !face.reversed })) };
      caveats.push(`Once closed, ${name} faced inwards, and was turned to face outwards.`);
    }
    if (brep !== object.geometry) changed.set(object, brep);
    if (loose) caveats.push(`In ${name}, ${plural(loose, 'naked edge')} in no closed loop stayed open.`);
    const reason = holes.flatMap((hole) => (hole.closed ? [] : `hole ${hole.number}: ${hole.reason}`)).join('; ');
    return { ...rowFor(object), status: reason ? 'failed' : 'unchanged', ...(reason && { reason }), holes, solid };
  });
  const closed = rows.flatMap(({ holes = [] }) => holes).filter((hole) => hole.closed).length;
  const report = {
    ...createReport('fill', model, rows),
    tolerance,
    angleTolerance: settings.angle,
    holes: { total: count, closed },
    caveats,
  };
  const objects = model.objects.map((object) => (changed.has(object) ? { ...object, geometry: changed.get(object)! } : object));
  return { model: changed.size ? { ...model, objects } : model, report };
}
