import { describe, expect, it } from 'vitest';
import { bezierCurve, transposeSurface } from '../../src/geometry/spline/net.js';
import { transformCurve } from '../../src/geometry/transform-shape.js';
import { IDENTITY } from '../../src/geometry/transform.js';
import { readModel, reduce, verify, writeModel } from '../../src/index.js';
import { proveDelivered } from '../../src/operations/reduce/delivered.js';
import { sheetOf as oneFace } from '../../src/operations/verify/shapes.js';
import { findSchemaFault } from '../../src/schemas.js';
import { curve as stepCurve, partOf, patched, verified } from '../formats/step/files.js';
import { scratchFolder, tolband } from '../support/cli.js';
import { meridian, modelOf, quintic, revolved, sheetOf, vaseProfile, wavyPatch } from '../support/plain-shapes.js';

const scratch = scratchFolder();
const through = async (model, name) => readModel((await writeModel(model, name)).bytes, name);
const vase = {
  type: 'revolution',
  profile: vaseProfile,
  axis: [
    [0, 0, 0],
    [0, 0, 1],
  ],
  angles: [0, 2 * Math.PI],
  domain: [0, 1],
  transposed: false,
};

describe.each(['json', '3dm', 'step'])('through a .%s file', (format) => {
  it.each([
    ['a curve', quintic],
    ['a Brep', sheetOf(wavyPatch(5, 5))],
    ['a revolution', vase],
  ])('the angle of %s is proved again, and refuted where reduce did not hold it', async (_, geometry) => {
    const source = modelOf({ a: geometry });
    const resultWith = async (angle) => through((await reduce(source, { tolerance: 0.5, angle, format })).model, `a.${format}`);
    const [held, free] = [await resultWith(0.5), await resultWith(false)];
    const reportOn = async (result, angle?) => (await verify(source, result, { tolerance: 0.5, angle })).report;

    const proved = await reportOn(held, 0.5);
    expect(findSchemaFault('report-verify', proved)).toBeUndefined();
    expect(proved).toMatchObject({ pass: true, angle: 0.5 });
    expect(proved.objects[0].angle).toBeGreaterThan(0.05);
    expect(proved.objects[0].angle).toBeLessThanOrEqual(0.5);
    expect(await reportOn(free, 0.5)).toMatchObject({
      pass: false,
      objects: [{ verdict: 'refuted', reason: expect.stringMatching(/turns by/) }],
    });

    const told = await reportOn(free);
    expect([told.pass, told.caveats[0]]).toEqual([true, expect.stringMatching(/not proved to be within 0.5°/)]);
    expect(told.objects[0].angle).toBeGreaterThan(0.5);
    expect((await reportOn(free, false)).caveats).toEqual([]);
  });
});

it('proves the angle of a copy with u and v swapped, and says what it leaves out', async () => {
  const source = modelOf({ a: revolved(meridian) });
  const { model } = await reduce(source, { polynomial: true, tolerance: 0.05 });
  const { report } = await verify(source, modelOf({ a: transposeSurface(model.objects[0].geometry) }), { tolerance: 0.05, angle: 0.5 });
  expect(report).toMatchObject({ pass: true, objects: [{ reparametrised: true }], caveats: [expect.stringMatching(/leaves out at most/)] });
});

it.each([
  ['all of a small face at the pole of a large dome', 4e-4, false],
  ['a speck of a larger face there', 0.2, true],
])('holds what is left out against the trimmed face: %s', async (_, share, pass) => {
  const dome = {
    ...vase,
    profile: bezierCurve([
      [0, 0, 5000],
      [5000, 0, 5000],
      [5000, 0, 0],
    ]),
    transposed: true,
  };
  const faceOn = (surface) => {
    const { faces, ...rest } = oneFace(dome);
    const cut = (trim) => ({ ...trim, curve: transformCurve(IDENTITY.with(0, share), trim.curve) });
    return modelOf({
      a: { ...rest, faces: [{ ...faces[0], surface, loops: [{ kind: 'outer', trims: faces[0].loops[0].trims.map(cut) }] }] },
    });
  };
  // The second point leaves the pole's plane, so the normals there turn a little.
  const dented = { ...dome, profile: { ...dome.profile, points: dome.profile.points.with(5, 5000.001) } };
  const { report } = await verify(faceOn(dome), faceOn(dented), { tolerance: 0.01, angle: 0.1 });
  expect(report.objects[0]).toMatchObject(pass ? { verdict: 'proved' } : { reason: expect.stringMatching(/no direction on much of it/) });
});

it('counts the turn of an instance, which a small object survives within the tolerance', async () => {
  const placedBy = ([c, s]) =>
    modelOf(
      {
        a: {
          geometry: bezierCurve([
            [0, 0, 0],
            [0.01, 0, 0],
          ]),
          block: 'b',
        },
        i: { type: 'instance', instanceOf: 'b', transform: [c, -s, 0, 0, s, c, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] },
      },
      { blocks: [{ id: 'b' }] },
    );
  const [source, turned] = [placedBy([1, 0]), placedBy([Math.cos(0.1), Math.sin(0.1)])];
  expect((await verify(source, turned, { tolerance: 0.01, angle: 5 })).report.pass).toBe(false);
  expect((await verify(source, turned, { tolerance: 0.01, angle: 7 })).report.objects[0].angle).toBeGreaterThan(5.72);
});

it('holds a STEP profile to the angle of the surface that is swept from it', async () => {
  const sweptAlong = (direction) =>
    partOf([90], `#90=SURFACE_OF_LINEAR_EXTRUSION('',#100,#91);#91=VECTOR('',#92,1.);#92=DIRECTION('',(${direction}));\n${stepCurve(100)}`);
  const [upright, oblique] = ['0.,0.,1.', '1.,0.,0.05'];
  const { text } = await patched(sweptAlong(upright), { tolerance: 0.1 });
  const options = { tolerance: 0.1, angle: 0.5 };
  expect((await verified(sweptAlong(upright), text, options)).pass).toBe(true);
  expect(
    (await verified(sweptAlong(oblique), text.replace(`#92=DIRECTION('',(${upright}))`, `#92=DIRECTION('',(${oblique}))`), options))
      .objects[0],
  ).toMatchObject({ verdict: 'refuted' });
});

it('takes the angle of a STEP result from the file, and not from the reduction', async () => {
  const source = modelOf({ a: quintic });
  const options = { tolerance: 0.5, format: 'step' };
  const [{ report }, free] = [await reduce(source, options), await reduce(source, { ...options, angle: false })];
  const written = await through(free.model, 'a.step');
  const { objects, caveats } = await proveDelivered(source, written, report);
  expect([objects[0].angle, objects[0].angleReason, caveats.length]).toEqual([undefined, expect.stringMatching(/^as written/), 1]);
  expect((await proveDelivered(source, written, report, 0.5)).pass).toBe(false);
});

it('tells the angle on the command line', async () => {
  const run = (...flags) => tolband('reduce', 'samples/hull.3dm', '-o', scratch('hull.3dm'), '-t', '5', ...flags);
  const again = (...flags) => tolband('verify', 'samples/hull.3dm', scratch('hull.3dm'), '-t', '5', ...flags);
  expect((await run('--angle', '0.2')).stdout).toMatch(/Proved: .* no normal or tangent has turned more than 0\.(1\d*|2)°/);
  expect(await again('--angle', '0.2')).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Proved: .* and 0.2°.*largest angle/) });
  expect((await run('--no-angle')).stdout).not.toMatch(/angle|°/);
  expect(await again('--angle', '0.2')).toMatchObject({ status: 1, stdout: expect.stringMatching(/turns by[^]*Refuted/) });
  expect(await run('--angle', 'wide')).toMatchObject({ status: 2, stderr: expect.stringMatching(/the angle must be/) });
  expect((await run('mm')).stderr).toMatch(/as one word: 5mm/);
  expect((await tolband('reduce', 'samples/hull.3dm', 'x.3dm')).stderr).toMatch(/to write x.3dm, put -o before it/);
});
