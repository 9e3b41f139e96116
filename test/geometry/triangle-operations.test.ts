import { describe, expect, it } from 'vitest';
import { fromBarycentric, toBarycentric } from '../../src/geometry/triangle/barycentric.js';
import { trianglePoint } from '../../src/geometry/evaluate.js';
import { triangleIndices, triangleSize } from '../../src/geometry/triangle/net.js';
import { differentiateTriangular, evaluateTriangular, multiplyTriangular, QUARTERS } from '../../src/geometry/triangle/coefficients.js';
import { elevateTriangle, quarterTriangle, subTriangle, triangleTangentPlane } from '../../src/geometry/triangle/operations.js';
import { distance, dot, norm, pointAt, scale, subtract } from '../../src/geometry/vector.js';
import { seededRandom } from '../support/random.js';

const random = seededRandom(3);
const numbers = (count, offset = 0) => Float64Array.from({ length: count }, () => offset + random());
const anyTriangle = (degree, rational) => ({
  type: 'triangle',
  degree,
  points: numbers(3 * triangleSize(degree)),
  ...(rational && { weights: numbers(triangleSize(degree), 0.5) }),
});
const PLACES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [0.2, 0.3, 0.5],
  [0.7, 0.3, 0],
  [0.05, 0.15, 0.8],
];

function expectPart(part, whole, corners) {
  for (const at of PLACES) {
    const [u, v] = fromBarycentric(corners, at);
    expect(distance(trianglePoint(part, at[0], at[1]), trianglePoint(whole, u, v))).toBeLessThan(1e-13);
  }
}

describe('barycentric coordinates', () => {
  const corners = [
    [4, 0, 1],
    [0, 2, 1],
    [0, 0, 1],
  ];

  it('are ratios of signed areas, also outside and off the plane', () => {
    expect(toBarycentric(corners, [1, 1, 1])).toEqual([0.25, 0.5, 0.25]);
    expect(toBarycentric(corners, [-2, 4, 9])).toEqual([-0.5, 2, -0.5]);
    expect(fromBarycentric(corners, [-0.5, 2, -0.5])).toEqual([-2, 4, 1]);
  });

  it('need a triangle', () =>
    expect(() =>
      toBarycentric(
        [
          [0, 0, 0],
          [1, 1, 1],
          [2, 2, 2],
        ],
        [0, 0, 0],
      ),
    ).toThrow('one line'));
});

describe('triangular coefficients', () => {
  it('evaluate as the sum over the basis, at any width', () => {
    const net = numbers(5 * triangleSize(6));
    const factorials = [1, 1, 2, 6, 24, 120, 720];
    const basis = triangleIndices(6).map(
      ([i, j, k]) => (720 * 0.2 ** i * 0.3 ** j * 0.5 ** k) / (factorials[i] * factorials[j] * factorials[k]),
    );
    evaluateTriangular(net, 5, 6, [0.2, 0.3, 0.5]).forEach((value, c) =>
      expect(value).toBeCloseTo(
        basis.reduce((sum, share, i) => sum + share * net[5 * i + c], 0),
        14,
      ),
    );
  });

  it('differentiate u²v to 2uv and u²', () => {
    const net = Float64Array.from(triangleIndices(3), ([i, j]) => (i === 2 && j === 1 ? 1 / 3 : 0));
    const slope = (direction) => evaluateTriangular(differentiateTriangular(net, 1, 3, direction), 1, 2, [0.2, 0.3, 0.5])[0];
    expect(slope([1, 0, -1])).toBeCloseTo(0.12, 15);
    expect(slope([0, 1, -1])).toBeCloseTo(0.04, 15);
  });

  it('multiply as their values do', () => {
    const [a, b] = [numbers(triangleSize(3)), numbers(2 * triangleSize(4))];
    for (const at of PLACES) {
      evaluateTriangular(multiplyTriangular(a, 3, b, 2, 4), 2, 7, at).forEach((value, c) =>
        expect(value).toBeCloseTo(evaluateTriangular(a, 1, 3, at)[0] * evaluateTriangular(b, 2, 4, at)[c], 14),
      );
    }
  });
});

describe.each([
  [1, false],
  [4, false],
  [3, true],
  [30, true],
])('a triangle of degree %i, rational %s', (degree, rational) => {
  const triangle = anyTriangle(degree, rational);

  it('keeps its shape when elevated', () => {
    expectPart(elevateTriangle(triangle, degree + 5), triangle, PLACES.slice(0, 3));
    expect(elevateTriangle(triangle, degree)).toBe(triangle);
  });

  it('keeps its shape in every part', () => {
    expectPart(subTriangle(triangle, PLACES.slice(3)), triangle, PLACES.slice(3));
    quarterTriangle(triangle).forEach((part, i) => expectPart(part, triangle, QUARTERS[i]));
  });

  it('has the tangent plane of its difference quotients', () => {
    const [u, v, step] = [0.2, 0.3, 1e-6];
    const { point, tangents, normal } = triangleTangentPlane(triangle, u, v);
    expect(distance(point, trianglePoint(triangle, u, v))).toBeLessThan(1e-14);
    [
      [step, 0],
      [0, step],
    ].forEach(([du, dv], i) => {
      const quotient = scale(subtract(trianglePoint(triangle, u + du, v + dv), trianglePoint(triangle, u - du, v - dv)), 0.5 / step);
      expect(distance(tangents[i], quotient)).toBeLessThan(1e-8);
      expect(dot(normal, quotient)).toBeCloseTo(0, 8);
    });
    expect(norm(normal)).toBeCloseTo(1, 14);
  });
});

it('extends a triangle past its domain (Corollary 7.3.1)', () => {
  const [triangle, corners] = [
    anyTriangle(3, false),
    [
      [1.5, -0.25, -0.25],
      [0, 1, 0],
      [-0.5, 0, 1.5],
    ],
  ];
  expectPart(subTriangle(triangle, corners), triangle, corners);
});

it('brings the net to the surface by elevation, like 1/degree (Theorem 7.3.1)', () => {
  const triangle = anyTriangle(3, false);
  const gap = (degree) => {
    const { points } = elevateTriangle(triangle, degree);
    return Math.max(
      ...triangleIndices(degree).map(([i, j], at) => distance(pointAt(points, at), trianglePoint(triangle, i / degree, j / degree))),
    );
  };
  expect(gap(30) / gap(60)).toBeCloseTo(2, 0);
});

it('refuses what it cannot do', () => {
  const triangle = anyTriangle(3, false);
  const heavy = { ...anyTriangle(1, false), weights: Float64Array.of(9, 1, 1) };
  expect(() => elevateTriangle(triangle, 2)).toThrow('cannot be elevated');
  expect(() => elevateTriangle({ ...triangle, radii: triangle.points }, 4)).toThrow('interval net');
  expect(() =>
    subTriangle(triangle, [
      [1, 1, 0],
      [0, 1, 0],
      [0, 0, 1],
    ]),
  ).toThrow('do not sum to 1');
  expect(() =>
    subTriangle(heavy, [
      [2, 0, -1],
      [0, 1, 0],
      [0, 0, 1],
    ]),
  ).toThrow('not positive');
});
