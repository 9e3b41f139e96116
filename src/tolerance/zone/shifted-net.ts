/** The centre of an unequal zone: a net near S + z n, with a proved distance from it. The fit is free, and only the proof counts. */
import { breaksOf, cellsBetween, rangesOf } from '../../geometry/bezier/shape.js';
import { between, clamp } from '../../geometry/range.js';
import { findSpan } from '../../geometry/spline/bspline.js';
import { surfaceDerivatives, surfacePoint } from '../../geometry/evaluate.js';
import type { NurbsSurface, Point, Range } from '../../geometry/types.js';
import { cross, distance, normalize, scale, subtract } from '../../geometry/vector.js';
import { storageError } from '../../geometry/rounding.js';
import { normalField, offsetError, type NormalField } from './offset-error.js';
import { inside, regionOf, type Form } from './regions.js';

const ROUNDS = 6;

/** This many times the error that is enough is trouble. */
const TROUBLE = 4;

/** Each moves the control points by what is still missing at their Greville parameters. */
const CORRECTIONS = 2;

/** Refining stops once a region has this many times its first control points, and 200 more. */
const MOST_GROWTH = 4;

export interface ShiftGoal {
  /** The surface itself. Its normals count. */
  source: Form;
  /** The range of z over a range of u. */
  centresOver(range: Range): Range;
  /** The error that needs no further refining. */
  enough: number;
}

function grevilleParameters(degree: number, knots: Float64Array): number[] {
  const [start, end] = [knots[0], knots.at(-1)!];
  // A little inside, so that the normal is this region's own and not that of the one beyond a crease.
  const inner: Range = [start, between(start, end, 1 - 1e-9)];
  const mean = (i: number): number => knots.subarray(i + 1, i + 1 + degree).reduce((sum, t) => sum + t / degree, 0);
  return Array.from({ length: knots.length - degree - 1 }, (_, i) => clamp(mean(i), inner));
}

/** Vectors in the net's own basis, so that adding them to its points adds the two splines. */
function fitShift(net: NurbsSurface, { source, centresOver }: ShiftGoal): NurbsSurface {
  const [us, vs] = [0, 1].map((d) => grevilleParameters(net.degree[d], net.knots[d]));
  const sites = us.flatMap((u) => vs.map((v) => [u, v]));
  const wanted = sites.map(([u, v]) => {
    const [, du, dv] = surfaceDerivatives(source.net, u, v, 1);
    return scale(normalize(cross(du, dv)), between(...centresOver([u, u]), 0.5));
  });
  let shift = { ...net, points: Float64Array.from(wanted.flat()) };
  for (let round = 0; round < CORRECTIONS; round++) {
    const missing = sites.flatMap(([u, v], i) => subtract(wanted[i], surfacePoint(shift, u, v)));
    shift = { ...shift, points: shift.points.map((value, i) => value + missing[i]) };
  }
  return shift;
}

/** Halves the spans around a cell, in each direction in which the shift changes much. */
function addHalves(shift: NurbsSurface, cell: readonly Range[], more: Set<number>[]): void {
  const spans = cell.map(([start], d): Range => {
    const span = findSpan(shift.degree[d], shift.knots[d], start);
    return [shift.knots[d][span], shift.knots[d][span + 1]];
  });
  const at = (a: number, b: number): Point => surfacePoint(shift, between(...spans[0], a), between(...spans[1], b));
  const changes = [
    [1, 0],
    [0, 1],
  ].map(([a, b]) => distance(at(0.5, 0.5), at(0.5 - a / 2, 0.5 - b / 2)) + distance(at(0.5, 0.5), at(0.5 + a / 2, 0.5 + b / 2)));
  spans.forEach((span, d) => changes[d] > changes[1 - d] / 2 && more[d].add(between(...span, 0.5)));
}

export interface Shifted extends Form {
  /** A rectangle around the cells that are far from good enough, as where the surface folds. Absent if there are none. */
  trouble?: Range[];
}

/** Returns a function that shifts one region of a net near the source. */
export function shifter(goal: ShiftGoal): (region: Form) => Shifted {
  const breaks = breaksOf(goal.source.net).map((along) => Float64Array.from(along));
  const fields = new Map<string, NormalField>();
  const fieldAt = (cell: readonly Range[]): NormalField => {
    const spans = cell.map(([start], d) => findSpan(0, breaks[d], start));
    if (!fields.has(`${spans}`)) {
      fields.set(
        `${spans}`,
        normalField(
          goal.source,
          spans.map((span, d) => [breaks[d][span], breaks[d][span + 1]]),
        ),
      );
    }
    return fields.get(`${spans}`)!;
  };
  return (region) => {
    const ranges = rangesOf(region.net);
    const more = [new Set<number>(), new Set<number>()];
    let best: Shifted = { net: region.net, slack: Infinity };
    for (let round = 0, size = 0; round < ROUNDS; round++) {
      const { net, slack } = regionOf(region, ranges, more);
      if (net.points.length === size || net.points.length > MOST_GROWTH * region.net.points.length + 600) break;
      size = net.points.length;
      const shift = fitShift(net, goal);
      const merged = breaksOf(net).map((own, d) => [...new Set([...own, ...inside(breaks[d], ranges[d])])].sort((a, b) => a - b));
      let worst = 0,
        trouble: Range[] | undefined;
      for (const cell of cellsBetween(merged)) {
        const error = offsetError(fieldAt(cell), shift, cell, goal.centresOver(cell[0]));
        if (error > goal.enough) addHalves(shift, cell, more);
        if (error > TROUBLE * goal.enough) {
          trouble = (trouble ?? cell).map(([low, high], d) => [Math.min(low, cell[d][0]), Math.max(high, cell[d][1])]);
        }
        worst = Math.max(worst, error);
      }
      const points = net.points.map((value, i) => value + shift.points[i]);
      const error = slack + worst + storageError(points);
      if (error < best.slack) best = { net: { ...net, points }, slack: error, trouble };
      else best.trouble &&= trouble;
    }
    return best;
  };
}
