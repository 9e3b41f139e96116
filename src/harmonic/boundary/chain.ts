/** Edges in any order and direction, put head to tail and made to agree at their corners. */
import { InputError } from '../../errors.js';
import { curvePoint } from '../../geometry/evaluate.js';
import { reverseForm } from '../../geometry/spline/rational-form.js';
import type { Point } from '../../geometry/types.js';
import { add, cross, distance, norm, scale, subtract } from '../../geometry/vector.js';
import {
  firstPoint,
  firstWeight,
  formatNumber,
  formatPoint,
  lastPoint,
  lastWeight,
  standardEdge,
  weightsOf,
  withEnds,
  type Edge,
} from './edge.js';
import { withoutIdleWeights } from '../patch.js';

export interface Gap {
  /** The sources of the two edges. */
  between: [number, number];
  /** Halfway between their ends, where both now end. */
  at: Point;
  width: number;
}

/** Two edges have one joint, and more are a loop. */
const jointCount = (edges: readonly unknown[]): number => (edges.length === 2 ? 1 : edges.length);

function gapsOf(edges: readonly Edge[]): Gap[] {
  return edges.slice(0, jointCount(edges)).map((edge, i) => {
    const next = edges[(i + 1) % edges.length];
    const [end, start] = [lastPoint(edge.net), firstPoint(next.net)];
    return { between: [edge.source, next.source], at: scale(add(end, start), 0.5), width: distance(end, start) };
  });
}

function arrangements(edges: readonly Edge[]): Edge[][] {
  if (!edges.length) return [[]];
  return edges.flatMap((edge, i) => {
    const backwards = reverseForm(edge);
    return arrangements(edges.toSpliced(i, 1)).flatMap((rest) => [
      [edge, ...rest],
      [backwards, ...rest],
    ]);
  });
}

/** The same loop from its lowest corner and anticlockwise from above, so that the order of the curves does not matter. */
function canonical(loop: readonly Edge[]): Edge[] {
  const origin = firstPoint(loop[0].net);
  const ring = loop.flatMap(({ net }) => [0, 0.25, 0.5, 0.75].map((t) => subtract(curvePoint(net, t), origin)));
  const normal = ring.reduce((sum, point, i) => add(sum, cross(point, ring[(i + 1) % ring.length])), [0, 0, 0]);
  const upward = normal.findLast((part) => Math.abs(part) > 1e-6 * norm(normal)) ?? 1;
  const turned = upward > 0 ? [...loop] : loop.map(reverseForm).reverse();
  const corners = turned.map(({ net }) => firstPoint(net));
  const first = corners.indexOf(corners.toSorted((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2])[0]);
  return [...turned.slice(first), ...turned.slice(0, first)];
}

function refuseInnerGap({ spans, label }: Edge, tolerance: number): void {
  spans.slice(1).forEach((span, s) => {
    const width = distance(lastPoint(spans[s]), firstPoint(span));
    if (width > tolerance) {
      throw new InputError(`${label} is broken by a gap of ${formatNumber(width)} at ${formatPoint(firstPoint(span))}`);
    }
  });
}

function refuseGaps(chain: readonly Edge[], gaps: readonly Gap[], tolerance: number): void {
  const places = gaps.flatMap(({ width }, i) => {
    const [edge, next] = [chain[i], chain[(i + 1) % chain.length]];
    if (width <= tolerance) return [];
    return (
      `a gap of ${formatNumber(width)} between ${edge.label} at ${formatPoint(lastPoint(edge.net))} ` +
      `and ${next.label} at ${formatPoint(firstPoint(next.net))}`
    );
  });
  if (!places.length) return;
  throw new InputError(`the curves do not meet within the tolerance ${formatNumber(tolerance)}: there is ${places.join('; and ')}`);
}

/** Two edges keep their order: the first runs into their corner, and the second out of it. Gaps are closed at their middles. */
export function joinEdges(edges: readonly Edge[], tolerance: number): { chain: Edge[]; gaps: Gap[] } {
  for (const edge of edges) refuseInnerGap(edge, tolerance);
  const heads = edges.length === 2 ? [edges[0], reverseForm(edges[0])] : [edges[0]];
  const tails = arrangements(edges.slice(1));
  // The root favours one wide gap over several narrow ones, so that the message names the real one.
  const miss = (chain: readonly Edge[]): number => gapsOf(chain).reduce((sum, { width }) => sum + Math.sqrt(width), 0);
  const best = heads.flatMap((head) => tails.map((tail) => [head, ...tail])).reduce((a, b) => (miss(b) < miss(a) ? b : a));
  const gaps = gapsOf(best);
  refuseGaps(best, gaps, tolerance);
  const closed = best.map((edge, i) => {
    const [before, after] = [gaps[(i + best.length - 1) % best.length], gaps[i]];
    return { ...edge, net: withEnds(edge.net, before?.at ?? firstPoint(edge.net), after?.at ?? lastPoint(edge.net)) };
  });
  return { chain: closed.length > 2 ? canonical(closed) : closed, gaps: gaps.filter(({ width }) => width > 0) };
}

export type Reconciled = 'agreed' | 'scaled' | 'reparametrised';

/** Scaling each edge's weights makes them agree at all corners but the last of a loop. For that one the parameters must change. */
export function reconcileWeights(chain: readonly Edge[]): { chain: Edge[]; how: Reconciled } {
  const drift = chain.reduce((product, { net }) => (product * lastWeight(net)) / firstWeight(net), 1);
  if (chain.length > 2 && Math.abs(drift - 1) > 1e-14) {
    return { chain: chain.map(standardEdge).map((edge) => ({ ...edge, net: withoutIdleWeights(edge.net) })), how: 'reparametrised' };
  }
  let how: Reconciled = 'agreed';
  let corner = firstWeight(chain[0].net);
  const scaled = chain.map((edge) => {
    const factor = corner / firstWeight(edge.net);
    if (Math.abs(factor - 1) > 1e-14) how = 'scaled';
    const net = factor === 1 ? edge.net : { ...edge.net, weights: weightsOf(edge.net).map((weight) => factor * weight) };
    corner = lastWeight(net);
    return { ...edge, net };
  });
  return { chain: scaled, how };
}
