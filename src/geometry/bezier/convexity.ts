/** Convexity of functions on a triangle, in exact arithmetic: Wang, Wang and Zheng (2001), Theorems 7.3.5 to 7.3.8. */
import { type Coefficient, staysOnTriangle, toWholeNumbers, type Verdict } from './exact-bisection.js';
import { wholeCoefficients } from './positivity.js';
import { triangleIndex, triangleIndices } from '../triangle/net.js';
import type { Triangle } from '../types.js';
import { validateFreeform } from '../validate.js';

export interface ConvexityConditions {
  /** (7.3.32–34): the control net itself is convex. It implies the weak condition. */
  convexNet: boolean;
  /** (7.3.36): enough for a convex function, and up to degree 3 also necessary. */
  weaklyConvex: boolean;
}

/** A graph's points lie within 1/LATTICE of the regular lattice in barycentric terms, which admits thirds typed as 0.333. */
const LATTICE = 1000n;
/** Heights are trusted to this many bits when a graph is to be called not convex. */
const TRUSTED_BITS = 48n;

const abs = (value: bigint): bigint => (value < 0n ? -value : value);
const largest = (values: readonly bigint[]): bigint => values.reduce((most, value) => (abs(value) > most ? abs(value) : most), 0n);

/** (∇₁, ∇₂, ∇₃) T(i,j,k) for i + j + k = degree − 2: the coefficients of the second derivatives D₁, D₂, D₃, over n (n − 1). */
function secondDifferences(heights: readonly bigint[], degree: number): Coefficient[] {
  return triangleIndices(degree - 2).map(([i, j]) => {
    const [uu, vv, ww, vw, wu, uv] = [
      [2, 0],
      [0, 2],
      [0, 0],
      [0, 1],
      [1, 0],
      [1, 1],
    ].map(([a, b]) => heights[triangleIndex(degree, i + a, j + b)]);
    return [uu + vw - uv - wu, vv + wu - vw - uv, ww + uv - wu - vw];
  });
}

/** (7.3.31): D₁ξ² + D₂η² + D₃ζ² ≥ 0 whenever ξ + η + ζ = 0. Raising any D keeps it true. */
function curvesUp([first, second, third]: Coefficient): boolean {
  return first + third >= 0n && second + third >= 0n && first * second + second * third + third * first >= 0n;
}

function convexityWith(heights: readonly bigint[], degree: number, shift: bigint): Verdict {
  if (degree < 2) return 'yes';
  return staysOnTriangle(
    secondDifferences(heights, degree).map((three) => three.map((value) => value + shift)),
    degree - 2,
    curvesUp,
  );
}

/** The two sufficient conditions on the coefficients of a function on a triangle. */
export function convexityConditions(coefficients: ArrayLike<number>, degree: number): ConvexityConditions {
  const differences = secondDifferences(wholeCoefficients(coefficients, degree), degree);
  return { convexNet: differences.flat().every((value) => value >= 0n), weaklyConvex: differences.every(curvesUp) };
}

/** Whether the function is convex on the triangle. Up to degree 3 it is always decided; above, by the weak condition on ever smaller parts. */
export function triangularConvexity(coefficients: ArrayLike<number>, degree: number): Verdict {
  return convexityWith(wholeCoefficients(coefficients, degree), degree, 0n);
}

/**
 * Whether z is a convex function of x and y on the triangle. It is undefined unless the triangle is a graph in the usual
 * form: polynomial, with point (i, j, k) above (i/n, j/n, k/n) of a triangle in the xy plane. A yes or a no is true of the
 * net as it is stored. One that misses being convex only by the rounding of its coordinates is undecided.
 */
export function graphConvexity(triangle: Triangle): Verdict | undefined {
  validateFreeform(triangle);
  const { degree, weights, radii } = triangle;
  if (weights?.some((weight) => weight !== weights[0]) || radii?.some((radius) => radius > 0)) return undefined;
  const whole = toWholeNumbers(triangle.points);
  const points = triangleIndices(degree).map((_, at) => [0, 1, 2].map((c) => whole[3 * at + c] - whole[c]));
  const [atU, atV] = [points[points.length - 1], points[degree]];
  const turn = atU[0] * atV[1] > atU[1] * atV[0] ? 1n : -1n;
  const areaOf = (a: bigint[], b: bigint[]): bigint => turn * (a[0] * b[1] - a[1] * b[0]);
  const [area, n] = [areaOf(atU, atV), BigInt(degree)];
  // Barycentric coordinates and heights above the corners' plane, both times the area.
  const places = points.map((point) => [areaOf(point, atV), areaOf(atU, point)]);
  const heights = points.map((point, at) => area * point[2] - places[at][0] * atU[2] - places[at][1] * atV[2]);
  // The points are up to ε = stray / (n · area) off the lattice.
  const stray = largest(triangleIndices(degree).flatMap((index, at) => places[at].map((place, c) => n * place - BigInt(index[c]) * area)));
  if (area === 0n || LATTICE * stray > n * area) return undefined;
  // With (x, y) = (u, v) + e and h = f(x, y), f is convex where ∇h − grad f · ∇e passes the test. Here |∇e| ≤ 4ε, and
  // ‖grad f‖₁ ≤ 4n max|h| / (1 − 4nε) ≤ 8n max|h|. The same bound on e′ makes (u, v) ↦ (x, y) one to one.
  const doubt = (32n * largest(heights) * stray + area - 1n) / area;
  if (convexityWith(heights, degree, -doubt) === 'yes') return 'yes';
  const rounding = ((area * largest(whole.filter((_, at) => at % 3 === 2))) >> TRUSTED_BITS) + 4n * stray * (abs(atU[2]) + abs(atV[2]));
  return convexityWith(heights, degree, doubt + rounding) === 'no' ? 'no' : 'undecided';
}
