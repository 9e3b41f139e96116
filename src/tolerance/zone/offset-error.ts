/** A proved bound on |D − z n|, where n is a surface's unit normal and D is a spline of vectors that stands in for z n. */
import { splitBezier } from '../../geometry/bezier/bernstein.js';
import { differentiateBezier } from '../../geometry/bezier/algebra.js';
import { alongDirection, elevateShaped, multiplyShaped, productRoundings, type Shape } from '../../geometry/bezier/shape.js';
import { bezierKnots, bezierPart } from '../../geometry/spline/bspline.js';
import { CELL_WIDTH, cellError, cellOf, WEIGHT, type Cell } from '../../proof/interval-cell.js';
import type { NurbsSurface, Range } from '../../geometry/types.js';
import { norm } from '../../geometry/vector.js';
import type { SplineForm } from '../../proof/spline-form.js';
import { ROUNDOFF } from '../../geometry/rounding.js';

/** Covers the rounding of the last few steps, and of the cells of D, as a share of the longest vector. */
const PADDING = 1e-9;

/** The share of its length by which a tangent may be off, for the sake of speed. */
const NEAR_ENOUGH = 3e-4;

/** A tensor Bernstein polynomial. The one that it stands for is within `error` of it everywhere. */
interface Polynomial {
  shape: Shape;
  values: Float64Array;
  error: number;
}

/** A positive multiple of Sᵤ × Sᵥ over one span. */
export interface NormalField {
  ranges: readonly Range[];
  vector: Polynomial[];
}

function largest({ values }: Polynomial): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}

function times(a: Polynomial, b: Polynomial): Polynomial {
  const shape: Shape = { type: 'surface', degrees: a.shape.degrees.map((degree, d) => degree + b.shape.degrees[d]) };
  const [x, y] = [largest(a), largest(b)];
  const error = x * b.error + y * a.error + a.error * b.error + 2 * productRoundings(shape) * ROUNDOFF * x * y;
  return { shape, values: multiplyShaped(a.values, a.shape, b.values, 1, b.shape), error };
}

/** Of two products, whose errors leave room for this rounding. */
const plus = (a: Polynomial, b: Polynomial, sign = 1): Polynomial => ({
  shape: a.shape,
  values: a.values.map((value, i) => value + sign * b.values[i]),
  error: a.error + b.error,
});
const dotted = (a: Polynomial[], b: Polynomial[]): Polynomial => a.map((own, c) => times(own, b[c])).reduce((sum, term) => plus(sum, term));
const crossed = (a: Polynomial[], b: Polynomial[]): Polynomial[] =>
  [
    [1, 2],
    [2, 0],
    [0, 1],
  ].map(([i, j]) => plus(times(a[i], b[j]), times(a[j], b[i]), -1));

/** The three numerators, and the weight, which is scaled to at most 1. */
function partsOf({ shape, coefficients }: Cell): { numerators: Polynomial[]; weight: Polynomial } {
  const column = (c: number): Float64Array =>
    new Float64Array(coefficients.length / CELL_WIDTH).map((_, i) => coefficients[CELL_WIDTH * i + c]);
  const heaviest = Math.max(...column(WEIGHT));
  const [x, y, z, weight] = [0, 1, 2, WEIGHT].map((c) => ({ shape, values: column(c).map((value) => value / heaviest), error: 0 }));
  return { numerators: [x, y, z], weight };
}

function slope({ shape, values }: Polynomial, direction: number): Polynomial {
  const slopes = alongDirection(direction, values, 1, shape.degrees[1 - direction] + 1, differentiateBezier);
  const degrees = shape.degrees.map((degree, d) => degree - Number(d === direction));
  return { shape: { ...shape, degrees }, values: slopes, error: 0 };
}

/** The quadratic through the ends and the middle along a direction, if that is near enough. It makes the products much cheaper. */
function lowered(vector: Polynomial[], direction: number): Polynomial[] {
  const { shape } = vector[0];
  if (shape.degrees[direction] < 4) return vector;
  const lower = { ...shape, degrees: shape.degrees.with(direction, 2) };
  const result = vector.map((own): Polynomial => {
    const values = alongDirection(direction, own.values, 1, shape.degrees[1 - direction] + 1, (rows, width) => {
      const [first, middle, last] = [rows.subarray(0, width), splitBezier(rows, width, 0.5)[1], rows.subarray(-width)];
      return Float64Array.of(...first, ...first.map((value, i) => 2 * middle[i] - (value + last[i]) / 2), ...last);
    });
    const apart = plus(own, { shape, values: elevateShaped(values, 1, lower, shape), error: 0 }, -1);
    return { shape: lower, values, error: own.error + largest(apart) + 4 * productRoundings(shape) * ROUNDOFF * largest(own) };
  });
  const shortest = vector[0].values.reduce((least, x, i) => Math.min(least, norm([x, vector[1].values[i], vector[2].values[i]])), Infinity);
  return result.every(({ error }) => error <= NEAR_ENOUGH * shortest) ? result : vector;
}

/**
 * The tangents are w² Sᵤ = Nᵤ w − N wᵤ, and likewise in v. The form is off by rounded control points and by the tail of a
 * Taylor series, and differentiating lengthens either by less than 4 (degree + 1)² times the spread of the weights.
 */
export function normalField({ net, slack }: SplineForm<NurbsSurface>, ranges: readonly Range[]): NormalField {
  const cell = cellOf(net, ranges);
  const { numerators, weight } = partsOf(cell);
  const moved = (slack + cellError(cell.roundings + 4, norm(cell.reach))) / Math.min(...weight.values);
  const [alongU, alongV] = [0, 1].map((d) =>
    [0, 1].reduce(
      lowered,
      numerators.map((own) => {
        const tangent = cell.rational ? plus(times(slope(own, d), weight), times(own, slope(weight, d)), -1) : slope(own, d);
        return { ...tangent, error: tangent.error + 4 * (net.degree[d] + 1) ** 2 * moved };
      }),
    ),
  );
  return { ranges, vector: crossed(alongU, alongV) };
}

function restricted({ ranges, vector }: NormalField, part: readonly Range[]): Polynomial[] {
  return vector.map((own) => {
    const { degrees } = own.shape;
    const values = part.reduce(
      (coefficients, [start, end], d) =>
        alongDirection(d, coefficients, 1, degrees[1 - d] + 1, (rows, width) =>
          bezierPart(degrees[d], bezierKnots(degrees[d], ranges[d]), rows, width, start, end),
        ),
      own.values,
    );
    return { ...own, values, error: own.error + 11 * (degrees[0] + degrees[1]) * ROUNDOFF * largest(own) };
  });
}

/** The largest tangent of the angle between the two fields: a quotient of Bernstein polynomials is bounded by those of their coefficients. */
function steepest(shift: Polynomial[], normal: Polynomial[], sign: number): number {
  const [along, [x, y, z]] = [dotted(shift, normal), crossed(shift, normal)];
  return along.values.reduce((most, value, i) => {
    const across = norm([x.values[i], y.values[i], z.values[i]]) + x.error + y.error + z.error;
    return sign * value > along.error ? Math.max(most, across / (sign * value - along.error)) : Infinity;
  }, 0);
}

/** Holds for every z in `centres`, over a part that lies in one span of the normal field and in one of the shift. */
export function offsetError(field: NormalField, shift: NurbsSurface, part: readonly Range[], centres: Range): number {
  const { numerators, weight } = partsOf(cellOf(shift, part, [0, 0, 0]));
  const [squares, weights] = [dotted(numerators, numerators), times(weight, weight)];
  const lengths = [-1, 1].map((side) =>
    squares.values.reduce(
      (extreme, square, i) =>
        (side < 0 ? Math.min : Math.max)(extreme, Math.sqrt(Math.max(0, square + side * squares.error) / weights.values[i])),
      -side * Infinity,
    ),
  );
  const distances = centres.map(Math.abs);
  const reach = lengths[1] + Math.max(...distances);
  const angle = centres[0] * centres[1] > 0 ? steepest(numerators, restricted(field, part), Math.sign(centres[0])) : Infinity;
  // The law of cosines, with 2 (1 − cos θ) ≤ tan² θ. It is convex in both lengths, so the ends of their ranges decide.
  const apart = Math.max(...lengths.flatMap((r) => distances.map((z) => Math.sqrt((r - z) ** 2 + r * z * angle ** 2))));
  return (apart < reach ? apart : reach) + PADDING * reach;
}
