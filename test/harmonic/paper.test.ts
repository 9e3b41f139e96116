import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { octant } from '../../samples/sources/canopy.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import { triangleIndex, triangleIndices, triangleSize } from '../../src/geometry/triangle/net.js';
import { distance, pointAt } from '../../src/geometry/vector.js';
import { biharmonicTriangle, harmonicTriangle, laplacianNet } from '../../src/harmonic/solve/exact.js';
import { fairPatch } from '../../src/harmonic/solve/fair.js';
import { hybridPatch } from '../../src/harmonic/solve/hybrid.js';
import { seededRandom } from '../support/random.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { evaluator, residualOf, sampledDeviation } from './oracle.js';
import { EXAMPLES, filled, modelOf, traced } from './shapes.js';

const ROWS = { secondRows: ['Rows'], rightAngle: true };
const largest = (values) => Math.max(...values.map(Math.abs));

function randomTriangle(degree, seed) {
  const random = seededRandom(seed);
  return { type: 'triangle', degree, points: new Float64Array(3 * triangleSize(degree)).map(random) };
}

describe('exact polynomial triangles', () => {
  it.each([2, 3, 4, 5, 8])('is harmonic at degree %i, and moves only every fourth point of k = 0', (degree) => {
    const given = randomTriangle(degree, degree);
    const patch = harmonicTriangle(given);
    expect(largest(laplacianNet(patch))).toBeLessThan(1e-10 * largest(patch.points));
    expect(residualOf(patch)).toBeLessThan(1e-5 * largest(patch.points));
    expect(residualOf(given)).toBeGreaterThan(0.5);
    const moved = triangleIndices(degree).filter(
      ([, j, k], at) => j * k === 0 && distance(pointAt(patch.points, at), pointAt(given.points, at)) > 0,
    );
    expect(moved.map(([, j, k]) => [j, k]).sort()).toEqual(
      [
        [4, 0],
        [8, 0],
      ].slice(0, degree >> 2),
    );
  });

  it.each([4, 5, 7])('is biharmonic at degree %i, with the rows i ≤ 1 and j ≤ 1 kept', (degree) => {
    const given = randomTriangle(degree, degree);
    const patch = biharmonicTriangle(given);
    expect(largest(laplacianNet(patch, true))).toBeLessThan(1e-9 * largest(patch.points));
    expect(residualOf(patch, { biharmonic: true })).toBeLessThan(1e-2 * residualOf(given, { biharmonic: true }));
    triangleIndices(degree).forEach(
      ([i, j], at) => Math.min(i, j) <= 1 && expect(pointAt(patch.points, at)).toEqual(pointAt(given.points, at)),
    );
  });

  it('refuses weights', () => {
    expect(() => harmonicTriangle({ ...randomTriangle(2, 1), weights: Float64Array.of(1, 2, 1, 1, 1, 1) })).toThrow(/polynomial/);
  });

  const quartics = modelOf(
    bezierCurve([
      [0, 4, 0],
      [0, 3, 1],
      [0, 2, 0],
      [0, 1, 1],
      [0, 0, 0],
    ]),
    bezierCurve([
      [4, 0, 0],
      [3, 0, 2],
      [2, 0, 0],
      [1, 0, 0],
      [0, 0, 0],
    ]),
  );

  it('keeps two quartic edges by default, and says that they allow no exact patch', async () => {
    const { report, notes } = await filled(quartics);
    expect(report).toMatchObject({ pass: true, exact: false, patch: { degree: 4, rational: false } });
    expect(Math.max(...report.objects.map(({ bound }) => bound))).toBeLessThan(1e-12);
    expect(notes).toMatch(/From degree 4, two edges do not in general allow an exactly harmonic patch/);
  });

  it('moves an edge for an exact patch only as far as the tolerance allows, and says so', async () => {
    const refused = await filled(quartics, { method: 'exact' });
    expect(refused.model).toBe(quartics);
    expect(refused.report).toMatchObject({
      pass: false,
      objects: [{ status: 'unchanged' }, { status: 'failed', reason: expect.stringMatching(/from degree 4/) }],
    });
    const { report, patch, notes } = await filled(quartics, { method: 'exact', tolerance: 1000 });
    expect(report.exact).toBe(true);
    expect(notes).toMatch(/along object c1 was moved, by at most/);
    expect(sampledDeviation(quartics.objects[1].geometry, patch, ['k=0'])).toBeLessThanOrEqual(report.objects[1].bound);
  });
});

describe('the direct method', () => {
  const cases = [...EXAMPLES.map((model) => [model, {}]), [octant(), ROWS]];

  it.each([2.961, 1.447, 3.017, 0.439, 54.19].map((best, i) => [i + 1, best]))(
    'comes within 0.1%% of the best known on Example %i',
    async (number, best) => {
      const [model, options] = cases[number - 1];
      const { report, patch } = await filled(model, options);
      const residual = residualOf(patch, { biharmonic: number === 5 });
      expect(residual).toBeLessThan(1.001 * best + 0.0005);
      expect(report.residual / residual).toBeCloseTo(1, 2);
      expect(report.weightsAtLimit).toEqual([]);
    },
  );

  it('reads two curves as j = 0 and k = 0, to the last bit, whichever way they run', async () => {
    const [first, second] = EXAMPLES[2].objects.map(({ geometry }) => geometry);
    const { patch } = await filled(EXAMPLES[2]);
    for (let i = 0; i <= 3; i++) {
      for (const [curve, at] of [
        [first, triangleIndex(3, i, 0)],
        [second, triangleIndex(3, i, 3 - i)],
      ]) {
        expect([pointAt(patch.points, at), patch.weights[at]]).toEqual([pointAt(curve.points, i), curve.weights[i]]);
      }
    }
    const turned = (curve) =>
      bezierCurve(
        [3, 2, 1, 0].map((i) => pointAt(curve.points, i)),
        curve.weights.toReversed(),
      );
    expect((await filled(modelOf(turned(first), turned(second)))).patch).toEqual(patch);
  });

  it('takes Example 1 below 0.075 at degree 8', async () => {
    const { report, patch } = await filled(EXAMPLES[0], { degree: 8 });
    expect(patch.degree).toBe(8);
    expect(residualOf(patch)).toBeLessThan(0.075);
    expect(report.residual / residualOf(patch)).toBeCloseTo(1, 2);
    expect(Math.min(...patch.weights)).toBeGreaterThanOrEqual(0.1);
    expect(Math.max(...patch.weights)).toBeLessThanOrEqual(10);
  });

  it('reports a weight that reaches its limit', async () => {
    const { report, patch, notes } = await filled(EXAMPLES[0], { weightLimit: 1.2 });
    expect(report.weightsAtLimit).toEqual([{ index: [0, 1], weight: patch.weights[1] }]);
    expect(patch.weights[1]).toBeCloseTo(1.2, 10);
    expect(notes).toMatch(/1 weight reached the limit/);
  });

  it('confirms its quadrature when the weights make sharp peaks', async () => {
    const model = modelOf(...EXAMPLES[0].objects.map(({ geometry }) => ({ ...geometry, weights: Float64Array.of(1, 12, 1) })));
    const { report, patch } = await filled(model, { degree: 3 });
    expect(report.residual / residualOf(patch)).toBeCloseTo(1, 2);
  });
});

describe('known surfaces come back from their boundaries', () => {
  const enneper = (u, v) => [u - u ** 3 / 3 + u * v * v, v - v ** 3 / 3 + v * u * u, u * u - v * v];
  const quintic = (u, v) => [u, v, u ** 5 - 10 * u ** 3 * v * v + 5 * u * v ** 4 + u * u - v * v];
  const around = (f, corners, degree) => corners.map((corner, i) => traced(f, corner, corners[(i + 1) % corners.length], degree));
  const TRIANGLE = [
    [0, 0],
    [1, 0],
    [0, 1],
  ];

  /** Both surfaces are graphs over (x, y) here, so Newton's method finds the point of f over each point of the patch. */
  function heightError(f, patch) {
    const at = evaluator(patch);
    return Math.max(
      ...[
        [0.2, 0.3],
        [0.5, 0.4],
        [0.1, 0.8],
        [0.7, 0.1],
        [0.33, 0.33],
      ].map(([s, t]) => {
        const [x, y, z] = at(s, t);
        let [u, v] = [0.3, 0.3];
        for (let step = 0; step < 40; step++) {
          const [p, pu, pv] = [f(u, v), f(u + 1e-6, v), f(u, v + 1e-6)];
          const [a, b, c, d] = [pu[0] - p[0], pv[0] - p[0], pu[1] - p[1], pv[1] - p[1]].map((change) => change / 1e-6);
          [u, v] = [u + (d * (x - p[0]) - b * (y - p[1])) / (a * d - b * c), v + (a * (y - p[1]) - c * (x - p[0])) / (a * d - b * c)];
        }
        return Math.abs(f(u, v)[2] - z);
      }),
    );
  }

  const half = (u, v) => enneper(u / 2, v / 2);
  it.each([
    ['Enneper from two edges', half, around(half, TRIANGLE, 3).slice(0, 2), {}],
    ['Enneper from two edges, by Theorem 2', half, around(half, TRIANGLE, 3).slice(0, 2), { method: 'exact' }],
    ['Enneper from three shuffled edges', half, [2, 0, 1].map((i) => around(half, TRIANGLE, 3)[i]), {}],
    ['Enneper from three edges at degree 9', half, around(half, TRIANGLE, 3), { degree: 9 }],
    [
      'Enneper from four edges',
      half,
      around(
        half,
        [
          [-1, -1],
          [1, -1],
          [1, 1],
          [-1, 1],
        ],
        3,
      ),
      {},
    ],
    ['a harmonic quintic from three edges', quintic, around(quintic, TRIANGLE, 5).reverse(), {}],
    [
      'a harmonic quintic from four edges',
      quintic,
      around(
        quintic,
        [
          [0, 0],
          [1, 0],
          [1, 1],
          [0, 1],
        ],
        5,
      ),
      {},
    ],
  ])('%s', async (_, f, curves, options) => {
    const { report, patch } = await filled(modelOf(...curves), options);
    expect(report).toMatchObject({ exact: true, folds: [], patch: { rational: false } });
    expect(heightError(f, patch)).toBeLessThan(1e-10);
    // Enneper's parameters are isothermal, so it is minimal. The quintic's are not.
    expect(report.maxMeanCurvature < 1e-8).toBe(f === half);
  });

  it.each([{}, { degree: 8 }, { method: 'exact' }])(
    'finds an exact patch on two quintic edges that allow one, with %o',
    async (options) => {
      const { report, patch } = await filled(modelOf(...around(quintic, TRIANGLE, 5).slice(0, 2)), options);
      expect(report).toMatchObject({ exact: true, pass: true });
      expect(residualOf(patch)).toBeLessThan(1e-5);
    },
  );

  it("gives the area of Enneper's square, ∬ (1 + u² + v²)²", async () => {
    const { report } = await filled(
      modelOf(
        ...around(
          enneper,
          [
            [0, 0],
            [1, 0],
            [1, 1],
            [0, 1],
          ],
          3,
        ),
      ),
    );
    expect(report.area).toBeCloseTo(1 + 4 / 3 + 2 / 5 + 2 / 9, 10);
  });
});

describe('the Hybrid method', () => {
  it.each([
    [1, EXAMPLES[0], {}, 2.9485],
    [2, EXAMPLES[1], {}, 0.4923],
    [5, octant(), ROWS, 6.536],
  ])('reaches the least d on Example %i', async (number, model, options, least) => {
    const { report, patch } = await filled(model, { ...options, method: 'hybrid' });
    expect(report.hybridDistance).toBeCloseTo(least, 3);
    expect(report.residual / residualOf(patch, { biharmonic: number === 5 })).toBeCloseTo(1, 2);
    expect(Math.max(...report.objects.map(({ bound }) => bound ?? 0))).toBeLessThan(1e-12);
  });

  it("reaches d = 0 from degree 3, and warns where the edges' Hybrid polynomials diverge", async () => {
    const [third, fourth] = [await filled(EXAMPLES[2], { method: 'hybrid' }), await filled(EXAMPLES[3], { method: 'hybrid' })];
    expect(third.report.hybridDistance + fourth.report.hybridDistance).toBeLessThan(1e-18);
    expect([third.notes, fourth.notes]).toEqual([expect.stringMatching(/do not converge/), expect.not.stringMatching(/do not converge/)]);
  });

  it('has a harmonic target at higher orders too', () => {
    const given = { ...randomTriangle(2, 3), weights: Float64Array.of(1, 1, 1, 0.8, 0.8, 1) };
    const { target } = hybridPatch(given, { edgeOrder: [3, 2], patchOrder: [2, 2, 1] });
    expect(target.degree).toBe(5);
    expect(residualOf(target)).toBeLessThan(1e-4);
  });
});

describeShared('the reference values', () => {
  const reference = () => JSON.parse(readFileSync(sharedPath('papers/reference.json'), 'utf8'))['harmonic-rational-triangles'];
  const netOf = (degree, points, weights) => {
    const keys = triangleIndices(degree).map((index) => index.join(''));
    return {
      type: 'triangle',
      degree,
      points: Float64Array.from(keys.flatMap((key) => points[key] ?? [0, 0, 0])),
      ...(weights && { weights: Float64Array.from(keys, (key) => weights[key] ?? 1) }),
    };
  };
  const apart = (a, b) => largest(a.points.map((value, i) => value - b.points[i]));

  it('hold for the exact patches', () => {
    for (const { degree, equation, given, net } of Object.values(reference().polynomialPatches)) {
      expect(
        apart((equation === 'harmonic' ? harmonicTriangle : biharmonicTriangle)(netOf(degree, given)), netOf(degree, net)),
      ).toBeLessThan(1e-10);
    }
  });

  it('hold for the Hybrid targets and for unit weights', () => {
    for (const { degree, equation, givenPoints, givenWeights, targetM, bestPointsForUnitWeights } of Object.values(reference().examples)) {
      const [given, biharmonic] = [netOf(degree, givenPoints, givenWeights), equation === 'biharmonic'];
      expect(apart(hybridPatch(given, { biharmonic, weightLimit: 1 }).target, netOf(biharmonic ? 4 : 3, targetM))).toBeLessThan(1e-8);
      const { patch } = fairPatch(given, { biharmonic, rows: biharmonic ? [2, 0, 2] : [1, 1, 0], weightLimit: 1 });
      expect(residualOf(patch, { biharmonic }) / bestPointsForUnitWeights.residualL2).toBeCloseTo(1, 2);
    }
  });
});
