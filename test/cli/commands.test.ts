import { existsSync, linkSync, mkdirSync, readFileSync, readdirSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { stringifyModel } from '../../src/formats/json/index.js';
import { scratchFolder, tolband, tolbandProcess } from '../support/cli.js';
import { modelOf, quintic } from '../support/plain-shapes.js';

const scratch = scratchFolder();
const saved = (name, content) => (writeFileSync(scratch(name), content), scratch(name));
const input = saved('in.json', stringifyModel(modelOf({ keel: { geometry: quintic, name: 'Keel\x1b[2J' } })));

it.each(['inspect', 'reduce', 'verify', 'enclose', 'fill', 'annotate', 'check', 'convert', 'serve'])(
  '%s has help with an example',
  async (command) => {
    expect(await tolband(command, '--help')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`Examples:\n  tolband ${command}`),
    });
  },
);

it('reduces, tells a person, and verifies', async () => {
  const { status, stdout, stderr } = await tolbandProcess('reduce', input, '-o', scratch('OUT.JSON'), '--tolerance', '5um');
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/1 object: 1 reduced\. Proved: no point has moved more than 0\.00\d+ mm/);
  expect(stdout).not.toContain('\x1b');
  expect(await tolband('verify', input, scratch('OUT.JSON'))).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('within 0.005 mm'),
  });
  expect(await tolbandProcess('verify', input, scratch('OUT.JSON'), '--tolerance', '1um')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/\(keel\): it has moved 0\.00\d+ mm at t = /),
  });
});

it('prints only the report with --json, and writes the same with --report', async () => {
  const { stdout } = await tolband('reduce', input, '-o', scratch('quiet.json'), '--json', '--report', scratch('report.json'));
  expect(JSON.parse(stdout)).toMatchObject({ format: 'tolband-report', objects: [{ id: 'keel', status: 'reduced' }] });
  expect(readFileSync(scratch('report.json'), 'utf8')).toBe(stdout);
});

it('exits with 1, and still writes the model, when an object cannot be done', async () => {
  expect(await tolband('reduce', input, '-o', scratch('same.json'), '--tolerance', '1e-15')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('too near to rounding'),
  });
  expect(JSON.parse(readFileSync(scratch('same.json'), 'utf8')).objects[0].degree).toBe(5);
});

it('writes the Rhino version that is asked for', async () => {
  await tolband('reduce', 'samples/hull.3dm', '-o', scratch('six.3dm'), '--rhino-version', '6');
  expect(readFileSync(scratch('six.3dm')).toString('latin1', 24, 32).trim()).toBe('60');
});

describe('exits with 2, names the cause and writes nothing', () => {
  const hull = readFileSync('samples/hull.3dm');
  const huge = saved('huge.3dm', hull);
  truncateSync(huge, 600e6);
  mkdirSync(scratch('out'));
  const out = ['-o', scratch('out/never.3dm'), '--report', scratch('out/never.json')];

  it.each([
    ['a missing file', [scratch('nowhere.3dm'), ...out], /nowhere\.3dm: there is no such file/],
    ['an empty file', [saved('empty.3dm', ''), ...out], /empty\.3dm: the file is empty/],
    ['a truncated file', [saved('cut.3dm', hull.subarray(0, hull.length >> 1)), ...out], /cut\.3dm: .*truncated/],
    ['a foreign file', [saved('foreign.3dm', 'ISO-10303-21;\nHEADER;\nand so on, for a while'), ...out], /foreign\.3dm: .*not a/],
    ['too large a file', [huge, ...out], /huge\.3dm: the file is too large: 600 MB/],
    ['an unknown extension', [saved('part.sat', 'x'), ...out], /part\.sat: the name must end in/],
    ['a folder', [scratch('out'), ...out], /is a folder/],
    [
      'bad knots',
      [saved('knots.json', readFileSync(input, 'utf8').replace('[0,0,0,', '[0,9,0,')), ...out],
      /knots\.json: object .*keel.*knots decrease/,
    ],
    ['a bad degree', [input, '--degree', '0', ...out], /whole number from 1/],
    ['a bad tolerance', [input, '--tolerance', '-1', ...out], /greater than zero/],
    ['an unknown flag', [input, '--polynomal', ...out], /Did you mean --polynomial/],
    ['no output', [input], /say where to write/],
    ['a missing output folder', [input, '-o', scratch('out/no/x.json')], /no such file or folder/],
    [
      'a report that cannot be written',
      [input, '-o', scratch('out/never.json'), '--report', scratch('out/x.pdf')],
      /must end in \.json or \.html/,
    ],
  ])('for %s', async (_, args, message) => {
    const { status, stdout, stderr } = await tolband('reduce', ...args);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/\n\s+at |fault in tolband/);
    expect(readdirSync(scratch('out'))).toEqual([]);
  });

  it('for an output that is the input by any name', async () => {
    const before = readFileSync(input);
    symlinkSync(input, scratch('soft.json'));
    linkSync(input, scratch('hard.json'));
    for (const args of [
      ['-o', input],
      ['-o', scratch('soft.json')],
      ['-o', scratch('hard.json')],
      ['-o', scratch('other.json'), '--report', input],
    ]) {
      expect(await tolband('reduce', input, ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining('never overwritten') });
    }
    expect([readFileSync(input), existsSync(scratch('other.json'))]).toEqual([before, false]);
  });
});
