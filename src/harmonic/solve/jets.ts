/**
 * Jets: the Taylor coefficients ∂ᵃ⁺ᵇf/∂uᵃ∂vᵇ / (a! b!) at a point, up to an order, in the sequence 1, u, v, u², uv, v², …
 * Products and quotients of jets give the derivatives of rational patches. A differential operator is a symbol: the
 * factors by which it multiplies a jet's entries.
 */
import { slotOf } from '../../geometry/evaluate.js';
import { binomial } from '../../geometry/bezier/bernstein.js';
import { basisDerivatives, findSpan, pointCount } from '../../geometry/spline/bspline.js';
import { trinomials } from '../../geometry/triangle/coefficients.js';
import type { Point } from '../../geometry/types.js';
import type { Parameters, Patch } from '../patch.js';

const FACTORIALS = [1, 1, 2, 6, 24];

export const jetSize = (order: number): number => ((order + 1) * (order + 2)) / 2;

/** The powers (a, b) of each entry, up to order 4. */
const POWERS = FACTORIALS.flatMap((_, total) => Array.from({ length: total + 1 }, (_, b) => [total - b, b]));

/** For each order, the triples (x, y, z) with entry x times entry y adding to entry z, by rising z. */
const PRODUCTS = FACTORIALS.map((_, order) =>
  Int32Array.from(
    POWERS.slice(0, jetSize(order)).flatMap(([a, b], z) =>
      POWERS.flatMap(([c, d], x) => (c <= a && d <= b ? [x, slotOf(a - c, b - d), z] : [])),
    ),
  ),
);

export const UNIT_JET = new Float64Array(POWERS.length).fill(1, 0, 1);

export function divideJets(order: number, numerator: Float64Array, denominator: Float64Array, quotient: Float64Array): void {
  const table = PRODUCTS[order];
  const inverse = 1 / denominator[0];
  for (let z = 0, size = jetSize(order); z < size; z++) quotient[z] = numerator[z] * inverse;
  for (let at = 0; at < table.length; at += 3) {
    if (table[at] > 0) quotient[table[at + 2]] -= denominator[table[at]] * inverse * quotient[table[at + 1]];
  }
}

/** The symbol of f ↦ L(f g), from that of L and the jet of g: Leibniz's rule. */
export function composeSymbol(order: number, symbol: Float64Array, factor: Float64Array, composed: Float64Array): void {
  const table = PRODUCTS[order];
  composed.fill(0);
  for (let at = 0; at < table.length; at += 3) composed[table[at]] += symbol[table[at + 2]] * factor[table[at + 1]];
}

export interface Equation {
  /** Δ²R = 0 in place of ΔR = 0. */
  biharmonic?: boolean;
  /** Take Δ over an equilateral triangle of side 1, so that no corner is special. The paper's has a right angle at P(0,0,n). */
  equilateral?: boolean;
  /** Take a tensor patch's Δ over a rectangle of area 1 that is this many times as long in u as in v. */
  aspect?: number;
}

export const orderOf = ({ biharmonic }: Equation): number => (biharmonic ? 4 : 2);

/** The symbol of Σ factors[b] ∂ᵏ/∂uᵏ⁻ᵇ∂vᵇ. */
export function symbolOf(order: number, factors: readonly number[]): Float64Array {
  const symbol = new Float64Array(jetSize(order));
  const k = factors.length - 1;
  factors.forEach((factor, b) => (symbol[slotOf(k - b, b)] = factor * FACTORIALS[k - b] * FACTORIALS[b]));
  return symbol;
}

export function equationSymbol(equation: Equation): Float64Array {
  const [pure, mixed] = equation.equilateral ? [4 / 3, -4 / 3] : [1, 0];
  const [uu, vv] = [pure / (equation.aspect ?? 1), pure * (equation.aspect ?? 1)];
  const squared = [uu ** 2, 2 * uu * mixed, 2 * uu * vv + mixed ** 2, 2 * vv * mixed, vv ** 2];
  return symbolOf(orderOf(equation), equation.biharmonic ? squared : [uu, mixed, vv]);
}

/** The basis functions that are not zero on one cell. */
interface CellBasis {
  indices: Int32Array;
  /** Writes their jets one after another. Outside the cell, its polynomials go on. */
  write(u: number, v: number, jets: Float64Array, offset: number): void;
}

function triangleBasis(degree: number, order: number): CellBasis {
  const [counts, table, size] = [trinomials(degree), PRODUCTS[order], jetSize(order)];
  const [us, vs, ws] = [0, 1, 2].map(() => new Float64Array(5 * (degree + 1)));
  const [as, bs] = [0, 1].map((d) => Int32Array.from(POWERS, (powers) => powers[d]));
  const mixes = Float64Array.from(POWERS, ([a, b]) => binomial(a + b, a));
  // (x + step · h)ⁱ in powers of h, for each i.
  const expand = (x: number, step: number, powers: Float64Array): void => {
    powers[0] = 1;
    for (let at = 5; at < powers.length; at++) powers[at] = x * powers[at - 5] + (at % 5 ? step * powers[at - 6] : 0);
  };
  return {
    indices: Int32Array.from(counts.keys()),
    write(u, v, jets, offset) {
      expand(u, 1, us);
      expand(v, 1, vs);
      expand(1 - u - v, -1, ws);
      jets.fill(0, offset, offset + size * counts.length);
      for (let i = 0, point = 0; i <= degree; i++) {
        for (let j = 0; i + j <= degree; j++, point++) {
          for (let at = 0, k = degree - i - j; at < table.length; at += 3) {
            const x = table[at],
              y = table[at + 1];
            const term = us[5 * i + as[x]] * vs[5 * j + bs[x]] * mixes[y] * ws[5 * k + as[y] + bs[y]];
            jets[offset + point * size + table[at + 2]] += counts[point] * term;
          }
        }
      }
    },
  };
}

/** For the cell that holds `inside`. */
export function cellBasis(patch: Patch, inside: Parameters, order: number): CellBasis {
  if (patch.type === 'triangle') return triangleBasis(patch.degree, order);
  const {
    degree: [p, q],
    knots,
  } = patch;
  const [uSpan, vSpan, columns] = [findSpan(p, knots[0], inside[0]), findSpan(q, knots[1], inside[1]), pointCount(q, knots[1])];
  const [us, vs] = [new Float64Array((order + 1) * (p + 1)), new Float64Array((order + 1) * (q + 1))];
  const size = jetSize(order);
  return {
    indices: new Int32Array((p + 1) * (q + 1)).map(
      (_, at) => (uSpan - p + Math.floor(at / (q + 1))) * columns + vSpan - q + (at % (q + 1)),
    ),
    write(u, v, jets, offset) {
      basisDerivatives(p, knots[0], uSpan, u, order, us);
      basisDerivatives(q, knots[1], vSpan, v, order, vs);
      for (let slot = 0; slot < size; slot++) {
        const a = POWERS[slot][0],
          b = POWERS[slot][1];
        for (let i = 0, at = offset + slot; i <= p; i++) {
          const share = us[a * (p + 1) + i] / (FACTORIALS[a] * FACTORIALS[b]);
          for (let j = 0; j <= q; j++, at += size) jets[at] = share * vs[b * (q + 1) + j];
        }
      }
    },
  };
}

/** The patch's jet at any (u, v), by the formula of the cell that holds `inside`. */
export function cellJets(patch: Patch, inside: Parameters, order: number): (u: number, v: number) => Point[] {
  const { indices, write } = cellBasis(patch, inside, order);
  const { points, weights } = patch;
  const size = jetSize(order);
  const basis = new Float64Array(size * indices.length);
  const [x, y, z, w] = [0, 1, 2, 3].map(() => new Float64Array(size));
  // A near origin keeps the digits of derivatives on models far from zero.
  const [x0, y0, z0] = points.subarray(3 * indices[0]);
  return (u, v) => {
    write(u, v, basis, 0);
    for (let slot = 0; slot < size; slot++) {
      let sx = 0,
        sy = 0,
        sz = 0,
        sw = 0;
      for (let a = 0; a < indices.length; a++) {
        const index = indices[a],
          share = basis[a * size + slot] * (weights ? weights[index] : 1);
        sx += share * (points[3 * index] - x0);
        sy += share * (points[3 * index + 1] - y0);
        sz += share * (points[3 * index + 2] - z0);
        sw += share;
      }
      x[slot] = sx;
      y[slot] = sy;
      z[slot] = sz;
      w[slot] = sw;
    }
    if (weights) for (const jet of [x, y, z]) divideJets(order, jet, w, jet);
    const result: Point[] = [[x[0] + x0, y[0] + y0, z[0] + z0]];
    for (let slot = 1; slot < size; slot++) result.push([x[slot], y[slot], z[slot]]);
    return result;
  };
}
