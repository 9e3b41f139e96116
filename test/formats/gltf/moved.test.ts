/** Files of ours that another tool has edited. */
import { describe, expect, it } from 'vitest';
import { transformPoint } from '../../../src/geometry/transform.js';
import { reduce, verify, writeModel } from '../../../src/index.js';
import { placements } from '../../../src/model/placement.js';
import { prove } from '../../../src/proof/prover.js';
import { contentOf, everything, modelOf, patch, quintic } from './models.js';
import { byId, expectNear, expectValid, readJson, shown, tetrahedron, toJson, wrapped } from './support.js';

const nodeOf = (json, id) => json.nodes.find(({ extras }) => extras?.['tolband.id'] === id);
const placesOf = (model, id, point) =>
  placements(model)
    .filter(({ object }) => object.id === id)
    .map(({ transform }) => transformPoint(transform, point));

describe('nodes that another tool has changed', () => {
  it('count their scale towards the tolerance', async () => {
    const json = wrapped(await toJson(modelOf([quintic('a'), patch('b', {}, 9000)])), { scale: [20, 20, 20], translation: [1, 2, 3] });
    const source = await readJson(json);
    expectNear(placesOf(source, 'a', [1, 1, 1]), [[1020, -2980, 2020]]);
    expectNear(placesOf(source, 'b', [1, 1, 1]), [[1020, -2980, 2020]]);
    expect([source.blocks.length, source.notes.join()]).toEqual([1, expect.stringMatching(/moved, scaled or copied the nodes of 2/)]);

    const { model, report } = await reduce(source, { tolerance: 0.1 });
    const result = await toJson(model);
    await expectValid(result);
    const back = await readJson(result);
    expect(20 * prove(byId(source, 'a').geometry, byId(back, 'a').geometry).attained).toBeLessThanOrEqual(report.objects[0].bound);
    expect(report.objects[0].bound).toBeLessThanOrEqual(0.1);
    expect([contentOf(back), (await verify(source, back)).report.pass]).toEqual([contentOf(model), true]);
    expectNear((await shown(result))[0].points.at(-1), [2, 2.2, 3], 1e-6);
  });

  it('scale a bound that was recorded before', async () => {
    const { model, report } = await reduce(modelOf([quintic('a')]), { tolerance: 0.1 });
    const json = await toJson(model);
    const boundAfter = async (scale) =>
      Number(byId(await readJson(wrapped(json, { scale })), 'a').userText['tolband.bound']) / report.objects[0].bound;
    expect([await boundAfter([1, 7, 1]), await boundAfter([0.5, 0.5, 0.5])]).toEqual([expect.closeTo(7, 9), 1]);
  });

  it('keep their blocks when the whole scene is moved', async () => {
    const model = everything();
    const back = await readJson(wrapped(await toJson(model), { translation: [0, 0.5, 0] }));
    expect(['member', 'nested', 'mirrored'].map((id) => byId(back, id).block)).toEqual(['inner', 'outer', undefined]);
    expectNear(
      placesOf(back, 'member', [1, 2, 3]),
      placesOf(model, 'member', [1, 2, 3]).map(([x, y, z]) => [x, y, z + 500]),
    );
    expect((await shown(await toJson(back))).length).toBe(9);
  });

  it('are followed inside one instance of a block', async () => {
    const model = everything();
    const json = await toJson(model);
    nodeOf(json, 'member').translation = [0.001, 0, 0];
    const back = await readJson(json);
    expectNear(placesOf(back, 'member', [0, 0, 0]), [placesOf(model, 'member', [1, 0, 0])[0], placesOf(model, 'member', [0, 0, 0])[1]]);
    const again = await toJson(back);
    await expectValid(again);
    expect(contentOf(await readJson(again))).toEqual(contentOf(back));
  });

  it('take their objects with them when deleted', async () => {
    const json = await toJson(everything());
    json.scenes[0].nodes = json.scenes[0].nodes.filter(
      (index) => !['patch', 'mirrored'].includes(json.nodes[index].extras?.['tolband.id']),
    );
    const back = await readJson(json);
    expect([byId(back, 'patch'), byId(back, 'mirrored'), byId(back, 'member').block]).toEqual([undefined, undefined, 'inner']);
    expect(back.notes).toEqual(['Another tool has deleted the nodes of 2 of the objects, so they are left out.']);
  });

  it('make a copy of an object by using its mesh', async () => {
    const json = await toJson(modelOf([quintic('a')]));
    json.scenes[0].nodes.push(json.nodes.push({ mesh: 0, scale: [3, 3, 3] }) - 1);
    const source = await readJson(json);
    expectNear(placesOf(source, 'a', [1, 0, 0]), [
      [1, 0, 0],
      [3, 0, 0],
    ]);
    const result = await toJson((await reduce(source, { tolerance: 0.1 })).model);
    expectNear(
      (await shown(result)).map(({ points }) => points.at(-1)[0]),
      [0.05, 0.15],
      1e-7,
    );
  });

  it('keep what that tool added, and it is read in the units of the model', async () => {
    const json = await toJson(modelOf([quintic('a')]));
    const other = tetrahedron();
    const [accessors, views] = [json.accessors.length, json.bufferViews.length];
    json.accessors.push(...other.accessors.map((accessor) => ({ ...accessor, bufferView: accessor.bufferView + views })));
    json.bufferViews.push(...other.bufferViews.map((view) => ({ ...view, buffer: 1 })));
    json.buffers.push(...other.buffers);
    json.meshes.push({ primitives: [{ attributes: { POSITION: accessors }, indices: accessors + 1 }] });
    nodeOf(json, 'a').children.push(json.nodes.push({ name: 'added', mesh: 1 }) - 1);
    Object.assign(nodeOf(json, 'a').extras, { note: { by: 'Blender' } });

    const source = await readJson(json);
    expectNear(byId(source, 'mesh-1').geometry.points, [
      [0, 0, 0],
      [1000, 0, 0],
      [0, 0, 1000],
      [0, -1000, 0],
    ]);
    const result = await toJson((await reduce(source, { tolerance: 0.1 })).model);
    await expectValid(result);
    expect(nodeOf(result, 'a').extras).toMatchObject({ note: { by: 'Blender' }, 'tolband.degree': 3 });
    expect((await shown(result)).map(({ node, triangles }) => [node.getName(), triangles.length])).toEqual([
      ['curve', 0],
      ['added', 4],
    ]);
  });

  it('are read as meshes once the extension is gone', async () => {
    const { extensions, ...json } = await toJson(modelOf([patch('a', { name: 'Skin' })]));
    const back = await readJson(json);
    expect([back.units, back.objects.map(({ name, geometry }) => [name, geometry.type])]).toEqual(['m', [['Skin', 'mesh']]]);
    expect(back.notes.join()).toMatch(/exact geometry of 1 node is missing/);
  });

  it('lose a material only with a word', async () => {
    const json = await toJson(modelOf([patch('a')]));
    Object.assign(json.materials[0], { name: 'Brass', extensions: { KHR_materials_unlit: {} } });
    json.extensionsUsed.push('KHR_materials_unlit');
    const { notes } = await writeModel((await reduce(await readJson(json), { tolerance: 0.1 })).model, 'x.glb');
    expect(notes.join()).toMatch(/made again, without any materials/);
  });
});
