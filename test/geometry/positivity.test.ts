import { describe, expect, it } from 'vitest';
import { bezierPositivity, triangularPositivity } from '../../src/geometry/bezier/positivity.js';
import { triangleIndices, triangleSize } from '../../src/geometry/triangle/net.js';
import { evaluateTriangular, multiplyTriangular } from '../../src/geometry/triangle/coefficients.js';
import { paperValues } from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';
import { describeShared } from '../support/shared.js';

const quadratic = ({ A, B, C, a, b, c }) => [C, a, B, b, c, A];

/** For small whole numbers. The least value is at a corner or at a stationary point of an edge or of the inside. */
function dipsBelowZero({ A, B, C, a, b, c }) {
  const matrix = [
    [A, c, b],
    [c, B, a],
    [b, a, C],
  ];
  const valueAt = (x) => matrix.reduce((sum, row, i) => sum + row.reduce((inner, entry, j) => inner + x[i] * entry * x[j], 0), 0);
  const [p, q, r] = [b * c - A * a, c * a - B * b, a * b - C * c];
  const inside = [B * C - a * a + q + r, C * A - b * b + r + p, A * B - c * c + p + q];
  return [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, C - a, B - a], [C - b, 0, A - b], [B - c, A - c, 0], inside].some(
    (x) => (x.every((share) => share >= 0) || x.every((share) => share <= 0)) && valueAt(x) < 0,
  );
}

describe('positivity on a triangle', () => {
  it('agrees with the exact minimum of every small quadratic', () => {
    const wrong = [];
    for (let code = 0; code < 5 ** 3 * 7 ** 3; code++) {
      const [A, B, C] = [1, 5, 25].map((place) => [-1, 0, 1, 2, 4][Math.floor(code / place) % 5]);
      const [a, b, c] = [1, 7, 49].map((place) => (Math.floor(code / 125 / place) % 7) - 3);
      const net = { A, B, C, a, b, c };
      if (triangularPositivity(quadratic(net), 2) !== (dipsBelowZero(net) ? 'no' : 'yes')) wrong.push(net);
    }
    expect(wrong).toEqual([]);
  });

  it.each([1, 2 ** -1000, 2 ** 90])('tells touching from crossing by one rounding, at the scale %d', (scale) => {
    const verdict = (c) =>
      triangularPositivity(
        quadratic({ A: 1, B: 1, C: 1, a: -0.5, b: -0.5, c }).map((value) => value * scale),
        2,
      );
    expect([verdict(-0.5), verdict(-0.5 - 2 ** -53), verdict(-0.5 + 2 ** -54)]).toEqual(['yes', 'no', 'yes']);
  });

  it('decides higher degrees as their sampled minimum does', () => {
    const random = seededRandom(5);
    for (let degree = 3; degree <= 8; degree++) {
      const net = Float64Array.from({ length: triangleSize(degree) }, (_, at) =>
        [0, degree, triangleSize(degree) - 1].includes(at) ? 1 : -random(),
      );
      const least = Math.min(
        ...triangleIndices(60).map(
          (index) =>
            evaluateTriangular(
              net,
              1,
              degree,
              index.map((i) => i / 60),
            )[0],
        ),
      );
      expect(
        triangularPositivity(
          net.map((value) => value - least + 0.005),
          degree,
        ),
      ).toBe('yes');
      expect(
        triangularPositivity(
          net.map((value) => value - least - 0.001),
          degree,
        ),
      ).toBe('no');
    }
  });

  it('leaves a square that touches zero along a skew line undecided', () => {
    const [line, factor] = [Float64Array.of(-6, 30, 12), Float64Array.of(1, 1, 1)];
    expect(triangularPositivity(multiplyTriangular(factor, 1, multiplyTriangular(line, 1, line, 1, 1), 1, 2).map(Math.round), 3)).toBe(
      'undecided',
    );
  });

  it('refuses bad coefficients', () => {
    expect(() => triangularPositivity([1, 2, 3], 2)).toThrow('needs 6 coefficients');
    expect(() => triangularPositivity([1, NaN, 3], 1)).toThrow('NaN');
  });
});

describe('positivity on an interval', () => {
  it('follows Theorem 7.3.2 to the last bit', () => {
    expect(
      [
        [1, -3, 9],
        [1, -3 - 2 ** -51, 9],
        [0, -1e-300, 1],
        [-1, 5, 1],
        [0, 0, 0],
      ].map(bezierPositivity),
    ).toEqual(['yes', 'no', 'no', 'no', 'yes']);
  });

  it('halves at higher degrees', () => {
    // 3 (3t − 1)², raised to degree 3.
    const lifted = (by) => bezierPositivity([3, -3, 0, 12].map((value) => value + by));
    expect([lifted(1e-12), lifted(-1e-12), lifted(0), bezierPositivity([0, 2])]).toEqual(['yes', 'no', 'undecided', 'yes']);
  });
});

describeShared('positivity against the reference values', () => {
  it('agrees on every quadratic', () => {
    const cases = paperValues('rectangular-and-triangular-patches').quadraticPositivity;
    expect(cases.map((net) => triangularPositivity(quadratic(net), 2))).toEqual(
      cases.map(({ nonNegative }) => (nonNegative ? 'yes' : 'no')),
    );
  });
});
