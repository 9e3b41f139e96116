import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readModel } from '../../src/formats/index.js';
import { IDENTITY } from '../../src/geometry/transform.js';
import { distance, pointAt } from '../../src/geometry/vector.js';
import { tessellate, visibleSize } from '../../src/mesh/index.js';
import { Nominal } from '../../src/tolerance/nearest/nominal.js';
import { offsetPoint } from '../support/prism.js';
import { seededRandom } from '../support/random.js';
import { describeShared, sharedPath } from '../support/shared.js';

describeShared('signed distance to real trimmed faces', () => {
  it.each(['v4_MechPartA', 'v4_WishBone', 'sphere'])('returns known offsets from %s', async (name) => {
    const { objects } = await readModel(readFileSync(sharedPath('data/3dm', `${name}.3dm`)), `${name}.3dm`);
    const [brep] = objects
      .map(({ geometry }) => geometry)
      .filter(({ type }) => type === 'brep')
      .sort((a, b) => b.faces.length - a.faces.length);
    const size = visibleSize(brep);
    const nominal = new Nominal([{ geometry: brep, transform: IDENTITY }]);
    const random = seededRandom(2);
    const { meshes } = tessellate(brep, { chordTolerance: size / 1000 });
    const misses = [];
    for (const { face, triangles, parameters, points } of meshes) {
      // A triangle's middle is well inside the trims, if it is no sliver: the largest of several is taken.
      for (let k = 0; k < 20; k++) {
        const candidates = Array.from({ length: 6 }, () => 3 * Math.floor((random() * triangles.length) / 3)).map((at) => [
          ...triangles.subarray(at, at + 3),
        ]);
        const shortestSide = ([a, b, c]) =>
          Math.min(
            ...[
              [a, b],
              [b, c],
              [c, a],
            ].map(([p, q]) => distance(pointAt(points, p), pointAt(points, q))),
          );
        const corners = candidates.reduce((best, other) => (shortestSide(other) > shortestSide(best) ? other : best));
        const [u, v] = [0, 1].map((axis) => corners.reduce((sum, corner) => sum + parameters[2 * corner + axis] / 3, 0));
        const offset = 1e-5 * size * (2 * random() - 1);
        const point = offsetPoint(brep.faces[face], u, v, offset);
        const contact = nominal.nearest(...point);
        const found = contact.side * contact.distance;
        if (Math.abs(found - offset) > 1e-11 * size) misses.push({ face, offset, found });
      }
    }
    expect(meshes.length).toBe(brep.faces.length);
    expect(misses).toEqual([]);
  });
});
