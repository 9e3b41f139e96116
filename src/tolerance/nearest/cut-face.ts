/** Cuts a face's Bézier cells into nearly flat patches, and leaves out what is trimmed away. */
import { fromHomogeneous } from '../../geometry/spline/net.js';
import type { Range } from '../../geometry/types.js';
import { splitNet, type Cell } from './cells.js';
import { Patch, type PlacedFace } from './patch.js';
import { MOST_TURN, type Element } from './search.js';
import type { TrimRegion } from '../../geometry/trimming/region.js';

/** Halvings of a cell along one direction. Only at a cusp do the tangents keep turning. */
const DEEPEST = 7;

/**
 * The least cosines for the lines of a net that run along one direction: of a leg against its line's chord, which cutting
 * along that direction raises, and of a line's chord against the mean chord, which cutting the other way raises.
 */
function turning(
  points: Float64Array,
  lines: number,
  lineStride: number,
  legs: number,
  legStride: number,
): [within: number, between: number] {
  const step = (line: number, from: number, to: number): number[] =>
    [0, 1, 2].map((c) => points[3 * (line * lineStride + to * legStride) + c] - points[3 * (line * lineStride + from * legStride) + c]);
  const size = ([x, y, z]: number[]): number => Math.sqrt(x * x + y * y + z * z);
  const chords = Array.from({ length: lines }, (_, line) => step(line, 0, legs));
  const steps = chords.map((_, line) => Array.from({ length: legs }, (_, leg) => step(line, leg, leg + 1)));
  // Legs at a pole, and between doubled control points, are all rounding.
  const negligible = 1e-4 * Math.max(...steps.map((line) => Math.max(...line.map(size)))) + 1e-13 * size([points[0], points[1], points[2]]);
  const cosine = (a: number[], b: number[]): number =>
    size(a) > negligible ? (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) / (size(a) * size(b)) || -1 : 1;
  const mean = chords.reduce((sum, chord) => sum.map((value, c) => value + chord[c]));
  const within = Math.min(...steps.map((line, i) => Math.min(...line.map((leg) => cosine(leg, chords[i])))));
  return [within, within < MOST_TURN ? 1 : Math.min(...chords.map((chord) => cosine(chord, mean)))];
}

export function cutFace(face: PlacedFace, trimmedBy: TrimRegion | undefined, add: (element: Element) => void): void {
  const cut = (cell: Cell, net: Float64Array, ranges: readonly Range[], outerRegion: TrimRegion | undefined): void => {
    const { p, q, u, v, width, height } = cell;
    const place = outerRegion?.classify(ranges[0].map((s) => u + s * width) as Range, ranges[1].map((t) => v + t * height) as Range);
    if (place === 'outside') return;
    const region = place === 'border' ? outerRegion : undefined;
    const { points } = fromHomogeneous(net, true);
    const [alongS, alongT] = [turning(points, q + 1, 1, p, q + 1), turning(points, p + 1, q + 1, q, 1)];
    const cosines = [Math.min(alongS[0], alongT[1]), Math.min(alongT[0], alongS[1])].map((cosine, axis) =>
      ranges[axis][1] - ranges[axis][0] > 2 ** -DEEPEST ? cosine : 1,
    );
    const axis = cosines[0] <= cosines[1] ? 0 : 1;
    if (cosines[axis] >= MOST_TURN) return add(new Patch(face, cell, region, ranges, points));
    const [from, to] = ranges[axis];
    splitNet({ p, q, net }, axis, 0.5).forEach((half, k) =>
      cut(cell, half, ranges.with(axis, k ? [(from + to) / 2, to] : [from, (from + to) / 2]), region),
    );
  };
  for (const cell of face.grid.cells) {
    cut(
      cell,
      cell.net,
      [
        [0, 1],
        [0, 1],
      ],
      trimmedBy,
    );
  }
}
