/** The Hausdorff bound between a curve and a chain of arcs and lines. */
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { linksOf } from '../../src/geometry/chain.js';
import { reduce, verify } from '../../src/index.js';
import { traced } from '../../src/proof/arcs/tracing.js';
import { KINDS, anchorOf, nearestShare, piecesIn, planeCurve, sampledDistance } from '../support/chains.js';
import { Exact, exactPoint } from '../support/exact.js';
import { circle, modelOf, nurbsCurve } from '../support/plain-shapes.js';
import { seededRandom } from '../support/random.js';

const curves = fc.record({
  seed: fc.integer({ min: 1, max: 1e9 }),
  kind: fc.constantFrom(...KINDS),
  degree: fc.constantFrom(2, 3, 5),
  offset: fc.constantFrom(0, 1e6),
  tilt: fc.constantFrom(0, 0.7),
});

const chainFor = async (a, tolerance) => (await reduce(modelOf({ a }), { arcs: true, tolerance, angle: false })).model.objects[0].geometry;
const compared = async (a, b, tolerance) =>
  (await verify(modelOf({ a }), modelOf({ a: b }), { tolerance, angle: false })).report.objects[0];

const exactGap = (a, b) => Math.hypot(...a.map((x, c) => x.truncated().sub(b[c].truncated()).toNumber()));

function exactAt(piece, share) {
  const [start, end] = piece.domain ?? piece.knots.slice(1, 3);
  return exactPoint(piece, [Exact.of(end).sub(start).mul(share).add(start)]);
}

it('in exact arithmetic, the traced spline lies on the chain and passes every joint in turn, within its slack', () =>
  fc.assert(
    fc.asyncProperty(curves, async (options) => {
      const [source, random] = [planeCurve({ ...options, count: options.degree + 2 }), seededRandom(options.seed)];
      const chain = await chainFor(source, 1);
      const [pieces, { net, slack }] = [piecesIn(chain), traced(linksOf(chain), source)];
      expect(slack).toBeLessThan(1e-7);
      const breaks = [...new Set(net.knots)];
      const corner = (cell, end) => [0, 1, 2].map((c) => Exact.of(net.points[3 * (cell * (net.degree + 1) + end * net.degree) + c]));
      let cell = 0;
      for (const piece of pieces) {
        const [first, end] = [cell, exactAt(piece, 1)];
        expect(exactGap(corner(cell, 0), exactAt(piece, 0))).toBeLessThanOrEqual(slack);
        for (; exactGap(corner(cell, 1), end) > slack; cell++) {
          expect(exactGap(corner(cell, 1), corner(cell + 1, 0))).toBeLessThanOrEqual(2 * slack);
        }
        const point = exactPoint(net, [breaks[first] + random() * (breaks[++cell] - breaks[first])]);
        const offset = point.map((x, c) => x.sub(anchorOf(piece)[c]).toNumber());
        expect(exactGap(point, exactAt(piece, nearestShare(piece, offset)))).toBeLessThanOrEqual(slack);
      }
      expect(cell).toBe(breaks.length - 1);
    }),
    { numRuns: 16 },
  ));

it('the bound is above the sampled distances both ways, for a curve that the chain was not made for', () =>
  fc.assert(
    fc.asyncProperty(curves, fc.constantFrom(0, 0.02, 0.3), async (options, noise) => {
      const [made, random] = [planeCurve({ ...options, count: options.degree + 2 }), seededRandom(options.seed)];
      const [chain, source] = [await chainFor(made, 0.1), { ...made, points: made.points.map((x) => x + noise * (random() - 0.5)) }];
      const furthest = sampledDistance(source, chain, 200);
      const { verdict, bound = Infinity, witness, hausdorff } = await compared(source, chain, 0.1);
      expect(bound).toBeGreaterThanOrEqual(furthest);
      // A lone line that misses is refuted at equal parameters, as any spline is.
      if (piecesIn(chain).length > 1) expect(hausdorff).toBe(true);
      if (hausdorff) expect(witness?.distance ?? 0).toBeLessThanOrEqual(1.2 * furthest);
      if (!noise) expect(verdict).toBe('proved');
    }),
    { numRuns: 20 },
  ));

const arc = (radius, angles) => ({ type: 'arc', centre: [0, 0, 0], xAxis: [1, 0, 0], yAxis: [0, 1, 0], radius, angles, domain: angles });
const quarter = nurbsCurve(
  2,
  [0, 0, 0, 1, 1, 1],
  [
    [10, 0, 0],
    [10, 10, 0],
    [0, 10, 0],
  ],
  [1, Math.SQRT1_2, 1],
);

it.each([
  ['a wider circle', circle(10), arc(10.25, [1, 1 + 2 * Math.PI]), 0.25],
  ['an arc that stops short', quarter, arc(10, [0, Math.PI / 2 - 0.1]), 20 * Math.sin(0.05)],
  ['an arc that runs on', quarter, arc(10, [-0.1, Math.PI / 2]), 20 * Math.sin(0.05)],
  ['an arc in another plane', quarter, { ...arc(10, [0, Math.PI / 2]), centre: [0, 0, 0.5] }, 0.5],
])('%s is proved just above its known distance, and refuted just below', async (_, source, result, distance) => {
  const above = await compared(source, result, 1.01 * distance);
  expect(above).toMatchObject({ verdict: 'proved', hausdorff: true });
  expect(above.bound).toBeGreaterThanOrEqual(distance);
  const below = await compared(source, result, 0.99 * distance);
  expect(below.verdict).toBe('refuted');
  expect(below.witness.distance).toBeLessThanOrEqual(distance);
});

it('refutes the rest of the circle, and the whole of it', async () => {
  for (const from of [0, Math.PI / 2]) expect((await compared(quarter, arc(10, [from, 2 * Math.PI]), 1)).verdict).toBe('refuted');
});

it('refutes a chain with a piece missing, and one with a piece added', async () => {
  const source = planeCurve({ seed: 1, kind: 'wave' });
  const { segments } = await chainFor(source, 0.05);
  const spur = {
    curve: nurbsCurve(
      1,
      [0, 0, 1, 1],
      [
        [50, 15, 0],
        [50, 60, 0],
      ],
    ),
    range: [0, 1],
  };
  for (const own of [segments.toSpliced(4, 1), segments.toSpliced(4, 0, spur)]) {
    const changed = { type: 'polycurve', segments: own, breaks: Float64Array.from({ length: own.length + 1 }, (_, i) => i) };
    expect((await compared(source, changed, 0.05)).verdict).toBe('refuted');
  }
});
