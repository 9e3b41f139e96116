/** The part of a patch's parameters that polygons enclose. */
import { surfaceBreaks } from '../../geometry/domain.js';
import { gaussLegendre } from '../../geometry/quadrature.js';
import { between } from '../../geometry/range.js';
import type { NurbsSurface, Point, Range } from '../../geometry/types.js';
import { cross, distance, mix, subtract } from '../../geometry/vector.js';
import { findCrossings } from '../../mesh/planar.js';
import { around } from '../rim/stations.js';

export type Polygons = readonly (readonly Point[])[];

export interface Node {
  u: number;
  v: number;
  weight: number;
}

/** A point where the polygons cross, unless what that cuts off is thinner than the tolerance, as at the tip of a cusp. */
export function crossesItself(polygons: Polygons, tolerance: number): Point | undefined {
  const points = polygons.flat();
  const segments: number[][] = [];
  for (const { length } of polygons) {
    const first = segments.length;
    for (let i = 0; i < length; i++) segments.push([first + i, first + ((i + 1) % length), first]);
  }
  const isThin = (part: readonly Point[]): boolean => {
    const area = part.reduce((sum, point, i) => sum + cross(subtract(point, part[0]), subtract(around(part, i), part[0]))[2] / 2, 0);
    return Math.abs(area) <= tolerance * part.reduce((sum, point, i) => sum + distance(point, around(part, i)) / 2, 0);
  };
  for (const [i, j] of findCrossings(
    points.flatMap(([u, v]) => [u, v]),
    segments,
  )) {
    const [[a, b, first], [c, d, other]] = [segments[i], segments[j]];
    const [from, to] = [a, b].map((k) => cross(subtract(points[d], points[c]), subtract(points[k], points[c]))[2]);
    const at = mix(points[a], points[b], from / (from - to));
    const [own, end] = [points.slice(a + 1, c + 1), segments.findLastIndex((segment) => segment[2] === first) + 1];
    if (first !== other || !(isThin([at, ...own]) || isThin([at, ...points.slice(c + 1, end), ...points.slice(first, a + 1)]))) return at;
  }
  return undefined;
}

/** The ranges of the other parameter that are inside, where parameter `d` has this value. */
export function insideAt(polygons: Polygons, d: number, value: number): Range[] {
  const cuts: number[] = [];
  for (const polygon of polygons) {
    for (let i = 0, a = polygon[polygon.length - 1]; i < polygon.length; a = polygon[i++]) {
      const b = polygon[i];
      if (a[d] > value !== b[d] > value) cuts.push(between(a[1 - d], b[1 - d], (value - a[d]) / (b[d] - a[d])));
    }
  }
  return cuts.sort((a, b) => a - b).flatMap((end, i): Range[] => (i % 2 ? [[cuts[i - 1], end]] : []));
}

function gaussOn([start, end]: Range, count: number): [at: number, weight: number][] {
  const { nodes, weights } = gaussLegendre(count);
  return Array.from(nodes, (node, i) => [start + node * (end - start), weights[i] * (end - start)]);
}

/** Quadrature nodes of each cell [i][j], inside the polygons: `count` along v on each line, and on as many lines a range of u. */
export function insideNodes(surface: NurbsSurface, polygons: Polygons, count: number, cuts: readonly number[] = []): Node[][][] {
  const [us, vs] = surfaceBreaks(surface);
  return us.slice(1).map((uEnd, i) => {
    const cells = vs.slice(1).map((): Node[] => []);
    const stops = [us[i], ...cuts.filter((u) => u > us[i] && u < uEnd).sort((a, b) => a - b), uEnd];
    for (const [u, share] of stops.slice(1).flatMap((end, k) => gaussOn([stops[k], end], count))) {
      for (const [low, high] of insideAt(polygons, 0, u)) {
        cells.forEach((nodes, j) => {
          const part: Range = [Math.max(low, vs[j]), Math.min(high, vs[j + 1])];
          if (part[0] < part[1]) for (const [v, weight] of gaussOn(part, count)) nodes.push({ u, v, weight: share * weight });
        });
      }
    }
    return cells;
  });
}
