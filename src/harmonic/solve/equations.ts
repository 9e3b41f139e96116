/** The residual of a rational patch as a sum of squares: linear in its points, with a gradient in its weights. */
import { findSpan } from '../../geometry/spline/bspline.js';
import { gaussLegendre } from '../../geometry/quadrature.js';
import type { NurbsSurface, Range } from '../../geometry/types.js';
import { cellBasis, composeSymbol, divideJets, equationSymbol, jetSize, orderOf, symbolOf, UNIT_JET, type Equation } from './jets.js';
import { misfits, type Rows } from './least-squares.js';
import { fromCell, patchDegrees, patchSpans, type Parameters, type Patch } from '../patch.js';

/** One operator at some quadrature nodes. It does not depend on the points or the weights. */
export interface Stencil {
  order: number;
  indices: Int32Array;
  /** The root of each node's quadrature weight. */
  scales: Float64Array;
  /** The operator is the sum of these: one on a cell, and two for the jump across a knot. `jets` is by node, then index. */
  terms: { symbol: Float64Array; jets: Float64Array }[];
}

interface Node {
  at: Parameters;
  weight: number;
}

/** A span thinner than this share of the domain counts as a part of the knot beside it. */
const SLIVER = 1e-4;
/** How much more a crease costs than the same turn spread over a span. */
const CREASE_COST = 100;

const middle = ([start, end]: Range): number => (start + end) / 2;

function nodesOn([start, end]: Range, count: number): [at: number, weight: number][] {
  const { nodes, weights } = gaussLegendre(count);
  return Array.from(nodes, (node, i) => [start + node * (end - start), weights[i] * (end - start)]);
}

function stencilOf(
  patch: Patch,
  order: number,
  nodes: readonly Node[],
  parts: readonly { inside: Parameters; symbol: Float64Array }[],
): Stencil {
  const size = jetSize(order);
  const bases = parts.map(({ inside }) => cellBasis(patch, inside, order));
  const indices = bases.length === 1 ? bases[0].indices : Int32Array.from(new Set(bases.flatMap((basis) => [...basis.indices])));
  const terms = bases.map((basis, part) => {
    const jets = new Float64Array(nodes.length * indices.length * size);
    const own = new Float64Array(basis.indices.length * size);
    const places = basis.indices.map((index) => indices.indexOf(index));
    nodes.forEach(({ at }, row) => {
      basis.write(...at, own, 0);
      for (let a = 0; a < places.length; a++) {
        for (let slot = 0, to = (row * indices.length + places[a]) * size; slot < size; slot++) jets[to + slot] = own[a * size + slot];
      }
    });
    return { symbol: parts[part].symbol, jets };
  });
  return { order, indices, scales: Float64Array.from(nodes, ({ weight }) => Math.sqrt(weight)), terms };
}

/** An operator at one point. */
export function stencilAt(patch: Patch, order: number, at: Parameters, symbol: Float64Array): Stencil {
  return stencilOf(patch, order, [{ at, weight: 1 }], [{ inside: at, symbol }]);
}

/**
 * Span by span, second derivatives do not see a crease at a knot. It is charged as if it were spread over a part of the
 * span, as in interior penalty methods.
 */
function* jumpStencils(
  patch: NurbsSurface,
  { order, aspect = 1 }: Energy,
  spans: readonly Range[][],
  counts: readonly number[],
  d: number,
): Generator<Stencil> {
  const [degree, knots] = [patch.degree[d], patch.knots[d]];
  const place = (across: number, along: number): Parameters => (d ? [along, across] : [across, along]);
  for (let i = 1; i < spans[d].length; i++) {
    const [before, after] = [spans[d][i - 1], spans[d][i]];
    const multiplicity = findSpan(degree, knots, middle(after)) - findSpan(degree, knots, middle(before));
    const width = (after[1] - before[0]) / (2 * degree);
    for (let k = Math.max(0, degree - multiplicity + 1); k < order; k++) {
      const factors = (sign: number): number[] => Array.from({ length: k + 1 }, (_, b) => (b === d * k ? sign : 0));
      const cost = CREASE_COST * width ** (2 * (k - order) + 1) * aspect ** (d ? order : -order);
      for (const span of spans[1 - d]) {
        const nodes = nodesOn(span, counts[1 - d]).map(([along, weight]) => ({ at: place(after[0], along), weight: weight * cost }));
        const parts = [before, after].map((side, s) => ({
          inside: place(middle(side), middle(span)),
          symbol: symbolOf(k, factors(2 * s - 1)),
        }));
        yield stencilOf(patch, k, nodes, parts);
      }
    }
  }
}

/** Gauss nodes a span: exact for a polynomial patch. A rational one gets more, and `density` times as many again. */
export function nodeCounts(patch: Patch, density: number): number[] {
  const spans = patchSpans(patch);
  return patchDegrees(patch).map((degree, d) => (patch.weights ? density * (degree + 1 + Math.ceil(6 / spans[d].length)) : degree + 1));
}

/** The sum of the squares of some operators of one order. */
export interface Energy {
  order: number;
  symbols: readonly Float64Array[];
  aspect?: number;
}

export const residualEnergy = (equation: Equation): Energy => ({
  order: orderOf(equation),
  symbols: [equationSymbol(equation)],
  aspect: equation.aspect,
});

/** ‖Rᵤᵤ‖² + 2‖Rᵤᵥ‖² + ‖Rᵥᵥ‖². Where its integral is least, Δ²R = 0. */
export const thinPlate = ({ aspect = 1 }: Equation): Energy => ({
  order: 2,
  aspect,
  symbols: [
    [1 / aspect, 0, 0],
    [0, Math.SQRT2, 0],
    [0, 0, aspect],
  ].map((factors) => symbolOf(2, factors)),
});

/** Made one at a time, as those of a large patch do not fit in memory together. */
export function* stencils(patch: Patch, energy: Energy, counts: readonly number[]): Generator<Stencil> {
  const { order, symbols } = energy;
  const spans = patchSpans(patch).map((all) => {
    const least = (all[all.length - 1][1] - all[0][0]) * Math.min(SLIVER, 0.01 / all.length);
    return all.filter(([start, end]) => end - start > least);
  });
  for (const first of spans[0]) {
    for (const second of spans[1]) {
      const nodes = nodesOn(first, counts[0]).flatMap(([s, sWeight]) =>
        nodesOn(second, counts[1]).map(([t, tWeight]): Node => {
          const [u, v, density] = fromCell(patch, s, t);
          return { at: [u, v], weight: sWeight * tWeight * density };
        }),
      );
      const cell = stencilOf(patch, order, nodes, [{ inside: [middle(first), middle(second)], symbol: symbols[0] }]);
      for (const symbol of symbols) yield { ...cell, terms: [{ symbol, jets: cell.terms[0].jets }] };
    }
  }
  if (patch.type === 'surface') for (const d of [0, 1]) yield* jumpStencils(patch, energy, spans, counts, d);
}

const [denominator, numerator, quotient, composed] = [0, 1, 2, 3].map(() => new Float64Array(UNIT_JET.length));

/** Σ factors[a] · jet a, over the jets of one node. */
function combine(jets: Float64Array, from: number, size: number, factors: Float64Array, sum: Float64Array): void {
  for (let slot = 0; slot < size; slot++) {
    let total = 0;
    for (let a = 0, at = from + slot; a < factors.length; a++, at += size) total += factors[a] * jets[at];
    sum[slot] = total;
  }
}

/** The column of point a is L(wₐ Bₐ / W). */
export function stencilRows({ order, indices, scales, terms }: Stencil, weights: Float64Array): Rows {
  const [size, count] = [jetSize(order), scales.length];
  const own = Float64Array.from(indices, (index) => weights[index]);
  const matrix = new Float64Array(count * indices.length);
  for (const { symbol, jets } of terms) {
    for (let row = 0, at = 0; row < count; row++) {
      combine(jets, at, size, own, denominator);
      divideJets(order, UNIT_JET, denominator, quotient);
      composeSymbol(order, symbol, quotient, composed);
      for (let a = 0; a < own.length; a++) {
        let value = 0;
        for (let slot = 0; slot < size; slot++) value += composed[slot] * jets[at++];
        matrix[a * count + row] += scales[row] * own[a] * value;
      }
    }
  }
  return { indices, count, matrix };
}

/** Adds the derivative of the sum of squares by each log wₐ, from ∂R/∂(log wₐ) = wₐ Bₐ (Pₐ − R) / W. */
export function addWeightGradient(stencil: Stencil, rows: Rows, points: Float64Array, weights: Float64Array, gradient: Float64Array): void {
  const { order, indices, scales, terms } = stencil;
  const [size, count] = [jetSize(order), scales.length];
  const misfit = misfits(rows, points, 3);
  const own = Float64Array.from(indices, (index) => weights[index]);
  const projected = new Float64Array(own.length);
  for (let row = 0; row < count; row++) {
    for (let a = 0; a < own.length; a++) {
      const at = 3 * indices[a];
      const along = misfit[row] * points[at] + misfit[count + row] * points[at + 1] + misfit[2 * count + row] * points[at + 2];
      gradient[indices[a]] += 2 * along * rows.matrix[a * count + row];
      projected[a] = own[a] * along;
    }
    for (const { symbol, jets } of terms) {
      let at = row * own.length * size;
      combine(jets, at, size, own, denominator);
      combine(jets, at, size, projected, numerator);
      divideJets(order, numerator, denominator, quotient);
      divideJets(order, quotient, denominator, quotient);
      composeSymbol(order, symbol, quotient, composed);
      for (let a = 0; a < own.length; a++) {
        let value = 0;
        for (let slot = 0; slot < size; slot++) value += composed[slot] * jets[at++];
        gradient[indices[a]] -= 2 * scales[row] * own[a] * value;
      }
    }
  }
}
