/** Rounding in IEEE 754 doubles. docs/guarantee.md derives the counts that the prover uses. */

/** The largest relative error of one operation. */
export const ROUNDOFF = 2 ** -53;

/** Covers all that underflow can lose, also under a square root. */
export const UNDERFLOW = 1e-70;

/** At least the true value of a non-negative expression that was computed with up to 6 roundings. */
export function roundUp(value: number): number {
  return value * (1 + 8 * ROUNDOFF);
}

/** At most the true value, likewise. */
export function roundDown(value: number): number {
  return value * (1 - 8 * ROUNDOFF);
}

/**
 * How far a rational net within `radius` of the origin can move when convex combinations, with `roundings` operations
 * on the longest path, are applied to its homogeneous points. With γ = roundings · u, each numerator is off by at most
 * γ · radius · w and each weight by γ · w, so the quotient by 2γ · radius. The rest of 2.01 covers the terms in γ².
 */
export function blendingError(roundings: number, radius: number): number {
  return 2.01 * roundings * ROUNDOFF * radius;
}

/** At least the distance of every point from the origin given. NaN if any coordinate is. */
export function radiusAbout(points: Float64Array, origin: readonly number[] = [0, 0, 0]): number {
  let most = 0;
  for (let i = 0; i < points.length; i += 3) {
    const x = points[i] - origin[0],
      y = points[i + 1] - origin[1],
      z = points[i + 2] - origin[2];
    most = Math.max(most, x * x + y * y + z * z);
  }
  return roundUp(Math.sqrt(most)) + UNDERFLOW;
}

/** How far one rounding of each coordinate can move any of the points. */
export function storageError(points: Float64Array): number {
  return 1.01 * ROUNDOFF * radiusAbout(points);
}
