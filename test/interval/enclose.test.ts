import { describe, expect, it } from 'vitest';
import { breaksOf, cornerIndices, curveThrough, edgeIndices, rangesOf, shapeOf } from '../../src/geometry/bezier/shape.js';
import { controlIntervals, elevateInterval, thickness, withRadii } from '../../src/interval/net.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import { validateFreeform } from '../../src/geometry/validate.js';
import { pointAt } from '../../src/geometry/vector.js';
import { proveContainment } from '../../src/proof/containment.js';
import { encloseFreeform } from '../../src/interval/enclose/freeform.js';
import { Unreachable } from '../../src/errors.js';
import { exactDistance } from '../support/exact.js';
import {
  escapes,
  inOrder,
  intervalTriangle,
  largestGap,
  paperValues,
  parametersOn,
  PLACINGS,
  randomNet,
  throughCorners,
  TYPES,
} from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';
import { describeShared } from '../support/shared.js';

/** Encloses, and checks in exact arithmetic that each piece is a valid polynomial net that contains its part of the source. */
async function enclosed(source, options, places = 3) {
  const result = await encloseFreeform(source, options);
  const random = seededRandom(7);
  for (const { net, corners } of result.pieces) {
    validateFreeform(net);
    expect(net.weights).toBeUndefined();
    expect([net.degree].flat().every((degree) => degree === options.degree)).toBe(true);
    const parameters = parametersOn(net, random, places);
    expect(escapes(source, net, parameters, corners && throughCorners(corners))).toEqual([]);
    if (!corners) expect(exactDistance(source, net, parameters.at(-1))).toBeLessThanOrEqual(result.bound);
  }
  return { ...result, net: result.pieces[0].net };
}

describe.each(TYPES)('the band round a %s', (type) => {
  it.each(['lp', 'hybrid', 'analytic'])('contains it at any scale and offset, by the method %s', async (method) => {
    const random = seededRandom(51);
    for (const [i, placing] of [...PLACINGS, ...PLACINGS].entries()) {
      const degree = 1 + (i % 3);
      const [own, decades] = method === 'analytic' ? [degree + 1, 0] : [2 + (i % 4), [0, 1, 6][Math.floor(3 * random())]];
      const source = randomNet(random, type, own, { ...placing, decades, radius: (i % 2) / 20, spans: i % 5 ? 1 : 2 });
      const { net, pieces } = await enclosed(source, { degree, method });
      expect(pieces).toHaveLength(1);
      expect(rangesOf(net)).toEqual(rangesOf(source));
      expect(proveContainment(source, net).contained).toBe('yes');
    }
  });

  it('is as thin at any scale, and thinner with each refinement', async () => {
    const at = async (placing, refine) =>
      (await encloseFreeform(randomNet(seededRandom(52), type, 5, placing), { degree: 3, refine })).thickness;
    const plain = [await at({}, 0), await at({}, 1), await at({}, 2)];
    expect(plain[1] < plain[0] && plain[2] < plain[1]).toBe(true);
    for (const placing of PLACINGS.slice(1, -1)) expect((await at(placing, 2)) / placing.scale / plain[2]).toBeCloseTo(1, 4);
  });

  it('finds a bump that is a billionth of its size', async () => {
    const random = seededRandom(53);
    const [large, bump] = [elevateInterval(randomNet(random, type, 3), type === 'surface' ? [5, 4] : 5), randomNet(random, type, 5)];
    const source = { ...bump, points: bump.points.map((x, at) => large.points[at] + 1e-9 * x) };
    expect((await enclosed(source, { degree: 3 })).thickness / (await enclosed(bump, { degree: 3 })).thickness / 1e-9).toBeCloseTo(1, 1.5);
  });

  it('by the analytic method is the optimum of the linear program', async () => {
    const random = seededRandom(54);
    for (const own of type === 'surface' ? [4] : [2, 3, 4, 5]) {
      const net = randomNet(random, type, own);
      // Wide enough that the sides never cross, which the analytic method knows nothing of.
      const source = withRadii(
        net,
        net.points.map(() => 40 + random()),
      );
      const [analytic, lp] = [
        await enclosed(source, { degree: own - 1, method: 'analytic' }),
        await enclosed(source, { degree: own - 1, refine: 0 }),
      ];
      expect(analytic.thickness / lp.thickness).toBeCloseTo(1, 8);
    }
  });

  it('loses nothing if the source has the degree already', async () => {
    const low = randomNet(seededRandom(55), type, 2, { radius: 0.1 });
    for (const method of ['lp', 'analytic', 'hybrid']) {
      expect((await enclosed(elevateInterval(low, 4), { degree: 3, method })).thickness).toBeCloseTo(thickness(low), 10);
      expect((await enclosed(low, { degree: 3, method })).thickness).toBeCloseTo(thickness(low), 10);
    }
  });

  it.each(['lp', 'hybrid'])('meets a tolerance by the method %s, also where Hybrid forms diverge', async (method) => {
    const source = randomNet(seededRandom(56), type, 3, { decades: 1.5, radius: 0.01, offset: 1e6 });
    const { width, pieces } = await enclosed(source, { degree: 4, method, tolerance: 0.1 }, type === 'triangle' ? 0 : 10);
    expect(width).toBeLessThanOrEqual(0.1);
    expect(width).toBeGreaterThan(0.02);
    if (type === 'triangle') {
      const areaOf = ([a, b, c]) => Math.abs((a[0] - c[0]) * (b[1] - c[1]) - (a[1] - c[1]) * (b[0] - c[0]));
      expect(pieces.reduce((sum, { corners }) => sum + areaOf(corners), 0)).toBe(1);
    } else expect(pieces).toHaveLength(1);
  });

  it('keeps its corners', async () => {
    const source = randomNet(seededRandom(57), type, 5, { radius: 0.05, decades: 0.5 });
    const { net } = await enclosed(source, { degree: 3, keep: 'corners' });
    const corners = (of, key) => cornerIndices(shapeOf(of)).flatMap((at) => pointAt(of[key], at));
    expect(corners(net, 'points')).toEqual(corners(source, 'points'));
    expect(largestGap(corners(net, 'radii'), corners(source, 'radii'))).toBeLessThan(1e-8);
    await expect(encloseFreeform(source, { degree: 1, keep: 'corners' })).rejects.toThrow(/keeps its corners/);
  });
});

describe('kept edges', () => {
  it.each([0, 1e6])('are the same on a triangle and a patch that run along them in opposite ways, %d from the origin', async (offset) => {
    const random = seededRandom(58);
    const [triangle, patch] = [randomNet(random, 'triangle', 5, { offset }), randomNet(random, 'surface', 5, { offset, decades: 0.5 })];
    const edgeOf = (net) => (net.type === 'triangle' ? edgeIndices(shapeOf(net))[1] : edgeIndices(shapeOf(net))[3].toReversed());
    edgeOf(patch).forEach((at, i) => {
      patch.points.set(pointAt(triangle.points, edgeOf(triangle)[i]), 3 * at);
      patch.weights[at] = 1;
    });
    const edges = async (keep) =>
      Promise.all(
        [triangle, patch].map(async (source) => {
          const { net } = await enclosed(source, { degree: 3, keep });
          return curveThrough(net, edgeOf(net));
        }),
      );
    const [kept, free] = [await edges('edges'), await edges(undefined)];
    expect(largestGap(kept[0].points, kept[1].points)).toBeLessThan(1e-14 + 1e-15 * offset);
    expect(largestGap(kept[0].radii, kept[1].radii)).toBeLessThan(1e-8);
    expect(largestGap(free[0].points, free[1].points)).toBeGreaterThan(1e-3);
  });

  it('are refused when no point is left free', async () => {
    await expect(encloseFreeform(randomNet(seededRandom(59), 'triangle', 6), { degree: 2, keep: 'edges' })).rejects.toThrow(Unreachable);
  });
});

describe('other geometry', () => {
  const arc = { type: 'arc', centre: [1e6, 2, 3], xAxis: [1, 0, 0], yAxis: [0, 0.6, 0.8], radius: 5, angles: [0.5, 5], domain: [2, 9] };
  const spline = randomNet(seededRandom(60), 'curve', 4, { decades: 0.5, offset: 3 });
  const polycurve = {
    type: 'polycurve',
    breaks: Float64Array.of(0, 0.3, 1),
    segments: [
      { curve: spline, range: [0.9, 0.2] },
      { curve: spline, range: [0.2, 1] },
    ],
  };
  const revolution = {
    type: 'revolution',
    profile: spline,
    axis: [
      [0, 0, 0],
      [1, 2, 2],
    ],
    angles: [0, 2],
    domain: [0, 4],
    transposed: true,
  };
  const sum = { type: 'sum', curves: [arc, polycurve], offset: [1, 2, 3] };

  it.each([arc, polycurve, revolution, sum])('of the type $type is enclosed at its own parameters', async (source) => {
    expect((await enclosed(source, { degree: 3, tolerance: 0.2, refine: 1 })).width).toBeLessThanOrEqual(0.2);
    await enclosed(source, { degree: 6, method: 'hybrid' });
  });

  it('goes in quarter turns, and in more only for a tolerance', async () => {
    const meridian = { ...arc, centre: [0, 0, 0], xAxis: [0, 0, -1], yAxis: [1, 0, 0], radius: 4, angles: [0, Math.PI] };
    const sphere = {
      type: 'revolution',
      profile: meridian,
      axis: [
        [0, 0, 0],
        [0, 0, 1],
      ],
      angles: [0, 2 * Math.PI],
      domain: [0, 25],
      transposed: false,
    };
    const spansOf = ({ net }) => breaksOf(net).map((ts) => ts.length - 1);
    for (const options of [{}, { tolerance: 1 }, { method: 'hybrid' }]) {
      const result = await enclosed(sphere, { degree: 3, ...options }, 10);
      expect(spansOf(result)).toEqual([4, 2]);
      expect(result.width).toBeLessThan(options.method ? 0.5 : 0.06);
    }
    const line = bezierCurve([
      [0, 0, 0],
      [1, 0, 0],
    ]);
    const mixed = {
      type: 'polycurve',
      breaks: Float64Array.of(0, 0.3, 1),
      segments: [
        { curve: line, range: [0, 1] },
        { curve: meridian, range: [9, 2] },
      ],
    };
    expect(breaksOf((await enclosed(mixed, { degree: 3 }, 20)).net)).toEqual([[0, 0.3, expect.closeTo(0.65, 12), 1]]);
    for (const [degree, tolerance] of [
      [3, 1e-4],
      [9, 1e-6],
      [9, 1e-11],
    ]) {
      expect((await enclosed(meridian, { degree, tolerance }, 20)).width).toBeLessThanOrEqual(tolerance);
    }
  });

  it('with very uneven weights keeps its corners once a tolerance cuts it', async () => {
    const steep = bezierCurve(
      [
        [4, 5, 0],
        [9, 9, 4],
        [9, 2, 2],
        [2, 4, 3],
        [7, 9, 9],
      ],
      [2e-4, 3300, 0.03, 0.6, 5],
    );
    await expect(encloseFreeform(steep, { degree: 3, keep: 'corners' })).rejects.toThrow(
      /weights differ by a factor of 1.7e\+7.*give a tolerance/,
    );
    const { net, width } = await enclosed(steep, { degree: 3, keep: 'corners', tolerance: 0.1 }, 20);
    expect(width).toBeLessThanOrEqual(0.1);
    expect(largestGap(pointAt(net.points, 0), [4, 5, 0])).toBeLessThan(1e-12);
  });

  it('is cut only in the direction that needs it', async () => {
    const { net } = await enclosed(
      {
        ...sum,
        curves: [
          arc,
          bezierCurve([
            [0, 0, 0],
            [0, 0, 9],
          ]),
        ],
      },
      { degree: 2, tolerance: 1e-3 },
    );
    expect(net.knots[0].length).toBeGreaterThan(20);
    expect(net.knots[1]).toHaveLength(6);
  });

  it('that is flat gets no thickness across its plane', async () => {
    const { net } = await enclosed(
      bezierCurve(
        [
          [1, 0, 0],
          [1, 1, 0],
          [0, 1, 0],
        ],
        [1, Math.SQRT1_2, 1],
      ),
      { degree: 3 },
    );
    expect(net.radii.filter((_, at) => at % 3 === 2)).toEqual(new Float64Array(4));
  });

  it('comes within 1% of the known optimum for t⁴ by cubics', async () => {
    // The best one-sided fits touch at the Gauss and Lobatto nodes, and are off by 1/180 and 1/120 on average.
    const quartic = bezierCurve([0, 0, 0, 0, 1].map((y, i) => [i / 4, y, 0]));
    const ratio = (3 * (await enclosed(quartic, { degree: 3, refine: 6 })).thickness) / (1 / 180 + 1 / 120);
    expect(ratio > 1 - 1e-9 && ratio < 1.01).toBe(true);
  });

  it('may have a high degree', async () => {
    for (const [own, degree] of [
      [30, 5],
      [30, 20],
      [64, 30],
    ]) {
      await enclosed(randomNet(seededRandom(own), 'curve', own), { degree }, 1);
    }
  });
});

describe('what cannot be done', () => {
  const net = (type, degree, options) => randomNet(seededRandom(61), type, degree, options);
  it.each([
    [withRadii(net('curve', 4), 0.1), { degree: 3, tolerance: 0.15 }, /itself 0.200 wide/],
    [net('triangle', 4, { offset: 1e9 }), { degree: 3, tolerance: 1e-8 }, /rounding/],
    [net('surface', 4), { degree: 1, tolerance: 1e-9 }, /more than 10000 pieces/],
    [net('triangle', 4), { degree: 1, tolerance: 1e-9 }, /more than 10000 pieces/],
    [net('triangle', 6), { degree: 5, method: 'analytic' }, /up to degree 5/],
    [net('curve', 5), { degree: 3, method: 'analytic' }, /by one/],
    [net('curve', 4, { decades: 1 }), { degree: 3, method: 'analytic' }, /polynomial/],
    [net('surface', 30), { degree: 20 }, /too large/],
    [net('curve', 4, { decades: 12 }), { degree: 60, method: 'hybrid' }, /reach past/],
  ])('gives its reason: %#', async (source, options, reason) => {
    const error = await encloseFreeform(source, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(Unreachable);
    expect(error.message).toMatch(reason);
  });
});

describeShared('Example 1', () => {
  const example = () => paperValues('interval-triangle-reduction').example1;
  const source = () => intervalTriangle(example().input, 4);

  it.each([{ refine: 0 }, { method: 'analytic' }])('has the optimum 125/36 with %j', async (options) => {
    const { net, thickness } = await enclosed(source(), { degree: 3, ...options });
    expect(thickness).toBeCloseTo(125 / 36, 9);
    expect(largestGap(controlIntervals(net).flat(), inOrder(example().optimalNet, 3).flat(2))).toBeLessThan(1e-8);
  });

  it('is 2.35 thick or less by default', async () => {
    const { thickness } = await enclosed(source(), { degree: 3 }, 40);
    expect(thickness).toBeLessThanOrEqual(2.35);
    expect(thickness).toBeGreaterThan(example().thicknessByTargetDegree[3].sampledLowerBound);
  });

  it('follows the table, which is a little lower where its two sides cross in a control point', async () => {
    for (const degree of [1, 2, 3]) {
      const { plain, subdivisionDepth } = example().thicknessByTargetDegree[degree];
      for (const [refine, expected] of Object.entries({ 0: plain, ...subdivisionDepth }).slice(0, 5)) {
        const { net, thickness } = await encloseFreeform(source(), { degree, refine: Number(refine) }).then((result) => ({
          ...result,
          ...result.pieces[0],
        }));
        expect(thickness).toBeGreaterThan(expected - 1e-6);
        expect(thickness).toBeLessThan(Math.min(...net.radii) < 1e-6 ? 1.01 * expected : expected + 1e-6);
      }
    }
  });
});
