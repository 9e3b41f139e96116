import { describe, expect, it } from 'vitest';
import { TABLE, archiveBytes, recordsOf, withRecords } from '../../../src/formats/rhino/archive.js';
import { placements } from '../../../src/model/placement.js';
import { attributes, built, expectSameShape, fileOf, geometriesIn, list, open, quintic, read, rhino, write } from './support.js';

const rgb = (r, g, b) => ({ r, g, b, a: 255 });

function freeforms() {
  const arc = new rhino.Arc(new rhino.Circle([1, 2, 3], 5), 2).toNurbsCurve();
  const circle = rhino.ArcCurve.createFromCircle(new rhino.Circle([1, 2, 3], 5));
  circle.domain = [3, 4];
  const joined = new rhino.PolyCurve();
  joined.appendSegment(new rhino.LineCurve([0, 0, -3], [1, 0, 0]));
  joined.appendSegment(quintic());
  const nested = new rhino.PolyCurve();
  nested.appendSegment(joined);
  nested.appendSegment(new rhino.LineCurve([2, 0, 7], [5, 0, 9]));
  nested.domain = [-1, 1];
  const revolution = rhino.RevSurface.create(joined, new rhino.Line([0, 1, 0], [0, 1, 3]), 0.5, 4);
  revolution.setDomain(0, [10, 11]);
  return [
    arc,
    circle,
    nested,
    revolution,
    rhino.NurbsCurve.create(true, 3, [
      [0, 0, 0],
      [4, 0, 1],
      [5, 3, 0],
      [2, 5, 2],
      [-1, 3, 0],
    ]),
    new rhino.PolylineCurve([
      [0, 0, 0],
      [1, 2, 0],
      [3, 2, 1],
    ]),
    new rhino.PlaneSurface(rhino.Plane.worldZX(), [-1, 2], [3, 7]),
    new rhino.Sphere([1, 1, 1], 2).toNurbsSurface(),
    new rhino.Cylinder(new rhino.Circle(3), 4).toBrep(true, true),
  ];
}

describe.each([2, 4, 5, 6, 7, 8])('a version %i file', (version) => {
  it('has the parametrisations that openNURBS evaluates', async () => {
    const bytes = fileOf(version, freeforms());
    const [{ objects }, theirs] = [await read(bytes), geometriesIn(bytes)];
    // openNURBS writes version 2 with NURBS forms only.
    const analytic = version > 2 ? ['arc', 'polycurve', 'revolution'] : ['curve', 'curve', 'surface'];
    expect(objects.map(({ geometry }) => geometry.type)).toEqual(['curve', ...analytic, 'curve', 'curve', 'surface', 'surface', 'brep']);
    objects.forEach(({ geometry }, i) => expectSameShape(geometry, theirs[i]));
    expect(objects.map(({ id }) => id)).toEqual(list(open(bytes).objects()).map((object) => object.attributes().id));
  });

  it('is written in its own version, and at least 5', async () => {
    const { bytes } = await write(await read(fileOf(version, [quintic()])));
    expect(open(bytes).archiveVersion).toBe(10 * Math.max(5, version));
  });
});

describe.each([5, 8])('attributes in version %i', (version) => {
  it('gives layers, colours, opacity and user text as they are displayed', async () => {
    const model = await read(
      built(version, (file) => {
        Object.assign(file.settings(), { modelUnitSystem: rhino.UnitSystem.Inches, modelAbsoluteTolerance: 0.02 });
        file.strings().set('项目', '船体');
        file.materials().add(Object.assign(new rhino.Material(), { transparency: 0.7, diffuseColor: rgb(9, 8, 7) }));
        file.layers().add(Object.assign(new rhino.Layer(), { name: '外壳', color: rgb(1, 2, 3), visible: false }));
        file
          .layers()
          .add(Object.assign(new rhino.Layer(), { name: 'glass', parentLayerId: file.layers().get(0).id, renderMaterialIndex: 0 }));
        const first = attributes({
          name: '龙骨 🚢',
          layerIndex: 0,
          objectColor: rgb(200, 100, 50),
          colorSource: rhino.ObjectColorSource.ColorFromObject,
        });
        first.setUserString('材料', '钢');
        for (const own of [
          first,
          attributes({ layerIndex: 1, objectColor: rgb(5, 5, 5), visible: false }),
          attributes({ layerIndex: 1, colorSource: rhino.ObjectColorSource.ColorFromMaterial }),
        ]) {
          file.objects().add(quintic(), own);
        }
      }),
    );
    expect(model).toMatchObject({ units: 'in', tolerance: 0.02, userText: { 项目: '船体' } });
    expect(model.layers).toEqual([
      { path: '外壳', color: [1, 2, 3], hidden: true },
      { path: '外壳::glass', color: [0, 0, 0], hidden: true },
    ]);
    expect(model.objects.map(({ id, geometry, ...look }) => look)).toEqual([
      { name: '龙骨 🚢', layer: '外壳', color: [200, 100, 50], userText: { 材料: '钢' } },
      { layer: '外壳::glass', opacity: 0.3, hidden: true },
      { layer: '外壳::glass', opacity: 0.3, color: [9, 8, 7] },
    ]);
    expect(model.origin.exclusive).toContain('1 material');
  });

  it('places the objects of scaled, nested blocks', async () => {
    const model = await read(
      built(version, (file) => {
        const define = (name, geometry) =>
          file.instanceDefinitions().get(file.instanceDefinitions().add(name, '', '', '', [0, 0, 0], [geometry], [attributes()])).id;
        const outer = define('outer', new rhino.InstanceReference(define('inner', quintic()), rhino.Transform.scale([0, 0, 0], 2)));
        file.objects().add(new rhino.InstanceReference(outer, rhino.Transform.translationXYZ(7, 0, 0)), null);
      }),
    );
    expect(model.blocks.map(({ name }) => name)).toEqual(['inner', 'outer']);
    expect(placements(model).map(({ object, transform }) => [object.geometry.type, transform])).toEqual([
      ['curve', [2, 0, 0, 7, 0, 2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1]],
    ]);
  });

  it('reads meshes in double precision, points and text dots', async () => {
    const mesh = new rhino.Mesh();
    const corners = [
      [1e6 + 0.001, 0, 0],
      [1e6 + 1, 0, 0.1],
      [1e6 + 1, 1, 0],
      [1e6, 1, 0],
    ];
    mesh.vertices().useDoublePrecisionVertices = true;
    corners.forEach((corner, i) => (mesh.vertices().addPoint3d(...corner), mesh.vertexColors().add(i, 10, 20)));
    mesh.faces().addQuadFace(0, 1, 2, 3);
    const cloud = new rhino.PointCloud();
    cloud.addPointColor([0.1, 0.2, 0.3], rgb(4, 5, 6));
    const { objects } = await read(fileOf(version, [mesh, cloud, new rhino.Point([1, 2, 3]), new rhino.TextDot('⌓ 0.2', [4, 5, 6])]));
    expect(objects.map(({ geometry }) => geometry)).toEqual([
      {
        type: 'mesh',
        points: Float64Array.from(corners.flat()),
        triangles: Uint32Array.of(0, 1, 2, 0, 2, 3),
        colors: Uint8Array.of(0, 10, 20, 1, 10, 20, 2, 10, 20, 3, 10, 20),
      },
      { type: 'points', points: Float64Array.of(0.1, 0.2, 0.3), colors: Uint8Array.of(4, 5, 6) },
      { type: 'points', points: Float64Array.of(1, 2, 3) },
      { type: 'label', point: [4, 5, 6], text: '⌓ 0.2' },
    ]);
  });

  it('reads an extrusion as its Brep', async () => {
    const bytes = fileOf(version, [rhino.Extrusion.createPipeExtrusion(new rhino.Cylinder(new rhino.Circle(3), 4), 2, true, true)]);
    expectSameShape((await read(bytes)).objects[0].geometry, geometriesIn(bytes)[0]);
  });
});

describe('ids', () => {
  /** Version 1: a comment, and then points as chunks of their own. */
  function firstVersionFile(points) {
    const chunk = (code, body) => Buffer.concat([Buffer.from(Uint32Array.of(code, body.length).buffer), body]);
    const head = [Buffer.from('3D Geometry File Format        1'), chunk(1, Buffer.from('a test file'))];
    const record = (point) =>
      chunk(0x00100001, Buffer.concat([Buffer.from(Float64Array.from(point).buffer), chunk(0xffffffff, Buffer.alloc(0))]));
    return Buffer.concat([...head, ...points.map(record)]);
  }

  it('are repeatable in a version 1 file, and are the ones that are written', async () => {
    const bytes = firstVersionFile([
      [1, 2, 3],
      [4, 5, 6],
    ]);
    const [first, second] = [await read(bytes), await read(bytes)];
    expect(first.objects.map(({ geometry }) => [...geometry.points])).toEqual([
      [1, 2, 3],
      [4, 5, 6],
    ]);
    expect(second.objects).toEqual(first.objects);
    expect(list(open((await write(first)).bytes).objects()).map((object) => object.attributes().id)).toEqual(
      first.objects.map(({ id }) => id),
    );
  });

  it('are made to differ where a file repeats one', async () => {
    const model = await read(fileOf(7, [quintic()]));
    const { archive } = model.origin;
    const [{ whole }] = recordsOf(archive, TABLE.objects);
    const twice = await read(archiveBytes(withRecords(archive, TABLE.objects, [whole, whole])));
    const ids = twice.objects.map(({ id }) => id);
    expect(ids[0]).toBe(model.objects[0].id);
    expect(ids[1]).not.toBe(ids[0]);
    expect(list(open((await write(twice)).bytes).objects()).map((object) => object.attributes().id)).toEqual(ids);
  });
});
