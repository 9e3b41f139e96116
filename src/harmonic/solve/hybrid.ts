/**
 * The rational method of Li, Xu and Wang (2012), sections 2 and 3. The given rows are replaced by their Hybrid polynomials,
 * which fix an exact polynomial patch M. The free points and weights then bring the patch's own Hybrid polynomial T nearest
 * to M. A small distance does not imply a small Laplacian: `fairPatch` does better.
 */
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { InputError } from '../../errors.js';
import { bezierKnots } from '../../geometry/spline/bspline.js';
import { netSize } from '../../geometry/spline/rational-form.js';
import { elevateTriangular, trinomials } from '../../geometry/triangle/coefficients.js';
import { triangleIndex, triangleSize } from '../../geometry/triangle/net.js';
import type { NurbsCurve, Triangle } from '../../geometry/types.js';
import { pointAt } from '../../geometry/vector.js';
import { hybridForm } from '../../interval/hybrid/form.js';
import { weightsOf } from '../boundary/edge.js';
import { biharmonicTriangle, harmonicTriangle } from './exact.js';
import { refuseLargePatch, requireWeightLimit, weightBounds, withLogWeights } from './fair.js';
import { heldIndices, pickNet, rowIndices, withoutIdleWeights } from '../patch.js';
import { minimise, type Trial } from './search.js';

export interface HybridPatchOptions {
  /** Keep the points with i ≤ 1 or j ≤ 1, in place of the edges j = 0 and k = 0. */
  biharmonic?: boolean;
  /** [r, p] for the edges. The paper's, and the default, are [2, 1], and [2, 2] for a biharmonic patch. */
  edgeOrder?: readonly [number, number];
  /** [I, J, K] for the patch: [1, 1, 1] by default. */
  patchOrder?: readonly [number, number, number];
  /** Free weights stay within this factor of the corners' geometric mean: 10 by default. */
  weightLimit?: number;
}

export interface HybridPatch {
  patch: Triangle;
  /** The exact polynomial patch M. */
  target: Triangle;
  /** The paper's d(T, M) = Σ (κ ‖T − M‖)² / n over the control points, with κ the trinomial coefficients. */
  distance: number;
  /** The control points whose weights ended on a limit. */
  atLimit: number[];
}

const TRIALS = 600;
const DIFFERENCE_STEP = 1e-6;

function exactTarget(given: Triangle, biharmonic: boolean, [r, p]: readonly number[]): Triangle {
  const degree = r + p;
  const target: Triangle = { type: 'triangle', degree, points: new Float64Array(3 * triangleSize(degree)) };
  // Side, depth and direction. The rows disagree where they cross, and the later one stands.
  const rows = biharmonic
    ? [
        [2, 1, -1],
        [0, 1, 1],
        [2, 0, -1],
        [0, 0, 1],
      ]
    : [
        [0, 0, -1],
        [1, 0, -1],
      ];
  for (const [side, depth, direction] of rows) {
    const [from, to] = [given, target].map((net) => rowIndices(net, side, depth)).map((row) => (direction > 0 ? row : row.reverse()));
    const row: NurbsCurve = { type: 'curve', degree: from.length - 1, knots: bezierKnots(from.length - 1), ...pickNet(given, from) };
    const { points } = hybridForm(row, [r, p - depth]).approximant;
    to.forEach((index, t) => target.points.set(pointAt(points, t), 3 * index));
  }
  if (biharmonic) return biharmonicTriangle(target);
  // Section 2.3, step 3: the point that Theorem 3 takes in place of an edge's point starts where that one is.
  for (let j = 4; j <= degree; j += 4) {
    const onEdge = triangleIndex(degree, degree - j, j);
    target.points.set(pointAt(target.points, onEdge), 3 * (onEdge - 1));
  }
  return harmonicTriangle(target);
}

/**
 * Keeps the given rows of `given` exactly. From degree 3 the distance is usually 0 for any weights, and so does not decide
 * them: those of `given` then stay, and its free points move as little as they can.
 */
export function hybridPatch(given: Triangle, options: HybridPatchOptions = {}): HybridPatch {
  const { biharmonic = false, edgeOrder = [2, biharmonic ? 2 : 1], patchOrder = [1, 1, 1], weightLimit = 10 } = options;
  requireWeightLimit(weightLimit);
  refuseLargePatch([given.degree, given.degree], [given.degree + 1, given.degree + 1]);
  if (given.degree < 2 || edgeOrder.some((order) => !(order >= 1))) {
    throw new InputError('the Hybrid method needs degree 2 or more, and r and p of 1 or more');
  }
  const origin = pointAt(given.points, 0);
  const local: Triangle = { ...given, points: given.points.map((value, at) => value - origin[at % 3]) };
  const target = exactTarget(local, biharmonic, edgeOrder);
  const degree = Math.max(target.degree, patchOrder[0] + patchOrder[1] + patchOrder[2]);
  const weighed = (net: Triangle): Matrix =>
    Matrix.from1DArray(triangleSize(degree), 3, elevateTriangular(net.points, 3, net.degree, degree)).mulColumnVector([
      ...trinomials(degree),
    ]);
  const goal = weighed(target);
  const held = heldIndices(given, biharmonic ? [2, 0, 2] : [1, 1, 0]);
  const free = [...weightsOf(given).keys()].filter((index) => !held.has(index));

  const missOf = (points: Float64Array, weights: Float64Array): Matrix =>
    Matrix.sub(goal, weighed(hybridForm({ ...local, points, weights }, patchOrder).approximant));
  const distanceOf = (points: Float64Array, weights: Float64Array): number => missOf(points, weights).norm() ** 2 / degree;
  // T is linear in the points, so a unit point gives its column.
  const bestPoints = (weights: Float64Array): Float64Array => {
    const points = local.points.slice();
    if (!free.length) return points;
    const unit = (index: number): Float64Array => new Float64Array(points.length).fill(1, 3 * index, 3 * index + 1);
    const columns = free.map((index) => Matrix.sub(goal, missOf(unit(index), weights)).getColumn(0));
    const steps = new SingularValueDecomposition(new Matrix(columns).transpose(), { autoTranspose: true });
    const inverses = steps.diagonal.map((value) => (value > 1e-10 * steps.norm2 ? 1 / value : 0));
    const moves = steps.rightSingularVectors.mmul(
      steps.leftSingularVectors.transpose().mmul(missOf(points, weights)).mulColumnVector(inverses),
    );
    free.forEach((index, row) => moves.getRow(row).forEach((move, c) => (points[3 * index + c] += move)));
    return points;
  };
  const weightsAt = (at: Float64Array): Float64Array => withLogWeights(weightsOf(given), free, at);
  const objective = (at: Float64Array): Trial => {
    const points = bestPoints(weightsAt(at));
    const valueAt = (place: Float64Array): number => Math.log(distanceOf(points, weightsAt(place)));
    const slope = (i: number): number => valueAt(at.with(i, at[i] + DIFFERENCE_STEP)) - valueAt(at.with(i, at[i] - DIFFERENCE_STEP));
    return { at, value: valueAt(at), gradient: at.map((_, i) => slope(i) / (2 * DIFFERENCE_STEP)) };
  };

  const bounds = weightBounds(given, weightLimit);
  let at: Float64Array = Float64Array.from(free, (index) => Math.log(weightsOf(given)[index]));
  if (weightLimit > 1) {
    at = at.map((value) => Math.min(Math.max(value, bounds[0]), bounds[1]));
    const undecided = distanceOf(bestPoints(weightsAt(at)), weightsAt(at)) <= (1e-9 * netSize(given)) ** 2;
    if (!undecided && free.length) at = minimise(objective, at, bounds, Math.ceil(TRIALS / free.length)).at;
  }
  const weights = weightsAt(at);
  const found = bestPoints(weights);
  const points = given.points.map((value, k) => (held.has(Math.floor(k / 3)) ? value : found[k] + origin[k % 3]));
  return {
    patch: withoutIdleWeights({ ...given, points, weights }),
    target: { ...target, points: target.points.map((value, k) => value + origin[k % 3]) },
    distance: distanceOf(found, weights),
    atLimit: weightLimit > 1 ? free.filter((_, i) => bounds.includes(at[i])) : [],
  };
}
