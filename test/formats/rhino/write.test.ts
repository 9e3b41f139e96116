import { describe, expect, it } from 'vitest';
import { parseModel, stringifyModel } from '../../../src/formats/json/index.js';
import { curvePoint } from '../../../src/geometry/evaluate.js';
import { bezierCurve } from '../../../src/geometry/spline/net.js';
import { IDENTITY } from '../../../src/geometry/transform.js';
import { placements } from '../../../src/model/placement.js';
import { defectIn, expectSameShape, geometriesIn, list, modelOf, open, read, rewritten, sample, write } from './support.js';

const doubles = (...values) => Float64Array.from(values.flat());
const line = bezierCurve([
  [1, 0, 0],
  [2, 0, 3],
]);
const arc = { type: 'arc', centre: [0, 0, 0], xAxis: [1, 0, 0], yAxis: [0, 0, 1], radius: 2, angles: [-1, 1], domain: [5, 6] };
const spline = {
  type: 'curve',
  degree: 2,
  knots: doubles(-2, -1, 0, 1, 2.5, 3, 4, 5),
  points: doubles([1, 0, 0], [2, 0, 1], [4, 0, 2], [2, 0, 3], [3, 0, 5]),
  weights: doubles(1, 2, 0.5, 3, 1),
};
const partOf = (curve, range, ...breaks) => ({ type: 'polycurve', segments: [{ curve, range }], breaks: doubles(breaks) });
const mesh = {
  type: 'mesh',
  points: doubles([1e6 + 0.001, 0, 0], [1e6, 1, 0], [1e6, 0, 1]),
  triangles: Uint32Array.of(0, 1, 2),
  colors: Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9),
};

const SHAPES = {
  'an arc': arc,
  'an unclamped rational spline': spline,
  'a part of a spline, backwards': partOf(spline, [2.7, 0.4], 10, 12),
  'a part of a part of an arc': partOf(partOf(arc, [6, 5.25], 0, 1), [0.1, 0.9], -3, 3),
  'a transposed revolution': {
    type: 'revolution',
    profile: spline,
    axis: [
      [0, 1, 0],
      [0, 1, 2],
    ],
    angles: [0.5, 3],
    domain: [0, 1],
    transposed: true,
  },
  'a sum surface': {
    type: 'sum',
    curves: [
      arc,
      bezierCurve([
        [0, 0, 0],
        [1, 2, 0],
        [0, 4, 0],
      ]),
    ],
    offset: [1, 2, 3],
  },
  'a curve with a knot repeated degree + 1 times': {
    type: 'curve',
    degree: 2,
    knots: doubles(0, 0, 0, 1, 1, 1, 2, 2, 2),
    weights: doubles(1, 2, 3, 6, 1, 2),
    points: doubles([0, 0, 0], [1, 1, 0], [2, 0, 0], [2, 0, 0], [3, 2, 0], [4, 0, 0]),
  },
  'a surface with an idle row and a repeated column': {
    type: 'surface',
    degree: [1, 1],
    knots: [doubles(-1, 0, 0, 1, 1), doubles(0, 0, 1, 1, 2, 2)],
    points: doubles(...[9, 0, 1].flatMap((x) => [0, 1, 1, 2].map((y) => [x, y, x * y * y]))),
  },
};

describe.each([5, 6, 7, 8])('a new file for Rhino %i', (rhinoVersion) => {
  it.each(Object.entries(SHAPES))('holds %s, valid and with its parameters', async (_, geometry) => {
    const { bytes, notes } = await write(modelOf([geometry]), { rhinoVersion });
    const [theirs] = geometriesIn(bytes);
    expect([defectIn(theirs), notes]).toEqual(['', []]);
    expectSameShape(geometry, theirs);
    expectSameShape((await read(bytes)).objects[0].geometry, theirs);
  });

  const model = {
    units: 'ft',
    tolerance: 0.003,
    userText: { 作者: 'nobody' },
    layers: [
      { path: '带', color: [1, 2, 3] },
      { path: '带::upper', color: [4, 5, 6], hidden: true },
    ],
    blocks: [
      { id: 'part', name: '零件' },
      { id: 'pair', name: 'pair' },
    ],
    objects: [
      { id: 'part', name: '曲线', layer: '带', block: 'part', geometry: line, userText: { a: 'b' } },
      { id: 'inner', layer: '带', block: 'pair', geometry: { type: 'instance', instanceOf: 'part', transform: IDENTITY.with(0, 3) } },
      { id: 'outer', layer: '带', geometry: { type: 'instance', instanceOf: 'pair', transform: IDENTITY.with(3, 5) } },
      { id: 'limit', layer: '带::upper', color: [200, 10, 10], opacity: 0.35, geometry: mesh },
      {
        id: '0f8fad5b-d9cb-469f-a165-70867728950e',
        layer: '带',
        hidden: true,
        geometry: { type: 'label', point: [1, 2, 3], text: '⌓ 0.2' },
      },
      { id: 'cloud', layer: '带', geometry: { type: 'points', points: mesh.points, colors: mesh.colors } },
      { id: 'point', layer: '带', geometry: { type: 'points', points: doubles(1, 2, 3) } },
    ],
  };

  it('reads back as the model that it was, ids included, also after openNURBS has saved it', async () => {
    const { bytes, notes } = await write(model, { rhinoVersion });
    expect(notes).toEqual([]);
    for (const saved of [bytes, open(bytes).toByteArray()]) {
      const { origin, ...back } = await read(saved);
      expect(back).toEqual(model);
      expect(placements(back)[0].transform).toEqual(IDENTITY.with(0, 3).with(3, 5));
    }
  });

  it('shows openNURBS the same', async () => {
    const file = open((await write(model, { rhinoVersion })).bytes);
    const objects = list(file.objects());
    expect(objects.map((object) => defectIn(object.geometry()))).toEqual(objects.map(() => ''));
    expect([file.archiveVersion, file.settings().modelAbsoluteTolerance, file.strings().getvalue('作者')]).toEqual([
      10 * rhinoVersion,
      0.003,
      'nobody',
    ]);
    expect(list(file.layers()).map(({ fullPath, visible }) => [fullPath, visible])).toEqual([
      ['带', true],
      ['带::upper', false],
    ]);
    expect(list(file.instanceDefinitions()).map((block) => [block.name, ...block.getObjectIds()])).toEqual([
      ['零件', objects[0].attributes().id],
      ['pair', objects[1].attributes().id],
    ]);
    expect(file.materials().findFromAttributes(objects[3].attributes()).transparency).toBe(0.65);
    expect(objects[3].geometry().vertices().point3dAt(0)).toEqual([1e6 + 0.001, 0, 0]);
  });
});

describe('a Brep made from nothing', async () => {
  const [{ geometry: vase }] = parseModel(stringifyModel(await read(sample('vase.3dm')))).objects;

  it('may have edges and trims that are parts of curves, run backwards', async () => {
    const backwards = bezierCurve([
      [8, 0, 0],
      [4, 0, 0],
      [0, 0, 0],
    ]);
    const [first, ...others] = vase.faces[0].loops[0].trims;
    const lip = vase.edges[4].curve;
    const mirrored = { ...lip, xAxis: [-1, 0, 0], angles: [-1, Math.PI], domain: [-1, Math.PI] };
    const brep = {
      ...vase,
      edges: vase.edges.with(4, { ...vase.edges[4], curve: partOf(mirrored, [Math.PI, 0], 7, 9) }),
      faces: vase.faces.with(0, {
        ...vase.faces[0],
        loops: [{ kind: 'outer', trims: [{ ...first, curve: partOf(backwards, [1, 0.5], 0, 1) }, ...others] }],
      }),
    };
    const { bytes } = await write(modelOf([brep]));
    const [theirs] = geometriesIn(bytes);
    expect([defectIn(theirs), theirs.isSolid]).toEqual(['', true]);
    expectSameShape(brep, theirs);
    const [{ geometry: back }] = (await read(bytes)).objects;
    expect(back.edges).toEqual(brep.edges);
    expect(curvePoint(back.faces[0].loops[0].trims[0].curve, 0.25)).toEqual([1, 0, 0]);
  });

  it('has colours on its faces that openNURBS keeps', async () => {
    const { bytes } = await write(modelOf([{ ...vase, faces: vase.faces.with(2, { ...vase.faces[2], color: [9, 8, 7] }) }]));
    const [{ geometry }] = (await read(open(bytes).toByteArray())).objects;
    expect(geometry.faces.map(({ color }) => color)).toEqual([undefined, undefined, [9, 8, 7], undefined]);
  });

  it('is said to be invalid if it is, and is then read with that defect', async () => {
    const { bytes, notes } = await write(modelOf([{ ...vase, edges: vase.edges.with(3, { ...vase.edges[3], vertices: [0, 2] }) }]));
    expect(notes).toEqual([expect.stringMatching(/openNURBS calls a written object invalid: object o0/)]);
    expect((await read(bytes)).objects[0].geometry).toMatchObject({ type: 'brep', defect: expect.stringMatching(/brep/i) });
  });
});

describe('a new file', () => {
  it('is the same bytes each time, and is for Rhino 7', async () => {
    const { bytes } = await write(modelOf([line, mesh]));
    expect((await write(modelOf([line, mesh]))).bytes).toEqual(bytes);
    expect(open(bytes).archiveVersion).toBe(70);
  });

  it('has no weights on a net whose weights are all 1', async () => {
    expect(geometriesIn((await write(modelOf([{ ...line, weights: doubles(1, 1) }]))).bytes)[0].isRational).toBe(false);
  });

  it('gives layers and blocks names that Rhino accepts, and says so', async () => {
    const objects = [
      { id: 'a', layer: '(old) ', block: 'x', geometry: line },
      { id: 'b', layer: 'Hull', block: 'y', geometry: line },
      { id: 'c', layer: 'HULL', geometry: line },
    ];
    const { bytes, notes } = await write({
      units: 'mm',
      objects,
      blocks: [
        { id: 'x', name: 'Bolt' },
        { id: 'y', name: 'bolt' },
      ],
    });
    expect(list(open(bytes).layers()).map(({ name }) => name)).toEqual(['_(old)', 'Hull']);
    expect(list(open(bytes).instanceDefinitions()).map(({ name }) => name)).toEqual(['Bolt', 'bolt 2']);
    expect(notes).toHaveLength(2);
  });

  it('says what it does with placeholders', async () => {
    const model = modelOf([
      { type: 'foreign', kind: 'SubD', mesh },
      { type: 'foreign', kind: 'Hatch' },
    ]);
    expect((await write(model)).notes).toEqual([
      expect.stringMatching(/SubD.*written as meshes/),
      expect.stringMatching(/Hatch.*left out/),
    ]);
    expect((await rewritten(model)).objects.map(({ geometry }) => geometry)).toEqual([mesh]);
  });

  it.each([
    [modelOf([{ ...line, points: doubles(NaN, 0, 0, 1, 1, 1) }]), {}, /object o0: a coordinate is NaN/],
    [modelOf([line]), { rhinoVersion: 4 }, /from 5 to 8, not 4/],
    [
      {
        units: 'mm',
        objects: [
          { id: 'a', geometry: line },
          { id: 'a', geometry: arc },
        ],
      },
      {},
      /two objects have the id "a"/,
    ],
    [
      { units: 'mm', objects: [{ id: 'a', block: 'b', geometry: { type: 'instance', instanceOf: 'b', transform: IDENTITY } }] },
      {},
      /contains itself/,
    ],
  ])('refuses what Rhino could not use (%#)', async (model, options, message) => {
    await expect(write(model, options)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  });
});
