import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

const MATHEMATICS = ['geometry', 'proof', 'reduction', 'harmonic', 'tolerance', 'mesh'];
const EDGE = ['formats', 'cli', 'plugin'];

/** Data goes one way, so a folder may not import from those further out. */
function forbid(files, folders, { node = false } = {}) {
  const patterns = [{ regex: `^(\\.\\./)+(${folders.join('|')})/`, message: 'This import goes against the flow in docs/architecture.md.' }];
  if (!node) patterns.push({ regex: '^node:', message: 'Only formats, cli and plugin may use Node.' });
  return { files: files.map((folder) => `src/${folder}/**`), rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default ts.config(
  { ignores: ['dist'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { curly: ['error', 'multi-line'], '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  { files: ['src/**/*.ts', 'plugin/**/*.ts', 'samples/**/*.ts'], rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' } },
  forbid(MATHEMATICS, ['model', 'operations', ...EDGE]),
  forbid(['geometry', 'proof'], [...MATHEMATICS.slice(2), 'model', 'operations', ...EDGE]),
  forbid(['model'], ['operations', ...EDGE]),
  forbid(['operations'], EDGE),
  forbid(['formats'], ['operations', 'cli', 'plugin'], { node: true }),
);
