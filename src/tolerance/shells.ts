/** Which way the facets of a boundary (triangles or faces) must turn to face out of the material. */
import Flatbush from 'flatbush';
import { orient2d } from 'robust-predicates';
import { boxOfPoints, type Box } from '../geometry/box.js';
import type { Point } from '../geometry/types.js';
import { cross, dot, norm, pointAt, subtract } from '../geometry/vector.js';

/** How many points of a shell must lie in another for it to count as enclosed, rather than as passing through. */
const PROBES = 32;

/** Facets that hang together by edges that have two uses each. */
export interface Shell {
  facets: number[];
  /** For each facet, −1 if it must be turned over to agree with the first. */
  turns: number[];
  /** No edge is free, and it has two sides. */
  closed: boolean;
}

export interface EdgeUse {
  edge: number;
  /** Whether the facet, seen from its front, runs along the edge or against it. */
  forward: boolean;
}

export function findShells(count: number, usesOf: (facet: number) => EdgeUse[]): Shell[] {
  const users = new Map<number, number[]>();
  for (let facet = 0; facet < count; facet++) {
    for (const { edge, forward } of usesOf(facet)) users.set(edge, [...(users.get(edge) ?? []).slice(0, 2), forward ? facet : ~facet]);
  }
  const turnOf = new Int8Array(count);
  const shells: Shell[] = [];
  for (let first = 0; first < count; first++) {
    if (turnOf[first]) continue;
    turnOf[first] = 1;
    const facets = [first];
    let twoSided = true;
    // What is left of each edge when opposite uses cancel. Solids that touch along an edge use it four times.
    const balance = new Map<number, number>();
    for (const facet of facets) {
      for (const { edge, forward } of usesOf(facet)) {
        const pair = users.get(edge)!;
        if (pair.length !== 2) {
          balance.set(edge, (balance.get(edge) ?? 0) + (forward ? 1 : -1) * turnOf[facet]);
          continue;
        }
        const use = pair[0] === (forward ? facet : ~facet) ? pair[1] : pair[0];
        const other = use < 0 ? ~use : use;
        const turn = use >= 0 === forward ? -turnOf[facet] : turnOf[facet];
        if (!turnOf[other]) {
          turnOf[other] = turn;
          facets.push(other);
        } else if (turnOf[other] !== turn) twoSided = false;
      }
    }
    const closed = twoSided && [...balance.values()].every((left) => left === 0);
    shells.push({ facets, turns: facets.map((facet) => (twoSided ? turnOf[facet] : 1)), closed });
  }
  return shells;
}

/** A closed shell's triangles, nine numbers each, all turned the same way. */
export type Soup = Float64Array;

const cornersOf = (soup: Soup, triangle: number): Point[] => [0, 1, 2].map((corner) => pointAt(soup, 3 * triangle + corner));

/** The volume is negative if the triangles face inwards. */
export function measureSoup(soup: Soup): { volume: number; area: number } {
  const origin = pointAt(soup, 0);
  let volume = 0,
    area = 0;
  for (let triangle = 0; 9 * triangle < soup.length; triangle++) {
    const [a, b, c] = cornersOf(soup, triangle);
    const normal = cross(subtract(b, a), subtract(c, a));
    volume += dot(subtract(a, origin), normal) / 6;
    area += norm(normal) / 2;
  }
  return { volume, area };
}

function planIndex(boxes: readonly Box[]): Flatbush {
  const index = new Flatbush(boxes.length);
  for (const { min, max } of boxes) index.add(min[0], min[1], max[0], max[1]);
  index.finish();
  return index;
}

/** Counts the crossings of a ray that goes straight up. A ray through an edge is taken to pass just beside it. */
function insideTest(soup: Soup): (point: Point) => boolean {
  const index = planIndex(Array.from({ length: soup.length / 9 }, (_, i) => boxOfPoints(soup.subarray(9 * i, 9 * i + 9))));
  return ([x, y, z]) =>
    index.search(x, y, x, y, (triangle) => {
      const corners = cornersOf(soup, triangle);
      let height = 0;
      const sides = corners.map((corner, i) => {
        const [a, b] = [corners[(i + 1) % 3], corners[(i + 2) % 3]];
        const share = -orient2d(a[0], a[1], b[0], b[1], x, y);
        height += share * (corner[2] - z);
        return Math.sign(share || a[1] - b[1] || b[0] - a[0]);
      });
      return sides[0] === sides[1] && sides[1] === sides[2] && height * sides[0] > 0;
    }).length %
      2 ===
    1;
}

/** For each shell, the others whose boxes hold its own once they are grown by the margin. */
function boxesAround(soups: readonly Soup[], margin: number): number[][] {
  if (soups.length < 2) return soups.map(() => []);
  const boxes = soups.map(boxOfPoints);
  const index = planIndex(boxes);
  return boxes.map(({ min, max }, inner) =>
    index.search(
      min[0],
      min[1],
      min[0] + margin,
      min[1] + margin,
      (outer) => outer !== inner && min.every((low, c) => boxes[outer].min[c] - margin < low && max[c] < boxes[outer].max[c] + margin),
    ),
  );
}

export const someBoxesNest = (soups: readonly Soup[], margin: number): boolean => boxesAround(soups, margin).some(({ length }) => length);

/** For each closed shell, the others that enclose it. It bounds a void if their number is odd. */
export function enclosingShells(soups: readonly Soup[]): number[][] {
  const tests: ((point: Point) => boolean)[] = [];
  return boxesAround(soups, 0).map((outers, inner) => {
    const probes = Array.from({ length: PROBES }, (_, i) => pointAt(soups[inner], Math.floor((i * soups[inner].length) / 3 / PROBES)));
    return outers.filter((outer) => probes.every((tests[outer] ??= insideTest(soups[outer]))));
  });
}
