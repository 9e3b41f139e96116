import { describe, expect, it } from 'vitest';
import { curvePoint } from '../../src/geometry/evaluate.js';
import { fromSpline, rationalForm, toSpline } from '../../src/geometry/spline/rational-form.js';
import { elevateSpline, mergeKnots, refineSpline } from '../../src/geometry/spline/refine.js';
import { validateFreeform } from '../../src/geometry/validate.js';
import { distance } from '../../src/geometry/vector.js';
import { distanceToPath, pathOf } from '../harmonic/oracle.js';
import { A, arch, B, backwards, C, joined, line, spline } from '../harmonic/shapes.js';
import { seededRandom } from '../support/random.js';

const SHARES = Array.from({ length: 14 }, (_, i) => i / 13);

function apart(first, second) {
  const [a, b] = [pathOf(first), pathOf(second)];
  return Math.max(distance(a(0), b(0)), distance(a(1), b(1)), ...SHARES.flatMap((t) => [distanceToPath(a(t), b), distanceToPath(b(t), a)]));
}

describe('rationalForm', () => {
  it.each([
    [1, 2],
    [90, 2],
    [150, 2],
    [180, 4],
    [270, 4],
    [359, 6],
    [360, 6],
  ])('makes an arc of %i° one piece of degree %i', (sweep, degree) => {
    const angles = [0.7, 0.7 + (sweep * Math.PI) / 180];
    const arc = { type: 'arc', centre: [3, -2, 1], xAxis: [0.6, 0, 0.8], yAxis: [0, 1, 0], radius: 7, angles, domain: [-2, 5] };
    const { net, slack } = rationalForm(arc);
    validateFreeform(net);
    expect([net.degree, net.weights.length]).toEqual([degree, degree + 1]);
    expect(apart(arc, net)).toBeLessThan(slack);
    expect(slack).toBeLessThan(1e-11);
  });

  it("lowers an arc's degree only as far as its weights stay positive", () => {
    expect([arch(A, B, 5), arch(A, B, 20)].map((arc) => rationalForm(arc, 3).net.degree)).toEqual([3, 6]);
    expect(apart(arch(A, B, 5), rationalForm(arch(A, B, 5), 3).net)).toBeLessThan(1e-13);
  });

  it('follows nested, trimmed and reversed segments, and unclamped knots', () => {
    const open = {
      ...spline(B, C, 8, 3, 2),
      knots: new Float64Array(12).map((_, i) => i),
      weights: Float64Array.of(1, 2, 1, 3, 1, 2, 2, 1),
    };
    const inner = joined(arch(A, B, 6), line(B, curvePoint(open, 3)), open);
    for (const curve of [open, inner, backwards(inner), { ...backwards(inner), segments: [{ curve: inner, range: [2.7, 0.4] }] }]) {
      const { net, slack, spans, breaks } = rationalForm(curve);
      validateFreeform(net);
      expect(apart(curve, net)).toBeLessThan(slack);
      expect(slack).toBeLessThan(1e-10);
      expect(breaks).toHaveLength(spans.length + 1);
    }
  });

  it('leaves no sliver where a range ends a hair past a knot', () => {
    const curve = spline(A, B, 6, 3, 2);
    const { net } = rationalForm({ type: 'polycurve', breaks: Float64Array.of(0, 1), segments: [{ curve, range: [0, 2 + 4e-16] }] });
    expect([...net.knots]).toEqual([0, 0, 0, 0, 0.5, 1, 1, 1, 1]);
  });
});

describe('refining a spline', () => {
  it.each([1, 3, 11])('keeps every point of one of degree %i', (degree) => {
    const random = seededRandom(degree);
    const even = spline(A, B, degree + 9, degree, 3);
    const curve = {
      ...even,
      knots: even.knots.map((knot) => (knot / 9) ** 4),
      weights: new Float64Array(degree + 9).map(() => 0.5 + random()),
    };
    const higher = elevateSpline(toSpline(curve, A), 4, degree + 3);
    const finer = fromSpline(refineSpline(higher, 4, mergeKnots(higher.knots, Float64Array.of(0, 0.3, 0.3, 0.31, 1))), true, A);
    expect(finer.weights).toHaveLength(degree + 9 + 3 * 9 + 3);
    for (const t of SHARES) expect(distance(curvePoint(finer, t ** 3), curvePoint(curve, t ** 3))).toBeLessThan(1e-13);
  });
});
