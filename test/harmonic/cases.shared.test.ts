import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readModel } from '../../src/formats/index.js';
import { norm } from '../../src/geometry/vector.js';
import { inspect } from '../../src/operations/inspect.js';
import { runNode } from '../support/cli.js';
import { describeShared, sharedFiles, sharedPath } from '../support/shared.js';
import { without } from './bodies.js';
import { anglesRound, largest, native } from './native.js';
import { filled } from './shapes.js';

const TANGENT = { neighbours: true };

async function closed(name, options) {
  const { model, report } = await filled(await readModel(readFileSync(sharedPath('cases/fill', name)), name), options);
  const result = await native(model);
  expect([report.pass, result.isValid]).toEqual([true, true]);
  return { model, report, ...result };
}

const creaseOf = (result) => largest(anglesRound(result).map(({ angle }) => angle));

describeShared(
  'fill on real and hard boundaries',
  () => {
    it.each(['rim-one-curve.json', 'rim-four-curves.json', 'five-sided.json', 'three-sided-real.3dm', 'three-sided-long.3dm'])(
      '%s is tangent all round',
      async (name) => {
        const result = await closed(name, TANGENT);
        expect(result.report.caveats).toEqual([]);
        expect(result.report.objects.filter(({ neighbours, angle }) => !(neighbours?.length && angle <= 1))).toEqual([]);
        expect(creaseOf(result)).toBeLessThan(1);
      },
    );

    it.each([
      ['flat-strip.json', {}, 153.9, 0.001],
      ['fillet-strip-real.3dm', {}, 194, 0.03],
      ['fillet-strip-real.3dm', TANGENT, 194, 0.01],
      ['three-sided-real.3dm', TANGENT, 0.036, 0.02],
    ])('%s with %o has an area of %f', async (name, options, area, share) => {
      const { patch, report } = await closed(name, options);
      for (const found of [report.area, patch.mesh(Math.sqrt(area) / 5000).area]) expect(Math.abs(found / area - 1)).toBeLessThan(share);
    });

    it('tiny-edge.3dm has a corner for its edge', async () => {
      expect((await closed('tiny-edge.3dm')).report.objects.map(({ role }) => role)).toEqual(['edge', 'edge', 'edge', 'corner']);
    });

    it('ball-corner.json is within 0.1 mm of the ball', async () => {
      const { patch } = await closed('ball-corner.json', TANGENT);
      expect(largest(patch.mesh(0.002).points.map((point) => Math.abs(norm(point) - 10)))).toBeLessThan(0.1);
    });

    // It holds only the four faces round the hole, so it stays a sheet.
    it('naked-edges.3dm is left with its outer border alone', async () => {
      const result = await closed('naked-edges.3dm', { holes: true, ...TANGENT });
      const [{ faces, holes, borders }] = (await inspect(result.model)).report.objects;
      expect([faces, holes, borders]).toMatchObject([5, undefined, [{ edges: 13 }]]);
      expect(creaseOf(result)).toBeLessThan(1);
    });

    it('mends the blends that are cut out of real solids', async () => {
      const { stdout } = await runNode([
        sharedPath('tools/check-holes.mjs'),
        ...sharedFiles('data/3dm').map((name) => sharedPath('data/3dm', name)),
      ]);
      expect(stdout).toMatch(/\n22 of 22 holes mended/);
    });
  },
  'cases',
);

describeShared('a hole in a thin wall', () => {
  it.each([
    [1, undefined],
    [6, 0.02],
  ])('with no face %d, the patch is seen to pass through the far side, at the tolerance %s', async (face, tolerance) => {
    const name = 'catia-head-back.stp';
    const { units, tolerance: own, objects } = await readModel(readFileSync(sharedPath('data/step', name)), name);
    const geometry = without(objects.find((object) => object.geometry.type === 'brep').geometry, face);
    const { report } = await filled({ units, tolerance: own, objects: [{ id: 'a', geometry }] }, { holes: true, tolerance });
    expect(report.objects[0].reason).toMatch(/passes through another face/);
  });
});
