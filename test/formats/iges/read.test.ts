import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { curveDomain, surfaceDomain } from '../../../src/geometry/domain.js';
import { curvePoint, surfacePoint } from '../../../src/geometry/evaluate.js';
import { distance } from '../../../src/geometry/vector.js';
import { InputError, inspect, readModel, reduce, writeModel } from '../../../src/index.js';
import { tessellateBrep } from '../../../src/mesh/index.js';
import { placements } from '../../../src/model/placement.js';
import { areaOf } from '../../mesh/measures.js';
import { PART, WAVE, curve, igesOf, read, surface } from './files.js';

const { PI } = Math;
const only = async (entities, options?) => (await read(igesOf(entities, options))).objects.at(-1).geometry;
const along = (shape, share) => curvePoint(shape, curveDomain(shape)[0] * (1 - share) + curveDomain(shape)[1] * share);
const near = (point) => point.map((value) => expect.closeTo(value, 9));
const meshOf = (brep) => tessellateBrep(brep, { chordTolerance: 2e-3 }).meshes;
/** A quarter turn about x, and a shift. */
const MATRIX = '124,1,0,0,100,0,0,-1,0,0,1,0,0';

describe('curves', () => {
  it('places an arc by its matrix, and that by its own', async () => {
    const arc = await only([[MATRIX, { matrix: 3 }], '124,1,0,0,0,0,1,0,0,0,0,1,7', ['100,2,1,1,1,4,4,1', { matrix: 1 }]]);
    expect([0, 1 / 3, 1].map((share) => along(arc, share))).toEqual([near([101, -2, 11]), near([98, -2, 8]), near([104, -2, 8])]);
  });

  it.each([
    ['an ellipse', 1, [1 / 9, 0, 1 / 4, 0, 0, -1], [3, 0, 0, -2], [-3, 0]],
    ['a turned and shifted ellipse', 1, [5, -6, 5, -10, 6, 1], [2, 1, 0, -1], undefined],
    ['the left branch of a hyperbola', 2, [1, 0, -1, 0, 0, -9], [-5, 4, -5, -4], [-3, 0]],
    ['an upright hyperbola', 2, [-1, 0, 1, 0, 0, -9], [4, 5, -4, 5], [0, 3]],
    ['a parabola', 3, [1, 0, 0, 0, -2, 2], [-2, 3, 4, 9], [0, 1]],
    ['a parabola on its side', 3, [0, 0, 1, 4, 0, 0], [-1, 2, -4, -4], [0, 0]],
  ])('reads %s', async (_, form, [A, B, C, D, E, F], ends, through) => {
    const conic = await only([[String([104, A, B, C, D, E, F, 5, ends]), { form }]]);
    const points = Array.from({ length: 2001 }, (_, i) => along(conic, i / 2000));
    expect(Math.max(...points.map(([x, y]) => Math.abs(A * x * x + B * x * y + C * y * y + D * x + E * y + F)))).toBeLessThan(1e-9);
    expect([points[0], points[2000]]).toEqual([near([...ends.slice(0, 2), 5]), near([...ends.slice(2), 5])]);
    if (through) expect(Math.min(...points.map((point) => distance(point, [...through, 5])))).toBeLessThan(0.02);
  });

  it('reads a composite of a line, a polyline and cubic pieces', async () => {
    const cubics = '112,3,1,3,2,0,2,3, 2,1,0,0, 2,0,0,1, 0,0,0,0, 4,0,1,0, 10,0,0,0, 0,3,0,0, 0,0,0,0,0,0,0,0,0,0,0,0';
    const whole = await only([['110,0,0,0,1,0,0', PART], ['106,1,3,0,1,0,2,0,2,2', { ...PART, form: 11 }], [cubics, PART], '102,3,1,3,5']);
    expect([0.5, 2.5, 4, 5.5].map((t) => curvePoint(whole, t))).toEqual(
      [
        [0.5, 0, 0],
        [2, 1, 0],
        [3, 3, 0],
        [4.25, 10, 1.5],
      ].map(near),
    );
  });

  it("keeps to a spline's range, and drops weights that are all equal", async () => {
    const part = await only([
      curve(
        WAVE,
        WAVE.map(() => 2),
        [0.25, 0.5],
      ),
    ]);
    expect([curveDomain(part), part.segments[0].curve.weights]).toEqual([[0.25, 0.5], undefined]);
  });
});

describe('surfaces', () => {
  const at = (shape, ...shares) => surfacePoint(shape, ...surfaceDomain(shape).map(([from, to], d) => from + shares[d] * (to - from)));

  it('has u running fastest, and keeps to the ranges', async () => {
    const patch = await only([surface([2, 1], (i, j) => [5 * i, 3 * j, 0], [0.5, 1, 0, 1])]);
    expect([patch.degree, at(patch, 0, 1), at(patch, 1, 0)]).toEqual([[2, 1], near([5, 3, 0]), near([10, 0, 0])]);
  });

  it('reads revolutions, tabulated cylinders, ruled surfaces and cubic patches', async () => {
    const lines = [
      ['110,0,0,0,0,0,1', PART],
      ['110,2,0,0,3,0,4', PART],
    ];
    expect(at(await only([...lines, `120,1,3,${PI / 2},${PI}`]), 1, 0)).toEqual(near([0, 3, 4]));
    expect(at(await only([lines[1], '122,1,2,6,0']), 1, 0.5)).toEqual(near([3, 3, 4]));
    expect(at(await only([lines[0], [curve(WAVE), PART], ['118,1,3,1,0', { form: 1 }]]), 0, 0.5)).toEqual(near([25, 1, 0]));
    // (s, t, s t²) on [0, 2] × [0, 3].
    const powers = [1, 4, 9].map((k) => Array.from({ length: 16 }, (_, i) => Number(i === k)));
    expect(at(await only([String([114, 3, 1, 1, 1, 0, 2, 0, 3, powers])]), 0.5, 2 / 3)).toEqual(near([1, 2, 4]));
  });
});

describe('faces', () => {
  const PCURVE = { status: '00010500' };
  const plate = [surface([1, 1], (i, j) => [10 * i, 10 * j, 0]), PART];

  it.each([
    ['in space', ['100,0,5,5,7,5,7,5', PART], '142,0,1,0,3,2'],
    ['in (u, v) only', ['100,0,.5,.5,.7,.5,.7,.5', PCURVE], '142,0,1,3,0,1'],
  ])("cuts a hole that is given %s out of a surface's own border", async (_, hole, border) => {
    expect(areaOf(meshOf(await only([plate, hole, [border, PART], '144,1,0,1,0,5'])))).toBeCloseTo(100 - 4 * PI, 1);
  });

  it('follows the senses of a boundary, and reads a bounded plane', async () => {
    const sides = ['110,0,0,0,4,0,0', '110,0,3,0,4,0,0', '110,0,3,0,0,0,0'].map((line) => [line, PART]);
    const triangle = await only([plate, ...sides, ['141,0,1,1,3,3,1,0,5,2,0,7,1,0', PART], '143,0,1,1,9']);
    expect(areaOf(meshOf(triangle))).toBeCloseTo(6, 9);
    expect(
      areaOf(
        meshOf(
          await only([
            ['100,1,0,0,2,0,2,0', PART],
            ['108,0,0,1,1,1', { form: 1 }],
          ]),
        ),
      ),
    ).toBeCloseTo(4 * PI, 1);
  });

  it.each([1, -1])('takes the side of a loop on a sphere from its curve in (u, v), which runs the way %i', async (way) => {
    // A lune between the angles 0 and 1, whose loop may run either way.
    const meridian = (angle, up) => `124,0,${up * Math.cos(angle)},0,0,0,${up * Math.sin(angle)},0,0,${-1},0,0,0`;
    const [first, second] = way > 0 ? [0, 1] : [1, 0];
    const rectangle = [0, first, PI, first, PI, second, 0, second, 0, first];
    const lune = await only([
      ['110,0,0,0,0,0,1', PART],
      meridian(0, 1),
      ['100,0,0,0,2,0,-2,0', { ...PART, matrix: 3 }],
      [`120,1,5,0,${2 * PI}`, PART],
      meridian(first, 1),
      ['100,0,0,0,2,0,-2,0', { ...PART, matrix: 9 }],
      meridian(second, -1),
      ['100,0,0,0,-2,0,2,0', { ...PART, matrix: 13 }],
      ['102,2,11,15', PART],
      [String([106, 1, 5, 0, rectangle]), { ...PCURVE, form: 63 }],
      ['142,0,7,19,17,3', PART],
      '144,7,1,0,21',
    ]);
    expect(areaOf(meshOf(lune))).toBeCloseTo(8, 1);
  });

  it('names a face on an offset, and fails it in another format', async () => {
    const model = await read(igesOf([plate, '140,0,0,1,2,1']));
    const { report } = await reduce(model, { format: '3dm' });
    expect(report.objects).toMatchObject([{ id: 'D3', status: 'failed', reason: expect.stringMatching(/D3 is of the type 140/) }]);
  });
});

describe('structure', () => {
  it('reads subfigures, names, levels and colours', async () => {
    const model = await read(
      igesOf([
        ['406,1,6Hk,e;el', { form: 15 }],
        ['406,2,7,4HHull', { form: 3 }],
        '314,100,50,0',
        ['110,0,0,0,1,0,0,0,1,1', { ...PART, level: 7, color: -5 }],
        '308,0,3Hrib,1,7',
        MATRIX,
        ['408,9,0,5,0,2', { matrix: 11, label: 'RIB 1' }],
        ['116,1,2,3', { level: 4, color: 6, status: '01000000' }],
        ['212,0', { status: '00000100' }],
      ]),
    );
    expect(model.objects).toMatchObject([
      { id: 'D7', name: 'k,e;el', layer: 'Hull', color: [255, 127, 0], block: 'D9' },
      { id: 'D13', name: 'RIB 1' },
      { id: 'D15', layer: 'Level 4', color: [255, 0, 255], hidden: true },
    ]);
    expect([model.blocks, placements(model)[0].transform.slice(0, 12)]).toEqual([
      [{ id: 'D9', name: 'rib' }],
      [2, 0, 0, 100, 0, 0, -2, 0, 0, 2, 0, 5].map((x) => expect.closeTo(x)),
    ]);
    expect((await writeModel(model, 'a.json')).notes[0]).toMatch(/Dropped.*1 annotation/);
  });

  it.each([
    [{ unit: '1,4HINCH' }, 'in', 1],
    [{ unit: '6,' }, 'm', 1],
    [{ unit: '3,2Hft' }, 'ft', 1],
    [{ unit: ',' }, 'in', 1],
    [{ scale: '0.1' }, 'cm', 1],
    [{ scale: '0.125' }, 'mm', 8],
  ])('reads the units of %j', async (global, units, size) => {
    const model = await read(igesOf(['110,0,0,0,1,0,0'], global));
    expect([model.units, placements(model)[0].transform[0]]).toEqual([units, size]);
  });

  it.each([
    ['0.004', 0.004],
    ['1D-9', 0.001],
    ['411.', 0.01],
    ['0.', undefined],
  ])('takes the resolution %s for the tolerance %s', async (resolution, tolerance) => {
    expect((await read(igesOf([curve(WAVE)], { resolution }))).tolerance).toBe(tolerance);
  });
});

describe('as people save it', () => {
  const text = igesOf([['406,1,4Hkeel', { form: 15 }], `${curve(WAVE.map((point) => point.map((x) => `${x}.5E0`)))},0,1,1`]);
  const body = (edit) => text.replace(/^.{72}(?=[GP])/gm, edit);

  it.each([
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['no line ends', text.replaceAll('\n', '')],
    ['a byte-order mark', `\xef\xbb\xbf${text}`],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').toString('latin1')],
    ['empty lines, spaces and a Ctrl-Z', `\n${text.replaceAll('\n', '  \n\n')}\x1a`],
    ['no last line', text.slice(0, -81)],
    ['exponents with d', body((line) => line.replaceAll('5E0', '5d0'))],
    ['other delimiters', body((line) => line.replaceAll(',', '/').replaceAll(';', '#')).replace('//4Hpart/4Hpart/', '1H//1H#/1Hp/1Hp/')],
    ['wrong line counts', text.replace(/^(.{24}).{8}(.{40}D\s+\d*[24]\n)/gm, '$1       9$2')],
  ])('with %s', async (_, saved) => {
    expect((await read(saved)).objects).toEqual((await read(text)).objects);
  });

  it('with a name whose characters were counted, and not its bytes', async () => {
    const named = Buffer.from(text.replace('4Hkeel;', '2H龙骨;  ')).toString('latin1');
    expect((await read(named)).objects[0].name).toBe('龙骨');
  });
});

describe('damage', () => {
  const text = igesOf([[curve(WAVE), PART], '102,1,1']);

  it.each([
    ['a cut inside a line', text.slice(0, -120), /line \d+: the file is truncated/],
    ['a cut after a line', text.slice(0, -162), /line \d+: D3 points to the line P\d+, .*truncated/],
    ['a cut in the directory', text.split('\n').slice(0, 5).join('\n'), /line 5: the file is truncated/],
    ['a pointer to nothing', igesOf(['102,1,9']), /line 6: D1 \(type 102\): it points to D9, which is no entity/],
    ['a circle of pointers', igesOf(['102,1,3', ['102,1,1', PART], '102,1,1']), /a part of itself/],
    [
      'a circle of matrices',
      igesOf([
        [MATRIX, { matrix: 1 }],
        ['110,0,0,0,1,0,0', { matrix: 1 }],
      ]),
      /matrices lead back/,
    ],
    ['a word for a number', text.replace(',10,9,', ',10,x,'), /line \d+: D1 \(type 126\): parameter \d+ is "x"/],
    ['too few points', igesOf([curve(WAVE).replace('126,5', '126,9000000')]), /it has \d+ parameters, and needs/],
    ['a weight of 0', igesOf([curve(WAVE, [1, 0, 1, 1, 1, 1])]), /D1 \(type 126\): .*weight/],
    ['an unknown unit', igesOf(['116,0,0,0'], { unit: '3,5Hcubit' }), /line 2: .*the unit "cubit" is not known/],
    ['compression', `${' '.repeat(72)}C      1\n${text}`, /compressed IGES/],
    ['STEP text', 'ISO-10303-21;\nHEADER;\n', /it is a STEP file/],
  ])('refuses %s', (_, damaged, message) => expect(read(damaged)).rejects.toThrow(message));

  it('refuses pointers that multiply, and a subfigure in itself', async () => {
    const doubling = Array.from({ length: 40 }, (_, i) => `102,2,${2 * i + 1},${2 * i + 1}`);
    await expect(read(igesOf(['110,0,0,0,1,0,0', ...doubling]))).rejects.toThrow(/shared more than 50 times over/);
    const nested = igesOf(['308,0,1Ha,2,3,5', ['408,1,0,0,0,1', PART], [curve(WAVE), PART], '408,1,0,0,0,1']);
    await expect(read(nested).then((model) => reduce(model))).rejects.toThrow(/contains itself/);
  });

  it('reads any damaged file, or refuses it by a line', async () => {
    const { bytes } = await writeModel(await readModel(readFileSync('samples/vase.3dm'), 'a.3dm'), 'a.igs');
    const lines = Buffer.from(bytes).toString('latin1').split('\n');
    const places = lines.flatMap((line, i) => ('GD'.includes(line[72]) || /^1(?!28)\d\d,/.test(line) ? i : []));
    const edit = fc.tuple(fc.constantFrom(...places), fc.nat(71), fc.constantFrom(...'0135-9,;.H '));
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
        const damaged = edits.reduce((all, [i, at, mark]) => all.with(i, all[i].slice(0, at) + mark + all[i].slice(at + 1)), lines);
        await read(damaged.join('\n'), { trim: edits.length === 3 }).then(inspect, (error) => {
          expect([error instanceof InputError, error.message]).toEqual([true, expect.stringMatching(/^part.igs: line \d+: /)]);
        });
      }),
      { numRuns: 120 },
    );
  });
});

it.each([
  ['plan.DWG', /save it as a DXF/],
  ['part.x_t', /Parasolid.*export STEP/],
  ['part.SLDPRT', /export STEP from SolidWorks/],
])('says what to export instead of %s', (name, advice) => expect(readModel(Uint8Array.of(1), name)).rejects.toThrow(advice));

it('cuts the holes out of a bounded plane', async () => {
  const circle = (radius) => [`100,0,0,0,${radius},0,${radius},0`, PART];
  const planes = [circle(5), ['108,0,0,1,0,1', { form: 1 }], circle(3), ['108,0,0,1,0,5', { form: -1 }]];
  const { objects } = await read(igesOf([...planes, ['402,1,1,3,7', { form: 9 }]]));
  expect(objects.length).toBe(1);
  expect(areaOf(tessellateBrep(objects[0].geometry, { chordTolerance: 1e-3 }).meshes)).toBeCloseTo(16 * Math.PI, 1);
});

it('keeps a surface that a curve is only drawn on', async () => {
  const sheet = surface([1, 1], (i, j) => [i, j, 0]);
  const { objects } = await read(igesOf([sheet, ['110,0,0,0,1,1,0', PART], '142,0,1,0,3,2']));
  expect(objects.map(({ geometry }) => geometry.type)).toEqual(['surface', 'polycurve']);
});
