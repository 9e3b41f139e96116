/** Whether a polynomial net has a lower degree than it is written in: Theorem 2 of Yang, Yang and Wang (2002). */
import { InputError } from '../../errors.js';
import { ROUNDOFF } from '../rounding.js';
import { binomial } from './bernstein.js';
import { requireBezier, shapeOf, sizeOf, withoutEqualWeights, type Shape } from './shape.js';
import { triangleIndex } from '../triangle/net.js';
import type { Net } from '../types.js';

/** The differences Δ₁ᵃ Δ₂ᵇ at the first coefficient, as rows. They all vanish exactly when the degree is at most `degree`. */
export function degreeConditions(shape: Shape, degree: number): Float64Array[] {
  const triangular = shape.type === 'triangle';
  const [p, q = triangular ? p : 0] = shape.degrees;
  const rows: Float64Array[] = [];
  for (let a = 0; a <= p; a++) {
    for (let b = 0; b <= (triangular ? p - a : q); b++) {
      if ((triangular ? a + b : Math.max(a, b)) <= degree) continue;
      const row = new Float64Array(sizeOf(shape));
      for (let i = 0; i <= a; i++) {
        for (let j = 0; j <= b; j++) {
          row[triangular ? triangleIndex(p, i, j) : i * (q + 1) + j] = (-1) ** (a + b - i - j) * binomial(a, i) * binomial(b, j);
        }
      }
      rows.push(row);
    }
  }
  return rows;
}

/**
 * Whether the centre and the radii of one polynomial Bézier piece both have at most this degree (in each direction of a tensor
 * patch). A difference counts as zero if rounding in the coordinates, or moving each by `tolerance`, could explain it.
 */
export function isExactlyReducible(net: Net, degree: number, tolerance = 0): boolean {
  requireBezier(net, 'the test for exact reducibility');
  if (withoutEqualWeights(net).weights) throw new InputError('the test for exact reducibility needs a polynomial net');
  if (!(Number.isInteger(degree) && degree >= 0)) throw new InputError(`the degree is ${degree}, and must be a whole number from 0`);
  const { points, radii = new Float64Array(points.length) } = net;
  const conditions = degreeConditions(shapeOf(net), degree);
  return [0, 1, 2].every((c) => {
    const size = points.reduce((most, value, at) => (at % 3 === c ? Math.max(most, Math.abs(value) + radii[at]) : most), 0);
    const allowed = tolerance + 16 * ROUNDOFF * size;
    return [points, radii].every((values) =>
      conditions.every(
        (row) =>
          Math.abs(row.reduce((sum, factor, at) => sum + factor * (values[3 * at + c] - values[c]), 0)) <=
          allowed * row.reduce((sum, factor) => sum + Math.abs(factor), 0),
      ),
    );
  });
}
