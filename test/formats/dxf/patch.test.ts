import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { stringifyModel } from '../../../src/index.js';
import { scratchFolder, tolband } from '../../support/cli.js';
import { polyline } from '../../mesh/shapes.js';
import { modelOf } from '../../support/plain-shapes.js';
import { hook } from '../step/shapes.js';
import { WAVE, binaryOf, block, dxfOf, entitiesOf, entityOf, hatch, patched, read, spline, valuesOf, verified } from './files.js';

const scratch = scratchFolder();
const typesIn = (text) => entitiesOf(text).map(([[, type]]) => type);
const KEPT = '0 TEXT 5 B 8 0 10 1.50 20 2.0E0 1 Gr\xf6\xdfe';
const OWN = '102 {ACAD_REACTORS 330 77 102 } 8 Cut 6 DASHED 62 1 48 2.5';
const DRAWING = dxfOf(
  `${spline('A', WAVE, OWN)} 11 0 21 0 12 1 22 0 1001 APP 1040 3.5 ${KEPT} 0 ELLIPSE 5 C 100 AcDbEllipse 11 8 21 0 40 0.5`,
);

it('a drawing that meets the target comes back byte for byte', async () => {
  expect((await patched(DRAWING, { degree: 5 })).text).toBe(DRAWING);
});

describe.each([
  [{ polynomial: true }, 'SPLINE'],
  [{ arcs: true }, 'LWPOLYLINE'],
])('with %j', (options, type) => {
  it('a spline and an ellipse keep their handles, looks and extended data, and all else its bytes', async () => {
    const source = DRAWING.replaceAll('\n', '\r\n');
    const { text } = await patched(source, options);
    const [wave, ellipse] = ['A', 'C'].map((handle) => entityOf(text, handle));
    expect([wave[0][1], ellipse[0][1]]).toEqual([type, type]);
    expect([330, 8, 6, 62, 48, 1040, 11, 12, 41].map((code) => valuesOf(wave, code).join())).toEqual([
      '77',
      'Cut',
      'DASHED',
      '1',
      '2.5',
      '3.5',
      '',
      '',
      '',
    ]);
    expect(valuesOf(ellipse, options.arcs ? 70 : 71)).toEqual([options.arcs ? '1' : '3']);
    expect(text.startsWith(source.slice(0, source.indexOf('0\r\nSPLINE')))).toBe(true);
    expect(text).toContain(KEPT.replaceAll(' ', '\r\n'));
    expect(text).not.toMatch(/[^\r]\n/);
    expect((await verified(source, text)).pass).toBe(true);
  });

  it("a hatch's border changes edge by edge, in the hatch's plane", async () => {
    const source = dxfOf(hatch('A', '30 2 210 0 220 0.6 230 -0.8'));
    const { text, report } = await patched(source, options);
    expect(report.objects.map(({ status }) => status)).toEqual(['unchanged', 'reduced']);
    const kinds = valuesOf(entityOf(text, 'A'), 72);
    expect(valuesOf(entityOf(text, 'A'), 93)).toEqual([String(kinds.length)]);
    expect([...new Set(kinds)]).toEqual(options.arcs ? ['2', '1'] : ['4', '1']);
    expect((await verified(source, text)).pass).toBe(true);
  });

  it('the bound is that of the largest copy of a block', async () => {
    const source = dxfOf('0 INSERT 5 B 2 P 0 INSERT 5 C 2 P 41 -10 42 10 43 10', { blocks: block('P', spline('A')) });
    const { text, report } = await patched(source, options);
    expect((await verified(source, text)).pass).toBe(true);
    expect((await verified(source, text, { tolerance: report.objects[0].bound / 2 })).objects[0].verdict).toBe('refuted');
  });

  it('a binary file stays binary, and gets the same curves', async () => {
    const source = dxfOf(`${spline('A')} ${hatch('B')}`);
    const [plain, binary] = [await patched(source, options), await patched(binaryOf(source), options)];
    expect(binary.text).toMatch(/^AutoCAD Binary DXF/);
    expect((await read(binary.text)).objects).toEqual((await read(plain.text)).objects);
  });

  it('a bad knot vector fails alone, and a spline of fit points is named', async () => {
    const source = dxfOf(`${spline('A').replace('40 0', '')} 0 SPLINE 5 B 71 3 74 3 11 0 21 0 11 1 21 1 11 2 21 0 ${spline('C')}`);
    const { text, report } = await patched(source, options);
    expect(report.objects).toMatchObject([
      { status: 'failed', reason: expect.stringMatching(/line \d+: its knot vector has 11 knots.*need 12/) },
      { status: 'skipped', reason: expect.stringMatching(/only fit points, which define no one curve/) },
      { status: 'reduced' },
    ]);
    expect(report.caveats?.join()).toMatch(/fit points/);
    for (const handle of ['A', 'B']) expect(entityOf(text, handle)).toEqual(entityOf(source, handle));
  });
});

it('an unevenly scaled block gets lines, since it would make ellipses of arcs', async () => {
  const wide = '0 LWPOLYLINE 5 C 90 2 43 0.5 10 0 20 0 42 1 10 4 20 0';
  const source = dxfOf('0 INSERT 5 B 2 P 41 3', { blocks: block('P', `${spline('A')} ${wide}`) });
  const { text, report } = await patched(source, { arcs: true });
  expect(['A', 'C'].flatMap((handle) => valuesOf(entityOf(text, handle), 42))).toEqual([]);
  expect(report.notes.join()).toMatch(/2 curves in unevenly scaled blocks became lines only/);
  expect((await verified(source, text)).pass).toBe(true);
});

it('R12 gets a POLYLINE, with new handles below the seed', async () => {
  const source = dxfOf(spline('A').replace(/100 \w+/g, ''), { version: 'AC1009' });
  const { text } = await patched(source, { arcs: true });
  expect(typesIn(text)).toEqual(expect.arrayContaining(['POLYLINE', 'VERTEX', 'SEQEND']));
  const [seed, ...handles] = entitiesOf(text).flatMap((entity) => valuesOf(entity, 5).map((handle) => parseInt(handle, 16)));
  expect(new Set(handles).size).toBe(handles.length);
  expect(Math.max(...handles)).toBeLessThan(seed);
  expect((await verified(source, text)).pass).toBe(true);
});

it('a straight spline becomes a LINE', async () => {
  const source = dxfOf(spline('A', WAVE.slice(0, 2)));
  const { text } = await patched(source, { arcs: true });
  expect(entityOf(text, 'A')[0]).toEqual([0, 'LINE']);
  expect((await verified(source, text)).pass).toBe(true);
});

it.each([
  ['a bulge turned over', (text) => text.replace(/^( 42\n)(-?)/m, (_, code, sign) => code + (sign ? '' : '-'))],
  ['an ellipse left open', (text) => text.replace(' 70\n1\n', ' 70\n0\n')],
  ['a polyline seen from below', (text) => text.replace('1001\n', '230\n-1\n1001\n')],
  ['a text changed', (text) => text.replace('1.50', '1.6')],
  ['a line added', (text) => text.replace('0\nTEXT', '0\nLINE\n11\n5\n0\nTEXT')],
])('verify does not pass %s', async (_, change) => {
  const { text } = await patched(DRAWING, { arcs: true });
  expect((await verified(DRAWING, change(text))).pass).toBe(false);
});

it('the command proves the file that it wrote, and counts the pieces', async () => {
  writeFileSync(scratch('a.dxf'), DRAWING, 'latin1');
  const { status, stdout } = await tolband('reduce', scratch('a.dxf'), '-o', scratch('b.dxf'), '--arcs', '--tolerance', '0.05');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/\d+ arcs, 0 lines[^]*Hausdorff[^]*DXF file was read back/)]);
  expect(typesIn(readFileSync(scratch('b.dxf'), 'latin1'))).not.toContain('SPLINE');
});

it('the command says when arcs that leave their plane had to be written as a spline', async () => {
  const riser = { curve: polyline([5, -4, 3], [5, -4, 0]), range: [0, 1] };
  const bent = { ...hook, segments: [riser, ...hook.segments], breaks: Float64Array.of(0, 1, 2, 3) };
  writeFileSync(scratch('bent.json'), stringifyModel(modelOf({ bent })));
  const { stdout } = await tolband('reduce', scratch('bent.json'), '-o', scratch('bent.dxf'), '--arcs');
  expect(stdout).toMatch(/Skipped: object "?bent"?: as written, it is a spline/);
});
