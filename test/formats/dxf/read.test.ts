import fc from 'fast-check';
import { expect, it } from 'vitest';
import { curveDomain } from '../../../src/geometry/domain.js';
import { curvePoint } from '../../../src/geometry/evaluate.js';
import { transformPoint } from '../../../src/geometry/transform.js';
import { InputError, annotate, check, readModel } from '../../../src/index.js';
import { binaryOf, block, dxfOf, hatch, linesOf, read, spline, written } from './files.js';

const near = (points) => points.map((point) => point.map((x) => expect.closeTo(x, 9)));
const geometryOf = async (entity, options?) => (await read(dxfOf(entity, options))).objects.at(-1).geometry;
const along = (curve, shares) =>
  shares.map((share) => curvePoint(curve, (1 - share) * curveDomain(curve)[0] + share * curveDomain(curve)[1]));
const H = Math.SQRT1_2;

// prettier-ignore
it.each([
  ['a line', '0 LINE 10 1 20 2 30 3 11 3 21 2 31 1', [[1, 2, 3], [2, 2, 2], [3, 2, 1]]],
  ['an arc through 0°', '0 ARC 10 5 20 0 40 2 50 270 51 90', [[5, -2, 0], [7, 0, 0], [5, 2, 0]]],
  ['an arc seen from below', '0 ARC 10 5 20 0 30 1 40 2 50 0 51 180 210 0 220 0 230 -1', [[-7, 0, -1], [-5, 2, -1], [-3, 0, -1]]],
  ['a circle on a wall', '0 CIRCLE 10 1 20 2 30 3 40 1 210 1 220 0 230 0', [[3, 2, 2], [3, 0, 2], [3, 2, 2]]],
  ['an ellipse that ends before it starts', `0 ELLIPSE 10 0 20 0 11 0 21 4 40 0.5 41 ${1.5 * Math.PI} 42 ${Math.PI / 2}`, [[2, 0, 0], [0, 4, 0], [-2, 0, 0]]],
  ['a clockwise bulge', '0 LWPOLYLINE 90 2 38 7 10 0 20 0 42 -1 10 4 20 0', [[0, 0, 7], [2, 2, 7], [4, 0, 7]]],
  ['a closed polyline', '0 LWPOLYLINE 90 2 70 1 10 0 20 0 42 1 10 4 20 0 42 1', [[0, 0, 0], [4, 0, 0], [0, 0, 0]]],
  ['an old polyline', `0 POLYLINE 66 1 0 VERTEX 10 1 20 0 42 ${Math.SQRT2 - 1} 0 VERTEX 10 9 20 9 70 16 0 VERTEX 10 0 20 1 0 SEQEND`, [[1, 0, 0], [H, H, 0], [0, 1, 0]]],
  ['a polyline in space', '0 POLYLINE 66 1 70 8 0 VERTEX 10 0 20 0 30 1 0 VERTEX 10 1 20 0 30 2 0 VERTEX 10 1 20 1 30 3 0 SEQEND', [[0, 0, 1], [1, 0, 2], [1, 1, 3]]],
  ['a spline with weights, fit points and no degree', `0 SPLINE 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 ${H} 41 1 10 1 20 0 10 1 20 1 10 0 20 1 11 5 21 5`, [[1, 0, 0], [H, H, 0], [0, 1, 0]]],
])('reads %s', async (_, entity, points) => expect(along(await geometryOf(entity), [0, 0.5, 1])).toEqual(near(points)));

it("reads a hatch's edges in its own plane", async () => {
  const border = await geometryOf(hatch('A', '30 2 210 0 220 0 230 -1'));
  expect(along(border, [0, 1 / 3, 2 / 3, 1])).toEqual(
    near([
      [0, 0, -2],
      [-50, 2, -2],
      [0, -23, -2],
      [0, 0, -2],
    ]),
  );
});

it('places a block by its base point, scales, angle and array', async () => {
  const blocks = block('Part', spline('A'), '10 1 20 1');
  const { objects } = await read(dxfOf('0 INSERT 2 PART 10 100 20 0 41 2 42 -3 50 90 70 2 44 7', { blocks }));
  expect(objects.slice(1).map(({ geometry }) => transformPoint(geometry.transform, [2, 2, 0]))).toEqual(
    near([
      [103, 2, 0],
      [103, 9, 0],
    ]),
  );
});

it.each([
  ['ANSI_1251', 'AC1015', '\xd0\xe5\xe7', 'Рез'],
  ['ANSI_1252', 'AC1015', '\x80\xe4', '€ä'],
  ['ANSI_932', 'AC1015', '\x90\xd8\x92\x66', '切断'],
  ['ANSI_1252', 'AC1015', '\\U+0420\\M+190D8', 'Р切'],
  ['ANSI_1251', 'AC1027', '\xc3\xa4', 'ä'],
])('reads a layer in %s of %s', async (page, version, raw, path) => {
  const options = { version, header: `9 $DWGCODEPAGE 3 ${page}`, layers: `0 LAYER 2 ${raw} 62 -1` };
  const { objects, layers } = await read(dxfOf(`0 CIRCLE 8 ${raw} 420 258 40 1`, options));
  expect([objects, layers]).toMatchObject([[{ layer: path, color: [0, 1, 2] }], [{ path, color: [255, 0, 0], hidden: true }]]);
});

it('says which units it assumed', async () => {
  expect(await read(dxfOf('', { header: '9 $INSUNITS 70 1' }))).toMatchObject({ units: 'in', notes: [] });
  expect(await read(dxfOf('', { header: '' }))).toMatchObject({ units: 'mm', notes: [expect.stringMatching(/no units, so mm/)] });
});

const DRAWING = dxfOf(`${spline('A')} ${hatch('B')} 0 INSERT 5 C 2 P 41 2 0 LWPOLYLINE 5 D 90 2 10 0 20 0 42 0.5 10 4 20 1`, {
  blocks: block('P', '0 ELLIPSE 5 E 11 4 21 0 40 0.5'),
});

it.each([
  ['binary', binaryOf(DRAWING)],
  ['the binary of R12', binaryOf(DRAWING, true)],
  ['CRLF', DRAWING.replaceAll('\n', '\r\n')],
  ['CR', DRAWING.replaceAll('\n', '\r')],
  ['padded lines', DRAWING.replace(/^.+$/gm, '  $& ')],
  ['a byte-order mark and a comment', `\xef\xbb\xbf\n999\nby hand\n${DRAWING}`],
  ['UTF-16', Buffer.from(`\ufeff${DRAWING}`, 'utf16le').toString('latin1')],
  ['Ctrl-Z', `${DRAWING.trim()}\x1a`],
])('%s makes no difference', async (_, text) => expect((await read(text)).objects).toEqual((await read(DRAWING)).objects));

it.each([
  [DRAWING.slice(0, -12), /line \d+: the file ends before its EOF/],
  [binaryOf(DRAWING).slice(0, 400), /byte \d+: the file ends before its EOF/],
  [linesOf('0 SECTION 2 ENTITIES 0 CIRCLE 40 1,5 0 ENDSEC 0 EOF'), /line 8: .*"1,5".*decimal point/],
  [linesOf('0 SECTION 2 ENTITIES 0 CIRCLE 40 0 ENDSEC 0 EOF'), /line 9: "ENDSEC" is not a group code: a line is missing/],
  [linesOf('0 SECTION 2 ENTITIES 0 CIRCLE 40 1e400 0 ENDSEC 0 EOF'), /line 8: .*not a number/],
  [linesOf('0 SECTION 2 ENTITIES 0 EOF'), /line 6: the ENTITIES section at line 2 has no ENDSEC/],
  [linesOf('0 SECTION 2 HEADER 0 ENDSEC 0 EOF'), /no ENTITIES section/],
  [dxfOf('0 INSERT 2 P', { blocks: block('P', '0 INSERT 2 P') }), /itself/],
  [dxfOf('0 INSERT 2 P 70 30000 71 30000 44 1 45 1', { blocks: block('P', spline('A')) }), /line \d+: .*more than 1000000/],
  ['AC1032\0\0\0\0\0\nx', /DWG file under another name/],
])('refuses damage, with the place and the cause: %#', (text, cause) =>
  expect(read(text)).rejects.toThrow(new RegExp(`^part.dxf: .*${cause.source}`)),
);

it.each([
  ['a.dwg', /save it as a DXF/],
  ['a.x_t', /export STEP/],
  ['a.SLDPRT', /export STEP from SolidWorks/],
])('says what to export in place of %s', (name, advice) => expect(readModel(Buffer.from('x'), name)).rejects.toThrow(advice));

it('a damaged file is refused as bad input, or is read and comes back byte for byte', () => {
  const lines = DRAWING.split('\n');
  const change = fc.tuple(
    fc.nat(lines.length - 2),
    fc.nat(2),
    fc.subarray(['0', '-1', '97', '1e30', 'x', '', 'ENDSEC', '72', '10'], { maxLength: 2 }),
  );
  return fc.assert(
    fc.asyncProperty(
      fc.array(change, { minLength: 1, maxLength: 2 }),
      fc.option(fc.tuple(fc.nat(), fc.nat(255))),
      async (changes, byte) => {
        const [binary, at] = [binaryOf(DRAWING), byte && byte[0] % binaryOf(DRAWING).length];
        const text = byte
          ? binary.slice(0, at) + String.fromCharCode(byte[1]) + binary.slice(at + 1)
          : changes.reduce((own, [line, count, added]) => own.toSpliced(line, count, ...added), lines).join('\n');
        const model = await read(text).catch((error) => void expect(error).toBeInstanceOf(InputError));
        if (model) expect(await written(model)).toBe(text);
      },
    ),
    { numRuns: 300 },
  );
});

it('a contour is annotated in its drawing, and checked', async () => {
  const slot = dxfOf('0 LWPOLYLINE 5 A 90 4 70 1 10 0 20 0 10 20 20 0 42 1 10 20 20 10 10 0 20 10 42 1');
  const banded = await read(await written((await annotate(await read(slot), { profile: 0.2 })).model));
  const passes = async (x) =>
    (
      await check(banded, [
        [10, 0.05, 0],
        [x, 5, 0],
        [10, 10, 0],
        [-5, 5, 0],
      ])
    ).report.characteristics[0].pass;
  expect([await passes(25.09), await passes(25.11)]).toEqual([true, false]);
});
