import { describe, expect, it } from 'vitest';
import { convexityConditions, graphConvexity, triangularConvexity } from '../../src/geometry/bezier/convexity.js';
import { surfaceDerivatives } from '../../src/geometry/evaluate.js';
import { triangleIndices, triangleSize, triangleToSurface } from '../../src/geometry/triangle/net.js';
import { elevateTriangular } from '../../src/geometry/triangle/coefficients.js';
import { cross, dot } from '../../src/geometry/vector.js';
import { inOrder, paperValues } from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';
import { describeShared } from '../support/shared.js';

const UNIT = [
  [1, 0],
  [0, 1],
  [0, 0],
];
/** −u² + 2v² + 2w², whose Hessian is singular. */
const TROUGH = [2, 0, 2, 0, 0, -1];
const BOWL = [1, 0, 1, 0, 0, 1];
const raised = (quadratic, degree) => [...elevateTriangular(Float64Array.from(quadratic), 1, 2, degree)];
/** (a u + b v + c w)ⁿ. */
const power = ([a, b, c], degree) => triangleIndices(degree).map(([i, j, k]) => a ** i * b ** j * c ** k);

function graph(heights, degree, corners = UNIT, moved = (value) => value) {
  const place = (index, c) => moved(index.reduce((sum, count, corner) => sum + count * corners[corner][c], 0) / degree);
  const points = triangleIndices(degree).flatMap((index, at) => [place(index, 0), place(index, 1), heights[at]]);
  return { type: 'triangle', degree, points: Float64Array.from(points) };
}

/** From the second fundamental form of the parametric surface, with the normal upwards. Negative where it curves down. */
function leastSampledCurvature(triangle) {
  const surface = triangleToSurface(triangle);
  let least = Infinity;
  for (let i = 0; i <= 24; i++) {
    for (let j = 0; j <= 24; j++) {
      const [, su, sv, ...second] = surfaceDerivatives(surface, Math.min(i / 24, 0.9999), j / 24, 2);
      const normal = cross(su, sv);
      const [l, m, n] = second.map((vector) => dot(vector, normal) / normal[2]);
      least = Math.min(least, (l + n) / 2 - Math.hypot((l - n) / 2, m));
    }
  }
  return least;
}

describe('convexity of a function on a triangle', () => {
  it('is exact where the product sum is 0', () => {
    const verdict = (last) => triangularConvexity([...TROUGH.slice(0, 5), last], 2);
    expect([verdict(-1), verdict(-1 - 2 ** -52), verdict(-1 + 2 ** -53)]).toEqual(['yes', 'no', 'yes']);
  });

  it('calls planes convex', () =>
    expect([triangularConvexity([3, -1, 2], 1), triangularConvexity(Array(15).fill(0.1), 4)]).toEqual(['yes', 'yes']));

  it('goes past the weak condition by subdividing', () => {
    const strict = power([1, -2, 0], 4).map((value, at) => value + 0.01 * raised(BOWL, 4)[at]);
    expect(convexityConditions(strict, 4).weaklyConvex).toBe(false);
    expect(triangularConvexity(strict, 4)).toBe('yes');
    expect(
      triangularConvexity(
        power([1, -2, 0], 4).map((value, at) => value - 0.01 * raised(BOWL, 4)[at]),
        4,
      ),
    ).toBe('no');
  });

  it('leaves a convex function that is flat along a skew line undecided', () =>
    expect(triangularConvexity(power([1, -2, 0], 4), 4)).toBe('undecided'));

  it('gives up in time at the highest degree', () => expect(triangularConvexity(power([1, -2, 0], 64), 64)).toBe('undecided'));
});

describe('convexity of a graph', () => {
  it('is the same over any triangle, turning either way', () => {
    for (const corners of [
      UNIT,
      [
        [0, 4],
        [6, 0],
        [-2, -2],
      ],
      [
        [1e6, 1e6],
        [1e6 + 8, 1e6],
        [1e6, 1e6 + 2],
      ],
    ]) {
      expect([TROUGH, BOWL, BOWL.map((z) => -z)].map((heights) => graphConvexity(graph(heights, 2, corners)))).toEqual([
        'yes',
        'yes',
        'no',
      ]);
    }
  });

  it.each([
    ['rounded', (x) => x],
    ['typed', (x) => Number(x.toFixed(3))],
  ])('copes with thirds that are %s', (_, moved) => {
    expect(
      [1, -1].map((sign) =>
        graphConvexity(
          graph(
            raised(BOWL, 3).map((z) => sign * z),
            3,
            UNIT,
            moved,
          ),
        ),
      ),
    ).toEqual(['yes', 'no']);
  });

  it('sees that z = x is a plane, although its thirds are rounded', () => {
    expect(
      graphConvexity(
        graph(
          triangleIndices(3).map(([i]) => i / 3),
          3,
        ),
      ),
    ).toBe('yes');
  });

  it('does not refute by rounding alone', () => {
    const tilted = triangleIndices(3).map(([i, j]) => 0.1 * i + 0.7 * j + 0.3);
    expect(triangularConvexity(tilted, 3)).toBe('no');
    expect(
      graphConvexity(
        graph(tilted, 3, [
          [3, 0],
          [0, 3],
          [0, 0],
        ]),
      ),
    ).toBe('undecided');
    expect(graphConvexity(graph(raised(TROUGH, 3), 3))).toBe('undecided');
  });

  it('does not take the heights alone for the answer when the lattice is bent', () => {
    const bent = graph(TROUGH, 2);
    bent.points[3] -= 5e-4;
    expect(leastSampledCurvature(bent)).toBeLessThan(-1e-5);
    expect(graphConvexity(bent)).not.toBe('yes');
  });

  it('agrees with the curvature of random graphs on slightly bent lattices', () => {
    const random = seededRandom(11);
    const counts = { yes: 0, no: 0, undecided: 0 };
    for (let trial = 0; trial < 120; trial++) {
      const degree = 2 + (trial % 5);
      const heights = raised(BOWL, degree).map((z) => z + ((random() - 0.5) * 10 * random()) / degree ** 2);
      const triangle = graph(heights, degree, UNIT, (x) => x + 1e-4 * random());
      const verdict = graphConvexity(triangle);
      counts[verdict]++;
      if (verdict !== 'undecided') expect(leastSampledCurvature(triangle) >= 0, `trial ${trial}`).toBe(verdict === 'yes');
    }
    expect(Math.min(counts.yes, counts.no)).toBeGreaterThan(25);
    expect(counts.undecided).toBeLessThan(10);
  });

  it('is undefined for what is not a graph', () => {
    const bowl = graph(BOWL, 2);
    const changes = [
      { points: bowl.points.with(3, 0.1) },
      {
        points: graph(BOWL, 2, [
          [0, 0],
          [1, 1],
          [2, 2],
        ]).points,
      },
      { weights: Float64Array.of(1, 2, 1, 1, 1, 1) },
      { radii: bowl.points.map(() => 0.1) },
    ];
    for (const change of changes) expect(graphConvexity({ ...bowl, ...change })).toBeUndefined();
    expect(graphConvexity({ ...bowl, weights: new Float64Array(triangleSize(2)).fill(2) })).toBe('yes');
  });
});

describeShared('convexity against the reference values', () => {
  it('agrees on both conditions and on the truth, also for (u − v)⁴', () => {
    for (const { coefficients, degree, threeDirectionConvex, weaklyConvex, convex } of paperValues('rectangular-and-triangular-patches')
      .convexity) {
      const heights = inOrder(coefficients, degree);
      expect(convexityConditions(heights, degree)).toEqual({ convexNet: threeDirectionConvex, weaklyConvex });
      expect([triangularConvexity(heights, degree), graphConvexity(graph(heights, degree))]).toEqual(Array(2).fill(convex ? 'yes' : 'no'));
    }
  });
});
