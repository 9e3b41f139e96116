import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';

/** Runs before the tests, however Vitest was started, so that none sees a stale build. */
export function setup() {
  execFileSync(process.execPath, [resolve(import.meta.dirname, '../../scripts/build.js')], { stdio: 'inherit' });
}
