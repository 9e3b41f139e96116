import { describe, expect, it } from 'vitest';
import { rangesOf } from '../../src/geometry/bezier/shape.js';
import { controlIntervals } from '../../src/interval/net.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { triangleIndex } from '../../src/geometry/triangle/net.js';
import { convergentParts, hybridConvergence } from '../../src/interval/hybrid/convergence.js';
import { hybridEnclosure } from '../../src/interval/hybrid/enclosure.js';
import { centredOrder, hybridForm } from '../../src/interval/hybrid/form.js';
import {
  escapes,
  inOrder,
  largestGap,
  paperValues,
  parametersOn,
  PLACINGS,
  pointOn,
  radiusOn,
  randomNet,
  TYPES,
} from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';
import { describeShared } from '../support/shared.js';

const ORDERS = {
  curve: [
    [1, 1],
    [3, 1],
    [0, 2],
    [2, 0],
  ],
  surface: [
    [1, 1, 1, 1],
    [2, 1, 0, 3],
    [1, 0, 2, 2],
  ],
  triangle: [
    [1, 1, 1],
    [3, 1, 2],
    [0, 2, 1],
    [1, 0, 0],
    [2, 2, 0],
  ],
};
const arch = (weights) =>
  bezierCurve(
    weights.map((_, i) => [i, i % 2, 0]),
    weights,
  );
const middleOf = (net) => (net.type === 'triangle' ? [0.3, 0.3] : rangesOf(net).map(([start, end]) => (start + end) / 2));
const middleRadius = (net, degree) => Math.max(...radiusOn(hybridEnclosure(net, centredOrder(net.type, degree)), middleOf(net)));

describe.each(TYPES)('the Hybrid form of a %s', (type) => {
  it('is the same shape, with its control points moving', () => {
    const random = seededRandom(31);
    for (const order of ORDERS[type]) {
      const net = randomNet(random, type, 3, { decades: 0.6 });
      const { approximant, paths } = hybridForm(net, order);
      for (const at of parametersOn(net, random, 3)) {
        const moved = { ...approximant, points: Float64Array.from(paths.flatMap((path) => pointOn(path, at))) };
        expect(largestGap(pointOn(moved, at), pointOn(net, at))).toBeLessThan(1e-11);
      }
    }
  });

  it('gives an interval net that contains it, at any scale', () => {
    const random = seededRandom(32);
    PLACINGS.forEach((placing, i) => {
      const net = randomNet(random, type, 2 + (i % 3), { ...placing, decades: i % 4, radius: (i % 2) / 10 });
      expect(escapes(net, hybridEnclosure(net, ORDERS[type][i % 3]), parametersOn(net, random, 4))).toEqual([]);
    });
  });

  it('converges when the test says so, and is subdivided when it does not', () => {
    const random = seededRandom(33);
    const mild = randomNet(random, type, 3, { decades: 0.1 });
    const wild = { ...mild, weights: mild.weights.with(1, 8) };
    expect([mild, wild].map((net) => hybridConvergence(net).converges)).toEqual([true, false]);
    expect(convergentParts(mild)).toEqual([mild]);
    expect(middleRadius(wild, 18)).toBeGreaterThan(middleRadius(wild, 6));
    const parts = convergentParts(wild);
    expect(parts.length).toBeGreaterThan(1);
    for (const part of [mild, ...parts]) expect(middleRadius(part, 18)).toBeLessThan(middleRadius(part, 6));
  });
});

describe('the convergence test', () => {
  it('turns where the roots cross the lemniscate', () => {
    // The weights (1, w, 1) give θ (1 − θ) = 1/(2 − 2w), so the rate is √(|w − 1|/2).
    for (const w of [0.1, 2, 2.99, 3.01, 3.5]) {
      expect(hybridConvergence(arch([1, w, 1]))).toEqual({ converges: w < 3, rate: expect.closeTo(Math.sqrt(Math.abs(w - 1) / 2), 10) });
    }
    expect(1 / 4 / hybridConvergence(arch([1, 2, 0.1, 1])).rate ** 2).toBeCloseTo(0.241, 3);
  });

  it('predicts how fast the band shrinks, also off the middle', () => {
    const curve = arch([1, 1.2, 2.5]);
    const radius = (k) => radiusOn(hybridEnclosure(curve, [k, 2 * k]), [1 / 3])[0];
    expect((radius(6) / radius(2)) ** (1 / 12) / hybridConvergence(curve, 1 / 3).rate).toBeCloseTo(1, 0.8);
  });

  it('sees a patch diverge inside when its edges do not', () => {
    const points = [0, 1, 2].map((i) => [0, 1, 2].map((j) => [i, j, (i * j) % 2]));
    // The denominator is 1 + 4 (w − 1) u (1 − u) v (1 − v), which has a zero within the lemniscates from w = 5.
    expect(
      [4, 6].map(
        (w) =>
          hybridConvergence(
            bezierSurface(points, [
              [1, 1, 1],
              [1, w, 1],
              [1, 1, 1],
            ]),
          ).converges,
      ),
    ).toEqual([true, false]);
  });

  it('refuses an order that does not fit', () => {
    expect(() => hybridForm(arch([1, 2, 1]), [1, 1, 1])).toThrow(/\[r, p\]/);
    expect(() => hybridForm(arch([1, 2, 1]), [0, 0])).toThrow(/degree is 0/);
  });
});

describeShared('Hybrid forms against the reference', () => {
  it('of curves', () => {
    const spatial = (points) => points.map(([x, y, z = 0]) => [x, y, z]);
    for (const { points, weights, r, p, polynomial, movingControlPoints } of paperValues('harmonic-rational-triangles').curveHybrid) {
      const { approximant, paths } = hybridForm(bezierCurve(spatial(points), weights), [r, p]);
      expect(largestGap(approximant.points, spatial(polynomial).flat())).toBeLessThan(1e-8);
      expect(largestGap(paths[r].points, spatial(movingControlPoints).flat())).toBeLessThan(1e-8);
    }
  });

  it('of a triangle', () => {
    const { points, weights, IJK, polynomial, moving } = paperValues('harmonic-rational-triangles').triangleHybrid;
    const triangle = {
      type: 'triangle',
      degree: 2,
      points: Float64Array.from(inOrder(points, 2).flat()),
      weights: Float64Array.from(inOrder(weights, 2)),
    };
    const { approximant, paths } = hybridForm(triangle, IJK);
    expect(largestGap(approximant.points, inOrder(polynomial, 3).flat())).toBeLessThan(1e-8);
    expect(largestGap(paths[triangleIndex(3, 1, 1)].points, inOrder(moving[111], 2).flat())).toBeLessThan(1e-8);
  });

  it('of tensor patches, as interval nets', () => {
    const { sphereOctant, tensorHybridGeneralWeights: general } = paperValues('interval-curves-and-surfaces');
    const boxes = ({ points, weights }, k) => hybridEnclosure(bezierSurface(points, weights), [k, k, k, k]);
    expect(largestGap(controlIntervals(boxes(general, 1)).flat(), general.net.flat(3))).toBeLessThan(1e-8);
    for (const k of [1, 2]) {
      expect(largestGap(controlIntervals(boxes(sphereOctant, k)).flat(), sphereOctant.hybrid[`r=p=s=q=${k}`].net.flat(3))).toBeLessThan(
        1e-8,
      );
    }
    for (const k of [1, 2, 3, 4]) {
      const band = boxes(sphereOctant, k);
      const steps = Array.from({ length: 41 }, (_, i) => i / 40);
      const widest = Math.max(...steps.flatMap((u) => steps.flatMap((v) => radiusOn(band, [u, v]))));
      expect((2 * widest) / sphereOctant.hybrid[`r=p=s=q=${k}`].maxWidth).toBeCloseTo(1, 2);
    }
  });
});
