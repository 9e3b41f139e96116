import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runNode, scratchFolder, tolband } from '../support/cli.js';
import { describeShared, sharedFiles, sharedPath } from '../support/shared.js';

const scratch = scratchFolder();
const archiveVersion = (path) => Number(readFileSync(path).toString('latin1', 24, 32));

describeShared('real Rhino files', () => {
  describe.each([[[]], [['--polynomial']]])('reduced with %j', (flags) => {
    it.concurrent.each(sharedFiles('data/3dm'))("%s passes openNURBS's evaluators and verify", async (name) => {
      const [source, result, report] = [sharedPath('data/3dm', name), scratch(`${flags}${name}`), scratch(`${flags}${name}.json`)];
      expect(await tolband('reduce', source, '-o', result, '--report', report, ...flags)).toMatchObject({ status: 0, stderr: '' });
      expect(await runNode([sharedPath('tools/check-3dm.mjs'), source, result, report, ...flags])).toMatchObject({
        status: 0,
        stdout: expect.stringMatching(/^0 faults/),
      });
      expect(await tolband('verify', source, result)).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Proved/) });
      expect(archiveVersion(result)).toBe(Math.max(50, archiveVersion(source)));
    });
  });
});

describeShared('Bézier pieces from the command line', () => {
  it.each([
    ['heart_signet', 'minimax', '0,0'],
    ['kvlcc2m', 'chebyshev', '1,0'],
  ])("passes openNURBS's check on %s by %s", async (name, method, ends) => {
    const [source, output, report] = [sharedPath('data/3dm', `${name}.3dm`), scratch(`${name}.3dm`), scratch(`${name}.json`)];
    expect(
      (await tolband('reduce', source, '-o', output, '--method', method, '--ends', ends, '--polynomial', '--report', report)).status,
    ).toBe(0);
    const { stdout } = await runNode([sharedPath('tools/check-3dm.mjs'), source, output, report, '--polynomial']);
    expect(stdout).toMatch(/^0 faults in [1-9]/);
  });
});
