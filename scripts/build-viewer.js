/** Bundles the HTML report's viewer, with three.js and its licence, into dist/viewer.js. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');
const licence = readFileSync(join(root, 'node_modules/three/LICENSE'), 'utf8').trim();

await build({
  entryPoints: [join(root, 'src/formats/html/viewer/main.ts')],
  outfile: join(root, 'dist/viewer.js'),
  bundle: true,
  minify: true,
  format: 'iife',
  target: 'es2022',
  banner: { js: `/*! This viewer contains three.js.\n\n${licence}\n*/` },
});
