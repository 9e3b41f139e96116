import type { Point } from '../../geometry/types.js';
import { cross, distance, mix, norm, subtract } from '../../geometry/vector.js';

/** Points inside a triangle, about `spacing` apart and at least one, in rows along its longest side. */
export function sampleTriangle(corners: readonly Point[], spacing: number, add: (point: Point) => void): void {
  const sides = corners.map((corner, i) => distance(corner, corners[(i + 1) % 3]));
  const first = sides.indexOf(Math.max(...sides));
  const [a, b, apex] = [0, 1, 2].map((k) => corners[(first + k) % 3]);
  const rows = Math.ceil(norm(cross(subtract(b, a), subtract(apex, a))) / sides[first] / spacing) || 1;
  for (let row = 0; row < rows; row++) {
    const rise = (row + 1 / 3) / rows;
    const count = Math.ceil(((1 - rise) * sides[first]) / spacing) || 1;
    for (let k = 0; k < count; k++) add(mix(mix(a, b, (k + 0.5) / count), apex, rise));
  }
}
