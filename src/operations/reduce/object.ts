/** Reduces one object, and says what became of it. */
import { InputError, Unreachable } from '../../errors.js';
import { isFreeform } from '../../geometry/domain.js';
import type { Brep } from '../../geometry/types.js';
import type { Geometry, ModelObject } from '../../model/model.js';
import { countControlPoints, partsOf } from '../../model/parts.js';
import { BOUND_KEY, VERSION_KEY, recordedLength } from '../../model/records.js';
import { rowFor, type ReportRow } from '../../model/report.js';
import { EXTERNAL_FILE, FIT_SPLINE, type Stored } from '../../model/stored.js';
import type { ZoneUsage } from '../../model/bands.js';
import { largestOf, scaledBy, sumOf, type Bound } from '../../proof/bound.js';
import { nestedRadius } from '../../proof/containment.js';
import type { Goal, Reduced } from '../../reduction/goal.js';
import { reduceBrep, type Reducer } from '../../reduction/reduce-brep.js';
import { meetsTarget, type Target } from '../../reduction/target.js';
import { angleFields, demandAngle, type AngleFactors, type AngleFields } from '../shared/angle.js';
import type { ReducedSplines } from './stored.js';

export interface Change {
  before: number;
  after: number;
}

export interface ReduceRow extends ReportRow, AngleFields {
  bound?: Bound;
  /** With the bounds of earlier reductions: the distance from the original form. Present if there were any. */
  totalBound?: Bound;
  controlPoints?: Change;
  /** With `arcs`, of a curve that is a chain of them. */
  pieces?: { arcs: number; lines: number };
  /** Whether the bound is on the Hausdorff distance, and not at equal parameters. */
  hausdorff?: boolean;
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
  if (geometry.type === 'foreign' && geometry.kind === FIT_SPLINE) {
    const advice = 'save it with control points (in AutoCAD, set its Method to Control Vertices)';
    return { status: 'skipped', reason: `it has only fit points, which define no one curve, and is kept as it is: ${advice}` };
  }
  if (partsOf(geometry).some((part) => nestedRadius(part) && !meetsTarget(part, target))) {
    return { status: 'failed', reason: 'it is an interval net, or holds one, whose radii a fit would lose: use tolband enclose' };
  }
  return undefined;
}

/** With each part that changed, by its name. */
function reduceGeometry(
  source: Geometry,
  goal: Goal,
  reducer: Reducer,
): { geometry: Geometry; parts: ReadonlyMap<string | undefined, Reduced> } {
  const strict: Reducer = (part, own) => demandAngle(reducer(part, own), own);
  if (source.type === 'brep') return reduceBrep(source, goal, strict);
  const reduced = isFreeform(source) ? strict(source, goal) : undefined;
  return { geometry: reduced?.geometry ?? source, parts: new Map(reduced && [[undefined, reduced]]) };
}

function whyUnchanged({ simplify, angle }: Goal, stored: Stored | undefined): string {
  if (stored?.splines.length === 0) return 'there are no splines in it';
  if (!simplify) return 'it already meets the target';
  return `it already meets the target, and no refit ${angle ? 'that keeps the angle ' : ''}has fewer control points`;
}

const pointsOf = ({ splines }: Stored): number => splines.reduce((sum, { geometry }) => sum + geometry.points.length / 3, 0);

/** The goal is in the object's own coordinates. With `patch`, the object's stored splines have been reduced already, and they are what its row counts. */
export function reduceObject(
  object: ModelObject,
  goal: Goal,
  reducer: Reducer,
  factors: AngleFactors,
  patch?: { stored: Stored; changed: ReducedSplines['changed'] },
): ReducedObject {
  const { geometry: source, userText } = object;
  const row = rowFor(object);
  const obstacle = !patch && obstacleOf(source, goal);
  if (obstacle) return { object, row: { ...row, ...obstacle } };
  if (!patch && source.type !== 'brep' && !isFreeform(source)) {
    return { object, row: { ...row, status: 'unchanged', reason: 'it has no degree' } };
  }

  let result: ReturnType<typeof reduceGeometry>;
  try {
    result = reduceGeometry(source, goal, reducer);
  } catch (error) {
    if (!(error instanceof Unreachable || error instanceof InputError)) throw error;
    return { object, row: { ...row, status: 'failed', reason: error.message }, stored: patch?.stored };
  }
  const { geometry } = result;
  const changes = patch?.stored.splines.map((spline) => patch.changed.get(spline)) ?? [];
  const stored = patch && { ...patch.stored, geometry, splines: patch.stored.splines.map((spline, i) => changes[i]?.spline ?? spline) };
  const isSame = geometry === source && !changes.some(Boolean);
  const parts = [...changes.flatMap((change) => (change ? [[change.spline.id, change] as const] : [])), ...result.parts];
  const bound = scaledBy(largestOf(parts.map(([, part]) => part.bound)), factors.stretch);
  const isLeft = isSame && stored?.splines.some((spline) => !meetsTarget(spline.geometry, goal));
  const earlier = recordedLength(userText, BOUND_KEY);
  const total = sumOf(bound, earlier ?? 0);
  return {
    object: isSame ? object : { ...object, geometry, userText: { ...userText, [BOUND_KEY]: String(total), [VERSION_KEY]: '1' } },
    row: {
      ...row,
      status: isSame ? 'unchanged' : 'reduced',
      ...(isSame && { reason: isLeft ? 'its splines failed' : whyUnchanged(goal, stored) }),
      bound,
      ...(goal.angle &&
        angleFields(
          parts.map(([name, { turn }]) => [name, turn]),
          factors,
        )),
      ...(earlier && { totalBound: total }),
      controlPoints: stored
        ? { before: pointsOf(patch.stored), after: pointsOf(stored) }
        : { before: countControlPoints(source), after: countControlPoints(geometry) },
      ...(source.type === 'brep' && !patch && { edgeTolerance: { before: widestEdge(source), after: widestEdge(geometry as Brep) } }),
    },
    stored,
  };
}
