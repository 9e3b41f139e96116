import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { transformMesh } from '../../../src/geometry/transform-mesh.js';
import { readModel, writeModel } from '../../../src/index.js';
import { defaultChordTolerance, tessellateBrep } from '../../../src/mesh/index.js';
import { placements } from '../../../src/model/placement.js';
import { metresPer } from '../../../src/model/units.js';
import { rhino, worstExcess } from '../../geometry/bodies.js';
import { areaOf, sidesOf, volumeOf } from '../../mesh/measures.js';
import { describeShared, hasShared, sharedFiles, sharedPath } from '../../support/shared.js';
import { expectValid } from '../gltf/support.js';

/** Half a hollow ball, of radii 59 and 60, with a tube of radii 17 and 18 that ends 70 from its centre. */
function head() {
  const [bore, tube] = [17, 18].map((radius) => Math.sqrt(60 ** 2 - radius ** 2));
  const round = 59 ** 2 + 60 * (tube + 60 - bore) + 18 * (70 - tube) + 17 * (70 - bore);
  const area = Math.PI * (2 * round + (60 ** 2 - 59 ** 2) + (18 ** 2 - 17 ** 2));
  return { solids: 1, area, volume: Math.PI * ((2 / 3) * (60 ** 3 - 59 ** 3 - bore ** 3 + tube ** 3) + 70 * (18 ** 2 - 17 ** 2)) };
}

/** Where Open CASCADE is no witness. */
const KNOWN = {
  // Its parts are all in other files, and the judge reads nothing.
  'FOOT.stp': { solids: 0, area: 0, volume: 0 },
  // The judge turns 11 of its 12 faces, and takes the wrong part of a sphere.
  'catia-head-back.stp': head(),
};

const judged = (path) => JSON.parse(execFileSync('node', [sharedPath('tools/check-exchange.mjs'), '--plain', path], { encoding: 'utf8' }));

/** openNURBS's verdict on each Brep of a .3dm, in order. */
function verdictsIn(bytes) {
  const objects = rhino.File3dm.fromByteArray(bytes).objects();
  const all = Array.from({ length: objects.count }, (_, i) => objects.get(i).geometry());
  return all.filter((geometry) => geometry instanceof rhino.Brep).map(({ isValidWithLog, isSolid }) => ({ isValidWithLog, isSolid }));
}

describeShared('real STEP files as Breps', () => {
  it.each(hasShared ? sharedFiles('data/step') : [])(
    '%s gives valid solids, of the area and volume that Open CASCADE finds',
    async (name) => {
      const path = sharedPath('data/step', name);
      const model = await readModel(readFileSync(path), name);
      expect([...model.origin.stored.values()].flatMap(({ fault }) => fault ?? [])).toEqual([]);
      const verdicts = verdictsIn((await writeModel(model, 'x.3dm')).bytes);
      const breps = model.objects.map(({ geometry }) => geometry).filter(({ type }) => type === 'brep');
      expect(verdicts.map(({ isValidWithLog }) => isValidWithLog)).toEqual(breps.map(() => [true, '']));

      const mm = 1000 * metresPer(model.units);
      const meshed = new Map(
        breps.map((brep) => {
          const chordTolerance = defaultChordTolerance(brep);
          const { meshes, failures } = tessellateBrep(brep, { chordTolerance });
          expect(failures).toEqual([]);
          expect(worstExcess(brep, 11)).toBeLessThan(1e-6 * chordTolerance);
          return [brep, { meshes, chordTolerance, isSolid: !sidesOf(meshes).open }];
        }),
      );
      const countOf = (items) => items.filter(({ isSolid }) => isSolid).length;
      expect(countOf(verdicts)).toBe(countOf([...meshed.values()]));

      const found = { solids: 0, area: 0, volume: 0, doubt: 0 };
      for (const { object, transform } of placements(model).filter(({ object }) => meshed.has(object.geometry))) {
        const { meshes, chordTolerance, isSolid } = meshed.get(object.geometry);
        const placed = meshes.map((mesh) => transformMesh(transform, mesh));
        const area = areaOf(placed) * mm ** 2;
        found.area += area;
        found.solids += Number(isSolid);
        found.volume += isSolid ? volumeOf(placed) * mm ** 3 : 0;
        found.doubt += (area * chordTolerance * mm) / 2;
      }
      const { solids, area, volume } = KNOWN[name] ?? judged(path);
      expect(found.solids).toBe(solids);
      expect(Math.abs(found.area - area)).toBeLessThanOrEqual(3e-3 * area);
      expect(Math.abs(found.volume - volume)).toBeLessThanOrEqual(found.doubt);
      if (breps.length) await expectValid((await writeModel(model, 'x.glb')).bytes);
    },
    300_000,
  );
});
