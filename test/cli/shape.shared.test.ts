/** Normals, creases and trims on real files, by openNURBS's evaluators. */
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { formOf } from '../../src/geometry/spline/form.js';
import { readModel } from '../../src/index.js';
import { runNode, scratchFolder, tolband } from '../support/cli.js';
import { describeShared, sharedFiles, sharedPath } from '../support/shared.js';

const scratch = scratchFolder();
const modelIn = (path) => readModel(readFileSync(path), path);

async function reduced(source, result, ...flags) {
  const { status, stdout, stderr } = await tolband('reduce', source, '-o', result, '--json', ...flags);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

describeShared('the shape of real Rhino files', () => {
  describe.each([1, 10])('at %d times the default tolerance', (times) => {
    it.concurrent.each(sharedFiles('data/3dm'))('%s keeps its normals and its tangent edges', async (name) => {
      const [source, result] = [sharedPath('data/3dm', name), scratch(`${times}${name}`)];
      const tolerance = String((times * (await modelIn(source)).tolerance) / 4);
      const { angle, objects } = await reduced(source, result, '--polynomial', '-t', tolerance);
      const changed = objects.filter(({ status }) => status === 'reduced');
      expect(changed.filter((row) => !(row.angle <= angle))).toEqual([]);
      expect((await tolband('verify', source, result, '-t', tolerance, '--angle', String(angle))).stdout).toMatch(/^Proved/);
      if (!changed.some(({ type }) => type === 'brep')) return;
      const { stdout } = await runNode([sharedPath('tools/check-shape.mjs'), source, result, '--angle', String(angle)]);
      expect(stdout).toMatch(/^0 faults in [1-9]/);
    });
  });

  it.concurrent.each(['v2_T-Joint1', 'v3_MatchSrf', 'v4_MechPartA', 'v5_extrusions', 'v5_teapot'])(
    '%s loses its rational trims, and its spare points',
    async (name) => {
      const [source, result, report] = [sharedPath('data/3dm', `${name}.3dm`), scratch(`trims${name}.3dm`), scratch(`trims${name}.json`)];
      expect((await tolband('reduce', source, '-o', result, '--polynomial', '--trims', '--simplify', '--report', report)).status).toBe(0);
      const rationalIn = async (path) =>
        (await modelIn(path)).objects
          .flatMap(({ geometry }) => geometry.faces ?? [])
          .flatMap(({ loops }) => loops)
          .flatMap(({ trims }) => trims)
          .filter(({ curve }) => formOf(curve).rational).length;
      expect([(await rationalIn(source)) > 0, await rationalIn(result)]).toEqual([true, 0]);
      expect((await runNode([sharedPath('tools/check-3dm.mjs'), source, result, report, '--polynomial'])).stdout).toMatch(/^0 faults/);
      expect((await tolband('verify', source, result)).stdout).toMatch(/^Proved/);
    },
  );
});

describeShared(
  'cases of reduce',
  () => {
    const input = (name) => sharedPath('cases/verify', `${name}.json`);

    it('says why a dense cubic is unchanged, and simplifies it', async () => {
      expect((await tolband('reduce', input('dense-cubic'), '-o', scratch('a.json'), '-t', '0.1')).stdout).toMatch(
        /already meets the target[^]*--simplify/,
      );
      expect(
        (await reduced(input('dense-cubic'), scratch('b.json'), '-t', '0.1', '--simplify')).objects[0].controlPoints.after,
      ).toBeLessThanOrEqual(35);
    });

    it('warns that two sheets can part', async () => {
      expect((await reduced(input('pair'), scratch('c.json'), '-t', '0.05')).notes).toEqual([expect.stringMatching(/^Gaps can open/)]);
    });
  },
  'cases',
);
