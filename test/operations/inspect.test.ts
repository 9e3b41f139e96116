import { expect, it } from 'vitest';
import { inspect } from '../../src/operations/inspect.js';
import { reduce } from '../../src/operations/reduce/index.js';
import { findSchemaFault } from '../../src/schemas.js';
import { circle, modelOf, quintic, sheetOf, wavyPatch } from '../support/plain-shapes.js';

const model = modelOf({ quintic, ring: circle(2), patch: wavyPatch(2, 3), sheet: sheetOf(wavyPatch(3, 4)) }, { tolerance: 0.1 });

it('gives degrees, weights and sizes', async () => {
  const { report } = await inspect(model);
  expect(findSchemaFault('report-inspect', report)).toBeUndefined();
  expect(report).toMatchObject({
    units: 'mm',
    tolerance: 0.1,
    objects: [
      { degree: 5, controlPoints: 6 },
      { degree: 2, rational: true },
      { degrees: [2, 3] },
      { degree: 4, faces: 1, edges: 4, toChange: 3 },
    ],
  });
});

it.each([[{}], [{ polynomial: true }], [{ degree: 2 }], [{ degree: 5 }]])('foresees what reduce changes with %j', async (options) => {
  const [foreseen, done] = [await inspect(model, options), await reduce(model, options)];
  expect(foreseen.report.objects.map(({ toChange }) => toChange > 0)).toEqual(
    done.report.objects.map(({ status }) => status === 'reduced'),
  );
});

it('tells the convexity of a triangle that is a graph', async () => {
  const graph = (height) => ({
    type: 'triangle',
    degree: 2,
    points: Float64Array.of(0, 0, 0, 0, 1, 0, 0, 2, 4, 1, 0, 0, 1, 1, 0, 2, 0, height),
  });
  expect((await inspect(modelOf({ bowl: graph(4), saddle: graph(-4) }))).report.objects.map(({ convex }) => convex)).toEqual(['yes', 'no']);
});
