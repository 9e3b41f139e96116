/** Parameters that see every feature of a source, however narrow, for a fit whose own spans are wider. */
import { splitBezier } from '../../geometry/bernstein.js';
import { bezierPart, knotDomain } from '../../geometry/bspline.js';
import { innerKnots } from './joints.js';
import type { Source } from './source.js';

/** Where weights differ by more than this, the parameter is too uneven for one set of probes. */
const WEIGHT_RATIO = 4;
const DEEPEST = 60;

function weightsAreEven(weights: Float64Array, columns: number): boolean {
  for (let column = 0; column < columns; column++) {
    let [least, most] = [Infinity, 0];
    for (let at = column; at < weights.length; at += columns) {
      least = Math.min(least, weights[at]);
      most = Math.max(most, weights[at]);
    }
    if (most > WEIGHT_RATIO * least) return false;
  }
  return true;
}

/** In rising order, along the first direction. `isRough` tells the knots where the shape really changes its formula. */
export function probesOf({ bases: [{ degree, knots }], weights, columns }: Source, isRough: (t: number) => boolean): number[] {
  const [start, end] = knotDomain(degree, knots);
  // A span has about as many freedoms as the knots at its ends have copies.
  const stops = [
    { t: start, freedoms: degree + 1 },
    ...innerKnots(degree, knots).map(({ t, multiplicity }) => ({ t, freedoms: isRough(t) ? multiplicity : 1 })),
    { t: end, freedoms: degree + 1 },
  ];
  const probes: number[] = [];
  const cover = (from: number, to: number, count: number, bezier: Float64Array | undefined, depth: number): void => {
    if (bezier && depth < DEEPEST && !weightsAreEven(bezier, columns)) {
      const [near, far] = splitBezier(bezier, columns, 0.5);
      cover(from, (from + to) / 2, 4, near, depth + 1);
      return cover((from + to) / 2, to, 4, far, depth + 1);
    }
    // Half way from even steps to Chebyshev's, since a polynomial is wildest near its ends.
    for (let k = 0; k < count; k++) probes.push(from + (to - from) * (k / count / 2 + Math.sin((Math.PI * k) / (2 * count)) ** 2 / 2));
  };
  for (let i = 1; i < stops.length; i++) {
    const [from, to] = [stops[i - 1], stops[i]];
    cover(from.t, to.t, from.freedoms + to.freedoms, weights && bezierPart(degree, knots, weights, columns, from.t, to.t), 0);
  }
  probes.push(end);
  return probes;
}
