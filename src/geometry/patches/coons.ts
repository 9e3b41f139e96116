/** Coons patches, P₁ + P₂ − P₁P₂, in Bézier form: Coons (1967), as in Wang, Wang and Zheng (2001), 7.1. */
import { InputError, within } from '../../errors.js';
import { binomial, elevateBezier } from '../bezier/bernstein.js';
import { multiplyBezier } from '../bezier/algebra.js';
import { boxDiagonal, boxOfPoints } from '../box.js';
import { bezierKnots, bezierPart, knotBreaks, knotDomain, piecewiseKnots } from '../spline/bspline.js';
import { remap } from '../domain.js';
import { curveDerivatives } from '../evaluate.js';
import { bezierSurface, fromHomogeneous, toHomogeneous } from '../spline/net.js';
import type { NurbsCurve, NurbsSurface, Point } from '../types.js';
import { validateDegree, validateFreeform } from '../validate.js';
import { add, addScaled, distance, pointAt, scale } from '../vector.js';

/** A boundary curve, alone or followed by the patch's first and second derivatives across it, as curves of vectors. */
export type CoonsSide = NurbsCurve | readonly NurbsCurve[];

/** `u0` is the side u = 0 and runs along v, and so on. Each curve's domain is taken evenly onto [0, 1]. */
export interface CoonsSides {
  u0: CoonsSide;
  u1: CoonsSide;
  v0: CoonsSide;
  v1: CoonsSide;
}

/** Curves and blending functions over one denominator and one knot vector. Index 2k + e is derivative k at the end e. */
interface Direction {
  degree: number;
  knots: Float64Array;
  denominator: Float64Array;
  numerators: Float64Array[];
  blends: Float64Array[];
}

const SIDES = ['u0', 'u1', 'v0', 'v1'] as const;
/** Knots and ratios of weights that differ by less than this differ by rounding. */
const SAME = 1e-14;

/** The Hermite polynomial of degree 2 · orders − 1 whose derivative k is 1 at one end, with the others 0 at both. */
function hermiteBlend(orders: number, k: number, end: number): Float64Array {
  const degree = 2 * orders - 1;
  let falling = 1;
  for (let i = 0; i < k; i++) falling *= end ? i - degree : degree - i;
  const blend = Float64Array.from({ length: degree + 1 }, (_, i) => (i < orders ? binomial(i, k) / falling : 0));
  return end ? blend.reverse() : blend;
}

/** On [0, 1] and about the origin. A knot within rounding of another curve's joins it, to leave no sliver between them. */
function normalized(curves: readonly NurbsCurve[], origin: Point): NurbsCurve[] {
  const seen = new Map<number, number>();
  return curves.map((curve, index) => {
    const domain = knotDomain(curve.degree, curve.knots);
    const own = curve.knots.map((knot) => remap(knot, domain, [0, 1]));
    const cell = (knot: number): number => Math.round(knot / SAME);
    const knots = own.map((knot) => (knot > 0 && knot < 1 ? (seen.get(cell(knot)) ?? knot) : knot));
    for (const knot of knots) if (knot > 0 && knot < 1) seen.set(cell(knot), knot);
    return { ...curve, knots, points: index < 2 ? curve.points.map((value, i) => value - origin[i % 3]) : curve.points };
  });
}

function sameDenominator(a: NurbsCurve, b: NurbsCurve): boolean {
  if (!a.weights || !b.weights || a.degree !== b.degree || a.knots.length !== b.knots.length) return false;
  return a.knots.every((knot, i) => knot === b.knots[i]) && a.weights.every((weight, i) => Math.abs(weight / b.weights![i] - 1) <= SAME);
}

/** Weights that start at 1 and do not jump at a knot of multiplicity degree + 1, or none if they are then all 1. */
function withPlainWeights({ weights, ...curve }: NurbsCurve): NurbsCurve {
  if (!weights) return curve;
  const plain = new Float64Array(weights.length);
  for (let i = 0, unit = weights[0]; i < plain.length; i++) {
    if (i > 0 && curve.knots[i] === curve.knots[i + curve.degree]) unit = weights[i] / plain[i - 1];
    plain[i] = weights[i] / unit;
  }
  return plain.some((weight) => weight !== 1) ? { ...curve, weights: plain } : curve;
}

/** Span by span, the denominator is the product of the curves' distinct ones, and so it is positive. */
function commonForm(given: readonly NurbsCurve[], orders: number): Direction {
  const curves = given.map(withPlainWeights);
  const factors = curves.filter((curve) => curve.weights && curves.find((other) => sameDenominator(curve, other)) === curve);
  const others = curves.map((curve) => factors.filter((factor) => !sameDenominator(curve, factor)));
  const total = (list: readonly NurbsCurve[]): number => list.reduce((sum, { degree }) => sum + degree, 0);
  const degree = Math.max(total(factors) + 2 * orders - 1, ...curves.map((curve, i) => curve.degree + total(others[i])));
  validateDegree(degree);
  const breaks = [...new Set([0, 1, ...curves.flatMap((curve) => knotBreaks(curve.degree, curve.knots))])].sort((a, b) => a - b);
  const convert = (
    spline: Pick<NurbsCurve, 'degree' | 'knots'>,
    values: Float64Array,
    width: number,
    by: readonly NurbsCurve[],
  ): Float64Array => {
    const result = new Float64Array(((breaks.length - 1) * degree + 1) * width);
    for (let span = 0; span + 1 < breaks.length; span++) {
      const [a, b] = [breaks[span], breaks[span + 1]];
      let part = bezierPart(spline.degree, spline.knots, values, width, a, b);
      for (const factor of by) part = multiplyBezier(bezierPart(factor.degree, factor.knots, factor.weights!, 1, a, b), part, width);
      result.set(elevateBezier(part, width, degree), span * degree * width);
    }
    return result;
  };
  const polynomial = (values: Float64Array): Float64Array =>
    convert({ degree: values.length - 1, knots: bezierKnots(values.length - 1) }, values, 1, factors);
  return {
    degree,
    knots: piecewiseKnots(degree, breaks),
    denominator: factors.length ? polynomial(Float64Array.of(1)) : new Float64Array((breaks.length - 1) * degree + 1).fill(1),
    numerators: curves.map((curve, i) =>
      convert(
        curve,
        toHomogeneous(curve).filter((_, at) => at % 4 < 3),
        3,
        others[i],
      ),
    ),
    blends: Array.from({ length: 2 * orders }, (_, at) => polynomial(hermiteBlend(orders, at >> 1, at & 1))),
  };
}

/** Σ Hₐ(u) Cₐ(v) + Σ Cᵦ(u) Hᵦ(v) − Σ Hₐ(u) Hᵦ(v) Mₐᵦ, for the given curves C and the corner matrix M. */
function booleanSum(u: Direction, v: Direction, corners: readonly (readonly Point[])[], origin: Point): NurbsSurface {
  const [rows, columns] = [u.denominator.length, v.denominator.length];
  const net = new Float64Array(4 * rows * columns);
  const rests = Array.from({ length: columns }, (_, j) =>
    corners.map((row, a) => row.reduce((rest, corner, b) => addScaled(rest, corner, -v.blends[b][j]), pointAt(v.numerators[a], j))),
  );
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let sum: Point = [0, 0, 0];
      rests[j].forEach((rest, a) => (sum = addScaled(addScaled(sum, rest, u.blends[a][i]), pointAt(u.numerators[a], i), v.blends[a][j])));
      net.set([...sum, u.denominator[i] * v.denominator[j]], 4 * (i * columns + j));
    }
  }
  const rational = [u, v].some(({ denominator }) => denominator.some((weight) => weight !== 1));
  return { type: 'surface', degree: [u.degree, v.degree], knots: [u.knots, v.knots], ...fromHomogeneous(net, rational, origin) };
}

/** Each side gives the derivatives at its two corners. The mean is taken where two sides agree within the tolerance. */
function cornerMatrix(alongU: readonly NurbsCurve[], alongV: readonly NurbsCurve[], tolerance: number): Point[][] {
  const atEnd = (curve: NurbsCurve, index: number): Point => curveDerivatives(curve, index & 1, index >> 1)[index >> 1];
  return alongV.map((first, a) =>
    alongU.map((second, b) => {
      const [one, other] = [atEnd(first, b), atEnd(second, a)];
      // Each derivative of a curve of degree n magnifies a shift of its points by up to 2n.
      const magnified = Math.max((2 * first.degree) ** (b >> 1), (2 * second.degree) ** (a >> 1));
      if (distance(one, other) <= tolerance * magnified) return scale(add(one, other), 0.5);
      const what = a < 2 && b < 2 ? 'the corner' : `the derivative S_${'u'.repeat(a >> 1)}${'v'.repeat(b >> 1)} at the corner`;
      throw new InputError(
        `the sides u${a & 1} and v${b & 1} disagree by ${distance(one, other).toPrecision(3)} about ${what} (${a & 1}, ${b & 1})`,
      );
    }),
  );
}

/**
 * The Coons patch on [0, 1]²: bilinear from four curves, bicubic with the first derivatives across them, and biquintic
 * with the second too. The curves may differ in degree, knots and weights. Polynomial Bézier curves give one polynomial
 * Bézier patch, weights raise the degree, and splines give Bézier patches joined in one surface.
 *
 * @param tolerance How far the sides may miss each other at a corner; the patch then misses each by half of that.
 * The default is a billionth of their size.
 */
export function coonsPatch(sides: CoonsSides, tolerance?: number): NurbsSurface {
  const lists = SIDES.map((name) => [sides[name]].flat());
  const orders = lists[0].length;
  if (orders < 1 || orders > 3 || lists.some((list) => list.length !== orders)) {
    const counts = lists.map((list) => list.length).join(', ');
    throw new InputError(`a Coons patch needs 1, 2 or 3 curves on every side alike, and its sides have ${counts}`);
  }
  lists.forEach((list, i) =>
    list.forEach((curve) =>
      within(`the side ${SIDES[i]}`, () => {
        if (curve.type !== 'curve' || curve.radii) throw new InputError('it must be a NURBS curve without radii');
        validateFreeform(curve);
      }),
    ),
  );
  const origin = pointAt(lists[0][0].points, 0);
  const paired = (first: number): NurbsCurve[] =>
    normalized(
      lists[first].flatMap((curve, k) => [curve, lists[first + 1][k]]),
      origin,
    );
  const [alongV, alongU] = [paired(0), paired(2)];
  const size = boxDiagonal(boxOfPoints(lists.flatMap(([{ points }]) => [...points])));
  const corners = cornerMatrix(alongU, alongV, tolerance ?? 1e-9 * size + SAME * Math.hypot(...origin));
  return booleanSum(commonForm(alongU, orders), commonForm(alongV, orders), corners, origin);
}

/**
 * The tensor patch of a corner matrix (7.1.7), in Bézier form (7.1.8). Entry [2k + a][2l + b] is ∂ᵏ⁺ˡS/∂uᵏ∂vˡ at the
 * corner (a, b). A matrix of size 2, 4 or 6 gives a bilinear, bicubic or biquintic patch.
 */
export function hermitePatch(corners: readonly (readonly Point[])[]): NurbsSurface {
  const size = corners.length;
  if (![2, 4, 6].includes(size) || corners.some((row) => row.length !== size)) {
    throw new InputError('a corner matrix is 2 × 2, 4 × 4 or 6 × 6');
  }
  const blends = corners.map((_, at) => hermiteBlend(size / 2, at >> 1, at & 1));
  const blend = (entries: readonly Point[], i: number): Point =>
    entries.reduce((sum, entry, a) => addScaled(sum, entry, blends[a][i]), [0, 0, 0]);
  const rows = corners.map((row) => row.map((_, j) => blend(row, j)));
  return bezierSurface(
    rows.map((row, i) =>
      row.map((_, j) =>
        blend(
          rows.map((other) => other[j]),
          i,
        ),
      ),
    ),
  );
}
