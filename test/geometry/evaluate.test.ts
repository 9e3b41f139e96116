import fc from 'fast-check';
import { expect, it } from 'vitest';
import { curveDomain, isCurve, surfaceDomain } from '../../src/geometry/domain.js';
import { curveDerivatives, surfaceDerivatives } from '../../src/geometry/evaluate.js';
import { Exact, exactPoint } from '../support/exact.js';
import { hardArc, hardCurve, hardSurface } from '../support/hard-shapes.js';

const STEP = 2 ** -40;

/** A mixed derivative by exact forward differences. */
function exactDerivative(geometry, at, orders) {
  const direction = orders.findIndex((order) => order > 0);
  if (direction < 0) return exactPoint(geometry, at);
  const lower = orders.with(direction, orders[direction] - 1);
  const here = exactDerivative(geometry, at, lower);
  return exactDerivative(geometry, at.with(direction, Exact.of(at[direction]).add(STEP)), lower).map((x, c) =>
    x.sub(here[c]).div(STEP).truncated(),
  );
}

const shapes = {
  curve: (options) => hardCurve(options, 4),
  arc: hardArc,
  polycurve: (options) => ({
    type: 'polycurve',
    breaks: Float64Array.of(2, 9),
    segments: [{ curve: hardCurve(options, 1), range: curveDomain(hardCurve(options, 1)).reverse() }],
  }),
  surface: (options) => hardSurface(options, [3, 2]),
  sum: (options) => ({ type: 'sum', curves: [hardArc(options), hardCurve(options, 2)], offset: [1, 2, 3] }),
  revolution: (options) => ({
    type: 'revolution',
    profile: hardCurve(options, 3),
    axis: [
      [1, 2, 3],
      [0, 4, 4],
    ],
    angles: [1, 5],
    domain: [0, 2],
    transposed: options.seed % 2 === 1,
  }),
};

it.each(Object.keys(shapes))('points and derivatives of a %s agree with exact differences', (kind) => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 1e6 }), fc.constantFrom(0, 1), (seed, decades) => {
      const geometry = shapes[kind]({ seed, decades, offset: 0, knots: 'unclamped' });
      const at = (isCurve(geometry) ? [curveDomain(geometry)] : surfaceDomain(geometry)).map(
        ([start, end]) => start + 0.37 * (end - start),
      );
      const [values, orders] = isCurve(geometry)
        ? [curveDerivatives(geometry, at[0], 2), [[0], [1], [2]]]
        : [
            surfaceDerivatives(geometry, ...at, 2),
            [
              [0, 0],
              [1, 0],
              [0, 1],
              [2, 0],
              [1, 1],
              [0, 2],
            ],
          ];
      orders.forEach((order, k) =>
        exactDerivative(geometry, at, order).forEach((x, c) =>
          expect(Math.abs(values[k][c] - x.toNumber())).toBeLessThan(1e-7 * (1 + Math.hypot(...values[k]))),
        ),
      );
    }),
    { numRuns: 5 },
  );
});
