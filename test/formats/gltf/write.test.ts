import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { transformPoint } from '../../../src/geometry/transform.js';
import { reduce, writeModel } from '../../../src/index.js';
import { annotate } from '../../../src/operations/annotate/index.js';
import { findSchemaFault } from '../../../src/schemas.js';
import { contentOf, corner, everything, instance, modelOf, patch, quintic, solid } from './models.js';
import { expectNear, expectValid, openSides, read, readJson, shown, toGlb, toJson, volumeOf } from './support.js';

const inGltf = ([x, y, z]) => [x / 1000, z / 1000, -y / 1000];

describe('writing glTF', () => {
  it.each(['x.glb', 'x.gltf'])('gives back the very same model from a valid %s', async (name) => {
    const model = everything();
    const { bytes, notes } = await writeModel(model, name);
    await expectValid(bytes);
    const back = await read(bytes);
    expect([contentOf(back), back.notes, back.origin.exclusive]).toEqual([contentOf(model), [], []]);
    expect(notes).toEqual(['Only a placeholder, with a mesh if it has one, is written for: Light.']);
    expect(Buffer.compare((await writeModel(back, name)).bytes, bytes)).toBe(0);
  });

  it('keeps to its schema, and asks no viewer to know it', async () => {
    const json = await toJson(everything());
    expect(findSchemaFault('TOLBAND_geometry', json.extensions.TOLBAND_geometry)).toBeUndefined();
    expect([json.extensionsUsed, json.extensionsRequired]).toEqual([['TOLBAND_geometry'], undefined]);
  });

  it('writes an empty model', async () => {
    const bytes = await toGlb(modelOf([]));
    await expectValid(bytes);
    expect(await read(bytes)).toMatchObject({ units: 'mm', objects: [] });
  });

  it('shows what is visible, in metres with Y up', async () => {
    const all = await shown(await toGlb(everything()));
    expect(all.map(({ id }) => id)).toEqual(['curve', 'patch', 'arc', 'net', 'mesh', 'cloud', 'label', 'member', 'member']);
    const [curve, , , , mesh, , label, first, second] = all;
    expectNear(
      [curve.points[0], curve.points.at(-1)],
      [
        [0, 0, 0],
        [0.05, 0.01, 0],
      ],
      1e-8,
    );
    expectNear(mesh.points, corner('').points.map(inGltf), 1e-8);
    expectNear(label.points, [[0.1, 0.3, -0.2]]);
    expect([curve.node.getName(), label.node.getName(), first.node.getParentNode().getName()]).toEqual(['Rail 轨', '⌓ 0.2 | A', 'Panel']);
    expect(first.node.getMesh()).toBe(second.node.getMesh());
  });

  it('gives colours as linear factors, from the object, its layer or its points', async () => {
    const [curve, translucent, , plain, mesh, cloud] = (await shown(await toGlb(everything()))).map(
      ({ node }) => node.getMesh().listPrimitives()[0],
    );
    expect([curve.getMode(), curve.getMaterial().getBaseColorFactor(), cloud.getMode()]).toEqual([1, [0, 0, 1, 1], 0]);
    expectNear(translucent.getMaterial().getBaseColorFactor(), [1, 0.21586, 0, 0.25], 1e-5);
    expect([translucent, plain].map((primitive) => primitive.getMaterial().getAlphaMode())).toEqual(['BLEND', 'OPAQUE']);
    expectNear(mesh.getAttribute('COLOR_0').getElement(1, []), [0, 0.21586, 0], 1e-5);
    expect(mesh.getMaterial().getBaseColorFactor()).toEqual([1, 1, 1, 1]);
  });

  it('keeps a solid closed across faces of different colours', async () => {
    const brep = await solid();
    const geometry = { ...brep, faces: brep.faces.map((face, i) => (i < 2 ? { ...face, color: [255, 0, 0] } : face)) };
    const [{ node, triangles }] = await shown(await toGlb({ units: 'm', objects: [{ id: 'a', color: [0, 255, 0], geometry }] }));
    expect(
      node
        .getMesh()
        .listPrimitives()
        .map((primitive) => primitive.getMaterial().getBaseColorFactor()),
    ).toEqual([
      [1, 0, 0, 1],
      [0, 1, 0, 1],
    ]);
    expect([openSides(triangles), openSides(triangles.slice(1))]).toEqual([0, 3]);
    expect(volumeOf(triangles)).toBeCloseTo(0.5, 1);
  });

  it('places instances of any transform, and reads them back unmoved', async () => {
    const entry = fc.oneof(
      fc.constantFrom(0, 1, -1),
      fc.integer({ min: -3000, max: 3000 }).map((n) => n / 997),
    );
    const rows = fc.array(
      fc.tuple(
        entry,
        entry,
        entry,
        entry.map((value) => 100 * value),
      ),
      { minLength: 3, maxLength: 3 },
    );
    await fc.assert(
      fc.asyncProperty(rows, rows, async (outer, inner) => {
        const model = modelOf([corner('a', { block: 'A' }), instance('i', 'A', inner, { block: 'B' }), instance('j', 'B', outer)]);
        const bytes = await toGlb(model);
        await expectValid(bytes);
        const placed = corner('').points.map((point) => inGltf(transformPoint(outer.flat(), transformPoint(inner.flat(), point))));
        expectNear((await shown(bytes))[0].points, placed, 1e-7);
        expect(contentOf(await read(bytes))).toEqual(contentOf(model));
      }),
      { numRuns: 60 },
    );
  });

  it('keeps the precision of a small part that lies 5,000 km out', async () => {
    const model = modelOf([patch('far', {}, 5e9 + 0.123)]);
    const [[near], [far]] = [await shown(await toGlb(modelOf([patch('near')]))), await shown(await toGlb(model))];
    const extremes = (points) => [0, 1, 2].flatMap((c) => [Math.min, Math.max].map((pick) => pick(...points.map((point) => point[c]))));
    expectNear(extremes(far.points.map(([x, y, z]) => [x - 5e6 - 0.000123, y, z + 5e6 + 0.000123])), extremes(near.points), 1e-8);
    expect(contentOf(await read(await toGlb(model)))).toEqual(contentOf(model));
  });

  it('holds the chord tolerance as placed', async () => {
    const circle = {
      id: 'a',
      type: 'arc',
      block: 'A',
      centre: [0, 0, 0],
      xAxis: [1, 0, 0],
      yAxis: [0, 1, 0],
      radius: 1,
      angles: [0, 6],
      domain: [0, 1],
    };
    const model = modelOf([
      circle,
      instance('i', 'A', [
        [100, 0, 0, 0],
        [0, 100, 0, 0],
        [0, 0, 100, 0],
      ]),
    ]);
    const [{ points }] = await shown(await toGlb(model, { chordTolerance: 0.01 }));
    const sag = Math.max(...points.slice(1).map((point, i) => 0.1 - Math.hypot(...point.map((value, c) => (value + points[i][c]) / 2))));
    expect([sag <= 1e-5, sag > 1e-6]).toEqual([true, true]);
  });

  it('sums up bounds and bands in extras', async () => {
    const banded = await annotate(modelOf([patch('a', { layer: 'Skin', userText: { part: '7' } })]), {
      profile: 0.2,
      uz: -0.05,
      datums: ['A', 'B'],
    });
    const { model, report } = await reduce(banded.model, { tolerance: 0.01 });
    const all = await shown(await toGlb(model));
    expect(all[0].node.getExtras()).toEqual({
      part: '7',
      'tolband.id': 'a',
      'tolband.type': 'surface',
      'tolband.layer': 'Skin',
      'tolband.units': 'mm',
      'tolband.degree': 3,
      'tolband.bound': report.objects[0].bound,
      'tolband.callouts': '⌓ 0.2 UZ-0.05 | A | B',
    });
    expect(all.flatMap(({ node }) => node.getExtras()['tolband.limit'] ?? []).sort()).toEqual(['lower', 'upper']);
  });

  it('leaves nothing of earlier meshes and bands in a file that it revises', async () => {
    const band = async (model, profile) => (await annotate(model, { profile })).model;
    const lower = async (model) => (await reduce(model, { tolerance: 0.01 })).model;
    const source = modelOf([patch('a'), quintic('b')]);
    const direct = await toJson(await band(await lower(await band(source, 1)), 2));
    let json = await toJson(await band(source, 1));
    for (const step of [lower, (model) => band(model, 2)]) json = await toJson(await step(await readJson(json)));
    await expectValid(json);
    const sizes = (file) =>
      ['nodes', 'meshes', 'materials', 'accessors', 'bufferViews'].map((key) => file[key].length).concat(file.buffers[0].byteLength >> 7);
    expect(sizes(json)).toEqual(sizes(direct));
    expect(contentOf(await readJson(json))).toEqual(contentOf(await readJson(direct)));
  });

  it('follows a layer that is switched on or off', async () => {
    const back = await read(await toGlb(everything()));
    const layers = [{ path: 'Frame', hidden: true }];
    const ids = (await shown(await toGlb({ ...back, layers }))).map(({ id }) => id);
    expect([ids.includes('curve'), ids.includes('switched off')]).toEqual([false, true]);
  });
});
