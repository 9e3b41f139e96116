import rhino3dm from 'rhino3dm';
import { expect, it } from 'vitest';
import { writeModel } from '../../src/formats/index.js';
import { isDrawing } from '../../src/model/records.js';
import { addRenderMeshes } from '../../src/operations/shared/render-meshes.js';
import { triangleCount, volumeOf } from '../mesh/measures.js';
import { sphere, washer } from '../mesh/shapes.js';

const modelOf = (...geometries) => ({ units: 'mm', objects: geometries.map((geometry, i) => ({ id: `o${i}`, geometry })) });
const meshesOf = (model) => model.objects[0].geometry.faces.map(({ mesh }) => mesh);

it('stores meshes that openNURBS finds on the faces, turned outwards', async () => {
  const { model } = addRenderMeshes(modelOf(washer([[3, 0, 1]])), 0.05);
  const rhino = await rhino3dm();
  const faces = rhino.File3dm.fromByteArray((await writeModel(model, 'x.3dm', {})).bytes)
    .objects()
    .get(0)
    .geometry()
    .faces();
  const found = Array.from({ length: faces.count }, (_, i) => faces.get(i).getMesh(rhino.MeshType.Any));
  expect(found.map((mesh) => mesh.faces().count)).toEqual(meshesOf(model).map((mesh) => triangleCount([mesh])));
  expect(found.slice(0, 2).map((mesh) => mesh.normals().get(0)[2])).toEqual([-1, 1]);
});

it('leaves alone what has meshes already', () => {
  const { model } = addRenderMeshes(modelOf(washer([])));
  expect(addRenderMeshes(model, 1e-3).model.objects[0]).toBe(model.objects[0]);
});

it('gives a lone surface a mesh beside it, once', () => {
  const source = modelOf(sphere(1)),
    { model, notes } = addRenderMeshes(addRenderMeshes(source, 0.1).model, 0.01);
  expect(model.objects).toEqual([source.objects[0], expect.objectContaining({ layer: 'tolband::meshes' })]);
  expect(isDrawing(model.objects[1])).toBe(true);
  expect(volumeOf([model.objects[1].geometry])).toBeCloseTo((4 * Math.PI) / 3, 0);
  expect(notes).toEqual([expect.stringContaining('1 lone surface')]);
});

it('holds the tolerance as a block is placed', () => {
  const transform = [100, 0, 0, 0, 0, 100, 0, 0, 0, 0, 100, 0, 0, 0, 0, 1];
  const objects = [
    { id: 'a', block: 'b', geometry: washer([]) },
    { id: 'i', geometry: { type: 'instance', instanceOf: 'b', transform } },
  ];
  const [scaled, plain] = [
    [{ units: 'mm', blocks: [{ id: 'b' }], objects }, 1],
    [modelOf(washer([])), 0.01],
  ].map(([model, tolerance]) => triangleCount(meshesOf(addRenderMeshes(model, tolerance).model)));
  expect(scaled).toBe(plain);
});

it('tells what it could not mesh, and names an object that needs too many triangles', () => {
  const brep = washer([]),
    broken = { ...brep, faces: brep.faces.with(1, { ...brep.faces[1], loops: [] }) };
  expect(addRenderMeshes(modelOf(broken)).notes).toEqual([expect.stringContaining('object o0, face 1 could not')]);
  expect(() => addRenderMeshes(modelOf(brep), 1e-15)).toThrow(/^object o0: a chord tolerance/);
});
