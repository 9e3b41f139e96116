/** The direct method: the least L2 norm of ΔR or Δ²R. For fixed weights that is linear least squares in the points. */
import { InputError } from '../../errors.js';
import { boxCentre, boxOfPoints } from '../../geometry/box.js';
import type { Range } from '../../geometry/types.js';
import { bendingRows } from './bending.js';
import { weightsOf } from '../boundary/edge.js';
import { addWeightGradient, nodeCounts, residualEnergy, stencilRows, stencils, thinPlate, type Energy } from './equations.js';
import { jetSize, type Equation } from './jets.js';
import { NormalEquations, sumOfSquares, type Rows } from './least-squares.js';
import { patchResidual, residualFloor } from '../measure.js';
import { CORNERS, heldIndices, patchCounts, patchDegrees, patchSpans, rowIndices, withoutIdleWeights, type Patch } from '../patch.js';
import { minimise, type Trial } from './search.js';

export interface FairOptions extends Equation {
  /**
   * How many rows of control points stay along each side: 0, 1 or 2. A triangle's sides are j = 0, k = 0 and i = 0, and a
   * tensor patch's are v = 0, u = 1, v = 1 and u = 0.
   */
  rows: readonly number[];
  /**
   * Free weights stay within this factor of the corners' geometric mean. With 1 they are left as they are. The default is
   * 10 for a rational patch, and 1 for a polynomial one.
   */
  weightLimit?: number;
}

export interface Faired<P extends Patch = Patch> {
  patch: P;
  /** Whether it solves the equation, to rounding. */
  exact: boolean;
  /** What was minimised: the residual, with the charges for bending and for jumps at knots. */
  cost: number;
  /** The control points whose weights ended on a limit. */
  atLimit: number[];
}

export const FILL_LIMITS = {
  degree: 20,
  /** Control points of one boundary curve. */
  edgePoints: 2000,
  /** Control points times the number of them that act on one span: 25,000 points of a cubic. */
  load: 400_000,
} as const;

/** An exact solution is preferred to the faired one unless it bends this many times as much. */
const WILD = 10;
/** The search stops by a count of multiplications, not by a clock, so that results repeat. */
const SEARCH_WORK = 1e8;
const TRIALS: Range = [10, 1500];

export function refuseLargePatch([p, q]: readonly number[], [rows, columns]: readonly number[]): void {
  const degree = Math.max(p, q);
  if (degree > FILL_LIMITS.degree) throw new InputError(`the patch would have degree ${degree}, and the limit is ${FILL_LIMITS.degree}`);
  const most = Math.floor(FILL_LIMITS.load / ((p + 1) * (q + 1)));
  if (rows * columns <= most) return;
  throw new InputError(
    `the patch would have ${rows} × ${columns} control points, and the limit at degree ${p} × ${q} is ${most} in all: ` +
      'rebuild the curves with fewer points',
  );
}

export function requireWeightLimit(limit: number): void {
  if (!(limit >= 1 && limit <= 1000)) throw new InputError(`the weight limit is ${limit}, and must be from 1 to 1000`);
}

/** The logarithms between which free weights stay. */
export function weightBounds(patch: Patch, limit: number): Range {
  const corners = CORNERS[patch.type].map((_, side) => Math.log(patch.weights?.[rowIndices(patch, side, 0)[0]] ?? 1));
  const mean = corners.reduce((sum, value) => sum + value) / corners.length;
  // A hair inside, so that the exponential does not round past the limit.
  const reach = Math.log(limit) * (1 - 1e-13);
  return [mean - reach, mean + reach];
}

export function withLogWeights(weights: Float64Array, indices: readonly number[], logarithms: Float64Array): Float64Array {
  const result = weights.slice();
  indices.forEach((index, i) => (result[index] = Math.exp(logarithms[i])));
  return result;
}

const isSpline = (patch: Patch): boolean => patchSpans(patch).flat().length > 2;

/** A spline's edges are seldom C³, so it has no bi-Laplacian at its knots. It solves Δ²R = 0 in the weak form. */
const isWeak = (patch: Patch, { biharmonic }: Equation): boolean => !!biharmonic && isSpline(patch);

/** The share of the net's bending that is added to the residual. */
function bendingStrength(patch: Patch, options: FairOptions): number {
  const { rows, biharmonic } = options;
  // Where there is one solution, the bending only settles the points in slivers.
  if (isWeak(patch, options) || rows.every((count) => count >= (biharmonic ? 2 : 1))) return 1e-6;
  // Otherwise many patches have all but the same residual, and most of them are wild.
  return isSpline(patch) ? 0.5 : biharmonic ? 0.1 : 2e-3;
}

class Problem {
  readonly free: number[];
  private readonly origin: readonly number[];
  private readonly energy: Energy;
  private readonly strength: number;
  private readonly bending: Rows[];

  constructor(
    private readonly given: Patch,
    private readonly options: FairOptions,
  ) {
    const held = heldIndices(given, options.rows);
    const [rows, columns] = patchCounts(given);
    this.free = Array.from({ length: given.points.length / 3 }, (_, index) => index).filter((index) => !held.has(index));
    // Numbering across the shorter direction keeps the matrix's band narrow.
    if (given.type === 'surface' && columns > rows) this.free.sort((a, b) => (a % columns) - (b % columns) || a - b);
    this.origin = boxCentre(boxOfPoints(given.points));
    this.energy = isWeak(given, options) ? thinPlate(options) : residualEnergy(options);
    this.strength = bendingStrength(given, options);
    this.bending = bendingRows(given, this.strength);
  }

  private localPoints({ points }: Patch): Float64Array {
    return points.map((value, at) => value - this.origin[at % 3]);
  }

  private settle(system: readonly Rows[], damping: readonly Rows[], points: Float64Array, steps: number): void {
    const normal = new NormalEquations([...system, ...damping], this.free, points.length / 3);
    for (let step = 0; step < steps; step++) normal.relax(system, points, 3);
  }

  /** The best points for these weights, and the residual that this quadrature sees. */
  solve(patch: Patch, density: number): Omit<Faired, 'atLimit'> & { seen: number } {
    const weights = weightsOf(patch);
    const system = Array.from(stencils(patch, this.energy, nodeCounts(patch, density)), (stencil) => stencilRows(stencil, weights));
    const lengthOf = (rows: readonly Rows[], points: Float64Array): number => Math.sqrt(sumOfSquares(rows, points, 3));
    const floor = residualFloor(this.given, this.options);
    let local = this.localPoints(patch);
    this.settle([...system, ...this.bending], [], local, 3);
    // The bending keeps a patch just short of an exact solution, so look for one nearby.
    if (lengthOf(system, local) < lengthOf(this.bending, local)) {
      const polished = local.slice();
      this.settle(system, bendingRows(patch, 1e-4 * this.strength), polished, 8);
      if (lengthOf(system, polished) <= floor && lengthOf(this.bending, polished) <= WILD * lengthOf(this.bending, local) + floor) {
        local = polished;
      }
    }
    const points = this.given.points.slice();
    for (const index of this.free) for (let c = 0; c < 3; c++) points[3 * index + c] = local[3 * index + c] + this.origin[c];
    const seen = lengthOf(system, local);
    return { patch: { ...patch, points }, exact: seen <= floor, cost: Math.hypot(seen, lengthOf(this.bending, local)), seen };
  }

  /** Variable projection: as the points are at their best, the gradient needs only the weights' own effect. */
  search(patch: Patch, bounds: Range, density: number): Float64Array | undefined {
    const counts = nodeCounts(patch, density);
    const [[p, q], [first, second]] = [patchDegrees(patch), patchSpans(patch)];
    const acting = Math.min((p + 1) * (q + 1), patch.points.length / 3);
    const perNode = acting * (5 * jetSize(this.energy.order) + 15) + Math.min(acting, this.free.length) ** 2 / 2;
    const work = this.energy.symbols.length * first.length * second.length * counts[0] * counts[1] * perNode + 4 * this.free.length ** 2;
    const trials = Math.min(TRIALS[1], Math.floor((density * SEARCH_WORK) / work));
    if (trials < TRIALS[0]) return undefined;

    const all = [...stencils(patch, this.energy, counts)];
    const points = this.localPoints(patch);
    const objective = (at: Float64Array): Trial => {
      const weights = withLogWeights(patch.weights!, this.free, at);
      const system = [...all.map((stencil) => stencilRows(stencil, weights)), ...this.bending];
      this.settle(system, [], points, 1);
      const total = sumOfSquares(system, points, 3);
      const gradient = new Float64Array(weights.length);
      all.forEach((stencil, i) => addWeightGradient(stencil, system[i], points, weights, gradient));
      return { at, value: Math.log(total), gradient: Float64Array.from(this.free, (index) => gradient[index] / total) };
    };
    return minimise(
      objective,
      Float64Array.from(this.free, (index) => Math.log(patch.weights![index])),
      bounds,
      trials,
    ).at;
  }
}

/**
 * Keeps the rows of control points along the sides exactly, and chooses the other points and weights so that the patch is
 * as nearly harmonic or biharmonic as it can be. The search for weights starts from those of `patch`, and is deterministic.
 * It finds a local minimum, which is not proved to be the least.
 */
export function fairPatch<P extends Patch>(patch: P, options: FairOptions): Faired<P> {
  const { rows, weightLimit = patch.weights ? 10 : 1 } = options;
  const sides = CORNERS[patch.type].length;
  if (rows.length !== sides || rows.some((count) => ![0, 1, 2].includes(count))) {
    throw new InputError(`rows must be ${sides} numbers, each 0, 1 or 2`);
  }
  requireWeightLimit(weightLimit);
  if (options.equilateral && patch.type !== 'triangle') throw new InputError('only a triangle has an equilateral domain');
  refuseLargePatch(patchDegrees(patch), patchCounts(patch));

  const problem = new Problem(patch, options);
  const bounds = weightBounds(patch, weightLimit);
  const weights = weightsOf(patch);
  const searching = weightLimit > 1 && problem.free.length > 0;
  let logarithms: Float64Array = Float64Array.from(problem.free, (index) =>
    Math.min(Math.max(Math.log(weights[index]), bounds[0]), bounds[1]),
  );
  const weighted = (): Patch => (searching ? { ...patch, weights: withLogWeights(weights, problem.free, logarithms) } : patch);
  let result = problem.solve(weighted(), 1);
  // The search could gain by hiding a peak between the nodes, so an adaptive quadrature has to confirm it.
  for (let density = 1; density <= 4 && !result.exact && (searching || patch.weights); density *= 2) {
    const found = searching ? problem.search(result.patch, bounds, density) : undefined;
    if (found) logarithms = found;
    if (found || density > 1) result = problem.solve({ ...weighted(), points: result.patch.points }, density);
    if (isSpline(patch)) break;
    const residual = patchResidual(result.patch, options);
    result.cost = Math.max(result.cost, residual);
    if (residual <= 1.005 * result.seen) break;
  }
  const exact = isWeak(patch, options) ? patchResidual(result.patch, options) <= residualFloor(patch, options) : result.exact;
  const atLimit = searching ? problem.free.filter((_, i) => bounds.includes(logarithms[i])) : [];
  return { patch: (patch.weights ? result.patch : withoutIdleWeights(result.patch)) as P, exact, cost: result.cost, atLimit };
}
