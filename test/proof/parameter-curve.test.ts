import fc from 'fast-check';
import { expect, it } from 'vitest';
import { surfaceDomain } from '../../src/geometry/domain.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import { surfaceMetric, trimMove } from '../../src/proof/parameter-curve.js';
import { exactPoint } from '../support/exact.js';
import { hardArc, hardCurve, hardSurface, hardship } from '../support/hard-shapes.js';
import { seededRandom } from '../support/random.js';

const line = (...ends) => bezierCurve(ends.map(([x, y, z = 0]) => [x, y, z]));
const chain = (...curves) => ({
  type: 'polycurve',
  segments: curves.map((curve) => ({ curve, range: [0, 1] })),
  breaks: Float64Array.from([...curves.keys(), curves.length]),
});
const turned = (profile, transposed = false) => ({
  type: 'revolution',
  profile,
  axis: [
    [0, 0, 0],
    [0, 0, 2],
  ],
  angles: [0, 6],
  domain: [0, 3],
  transposed,
});

function exactGap(surface, first, second) {
  const [a, b] = [first, second].map((at) => exactPoint(surface, at));
  return Math.hypot(...a.map((x, c) => x.truncated().sub(b[c].truncated()).toNumber()));
}

it.each([
  ['a NURBS surface', (options) => hardSurface(options, [3, 2])],
  ['a revolution', (options) => turned(hardCurve(options, 3), options.seed % 2 > 0)],
  ['a sum', (options) => ({ type: 'sum', curves: [hardArc(options), hardCurve(options, 2)], offset: [1, 2, 3] })],
])("bounds a trim's move on %s", (_, surfaceOf) => {
  fc.assert(
    fc.property(hardship, (options) => {
      const [surface, random] = [surfaceOf(options), seededRandom(options.seed)];
      const inside = () => surfaceDomain(surface).map(([from, to]) => from + (to - from) * (0.01 + 0.98 * random()));
      const ends = [inside(), inside()];
      const moved = ends.map((end) => inside().map((t, d) => end[d] + 10 ** (-6 * random()) * (t - end[d])));
      const bound = trimMove(surface, line(...ends), line(...moved));
      ends.forEach((end, i) => expect(exactGap(surface, end, moved[i])).toBeLessThanOrEqual(bound));
    }),
    { numRuns: 15 },
  );
});

it('takes the speeds where the curves are, and tightly', () => {
  const surface = turned(chain(line([1, 0, 0], [1, 0, 3]), line([1, 0, 3], [100, 0, 3])));
  const metric = surfaceMetric(surface, [line([0, 0.2], [3, 0.8])]);
  expect(metric[0] / Math.SQRT2).toBeCloseTo(2, 2);
  expect(metric[5] / Math.SQRT2).toBeCloseTo(3, 6);
});

it('counts a gap in the surface that a trim may cross', () => {
  const surface = turned(chain(line([1, 0, 0], [1, 0, 3]), line([1.5, 0, 3], [1.5, 0, 6])));
  const along = (v) => line([0, v], [3, v]);
  expect(trimMove(surface, along(1 - 1e-9), along(1 + 1e-9))).toBeGreaterThan(0.5);
  expect(trimMove(surface, along(0.5), along(0.5 + 1e-9))).toBeLessThan(1e-8);
});
