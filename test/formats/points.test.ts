import { describe, expect, it } from 'vitest';
import { writeModel } from '../../src/formats/index.js';
import { readPoints, writeDeviations } from '../../src/formats/points/index.js';
import { IDENTITY } from '../../src/geometry/transform.js';
import { DRAWING_KEY } from '../../src/model/records.js';
import { checkForm } from '../../src/operations/check/form.js';

const POINTS = [1.5, -2.25, 0.125, 4, 5.5, -6.75, 1234.5, 8, 9.5];
const ROWS = '1.5,-2.25,0.125\n4,5.5,-6.75\n1234.5,8,9.5\n';
const read = (content, name = 'scan.csv', options = {}) => readPoints(Buffer.from(content), name, options);
const eachRow = (change) =>
  ROWS.trim()
    .split('\n')
    .map((row, i) => change(row.split(','), i))
    .join('\n');
const commas = (cells) => cells.map((cell) => cell.replace('.', ','));

describe('tables of points', () => {
  it.each([
    ['no header', ROWS],
    ['a header in capitals, with blanks', ` X , Y , Z \n${ROWS}`],
    ['a byte-order mark, CR LF and Ctrl-Z', `\ufeffx,y,z\n${ROWS}\x1a`.replaceAll('\n', '\r\n')],
    ['CR alone', `x,y,z\n${ROWS}`.replaceAll('\n', '\r')],
    ['UTF-16 with tabs', Buffer.from(`\ufeffx\ty\tz\n${ROWS.replaceAll(',', '\t')}`, 'utf16le')],
    ['semicolons and decimal commas', `sep=;\nx;y;z\n${eachRow((cells) => commas(cells).join(';'))}`],
    ['blanks and decimal commas', eachRow((cells) => commas(cells).join('  '))],
    [
      'quoted decimal commas',
      `"x","y","z"\n${eachRow((cells) =>
        commas(cells)
          .map((cell) => `"${cell}"`)
          .join(),
      )}`,
    ],
    ['thousands', `x,y,z\n${ROWS.replace('1234.5', '"1,234.5"')}`],
    ['titles and empty rows', `Report 12,5" flange\nDate,2026,10\n,,\nx,y,z\n\n${ROWS.replace('\n', '\n,,\n')}\nEnd\n`],
    [
      'columns in another order, among others',
      `Point,Z,dev X,X,nx,Y,Note\n${eachRow(([x, y, z], i) => `P ${i},${z},0.1,${x},1,${y},"a,\nb"`)}`,
    ],
    ['nominal and actual columns', `X nom,Y nom,Z nom,X act,Y act,Z act\n${eachRow((cells) => `0,0,0,${cells}`)}`],
    ['a header in a comment', `//Y X Z\n${eachRow(([x, y, z]) => `${y} ${x} ${z}`)}`],
    ['a count after the header', `//X Y Z\n3\n${ROWS.replaceAll(',', ' ')}`],
    ['a count with no header', `3\n${ROWS.replaceAll(',', ' ')}`],
    ['a running number', eachRow((cells, i) => `${i + 1},${cells}`)],
    ['labels that look like comments', `#,x,y,z\n${eachRow((cells, i) => `#${i},${cells}`)}`],
    ['labels', eachRow((cells, i) => `Point ${i}\t${cells.join('\t')}`)],
    ['normals and colours', eachRow((cells) => `${cells.join(' ')} 0 0.6 0.8 255 0 0`)],
    ['full-width signs and typographic minus', ROWS.replaceAll(',', '，').replaceAll('-', '−').replace('4', '４')],
    ['exponents and plus signs', ROWS.replace('1.5', '+1.5E+00').replace('0.125', '1.25D-01')],
    ['a row of totals', `name,x,y,z\n${eachRow((cells) => `P,${cells}`)}\nTotal,1240,11.25,2.875`],
    ['a repeated header', `x,y,z\n${ROWS.replace('\n', '\nx,y,z\n')}`],
  ])('reads %s', async (_, content) => {
    expect([...(await read(content)).points]).toEqual(POINTS);
  });

  it('reads GBK names and units', async () => {
    // 序号,Y坐标(毫米),X坐标(毫米),Z坐标(毫米)
    const name = (axis) => `,${axis}\xd7\xf8\xb1\xea(\xba\xc1\xc3\xd7)`;
    const text = `\xd0\xf2\xba\xc5${['Y', 'X', 'Z'].map(name).join('')}\n${eachRow(([x, y, z], i) => [i + 7, y, x, z])}`;
    expect(await read(Buffer.from(text, 'latin1'))).toMatchObject({ points: Float64Array.from(POINTS), units: 'mm' });
  });

  it.each([
    ['in', `x_inch,y_inch,z_inch\n${ROWS}`],
    ['um', Buffer.from(`X [\xb5m] Y [\xb5m] Z [\xb5m]\n${ROWS.replaceAll(',', ' ')}`, 'latin1')],
    ['m', `x,y,z\nm,m,m\n${ROWS}`],
    ['in', `Units: in\n${ROWS}`],
    [undefined, `pt x,pt y,pt z\n${ROWS}`],
    ...[
      '单位：英寸',
      '坐标单位为英寸',
      'Einheit: Zoll',
      'Alle Maße in Zoll',
      'All dimensions in inches',
      'All dimensions are in inches.',
      'Units,inch',
      'Coordinate units: inch',
      'Unit of measure: inch',
      '# units = in',
      'Deviation units: um; Length units: in',
      'Units: in, angle units: deg',
      'Part 7 (units: inch)',
      'Units in inches',
    ].map((title) => ['in', `${title}\nx,y,z\n${ROWS}`]),
    ...[
      'Deviation units: um',
      'Tolerance unit,um',
      '偏差单位：微米',
      'Units of deviation: um',
      'Deviation values in um',
      'Angle units: deg',
      'Unit: 7',
      'Measured in Lab 2',
      'Coordinates of the flange',
      'Unit under test: flange',
    ].map((title) => [undefined, `${title}\nx,y,z\n${ROWS}`]),
    [undefined, `Deviation units: um\n${ROWS.replaceAll(',', ' ')}`],
    [undefined, `x,y,z,dev\n,,,um\n${eachRow((cells) => `${cells},1`)}`],
    [undefined, `x,y,z,dev,dev unit\n${eachRow((cells) => `${cells},1,um`)}`],
    ['in', `x,y,z,Unit\n${eachRow((cells, i) => `${cells},${i ? 'in.' : 'Inch'}`)}`],
    ['in', `x,y,z\n${ROWS}All dimensions in inches`],
  ])('finds the units %s', async (units, content) => {
    const measured = await read(content);
    expect([measured.units, measured.unitsDoubt, ...measured.points]).toEqual([units, undefined, ...POINTS]);
    expect(measured.notes.some((note) => /^Line \d gives the coordinates' unit/.test(note))).toBe(!!units);
  });

  it.each([
    `Units: cubits\nx,y,z\n${ROWS}`,
    `All dimensions in cubits\n${ROWS}`,
    `Flange units: um\nx,y,z\n${ROWS}`,
    `x,y,z,unit\n${eachRow((cells) => `${cells},cubits`)}`,
  ])('stops a check of %j, unless it is given the units', async (content) => {
    const measured = await read(content);
    await expect(checkForm(measured, { form: 'flatness' })).rejects.toThrow(/line \d: ".*" is not understood as the coordinates' unit/);
    expect((await checkForm(measured, { form: 'flatness', units: 'cm' })).report.units).toBe('cm');
  });

  it("keeps each point's line, and names the lines that are not points", async () => {
    const { lines, notes } = await read('Scan\nof a part\nx,y,z\n1,2,3\n\n# paused\n4,5,6\n');
    expect([[...lines], notes]).toEqual([[4, 7], ['Read as titles, comments or totals, and not as points: lines 1–2, 6.']]);
  });

  it('takes a missing axis as zero, and says so', async () => {
    expect(await read('x,z\n1,2\n3,4\n')).toMatchObject({
      points: Float64Array.of(1, 0, 2, 3, 0, 4),
      notes: [expect.stringMatching(/y was taken as 0/)],
    });
  });

  it.each([
    [`x,y,z\n${ROWS}1,abc,3\n${ROWS}`, /line 5: y is "abc"/],
    [`1,abc,3\n${ROWS}`, /line 1: y is "abc"/],
    [`NaN,NaN,NaN\n${ROWS}`, /line 1: x is "NaN"/],
    [`x,y,z\n${ROWS}#N/A,#N/A,#N/A`, /line 5: x is "#N\/A"/],
    [`x,y,z\n${ROWS}1,2`, /line 5: z is missing/],
    [`x,y,z\n${ROWS},2,3`, /line 5: x is missing/],
    [`x,y,z\n${ROWS}oops\n${ROWS}`, /line 5: x is "oops"/],
    [`x,y,z\noops\n${ROWS}`, /line 2: x is "oops"/],
    [`x,y,z\n${ROWS}1,2,5,3`, /line 5 has 4 cells/],
    [`x,y,z\n${ROWS}1,2,1e999`, /line 5: z is "1e999"/],
    [`x,y,z\n${ROWS}0x10,2,3`, /line 5: x is "0x10"/],
    [`x,y,z\n${ROWS}"1,2,3\n${ROWS}`, /line 5: a quotation mark/],
    [`${ROWS}x,y,z\n${ROWS}`, /line 1 looks like a point/],
    ['x;y;z\n0,5;1,5;2,5\n1.234;1,5;2,5', /line 3: x is "1.234".*--decimal/],
    ['x,y,z\n1,5,2,5,3,5\n4,5,5,5,6,5', /names 3 columns, and the rows have 6.*decimal commas/],
    ['1,5,2,5,3,5\n1,5,5,5,6,5', /no header says what they are/],
    ['x,y,z,x,y,z\n1,2,3,4,5,6', /may each be x/],
    ['x,y,height\n1,2,3', /no column for the measured z/],
    ['x (mm),y (in),z (mm)\n1,2,3', /different units/],
    ['x,y,z,unit\n1,2,3,mm\n1,2,3,in', /different units, mm on line 2 and in on line 3/],
    [`x,y,z\n4\n${ROWS}`, /line 2 .*says 4, and 3 follow/],
    ['x,y,z\n', /no rows of numbers/],
    [' \n\n', /empty/],
    ['PK\x03\x04....', /workbook/],
  ])('refuses %j, naming the cause', async (content, message) => {
    await expect(read(content)).rejects.toThrow(new RegExp(`^scan.csv: .*${message.source}`));
  });

  it('asks about an ambiguous layout or decimal mark, and takes the answer', async () => {
    const timed = eachRow((cells, i) => `${i / 4},${cells}`);
    await expect(read(timed)).rejects.toThrow(/--columns/);
    expect([...(await read(timed, 'scan.csv', { columns: [2, 3, 4] })).points]).toEqual(POINTS);
    expect([...(await read(`t,East,North,Up\n${timed}`, 'scan.csv', { columns: ['east', 'north', 'up'] })).points]).toEqual(POINTS);
    await expect(read('1,234\t5,678\t9')).rejects.toThrow(/line 1.*1,234.*--decimal/);
    expect([...(await read('1,234\t5,678\t9', 'a.txt', { decimal: 'comma' })).points]).toEqual([1.234, 5.678, 9]);
    expect([...(await read('1,234\t5,678\t9', 'a.txt', { decimal: 'point' })).points]).toEqual([1234, 5678, 9]);
  });
});

describe('PLY', () => {
  const header = (format) =>
    `ply\nformat ${format} 1.0\ncomment made up\nelement note 1\nproperty list uchar int codes\n` +
    'element vertex 3\nproperty uchar red\nproperty double x\nproperty float32 y\nproperty float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n';
  const text = `${header('ascii')}2 7 7\n${eachRow((cells) => `9 ${cells.join(' ')}`)}\n3 0 1 2\n`;

  function binary(order) {
    const body = Buffer.alloc(5 + 3 * 17 + 13, 1);
    const end = order === 'little' ? 'LE' : 'BE';
    POINTS.forEach((value, i) => body[`write${i % 3 ? 'Float' : 'Double'}${end}`](value, 6 + 17 * Math.floor(i / 3) + [0, 8, 12][i % 3]));
    return Buffer.concat([Buffer.from(header(`binary_${order}_endian`)), body]);
  }

  it.each([
    ['text', text],
    ['text with CR LF', text.replaceAll('\n', '\r\n')],
    ['little-endian', binary('little')],
    ['big-endian', binary('big')],
  ])('reads %s', async (_, content) => {
    expect([...(await read(content, 'SCAN.PLY')).points]).toEqual(POINTS);
  });

  it('refuses damage', async () => {
    await expect(read(binary('big').subarray(0, -20), 'a.ply')).rejects.toThrow(/truncated: it has 2 of its 3/);
    await expect(read(text.replace('5.5', 'nan'), 'a.ply')).rejects.toThrow(/line 16: y is "nan"/);
    await expect(read(text.replace('vertex 3', 'vertex 4000000000'), 'a.ply')).rejects.toThrow(/limit/);
    await expect(read(text.replace('vertex 3', 'vertex 2').replace('face 1', 'face 0'), 'a.ply')).rejects.toThrow(
      /line 17 is past the 2 vertices/,
    );
    await expect(read(ROWS, 'a.ply')).rejects.toThrow(/not a PLY/);
  });
});

describe('STL', () => {
  const facet = `facet normal 0 0 1\n outer loop\n${eachRow((cells) => `  vertex ${cells.join(' ')}`)}\n endloop\nendfacet\n`;
  const binary = Buffer.alloc(84 + 2 * 50);
  binary.write('solid with a facet');
  binary.writeUInt32LE(2, 80);
  for (const start of [96, 146]) POINTS.forEach((value, i) => binary.writeFloatLE(value, start + 4 * i));

  it.each([
    ['text', `solid a\n${facet}${facet.toUpperCase()}endsolid a\n`],
    ['binary that begins like text', binary],
  ])('reads each vertex once from %s', async (_, content) => {
    expect([...(await read(content, 'a.stl')).points]).toEqual(POINTS);
  });

  it('refuses damage', async () => {
    await expect(read(Buffer.from(binary).fill(0, 0, 80).subarray(0, 150), 'a.stl')).rejects.toThrow(/truncated/);
    await expect(read(`solid a\n${facet}`, 'a.stl')).rejects.toThrow(/truncated/);
    await expect(read(`solid a\n${facet.replace('5.5', '?')}endsolid`, 'a.stl')).rejects.toThrow(/line 5: y is "\?"/);
  });
});

describe('points in models', () => {
  it.each(['a.3dm', 'a.glb', 'a.json'])('are read from %s as placed, without drawings', async (name) => {
    const objects = [
      { id: 'cloud', geometry: { type: 'points', points: Float64Array.of(7, 7, 7, 1, 0, 0) } },
      { id: 'mesh', block: 'b', geometry: { type: 'mesh', points: Float64Array.from(POINTS), triangles: Uint32Array.of(0, 1, 2) } },
      { id: 'copy', geometry: { type: 'instance', instanceOf: 'b', transform: IDENTITY.with(3, 10) } },
      { id: 'drawn', userText: { [DRAWING_KEY]: 'band' }, geometry: { type: 'points', points: Float64Array.of(5, 5, 5) } },
    ];
    const { points, units } = await read((await writeModel({ units: 'mm', objects, blocks: [{ id: 'b' }] }, name)).bytes, name);
    const expected = [7, 7, 7, 1, 0, 0, ...POINTS.map((value, i) => value + (i % 3 ? 0 : 10))];
    expect([units, ...points.toSorted()]).toEqual(
      ['mm', ...Float64Array.from(expected).sort()].map((value, i) => (i ? expect.closeTo(value, 3) : value)),
    );
  });
});

describe('the deviations file', () => {
  it('keeps names as text, and reads back as points', async () => {
    const bytes = writeDeviations(
      {
        points: Float64Array.from(POINTS),
        deviations: Float64Array.of(0.5, -2, 3),
        nearest: Uint32Array.of(0, 0, 1),
        limits: Float64Array.of(-1, 1, -1, 1, NaN, NaN),
        places: Float64Array.of(0.5, -2, NaN),
        parts: [
          { id: 'a', name: '=1+"2",3', face: 4 },
          { id: 'b', name: '花瓶' },
        ],
      },
      'mm',
    );
    expect(Buffer.from(bytes).toString().split('\n')).toEqual([
      '\ufeffindex,line,x,y,z,deviation,lower,upper,status,object,name,face,units',
      '0,,1.5,-2.25,0.125,0.5,-1,1,inside,a,"\'=1+""2"",3",4,mm',
      '1,,4,5.5,-6.75,-2,-1,1,below,a,"\'=1+""2"",3",4,mm',
      '2,,1234.5,8,9.5,3,,,unbanded,b,花瓶,,mm',
      '',
    ]);
    expect([...(await read(bytes)).points]).toEqual(POINTS);
  });
});
