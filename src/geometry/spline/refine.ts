/** The same spline on more knots or at a higher degree, to rounding. Coefficients are flat arrays of `width` numbers each. */
import { findSpan, knotBreaks, pointCount, raiseBasis } from './bspline.js';

export interface Spline {
  readonly degree: number;
  readonly knots: Float64Array;
  readonly coefficients: Float64Array;
}

/** Adds a share of the blossom at consecutive knots of a refinement: the Oslo algorithm, in convex combinations only. */
function addBlossom({ degree, knots, coefficients }: Spline, at: Float64Array, share: number, sum: Float64Array, fromLeft = false): void {
  const span = findSpan(degree, knots, at[0], fromLeft);
  const basis = new Float64Array(degree + 1).fill(share, 0, 1);
  for (let level = 1; level <= degree; level++) raiseBasis(knots, span, level, at[level - 1], basis);
  for (let r = 0, from = (span - degree) * sum.length; r <= degree; r++) {
    for (let c = 0; c < sum.length; c++) sum[c] += basis[r] * coefficients[from++];
  }
}

/** `knots` are clamped, over all or a part of the domain, and hold every knot of the spline inside that part. */
export function refineSpline(spline: Spline, width: number, knots: Float64Array): Spline {
  const { degree } = spline;
  const coefficients = new Float64Array(pointCount(degree, knots) * width);
  for (let i = 0; i * width < coefficients.length; i++) {
    addBlossom(
      spline,
      knots.subarray(i + 1, i + 1 + degree),
      1,
      coefficients.subarray(i * width, (i + 1) * width),
      knots[i + 1] === knots.at(-1),
    );
  }
  return { degree, knots, coefficients };
}

/** A clamped spline at a higher degree and as smooth as before. The new blossom is the mean over leaving out one argument. */
export function elevateSpline(spline: Spline, width: number, to: number): Spline {
  if (to <= spline.degree) return spline;
  const degree = spline.degree + 1;
  const knots = Float64Array.from([...spline.knots, ...knotBreaks(spline.degree, spline.knots)]).sort();
  const coefficients = new Float64Array(pointCount(degree, knots) * width);
  for (let i = 0; i * width < coefficients.length; i++) {
    const [at, sum] = [knots.subarray(i + 1, i + 1 + degree), coefficients.subarray(i * width, (i + 1) * width)];
    for (let omitted = 0; omitted < degree; omitted++) {
      addBlossom(
        spline,
        at.filter((_, k) => k !== omitted),
        1 / degree,
        sum,
      );
    }
  }
  return elevateSpline({ degree, knots, coefficients }, width, to);
}

/** The fewest knots that hold both vectors. */
export function mergeKnots(a: Float64Array, b: Float64Array): Float64Array {
  const merged: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const next = Math.min(a[i] ?? Infinity, b[j] ?? Infinity);
    if (a[i] === next) i++;
    if (b[j] === next) j++;
    merged.push(next);
  }
  return Float64Array.from(merged);
}
