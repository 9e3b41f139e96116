import { describe, expect, it } from 'vitest';
import { isExactlyReducible } from '../../src/geometry/bezier/exact-degree.js';
import {
  elevateInterval,
  evaluateInterval,
  greatestWidth,
  intervalSpans,
  subdivideInterval,
  thickness,
  withRadii,
} from '../../src/interval/net.js';
import { intervalToOffsets, offsetToIntervals } from '../../src/interval/offset.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { QUARTERS } from '../../src/geometry/triangle/coefficients.js';
import { Exact } from '../support/exact.js';
import {
  boxHolds,
  escapes,
  exactBox,
  intervalTriangle,
  paperValues,
  parametersOn,
  PLACINGS,
  radiusOn,
  randomNet,
  throughCorners,
  TYPES,
} from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';
import { describeShared } from '../support/shared.js';

/** Nets of each placing, with and without weights and radii. Results may be wider than exact only by `rounding`. */
function forNets(type, spans, check) {
  const random = seededRandom(3);
  PLACINGS.forEach((placing, i) =>
    [0, 4].forEach((decades) => {
      const net = randomNet(random, type, 1 + ((i + decades) % 6), { ...placing, decades, spans, radius: i % 2 ? 0 : 0.1 });
      check(net, random, 1e-12 * placing.scale + 1e-15 * Math.abs(placing.offset));
    }),
  );
}

function expectTight(source, band, random, rounding, toSource = (at) => at) {
  const places = parametersOn(band, random, 2);
  expect(escapes(source, band, places, toSource)).toEqual([]);
  for (const at of places) expect(radiusOn(band, at)[0] - radiusOn(source, toSource(at))[0]).toBeLessThan(rounding);
}

describe.each(TYPES)('an interval %s', (type) => {
  it('evaluates to a box that holds the exact one, and little more', () =>
    forNets(type, 3, (net, random, rounding) => {
      for (const at of parametersOn(net, random, 3)) {
        const box = evaluateInterval(net, ...at);
        expect(boxHolds(box, exactBox(net, at))).toBe(true);
        expect((box[0][1] - box[0][0]) / 2 - radiusOn(net, at)[0]).toBeLessThan(rounding);
      }
    }));

  it('stays inside its elevation', () =>
    forNets(type, 1, (net, random, rounding) => {
      const elevated = elevateInterval(net, 8);
      expect([elevated.degree].flat().every((degree) => degree === 8)).toBe(true);
      expectTight(net, elevated, random, rounding);
    }));

  it('stays inside its parts', () =>
    forNets(type, 1, (net, random, rounding) => {
      const parts = type === 'triangle' ? subdivideInterval(net) : subdivideInterval(net, 0.3);
      expect(parts).toHaveLength(type === 'curve' ? 2 : 4);
      parts.forEach((part, i) => expectTight(net, part, random, rounding, type === 'triangle' ? throughCorners(QUARTERS[i]) : undefined));
    }));

  it('stays inside its spans', () =>
    forNets(type, 2, (net, random, rounding) => {
      for (const span of intervalSpans(net)) expectTight(net, span, random, rounding);
    }));

  it('is exactly reducible to the degree that it was elevated from, and no further', () => {
    const net = randomNet(seededRandom(2), type, 3, { radius: 0.1, offset: 1e6 });
    const elevated = elevateInterval(net, 6);
    expect([5, 3, 2].map((degree) => isExactlyReducible(elevated, degree))).toEqual([true, true, false]);
    for (const key of ['points', 'radii']) {
      const nudged = { ...elevated, [key]: elevated[key].with(10, elevated[key][10] + 1e-4) };
      expect([isExactlyReducible(nudged, 5), isExactlyReducible(nudged, 5, 1e-4)]).toEqual([false, true]);
    }
  });
});

describe('thickness', () => {
  it('is the mean width over the domain, whatever the spans', () => {
    const spline = randomNet(seededRandom(4), 'curve', 3, { radius: 1, spans: 5 });
    const [start, end] = [spline.knots[3], spline.knots[8]];
    const widths = Array.from({ length: 4000 }, (_, i) => radiusOn(spline, [start + ((end - start) * (i + 0.5)) / 4000])).flat();
    expect(thickness(spline)).toBeCloseTo((2 * widths.reduce((a, b) => a + b)) / widths.length, 6);
    expect(greatestWidth(withRadii(spline, [1, 3, 2]))).toBe(6);
  });
});

describe('bad requests', () => {
  const [curve, triangle] = ['curve', 'triangle'].map((type) => randomNet(seededRandom(1), type, 3));
  it.each([
    [() => evaluateInterval(curve, 1.5), /outside the domain/],
    [() => evaluateInterval(triangle, 0.6, 0.6), /outside the triangle/],
    [() => evaluateInterval(triangle, 0.5), /two parameters/],
    [() => elevateInterval(curve, 2), /cannot be elevated/],
    [() => subdivideInterval(curve, 1), /not inside/],
    [() => subdivideInterval(randomNet(seededRandom(1), 'curve', 3, { spans: 2 })), /one Bézier piece/],
    [() => withRadii(curve, -1), /negative/],
    [() => offsetToIntervals(curve, [1, 2]), /2 distances for 4/],
    [() => isExactlyReducible(randomNet(seededRandom(1), 'curve', 3, { decades: 1 }), 2), /polynomial/],
  ])('are refused: %#', (call, message) => expect(call).toThrow(message));
});

describe('offset bands', () => {
  const squares = (values) => [...values].reduce((sum, x) => sum.add(Exact.of(x).mul(x)), Exact.of(0));
  const [line, patch] = [
    bezierCurve([
      [0, 0, 0],
      [1, 0, 0],
    ]),
    bezierSurface([
      [
        [0, 0, 0],
        [0, 1, 0],
      ],
      [
        [1, 0, 0],
        [1, 1, 1],
      ],
    ]),
  ];

  it.each([
    [line, true],
    [line, false],
    [patch, false],
  ])('lie between two interval bands that all but touch them: %#', (net, planar) => {
    const random = seededRandom(8);
    for (let i = 0; i < 100; i++) {
      const d = 10 ** (18 * random() - 9);
      const { inner, outer } = offsetToIntervals(net, d, { planar });
      expect(squares(inner.radii.subarray(0, 3)).compare(squares([d]))).toBe(-1);
      expect(inner.radii[0] / d).toBeCloseTo(planar ? Math.SQRT1_2 : Math.sqrt(3) / 3, 14);
      expect([...outer.radii.subarray(0, 3)]).toEqual([d, d, planar ? 0 : d]);
    }
  });

  it('may vary along the net, and grow a band that has radii', () => {
    const { outer } = offsetToIntervals(withRadii(line, 1), [1, 3]);
    expect(radiusOn(outer, [0.5])[1]).toBeCloseTo(3, 13);
  });

  it.each(TYPES)('lie inside and round an interval %s', (type) =>
    forNets(type, 2, (net, random) => {
      const { inner, outer } = intervalToOffsets(net);
      for (const at of parametersOn(net, random, 2)) {
        const halves = exactBox(net, at).map(([lower, upper]) => upper.sub(lower).div(2));
        expect(halves.every((half) => half.compare(inner) >= 0)).toBe(true);
        expect(squares(halves).compare(squares([outer]))).toBeLessThanOrEqual(0);
      }
    }),
  );
});

describeShared('interval nets against the reference', () => {
  it('has the thickness and the offset distances', () => {
    const { input, inputThickness, printedNet, printedNetThickness } = paperValues('interval-triangle-reduction').example1;
    expect(thickness(intervalTriangle(input, 4))).toBeCloseTo(inputThickness, 12);
    expect(thickness(intervalTriangle(printedNet, 3))).toBeCloseTo(printedNetThickness, 10);
    const { centres, halfWidths, d1, d2Tighter } = paperValues('interval-curves-and-surfaces').quadraticBoundaryCase1AndOffsetRadii;
    const curve = withRadii(
      bezierCurve(centres.map((pair) => [...pair, 0])),
      halfWidths.flatMap((pair) => [...pair, 0]),
    );
    expect(intervalToOffsets(curve, { planar: true })).toEqual({ inner: d1, outer: expect.closeTo(d2Tighter, 12) });
  });
});
