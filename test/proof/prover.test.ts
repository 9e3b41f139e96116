import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { piecewiseKnots } from '../../src/geometry/spline/bspline.js';
import { curveBreaks, surfaceBreaks } from '../../src/geometry/domain.js';
import { bezierCurve, bezierSurface, curveSpans } from '../../src/geometry/spline/net.js';
import { prove } from '../../src/proof/prover.js';
import { Exact, exactDistance } from '../support/exact.js';
import { hardCurve, hardNet, hardSurface, hardship, parameterIn } from '../support/hard-shapes.js';
import { seededRandom } from '../support/random.js';

const breaksOf = (net) => (net.type === 'curve' ? [curveBreaks(net)] : surfaceBreaks(net));
const nudged = (net, random, by) => ({ ...net, points: net.points.map((x) => x + by * (2 * random() - 1)) });

/** The same curve but for rounding, with other knots and points. */
function inPieces(curve) {
  const spans = curveSpans(curve);
  const join = (key) => Float64Array.from(spans.flatMap((span) => [...span[key]]));
  return {
    ...curve,
    knots: piecewiseKnots(curve.degree, curveBreaks(curve), curve.degree + 1),
    points: join('points'),
    ...(curve.weights && { weights: join('weights') }),
  };
}

/** Returns the largest exact distance that it met. */
function expectSound(source, candidate, seed, samples) {
  const proof = prove(source, candidate);
  const random = seededRandom(seed);
  const places = [proof.at, ...Array.from({ length: samples }, () => breaksOf(source).map((along) => parameterIn(random, along)))];
  const distances = places.map((at) => exactDistance(source, candidate, at));
  expect(Math.max(...distances)).toBeLessThanOrEqual(proof.bound);
  // The witness may be the near side of a jump. Its parameter is rounded, which shows on a span a billionth wide.
  const justBefore = exactDistance(
    source,
    candidate,
    proof.at.map((t) => Exact.of(t).sub(2 ** -100)),
  );
  expect(Math.max(distances[0], justBefore)).toBeGreaterThanOrEqual(proof.attained * 0.98);
  expect(proof.bound).toBeLessThanOrEqual(1.0501 * proof.attained + 2.5 * proof.rounding);
  return { ...proof, met: Math.max(...distances) };
}

describe('against exact rationals, the bound holds and is tight', () => {
  const degree = fc.integer({ min: 1, max: 25 });

  it('for a curve and a nudged copy with other knots', () =>
    fc.assert(
      fc.property(hardship, degree, fc.constantFrom(1e-9, 1e-4, 1), (options, p, by) => {
        const curve = hardCurve(options, p);
        expectSound(curve, nudged(inPieces(curve), seededRandom(options.seed), by), options.seed, 5);
      }),
      { numRuns: 60 },
    ));

  it('for unrelated curves of different degrees', () =>
    fc.assert(
      fc.property(hardship, degree, degree, fc.constantFrom(0, 6), (options, p, q, decades) => {
        const curve = hardCurve(options, p);
        const breaks = curveBreaks(curve);
        const knots = piecewiseKnots(q, [breaks[0], (breaks[0] + 2 * breaks.at(-1)) / 3, breaks.at(-1)], 1);
        expectSound(
          curve,
          { type: 'curve', degree: q, knots, ...hardNet(seededRandom(options.seed + 1), q + 2, { ...options, decades }) },
          options.seed,
          5,
        );
      }),
      { numRuns: 40 },
    ));

  it('for surfaces', () =>
    fc.assert(
      fc.property(hardship, degree, fc.integer({ min: 1, max: 5 }), fc.boolean(), (options, p, q, related) => {
        const surface = hardSurface(options, options.seed % 2 ? [p, q] : [q, p]);
        const random = seededRandom(options.seed);
        const knots = surfaceBreaks(surface).map((along) =>
          piecewiseKnots(3, [along[0], (2 * along[0] + along.at(-1)) / 3, along.at(-1)], 1),
        );
        const other = { type: 'surface', degree: [3, 3], knots, ...hardNet(random, 25, { ...options, decades: 0 }) };
        expectSound(surface, related ? nudged(surface, random, 1e-5) : other, options.seed, 3);
      }),
      { numRuns: 30 },
    ));

  it('for a surface of degree 25 both ways', () => {
    const surface = hardSurface({ seed: 5, decades: 6, offset: 1e6, knots: 'even' }, [25, 25], 1);
    expectSound(
      surface,
      bezierSurface([
        [
          [1e6, 1e6, 1e6],
          [1e6, 1e6 + 1, 1e6],
        ],
        [
          [1e6 + 1, 1e6, 1e6],
          [1e6, 1e6, 1e6 + 1],
        ],
      ]),
      5,
      2,
    );
  });

  it('where only rounding parts the two, which the hull alone would miss', () => {
    let missed = 0;
    fc.assert(
      fc.property(hardship, degree, (options, p) => {
        const curve = hardCurve(options, p);
        const { bound, rounding, met } = expectSound(curve, inPieces(curve), options.seed, 4);
        expect(bound).toBeLessThan(1e-10 + 5e-14 * options.offset);
        if (met > bound - rounding) missed++;
      }),
      { numRuns: 40 },
    );
    expect(missed).toBeGreaterThan(0);
  });
});

describe('deciding', () => {
  const line = bezierCurve([
    [0, 0, 0],
    [3, 0, 0],
  ]);
  // 3t(1 − t)², whose peak is 4/9 at t = 1/3, where no halving lands.
  const bump = bezierCurve([
    [0, 0, 0],
    [1, 1, 0],
    [2, 0, 0],
    [3, 0, 0],
  ]);

  it('refines to either side of a tolerance a billionth from the truth', () => {
    expect(prove(line, bump, { tolerance: 4 / 9 + 1e-9 }).bound).toBeLessThanOrEqual(4 / 9 + 1e-9);
    const { attained, at } = prove(line, bump, { tolerance: 4 / 9 - 1e-9 });
    expect(attained).toBeGreaterThan(4 / 9 - 1e-9);
    expect(at[0]).toBeCloseTo(1 / 3, 4);
  });

  it('brackets a tolerance that rounding hides', () => {
    const { bound, attained } = prove(line, bump, { tolerance: 4 / 9 });
    expect(attained).toBeLessThan(4 / 9);
    expect(bound).toBeGreaterThan(4 / 9);
    expect(bound - attained).toBeLessThan(1e-12);
  });

  it('finds a spike a billionth of the domain wide', () => {
    const knots = Float64Array.of(0, 0, 0.3, 0.3 + 5e-10, 0.3 + 1e-9, 1, 1);
    const points = Float64Array.from([...knots.subarray(1, 6)].flatMap((t, i) => [3 * t, i === 2 ? 0.25 : 0, 0]));
    const { bound, attained, at } = prove(line, { type: 'curve', degree: 1, knots, points });
    expect([bound, attained, at[0]]).toEqual([expect.closeTo(0.25, 10), expect.closeTo(0.25, 10), 0.3 + 5e-10]);
  });

  it('measures as a transform places the two', () => {
    const { bound } = prove(line, bump, { precision: 1e-6, transform: [100, 0, 0, 5, 0, 9, 0, 5, 0, 0, 1, 5, 0, 0, 0, 1] });
    expect(bound).toBeGreaterThanOrEqual(4);
    expect(bound).toBeLessThan(4.0001);
  });
});

describe('a candidate is not trusted', () => {
  const curve = bezierCurve([
    [0, 0, 0],
    [1, 1, 0],
    [2, 0, 0],
  ]);

  it.each([NaN, Infinity, 1e200])('a coordinate of %s has no bound', (value) => {
    expect(prove(curve, { ...curve, points: curve.points.with(4, value) }).bound).toBe(Infinity);
  });

  it.each([
    ['a negative weight', { weights: Float64Array.of(1, -1, 1) }, /do not make a NURBS/],
    ['falling knots', { knots: Float64Array.of(0, 0, 0, 1, 0.5, 1) }, /do not make a NURBS/],
    ['a missing point', { points: curve.points.subarray(3) }, /do not make a NURBS/],
    ['another domain', { knots: Float64Array.of(0, 0, 0, 2, 2, 2) }, /domains differ/],
  ])('%s is refused', (_, change, message) => expect(() => prove(curve, { ...curve, ...change })).toThrow(message));
});
