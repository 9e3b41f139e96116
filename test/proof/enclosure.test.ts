import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { curveBreaks, curveDomain, surfaceBreaks } from '../../src/geometry/domain.js';
import { triangleSize } from '../../src/geometry/triangle/net.js';
import { splineForm } from '../../src/proof/enclosure.js';
import { stretchBound } from '../../src/geometry/stretch.js';
import { Exact, exactDistance, exactPoint } from '../support/exact.js';
import { hardArc, hardCurve, hardNet, hardship, parameterIn } from '../support/hard-shapes.js';
import { seededRandom } from '../support/random.js';

function expectEnclosed(geometry, { seed, offset }, mostSlack = 1e-10 + 2e-15 * offset) {
  const { net, slack } = splineForm(geometry);
  const random = seededRandom(seed);
  const breaks = net.type === 'curve' ? [curveBreaks(net)] : surfaceBreaks(net);
  for (let i = 0; i < 6; i++) {
    expect(
      exactDistance(
        geometry,
        net,
        breaks.map((along) => parameterIn(random, along)),
      ),
    ).toBeLessThanOrEqual(slack);
  }
  expect(slack).toBeLessThan(mostSlack);
}

describe('the spline form is within its slack, in exact arithmetic', () => {
  it('of arcs', () =>
    fc.assert(
      fc.property(hardship, (options) => expectEnclosed(hardArc(options), options)),
      { numRuns: 40 },
    ));

  it('of revolutions', () =>
    fc.assert(
      fc.property(hardship, fc.boolean(), fc.boolean(), (options, transposed, round) => {
        const { angles, domain } = hardArc(options);
        const axis = [
          [options.offset, options.offset - 3, options.offset + 1],
          [options.offset + 0.3, options.offset + 2, options.offset + 7],
        ];
        const profile = round ? { ...hardArc({ ...options, seed: options.seed + 1 }), centre: axis[1] } : hardCurve(options, 3);
        expectEnclosed({ type: 'revolution', profile, axis, angles, domain, transposed }, options);
      }),
      { numRuns: 20 },
    ));

  it('of sums', () =>
    fc.assert(
      fc.property(hardship, (options) => {
        expectEnclosed({ type: 'sum', curves: [hardCurve(options, 4), hardArc(options)], offset: [-options.offset, 0.1, 3] }, options);
      }),
      { numRuns: 15 },
    ));

  it('of nested, trimmed and reversed polycurves', () =>
    fc.assert(
      fc.property(hardship, (options) => {
        const [spline, arc] = [hardCurve(options, 5), hardArc(options)];
        const [start, end] = curveDomain(spline);
        const inner = { type: 'polycurve', breaks: Float64Array.of(0.1, 0.7), segments: [{ curve: spline, range: [end, start + 0.03] }] };
        const segments = [
          { curve: arc, range: arc.domain },
          { curve: inner, range: [0.7, 0.11] },
          { curve: spline, range: [start, end] },
        ];
        // A knot cannot be moved to a new parameter exactly, and that shows where the curve is fast.
        const speed = (options.knots === 'narrow' ? 1e9 : 1) * 10 ** options.decades;
        expectEnclosed(
          { type: 'polycurve', breaks: Float64Array.of(3, 4.1, 17.3, 18), segments },
          options,
          1e-10 * speed + 2e-15 * options.offset,
        );
      }),
      { numRuns: 40 },
    ));

  it('of triangles', () =>
    fc.assert(
      fc.property(hardship, fc.integer({ min: 1, max: 8 }), (options, degree) => {
        const random = seededRandom(options.seed);
        const triangle = { type: 'triangle', degree, ...hardNet(random, triangleSize(degree), options) };
        const { net, slack } = splineForm(triangle);
        const [s, t] = [random(), random()];
        const [a, b] = [exactPoint(triangle, [s, Exact.of(1).sub(s).mul(t)]), exactPoint(net, [s, t])];
        expect(Math.hypot(...a.map((x, c) => x.sub(b[c]).toNumber()))).toBeLessThanOrEqual(slack);
      }),
      { numRuns: 30 },
    ));
});

it('bounds the stretch of a transform from above, within 0.1%', () => {
  const turn = (a) => [
    [Math.cos(a), -Math.sin(a), 0],
    [Math.sin(a) * 0.6, Math.cos(a) * 0.6, -0.8],
    [Math.sin(a) * 0.8, Math.cos(a) * 0.8, 0.6],
  ];
  const size = fc.double({ min: 1e-6, max: 1e6, noNaN: true });
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 99 }), size, size, size, (angle, ...sizes) => {
      const [u, v] = [turn(angle), turn(2 * angle + 1)];
      const matrix = u.flatMap((row) => [...v.map((other) => row.reduce((sum, x, k) => sum + x * sizes[k] * other[k], 0)), 7]);
      const ratio = stretchBound([...matrix, 0, 0, 0, 1]) / Math.max(...sizes);
      expect(ratio).toBeGreaterThanOrEqual(1);
      expect(ratio).toBeLessThan(1.001);
    }),
  );
});
