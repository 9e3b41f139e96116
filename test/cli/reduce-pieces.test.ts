import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratchFolder, tolband } from '../support/cli.js';
import { largestGap, paperValues } from '../support/interval-nets.js';
import { describeShared } from '../support/shared.js';

const scratch = scratchFolder();

function modelFile(name, objects) {
  writeFileSync(scratch(name), JSON.stringify({ format: 'tolband', version: 1, units: 'mm', objects }));
  return scratch(name);
}

it('writes Bézier pieces that verify', async () => {
  const output = scratch('pieces.json');
  const options = ['--method', 'minimax', '--degree', '4', '--ends', '1,0', '--tolerance', '0.001', '--polynomial'];
  expect((await tolband('reduce', 'samples/curves.json', '-o', output, ...options)).status).toBe(0);
  for (const { degree, knots } of JSON.parse(readFileSync(output, 'utf8')).objects) {
    expect([degree, knots.length]).toEqual([4, 4 * new Set(knots).size + 2]);
  }
  expect((await tolband('verify', 'samples/curves.json', output, '--tolerance', '0.001')).status).toBe(0);
});

it('refuses ends that the degree cannot keep, and writes nothing', async () => {
  const { status, stderr } = await tolband(
    'reduce',
    'samples/curves.json',
    '-o',
    scratch('none.json'),
    '--method',
    'chebyshev',
    '--ends',
    '2,2',
  );
  expect([status, existsSync(scratch('none.json'))]).toEqual([2, false]);
  expect(stderr).toContain('the ends 2,2 need degree 5');
});

it('reports convexity for graphs alone', async () => {
  const triangle = (id, last, bend = 0) => ({
    id,
    type: 'triangle',
    degree: 2,
    points: [
      [
        [0, 0, 2],
        [bend, 1, 0],
        [0, 2, 2],
      ],
      [
        [1, 0, 0],
        [1, 1, 0],
      ],
      [[2, 0, last]],
    ],
  });
  const { stdout } = await tolband(
    'inspect',
    modelFile('graphs.json', [triangle('a', -1), triangle('b', -1.001), triangle('c', -1, 0.5)]),
    '--json',
  );
  expect(JSON.parse(stdout).objects.map(({ convex }) => convex)).toEqual(['yes', 'no', undefined]);
});

describeShared('Bézier pieces from the command line', () => {
  it('gives the reference curve when one piece meets the tolerance', async () => {
    const { input, reduced, maxError } = paperValues('multi-degree-reduction').cases.n15_m10_r2_p2;
    const inSpace = (points) => points.map(([x, y]) => [x, y, 0]);
    const source = modelFile('one.json', [{ id: 'a', type: 'curve', degree: 15, points: inSpace(input) }]);
    const options = ['--method', 'chebyshev', '--degree', '10', '--ends', '2,2', '--tolerance', '1', '--json'];
    const { stdout } = await tolband('reduce', source, '-o', scratch('one-out.json'), ...options);
    expect(JSON.parse(stdout).objects[0].bound / maxError).toBeCloseTo(1, 2);
    expect(
      largestGap(JSON.parse(readFileSync(scratch('one-out.json'), 'utf8')).objects[0].points.flat(), inSpace(reduced).flat()),
    ).toBeLessThan(1e-10);
  });
});
