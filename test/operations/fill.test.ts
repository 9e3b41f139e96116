import { describe, expect, it } from 'vitest';
import { canopy, roof } from '../../samples/sources/canopy.js';
import { A, B, backwards, E, filled, line, modelOf } from '../harmonic/shapes.js';

const QUICK = { weightLimit: 1 };
const plus = (model, ...objects) => ({ ...model, objects: [...model.objects, ...objects] });
const stray = (id, more) => ({ id, geometry: line([50, 0, 0], [60, 0, 0]), ...more });

describe('fill', () => {
  it('adds one object on its own layer, and leaves the others as they are', async () => {
    const source = canopy();
    const { model, report } = await filled(source, QUICK);
    source.objects.forEach((object, i) => expect(model.objects[i]).toBe(object));
    expect(model.objects.slice(3)).toMatchObject([{ id: report.patch.id, layer: 'tolband::fill', geometry: { type: 'triangle' } }]);
  });

  it('gives the same result every time', async () => {
    expect(await filled(canopy())).toEqual(await filled(canopy()));
  });

  it('replaces its own earlier patch, and is not its own neighbour', async () => {
    const first = await filled(roof());
    const { id } = first.report.patch;
    const band = stray('band', { userText: { 'tolband.drawing': 'band', 'tolband.object': id } });
    const edited = first.model.objects.map((object) =>
      object.id === id ? { ...object, name: 'lid', userText: { by: 'me', 'tolband.bound': '1' } } : object,
    );
    const { model, report, notes } = await filled({ ...first.model, objects: [...edited, band] }, { neighbours: true });
    expect(model.objects.slice(roof().objects.length)).toEqual([
      { id, name: 'lid', layer: 'tolband::fill', userText: { by: 'me' }, geometry: expect.anything() },
    ]);
    expect(report.objects.flatMap(({ neighbours }) => neighbours)).not.toContain(id);
    expect(notes).toMatch(/The earlier patch of these curves, object "lid" .* was replaced/);
  });

  it('picks curves by layer, name or id among much else', async () => {
    const model = plus(canopy(), ...roof().objects);
    await expect(filled(model)).rejects.toThrow(/has 7 curves \(3 on the layer "Arches", 4 on the layer "Opening"\)/);
    expect((await filled(model, { layer: ['arches'], ...QUICK })).report.objects).toHaveLength(3);
    const { report } = await filled(model, { name: ['arch 3', 'Arch 1'], id: ['panel-1'], ...QUICK });
    expect(report.objects.map(({ id, sides, reason }) => [id, sides ?? reason])).toEqual([
      ['arch-3', ['j=0']],
      ['arch-1', ['k=0']],
      ['panel-1', 'it is not a curve'],
    ]);
  });

  it('passes over hidden curves and those in blocks, and says so', async () => {
    const model = plus(canopy(), stray('a', { hidden: true }), stray('b', { layer: 'Off::Sub' }), stray('c', { block: 'door' }));
    const { report } = await filled({ ...model, layers: [{ path: 'Off', hidden: true }] }, QUICK);
    expect(report.objects.slice(3).map(({ reason }) => reason)).toEqual(['it is hidden', 'it is hidden', 'it is inside a block']);
  });

  it('uses only the first of curves that were copied onto each other', async () => {
    const [first, second] = canopy().objects;
    const { report } = await filled(plus(canopy(), { ...first, id: 'x' }, { id: 'y', geometry: backwards(second.geometry) }), QUICK);
    expect(report.objects.slice(3).map(({ reason }) => reason)).toEqual(
      [1, 2].map((i) => `it is a copy of object "arch ${i}" (arch-${i})`),
    );
  });

  it('takes a tolerance with a unit, and assumes a small one for a model that has none', async () => {
    const model = { ...modelOf(line(A, B), line([10, 0.002, 0], E), line(E, A)), tolerance: undefined, units: 'mm' };
    await expect(filled(model)).rejects.toThrow(/within the tolerance 0.0001: there is a gap of 0.002/);
    expect((await filled(model, { tolerance: '5um' })).report).toMatchObject({ pass: true, tolerance: 0.005 });
  });

  it.each([
    [{ layer: ['Roof'] }, /the selection has no curves/],
    [{ degree: 21 }, /from 1 to 20/],
    [{ degree: 2.5 }, /whole number/],
    [{ method: 'toString' }, /must be one of direct/],
    [{ weightLimit: 0.5 }, /weight limit/],
    [{ tolerance: -1 }, /greater than zero/],
    [{ neighbours: ['wall'] }, /no object has "wall" as its id, name or layer/],
    [{ equilateral: true }, /two or three curves/],
    [{ rightAngle: true }, /only for two curves/],
    [{ secondRows: ['Roof'] }, /no curve among Roof/],
  ])('refuses %o', async (options, message) => {
    await expect(filled(roof(), options)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  });
});
