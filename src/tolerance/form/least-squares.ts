/** The circle from which the points' distances have the least sum of squares. For planes and lines, the principal axes say it all. */
import { Matrix, solve } from 'ml-matrix';
import type { Point } from '../../geometry/types.js';

const MOST_STEPS = 200;

/** The step that least squares asks for, where each point's row is three slopes and an error. */
function stepFor(count: number, rowOf: (index: number) => number[]): number[] {
  const [normal, pull] = [new Float64Array(9), new Float64Array(3)];
  for (let index = 0; index < count; index++) {
    const row = rowOf(index);
    for (let i = 0; i < 3; i++) {
      pull[i] -= row[i] * row[3];
      for (let j = 0; j < 3; j++) normal[3 * i + j] += row[i] * row[j];
    }
  }
  return solve(Matrix.from1DArray(3, 3, normal), Matrix.columnVector(pull), true).to1DArray();
}

/** Gauss–Newton on the true distances, from Kåsa's algebraic fit. The points are x, y and x² + y². */
export function leastSquaresCircle(lifted: Float64Array): { centre: Point; radius: number } {
  const count = lifted.length / 3;
  const [b, c, d] = stepFor(count, (i) => [lifted[3 * i], lifted[3 * i + 1], 1, lifted[3 * i + 2]]);
  const rowAt = ([x, y, radius]: number[], i: number): number[] => {
    const [dx, dy] = [x - lifted[3 * i], y - lifted[3 * i + 1]];
    const reach = Math.sqrt(dx * dx + dy * dy);
    return [dx / reach || 0, dy / reach || 0, -1, reach - radius];
  };
  const squaresAt = (circle: number[]): number => {
    let sum = 0;
    for (let i = 0; i < count; i++) sum += rowAt(circle, i)[3] ** 2;
    return sum;
  };
  let circle = [-b / 2, -c / 2, Math.sqrt((b * b + c * c) / 4 - d)];
  for (let steps = 0, least = squaresAt(circle); steps < MOST_STEPS; steps++) {
    const step = stepFor(count, (i) => rowAt(circle, i));
    if (Math.hypot(...step) < 1e-13 * circle[2]) break;
    const moved = (share: number): number[] => circle.map((value, k) => value + share * step[k]);
    const share = [1, 1 / 4, 1 / 16, 1 / 64].find((tried) => squaresAt(moved(tried)) < least);
    if (!share) break;
    least = squaresAt((circle = moved(share)));
  }
  return { centre: [circle[0], circle[1], 0], radius: circle[2] };
}
