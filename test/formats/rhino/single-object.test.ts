import { describe, expect, it } from 'vitest';
import { decodeGeometry, encodeGeometry } from '../../../src/formats/rhino/index.js';
import { reduce } from '../../../src/operations/reduce/index.js';
import { defectIn, expectSameShape, geometriesIn, modelOf, quintic, rhino, sample } from './support.js';

const decoded = ({ archive }) => rhino.CommonObject.decode(archive);
const reduced = async (geometry) => (await reduce(modelOf([geometry]), { polynomial: true, tolerance: 0.05 })).model.objects[0].geometry;

describe('archives of one object', () => {
  it('are read with their numbers as text too', async () => {
    const archive = Object.fromEntries(Object.entries(quintic().encode()).map(([key, value]) => [key, String(value)]));
    expectSameShape(await decodeGeometry(archive), quintic());
  });

  it.each([
    [true, 'kept'],
    [false, ''],
  ])('carry a reduced solid back (patched: %s)', async (patched, userText) => {
    const [vase] = geometriesIn(sample('vase.3dm'));
    vase.setUserString('mark', 'kept');
    const geometry = await reduced(await decodeGeometry(vase.encode()));
    const encoded = await encodeGeometry(geometry, patched ? vase.encode() : undefined);
    const brep = decoded(encoded);
    expect([encoded.type, defectIn(brep), brep.isSolid, brep.getUserString('mark')]).toEqual(['Rhino.Geometry.Brep', '', true, userText]);
    expectSameShape(geometry, brep);
  });

  it('keep an extrusion until it changes', async () => {
    const archive = rhino.Extrusion.createCylinderExtrusion(new rhino.Cylinder(new rhino.Circle(3), 4), true, true).encode();
    const geometry = await decodeGeometry(archive);
    expect(await encodeGeometry(geometry, archive)).toEqual({ type: 'Rhino.Geometry.Extrusion', archive });
    expect((await encodeGeometry(await reduced(geometry), archive)).type).toBe('Rhino.Geometry.Brep');
  });

  it('carry a triangle there and back', async () => {
    const triangle = { type: 'triangle', degree: 1, points: Float64Array.of(0, 0, 0, 0, 1, 0, 1, 0, 0) };
    const encoded = await encodeGeometry(triangle);
    expect(encoded.type).toBe('Rhino.Geometry.NurbsSurface');
    expect(await decodeGeometry(decoded(encoded).encode())).toEqual(triangle);
  });

  it.each([
    null,
    {},
    { ...quintic().encode(), data: 7 },
    { ...quintic().encode(), data: 'not base64!' },
    { ...quintic().encode(), archive3dm: 4 },
    { ...quintic().encode(), data: quintic().encode().data.slice(0, 200) },
  ])('are refused if they are not sound (%#)', async (archive) => {
    await expect(decodeGeometry(archive)).rejects.toMatchObject({ name: 'InputError' });
  });
});
