import { execFile } from 'node:child_process';
import { Console } from 'node:console';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, vi } from 'vitest';

export const ROOT = resolve(import.meta.dirname, '../..');
export const BIN = join(ROOT, 'dist/src/cli/main.js');

/** Runs a Node script without blocking the test runner, and never rejects. */
export function runNode(args, options = {}) {
  return new Promise((done) => {
    execFile(process.execPath, args, { cwd: ROOT, maxBuffer: 1 << 28, ...options }, (error, stdout, stderr) =>
      done({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** Runs the built command in a process of its own, as a user would. */
export const tolbandProcess = (...args) => runNode([BIN, ...args]);

let runs = 0;
let lastRun = Promise.resolve();

async function evaluate([script, ...args], cwd) {
  const printed = { stdout: '', stderr: '' };
  const before = { argv: process.argv, cwd: process.cwd(), console, listeners: process.stdout.listeners('error') };
  const spies = Object.keys(printed).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => ((printed[name] += text), true)),
  );
  try {
    globalThis.console = new Console(process.stdout, process.stderr);
    process.argv = [process.execPath, script, ...args];
    process.chdir(cwd);
    // Under a new query Node evaluates the script again, and keeps all that it imports.
    await import(`${pathToFileURL(script)}?run=${runs++}`);
    return { status: process.exitCode ?? 0, ...printed };
  } finally {
    for (const spy of spies) spy.mockRestore();
    for (const listener of process.stdout.listeners('error')) {
      if (!before.listeners.includes(listener)) process.stdout.off('error', listener);
    }
    globalThis.console = before.console;
    Object.assign(process, { argv: before.argv, exitCode: undefined });
    process.chdir(before.cwd);
  }
}

/**
 * Runs an ES module inside this process, one at a time, which saves loading and warming up what it imports. It rejects if the module
 * throws. Concurrent tests must not give a `cwd`, since they share the working folder.
 */
export function runInProcess(args, { cwd = ROOT } = {}) {
  const run = lastRun.then(() => evaluate(args, cwd));
  lastRun = run.catch(() => undefined);
  return run;
}

/** Runs the built command, and gives its exit status and what it printed. */
export const tolband = (...args) => runInProcess([BIN, ...args]);

/** Paths in a folder that goes away with the test file. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'tolband-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (...parts) => join(folder, ...parts);
}
