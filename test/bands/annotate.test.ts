import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readModel, writeModel } from '../../src/formats/index.js';
import { parseTolerances } from '../../src/formats/tolerances.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import { transformPoint } from '../../src/geometry/transform.js';
import { calloutIn, readBands, zoneUsage } from '../../src/model/bands.js';
import { placements } from '../../src/model/placement.js';
import { annotate } from '../../src/operations/annotate/index.js';
import { reduce } from '../../src/operations/reduce/index.js';
import { scratchFolder, tolband } from '../support/cli.js';
import { boxDistance, circle, cube, cubeMesh, drawingsOf, labelsOf, limitsOf, modelOf, worstOf } from './shapes.js';

const SPACE_CURVE = bezierCurve([
  [0, 0, 0],
  [10, 0, 0],
  [10, 10, 0],
  [10, 10, 10],
]);
const PARTS = {
  units: 'mm',
  objects: [
    { id: 'box', name: 'Box', layer: 'solids::small', geometry: cube(5), userText: { owner: '张' } },
    { id: 'scan', layer: 'solids', geometry: cubeMesh(2) },
    { id: 'rim', name: 'rim', layer: 'curves', geometry: circle(10) },
    { id: 'wire', layer: 'curves', geometry: SPACE_CURVE },
    { id: 'note', layer: 'curves', geometry: { type: 'label', point: [0, 0, 0], text: 'x' } },
  ],
};
const run = async (model, ...runs) => (runs.length ? run((await annotate(model, runs[0])).model, ...runs.slice(1)) : model);
const bandsIn = (model) =>
  model.objects.flatMap((object) => readBands(object).map(({ callout, faces }) => [object.id, callout.width, faces].filter(Boolean)));
const diagonal = (x, y, z, shift = 0) => [x, 0, 0, shift, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1];

describe('annotate', () => {
  it('bands all that it can, and leaves the geometry and other user text alone', async () => {
    const { model, report } = await annotate(PARTS, { profile: '200um' });
    expect(report.objects.map(({ status, bands }) => [status, bands[0]?.label])).toEqual([
      ['unchanged', '⌓ 0.2'],
      ['unchanged', '⌓ 0.2'],
      ['unchanged', '⌒ 0.2'],
      ['unchanged', '⌒ 0.2'],
      ['skipped', undefined],
    ]);
    PARTS.objects.forEach(({ geometry }, i) => expect(model.objects[i].geometry).toBe(geometry));
    expect([report.pass, model.objects[0].userText.owner]).toEqual([true, '张']);
  });

  it('selects by layer, name, id and face', async () => {
    expect(bandsIn(await run(PARTS, { profile: 1, layer: 'SOLIDS' }))).toEqual([
      ['box', 1],
      ['scan', 1],
    ]);
    expect(bandsIn(await run(PARTS, { profile: 1, name: ['rim'], id: 'wire' }))).toEqual([
      ['rim', 1],
      ['wire', 1],
    ]);
    expect(bandsIn(await run(PARTS, { profile: 1, faces: [4, 1, 4] }))).toEqual([['box', 1, [1, 4]]]);
  });

  it('replaces its bands on a second run, and keeps those on other objects and faces', async () => {
    const once = await run(PARTS, { profile: 1 });
    expect(await run(once, { profile: 2 }, { profile: 1 })).toEqual(once);
    const { model, report } = await annotate(once, { profile: 0.5, id: 'box', faces: [1] });
    expect(bandsIn(model)).toEqual([
      ['box', 1, [0, 2, 3, 4, 5]],
      ['box', 0.5, [1]],
      ['scan', 1],
      ['rim', 1],
      ['wire', 1],
    ]);
    expect(readBands(model.objects[0]).map(({ nets }) => nets.map(({ face }) => face))).toEqual([[0, 2, 3, 4, 5], [1]]);
    expect([report.objects[0].replaced, labelsOf(model).length]).toEqual([1, 5]);
    const tops = limitsOf(model, 'upper')
      .filter(({ name }) => name.startsWith('Box'))
      .map(({ geometry }) => Math.max(...geometry.points.filter((_, i) => i % 3 === 2)));
    expect(tops).toEqual([5, 5.25]);
    const again = await run(model, { profile: 0.3, id: 'box', faces: [1] });
    expect(again.objects.filter((object) => !model.objects.includes(object)).map(({ name }) => name)).toEqual([
      'Box',
      'Box ⌓ 0.3 upper',
      'Box ⌓ 0.3 lower',
      'Box ⌓ 0.3',
    ]);
    expect(again.objects).toHaveLength(model.objects.length);
  });

  it('hides the drawings of what is hidden', async () => {
    const model = await run({ ...PARTS, layers: [{ path: 'solids', hidden: true }] }, { profile: 1, id: ['box', 'rim'] });
    expect(drawingsOf(model).map(({ hidden }) => !!hidden)).toEqual([true, true, true, false, false, false]);
  });

  it('replaces the drawings of an object whose id has changed', async () => {
    const once = await run(modelOf(cube(1)), { profile: 0.1 });
    expect(labelsOf(await run({ ...once, objects: once.objects.with(0, { ...once.objects[0], id: 'new' }) }, { profile: 0.2 }))).toEqual([
      '⌓ 0.2',
    ]);
  });

  it('keeps overlapping callouts of one run, but not the same one twice', async () => {
    const callouts = [
      { profile: 1, datums: 'a | b-c', id: 'box' },
      { profile: 0.2, name: 'box' },
      { profile: '0.2mm', layer: 'small' },
    ];
    expect(labelsOf(await run(PARTS, { callouts }))).toEqual(['⌓ 1 | A | B-C', '⌓ 0.2']);
  });

  it('fails what cannot carry the zone, and does the rest', async () => {
    const { model, report } = await annotate(PARTS, { profile: 1, unequal: 0.25, layer: 'curves' });
    expect([report.pass, labelsOf(model)]).toEqual([false, ['⌒ 1 Ⓤ 0.25']]);
    expect(report.objects.map(({ status }) => status)).toEqual(['unchanged', 'failed', 'skipped']);
    expect(report.objects[0].bands[0]).toMatchObject({ lower: -0.75, upper: 0.25 });
  });

  it.each([
    [{}, /give a profile/],
    [{ profile: 0 }, /greater than zero/],
    [{ profile: NaN }, /profile/],
    [{ profile: '0,2' }, /comma/],
    [{ profile: 1e99 }, /not a number within/],
    [{ profile: 1e-14 }, /too thin/],
    [{ profile: 1, uz: 0, unequal: 1 }, /give one of them/],
    [{ profile: 1, uzz: 1 }, /unknown field "uzz"/],
    [{ profile: 1, datums: 'A,B,C,D' }, /at most three/],
    [{ profile: 1, datums: 'A,A' }, /twice/],
    [{ profile: 1, datums: 'AⓂ' }, /modifier/],
    [{ profile: 1, datums: '<b>' }, /not a datum/],
    [{ profile: 1, faces: [6] }, /"Box".*no face 6/],
    [{ profile: 1, layer: 'nope' }, /no object has the layer/],
    [{ profile: 1, profileEnd: 2, id: 'box' }, /along a curve/],
    [{ profile: 1, uz: 1, id: 'wire' }, /no side/],
    [{ profile: 1, id: 'note' }, /nothing can be/],
    [{ profile: 1, callouts: [{ profile: 1 }] }, /beside a list/],
    [{ callouts: [{ profile: 1 }, { profile: -1 }] }, /callout 2: /],
  ])('refuses %j', async (options, message) => {
    await expect(annotate(PARTS, options)).rejects.toThrow(
      expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) }),
    );
  });

  it.each(['json', '3dm', 'glb'])('reads back whole from a .%s, where a second run replaces it', async (extension) => {
    const model = await run(
      PARTS,
      { profile: 0.4, uz: -0.1, datums: ['A'], layer: 'solids' },
      { profile: 0.2, profileEnd: 0.5, layer: 'curves' },
    );
    const back = await readModel((await writeModel(model, `a.${extension}`)).bytes, `a.${extension}`);
    for (const object of model.objects.slice(0, 4)) {
      expect(readBands(back.objects.find(({ id }) => id === object.id))).toEqual(readBands(object));
    }
    expect(labelsOf(back).sort()).toEqual(labelsOf(model).sort());
    expect(labelsOf(await run(back, { profile: 1 })).sort()).toEqual(['⌒ 1', '⌒ 1', '⌓ 1', '⌓ 1']);
    expect(drawingsOf(await run(back, { profile: 1 }))).toHaveLength(drawingsOf(model).length);
  });
});

describe('a band in a block', () => {
  const placed = (geometry, ...transforms) => ({
    units: 'mm',
    blocks: [{ id: 'b' }],
    objects: [
      { id: 'part', block: 'b', geometry },
      ...transforms.map((transform, i) => ({ id: `copy${i}`, geometry: { type: 'instance', instanceOf: 'b', transform } })),
    ],
  });
  const uppers = (model) => placements(model).filter(({ object }) => object.userText?.['tolband.limit'] === 'upper');

  it('has its width as placed, and is drawn once for copies of one scale', async () => {
    const { model, report } = await annotate(placed(cube(1), diagonal(10, 10, 10), diagonal(-10, 10, 10)), {
      profile: 1,
      uz: 0.5,
      id: 'copy1',
    });
    expect([limitsOf(model, 'upper').length, uppers(model).length, report.notes]).toEqual([
      1,
      2,
      [expect.stringMatching(/every instance/)],
    ]);
    for (const { object, transform } of uppers(model)) {
      expect(worstOf(object.geometry, (point) => boxDistance(transformPoint(transform, point), [10, 10, 10]) - 1)).toBeLessThanOrEqual(
        0.05,
      );
    }
    const [{ callout, nets }] = readBands(model.objects[0]);
    expect([callout.width, Number(nets[0].outer.radii[0].toFixed(6))]).toEqual([1, 0.05]);
  });

  it.each([
    ['solid', cube(1)],
    ['mesh', cubeMesh(1)],
  ])('is built for each copy of a %s at uneven scales, outside even in a mirror', async (_, geometry) => {
    const model = await run(placed(geometry, diagonal(2, 3, 4), diagonal(-5, 5, 9, 100)), { profile: 1, uz: 0.5 });
    const distances = [(point) => boxDistance(point, [2, 3, 4]), ([x, y, z]) => boxDistance([x - 100, y, z], [5, 5, 9])];
    expect(uppers(model)).toHaveLength(2);
    uppers(model).forEach(({ object }, i) =>
      expect(worstOf(object.geometry, (point) => distances[i](point) - 1)).toBeLessThanOrEqual(0.05),
    );
    const tops = readBands(model.objects[0])[0]
      .nets.filter(({ face }) => face === 1)
      .map(({ instances, outer }) => [instances, outer.points[2]]);
    expect(tops).toEqual(
      geometry.type === 'mesh'
        ? []
        : [
            [['copy0'], 4.5],
            [['copy1'], 9.5],
          ],
    );
  });

  it("keeps a mirrored curve's outside", async () => {
    const model = await run(placed(circle(1), diagonal(-5, 5, 1)), { profile: 0.2, unequal: 0.2 });
    expect(worstOf(uppers(model)[0].object.geometry, (point) => Math.hypot(...point) - 5.2)).toBeLessThanOrEqual(0.01);
  });
});

describe('a band and a reduction', () => {
  it('keeps its record and drawings, and loses twice the total bound', async () => {
    const banded = await run(modelOf(circle(10)), { profile: 0.2 });
    const first = await reduce(banded, { degree: 3, polynomial: true, tolerance: 0.01 });
    const second = await reduce(first.model, { degree: 2, tolerance: 0.02 });
    expect(readBands(second.model.objects[0])).toEqual(readBands(banded.objects[0]));
    expect(drawingsOf(second.model)).toEqual(drawingsOf(banded));
    const total = first.report.objects[0].bound + second.report.objects[0].bound;
    expect(second.report.objects[0].zones[0].used).toBeCloseTo(2 * total, 12);
    expect(zoneUsage(banded.objects[0], 0.025)).toEqual([{ label: '⌒ 0.2', width: 0.2, used: 0.05, share: 0.25, remaining: 0.2 - 0.05 }]);
  });

  it('keeps its size in a model of other units', async () => {
    const [band] = readBands((await run(modelOf(circle(10)), { profile: 2.54 })).objects[0]);
    expect(calloutIn(band, 'in').width).toBeCloseTo(0.1, 12);
  });
});

describe('a tolerance file', () => {
  const file = (fields) => JSON.stringify({ format: 'tolband-tolerances', version: 1, callouts: [{ profile: 1 }], ...fields });

  it('gives its units to plain numbers only, in any Unicode encoding', async () => {
    const text = file({
      units: 'Inches',
      callouts: [
        { profile: 0.01, uz: '-0.002', name: 'rim' },
        { profile: '0.5mm', id: 'scan' },
      ],
    });
    expect(labelsOf(await run(PARTS, { callouts: parseTolerances(Buffer.from(`\uFEFF${text}`, 'utf16le')) }))).toEqual([
      '⌒ 0.254 UZ-0.0508',
      '⌓ 0.5',
    ]);
  });

  it.each([
    ['[]', /not a tolerance file/],
    ['null', /not a tolerance file/],
    [file({ version: 2 }), /upgrade/],
    [file({ callouts: [] }), /callouts must NOT have fewer/],
    [file({ units: 'cubits' }), /not a unit/],
    [file({ callouts: [{ profile: 1 }, { profile: 1, face: 2 }] }), /callout 2: it has the unknown field "face"/],
  ])('is refused as %s', (text, message) => expect(() => parseTolerances(text)).toThrow(message));
});

describe('tolband annotate', () => {
  const path = scratchFolder();

  it('takes the sample tolerance file, and then changes one face', async () => {
    const first = await tolband('annotate', 'samples/vase.3dm', '-o', path('a.3dm'), '--spec', 'samples/vase-tolerances.json');
    expect([first.status, first.stdout]).toEqual([0, expect.stringContaining('⌓ 0.8 UZ-0.1 | A | B')]);
    const second = await tolband(
      'annotate',
      path('a.3dm'),
      '-o',
      path('b.3dm'),
      '--profile',
      '0.2',
      '--uz',
      '-0.05',
      '--datum',
      'a',
      '--datum',
      'b',
      '--face',
      '3',
      '--json',
    );
    expect(JSON.parse(second.stdout).objects).toMatchObject([{ replaced: 1, bands: [{ faces: [3] }] }]);
    const model = await readModel(readFileSync(path('b.3dm')), 'b.3dm');
    expect(labelsOf(model).sort()).toEqual(['⌓ 0.2 UZ-0.05 | A | B', '⌓ 0.6 | A', '⌓ 0.8 UZ-0.1 | A | B', '⌓ 2 Ⓤ 0.5']);
    expect(limitsOf(model, 'upper').filter(({ opacity }) => opacity < 1)).toHaveLength(4);
  }, 120_000);

  it('exits 2 on bad usage, and writes nothing', async () => {
    writeFileSync(path('bad.json'), '{"format": "tolband-tolerances"');
    for (const [flags, message] of [
      [[], '--profile'],
      [['--spec', path('bad.json')], 'bad.json: '],
      [['--spec', 'x', '--layer', 'y'], 'cannot be used with'],
    ]) {
      const { status, stderr } = await tolband('annotate', 'samples/vase.3dm', '-o', path('no.3dm'), ...flags);
      expect([status, stderr, existsSync(path('no.3dm'))]).toEqual([2, expect.stringContaining(message), false]);
    }
  }, 60_000);
});
