import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript';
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

/** The entry points are above every folder, and the other loose files of src/ below them all. */
const ENTRY_POINTS = ['src/index.ts', 'src/kernel.ts'];

/** Outside src/proof, nothing may turn a number into a `Bound`. */
const UNPROVED = 'Only src/proof makes a bound: see src/proof/bound.ts.';
const FORGERIES = [
  'ImportSpecifier[imported.name="certified"]',
  'MemberExpression[property.name="certified"]',
  ':matches(TSAsExpression, TSTypeAssertion) > .typeAnnotation Identifier[name="Bound"]',
].map((selector) => ({ selector, message: UNPROVED }));

function forbidding(climbing, patterns = [], syntax = FORGERIES) {
  const message = 'This import climbs: see docs/architecture.md.';
  return {
    'no-restricted-imports': ['error', { patterns: [{ regex: climbing, message }, ...patterns] }],
    'no-restricted-syntax': [
      'error',
      { selector: `ImportExpression[source.value=/${climbing}/]`, message },
      { selector: `TSImportType Literal[value=/${climbing}/]`, message },
      ...syntax,
    ],
  };
}

function onlyDownFrom(folder, level) {
  const others = LEVELS.slice(level)
    .flat()
    .filter((other) => other !== folder);
  const names = others.map((other) => other.replace('src/', '')).join('|');
  const node = USE_NODE.includes(folder) ? [] : [{ regex: '^node:', message: 'Only formats, cli and plugin may use Node.' }];
  return {
    files: [`${folder}/**`],
    rules: forbidding(`^(\\.\\.\\x2F)+(src\\x2F)?(${names || '$'})\\x2F`, node, folder === 'src/proof' ? [] : FORGERIES),
  };
}

const importsIn = (file, text) =>
  typescript
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ target: resolve(dirname(file), fileName.replace(/\.js$/, '.ts')), pos }));

/** The published rules against circles pass over `import type`, and a circle of types tangles two files just as much. */
const noCircle = {
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      const seen = new Set();
      const wayBack = (file) => {
        if (file === filename) return [file];
        if (seen.has(file) || !existsSync(file)) return undefined;
        seen.add(file);
        const rest = importsOf(file).reduce((found, { target }) => found ?? wayBack(target), undefined);
        return rest && [file, ...rest];
      };
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const way = wayBack(target)?.map((file) => relative('.', file));
        if (way) report({ loc: sourceCode.getLocFromIndex(pos), message: `This import makes a circle: ${way.join(' → ')}.` });
      }
    },
  }),
};

/** By their text, as an editor's linter outlives the files' changes. */
const parsed = new Map();
function importsOf(file) {
  const text = readFileSync(file, 'utf8');
  if (parsed.get(file)?.text !== text) parsed.set(file, { text, imports: importsIn(file, text) });
  return parsed.get(file).imports;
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
  { files: ['src/*.ts'], ignores: ENTRY_POINTS, rules: forbidding('^\\.\\.?\\x2F.+\\x2F') },
  {
    files: ['src/**/*.ts', 'plugin/**/*.ts'],
    plugins: { tolband: { rules: { 'no-circle': noCircle } } },
    rules: { 'tolband/no-circle': 'error' },
  },
);
