import { expect, it } from 'vitest';
import { loadModel } from '../../src/cli/files.js';
import { isSurface } from '../../src/geometry/domain.js';
import { defaultChordTolerance, tessellate } from '../../src/mesh/index.js';
import { seededRandom } from '../support/random.js';
import { describeShared, hasShared, sharedFiles, sharedPath } from '../support/shared.js';
import { areaOf, distanceToSurface, foldedShare, scatter, sidesOf, volumeOf } from './measures.js';

function isSolid({ faces, edges }) {
  const uses = edges.map(() => 0);
  for (const { edge } of faces.flatMap(({ loops }) => loops.flatMap(({ trims }) => trims))) if (edge !== undefined) uses[edge]++;
  return uses.every((count) => count === 2);
}

describeShared('meshes of real files', () => {
  it.each(hasShared ? sharedFiles('data/3dm') : [])('%s', async (file) => {
    const { objects } = await loadModel(sharedPath('data/3dm', file));
    expect(objects.length).toBeGreaterThan(0);
    for (const { geometry } of objects.filter((object) => object.geometry.type === 'brep' || isSurface(object.geometry))) {
      const chordTolerance = 6 * defaultChordTolerance(geometry);
      const { meshes, failures } = tessellate(geometry, { chordTolerance });
      expect(failures).toEqual([]);
      expect(foldedShare(meshes)).toBeLessThan(1e-3);
      if (geometry.type === 'brep' && isSolid(geometry)) {
        expect(sidesOf(meshes)).toEqual({ open: 0, crowded: 0 });
        expect(volumeOf(meshes)).toBeGreaterThan(0);
      }
      const gap = Math.max(0, ...[...(geometry.edges ?? []), ...(geometry.vertices ?? [])].map(({ tolerance }) => tolerance));
      for (const mesh of meshes) {
        const surface = geometry.faces?.[mesh.face].surface ?? geometry;
        const errors = [...scatter(mesh, seededRandom(), { each: 1 })].map(({ point, uv }) => distanceToSurface(surface, point, uv));
        expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThanOrEqual(chordTolerance + gap);
      }
      // Rhino's own meshes, where the file has them, are coarse but independent.
      const cached = geometry.faces?.map(({ mesh }) => mesh) ?? [undefined];
      if (cached.every(Boolean)) expect(Math.abs(areaOf(meshes) / areaOf(cached) - 1)).toBeLessThan(0.04);
    }
  });
});
