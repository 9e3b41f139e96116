import { describe, expect, it } from 'vitest';
import { curvePoint } from '../../src/geometry/evaluate.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { IDENTITY, compose, transformPoint } from '../../src/geometry/transform.js';
import { withBands } from '../../src/model/bands.js';
import { BOUND_KEY, DRAWING_KEY } from '../../src/model/records.js';
import { annotate } from '../../src/operations/annotate/index.js';
import { checkForm } from '../../src/operations/check/form.js';
import { check } from '../../src/operations/check/index.js';
import { findSchemaFault } from '../../src/schemas.js';
import { DEVIATION_COLORS } from '../../src/model/deviation-colors.js';
import { meridian, quintic, revolved } from '../support/plain-shapes.js';
import { offsetPoint, polygon, prism } from '../support/prism.js';
import { seededRandom } from '../support/random.js';

const BOX = prism(
  [
    polygon([
      [0, 0],
      [40, 0],
      [40, 20],
      [0, 20],
    ]),
  ],
  10,
);
const [BOTTOM, TOP] = [4, 5];
const SHEET = bezierSurface([
  [
    [0, 0, 0],
    [0, 10, 0],
  ],
  [
    [10, 0, 0],
    [10, 10, 0],
  ],
]);
const near = (value, digits = 9) => expect.closeTo(value, digits);
const modelOf = (...objects) => ({
  units: 'mm',
  objects: objects.map((object, i) => ({ id: `o${i}`, ...(object.type ? { geometry: object } : object) })),
});
const banded = (geometry, ...bands) =>
  withBands(
    { geometry },
    bands.map(({ faces, profile = 'surface', ...callout }, i) => ({
      id: `b${i}`,
      units: 'mm',
      callout: { profile, ...callout },
      ...(faces && { faces }),
      nets: [],
    })),
  );
const copies = (count, instanceOf, block?) =>
  Array.from({ length: count }, () => ({ block, geometry: { type: 'instance', instanceOf, transform: IDENTITY } }));
const overTop = (...offsets) => offsets.map((offset, i) => [5 + i, 10, 10 + offset]);

async function checked(model, points, options?) {
  const outcome = await check(model, points, options);
  expect(findSchemaFault('report-check', JSON.parse(JSON.stringify(outcome.report)))).toBeUndefined();
  return { ...outcome, ...outcome.report, first: outcome.report.characteristics[0], told: outcome.report.notes.join('\n') };
}

describe('check', () => {
  it('reports the value, the signed extremes and the worst point', async () => {
    const { first, pass } = await checked(modelOf(BOX), overTop(0.03, -0.04, 0), { profile: '100um' });
    expect(first).toMatchObject({
      type: 'profile',
      value: near(0.08),
      min: near(-0.04),
      max: near(0.03),
      points: 3,
      outside: 0,
      worst: { index: 1, object: 'o0', face: TOP },
    });
    expect([pass, first.histogram.counts.reduce((a, b) => a + b)]).toEqual([true, 3]);
  });

  it('fails past a limit, but not on it, and colours the points', async () => {
    const { first, pass, model, objects } = await checked(modelOf(BOX), overTop(0.05, -0.05, 0, 0.0500001, -0.06), { profile: 0.1 });
    expect([pass, first.outside, objects[0].status]).toEqual([false, 2, 'failed']);
    expect([...model.objects[1].geometry.colors]).toEqual(
      ['upper', 'lower', 'centre', 'above', 'below'].flatMap((key) => DEVIATION_COLORS[key]),
    );
    expect((await check(model, overTop(0), { profile: 0.1 })).model.objects.map(({ geometry }) => geometry.points?.length)).toEqual([
      undefined,
      3,
    ]);
  });

  it('measures from the centre of an unequal zone', async () => {
    for (const callout of [
      { width: 0.2, uz: -0.05 },
      { width: 0.2, unequal: 0.05 },
    ]) {
      const { first } = await checked(modelOf(banded(BOX, callout)), overTop(-0.14, 0.06));
      expect(first).toMatchObject({ value: near(0.22), outside: 1, limits: [near(-0.15), near(0.05)], worst: { index: 1 } });
    }
  });

  it('counts points by unbanded faces, judges each callout, and passes none that has no points', async () => {
    const model = modelOf(banded(BOX, { width: 0.5, faces: [TOP] }, { width: 0.1, faces: [TOP] }, { width: 1, faces: [BOTTOM] }));
    const { characteristics, points, pass, told, deviations } = await checked(model, [...overTop(0.1), [-3, 10, 5]]);
    expect(characteristics.map(({ points, pass }) => [points, pass])).toEqual([
      [1, true],
      [1, false],
      [0, false],
    ]);
    expect([points, pass, [...deviations.limits]]).toEqual([{ total: 2, unbanded: 1 }, false, [-0.05, 0.05, NaN, NaN]]);
    expect(told).toMatch(/1 point is nearest to a face or curve with no band/);
  });

  it('widens a non-uniform zone with the length along the curve', async () => {
    const uneven = bezierCurve([
      [0, 0, 0],
      [1, 0, 0],
      [100, 0, 0],
    ]);
    const { first, deviations } = await checked(modelOf(banded(uneven, { profile: 'line', width: 0.1, endWidth: 0.5 }), SHEET), [
      [25, -0.11, 0],
      [75, 0.19, 0],
    ]);
    expect([...deviations.deviations, ...deviations.limits]).toEqual([0.11, -0.19, -0.1, 0.1, -0.2, 0.2].map((value) => near(value)));
    expect(first).toMatchObject({ outside: 1, value: near(0.22), tolerance: near(0.2) });
  });

  it("takes off a probe's radius, and notices the wrong side", async () => {
    expect((await checked(modelOf(BOX), overTop(1.52, 1.49), { profile: 0.1, probeRadius: '1.5mm' })).first).toMatchObject({
      min: near(-0.01),
      max: near(0.02),
    });
    expect((await checked(modelOf(SHEET), [[5, 5, -1.5]], { profile: 0.1, probeRadius: 1.5 })).told).toMatch(/other sign/);
    expect((await checked(modelOf(SHEET), [[5, 5, -1.5]], { profile: 0.1, probeRadius: -1.5 })).pass).toBe(true);
  });

  it('converts units, and the option overrides the file', async () => {
    const measured = { points: Float64Array.of(1, 0.5, 0.4), units: 'in' };
    expect((await checked(modelOf(BOX), measured, { profile: 1 })).first.max).toBeCloseTo(0.16, 9);
    expect((await checked(modelOf(BOX), measured, { profile: 1, units: 'cm' })).first.max).toBeCloseTo(-4, 9);
  });

  it('measures every copy of a block, and never drawings or construction curves', async () => {
    const model = modelOf(
      { geometry: SHEET, block: 'b' },
      ...[1, 5].map((z) => ({ type: 'instance', instanceOf: 'b', transform: IDENTITY.with(11, z) })),
      {
        geometry: bezierSurface([
          [
            [0, 0, 5.3],
            [0, 9, 5.3],
          ],
          [
            [9, 0, 5.3],
            [9, 9, 5.3],
          ],
        ]),
        userText: { [DRAWING_KEY]: 'band' },
      },
      {
        geometry: bezierCurve([
          [0, 5, 5.3],
          [9, 5, 5.3],
        ]),
        name: 'guide',
      },
    );
    const points = [
      [5, 5, 0.9],
      [5, 5, 5.3],
    ];
    expect((await checked(model, points, { profile: 1 })).first).toMatchObject({ min: near(-0.1), max: near(0.3) });
    expect((await checked(model, points.slice(1), { profile: 1, name: ['guide'] })).first).toMatchObject({ label: '⌒ 1', value: near(0) });
  });

  it('says how much of the zone a reduction used', async () => {
    const model = modelOf({ geometry: BOX, userText: { [BOUND_KEY]: '0.01' } });
    const [roomy, tight] = await Promise.all([0.03, 0.045].map((offset) => checked(model, overTop(offset), { profile: 0.1 })));
    expect(roomy.first.reduction).toEqual({ bound: 0.01, share: near(0.2) });
    expect([roomy.told, tight.told]).toEqual([expect.stringMatching(/20%.*original too/), expect.stringMatching(/Too little is left/)]);
  });

  it.each([
    [modelOf(BOX), overTop(0), {}, /no tolerance bands/],
    [modelOf(BOX), [], { profile: 1 }, /no measured points/],
    [modelOf(BOX), [[1, 2, NaN]], { profile: 1 }, /NaN/],
    [modelOf(BOX), [[1, '2', 3]], { profile: 1 }, /point 0 must be/],
    [modelOf(BOX), undefined, { profile: 1 }, /must be rows/],
    [modelOf(BOX), overTop(0), { profile: 0 }, /greater than zero/],
    [modelOf(BOX), overTop(0), { uz: 1 }, /profile tolerance/],
    [modelOf(quintic), overTop(0), { profile: 1, uz: 0.1 }, /space curve/],
    [
      modelOf({ geometry: BOX, block: 'b' }, ...copies(300, 'b', 'a'), ...copies(300, 'a')),
      overTop(0),
      { profile: 1 },
      /more than 1000000/,
    ],
    [modelOf(), overTop(0), { profile: 1 }, /no curves, surfaces or meshes/],
    [modelOf(banded(BOX, { width: 1, datums: ['A'] })), overTop(0), { bestFit: true }, /refused.*\| A.*datums/],
  ])('refuses bad input %#', async (model, points, options, message) => {
    await expect(check(model, points, options)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  });
});

describe('best fit', () => {
  const WEDGE = prism(
    [
      polygon([
        [0, 0],
        [50, 0],
        [45, 12],
        [10, 30],
      ]),
    ],
    15,
    ([x, y], row) => [x + row, y - row * row],
  );
  const turn = (i, j, degrees) => {
    const [cos, sin] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
    return IDENTITY.with(5 * i, cos)
      .with(5 * j, cos)
      .with(4 * j + i, sin)
      .with(4 * i + j, -sin);
  };
  const motion = (degrees, shift) =>
    compose(turn(0, 1, degrees), turn(1, 2, degrees / 2))
      .with(3, shift)
      .with(7, -shift / 2)
      .with(11, shift / 3);

  function scan(count, noise = 0) {
    const random = seededRandom(count);
    return Array.from({ length: count }, (_, i) => {
      const [u, v] = i % 6 < 4 ? [0.05 + 0.9 * random(), 0.05 + 0.9 * random()] : [10 + 25 * random(), 1 + 14 * random()];
      return offsetPoint(WEDGE.faces[i % 6], u, v, noise * (2 * random() - 1));
    });
  }

  it.each([
    [0.2, 0.1],
    [6, 3],
    [130, 400],
  ])('undoes a turn of %f° and a shift of %f', async (degrees, shift) => {
    const known = motion(degrees, shift);
    const { bestFit, first } = await checked(
      modelOf(WEDGE),
      scan(300).map((point) => transformPoint(known, point)),
      { profile: 0.1, bestFit: true },
    );
    expect(compose(bestFit.transform, known)).toEqual(IDENTITY.map((entry) => near(entry, 8)));
    expect(first.value).toBeLessThan(1e-9);
  });

  it.each([0, 1, 4, 5])('undoes large motions of a whole scan with face %i alone banded', async (face) => {
    for (const known of [motion(0.5, 0.4), motion(6, 3), motion(20, 12), motion(130, 400)]) {
      const points = scan(300).map((point) => transformPoint(known, point));
      const { first } = await checked(modelOf(banded(WEDGE, { width: 0.1, faces: [face] })), points, { bestFit: true });
      expect([first.points, first.value]).toEqual([50, near(0, 7)]);
    }
  });

  it('gives the same least value from any start, and no more than the truth has', async () => {
    const points = scan(3000, 0.03);
    const values = [];
    for (const known of [IDENTITY, motion(2, 1)]) {
      values.push(
        (
          await check(
            modelOf(WEDGE),
            points.map((point) => transformPoint(known, point)),
            { profile: 0.1, bestFit: true },
          )
        ).report.characteristics[0].value,
      );
    }
    expect(values[0]).toBeLessThan(0.06);
    expect(values[1]).toBeCloseTo(values[0], 7);
  });

  it('minimises the largest deviation, not the squares, and does not slide where that gains nothing', async () => {
    const points = [...Array.from({ length: 81 }, (_, i) => [1 + (i % 9), 1 + Math.floor(i / 9), 0]), [5.5, 5.5, 0.08]];
    const { first, bestFit } = await checked(modelOf(SHEET), points, { profile: 0.1, bestFit: true });
    expect([first.value, ...bestFit.transform]).toEqual([0.08, ...IDENTITY.with(11, -0.04)].map((value) => near(value, 4)));
    expect(first.value).toBeCloseTo(0.08, 9);
  });

  it('centres the part in an unequal zone, behind a probe', async () => {
    const { first } = await checked(
      modelOf(SHEET),
      [
        [1, 1, 0],
        [9, 1, 0],
        [5, 9, 0],
      ],
      { profile: 0.1, uz: 0.2, probeRadius: 1, bestFit: true },
    );
    expect([first.min, first.max]).toEqual([near(0.2), near(0.2)]);
  });

  it("finds a ball's centre without turning it, and fits a space curve", async () => {
    const ball = revolved(meridian);
    const random = seededRandom(4);
    const points = Array.from({ length: 200 }, () =>
      transformPoint(motion(0, 0.6), offsetPoint({ surface: ball }, 4 * random(), 2 * random(), 0)),
    );
    const { bestFit } = await checked(modelOf(ball), points, { profile: 0.1, bestFit: true });
    expect(bestFit.translation).toEqual([-0.6, 0.3, -0.2].map((value) => near(value, 7)));
    expect(bestFit.rotation.degrees).toBeLessThan(0.5);
    const along = Array.from({ length: 40 }, (_, i) => transformPoint(motion(1, 0.5), curvePoint(quintic, (i + 0.5) / 40)));
    expect((await checked(modelOf(quintic), along, { profile: 0.1, bestFit: true })).first.value).toBeLessThan(1e-7);
  });
});

describe('a thin plate', () => {
  const PLATE = prism(
    [
      polygon([
        [0, 0],
        [100, 0],
        [100, 80],
        [0, 80],
      ]),
    ],
    0.5,
  );
  const top = { width: 0.1, faces: [TOP] };
  const MODELS = [
    ['its top banded', modelOf(banded(PLATE, top))],
    ['a looser band below', modelOf(banded(PLATE, top, { width: 3, faces: [BOTTOM] }))],
    ['one band all over', modelOf(banded(PLATE, { width: 0.1 }))],
  ];
  const grid = (height, n = 5) =>
    Array.from({ length: n * n }, (_, k) => {
      const [i, j] = [k % n, Math.floor(k / n)].map((step) => step - (n - 1) / 2);
      return [50 + (70 * i) / n, 40 + (60 * j) / n, height(i, j)];
    });

  describe.each(MODELS)('with %s', (_, model) => {
    it.each([
      [0.5, 1.1],
      [0.5, 1],
      [0.5, 1.04],
      [0.5, 0.8],
      [0.5, 0.27],
      [0.8, 0.5],
      [1, 0.5],
      [1.1, 0.5],
      [1.5, 0.5],
    ])('keeps every point in a fit of a top at %f with its middle at %f', async (level, middle) => {
      const { first } = await checked(
        model,
        grid((i, j) => (i || j ? level : middle)),
        { bestFit: true },
      );
      expect(first).toMatchObject({ pass: false, points: 25, value: near(Math.abs(level - middle), 4) });
    });

    it('does not lay the two levels of a top on the two sides', async () => {
      for (const n of [5, 9, 45]) {
        const { first } = await checked(
          model,
          grid((i, j) => (Math.max(Math.abs(i), Math.abs(j)) < n / 3 ? 1 : 0.5), n),
          { bestFit: true },
        );
        expect(first).toMatchObject({ pass: false, points: n * n, value: near(0.5, 3) });
      }
    });

    it('takes scattered bumps as high as the wall for faults, and a sparse underside for what it is', async () => {
      const isOdd = (i, j) => !(i % 4) && !(j % 4);
      expect(
        (
          await checked(
            model,
            grid((i, j) => (isOdd(i, j) ? 1 : 0.5), 11),
            { bestFit: true },
          )
        ).first,
      ).toMatchObject({ points: 121, value: near(0.5, 3) });
      expect(
        (
          await checked(
            model,
            grid((i, j) => (isOdd(i, j) ? 1 : 1.5), 11),
            { bestFit: true },
          )
        ).first,
      ).toMatchObject({ pass: true, value: near(0, 6) });
    });

    it.each([
      [0, 0.4],
      [0, 3],
      [0.3, 0],
      [0.3, 0.2],
      [5, 2],
      [20, 300],
    ])('still fits both sides, turned by %f° and lifted by %f', async (degrees, lift) => {
      const random = seededRandom(7);
      const [cos, sin] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
      const points = Array.from({ length: 400 }, (_, i) => [2 + 96 * random(), 2 + 76 * random(), i % 2 ? 0.5 : 0]).map(([x, y, z]) => [
        cos * x - sin * z,
        y,
        sin * x + cos * z + lift,
      ]);
      const { first, pass } = await checked(model, points, { bestFit: true });
      expect([pass, first.points >= 200, first.value]).toEqual([true, true, near(0, 6)]);
    });
  });

  it('warns first of a dent that is nearer to the unbanded side, and not of scatter there', async () => {
    const { notes } = await checked(
      MODELS[0][1],
      grid((i, j) => (i || j ? 0.5 : 0.1)),
    );
    expect(notes[0]).toMatch(/^NOT JUDGED: 1 point .* 0.1 mm from face 4 .* point 12 is 0.4 mm behind the banded face 5/);
    expect(
      (
        await checked(
          MODELS[0][1],
          grid((i, j) => (i || j ? 0.5 : -0.2)),
        )
      ).notes[0],
    ).toMatch(/^NOT JUDGED: 1 point .* 0.2 mm from face 4 of [^.]*\.$/);
    expect(
      (
        await checked(
          MODELS[0][1],
          grid((i, j) => (i || j ? 0.5 : 0.01)),
        )
      ).told,
    ).not.toMatch(/NOT JUDGED/);
  });
});

describe('curves that lie on faces', () => {
  it('are told of by annotate, and fail a check with the remedy, in words that need no command line', async () => {
    const model = modelOf(
      { geometry: SHEET, name: 'skin' },
      bezierCurve([
        [0, 5, 0],
        [10, 5, 0],
      ]),
    );
    const [all, skin] = [await annotate(model, { profile: 1 }), await annotate(model, { profile: 1, name: ['skin'] })];
    expect([all.report.notes, skin.report.notes]).toEqual([[expect.stringMatching(/1 curve got a band/)], []]);
    const { pass, characteristics } = await checked(all.model, [[2, 2, 0]]);
    expect([pass, characteristics[1].reason]).toEqual([false, expect.stringMatching(/no measured point.*select them/)]);
    expect((await checked(all.model, [[2, 2, 0]], { name: ['skin'] })).pass).toBe(true);
    expect((await checked(model, [[2, 2, 0]], { profile: 1 })).told).toMatch(/^[^-]*select them alone[^-]*$/);
  });
});

describe('checkForm', () => {
  const SADDLE = [
    [0, 0, 0],
    [9, 9, 0],
    [0, 9, 0.01],
    [9, 0, 0.01],
    [4, 4, 0.005],
  ];

  it('judges only if there is a tolerance', async () => {
    const reports = await Promise.all(
      [undefined, '10um', '9um'].map(async (tolerance) => (await checkForm(SADDLE, { form: 'flatness', tolerance, units: 'mm' })).report),
    );
    expect(reports.map(({ pass, characteristics: [{ value, outside }] }) => [pass, value, outside])).toEqual([
      [true, near(0.01), 0],
      [true, near(0.01), 0],
      [false, near(0.01), 4],
    ]);
    for (const report of reports) expect(findSchemaFault('report-check', JSON.parse(JSON.stringify(report)))).toBeUndefined();
  });

  it.each([
    [{ form: 'roundness' }, /form must be/],
    [{ form: 'flatness', axis: [0, 0, 1] }, /no axis/],
    [{ form: 'circularity', axis: [0, 0, 0] }, /not all zero/],
    [{ form: 'flatness', tolerance: '5um' }, /give their units/],
  ])('refuses %j', async (options, message) => {
    await expect(checkForm(SADDLE, options)).rejects.toThrow(message);
  });
});
