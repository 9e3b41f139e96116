import { join } from 'node:path';
import { expect, it } from 'vitest';
import { exactOctant } from '../../samples/sources/octant.js';
import { loadModel } from '../../src/cli/files.js';
import { thickness } from '../../src/interval/net.js';
import { encloseFreeform } from '../../src/interval/enclose/freeform.js';
import { ROOT } from '../support/cli.js';
import { escapes, parametersOn, pointOn } from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';

it('lowers the quintic octant to a quartic band that still holds the sphere', async () => {
  const [sphere, [{ geometry: quintic }]] = [exactOctant(10), (await loadModel(join(ROOT, 'samples/octant.json'))).objects];
  const places = parametersOn(sphere, seededRandom(91), 20);
  for (const at of places) expect(Math.hypot(...pointOn(sphere, at))).toBeCloseTo(10, 12);
  expect(quintic.degree).toBe(5);
  expect(escapes(sphere, quintic, places)).toEqual([]);

  const [plain, analytic, refined] = await Promise.all(
    [{ refine: 0 }, { method: 'analytic' }, {}].map((options) => encloseFreeform(quintic, { degree: 4, ...options })),
  );
  for (const { pieces } of [plain, analytic, refined]) expect(escapes(quintic, pieces[0].net, places)).toEqual([]);
  expect(thickness(quintic)).toBeLessThan(refined.thickness);
  expect(refined.thickness).toBeLessThan(plain.thickness / 2);
  // Its two sides, found apart, cross in some control points and have to be moved out, which costs it the optimum.
  expect(Math.min(...analytic.pieces[0].net.radii)).toBeLessThan(1e-10);
  expect(analytic.thickness).toBeGreaterThan(plain.thickness);
  expect(analytic.thickness).toBeLessThan(1.01 * plain.thickness);
});
