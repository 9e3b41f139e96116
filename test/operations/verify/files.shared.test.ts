import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readModel, reduce } from '../../../src/index.js';
import { scratchFolder, tolband } from '../../support/cli.js';
import { scrambled } from '../../support/copies.js';
import { seededRandom } from '../../support/random.js';
import { describeShared, sharedFiles, sharedPath } from '../../support/shared.js';
import { reportOn, through } from './support.js';

const scratch = scratchFolder();
const caseOf = (name) => sharedPath('cases/verify', name);
const open = (name) => readModel(readFileSync(sharedPath('data/3dm', name)), name);
const failuresOf = ({ objects }) => objects.filter(({ status }) => status === 'failed');

describeShared(
  'the cases of verify',
  () => {
    it.each([
      ['mesh-moved', 1, /has moved 100 mm[^]*^Refuted/m],
      ['extra-instance', 1, /^Refuted/m],
      ['radii-grown', 1, /^Refuted/m],
      ['wall', 1, /trimmed in another way.* 0\.1\d* mm\nUndecided/],
      ['mesh-only-empty', 1, /it is missing from the result\nRefuted/],
      ['reversed', 0, /^Proved/],
      ['uv-swapped', 0, /^Proved/],
      ['domain-ulp', 0, /^Proved/],
      ['new-id', 0, /^Proved.*\nNote: Paired by shape/],
    ])('%s', async (name, status, said) => {
      const run = await tolband('verify', caseOf(`${name}-a.json`), caseOf(`${name}-b.json`), '-t', '0.001');
      expect(run).toMatchObject({ status, stdout: expect.stringMatching(said) });
    });

    it('one sphere with two parametrisations', async () => {
      const { stdout } = await tolband('verify', caseOf('sphere-rev.3dm'), caseOf('sphere-nurbs.3dm'));
      expect(stdout).toMatch(/0\.2146 mm from its source at equal parameters.*tolband check/);
    });

    it.each([
      ['gap-reversed', []],
      ['part-edge', ['-d', '4', '-t', '3.7259142353280094e-10']],
    ])('%s reduces, and is proved', async (name, flags) => {
      const files = [caseOf(`${name}.json`), scratch(`${name}.json`)];
      expect((await tolband('reduce', files[0], '-o', files[1], ...flags)).status).toBe(0);
      expect((await tolband('verify', ...files)).status).toBe(0);
    });
  },
  'cases/verify',
);

describeShared('verify, on real files', () => {
  it.each(sharedFiles('data/3dm'))('proves %s reduced, reparametrised, reordered and under new ids', async (name) => {
    const [source, random] = [await open(name), seededRandom(1)];
    const { model, report } = await reduce(await open(name));
    const renamed = (id) => id && `new ${id}`;
    const objects = model.objects
      .toReversed()
      .map(({ id, block, geometry }) => ({
        id: renamed(id),
        block: renamed(block),
        geometry:
          geometry.type === 'brep'
            ? scrambled(geometry, random)
            : geometry.type === 'instance'
              ? { ...geometry, instanceOf: renamed(geometry.instanceOf) }
              : geometry,
      }));
    expect(failuresOf(await reportOn(source, { units: model.units, objects }, report.tolerance))).toEqual([]);
  });

  it.each([
    ['a.json', {}],
    ['a.glb', {}],
    ['a.step', {}],
    ['a.3dm', { rhinoVersion: 5 }],
  ])('proves a file of meshes, SubD and annotations as %s, and names what it could not compare', async (name, options) => {
    const source = await open('v8_selective_clipping.3dm');
    const report = await reportOn(source, await through(source, name, options));
    expect([failuresOf(report), report.caveats.join(' ')]).toEqual([[], expect.stringMatching(/3 SubD objects/)]);
  });
});
