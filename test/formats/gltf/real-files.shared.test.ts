import { readFileSync } from 'node:fs';
import rhino3dm from 'rhino3dm';
import { expect, it } from 'vitest';
import { loadModel } from '../../../src/cli/files.js';
import { transformPoints } from '../../../src/geometry/transform.js';
import { readModel, reduce, verify, writeModel } from '../../../src/index.js';
import { joinMeshes, tessellateBrep } from '../../../src/mesh/index.js';
import { placements } from '../../../src/model/placement.js';
import { describeShared, sharedFiles, sharedPath } from '../../support/shared.js';
import { KITTYCAD } from './kittycad-files.js';
import { expectNear, expectValid, openSides, read, shown, toGlb, toJson, trianglesOf, volumeOf } from './support.js';

const exactPart = ({ geometry, ...rest }) => ({
  ...rest,
  geometry: geometry.type === 'brep' ? { ...geometry, faces: geometry.faces.map(({ mesh, ...face }) => face) } : geometry,
});

/** Every number of a model's exact objects, as text: comparing these is much quicker than comparing the objects. */
const textOf = (model) =>
  JSON.stringify(model.objects.map(exactPart), (_, value) =>
    ArrayBuffer.isView(value)
      ? String(value)
      : value?.constructor === Object
        ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
        : value,
  );

function isSolid({ type, edges, faces }) {
  if (type !== 'brep') return false;
  const uses = edges.map(() => 0);
  for (const { edge } of faces.flatMap(({ loops }) => loops).flatMap(({ trims }) => trims)) if (edge !== undefined) uses[edge]++;
  return uses.every((count) => count === 2);
}

function extentOf(model) {
  const points = placements(model).map(({ object, transform }) => transformPoints(transform, object.geometry.points));
  return [Math.min, Math.max].map((pick) =>
    [0, 1, 2].map((c) => points.reduce((best, list) => list.reduce((a, b, i) => (i % 3 === c ? pick(a, b) : a), best), points[0][c])),
  );
}

describeShared('real .3dm files as glTF', () => {
  it.each(sharedFiles('data/3dm'))('%s is valid, has closed solids, and comes back the same', async (name) => {
    const model = await loadModel(sharedPath('data/3dm', name));
    const { bytes, notes } = await writeModel(model, 'x.glb');
    expect(notes.filter((note) => /could not be meshed/.test(note))).toEqual([]);
    await expectValid(bytes);
    const solids = new Set(model.objects.filter(({ geometry }) => isSolid(geometry)).map(({ id }) => id));
    for (const { triangles } of (await shown(bytes)).filter(({ id }) => solids.has(id))) expect(openSides(triangles)).toBe(0);
    const back = await read(bytes);
    expect([textOf(back) === textOf(model), back.units, back.tolerance, back.layers, back.notes]).toEqual([
      true,
      model.units,
      model.tolerance,
      model.layers,
      [],
    ]);
  });

  it.each(['v4_MechPartA.3dm', 'v7_my_curves.3dm', 'v5_extrusions.3dm'])(
    '%s goes back into a .3dm with the same curves and solids',
    async (name) => {
      const model = await loadModel(sharedPath('data/3dm', name));
      const { bytes } = await writeModel(await read(await toGlb(model)), 'x.3dm');
      const { report } = await verify(model, await readModel(bytes, 'x.3dm'), { tolerance: 1e-9 });
      expect([report.pass, report.objects.some(({ verdict }) => verdict === 'proved')]).toEqual([true, true]);
    },
  );
});

describeShared('real glTF files', () => {
  const HALF = [
    [-0.5, -0.5, -0.5],
    [0.5, 0.5, 0.5],
  ];

  it.each([
    ['BoxMeshopt.glb', 12, HALF],
    ['Box_Draco.glb', 12, HALF],
    [
      'DenseSphere.glb',
      30720,
      [
        [-0.92429, -0.92485, -0.93031],
        [0.92429, 0.92485, 0.93031],
      ],
    ],
    [
      'FeatureIdAttributeAndPropertyTable.gltf',
      8,
      [
        [0, 0, 0],
        [1, 0, 1],
      ],
    ],
    [
      'sparse/SimpleSparseAccessor.gltf',
      12,
      [
        [0, 0, 0],
        [6, 0, 4],
      ],
    ],
    [
      'unicode/Unicode ❤♻ Test.gltf',
      2,
      [
        [0, 0, 0],
        [1, 0, 1],
      ],
    ],
    ['nested.glb', 36],
  ])('%s opens, and is written back with all its extensions', async (name, triangles, extent) => {
    const model = await loadModel(sharedPath('data/gltf', name));
    expect(model.objects.reduce((sum, { geometry }) => sum + geometry.triangles.length / 3, 0)).toBe(triangles);
    if (extent) expectNear(extentOf(model), extent, 1e-5);
    const { model: same, report } = await reduce(model);
    expect(report.notes.join()).toMatch(/nothing to reduce/);
    const [bytes, json] = [await toGlb(same), await toJson(model)];
    await expectValid(bytes);
    expect([json.extensionsUsed, textOf(await read(bytes))]).toEqual([model.origin.file.json.extensionsUsed, textOf(model)]);
  });

  it('reads a mirrored triangle, GPU instances, and refuses what needs an unknown extension', async () => {
    expectNear(
      extentOf(await loadModel(sharedPath('data/gltf/mirror/one_face_123_mirror.gltf'))),
      [
        [-3, 0, -0.109982],
        [-1, 0, -0.01],
      ],
      1e-4,
    );
    const { accessors } = JSON.parse(readFileSync(sharedPath('data/gltf/instancing/24_gpu_instancing.gltf'), 'utf8'));
    expect(placements(await loadModel(sharedPath('data/gltf/instancing/24_gpu_instancing.gltf'))).length).toBe(
      1 + accessors[7].count + accessors[10].count,
    );
    await expect(loadModel(sharedPath('data/gltf/acme/ACMEBox.gltf'))).rejects.toThrow(/requires the extension ACME_gizmo/);
  });

  it.each(['zoo-cli-output.gltf', 'zoo-cli-output-2.gltf'])(
    '%s is the solid that its own mesh shows, and openNURBS accepts it',
    async (name) => {
      const model = await loadModel(sharedPath('data/gltf-brep', name));
      expect(model.notes).toEqual([]);
      const triangles = trianglesOf(joinMeshes(tessellateBrep(model.objects[0].geometry, { chordTolerance: 1e-4 }).meshes));
      const [theirs] = await shown(await toGlb(model));
      expect(openSides(triangles)).toBe(0);
      expect(volumeOf(triangles) / volumeOf(theirs.triangles)).toBeCloseTo(1, 3);
      const brep = (await rhino3dm()).File3dm.fromByteArray((await writeModel(model, 'x.3dm')).bytes)
        .objects()
        .get(0)
        .geometry();
      expect([brep.isValidWithLog, brep.isSolid]).toEqual([[true, ''], true]);
    },
  );

  it('lowers the cubics of a real KITTYCAD gear in place', async () => {
    const path = sharedPath('data/gltf-brep/zoo-cli-output.gltf');
    const source = await loadModel(path);
    const { model } = await reduce(source, { degree: 2, tolerance: '0.05mm' });
    const [before, after] = [JSON.parse(readFileSync(path, 'utf8')), await toJson(model)].map((json) => json.extensions[KITTYCAD]);
    expect({ ...after, surfaces: after.surfaces.length, curves3D: after.curves3D.length }).toEqual(
      JSON.parse(JSON.stringify({ ...before, surfaces: 90, curves3D: 265 })),
    );
    expect(Math.max(...[...after.surfaces, ...after.curves3D].flatMap(({ nurbs }) => nurbs?.order ?? []))).toBe(3);
    expect((await verify(source, await read(await toGlb(model)))).report.pass).toBe(true);
  });
});
