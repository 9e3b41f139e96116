/** Questions about the values of Bernstein polynomials, settled in whole numbers, so that rounding cannot sway them. */
import { triangleIndex, triangleIndices } from '../triangle/net.js';

/** A yes or a no is exact. */
export type Verdict = 'yes' | 'no' | 'undecided';

/** One coefficient of several polynomials at once. */
export type Coefficient = readonly bigint[];

/** Membership of a convex cone: what holds for the coefficients holds for the values, at any positive scale. */
type Cone = (coefficient: Coefficient) => boolean;

type Halve = (net: readonly Coefficient[]) => Coefficient[][];

/** A search gives up after about this many additions, or this many cells. */
const ADDITIONS = 400_000;
const CELLS = 500;

/** Finite numbers, all times one power of two that makes them whole. */
export function toWholeNumbers(values: ArrayLike<number>): bigint[] {
  const parts = Array.from(values, (value) => {
    let shift = 0;
    for (; !Number.isInteger(value); shift += 8) value *= 256;
    return { whole: BigInt(value), shift };
  });
  const most = parts.reduce((largest, { shift }) => Math.max(largest, shift), 0);
  return parts.map(({ whole, shift }) => whole << BigInt(most - shift));
}

/** De Casteljau's algorithm at ½, with both halves times 2^scale, which is at least the degree. */
function halveRow(row: readonly Coefficient[], scale: number): Coefficient[][] {
  const [left, right]: Coefficient[][] = [[], []];
  for (let level = row, shift = BigInt(scale); level.length > 0; shift--) {
    left.push(level[0].map((value) => value << shift));
    right.push(level[level.length - 1].map((value) => value << shift));
    level = level.slice(1).map((next, i) => next.map((value, c) => value + level[i][c]));
  }
  return [left, right.reverse()];
}

/** Cuts from the corner u = 1 to the middle of the far edge. That middle becomes the corner u = 1 of each half, so that cells stay stout. */
function halveTriangle(net: readonly Coefficient[], degree: number): Coefficient[][] {
  const rows = Array.from({ length: degree + 1 }, (_, i) =>
    halveRow(net.slice(triangleIndex(degree, i, 0), triangleIndex(degree, i + 1, 0)), degree),
  );
  const indices = triangleIndices(degree);
  return [indices.map(([i, j]) => rows[j][0][i]), indices.map(([, j, k]) => rows[j][1][k])];
}

/** Breadth first. A corner's coefficient is a value, so one outside the cone refutes. */
function search(whole: readonly Coefficient[], corners: number[], halve: Halve, cone: Cone, cost: number): Verdict {
  const open = [whole];
  for (let left = Math.min(CELLS, ADDITIONS / cost); open.length > 0;) {
    const net = open.shift()!;
    if (!corners.every((corner) => cone(net[corner]))) return 'no';
    if (net.every(cone)) continue;
    if (left-- <= 0) return 'undecided';
    open.push(...halve(net));
  }
  return 'yes';
}

/** Whether polynomials on [0, 1] stay in the cone. */
export function staysOnInterval(row: readonly Coefficient[], cone: Cone): Verdict {
  return search(row, [0, row.length - 1], (part) => halveRow(part, row.length - 1), cone, row.length ** 2);
}

/** Whether polynomials on a triangle stay in the cone. Each median is tried as the first cut: symmetric ones often touch along one. */
export function staysOnTriangle(net: readonly Coefficient[], degree: number, cone: Cone): Verdict {
  for (let turn = 0; turn < 3; turn++) {
    const turned = triangleIndices(degree).map((index) => net[triangleIndex(degree, index[turn], index[(turn + 1) % 3])]);
    const verdict = search(turned, [0, degree, net.length - 1], (part) => halveTriangle(part, degree), cone, net.length * (degree + 1));
    if (verdict !== 'undecided') return verdict;
  }
  return 'undecided';
}
