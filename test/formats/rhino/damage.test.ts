import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { TABLE, archiveBytes, withRecords } from '../../../src/formats/rhino/archive.js';
import { brepFromTables } from '../../../src/formats/rhino/brep-reader.js';
import { readBrepTables, writeBrepTables } from '../../../src/formats/rhino/brep-tables.js';
import { writeObjectRecord } from '../../../src/formats/rhino/object-record.js';
import { parseStored, writeStored } from '../../../src/formats/rhino/stored-object.js';
import { addRenderMeshes } from '../../../src/operations/shared/render-meshes.js';
import { fileOf, quintic, read, rewritten, rhino, sample, write } from './support.js';

const refusal = (bytes) =>
  read(bytes).then(
    () => 'read',
    (error) => (error instanceof InputError ? error.message : Promise.reject(error)),
  );
const vase = await rewritten(addRenderMeshes(await read(sample('vase.3dm')), 20).model);
const [{ record }] = vase.origin.sources.values();

function curveWith(change) {
  const curve = new rhino.NurbsCurve(3, true, 3, 4);
  [0, 0, 1, 2, 2].forEach((knot, i) => curve.knots().set(i, knot));
  [0, 1, 2, 3].forEach((i) => curve.points().set(i, [i, i * i, 0, 1]));
  change(curve);
  return curve;
}

describe('a file that cannot be read', () => {
  it.each([
    ['', /the file is empty/],
    ['3D Geom', /truncated/],
    ['glTF\x02\0\0\0', /not a Rhino .3dm file: it looks like a binary glTF/],
    ['version https://git-lfs.github.com/spec/v1', /Git LFS pointer/],
    ['solid cube', /does not begin with/],
    ['3D Geometry File Format       xy', /no archive version/],
  ])('is named for what it is: %j', async (text, message) => {
    expect(await refusal(Buffer.from(text, 'latin1'))).toMatch(message);
  });

  it.each([4, 7])('is called truncated wherever a version %i file is cut', async (version) => {
    const bytes = fileOf(version, [quintic()]);
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: bytes.length - 1 }), async (length) => {
        expect(await refusal(bytes.subarray(0, length))).toMatch(/truncated/);
      }),
    );
  });

  describe.each([4, 7])('in version %i', (version) =>
    it.each([
      ['NaN', () => curveWith((curve) => curve.points().set(1, [NaN, 0, 0, 1])), /a coordinate or a weight is NaN/],
      ['falling knots', () => curveWith((curve) => curve.knots().set(2, 3)), /the knots decrease/],
      ['a weight of zero', () => curveWith((curve) => curve.points().set(1, [1, 0, 0, 0])), /weight 1 is 0/],
      ['a negative weight', () => curveWith((curve) => curve.points().set(1, [1, 0, 0, -1])), /weight 1 is -1/],
      [
        'an absurd degree',
        () =>
          rhino.NurbsCurve.create(
            false,
            99,
            Array.from({ length: 100 }, (_, i) => [i, i % 2, 0]),
          ),
        /the degree is 99/,
      ],
    ])('names the object with %s', async (_, make, cause) => {
      const message = await refusal(fileOf(version, [quintic(), make()]));
      expect(message).toMatch(/^in.3dm: object [0-9a-f-]{36}: /);
      expect(message).toMatch(cause);
    }),
  );

  it('is refused if openNURBS would skip a curve of an old file without a word', async () => {
    const bytes = Buffer.from(fileOf(4, [quintic(), quintic()]));
    bytes[bytes.indexOf(Buffer.from('ddd4d74e', 'hex')) + 20] ^= 1;
    expect(await refusal(bytes)).toMatch(/damaged: openNURBS cannot read \d of its curves/);
  });
});

describe('an odd object in a sound file', () => {
  it('has a defect, and passes through with the rest', async () => {
    const empty = new rhino.PolyCurve();
    const bytes = fileOf(7, [empty, quintic()]);
    const model = await read(bytes);
    expect(model.objects.map(({ geometry }) => geometry)).toMatchObject([
      { type: 'foreign', kind: 'PolyCurve', defect: expect.stringMatching(/segments/) },
      { type: 'curve' },
    ]);
    expect((await write(model)).bytes).toEqual(bytes);
  });

  it('may be a Brep that names what is not there', async () => {
    const tables = readBrepTables(record.stored);
    const faces = tables.faces.with(0, { ...tables.faces[0], loops: [99] });
    const object = writeStored('Brep', (writer) => writeBrepTables(writer, { ...tables, faces }, vase.origin.archive));
    const bytes = archiveBytes(withRecords(vase.origin.archive, TABLE.objects, [writeObjectRecord({ ...record, object, userData: [] })]));
    expect((await read(bytes)).objects[0].geometry).toMatchObject({
      type: 'foreign',
      kind: 'Brep',
      defect: expect.stringMatching(/a loop that is not there/),
    });
  });
});

describe('the Brep codec', () => {
  const { whole } = record.stored;
  const decode = (bytes) => brepFromTables(readBrepTables(parseStored(bytes)), new Set());
  const sound = decode(whole);

  /** Bytes that mean nothing may change. Nothing else may, and no other error may come. */
  function expectRefusedOrSame(bytes) {
    let brep;
    try {
      brep = decode(bytes);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      return;
    }
    const withoutMeshes = ({ faces, ...rest }) => ({ ...rest, faces: faces.map(({ mesh, ...face }) => face) });
    expect(withoutMeshes(brep)).toEqual(withoutMeshes(sound));
  }

  it('never takes a changed bit for another shape', () => {
    fc.assert(
      fc.property(fc.nat(whole.length - 1), fc.nat(7), (at, bit) => expectRefusedOrSame(whole.with(at, whole[at] ^ (1 << bit)))),
      { numRuns: 600 },
    );
  });

  it('checks every length and count', () => {
    const view = new DataView(whole.buffer, whole.byteOffset, whole.length);
    const small = Array.from({ length: whole.length - 4 }, (_, at) => at).filter(
      (at) => view.getInt32(at, true) > 0 && view.getInt32(at, true) < whole.length,
    );
    fc.assert(
      fc.property(fc.constantFrom(...small), fc.oneof(fc.constantFrom(-1, 0, 2 ** 31 - 1, -(2 ** 31)), fc.nat(2000)), (at, value) => {
        const bytes = whole.slice();
        new DataView(bytes.buffer).setInt32(at, value, true);
        expectRefusedOrSame(bytes);
      }),
      { numRuns: 600 },
    );
  });

  it('refuses a Brep that is cut short', () => {
    fc.assert(fc.property(fc.nat(whole.length - 1), (length) => void expect(() => decode(whole.subarray(0, length))).toThrow(InputError)));
  });
});

describe('a whole file with one changed byte', () => {
  it.each([4, 7])('is refused, or each object is the same or set aside with a defect, in version %i', async (version) => {
    const bytes = fileOf(version, [quintic(), new rhino.Cylinder(new rhino.Circle(3), 4).toBrep(true, true)]);
    const shapes = ({ objects }) => objects.map(({ geometry }) => geometry);
    const expected = shapes(await read(bytes));
    await fc.assert(
      fc.asyncProperty(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }), async (at, change) => {
        const outcome = await read(bytes.with(at, bytes[at] ^ change)).catch((error) => error);
        if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
        else expect(shapes(outcome).map((shape, i) => (shape.type === 'foreign' && shape.defect ? expected[i] : shape))).toEqual(expected);
      }),
      { numRuns: 150 },
    );
  });
});
