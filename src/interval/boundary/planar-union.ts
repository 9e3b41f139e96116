/**
 * The outline of a union of regions that each lie between two graphs. The plane is cut into vertical slabs in which no two arcs
 * cross. Ends are paired at each cut, so the loops close whatever rounding does: a missed crossing costs a tiny step, not a hole.
 */
import { crossings, heightAt, parameterAt, type MonotoneArc, type Planar } from './monotone-arc.js';

/** Both chains run from left to right over the same stretch of x. */
export interface Region {
  readonly lower: readonly MonotoneArc[];
  readonly upper: readonly MonotoneArc[];
}

/** A part of a curve between two of its parameters, or without `along` a line parallel to an axis. */
export interface Stroke {
  from: Planar;
  to: Planar;
  along?: { curve: Float64Array; range: [number, number] };
}

/** An arc across one slab, directed so that the region lies to its left. */
interface Edge extends Stroke {
  next?: Edge;
}

/** A step of up to this many times the noise is where two arcs cross, not a piece of the outline. */
const STEP = 100;

const startOf = ({ lower }: Region): number => lower[0].left[0];
const endOf = ({ lower }: Region): number => lower[lower.length - 1].right[0];

/** Every x where an arc ends or two cross, further than `noise` apart. The regions are in the order of their starts. */
function cutsOf(regions: readonly Region[], noise: number): number[] {
  const arcs = regions.map(({ lower, upper }) => [...lower, ...upper]);
  const xs = arcs.flat().flatMap(({ left, right }) => [left[0], right[0]]);
  regions.forEach((region, i) => {
    for (let j = i + 1; j < regions.length && startOf(regions[j]) < endOf(region); j++) {
      for (const first of arcs[i]) for (const second of arcs[j]) xs.push(...crossings(first, second, noise));
    }
  });
  const cuts: number[] = [];
  for (const x of xs.sort((a, b) => a - b)) if (!(x - cuts[cuts.length - 1] <= noise)) cuts.push(x);
  return cuts;
}

/** The lower and upper arc of each connected part of the union, along the vertical line at x. */
function partsAt(regions: readonly Region[], x: number, noise: number): [lower: MonotoneArc, upper: MonotoneArc][] {
  const side = (chain: readonly MonotoneArc[]): { arc: MonotoneArc; y: number } => {
    const arc = chain.find(({ right }) => x <= right[0]) ?? chain[chain.length - 1];
    return { arc, y: heightAt(arc, x) };
  };
  const slices = regions.map(({ lower, upper }) => ({ lower: side(lower), upper: side(upper) })).sort((a, b) => a.lower.y - b.lower.y);
  const parts: typeof slices = [];
  for (const slice of slices) {
    const last = parts.at(-1);
    if (!last || slice.lower.y > last.upper.y + noise) parts.push(slice);
    else if (slice.upper.y > last.upper.y) last.upper = slice.upper;
  }
  return parts.map(({ lower, upper }) => [lower.arc, upper.arc]);
}

function edgeOf(arc: MonotoneArc, x0: number, x1: number, noise: number): Edge {
  const [from, to]: Planar[] = [x0, x1].map((x) => [x, heightAt(arc, x, noise)]);
  if (arc.left[1] === arc.right[1]) return { from, to };
  return { from, to, along: { curve: arc.curve, range: [parameterAt(arc, x0, noise), parameterAt(arc, x1, noise)] } };
}

/** At a cut, the k-th lowest edge that arrives goes on as the k-th lowest that leaves. Ties keep the order that they are given in. */
function link(arriving: Edge[], leaving: Edge[], noise: number): void {
  const compare = (a: Planar, b: Planar): number => (Math.abs(a[1] - b[1]) > noise ? a[1] - b[1] : 0);
  leaving.sort((a, b) => compare(a.from, b.from));
  arriving.sort((a, b) => compare(a.to, b.to)).forEach((edge, k) => (edge.next = leaving[k]));
}

function continues(first: Stroke, second: Stroke, noise: number): boolean {
  const [a, b] = [first.along, second.along];
  if (a && b) {
    return a.curve === b.curve && Math.abs(a.range[1] - b.range[0]) <= 1e-12 && a.range[0] < a.range[1] === b.range[0] < b.range[1];
  }
  const sameWay = (c: number): boolean => first.from[c] < first.to[c] === second.from[c] < second.to[c];
  return !a && !b && [0, 1].some((c) => Math.abs(second.to[c] - first.from[c]) <= noise && sameWay(1 - c));
}

function join(first: Stroke, second: Stroke): Stroke {
  const { from, along } = first;
  if (along) return { from, to: second.to, along: { curve: along.curve, range: [along.range[0], second.along!.range[1]] } };
  return { from, to: from[1] === first.to[1] ? [second.to[0], first.to[1]] : [first.to[0], second.to[1]] };
}

/** Follows the edges round from one, with the vertical steps between them, and unlinks them. */
function walk(start: Edge, noise: number): Stroke[] {
  const loop: Stroke[] = [];
  const append = (stroke: Stroke): void => {
    loop.push(loop.length && continues(loop[loop.length - 1], stroke, noise) ? join(loop.pop()!, stroke) : stroke);
  };
  for (let edge = start, next = edge.next; next; edge = next, next = edge.next) {
    edge.next = undefined;
    append(edge);
    if (Math.abs(next.from[1] - edge.to[1]) > STEP * noise) append({ from: edge.to, to: next.from });
  }
  if (loop.length > 1 && continues(loop[loop.length - 1], loop[0], noise)) loop[0] = join(loop.pop()!, loop[0]);
  return loop;
}

/** Closed loops with the union to their left: anticlockwise round its outside, and clockwise round its holes. */
export function outlineOfUnion(given: readonly Region[], noise: number): Stroke[][] {
  const regions = given.filter(({ lower, upper }) => lower.length && upper.length).sort((a, b) => startOf(a) - startOf(b));
  const cuts = cutsOf(regions, noise);
  const edges: Edge[] = [];
  let [active, waiting]: [Region[], number] = [[], 0];
  let [lowers, uppers]: Edge[][] = [[], []];
  cuts.forEach((x0, i) => {
    const x1 = cuts[i + 1] ?? Infinity;
    // Off the middle, where the arcs of a symmetric curve may touch.
    const x = x0 + 0.53 * (x1 - x0);
    while (waiting < regions.length && startOf(regions[waiting]) < x) active.push(regions[waiting++]);
    active = active.filter((region) => endOf(region) > x);
    const parts = partsAt(active, x, noise);
    const [nextLowers, nextUppers] = [parts.map(([arc]) => edgeOf(arc, x0, x1, noise)), parts.map(([, arc]) => edgeOf(arc, x1, x0, noise))];
    link([...lowers, ...nextUppers], [...nextLowers, ...uppers], noise);
    [lowers, uppers] = [nextLowers, nextUppers];
    edges.push(...lowers, ...uppers);
  });
  return edges.flatMap((edge) => (edge.next ? [walk(edge, noise)] : []));
}
