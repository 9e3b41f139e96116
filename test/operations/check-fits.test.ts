import { describe, expect, it } from 'vitest';
import { writeDeviations } from '../../src/formats/points/index.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { IDENTITY } from '../../src/geometry/transform.js';
import { checkForm } from '../../src/operations/check/form.js';
import { check } from '../../src/operations/check/index.js';
import { TOP, blockMesh, blockOf, judged, partOf, pointsOf, probe } from '../support/blocks.js';
import { circle, meridian, quintic, revolved } from '../support/plain-shapes.js';
import { polygon, prism, roundHole } from '../support/prism.js';
import { seededRandom } from '../support/random.js';

const SIZE = [100, 60, 20];
const BLOCK = partOf(blockOf(SIZE));
const near = (value, digits = 9) => expect.closeTo(value, digits);
const patchOf = (width, bulge = 0) =>
  bezierSurface([0, 0.5, 1].map((s) => [0, 0.5, 1].map((t) => [width * s, 60 * t, s === 0.5 && t === 0.5 ? bulge : 0])));
const ring = (count, radiusAt, z = 0) =>
  Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count).map((a, i) => [
    radiusAt(a, i) * Math.cos(a),
    radiusAt(a, i) * Math.sin(a),
    z,
  ]);
const raised = (points, indices, by) => points.map((point, i) => (indices.includes(i) ? point.with(2, point[2] + by) : point));

describe('least squares', () => {
  it('moves a part by the mean, so that one spike is the one point outside', async () => {
    const points = raised(pointsOf(probe(SIZE, [TOP], 9)), [40], 3);
    const [minimax, squares] = await Promise.all(['minimax', 'least-squares'].map((fit) => judged(BLOCK, points, { profile: 0.2, fit })));
    expect([minimax.first.outside > 40, squares.first.outside, squares.first.min]).toEqual([true, 1, near(-3 / 81, 7)]);
  });

  it('gives the forms about the least-squares plane, line and circle', async () => {
    const valueOf = async (points, form, fit) => (await checkForm(points, { form, fit })).report.characteristics[0].value;
    // The heights 0, 0, 0, 1 have the regression line 0.3 x − 0.2, and a minimum zone of 2/3.
    const line = [0, 0, 0, 1e-4].map((z, x) => [x, 0, z]);
    for (const [points, form] of [
      [line, 'straightness'],
      [line.flatMap((point) => [point, point.with(1, 2)]), 'flatness'],
    ]) {
      expect([await valueOf(points, form, 'least-squares'), await valueOf(points, form)]).toEqual([near(0.7e-4, 11), near(2e-4 / 3, 11)]);
    }
    // One point of n pulls the centre 2/n of its way, and the nearest to it lie that much further in.
    const spiked = ring(20, (_, i) => (i ? 10 : 10.0001));
    expect(await valueOf(spiked, 'circularity', 'least-squares')).toBeCloseTo(1e-4 * (1 - 0.1 + 0.1 * Math.cos(Math.PI / 10)), 9);
  });
});

describe('setting points aside', () => {
  const random = seededRandom(2);
  const top = pointsOf(probe(SIZE, [TOP], 12, () => 0.02 * (random() - 0.5)));

  it.each([undefined, 'minimax', 'least-squares'])('takes lone spikes, no more than was allowed, and never a dent: fit %s', async (fit) => {
    const spiked = raised(top, [30, 100], 2);
    const two = await judged(BLOCK, spiked, { profile: 0.2, outliers: '2%', fit });
    expect(two).toMatchObject({
      verdict: 'pass',
      summary: expect.stringContaining('2 outliers set aside'),
      points: { outliers: 2 },
      first: { points: 142 },
    });
    expect(
      Buffer.from(writeDeviations(two.deviations, 'mm'))
        .toString()
        .match(/,outlier,/g),
    ).toHaveLength(2);
    expect((await judged(BLOCK, spiked, { profile: 0.2, outliers: 1, fit })).verdict).toBe('fail');
    expect((await judged(BLOCK, raised(top, [64, 65, 66, 76, 77, 78], -0.6), { profile: 0.2, outliers: 20, fit })).verdict).toBe('fail');
  });

  it('takes a spike out of a form', async () => {
    const { report } = await checkForm(raised(top, [30], 2), { form: 'flatness', tolerance: 0.03, outliers: 3 });
    expect(report).toMatchObject({ verdict: 'pass', points: { total: 144, outliers: 1 } });
  });

  it.each([undefined, 'minimax'])('takes what overhangs a free edge, and still sees a bump: fit %s', async (fit) => {
    const [patch, wide] = [partOf(patchOf(100)), pointsOf(probe([120, 60, 0], [TOP], 8, () => 0.01)).map(([x, y, z]) => [x - 10, y, z])];
    expect((await judged(patch, wide, { profile: 0.2, fit })).verdict).toBe('fail');
    expect(await judged(patch, wide, { profile: 0.2, skipOverhang: true, fit })).toMatchObject({
      verdict: 'pass',
      points: { overhanging: 16 },
    });
    expect((await judged(patch, raised(wide, [11], 1), { profile: 0.2, skipOverhang: true, fit })).verdict).toBe('fail');
  });

  it('is undecided when most points overhang', async () => {
    const points = pointsOf(probe([160, 60, 0], [TOP], 8)).map(([x, y, z]) => [x + 55, y, z]);
    expect((await judged(partOf(patchOf(100)), points, { profile: 0.2, skipOverhang: true })).verdict).toBe('undecided');
  });
});

describe('a contour', () => {
  const CIRCLE = partOf(circle(10));

  it('is measured in its plane when asked, with a hint when not', async () => {
    const low = ring(24, () => 10.01, -2);
    expect(await judged(CIRCLE, low, { profile: 0.2 })).toMatchObject({ verdict: 'fail', told: expect.stringContaining('--in-plane') });
    expect(await judged(CIRCLE, low, { profile: 0.2, inPlane: true })).toMatchObject({ verdict: 'pass', first: { max: near(0.01) } });
    await expect(check(partOf(quintic), low, { profile: 0.2, inPlane: true })).rejects.toThrow(/no planar curve/);
  });

  it('is not tilted by a fit, which would make an oval round', async () => {
    const oval = ring(36, () => 10, -2).map(([x, y, z]) => [1.03 * x + 1, y, z]);
    const { first, bestFit } = await judged(CIRCLE, oval, { profile: 0.2, inPlane: true, bestFit: true });
    expect([first.value, bestFit.transform[10], bestFit.transform[11]]).toEqual([near(0.6, 4), near(1), near(0)]);
  });
});

describe('points that leave a fit too free', () => {
  const traceAt = (y, bow) =>
    Array.from({ length: 21 }, (_, i) => [5 + 4.5 * i, y + 0.002 * (i % 3), 20 + bow * Math.sin((i * Math.PI) / 20)]);

  it.each(['minimax', 'least-squares'])('are undecided if it can put each on the nominal: %s', async (fit) => {
    const verdictOf = async (points) => (await judged(BLOCK, points, { profile: 0.2, fit })).verdict;
    const [top, sides] = [pointsOf(probe(SIZE, [TOP], 2, () => 0.5)), pointsOf(probe(SIZE, [0, 3], 2, () => 0.5))];
    const [three, six] = [top.slice(1), [...top.slice(1), sides[0], sides[3], sides[4]]];
    expect(await Promise.all([three, [...three, ...three, ...three], six, top].map(verdictOf))).toEqual([
      'undecided',
      'undecided',
      'undecided',
      'pass',
    ]);
  });

  it('do not pass a bowed line by laying it on its side', async () => {
    const verdictOf = async (bow) => (await judged(BLOCK, traceAt(30, bow), { profile: 0.2, bestFit: true })).verdict;
    expect([await verdictOf(2), await verdictOf(0)]).toEqual(['undecided', 'pass']);
  });

  it('show no flatness along one line, and do along two', async () => {
    const verdictOf = async (points) => (await checkForm(points, { form: 'flatness', tolerance: 0.05 })).report.verdict;
    const strip = (bow) => [...traceAt(30, bow), ...traceAt(33, bow)];
    expect(await Promise.all([traceAt(30, 0.3), strip(0.3), strip(0)].map(verdictOf))).toEqual(['undecided', 'fail', 'pass']);
  });
});

describe('forms that the points do not show', () => {
  it.each([
    [
      [
        [0, 0],
        [10, 1],
        [20, -3],
        [5, 9],
      ],
      { form: 'flatness' },
      /flatness needs z/,
    ],
    [
      [
        [0, 0],
        [10, 1],
        [20, -3],
      ],
      { form: 'straightness', axis: [0, 1, 0] },
      /have no z/,
    ],
    [[3, 15, 30].flatMap((z) => ring(12, () => 10, z)), { form: 'circularity' }, /no one plane/],
  ])('are refused %#', async (points, options, message) => {
    await expect(checkForm(points, options)).rejects.toThrow(message);
  });

  it('are undecided with too few points, and a face needs three coordinates', async () => {
    expect(
      (
        await checkForm(
          ring(3, () => 10),
          { form: 'circularity', tolerance: 0.1 },
        )
      ).report.verdict,
    ).toBe('undecided');
    await expect(
      check(
        BLOCK,
        [
          [10, 10],
          [80, 40],
        ],
        { profile: 1 },
      ),
    ).rejects.toThrow(/have no z/);
  });
});

describe('a second model', () => {
  it('is the same shape in another parametrisation, or other units', async () => {
    const ball = revolved(meridian);
    const turned = {
      units: 'cm',
      objects: [
        { id: 'ball', block: 'b', geometry: ball },
        {
          id: 'copy',
          geometry: { type: 'instance', instanceOf: 'b', transform: [0, 0, 0.1, 0, 0.06, 0.08, 0, 0, -0.08, 0.06, 0, 0, 0, 0, 0, 1] },
        },
      ],
    };
    const { first, summary } = await judged(partOf(ball), turned, { profile: 0.001 });
    expect([summary, first.value]).toEqual(['pass on 1 of 1 faces, sampled', near(0)]);
  });

  it('has its worst place sought out between the samples', async () => {
    expect((await judged(partOf(patchOf(100)), partOf(patchOf(100, 1.6)), { profile: 1 })).first.max).toBeCloseTo(0.4, 7);
  });

  it('is looked at both ways', async () => {
    const drilled = partOf(
      prism(
        [
          polygon([
            [0, 0],
            [100, 0],
            [100, 60],
            [0, 60],
          ]),
          roundHole([50, 30], 0.5),
        ],
        20,
      ),
    );
    for (const [a, b] of [
      [partOf(patchOf(100)), partOf(patchOf(95))],
      [BLOCK, drilled],
    ]) {
      const values = [(await judged(a, b, { profile: 0.2 })).first.value, (await judged(b, a, { profile: 0.2 })).first.value];
      expect(values).toEqual(new Array(2).fill(near(a === BLOCK ? 20 : 10, 2)));
    }
  });

  it('has its curves held against curves, and may be held against a mesh', async () => {
    const withCurve = (z) => ({
      units: 'mm',
      objects: [
        ...BLOCK.objects,
        { id: 'mark', block: 'b', geometry: circle(5) },
        { id: 'copy', geometry: { type: 'instance', instanceOf: 'b', transform: IDENTITY.with(3, 30 + z).with(7, 30) } },
      ],
    });
    expect((await judged(withCurve(0), withCurve(2), { profile: 0.2 })).characteristics).toMatchObject([
      { value: near(0) },
      { value: near(4, 5) },
    ]);
    expect((await judged(partOf(blockMesh(SIZE)), BLOCK, { profile: 0.2 })).summary).toBe('pass on 6 of 6 faces, sampled');
  });

  it('is not passed for a scan that lies beside it', async () => {
    const cloud = { id: 'scan', geometry: { type: 'points', points: Float64Array.from(pointsOf(probe(SIZE)).flat()) } };
    const beside = ({ objects }) => ({ units: 'mm', objects: [...objects, cloud] });
    const other = beside(partOf(blockOf([100, 60, 21])));
    const verdictOf = async (model, measuredAs?) => (await judged(BLOCK, model, { profile: 0.2, measuredAs })).verdict;
    expect([
      await verdictOf(beside(BLOCK)),
      await verdictOf(other),
      await verdictOf(other, 'scan'),
      await verdictOf(other, 'model'),
    ]).toEqual(['pass', 'undecided', 'pass', 'fail']);
  });

  it('is not passed by a construction point, when it has lost a body or changed a curve', async () => {
    const modelOf = (...objects) => ({ units: 'mm', objects });
    const pointAt = (...point) => ({ id: 'mark', geometry: { type: 'points', points: Float64Array.from(point) } });
    const [block, boss] = [BLOCK.objects[0], { id: 'boss', geometry: blockOf([5, 5, 40]) }];
    const edgeTo = (y) => ({
      id: 'edge',
      geometry: bezierCurve([
        [0, 0, 0],
        [10, y, 0],
      ]),
    });
    for (const [nominal, other] of [
      [modelOf(block, boss), modelOf(block, pointAt(50, 30, 20))],
      [modelOf(edgeTo(0)), modelOf(edgeTo(3), pointAt(0, 0, 0))],
    ]) {
      expect((await judged(nominal, other, { profile: 0.2 })).verdict).toBe('undecided');
    }
  });
});
