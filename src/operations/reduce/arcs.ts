/** `--arcs`: loose curves become chains of arcs and lines. */
import { linksOf, type Link } from '../../geometry/chain.js';
import { isCurve } from '../../geometry/domain.js';
import { netSize } from '../../geometry/spline/rational-form.js';
import { transformVector } from '../../geometry/transform.js';
import type { Curve, Point } from '../../geometry/types.js';
import { cross, dot, norm } from '../../geometry/vector.js';
import { groupBy } from '../../groups.js';
import { memoized } from '../../memoized.js';
import { type Model, type ModelObject, storedOf } from '../../model/model.js';
import { countControlPoints } from '../../model/parts.js';
import { placements, unevenBlocks } from '../../model/placement.js';
import { isDrawing } from '../../model/records.js';
import { rowFor } from '../../model/report.js';
import type { Stored } from '../../model/stored.js';
import { formatLength, plural } from '../../model/wording.js';
import { EXACT } from '../../proof/bound.js';
import { nestedRadius } from '../../proof/containment.js';
import { inPlane, reduceToArcs } from '../../reduction/arcs/reduce.js';
import type { Goal, Reduced } from '../../reduction/goal.js';
import type { AngleFactors } from '../shared/angle.js';
import { reduceObject, type ReducedObject, type ReduceRow } from './object.js';

const countsOf = (links: readonly Link[]): ReduceRow['pieces'] => {
  const arcs = links.filter(({ arc }) => arc).length;
  return { arcs, lines: links.length - arcs };
};

export class ArcReducer {
  private readonly uneven: Set<string | undefined>;
  private readonly copies = memoized((model: Model) => groupBy(placements(model), ({ object }) => [object]));
  private straightened = 0;

  constructor(private readonly model: Model) {
    this.uneven = unevenBlocks(model);
  }

  /** `stored` is the object's record, if its file is to be patched. */
  takes(object: ModelObject, stored: Stored | undefined): boolean {
    const { geometry } = object;
    if (!isCurve(geometry) || isDrawing(object) || nestedRadius(geometry)) return false;
    return !stored || !!stored.isLoose;
  }

  reduce(object: ModelObject, goal: Goal, factors: AngleFactors, stored: Stored | undefined): ReducedObject {
    const curve = object.geometry as Curve;
    const keep = (row: Omit<ReduceRow, 'id' | 'type'>): ReducedObject => ({ object, row: { ...rowFor(object), ...row }, stored });
    const links = !storedOf(this.model, object)?.splines.length && linksOf(curve);
    if (links && !links.some(({ arc }) => arc && this.distorts(object, [arc.xAxis, arc.yAxis]))) {
      const count = countControlPoints(curve);
      const same = { bound: EXACT, ...(goal.angle && { angle: EXACT }), controlPoints: { before: count, after: count } };
      return keep({ status: 'unchanged', reason: 'it is arcs and lines already', ...same, pieces: countsOf(links) });
    }
    const source = inPlane(curve);
    if (!netSize(source.form.net) || source.height > goal.tolerance / 2) {
      const height = formatLength(source.height, this.model.units);
      return keep({ status: 'skipped', reason: source.height ? `it is a space curve, not planar by about ${height}` : 'it has no length' });
    }
    const straight = this.distorts(object, source.axes);
    const done = reduceObject(object, goal, (): Reduced => reduceToArcs(source, goal, straight), factors);
    const { geometry } = done.object;
    if (geometry === curve) return { ...done, stored };
    this.straightened += Number(straight);
    return {
      object: done.object,
      row: { ...done.row, pieces: countsOf(linksOf(geometry as Curve)!), hausdorff: true },
      stored: stored && { ...stored, geometry, splines: [], isReplaced: true },
    };
  }

  /** For the verdict's line. */
  caveats(rows: readonly ReduceRow[]): string[] {
    const chains = rows.filter(({ hausdorff }) => hausdorff).length;
    const { length: left } = this.model.objects.filter(
      (object, i) => !rows[i].pieces && !isDrawing(object) && isCurve(object.geometry) && !linksOf(object.geometry),
    );
    return [
      chains && `For the arcs of ${plural(chains, 'curve')} the bound is on the Hausdorff distance, and not at equal parameters.`,
      left && `Not turned into arcs: ${plural(left, 'curve')}.`,
    ].filter((caveat) => typeof caveat === 'string');
  }

  notes(): string[] {
    const count = this.straightened;
    return count
      ? [
          `${plural(count, 'curve')} in unevenly scaled blocks became lines only, with no width or thickness, as an arc there is placed as an ellipse.`,
        ]
      : [];
  }

  /** Whether some instance makes ellipses of circles in the plane of these axes. */
  private distorts(object: ModelObject, axes: readonly Point[]): boolean {
    if (!this.uneven.has(object.block)) return false;
    return (this.copies(this.model).get(object) ?? []).some(({ transform }) => {
      const [x, y] = axes.map((axis) => transformVector(transform, axis));
      return Math.abs(dot(x, x) - dot(y, y)) + Math.abs(dot(x, y)) > 1e-9 * norm(cross(x, y));
    });
  }
}
