/**
 * Proves that a polynomial interval net contains a source at every parameter, whoever made the net. On each cell the source is
 * (N ± R)/w and the enclosure is C ± E. So it sticks out by (±(N − C w) + R − E w)/w along an axis, which is a rational Bézier
 * function with positive weights, and no greater than its greatest control value. docs/enclose.md counts the roundings.
 */
import { InputError, within } from '../errors.js';
import {
  breaksOf,
  cellsBetween,
  cornerIndices,
  elevateShaped,
  knotsOf,
  multiplyShaped,
  productRoundings,
  rangesOf,
  subdivideShaped,
  subdivisionRoundings,
  withDegrees,
  type Shape,
} from '../geometry/bezier/shape.js';
import { isNet } from '../geometry/domain.js';
import type { Verdict } from '../geometry/bezier/exact-bisection.js';
import { norm } from '../geometry/vector.js';
import { certified, type Bound } from './bound.js';
import { CELL_WIDTH, cellError, cellOf, WEIGHT, type Cell } from './interval-cell.js';
import type { Freeform, Net, Point } from '../geometry/types.js';
import { validateFreeform } from '../geometry/validate.js';
import { asTensor } from './difference.js';
import { splineForm } from './enclosure.js';
import { checkAssumptions } from './prover.js';
import { radiusAbout, roundUp } from '../geometry/rounding.js';

export interface ContainmentOptions {
  /** How many times a cell may be halved in each direction. The default is 6. */
  depth?: number;
  /** For a triangle: the enclosure stands for this part of it, found by taking these of `subdivideInterval`'s parts in turn. */
  quarters?: readonly number[];
}

export interface Containment {
  /** Both yes and no are proved. An enclosure that touches its source, to within rounding, is undecided. */
  contained: Verdict;
  /** Along each axis, the source sticks out by no more than this. */
  excess: Point;
  /** The most that rounding adds to it. */
  rounding: Point;
}

/** No box of any interval net inside this geometry reaches further from its centre. */
export function nestedRadius(geometry: Freeform): number {
  if (isNet(geometry)) return geometry.radii ? radiusAbout(geometry.radii) : 0;
  if (geometry.type === 'polycurve') return geometry.segments.reduce((most, { curve }) => Math.max(most, nestedRadius(curve)), 0);
  if (geometry.type === 'sum') return roundUp(nestedRadius(geometry.curves[0]) + nestedRadius(geometry.curves[1]));
  return geometry.type === 'revolution' ? nestedRadius(geometry.profile) : 0;
}

const isFiniteNet = ({ points, radii }: Net): boolean => points.every(Number.isFinite) && (radii?.every(Number.isFinite) ?? true);

/** What the hull and the count of roundings assume: ordered knots, positive weights, and no negative radius. */
function checkShape(geometry: Freeform): void {
  if (geometry.type !== 'curve' && geometry.type !== 'surface') return validateFreeform(geometry);
  // An enclosure's pieces need not join, and may be of degree 0, so a reader's rules would be too strict.
  checkAssumptions(asTensor(geometry));
  const { points, radii } = geometry;
  if (radii && (radii.length !== points.length || radii.some((radius) => radius < 0))) {
    throw new InputError('it needs a radius of at least 0 for each coordinate');
  }
}

/** A net as it is, and anything else as an interval net that contains it at the same parameters. */
export function boxedForm(geometry: Freeform): Net {
  if (isNet(geometry)) return geometry;
  const { net, slack } = splineForm(geometry);
  return { ...net, radii: new Float64Array(net.points.length).fill(roundUp(slack + nestedRadius(geometry))) };
}

export interface CommonBasis {
  shape: Shape;
  /** The source's coefficients in it. */
  source: Float64Array;
  /** A polynomial of the enclosure's shape, times the source's denominator, in it. */
  lift(coefficients: Float64Array, width: number): Float64Array;
}

/** The lowest basis in which a source and a polynomial enclosure can be compared, coefficient by coefficient. */
export function commonBasis({ shape: own, coefficients, rational }: Cell, enclosure: Shape): CommonBasis {
  const shape = withDegrees(own, (degree, d) => (rational ? degree + enclosure.degrees[d] : Math.max(degree, enclosure.degrees[d])));
  const weights = coefficients.filter((_, at) => at % CELL_WIDTH === WEIGHT);
  return {
    shape,
    source: elevateShaped(coefficients, CELL_WIDTH, own, shape),
    lift: (values, width) =>
      rational ? multiplyShaped(weights, own, values, width, enclosure) : elevateShaped(values, width, enclosure, shape),
  };
}

/** For each coefficient: the excess above along x, y and z, the excess below, and the weight. */
function excessCoefficients({ source, lift }: CommonBasis, enclosure: Cell): Float64Array {
  const lifted = lift(enclosure.coefficients, CELL_WIDTH);
  const result = source.slice();
  for (let at = 0; at < result.length; at += CELL_WIDTH) {
    for (let c = at; c < at + 3; c++) {
      const shift = source[c] - lifted[c],
        growth = source[c + 3] - lifted[c + 3];
      result[c] = growth + shift;
      result[c + 3] = growth - shift;
    }
  }
  return result;
}

function greatest(coefficients: Float64Array, axis: number, indices?: readonly number[]): number {
  let most = -Infinity;
  for (let i = 0, count = indices?.length ?? coefficients.length / CELL_WIDTH; i < count; i++) {
    const at = CELL_WIDTH * (indices ? indices[i] : i);
    most = Math.max(most, Math.max(coefficients[at + axis], coefficients[at + axis + 3]) / coefficients[at + WEIGHT]);
  }
  return most;
}

function quarterOf(cell: Cell, quarter: number): Cell {
  const coefficients = subdivideShaped(cell.coefficients, CELL_WIDTH, cell.shape)[quarter];
  if (!coefficients || cell.shape.type !== 'triangle') throw new InputError('only a triangle has quarters, and they are numbered 0 to 3');
  return { ...cell, coefficients, roundings: cell.roundings + subdivisionRoundings(cell.shape) };
}

/** The enclosure is the source itself, with radii that are no smaller. This takes no arithmetic, so they may touch. */
function isWidenedCopy(source: Net, enclosure: Net): boolean {
  const basisOf = (net: Net): string => `${net.degree} ${knotsOf(net).join(' ')}`;
  return (
    !source.weights &&
    source.points.every((value, at) => value === enclosure.points[at] && (source.radii?.[at] ?? 0) <= (enclosure.radii?.[at] ?? 0)) &&
    basisOf(source) === basisOf(enclosure)
  );
}

/**
 * Whether the enclosure's box contains the source's point, or its box, at every parameter. Throws an `InputError` unless both
 * are well formed and have the same domain. A net with a coordinate or a radius that is not finite is undecided.
 */
export function proveContainment(geometry: Freeform, enclosure: Net, { depth = 6, quarters = [] }: ContainmentOptions = {}): Containment {
  if ([geometry, enclosure].some((shape) => isNet(shape) && !isFiniteNet(shape))) {
    return { contained: 'undecided', excess: [Infinity, Infinity, Infinity], rounding: [0, 0, 0] };
  }
  within('the source', () => checkShape(geometry));
  within('the band', () => checkShape(enclosure));
  const source = boxedForm(geometry);
  if (source !== geometry) within('the source', () => checkShape(source));
  if (enclosure.weights) throw new InputError('containment is proved for polynomial bands, and this one has weights');
  if (source.type !== enclosure.type) throw new InputError(`a ${enclosure.type} cannot contain a ${geometry.type}`);
  if (String(rangesOf(source)) !== String(rangesOf(enclosure))) throw new InputError('the band and its source have different domains');
  const outerBreaks = breaksOf(enclosure);
  const breaks = breaksOf(source).map((own, d) => [...new Set([...own, ...outerBreaks[d]])].sort((a, b) => a - b));

  const [excess, rounding, attained]: Point[] = [
    [0, 0, 0],
    [0, 0, 0],
    [0, 0, 0],
  ];
  if (!quarters.length && isWidenedCopy(source, enclosure)) return { contained: 'yes', excess, rounding };
  for (const ranges of cellsBetween(breaks)) {
    const outer = cellOf(enclosure, ranges);
    const inner = quarters.reduce(quarterOf, cellOf(source, ranges, outer.origin));
    const basis = commonBasis(inner, outer.shape);
    const corners = cornerIndices(basis.shape);
    const visit = (coefficients: Float64Array, level: number, earlier: readonly number[]): void => {
      const roundings = inner.roundings + outer.roundings + productRoundings(basis.shape) + 5 + level * subdivisionRoundings(basis.shape);
      let settled = true;
      const bounds = excess.map((_, c) => {
        const error = cellError(roundings, inner.reach[c] + outer.reach[c]),
          top = greatest(coefficients, c);
        rounding[c] = Math.max(rounding[c], error);
        attained[c] = Math.max(attained[c], greatest(coefficients, c, corners) - error);
        const bound = Math.min(earlier[c], top + error);
        settled &&= bound <= 0 || (attained[c] > 0 && top <= attained[c] + 2 * error);
        return bound;
      });
      if (settled || !(level < depth)) bounds.forEach((bound, c) => (excess[c] = Math.max(excess[c], bound)));
      else for (const part of subdivideShaped(coefficients, CELL_WIDTH, basis.shape)) visit(part, level + 1, bounds);
    };
    visit(excessCoefficients(basis, outer), 0, [Infinity, Infinity, Infinity]);
  }
  // A boxed form can stick out by its own width where the geometry does not.
  const doubt = source === geometry ? 0 : 2 * source.radii![0];
  if (excess.every((value) => value === 0)) return { contained: 'yes', excess, rounding };
  return { contained: attained.some((value) => value > doubt) ? 'no' : 'undecided', excess, rounding };
}

/** The furthest that any point of an interval net is from its centre: max ‖eᵢ‖, over the first `axes` coordinates. */
export function outerRadius({ radii = new Float64Array() }: Net, axes = 3): Bound {
  let outer = 0;
  for (let at = 0; at < radii.length; at += 3) {
    const x = radii[at],
      y = radii[at + 1],
      z = axes < 3 ? 0 : radii[at + 2];
    // Scaled, so that no square underflows.
    const most = Math.max(x, y, z);
    if (most > 0) outer = Math.max(outer, roundUp(most * norm([x / most, y / most, z / most])));
  }
  return certified(outer);
}
