import { expect, it } from 'vitest';
import { curveOver } from '../../src/geometry/spline/curve-part.js';
import { reduce, verify } from '../../src/index.js';
import { prove } from '../../src/proof/prover.js';
import { Exact, exactDistance } from '../support/exact.js';
import { modelOf, quintic } from '../support/plain-shapes.js';

const GAP = 0.0015;
const end = quintic.points.subarray(-3);
const next = { ...quintic, points: quintic.points.map((x, at) => x - quintic.points[at % 3] + end[at % 3] + (at % 3 === 1 ? GAP : 0)) };
const gapped = {
  type: 'polycurve',
  segments: [quintic, next].map((curve) => ({ curve, range: [0, 1] })),
  breaks: Float64Array.of(0, 1, 3),
};

it.each([
  ['backwards', [3, 0], [-3, 0]],
  ['backwards on its own domain', [3, 0], [0, 3]],
  ['on a domain that rounds its break', [0, 3], [0.1, 0.8]],
  ['backwards on such a domain', [3, 0], [0.1, 0.8]],
])('a polycurve with a gap reduces %s, and the bound holds on both sides of the gap', async (_, range, domain) => {
  const curve = curveOver(gapped, range, domain);
  const source = modelOf({ curve });
  const { model, report } = await reduce(source, { tolerance: 0.0025 });
  expect(report.objects[0].status).toBe('reduced');
  const share = Exact.of(1 - range[0]).div(range[1] - range[0]);
  const gapAt = share.mul(Exact.of(domain[1]).sub(domain[0])).add(domain[0]);
  for (const step of [2 ** -100, -(2 ** -100)]) {
    expect(exactDistance(curve, model.objects[0].geometry, [gapAt.add(step)])).toBeLessThanOrEqual(report.objects[0].bound);
  }
  expect((await verify(source, model)).report.pass).toBe(true);
});

it('counts the gap between two curves whose breaks differ by less than a rounding', () => {
  const stretched = curveOver(gapped, [0, 3], [0, 1]);
  const rounded = { ...gapped, breaks: Float64Array.of(0, 1 / 3, 1) };
  const between = Exact.of(1)
    .div(3)
    .add(1 / 3)
    .div(2);
  expect(exactDistance(stretched, rounded, [between])).toBeCloseTo(GAP, 9);
  expect(prove(stretched, rounded).bound).toBeGreaterThanOrEqual(GAP);
});
