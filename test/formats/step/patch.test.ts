import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { curvePoint, surfacePoint } from '../../../src/geometry/evaluate.js';
import { distance } from '../../../src/geometry/vector.js';
import { annotate, inspect, readBands, reduce, verify, readModel, writeModel } from '../../../src/index.js';
import { exactDistance } from '../../support/exact.js';
import { quintic } from '../../support/plain-shapes.js';
import {
  CONTEXTS,
  curve,
  edited,
  entitiesOf,
  fileOf,
  partOf,
  patched,
  pcurve,
  product,
  read,
  reasonsOf,
  surface,
  textOf,
  usage,
  verified,
  WAVE,
} from './files.js';

const VASE = readFileSync('samples/vase.step', 'latin1');
const SHARES = Array.from({ length: 201 }, (_, i) => i / 200);

async function splineOf(text, id) {
  const { origin } = await read(text, { trim: false });
  return [...origin.stored.values()].flatMap(({ splines }) => splines).find((spline) => spline.id === `#${id}`).geometry;
}

async function farthest(source, result, id) {
  const [before, after] = [await splineOf(source, id), await splineOf(result, id)];
  return Math.max(...SHARES.filter((_, i) => i % 5 === 0).map((t) => exactDistance(before, after, [t])));
}

const uncertaintyOf = (text, id) => Number(/LENGTH_MEASURE\((.*?)\)/.exec(entitiesOf(text).get(id))[1]);

describe('a patch', () => {
  const unknown = "#300=!MY_OWN( 'a;#100=b' /* kept */ ,#100 , #102 );";
  const source = partOf([100, 200], [curve(100, WAVE, "it''s \\X\\F6"), curve(200, WAVE.slice(0, 4)), unknown].join('\n')).replaceAll(
    '\n',
    '\r\n',
  );

  it('replaces the spline that misses, drops the points that only it used, and keeps all other bytes', async () => {
    const { text, report } = await patched(source);
    const [before, after] = [source, text].map(entitiesOf);
    expect([...before.keys()].filter((id) => before.get(id) !== after.get(id))).toEqual([5, 100, 101, 103, 104, 105, 106]);
    expect([101, 103, 106].some((id) => after.has(id))).toBe(false);
    expect(after.get(100)).toMatch(/^#100=B_SPLINE_CURVE_WITH_KNOTS\('it''s \\X\\F6',3,/);
    expect(after.get(5)).toMatch(/,#3,'distance_accuracy_value','1\. of 2\.'\);/);
    expect(text).not.toMatch(/[^\r]\n/);
    expect(report.objects.map(({ id, status }) => [id, status])).toEqual([
      ['#100', 'reduced'],
      ['#200', 'unchanged'],
    ]);
    expect(await farthest(source, text, 100)).toBeLessThanOrEqual(report.objects[0].bound);
    expect(uncertaintyOf(text, 5)).toBeCloseTo(0.04 + report.objects[0].bound, 15);
    expect(await verified(source, text)).toMatchObject({ pass: true, tolerance: 0.01 });
  });

  it('leaves a file that meets the target byte for byte, and so its own result', async () => {
    expect((await patched(source, { degree: 5 })).text).toBe(source);
    const { text } = await patched(source);
    expect((await patched(text)).text).toBe(text);
  });

  it('adds up the bounds of two runs', async () => {
    const first = await patched(source, { degree: 4 });
    const second = await patched(first.text, { tolerance: 0.02 });
    expect(second.report.objects[0].totalBound).toBeCloseTo(first.report.objects[0].bound + second.report.objects[0].bound, 12);
    expect(await verified(source, second.text)).toMatchObject({ pass: true, tolerance: 0.03 });
    expect(second.text.match(/tolband:/g)).toHaveLength(1);
  });

  it('holds a part in inches to a tolerance in mm', async () => {
    const mixed = fileOf(
      [CONTEXTS, product(20, 'top', [200]), product(30, 'pin', [100], 2), usage(40, 20, 30, 13), curve(100), curve(200)].join('\n'),
    );
    const { text, report } = await patched(mixed, { tolerance: '0.1mm' });
    const { bound } = report.objects.find(({ id }) => id === '#100');
    expect(25.4 * (await farthest(mixed, text, 100))).toBeLessThanOrEqual(bound);
    expect([bound <= 0.1, uncertaintyOf(text, 10)]).toEqual([true, expect.closeTo(0.08 + bound, 6)]);
    expect((await verified(mixed, text)).pass).toBe(true);
  });

  it('reduces profiles and construction geometry, and leaves annotations, saying so', async () => {
    const data = `#90=SURFACE_OF_LINEAR_EXTRUSION('',#100,#91);#91=VECTOR('',#12,1.);#92=CONSTRUCTIVE_GEOMETRY_REPRESENTATION('',(#200),#1);
#93=ANNOTATION_CURVE_OCCURRENCE('',(),#300);#94=PROPERTY_DEFINITION('geometric validation property','volume',#24);`;
    const whole = partOf([90], [data, curve(100), curve(200), curve(300)].join('\n'));
    const { text, report, notes } = await patched(whole);
    expect([100, 200, 300].map((id) => /'',(\d)/.exec(entitiesOf(text).get(id))[1])).toEqual(['3', '3', '5']);
    expect([...report.notes, ...notes].join()).toMatch(/Annotations are left.*1 spline.*stale: 1 validation property/);
    expect((await verified(whole, text)).pass).toBe(true);
  });

  it('leaves the basis of an offset, and verify refuses a file that did not', async () => {
    const offset = (type) => partOf([90, 200], `#90=${type};\n${surface(100)}\n${curve(200)}`);
    const [source, plain] = [offset("OFFSET_SURFACE('',#100,5.,.F.)"), offset("ORIENTED_SURFACE('',#100,5.,.F.)")];
    const { text, report } = await patched(source);
    expect(entitiesOf(text).get(100)).toBe(entitiesOf(source).get(100));
    expect(report.objects.at(-1)).toMatchObject({ id: '#100', status: 'failed', reason: expect.stringMatching(/#90 \(OFFSET_SURFACE\)/) });
    const careless = edited((await patched(plain)).text, 'ORIENTED', 'OFFSET');
    expect(reasonsOf(await verified(source, careless))).toMatch(/#100: it has changed, and #90 \(OFFSET_SURFACE\)/);
  });

  it.each([
    ['a replica', "#91=CURVE_REPLICA('',#100,#92);"],
    ['a mapped item', "#91=MAPPED_ITEM('',#93,#92);#93=REPRESENTATION_MAP(#13,#20);"],
  ])('leaves a spline that %s enlarges, though no product holds that', async (_, user) => {
    const whole = partOf(
      [100],
      `${curve(100)}\n#90=SHAPE_REPRESENTATION('',(#91),#1);${user}#92=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,#11,100.,$);`,
    );
    const { text, report } = await patched(whole);
    expect([text, reasonsOf(report)]).toEqual([whole, expect.stringMatching(/#91 .* is built on it/)]);
  });

  it('reduces the splines of a face that cannot be trimmed', async () => {
    const broken = edited(VASE, /(EDGE_LOOP\('',\(#\d+),#\d+/, '$1');
    expect((await read(broken)).notes.join()).toMatch(/the face #\d+ is/);
    const { model, report } = await reduce(await read(broken), { format: 'step', polynomial: true });
    expect([report.pass, textOf((await writeModel(model, 'a.step')).bytes)]).toEqual([
      true,
      (await patched(broken, { polynomial: true })).text,
    ]);
    expect((await inspect(model, { polynomial: true })).report.objects[0]).toMatchObject({ degree: 3, rational: false, toChange: 0 });
  });

  it('with no format given, suits STEP and a .3dm alike', async () => {
    const source = await read(VASE);
    const { model } = await reduce(source, { polynomial: true });
    expect(textOf((await writeModel(model, 'a.step')).bytes)).not.toMatch(/RATIONAL/);
    const rhino = await readModel((await writeModel(model, 'a.3dm')).bytes, 'a.3dm');
    expect((await inspect(rhino)).report.objects[0]).toMatchObject({ degree: 3, rational: false });
    expect((await verify(source, rhino)).report.pass).toBe(true);
  });

  it('keeps bands, which outlive a reduction, and appends an added object', async () => {
    const { model } = await annotate(await read(VASE), { profile: 8, faces: [2] });
    const added = { ...model, objects: [...model.objects, { id: 'new', name: 'rail', geometry: quintic }] };
    const { bytes, notes } = await writeModel(added, 'a.step');
    expect([...entitiesOf(textOf(bytes))].slice(0, entitiesOf(VASE).size)).toEqual([...entitiesOf(VASE)]);
    expect(notes.join()).toMatch(/Left out.*drawings/);
    const { text, report } = await patched(textOf(bytes));
    const [vase, rail] = (await read(text)).objects;
    expect([readBands(vase)[0].faces, report.objects[0].zones.length, rail.id, rail.geometry.degree]).toEqual([[2], 1, 'new', 3]);
  });
});

describe('a pcurve', () => {
  const degrees = (angle) => (angle * Math.PI) / 180;
  const turn = (u, radius, z) => [radius * Math.cos(degrees(u)), radius * Math.sin(degrees(u)), z];
  const profile = WAVE.map(([x, y]) => [20 + y, 0, 4 * x]);
  /** In inches and degrees: the entity, the reach of its parameters, and its point, written out from the standard. */
  const CARRIERS = {
    plane: ["#100=PLANE('',#13);", [9, 9], (u, v) => [u, v, 0]],
    cylinder: ["#100=CYLINDRICAL_SURFACE('',#13,300.);", [90, 2], (u, v) => turn(u, 300, v)],
    cone: ["#100=CONICAL_SURFACE('',#13,1.,80.);", [90, 50], (u, v) => turn(u, 1 + v * Math.tan(degrees(80)), v)],
    torus: [
      "#100=TOROIDAL_SURFACE('',#13,200.,90.);",
      [90, 90],
      (u, v) => turn(u, 200 + 90 * Math.cos(degrees(v)), 90 * Math.sin(degrees(v))),
    ],
    spline: [surface(100), [1, 1], (u, v, net) => surfacePoint(net, u, v), 100],
    revolution: [
      `#100=SURFACE_OF_REVOLUTION('',#110,#101);#101=AXIS1_PLACEMENT('',#11,$);\n${curve(110, profile)}`,
      [90, 1],
      (u, v, net) => turn(u, curvePoint(net, v)[0], curvePoint(net, v)[2]),
      110,
    ],
    extrusion: [
      `#100=SURFACE_OF_LINEAR_EXTRUSION('',#110,#101);#101=VECTOR('',#12,70.);\n${curve(110)}`,
      [1, 1],
      (u, v, net) => [...curvePoint(net, u).slice(0, 2), 70 * v],
      110,
    ],
  };

  it.each(Object.entries(CARRIERS))('on a %s stays within the bound in space', async (_, [entity, reach, pointOf, net]) => {
    const share = fc.integer({ min: 5, max: 95 }).map((percent) => percent / 100);
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(share, share), { minLength: 7, maxLength: 7 }), async (shares) => {
        const source = partOf(
          [200],
          `${entity}\n${pcurve(
            200,
            100,
            shares.map(([u, v]) => [u * reach[0], v * reach[1]]),
          )}`,
          2,
        );
        const { text, report } = await patched(source, { tolerance: 0.01 });
        const [before, after] = await Promise.all(
          [source, text].map(async (file) => {
            const [path, under] = [await splineOf(file, 202), net && (await splineOf(file, net))];
            return SHARES.map((t) => pointOf(...curvePoint(path, t).slice(0, 2), under));
          }),
        );
        expect(Math.max(...before.map((point, i) => distance(point, after[i])))).toBeLessThanOrEqual(report.objects[0].bound);
        expect([report.objects[0].bound <= 0.01, (await splineOf(text, 202)).degree, (await verified(source, text)).pass]).toEqual([
          true,
          3,
          true,
        ]);
        expect(entitiesOf(text).get(Number(/\(#(\d+)/.exec(entitiesOf(text).get(202))[1]))).toMatch(/\([^,(]+,[^,(]+\)\);$/);
      }),
      { numRuns: 4 },
    );
  });

  it('is left on a trimmed cone, whose parameters may be shifted', async () => {
    const trimmed = `${CARRIERS.cone[0]}#101=RECTANGULAR_TRIMMED_SURFACE('',#100,0.,90.,1000.,1050.,.T.,.T.);`;
    const { report } = await patched(
      partOf(
        [200],
        `${trimmed}\n${pcurve(
          200,
          101,
          WAVE.map(([u, v]) => [u, v + 5]),
        )}`,
        2,
      ),
    );
    expect(reasonsOf(report)).toMatch(/lies on #101, where its move cannot be bounded/);
  });

  it('is measured in space by verify', async () => {
    const at = (u) =>
      partOf(
        [200],
        `${CARRIERS.cylinder[0]}\n${pcurve(200, 100, [
          [0, 0],
          [u, 1],
          [1, 2],
        ])}`,
      );
    expect((await verified(at(0.5), at(0.501), { tolerance: 0.1 })).pass).toBe(false);
    expect((await verified(at(0.5), at(0.501), { tolerance: 0.3 })).pass).toBe(true);
  });
});

describe('verify, of two STEP files', () => {
  it.each([
    ['a face turned round', /(ADVANCED_FACE.*)\.T\./, '$1.F.', /ADVANCED_FACE\) differs/],
    ['an edge turned round', /(ORIENTED_EDGE.*)\.T\./, '$1.F.', /ORIENTED_EDGE\) differs/],
    ['a face taken out', /(CLOSED_SHELL\('',\()#\d+,/, '$1', /CLOSED_SHELL\) differs/],
    ['a moved vertex', /(\d)(\.?\d*\)\);\n#\d+=VERTEX_POINT)/, '7$1$2', /CARTESIAN_POINT\) differs/],
    ['a moved control point', /\d(\.\d*\)\);\n#\d+=\(?(?:BOUNDED|B_SPLINE)_SURFACE)/, '77$1', /#\d+ has moved/],
    ['another unit of angle', 'SI_UNIT($,.RADIAN.)', 'SI_UNIT(.MILLI.,.RADIAN.)', /PLANE_ANGLE_UNIT\) differs/],
    [
      'an added shape',
      /(SHAPE_REPRESENTATION\('vase',\()([^]*)(ENDSEC;\nEND)/,
      `$1#90000,$2${curve(90000, WAVE.slice(0, 3))}$3`,
      /the source does not have it/,
    ],
  ])('sees %s', async (_, from, to, reason) => {
    const report = await verified(VASE, edited((await patched(VASE)).text, from, to));
    expect([report.pass, reasonsOf(report)]).toEqual([false, expect.stringMatching(reason)]);
  });

  it("sees a change in an aspect's shape, and a product that lost its shape", async () => {
    const aspect =
      "#60=SHAPE_ASPECT('','',#24,.F.);#61=PROPERTY_DEFINITION('','',#60);#62=SHAPE_DEFINITION_REPRESENTATION(#61,#63);#63=SHAPE_REPRESENTATION('',(#64),#1);#64=CIRCLE('',#13,9.);";
    const source = fileOf(
      [CONTEXTS, product(20, 'top', []), product(30, 'pin', [100]), usage(40, 20, 30, 13), aspect, curve(100)].join('\n'),
    );
    expect((await verified(source, source)).pass).toBe(true);
    expect(reasonsOf(await verified(source, edited(source, '#13,9.', '#13,20.')))).toMatch(/#64 \(CIRCLE\) differs/);
    expect((await verified(source, edited(source, /#35=.*/, ''))).pass).toBe(false);
  });

  it('sees a moved component, and another unit of length', async () => {
    const frame = "#50=AXIS2_PLACEMENT_3D('',#51,$,$);#51=CARTESIAN_POINT('',(100.,0.,0.));";
    const source = fileOf(
      [CONTEXTS, product(20, 'top', [50]), product(30, 'pin', [100]), usage(40, 20, 30, 50), frame, curve(100)].join('\n'),
    );
    const { text } = await patched(source);
    expect((await verified(source, text)).pass).toBe(true);
    expect(reasonsOf(await verified(source, edited(text, '(100.,', '(100.5,')))).toMatch(/places its block in another way/);
    await expect(verified(source, edited(text, '.MILLI.', '.CENTI.'))).rejects.toThrow(/units are mm.*cm/);
  });
});
