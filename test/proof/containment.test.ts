import { describe, expect, it } from 'vitest';
import { elevateInterval, withRadii } from '../../src/interval/net.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import { proveContainment } from '../../src/proof/containment.js';
import { hybridCandidate } from '../../src/interval/hybrid/enclosure.js';
import { centredOrder } from '../../src/interval/hybrid/form.js';
import { escapes, exactBox, intervalTriangle, paperValues, parametersOn, PLACINGS, randomNet, TYPES } from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';
import { describeShared } from '../support/shared.js';

/** Along each axis, exactly how far the source sticks out at a parameter. */
function overhangs(source, band, at) {
  const outer = exactBox(band, at);
  return exactBox(source, at).map(([lower, upper], c) => [outer[c][0].sub(lower), upper.sub(outer[c][1])]);
}

function expectExcessHolds(source, band, places, depth) {
  const { excess } = proveContainment(source, band, { depth });
  for (const at of places) {
    expect(overhangs(source, band, at).every((sides, c) => sides.every((side) => side.compare(excess[c]) <= 0))).toBe(true);
  }
}

describe('the containment checker', () => {
  it.each(TYPES)('bounds the exact overhang of a %s from an unrelated band', (type) => {
    const random = seededRandom(21);
    for (const placing of PLACINGS) {
      const source = randomNet(random, type, 4, { ...placing, decades: 6 * Math.round(random()), radius: 0.2 });
      expectExcessHolds(source, randomNet(random, type, 3, { ...placing, radius: 0.5 }), parametersOn(source, random, 5), 3);
    }
  });

  it.each(TYPES)('bounds the overhang of a %s when rounding is all that there is to it', (type) => {
    const random = seededRandom(22);
    let escaped = 0;
    for (const placing of PLACINGS) {
      for (const degree of type === 'curve' ? [2, 7, 25] : [2, 5]) {
        const source = randomNet(random, type, degree, placing);
        const band = { ...elevateInterval(source, degree + 2), radii: undefined };
        const places = parametersOn(source, random, 1);
        expectExcessHolds(source, band, places, 1);
        escaped += escapes(source, band, places).length;
      }
      const rational = randomNet(random, type, 2, { ...placing, decades: 1e-9 });
      expectExcessHolds(rational, hybridCandidate(rational, centredOrder(type, 6)), parametersOn(rational, random, 2), 0);
    }
    expect(escaped).toBeGreaterThan(20);
  });

  const arch = bezierCurve([
    [0, 0, 0],
    [1, 2, 0],
    [2, 0, 0],
  ]);
  const level = (radius) =>
    withRadii(
      bezierCurve([
        [0, 0.5, 0],
        [2, 0.5, 0],
      ]),
      [1e-9, radius, 0],
    );

  it('says yes, no or undecided, and subdivides to find out', () => {
    expect([0.5 + 1e-12, 0.5 - 1e-12, 0.5].map((radius) => proveContainment(arch, level(radius)).contained)).toEqual([
      'yes',
      'no',
      'undecided',
    ]);
    expect(proveContainment(arch, level(0.6), { depth: 0 }).contained).toBe('undecided');
    expect(proveContainment(arch, level(0.4)).excess).toEqual([0, expect.closeTo(0.1, 12), 0]);
  });

  it('finds a spike a billionth of the domain wide', () => {
    const points = Float64Array.of(0, 0.5, 0, 0.6, 0.5, 0, 0.6 + 2e-9, 1.001, 0, 0.6 + 4e-9, 0.5, 0, 2, 0.5, 0);
    const spike = { type: 'curve', degree: 1, knots: Float64Array.of(0, 0, 0.3, 0.3 + 1e-9, 0.3 + 2e-9, 1, 1), points };
    expect(proveContainment(spike, level(0.5)).contained).toBe('no');
    expect(proveContainment(spike, level(0.502)).contained).toBe('yes');
  });

  it('counts the radii of a net inside a polycurve', () => {
    const within = (curve) => ({ type: 'polycurve', breaks: Float64Array.of(0, 1), segments: [{ curve, range: [0, 1] }] });
    const band = withRadii(arch, 0.1);
    expect(proveContainment(within(arch), band).contained).toBe('yes');
    expect(proveContainment(within(withRadii(arch, 0.2)), band).contained).not.toBe('yes');
  });

  it('never says yes to what is not a number, and refuses what it cannot compare', () => {
    expect(proveContainment(arch, { ...level(1), radii: level(1).radii.with(1, NaN) }).contained).toBe('undecided');
    expect(proveContainment({ ...arch, points: arch.points.with(1, NaN) }, level(1)).excess).toEqual([Infinity, Infinity, Infinity]);
    expect(() => proveContainment(arch, { ...level(1), knots: Float64Array.of(0, 0, 2, 2) })).toThrow(/different domains/);
    expect(() => proveContainment(arch, { ...level(1), weights: Float64Array.of(1, 2) })).toThrow(/polynomial/);
    expect(() => proveContainment(arch, randomNet(seededRandom(1), 'triangle', 1))).toThrow(/cannot contain/);
  });
});

describeShared('the net that is printed for Example 1', () => {
  it('is refuted, since it was rounded inwards', () => {
    const { input, printedNet, printedNetMaxCoefficientViolation } = paperValues('interval-triangle-reduction').example1;
    const [source, band] = [intervalTriangle(input, 4), intervalTriangle(printedNet, 3)];
    expect(Math.max(...proveContainment(source, band, { depth: 0 }).excess)).toBeCloseTo(printedNetMaxCoefficientViolation, 9);
    expect(proveContainment(source, band).contained).toBe('no');
  });
});

describe('the containment checker refuses', () => {
  const arch = bezierCurve([
    [0, 0, 0],
    [1, 1, 0],
    [2, 0, 0],
  ]);
  const band = { ...arch, radii: new Float64Array(9).fill(3) };
  const dipping = { ...arch, weights: Float64Array.of(1, -0.9, 1) };

  it.each([
    ['a negative weight', dipping, band],
    [
      'a negative weight in a segment',
      { type: 'polycurve', segments: [{ curve: dipping, range: [0, 0.1] }], breaks: Float64Array.of(0, 1) },
      band,
    ],
    ['too few weights', { ...arch, weights: Float64Array.of(1, 1) }, band],
    ['knots out of order', { ...arch, knots: Float64Array.of(0, 0.5, 0, 1, 1, 1) }, band],
    ['too few points', { ...arch, points: arch.points.slice(3) }, band],
    ['a negative radius of the source', { ...arch, radii: new Float64Array(9).fill(-1) }, arch],
    ['a negative radius of the band', arch, { ...band, radii: band.radii.with(4, -1) }],
    ['a weight that is no number', { ...arch, weights: Float64Array.of(1, NaN, 1) }, band],
    ['too few radii', arch, { ...band, radii: band.radii.slice(3) }],
    [
      "a triangle's negative weight",
      { type: 'triangle', degree: 1, points: arch.points, weights: dipping.weights },
      { type: 'triangle', degree: 1, points: arch.points, radii: band.radii },
    ],
  ])('%s', (_, source, enclosure) => {
    expect(() => proveContainment(source, enclosure)).toThrow(expect.objectContaining({ name: 'InputError' }));
  });
});
