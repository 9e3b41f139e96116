/** Second rows that the user gives, each as the control points of a curve. */
import { InputError } from '../../errors.js';
import { reverseNet } from '../../geometry/spline/rational-form.js';
import type { ControlNet } from '../../geometry/types.js';
import { distance, pointAt } from '../../geometry/vector.js';
import { formatNumber, formatPoint, weightsOf } from '../boundary/edge.js';
import type { Frame } from '../frame.js';
import { heldIndices, rowIndices, withoutIdleWeights } from '../patch.js';
import type { NamedCurve } from '../boundary/sides.js';

/** Weights are often typed to four or five digits. */
const SAME_WEIGHT = 1e-3;

/** A row shares its ends with the edges beside its own, which tells its side and its direction. */
function placeRow({ patch, layout, rows }: Frame, { curve, label }: NamedCurve, tolerance: number): { side: number; net: ControlNet } {
  if (curve.type !== 'curve') throw new InputError(`${label} has no control points of its own, so it cannot be a second row`);
  const count = curve.points.length / 3;
  const open = [...layout.keys()].filter((side) => typeof layout[side] !== 'string' && rows[side] === 1);
  if (!open.length) throw new InputError(`${label} is one second row too many: every edge has one`);
  const held = heldIndices(patch, rows);
  const places = open
    .filter((side) => rowIndices(patch, side, 1).length === count)
    .flatMap((side) =>
      [curve, reverseNet(curve)].map((net) => {
        const misses = rowIndices(patch, side, 1).map((index, t) =>
          held.has(index) ? distance(pointAt(patch.points, index), pointAt(net.points, t)) : 0,
        );
        const miss = Math.max(...misses);
        return { side, net, miss, point: pointAt(net.points, misses.indexOf(miss)) };
      }),
    );
  if (!places.length) {
    const needed = [...new Set(open.map((side) => rowIndices(patch, side, 1).length))].join(' or ');
    throw new InputError(`${label} has ${count} control points, and a second row of this patch has ${needed}`);
  }
  const best = places.reduce((a, b) => (b.miss < a.miss ? b : a));
  if (best.miss <= tolerance) return best;
  throw new InputError(
    `${label} is no second row: its point ${formatPoint(best.point)} misses by ${formatNumber(best.miss)} ` +
      'the control point that it must share with an edge or with another row',
  );
}

/** A row without weights takes the blended ones. One with weights is scaled to agree with the edges. */
export function withGivenRow(frame: Frame, row: NamedCurve, tolerance: number): Frame {
  const { side, net } = placeRow(frame, row, tolerance);
  const held = heldIndices(frame.patch, frame.rows);
  const indices = rowIndices(frame.patch, side, 1);
  const [points, weights] = [frame.patch.points.slice(), weightsOf(frame.patch).slice()];
  const shared = indices.findIndex((index) => held.has(index));
  const factor = net.weights ? weights[indices[shared]] / net.weights[shared] : 1;
  indices.forEach((index, t) => {
    const weight = net.weights ? factor * net.weights[t] : weights[index];
    if (!held.has(index)) {
      points.set(pointAt(net.points, t), 3 * index);
      weights[index] = weight;
    } else if (Math.abs(weight / weights[index] - 1) > SAME_WEIGHT) {
      throw new InputError(
        `${row.label} has the weight ${formatNumber(weight, 5)} at ${formatPoint(pointAt(net.points, t))}, ` +
          `where an edge or another row has ${formatNumber(weights[index], 5)}`,
      );
    }
  });
  return { ...frame, patch: withoutIdleWeights({ ...frame.patch, points, weights }), rows: frame.rows.with(side, 2) };
}
