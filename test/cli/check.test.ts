import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readModel } from '../../src/formats/index.js';
import { TOP, blockMesh, pointsOf, probe, stlOf } from '../support/blocks.js';
import { scratchFolder, tolband } from '../support/cli.js';
import { describeShared, sharedPath } from '../support/shared.js';

const scratch = scratchFolder();
const [VASE, SCAN, RING] = ['vase.3dm', 'vase-scan.csv', 'vase-ring.csv'].map((name) => `samples/${name}`);

describe('tolband check', () => {
  it('goes from annotate to every output', async () => {
    const [banded, model, table, page] = ['banded.3dm', 'checked.3dm', 'deviations.csv', 'report.html'].map((name) => scratch(name));
    // A wide band, since a narrow one is drawn with a very fine mesh.
    expect((await tolband('annotate', VASE, '-o', banded, '--profile', '4')).status).toBe(0);
    const { status, stdout } = await tolband('check', banded, SCAN, '--json', '-o', model, '--deviations', table, '--report', page);
    const [{ min, max, points }] = JSON.parse(stdout).characteristics;
    // The simulation is oval by 0.06, with a scatter of 0.008.
    expect([status, points, min, max]).toEqual([0, 3000, expect.closeTo(-0.065, 2), expect.closeTo(0.065, 2)]);
    const { geometry } = (await readModel(readFileSync(model), model)).objects.find(({ name }) => name === 'measured points');
    expect([geometry.points.length, geometry.colors.length]).toEqual([9000, 9000]);
    expect(readFileSync(table, 'utf8').match(/,inside,/g)).toHaveLength(3000);
    expect(readFileSync(page, 'utf8')).toContain('⌓ 4');
  });

  it('finds the whole scan inside a band of 0.2', async () => {
    const { status, stdout } = await tolband('check', VASE, SCAN, '--profile', '0.2', '--deviations', scratch('narrow.csv'));
    expect([status, stdout]).toEqual([0, expect.stringContaining('PASS  ⌓ 0.2')]);
    expect(readFileSync(scratch('narrow.csv'), 'utf8').match(/,inside,/g)).toHaveLength(3000);
  });

  it('exits 1 on a fail, and prints the transform of a best fit', async () => {
    const { status, stdout } = await tolband('check', VASE, SCAN, '--profile', '0.1mm', '--best-fit');
    expect([status, stdout]).toEqual([1, expect.stringMatching(/Best fit: turned[^]*FAIL {2}⌓ 0.1: value 0.13[^]*worst .*line \d+/)]);
  });

  it('says undecided in the text and on the page, and exits 1', async () => {
    writeFileSync(scratch('block.stl'), stlOf(blockMesh([100, 60, 20])));
    writeFileSync(scratch('top.csv'), pointsOf(probe([100, 60, 20], [TOP])).join('\n'));
    const flags = ['--profile', '0.2', '--complete', '--report', scratch('top.html')];
    const { status, stdout } = await tolband('check', scratch('block.stl'), scratch('top.csv'), ...flags);
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/^UNDECIDED {2}⌓ 0.2.*on 1 of 6 faces[^]*^Verdict: UNDECIDED, measured on 1 of 6 faces/m),
    ]);
    expect(readFileSync(scratch('top.html'), 'utf8')).toMatch(
      /top.csv against block.stl<\/bdi>[^]*verdict open">Undecided, measured on 1 of 6 faces[^]*<span>\+0.1<\/span>[^]*Not measured: 5 of 6 banded faces/,
    );
  });

  it('plots a circularity by angle', async () => {
    const { stdout } = await tolband('check', RING, '--form', 'circularity', '--json', '--report', scratch('ring.html'));
    const [{ polar, min, max }] = JSON.parse(stdout).characteristics;
    const deviations = polar.map(([, deviation]) => deviation);
    expect([polar.length, Math.min(...deviations), Math.max(...deviations)]).toEqual([120, min, max]);
    expect(readFileSync(scratch('ring.html'), 'utf8').match(/<circle cx/g)).toHaveLength(120);
  });

  it('exits 2 on a bad row, naming its file and line, and writes nothing', async () => {
    writeFileSync(scratch('bad.csv'), 'x,y,z\n1,2,3\n4,five,6\n7,8,9\n');
    const { status, stderr } = await tolband('check', VASE, scratch('bad.csv'), '--profile', '1', '--deviations', scratch('none.csv'));
    expect([status, stderr, existsSync(scratch('none.csv'))]).toEqual([
      2,
      `tolband: ${scratch('bad.csv')}: line 3: y is "five", which is not a coordinate\n`,
      false,
    ]);
  });

  it.each([
    [[RING], /nominal and then the measured/],
    [[VASE, RING, '--form', 'flatness'], /alone/],
    [[RING, '--form', 'flatness', '--best-fit'], /cannot be used with/],
    [[RING, '--form', 'circularity', '--axis', '0,1'], /three numbers/],
    [[VASE, SCAN, '--tolerance', '1'], /--profile/],
    [[VASE, SCAN, '--profile', '1', '--deviations', SCAN], /also an input/],
  ])('refuses %j', async (args, message) => {
    expect(await tolband('check', ...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

describeShared('tolband check --form', () => {
  it("gives the QIF sample's values and verdicts", async () => {
    const run = async (name, ...flags) => {
      const { status, stdout } = await tolband('check', sharedPath('data/measured', name), '--json', '--form', ...flags);
      return [status, JSON.parse(stdout).characteristics[0].value];
    };
    expect(await run('plane.csv', 'flatness', '--tolerance', '0.0068')).toEqual([0, expect.closeTo(0.00676025187, 9)]);
    expect(await run('circle.csv', 'circularity', '--axis', '0,0,1', '--tolerance', '0.0233')).toEqual([
      1,
      expect.closeTo(0.023337199995, 9),
    ]);
  });
});
