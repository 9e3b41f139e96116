import { expect, it } from 'vitest';
import { loadModel } from '../../src/cli/files.js';
import { surfaceDomain } from '../../src/geometry/domain.js';
import { enclose } from '../../src/operations/enclose.js';
import { findSchemaFault } from '../../src/schemas.js';
import { escapes, parametersOn } from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';
import { describeShared, sharedPath } from '../support/shared.js';

const random = seededRandom(81);

describeShared('enclose on real solids', () => {
  it.each([
    ['sphere.3dm', 'hybrid'],
    ['v2_T-Joint1.3dm', 'lp'],
  ])('gives each face of %s a net that contains it, by %s', async (name, method) => {
    const source = await loadModel(sharedPath('data/3dm', name));
    const { model, report } = await enclose(source, { degree: 3, method });
    expect(findSchemaFault('report-enclose', JSON.parse(JSON.stringify(report)))).toBeUndefined();
    const faces = report.objects.flatMap(({ id, nets = [] }) =>
      nets
        .filter(({ face }) => face !== undefined)
        .map((net) => [
          source.objects.find((object) => object.id === id).geometry.faces[net.face].surface,
          model.objects.find((object) => object.id === net.id).geometry,
        ]),
    );
    expect(faces.length).toBeGreaterThan(0);
    expect(report.notes).toContainEqual(expect.stringMatching(/Trims, edges/));
    for (const [surface, net] of faces) {
      expect(surfaceDomain(net)).toEqual(surfaceDomain(surface));
      expect(escapes(surface, net, parametersOn(net, random, 2).slice(3))).toEqual([]);
    }
  });
});
