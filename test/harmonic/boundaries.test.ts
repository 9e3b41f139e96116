import { describe, expect, it } from 'vitest';
import { canopy } from '../../samples/sources/canopy.js';
import { surfaceDerivatives } from '../../src/geometry/evaluate.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import { validateFreeform } from '../../src/geometry/validate.js';
import { add, distance, norm } from '../../src/geometry/vector.js';
import { seededRandom } from '../support/random.js';
import { evaluator, integral, residualOf, sampledDeviation } from './oracle.js';
import { A, arch, B, backwards, C, D, E, filled, joined, line, modelOf, polyline, spline, traced } from './shapes.js';

/** Fills, and holds every reported bound against the curves themselves. */
async function checked(curves, options) {
  const outcome = await filled(modelOf(...curves), options);
  const { patch, report } = outcome;
  validateFreeform(patch);
  const sampled = curves.map((curve, i) => sampledDeviation(curve, patch, report.objects[i].sides));
  sampled.forEach((deviation, i) => expect(deviation).toBeLessThanOrEqual(report.objects[i].bound));
  return { ...outcome, sampled, bound: Math.max(...report.objects.map(({ bound }) => bound)) };
}

/** As Rhino turns a half circle into NURBS: two quadratic spans. `rise` other than 5 makes it an ellipse. */
const twoSpanHalf = (y, rise = 5) => ({
  type: 'curve',
  degree: 2,
  knots: Float64Array.of(0, 0, 0, 1, 1, 2, 2, 2),
  weights: Float64Array.of(1, Math.SQRT1_2, 1, Math.SQRT1_2, 1),
  points: Float64Array.of(0, y, 0, 0, y, rise, 5, y, rise, 10, y, rise, 10, y, 0),
});
const SPLINES = [spline(A, B, 8, 3, 3), spline(B, E, 6, 3, 2), spline(E, A, 7, 2, 3)];
const NO_SEARCH = { weightLimit: 1 };

describe('curves as designers bring them are kept exactly', () => {
  const circle = { type: 'arc', centre: A, xAxis: [1, 0, 0], yAxis: [0, 1, 0], radius: 5, angles: [0, 2 * Math.PI], domain: [0, 31] };
  const portal = joined(line(A, [0, 0, 3]), arch([0, 0, 3], [10, 0, 3], 5), line([10, 0, 3], B));
  it.each([
    ['a half circle', [arch(A, B, 5), line(B, E), line(E, A)], 'triangle', 4],
    ['a half circle at degree 3', [arch(A, B, 5), line(B, E), line(E, A)], 'triangle', 3, { degree: 3 }],
    ['an arc of 330°', [arch(A, B, 40), line(B, E), line(E, A)], 'triangle', 6],
    ['half an ellipse in two spans', [twoSpanHalf(0, 3), line(B, E), line(E, A)], 'triangle', 4],
    ['half an ellipse at degree 3', [twoSpanHalf(0, 3), line(B, E), line(E, A)], 'triangle', 3, { degree: 3 }],
    ['a polyline that is straight', [polyline(A, [5, 0, 0], B), line(B, E), line(E, A)], 'triangle', 1],
    ['three splines', SPLINES, 'surface'],
    ['two splines', SPLINES.slice(0, 2), 'surface'],
    [
      'four splines of mixed degree',
      [spline(A, B, 8, 3, 3), spline(C, B, 9, 5, 2), spline(C, D, 12, 2, 1), spline(D, A, 7, 3, -2)],
      'surface',
      [3, 5],
    ],
    ['a polycurve of lines and an arc', [portal, line(B, C), arch(C, D, 3), backwards(line(D, A))], 'surface', [4, 4]],
    ['a lens', [arch(A, B, 3), line(A, B)], 'triangle', 4],
    ['one circle', [circle], 'surface', [4, 4]],
    ['one closed polyline', [polyline(A, [10, 0, 4], C, [0, 10, 4], A)], 'surface', [1, 1]],
    ['one closed polyline with its seam in a side', [polyline([5, 0, 0], B, E, A, [5, 0, 0])], 'triangle', 1],
    ['three joined arcs', [joined(arch(A, B, 2), arch(B, E, 3), arch(E, A, 2))], 'triangle', 4],
    [
      'the Coons patch of arcs and a spline',
      [arch(A, B, 2), arch(B, C, 5), spline(C, D, 6, 3, 2), line(A, D)],
      'surface',
      undefined,
      { method: 'coons' },
    ],
  ])('%s', async (_, curves, type, degree, options) => {
    const { patch, bound, report } = await checked(curves, { ...NO_SEARCH, ...options });
    expect(patch).toMatchObject({ type, ...(degree && { degree }) });
    expect(bound).toBeLessThan(1e-10);
    expect(report.folds).toEqual([]);
    expect(report.crease).toBeLessThan(1);
  });

  it.each([
    [100, 2, 4],
    [130, 2, 4],
    [160, 2, 4],
    [180, 2, 4],
    [200, 4, 4],
    [250, 3, 4],
    [270, 4, 4],
    [300, 4, 4],
    [330, 4, 6],
    [355, 5, 6],
  ])('an arc of %d° in %d uneven spans gives the patch of the arc itself', async (sweep, count, degree) => {
    const half = (sweep * Math.PI) / 360;
    const arc = { ...circle, yAxis: [0, 0.6, 0.8], angles: [0.4, 0.4 + 2 * half] };
    const at = (angle, reach) => [5 * reach * Math.cos(angle), 3 * reach * Math.sin(angle), 4 * reach * Math.sin(angle)];
    const stops = Array.from({ length: count + 1 }, (_, i) => 0.4 + 2 * half * (i / count) ** 1.2);
    const middles = stops.slice(1).map((to, i) => [(stops[i] + to) / 2, Math.cos((to - stops[i]) / 2)]);
    const nurbs = {
      type: 'curve',
      degree: 2,
      knots: Float64Array.from([0, ...stops.flatMap((_, i) => [i, i]), count]),
      points: Float64Array.from([...at(0.4, 1), ...middles.flatMap(([angle, cos], i) => [...at(angle, 1 / cos), ...at(stops[i + 1], 1)])]),
      weights: Float64Array.from([1, ...middles.flatMap(([, cos]) => [cos, 1])].map((weight, i) => weight * 1.3 ** i)),
    };
    const apex = add(at(0.4 + half, -1.5), [0, -1, 1]);
    const others = [line(at(stops[count], 1), apex), line(apex, at(0.4, 1))];
    const [real, stored] = [await checked([arc, ...others], NO_SEARCH), await checked([nurbs, ...others], NO_SEARCH)];
    expect(stored.patch).toMatchObject({ type: 'triangle', degree });
    expect(stored.bound).toBeLessThan(1e-10);
    expect(stored.report.residual / real.report.residual).toBeCloseTo(1, 6);
  });

  it('holds on random boundaries, with gaps, far from the origin', async () => {
    const random = seededRandom(4);
    for (let round = 0; round < 12; round++) {
      const origin = [1e6 * (round % 2), -2e5 * (round % 2), 0];
      const corners = (round % 3 ? [A, B, E] : [A, B, C, D]).map((corner) => add(corner, origin));
      const curves = corners.map((corner, i) => {
        const [from, to] = [corner, add(corners[(i + 1) % corners.length], [0, round % 4 > 1 ? 8e-4 * random() : 0, 0])];
        const bent = spline(from, to, 4 + Math.floor(3 * random()), 3, 2 * random());
        const kinds = [
          line(from, to),
          arch(from, to, 0.5 + 6 * random()),
          bent,
          { ...bent, weights: bent.knots.slice(4).map(() => 0.5 + random()) },
        ];
        const curve = kinds[Math.floor(4 * random())];
        return random() < 0.5 ? curve : backwards(curve);
      });
      const { bound } = await checked(
        curves.sort(() => random() - 0.5),
        NO_SEARCH,
      );
      expect(bound).toBeLessThan(round % 4 > 1 ? 1e-3 : 1e-7);
    }
  });
});

describe('the patch', () => {
  it('does not depend on the order or the direction of three or four curves', async () => {
    for (const curves of [
      [arch(A, B, 2), arch(B, E, 3), line(E, A)],
      [arch(A, B, 2), arch(B, C, 3), spline(C, D, 4, 3, 1), line(D, A)],
    ]) {
      const [first, second] = [
        await filled(modelOf(...curves)),
        await filled(modelOf(...curves.toReversed().with(1, backwards(curves.at(-2))))),
      ];
      expect(distance(evaluator(first.patch)(0.3, 0.2), evaluator(second.patch)(0.3, 0.2))).toBeLessThan(1e-6);
    }
  });

  it('is the same a million units from the origin', async () => {
    const far = [1e6, 2e6, -5e5];
    const near = await filled(modelOf(arch(A, B, 2), arch(B, E, 3), arch(E, A, 1)));
    const moved = await filled(modelOf(arch(far, add(B, far), 2), arch(add(B, far), add(E, far), 3), arch(add(E, far), far, 1)));
    expect(moved.report.residual / near.report.residual).toBeCloseTo(1, 5);
    expect(moved.report.area / near.report.area).toBeCloseTo(1, 5);
  });

  it('is symmetric over an equilateral domain', async () => {
    const { patch, report } = await filled(canopy(), { equilateral: true, degree: 5 });
    const [x, y] = evaluator(patch)(1 / 3, 1 / 3);
    expect(Math.hypot(x, y)).toBeLessThan(1e-3);
    expect(report.residual / residualOf(patch, { equilateral: true })).toBeCloseTo(1, 2);
  });

  it('is a cylinder by Coons, and sags to a lower residual by the direct method', async () => {
    const vault = modelOf(twoSpanHalf(0), twoSpanHalf(10), line(A, D), line(B, C));
    const [coons, direct] = [await filled(vault, { method: 'coons' }), await filled(vault)];
    expect(coons.report.area).toBeCloseTo(50 * Math.PI, 6);
    expect(coons.report.maxMeanCurvature).toBeCloseTo(1 / 10, 9);
    expect(direct.report.residual).toBeLessThan(coons.report.residual / 5);
    expect(direct.report.residual / residualOf(direct.patch)).toBeCloseTo(1, 2);
  });

  it("tends to the solution of Laplace's equation on splines", async () => {
    // z = sin πu sinh πv / sinh π, with the sine as a spline through its Greville points, corrected to fourth order.
    const top = spline([0, 1, 0], [1, 1, 0], 23, 3, 0);
    const points = top.points.map((value, at) =>
      at % 3 < 2 ? value : Math.sin(Math.PI * top.points[at - 2]) * (1 + (Math.PI / 20) ** 2 / 6),
    );
    const { patch, report } = await filled(
      modelOf({ ...top, points }, line(A, [1, 0, 0]), line(A, [0, 1, 0]), line([1, 0, 0], [1, 1, 0])),
      { degree: 6 },
    );
    const [x, y, z] = evaluator(patch)(0.4, 0.7);
    expect(z).toBeCloseTo((Math.sin(Math.PI * x) * Math.sinh(Math.PI * y)) / Math.sinh(Math.PI), 4);
    const squared = (u, v) => norm(add(...[3, 5].map((slot) => surfaceDerivatives(patch, u, v, 2)[slot]))) ** 2;
    expect(report.residual / Math.sqrt(integral('surface', squared, 150))).toBeCloseTo(1, 1);
  });

  it('is not upset by knots of opposite sides that nearly coincide', async () => {
    const [near, far] = [spline(A, B, 6, 3, 3), spline(D, C, 6, 3, 2)];
    const areaWith = async (shift) => {
      const { report, bound } = await checked([
        near,
        { ...far, knots: far.knots.map((knot) => (knot % 3 ? knot + shift : knot)) },
        line(A, D),
        line(B, C),
      ]);
      expect(bound).toBeLessThan(1e-10);
      return report.area;
    };
    const usual = await areaWith(0);
    for (const shift of [1e-15, 1e-9, 1e-6, 1e-3]) expect((await areaWith(shift)) / usual).toBeCloseTo(1, 2);
  });

  it('takes a long strip over a rectangle, where it is harmonic in the true lengths', async () => {
    // z = (x² − y²) / 200 solves Laplace's equation on 40 × 2, and not on the unit square.
    const saddle = (x, y) => [x, y, (x * x - y * y) / 200];
    const corners = [
      [-20, -1],
      [20, -1],
      [20, 1],
      [-20, 1],
    ];
    const { patch, report } = await filled(modelOf(...corners.map((from, i) => traced(saddle, from, corners[(i + 1) % 4], 2))));
    const [x, y, z] = evaluator(patch)(0.3, 0.6);
    expect([report.domain, z]).toEqual(['rectangle', expect.closeTo(saddle(x, y)[2], 3)]);
    expect(Math.max(report.aspect, 1 / report.aspect)).toBeCloseTo(20, 0);
  });
});

describe('what is done to the curves', () => {
  it.each([1e-1, 1e-2, 3e-3])('one span stands for a spline within %f, with a bound that is not slack', async (tolerance) => {
    const { patch, report, bound, notes } = await checked(SPLINES.slice(0, 2), { tolerance });
    expect(patch.type).toBe('triangle');
    expect(report.objects.map(({ approximated }) => approximated)).toEqual([true, true]);
    expect(bound).toBeLessThanOrEqual(tolerance);
    expect(bound).toBeGreaterThan(tolerance / 20);
    expect(notes).toMatch(/one Bézier span, proved to be within/);
  });

  it('keeps splines that no single span matches within the tolerance', async () => {
    const { patch, bound, notes } = await checked(SPLINES, { tolerance: 1e-8 });
    expect([patch.type, bound < 1e-11]).toEqual(['surface', true]);
    expect(notes).toMatch(/No single span was found/);
  });

  it('closes a gap within the tolerance at its middle', async () => {
    const { report, sampled, notes } = await checked([arch(A, B, 2), arch([10, 8e-4, 0], E, 2), line(E, A)], NO_SEARCH);
    expect(report.gaps.filter(({ width }) => width > 1e-12)).toEqual([
      { between: ['c0', 'c1'], at: [10, 4e-4, 0].map((x) => expect.closeTo(x, 12)), width: expect.closeTo(8e-4, 12) },
    ]);
    expect(sampled[0]).toBeCloseTo(4e-4, 6);
    expect(report.objects[0].bound).toBeLessThan(4.3e-4);
    expect(notes).toMatch(/A gap of 0.0008 m between the ends of object c0 and object c1 was closed/);
  });

  it('reconciles corner weights without changing a shape', async () => {
    const conic = (from, to, weights) =>
      bezierCurve(
        [
          from,
          add(
            [0, 0, 4],
            from.map((x, c) => (x + to[c]) / 2),
          ),
          to,
        ],
        weights,
      );
    const scaled = await checked([conic(A, B, [1, 2, 3]), conic(B, E, [5, 4, 2])], NO_SEARCH);
    const loop = await checked([conic(A, B, [1, 2, 9]), conic(B, E, [5, 4, 2]), line(E, A)], NO_SEARCH);
    const weighted = { ...spline(C, D, 7, 3, 2), weights: Float64Array.of(1, 2, 1, 3, 2, 4, 6) };
    const four = await checked([conic(A, B, [1, 2, 3]), line(B, C), weighted, line(D, A)], NO_SEARCH);
    expect([scaled.notes, loop.notes, four.notes]).toEqual(
      [/were scaled/, /reparametrised/, /reparametrised/].map((text) => expect.stringMatching(text)),
    );
    expect(Math.max(scaled.bound, loop.bound, four.bound)).toBeLessThan(1e-11);
  });

  it.each([
    [
      [line(A, B), line([10, 0.5, 0], E), line(E, A)],
      {},
      /a gap of 0.5 between object c0 at \(10, 0, 0\) and object c1 at \(10, 0.5, 0\)$/,
    ],
    [[line(A, B), line(C, D)], {}, /do not meet within the tolerance 0.001: there is a gap of 10/],
    [[line(A, B), line(B, C), line(C, D)], {}, /a gap of 10 between object c2 at \(0, 10, 0\) and object c0 at \(0, 0, 0\)/],
    [[joined(line(A, [4, 0, 0]), line([5, 0, 0], B)), line(B, E)], {}, /object c0 is broken by a gap of 1 at \(5, 0, 0\)/],
    [[arch(A, B, 2)], {}, /one open curve with no corner/],
    [[polyline(A, B, C, [5, 15, 0], D, [-3, 5, 0])], {}, /has 5 sides between its corners/],
    [[polyline(A, B, C, [5, 15, 0], D, A)], { method: 'coons' }, /has 5 sides, and above 4 there is only the direct method/],
    [[line(A, B), line(B, C), line(C, E), line(E, D), line(D, [0, 1, 0])], {}, /not one loop .* a gap of 1 between object c[04] at/],
    [[line(A, B), line(B, B)], {}, /object c1 is no longer than the tolerance/],
    [[line(A, B), line(B, [20, 0, 0]), line([20, 0, 0], A)], {}, /enclose no area/],
    [[spline(A, B, 6, 5, 2), line(B, E)], { degree: 3 }, /object c0 needs degree 5, which is more than the 3 asked for/],
    [[spline(A, B, 25, 24, 2), line(B, E)], {}, /degree 24, and the limit is 20/],
    [[spline(A, B, 200, 3, 2), spline(B, C, 200, 3, 2), line(C, D), line(D, A)], {}, /200 × 200 control points, and the limit/],
    [[line(A, B), line(B, E), line(E, A)], { method: 'coons' }, /needs four curves/],
    [[line(A, B), line(B, E), line(E, A)], { method: 'hybrid' }, /needs two curves/],
    [[arch(A, B, 2), line(B, E)], { method: 'exact' }, /needs polynomial curves/],
  ])('refuses with a message, case %#', async (curves, options, message) => {
    await expect(filled(modelOf(...curves), options)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });
});
