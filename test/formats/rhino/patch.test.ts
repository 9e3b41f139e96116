import { describe, expect, it } from 'vitest';
import { bezierCurve } from '../../../src/geometry/spline/net.js';
import { addRenderMeshes } from '../../../src/operations/shared/render-meshes.js';
import { reduce } from '../../../src/operations/reduce/index.js';
import {
  attributes,
  built,
  defectIn,
  expectSameShape,
  fileOf,
  geometriesIn,
  list,
  modelOf,
  open,
  quintic,
  read,
  rewritten,
  rhino,
  sample,
  withObject,
  write,
} from './support.js';

const line = bezierCurve([
  [0, 0, 0],
  [1, 2, 3],
]);
const reduced = async (model) => (await reduce(model, { polynomial: true, tolerance: 0.05 })).model;
const hasMesh = (holder) => !!holder.getMesh(rhino.MeshType.Any);

describe.each([5, 8])('writing over a version %i file', (version) => {
  const bytes = built(version, (file) => {
    file.layers().add(Object.assign(new rhino.Layer(), { name: 'Hull', locked: true }));
    file.groups().add(Object.assign(new rhino.Group(), { name: 'group' }));
    file.strings().set('kept', 'yes');
    const own = attributes({ name: 'keel', layerIndex: 0, url: 'about:blank', plotWeight: 0.5, displayOrder: 3 });
    own.addToGroup(0);
    own.setUserString('steel', 'S235');
    const curve = quintic();
    curve.setUserString('on the geometry', 'too');
    file.objects().add(curve, own);
    file.instanceDefinitions().add('block', 'described', '', '', [0, 0, 0], [quintic()], [attributes({ layerIndex: 0 })]);
    file.objects().addTextDot('last', [0, 0, 0], attributes({ layerIndex: 0 }));
  });

  it('gives the same bytes if nothing changed, or if the model is only a copy', async () => {
    const model = await read(bytes);
    expect((await write(model)).bytes).toEqual(bytes);
    expect((await write({ ...model, objects: structuredClone(model.objects) })).bytes).toEqual(bytes);
  });

  it('replaces geometry, names and user text, and keeps the order and all else', async () => {
    const model = await read(bytes);
    const changed = withObject(model, 0, {
      geometry: line,
      name: '龙骨',
      color: [1, 2, 3],
      userText: { ...model.objects[0].userText, more: '1' },
    });
    const file = open((await write({ ...changed, userText: { ...model.userText, added: '2' } })).bytes);
    const objects = list(file.objects());
    expect(objects.map((object) => object.attributes().id)).toEqual(model.objects.map(({ id }) => id));
    const [own, curve] = [objects[0].attributes(), objects[0].geometry()];
    expectSameShape(line, curve);
    expect([own.name, own.url, own.plotWeight, own.displayOrder, own.getGroupList(), own.objectColor.b]).toEqual([
      '龙骨',
      'about:blank',
      0.5,
      3,
      [0],
      3,
    ]);
    expect([own.getUserStrings(), curve.getUserStrings()]).toEqual([
      [
        ['steel', 'S235'],
        ['more', '1'],
      ],
      [['on the geometry', 'too']],
    ]);
    expect([file.strings().getvalue('kept'), file.strings().getvalue('added'), file.layers().get(0).locked]).toEqual(['yes', '2', true]);
  });

  it('adds to a block and removes from it', async () => {
    const model = await read(bytes);
    const added = await rewritten({
      ...model,
      objects: [...model.objects, { id: 'new', layer: 'Hull', block: model.blocks[0].id, geometry: line }],
    });
    expect(added.objects.filter(({ block }) => block).map(({ id }) => id)).toEqual([model.objects[1].id, 'new']);
    const file = open((await write({ ...added, objects: added.objects.toSpliced(1, 1) })).bytes);
    const [definition] = list(file.instanceDefinitions());
    expect([definition.description, file.objects().count]).toEqual(['described', 3]);
    expect(definition.getObjectIds()).toEqual([file.objects().get(2).attributes().id]);
  });

  it('drops a block that the model drops, and can add another', async () => {
    const model = await read(bytes);
    const objects = [...model.objects.filter(({ block }) => !block), { id: 'new', layer: 'Hull', block: 'other', geometry: line }];
    const twice = await rewritten({ ...model, blocks: [], objects });
    const { bytes: again } = await write({
      ...twice,
      objects: [...twice.objects, { id: 'third', layer: 'Hull', block: 'more', geometry: line }],
    });
    expect(list(open(again).instanceDefinitions()).map(({ name }) => name)).toEqual(['other', 'more']);
  });

  it('piles up no layers or materials when bands are drawn twice', async () => {
    const drawn = (model, id) => ({
      ...model,
      objects: [
        ...model.objects.filter(({ opacity }) => !opacity),
        { id, layer: 'tolband::bands', color: [9, 9, 9], opacity: 0.4, geometry: line },
      ],
    });
    const file = open((await write(drawn(await rewritten(drawn(await read(bytes), 'first')), 'second'))).bytes);
    expect(list(file.layers()).map(({ fullPath }) => fullPath)).toEqual(['Hull', 'tolband', 'tolband::bands']);
    expect([file.materials().count, file.objects().count]).toEqual([1, 4]);
  });

  it("takes new units, a new tolerance and a layer's new colour", async () => {
    const back = await rewritten({ ...(await read(bytes)), units: 'm', tolerance: 0.25, layers: [{ path: 'Hull', color: [7, 7, 7] }] });
    expect(back).toMatchObject({ units: 'm', tolerance: 0.25, layers: [{ path: 'Hull', color: [7, 7, 7] }] });
  });

  it('converts to another version on request, and says what that costs', async () => {
    const { bytes: converted, notes } = await write(withObject(await read(bytes), 0, { geometry: line }), { rhinoVersion: 6 });
    expect(open(converted).archiveVersion).toBe(60);
    expectSameShape(line, geometriesIn(converted)[0]);
    expect(notes).toEqual([expect.stringContaining(`from Rhino ${version} to Rhino 6`)]);
  });

  describe('with an extrusion', () => {
    const plain = fileOf(version, [rhino.Extrusion.createCylinderExtrusion(new rhino.Cylinder(new rhino.Circle(3), 4), true, true)]);
    const meshed = async () => (await write(addRenderMeshes(await read(plain)).model)).bytes;

    it('keeps it an extrusion when it only gains a mesh', async () => {
      const [extrusion] = geometriesIn(await meshed());
      expect([extrusion.constructor.name, hasMesh(extrusion), hasMesh(geometriesIn(plain)[0])]).toEqual(['Extrusion', true, false]);
    });

    it('makes it a solid Brep when it is reduced, with meshes if it had one', async () => {
      for (const [source, expected] of [
        [plain, false],
        [await meshed(), true],
      ]) {
        const model = await reduced(await read(source));
        const [brep] = geometriesIn((await write(model)).bytes);
        expect([brep.constructor.name, defectIn(brep), brep.isSolid]).toEqual(['Brep', '', true]);
        expect(list(brep.faces()).map(hasMesh)).toEqual([expected, expected, expected]);
        expectSameShape(model.objects[0].geometry, brep);
      }
    });
  });
});

describe('a patched Brep', () => {
  it('has the new surfaces, edges and tolerances, with its trims, meshes and colours as they were', async () => {
    const [{ geometry: vase }] = addRenderMeshes(await read(sample('vase.3dm')), 2).model.objects;
    const source = await rewritten(modelOf([{ ...vase, faces: vase.faces.map((face, i) => ({ ...face, color: [i, 0, 0] })) }]));
    const model = await reduced(source);
    const { bytes, notes } = await write(model);
    const [theirs] = geometriesIn(bytes);
    expect([defectIn(theirs), theirs.isSolid, notes]).toEqual(['', true, []]);
    expectSameShape(model.objects[0].geometry, theirs);
    const [before, wanted, after] = [source, model, await read(bytes)].map(({ objects }) => objects[0].geometry);
    const kept = ({ faces }) => faces.map(({ loops, mesh, color }) => ({ loops, mesh, color }));
    expect(kept(after)).toEqual(kept(before));
    expect([after.vertices, after.edges]).toEqual([wanted.vertices, wanted.edges]);
    expect(after.edges[0].tolerance).toBeGreaterThan(0);
    expect(list(theirs.faces()).every(hasMesh)).toBe(true);
  });

  it('stays valid when shorter end spans take a trim off the side of its surface', async () => {
    const corners = [
      [1e-8, 0, 0],
      [1, 0, 0],
      [1, 1, 0],
      [1e-8, 1, 0],
    ];
    const plane = (breaks) => ({
      type: 'surface',
      degree: [1, 1],
      knots: [Float64Array.of(0, ...breaks, 1), Float64Array.of(0, 0, 1, 1)],
      points: Float64Array.from(breaks.flatMap((x) => [x, 0, 0, x, 1, 0])),
    });
    const edges = corners.map((corner, i) => ({
      curve: bezierCurve([corner, corners[(i + 1) % 4]]),
      vertices: [i, (i + 1) % 4],
      tolerance: 0,
    }));
    const face = {
      surface: plane([0, 1]),
      reversed: false,
      loops: [{ kind: 'outer', trims: edges.map(({ curve, vertices }, edge) => ({ curve, vertices, edge, reversed: false })) }],
    };
    const source = await rewritten(
      modelOf([{ type: 'brep', vertices: corners.map((point) => ({ point, tolerance: 0 })), edges, faces: [face] }]),
    );
    const { geometry } = source.objects[0];
    const { bytes } = await write(
      withObject(source, 0, { geometry: { ...geometry, faces: [{ ...geometry.faces[0], surface: plane([0, 0.001, 1]) }] } }),
    );
    expect([geometry.defect, defectIn(geometriesIn(bytes)[0])]).toEqual([undefined, '']);
  });

  it('leaves a shared curve to the edge that still uses it', async () => {
    const [{ geometry: vase }] = (await read(sample('vase.3dm'))).objects;
    const source = await rewritten(modelOf([{ ...vase, edges: vase.edges.with(5, { ...vase.edges[5], curve: vase.edges[3].curve }) }]));
    const { geometry } = source.objects[0];
    expect(geometry.edges[5].curve).toBe(geometry.edges[3].curve);
    const [theirs] = geometriesIn((await write(withObject(source, 0, { geometry: { ...geometry, edges: vase.edges } }))).bytes);
    expect(defectIn(theirs)).toBe('');
    expectSameShape(vase, theirs);
  });
});
