import fc from 'fast-check';
import { expect, it } from 'vitest';
import { flattenPolyCurve } from '../../src/geometry/spline/curve-part.js';
import { curveDomain } from '../../src/geometry/domain.js';
import { curvePoint } from '../../src/geometry/evaluate.js';
import { validateFreeform } from '../../src/geometry/validate.js';
import { distance } from '../../src/geometry/vector.js';
import { seededRandom } from '../support/random.js';

function randomCurve(random, depth) {
  const randoms = (count, least) => Float64Array.from({ length: count }, () => least + random());
  const rising = (count) => randoms(count, 0).map((value, i) => i + value / 2);
  if (depth) {
    const segments = Array.from({ length: 1 + Math.floor(3 * random()) }, () => {
      const curve = randomCurve(random, Math.floor(depth * random()));
      const [start, end] = curveDomain(curve);
      const range = [start + (end - start) * Math.max(0, random() - 0.6), end - (end - start) * Math.max(0, random() - 0.6)];
      return { curve, range: random() < 0.5 ? range : range.reverse() };
    });
    return { type: 'polycurve', segments, breaks: rising(segments.length + 1) };
  }
  if (random() < 0.3) {
    return { type: 'arc', centre: [1, 2, 3], xAxis: [0, 1, 0], yAxis: [0, 0, 1], radius: 2, angles: [1, 4], domain: [2, 3] };
  }
  const degree = 1 + Math.floor(5 * random());
  const count = degree + 1 + Math.floor(4 * random());
  return {
    type: 'curve',
    degree,
    knots: rising(count + degree + 1),
    points: randoms(3 * count, 0),
    ...(random() < 0.5 && { weights: randoms(count, 0.5) }),
  };
}

it('flattens parts of parts into whole forward segments with the same points at the same parameters', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = seededRandom(seed);
      const curve = randomCurve(random, 3);
      const flat = flattenPolyCurve(curve);
      validateFreeform(flat);
      expect(
        flat.segments.every(({ curve: part, range }) => part.type !== 'polycurve' && String(range) === String(curveDomain(part))),
      ).toBe(true);
      const [start, end] = curveDomain(curve);
      expect(curveDomain(flat)).toEqual([start, end]);
      for (let i = 0; i < 20; i++) {
        const t = start + (end - start) * random();
        expect(distance(curvePoint(flat, t), curvePoint(curve, t))).toBeLessThan(1e-12);
      }
    }),
  );
});
