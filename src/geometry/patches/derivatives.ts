/** Derivatives and normals of a Bézier patch, as patches of vectors: Wang, Wang and Zheng (2001), Properties 7.2.5 and 7.2.6. */
import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { differentiateBezier } from '../bezier/algebra.js';
import {
  alongDirection,
  bezierNet,
  elevateShaped,
  multiplyShaped,
  rangesOf,
  requireBezier,
  type Shape,
  shapeOf,
  sizeOf,
  withDegrees,
} from '../bezier/shape.js';
import { fromHomogeneous, toHomogeneous } from '../spline/net.js';
import { differentiateTriangular } from '../triangle/coefficients.js';
import type { NurbsSurface, Triangle } from '../types.js';
import { validateFreeform } from '../validate.js';
import { pointAt } from '../vector.js';

type Patch = NurbsSurface | Triangle;

/** A polynomial with one number a coefficient. */
interface Polynomial {
  shape: Shape;
  values: Float64Array;
}

/** Enough for the normals of any rational patch that can be read. */
const HIGHEST_DEGREE = 3 * LIMITS.degree;

function multiply(a: Polynomial, b: Polynomial): Polynomial {
  return {
    shape: withDegrees(a.shape, (own, d) => own + b.shape.degrees[d]),
    values: multiplyShaped(a.values, a.shape, b.values, 1, b.shape),
  };
}

/** a − factor · b, at one degree. */
function minus(a: Polynomial, b: Polynomial, factor = 1): Polynomial {
  return { shape: a.shape, values: a.values.map((value, i) => value - factor * b.values[i]) };
}

function crossed(a: Polynomial[], b: Polynomial[]): Polynomial[] {
  return [
    [1, 2],
    [2, 0],
    [0, 1],
  ].map(([i, j]) => minus(multiply(a[i], b[j]), multiply(a[j], b[i])));
}

/** With respect to the patch's own u (direction 0) or v. */
function differentiate(patch: Patch, { shape, values }: Polynomial, direction: number): Polynomial {
  const lowered = shape.type === 'triangle' ? 0 : direction;
  const degree = shape.degrees[lowered];
  if (degree === 0) return { shape, values: values.map(() => 0) };
  const lower = withDegrees(shape, (own, d) => (d === lowered ? own - 1 : own));
  if (shape.type === 'triangle') {
    return { shape: lower, values: differentiateTriangular(values, 1, degree, direction ? [0, 1, -1] : [1, 0, -1]) };
  }
  const [start, end] = rangesOf(patch)[direction];
  const slopes = alongDirection(direction, values, 1, shape.degrees[1 - direction] + 1, differentiateBezier);
  return { shape: lower, values: slopes.map((slope) => slope / (end - start)) };
}

/** About the first point, which derivatives do not notice and which keeps their digits. */
function takeApart(patch: Patch): { numerators: Polynomial[]; weight?: Polynomial } {
  validateFreeform(patch);
  requireBezier(patch, 'a derivative or normal patch');
  if (patch.radii) throw new InputError('an interval net has no derivative: its members may wave at will inside the band');
  const homogeneous = toHomogeneous(patch, pointAt(patch.points, 0));
  const [x, y, z, w] = [0, 1, 2, 3].map((c) => ({ shape: shapeOf(patch), values: homogeneous.filter((_, at) => at % 4 === c) }));
  return { numerators: [x, y, z], weight: patch.weights && w };
}

/** The numerators are raised to the denominator's degree, and a constant to degree 1, the lowest that a net has. */
function assemble<P extends Patch>(like: P, numerators: Polynomial[], denominator?: Polynomial): P {
  const shape = denominator?.shape ?? withDegrees(numerators[0].shape, (own) => Math.max(own, 1));
  const columns = [...numerators.map((own) => elevateShaped(own.values, 1, own.shape, shape)), denominator?.values];
  const homogeneous = Float64Array.from({ length: 4 * sizeOf(shape) }, (_, at) => columns[at % 4]?.[at >> 2] ?? 1);
  return bezierNet(shape, rangesOf(like), fromHomogeneous(homogeneous, !!denominator)) as P;
}

/**
 * ∂ᵏ⁺ʰ/∂uᵏ∂vʰ of one Bézier patch or triangle, on the same domain. On a triangle w = 1 − u − v. A polynomial loses
 * degrees; a rational patch gets the denominator wᵏ⁺ʰ⁺¹.
 */
export function derivativePatch<P extends Patch>(patch: P, orders: readonly [k: number, h: number]): P {
  if (!orders.every((order) => Number.isInteger(order) && order >= 0 && order <= HIGHEST_DEGREE)) {
    throw new InputError(`the orders of a derivative are whole numbers from 0 to ${HIGHEST_DEGREE}, not ${orders.join(' and ')}`);
  }
  const { numerators: given, weight } = takeApart(patch);
  const directions = orders.flatMap((order, direction) => Array<number>(order).fill(direction));
  if (directions.length === 0) return patch;
  if (weight && (directions.length + 1) * Math.max(...weight.shape.degrees) > HIGHEST_DEGREE) {
    throw new InputError(`this derivative of a rational patch would have a degree above ${HIGHEST_DEGREE}`);
  }
  let [numerators, denominator] = [given, weight];
  directions.forEach((direction, done) => {
    const slope = (polynomial: Polynomial): Polynomial => differentiate(patch, polynomial, direction);
    // (N / wʲ)′ = (N′ w − j N w′) / wʲ⁺¹
    numerators = numerators.map((own) =>
      weight ? minus(multiply(slope(own), weight), multiply(own, slope(weight)), done + 1) : slope(own),
    );
    denominator &&= multiply(denominator, weight!);
  });
  return assemble(patch, numerators, denominator);
}

/** Sᵤ × Sᵥ of one Bézier patch or triangle, not normalised: (7.2.4) for a polynomial, and over w³ for a rational one. */
export function normalPatch<P extends Patch>(patch: P): P {
  const { numerators, weight: w } = takeApart(patch);
  const [alongU, alongV] = [0, 1].map((direction) => numerators.map((own) => differentiate(patch, own, direction)));
  const normal = crossed(alongU, alongV);
  if (!w) return assemble(patch, normal);
  // w³ Sᵤ × Sᵥ = w Nᵤ × Nᵥ − wᵥ Nᵤ × N − wᵤ N × Nᵥ
  const [second, third] = [crossed(alongU, numerators), crossed(numerators, alongV)];
  const corrected = normal.map((own, c) =>
    minus(minus(multiply(w, own), multiply(differentiate(patch, w, 1), second[c])), multiply(differentiate(patch, w, 0), third[c])),
  );
  return assemble(patch, corrected, multiply(multiply(w, w), w));
}
