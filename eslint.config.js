import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The order of docs/architecture.md, from the bottom up. A folder imports only from the levels below its own. */
const LEVELS = [
  ['src/geometry'],
  ['src/model', 'src/proof', 'src/mesh'],
  ['src/reduction', 'src/interval'],
  ['src/tolerance', 'src/harmonic'],
  ['src/operations', 'src/formats'],
  ['plugin'],
  ['src/cli'],
];
const USE_NODE = ['src/formats', 'plugin', 'src/cli'];

function onlyDownFrom(folder, level) {
  const others = LEVELS.slice(level)
    .flat()
    .filter((other) => other !== folder);
  const names = others.map((other) => other.replace('src/', '')).join('|');
  const climbing = `^(\\.\\.\\x2F)+(src\\x2F)?(${names || '$'})\\x2F`;
  const message = 'This import climbs: see docs/architecture.md.';
  const patterns = [{ regex: climbing, message }];
  if (!USE_NODE.includes(folder)) patterns.push({ regex: '^node:', message: 'Only formats, cli and plugin may use Node.' });
  return {
    files: [`${folder}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': ['error', { selector: `ImportExpression[source.value=/${climbing}/]`, message }],
    },
  };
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
  ...LEVELS.flatMap((folders, level) => folders.map((folder) => onlyDownFrom(folder, level))),
);
