import rhino3dm from 'rhino3dm';
import { Triangle, Vector3 } from 'three';
import { describe, expect, it } from 'vitest';
import { reduce, verify, writeModel } from '../../../src/index.js';
import { joinMeshes, tessellateBrep } from '../../../src/mesh/index.js';
import { readBands } from '../../../src/model/bands.js';
import { annotate } from '../../../src/operations/annotate/index.js';
import { enclose } from '../../../src/operations/enclose.js';
import { KITTYCAD, SOLIDS, fileOf, nurbsPoint, pillow } from './kittycad-files.js';
import { byId, expectValid, openSides, readJson, toJson, trianglesOf, volumeOf } from './support.js';

const rhino = await rhino3dm();
const SHARES = Array.from({ length: 13 }, (_, i) => i / 12);

/** The largest distance at equal parameters between the NURBS of two files, by this test's own evaluator. */
function deviation(source, result) {
  const pairs = ['surfaces', 'curves3D']
    .flatMap((kind) => (source.extensions[KITTYCAD][kind] ?? []).map(({ nurbs }, i) => [nurbs, result.extensions[KITTYCAD][kind][i].nurbs]))
    .filter(([nurbs]) => nurbs);
  return Math.max(
    ...pairs.flatMap(([a, b]) =>
      SHARES.flatMap((s) =>
        (a.numKnots ? SHARES : [0]).map((t) => {
          const [p, q] = [nurbsPoint(a, s, t), nurbsPoint(b, s, t)];
          return Math.hypot(...p.map((value, c) => value - q[c]));
        }),
      ),
    ),
  );
}

const netsOf = (json) =>
  ['surfaces', 'curves3D'].flatMap((kind) => json.extensions[KITTYCAD][kind] ?? []).flatMap(({ nurbs }) => nurbs ?? []);

async function reduced(file, options) {
  const source = await readJson(file);
  const { model, report } = await reduce(source, options);
  return { source, report, result: await toJson(model) };
}

describe('reading KITTYCAD solids', () => {
  it.each(Object.entries(SOLIDS))('finds the trims of %s', async (_, [data, volume]) => {
    const model = await readJson(fileOf(data));
    expect(model.notes).toEqual([]);
    const { meshes, failures } = tessellateBrep(model.objects[0].geometry, { chordTolerance: 5e-3 });
    const triangles = trianglesOf(joinMeshes(meshes));
    expect([failures, openSides(triangles)]).toEqual([[], 0]);
    const area = triangles.reduce((sum, corners) => sum + new Triangle(...corners.map((point) => new Vector3(...point))).getArea(), 0);
    expect(Math.abs(volumeOf(triangles) - volume)).toBeLessThan(5e-3 * area);

    const file = rhino.File3dm.fromByteArray((await writeModel(model, 'solid.3dm')).bytes);
    const brep = file.objects().get(0).geometry();
    expect([brep.isValidWithLog, brep.isSolid]).toEqual([[true, ''], true]);
  });

  it('swaps the axes exactly, and keeps the parameters', async () => {
    const data = pillow();
    const { units, objects } = await readJson(fileOf(data));
    const { surface } = objects[0].geometry.faces[0];
    expect([units, objects.length, surface.knots[1].at(-1)]).toEqual(['m', 1, 150]);
    expect([...surface.points]).toEqual(data.surfaces[0].nurbs.controlPoints.flatMap(([x, y, z]) => [x, -z, y]));
  });

  it('says so when a face has to be read untrimmed, and still reduces it', async () => {
    const data = pillow();
    data.surfaces[0].nurbs.controlPoints = data.surfaces[0].nurbs.controlPoints.map(([x, y, z]) => [x, y, z + 1]);
    const { source, report, result } = await reduced(fileOf(data), { tolerance: 1e-3 });
    expect(report.notes.join()).toMatch(/face 0 is read untrimmed, as an edge does not lie on its surface/);
    expect(deviation(fileOf(data), result)).toBeLessThanOrEqual(report.objects[0].bound);
    const back = await readJson(result);
    expect([(await verify(source, back)).report.pass, back.notes]).toEqual([true, source.notes]);
    const brep = rhino.File3dm.fromByteArray((await writeModel(source, 'solid.3dm')).bytes)
      .objects()
      .get(0)
      .geometry();
    expect([brep.isValidWithLog, brep.isSolid]).toEqual([[true, ''], false]);
  });

  it.each([
    [(data) => (data.surfaces[0].nurbs.weights[3] = -1), /surfaces\[0\]: weight 3 is -1/],
    [(data) => data.surfaces[0].nurbs.knotVector.pop(), /surfaces\[0\]: its 23 knots do not fit/],
    [(data) => data.curves3D[9].nurbs.controlPoints.pop(), /curves3D\[9\]: it has 5 control points/],
    [(data) => (data.faces[2].surface = [40, 1]), /faces\[2\] names surfaces\[40\], which is not there/],
    [(data) => (data.edges[1].curve = 'line'), /edges\[1\]\.curve must be array/],
  ])('names what is wrong (%#)', async (spoil, message) => {
    const data = pillow();
    spoil(data);
    await expect(readJson(fileOf(data))).rejects.toThrow(message);
  });
});

describe('reducing KITTYCAD solids in place', () => {
  it('changes only the NURBS, within the bound', async () => {
    const file = fileOf(pillow());
    const { source, report, result } = await reduced(file, { degree: 3, tolerance: '0.1mm', polynomial: true });
    const [{ bound, status }] = report.objects;
    expect([status, bound <= 1e-4]).toEqual(['reduced', true]);
    expect(deviation(file, result)).toBeLessThanOrEqual(bound);
    expect(deviation(file, result)).toBeGreaterThan(bound / 4);
    expect(netsOf(result).map(({ order, weights }) => [Math.max(...[order].flat()), weights])).toEqual(Array(5).fill([4, undefined]));

    const [before, after] = [file, result].map((json) => json.extensions[KITTYCAD]);
    for (const key of ['solids', 'shells', 'faces', 'loops', 'vertices']) expect(after[key]).toEqual(before[key]);
    expect(after.edges.toSpliced(8, 1)).toEqual(before.edges.toSpliced(8, 1));
    expect(after.edges[8].tolerance).toBeGreaterThan(1e-6);
    expect([after.surfaces[0].name, after.surfaces.slice(1), result.meshes, result.accessors]).toEqual([
      'top',
      before.surfaces.slice(1),
      file.meshes,
      file.accessors,
    ]);
    await expectValid(result);

    const back = await readJson(result);
    expect(Number(byId(back, 'solid-0').userText['tolband.bound'])).toBe(bound);
    expect(result.nodes[0].extras['tolband.bound']).toBe(bound);
    expect((await verify(source, back)).report).toMatchObject({ pass: true, tolerance: 1e-4, objects: [{ verdict: 'proved' }] });
  });

  it('is verified on the extension itself, not on a copy', async () => {
    const { source, result } = await reduced(fileOf(pillow()), { tolerance: 1e-3 });
    const {
      controlPoints,
      numControlPoints: [rows, columns],
    } = result.extensions[KITTYCAD].surfaces[0].nurbs;
    controlPoints[(rows >> 1) * columns + (columns >> 1)][2] += 0.05;
    expect((await verify(source, await readJson(result))).report.pass).toBe(false);
  });

  it('counts the scale of every node that places the solid', async () => {
    const file = fileOf(pillow(), { scale: [2, 2, 2] });
    file.nodes.push({ children: [2], scale: [1, 1, 10] }, { ...file.nodes[0], scale: [5, 5, 5] });
    file.scenes[0].nodes.push(1);
    const { source, report, result } = await reduced(file, { tolerance: 0.01 });
    const { bound } = report.objects.find(({ id }) => id === 'solid-0');
    expect(50 * deviation(file, result)).toBeLessThanOrEqual(bound);
    expect(bound).toBeLessThanOrEqual(0.01);
    const back = await readJson(result);
    expect([(await verify(source, back)).report.pass, Number(byId(back, 'solid-0').userText['tolband.bound'])]).toEqual([true, bound]);

    result.nodes[1].scale = [1, 1, 30];
    expect(Number(byId(await readJson(result), 'solid-0').userText['tolband.bound']) / bound).toBeCloseTo(3, 6);
  });

  it('adds up the bounds of two runs', async () => {
    const file = fileOf(pillow());
    const first = await reduced(file, { degree: 4, tolerance: 1e-3 });
    const second = await reduced(first.result, { degree: 2, tolerance: 1e-3 });
    expect(second.report.objects[0].totalBound).toBeGreaterThanOrEqual(first.report.objects[0].bound + second.report.objects[0].bound);
    expect(deviation(file, second.result)).toBeLessThanOrEqual(second.report.objects[0].totalBound);
    expect((await verify(first.source, await readJson(second.result))).report).toMatchObject({ pass: true, tolerance: 2e-3 });
  });

  it.each(Object.entries(SOLIDS).filter((_, i) => [0, 1, 3, 6].includes(i)))('makes polynomials of %s', async (_, [data]) => {
    const { source, result } = await reduced(fileOf(data), { tolerance: 1e-3, polynomial: true });
    const { surfaces, curves3D, loops } = result.extensions[KITTYCAD];
    expect([...surfaces, ...curves3D].filter(({ type, nurbs }) => nurbs?.weights || !['plane', 'line', 'nurbs'].includes(type))).toEqual(
      [],
    );
    expect([loops, surfaces.length]).toEqual([data.loops, data.surfaces.length]);
    expect((await verify(source, await readJson(result))).report.pass).toBe(true);
  });

  it('reduces the NURBS that no solid uses, and those of a solid that it cannot read', async () => {
    const data = pillow();
    data.surfaces[1] = { type: 'helicoid', helicoid: {} };
    data.curves3D.push(structuredClone(data.curves3D[8]));
    const file = fileOf(data, { scale: [4, 4, 4] });
    const { source, report, result } = await reduced(file, { tolerance: 1e-3 });
    expect(report.notes.join()).toMatch(/solid-0 is read as its separate NURBS and its mesh, as it has a surface of the type "helicoid"/);
    expect(netsOf(result).map(({ order }) => Math.max(...[order].flat()))).toEqual(Array(6).fill(4));
    data.curves3D.pop();
    expect(4 * deviation(file, result)).toBeLessThanOrEqual(1e-3);
    expect((await verify(source, await readJson(result))).report.pass).toBe(true);
  });

  it('keeps one entry for a curve that two edges share', async () => {
    const data = pillow();
    data.vertices.push(nurbsPoint(data.curves3D[8].nurbs, 0.4));
    data.edges.push({ curve: [8, 1], start: 8, end: 5, t: [0.4, 1] });
    Object.assign(data.edges[8], { end: 8, t: [0, 0.4] });
    data.loops[0].edges.splice(1, 0, [12, 1]);
    data.loops[2].edges.splice(2, 0, [12, -1]);
    const { source, report, result } = await reduced(fileOf(data), { tolerance: 1e-3 });
    expect([source.notes, result.extensions[KITTYCAD].curves3D.length]).toEqual([[], 12]);
    expect(deviation(fileOf(data), result)).toBeLessThanOrEqual(report.objects[0].bound);
  });
});

describe('other commands on KITTYCAD solids', () => {
  it('annotates one, and leaves the extension as it was', async () => {
    const file = fileOf(pillow(), { translation: [5, 0, 0] });
    const once = await toJson((await annotate(await readJson(file), { profile: '20mm' })).model);
    const twice = await toJson((await annotate(await readJson(once), { profile: '30mm' })).model);
    const back = await readJson(twice);
    expect(readBands(byId(back, 'solid-0')).map(({ callout }) => callout.width)).toEqual([0.03]);
    expect([twice.extensions[KITTYCAD], twice.nodes.length, twice.meshes.length, back.notes]).toEqual([
      file.extensions[KITTYCAD],
      once.nodes.length,
      once.meshes.length,
      [],
    ]);
    await expectValid(twice);
  });

  it('writes a new file for interval nets, and says what that drops', async () => {
    const { model } = await enclose(await readJson(fileOf(pillow())), { degree: 3, refine: 0 });
    const { notes } = await writeModel(model, 'nets.glb');
    expect(notes.join()).toMatch(/a new one drops: the extension KITTYCAD_boundary_representation/);
    expect((await readJson(await toJson(model))).objects.map(({ geometry }) => geometry)).toEqual(
      model.objects.map(({ geometry }) => geometry),
    );
  });
});
