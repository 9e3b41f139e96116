import { describe, expect, it } from 'vitest';
import { controlIntervals, greatestWidth } from '../../src/interval/net.js';
import { add, cos, exp, multiply, negate, sin } from '../../src/interval/arithmetic.js';
import { taylorEnclosure } from '../../src/interval/taylor.js';
import { escapes, largestGap, paperValues, parametersOn } from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';
import { describeShared } from '../support/shared.js';

/** Derivative k of the cosine. */
const wave = (k, x) => [cos(x), negate(sin(x)), negate(cos(x)), sin(x)][k % 4];

/** The unit sphere (cos u cos v, sin u cos v, sin v). */
const partials = (a, b, u, v) => [multiply(wave(a, u), wave(b, v)), multiply(wave(a + 3, u), wave(b, v)), a ? 0 : wave(b + 3, v)];
const meridian = { type: 'arc', centre: [0, 0, 0], xAxis: [1, 0, 0], yAxis: [0, 0, 1], radius: 1, angles: [0, 1], domain: [0, 1] };
const sphere = {
  type: 'revolution',
  profile: meridian,
  axis: [
    [0, 0, 0],
    [0, 0, 1],
  ],
  angles: [0, 1],
  domain: [0, 1],
  transposed: false,
};

describe('the Taylor enclosure', () => {
  it('contains a part of a sphere exactly, and is as wide as its remainder', () => {
    const random = seededRandom(41);
    for (let degree = 1, factorial = 1; degree <= 9; factorial *= ++degree) {
      const band = taylorEnclosure(partials, degree, [
        [0.2, 0.7],
        [0.1, 0.4],
      ]);
      expect(escapes(sphere, band, parametersOn(band, random, 1))).toEqual([]);
      expect(greatestWidth(band)).toBeLessThan((2 * 0.8 ** degree) / factorial + 1e-12);
    }
  });

  it('refuses a bad degree or domain', () => {
    expect(() => taylorEnclosure(partials, 0)).toThrow(/from 1 to 30/);
    expect(() =>
      taylorEnclosure(partials, 2, [
        [0, 1],
        [1, 1],
      ]),
    ).toThrow(/empty/);
  });
});

describeShared('the Taylor enclosure of exp(u + v)', () => {
  it('is the reference net', () => {
    for (const { n, net } of paperValues('interval-curves-and-surfaces').taylor) {
      const band = taylorEnclosure((a, b, u, v) => [0, 0, exp(add(u, v))], n);
      expect(
        largestGap(
          controlIntervals(band)
            .filter((_, at) => at % 3 === 2)
            .flat(),
          net.flat(2),
        ),
      ).toBeLessThan(1e-8);
    }
  });
});
