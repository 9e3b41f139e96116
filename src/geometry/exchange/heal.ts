/** Bounds a body's edges, and mends the faults of topology that real files have. */
import { curveDomain } from '../domain.js';
import { curvePoint } from '../evaluate.js';
import { spanSamples } from '../projection.js';
import { curveEnds, type BareSolid } from '../trimming/bare.js';
import { sizeOfPoints } from '../trimming/charts/chart.js';
import { isSamePoint, joined, leavesOf } from '../trimming/parts.js';
import type { Curve, Point, Segment } from '../types.js';
import { distance } from '../vector.js';
import { pathBetween } from './paths.js';
import type { Body, BodyEdge, OrientedEdge } from './types.js';

/** As shares of the body's size: an edge that has no length, and the widest break in a loop that is closed up. */
const TINY = 1e-8,
  BREAK = 1e-3;

/** Vertices that are taken as one. */
class Merged {
  private readonly parents: number[];

  constructor(count: number) {
    this.parents = [...Array(count).keys()];
  }

  find(vertex: number): number {
    const { parents } = this;
    while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  }

  merge(a: number, b: number): void {
    const roots = [this.find(a), this.find(b)];
    this.parents[Math.max(...roots)] = Math.min(...roots);
  }
}

/** In an order and with senses in which each edge starts near the end of the last. A loop that is so already stays. */
function chained(uses: readonly OrientedEdge[], { edges, vertices }: Body, merged: Merged, reach: number): OrientedEdge[] {
  const endOf = ({ edge, reversed }: OrientedEdge, end: number): number => edges[edge].vertices[reversed ? 1 - end : end];
  const gap = (before: OrientedEdge, use: OrientedEdge): number => distance(vertices[endOf(before, 1)], vertices[endOf(use, 0)]);
  const isLinked = (loop: readonly OrientedEdge[]): boolean => loop.every((use, i) => gap(loop.at(i - 1)!, use) <= reach);
  const sorted = (): OrientedEdge[] => {
    const [loop, rest] = [uses.slice(0, 1), uses.slice(1)];
    while (rest.length) {
      const choices = [...rest, ...rest.map(({ edge, reversed }) => ({ edge, reversed: !reversed }))];
      const gaps = choices.map((use) => gap(loop.at(-1)!, use));
      const best = gaps.reduce((least, own, i) => (own < gaps[least] ? i : least), 0);
      loop.push(choices[best]);
      rest.splice(best % rest.length, 1);
    }
    return loop;
  };
  const loop = isLinked(uses) || uses.length > 1000 ? [...uses] : sorted();
  if (isLinked(loop)) loop.forEach((use, i) => merged.merge(endOf(loop.at(i - 1)!, 1), endOf(use, 0)));
  return loop;
}

const sizeOf = (curve: Curve): number => sizeOfPoints(spanSamples(curve, 2, 4).map((t) => curvePoint(curve, t)));

/** Undefined if it has no length. */
function curveOf({ path, reversed }: BodyEdge, [start, end]: Point[], isClosed: boolean, tiny: number): Curve | undefined {
  const curve = pathBetween(path, start, end, reversed);
  if (!curve) return undefined;
  const [from, to] = curveEnds(curve);
  const size = sizeOf(curve);
  // Two vertices that are no further apart than they are from a circle do not tell a whole turn from none.
  const doubt = tiny + distance(from, start) + distance(to, end);
  const isFalseTurn = !isClosed && path.type === 'ellipse' && distance(from, to) <= doubt && size > 100 * doubt;
  return size > tiny && !isFalseTurn ? curve : undefined;
}

/** openNURBS allows no gap inside an edge, and wants an edge to have one vertex just when its curve is closed. */
function splitCurve(curve: Curve, isClosed: boolean): Curve[] {
  const [start, end] = curveDomain(curve);
  const runs: Segment[][] = [];
  leavesOf(curve, [start, end]).forEach((leaf, i, leaves) => {
    const isJoined = i && isSamePoint(curvePoint(leaves[i - 1].curve, leaves[i - 1].range[1]), curvePoint(leaf.curve, leaf.range[0]));
    if (isJoined) runs.at(-1)!.push(leaf);
    else runs.push([leaf]);
  });
  if (runs.length > 1) return runs.map(joined);
  const meets = isSamePoint(...curveEnds(curve));
  if (isClosed ? meets || curve.type !== 'polycurve' : !meets) return [curve];
  return [joined(leavesOf(curve, [start, (start + end) / 2])), joined(leavesOf(curve, [(start + end) / 2, end]))];
}

/** Faces keep their numbers. `vanished` are those whose loops had no length. */
export function healed(body: Body): { solid: BareSolid; vanished: Set<number> } {
  const size = sizeOfPoints(body.vertices);
  const merged = new Merged(body.vertices.length);
  const loops = body.faces.map((face) => face.loops.map((uses) => chained(uses, body, merged, (body.widestBreak ?? BREAK) * size)));
  const gaps = body.vertices.map(() => 0);
  const endsOf = ({ vertices }: BodyEdge): number[] => vertices.map((vertex) => merged.find(vertex));
  const bounded = body.edges.map((edge) => {
    const ends = endsOf(edge);
    const points = ends.map((vertex) => body.vertices[vertex]);
    const curve = curveOf(edge, points, ends[0] === ends[1], TINY * size);
    if (curve) curveEnds(curve).forEach((end, i) => (gaps[ends[i]] = Math.max(gaps[ends[i]], distance(end, points[i]))));
    return curve;
  });
  // An edge that is shorter than the gaps at its ends has no direction that can be believed.
  const curves = bounded.map((curve, i) => {
    const gap = Math.max(...endsOf(body.edges[i]).map((vertex) => gaps[vertex]));
    return curve && sizeOf(curve) > Math.min(gap, BREAK * size) ? curve : undefined;
  });
  body.edges.forEach(({ vertices }, i) => curves[i] || merged.merge(...vertices));

  const solid: BareSolid = { vertices: [...body.vertices], edges: [], faces: [] };
  const parts = curves.map((curve, i) => {
    const [start, end] = endsOf(body.edges[i]);
    const parts = curve ? splitCurve(curve, start === end) : [];
    const joints = [start, ...parts.slice(1).map((part) => solid.vertices.push(curveEnds(part)[0]) - 1), end];
    return parts.map((part, k) => solid.edges.push({ curve: part, vertices: [joints[k], joints[k + 1]] }) - 1);
  });
  const partsOf = ({ edge, reversed }: OrientedEdge): OrientedEdge[] =>
    (reversed ? parts[edge].toReversed() : parts[edge]).map((part) => ({ edge: part, reversed }));
  solid.faces = body.faces.map((face, i) => ({
    ...face,
    loops: loops[i].map((uses) => uses.flatMap(partsOf)).filter(({ length }) => length),
  }));
  return { solid, vanished: new Set([...loops.keys()].filter((i) => loops[i].length && !solid.faces[i].loops.length)) };
}
