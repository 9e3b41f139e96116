import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from './support/cli.js';

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

it('exports these names, which must stay for good', async () => {
  expect(Object.keys(await import('../src/index.js')).sort()).toEqual([
    'InputError',
    'addRenderMeshes',
    'annotate',
    'bandNets',
    'check',
    'checkForm',
    'convert',
    'enclose',
    'fill',
    'inspect',
    'parseModel',
    'parseTolerances',
    'readBands',
    'readModel',
    'readPoints',
    'reduce',
    'renderHtmlReport',
    'stringifyModel',
    'tessellate',
    'tessellateCurve',
    'verify',
    'writeDeviations',
    'writeModel',
  ]);
});

it('has every file that it points to', () => {
  const targets = [
    manifest.bin.tolband,
    ...Object.values(manifest.exports).flatMap((entry) => (typeof entry === 'string' ? [] : Object.values(entry))),
  ];
  expect(targets.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});

it('depends on exactly the packages that its code loads', () => {
  const sources = ['src', 'plugin']
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(ROOT, folder, name)))
    .filter((path) => path.endsWith('.ts') && !path.includes('viewer'));
  const loaded = sources.flatMap((path) =>
    [...readFileSync(path, 'utf8').matchAll(/(?:\bfrom |\bimport\(\s*|\brequire\(|\.url\)\()'((?:@[\w-]+\/)?\w[\w-]*)[/']/g)].map(
      ([, name]) => name,
    ),
  );
  expect([...new Set(loaded)].filter((name) => name !== 'tolband').sort()).toEqual(Object.keys(manifest.dependencies).sort());
});
