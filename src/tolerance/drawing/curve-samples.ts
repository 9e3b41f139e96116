/** Places along a curve that are close enough to draw its zone from. */
import { curveDerivatives } from '../../geometry/evaluate.js';
import { gaussLegendre } from '../../geometry/quadrature.js';
import { between } from '../../geometry/range.js';
import type { Curve, Point } from '../../geometry/types.js';
import { angleBetween, norm, normalize, subtract } from '../../geometry/vector.js';
import { defaultChordTolerance, tessellateCurve } from '../../mesh/index.js';
import { angleStep } from './sketch.js';

const DEEPEST = 10;

export interface CurveSample {
  t: number;
  point: Point;
  /** The unit tangents on arriving and on leaving, which differ at a corner. */
  before: Point;
  after: Point;
  /** Of the curve's length, so far. */
  share: number;
}

/** The tolerance, or the finest that about `budget` chords allow. Their count grows with the root of the fineness. */
export function affordableTolerance(curve: Curve, tolerance: number, budget: number): number {
  const coarse = defaultChordTolerance(curve);
  return Math.max(tolerance, coarse * Math.min(1, (2 * tessellateCurve(curve, coarse).parameters.length) / budget) ** 2);
}

/** Chords between points up to `reach` beside the samples stay within about 0.6 of the tolerance. None if the curve has no length. */
export function samplesAlong(curve: Curve, reach: number, tolerance: number): CurveSample[] {
  const { parameters } = tessellateCurve(curve, 0.4 * tolerance);
  const step = angleStep(reach, 0.2 * tolerance);
  const { nodes, weights } = gaussLegendre(8);
  const pointOf = (t: number): Point => curveDerivatives(curve, t, 0)[0];
  const samples: CurveSample[] = [];
  const join = (start: number, end: number, depth: number): void => {
    // A little inside, where the derivative is this side's and has not vanished.
    const [leaving, middle, arriving] = [1e-6, 0.5, 1 - 1e-6].map((share) =>
      normalize(curveDerivatives(curve, between(start, end, share), 1)[1]),
    );
    if (angleBetween(leaving, middle) + angleBetween(middle, arriving) > step && depth < DEEPEST) {
      join(start, between(start, end, 0.5), depth + 1);
      return join(between(start, end, 0.5), end, depth + 1);
    }
    const [from, to] = [pointOf(start), pointOf(end)];
    const chord = normalize(subtract(to, from));
    if (!norm(chord)) return;
    const [after, before] = [leaving, arriving].map((tangent) => (norm(tangent) ? tangent : chord));
    if (!samples.length) samples.push({ t: start, point: from, before: after, after, share: 0 });
    samples.at(-1)!.after = after;
    const length = nodes.reduce(
      (sum, x, i) => sum + weights[i] * (end - start) * norm(curveDerivatives(curve, between(start, end, x), 1)[1]),
      0,
    );
    samples.push({ t: end, point: to, before, after: before, share: samples.at(-1)!.share + length });
  };
  for (let i = 1; i < parameters.length; i++) join(parameters[i - 1], parameters[i], 0);
  const total = samples.at(-1)?.share || 1;
  return samples.map((sample) => ({ ...sample, share: sample.share / total }));
}
