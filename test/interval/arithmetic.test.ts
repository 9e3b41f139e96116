import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as interval from '../../src/interval/arithmetic.js';
import { Exact, exactPoint } from '../support/exact.js';

const number = fc.oneof(
  fc.double({ min: -1e100, max: 1e100, noNaN: true }),
  fc.integer({ min: -1e6, max: 1e6 }).map((n) => n / 1000),
);
const span = fc.tuple(number, number).map(([a, b]) => [Math.min(a, b), Math.max(a, b)]);
const holds = ([lower, upper], exact) =>
  (lower === -Infinity || exact.compare(lower) >= 0) && (upper === Infinity || exact.compare(upper) <= 0);

describe('interval arithmetic', () => {
  it.each([
    ['add', 'add'],
    ['subtract', 'sub'],
    ['multiply', 'mul'],
    ['divide', 'div'],
  ])('%s holds the exact result', (name, exact) => {
    fc.assert(
      fc.property(span, span, (x, y) => {
        fc.pre(name !== 'divide' || y[0] > 0 || y[1] < 0);
        return x.every((a) => y.every((b) => holds(interval[name](x, y), Exact.of(a)[exact](b))));
      }),
      { numRuns: 300 },
    );
  });

  it('is as narrow as rounding allows', () => {
    expect(interval.add([1, 2], [3, 5])).toEqual([4, 7]);
    expect(interval.subtract([1, 2], [3, 5])).toEqual([-4, -1]);
    expect(interval.add(0.1, 0.2)).toEqual([0.3, 0.30000000000000004]);
    expect(interval.multiply([-1, 2], [3, 5])).toEqual([-5.000000000000001, 10.000000000000002]);
    expect(interval.multiply(0, [1, Infinity])).toEqual([0, 0]);
  });

  it('brackets square roots', () => {
    fc.assert(
      fc.property(number, (x) => {
        const [lower, upper] = interval.sqrt(Math.abs(x)).map((end) => Exact.of(end).mul(end).compare(Math.abs(x)));
        return lower <= 0 && upper >= 0;
      }),
    );
  });

  it('brackets sine and cosine, also over their crests', () => {
    const circle = { type: 'arc', centre: [0, 0, 0], xAxis: [1, 0, 0], yAxis: [0, 1, 0], radius: 1, angles: [0, 1], domain: [0, 1] };
    for (let x = -20.5; x < 20; x += 0.83) {
      for (const [c, wave] of [interval.cos, interval.sin].entries()) {
        expect(holds(wave(x), exactPoint(circle, [x])[c])).toBe(true);
        expect(wave(x)[1] - wave(x)[0]).toBeLessThan(1e-12);
        for (const step of [0.3, 1.1, 1.9]) expect(holds(wave([x, x + 2]), exactPoint(circle, [x + step])[c])).toBe(true);
      }
    }
    expect(interval.sin([1, 2])[1]).toBe(1);
    expect(interval.sin([1, 2])[0]).toBeCloseTo(Math.sin(1), 13);
  });

  it('brackets the exponential', () => {
    for (const x of [-30, -1.5, 0, 0.1, 1, 2, 17.25]) {
      let [sum, term] = [Exact.of(0), Exact.of(1)];
      for (let k = 1; term.n !== 0n; k++) [sum, term] = [sum.add(term), term.mul(x).div(k).truncated()];
      expect(holds(interval.exp(x), sum)).toBe(true);
      expect(interval.exp(x)[1] / interval.exp(x)[0]).toBeLessThan(1 + 1e-12);
    }
  });

  it('has a centre form that holds the interval', () => {
    fc.assert(
      fc.property(span, (x) => {
        const [centre, radius] = interval.toCentre(x);
        return Exact.of(centre).sub(radius).compare(x[0]) <= 0 && Exact.of(centre).add(radius).compare(x[1]) >= 0;
      }),
    );
  });

  it('refuses what has no answer', () => {
    expect(() => interval.divide(1, [-1, 1])).toThrow(/holds zero/);
    expect(() => interval.sqrt([-1, 1])).toThrow(/negative/);
    expect(() => interval.add([2, 1], 0)).toThrow(/not an interval/);
    expect(() => interval.add(NaN, 0)).toThrow(/not an interval/);
  });
});
