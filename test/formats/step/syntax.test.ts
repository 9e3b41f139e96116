import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeString, encodeReal, encodeString } from '../../../src/formats/step/syntax/text.js';
import { InputError } from '../../../src/index.js';
import { scratchFolder, tolband } from '../../support/cli.js';
import { CONTEXTS, bytesOf, curve, edited, fileOf, partOf, patched, pcurve, product, read, surface, usage, WAVE } from './files.js';

const scratch = scratchFolder();
const CLEAN = partOf([100], curve(100, WAVE, 'keel'));
const shapeOf = async (text) => (await read(text)).objects.map(({ id, name, geometry }) => ({ id, name, geometry }));

describe('strings and numbers', () => {
  it.each([
    ["it''s; #12=A('')", "it's; #12=A(')"],
    ['K\\X\\F6rper', 'Körper'],
    ['\\X2\\8239\\X0\\\\X2\\4F53D83DDE00\\X0\\', '船体😀'],
    ['\\X4\\0001F600\\X0\\', '😀'],
    ['\\S\\d\\PE\\\\S\\P', 'äа'],
    ['C:\\\\a\\b', 'C:\\a\\b'],
    ['K\xc3\xb6rper', 'Körper'],
    ['K\xf6rper', 'Körper'],
  ])('%s reads as %s', (raw, text) => expect(decodeString(raw)).toBe(text));

  it('any text is written in printable ASCII, and reads back', () => {
    const unit = fc.oneof(fc.constantFrom("'", '\\', ',', ')', ' ', 'X', '2', '0', '\n', ';'), fc.string({ unit: 'binary', maxLength: 1 }));
    fc.assert(
      fc.property(fc.string({ unit }), (text) => {
        expect(encodeString(text)).toMatch(/^'(?:[ -&(-~]|'')*'$/);
        expect(decodeString(encodeString(text).slice(1, -1))).toBe(text);
      }),
      { numRuns: 500 },
    );
  });

  it('any double is written as a STEP real, and reads back', () => {
    fc.assert(
      fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
        expect(encodeReal(value)).toMatch(/^-?\d+\.\d*(?:E[+-]?\d+)?$/);
        expect(Number(encodeReal(value))).toBe(value + 0);
      }),
      { numRuns: 500 },
    );
  });
});

describe('a file as people save it', () => {
  it.each(
    Object.entries({
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      CR: CLEAN.replaceAll('\n', '\r'),
      'one line': CLEAN.replaceAll('\n', ''),
      'lines broken anywhere': CLEAN.replaceAll('\n', '').replace(/.{7}/g, '$&\n'),
      'lower case': CLEAN.toLowerCase(),
      'spaces and comments': CLEAN.replace(/(?<=[\d)]),|=/g, " /* it's #9; ( */ $& "),
      'a byte-order mark': `\xef\xbb\xbf\n${CLEAN}`,
      'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
      'junk at the end': `${CLEAN}\x1a\0\0`,
      'two data sections': CLEAN.replace('#100=', "ENDSEC;\nDATA('more',('X'));\n#100="),
      'a quote with no twin': CLEAN.replace("'a; #1'", "'O'Brien'").replace("'part'", "'12' pipe'"),
      'a shifted quote': CLEAN.replace("'part'", "'\\S\\''").replace("'a; #1'", "'a;\\S\\'b'"),
      'unset references and NaN': CLEAN.replace('#100=', "#90=STYLED_ITEM('',$,#18446744073709551615);;#91=X(-1.#IND);\n#100=").replace(
        '(#13,',
        '(#13,$,',
      ),
      'a bad colour': CLEAN.replace('#100=', "#90=STYLED_ITEM('',(#91),#100);#91=COLOUR_RGB(1.,0.,0.);\n#100="),
      'numbers with no point': CLEAN.replace('(1.,0.,0.)', '(+1,.0,0e0)'),
    }),
  )('with %s gives the same shape, and can be reduced', async (_, text) => {
    expect(await shapeOf(text)).toEqual(await shapeOf(CLEAN));
    expect(await shapeOf((await patched(text)).text)).toEqual(await shapeOf((await patched(CLEAN)).text));
  });
});

describe('a bad file', () => {
  const chain = (count) =>
    Array.from({ length: count }, (_, i) => `#${1000 + i}=TRIMMED_CURVE('',#${1001 + i},(0.),(1.),.T.,.PARAMETER.);`).join('\n');
  const nest = (depth) =>
    fileOf(
      [
        CONTEXTS,
        ...Array.from(
          { length: depth },
          (_, i) => product(1000 + 20 * i, 'p', []) + (i ? usage(1010 + 20 * i, 980 + 20 * i, 1000 + 20 * i, 13) : ''),
        ),
      ].join('\n'),
    );
  it.each([
    ['not STEP', 'solid cube\nendsolid', /not a STEP file/],
    ['compressed', 'PK\x03\x04', /compressed/],
    ['cut in an entity', CLEAN.slice(0, CLEAN.indexOf('#103=') + 20), /inside #103.*truncated/],
    ['cut after an entity', CLEAN.slice(0, CLEAN.indexOf('#103=')), /after #102.*truncated/],
    ['cut before its last line', CLEAN.slice(0, -19), /after #106.*truncated/],
    ['a lost semicolon', edited(CLEAN, ';\n#103', '\n#103'), /#102, on line \d+: it runs into the next/],
    ['a lost quote', edited(CLEAN, "'part','',", "'part,'x',").replace("'x',", ''), /#23, on line \d+: /],
    ['a dangling reference', edited(CLEAN, ',#103,', ',#999,'), /#100 .*refers to #999, which is not in the file/],
    ['a number used twice', edited(CLEAN, '#103=', '#102='), /#102 is defined twice/],
    ['a circle', partOf([1000], chain(3).replace('#1003', '#1000')), /#1000 .*lead back/],
    ['a unit made of itself', edited(CLEAN, '(25.4),#3', '(25.4),#6'), /#6 .*lead back/],
    ['a long chain', partOf([1000], `${chain(20000)}\n${curve(21000)}`), /#\d+ .*nested more than 500/],
    ['deep lists', partOf([], `#100=X(${'('.repeat(1e5)}${')'.repeat(1e5)});`), /#100.*nested more than 64/],
    ['an assembly in itself', partOf([], usage(100, 20, 20, 13)), /#21 .*contains itself/],
    ['deep assemblies', nest(70), /#\d+ .*nested more than 64/],
    ['two units of length', edited(CLEAN, '((#3,#4))', '((#3,#6,#4))'), /#1 .*two different units/],
    ['falling knots', edited(CLEAN, '(0.,1.),', '(1.,0.),'), /#100 .*knots decrease/],
    ['too few knots', edited(CLEAN, '(6,6)', '(6,5)'), /#100 .*add up to 11/],
    ['endless knots', edited(CLEAN, '(6,6)', '(6,4000000000000)'), /#100 .*add up to/],
    ['too high a degree', edited(CLEAN, "'keel',5", "'keel',65"), /#100 .*degree is 65/],
    ['a point of the wrong type', edited(CLEAN, ',#103,', ',#12,'), /#100 .*#12, whose type DIRECTION/],
    ['a coordinate that is no number', edited(CLEAN, '(1.,0.,0.)', '(1.,NaN,0.)'), /#101 /],
    ['a coordinate past the limit', edited(CLEAN, '(1.,0.,0.)', '(1.E400,0.,0.)'), /#101 .*Infinity/],
    ['a later record', edited(CLEAN, 'DATA;', 'DATA;/* tolband:{"version":2} */'), /version 2.*upgrade/],
  ])('%s is refused by name, and nothing is written', async (name, text, message) => {
    const [input, output] = [scratch(`${name}.STP`), scratch(`${name}-out.step`)];
    writeFileSync(input, bytesOf(text));
    const { status, stderr } = await tolband('reduce', input, '-o', output);
    expect([status, existsSync(output)]).toEqual([2, false]);
    expect(stderr).toContain(`${name}.STP`);
    expect(stderr).toMatch(message);
  });

  const solid = readFileSync('samples/vase.step', 'latin1');
  const assembly = fileOf(
    [
      CONTEXTS,
      product(20, 'a', []),
      product(30, 'b', [100, 200], 2),
      usage(40, 20, 30, 13),
      surface(100),
      pcurve(
        200,
        100,
        WAVE.map(([x, y]) => [x / 12, 0.5 + y / 12]),
      ),
    ].join('\n'),
  );

  it('every truncation is refused', async () => {
    for (let length = 1; length < CLEAN.length - 2; length += 7) await expect(read(CLEAN.slice(0, length))).rejects.toThrow(InputError);
  });

  it('damage gives a model or an input error, and never a crash', async () => {
    const tokens = [
      '',
      '$',
      '*',
      '()',
      '0.',
      '-1',
      '1.E29',
      '7',
      '.T.',
      '.F.',
      "'",
      "''",
      '#1',
      '#13',
      '#20',
      '#30',
      '(',
      ')',
      ';',
      ',',
      '/*',
      'X()',
      '\0',
    ];
    const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(...tokens), fc.nat())), { minLength: 1, maxLength: 3 });
    let refused = 0;
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(solid, assembly), edits, async (text, changes) => {
        const words = text.split(/([(),;=])/);
        for (const [at, to] of changes) {
          words[(7919 * at) % words.length] = typeof to === 'string' ? to : words[(104729 * to) % words.length];
        }
        const failure = await read(words.join('')).then(
          () => undefined,
          (error) => error,
        );
        if (failure) expect([failure.name, refused++], failure.stack).toEqual(['InputError', refused - 1]);
      }),
      { numRuns: 300 },
    );
    expect(refused).toBeGreaterThan(100);
  });
});
