import { describe, expect, it } from 'vitest';
import { readModel, reduce, verify, writeModel } from '../../../src/index.js';
import { tessellate } from '../../../src/mesh/index.js';
import { cube } from '../../bands/shapes.js';
import { areaOf, volumeOf } from '../../mesh/measures.js';
import { arc } from '../../mesh/shapes.js';
import { scratchFolder, tolband } from '../../support/cli.js';
import { quintic } from '../../support/plain-shapes.js';
import { BLOCKS, BLOCKS_VOLUME, SHAPES, curvedHook, hook } from '../step/shapes.js';
import { entitiesOf, igesOf, read, splinesIn, written } from './files.js';

const scratch = scratchFolder();
const modelOf = (geometry, rest?) => ({ units: 'mm', tolerance: 0.01, objects: [{ id: 'a', geometry, ...rest }] });
const proof = async (model, text, tolerance = 1e-8) =>
  (await verify(model, await read(text, { trim: false }), { tolerance, angle: 0.5 })).report;
const meshesOf = ({ objects }, chordTolerance = 2e-3) => objects.flatMap(({ geometry }) => tessellate(geometry, { chordTolerance }).meshes);

describe.each(Object.entries(SHAPES))('a %s', (_, [geometry, , { volume, area }]) => {
  it('is proved to rounding, and reads back with its size, facing outwards', async () => {
    const text = await written(modelOf(geometry));
    expect((await proof(modelOf(geometry), text)).objects).toMatchObject([{ verdict: 'proved' }]);
    expect(text.split('\n').filter((line) => line && line.length !== 80)).toEqual([]);
    const meshes = meshesOf(await read(text), 5e-3);
    expect(volume ? volumeOf(meshes) / volume : areaOf(meshes) / area).toBeCloseTo(1, 2);
  });

  it('has no weights and no high degree left, even in (u, v)', async () => {
    const text = await written((await reduce(modelOf(geometry), { polynomial: true, format: 'igs' })).model);
    expect(splinesIn(text).filter(({ degree, rational }) => degree > 3 || rational)).toEqual([]);
    expect((await proof(modelOf(geometry), text, 0.0025)).pass).toBe(true);
  });
});

it.each([
  ['a spline', quintic, 126],
  ['a circle', arc([1, 2, 3], 4, [1, 1 + 2 * Math.PI]), 100],
  ['an arc', arc([1e4, 2, 3], 4, [-1, 3]), 100],
  ['nearly a circle', arc([1, 2, 3], 4, [0, 2 * Math.PI - 1e-9]), 126],
  ['a polycurve of a line and an arc', hook, 102],
  ['any other polycurve', curvedHook, 126],
  ['a point', { type: 'points', points: Float64Array.of(1, 2, 3) }, 116],
  ['a cloud', { type: 'points', points: Float64Array.of(1, 2, 3, 4, 5, 6) }, 106],
])('writes %s, and proves it', async (_, geometry, type) => {
  const text = await written(modelOf(geometry));
  expect([[...entitiesOf(text).values()].at(-1).fields[0], (await proof(modelOf(geometry), text)).pass]).toEqual([type, true]);
});

it('expands blocks, scaled and mirrored ones too', async () => {
  const text = await written(BLOCKS);
  expect((await proof(BLOCKS, text)).pass).toBe(true);
  expect(volumeOf(meshesOf(await read(text), 0.01)) / BLOCKS_VOLUME).toBeCloseTo(1, 2);
});

it('keeps names as text, with layers, colours and units', async () => {
  const attributes = {
    name: `龙骨;,5H${'long '.repeat(30)}end`,
    layer: 'Hull::Port',
    color: [1, 128, 254],
    hidden: true,
    userText: { key: 'a b' },
  };
  const model = await read(await written({ ...modelOf(cube(1), attributes), units: 'dm' }));
  expect([model.units, model.objects]).toEqual(['dm', [expect.objectContaining({ id: 'a', ...attributes })]]);
  expect(model.objects[0].geometry.edges.length).toBe(12);
  expect((await read(await written(modelOf(quintic, { name: 'two\nlines' })))).objects[0].name).toBe('two lines');
});

describe('verify, of a model and its IGES file', async () => {
  const plate = modelOf(SHAPES['drilled plate'][0]);
  const source = { ...plate, objects: [...plate.objects, { id: 'b', geometry: arc([1, 2, 3], 4, [0, 2]) }] };
  const text = await written(source);
  const all = [...entitiesOf(text).values()].map(({ entry, lines }) => [
    lines
      .map((line) => line.slice(0, 64).trim())
      .join('')
      .slice(0, -1),
    {
      matrix: Number(entry.slice(40, 48)),
      status: entry.slice(56, 64),
      form: Number(text.match(/^.{72}D.*/gm)[Number(entry.slice(65, 72))].slice(32, 40)),
    },
  ]);
  const record = text.match(/^.{72}S.*\n/gm).join('');
  const rebuilt = (entities) => igesOf(entities).replace(/^.*\n/, record);
  const withField = (type, field, change, flag = '') => {
    const at = all.findIndex(([own, { status }]) => own.startsWith(`${type},`) && status.includes(flag));
    const fields = all[at][0].split(',');
    return all.with(at, [String(fields.with(field, change(Number(fields.at(field)), fields))), all[at][1]]);
  };

  it('proves it when it is only laid out anew', async () => expect((await proof(source, rebuilt(all))).pass).toBe(true));

  it.each([
    ['a moved surface', withField(128, -5, (z) => z + 0.1)],
    ['half a surface', withField(128, -1, (v, fields) => (v + Number(fields.at(-2))) / 2)],
    ['a moved trim', withField(126, -7, (v) => v + 0.05, '0500')],
    ['a moved edge', withField(110, 3, (z) => z + 0.1)],
    ['a moved circle', withField(124, 4, (x) => x + 0.1)],
    ['a lost outer border', withField(144, 2, () => 0)],
    ['a lost hole', all.map(([own, entry]) => [own.replace(/^(144,\d+,1),1,/, '$1,0,'), entry])],
    ['an added line', [...all, '110,0,0,0,1,1,1']],
  ])('sees %s', async (_, entities) => expect((await proof(source, rebuilt(entities), 0.01)).pass).toBe(false));

  it('sees a face that is turned over', async () => {
    const sheet = (geometry) => modelOf({ ...geometry, faces: geometry.faces.slice(0, 1) });
    const [own, turned] = [cube(1), { ...cube(1), faces: cube(1).faces.map((face) => ({ ...face, reversed: !face.reversed })) }].map(sheet);
    expect([(await proof(own, await written(own))).pass, (await proof(own, await written(turned), 0.01)).pass]).toEqual([true, false]);
  });
});

it.each([
  ['samples/vase.3dm', 'cubic.igs'],
  ['samples/vase.step', 'cubic.IGES'],
])('the command line delivers %s as %s, and takes that on to STEP', async (source, name) => {
  for (const [from, to] of [
    [source, scratch(name)],
    [scratch(name), scratch(`${name}.step`)],
  ]) {
    expect(await tolband('reduce', from, '-o', to, '--polynomial', '-t', '0.02')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/file was read back/),
    });
    expect(await tolband('verify', from, to, '-t', '0.02')).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Proved/) });
  }
});

it('says what it leaves out', async () => {
  const mesh = { id: 'm', geometry: { type: 'mesh', points: new Float64Array(9), triangles: Uint32Array.of(0, 1, 2) } };
  const { bytes, notes } = await writeModel({ units: 'none', objects: [mesh, { id: 'a', geometry: quintic }] }, 'a.igs');
  expect([notes, (await readModel(bytes, 'a.igs')).units]).toEqual([
    [expect.stringMatching(/Left out.*1 mesh/), expect.stringMatching(/written as mm/)],
    'mm',
  ]);
  await expect(writeModel({ units: 'mm', objects: [mesh] }, 'a.igs')).rejects.toThrow(/none to write/);
});
