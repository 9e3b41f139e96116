import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { elevateBezier } from '../../src/geometry/bezier/bernstein.js';
import { piecewiseKnots } from '../../src/geometry/spline/bspline.js';
import { curveBreaks, curveDomain, isCurve, surfaceBreaks, surfaceDomain } from '../../src/geometry/domain.js';
import { curveDerivatives, curvePoint, surfaceDerivatives, surfacePoint, trianglePoint } from '../../src/geometry/evaluate.js';
import { bezierCurve, curveSpans, surfaceSize, transposeSurface } from '../../src/geometry/spline/net.js';
import { validateFreeform } from '../../src/geometry/validate.js';
import { distance, norm, normalize, pointAt } from '../../src/geometry/vector.js';
import { reduceFreeform } from '../../src/reduction/reduce-freeform.js';
import { meetsTarget } from '../../src/reduction/target.js';
import { exactDistance } from '../support/exact.js';
import { hardArc, hardCurve, hardNet, hardSurface, hardship, parameterIn } from '../support/hard-shapes.js';
import { circle, meridian, nurbsCurve, quintic, revolved, vaseProfile, wavyPatch } from '../support/plain-shapes.js';
import { seededRandom } from '../support/random.js';

/** Reduces, and checks what must hold of every result. */
function reduced(source, options = {}) {
  const goal = { degree: 3, tolerance: 1e-3, polynomial: true, ...options };
  const { geometry, bound } = reduceFreeform(source, goal);
  validateFreeform(geometry);
  expect(meetsTarget(geometry, goal)).toBe(true);
  expect(bound).toBeLessThanOrEqual(goal.tolerance);
  const domainOf = isCurve(source) ? curveDomain : surfaceDomain;
  expect(domainOf(geometry)).toEqual(domainOf(source));
  const random = seededRandom(7);
  for (const shape of [source, geometry, source, geometry]) {
    const at = (isCurve(shape) ? [curveBreaks(shape)] : surfaceBreaks(shape)).map((along) => parameterIn(random, along));
    expect(exactDistance(source, geometry, at)).toBeLessThanOrEqual(bound);
  }
  return geometry;
}

/** The inner knots that are repeated, with their multiplicities. */
function repeatedKnots(knots) {
  const inner = [...knots].filter((t) => t > knots[0] && t < knots.at(-1));
  return [...new Set(inner)].map((t) => [t, inner.filter((other) => other === t).length]).filter(([, copies]) => copies > 1);
}

const expectNear = (a, b, within = 1e-9) => expect(distance(a, b)).toBeLessThan(within * (1 + norm(a)));
const chain = (...curves) => ({
  type: 'polycurve',
  segments: curves.map((curve) => ({ curve, range: curveDomain(curve) })),
  breaks: Float64Array.from({ length: curves.length + 1 }, (_, i) => i),
});
const quarter = {
  type: 'arc',
  centre: [80, 30, 0],
  xAxis: [0, -1, 0],
  yAxis: [1, 0, 0],
  radius: 20,
  angles: [0, Math.PI / 2],
  domain: [2, 5],
};

describe('any net, to any degree', () => {
  it('curves', () =>
    fc.assert(
      fc.property(hardship, fc.integer({ min: 2, max: 25 }), fc.integer({ min: 1, max: 7 }), (options, p, degree) => {
        reduced(hardCurve(options, p), { degree, tolerance: degree < 3 ? 0.02 : 1e-4 });
      }),
      { numRuns: 50 },
    ));

  it('surfaces', () =>
    fc.assert(
      fc.property(hardship, fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 6 }), fc.boolean(), (options, p, q, polynomial) => {
        reduced(hardSurface(options, [p, q]), { tolerance: 0.3, polynomial });
      }),
      { numRuns: 25 },
    ));

  it('arcs', () =>
    fc.assert(
      fc.property(hardship, (options) => void reduced(hardArc(options), { tolerance: 1e-5 })),
      { numRuns: 10 },
    ));

  it.each([1e-1, 1e-3, 1e-6, 1e-9])('at a tolerance of %d, with points growing as its fourth root', (tolerance) => {
    expect(reduced(quintic, { tolerance }).points.length / 3).toBeLessThan(5 + 3.2 * tolerance ** -0.25);
  });

  it.each([1e-12, 1e12])('at a scale of %d, with the same knots', (factor) => {
    const scaled = reduced({ ...quintic, points: quintic.points.map((x) => x * factor) }, { tolerance: 1e-3 * factor });
    expect(scaled.knots.length).toBe(reduced(quintic).knots.length);
  });

  it('a triangle, as a tensor patch', () => {
    const triangle = { type: 'triangle', degree: 5, ...hardNet(seededRandom(3), 21, { decades: 0.3, offset: 0 }) };
    const { geometry, bound } = reduceFreeform(triangle, { degree: 3, tolerance: 0.01, polynomial: true });
    for (const [s, t] of [
      [0.2, 0.3],
      [0.9, 0.8],
      [1, 0.5],
    ]) {
      expect(distance(surfacePoint(geometry, s, t), trianglePoint(triangle, s, (1 - s) * t))).toBeLessThan(bound);
    }
  });
});

describe('what stays', () => {
  it('a smooth curve is C², with its very end points and its end tangents', () => {
    const result = reduced(quintic);
    expect(repeatedKnots(result.knots)).toEqual([]);
    expect([pointAt(result.points, 0), [...result.points.slice(-3)]]).toEqual([
      [0, 0, 0],
      [80, 10, 0],
    ]);
    for (const t of [0, 1]) expectNear(curveDerivatives(result, t, 1)[1], curveDerivatives(quintic, t, 1)[1]);
  });

  it('the tangent at an end where the curve is at rest', () => {
    const result = reduced(
      bezierCurve([
        [0, 0, 0],
        [0, 0, 0],
        [10, 10, 0],
        [30, -20, 0],
        [40, 9, 3],
        [50, 0, 0],
      ]),
      { tolerance: 0.1 },
    );
    expectNear(normalize(pointAt(result.points, 2)), normalize([1, 1, 0]));
  });

  it('stacked end points, to the last bit, since an evaluator would take their difference for the tangent', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 1e6 }), (seed) => {
        const source = hardCurve({ seed, decades: 0, offset: 7.3, knots: 'uneven' }, 5);
        const points = source.points.slice().copyWithin(3, 0, 3).copyWithin(-6, -3);
        const result = reduceFreeform({ ...source, points }, { degree: 3, tolerance: 0.01, polynomial: true }).geometry;
        expect([result.points.slice(0, 6), result.points.slice(-6)]).toEqual([points.slice(0, 6), points.slice(-6)]);
      }),
      { numRuns: 30 },
    );
  });

  it('a kink, however slight beside the tolerance, with the tangents on both sides', () => {
    const source = chain(
      quintic,
      bezierCurve([
        [80, 10, 0],
        [100, 25.1, -5],
        [120, 0, 0],
        [130, 5, 9],
        [140, 0, 0],
      ]),
    );
    const result = reduced(source, { tolerance: 2 });
    expect(repeatedKnots(result.knots)).toEqual([[1, 3]]);
    for (const fromLeft of [true, false]) {
      curveDerivatives(result, 1, 1, fromLeft).forEach((value, k) => expectNear(value, curveDerivatives(source, 1, 1, fromLeft)[k]));
    }
  });

  it('a corner made of stacked control points', () => {
    const points = [[0, 0, 0], [5, 1, 0], ...Array(4).fill([10, 10, 0]), [15, 1, 0], [20, 0, 0]];
    expectNear(curvePoint(reduced(nurbsCurve(4, piecewiseKnots(4, [0, 1, 2, 3, 4], 1), points), { tolerance: 0.1 }), 2), [10, 10, 0]);
  });

  it('a circle is C¹ at its joints, as the source is', () => {
    expect(repeatedKnots(reduced(circle(50)).knots)).toEqual([
      [1, 2],
      [2, 2],
      [3, 2],
    ]);
  });

  it('a periodic curve is closed, and C² across its seam', () => {
    const ring = Array.from({ length: 7 }, (_, i) => [(20 + 9 * (i % 2)) * Math.cos(i * 0.8976), 20 * Math.sin(i * 0.8976), i % 3]);
    const result = reduced(
      nurbsCurve(
        5,
        Array.from({ length: 18 }, (_, i) => i),
        [...ring, ...ring.slice(0, 5)],
      ),
      { tolerance: 0.01 },
    );
    expect([...result.points.slice(-3)]).toEqual(pointAt(result.points, 0));
    curveDerivatives(result, 5, 2).forEach((value, k) => expectNear(value, curveDerivatives(result, 12, 2)[k]));
  });

  it('a loop is still a loop at degree 1, however loose the tolerance', () => {
    expect(reduced({ ...quarter, angles: [0, 2 * Math.PI] }, { degree: 1, tolerance: 1e3 }).points.length / 3).toBeGreaterThanOrEqual(4);
  });

  it.each([
    ['a rational sphere', revolved(meridian)],
    [
      'a revolution by angle',
      {
        type: 'revolution',
        profile: vaseProfile,
        axis: [
          [0, 0, 0],
          [0, 0, 2],
        ],
        angles: [0, 2 * Math.PI],
        domain: [0, 7],
        transposed: false,
      },
    ],
  ])('%s keeps its poles and its smooth seam exactly', (_, source) => {
    const result = reduced(source, { tolerance: 0.01 });
    const [rows, columns] = surfaceSize(result);
    const [[u0, u1], [v0, v1]] = surfaceDomain(result);
    for (let i = 0; i < rows; i++) {
      for (const j of [0, columns - 1]) expect(pointAt(result.points, i * columns + j)).toEqual(pointAt(result.points, j));
    }
    expect(result.points.slice(-3 * columns)).toEqual(result.points.slice(0, 3 * columns));
    expectNear(surfaceDerivatives(result, u0, 0.3 * v1 + v0, 1)[1], surfaceDerivatives(result, u1, 0.3 * v1 + v0, 1)[1]);
  });

  it('a flat curve stays exactly in its plane', () => {
    const flat = { ...quintic, points: quintic.points.map((x, i) => (i % 3 === 2 ? 0.1 : x)) };
    expect(new Set(reduced(flat).points.filter((_, i) => i % 3 === 2))).toEqual(new Set([0.1]));
  });
});

describe('no more is changed than must be', () => {
  it.each([circle(5), quarter, revolved(meridian), wavyPatch(3, 2)])('a $type that meets the target is the same object', (source) => {
    expect(reduceFreeform(source, { degree: 3, tolerance: 1e-3, polynomial: false })).toEqual({ geometry: source, bound: 0 });
  });

  it.each([false, true])('a direction that meets the target keeps its knots, and its circles stay exact (transposed: %s)', (flip) => {
    const turn = flip ? transposeSurface : (surface) => surface;
    const result = turn(reduced(turn(revolved(vaseProfile)), { polynomial: false }));
    expect([result.degree, result.knots[0]]).toEqual([[2, 3], circle(1).knots]);
    const radii = [0, 0.37, 1.5, 3.9].map((u) => Math.hypot(...surfacePoint(result, u, 0.41).slice(0, 2)));
    expect(Math.max(...radii) - Math.min(...radii)).toBeLessThan(1e-12);
  });

  it('a cylinder with no weights is still straight along its axis', () => {
    const result = reduced(
      revolved(
        bezierCurve([
          [5, 0, 0],
          [5, 0, 9],
        ]),
      ),
    );
    expect([result.degree, surfaceSize(result)[1]]).toEqual([[3, 1], 2]);
  });

  it('weights that are all equal are only dropped', () => {
    const plain = bezierCurve([
      [0, 0, 0],
      [1, 2, 0],
      [3, 0, 0],
    ]);
    expect(reduced({ ...plain, weights: Float64Array.of(2, 2, 2) })).toEqual(plain);
  });

  it('arcs in a polycurve, the turn of a revolution and the circle of a sum stay exact', () => {
    expect(reduced(chain(quintic, quarter), { polynomial: false }).segments[1].curve).toBe(quarter);
    const revolution = {
      type: 'revolution',
      profile: vaseProfile,
      axis: [
        [0, 0, 0],
        [0, 0, 1],
      ],
      angles: [0, 3],
      domain: [0, 1],
      transposed: true,
    };
    expect(reduced(revolution, { polynomial: false })).toMatchObject({ type: 'revolution', angles: [0, 3], profile: { degree: 3 } });
    expect(reduced({ type: 'sum', curves: [quarter, vaseProfile], offset: [1, 2, 3] }, { polynomial: false }).curves[0]).toBe(quarter);
  });

  it('a revolved polyline keeps its straight profile', () => {
    const profile = chain(
      bezierCurve([
        [3, 0, 0],
        [5, 0, 4],
      ]),
      bezierCurve([
        [5, 0, 4],
        [2, 0, 9],
      ]),
    );
    const result = reduced({
      type: 'revolution',
      profile,
      axis: [
        [0, 0, 0],
        [0, 0, 1],
      ],
      angles: [0, 2],
      domain: [0, 1],
      transposed: false,
    });
    expect([result.degree, [...result.knots[1]]]).toEqual([
      [3, 1],
      [0, 0, 1, 2, 2],
    ]);
  });
});

describe('few control points', () => {
  /** A cubic spline in disguise: Bézier pieces of degree 5. */
  function disguised(cubic) {
    const points = curveSpans(cubic).flatMap((span, i) => [...elevateBezier(span.points, 3, 5).subarray(i ? 3 : 0)]);
    return nurbsCurve(5, piecewiseKnots(5, curveBreaks(cubic)), points);
  }

  it('a revolution to a high degree is fitted, not left as its enclosure', () => {
    const revolution = {
      type: 'revolution',
      profile: vaseProfile,
      axis: [
        [0, 0, 0],
        [0, 0, 1],
      ],
      angles: [0, 6],
      domain: [0, 1],
      transposed: false,
    };
    expect(surfaceSize(reduced(revolution, { degree: 9 }))[0]).toBeLessThan(16);
  });

  it('a looser tolerance never costs many more points', () => {
    const ring = Array.from({ length: 7 }, (_, i) => [20 + (4 + 0.3 * (i % 3)) * Math.cos(i * 0.8976), 0, 4 * Math.sin(i * 0.8976)]);
    const profile = nurbsCurve(
      5,
      Array.from({ length: 18 }, (_, i) => i),
      [...ring, ...ring.slice(0, 5)],
    );
    const torus = {
      type: 'revolution',
      profile,
      axis: [
        [0, 0, 0],
        [0, 0, 1],
      ],
      angles: [0, 2 * Math.PI],
      domain: [0, 1],
      transposed: false,
    };
    const sizes = Array.from(
      { length: 16 },
      (_, i) => reduceFreeform(torus, { degree: 3, tolerance: 0.02 * 0.75 ** i, polynomial: true }).geometry.points.length,
    );
    sizes.slice(1).forEach((size, i) => expect(sizes[i]).toBeLessThan(1.13 * size));
  });

  it.each([2, 3])('a very narrow span at a corner is refined there only (degree %d)', (degree) => {
    const knots = piecewiseKnots(4, [0, 1e-12, 1], 1);
    const surface = { type: 'surface', degree: [4, 4], knots: [knots, knots], ...hardNet(seededRandom(9), 36, { decades: 0, offset: 0 }) };
    expect(reduced(surface, { degree, tolerance: 0.1 }).points.length / 3).toBeLessThan(4000);
  });

  it('a cubic in disguise comes back as itself', () => {
    const cubic = hardCurve({ seed: 4, decades: 0, offset: 0, knots: 'uneven' }, 3, 6);
    const result = reduced(disguised(cubic), { tolerance: 1e-8 });
    expect(result.knots).toEqual(cubic.knots);
    result.points.forEach((x, i) => expect(x).toBeCloseTo(cubic.points[i], 10));
  });

  it('joints that the tolerance cannot see get no knots', () => {
    const breaks = Array.from({ length: 301 }, (_, i) => i / 300);
    const knots = piecewiseKnots(3, breaks, 1);
    const points = Array.from({ length: 303 }, (_, i) => (knots[i + 1] + knots[i + 2] + knots[i + 3]) / 3).map((t) => [
      100 * t,
      20 * Math.sin(4 * t),
      0,
    ]);
    const result = reduced(disguised(nurbsCurve(3, knots, points)), { tolerance: 0.01 });
    expect(result.points.length / 3).toBeLessThan(14);
    expect(repeatedKnots(result.knots)).toEqual([]);
  });
});

describe('what cannot be done says why', () => {
  const attempt = (source, options) => () => reduceFreeform(source, { degree: 3, polynomial: true, ...options });
  const parted = (gap) =>
    chain(
      quintic,
      bezierCurve([
        [80, 10 + gap, 0],
        [90, 0, 0],
      ]),
    );

  it('a tolerance below rounding', () => expect(attempt(quintic, { tolerance: 1e-14 })).toThrow(/too near to rounding/));
  it('more points than the limit', () => expect(attempt(wavyPatch(5, 5), { degree: 1, tolerance: 1e-8 })).toThrow(/control points/));

  it('a gap wider than the tolerance can bridge', () => {
    reduced(parted(1e-3));
    expect(attempt(parted(0.01), { tolerance: 1e-3 })).toThrow(/gap of 0.0100 at the parameter 1,/);
  });
});
