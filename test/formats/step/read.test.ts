import { describe, expect, it } from 'vitest';
import { curveDomain } from '../../../src/geometry/domain.js';
import { curvePoint } from '../../../src/geometry/evaluate.js';
import { transformPoint } from '../../../src/geometry/transform.js';
import { annotate, check, convert, enclose, inspect, tessellate } from '../../../src/index.js';
import { placements } from '../../../src/model/placement.js';
import { areaOf, volumeOf } from '../../mesh/measures.js';
import { CONTEXTS, curve, edited, fileOf, partOf, patched, pointsFrom, product, read, refs, usage, WAVE } from './files.js';

const near = (point) => point.map((x) => expect.closeTo(x, 9));
const along = (shape, share) =>
  curvePoint(
    shape,
    curveDomain(shape).reduce((a, b) => a + share * (b - a)),
  );
const only = async (text) => (await read(text)).objects[0];

describe('splines with no knots', () => {
  it.each([
    ['QUASI_UNIFORM_CURVE', [0, 0, 0, 1, 2, 3, 3, 3]],
    ['UNIFORM_CURVE', [-2, -1, 0, 1, 2, 3, 4, 5]],
    ['BEZIER_CURVE', [0, 0, 0, 1, 1, 2, 2, 2]],
  ])("%s has the standard's", async (type, knots) => {
    const fields = `2,${refs(101, 5)},.UNSPECIFIED.,.F.,.F.`;
    const simple = await only(partOf([100], `#100=${type}('a',${fields});${pointsFrom(101, WAVE)}`));
    const parts = `BOUNDED_CURVE()B_SPLINE_CURVE(${fields})CURVE()RATIONAL_B_SPLINE_CURVE((1.,2.,1.,2.,1.))REPRESENTATION_ITEM('a')${type}()`;
    const complex = await only(partOf([100], `#100=(${parts});${pointsFrom(101, WAVE)}`));
    expect([...simple.geometry.knots].map((knot) => knot + 0)).toEqual(knots);
    expect(complex).toEqual({ ...simple, geometry: { ...simple.geometry, weights: Float64Array.of(1, 2, 1, 2, 1) } });
  });
});

describe('trimmed curves', () => {
  const trimmed = (basis, from, to, sense) =>
    partOf(
      [100],
      `#100=TRIMMED_CURVE('',#101,(PARAMETER_VALUE(${from})),(PARAMETER_VALUE(${to})),${sense},.PARAMETER.);#101=${basis};#102=VECTOR('',#12,5.);`,
      2,
    );
  it.each([
    ['a circle, in degrees', trimmed("CIRCLE('',#13,2.)", '270.', '90.', '.T.'), [0, -2, 0], [2, 0, 0], [0, 2, 0]],
    ['a circle, backwards', trimmed("CIRCLE('',#13,2.)", '270.', '90.', '.F.'), [0, -2, 0], [-2, 0, 0], [0, 2, 0]],
    ['an ellipse', trimmed("ELLIPSE('',#13,3.,1.)", '0.', '180.', '.T.'), [3, 0, 0], [0, 1, 0], [-3, 0, 0]],
    ["a line, at its vector's speed", trimmed("LINE('',#11,#102)", '1.', '3.', '.T.'), [0, 0, 5], [0, 0, 10], [0, 0, 15]],
    ['a parabola', trimmed("PARABOLA('',#13,2.)", '-1.', '1.', '.T.'), [2, -4, 0], [0, 0, 0], [2, 4, 0]],
    [
      'a hyperbola',
      trimmed("HYPERBOLA('',#13,2.,3.)", '-1.', '1.', '.T.'),
      [2 * Math.cosh(1), -3 * Math.sinh(1), 0],
      [2, 0, 0],
      [2 * Math.cosh(1), 3 * Math.sinh(1), 0],
    ],
  ])('%s', async (_, text, ...points) => {
    const { geometry } = await only(text);
    expect([0, 0.5, 1].map((share) => along(geometry, share))).toEqual(points.map(near));
  });
});

describe('units', () => {
  it("follow a unit's factor and not its name, and the uncertainty has a unit of its own", async () => {
    const { units, tolerance } = await read(partOf([100], curve(100), 2));
    expect([units, tolerance]).toEqual(['in', expect.closeTo(0.08 / 25.4, 15)]);
  });

  it('the default tolerance has a floor, and the report says which it took', async () => {
    const text = partOf([100], curve(100));
    const [stated, floored] = [await patched(text), await patched(edited(text, '(0.04)', '(1.E-07)'))].map(({ report }) => report);
    expect([stated.tolerance, stated.notes[0]]).toEqual([0.01, expect.stringMatching(/quarter of the file's stated uncertainty, 0.04 mm/)]);
    expect([floored.tolerance, floored.notes[0]]).toEqual([0.00025, expect.stringMatching(/floor of 0.001 mm.*1e-7 mm/)]);
  });
});

describe('assemblies', () => {
  const FRAME = `#50=AXIS2_PLACEMENT_3D('',#51,#12,#52);#51=CARTESIAN_POINT('',(100.,0.,0.));#52=DIRECTION('',(0.,3.,7.));`;
  const ends = (model) =>
    placements(model).map(({ object, transform }) => [object.name, transformPoint(transform, along(object.geometry, 1))]);

  it.each([false, true])('place a part in inches into one in mm, with the relationship backwards: %s', async (isBackwards) => {
    const parts = [product(20, 'top', [50, 200]), product(30, 'pin', [100], 2), usage(40, 20, 30, 50, isBackwards)];
    const model = await read(fileOf([CONTEXTS, ...parts, FRAME, curve(100), curve(200)].join('\n')));
    expect([model.units, ends(model)]).toEqual([
      'mm',
      [
        ['top', near([11, 0, 0])],
        ['pin', near([100, 11 * 25.4, 0])],
      ],
    ]);
  });

  it('place mapped items, by a frame or by an operator', async () => {
    const mapped = `#60=MAPPED_ITEM('',#62,#50);#61=MAPPED_ITEM('',#62,#64);#62=REPRESENTATION_MAP(#13,#63);#63=SHAPE_REPRESENTATION('pin',(#100),#1);
      #64=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,#51,2.,$);`;
    expect(ends(await read(partOf([60, 61], FRAME + mapped + curve(100))))).toEqual([
      ['pin', near([100, 11, 0])],
      ['pin', near([122, 0, 0])],
    ]);
  });

  it('name parts in other files, and open none', async () => {
    const text = partOf([], "#100=DOCUMENT_FILE('../secret.stp','','',$,'',$);").replace(
      'DATA;',
      "REFERENCE;#200=<http://localhost/a;'b#c>;ENDSEC;DATA;",
    );
    const { objects, notes } = await read(text, { readBeside: () => expect.unreachable() });
    expect(objects.map(({ id, name, geometry }) => [id, name, geometry.kind])).toEqual([
      ['#200', undefined, 'external file'],
      ['#100', '../secret.stp', 'external file'],
    ]);
    expect(notes).toEqual([expect.stringMatching(/2 other files/)]);
  });
});

describe('bodies', () => {
  const CORNERS = [
    [0, 0, 0],
    [6, 0, 0],
    [0, 6, 0],
    [0, 0, 6],
  ];
  const SIDES = [
    [
      [0, 2, 1],
      [0, 0, -1],
    ],
    [
      [0, 1, 3],
      [0, -1, 0],
    ],
    [
      [0, 3, 2],
      [-1, 0, 0],
    ],
    [
      [1, 2, 3],
      [1, 1, 1],
    ],
  ];
  const faces = SIDES.map(
    ([corners, normal], i) => `#${110 + i}=FACE_SURFACE('',(#${120 + i}),#${140 + i},.T.);#${120 + i}=FACE_BOUND('',#${130 + i},.T.);
    #${130 + i}=POLY_LOOP('',(${corners.map((corner) => `#${200 + corner}`)}));#${140 + i}=PLANE('',#${150 + i});
    #${150 + i}=AXIS2_PLACEMENT_3D('',#${200 + corners[0]},#${160 + i},$);#${160 + i}=DIRECTION('',(${normal}));`,
  );
  const tetrahedron = partOf(
    [100],
    `#100=FACETED_BREP('',#101);#101=CLOSED_SHELL('',${refs(110, 4)});${faces.join('')}${pointsFrom(200, CORNERS)}`,
  );

  it('a faceted solid shares its edges, and has its volume', async () => {
    const { geometry } = await only(tetrahedron);
    expect([geometry.edges.length, volumeOf(tessellate(geometry, { chordTolerance: 0.1 }).meshes)]).toEqual([6, expect.closeTo(36, 9)]);
  });

  it('a solid that no product holds is read, if the file has nothing else', async () => {
    const text = edited(tetrahedron, '(#13,#100),#1);', "(#13),#1);#90=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#100),#1);");
    expect((await only(text)).geometry.faces).toHaveLength(4);
  });

  it('a curve-bounded surface is a face, and the edges of a wireframe are curves', async () => {
    const data = `#100=CURVE_BOUNDED_SURFACE('',#101,(#102),.F.);#101=PLANE('',#13);#102=OUTER_BOUNDARY_CURVE('',(#103),.F.);
      #103=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#104);#104=CIRCLE('',#13,2.);#110=EDGE_BASED_WIREFRAME_MODEL('',(#111));
      #111=CONNECTED_EDGE_SET('',(#112));#112=EDGE_CURVE('',#113,#114,#104,.F.);#113=VERTEX_POINT('',#200);#114=VERTEX_POINT('',#201);`;
    const [disc, edge] = (
      await read(
        partOf(
          [100, 110],
          data +
            pointsFrom(200, [
              [2, 0, 0],
              [-2, 0, 0],
            ]),
        ),
      )
    ).objects;
    expect(areaOf(tessellate(disc.geometry, { chordTolerance: 1e-3 }).meshes)).toBeCloseTo(4 * Math.PI, 1);
    expect(along(edge.geometry, 0.5)).toEqual(near([0, -2, 0]));
  });

  it('a face on an unknown surface is named, and fails a conversion but not a patch', async () => {
    const model = await read(edited(tetrahedron, "#143=PLANE('',#153)", "#143=OFFSET_SURFACE('',#142,1.,.F.)"));
    expect(model.notes.join()).toMatch(/face #113 is left out, as #143 is of the type OFFSET_SURFACE/);
    expect(await Promise.all(['3dm', 'step'].map(async (format) => (await convert(model, { format })).report.pass))).toEqual([false, true]);
    expect([(await enclose(model, { degree: 1 })).report.pass, (await annotate(model, { profile: 1 })).report.pass]).toEqual([
      false,
      false,
    ]);
    await expect(check(model, [[1, 1, 0]], { profile: 1 })).rejects.toThrow(/cannot be measured against: the face #113/);
    expect((await inspect(model)).report.objects[0].faces).toBe(4);
  });
});
