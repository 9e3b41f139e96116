import fc from 'fast-check';
import { expect, it } from 'vitest';
import { scaling } from '../../../src/geometry/transform.js';
import { verify, writeModel } from '../../../src/index.js';
import { hardArc, hardCurve, hardship } from '../../support/hard-shapes.js';
import { modelOf, nurbsCurve, quintic, wavyPatch } from '../../support/plain-shapes.js';
import { entitiesOf, read, valuesOf, written } from './files.js';

const isProved = async (model, tolerance) =>
  (await verify(model, await read(await written(model)), { tolerance, angle: false })).report.pass;

it('any spline, arc, or polycurve of them is written to rounding', () =>
  fc.assert(
    fc.asyncProperty(hardship, fc.integer({ min: 1, max: 7 }), async (options, degree) => {
      const arc = hardArc(options);
      const turned = { type: 'polycurve', segments: [{ curve: arc, range: arc.domain.toReversed() }], breaks: Float64Array.of(0, 1) };
      expect(
        await isProved(modelOf({ spline: hardCurve({ ...options, decades: Math.min(options.decades, 1) }, degree), arc, turned }), 1e-5),
      ).toBe(true);
    }),
    { numRuns: 25 },
  ));

it('layers, colours, ids and user text come back', async () => {
  const layers = [
    { path: 'Cut::Außen', color: [255, 0, 0] },
    { path: 'cut$außen', color: [1, 2, 3], hidden: true },
  ];
  const a = { geometry: quintic, layer: layers[0].path, color: [10, 20, 30], userText: { note: 'a; b' } };
  const b = { geometry: { type: 'points', points: Float64Array.of(1, 2, 3, 4, 5, 6) }, layer: layers[1].path };
  const text = await written(modelOf({ a, b }, { units: 'in', layers }));
  expect(text).toMatch(/^[ -~\n]*$/);
  const back = await read(text);
  expect(back).toMatchObject({
    units: 'in',
    objects: [
      { ...a, id: 'a', layer: 'Cut$Außen' },
      { id: 'b', geometry: b.geometry },
    ],
  });
  expect(back.layers.slice(1)).toEqual([
    { ...layers[0], path: 'Cut$Außen' },
    { ...layers[1], path: back.objects[1].layer },
  ]);
});

it('blocks are exploded, and what is left out is counted', async () => {
  const line = {
    geometry: nurbsCurve(
      1,
      [0, 0, 1, 1],
      [
        [0, 0, 0],
        [1, 2, 0],
      ],
    ),
    block: 'P',
  };
  const copy = (size) => ({ type: 'instance', instanceOf: 'P', transform: scaling(size) });
  const model = modelOf({ line, twice: copy(2), mirrored: copy(-3), patch: wavyPatch(2, 2) }, { blocks: [{ id: 'P' }] });
  const lines = entitiesOf(await written(model)).filter(([[, type]]) => type === 'LINE');
  expect(lines.map((entity) => valuesOf(entity, 21)[0])).toEqual(['4.0', '-6.0']);
  expect((await writeModel(model, 'a.dxf')).notes.join()).toMatch(/Left out.*1 surface object.*exploded into 2 objects/);
  const { report } = await verify(model, await read(await written(model)), { tolerance: 1e-9 });
  expect(report.objects.map(({ status }) => status).at(-1)).toBe('skipped');
  expect(report.caveats.join()).toMatch(/1 surface/);
});

it('says that an interval net loses its radii, in a patch too', async () => {
  const source = await read(await written(modelOf({ quintic })));
  const net = { ...source.objects[0], geometry: { ...quintic, radii: quintic.points.map(() => 0.1) } };
  for (const origin of [undefined, source.origin]) {
    expect((await writeModel({ ...source, origin, objects: [net] }, 'a.dxf')).notes.join()).toMatch(/only the centres of 1 interval net/);
  }
});

it('refuses a model with no curves', () => expect(written(modelOf({ patch: wavyPatch(2, 2) }))).rejects.toThrow(/write STEP for surfaces/));
