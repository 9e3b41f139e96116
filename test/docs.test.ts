/** Runs the sh and js examples of each page, in order, in a folder where tolband is installed. */
import { execFile } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { BIN, ROOT, scratchFolder } from './support/cli.js';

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

it.concurrent.for(pages.filter((page) => examplesOf(page).length))('the examples of %s run', async (page, { expect }) => {
  const cwd = installedIn(scratch(page));
  for (const { language, code } of examplesOf(page)) {
    const [command, ...args] =
      language === 'sh'
        ? ['sh', '-ec', code.replaceAll('npx tolband', 'node_modules/.bin/tolband')]
        : [process.execPath, '--input-type=module', '-e', code];
    await expect(promisify(execFile)(command, args, { cwd, maxBuffer: 1 << 28 }), code).resolves.toMatchObject({ stderr: '' });
  }
});

it('every link in the docs leads to a file', () => {
  const links = pages.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https?:|#)([^)#\s]+)[^)]*\)/g)].map(([, target]) => join(dirname(page), target)),
  );
  expect(links.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
  expect(pages.slice(1).filter((page) => !links.includes(page))).toEqual([]);
});
