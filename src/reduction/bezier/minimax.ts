/**
 * Minimax reduction with end orders. The Chebyshev method drops the tail of a series and so ignores the factor
 * tʳ⁺¹ (1 − t)ᵖ⁺¹ in front of it. Here the kept terms make up for the tail as well as they can, by Lawson's iteration.
 */
import { transposeGrid } from '../../geometry/bezier/bernstein.js';
import type { Ends, EndSplit } from './chebyshev.js';
import { chebyshevNodes } from './chebyshev-basis.js';
import { orthogonalize, solveLeastSquares } from './gram-schmidt.js';

/** Between this many nodes a degree, the error rises at most sec(π/20), or 1.25%, above its largest value at them. */
const NODES_A_DEGREE = 10;
/** The iteration stops when the error at the nodes is within this factor of the least possible. */
const GAP = 1.01;
const MOST_STEPS = 400;

const TERMS = new Map<string, Float64Array[]>();

/** tʳ⁺¹ (1 − t)ᵖ⁺¹ Tₖ(2t − 1) at the nodes, for each k. */
function termValues(count: number, [r, p]: Ends): Float64Array[] {
  const key = `${count},${r},${p}`;
  if (!TERMS.has(key)) {
    const nodes = chebyshevNodes(NODES_A_DEGREE * (count + r + p + 1));
    TERMS.set(
      key,
      Array.from({ length: count }, (_, k) =>
        Float64Array.from(nodes, (t) => t ** (r + 1) * (1 - t) ** (p + 1) * Math.cos(k * Math.acos(2 * t - 1))),
      ),
    );
  }
  return TERMS.get(key)!;
}

/** Σ functions[k] · coefficients[k] at each node, with `width` numbers a node. */
function combine(functions: readonly Float64Array[], coefficients: Float64Array, width: number): Float64Array {
  const values = new Float64Array(functions[0].length * width);
  functions.forEach((own, k) => {
    for (let q = 0; q < own.length; q++) for (let c = 0; c < width; c++) values[q * width + c] += own[q] * coefficients[k * width + c];
  });
  return values;
}

/** The same vectors, turned so that each needs no more numbers than there are vectors. Lengths of their sums stay. */
function narrowed(vectors: Float64Array, width: number): [vectors: Float64Array, width: number] {
  const count = vectors.length / width;
  if (width <= count) return [vectors, width];
  const { triangle } = orthogonalize(Array.from({ length: count }, (_, k) => vectors.slice(k * width, (k + 1) * width)));
  return [transposeGrid(triangle, count, count, 1), count];
}

/** Least squares with the weights roots². The residuals come times the roots. */
function weightedFit(
  functions: readonly Float64Array[],
  values: Float64Array,
  roots: Float64Array,
): Record<'solution' | 'residuals', Float64Array> {
  const width = values.length / roots.length;
  const residuals = new Float64Array(values.length);
  for (let q = 0; q < roots.length; q++) for (let c = 0; c < width; c++) residuals[q * width + c] = roots[q] * values[q * width + c];
  const factors = orthogonalize(functions.map((own) => own.map((value, q) => roots[q] * value)));
  return { solution: solveLeastSquares(factors, residuals, width), residuals };
}

/** Whatever the weights, so long as they sum to 1, the weighted mean square error of their best fit is below the minimax error. */
function lawsonWeights(functions: readonly Float64Array[], values: Float64Array, width: number): { roots: Float64Array; floor: number } {
  const errors = new Float64Array(values.length / width);
  let roots = errors.map(() => Math.sqrt(1 / errors.length));
  let [best, least, floor] = [roots, Infinity, 0];
  for (let step = 0; step < MOST_STEPS; step++) {
    const { residuals } = weightedFit(functions, values, roots);
    let [largest, meanSquare, mean] = [0, 0, 0];
    for (let q = 0; q < errors.length; q++) {
      let square = 0;
      for (let c = 0; c < width; c++) square += residuals[q * width + c] ** 2;
      errors[q] = Math.sqrt(square) / roots[q];
      largest = Math.max(largest, errors[q]);
      meanSquare += square;
      mean += roots[q] ** 2 * errors[q];
    }
    floor = Math.max(floor, Math.sqrt(meanSquare));
    if (largest < least) [best, least] = [roots, largest];
    if (!(least > GAP * floor)) break;
    // A weight never quite dies, so that its node can come back.
    roots = roots.map((root, q) => Math.max(root * Math.sqrt(errors[q] / mean), 1e-6));
  }
  return { roots: best, floor };
}

/**
 * The split with its kept terms moved to where the largest Euclidean error is within 2.3% of the least, and a `floor`
 * that, rounding aside, no polynomial of this degree and these ends gets below. Every coordinate undergoes the same linear map.
 */
export function balanceSplit(split: EndSplit, width: number, ends: Ends): EndSplit & { floor: number } {
  const { kept, tail } = split;
  const terms = termValues((kept.length + tail.length) / width, ends);
  const [free, dropped] = [terms.slice(0, kept.length / width), terms.slice(kept.length / width)];
  const [narrowTail, narrowWidth] = narrowed(tail, width);
  const { roots, floor } = lawsonWeights(free, combine(dropped, narrowTail, narrowWidth), narrowWidth);
  const { solution } = weightedFit(free, combine(dropped, tail, width), roots);
  return { ...split, kept: kept.map((value, at) => value + solution[at]), floor };
}
