import fc from 'fast-check';
import { expect, it } from 'vitest';
import { curveDomain } from '../../../src/geometry/domain.js';
import { curveOver } from '../../../src/geometry/spline/curve-part.js';
import { parseModel, reduce, stringifyModel } from '../../../src/index.js';
import { splineForm } from '../../../src/proof/enclosure.js';
import { roundingOf } from '../../../src/proof/prover.js';
import { hardCurve, hardSurface, hardship } from '../../support/hard-shapes.js';
import { modelOf } from '../../support/plain-shapes.js';
import { seededRandom } from '../../support/random.js';
import { instance, reportOn, through } from './support.js';

/** A part of the curve, perhaps backwards, on a short domain far from zero, where knots round most. */
function partOf(curve, random) {
  const [from, to] = curveDomain(curve);
  const start = 100 * random();
  const range = [0.4 * random(), 1 - 0.4 * random()].map((share) => from + share * (to - from));
  return curveOver(curve, random() < 0.5 ? range : range.reverse(), [start, start + 10 ** (-4 * random())]);
}

const wireOf = (...curves) => ({
  type: 'brep',
  vertices: [{ point: [0, 0, 0], tolerance: 0 }],
  edges: curves.map((curve) => ({ curve, vertices: [0, 0], tolerance: 0 })),
  faces: [],
});

/** Each gives a shape, and the spline whose rounding sets the least tolerance. */
const SHAPES = {
  'edges that share a spline': (curve, random) => [wireOf(partOf(curve, random), partOf(curve, random)), curve],
  'a part of a curve': (curve, random) => Array(2).fill(partOf(curve, random)),
  'a curve': (curve) => [curve, curve],
  'a surface': (_, __, options) => Array(2).fill(hardSurface(options, [1, 7], 1)),
};

it.each(Object.keys(SHAPES))('proves what reduce wrote for %s, at tolerances near rounding', async (name) => {
  let reduced = 0;
  await fc.assert(
    fc.asyncProperty(hardship, fc.constantFrom(2.05, 3, 10), fc.constantFrom(1, 3), async (given, factor, scale) => {
      const [options, random] = [{ ...given, decades: Math.min(given.decades, 0.5) }, seededRandom(given.seed)];
      const [geometry, spline] = SHAPES[name](hardCurve(options, 7, 2), random, options);
      const tolerance = scale * factor * roundingOf(splineForm(spline), 6);
      const source = modelOf({ a: { geometry, block: 'b' }, i: instance('b', 1, undefined, [scale, 1, 1]) }, { blocks: [{ id: 'b' }] });
      const { model, report } = await reduce(source, { degree: 6, tolerance });
      reduced += Number(report.objects[0].status === 'reduced');
      for (const result of [parseModel(stringifyModel(model)), await through(model, 'a.3dm')]) {
        expect((await reportOn(source, result, tolerance)).objects[0]).toMatchObject({ verdict: 'proved' });
      }
    }),
    { numRuns: 6, endOnFailure: true },
  );
  expect(reduced).toBeGreaterThan(2);
});
