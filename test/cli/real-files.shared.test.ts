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
