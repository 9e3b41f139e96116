import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { reduce } from '../../../src/operations/reduce/index.js';
import { renderHtmlReport } from '../../../src/formats/html/index.js';
import { buildScene } from '../../../src/formats/html/scene.js';
import { drawMesh, drawPoints } from '../../../src/formats/html/shapes.js';
import { bezierCurve, bezierSurface } from '../../../src/geometry/spline/net.js';
import { tessellateSurface } from '../../../src/mesh/index.js';
import { createReport, rowFor } from '../../../src/model/report.js';
import { annotate } from '../../../src/operations/annotate/index.js';
import { check } from '../../../src/operations/check/index.js';
import { enclose } from '../../../src/operations/enclose.js';
import { fill } from '../../../src/operations/fill/index.js';
import { inspect } from '../../../src/operations/inspect.js';
import { verify } from '../../../src/operations/verify/index.js';
import { DEVIATION_COLORS } from '../../../src/model/deviation-colors.js';
import { bodyOf, FILLET, ROUNDED, without } from '../../harmonic/bodies.js';
import { A, B, D, line as segment } from '../../harmonic/shapes.js';
import { volumeOf } from '../../mesh/measures.js';
import { arc, sphere, washer } from '../../mesh/shapes.js';
import { scratchFolder, tolband } from '../../support/cli.js';
import { describeInBrowser, pixels } from './browser.js';

const scratch = scratchFolder();
const modelOf = (...objects) => ({
  units: 'mm',
  objects: objects.map((object, i) => ({ id: `o${i}`, ...(object.type ? { geometry: object } : object) })),
});
const unchanged = async (model) => ({
  model,
  report: createReport(
    'convert',
    model,
    model.objects.map((object) => ({ ...rowFor(object), status: 'unchanged' })),
  ),
});
const instance = (x, scale = 1) => ({
  type: 'instance',
  instanceOf: 'b',
  transform: [scale, 0, 0, x, 0, Math.abs(scale), 0, 0, 0, 0, Math.abs(scale), 0, 0, 0, 0, 1],
});

/** A square whose middle rises by a quarter of `lift`. */
const pillow = (lift, x = 0) =>
  bezierSurface([0, 1, 2].map((i) => [0, 1, 2].map((j) => [x + 5 * i, 5 * j, i === 1 && j === 1 ? lift : 0])));

async function pageOf(source, operate = unchanged, title = 'part') {
  const { model, report } = await operate(source);
  return renderHtmlReport({ title, report, source, result: model });
}

it('gives no largest turn while an object has none that is proved', async () => {
  const model = { units: 'mm', objects: [0, 1].map((i) => ({ id: `p${i}`, geometry: pillow(i) })) };
  const { report } = await reduce(model, { degree: 2 });
  const [first, second] = report.objects;
  const pageWith = (row) => renderHtmlReport({ title: 'a', source: model, result: model, report: { ...report, objects: [first, row] } });
  expect(await pageWith(second)).toContain('Largest turn');
  expect(await pageWith({ ...second, angle: undefined, angleReason: 'it folds' })).not.toContain('Largest turn');
});

let files = 0;
async function fileOf(...args) {
  const path = scratch(`${files++}.html`);
  writeFileSync(path, await pageOf(...args));
  return path;
}

const isYellow = ([red, green, blue]) => red > 150 && green > 150 && blue < 0.5 * red;
const isRed = ([red, green, blue]) => red > 130 && green < 0.4 * red && blue < 0.4 * red;
const isOrange = ([red, green, blue]) => red > 1.25 * green && green > 1.5 * blue;
const column = (page, index) => page.locator(`#objects td:nth-child(${index})`).allTextContents();

describe('the page', () => {
  it('samples the deviation as placed, under the proved bound', async () => {
    const [source, result] = [0, 0.4].map((lift) => ({
      ...modelOf({ block: 'b', geometry: pillow(lift) }, instance(0), instance(50, -3)),
      blocks: [{ id: 'b' }],
    }));
    const { report } = await verify(source, result, { tolerance: 1 });
    const { sampled } = await buildScene(report, source, result);
    expect(sampled.get(0)).toBeGreaterThan(0.299);
    expect(sampled.get(0)).toBeLessThanOrEqual(report.objects[0].bound);
  });

  it('rounds bounds away from the truth', async () => {
    const page = await pageOf(modelOf(pillow(0)), async (model) => ({
      model,
      report: createReport('verify', model, [
        { id: 'o0', type: 'surface', status: 'reduced', bound: 0.123401, witness: { distance: 0.123399 } },
      ]),
    }));
    expect(page).toContain('≤ 0.1235 mm');
    expect(page).toContain('≥ 0.1233 mm');
  });

  it('is the same each time, and carries the licence of three.js', async () => {
    const [first, second] = [await pageOf(modelOf(washer([]))), await pageOf(modelOf(washer([])))];
    expect(first === second).toBe(true);
    expect(first).toMatch(/three\.js authors[^]*Permission is hereby granted/i);
  });

  it('tells what the view lacks, and has no view if there is nothing to see', async () => {
    const line = bezierSurface([
      [
        [0, 0, 0],
        [1, 0, 0],
      ],
      [
        [2, 0, 0],
        [3, 0, 0],
      ],
    ]);
    const page = await pageOf(modelOf(line, { type: 'foreign', kind: 'Hatch' }));
    expect(page).toContain('object o0: face 0 could not be meshed');
    expect(page).toContain('kinds of object: Hatch');
    expect(page).not.toContain('<canvas');
  });

  it('shows what inspect and fill found', async () => {
    const edges = modelOf(
      bezierCurve([
        [0, 0, 0],
        [1, 0, 1],
        [2, 0, 0],
      ]),
      bezierCurve([
        [0, 0, 0],
        [0, 1, -1],
        [0, 2, 0],
      ]),
    );
    expect(await pageOf(edges, (model) => inspect(model, { degree: 1 }))).toMatch(/Objects to reduce <\/dt><dd>2 of 2/);
    expect(await pageOf(edges, (model) => fill(model, {}))).toMatch(/Patch <\/dt><dd>harmonic, degree \d/);
  });

  it('thins a large cloud, but keeps its few points that are outside', () => {
    const colors = new Uint8Array(30_000);
    colors.set(DEVIATION_COLORS.above, 3 * 777);
    const { points } = drawPoints({ type: 'points', points: Float64Array.from(colors, (_, i) => Math.floor(i / 3)), colors }, 100);
    expect(points.length).toBe(300);
    expect([...points]).toContain(777);
  });

  it('simplifies a large mesh, and keeps its shape', async () => {
    const mesh = tessellateSurface(sphere(1), { chordTolerance: 0.001 }),
      { points, indices } = await drawMesh(mesh, 4000);
    expect(indices.length).toBeLessThan(mesh.triangles.length / 2);
    expect(volumeOf([{ points, triangles: indices }])).toBeCloseTo((4 * Math.PI) / 3, 1);
  });
});

describeInBrowser('the report in Chromium', (open) => {
  it('shows a reduction from the command line, with proved and sampled figures apart', async () => {
    const run = await tolband(
      'reduce',
      'samples/curves.json',
      '-o',
      scratch('cubic.json'),
      '--tolerance',
      '0.05',
      '--report',
      scratch('cubic.html'),
    );
    expect(run).toMatchObject({ status: 0, stderr: '' });
    const page = await open(scratch('cubic.html'));
    expect(await page.locator('#objects th:has(.tag)').allTextContents()).toEqual([
      'Error bound proved',
      'Largest seen sampled',
      'Turn proved',
    ]);
    expect(await page.locator('#deviation-legend').innerText()).toMatch(/sampled[^]*Not a bound/);
    expect((await pixels(page, isYellow)).count).toBeGreaterThan(10);
    await page.click('text=Both');
    expect(await page.locator('#deviation-legend').isVisible()).toBe(false);
    expect((await pixels(page, isOrange)).count).toBeGreaterThan(200);
  });

  it('colours red just where the result is over the tolerance, and shows the source apart', async () => {
    const page = await open(await fileOf(modelOf(pillow(0)), (source) => verify(source, modelOf(pillow(0.004)), { tolerance: 0.0009 })));
    expect(await page.locator('header .verdict').innerText()).toBe('Not proved within tolerance');
    // 16 u (1 − u) v (1 − v) > 0.9 on 8.06% of the square.
    expect((await pixels(page, isRed)).count / (await pixels(page)).count).toBeCloseTo(0.0806, 2);
    await page.click('.modes >> text=Source');
    expect((await pixels(page, isRed)).count).toBe(0);
  });

  it('sorts by value, selects from the table, and selects from the view', async () => {
    const squares = (lifts) =>
      modelOf(...lifts.map((lift, i) => ({ name: `part ${[10, 9, 2][i]}`, color: [255, 0, 0], geometry: pillow(lift, 20 * i) })));
    const page = await open(
      await fileOf(squares([0, 0, 0]), (source) => verify(source, squares([0.008, 0.04, 0.00002]), { tolerance: 1 })),
    );
    await page.click('th >> text=Object');
    expect(await column(page, 1)).toEqual(['part 2', 'part 9', 'part 10']);
    await page.click('th >> text=Error bound');
    await page.click('th >> text=Error bound');
    expect(await column(page, 1)).toEqual(['part 9', 'part 10', 'part 2']);

    const isOpaque = (color) => color[3] > 250,
      all = await pixels(page, isOpaque);
    await page.click('td >> text=part 2');
    const chosen = await pixels(page, isOpaque);
    expect(chosen.count / all.count).toBeCloseTo(1 / 3, 1);
    expect(chosen.middle.x).toBeGreaterThan(0.7 * all.width);
    await page.keyboard.press('Escape');
    await page.click('canvas', { position: (await pixels(page, isYellow)).middle });
    expect(await page.locator('[aria-current] td').first().textContent()).toBe('part 9');
  });

  it.each([
    ['a solid', sphere(10)],
    ['a planar curve', arc([0, 0, 0], 10)],
  ])('exaggerates the band of %s by the factor shown', async (_, shape) => {
    const page = await open(await fileOf(modelOf(shape), (model) => annotate(model, { profile: 0.4 })));
    const widthAt = async (step) => {
      await page.fill('#exaggeration', step);
      return (await pixels(page)).width;
    };
    const [plain, tenfold] = [await widthAt('0'), await widthAt('3')];
    expect(await page.locator('#caution').innerText()).toBe('Bands are exaggerated ×10');
    expect(tenfold / plain).toBeCloseTo(12 / 10.2, 1);
    expect(await page.locator('#labels').innerText()).toContain('0.4');
  });

  it('draws a patch apart from its body, under zebra stripes', async () => {
    const page = await open(await fileOf(bodyOf(without(ROUNDED, FILLET)), (model) => fill(model, { holes: true, neighbours: true })));
    const [isAmber, isDark] = [([red, , blue]) => red > 2 * blue && red > 120, ([red, , blue]) => red > 2 * blue && red < 80];
    const striped = await pixels(page, isAmber);
    expect((await pixels(page, isDark)).count / striped.count).toBeGreaterThan(0.5);
    await page.uncheck('#zebra');
    expect((await pixels(page, isAmber)).count / striped.count).toBeGreaterThan(1.5);
    await page.uncheck('#patches');
    expect((await pixels(page, isAmber)).count).toBe(0);
  });

  it('shows in red where a patch folds', async () => {
    const dart = modelOf(segment(A, B), segment(B, [2, 2, 0]), segment([2, 2, 0], D), segment(D, A));
    const page = await open(await fileOf(dart, (model) => fill(model, { method: 'coons' })));
    expect(await page.locator('header .verdict.bad').innerText()).toBe('Failed');
    expect(await page.locator('.caveat.bad').innerText()).toMatch(/folds over near/);
    expect(await page.locator('#labels').innerText()).toContain('fold');
    expect((await pixels(page, isRed)).count).toBeGreaterThan(100);
  });

  it('cuts a solid open to show its inner limit', async () => {
    const page = await open(await fileOf(modelOf(washer([])), (model) => annotate(model, { profile: 0.4 })));
    const isBlue = ([red, , blue]) => blue > 1.35 * red && red > 70,
      closed = await pixels(page, isBlue);
    await page.check('#cut');
    expect((await pixels(page, isBlue)).count).toBeGreaterThan(closed.count + 1000);
  });

  it('draws the band of an interval net that has no drawing', async () => {
    const wave = bezierCurve([
      [0, 0, 0],
      [1, 3, 0],
      [2, -3, 0],
      [3, 3, 0],
      [4, 0, 0],
    ]);
    const page = await open(await fileOf(modelOf(wave), (model) => enclose(model, { degree: 2 })));
    expect((await pixels(page, ([red, green, blue]) => green > 2 * red && green > 1.2 * blue)).count).toBeGreaterThan(500);
  });

  it('places blocks, mirrored too, and is as sharp far from the origin', async () => {
    const seen = [];
    for (const x of [0, 5e9]) {
      const page = await open(
        await fileOf({ ...modelOf({ block: 'b', geometry: pillow(0, x) }, instance(0), instance(2 * x + 40, -1)), blocks: [{ id: 'b' }] }),
      );
      seen.push(await pixels(page));
    }
    expect(seen[0].width / seen[0].height).toBeCloseTo(4, 1);
    expect(seen[1].count / seen[0].count).toBeCloseTo(1, 2);
  });

  it('shows a hidden object only while it is selected', async () => {
    const page = await open(await fileOf(modelOf(pillow(0), { hidden: true, color: [255, 0, 0], geometry: arc([5, 5, 0], 6) })));
    const before = await pixels(page);
    await page.click('td >> text=o1');
    expect((await pixels(page)).width / before.width).toBeCloseTo(1.2, 1);
  });

  it("numbers a check's colour scale, shows its comments, and draws its symbols", async () => {
    const { model } = await annotate(modelOf(pillow(0)), { callouts: [{ profile: 0.4, unequal: 0.3, comment: 'sealing face' }] });
    const page = await open(await fileOf(model, (nominal) => check(nominal, [[5, 5, 0.01]])));
    expect(await page.locator('#measured-legend').innerText()).toMatch(/\+0.3 mm\s+\+0.2 mm\s+\+0.1 mm\s+0 mm\s+-0.1 mm/);
    expect(await page.locator('#characteristics td').first().innerText()).toContain('sealing face');
    const symbols = await page
      .locator('#characteristics .symbol')
      .evaluateAll((all) =>
        all.map((symbol) => [symbol.textContent, getComputedStyle(symbol).getPropertyValue('--outline').includes('image/svg')]),
      );
    expect(symbols).toEqual([
      ['⌓', true],
      ['Ⓤ', true],
    ]);
  });

  it('shows measured points, their histogram and the characteristics', async () => {
    const points = Float64Array.of(2, 2, 0.01, 8, 2, -0.02, 5, 5, 0.3, 2, 8, -0.4, 8, 8, 0.01);
    const page = await open(await fileOf(modelOf(pillow(0)), (model) => check(model, { points }, { profile: 0.2 })));
    expect((await page.locator('#characteristics td').allTextContents()).slice(1, 8)).toEqual([
      'fail',
      '0.2 mm',
      '0.8 mm',
      '-0.4 mm',
      '+0.3 mm',
      '5',
      '2',
    ]);
    const bars = await page.locator('.histogram rect title').allTextContents();
    expect(bars.reduce((sum, text) => sum + parseInt(text), 0)).toBe(5);
    expect((await pixels(page, isRed)).count).toBeGreaterThan(10);
    // This one lies under the surface.
    expect((await pixels(page, ([red, green, blue]) => blue > 3 * green && red > 2 * green)).count).toBeGreaterThan(10);
  });

  it('keeps names as text, whatever they contain', async () => {
    const name = '</script><img src=x onerror=alert(1)>"\'&amp;<!-- $& 船体';
    const source = {
      ...modelOf({ id: name, name, layer: name, geometry: pillow(1) }, { type: 'label', point: [5, 5, 0], text: name }),
      notes: [name],
    };
    const page = await open(await fileOf(source, (model) => inspect(model, {}), name));
    for (const place of ['h1', '#objects td', '#notes li', '#labels span']) {
      expect(await page.locator(place).first().textContent()).toBe(name);
    }
    expect(await page.title()).toContain(name);
    expect(await page.locator('img').count()).toBe(0);
  });

  it('keeps its figures and its sorting without WebGL, and its figures without scripts', async () => {
    const path = await fileOf(modelOf({ name: 'b', geometry: pillow(1) }, { name: 'a', geometry: pillow(2) }));
    const page = await open(path, { state: 'unavailable', before: 'HTMLCanvasElement.prototype.getContext = () => null' });
    expect(await page.locator('#unavailable').isVisible()).toBe(true);
    await page.click('th >> text=Object');
    expect(await column(page, 1)).toEqual(['a', 'b']);
    expect(await column(await open(path, { state: 'unavailable', javaScriptEnabled: false }), 1)).toEqual(['b', 'a']);
  });
});
