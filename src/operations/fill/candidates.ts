/** The two kinds of patch through loose curves, and the choice between them. */
import { InputError } from '../../errors.js';
import { isBezier } from '../../geometry/bezier/shape.js';
import type { Brep } from '../../geometry/types.js';
import { formatNumber } from '../../harmonic/boundary/edge.js';
import { KINK } from '../../harmonic/boundary/sides.js';
import { designPatch, type DesignSettings } from '../../harmonic/design.js';
import { loneFace } from '../../harmonic/holes/join.js';
import { judgePatch } from '../../harmonic/judge.js';
import { measureShape } from '../../harmonic/measure.js';
import type { Patch } from '../../harmonic/patch.js';
import type { CurveRim } from '../../harmonic/rim/curves.js';
import type { Fault, Reading } from '../../harmonic/rim/joint.js';
import { isHeld, SHARP_ANGLE, type Limits, type Tangency } from '../../harmonic/rim/rim.js';
import { trimmedPatch } from '../../harmonic/trimmed/patch.js';
import { memoized } from '../../memoized.js';
import { describeObject } from '../../model/model.js';
import { rowFor } from '../../model/report.js';
import type { Units } from '../../model/units.js';
import { namedCurve, type CurveObject } from './inputs.js';
import { edgeRows, figuresOf, notesOn, type FillFigures, type FillRow } from './report.js';
import { fewFaults, jointCaveats, jointFigures } from './verdict.js';

export interface Job {
  curves: CurveObject[];
  /** If they close a hole. */
  rim?: CurveRim;
  settings: DesignSettings & Limits;
  tangency: Tangency;
  units: Units;
}

export interface Candidate {
  geometry: Patch | Brep;
  figures: FillFigures;
  /** One for each curve. */
  rows: FillRow[];
  faults: Fault[];
  caveats: string[];
  notes: string[];
}

/**
 * Mean curvatures times the hole's width, of which a hemisphere has 1. Tangent rows and a strip's weights can pinch a patch, and any
 * patch is singular at a corner where two curves run on into each other.
 */
const [PINCHED, SINGULAR] = [10, 1000];

function refuseNoNeighbour({ tangency }: Job): never {
  throw new InputError(
    tangency === 'smooth'
      ? `no surface borders the whole of a curve and is within ${SHARP_ANGLE}° of tangent at its ends. A neighbour that is named need not be tangent`
      : 'no chosen surface has a border along the whole of a curve, so none can give a second row',
  );
}

/** With what was read along each curve. */
function withJoint(job: Job, rim: CurveRim, rows: readonly FillRow[], readings: readonly Reading[]): Pick<Candidate, 'rows' | 'caveats'> {
  const ownerOf = ({ station }: Reading): number => rim.owners[station.piece.source];
  const nameOf = (reading: Reading): string => describeObject(job.curves[ownerOf(reading)]);
  return {
    rows: rows.map((row, i) => {
      const own = readings.filter((reading) => ownerOf(reading) === i);
      const { gap, angle } = jointFigures(own);
      const neighbours = [...new Set(own.flatMap(({ station }) => station.neighbour ?? []))];
      return { ...row, ...(row.bound === undefined && { gap }), ...(angle !== undefined && { neighbours, angle }) };
    }),
    caveats: jointCaveats(readings, nameOf, job.tangency !== 'none', { ...job.settings, units: job.units, rim }),
  };
}

/** The paper's kind: a triangle or a tensor patch that has the curves as its sides. */
function untrimmed(job: Job): Candidate {
  const { curves, rim, settings, units } = job;
  const design = designPatch(curves.map(namedCurve), settings);
  const shape = measureShape(design.patch);
  const figures = figuresOf(design, shape, settings, curves);
  const rows = edgeRows(design, settings, curves, units);
  const candidate = { geometry: design.patch, figures, notes: notesOn(design, settings, figures, rows, curves, units) };
  if (rim) {
    const { readings, faults } = judgePatch(design.patch, shape, rim, settings);
    return { ...candidate, ...withJoint(job, rim, rows, readings), faults: fewFaults(faults, rim) };
  }
  // Two curves leave a side free. The paper's own examples fold, so that is no failure here.
  if (job.tangency !== 'none' && !design.contacts.length) refuseNoNeighbour(job);
  const caveats = rows.flatMap(({ angle }, i) => {
    const name = describeObject(curves[i]);
    if (angle === undefined) return job.tangency === 'none' ? [] : `has no neighbour to be tangent to along ${name}`;
    return angle > settings.angle ? `turns up to ${formatNumber(angle)}° from its neighbour along ${name}` : [];
  });
  return { ...candidate, rows, faults: [], caveats };
}

function trimmed(job: Job, rim: CurveRim): Candidate | undefined {
  const patch = trimmedPatch(rim, job.settings);
  if (!patch) return undefined;
  const { energy, domain, residual, area, maxMeanCurvature, readings, surface } = patch;
  const faults = fewFaults(patch.faults, rim);
  const rows = job.curves.map((object): FillRow => ({ ...rowFor(object), status: 'unchanged', role: 'edge' }));
  const figures: FillFigures = {
    method: 'direct',
    equation: energy === 'harmonic' ? 'harmonic' : 'biharmonic',
    energy,
    domain,
    residual,
    exact: surface.degree[0] === 1,
    area,
    maxMeanCurvature,
    folds: faults.flatMap(({ kind, at }) => (kind === 'fold' ? [at] : [])),
    crease: 0,
    weightsAtLimit: [],
    gaps: [],
  };
  const { degree = surface.degree[0] } = job.settings;
  const notes =
    degree === surface.degree[0] ? [] : [`The patch is trimmed, and has degree ${surface.degree[0]} in place of the ${degree} asked for.`];
  return { geometry: loneFace(rim, patch), figures, faults, notes, ...withJoint(job, rim, rows, readings) };
}

/** An untrimmed patch is preferred, as its edges are exact. A trimmed one follows where that cannot be made, or is not fair. */
export function bestCandidate(job: Job): Candidate {
  const { curves, rim, settings } = job;
  if (!rim) return untrimmed(job);
  const [{ stations, corners }] = rim.loops;
  const isTangent = stations.some(isHeld);
  if (job.tangency !== 'none' && !isTangent) refuseNoNeighbour(job);
  const sides = curves.length === 1 ? corners.filter(({ turn }) => turn > KINK).length : curves.length;
  if (settings.method !== 'direct' || settings.secondRows?.length || settings.equilateral || settings.rightAngle) {
    if (sides <= 4) return untrimmed(job);
    throw new InputError(
      `the boundary has ${sides} sides, and above 4 there is only the direct method, with no second rows and no choice of domain`,
    );
  }
  const make = memoized((isTrimmed: boolean) => (isTrimmed ? trimmed(job, rim) : sides > 4 ? undefined : untrimmed(job)));
  const isSound = (candidate?: Candidate): candidate is Candidate => candidate?.faults.length === 0;
  const isFair = (): boolean => {
    // Two rows along each of three sides fix all but a triangle's middle, and leave it too flat. Only polynomials may be exact.
    const isCramped = isTangent && sides < 4;
    if (isCramped && !curves.every(({ geometry }) => geometry.type === 'curve' && !geometry.weights && isBezier(geometry))) return false;
    const first = make(false);
    if (!isSound(first)) return false;
    const { exact, aspect, maxMeanCurvature } = first.figures;
    return isCramped ? exact : maxMeanCurvature * rim.span.width <= (isTangent || aspect ? PINCHED : SINGULAR);
  };
  const best = isFair() || (!isSound(make(true)) && isSound(make(false))) ? make(false) : (make(true) ?? make(false));
  if (!best) throw new InputError('the curves enclose no area, or cross each other in every domain that was tried');
  return best;
}
