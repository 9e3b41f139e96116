/**
 * Hybrid forms: a rational net R as Σ Bₐ Vₐ, where each control point Vₐ is fixed, or moves on a rational net with R's weights.
 * The two agree when Σ κ(a) κ(b) ω_b (V_ab − P_b) = 0 over a + b = c, for every c. In the orders below, the equation c = a + b
 * has V_ab as its only unknown. Wang, Wang and Zheng (2001), 17.5.2; the order for triangles is our own.
 */
import { InputError } from '../../errors.js';
import { binomial } from '../../geometry/bezier/bernstein.js';
import { bezierNet, rangesOf, requireBezier, shapeOf, sizeOf, withDegrees, type Shape } from '../../geometry/bezier/shape.js';
import { trinomials } from '../../geometry/triangle/coefficients.js';
import { triangleIndex, triangleIndices } from '../../geometry/triangle/net.js';
import type { Net } from '../../geometry/types.js';
import { validateDegree } from '../../geometry/validate.js';

/**
 * Where the moving points stand. For a curve [r, p]: the degree is r + p, with r fixed points at the start and p at the end.
 * For a tensor patch [r, p, s, q]: the same along u and along v. For a triangle [I, J, K]: the degree is their sum.
 */
export type HybridOrder = readonly number[];

export interface HybridForm<N extends Net = Net> {
  /** The polynomial net with each moving point at the mean of its own control points. */
  approximant: N;
  /** For each control point of the form, the net that it moves on. A fixed point's net stands still. */
  paths: N[];
}

/** Control point `a` of the form. Its entry b is the one that is solved for at `solvedAt(b)`, or else the mean of those. */
interface Step {
  a: number;
  solvedAt(b: number): number | undefined;
}

type Index = readonly [i: number, j: number, ...rest: number[]];

function indicesOf(shape: Shape): Index[] {
  const [p, q = 0] = shape.degrees;
  if (shape.type === 'triangle') return triangleIndices(p);
  return Array.from({ length: sizeOf(shape) }, (_, at) => [Math.floor(at / (q + 1)), at % (q + 1)]);
}

function multinomials(shape: Shape): ArrayLike<number> {
  const [p, q = 0] = shape.degrees;
  return shape.type === 'triangle' ? trinomials(p) : indicesOf(shape).map(([i, j]) => binomial(p, i) * binomial(q, j));
}

function tensorSteps([m, n = 0]: readonly number[], [r, p, s = 0, q = 0]: HybridOrder): Step[] {
  const inwards = (before: number, after: number): number[] => [
    ...Array(before).keys(),
    ...Array.from({ length: after + 1 }, (_, i) => before + after - i),
  ];
  return inwards(r, p).flatMap((i) =>
    inwards(s, q).map((j) => ({
      a: i * (s + q + 1) + j,
      solvedAt: (b: number) => (i < r ? 0 : i > r ? m : Math.floor(b / (n + 1))) * (n + 1) + (j < s ? 0 : j > s ? n : b % (n + 1)),
    })),
  );
}

/** Three fixed regions from their corners, three rays from their edges, then the centre. */
function triangleSteps(n: number, centre: HybridOrder): Step[] {
  const entries = triangleIndices(n);
  const ranked = triangleIndices(centre[0] + centre[1] + centre[2]).map((index, a): Step & { stage: number; depth: number } => {
    const offset = index.map((value, c) => value - centre[c]);
    for (let c = 0; c < 3; c++) {
      const [next, last] = [(c + 1) % 3, (c + 2) % 3];
      if (offset[c] <= 0 || offset[next] > 0) continue;
      const corner = triangleIndex(n, c === 0 ? n : 0, c === 1 ? n : 0);
      const solvedAt = offset[next] < 0 ? () => corner : (b: number) => (entries[b][last] === 0 ? b : undefined);
      return { a, solvedAt, stage: offset[next] < 0 ? 0 : 1, depth: -offset[c] };
    }
    return { a, solvedAt: (b) => b, stage: 2, depth: 0 };
  });
  return ranked.sort((x, y) => x.stage - y.stage || x.depth - y.depth);
}

function formShape(type: Net['type'], order: HybridOrder): Shape {
  const names = { curve: ['r', 'p'], surface: ['r', 'p', 's', 'q'], triangle: ['I', 'J', 'K'] }[type];
  if (order.length !== names.length || !order.every((part) => Number.isInteger(part) && part >= 0)) {
    throw new InputError(`the Hybrid order of a ${type} is [${names.join(', ')}], whole numbers from 0, not [${order.join(', ')}]`);
  }
  const degrees = type === 'surface' ? [order[0] + order[1], order[2] + order[3]] : [order.reduce((sum, part) => sum + part)];
  degrees.forEach(validateDegree);
  return { type, degrees };
}

/** The order of this degree whose moving points stand nearest the middle. */
export function centredOrder(type: Net['type'], degree: number): HybridOrder {
  const parts = (count: number): number[] => Array.from({ length: count }, (_, i) => Math.floor((degree + count - 1 - i) / count));
  return type === 'triangle' ? parts(3) : type === 'curve' ? parts(2) : [...parts(2), ...parts(2)];
}

/** The Hybrid form of one Bézier piece, to rounding, on the same domain. Radii are ignored: `hybridEnclosure` takes them in. */
export function hybridForm<N extends Net>(net: N, order: HybridOrder): HybridForm<N> {
  requireBezier(net, 'a Hybrid form');
  const { points, weights } = net;
  const [shape, form, ranges] = [shapeOf(net), formShape(net.type, order), rangesOf(net)];
  const both = withDegrees(form, (degree, d) => degree + shape.degrees[d]);
  const [formIndices, indices, formCounts, counts] = [indicesOf(form), indicesOf(shape), multinomials(form), multinomials(shape)];
  const equationOf = ([i, j]: Index, [k, l]: Index): number =>
    net.type === 'triangle' ? triangleIndex(both.degrees[0], i + k, j + l) : (i + k) * ((both.degrees[1] ?? 0) + 1) + j + l;

  const known = new Float64Array(3 * sizeOf(both));
  const means = new Float64Array(3 * sizeOf(form));
  const paths: N[] = [];
  for (const { a, solvedAt } of net.type === 'triangle' ? triangleSteps(shape.degrees[0], order) : tensorSteps(shape.degrees, order)) {
    const equations = indices.map((index) => equationOf(formIndices[a], index));
    const factors = indices.map((_, b) => formCounts[a] * counts[b] * (weights?.[b] ?? 1));
    const sources = indices.map((_, b) => solvedAt(b));
    const solved = [...new Set(sources)].filter((b) => b !== undefined);
    const path = new Float64Array(points.length);
    for (let c = 0; c < 3; c++) {
      // Measured from a control point, so that the digits survive far from zero and corners come out exactly.
      const origin = points[3 * solved[0] + c];
      const valueAt = (b: number): number => points[3 * b + c] - origin - known[3 * equations[b] + c] / factors[b];
      const mean = solved.reduce((sum, b) => sum + valueAt(b), 0) / solved.length;
      means[3 * a + c] = origin + mean;
      sources
        .map((b) => (b === undefined ? mean : valueAt(b)))
        .forEach((value, b) => {
          path[3 * b + c] = origin + value;
          known[3 * equations[b] + c] += factors[b] * (value - (points[3 * b + c] - origin));
        });
    }
    paths[a] = bezierNet(shape, ranges, { points: path, ...(weights && { weights }) }) as N;
  }
  return { approximant: bezierNet(form, ranges, { points: means }) as N, paths };
}
