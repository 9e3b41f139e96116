import { NodeIO } from '@gltf-transform/core';
import { describe, expect, it } from 'vitest';
import { readModel, writeModel } from '../../src/formats/index.js';
import { readPoints } from '../../src/formats/points/index.js';
import { parseTolerances } from '../../src/formats/tolerances.js';
import { joinMeshes } from '../../src/mesh/index.js';
import { isDrawing } from '../../src/model/records.js';
import { annotate } from '../../src/operations/annotate/index.js';
import { checkForm } from '../../src/operations/check/form.js';
import { TOP, blockOf, judged, partOf, pointsOf, probe, stlOf } from '../support/blocks.js';
import { seededRandom } from '../support/random.js';

const SIZE = [100, 60, 20];
const NOMINALS = pointsOf(probe(SIZE, [TOP], 2));
const ACTUALS = NOMINALS.map((point) => point.with(2, 20.5));
const read = (content, name = 'scan.csv', options = {}) => readPoints(Buffer.from(content), name, options);
const tableOf = (header, cellsOf) =>
  [...(header ? [header] : []), ...NOMINALS.map((nominal, i) => cellsOf(nominal, ACTUALS[i]))].join('\n');
const both = (nominal, actual) => [nominal, actual];

describe('the measured columns', () => {
  it.each([
    ['X,Y,Z,ACTL X,ACTL Y,ACTL Z', both],
    ['X,Y,Z,Xist,Yist,Zist', both],
    ['X,Y,Z,实测X,实测Y,实测Z', both],
    ['NOMX,NOMY,NOMZ,X,Y,Z', both],
    ['X,Y,Z,Z actual', (nominal, actual) => [nominal, actual[2]]],
    ['THEO X,THEO Y,THEO Z,X,Y,Z,dX,dY,dZ', (nominal, actual) => [nominal, actual, 0, 0, 0.5]],
    ['X,Y,Z,sigma X,sigma Y,sigma Z', (_, actual) => [actual, 0.01, 0.01, 0.02]],
  ])('are found under %s', async (header, cellsOf) => {
    expect([...(await read(tableOf(header, cellsOf))).points]).toEqual(ACTUALS.flat());
  });

  it.each([
    ['X,Y,Z,AX,AY,AZ', both, /"X" and "AX" may each be x/],
    ['X1,Y1,Z1,X2,Y2,Z2', both, /may each be x/],
    ['X,Y,Z,AZ', (nominal, actual) => [nominal, actual[2]], /"Z" and "AZ"/],
    ['X,Y,Z,Ost,Nord,Höhe', both, /may each be the points.*--columns 4,5,6/],
    ['X,Y,Z,dX,dY,dZ', (nominal) => [nominal, 0, 0, 0.5], /--columns 1\+4,2\+5,3\+6 if they are nominal/],
    ['X,Ist,Y,Ist,Z,Ist', (nominal, actual) => nominal.map((value, c) => [value, actual[c]]), /--columns 2,4,6/],
    ['X,Y,Z,Measured height', (nominal, actual) => [nominal, actual[2]], /--columns 1,2,4/],
    ['X,Y,Z,ACTL X,ACTL Y', (nominal, actual) => [nominal, actual.slice(0, 2)], /no column for the measured z, and "Z" may be nominal/],
    ['X,Y,Point', (_, actual) => actual, /no column for the measured z/],
    ['', (_, [x, y, z]) => [x, y, `${z}mm`], /"20.5mm" may be a coordinate/],
  ])('are asked for under %j', async (header, cellsOf, message) => {
    await expect(read(tableOf(header, cellsOf))).rejects.toThrow(message);
  });

  it('may be nominals plus deviations, and a row may end in a comma', async () => {
    const sums = await read(
      tableOf('X,Y,Z,dX,dY,dZ', (nominal) => [nominal, 0, 0, 0.5]),
      'a.csv',
      { columns: ['X+dX', 'Y+dY', '3+6'] },
    );
    const listed = await read(
      tableOf('', (_, actual) => `${actual.join(' ')},`),
      'a.xyz',
    );
    expect([[...sums.points], [...listed.points]]).toEqual([ACTUALS.flat(), ACTUALS.flat()]);
  });

  it.each(['Dev', 'Vector deviation', 'Distance'])('do not pass if they are perfect beside a %s that is not', async (name) => {
    const verdictOf = async (cellsOf) =>
      (await judged(partOf(blockOf(SIZE)), await read(tableOf(`X,Y,Z,${name}`, cellsOf)), { profile: 0.2 })).verdict;
    expect([await verdictOf((nominal) => [nominal, 0.5]), await verdictOf(([x, y]) => [x, y, 20.004, 4])]).toEqual(['undecided', 'pass']);
  });

  it.each(['Dev', 'Odchylka', 'Reading'])('show no profile and no form if they are exact beside a column %s', async (name) => {
    const verdictsOf = async (cellsOf) => {
      const scan = await read(tableOf(`X,Y,Z,${name}`, cellsOf));
      const { report } = await checkForm(scan, { form: 'flatness', tolerance: 0.05 });
      return [(await judged(partOf(blockOf(SIZE)), scan, { profile: 0.2 })).verdict, report.verdict];
    };
    expect(await verdictsOf(([x, y, z]) => [x, y, z, (x * y) / 7000])).toEqual(['undecided', 'undecided']);
    expect(await verdictsOf(([x, y, z]) => [x, y, z + (x * y) / 70000, 0.7])).toEqual(['pass', 'pass']);
  });

  it.each(['50.0;30.0;20.5', '50 30 20.5', '50.0mm,30.0mm,20.5mm'])('lose no point that is written as %s', async (row) => {
    const table = tableOf('', (nominal) => nominal);
    await expect(read(`${row}\n${table}`)).rejects.toThrow(/line 1 looks like a point/);
    await expect(read(`${table}\n${row}`)).rejects.toThrow(/line 5/);
  });

  it('are read as JavaScript reads numbers', async () => {
    const random = seededRandom(9);
    const cells = Array.from({ length: 3000 }, () => ((random() - 0.5) * 10 ** (8 * random())).toFixed(Math.floor(14 * random())));
    const text = ['x,y,z', ...Array.from({ length: 1000 }, (_, i) => cells.slice(3 * i, 3 * i + 3))].join('\n');
    expect([...(await read(text)).points]).toEqual(cells.map(Number));
  });
});

describe('directions', () => {
  const PLY =
    'ply\nformat ascii 1.0\nelement vertex 4\n' +
    ['x', 'y', 'z', 'nx', 'ny', 'nz'].map((name) => `property float ${name}\n`).join('') +
    'end_header';

  it.each(['X,Y,Z,I,J,K', 'x,y,z,nx,ny,nz', 'x,y,z,Vx,Vy,Vz', 'x,y,z,Normal X,Normal Y,Normal Z', '', PLY])(
    'are read under %j',
    async (header) => {
      const text = tableOf(header, (_, actual) => [...actual.with(0, actual[0] + 0.5), 0, 0.6, 0.8].join(header === PLY ? ' ' : ','));
      expect((await read(text, header === PLY ? 'a.ply' : 'a.csv')).normals).toEqual(
        Float32Array.from(ACTUALS.flatMap(() => [0, 0.6, 0.8])),
      );
    },
  );

  it('are not grid indices', async () => {
    const { normals, notes } = await read(tableOf('x,y,z,i,j,k', (_, actual) => [actual, 1, 2, 3]));
    expect(normals).toBeUndefined();
    expect(notes.join()).toMatch(/not used as directions/);
  });
});

describe('meshes', () => {
  const ELL = ['2 1', '1 1', '1 2', '0 2', '0 0', '2 0'].map((corner) => `${corner} 0`);
  const OBJ = `# an L\nmtllib a.mtl\no ell\n${ELL.map((corner) => `v ${corner}\n`).join('')}vn 0 0 1\ns off\nf 1//1 2//1 3/1/1 \\\n -3 -2 -1\n`;
  const PLY =
    'ply\nformat ascii 1.0\nelement vertex 6\nproperty float x\nproperty float y\nproperty float z\n' +
    `element face 1\nproperty list uchar int vertex_indices\nend_header\n${ELL.join('\n')}\n6 0 1 2 3 4 5\n`;

  it.each([
    ['a.obj', OBJ],
    ['a.ply', PLY],
  ])('keep a concave face of %s as it is', async (name, text) => {
    const { points, triangles } = (await readModel(Buffer.from(text), name)).objects[0].geometry;
    const areas = Array.from({ length: triangles.length / 3 }, (_, k) => {
      const [a, b, c] = [...triangles.subarray(3 * k, 3 * k + 3)].map((index) => points.subarray(3 * index));
      return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
    });
    expect([Math.min(...areas) >= 0, areas.reduce((a, b) => a + b)]).toEqual([true, 3]);
    expect((await read(text, name)).triangles).toHaveLength(triangles.length);
  });

  it.each([
    ['a.obj', OBJ.replace('-1\n', '7\n'), /line 13: the face names vertex "7"/],
    ['a.obj', OBJ.replace('v 1 2 0', 'v 1 2'), /line 6: z is missing/],
    ['a.obj', `${OBJ}cstype bspline`, /freeform/],
    ['a.ply', PLY.replace('4 5\n', '4 6\n'), /line 16 names vertex 6/],
    ['a.ply', PLY.replace('face 1', 'face 2'), /truncated: it has 1 of its 2 faces/],
  ])('refuse damage to %s', async (name, text, message) => {
    await expect(readModel(Buffer.from(text), name)).rejects.toThrow(message);
  });
});

describe('drawings that another tool has saved', async () => {
  const { model } = await annotate(partOf(blockOf(SIZE)), { profile: 1 });
  const high = { points: Float64Array.from(ACTUALS.flat()), units: 'mm' };

  /** As Blender's default export does, this drops the extension and the extras. */
  async function saved(change) {
    const io = new NodeIO().setLogger({ warn() {}, debug() {}, info() {}, error() {} });
    const document = await io.readBinary((await writeModel(model, 'a.glb')).bytes);
    const root = document.getRoot();
    for (const node of root.listNodes()) node.setExtras({});
    change(root);
    return readModel(await io.writeBinary(document), 'a.glb');
  }

  it.each([
    ['their names', (root) => root.listMaterials().forEach((material) => material.dispose())],
    ['their materials', (root) => [...root.listNodes(), ...root.listMeshes()].forEach((one) => one.setName('Cube.001'))],
    [
      'their materials, when joined',
      (root) => {
        const [first, ...others] = root
          .listMeshes()
          .toReversed()
          .filter((mesh) => /part( .* (upper|lower))?$/.test(mesh.getName()));
        for (const mesh of others) for (const primitive of mesh.listPrimitives()) first.addPrimitive(primitive);
        others.forEach((mesh) => mesh.dispose());
      },
    ],
  ])('are known by %s', async (_, change) => {
    expect((await judged(await saved(change), high, { profile: '0.2mm' })).first).toMatchObject({
      verdict: 'fail',
      max: expect.closeTo(0.0005, 7),
    });
  });

  it('leave a check undecided where no name is left, as does a zone that was meant in other units', async () => {
    const nominal = await saved(() => undefined);
    const merged = joinMeshes(nominal.objects.map(({ geometry }) => geometry).filter(({ type }) => type === 'mesh'));
    const stl = await readModel(Buffer.from(stlOf(merged)), 'a.stl');
    const skew = { ...high, points: high.points.map((value, at) => value + (at % 3 ? 0 : 1)) };
    expect(nominal.objects.filter(isDrawing)).toHaveLength(2);
    expect(await judged(stl, skew, { profile: '0.2mm', nominalUnits: 'm' })).toMatchObject({
      verdict: 'undecided',
      told: expect.stringMatching(/three layers/),
    });
    expect(await judged(nominal, high, { profile: 0.02 })).toMatchObject({
      verdict: 'undecided',
      told: expect.stringMatching(/0.02 m wide/),
    });
  });
});

describe('a tolerance file', () => {
  it.each([
    // The second byte of 診 is a backslash.
    ['GBK', '\xbb\xa8\xc6\xbf\xd4\x5c', '花瓶診'],
    ['Windows-1252', 'Gr\xf6\xdfe', 'Größe'],
    ['Windows-1252', '50 \xb5m \x96 fein', '50 µm – fein'],
  ])('is read in %s', (_, bytes, name) => {
    const text = `{"format":"tolband-tolerances","version":1,"callouts":[{"profile":1,"name":"${bytes}"}]}`;
    expect(parseTolerances(Buffer.from(text, 'latin1'))).toEqual([{ profile: 1, name }]);
  });
});
