/**
 * The thinnest polynomial enclosure round one Bézier piece: Yang, Yang and Wang (2002), section 2, posed in the enclosure's own
 * coefficients. The two are compared after `refine` subdivisions, and a rational piece after multiplying by its denominator.
 */
import { Matrix, QrDecomposition } from 'ml-matrix';
import { reverseEntries } from '../../geometry/bezier/bernstein.js';
import {
  cornerIndices,
  curveThrough,
  edgeIndices,
  rangesOf,
  shapeOf,
  sizeOf,
  subdivideShaped,
  withDegrees,
  withoutEqualWeights,
  type Shape,
} from '../../geometry/bezier/shape.js';
import { CELL_WIDTH, cellOf, WEIGHT, type Cell } from '../../proof/interval-cell.js';
import type { Net, Point } from '../../geometry/types.js';
import { pointAt } from '../../geometry/vector.js';
import { commonBasis } from '../../proof/containment.js';
import { ROUNDOFF } from '../../geometry/rounding.js';
import type { LpSolver } from './linear-program.js';
import { netBetween, type Sides } from '../limits.js';
import { Unreachable } from '../../errors.js';

/** Corners keep their boxes. An edge becomes the enclosure of that edge alone, with its ends kept, so neighbours get the same one. */
export type Keep = 'corners' | 'edges';

export interface LpOptions {
  degree: number;
  refine: number;
  keep?: Keep;
}

/** A piece whose weights are too uneven to keep its corners or edges. Its parts have more even ones. */
export class TooSteep extends Unreachable {}

/** Control boxes that are settled before the solve, by their index. */
type KeptBoxes = Map<number, { centre: Point; radius: Point }>;

/** Each row says how much of each control point makes one refined coefficient, and what the source's two sides are there. */
interface Comparison {
  matrix: Float64Array;
  sides: Sides;
}

function compare(cell: Cell, enclosure: Shape, refine: number): Comparison {
  const { shape, source, lift } = commonBasis(cell, enclosure);
  const size = sizeOf(enclosure);
  let shares = [
    lift(
      Float64Array.from({ length: size * size }, (_, at) => (at % (size + 1) ? 0 : 1)),
      size,
    ),
  ];
  let sources = [source];
  for (let level = 0; level < refine; level++) {
    shares = shares.flatMap((part) => subdivideShaped(part, size, shape));
    sources = sources.flatMap((part) => subdivideShaped(part, CELL_WIDTH, shape));
  }
  const rows = sources.length * sizeOf(shape);
  const [matrix, lower, upper] = [new Float64Array(rows * size), new Float64Array(3 * rows), new Float64Array(3 * rows)];
  sources.forEach((part, index) => {
    for (let i = 0, row = index * sizeOf(shape); i < sizeOf(shape); i++, row++) {
      const at = CELL_WIDTH * i,
        weight = part[at + WEIGHT];
      for (let a = 0; a < size; a++) matrix[row * size + a] = shares[index][i * size + a] / weight;
      for (let c = 0; c < 3; c++) {
        lower[3 * row + c] = (part[at + c] - part[at + 3 + c]) / weight;
        upper[3 * row + c] = (part[at + c] + part[at + 3 + c]) / weight;
      }
    }
  });
  return { matrix, sides: [lower, upper] };
}

/** The least-squares fit of each side. The program solves for what is left, so its tolerances are relative to the enclosure's width. */
function leastSquares({ matrix, sides }: Comparison): Sides {
  const rows = sides[0].length / 3;
  const factors = new QrDecomposition(Matrix.from1DArray(rows, matrix.length / rows, matrix));
  return sides.map((side) => Float64Array.from(factors.solve(Matrix.from1DArray(rows, 3, side)).to1DArray())) as Sides;
}

function keptBoxes(piece: Net, enclosure: Shape, options: LpOptions, solve: LpSolver): KeptBoxes {
  const boxes: KeptBoxes = new Map();
  const boxOf = ({ points, radii }: Net, at: number): { centre: Point; radius: Point } => ({
    centre: pointAt(points, at),
    radius: radii ? pointAt(radii, at) : [0, 0, 0],
  });
  if (options.keep === 'edges' && piece.type !== 'curve') {
    edgeIndices(shapeOf(piece)).forEach((indices, e) => {
      // The optimum need not be unique. The mean of the answers from both ends is one that does not depend on the direction.
      const [there, back] = [indices, indices.toReversed()].map((order) =>
        lpCandidate(withoutEqualWeights(curveThrough(piece, order)), options, solve),
      );
      const mean = (key: 'points' | 'radii'): Float64Array =>
        reverseEntries(back[key]!, 3).map((value, at) => (value + there[key]![at]) / 2);
      const edge = { ...there, points: mean('points'), radii: mean('radii') };
      edgeIndices(enclosure)[e].forEach((a, step) => boxes.set(a, boxOf(edge, step)));
    });
  } else if (options.keep) {
    cornerIndices(shapeOf(piece)).forEach((at, corner) => boxes.set(cornerIndices(enclosure)[corner], boxOf(piece, at)));
  }
  return boxes;
}

/** Moves one coordinate of the fitted sides to the optimum, in place. False if the solver finds none. */
function solveAxis(c: number, fit: Sides, { matrix, sides }: Comparison, cell: Cell, boxes: KeptBoxes, solve: LpSolver): boolean {
  const size = fit[0].length / 3;
  const [least, most] = sides.map((side, s) => {
    const left = new Float64Array(side.length / 3);
    for (let row = 0; row < left.length; row++) {
      left[row] = side[3 * row + c];
      for (let a = 0; a < size; a++) left[row] -= matrix[row * size + a] * fit[s][3 * a + c];
    }
    return left;
  });
  const gaps = Float64Array.from({ length: size }, (_, a) => (boxes.has(a) ? -Infinity : fit[0][3 * a + c] - fit[1][3 * a + c]));
  const kept = new Float64Array(2 * size).fill(NaN);
  for (const [a, { centre, radius }] of boxes) {
    [-1, 1].forEach((sign, s) => (kept[s * size + a] = centre[c] - cell.origin[c] + sign * radius[c] - fit[s][3 * a + c]));
  }
  const largest = (values: Float64Array): number => values.reduce((top, value) => Math.max(top, Math.abs(value) || 0), 0);
  const extent = Math.max(largest(least), largest(most), largest(kept), ...gaps);
  // Kept boxes were stored in the model's coordinates, and so carry the rounding of those.
  const noise = ROUNDOFF * (256 * cell.reach[c] + (boxes.size ? 4 * Math.abs(cell.origin[c]) : 0));
  if (extent <= noise) return true;
  const scaled = (values: Float64Array): Float64Array => values.map((value) => value / extent);
  const moves = solve({ matrix, least: scaled(least), most: scaled(most), gaps: scaled(gaps), kept: scaled(kept), noise: noise / extent });
  moves?.forEach((move, at) => (fit[at < size ? 0 : 1][3 * (at % size) + c] += move * extent));
  return moves !== undefined;
}

/** Once a control point is free, a wide enough enclosure exists. With uneven weights its width is past the solver's reach. */
function whyNotSolved({ type, weights }: Net, { degree, keep }: LpOptions): Unreachable {
  const needed = keep === 'edges' && type === 'triangle' ? 3 : 2;
  if (keep && degree < needed) return new Unreachable(`no band of degree ${degree} keeps its ${keep}: raise the degree to ${needed}`);
  if (!keep || !weights) return new Unreachable('the linear program could not be solved');
  const ratio = Math.max(...weights) / Math.min(...weights);
  return new TooSteep(
    `its weights differ by a factor of ${ratio.toPrecision(2)}, so it leaves its ${keep} too fast for one span to keep them: ` +
      `give a tolerance, which cuts the span, or do not keep the ${keep}`,
  );
}

/** A candidate, which may miss by the solver's tolerance: `pushedOutwards` makes it a proved one. */
export function lpCandidate(piece: Net, options: LpOptions, solve: LpSolver): Net {
  const { degree, refine } = options;
  const cell = cellOf(piece, rangesOf(piece));
  const shape = withDegrees(cell.shape, () => degree);
  const comparison = compare(cell, shape, refine);
  const sides = leastSquares(refine ? compare(cell, shape, 0) : comparison);
  const boxes = keptBoxes(piece, shape, options, solve);
  for (let c = 0; c < 3; c++) if (!solveAxis(c, sides, comparison, cell, boxes, solve)) throw whyNotSolved(piece, options);
  const enclosure = netBetween(sides, cell.origin, shape, piece);
  for (const [a, { centre, radius }] of boxes) {
    enclosure.points.set(centre, 3 * a);
    enclosure.radii!.set(radius, 3 * a);
  }
  return enclosure;
}
