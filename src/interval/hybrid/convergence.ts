/** Whether Hybrid forms close in on a rational piece as their degree grows. That depends on the weights alone. */
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { InputError, Unreachable } from '../../errors.js';
import { binomials } from '../../geometry/bezier/bernstein.js';
import { curveThrough, edgeIndices, requireBezier, shapeOf } from '../../geometry/bezier/shape.js';
import { greatestWidth, subdivideInterval } from '../net.js';
import type { Net } from '../../geometry/types.js';
import { hybridCandidate } from './enclosure.js';
import { centredOrder } from './form.js';

export interface Convergence {
  converges: boolean;
  /** The factor by which the error changes with each degree, in the long run. Below 1 the forms converge. */
  rate: number;
}

const MOST_PIECES = 4096;

/**
 * Theorem 7 of the paper on harmonic triangles: every root θ of the denominator must have |θ|^α |1 − θ|^β > α^α β^β.
 * With s = θ/(1 − θ) the denominator is Σ C(n,i) wᵢ sⁱ, and the left side is |s|^α / |1 + s|.
 */
function curveRate(weights: Float64Array, alpha: number): number {
  if (weights.every((weight) => weight === weights[0])) return 0;
  const n = weights.length - 1;
  // Scaling s so that the roots' product is ±1 balances the companion matrix.
  const scale = (weights[0] / weights[n]) ** (1 / n);
  const companion = Matrix.zeros(n, n);
  for (let i = 0; i < n; i++) {
    companion.set(i, n - 1, (-binomials(n)[i] * weights[i] * scale ** i) / weights[0]);
    if (i) companion.set(i, i - 1, 1);
  }
  const { realEigenvalues: xs, imaginaryEigenvalues: ys } = new EigenvalueDecomposition(companion);
  const rates = xs.map((x, i) => Math.hypot(1 + scale * x, scale * ys[i]) / (scale * Math.hypot(x, ys[i])) ** alpha);
  return alpha ** alpha * (1 - alpha) ** (1 - alpha) * Math.max(...rates);
}

/** How the enclosure of 1/w shrinks between two degrees. A box counts by its basis function's height, which falls as the degree grows. */
function observedRate(patch: Net, weights: Float64Array): number {
  const least = Math.min(...weights);
  const reciprocal = { ...patch, radii: undefined, points: patch.points.map((_, at) => least / weights[Math.floor(at / 3)]) };
  const [low, high] = [6, 12].map((degree) => greatestWidth(hybridCandidate(reciprocal, centredOrder(patch.type, degree))));
  return high < 1e-10 ? 0 : (high / low / (patch.type === 'triangle' ? 2 : Math.SQRT2)) ** (1 / 6);
}

/**
 * For a curve this is the root condition, with `share` = r/(r + p). A patch is taken with its moving points in the middle: its
 * edges must pass the root condition, and for its inside, where we know no theorem, the rate is measured from degree 6 to 12.
 */
export function hybridConvergence(net: Net, share = 0.5): Convergence {
  requireBezier(net, 'the convergence test');
  if (!(share >= 0 && share <= 1)) throw new InputError(`the share r/(r + p) is ${share}, and must be from 0 to 1`);
  if (net.type !== 'curve' && share !== 0.5) throw new InputError('the convergence test of a patch takes no share');
  if (!net.weights) return { converges: true, rate: 0 };
  const edges = edgeIndices(shapeOf(net)).map((indices) => curveRate(curveThrough(net, indices).weights!, share));
  const rate = Math.max(...edges, net.type === 'curve' ? 0 : observedRate(net, net.weights));
  return { converges: rate < 1, rate };
}

/** Subdivides a Bézier piece wherever its Hybrid forms diverge. The parts are interval nets that contain the true parts. */
export function convergentParts<N extends Net>(net: N): N[] {
  const [parts, waiting]: N[][] = [[], [net]];
  for (let piece = waiting.pop(); piece; piece = waiting.pop()) {
    if (hybridConvergence(piece).converges) parts.push(piece);
    else waiting.push(...subdivideInterval(piece).reverse());
    if (parts.length + waiting.length > MOST_PIECES) throw new Unreachable(`its uneven weights need more than ${MOST_PIECES} parts`);
  }
  return parts;
}
