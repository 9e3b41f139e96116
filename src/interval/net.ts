/**
 * Interval curves, tensor surfaces and triangles in centre form: Wang, Wang and Zheng (2001), 17.1.2 and 17.3.
 * Everything rounds outwards, so a result contains what exact arithmetic would give. A net without radii has radii of zero.
 */
import { InputError } from '../errors.js';
import {
  breaksOf,
  cellsBetween,
  elevateShaped,
  isBezier,
  productRoundings,
  rangesOf,
  requireBezier,
  shapeOf,
  sizeOf,
  subdivideShaped,
  subdivisionRoundings,
  withDegrees,
} from '../geometry/bezier/shape.js';
import { CELL_WIDTH, cellOf, netOfCell, WEIGHT, type Cell } from '../proof/interval-cell.js';
import { fromCentre, toCentre, type Interval } from './arithmetic.js';
import { evaluateTriangular } from '../geometry/triangle/coefficients.js';
import type { ControlNet, Net, Range } from '../geometry/types.js';
import { validateDegree, validateFreeform } from '../geometry/validate.js';

export type IntervalPoint = readonly [x: Interval, y: Interval, z: Interval];

/** Centres and radii that hold these intervals, which are shaped like a net's `points`. */
export function centreForm(intervals: readonly Interval[]): Required<Omit<ControlNet, 'weights'>> {
  const forms = intervals.map(toCentre);
  return { points: Float64Array.from(forms, ([centre]) => centre), radii: Float64Array.from(forms, ([, radius]) => radius) };
}

/** The interval of each coordinate of each control point in turn. */
export function controlIntervals({ points, radii }: ControlNet): Interval[] {
  return Array.from(points, (centre, at) => fromCentre(centre, radii?.[at] ?? 0));
}

/** The net with radii: one for all, one an axis, or one for each coordinate of each control point. */
export function withRadii<N extends Net>(net: N, radii: number | ArrayLike<number>): N {
  const given = typeof radii === 'number' ? [radii, radii, radii] : radii;
  const result = { ...net, radii: given.length === 3 ? net.points.map((_, at) => given[at % 3]) : Float64Array.from(given) };
  validateFreeform(result);
  return result;
}

function triangleValue(cell: Cell, u: number, v: number): Cell {
  // Either way w has a small relative error, however near 0 it is: 2 roundings, on top of a round's own 3.
  const w = Math.max(u, v) >= 0.5 ? 1 - Math.max(u, v) - Math.min(u, v) : 0.5 - u + (0.5 - v);
  // A pair such as 0.1 and 0.9 counts as on the edge.
  if (!(u >= 0 && v >= 0 && w >= -1e-15)) throw new InputError(`(${u}, ${v}) is outside the triangle u ≥ 0, v ≥ 0, u + v ≤ 1`);
  const [degree] = cell.shape.degrees;
  const coefficients = evaluateTriangular(cell.coefficients, CELL_WIDTH, degree, [u, v, Math.max(0, w)]);
  return { ...cell, coefficients, roundings: cell.roundings + 5 * degree };
}

/** The box at t on a curve, or at (u, v) on a surface or a triangle. */
export function evaluateInterval(net: Net, ...at: number[]): IntervalPoint {
  const count = net.type === 'curve' ? 1 : 2;
  if (at.length !== count) throw new InputError(`a point of a ${net.type} takes ${count === 1 ? 'one parameter' : 'two parameters'}`);
  rangesOf(net).forEach(([start, end], d) => {
    if (!(at[d] >= start && at[d] <= end)) throw new InputError(`the parameter ${at[d]} is outside the domain ${start} to ${end}`);
  });
  const cell = cellOf(
    net,
    at.map((t) => [t, t]),
  );
  const [x, y, z] = controlIntervals(netOfCell(net.type === 'triangle' ? triangleValue(cell, at[0], at[1]) : cell, []));
  return [x, y, z];
}

/** One Bézier piece at a higher degree, or at one for each direction of a surface. */
export function elevateInterval<N extends Net>(net: N, degree: number | readonly [number, number]): N {
  requireBezier(net, 'elevation');
  const ranges = rangesOf(net);
  const cell = cellOf(net, ranges);
  const shape = withDegrees(cell.shape, (from, d) => {
    const to = typeof degree === 'number' ? degree : degree[d];
    validateDegree(to);
    if (to < from) throw new InputError(`a ${net.type} of degree ${from} cannot be elevated to degree ${to}`);
    return to;
  });
  if (sizeOf(shape) === sizeOf(cell.shape)) return net;
  const coefficients = elevateShaped(cell.coefficients, CELL_WIDTH, cell.shape, shape);
  return netOfCell({ ...cell, shape, coefficients, roundings: cell.roundings + productRoundings(shape) }, ranges) as N;
}

/** The Bézier piece over ranges that lie in one span each. */
export function intervalPart<N extends Net>(net: N, ranges: readonly Range[]): N {
  const whole = isBezier(net) && rangesOf(net).every(([start, end], d) => start === ranges[d][0] && end === ranges[d][1]);
  return whole ? net : (netOfCell(cellOf(net, ranges), ranges) as N);
}

/** Each span as a Bézier piece on its own part of the domain, with v running fastest. */
export function intervalSpans<N extends Net>(net: N): N[] {
  return cellsBetween(breaksOf(net)).map((ranges) => intervalPart(net, ranges));
}

/**
 * The halves of a Bézier curve or the quarters of a tensor patch, which keep their parameters and part at `at` if it is given.
 * A triangle gives its parts at u = 1, v = 1 and w = 1, then the middle one, and takes no `at`.
 */
export function subdivideInterval<N extends Net>(net: N, ...at: number[]): N[] {
  requireBezier(net, 'subdivision');
  if (net.type === 'triangle') {
    if (at.length) throw new InputError('an interval triangle is subdivided at the midpoints of its edges, and takes no parameter');
    const cell = cellOf(net, []);
    const roundings = cell.roundings + subdivisionRoundings(cell.shape);
    return subdivideShaped(cell.coefficients, CELL_WIDTH, cell.shape).map(
      (coefficients) => netOfCell({ ...cell, coefficients, roundings }, []) as N,
    );
  }
  return cellsBetween(
    rangesOf(net).map(([start, end], d) => {
      const t = at[d] ?? (start + end) / 2;
      if (!(t > start && t < end)) throw new InputError(`the parameter ${t} is not inside the domain ${start} to ${end}`);
      return [start, t, end];
    }),
  ).map((ranges) => intervalPart(net, ranges));
}

/**
 * The mean width of the control boxes over x, y and z: Definition 1 of Yang, Yang and Wang (2002). On a polynomial net that is
 * the swept set's mean width over its domain, so a spline's spans count by their share of the domain. It is a measure, not a bound.
 */
export function thickness(net: Net): number {
  if (!net.radii) return 0;
  const whole = rangesOf(net);
  return cellsBetween(breaksOf(net)).reduce((sum, ranges) => {
    const share = ranges.reduce((product, [start, end], d) => (product * (end - start)) / (whole[d][1] - whole[d][0]), 1);
    const { coefficients } = cellOf(net, ranges);
    let total = 0;
    for (let at = 0; at < coefficients.length; at += CELL_WIDTH) {
      total += (coefficients[at + 3] + coefficients[at + 4] + coefficients[at + 5]) / coefficients[at + WEIGHT];
    }
    return sum + (share * 2 * total) / (3 * sizeOf(shapeOf(net)));
  }, 0);
}

/** The longest side of a control box. The swept set is nowhere wider along any axis. */
export function greatestWidth({ radii }: ControlNet): number {
  return 2 * (radii?.reduce((most, radius) => Math.max(most, radius), 0) ?? 0);
}
