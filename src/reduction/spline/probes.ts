/** Parameters that see every feature of a source, however narrow, for a fit whose own spans are wider. */
import { splitBezier } from '../../geometry/bezier/bernstein.js';
import { bezierPart } from '../../geometry/spline/bspline.js';
import { innerKnots } from './joints.js';
import type { Source } from './source.js';

/** Where weights differ by more than this, the parameter is too uneven for one set of probes. */
const WEIGHT_RATIO = 4;
const DEEPEST = 60;

function weightsAreEven(weights: Float64Array, columns: number): boolean {
  for (let column = 0; column < columns; column++) {
    let least = Infinity,
      most = 0;
    for (let at = column; at < weights.length; at += columns) {
      least = Math.min(least, weights[at]);
      most = Math.max(most, weights[at]);
    }
    if (most > WEIGHT_RATIO * least) return false;
  }
  return true;
}

/** They crowd towards the ends, where a polynomial is wildest: half way from even steps to a smooth step. */
function cover(probes: number[], from: number, to: number, count: number): void {
  for (let k = 0; k < count; k++) {
    probes.push(from + ((to - from) * (k * (count * count + k * (3 * count - 2 * k)))) / (2 * count * count * count));
  }
}

/** Halves a span until its weights are even. */
function coverRational(
  probes: number[],
  from: number,
  to: number,
  count: number,
  weights: Float64Array,
  columns: number,
  depth: number,
): void {
  if (depth === DEEPEST || weightsAreEven(weights, columns)) return cover(probes, from, to, count);
  const [near, far] = splitBezier(weights, columns, 0.5);
  coverRational(probes, from, (from + to) / 2, 4, near, columns, depth + 1);
  coverRational(probes, (from + to) / 2, to, 4, far, columns, depth + 1);
}

/** In rising order, along the first direction. `rough` has the knots where the shape really changes its formula. */
export function probesOf({ bases, weights, columns, rows }: Source, rough?: ReadonlySet<number>): Float64Array {
  const { degree, knots } = bases[0];
  const inner = innerKnots(degree, knots);
  const probes: number[] = [];
  // A span has about as many freedoms as the knots at its ends have copies.
  for (let i = 0, from = knots[degree], before = degree + 1; i <= inner.length; i++) {
    const to = i < inner.length ? inner[i].t : knots[rows];
    const after = i === inner.length ? degree + 1 : rough?.has(to) ? inner[i].multiplicity : 1;
    if (weights) coverRational(probes, from, to, before + after, bezierPart(degree, knots, weights, columns, from, to), columns, 0);
    else cover(probes, from, to, before + after);
    from = to;
    before = after;
  }
  probes.push(knots[rows]);
  return new Float64Array(probes);
}
