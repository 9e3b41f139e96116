import { splitBezier } from './bernstein.js';

/** Where a Bernstein polynomial changes sign inside (0, 1), in order, to rounding. Coefficients within `noise` count as zero. */
export function signChanges(coefficients: Float64Array, noise = 0): number[] {
  // 1 if some are positive, 2 if some are negative, and 3 if both.
  const signs = (values: Float64Array, least: number): number =>
    (values.some((x) => x > least) ? 1 : 0) + (values.some((x) => x < -least) ? 2 : 0);
  if (signs(coefficients, noise) < 3) return [];
  const roots: number[] = [];
  let [sign, signEnd] = [0, 0];
  const visit = (values: Float64Array, start: number, end: number): void => {
    const [found, middle] = [signs(values, 0), (start + end) / 2];
    if (found === 3 && end - start > Number.EPSILON) {
      const [left, right] = splitBezier(values, 1, 0.5);
      visit(left, start, middle);
      visit(right, middle, end);
    } else if (found === 1 || found === 2) {
      if (sign && sign !== found) roots.push((signEnd + start) / 2);
      [sign, signEnd] = [found, end];
    }
  };
  visit(coefficients, 0, 1);
  return roots;
}
