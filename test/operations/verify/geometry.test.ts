import { describe, expect, it } from 'vitest';
import { bezierCurve, bezierSurface } from '../../../src/geometry/spline/net.js';
import { annotate, reduce, stringifyModel, verify, writeModel } from '../../../src/index.js';
import { compositionError, placements } from '../../../src/model/placement.js';
import { proveDelivered } from '../../../src/operations/reduce/delivered.js';
import { writeFileSync } from 'node:fs';
import { meshFile, readJson } from '../../formats/gltf/support.js';
import { fileOf, read as readRhino, rhino } from '../../formats/rhino/support.js';
import { WAVE, curve, edited, partOf, read, reasonsOf, textOf, verified } from '../../formats/step/files.js';
import { scratchFolder, tolband } from '../../support/cli.js';
import { Exact } from '../../support/exact.js';
import { modelOf, quintic, sheetOf, wavyPatch } from '../../support/plain-shapes.js';
import { cloud, instance, label, mesh, reportOn, rowOn, shifted, through, verdictsOf } from './support.js';

const scratch = scratchFolder();
const sheet = sheetOf(wavyPatch(4, 2));
const stepOf = async (model) => textOf((await writeModel(model, 'a.step')).bytes);

describe('meshes, points and labels', () => {
  const subd = (shown) => ({ type: 'foreign', kind: 'SubD', mesh: shown });

  it.each([
    ['a mesh', mesh, (by) => shifted(mesh, by, 0)],
    ['a cloud', cloud, (by) => shifted(cloud, by)],
    ['a label', label, (by) => ({ ...label, point: [1, 2, 3 + by] })],
    ["a SubD's display mesh", subd(mesh), (by) => subd(shifted(mesh, by, 0))],
  ])('%s may move by the tolerance, and may not go or come', async (_, geometry, moved) => {
    expect((await reportOn({ a: geometry }, { a: moved(0.0009) })).pass).toBe(true);
    expect(await rowOn(geometry, moved(0.0011))).toMatchObject({ verdict: 'refuted', witness: { distance: expect.closeTo(0.0011, 12) } });
    expect(verdictsOf(await reportOn({ a: geometry }, {}))).toEqual({ a: 'refuted' });
    expect((await reportOn({}, { a: geometry })).objects).toMatchObject([{ verdict: 'refuted', added: true }]);
  });

  it('triangles and points may come in any order, but a triangle may not turn over or go', async () => {
    const withTriangles = (...triangles) => ({ ...mesh, triangles: Uint32Array.from(triangles) });
    expect((await rowOn(mesh, withTriangles(3, 2, 0, 2, 3, 1, 0, 1, 3, 2, 1, 0))).verdict).toBe('proved');
    expect((await rowOn(mesh, withTriangles(0, 1, 2, 0, 1, 3, 1, 2, 3, 2, 0, 3))).verdict).toBe('undecided');
    expect((await rowOn(mesh, withTriangles(0, 1, 3, 1, 2, 3, 2, 0, 3))).reason).toBe('it has 3 triangles, and the source has 4');
    expect((await rowOn(cloud, { ...cloud, points: Float64Array.of(1, 2, 3, 0.1, 5, 2, 0, 0, 0) })).verdict).toBe('proved');
    expect((await rowOn(label, { ...label, text: 'B' })).verdict).toBe('refuted');
  });
});

it('counts interval radii, on top of the move of the centre', async () => {
  const boxed = (net, radius) => ({ ...net, radii: net.points.map((_, at) => (at % 3 === 2 ? radius : 0)) });
  expect((await rowOn(quintic, boxed(quintic, 50))).verdict).toBe('refuted');
  expect((await rowOn(boxed(quintic, 50), quintic)).verdict).toBe('refuted');
  expect((await rowOn(boxed(quintic, 5), boxed(shifted(quintic, 0.0006), 5.0006))).verdict).not.toBe('proved');
  expect((await rowOn(boxed(quintic, 5), boxed(shifted(quintic, 0.0004), 5.0004))).bound).toBeCloseTo(0.0008, 5);
  const nested = (net) => ({ type: 'polycurve', segments: [{ curve: net, range: [0, 1] }], breaks: Float64Array.of(0, 1) });
  expect((await rowOn(nested(quintic), nested(boxed(quintic, 50)))).verdict).toBe('undecided');
});

it("counts a trim's move in space, however small it is in the parameters", async () => {
  const flat = sheetOf(bezierSurface([0, 1e6].map((x) => [0, 1].map((y) => [x, y, 0]))));
  const [{ trims }] = flat.faces[0].loops;
  const bent = (by) => {
    const curve = bezierCurve([
      [1, 0, 0],
      [1 - 2e-6 * by, 0.5, 0],
      [1, 1, 0],
    ]);
    return { ...flat, faces: [{ ...flat.faces[0], loops: [{ kind: 'outer', trims: trims.with(1, { ...trims[1], curve }) }] }] };
  };
  expect(await rowOn(flat, bent(1e-4), 1e-5)).toMatchObject({
    verdict: 'undecided',
    reason: expect.stringMatching(/^face 0: it is trimmed/),
  });
  const { verdict, bound } = await rowOn(flat, bent(1e-4));
  expect([verdict, bound >= 1e-4, bound < 1.6e-4]).toEqual(['proved', true, true]);
});

describe('instances', () => {
  const placed = (instances, geometry = quintic) => ({ a: { geometry, block: 'b' }, ...instances });
  const source = placed({ i: instance('b', 5) });

  it.each([
    ['one more', { i: instance('b', 5), j: instance('b', 500) }, { a: 'refuted', i: undefined, j: 'refuted' }],
    ['none', {}, { a: 'refuted', i: 'refuted' }],
    ['a moved one', { i: instance('b', 5.002) }, { a: 'refuted', i: 'refuted' }],
    ['one that moved within the tolerance', { i: instance('b', 5.0005) }, { a: 'proved', i: undefined }],
    ['a chain that comes to the same', { j: instance('b', 2, 'c'), k: instance('c', 3) }, { a: 'proved', i: undefined }],
  ])('with %s', async (_, instances, verdicts) => {
    expect(verdictsOf(await reportOn(source, placed(instances)))).toEqual(verdicts);
  });

  it("add their move to their objects'", async () => {
    expect((await reportOn(source, placed({ i: instance('b', 5.0006) }, shifted(quintic, 0.0006, 0)))).pass).toBe(false);
  });

  it('may not mirror a flat shape, or move a block that was not read', async () => {
    const flat = bezierSurface([0, 1].map((x) => [0, 1].map((y) => [x, y, 0])));
    expect((await reportOn(placed({ i: instance('b', 0) }, flat), placed({ i: instance('b', 0, undefined, [1, 1, -1]) }, flat))).pass).toBe(
      false,
    );
    expect((await reportOn({ i: instance('linked', 0) }, { i: instance('linked', 1) })).pass).toBe(false);
    expect((await reportOn({ i: instance('linked', 0) }, { j: instance('linked', 0) })).pass).toBe(true);
  });

  it('count the rounding of their product', async () => {
    // Exactly, the y of the product's first column is (1 + 2⁻³⁰)² · 2⁶⁰ − (2⁶⁰ + 2³¹) = 1. In doubles it is 0.
    const [near, large] = [1 + 2 ** -30, 2 ** 60];
    const outer = [0, 0, 0, 0, near * large, -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1];
    const inner = [near, 0, 0, 0, large + 2 ** 31, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1];
    const chain = {
      j: { geometry: { type: 'instance', instanceOf: 'b', transform: inner }, block: 'c' },
      k: { type: 'instance', instanceOf: 'c', transform: outer },
    };
    const [copy] = placements(modelOf(placed(chain)));
    const lost = Exact.of(outer[4]).mul(inner[0]).sub(inner[4]).sub(copy.transform[4]).toNumber();
    expect([lost, compositionError(copy) >= lost]).toEqual([1, true]);
    expect((await reportOn(placed(chain), placed(chain, shifted(quintic, 0.5, 0)))).pass).toBe(false);
  });
});

describe('drawings', () => {
  const marks = { 'tolband.drawing': 'band', 'tolband.object': 'a' };

  it.each([
    ['a solid', { geometry: sheet, userText: marks }],
    ['an instance', { ...instance('b', 9), userText: marks }],
    ['a mesh that shows no object', { geometry: mesh, userText: { 'tolband.drawing': 'band' } }],
    ['a mesh of an unknown kind', { geometry: mesh, userText: { ...marks, 'tolband.drawing': 'yes' } }],
  ])('%s is no drawing, whatever its mark', async (_, added) => {
    expect((await reportOn({ a: quintic }, { a: quintic, added })).pass).toBe(false);
  });

  it("a mark does not excuse the source's own mesh", async () => {
    expect((await reportOn({ a: quintic, m: mesh }, { a: quintic, m: { geometry: shifted(mesh, 1), userText: marks } })).pass).toBe(false);
  });
});

describe('what tolband cannot read', () => {
  const lit = (x) => fileOf(7, x ? [Object.assign(new rhino.Light(), { location: [x, 0, 0] })] : []);

  it('is compared by its stored bytes, and an annotation that is lost is named', async () => {
    const bytes = lit(1);
    const against = async (other) => reportOn(await readRhino(bytes), await readRhino(other));
    expect(await against(bytes)).toMatchObject({ pass: true, caveats: [], objects: [{ verdict: 'proved' }] });
    expect((await against(lit(2))).caveats).toEqual([expect.stringMatching(/may have changed.*1 Light object/)]);
    expect(await against(lit(0))).toMatchObject({ pass: true, caveats: ['Annotations missing from the result: 1 Light object.'] });
    const source = await readRhino(bytes);
    expect((await reportOn(source, await through(source, 'a.json'))).caveats).toEqual(['Not compared: 1 Light object.']);
  });

  it("includes a glTF file's lines", async () => {
    const lines = (x) =>
      readJson(
        meshFile(
          [
            [0, 0, 0],
            [x, 0, 0],
          ],
          { mode: 1 },
        ),
      );
    expect([(await reportOn(await lines(1), await lines(1))).pass, (await reportOn(await lines(1), await lines(2))).pass]).toEqual([
      true,
      false,
    ]);
  });
});

describe('STEP', () => {
  it('has its points compared', async () => {
    const model = modelOf({ a: { geometry: cloud, block: 'b' }, i: instance('b', 5, undefined, [2, 1, 1]) });
    const text = await stepOf(model);
    expect(await verified(model, text)).toMatchObject({ pass: true, objects: [{ verdict: 'proved' }, {}] });
    expect(reasonsOf(await verified(model, edited(text, '(2.,2.,3.)', '(2.,2.,3.5)')))).toBe('point 1 has moved 0.5 mm');
  });

  it('may not state a far wider uncertainty', async () => {
    const model = modelOf({ sheet }, { tolerance: 0.01 });
    const text = await stepOf(model);
    const loose = edited(text, 'LENGTH_MEASURE(0.01)', 'LENGTH_MEASURE(5.)');
    for (const source of [model, text]) {
      expect(reasonsOf(await verified(source, loose))).toMatch(/uncertainty has grown from 0.01 mm to 5 mm/);
    }
  });

  it('may be renumbered', async () => {
    const text = partOf([100], curve(100));
    const renumbered = text.replace(/#(\d+)/g, (_, id) => `#${Number(id) + 7}`);
    expect(await verified(text, renumbered)).toMatchObject({ pass: true, objects: [{ verdict: 'proved', pairedWith: '#107' }] });
  });

  it('may have a loose spline reversed', async () => {
    const [forwards, backwards] = [WAVE, WAVE.toReversed()].map((points) => partOf([100], curve(100, points)));
    expect((await verified(forwards, backwards)).objects).toMatchObject([{ verdict: 'proved', reparametrised: true }]);
  });

  it('has a flattened instance, which it cannot hold, named', async () => {
    const model = modelOf({ a: { geometry: quintic, block: 'b' }, i: instance('b', 5), j: instance('b', 9, undefined, [1, 0, 1]) });
    expect(await verified(model, await stepOf(model))).toMatchObject({ pass: true, caveats: [expect.stringMatching(/1 instance object/)] });
  });

  it('has its lost annotations named', async () => {
    const [plain, withDatum] = ['', "#90=DATUM('','',#24,.F.,'A');"].map((datum) => partOf([100], curve(100) + datum));
    expect((await verified(withDatum, plain)).caveats).toEqual(['Annotations missing from the result: 1 datum.']);
  });

  it.each([
    [
      'an added object',
      (text) => edited(text, /(GEOMETRIC_CURVE_SET\('',\()([^]*)(ENDSEC;\nEND)/, `$1#9000,$2${curve(9000)}$3`),
      /does not have it/,
    ],
    ['a doubtful structure', (text) => edited(text, /(GEOMETRIC_CURVE_SET\('',\()(#\d+)/, '$1$2,$2'), /lists an item again/],
  ])('that reduce delivers fails with %s', async (_, spoil, reason) => {
    const source = modelOf({ quintic });
    const { model, report } = await reduce(source, { format: 'step' });
    const text = await stepOf(model);
    expect((await proveDelivered(source, await read(text), report)).pass).toBe(true);
    const spoilt = await proveDelivered(source, await read(spoil(text)), report);
    expect([spoilt.pass, reasonsOf(spoilt)]).toEqual([false, expect.stringMatching(reason)]);
  });
});

describe('an honest pipeline', () => {
  const flat = { ...mesh, triangles: Uint32Array.of(...mesh.triangles, 0, 0, 1) };
  const band = { ...wavyPatch(2, 2), radii: new Float64Array(27).fill(0.5) };
  const source = modelOf(
    { sheet, mesh: flat, cloud, label, band, inner: { geometry: quintic, block: 'b' }, i: instance('b', 5, undefined, [2, 1, 1]) },
    { blocks: [{ id: 'b' }] },
  );

  it.each([
    ['a.3dm', []],
    ['a.json', []],
    ['a.glb', []],
    ['a.step', [/cannot hold.*: 1 mesh object/, /^Annotations missing.*1 label object/, /no interval radii: 1 surface object/]],
  ])('through %s is proved', async (name, caveats) => {
    const { model } = await reduce(source, { tolerance: 0.5, format: name.slice(2) });
    const banded = (await annotate(model, { profile: 4, id: ['sheet'] })).model;
    const report = await reportOn(source, await through(banded, name), 0.5);
    expect(report).toMatchObject({ pass: true, caveats: caveats.map((caveat) => expect.stringMatching(caveat)) });
  });
});

it("the verdict's line names lost bands, what was hidden, and a tolerance that came from the result", async () => {
  const plain = modelOf({ sheet });
  const { model: banded } = await annotate(plain, { profile: 4 });
  const result = { ...modelOf({ sheet: { geometry: sheet, hidden: true } }), userText: { 'tolband.tolerance': '7' } };
  expect((await verify(banded, banded)).report.caveats).toEqual([]);
  writeFileSync(scratch('a.json'), stringifyModel(banded));
  writeFileSync(scratch('b.json'), stringifyModel(result));
  expect((await tolband('verify', scratch('a.json'), scratch('b.json'))).stdout).toMatch(
    /^Proved: 1 object within 7 mm.*Tolerance bands missing.*Hidden in the result only.*tolerance was taken from the result/,
  );
});
