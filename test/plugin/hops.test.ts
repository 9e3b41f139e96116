import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { afterAll, describe, expect, it } from 'vitest';
import { readModel, verify, writeModel } from '../../src/index.js';
import { bodyOf, FILLET, ROUNDED, without } from '../harmonic/bodies.js';
import { outputsOf, post, requestOf, rhino, sampledDeviation, serve } from '../support/hops.js';
import { circle, modelOf } from '../support/plain-shapes.js';
import { expectReduced, hopsAt, solidTests } from './solids.js';

const { url, close } = await serve();
afterAll(close);
const hops = hopsAt(url);

const quintic = (height) =>
  rhino.NurbsCurve.create(false, 5, [
    [0, 0, 0],
    [10, height, 5],
    [25, -20, 0],
    [40, 35, -10],
    [60, -5, 5],
    [80, 10, 0],
  ]);

describe('the sample solid comes back valid and within its bound', () => solidTests(url, 'samples/vase.3dm'));

it.each(['vase.step', 'vase.3dm'])('the whole-file route delivers %s as STEP, which verify proves', async (name) => {
  const body = readFileSync(`samples/${name}`);
  const { status, report, file } = await post(`${url}/files/reduce?polynomial&to=step`, body);
  const result = await readModel(Buffer.from(file, 'base64'), 'result.step');
  expect([status, report.objects[0].status, (await verify(await readModel(body, name), result)).report.pass]).toEqual([
    200,
    'reduced',
    true,
  ]);
});

it('the whole-file route writes IGES, and patches it', async () => {
  const first = await post(`${url}/files/convert?to=igs`, readFileSync('samples/vase.3dm'));
  const body = Buffer.from(first.file, 'base64');
  const { format, report, file } = await post(`${url}/files/reduce`, body);
  const [source, result] = await Promise.all([body, Buffer.from(file, 'base64')].map((bytes) => readModel(bytes, 'a.igs')));
  expect([format, report.objects[0].status, (await verify(source, result)).report.pass]).toEqual(['iges', 'reduced', true]);
});

it('the whole-file route turns the splines of a DXF file into arcs', async () => {
  const body = Buffer.from((await writeModel(modelOf({ ring: circle(5) }), 'a.dxf')).bytes);
  const { format, report, file } = await post(`${url}/files/reduce?arcs=true`, body);
  expect([format, report.objects[0].pieces]).toEqual(['dxf', { arcs: 1, lines: 0 }]);
  expect(Buffer.from(file, 'base64').toString()).toMatch(/^CIRCLE$/m);
});

describe('descriptions', () => {
  it('GET / lists the components, and each describes itself as Hops needs', async () => {
    const all = await (await fetch(url)).json();
    expect(all.map(({ Name }) => Name)).toEqual(['reduce', 'verify', 'enclose', 'fill', 'annotate', 'check', 'holes']);
    for (const listed of all) {
      const response = await fetch(url + listed.Uri);
      expect([response.headers.get('content-type'), await response.json()]).toEqual([expect.stringContaining('json'), listed]);
      for (const input of listed.Inputs) {
        expect('Default' in input, input.Name).toBe(!['Geometry', 'Curve', 'Point'].includes(input.ParamType));
      }
    }
    expect([all[0].Inputs, all[0].Outputs].map((list) => list.map(({ Name }) => Name))).toEqual([
      ['Geometry', 'Degree', 'Tolerance', 'Polynomial', 'Angle', 'Simplify', 'Trims', 'Arcs'],
      ['Result', 'Bound', 'Angle'],
    ]);
  });

  it('/io adds the names', async () => {
    expect(await post(`${url}/io`, { pointer: '/fill' })).toMatchObject({
      status: 200,
      CacheKey: 'fill',
      OutputNames: ['Patch', 'Residual', 'Report'],
    });
  });
});

describe('solving', () => {
  it('keeps the paths of a tree, and matches a list to its items', async () => {
    const { Result, Bound } = await hops('reduce', {
      Geometry: { '{0;2}': [quintic(9), quintic(30)], '{ 1; 0; }': [], '{4}': [quintic(5)] },
      Tolerance: [0.5, 0.001],
      Degree: {},
    });
    expect(Object.entries(Result).map(([path, items]) => [path, items.length])).toEqual([
      ['{0;2}', 2],
      ['{1;0}', 0],
      ['{4}', 2],
    ]);
    expect(Bound['{0;2}'][0]).toBeGreaterThan(0.01);
    expectReduced(quintic(30), Result['{0;2}'][1], Bound['{0;2}'][1], 0.001);
  });

  it('holds a curve to an angle, and simplifies', async () => {
    const { Result, Angle } = await hops('reduce', { Geometry: [quintic(9)], Tolerance: [0.5], Angle: [0.05, 5] });
    const [tight, wide] = Angle['{0}'];
    expect([tight > 0, tight <= 0.05, wide > 0.05, wide <= 5]).toEqual([true, true, true, true]);
    const dense = Result['{0}'][0];
    const light = (await hops('reduce', { Geometry: [dense], Tolerance: [0.5], Angle: [5], Simplify: [false, true] })).Result['{0}'];
    expect(light.map((curve) => curve.points().count < dense.points().count)).toEqual([false, true]);
  });

  it("takes the document's tolerance and units", async () => {
    const [bound] = (await hops('reduce', { Geometry: [quintic(9)] }, { absolutetolerance: 4e-5 })).Bound['{0}'];
    expect([bound <= 1e-5, bound > 5e-6]).toEqual([true, true]);
    expect((await hops('verify', { Source: [quintic(9)], Result: [quintic(10)] }, { modelunits: 'Inches' })).Verdict['{0}'][0]).toMatch(
      /^refuted: it has moved 0\.\d+ in at t/,
    );
  });

  it("gives verify's caveats in its verdict", async () => {
    const circle = rhino.ArcCurve.createFromCircle(new rhino.Circle(5));
    const { Proved, Verdict } = await hops('verify', { Source: [circle], Result: [circle.toNurbsCurve()] });
    expect([Proved['{0}'], Verdict['{0}']]).toEqual([[false], [expect.stringMatching(/^refuted: .*\. Refuted at equal parameters/)]]);
  });

  it('returns what cannot be done unchanged, with an error', async () => {
    const reply = await post(`${url}/solve`, requestOf('reduce', { Geometry: [quintic(9)], Tolerance: [1e-15] }));
    expect([reply.status, reply.errors, outputsOf(reply).Result['{0}'][0].degree]).toEqual([
      200,
      [expect.stringMatching(/^\{0\}\[0\]: .*rounding/)],
      5,
    ]);
  });

  it('passes a point through among the curves', async () => {
    const { Result, Bound } = await hops('reduce', { Geometry: [[1, 2, 3], quintic(9)] });
    expect([Result['{0}'][0], Bound['{0}'][0], Result['{0}'][1].degree]).toEqual([{ X: 1, Y: 2, Z: 3 }, 0, 3]);
  });

  it('encloses', async () => {
    const { Centre, Band, Width } = await hops('enclose', { Geometry: [quintic(9)], Tolerance: [0.1] });
    expect([Centre['{0;0}'][0].degree, Band['{0;0}'].length > 0, Width['{0}'][0] <= 0.1]).toEqual([3, true, true]);
    expect(sampledDeviation(quintic(9), Centre['{0;0}'][0])).toBeLessThan((Math.sqrt(3) * Width['{0}'][0]) / 2);
  });

  it('fills', async () => {
    const corners = [
      [9, 0, 0],
      [0, 9, 0],
      [0, 0, 9],
    ];
    const arcs = corners.map(
      (from, i) =>
        new rhino.ArcCurve.createFromArc(
          rhino.Arc.createFromPoints(
            from,
            from.map((x, c) => (x + corners[(i + 1) % 3][c]) * Math.SQRT1_2),
            corners[(i + 1) % 3],
          ),
        ),
    );
    const {
      Patch: {
        '{0}': [patch],
      },
      Residual,
    } = await hops('fill', { Curves: arcs, Degree: [4] });
    expect([patch.isValid, patch.degree(0), Residual['{0}'][0] > 0]).toEqual([true, 4, true]);
    expect(Math.hypot(...patch.pointAt(0, 0.3))).toBeCloseTo(9, 9);
  });

  it('closes the holes of a Brep', async () => {
    const { bytes } = await writeModel(bodyOf(without(ROUNDED, FILLET)), 'open.3dm');
    const { Result, Solid } = await hops('holes', { Geometry: [rhino.File3dm.fromByteArray(bytes).objects().get(0).geometry()] });
    const [closed] = Result['{0}'];
    expect([closed.isValid, closed.isSolid, closed.faces().count, Solid['{0}']]).toEqual([true, true, 7, [true]]);
  });

  it('annotates and checks', async () => {
    const ball = new rhino.Sphere([0, 0, 0], 10).toBrep();
    const { Upper, Lower, Label } = await hops('annotate', { Geometry: [ball], Profile: [0.2], UZ: [-0.05], Datums: ['A|B'] });
    expect(Label['{0}']).toEqual(['⌓ 0.2 UZ-0.05 | A | B']);
    expect([Upper, Lower].map((tree) => Math.hypot(...tree['{0;0}'][0].vertices().get(7)))).toEqual([
      expect.closeTo(10.05, 4),
      expect.closeTo(9.85, 4),
    ]);
    const { Pass, Value, Deviations } = await hops('check', {
      Nominal: [ball],
      Points: [
        [0, 0, 10.03],
        [9.92, 0, 0],
      ],
      Profile: [0.1],
    });
    expect([Pass['{0}'], Value['{0}'], Deviations['{0}']]).toEqual([
      [false],
      [expect.closeTo(0.16, 9)],
      [expect.closeTo(0.03, 9), expect.closeTo(-0.08, 9)],
    ]);
  });

  it('checks with three verdicts, and by the normals', async () => {
    const sheet = rhino.Brep.createFromBoundingBox(new rhino.BoundingBox([0, 0, 0], [100, 60, 1]));
    const given = {
      Nominal: [sheet],
      Points: [
        [20, 20, 1],
        [80, 20, 1],
        [50, 50, 0.55],
      ],
      Profile: [1],
    };
    const dented = { Points: given.Points.with(2, [50, 50, 0.2]), Normals: new Array(3).fill('{0, 0, 1}') };
    const replies = await Promise.all(
      [{ Points: given.Points.slice(0, 2) }, { Complete: [true] }, dented].map((more) => hops('check', { ...given, ...more })),
    );
    expect(replies.map(({ Pass, Verdict, Summary }) => [Pass, Verdict, Summary].flatMap((output) => output['{0}']))).toEqual([
      [true, 'pass', 'pass on 1 of 6 faces'],
      [false, 'undecided', 'undecided, measured on 1 of 6 faces'],
      [false, 'fail', 'fail, measured on 1 of 6 faces'],
    ]);
  });
});

const damaged = requestOf('reduce', { Geometry: [quintic(1)] });
damaged.values[0].InnerTree['{0}'][0].data = JSON.stringify({ ...quintic(1).encode(), data: quintic(1).encode().data.slice(0, 120) });

const BROKEN = [
  ['/solve', '{"pointer":', 400, /truncated/],
  ['/solve', [], 400, /JSON object/],
  ['/solve', damaged, 400, /^Geometry: item \{0\}\[0\]: /],
  ['/solve', requestOf('reduce', {}), 400, /Geometry is empty/],
  ['/solve', requestOf('reduce', { Geometry: [3] }), 400, /not an encoded Rhino/],
  ['/solve', requestOf('reduce', { Geometry: [quintic(1)], Degree: [0] }), 400, /^Degree: .*less than 1/],
  ['/solve', requestOf('reduce', { Geometry: [quintic(1)], Tolerance: ['0,01'] }), 400, /not a number/],
  ['/solve', requestOf('reduce', { Shape: [quintic(1)] }), 500, /^Bad inputs$/],
  ['/solve', requestOf('constructor', {}), 404, /no component/],
  ['/grasshopper', { algo: 'A'.repeat(400) }, 400, /no Grasshopper definitions/],
  ['/files/reduce', 'samples/vase.3dm', 400, /bytes of a \.3dm or \.glb/],
  ['/files/reduce', readFileSync('samples/vase.3dm').subarray(0, 3000), 400, /truncated/],
  ['/files/reduce?output=x.3dm', readFileSync('samples/vase.3dm'), 400, /no option "output"/],
  ['/files/explode', 'x', 404, /no operation/],
  ['/nowhere', '{}', 404, /no route/],
];

it('gives 8 clients at once their own answers, with broken requests mixed in', async () => {
  await Promise.all(
    Array.from({ length: 8 }, async (_, client) => {
      for (let round = 0; round < 4; round++) {
        const [route, body, status, message] = BROKEN[(4 * client + round) % BROKEN.length];
        const refusal = await post(url + route, body);
        expect([refusal.status, refusal.type, refusal.errors[0]]).toEqual([
          status,
          expect.stringContaining('json'),
          expect.stringMatching(message),
        ]);
        const source = quintic(10 * client + round);
        const { Result, Bound } = await hops('reduce', { Geometry: [source] });
        expectReduced(source, Result['{0}'][0], Bound['{0}'][0], 0.0025);
      }
    }),
  );
});

it('serves the part of the Rhino script that needs no Rhino', async ({ skip }) => {
  const program = `
import json, sys
sys.dont_write_bytecode = True
sys.path.insert(0, "plugin/rhino")
import tolband_reduce as script
results, messages = script.reduce_on_server(sys.argv[2:], 3, 0.01, False, "Millimeters", sys.argv[1])
try:
    script.reduce_on_server(["junk"], 3, 0.01, False, "Millimeters", sys.argv[1])
except script.ServerError as error:
    print(json.dumps([results, messages, str(error), script.summary([0.0012301, 0], "Millimeters"), script.total_bound("0.25", 0.5)]))`;
  const archives = [quintic(9), new rhino.LineCurve([0, 0, 0], [1, 0, 0])].map((curve) => JSON.stringify(curve.encode()));
  const { stdout } = await promisify(execFile)('python3', ['-c', program, url, ...archives]).catch((error) =>
    error.code === 'ENOENT' ? skip('python3 is not installed') : Promise.reject(error),
  );
  const [[[archive, bound], [, lineBound]], ...rest] = JSON.parse(stdout);
  expectReduced(quintic(9), rhino.CommonObject.decode(JSON.parse(archive)), bound, 0.01);
  expect([lineBound, ...rest]).toEqual([
    0,
    [],
    expect.stringMatching(/"junk" is not an encoded/),
    'tolband reduced 1 of 2. Proved: no point has moved more than 0.00124 millimeters.',
    '0.75',
  ]);
});
