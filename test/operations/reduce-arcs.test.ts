/** `reduce` with `arcs`: the shape of its chains, and their way through each format. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readModel, reduce, verify, writeModel } from '../../src/index.js';
import * as iges from '../formats/iges/files.js';
import * as step from '../formats/step/files.js';
import { KINDS, apart, halvedBiarcs, pieceAt, piecesIn, planeCurve, splineAt, tangentAt } from '../support/chains.js';
import { circle, modelOf, nurbsCurve, quintic, wavyPatch } from '../support/plain-shapes.js';

async function chained(a, options = {}) {
  const { model, report } = await reduce(modelOf({ a }), { arcs: true, tolerance: 0.01, ...options });
  return { pieces: piecesIn(model.objects[0].geometry), row: report.objects[0], report, model };
}

const kinksOf = (pieces) => pieces.slice(1).map((piece, i) => apart(tangentAt(pieces[i], 1), tangentAt(piece, 0)));
const wave = planeCurve({ seed: 3, kind: 'wave', degree: 5 });

it('any plane curve becomes one unbroken chain with its ends, within the tolerance', () =>
  fc.assert(
    fc.asyncProperty(
      fc.nat(),
      fc.constantFrom(...KINDS),
      fc.constantFrom(2, 3, 7),
      fc.constantFrom(1, 0.01),
      async (seed, kind, degree, tolerance) => {
        const source = planeCurve({ seed, kind, degree, tilt: seed % 2 });
        const { pieces, row } = await chained(source, { tolerance, angle: false });
        expect(row).toMatchObject({ status: 'reduced', hausdorff: true });
        expect(row.bound).toBeLessThanOrEqual(tolerance);
        const [first, last] = [degree, -degree - 1].map((at) => splineAt(source, source.knots.at(at)));
        const ends = [first, ...pieces.map((piece) => pieceAt(piece, 1))];
        const gaps = [...pieces.map((piece) => pieceAt(piece, 0)), last].map((start, i) => apart(start, ends[i]));
        expect(Math.max(...gaps)).toBeLessThan(1e-8);
      },
    ),
    { numRuns: 30 },
  ));

it('needs at most 0.7 times the pieces of halving with biarcs, and they are tangent', async () => {
  let [ours, theirs] = [0, 0];
  for (let seed = 0; seed < 6; seed++) {
    const source = planeCurve({ seed, kind: 'wave' });
    const { pieces } = await chained(source, { angle: false });
    expect(Math.max(...kinksOf(pieces))).toBeLessThan(3e-6);
    [ours, theirs] = [ours + pieces.length, theirs + halvedBiarcs(source, 0.01)];
  }
  expect(ours / theirs).toBeLessThanOrEqual(0.7);
});

it('a spline that is a circle becomes that circle', async () => {
  const { pieces, row } = await chained(circle(7));
  expect(pieces).toMatchObject([{ type: 'arc', radius: expect.closeTo(7, 12), angles: [0, 2 * Math.PI] }]);
  expect(row.bound).toBeLessThan(1e-10);
});

it('a spline of lines and an arc becomes those, with its corner', async () => {
  const points = [
    [0, 0],
    [10, 0],
    [20, 0],
    [25, 0],
    [25, 5],
    [25, 10],
    [25, 15],
    [15, 20],
    [5, 25],
  ].map(([x, y]) => [x, y, 0]);
  const { pieces } = await chained(nurbsCurve(2, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], points, [1, 1, 1, Math.SQRT1_2, 1, 1, 1, 1, 1]));
  expect(pieces.map(({ radius }) => radius)).toEqual([undefined, expect.closeTo(5, 10), undefined, undefined]);
  expect(apart(pieceAt(pieces[3], 0), [25, 15, 0])).toBeLessThan(1e-12);
});

it('corners stay, and a smooth closed curve is tangent at its seam', async () => {
  const cornered = planeCurve({ seed: 2, kind: 'corners', count: 10 });
  const { pieces } = await chained(cornered);
  const corners = kinksOf(pieces).flatMap((kink, i) => (kink > 3e-6 ? [pieceAt(pieces[i], 1)] : []));
  expect(corners.map((corner, i) => apart(corner, splineAt(cornered, 1 + 3 * i)))).toEqual([expect.closeTo(0, 9), expect.closeTo(0, 9)]);
  const ring = (await chained(planeCurve({ seed: 2, kind: 'periodic' }))).pieces;
  expect(Math.max(...kinksOf([...ring, ring[0]]))).toBeLessThan(3e-6);
});

it('keeps an angle that is asked for', async () => {
  const [free, held] = [await chained(wave, { tolerance: 0.1 }), await chained(wave, { tolerance: 0.1, angle: 0.3 })];
  expect(free.row.angle).toBeUndefined();
  expect(held.row.angle).toBeLessThanOrEqual(0.3);
  // The arcs cross the curve most steeply at their joints.
  let t = 0;
  const turns = held.pieces.slice(0, -1).map((piece) => {
    const gapAt = (at) => apart(splineAt(wave, at), pieceAt(piece, 1));
    for (let step = 0.01; step > 1e-9; step /= 4) while (gapAt(t + 2 * step) < gapAt(t + step)) t += step;
    const [a, b] = [splineAt(wave, t), splineAt(wave, t + 1e-7)];
    return (
      (apart(
        tangentAt(piece, 1),
        b.map((x, c) => (x - a[c]) / apart(a, b)),
      ) *
        180) /
      Math.PI
    );
  });
  expect(Math.max(...turns)).toBeGreaterThan(0.1);
  expect(Math.max(...turns)).toBeLessThanOrEqual(held.row.angle);
});

it('leaves a space curve as it is with the reason, reduces a surface, and says so in the verdict', async () => {
  const { model, report } = await reduce(modelOf({ quintic, wave, patch: wavyPatch(4, 1) }), { arcs: true, tolerance: 0.1, angle: false });
  expect(model.objects[0].geometry).toBe(quintic);
  expect(report.objects).toMatchObject([
    { status: 'skipped', reason: expect.stringMatching(/space curve/) },
    { hausdorff: true },
    { status: 'reduced' },
  ]);
  expect(report.caveats.join()).toMatch(/1 curve the bound is on the Hausdorff distance.*Not turned into arcs: 1 curve/);
});

it('leaves a chain as it is, and fails on a tolerance that rounding would swamp', async () => {
  const { model } = await chained(wave);
  expect((await chained(model.objects[0].geometry)).row).toMatchObject({ status: 'unchanged', bound: 0 });
  expect((await chained(wave, { tolerance: 1e-13 })).row).toMatchObject({ status: 'failed', reason: expect.stringMatching(/rounding/) });
});

describe.each(['json', '3dm', 'glb', 'step', 'igs', 'dxf'])('in a .%s file', (format) => {
  const saved = async (model) => readModel((await writeModel(model, `a.${format}`)).bytes, `a.${format}`);
  const given = modelOf({ wave, circle: circle(5), ring: planeCurve({ seed: 2, kind: 'periodic', count: 4, tilt: 1 }) });

  it.each([
    ['another format', async () => given],
    ['its own', () => saved(given)],
  ])('chains from %s are arcs, and are proved again', async (_, make) => {
    const source = await make();
    const { model, report } = await reduce(source, { arcs: true, tolerance: 0.1, format, angle: false });
    const result = await saved(model);
    const arcs = result.objects.map(({ geometry }) => piecesIn(geometry).filter(({ type }) => type === 'arc').length);
    expect(arcs).toEqual(report.objects.map(({ pieces }) => pieces.arcs));
    const proved = (await verify(source, result, { tolerance: 0.1, angle: false })).report;
    expect(proved.objects).toMatchObject(Array(3).fill({ verdict: 'proved', hausdorff: true }));
    expect(proved.caveats.join()).toMatch(/Hausdorff/);
    expect((await verify(source, result, { tolerance: 0.02, angle: false })).report.objects[0].verdict).toBe('refuted');
    expect((await verify(model, result, { tolerance: 1e-6, angle: false })).report.pass).toBe(true);
  });
});

it('in STEP a loose curve keeps its number and name, in any unit of angle, and one that is built on stays a spline', async () => {
  const data = `#40=GEOMETRIC_CURVE_SET('',(#41,#50,#70));
#41=TRIMMED_CURVE('rim',#42,(PARAMETER_VALUE(10.)),(PARAMETER_VALUE(200.)),.T.,.PARAMETER.);
#42=ELLIPSE('',#13,4.,2.);
${step.curve(50)}
#60=SURFACE_OF_LINEAR_EXTRUSION('',#50,#61);
#61=VECTOR('',#12,1.);
${step.curve(70, step.WAVE, 'wave')}`;
  const source = await step.read(step.partOf([40], data, 2));
  const { model, report } = await reduce(source, { arcs: true, tolerance: 0.01, format: 'step', angle: false });
  const text = step.textOf((await writeModel(model, 'a.step')).bytes);
  const entities = step.entitiesOf(text);
  expect([41, 50, 70].map((id) => entities.get(id).split(',')[0])).toEqual([
    "#41=COMPOSITE_CURVE('rim'",
    "#50=B_SPLINE_CURVE_WITH_KNOTS(''",
    "#70=COMPOSITE_CURVE('wave'",
  ]);
  expect([13, 42, 71].map((id) => entities.has(id))).toEqual([true, false, false]);
  expect(report.caveats.join()).toMatch(/Not turned into arcs: 1 curve/);
  expect((await verify(source, await step.read(text), { tolerance: 0.01 })).report.pass).toBe(true);
});

it('in IGES a placed composite keeps its number, level and name, and a curve that is shared stays a spline', async () => {
  const part = [iges.curve(iges.WAVE), iges.PART];
  const text = iges.igesOf([
    '124,0.,-2.,0.,5.,2.,0.,0.,0.,0.,0.,2.,1.',
    part,
    ['110,50.,2.,0.,50.,30.,0.', iges.PART],
    ['102,2,3,5,0,1,9', { matrix: 1, level: 4 }],
    ['406,1,4Hkeel', { form: 15 }],
    part,
    '102,1,11',
    '102,1,11',
  ]);
  const source = await iges.read(text);
  const written = await iges.written((await reduce(source, { arcs: true, tolerance: 0.01, format: 'igs' })).model);
  const [entities, result] = [iges.entitiesOf(written), await iges.read(written)];
  expect([3, 5, 7, 11].map((id) => entities.get(id).fields[0])).toEqual([0, 0, 102, 126]);
  expect(result.objects).toMatchObject([{ id: 'D7', name: 'keel', layer: 'Level 4' }, { id: 'D13' }, { id: 'D15' }]);
  expect((await verify(source, result, { tolerance: 0.01 })).report.objects.map(({ verdict }) => verdict)).toEqual(Array(3).fill('proved'));
});

it('in IGES a curve whose scale is not known does not become arcs', async () => {
  const group = ['402,1,3', { form: 7, matrix: 1 }];
  const source = await iges.read(iges.igesOf(['124,9.,0.,0.,0.,0.,9.,0.,0.,0.,0.,9.,0.', iges.curve(iges.WAVE), group]));
  const { report } = await reduce(source, { arcs: true, tolerance: 0.01, format: 'igs' });
  expect([report.pass, report.objects.some(({ pieces }) => pieces)]).toEqual([false, false]);
});
