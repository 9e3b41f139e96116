// Joins the command line's entry and its command definitions into one file, since loading them one by one is most of `--help`.
import { readFileSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';

const root = resolve(import.meta.dirname, '..');
const licence = readFileSync(resolve(root, 'node_modules/commander/LICENSE'), 'utf8');

/** What loads on demand stays apart, and so does InputError, which must be one class for `instanceof`. */
const keepApart = {
  name: 'keep-apart',
  setup({ onResolve }) {
    onResolve({ filter: /^\./ }, ({ path, resolveDir, kind }) => {
      if (kind !== 'dynamic-import' && !path.endsWith('/errors.js')) return undefined;
      return { path: `./${relative(resolve(root, 'src/cli'), resolve(resolveDir, path)).replaceAll(sep, '/')}`, external: true };
    });
  },
};

await build({
  entryPoints: [resolve(root, 'src/cli/main.ts')],
  outfile: resolve(root, 'dist/src/cli/main.js'),
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  minify: true,
  // Commander comes along, with its licence. It is CommonJS, so it needs `require`.
  banner: {
    js: `/*! commander\n${licence}*/\nimport { createRequire as requireFor } from 'node:module';\nconst require = requireFor(import.meta.url);`,
  },
  plugins: [keepApart],
});
