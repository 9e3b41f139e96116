/** The first triangulation of a face: its outline, its creases and the grid's nodes. */
import { between } from '../geometry/range.js';
import type { Point, Range } from '../geometry/types.js';
import { inCells, type Grid } from './grid.js';
import { LATTICE, Plane, nextSide, type Triangulation } from './planar.js';
import { CREASE, FREE, TRIM, type Region } from './refinement.js';
import type { UV } from './types.js';

/** In cells. A node nearer to the outline would only make slivers. */
const CLEARANCE = 0.4;

export interface OutlinePoint {
  readonly uv: UV;
  /** Shared with the neighbouring faces. */
  readonly point: Point;
  readonly pole?: boolean;
}

/** Closed loops, with the face on their left. */
export type Outline = readonly (readonly OutlinePoint[])[];

/** A segment of the outline, and the points of the region that it runs through: as a rule, just its own two. */
export interface Border {
  from: OutlinePoint;
  to: OutlinePoint;
  path: number[];
}

export interface Layout {
  region: Region;
  borders: Border[];
  /** Of each point of the region. */
  uvs: UV[];
  /** Of the first points, which are the outline's. */
  owners: OutlinePoint[];
}

function clearNodes(grid: Grid, outline: Outline): UV[] {
  const [us, vs] = grid.lines;
  const near = new Uint8Array(us.length * vs.length);
  for (const loop of outline) {
    const cells = loop.map(({ uv }) => inCells(grid, uv));
    cells.forEach((from, k) => {
      const to = cells[(k + 1) % cells.length];
      const steps = Math.min(4 * (us.length + vs.length), Math.ceil(8 * Math.hypot(to[0] - from[0], to[1] - from[1])));
      for (let step = 0; step < steps; step++) {
        const x = between(from[0], to[0], step / steps),
          y = between(from[1], to[1], step / steps);
        const i = Math.round(x),
          j = Math.round(y);
        if (Math.hypot(x - i, y - j) < CLEARANCE && j >= 0 && j < vs.length) near[i * vs.length + j] = 1;
      }
    });
  }
  const nodes: UV[] = [];
  for (let i = 1; i < us.length - 1; i++) for (let j = 1; j < vs.length - 1; j++) if (!near[i * vs.length + j]) nodes.push([us[i], vs[j]]);
  return nodes;
}

/** Spreads inwards from the frame, counting the outline's segments that are crossed. */
function windingsOf({ corners, twins }: Triangulation, crossed: (from: number, to: number) => number): number[] {
  const windings = new Array<number>(corners.length / 3).fill(NaN);
  const pending = [Math.floor(twins.indexOf(-1) / 3)];
  windings[pending[0]] = 0;
  for (const triangle of pending) {
    for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
      const neighbour = Math.floor(twins[side] / 3);
      if (neighbour < 0 || !Number.isNaN(windings[neighbour])) continue;
      windings[neighbour] = windings[triangle] - crossed(corners[side], corners[nextSide(side)]);
      pending.push(neighbour);
    }
  }
  return windings;
}

export function layOut(grid: Grid, outline: Outline): Layout {
  const box = grid.sheet.box.map((range, axis) =>
    outline.flat().reduce<Range>(([low, high], { uv }) => [Math.min(low, uv[axis]), Math.max(high, uv[axis])], range),
  );
  const toLattice = (t: number, axis: number): number => ((t - box[axis][0]) / (box[axis][1] - box[axis][0])) * LATTICE;
  const plane = new Plane(),
    uvs: UV[] = [],
    owners: OutlinePoint[] = [];
  const add = (uv: UV): number => {
    const index = plane.add(toLattice(uv[0], 0), toLattice(uv[1], 1));
    uvs[index] ??= uv;
    return index;
  };

  const borders = outline.flatMap((loop) =>
    loop.map((from, k): Border => {
      const to = loop[(k + 1) % loop.length],
        path = [add(from.uv), add(to.uv)];
      owners[path[0]] ??= from;
      return { from, to, path };
    }),
  );
  clearNodes(grid, outline).forEach(add);
  const creases = grid.creases.flatMap((along, axis) =>
    [...along].filter((t) => t > box[axis][0] && t < box[axis][1]).map((t) => box[1 - axis].map((end) => add(axis ? [end, t] : [t, end]))),
  );
  const paths = plane.untangle([...borders.map(({ path }) => path), ...creases]);
  borders.forEach((border, k) => (border.path = paths[k]));

  const count = plane.xy.length / 2 + 4;
  const segments: [number, number][] = [],
    kindOf = new Map<number, number>(),
    runs = new Map<number, number>();
  const keyOf = (a: number, b: number): number => Math.min(a, b) * count + Math.max(a, b);
  paths.forEach((path, k) =>
    path.slice(1).forEach((b, i) => {
      const a = path[i],
        key = keyOf(a, b),
        isBorder = k < borders.length;
      if (!kindOf.has(key)) segments.push([a, b]);
      kindOf.set(key, kindOf.get(key) ?? (isBorder ? TRIM : CREASE));
      if (isBorder) runs.set(key, (runs.get(key) ?? 0) + Math.sign(b - a));
    }),
  );

  const { corners, twins } = plane.triangulate(segments, grid.lines[0].length / grid.lines[1].length);
  const { xy } = plane;
  const onCrease = grid.creases.map((along, axis) => new Map([...along].map((t) => [Math.round(toLattice(t, axis)), t])));
  for (let i = uvs.length; i < count; i++) {
    uvs[i] = box.map(([low, high], axis) => onCrease[axis].get(xy[2 * i + axis]) ?? between(low, high, xy[2 * i + axis] / LATTICE)) as UV;
  }
  const kinds = corners.map((from, side) => kindOf.get(keyOf(from, corners[nextSide(side)])) ?? FREE);
  const windings = windingsOf({ corners, twins }, (a, b) => (runs.get(keyOf(a, b)) ?? 0) * Math.sign(b - a));
  return { region: { corners, twins, kinds, windings, xy }, borders, uvs, owners };
}
