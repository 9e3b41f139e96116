import { describe, expect, it } from 'vitest';
import { elevateBezier } from '../../src/geometry/bezier/bernstein.js';
import { knotBreaks, piecewiseKnots } from '../../src/geometry/spline/bspline.js';
import { curveDomain, surfaceDomain } from '../../src/geometry/domain.js';
import { curveDerivatives, surfaceDerivatives, surfacePoint } from '../../src/geometry/evaluate.js';
import { bezierCurve, bezierSurface, curveSpans, surfaceSize, transposeSurface } from '../../src/geometry/spline/net.js';
import { cubicSemicircle, hemispherePatch, revolveRational } from '../../src/geometry/patches/rational-revolution.js';
import { validateFreeform } from '../../src/geometry/validate.js';
import { distance, norm, pointAt } from '../../src/geometry/vector.js';
import { reduceToBezierPieces } from '../../src/reduction/pieces/reduce.js';
import { reduceChebyshev, reduceMinimax } from '../../src/reduction/bezier/reduce.js';
import { Unreachable } from '../../src/errors.js';
import { exactDistance } from '../support/exact.js';
import { largestGap, randomNet } from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';

const random = seededRandom(8);
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const domainsOf = (shape) => (['curve', 'arc', 'polycurve'].includes(shape.type) ? [curveDomain(shape)] : surfaceDomain(shape));
const rowOf = (surface, i) => times(surfaceSize(surface)[1], (j) => pointAt(surface.points, i * surfaceSize(surface)[1] + j));
const arc = (angle) => ({
  type: 'arc',
  centre: [0, 0, 0],
  xAxis: [1, 0, 0],
  yAxis: [0, 1, 0],
  radius: 2,
  angles: [0, angle],
  domain: [0, 3],
});
const chain = (...curves) => ({
  type: 'polycurve',
  segments: curves.map((curve) => ({ curve, range: curveDomain(curve) })),
  breaks: Float64Array.from(times(curves.length + 1, (i) => i)),
});
const quinticFrom = (start) => bezierCurve([start, ...times(5, () => [random(), random(), random()])]);
const revolution = (profile) => ({
  type: 'revolution',
  profile,
  axis: [
    [0, 0, 0],
    [0, 0, 1],
  ],
  angles: [0, 2 * Math.PI],
  domain: [0, 1],
  transposed: false,
});

const loop = times(7, () => [random(), random(), random()]);
const PERIODIC = { ...bezierCurve([...loop, ...loop.slice(0, 5)]), degree: 5, knots: Float64Array.from(times(18, (i) => i)) };
const SLIVER = { ...randomNet(random, 'curve', 7), degree: 5, knots: Float64Array.of(0, 0, 0, 0, 0, 0, 0.5, 0.5 + 1e-9, 1, 1, 1, 1, 1, 1) };
const SHAPES = {
  'a curve of degree 25': randomNet(random, 'curve', 25),
  'an unclamped spline': randomNet(random, 'curve', 6, { spans: 9 }),
  'a periodic spline': PERIODIC,
  'a spline with knots a billionth apart': SLIVER,
  'weights across six decades': randomNet(random, 'curve', 7, { decades: 6 }),
  'a rational spline near 10⁶': randomNet(random, 'curve', 3, { decades: 1, offset: 1e6, spans: 4 }),
  'a circle': arc(2 * Math.PI),
  'a polycurve': chain(
    bezierCurve([
      [5, 1, 0],
      [2, 0, 0],
    ]),
    arc(Math.PI),
    quinticFrom([-2, 0, 0]),
  ),
  'a spline surface': randomNet(random, 'surface', 7, { spans: 3 }),
  'a rational surface': randomNet(random, 'surface', 4, { decades: 1.5 }),
  'a surface of revolution': revolution(quinticFrom([0, 0, 1])),
  'a sum surface': {
    type: 'sum',
    curves: [
      arc(1),
      chain(
        bezierCurve([
          [1, 1, 1],
          [0, 0, 0],
        ]),
        quinticFrom([0, 0, 0]),
      ),
    ],
    offset: [1, 2, 3],
  },
};

function reduced(source, options) {
  const { geometry, bound } = reduceToBezierPieces(source, { polynomial: true, ...options });
  validateFreeform(geometry);
  expect(domainsOf(geometry)).toEqual(domainsOf(source));
  expect(bound).toBeLessThanOrEqual(options.tolerance);
  for (let i = 0; i < 12; i++) {
    const at = domainsOf(source).map(([start, end]) => start + (end - start) * random() ** (1 + (i % 3)));
    expect(exactDistance(source, geometry, at)).toBeLessThanOrEqual(bound);
  }
  return geometry;
}

describe.each([
  ['chebyshev', reduceChebyshev],
  ['minimax', reduceMinimax],
])('Bézier pieces by the %s method', (method, reduceOne) => {
  it.each(Object.keys(SHAPES))('bring %s within the tolerance', (name) => {
    for (const [degree, ends, tolerance] of [
      [1, undefined, 0.02],
      [3, undefined, 1e-3],
      [3, [0, 1], 1e-3],
      [5, [1, 1], 1e-5],
    ]) {
      const geometry = reduced(SHAPES[name], { method, degree, ends, tolerance });
      expect(geometry.weights).toBeUndefined();
      expect(Math.max(...[geometry.degree].flat())).toBeLessThanOrEqual(degree);
      if (geometry.type !== 'curve' || geometry === SHAPES[name]) continue;
      expect(geometry.knots).toEqual(piecewiseKnots(degree, knotBreaks(degree, geometry.knots)));
    }
  });

  it("are the method's one curve as long as that meets the tolerance", () => {
    const source = randomNet(random, 'curve', 30);
    const one = reduceOne(source, 20, [2, 1]);
    const piecesAt = (shape, share) => reduced(shape, { method, degree: 20, ends: [2, 1], tolerance: share * one.bound });
    for (const shape of [source, { ...source, weights: new Float64Array(31).fill(3) }]) {
      expect(largestGap(piecesAt(shape, 1.0001).points, one.geometry.points)).toBeLessThan(1e-9);
    }
    expect(curveSpans(piecesAt(source, 0.999))).toHaveLength(2);
  });

  it("are one patch, with the method's curves as its sides, if that meets the tolerance", () => {
    const source = randomNet(random, 'surface', 7);
    const patch = reduced(source, { method, degree: 4, ends: [1, 1], tolerance: 10 });
    expect(surfaceSize(patch)).toEqual([5, 5]);
    const side = reduceOne(bezierCurve(rowOf(source, 0)), 4, [1, 1]).geometry;
    // Minimax serves all rows at once, so only the ends of one are the same.
    const count = method === 'chebyshev' ? 15 : 6;
    expect(largestGap(patch.points.subarray(0, count), side.points.subarray(0, count))).toBeLessThan(1e-13);
  });

  it('take a short arc in one piece', () => expect(curveSpans(reduced(arc(1), { method, degree: 5, tolerance: 1e-4 }))).toHaveLength(1));

  it.each(['an unclamped spline', 'a circle', 'a curve of degree 25'])('keep the end orders on every piece of %s', (name) => {
    const source = SHAPES[name];
    const spans = curveSpans(reduced(source, { method, degree: 5, ends: [2, 1], tolerance: 1e-6 }));
    expect(spans.length).toBeGreaterThan(3);
    for (const span of spans) {
      curveDomain(span).forEach((t, end) =>
        curveDerivatives(source, t, 2 - end, !!end).forEach((wanted, k) =>
          expect(distance(curveDerivatives(span, t, 2)[k], wanted)).toBeLessThan(1e-9 * (1 + norm(wanted))),
        ),
      );
    }
  });

  it('join the patches of a rational surface with one tangent plane', () => {
    const surface = reduced(SHAPES['a rational surface'], { method, degree: 4, tolerance: 1e-4 });
    for (const view of [surface, transposeSurface(surface)]) {
      const cuts = knotBreaks(4, view.knots[0]).slice(1, -1);
      expect(cuts.length).toBeGreaterThan(1);
      for (const u of cuts) expect(distance(...[u - 1e-13, u].map((at) => surfaceDerivatives(view, at, 0.37, 1)[1]))).toBeLessThan(1e-9);
    }
  });

  it('find a lower degree in disguise without a cut of their own', () => {
    const points = [[0, 0, 0], ...times(3, () => [random(), random(), 0])];
    const cubics = [points, [points[3], [1, 2, 0], [2, 2, 1], [3, 0, 0]]].map((own) => bezierCurve(own).points);
    const [first, second] = cubics.map((own) => elevateBezier(own, 3, 7));
    const source = {
      type: 'curve',
      degree: 7,
      knots: piecewiseKnots(7, [0, 0.3, 1]),
      points: Float64Array.from([...first, ...second.subarray(3)]),
    };
    const { points: found } = reduced(source, { method, degree: 3, ends: [0, 0], tolerance: 1e-9 });
    expect(largestGap(found, [...cubics[0], ...cubics[1].subarray(3)])).toBeLessThan(1e-13);
  });

  it('keep a closed curve closed', () => {
    for (const source of [PERIODIC, arc(2 * Math.PI)]) {
      const { points } = reduced(source, { method, degree: 3, ends: [0, 0], tolerance: 1e-3 });
      expect(points.subarray(-3)).toEqual(points.subarray(0, 3));
    }
  });

  it.each([3, 8, 30, 64])('keep poles and seams, at degree %i', (degree) => {
    const bowl = reduceToBezierPieces(hemispherePatch(), { method, degree, tolerance: 1e-4, polynomial: true }).geometry;
    for (const i of [0, surfaceSize(bowl)[0] - 1]) expect(new Set(rowOf(bowl, i).map(String)).size).toBe(1);
    const profile = { ...quinticFrom([0, 0, 1]), weights: Float64Array.of(1, 2, 1, 3, 1, 1) };
    const vase = reduceToBezierPieces(revolution(profile), { method, degree, tolerance: 1e-4, polynomial: true }).geometry;
    expect(rowOf(vase, surfaceSize(vase)[0] - 1)).toEqual(rowOf(vase, 0));
    expect(new Set(rowOf(transposeSurface(vase), 0).map(String)).size).toBe(1);
  });

  it('leave a direction that meets the target alone, and its circles exact', () => {
    const source = revolveRational(
      bezierCurve(
        times(8, (i) => [0, 1 + random(), i]),
        times(8, () => 0.5 + random()),
      ),
      cubicSemicircle(),
    );
    for (const transposed of [false, true]) {
      const turn = (surface) => (transposed ? transposeSurface(surface) : surface);
      const surface = turn(reduced(turn(source), { method, degree: 3, ends: [0, 0], tolerance: 1e-3, polynomial: false }));
      expect(surface.knots[1]).toEqual(source.knots[1]);
      const radii = [0, 0.3, 0.8].map((v) => Math.hypot(...surfacePoint(surface, 0.41, v).slice(0, 2)));
      expect(Math.max(...radii) - Math.min(...radii)).toBeLessThan(1e-14);
    }
  });

  it('follow the tolerance down ten decades, at the rate of the degree', () => {
    const counts = [1e-1, 1e-3, 1e-7, 1e-11].map(
      (tolerance) => curveSpans(reduced(SHAPES['a curve of degree 25'], { method, degree: 3, tolerance })).length,
    );
    expect(counts[3] / counts[2]).toBeCloseTo(10, 0);
  });

  it('bridge a narrow gap in a polycurve, and refuse a wide one', () => {
    const gapped = chain(
      bezierCurve([
        [1, 1, 1],
        [0, 0, 0],
      ]),
      quinticFrom([0, 0, 1e-3]),
    );
    reduced(gapped, { method, degree: 3, tolerance: 7e-4 });
    expect(() => reduced(gapped, { method, degree: 3, tolerance: 4e-4 })).toThrow('gap of 0.00100');
  });

  it('refuse a tolerance below rounding, or one that takes too many pieces', () => {
    for (const [name, degree, tolerance, reason] of [
      ['a curve of degree 25', 3, 1e-18, 'rounding'],
      ['a rational spline near 10⁶', 3, 1e-11, 'rounding'],
      ['a circle', 1, 1e-11, 'too many'],
      ['a rational surface', 2, 1e-10, 'too many'],
    ]) {
      const attempt = () => reduceToBezierPieces(SHAPES[name], { method, degree, tolerance, polynomial: true });
      expect(attempt).toThrow(Unreachable);
      expect(attempt).toThrow(reason);
    }
  });
});

it('needs fewer pieces by minimax than by Chebyshev', () => {
  const [chebyshev, minimax] = ['chebyshev', 'minimax'].map(
    (method) => curveSpans(reduced(SHAPES['a curve of degree 25'], { method, degree: 5, tolerance: 1e-7 })).length,
  );
  expect(minimax).toBeLessThan(0.85 * chebyshev);
});

it('returns what meets the target as it is', () => {
  for (const source of [
    arc(1),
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
  ]) {
    expect(reduceToBezierPieces(source, { method: 'minimax', degree: 3, tolerance: 1e-3 }).geometry).toBe(source);
  }
});

it('refuses bad options', () => {
  const attempt =
    (options, source = PERIODIC) =>
    () =>
      reduceToBezierPieces(source, { method: 'minimax', degree: 3, tolerance: 1e-3, ...options });
  expect(attempt({ ends: [2, 2] })).toThrow('need degree 5');
  expect(attempt({ method: 'spline' })).toThrow('chebyshev or minimax');
  expect(attempt({ tolerance: 0 })).toThrow('positive number');
  expect(attempt({ degree: 0 })).toThrow('whole number from 1');
  expect(attempt({}, { ...PERIODIC, radii: PERIODIC.points.map(() => 1) })).toThrow('interval net');
});
