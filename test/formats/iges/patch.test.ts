import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { curvePoint, surfacePoint } from '../../../src/geometry/evaluate.js';
import { distance } from '../../../src/geometry/vector.js';
import { annotate, inspect } from '../../../src/index.js';
import { quintic } from '../../support/plain-shapes.js';
import { PART, WAVE, curve, entitiesOf, igesOf, patched, read, splinesIn, surface, verified, written } from './files.js';

const PCURVE = { status: '00010500' };
const TOLERANCE = { tolerance: 0.01 };
const shares = Array.from({ length: 401 }, (_, i) => i / 400);
const splineIn = async (text, id) =>
  [...(await read(text, { trim: false })).origin.stored.values()].flatMap(({ splines }) => splines).find((own) => own.id === id).geometry;
const lastShape = async (text) => (await read(text)).objects.at(-1).geometry;
const scaled = (factor) => `124,${factor},0,0,0,0,${factor},0,0,0,0,${factor},0`;
const LOOP = [0, 0.3, -0.2, 0.4, 0.1, 0.2].map((y, i) => [0.1 + 0.1 * i + y / 2, 0.4 + y, 0]);

it('replaces only the splines that miss the target, and keeps their numbers, ranges and properties', async () => {
  const source = igesOf([
    ['406,1,4Hkeel', { form: 15 }],
    [`${curve(WAVE, undefined, [0.1, 0.9])},0,1,1`, { level: 3, form: 2 }],
    curve(WAVE.slice(2)),
    '9999,7,2Hab',
  ]).replaceAll('\n', '\r\n');
  const { text, report } = await patched(source, TOLERANCE);
  const [before, after] = [source, text].map(entitiesOf);
  expect([1, 5, 7].map((id) => after.get(id))).toEqual([1, 5, 7].map((id) => before.get(id)));
  expect([after.size, splinesIn(text).map(({ degree }) => degree), /[^\r]\n/.test(text)]).toEqual([4, [3, 3], false]);
  expect((await read(text)).objects[0]).toMatchObject({
    id: 'D3',
    name: 'keel',
    layer: 'Level 3',
    geometry: { breaks: Float64Array.of(0.1, 0.9) },
  });
  expect(text).toMatch(/^ {5}126.{24} {7}0.{32}D {6}4/m);
  expect((await verified(source, text)).objects[0]).toMatchObject({ verdict: 'proved', bound: expect.closeTo(report.objects[0].bound, 3) });
  expect((await patched(text, TOLERANCE)).text).toBe(text);
});

it.each([
  ['its own matrix', [scaled(40), [curve(WAVE), { matrix: 1 }]]],
  ["its composite's", [scaled(40), [curve(WAVE), PART], ['102,1,3', { matrix: 1 }]]],
  ['a subfigure', ['308,0,1Ha,1,3', [curve(WAVE), PART], '408,1,0,0,0,40']],
])('counts the scale of %s', async (_, entities) => {
  const source = igesOf(entities);
  const { text, report } = await patched(source, TOLERANCE);
  const [a, b] = [await splineIn(source, 'D3'), await splineIn(text, 'D3')];
  const sampled = 40 * Math.max(...shares.map((t) => distance(curvePoint(a, t), curvePoint(b, t))));
  for (const { objects } of [report, await verified(source, text)]) {
    expect([sampled <= objects[0].bound, objects[0].bound <= 0.01, objects[0].angle <= 0.5]).toEqual([true, true, true]);
  }
  expect((await verified(source, text, { tolerance: sampled * 0.9 })).pass).toBe(false);
});

describe('a curve in (u, v)', () => {
  const line = (text) => [`110,${text}`, PART];
  it.each([
    ['a B-spline', [[surface([5, 1], (i, j) => [100 * i, 3 * j, WAVE[i][1]]), PART]]],
    ['a long thin revolution', [line('0,0,0,0,0,1'), line('1,0,0,1,0,500'), ['120,1,3,0,1', PART]]],
    ['a short wide revolution', [line('0,0,0,0,0,1'), line('500,0,0,500,0,1'), ['120,1,3,0,1', PART]]],
    ['a revolved arc', [line('0,0,0,0,1,0'), ['100,0,9,0,309,0,9,300', PART], ['120,1,3,0,1', PART]]],
    [
      'a tabulated arc',
      [
        ['100,0,0,0,200,0,200,0', PART],
        ['122,1,200,0,1', PART],
      ],
    ],
    ['a surface that a matrix scales', [scaled(300), [surface([1, 1], (i, j) => [i, j, i * j]), { ...PART, matrix: 1 }]]],
  ])('on %s moves no further in space than its bound', async (_, support) => {
    const [on, id] = [2 * support.length - 1, 2 * support.length + 1];
    // The flag that says so is often missing.
    const source = igesOf([...support, [curve(LOOP), PART], `142,0,${on},${id},0,1`]);
    const { text, report } = await patched(source, TOLERANCE);
    expect(Math.max(...splinesIn(text).map(({ degree }) => degree))).toBe(3);
    const placed = async (file) => {
      const [alone, pcurve] = [file.replace(/^( {5}142)(.*\n) {5}142/m, '       0$2       0'), await splineIn(file, `D${id}`)];
      const { geometry } = (await read(alone)).objects.find((object) => object.id === `D${on}`);
      return shares.map((t) => surfacePoint(geometry, ...curvePoint(pcurve, t).slice(0, 2)));
    };
    const [a, b] = [await placed(source), await placed(text)];
    const sampled = Math.max(...a.map((point, i) => distance(point, b[i])));
    for (const { objects } of [report, await verified(source, text)]) {
      expect([sampled > 1e-4, sampled <= objects[0].bound, objects[0].bound <= 0.01]).toEqual([true, true, true]);
    }
  });
});

it('keeps a tabulated cylinder within its bound, whose direction depends on its start', async () => {
  const source = igesOf([[curve(WAVE), PART], '122,1,0,0,50']);
  const { text, report } = await patched(source, TOLERANCE);
  const [a, b] = [await lastShape(source), await lastShape(text)];
  expect(Math.max(...shares.map((t) => distance(surfacePoint(a, t, 1), surfacePoint(b, t, 1))))).toBeLessThanOrEqual(
    report.objects[0].bound,
  );
  const shifted = igesOf([[curve(WAVE.with(0, [0, 0.009, 0])), PART], '122,1,0,0,50']);
  expect((await verified(source, shifted, TOLERANCE)).objects[0].reason).toMatch(/starts at another point/);
});

it.each([
  ['under an offset', [[surface([5, 1], (i, j) => [i, j, WAVE[i][1]]), PART], '140,0,0,1,2,1'], /D3 \(type 140\) is built on it/],
  ['under an unknown entity', [[curve(WAVE), PART], '5555,1'], /D3 \(type 5555\) may be built on it/],
  ['in the parameters of nothing', [[curve(WAVE), PCURVE]], /not known what it is a part of/],
  ['on a plane that has no parameters', [[curve(WAVE), PCURVE], ['108,0,0,1,0,0', PART], '142,0,3,1,0,1'], /cannot be bounded in space/],
])('fails a spline %s, and keeps it', async (_, entities, reason) => {
  const source = igesOf(entities);
  const { text, report } = await patched(source, TOLERANCE);
  expect([report.pass, report.objects.at(-1), text]).toEqual([
    false,
    expect.objectContaining({ id: 'D1', reason: expect.stringMatching(reason) }),
    source,
  ]);
});

it("leaves an annotation's spline, and says so", async () => {
  const { report } = await patched(
    igesOf([
      [curve(WAVE), PART],
      ['230,1', { status: '00000100' }],
    ]),
    TOLERANCE,
  );
  expect([report.pass, report.notes[0]]).toEqual([true, 'Left as they are: 1 spline of annotations.']);
});

it('keeps the resolution, and says how much gaps may have grown', async () => {
  const { text, report, notes } = await patched(igesOf([surface([5, 1], (i, j) => [i, j, WAVE[i][1]])], { resolution: '0.001' }), {
    tolerance: 0.005,
  });
  expect((await read(text)).tolerance).toBe(0.001);
  const stated = Number(/^Gaps may have grown by ([\d.]+) mm/m.exec(notes.join('\n'))[1]);
  expect(stated / report.objects[0].bound).toBeGreaterThanOrEqual(1);
  expect(stated / report.objects[0].bound).toBeLessThan(1.01);
});

it('keeps bands in its record, and appends what a command adds', async () => {
  const source = igesOf([[curve(WAVE), { level: 2 }]]);
  const { model } = await annotate(await read(source), { profile: 2 });
  const text = await written({ ...model, objects: [...model.objects, { id: 'new', geometry: quintic, layer: 'added' }] });
  expect(entitiesOf(text).get(1)).toEqual(entitiesOf(source).get(1));
  expect((await inspect(await read(text))).report.objects).toMatchObject([
    { id: 'D1', bands: ['⌒ 2'], layer: 'Level 2' },
    { id: 'new', layer: 'added' },
  ]);
});

describe('verify', () => {
  const entities = [scaled(1), [curve(WAVE), { ...PART, matrix: 1 }], ['110,50,2,0,60,0,0', PART], '102,2,3,5', '116,1,2,3'];
  const source = igesOf(entities);

  it.each([
    ['a moved point of a spline', entities.with(1, [curve(WAVE.with(2, [20, -7, 0.1])), { ...PART, matrix: 1 }])],
    ['another range', entities.with(1, [curve(WAVE, undefined, [0, 0.5]), { ...PART, matrix: 1 }])],
    ['another matrix', entities.with(0, scaled(1.1))],
    ['a moved line', entities.with(2, ['110,50,2,0,60,1,0', PART])],
    ['a lost point', entities.slice(0, 4)],
    ['an added curve', [...entities, curve(WAVE)]],
  ])('sees %s', async (_, spoiled) => expect((await verified(source, igesOf(spoiled), TOLERANCE)).pass).toBe(false));

  it('sees a flag that denies weights', async () => {
    const rational = curve(WAVE, [1, 2, 1, 1, 1, 1]);
    const denied = rational.replace('126,5,5,0,0,0', '126,5,5,0,0,1');
    expect((await verified(igesOf([rational]), igesOf([denied]), TOLERANCE)).pass).toBe(false);
  });

  it('proves any patched curve, which stays within its bound', () => {
    const point = fc.array(fc.integer({ min: -50, max: 50 }), { minLength: 3, maxLength: 3 });
    const net = fc.array(fc.tuple(point, fc.integer({ min: 1, max: 4 })), { minLength: 3, maxLength: 9 });
    return fc.assert(
      fc.asyncProperty(net, async (rows) => {
        const given = igesOf([
          curve(
            rows.map(([at]) => at),
            rows.map(([, weight]) => weight),
          ),
        ]);
        const { text, report } = await patched(given, { ...TOLERANCE, polynomial: true, angle: false });
        const [a, b] = [await splineIn(given, 'D1'), await splineIn(text, 'D1')];
        expect(Math.max(...shares.map((t) => distance(curvePoint(a, t), curvePoint(b, t))))).toBeLessThanOrEqual(report.objects[0].bound);
        expect(splinesIn(text).filter(({ degree, rational }) => degree > 3 || rational)).toEqual([]);
        expect((await verified(given, text, { ...TOLERANCE, angle: false })).pass).toBe(true);
      }),
      { numRuns: 25 },
    );
  });
});

describe('what places a spline in a way that is not read', () => {
  const block = [curve(WAVE), '308,0,1Ha,1,1', '408,3,0,0,0,1'];

  it.each([
    ['an array', [...block, '412,5,100,0,0,0,2,2,9,9,0,0,0']],
    ['a circular array', [...block, scaled(100), ['414,3,2,0,0,0,9,0,1,0,0', { matrix: 7 }]]],
    ['a network', [curve(WAVE), '320,0,1Ha,1,1,0,1Ha,0,0', '420,3,0,0,0,100,100,100,0,,0,0']],
    ['an assembly', [curve(WAVE), scaled(100), '184,1,1,3']],
    ['a group with a matrix', [curve(WAVE), scaled(100), ['402,1,1', { form: 7, matrix: 3 }]]],
  ])('%s leaves it as it is', async (_, entities) => {
    const { text, report } = await patched(igesOf(entities), TOLERANCE);
    expect([report.pass, splinesIn(text)[0].degree]).toEqual([false, 5]);
    expect(report.objects.find(({ status }) => status === 'failed').reason).toMatch(/places it in a way that is not read/);
  });

  it('a group that has gained a matrix is not proved', async () => {
    const grouped = (matrix) => igesOf([curve(WAVE), scaled(2), ['402,1,1', { form: 7, matrix }]]);
    expect([(await verified(grouped(0), grouped(0))).pass, (await verified(grouped(0), grouped(3))).pass]).toEqual([true, false]);
  });
});

it.each([[[0.5, 0.5]], [[0, 3]], [[0.7, 0.2]]])('does not prove a range that has become %j', async (range) => {
  expect((await verified(igesOf([curve(WAVE)]), igesOf([curve(WAVE, undefined, range)]))).pass).toBe(false);
});
