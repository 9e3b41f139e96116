import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { bezierSurface } from '../../../src/geometry/spline/net.js';
import { determinant } from '../../../src/geometry/transform.js';
import { reduce, stringifyModel, tessellate, writeModel } from '../../../src/index.js';
import { memoized } from '../../../src/memoized.js';
import { placements } from '../../../src/model/placement.js';
import { cube, cubeMesh } from '../../bands/shapes.js';
import { areaOf, volumeOf } from '../../mesh/measures.js';
import { arc, polygonFace, polyline } from '../../mesh/shapes.js';
import { scratchFolder, tolband } from '../../support/cli.js';
import { quintic } from '../../support/plain-shapes.js';
import { edited, read, reasonsOf, textOf, verified } from './files.js';
import { BLOCKS, BLOCKS_VOLUME, SHAPES, curvedHook, hook } from './shapes.js';

const scratch = scratchFolder();
const modelOf = (...geometries) => ({
  units: 'mm',
  tolerance: 0.01,
  objects: geometries.map((geometry, i) => ({ id: `o${i}`, geometry })),
});
const written = async (model) => textOf((await writeModel(model, 'out.step')).bytes);
const largestBound = ({ objects }) => Math.max(...objects.map(({ bound = 0 }) => bound));
const meshesOf = (geometry) => tessellate(geometry, { chordTolerance: 0.01 }).meshes;

describe.each(Object.entries(SHAPES))('a %s', (_, [shape, type, { volume, area }]) => {
  it(`becomes a ${type}, is proved to rounding, and reads back with its size`, async () => {
    const text = await written(modelOf(shape));
    expect(text).toContain(type);
    const report = await verified(modelOf(shape), text);
    expect([reasonsOf(report), largestBound(report) < 1e-9]).toEqual(['', true]);
    const meshes = meshesOf((await read(text)).objects[0].geometry);
    expect(Math.abs((volume ? volumeOf(meshes) / volume : areaOf(meshes) / area) - 1)).toBeLessThan(0.015);
  });

  it('keeps that form with no weights', async () => {
    const text = await written((await reduce(modelOf(shape), { polynomial: true, format: 'step' })).model);
    expect([text.includes(type), text.includes('RATIONAL'), reasonsOf(await verified(modelOf(shape), text))]).toEqual([true, false, '']);
  });
});

describe('loose curves', () => {
  const backwards = { type: 'polycurve', segments: [{ curve: quintic, range: [0.9, 0.2] }], breaks: Float64Array.of(3, 4) };
  const periodic = { ...quintic, degree: 2, knots: Float64Array.from({ length: 9 }, (_, i) => i) };
  const model = modelOf(polyline([1, 2, 3], [4, 5, 6]), arc([1, 1, 1], 2, [5, 9]), arc([0, 0, 0], 2), curvedHook, backwards, periodic);

  it('are lines, circles and clamped splines, proved to rounding', async () => {
    const text = await written(model);
    expect([/=LINE/g, /=CIRCLE/g, /_CURVE_WITH_KNOTS/g, /RATIONAL/g].map((type) => text.match(type).length)).toEqual([1, 2, 3, 1]);
    expect(largestBound(await verified(model, text))).toBeLessThan(1e-10);
    expect(reasonsOf(await verified(model, text))).toBe('');
  });

  it('a polycurve of a line and an arc is a composite of those, proved piece by piece', async () => {
    const text = await written(modelOf(hook));
    expect(text.match(/=(LINE|CIRCLE|COMPOSITE_CURVE|B_SPLINE\w+)\(/g)).toEqual(['=LINE(', '=CIRCLE(', '=COMPOSITE_CURVE(']);
    const report = await verified(modelOf(hook), text);
    expect([report.pass, largestBound(report) < 1e-10, report.objects[0].hausdorff]).toEqual([true, true, undefined]);
    expect((await verified(modelOf(hook), edited(text, '.CONTINUOUS.,.T.', '.CONTINUOUS.,.F.'))).pass).toBe(false);
  });

  it.each([
    ['runs the other way round', '$14.)),.F.', /it has moved/],
    ['has a parameter that is not its point', '$12.)),.T.', /does not write/],
  ])('verify sees an arc that %s', async (_, to, reason) => {
    const text = edited(await written(model), /(TRIMMED_CURVE.*PARAMETER_VALUE\()4\.\)\),\.T\./, to);
    expect(reasonsOf(await verified(model, text))).toMatch(reason);
  });

  it('weights may jump at a knot', async () => {
    const jumping = {
      ...polyline([0, 0, 0], [1, 0, 0], [1, 0, 0], [1, 1, 0]),
      knots: Float64Array.of(0, 0, 1, 1, 2, 2),
      weights: Float64Array.of(1, 1, 2, 1),
    };
    expect(largestBound(await verified(modelOf(jumping), await written(modelOf(jumping))))).toBeLessThan(1e-10);
  });
});

describe('blocks', () => {
  it('become assemblies, with a part for each scale, and keep their volume', async () => {
    const text = await written(BLOCKS);
    expect(text.match(/MANIFOLD_SOLID_BREP/g)).toHaveLength(2 * 5);
    expect(reasonsOf(await verified(BLOCKS, text))).toBe('');
    const placed = placements(await read(text));
    expect(placed.map(({ transform }) => determinant(transform))).toEqual(Array(12).fill(expect.closeTo(1, 12)));
    const volume = memoized((geometry) => volumeOf(meshesOf(geometry)));
    expect(placed.reduce((sum, { object }) => sum + volume(object.geometry), 0) / BLOCKS_VOLUME).toBeCloseTo(1, 1.6);
  });

  it('a stretched ball has no weights either, when they are not wanted', async () => {
    const text = await written((await reduce(BLOCKS, { polynomial: true, format: 'step', tolerance: 0.05 })).model);
    expect([text.includes('RATIONAL'), reasonsOf(await verified(BLOCKS, text))]).toEqual([false, '']);
  });

  it.each([
    ['a moved component', '(20.,0.,0.)', '(20.1,0.,0.)', /placed in another way/],
    ['a turned component', '(0.6,0.8,0.)', '(0.6,0.81,0.)', /placed in another way/],
    ['a lost component', /#\d+=CONTEXT_DEPENDENT[^;]*;(?![^]*CONTEXT_DEPENDENT)/, '', /the source does not have it/],
    ['a record that lies about a scale', /"transform":\[2,/, '"transform":[2.1,', /placed in another way/],
  ])('verify sees %s', async (_, from, to, reason) => {
    const text = (await written(BLOCKS)).replace(/tolband:[^]*\*\//, (record) => record.replaceAll('\n', ''));
    expect(reasonsOf(await verified(BLOCKS, edited(text, from, to)))).toMatch(reason);
  });
});

describe('verify, of a model and its STEP file', () => {
  it.each([
    ['a wider ball', 'ball', /(SPHERICAL_SURFACE.*)3\./, '$13.1', /face 0 has moved 0\.1/],
    ['a wider torus', 'torus', /(TOROIDAL_SURFACE.*),5\./, '$1,5.1', /face 0 has moved 0\.1/],
    ['a wider cone', 'cone', /(CONICAL_SURFACE.*),0\.6/, '$1,0.7', /face 0 has moved/],
    ['a wider circle', 'drawn circle', /(=CIRCLE.*)3\./, '$13.1', /edge \d has moved 0\.1/],
    ['a tilted axis', 'quintic profile', /\(0\.,0\.,1\.\)(\);\n#\d+=AXIS1)/, '(0.1,0.,1.)$1', /face 0 has moved/],
    ['a moved plane', 'cube', '(1000.,0.,-2.)', '(1000.,0.,-2.1)', /face 0 has moved 0\.1/],
    ['a moved vertex', 'cube', /-2\.(\)\);\n#\d+=VERTEX)/, '-2.1$1', /vertex \d has moved 0\.1/],
    ['a face turned round', 'cube', /(ADVANCED_FACE.*)\.T\./, '$1.F.', /face 0: it is turned round/],
    ['a loop turned round', 'cube', /(FACE_OUTER_BOUND.*)\.T\./, '$1.F.', /face 0: it has other loops/],
    ['the rest of a circle', 'part of a cylinder', /(=CIRCLE.*\n.*)\.T\./, '$1.F.', /another part of its curve/],
    ['a lost hole', 'drilled plate', /(ADVANCED_FACE\('',\(#\d+),#\d+/, '$1', /other loops/],
    ['a lost void', 'hollow cube', /BREP_WITH_VOIDS\(('',#\d+).*;/, 'MANIFOLD_SOLID_BREP($1);', /6 faces/],
    ['a void turned inside out', 'hollow cube', /(ORIENTED_CLOSED_SHELL.*)\.F\./, '$1.T.', /turned round/],
    ['a solid that became a shell', 'cube', /MANIFOLD_SOLID_BREP\('',(#\d+)/, "SHELL_BASED_SURFACE_MODEL('',($1)", /does not write/],
    [
      'a trimmed surface',
      'torus',
      /(#\d+)=TOROIDAL/,
      "$1=RECTANGULAR_TRIMMED_SURFACE('',#900,0.,1.,0.,1.,.T.,.T.);#900=TOROIDAL",
      /does not write/,
    ],
    ['a solid listed twice', 'cube', /(SHAPE_REPRESENTATION\('out',\(#\d+)(,#\d+)/, '$1$2$2', /lists an item again/],
    ['a product with no shape', 'cube', /#\d+=SHAPE_DEFINITION_REP.*/, '', /no product has a shape/],
    ['a file with no record', 'cube', /\/\* tolband:[^]*\*\//, '', /no tolband record/],
  ])('sees %s', async (_, name, from, to, reason) => {
    const model = modelOf(SHAPES[name][0]);
    const report = await verified(model, edited(await written(model), from, to));
    expect([report.pass, reasonsOf(report)]).toEqual([false, expect.stringMatching(reason)]);
  });

  const withRecord = (text, fields) =>
    edited(
      text.replace(/tolband:[^]*\*\//, (record) => record.replaceAll('\n', '')),
      '"items"',
      `${fields},"items"`,
    );

  it('believes no record that a flat face was mirrored in its own plane', async () => {
    const model = modelOf(
      polygonFace([
        [
          [0, 0],
          [4, 0],
          [0, 4],
        ],
      ]),
    );
    const turned = edited(await written(model), /(FACE_OUTER_BOUND.*)\.T\.(.*\n.*)\.T\./, '$1.F.$2.F.');
    const mirror = '"transform":[1,0,0,0,0,1,0,0,0,0,-1,0,0,0,0,1]';
    expect(reasonsOf(await verified(model, withRecord(turned, mirror)))).toMatch(/mirrored/);
  });

  it('believes no record that the halves of a hole are one edge', async () => {
    const sheet = polygonFace([
      [
        [-5, -5],
        [5, -5],
        [5, 5],
        [-5, 5],
      ],
      [
        [3, 0],
        [-3, 0],
      ],
    ]);
    const halves = [
      [0, Math.PI],
      [Math.PI, 2 * Math.PI],
    ].map((angles) => arc([0, 0, 0], 3, angles, [1, 0, 0], [0, -1, 0]));
    const model = modelOf({ ...sheet, edges: sheet.edges.map((edge, i) => ({ ...edge, curve: halves[i - 4] ?? edge.curve })) });
    const text = await written(model);
    const [, , , , [, first], [, second]] = text.matchAll(/\*,\*,(#\d+),\.T\./g);
    const slit = withRecord(
      edited(edited(text, `*,${first},.T.`, `*,${first},.F.`), `*,${second},.T.`, `*,${first},.T.`),
      '"mending":{"collapsed":[],"joined":[[5,4,-1]]}',
    );
    expect([(await verified(model, text)).pass, (await verified(model, slit)).objects[0].bound > 5]).toEqual([true, true]);
  });

  it('a flat patch that folds over its sides stays a spline', async () => {
    const model = modelOf(
      bezierSurface([
        [
          [0, 0, 0],
          [0, 10, 0],
        ],
        [
          [10, 0, 0],
          [2, 2, 0],
        ],
      ]),
    );
    const text = await written(model);
    expect([text.includes('=PLANE('), reasonsOf(await verified(model, text))]).toEqual([false, '']);
    const flat = edited(
      text,
      /=B_SPLINE_SURFACE[^;]*;/,
      "=PLANE('',#900);#900=AXIS2_PLACEMENT_3D('',#901,$,$);#901=CARTESIAN_POINT('',(0.,0.,0.));",
    );
    expect(reasonsOf(await verified(model, flat))).toMatch(/folds over/);
  });

  it('sees a solid that the record passes off as a mesh of the source', async () => {
    const text = await written(modelOf(cube(1), cube(2)));
    expect(reasonsOf(await verified(modelOf(cube(1), cubeMesh(2)), text))).toMatch(/the source does not have it/);
  });
});

describe('mending', () => {
  const sheet = polygonFace([
    [
      [0, 0],
      [4, 0],
      [4, 4],
      [2e-5, 4],
      [0, 4],
    ],
  ]);

  it('a tiny edge becomes a vertex, and the bound covers that', async () => {
    const text = await written(modelOf(sheet));
    const report = await verified(modelOf(sheet), text);
    expect([text.match(/EDGE_CURVE/g).length, report.pass, largestBound(report)]).toEqual([4, true, expect.closeTo(2e-5, 5.5)]);
  });

  it('it stays when the tolerance is finer', async () => {
    const { model } = await reduce(modelOf(sheet), { tolerance: 1e-6, format: 'step' });
    expect((await written(model)).match(/EDGE_CURVE/g)).toHaveLength(5);
  });

  it('two unjoined edges on a closed face become its seam, and the shell stays open', async () => {
    const [face] = SHAPES.ball[0].faces;
    const trims = face.loops[0].trims.map((trim, k) => (k === 3 ? { ...trim, edge: 1 } : trim));
    const slit = {
      ...SHAPES.ball[0],
      edges: [0, 0].map((i) => SHAPES.ball[0].edges[i]),
      faces: [{ ...face, loops: [{ kind: 'outer', trims }] }],
    };
    const text = await written(modelOf(slit));
    expect([text.match(/EDGE_CURVE/g).length, text.includes('OPEN_SHELL'), reasonsOf(await verified(modelOf(slit), text))]).toEqual([
      1,
      true,
      '',
    ]);
  });
});

describe('attributes', () => {
  it('survive, whatever characters they hold', async () => {
    const name = "船体 'A'), \\X\\ */ #1=B();\n😀";
    const painted = { ...cube(1), faces: cube(1).faces.map((face, i) => (i === 2 ? { ...face, color: [1, 2, 3] } : face)) };
    const objects = [
      { id: name, name, layer: `${name}::b`, color: [255, 128, 0], opacity: 0.25, userText: { [name]: name }, geometry: painted },
      { id: 'b', name: 'rail', layer: 'rails', hidden: true, geometry: quintic },
    ];
    const text = await written({ units: 'in', layers: [{ path: 'rails', color: [0, 0, 9] }], userText: { a: name }, objects });
    expect(text).toMatch(/^[ -~\n]*$/);
    const model = await read(text);
    const [rail, box] = model.objects;
    expect([model.units, model.userText, model.blocks]).toEqual(['in', { a: name }, []]);
    expect({ ...box, geometry: box.geometry.faces[2].color }).toEqual({ ...objects[0], geometry: [1, 2, 3] });
    expect(rail).toMatchObject({ ...objects[1], color: [0, 0, 9] });
  });

  it('what STEP cannot hold is counted, and a model with nothing else is refused', async () => {
    const { notes } = await writeModel({ ...modelOf(cube(1), cubeMesh(1), { ...cube(1), defect: 'bad' }), units: 'none' }, 'a.step');
    expect(notes).toEqual(['Left out of the STEP file: 1 mesh object, 1 invalid Brep.', expect.stringMatching(/written as mm/)]);
    await expect(writeModel(modelOf(cubeMesh(1)), 'a.step')).rejects.toThrow(/a\.step: .*has none to write/);
  });
});

describe('the command line', () => {
  it('delivers STEP from a .3dm, with bounds that verify finds again', async () => {
    const output = scratch('hull.STP');
    const report = JSON.parse((await tolband('reduce', 'samples/hull.3dm', '-o', output, '--polynomial', '--json')).stdout);
    const proof = JSON.parse((await tolband('verify', 'samples/hull.3dm', output, '--json')).stdout);
    expect([report.pass, proof.pass, proof.tolerance]).toEqual([true, true, report.tolerance]);
    expect(proof.objects.every(({ bound }, i) => bound <= report.objects[i].bound)).toBe(true);
  });

  it('fails an object that the written file does not hold within the tolerance', async () => {
    const gapped = { ...hook, segments: [{ curve: polyline([5, -4, 0], [5, -0.1, 0]), range: [0, 1] }, hook.segments[1]] };
    writeFileSync(scratch('gap.json'), stringifyModel(modelOf(gapped)));
    const { status, stdout } = await tolband('reduce', scratch('gap.json'), '-o', scratch('gap.step'));
    expect([status, stdout]).toEqual([1, expect.stringMatching(/Failed: object o0: as written, it has moved 0\.1/)]);
  });

  it('checks a scan against a STEP file as against the .3dm', async () => {
    const [step, rhino] = await Promise.all(
      ['step', '3dm'].map(async (format) =>
        JSON.parse((await tolband('check', `samples/vase.${format}`, 'samples/vase-scan.csv', '--profile', '0.2', '--json')).stdout),
      ),
    );
    const { min, max } = rhino.characteristics[0];
    expect(step.characteristics[0]).toMatchObject({ points: 3000, min: expect.closeTo(min, 6), max: expect.closeTo(max, 6) });
  });

  it('a batch delivers STEP', async () => {
    expect((await tolband('reduce', 'samples/curves.json', '--out-dir', scratch('to'), '--to', 'STEP')).status).toBe(0);
    expect((await tolband('verify', 'samples/curves.json', scratch('to/curves.step'))).status).toBe(0);
  });

  it('a batch takes STEP files', async () => {
    expect((await tolband('reduce', 'samples/vase.step', '--out-dir', scratch('batch'), '--polynomial')).status).toBe(0);
    expect(readFileSync(scratch('batch/vase.step'), 'latin1')).toMatch(/^ISO-10303-21;(?![^]*RATIONAL)/);
  });
});
