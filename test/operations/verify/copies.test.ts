import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { curveBreaks, curveDomain, surfaceBreaks, surfaceDomain } from '../../../src/geometry/domain.js';
import { rationalisedSurface } from '../../../src/proof/rationalised.js';
import { reduce } from '../../../src/index.js';
import { pairNearest } from '../../../src/operations/verify/nearest.js';
import { fileOf, quintic as rhinoQuintic, read, rhino } from '../../formats/rhino/support.js';
import { curveOnto, randomRange, scrambled, surfaceOnto } from '../../support/copies.js';
import { Exact, exactPoint } from '../../support/exact.js';
import { hardArc, hardCurve, hardSurface, hardship, parameterIn } from '../../support/hard-shapes.js';
import { circle, modelOf, quintic, sheetOf, vaseProfile, wavyPatch } from '../../support/plain-shapes.js';
import { polygon, prism, roundHole } from '../../support/prism.js';
import { seededRandom } from '../../support/random.js';
import { instance, reportOn, rowOn, shifted, verdictsOf } from './support.js';

const revolution = (profile) => ({
  type: 'revolution',
  profile,
  axis: [
    [0, 0, 0],
    [0, 0, 1],
  ],
  angles: [0.3, 2],
  domain: [0, 1],
  transposed: false,
});

describe("a copy's bound holds under the exact map of its parameters", () => {
  const exactly = (t, [a, b], [c, d]) => Exact.of(t).sub(a).div(Exact.of(b).sub(a)).mul(Exact.of(d).sub(c)).add(c);

  it.each([
    ['a curve', (options) => hardCurve(options, 4), 12],
    ['a surface', (options) => hardSurface(options, [3, 2]), 25],
    ['an arc', hardArc, 3],
    ['a revolution', (options) => revolution(hardCurve({ ...options, offset: 0 }, 2)), 4],
    ['a sum', (options) => ({ type: 'sum', curves: [hardCurve(options, 2), hardArc(options)], offset: [1, 2, 3] }), 4],
  ])('for %s', (_, shapeOf, numRuns) =>
    fc.assert(
      fc.asyncProperty(hardship, async (options) => {
        const [shape, random] = [shapeOf(options), seededRandom(options.seed)];
        const isCurve = ['curve', 'arc'].includes(shape.type);
        const [domains, breaks] = isCurve ? [[curveDomain(shape)], [curveBreaks(shape)]] : [surfaceDomain(shape), surfaceBreaks(shape)];
        const [ranges, swap] = [domains.map(() => randomRange(random)), !isCurve && random() < 0.5];
        const copy = isCurve ? curveOnto(shape, ranges[0]) : surfaceOnto(shape, ranges, swap);
        const { verdict, bound } = await rowOn(shape, copy, 0.01);
        // Rounding a knot of a span that is a billionth wide really moves a rational shape, at equal parameters.
        expect(options.knots === 'narrow' && options.decades ? ['proved', 'undecided'] : ['proved']).toContain(verdict);
        for (let i = 0; i < 4; i++) {
          const at = breaks.map((along) => parameterIn(random, along));
          const there = at.map((t, d) => exactly(t, domains[d], ranges[d]));
          const [a, b] = [exactPoint(shape, at), exactPoint(copy, swap ? there.reverse() : there)];
          expect(Math.hypot(...a.map((x, c) => x.truncated().sub(b[c].truncated()).toNumber()))).toBeLessThanOrEqual(bound);
        }
      }),
      { numRuns },
    ),
  );
});

it('proves what openNURBS reversed and gave another domain, under new ids', async () => {
  const sphere = () => new rhino.Sphere([1, 2, 3], 4).toNurbsSurface();
  const [curve, surface] = [rhinoQuintic(), sphere()];
  curve.reverse();
  curve.domain = [0.1, 0.7];
  surface.setDomain(1, [0.3, 11]);
  const report = await reportOn(await read(fileOf(7, [rhinoQuintic(), sphere()])), await read(fileOf(7, [surface, curve])), 1e-9);
  expect(report.objects).toMatchObject(Array(2).fill({ verdict: 'proved', reparametrised: true, pairedBy: 'shape' }));
  expect(report.notes).toEqual([expect.stringMatching(/^Paired by shape/), expect.stringMatching(/^Reversed/)]);
});

it('refutes a reversed copy by its real fault', async () => {
  const row = await rowOn(quintic, curveOnto(shifted(quintic, 0.25), [7, 2]));
  expect(row).toMatchObject({ verdict: 'refuted', reparametrised: true, witness: { distance: expect.closeTo(0.25, 9) } });
});

it('proves a triangle with its corners in another order', async () => {
  const triangle = (...points) => ({ type: 'triangle', degree: 1, points: Float64Array.from(points.flat()) });
  const corners = [
    [0, 0, 0],
    [4, 0, 1],
    [0, 3, 0],
  ];
  expect((await rowOn(triangle(...corners), triangle(corners[1], corners[2], corners[0]))).verdict).toBe('proved');
});

it('says that a distance is at equal parameters if the shapes are the same, and points to check', async () => {
  const surface = revolution(vaseProfile);
  const report = await reportOn({ a: surface }, { a: rationalisedSurface(surface).net });
  expect(report.objects[0]).toMatchObject({ verdict: 'refuted', reason: expect.stringMatching(/at equal parameters.*tolband check/) });
  expect(report.caveats).toEqual([expect.stringMatching(/at equal parameters.*tolband check/)]);
});

describe('a Brep', () => {
  const outline = polygon([
    [-9, -6],
    [9, -6],
    [9, 6],
    [-9, 6],
  ]);
  const solid = prism([outline, roundHole([-4, 0], 2), roundHole([4, 1], 2)], 5);
  const withFace = (brep, index, change) => ({ ...brep, faces: brep.faces.with(index, { ...brep.faces[index], ...change }) });

  it.each([1, 2, 3])('is proved with all its parts reparametrised and reordered (%i)', async (seed) => {
    expect(await rowOn(solid, scrambled(solid, seededRandom(seed)), 1e-9)).toMatchObject({ verdict: 'proved', reparametrised: true });
  });

  it('is proved after a reduction and then such a copy', async () => {
    const { model } = await reduce(modelOf({ a: solid }), { polynomial: true, tolerance: 0.001 });
    expect((await rowOn(solid, scrambled(model.objects[0].geometry, seededRandom(4)))).verdict).toBe('proved');
  });

  it('is not proved with a face turned round or moved, in order or not', async () => {
    const turned = withFace(solid, 2, { reversed: true });
    const moved = withFace(solid, 2, { surface: shifted(solid.faces[2].surface, 0.5, 1) });
    for (const copy of [(brep) => brep, (brep) => scrambled(brep, seededRandom(5))]) {
      expect(await rowOn(solid, copy(turned))).toMatchObject({ verdict: 'undecided', reason: 'face 2: it is turned round' });
      expect(await rowOn(solid, copy(moved))).toMatchObject({
        verdict: 'refuted',
        reason: expect.stringMatching(/^face 2 has moved 0\.5 /),
      });
    }
  });

  it('is not proved if a face is swapped and keeps its flag, which turns it round', async () => {
    const copy = scrambled(solid, seededRandom(6));
    const flipped = { ...copy, faces: copy.faces.map((face) => ({ ...face, reversed: !face.reversed })) };
    expect((await rowOn(solid, flipped)).reason).toMatch(/turned round/);
  });

  it('of one face stands for its surface, unless it is trimmed', async () => {
    const surface = wavyPatch(3, 2);
    const sheet = sheetOf(surface);
    expect((await rowOn(surface, scrambled(sheet, seededRandom(7)))).verdict).toBe('proved');
    const [{ trims }] = sheet.faces[0].loops;
    const cut = withFace(sheet, 0, {
      loops: [{ kind: 'outer', trims: trims.with(0, { ...trims[0], curve: shifted(trims[0].curve, 0.1, 1) }) }],
    });
    expect((await rowOn(cut, surface)).verdict).toBe('undecided');
  });
});

describe('under new ids', () => {
  it('objects are paired by shape, and a moved one by its name', async () => {
    const report = await reportOn(
      { a: circle(1), b: circle(2), c: { geometry: quintic, name: 'keel' } },
      { x: { geometry: shifted(quintic, 50), name: 'keel' }, y: circle(2), z: circle(1) },
    );
    expect(report.objects).toMatchObject([
      { verdict: 'proved', pairedWith: 'z', pairedBy: 'shape' },
      { verdict: 'proved', pairedWith: 'y', pairedBy: 'shape' },
      { verdict: 'refuted', pairedWith: 'x', pairedBy: 'name' },
    ]);
  });

  it('one object does not stand for two', async () => {
    expect(verdictsOf(await reportOn({ a: quintic, b: quintic }, { x: quintic }))).toEqual({ a: 'proved', b: 'refuted' });
  });

  it('blocks that hold the same shape are told apart by their places', async () => {
    const blocks = ([a, b], [x, y]) => ({
      [a]: { geometry: quintic, block: `${a} block` },
      [b]: { geometry: quintic, block: `${b} block` },
      [`${a} copy`]: instance(`${a} block`, x),
      [`${b} copy`]: instance(`${b} block`, y),
    });
    expect((await reportOn(blocks('ab', [10, 20]), blocks('xy', [20, 10]))).pass).toBe(true);
    expect((await reportOn(blocks('ab', [10, 20]), blocks('xy', [20, 10.01]))).pass).toBe(false);
  });

  it.each([
    ['distinct', (i) => [0, i, -i]],
    ['equal', () => [1, 2, 3]],
  ])('pairing %s shapes looks at few of them each', (_, featuresOf) => {
    let looks = 0;
    const counted = (features) => new Proxy(features, { get: (target, key) => (looks++, target[key]) });
    const all = Array.from({ length: 1000 }, (_, i) => featuresOf(i));
    const paired = pairNearest(
      all.map((features) => features.map((x) => x + 0.1)),
      all.map(counted),
      () => Infinity,
    );
    expect(paired).toEqual([...all.keys()]);
    expect(looks).toBeLessThan(300 * all.length);
  });
});
