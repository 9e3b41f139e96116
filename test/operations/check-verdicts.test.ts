import { describe, expect, it } from 'vitest';
import { readModel, writeModel } from '../../src/formats/index.js';
import { readPoints } from '../../src/formats/points/index.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import { IDENTITY, transformPoint } from '../../src/geometry/transform.js';
import { BANDS_KEY, readBands } from '../../src/model/bands.js';
import { annotate } from '../../src/operations/annotate/index.js';
import { check } from '../../src/operations/check/index.js';
import { reduce } from '../../src/operations/reduce/index.js';
import { BOTTOM, RIGHT, TOP, blockMesh, blockOf, directed, judged, partOf, pointsOf, probe, stlOf } from '../support/blocks.js';
import { sheetOf, wavyPatch } from '../support/plain-shapes.js';
import { offsetPoint, polygon, prism } from '../support/prism.js';
import { seededRandom } from '../support/random.js';

const [THICK, THIN] = [20, 1].map((height) => [100, 60, height]);
const [BLOCK, SHEET] = [THICK, THIN].map((size) => partOf(blockOf(size)));
const near = (value, digits = 9) => expect.closeTo(value, digits);
const banded = async (model, ...callouts) => (await annotate(model, { callouts })).model;
const scaled = (probings, factor) => pointsOf(probings).map((point) => point.map((value) => value * factor));
const withHeight = (probings, at, z) => probings.with(at, { ...probings[at], point: probings[at].point.with(2, z) });

describe('coverage', () => {
  it('passes a partial measurement as that, and not when it must be complete', async () => {
    const top = pointsOf(probe(THICK, [TOP]));
    const partial = await judged(BLOCK, top, { profile: 0.2 });
    expect(partial).toMatchObject({ summary: 'pass on 1 of 6 faces', caveats: [expect.stringMatching(/faces 0, 1, 2, 3, 4 of/)] });
    expect(partial.coverage.unmeasured.map(({ face }) => face)).toEqual([0, 1, 2, 3, 4]);
    expect(await judged(BLOCK, top, { profile: 0.2, complete: true })).toMatchObject({ verdict: 'undecided', first: { pass: false } });
    expect((await judged(BLOCK, pointsOf(probe(THICK)), { profile: 0.2, complete: true })).summary).toBe('pass on 6 of 6 faces');
  });

  it('does not pass an export of zeros, though the origin is on the part', async () => {
    const zeros = await judged(BLOCK, Array(50).fill([0, 0, 0]), { profile: 0.2 });
    expect([zeros.verdict, zeros.caveats[0]]).toEqual(['undecided', expect.stringMatching(/^All 50 points are in one place/)]);
  });

  it("does not count a face for its neighbour's rim", async () => {
    const rim = [-0.02, 100.02].map((x) => [x, 30, 19.99]);
    expect((await judged(BLOCK, [...pointsOf(probe(THICK, [TOP])), ...rim], { profile: 0.2 })).coverage.measured).toBe(1);
  });

  it('counts each copy of a block, and each side of a mesh', async () => {
    const copies = [0, 200].map((x, i) => ({
      id: `copy${i}`,
      geometry: { type: 'instance', instanceOf: 'b', transform: IDENTITY.with(3, x) },
    }));
    const { coverage } = await judged({ units: 'mm', objects: [{ ...BLOCK.objects[0], block: 'b' }, ...copies] }, pointsOf(probe(THICK)), {
      profile: 0.2,
    });
    expect([coverage.banded, ...new Set(coverage.unmeasured.flatMap(({ instances }) => instances))]).toEqual([12, 'copy1']);
    const mesh = await judged(partOf(blockMesh(THICK)), pointsOf(probe(THICK, [TOP])), { profile: 0.2, complete: true });
    expect(mesh.summary).toBe('undecided, measured on 1 of 6 faces');
  });

  it('leaves a callout with no points undecided, and a fail outweighs that', async () => {
    const model = await banded(BLOCK, { profile: 2, faces: [TOP] }, { profile: 4, faces: [BOTTOM] });
    const verdicts = await Promise.all(
      [0, 3].map(async (high) => (await judged(model, pointsOf(probe(THICK, [TOP], 2, () => high)))).verdict),
    );
    expect(verdicts).toEqual(['undecided', 'fail']);
  });
});

describe('scale', () => {
  it.each([
    ['m', 1e-3],
    ['in', 1 / 25.4],
    ['cm', 0.1],
    ['um', 1e3],
  ])('stops a scan in %s, fitted or not, until it is told', async (units, factor) => {
    const bowed = probe(THICK, [TOP], 5).map(({ point: [x, y, z] }) => ({ point: [x, y, z + 1.5 * ((x - 50) / 40) ** 2] }));
    for (const bestFit of [false, true]) {
      await expect(check(BLOCK, scaled(bowed, factor), { profile: 0.2, bestFit })).rejects.toThrow(
        `likely ${units}: give --units ${units}`,
      );
      expect((await judged(BLOCK, scaled(bowed, factor), { profile: 0.2, bestFit, units })).verdict).toBe('fail');
    }
  });

  it.each([
    ['m', 1e-3],
    ['in', 1 / 25.4],
  ])('stops a patch in %s that has shrunk along a face through the origin, among any number of zeros', async (units, factor) => {
    const patch = probe([10, 8, 20], [BOTTOM]).map(({ point: [x, y] }, i) => [x + 80, y + 45, 0.8 * (i % 2)].map((at) => at * factor));
    for (const zeros of [0, 40]) {
      await expect(check(BLOCK, [...patch, ...Array(zeros).fill([0, 0, 0])], { profile: 0.2 })).rejects.toThrow(`likely ${units}:`);
    }
  });

  it('takes a small patch that lies on the part for what it is', async () => {
    const patch = pointsOf(probe([4, 4, 20], [TOP]))
      .concat([
        [1, 1, 20],
        [3, 1, 20],
        [3, 3, 20],
      ])
      .map(([x, y, z]) => [x + 60, y + 30, z + 0.02]);
    for (const bestFit of [false, true]) expect((await judged(BLOCK, patch, { profile: 0.2, bestFit })).verdict).toBe('pass');
  });

  it('fits a patch that lies near its place, though in centimetres it would be as large as the part', async () => {
    const patch = pointsOf(probe([12.5, 7.5, 20.3], [TOP], 5)).map(([x, y, z]) => [x + 40, y + 20, z]);
    expect((await judged(BLOCK, patch, { profile: 0.2, bestFit: true })).verdict).toBe('pass');
  });

  it('asks for both units where the nominal has none', async () => {
    const nominal = await readModel(Buffer.from(stlOf(blockMesh(THICK))), 'block.stl');
    await expect(check(nominal, scaled(probe(THICK), 1e-3), { profile: 0.2 })).rejects.toThrow('--nominal-units mm --units m');
    const told = await judged(nominal, scaled(probe(THICK), 1e-3), { profile: '200um', nominalUnits: 'mm', units: 'm' });
    expect([told.summary, told.units]).toEqual(['pass on 6 of 6 faces', 'mm']);
  });
});

describe('a thin wall', () => {
  const short = probe([95, 60, 1]);

  it('shows a short edge by the directions, whichever way they point, and is undecided without them', async () => {
    for (const sign of [1, -1]) {
      expect((await judged(SHEET, directed(short, sign), { profile: 1.2 })).first).toMatchObject({
        verdict: 'fail',
        worst: { face: RIGHT, deviation: near(-5) },
      });
    }
    expect(await judged(SHEET, pointsOf(short), { profile: 1.2 })).toMatchObject({
      verdict: 'undecided',
      told: expect.stringMatching(/no points: face 1 of/),
    });
  });

  it.each([0.7, 0.9, 1, 1.4])('does not pass a dent of %f where only the top has a band', async (depth) => {
    const [model, dented] = [await banded(SHEET, { profile: 0.2, faces: [TOP] }), withHeight(probe(THIN, [TOP], 5), 12, 1 - depth)];
    expect(await judged(model, pointsOf(dented))).toMatchObject({
      verdict: 'undecided',
      told: expect.stringMatching(/may be a fault of face 5/),
    });
    expect((await judged(model, directed(dented))).first).toMatchObject({ verdict: 'fail', min: near(-depth) });
  });

  it('tells a wide dent that is as deep as the wall from a few points that were probed underneath', async () => {
    const top = pointsOf(probe(THIN, [TOP], 7));
    const dented = top.map(([x, y, z]) => [x, y, Math.abs(x - 50) < 20 && Math.abs(y - 30) < 12 ? 0.03 : z]);
    const below = [15, 50, 85].map((x, i) => [x, i % 2 ? 45 : 15, 0]);
    for (const model of [await banded(SHEET, { profile: 0.2 }), await banded(SHEET, { profile: 0.2, faces: [TOP] })]) {
      expect(await judged(model, dented)).toMatchObject({ verdict: 'undecided', told: expect.stringMatching(/^9 points may be a fault/) });
      expect((await judged(model, [...top, ...below])).verdict).toBe('pass');
    }
  });

  describe('with a narrow slot behind it', () => {
    const corners = [0, 0, 48, 0, 48, 9, 52, 9, 52, 0, 100, 0, 100, 10, 0, 10];
    const slotted = partOf(prism([polygon(Array.from({ length: 8 }, (_, i) => corners.slice(2 * i, 2 * i + 2)))], 60));
    const outside = pointsOf(probe([100, 10, 60], undefined, 6));
    const points = [...outside, [50, 9, 20]];

    it("takes one point on the slot's floor for that", async () => {
      expect((await judged(slotted, points, { profile: 0.2 })).summary).toBe('pass on 8 of 10 faces');
    });

    it('is fitted from where that point lies nearer to the other side', async () => {
      const moved = points.map(([x, y, z]) => [x, y + 0.7, z]);
      expect(await judged(slotted, moved, { profile: 0.2, bestFit: true })).toMatchObject({
        verdict: 'pass',
        first: { value: near(0, 6) },
      });
    });
  });

  it('does not let a looser band on the far side take a dent', async () => {
    const model = await banded(SHEET, { profile: 0.2, faces: [TOP] }, { profile: 3, faces: [BOTTOM] });
    const { characteristics } = await judged(model, pointsOf(withHeight(probe(THIN, [TOP], 5), 12, 0.2)));
    expect(characteristics.map(({ verdict }) => verdict)).toEqual(['undecided', 'pass']);
  });

  it('does not let a looser band take a dent that nearly reaches its measured face', async () => {
    const model = await banded(SHEET, { profile: 0.2, faces: [TOP] }, { profile: 2, faces: [BOTTOM] });
    const scan = probe(THIN, [TOP, BOTTOM], 5);
    const verdictAt = async (z) => (await judged(model, pointsOf(withHeight(scan, 12, z)))).verdict;
    expect([await verdictAt(1), await verdictAt(0.2)]).toEqual(['pass', 'undecided']);
  });

  it('does not pass a scan with x and y swapped by the points that still lie on the top', async () => {
    const swapped = pointsOf(probe(THIN, [TOP], 5)).map(([x, y, z]) => [y, 1.2 * x, z]);
    expect((await judged(await banded(SHEET, { profile: 0.2, faces: [TOP] }), swapped)).verdict).toBe('undecided');
  });

  it('does not pass a pit that ends far beyond a far side that was measured, and has no band', async () => {
    const model = await banded(SHEET, { profile: 0.2, faces: [TOP] });
    const scan = probe(THIN, [TOP, BOTTOM], 30);
    const verdictAt = async (z) => (await judged(model, pointsOf(withHeight(scan, 465, z)))).verdict;
    expect([await verdictAt(1), await verdictAt(-5)]).toEqual(['pass', 'undecided']);
  });

  it('is not failed by the normals of a mesh whose noise is larger than its triangles', async () => {
    const [random, n] = [seededRandom(4), 60];
    const cells = Array.from({ length: n * n }, (_, k) => [k % n, Math.floor(k / n)]);
    const points = Float64Array.from(cells.flatMap(([i, j]) => [0.01 + 0.03 * i, 0.01 + 0.03 * j, 1 + 0.1 * (random() - 0.5)]));
    const triangles = Uint32Array.from(cells.flatMap(([i, j], k) => (i && j ? [k - n - 1, k - n, k, k - n - 1, k, k - 1] : [])));
    expect((await judged(SHEET, { points, triangles }, { profile: 0.2, units: 'mm' })).verdict).toBe('pass');
  });

  it('passes rough faces with no band, where the scan shows them to be those', async () => {
    const rough = (size) => [...probe(size, [TOP], 20), ...probe(size, [BOTTOM], 20, () => -0.25)];
    const sides = probe(THICK, [0, 1, 2, 3], 20, () => -0.3);
    expect((await judged(await banded(SHEET, { profile: 0.2, faces: [TOP] }), pointsOf(rough(THIN)))).verdict).toBe('pass');
    expect((await judged(await banded(BLOCK, { profile: 0.2, faces: [TOP] }), pointsOf([...rough(THICK), ...sides]))).verdict).toBe('pass');
  });

  it('is fitted with each point on the side that its direction names', async () => {
    const stepped = probe(THIN, [TOP], 6).map((probing, i) => ({ ...probing, point: probing.point.with(2, i % 2 ? 1 : 0) }));
    expect((await judged(SHEET, directed(stepped), { profile: 0.2, bestFit: true })).first.value).toBeGreaterThan(0.8);
    const sunk = await judged(SHEET, directed(probe(THIN, [TOP], 4, () => -0.9)), { profile: 0.2, bestFit: true });
    expect([sunk.verdict, sunk.first.worst.face, sunk.bestFit.translation[2]]).toEqual(['pass', TOP, near(0.9, 6)]);
  });

  it('is left by a fit of one curved side that starts inside it', async () => {
    const arc = (r) => ({
      points: [
        [r, 0],
        [r, r],
        [0, r],
      ],
      weights: [1, Math.SQRT1_2, 1],
    });
    const inner = { ...arc(47), points: arc(47).points.toReversed() };
    const shell = prism(
      [
        [
          arc(50),
          {
            points: [
              [0, 50],
              [0, 47],
            ],
          },
          inner,
          {
            points: [
              [47, 0],
              [50, 0],
            ],
          },
        ],
      ],
      80,
      ([x, y]) => [1.2 * x, 1.2 * y],
    );
    const random = seededRandom(3);
    const points = Array.from({ length: 150 }, () => offsetPoint(shell.faces[0], 0.15 + 0.7 * random(), 0.1 + 0.8 * random(), 0));
    const moved = points.map((point) => transformPoint(IDENTITY.with(3, -1.5).with(7, -1.5), point));
    expect((await judged(partOf(shell), moved, { profile: 0.2, bestFit: true })).first).toMatchObject({
      value: near(0, 5),
      worst: { face: 0 },
    });
  });

  it('is not failed by noisy, unoriented or meaningless directions', async () => {
    const random = seededRandom(5);
    const dense = probe(THICK, undefined, 40, () => 0.02 * (random() - 0.5));
    for (const normalOf of [
      (normal) => (random() < 0.03 ? normal.map(() => random() - 0.5) : normal),
      (normal) =>
        normal.map(
          (
            (sign) => (value) =>
              sign * value
          )(Math.sign(random() - 0.5)),
        ),
      () => [0, 0, 1],
    ]) {
      const measured = directed(dense.map((probing) => ({ ...probing, normal: normalOf(probing.normal) })));
      expect((await judged(BLOCK, measured, { profile: 0.2 })).summary).toBe('pass on 6 of 6 faces');
    }
  });
});

describe('a measured mesh', () => {
  const read = (mesh) => readPoints(Buffer.from(stlOf(mesh)), 'scan.stl');

  it('counts with its triangles', async () => {
    const corners = {
      points: Float64Array.of(0, 0, 0, 100, 0, 0, 0, 60, 0, 0, 0, 20),
      triangles: Uint32Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3),
    };
    expect((await judged(BLOCK, await read(corners), { profile: 0.2 })).verdict).toBe('fail');
    expect((await judged(SHEET, await read(blockMesh([95, 60, 1])), { profile: 1.2 })).first).toMatchObject({
      min: near(-5),
      worst: { face: RIGHT },
    });
  });

  it('passes when it is right, inside out or not', async () => {
    const mesh = blockMesh(THIN);
    for (const triangles of [mesh.triangles, mesh.triangles.toReversed()]) {
      expect((await judged(SHEET, await read({ ...mesh, triangles }), { profile: 0.2, complete: true })).summary).toBe(
        'pass on 6 of 6 faces',
      );
    }
  });
});

describe('stored bands', () => {
  const edited = (model, change) => ({
    ...model,
    objects: model.objects.with(0, { ...model.objects[0], geometry: change(model.objects[0].geometry) }),
  });
  const swapped = (model, a, b) => edited(model, (brep) => ({ ...brep, faces: brep.faces.with(a, brep.faces[b]).with(b, brep.faces[a]) }));
  const withoutMarks = (model) => {
    const record = JSON.stringify(JSON.parse(model.objects[0].userText[BANDS_KEY]), (key, value) => (key === 'marks' ? undefined : value));
    return { ...model, objects: model.objects.with(0, { ...model.objects[0], userText: { [BANDS_KEY]: record } }) };
  };
  const high = pointsOf([...probe(THICK, [TOP], 2, () => 0.5), ...probe(THICK, [BOTTOM], 2)]);

  it.each([{}, { uz: 0.02 }])('follow their faces to new numbers, %j', async (zone) => {
    const model = swapped(await banded(BLOCK, { profile: 0.1, faces: [TOP], ...zone }, { profile: 2, faces: [BOTTOM] }), TOP, BOTTOM);
    expect(await judged(model, high)).toMatchObject({
      first: { verdict: 'fail', max: near(0.5) },
      told: expect.stringMatching(/renumbered/),
    });
    const again = await banded(model, { profile: 5, faces: [TOP] });
    expect(readBands(again.objects[0]).map(({ callout, faces }) => [callout.width, faces])).toEqual([
      [0.1, [BOTTOM]],
      [5, [TOP]],
    ]);
  });

  it('that have no marks are found again if their nets tell, and refused if not', async () => {
    const model = withoutMarks(await banded(BLOCK, { profile: 0.1, faces: [RIGHT] }, { profile: 2, faces: [TOP] }));
    expect((await judged(swapped(model, RIGHT, 3), pointsOf(probe(THICK, [RIGHT], 2, () => 0.5)))).first.verdict).toBe('fail');
    await expect(check(swapped(model, TOP, BOTTOM), high)).rejects.toThrow(/⌓ 2 no longer fits its face 5/);
  });

  it('tell apart two faces on one surface', async () => {
    const [left, right] = [-20, 11].map((x) =>
      prism(
        [
          polygon([
            [x, 0],
            [x + 9, 0],
            [x + 9, 9],
            [x, 9],
          ]),
        ],
        5,
      ),
    );
    const shifted = (vertices) => vertices.map((vertex) => vertex + left.vertices.length);
    const trimOf = (trim) => ({ ...trim, edge: trim.edge + left.edges.length, vertices: shifted(trim.vertices) });
    const pads = partOf({
      type: 'brep',
      vertices: [...left.vertices, ...right.vertices],
      edges: [...left.edges, ...right.edges.map((edge) => ({ ...edge, vertices: shifted(edge.vertices) }))],
      faces: [
        ...left.faces,
        ...right.faces.map((face) => ({ ...face, loops: [{ kind: 'outer', trims: face.loops[0].trims.map(trimOf) }] })),
      ],
    });
    const model = swapped(await banded(pads, { profile: 0.1, faces: [TOP] }, { profile: 2, faces: [6 + TOP] }), TOP, 6 + TOP);
    expect(
      (
        await judged(model, [
          [-15, 4, 5.5],
          [15, 4, 5],
        ])
      ).first.verdict,
    ).toBe('fail');
  });

  it('are refused on a face that was edited, until it is annotated again', async () => {
    const model = edited(await banded(BLOCK, { profile: 2, faces: [TOP] }), () => blockOf([100, 60, 20.5]));
    await expect(check(model, high)).rejects.toThrow(/"part".*no longer fits its face 5.*annotate it again/);
    expect((await judged(await banded(model, { profile: 2, faces: [TOP] }), high)).verdict).toBe('pass');
  });

  it('are refused on a curve that was reversed, if their zone would turn with it', async () => {
    const ends = [
      [0, 0, 0],
      [50, 10, 0],
      [100, 0, 0],
    ];
    for (const zone of [{ uz: 0.5 }, { profileEnd: 4 }]) {
      const model = edited(await banded(partOf(bezierCurve(ends)), { profile: 2, ...zone }), () => bezierCurve(ends.toReversed()));
      await expect(check(model, [[50, 5, 0]])).rejects.toThrow(/reversed/);
    }
  });

  it('stay through a reduction and a change of format', async () => {
    const surface = wavyPatch(5, 4);
    const model = (await reduce(await banded(partOf(sheetOf(surface)), { profile: 4, uz: 0.5, faces: [0] }), { tolerance: 0.2 })).model;
    for (const name of ['a.step', 'a.json']) {
      const { verdict, told } = await judged(await readModel((await writeModel(model, name)).bytes, name), [
        offsetPoint({ surface }, 0.5, 0.5, 0.5),
      ]);
      expect([verdict, told]).toEqual(['pass', expect.not.stringMatching(/annotated/)]);
    }
  });
});

describe('a composite profile', () => {
  it('lets the tier with no datums float, and holds the other in place', async () => {
    const model = await banded(BLOCK, { profile: 1, faces: [TOP], datums: 'A' }, { profile: 0.1, faces: [TOP], comment: 'flat' });
    const values = async (high) => (await judged(model, pointsOf(probe(THICK, [TOP], 3, () => high)), { bestFit: true })).characteristics;
    expect(await values(0.3)).toMatchObject([
      { pass: true, value: near(0.6) },
      { pass: true, value: near(0), comment: 'flat' },
    ]);
    expect(await values(0.7)).toMatchObject([{ verdict: 'fail' }, { verdict: 'pass' }]);
  });
});
