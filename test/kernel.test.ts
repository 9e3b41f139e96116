import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import * as kernel from '../src/kernel.js';
import { ROOT } from './support/cli.js';

describe('tolband/kernel', () => {
  it('has every export named in docs/methods.md', () => {
    const page = readFileSync(join(ROOT, 'docs/methods.md'), 'utf8');
    expect(Object.keys(kernel).filter((name) => !new RegExp(`\`${name}\\b`).test(page))).toEqual([]);
  });

  it('builds a triangle from its rows', () => {
    const triangle = kernel.bezierTriangle(
      [
        [
          [0, 0, 0],
          [0, 4, 0],
        ],
        [[8, 0, 0]],
      ],
      [[1, 1], [2]],
    );
    expect(kernel.trianglePoint(triangle, 0.5, 0.25)).toEqual([16 / 3, 2 / 3, 0]);
    expect(() =>
      kernel.bezierTriangle([
        [[0, 0, 0]],
        [
          [0, 4, 0],
          [8, 0, 0],
        ],
      ]),
    ).toThrow(/2 entries, then one fewer/);
  });
});
