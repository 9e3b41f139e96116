import { dirname, join, relative, resolve, sep } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const root = import.meta.dirname;
const LONG_RUNS = 'test/**/*.shared.test.ts';

/**
 * Tests import from src/ and plugin/, and get the build of those files, which Node loads itself. Vitest's own loader turns each use
 * of an import into a getter's call, which slows the numerical loops.
 */
const fromBuild = {
  name: 'from-build',
  enforce: 'pre',
  resolveId(source, importer) {
    if (!importer || !source.startsWith('.')) return undefined;
    const path = relative(root, resolve(dirname(importer), source));
    return ['src', 'plugin'].includes(path.split(sep)[0]) ? join(root, 'dist', path).replaceAll(sep, '/') : undefined;
  },
};

/** With no earlier run to go by, Vitest starts with the longest files, and these short, slow ones would keep one core busy at the end. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => Number(/\/(docs|server|batch|report)\.test\.ts$/.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig(({ mode }) => ({
  plugins: [fromBuild],
  test: {
    include: [mode === 'shared' ? LONG_RUNS : 'test/**/*.test.ts'],
    exclude: mode === 'shared' ? [] : [LONG_RUNS],
    globalSetup: ['test/support/build.ts'],
    setupFiles: ['test/support/seed.ts', 'test/support/breathe.ts'],
    server: { deps: { external: [/\/dist\/(src|plugin)\//, /\.mjs\?run=/] } },
    // A worker keeps its loaded and optimised code from one file to the next, so a test must leave no global state behind.
    isolate: false,
    // These only catch a hang: speed is measured in test/bench.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    sequence: { sequencer: SlowFirst },
    maxConcurrency: 2,
    maxWorkers: '100%',
  },
}));
