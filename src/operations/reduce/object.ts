/** Reduces one object, and says what became of it. */
import { InputError, Unreachable } from '../../errors.js';
import { isFreeform } from '../../geometry/domain.js';
import { roundUp } from '../../geometry/rounding.js';
import type { Brep } from '../../geometry/types.js';
import type { Geometry, ModelObject } from '../../model/model.js';
import { countControlPoints, isIntervalNet } from '../../model/parts.js';
import { placedBound } from '../../model/placement.js';
import { BOUND_KEY, VERSION_KEY, recordedLength } from '../../model/records.js';
import { rowFor, type ReportRow } from '../../model/report.js';
import { EXTERNAL_FILE, type Stored } from '../../model/stored.js';
import type { ZoneUsage } from '../../model/bands.js';
import { reduceBrep, type Reducer } from '../../reduction/reduce-brep.js';
import { meetsTarget, type Target } from '../../reduction/target.js';
import type { ReducedSplines } from './stored.js';

export interface Change {
  before: number;
  after: number;
}

export interface ReduceRow extends ReportRow {
  /** With the bounds of earlier reductions: the distance from the original form. Present if there were any. */
  totalBound?: number;
  controlPoints?: Change;
  /** A Brep's widest. */
  edgeTolerance?: Change;
  /** How much of each of its tolerance zones the reductions have used. */
  zones?: ZoneUsage[];
}

export interface ReducedObject {
  object: ModelObject;
  row: ReduceRow;
  /** If its file is to be patched. */
  stored?: Stored;
}

const widestEdge = ({ edges }: Brep): number => edges.reduce((most, { tolerance }) => Math.max(most, tolerance), 0);

/** Why an object is left as it is, if that needs saying. */
function obstacleOf(geometry: Geometry, target: Target): Pick<ReportRow, 'status' | 'reason'> | undefined {
  if (geometry.type === 'brep' && geometry.defect) {
    return { status: 'skipped', reason: `the Brep was invalid to begin with: ${geometry.defect}` };
  }
  if (geometry.type === 'foreign' && geometry.defect) return { status: 'failed', reason: `it could not be read: ${geometry.defect}` };
  if (geometry.type === 'foreign' && geometry.kind === 'SubD') {
    return { status: 'skipped', reason: 'a SubD has no NURBS form here, and is kept as it is' };
  }
  if (geometry.type === 'foreign' && geometry.kind === EXTERNAL_FILE) {
    return { status: 'skipped', reason: 'it is another file: reduce that too' };
  }
  if (isFreeform(geometry) && isIntervalNet(geometry) && !meetsTarget(geometry, target)) {
    return { status: 'failed', reason: 'it is an interval net, whose radii a fit would lose: use tolband enclose' };
  }
  return undefined;
}

function reduceGeometry(source: Geometry, reducer: Reducer): { geometry: Geometry; bound: number } {
  if (source.type === 'brep') return reduceBrep(source, reducer);
  return isFreeform(source) ? reducer(source) : { geometry: source, bound: 0 };
}

const pointsOf = ({ splines }: Stored): number => splines.reduce((sum, { geometry }) => sum + geometry.points.length / 3, 0);

/** With `patch`, the object's stored splines have been reduced already, and they are what its row counts. */
export function reduceObject(
  object: ModelObject,
  target: Target,
  reducer: Reducer,
  stretch: number,
  patch?: { stored: Stored; changed: ReducedSplines['changed'] },
): ReducedObject {
  const { geometry: source, userText } = object;
  const row = rowFor(object);
  const obstacle = !patch && obstacleOf(source, target);
  if (obstacle) return { object, row: { ...row, ...obstacle } };
  if (!patch && source.type !== 'brep' && !isFreeform(source)) return { object, row: { ...row, status: 'unchanged' } };

  let result: { geometry: Geometry; bound: number };
  try {
    result = reduceGeometry(source, reducer);
  } catch (error) {
    if (!(error instanceof Unreachable || error instanceof InputError)) throw error;
    return { object, row: { ...row, status: 'failed', reason: error.message }, stored: patch?.stored };
  }
  const { geometry } = result;
  const changes = patch?.stored.splines.map((spline) => patch.changed.get(spline)) ?? [];
  const stored = patch && { ...patch.stored, geometry, splines: patch.stored.splines.map((spline, i) => changes[i]?.spline ?? spline) };
  const isSame = geometry === source && !changes.some(Boolean);
  const bound = placedBound(
    changes.reduce((most, change) => Math.max(most, change?.bound ?? 0), result.bound),
    stretch,
  );
  const earlier = recordedLength(userText, BOUND_KEY);
  const total = earlier && bound ? roundUp(earlier + bound) : earlier || bound;
  return {
    object: isSame ? object : { ...object, geometry, userText: { ...userText, [BOUND_KEY]: String(total), [VERSION_KEY]: '1' } },
    row: {
      ...row,
      status: isSame ? 'unchanged' : 'reduced',
      bound,
      ...(earlier && { totalBound: total }),
      controlPoints: stored
        ? { before: pointsOf(patch.stored), after: pointsOf(stored) }
        : { before: countControlPoints(source), after: countControlPoints(geometry) },
      ...(source.type === 'brep' && !patch && { edgeTolerance: { before: widestEdge(source), after: widestEdge(geometry as Brep) } }),
    },
    stored,
  };
}
