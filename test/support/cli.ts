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

async function runHere(cwd, args) {
  const printed = { stdout: '', stderr: '' };
  const before = { argv: process.argv, cwd: process.cwd(), console, listeners: process.stdout.listeners('error') };
  const spies = Object.keys(printed).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => ((printed[name] += text), true)),
  );
  try {
    globalThis.console = new Console(process.stdout, process.stderr);
    process.argv = [process.execPath, BIN, ...args];
    process.chdir(cwd);
    // Under a new query Node evaluates the entry again, and keeps all that it imports.
    await import(`${pathToFileURL(BIN)}?run=${runs++}`);
    return { status: process.exitCode ?? 0, ...printed };
  } finally {
    for (const spy of spies) spy.mockRestore();
    for (const listener of process.stdout.listeners('error'))
      if (!before.listeners.includes(listener)) process.stdout.off('error', listener);
    globalThis.console = before.console;
    Object.assign(process, { argv: before.argv, exitCode: undefined });
    process.chdir(before.cwd);
  }
}

/** As `tolband`, in another working folder. Not for concurrent tests, which would find themselves there too. */
export function tolbandIn(cwd, ...args) {
  const run = lastRun.then(() => runHere(cwd, args));
  lastRun = run.catch(() => undefined);
  return run;
}

/** Runs the built command inside this process, one run at a time, which saves loading and warming up its code for each. */
export const tolband = (...args) => tolbandIn(ROOT, ...args);

/** Paths in a folder that goes away with the test file. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'tolband-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (...parts) => join(folder, ...parts);
}
