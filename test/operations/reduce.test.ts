import { describe, expect, it } from 'vitest';
import { curvePoint, surfacePoint } from '../../src/geometry/evaluate.js';
import { transformVector } from '../../src/geometry/transform.js';
import { distance, norm, subtract } from '../../src/geometry/vector.js';
import { reduce } from '../../src/operations/reduce/index.js';
import { findSchemaFault } from '../../src/schemas.js';
import { circle, modelOf, quintic, sheetOf, wavyPatch } from '../support/plain-shapes.js';

const scaling = (x, y, z) => [x, 0, 0, 3, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1];
const mesh = { type: 'mesh', points: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0), triangles: Uint32Array.of(0, 1, 2) };

it('reports every object, and leaves alone what needs no change', async () => {
  const source = modelOf(
    { a: { geometry: quintic, name: '船体', userText: { mine: 'kept' } }, b: circle(4), c: mesh },
    { tolerance: 0.01 },
  );
  const { model, report } = await reduce(source);
  expect(findSchemaFault('report-reduce', report)).toBeUndefined();
  expect(report).toMatchObject({ format: 'tolband-report', version: 1, units: 'mm', tolerance: 0.0025, pass: true, notes: [] });
  expect(report.objects.map(({ status }) => status)).toEqual(['reduced', 'unchanged', 'unchanged']);
  expect(report.objects[0]).toMatchObject({
    name: '船体',
    controlPoints: { before: 6, after: model.objects[0].geometry.points.length / 3 },
  });
  expect(model.objects[0].userText).toMatchObject({ mine: 'kept', 'tolband.bound': String(report.objects[0].bound) });
  expect(model.objects[1]).toBe(source.objects[1]);
  expect(source.objects[0].geometry).toBe(quintic);
});

it('takes a tolerance with a unit, and says what it assumes without one', async () => {
  expect((await reduce(modelOf({ quintic }, { units: 'in' }), { tolerance: '25.4um' })).report.tolerance).toBeCloseTo(0.001, 15);
  expect((await reduce(modelOf({ quintic }))).report.notes).toEqual([expect.stringMatching(/states no tolerance, so 0.01 mm was assumed/)]);
});

it.each([[{ degree: 0 }], [{ degree: 2.5 }], [{ tolerance: 0 }], [{ tolerance: NaN }], [{ method: 'magic' }], [{ ends: [1, 1] }]])(
  'refuses %j',
  async (options) => {
    await expect(reduce(modelOf({ quintic }), options)).rejects.toMatchObject({ name: 'InputError' });
  },
);

it('keeps an object that cannot be done, and does the rest', async () => {
  const source = modelOf({ far: { ...quintic, points: quintic.points.map((x) => x + 1e12) }, near: quintic });
  const { model, report } = await reduce(source, { tolerance: 1e-5 });
  expect(report).toMatchObject({
    pass: false,
    objects: [{ status: 'failed', reason: expect.stringMatching(/rounding/) }, { status: 'reduced' }],
  });
  expect(model.objects[0]).toBe(source.objects[0]);
});

it('tells a model of meshes that there is nothing to reduce', async () => {
  expect((await reduce(modelOf({ mesh }), { tolerance: 1 })).report.notes).toEqual([
    expect.stringMatching(/nothing to reduce: the model has meshes/),
  ]);
});

it('adds up the bounds and tolerances of two runs', async () => {
  const first = await reduce(modelOf({ quintic }), { degree: 4, tolerance: 0.01 });
  const second = await reduce(first.model, { degree: 2, tolerance: 0.02 });
  const [row] = second.report.objects;
  expect(row.totalBound).toBeCloseTo(first.report.objects[0].bound + row.bound, 15);
  expect(second.model.objects[0].userText['tolband.bound']).toBe(String(row.totalBound));
  expect(second.model.userText['tolband.tolerance']).toBe('0.03');
  expect((await reduce(second.model, { degree: 2, tolerance: 5 })).model).toBe(second.model);
});

describe('in blocks', () => {
  const instance = (instanceOf, transform, block?) => ({ geometry: { type: 'instance', instanceOf, transform }, block });

  it('the tolerance holds as placed, through nested scales', async () => {
    const source = modelOf({
      part: { geometry: quintic, block: 'inner' },
      a: instance('inner', scaling(2, 5, 1), 'outer'),
      b: instance('outer', scaling(10, 10, -10)),
      c: instance('inner', scaling(1, 1, 1)),
    });
    const { model, report } = await reduce(source, { tolerance: 0.01 });
    const moved = Array.from({ length: 999 }, (_, i) =>
      norm(transformVector(scaling(20, 50, -10), subtract(curvePoint(quintic, i / 998), curvePoint(model.objects[0].geometry, i / 998)))),
    );
    expect(Math.max(...moved)).toBeLessThanOrEqual(report.objects[0].bound);
    expect(Math.max(...moved)).toBeGreaterThan(0.005);
    expect(report.objects[0].bound).toBeLessThanOrEqual(0.01);
  });

  it('a block that contains itself is refused', async () => {
    await expect(reduce(modelOf({ part: { geometry: quintic, block: 'a' }, loop: instance('a', scaling(1, 1, 1), 'a') }))).rejects.toThrow(
      /contains itself/,
    );
  });
});

describe('a Brep', () => {
  it('keeps its trims, and its tolerances cover the gaps that open', async () => {
    const source = sheetOf(wavyPatch(5, 6), 1e-4);
    const { model, report } = await reduce(modelOf({ source }), { tolerance: 0.01 });
    const {
      faces: [face],
      edges,
      vertices,
    } = model.objects[0].geometry;
    expect(face.loops).toBe(source.faces[0].loops);
    for (const { curve, edge } of face.loops[0].trims) {
      const gaps = Array.from({ length: 200 }, (_, i) =>
        distance(curvePoint(edges[edge].curve, i / 199), surfacePoint(face.surface, ...curvePoint(curve, i / 199))),
      );
      expect(Math.max(...gaps)).toBeGreaterThan(1e-4);
      expect(Math.max(...gaps)).toBeLessThan(edges[edge].tolerance);
    }
    expect(vertices.every(({ tolerance }) => tolerance > 1e-4 && tolerance <= 0.0101)).toBe(true);
    expect(report.edgeTolerance).toEqual({ before: 1e-4, after: Math.max(...edges.map(({ tolerance }) => tolerance)) });
    expect(report.edgeTolerance.after).toBeLessThanOrEqual(0.0201);
  });

  it('names the face that fails', async () => {
    expect((await reduce(modelOf({ a: sheetOf(wavyPatch(5, 6)) }), { tolerance: 1e-15 })).report.objects[0].reason).toMatch(/^face 0: /);
  });

  it('is reported as invalid if it was so to begin with', async () => {
    const { report } = await reduce(modelOf({ a: { ...sheetOf(wavyPatch(5, 6)), defect: 'a trim is open' } }));
    expect(report.objects[0]).toMatchObject({ status: 'skipped', reason: 'the Brep was invalid to begin with: a trim is open' });
  });
});
