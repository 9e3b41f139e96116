import { describe, expect, it } from 'vitest';
import { greatestWidth, withRadii } from '../../src/interval/net.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import { enclose } from '../../src/operations/enclose.js';
import { findSchemaFault } from '../../src/schemas.js';
import { escapes, parametersOn, randomNet, throughCorners } from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';

const random = seededRandom(81);
const modelOf = (...objects) => ({ units: 'mm', objects });
const curve = { id: 'c', name: 'rail', layer: 'A', userText: { note: 'kept' }, geometry: randomNet(random, 'curve', 5) };
const mesh = { id: 'm', geometry: { type: 'mesh', points: new Float64Array(9), triangles: Uint32Array.of(0, 1, 2) } };

async function run(model, options) {
  const outcome = await enclose(model, options);
  expect(findSchemaFault('report-enclose', JSON.parse(JSON.stringify(outcome.report)))).toBeUndefined();
  return outcome;
}

describe('enclose', () => {
  it('puts the nets first, with their ids and attributes, and passes the rest through', async () => {
    const other = { ...curve, id: 'd', layer: 'B' };
    const { model, report } = await run(modelOf({ ...mesh, layer: 'A' }, other, curve), { degree: 3, layer: ['a'] });
    expect(model.objects.map(({ id }) => id)).toEqual(['c', 'm', 'd']);
    expect(model.objects[0]).toEqual({ ...curve, geometry: expect.objectContaining({ degree: 3, radii: expect.any(Float64Array) }) });
    expect(model.objects[2]).toBe(other);
    expect(report.objects.map(({ id, status }) => [id, status])).toEqual([
      ['m', 'skipped'],
      ['c', 'reduced'],
    ]);
  });

  it('leaves a band of the degree as it is', async () => {
    const band = {
      id: 'b',
      geometry: withRadii(
        bezierCurve([
          [0, 0, 0],
          [1, 1, 0],
        ]),
        [3, 4, 0],
      ),
    };
    const { model, report } = await run(modelOf(band), { degree: 1 });
    expect(model.objects[0]).toBe(band);
    expect(report.objects[0]).toMatchObject({
      status: 'unchanged',
      width: 8,
      thickness: expect.closeTo(14 / 3, 12),
      bound: expect.closeTo(5, 12),
    });
  });

  it('holds the tolerance as placed in the model', async () => {
    const instance = {
      id: 'i',
      geometry: { type: 'instance', instanceOf: 'k', transform: [50, 0, 0, 0, 0, 50, 0, 0, 0, 0, 50, 0, 0, 0, 0, 1] },
    };
    const { model, report } = await run(
      { ...modelOf(instance, { ...curve, block: 'k' }), blocks: [{ id: 'k' }] },
      { degree: 3, tolerance: '100um' },
    );
    expect(model.objects[0].block).toBe('k');
    expect(report.objects[1].width).toBeLessThanOrEqual(0.1);
    expect(report.objects[1].width / greatestWidth(model.objects[0].geometry)).toBeCloseTo(50, 0);
  });

  it('names the part of a triangle that each net stands for, the same way every time', async () => {
    const source = modelOf({ id: 't', geometry: randomNet(random, 'triangle', 4) });
    const { model, report } = await run(source, { degree: 3, tolerance: 0.05 });
    expect(new Set(model.objects.map(({ id }) => id)).size).toBeGreaterThan(3);
    expect(report.objects[0].nets.map(({ id }) => id)).toEqual(model.objects.map(({ id }) => id));
    for (const { geometry, userText } of model.objects) {
      const part = JSON.parse(userText['tolband.encloses']);
      expect(findSchemaFault('enclosed-part', part)).toBeUndefined();
      expect(escapes(source.objects[0].geometry, geometry, parametersOn(geometry, random, 1), throughCorners(part.corners))).toEqual([]);
    }
    expect((await run(source, { degree: 3, tolerance: 0.05 })).model).toEqual(model);
  });

  it('fails one object and does the rest', async () => {
    const quartic = { id: 'q', geometry: randomNet(random, 'curve', 4) };
    const { model, report } = await run(modelOf(curve, quartic), { degree: 3, method: 'analytic' });
    expect([report.pass, ...report.objects.map(({ status }) => status)]).toEqual([false, 'failed', 'reduced']);
    expect(model.objects[1]).toBe(curve);
  });

  it('says when Hybrid forms diverge, and when there is nothing to do', async () => {
    const arch = (weight) =>
      modelOf({
        id: 'a',
        geometry: bezierCurve(
          [
            [0, 0, 0],
            [1, 1, 0],
            [2, 0, 0],
          ],
          [1, weight, 1],
        ),
      });
    expect((await run(arch(3.5), { degree: 4, method: 'hybrid' })).report.notes).toEqual([expect.stringMatching(/diverge/)]);
    expect((await run(arch(2), { degree: 4, method: 'hybrid' })).report.notes).toEqual([]);
    expect((await run(modelOf(mesh), { degree: 3 })).report.notes).toEqual([expect.stringMatching(/nothing to enclose/)]);
  });

  it.each([
    {},
    { degree: 0 },
    { degree: 3, method: 'best' },
    { degree: 3, refine: -1 },
    { degree: 3, keep: 'all' },
    { degree: 3, tolerance: 0 },
  ])('refuses the options %j', (options) => expect(enclose(modelOf(), options)).rejects.toMatchObject({ name: 'InputError' }));
});
