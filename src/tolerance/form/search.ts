/**
 * The narrowest zone of a shape, over all directions. Branch and bound on the sphere of directions solves a small sample of the
 * points; the points furthest out of that zone join the sample, until none is out. A sample's zone is never wider than the whole's.
 */
import type { Point } from '../../geometry/types.js';
import { add, distance, normalize, pointAt } from '../../geometry/vector.js';

/** The unit vectors at the corners of an arc or a spherical triangle of directions. */
export type Cell = readonly Point[];

/** Points are x, y, z in turn, and lie in the unit ball. */
export interface Shape<Zone> {
  /** They cover every direction or its opposite. */
  cells: readonly Cell[];
  /** No zone with a direction in the cell is narrower than `least`, which need not be raised past `enough`. `zone` is one to try. */
  relax(points: Float64Array, cell: Cell, enough: number): { least: number; zone: Zone };
  /** Each point's height across the zone, from any level. */
  heights(points: Float64Array, zone: Zone): Float64Array;
  /** Set if the heights are distances from the zone's axis. */
  radial?: boolean;
}

export interface Narrowest<Zone> {
  zone: Zone;
  width: number;
  heights: Float64Array;
  /** The indices of the lowest and the highest point. */
  extremes: [number, number];
  /** Set if the search ran out of steps: no zone is narrower than this. */
  atLeast?: number;
}

export const HALF_CIRCLE: readonly Cell[] = [
  [
    [1, 0, 0],
    [0, 1, 0],
  ],
  [
    [-1, 0, 0],
    [0, 1, 0],
  ],
];
export const HEMISPHERE: readonly Cell[] = [1, -1].flatMap((x) =>
  [1, -1].map((y): Cell => [
    [x, 0, 0],
    [0, y, 0],
    [0, 0, 1],
  ]),
);

/** By how much a constraint may be broken, in the unit ball. */
export const ROUNDING = 4e-15;

/** A share of the width: the search ends when nothing can be narrower by more. */
const PRECISION = 1e-10;
const MOST_CELLS = 40_000;
const FIRST_SAMPLE = 24;

const beating = (width: number): number => width * (1 - PRECISION) - 8 * ROUNDING;

export function extremesOf(values: Float64Array, first = 0, stride = 1): [number, number] {
  let [low, high] = [first, first];
  for (let i = first; i < values.length; i += stride) {
    if (values[i] < values[low]) low = i;
    if (values[i] > values[high]) high = i;
  }
  return [low, high];
}

export function holding<Zone>(shape: Shape<Zone>, points: Float64Array, zone: Zone): Narrowest<Zone> {
  const heights = shape.heights(points, zone);
  const [low, high] = extremesOf(heights);
  return { zone, heights, extremes: [low, high], width: shape.radial ? 2 * heights[high] : heights[high] - heights[low] };
}

/** Cuts the longest side in two. */
function halves(cell: Cell): Cell[] {
  const sides = cell.map((corner, i) => distance(corner, cell[(i + 1) % cell.length]));
  const from = sides.indexOf(Math.max(...sides));
  const to = (from + 1) % cell.length;
  const middle = normalize(add(cell[from], cell[to]));
  return sides[from] < 1e-13 ? [] : [cell.with(from, middle), cell.with(to, middle)];
}

function searchSample<Zone>(
  shape: Shape<Zone>,
  sample: Float64Array,
  known: Zone | undefined,
  budget: number,
): Narrowest<Zone> & { spent: number } {
  let best = known && holding(shape, sample, known);
  const queue = shape.cells.map((cell) => ({ cell, least: 0 }));
  let spent = 0;
  for (; spent < queue.length && spent < budget; spent++) {
    const enough = beating(best?.width ?? Infinity);
    if (queue[spent].least >= enough) continue;
    const { least, zone } = shape.relax(sample, queue[spent].cell, enough);
    const tried = holding(shape, sample, zone);
    if (!best || tried.width < best.width) best = tried;
    if (least < beating(best.width)) queue.push(...halves(queue[spent].cell).map((cell) => ({ cell, least })));
  }
  return { ...best!, spent, atLeast: queue.slice(spent).reduce((low, { least }) => Math.min(low, least), best!.width) };
}

export function narrowestZone<Zone>(shape: Shape<Zone>, points: Float64Array): Narrowest<Zone> {
  const count = points.length / 3;
  const chosen = new Set([0, 1, 2].flatMap((c) => extremesOf(points, c, 3).map((at) => (at - c) / 3)));
  for (let k = 0; k < FIRST_SAMPLE; k++) chosen.add(Math.floor(((k * 0.6180339887498949) % 1) * count));
  let best: Narrowest<Zone> | undefined;
  let atLeast = 0;
  for (let budget = MOST_CELLS; budget > 0;) {
    const found = searchSample(shape, Float64Array.from([...chosen].flatMap((i) => pointAt(points, i))), best?.zone, budget);
    const whole = holding(shape, points, found.zone);
    if (!best || whole.width < best.width) best = whole;
    atLeast = Math.max(atLeast, found.atLeast!);
    if (atLeast >= beating(best.width)) return best;
    whole.extremes.forEach((i) => chosen.add(i));
    budget -= found.spent;
  }
  return { ...best!, atLeast };
}
