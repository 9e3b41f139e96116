/** What reduce does for the angle, and with `simplify` and `trims`. */
import { describe, expect, it } from 'vitest';
import { curveDomain, isCurve, surfaceDomain } from '../../src/geometry/domain.js';
import { curveDerivatives, curvePoint, surfaceDerivatives, surfacePoint } from '../../src/geometry/evaluate.js';
import { formOf } from '../../src/geometry/spline/form.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { IDENTITY, transformVector } from '../../src/geometry/transform.js';
import { angleBetween, cross, distance } from '../../src/geometry/vector.js';
import { parseModel, readModel, reduce, renderHtmlReport, stringifyModel, writeModel } from '../../src/index.js';
import { findSchemaFault } from '../../src/schemas.js';
import { curve as stepCurve, partOf, patched, read, WAVE } from '../formats/step/files.js';
import { circle, meridian, modelOf, nurbsCurve, quintic, revolved, sheetOf, wavyPatch } from '../support/plain-shapes.js';
import { polygon, prism, roundHole } from '../support/prism.js';

const steps = (count, [from, to]) => Array.from({ length: count }, (_, i) => from + ((to - from) * (i + 0.5)) / count);

/** In degrees, on a grid. */
function sampledTurn(a, b, transform = IDENTITY) {
  const places = isCurve(a)
    ? steps(600, curveDomain(a)).map((t) => [t])
    : steps(40, surfaceDomain(a)[0]).flatMap((u) => steps(40, surfaceDomain(a)[1]).map((v) => [u, v]));
  const normalOf = (shape, [u, v]) => {
    const [, du, dv] = (isCurve(shape) ? curveDerivatives(shape, u, 1) : surfaceDerivatives(shape, u, v, 1)).map((d) =>
      transformVector(transform, d),
    );
    return dv ? cross(du, dv) : du;
  };
  return (Math.max(...places.map((at) => angleBetween(normalOf(a, at), normalOf(b, at)))) * 180) / Math.PI;
}

async function reduced(geometry, options, rest?) {
  const { model, report } = await reduce(modelOf({ a: geometry }, rest), options);
  expect(findSchemaFault('report-reduce', JSON.parse(JSON.stringify(report)))).toBeUndefined();
  return { geometry: model.objects[0].geometry, row: report.objects[0], report, model };
}

const patchOf = (pointOf) =>
  bezierSurface([0, 1, 2, 3, 4, 5].map((i) => [0, 1, 2, 3, 4, 5].map((j) => pointOf(i / 5, j / 5, Math.sin(2 * i + j * j)))));

describe('the angle', () => {
  const line = bezierCurve([
    [0, 0, 0],
    [20, 3, 1],
  ]);
  const SHAPES = {
    curve: quintic,
    patch: wavyPatch(5, 5),
    'patch that keeps u': wavyPatch(2, 6),
    sphere: revolved(meridian),
    revolution: {
      type: 'revolution',
      profile: quintic,
      axis: [
        [0, -40, 0],
        [1, -40, 0],
      ],
      angles: [0, 2],
      domain: [0, 1],
      transposed: false,
    },
    'oblique sum': { type: 'sum', curves: [quintic, line], offset: [0, 0, 0] },
    'near fold': patchOf((u, v, wave) => [100 * (u + 0.2 * v - 0.6) ** 2 + wave, 60 * v, 0.5 * u]),
    'stacked curve': bezierCurve([
      [0, 0, 0],
      [0, 0, 0],
      [0, 0, 0],
      [20, 10, 3],
      [30, -10, 0],
      [50, 0, 0],
      [50, 0, 0],
    ]),
  };

  it.each(Object.entries(SHAPES))('holds by default on a %s, which the distance alone lets turn', async (name, source) => {
    const options = { tolerance: 0.5, polynomial: name === 'sphere' };
    const [free, held] = [await reduced(source, { ...options, angle: false }), await reduced(source, options)];
    expect([free.row.angle, free.report.angle, held.report.angle]).toEqual([undefined, undefined, 0.5]);
    expect(sampledTurn(source, free.geometry)).toBeGreaterThan(0.5);
    expect(sampledTurn(source, held.geometry)).toBeLessThanOrEqual(held.row.angle);
    expect(held.row.angle).toBeLessThanOrEqual(0.5);
  });

  it('costs nothing where the distance gives it', async () => {
    const [free, held] = await Promise.all([false, undefined].map((angle) => reduced(wavyPatch(5, 5), { tolerance: 1e-4, angle })));
    expect(held.geometry).toEqual(free.geometry);
  });

  it('leaves out the source’s own fold, and says so', async () => {
    const { row, report } = await reduced(
      patchOf((u, v, wave) => [100 * (u + 0.2 * v - 0.6) ** 2 + wave, 60 * v, 0]),
      { tolerance: 0.05 },
    );
    expect(row).toMatchObject({ angle: expect.closeTo(0, 1), leftOut: [{ parameter: [expect.any(Number), expect.any(Number)] }] });
    expect(row.leftOut[0].area).toBeLessThan(0.01);
    expect(report.caveats).toEqual([expect.stringMatching(/leaves out at most [\d.]+ mm² of 1 surface/)]);
  });

  it('spends no points on what is trimmed away', async () => {
    const surface = SHAPES['near fold'];
    const whole = sheetOf(surface);
    const shrunk = ({ curve, ...trim }) => ({ ...trim, curve: { ...curve, points: curve.points.map((x, at) => (at % 3 ? x : 0.2 * x)) } });
    const strip = {
      ...whole,
      faces: [{ ...whole.faces[0], loops: [{ kind: 'outer', trims: whole.faces[0].loops[0].trims.map(shrunk) }] }],
    };
    const pointsOf = async (brep, angle?) =>
      formOf((await reduced(brep, { tolerance: 0.05, angle })).geometry.faces[0].surface).controlPoints;
    expect(await pointsOf(strip)).toBeLessThan((await pointsOf(whole)) / 2);
  });

  it.each(['3dm', 'json', 'glb'])('is half the angle tolerance that a .%s file holds', async (format) => {
    const { bytes } = await writeModel(modelOf({ a: quintic }, { angleTolerance: 0.1 }), `a.${format}`);
    const { report } = await reduce(await readModel(bytes, `a.${format}`), { tolerance: 1 });
    expect(report.angle).toBe(0.05);
    expect(report.objects[0].angle).toBeLessThanOrEqual(0.05);
  });

  it('has no default at degree 1, and can be asked for there', async () => {
    expect((await reduced(quintic, { degree: 1, tolerance: 1 })).report.angle).toBeUndefined();
    const { geometry, row } = await reduced(quintic, { degree: 1, tolerance: 1, angle: 3 });
    expect(sampledTurn(quintic, geometry)).toBeLessThanOrEqual(row.angle);
    expect(row.angle).toBeLessThanOrEqual(3);
  });

  it('fails an object that cannot have it only if the user gave it', async () => {
    const [lenient, strict] = [await reduced(quintic, {}, { angleTolerance: 2e-14 }), await reduced(quintic, { angle: 1e-14 })];
    expect(lenient.row).toMatchObject({ status: 'reduced', angleReason: expect.stringMatching(/turns by/) });
    expect([lenient.row.angle, lenient.report.pass, lenient.report.caveats[0]]).toEqual([
      undefined,
      true,
      expect.stringMatching(/not proved for 1 object/),
    ]);
    expect([strict.row.status, strict.report.pass, strict.geometry]).toEqual(['failed', false, quintic]);
    expect(await renderHtmlReport({ title: 'a', report: lenient.report, source: modelOf({ a: quintic }), result: lenient.model })).toMatch(
      /class="caveat">The angle is not proved/,
    );
  });

  it('holds as a block that is scaled unevenly places it', async () => {
    const transform = [0.05, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
    const source = modelOf(
      { a: { geometry: quintic, block: 'b' }, i: { type: 'instance', instanceOf: 'b', transform } },
      { blocks: [{ id: 'b' }] },
    );
    const { model, report } = await reduce(source, { tolerance: 1 });
    expect(sampledTurn(quintic, model.objects[0].geometry, transform)).toBeLessThanOrEqual(report.objects[0].angle);
    expect(report.objects[0].angle).toBeLessThanOrEqual(0.5);
  });

  it('holds for the surface that a STEP file sweeps from a profile', async () => {
    const direction = [1, 0, 0.05];
    const swept = `#90=SURFACE_OF_LINEAR_EXTRUSION('',#100,#91);#91=VECTOR('',#92,1.);#92=DIRECTION('',(1.,0.,0.05));\n${stepCurve(100)}`;
    const { text, report } = await patched(partOf([90], swept), { tolerance: 0.1 });
    const [profile] = [...(await read(text)).origin.stored.values()][0].splines;
    const sweep = (curve) => ({ type: 'sum', curves: [curve, bezierCurve([[0, 0, 0], direction])], offset: [0, 0, 0] });
    expect(sampledTurn(sweep(bezierCurve(WAVE)), sweep(profile.geometry))).toBeLessThanOrEqual(report.objects[0].angle);
    expect(report.objects[0].angle).toBeLessThanOrEqual(0.5);
  });

  it('cuts one Bézier piece only if the user gave it', async () => {
    const options = { method: 'minimax', tolerance: 20 };
    expect((await reduced(quintic, options)).row).toMatchObject({
      controlPoints: { after: 4 },
      angleReason: expect.stringMatching(/turns by/),
    });
    for (const more of [{ angle: 0.5 }, { tolerance: 0.5 }]) {
      const { geometry, row } = await reduced(quintic, { ...options, ...more });
      expect(sampledTurn(quintic, geometry)).toBeLessThanOrEqual(Math.min(row.angle, 0.5));
    }
  });

  it.each([
    ['2°', 2],
    [' ２ deg', 2],
    ['.5', 0.5],
    ['OFF', undefined],
  ])('reads %j', async (angle, degrees) => expect((await reduced(quintic, { angle })).report.angle).toBe(degrees));

  it.each([0, -1, 61, NaN, '0,5', '1rad', '', true])('refuses %j', (angle) =>
    expect(reduced(quintic, { angle })).rejects.toThrow(/the angle must be/),
  );
});

describe('simplify', () => {
  const knotsOf = (count) => [0, 0, 0, ...Array.from({ length: count - 2 }, (_, i) => i / (count - 3)), 1, 1, 1];
  const sitesOf = (count) =>
    Array.from(
      { length: count },
      (_, i) =>
        knotsOf(count)
          .slice(i + 1, i + 4)
          .reduce((a, b) => a + b) / 3,
    );
  const dense = nurbsCurve(
    3,
    knotsOf(200),
    sitesOf(200).map((t) => [100 * t, 10 * Math.sin(9 * t), 0]),
  );
  const cylinder = revolved(
    nurbsCurve(
      3,
      knotsOf(100),
      sitesOf(100).map((t) => [20 + Math.sin(5 * t), 0, 50 * t]),
    ),
  );
  const arc = { type: 'arc', centre: [0, 5, 0], xAxis: [-1, 0, 0], yAxis: [0, -1, 0], radius: 5, angles: [0, Math.PI / 2], domain: [0, 1] };

  it('is needed to touch what meets the target, and the row says why', async () => {
    expect((await reduced(dense, { tolerance: 0.01 })).row).toMatchObject({ status: 'unchanged', reason: 'it already meets the target' });
    const { geometry, row } = await reduced(dense, { tolerance: 0.01, simplify: true });
    expect(row.controlPoints.after).toBeLessThan(20);
    expect(Math.max(...steps(999, [0, 1]).map((t) => distance(curvePoint(dense, t), curvePoint(geometry, t))))).toBeLessThanOrEqual(
      row.bound,
    );
    expect(sampledTurn(dense, geometry)).toBeLessThanOrEqual(row.angle);
  });

  it('keeps circles exact, on a surface and in a polycurve', async () => {
    const { geometry } = await reduced(cylinder, { tolerance: 0.01, simplify: true });
    expect(formOf(geometry).controlPoints).toBeLessThan(9 * 12);
    const radii = steps(20, surfaceDomain(geometry)[0]).map((u) => Math.hypot(...surfacePoint(geometry, u, 0.3).slice(0, 2)));
    expect(Math.max(...radii) - Math.min(...radii)).toBeLessThan(1e-12);
    const chain = {
      type: 'polycurve',
      segments: [arc, dense].map((curve) => ({ curve, range: [0, 1] })),
      breaks: Float64Array.of(0, 1, 2),
    };
    const { segments } = (await reduced(chain, { tolerance: 0.01, simplify: true })).geometry;
    expect([segments[0].curve, formOf(segments[1].curve).controlPoints < 20]).toEqual([arc, true]);
  });

  it('drops the vertices of a polyline that are in line, and keeps its corners', async () => {
    const points = [0, 1, 2, 3, 4, 5, 6].map((k) => [Math.min(k, 3), Math.max(0, k - 3), 0]);
    const { geometry } = await reduced(nurbsCurve(1, [0, 0, 1, 2, 3, 4, 5, 6, 6], points), { simplify: true });
    expect([...geometry.points]).toEqual([0, 0, 0, 3, 0, 0, 3, 3, 0]);
  });

  it.each([
    ['a circle', circle(0.1)],
    ['an interval net', { ...dense, radii: dense.points.map(() => 0.1) }],
    ['a lean curve', bezierCurve(WAVE.slice(0, 4))],
  ])('leaves %s', async (_, source) => {
    const { geometry, row } = await reduced(source, { tolerance: 1, simplify: true });
    expect([geometry === source, row.status]).toEqual([true, 'unchanged']);
  });

  it('patches a STEP file', async () => {
    const { bytes } = await writeModel(modelOf({ a: dense }), 'a.step');
    const { text, report } = await patched(bytes, { tolerance: 0.01, simplify: true });
    expect(formOf((await read(text)).objects[0].geometry).controlPoints).toBe(report.objects[0].controlPoints.after);
    expect(report.objects[0].controlPoints.after).toBeLessThan(20);
  });
});

describe('trims', () => {
  const plate = prism(
    [
      polygon([
        [0, 0],
        [100, 0],
        [100, 40],
        [0, 40],
      ]),
      roundHole([50, 20], 12),
    ],
    5,
  );
  const trimsOf = ({ faces }) =>
    faces.flatMap((face) => face.loops.flatMap(({ trims }) => trims.map(({ curve }) => ({ curve, surface: face.surface }))));

  it('stay as they are unless asked for, with a note', async () => {
    const { geometry, report } = await reduced(plate, { polynomial: true });
    expect(trimsOf(geometry).filter(({ curve }) => curve.weights)).toHaveLength(8);
    expect(report.notes.join()).toMatch(/8 of them have.*--trims/);
  });

  it('meet the target, with their move in space within the bound, in a Brep that openNURBS calls valid', async () => {
    const { model, row } = await reduced(plate, { polynomial: true, trims: true, tolerance: 0.01 });
    const { geometry } = (await readModel((await writeModel(model, 'a.3dm')).bytes, 'a.3dm')).objects[0];
    const [before, after] = [plate, geometry].map(trimsOf);
    expect([geometry.defect, after.filter(({ curve }) => formOf(curve).rational)]).toEqual([undefined, []]);
    const placed = ({ curve, surface }, t) => surfacePoint(surface, ...curvePoint(curve, t).slice(0, 2));
    const move = Math.max(...before.flatMap((trim, i) => steps(50, [0, 1]).map((t) => distance(placed(trim, t), placed(after[i], t)))));
    expect(move).toBeLessThanOrEqual(row.bound);
    expect(row.bound).toBeLessThanOrEqual(0.01);
    expect(row.edgeTolerance.after).toBeGreaterThan(move);
  });
});

it('warns of a tolerance that can open gaps past the model’s own', async () => {
  const pair = parseModel(stringifyModel(modelOf({ a: wavyPatch(5, 5), b: wavyPatch(5, 4) }, { tolerance: 0.01 })));
  expect((await reduce(pair, { tolerance: 0.05 })).report.notes).toEqual([
    expect.stringMatching(/^Gaps can open by up to 0.0\d+ mm.*0.01 mm/),
  ]);
  expect((await reduce(pair, { tolerance: 0.005 })).report.notes).toEqual([]);
});
