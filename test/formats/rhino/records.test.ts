import { describe, expect, it } from 'vitest';
import { trianglePoint } from '../../../src/geometry/evaluate.js';
import { triangleToSurface } from '../../../src/geometry/triangle/net.js';
import { distance } from '../../../src/geometry/vector.js';
import { findSchemaFault } from '../../../src/schemas.js';
import { seededRandom } from '../../support/random.js';
import { built, defectIn, expectSameShape, fileOf, geometriesIn, modelOf, open, read, rewritten, withObject, write } from './support.js';

const random = seededRandom(3);
const randoms = (count, least = 0) => Float64Array.from({ length: count }, () => least + random());
const triangle = { type: 'triangle', degree: 3, points: randoms(30), weights: randoms(10, 0.5) };
const band = {
  type: 'curve',
  degree: 2,
  knots: Float64Array.of(0, 0, 0, 1, 2, 2, 2),
  points: randoms(12),
  radii: randoms(12).fill(0, 0, 2).fill(1e-120, 2, 3),
};
const NETS = {
  triangle,
  band,
  'interval triangle': { type: 'triangle', degree: 2, points: randoms(18), radii: randoms(18) },
  'rational interval surface': {
    type: 'surface',
    degree: [1, 2],
    knots: [Float64Array.of(0, 0, 1, 1), Float64Array.of(0, 0, 0, 1, 1, 1)],
    points: randoms(18),
    weights: randoms(6, 0.5),
    radii: randoms(18),
  },
};
const storedAs = async (net) => geometriesIn((await write(modelOf([net]))).bytes)[0];

describe('triangles and interval nets', () => {
  it.each(Object.entries(NETS))('a %s reads back whole, also after openNURBS has saved it', async (_, net) => {
    const { bytes } = await write(modelOf([net]), { rhinoVersion: 5 });
    for (const saved of [bytes, open(bytes).toByteArray()]) {
      expect((await read(saved)).objects).toEqual([{ id: 'o0', layer: 'Default', geometry: net }]);
    }
    const [theirs] = geometriesIn(bytes);
    expect(defectIn(theirs)).toBe('');
    expectSameShape(net.type === 'triangle' ? triangleToSurface(net) : net, theirs);
    expect(findSchemaFault('rhino-net', JSON.parse(theirs.getUserString('tolband.net')))).toBeUndefined();
  });

  it('a triangle is a patch with one side collapsed', async () => {
    const patch = await storedAs(triangle);
    expect([0, 1, 2, 3].map((side) => patch.isSingular(side))).toEqual([false, true, false, false]);
    expect(distance(patch.pointAt(0.3, 0.5), trianglePoint(triangle, 0.3, 0.35))).toBeLessThan(1e-14);
  });

  it('the record is not trusted once the object has moved, by however little', async () => {
    const moved = [await storedAs(triangle), await storedAs(band)];
    for (const geometry of moved) geometry.translate([1e-14, 0, 0]);
    const { objects, notes } = await read(fileOf(7, moved));
    expect(objects.map(({ geometry }) => [geometry.type, geometry.radii])).toEqual([
      ['surface', undefined],
      ['curve', undefined],
    ]);
    expect(notes).toEqual([expect.stringMatching(/moved or edited/)]);
  });

  it.each([
    ['"version":1', '"version":2'],
    ['"radii":[[0,', '"radii":[[-1,'],
    ['{', ''],
    ['"degree":2', '"degree":3'],
  ])('nor if %s is edited', async (from, to) => {
    const curve = await storedAs(band);
    curve.setUserString('tolband.net', curve.getUserString('tolband.net').replace(from, to));
    expect((await read(fileOf(7, [curve]))).objects[0].geometry).toEqual({ ...band, radii: undefined });
  });

  it('the record goes when a plain net takes its place', async () => {
    const { bytes } = await write(withObject(await rewritten(modelOf([band])), 0, { geometry: { ...band, radii: undefined } }));
    expect(geometriesIn(bytes)[0].userStringCount).toBe(0);
  });
});

describe('an id that is no UUID', () => {
  it('belongs to the original only, when Rhino copies the object', async () => {
    const object = open((await write(modelOf([band]))).bytes)
      .objects()
      .get(0);
    const { objects } = await read(built(7, (file) => [0, 1].forEach(() => file.objects().add(object.geometry(), object.attributes()))));
    expect(objects.map(({ id, userText }) => [id, userText])).toEqual([
      ['o0', undefined],
      [expect.stringMatching(/^[0-9a-f-]{36}$/), undefined],
    ]);
  });
});
