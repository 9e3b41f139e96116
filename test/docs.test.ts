/** Runs the sh and js examples of each page, in order, in a folder where tolband is installed. The README's get real processes. */
import { execFile } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { BIN, ROOT, runInProcess, scratchFolder } from './support/cli.js';

const scratch = scratchFolder();
const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

/** Installing and testing are what .ci/run itself does. */
const examplesOf = (page) =>
  [...textOf(page).matchAll(/^```(sh|js)\n([^]*?)^```/gm)].map(([, language, code]) => ({
    language,
    code: code.replace(/^npm ci && (npm test\b.*)?/gm, ''),
  }));

function installedIn(folder) {
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  cpSync(join(ROOT, 'samples'), join(folder, 'samples'), { recursive: true });
  symlinkSync(ROOT, join(folder, 'node_modules/tolband'));
  for (const name of ['@gltf-transform', 'compute-rhino3d', 'rhino3dm']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  }
  chmodSync(BIN, 0o755);
  symlinkSync(BIN, join(folder, 'node_modules/.bin/tolband'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  return folder;
}

const shell = (code, cwd) => promisify(execFile)('sh', ['-ec', code], { cwd, maxBuffer: 1 << 28 });

/** The shell still splits the words and expands the patterns. */
async function runCommand(line, cwd) {
  const { stdout } = await shell(line.replace('npx tolband', "printf '%s\\0'"), cwd);
  return runInProcess([BIN, ...stdout.split('\0').slice(0, -1)], { cwd });
}

const isPlainCommand = (line) => /^npx tolband [^|&;<>$`\\]*$/.test(line);

it.each(pages.filter((page) => examplesOf(page).length))('the examples of %s run', async (page) => {
  const cwd = installedIn(scratch(page));
  for (const { language, code } of examplesOf(page)) {
    const lines = code.trim().split('\n');
    if (language === 'js') {
      writeFileSync(join(cwd, 'example.mjs'), code);
      expect(await runInProcess([join(cwd, 'example.mjs')], { cwd }), code).toMatchObject({ status: 0, stderr: '' });
    } else if (page !== 'README.md' && lines.every(isPlainCommand)) {
      for (const line of lines) expect(await runCommand(line, cwd), line).toMatchObject({ status: 0, stderr: '' });
    } else {
      await expect(shell(code.replaceAll('npx tolband', 'node_modules/.bin/tolband'), cwd), code).resolves.toMatchObject({ stderr: '' });
    }
  }
});

it('every link in the docs leads to a file', () => {
  const links = pages.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https?:|#)([^)#\s]+)[^)]*\)/g)].map(([, target]) => join(dirname(page), target)),
  );
  expect(links.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
  expect(pages.slice(1).filter((page) => !links.includes(page))).toEqual([]);
});
