/**
 * Brings dist/ up to date. It does nothing if dist/ is what the last build made of these very sources, which matters because npm
 * runs `prepare` again on the first `npx tolband` in a clone. Contents are compared, since a checkout or a copy changes the dates.
 */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const at = (path) => join(root, path);

const INPUTS = ['src', 'plugin', 'scripts', 'package.json', 'package-lock.json', 'tsconfig.json', 'tsconfig.build.json'];
const STAMP = join('dist', 'stamp.json');

function filesIn(path) {
  const status = statSync(at(path), { throwIfNoEntry: false });
  if (!status?.isDirectory()) return status ? [path] : [];
  return readdirSync(at(path)).flatMap((name) => filesIn(join(path, name)));
}

function hashOf(paths) {
  const hash = createHash('sha256');
  for (const path of paths.toSorted()) hash.update(`\0${path}\0`).update(readFileSync(at(path)));
  return hash.digest('hex');
}

const outputsHash = () => hashOf(filesIn('dist').filter((path) => path !== STAMP));
const hasSource = (output) => existsSync(at(output.slice('dist/'.length).replace(/\.(js|d\.ts)$/, '.ts')));

function lastBuild() {
  try {
    return JSON.parse(readFileSync(at(STAMP), 'utf8'));
  } catch {
    return {};
  }
}

const [last, inputs] = [lastBuild(), hashOf(INPUTS.flatMap(filesIn))];
const intact = last.outputs === outputsHash();

if (!intact || last.inputs !== inputs) {
  // tsc writes only what has changed in the sources: it neither mends an output nor removes that of a source which has gone.
  const reusable = intact && ['dist/src', 'dist/plugin'].flatMap(filesIn).every(hasSource);
  rmSync(at(reusable ? STAMP : 'dist'), { recursive: true, force: true });
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', at('tsconfig.build.json')], { stdio: 'inherit' });
  await import('./build-viewer.js');
  await import('./build-cli.js');
  writeFileSync(at(STAMP), JSON.stringify({ inputs, outputs: outputsHash() }));
}
