import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readModel } from '../../src/formats/index.js';
import { IDENTITY } from '../../src/geometry/transform.js';
import { visibleSize } from '../../src/mesh/index.js';
import { annotate } from '../../src/operations/annotate/index.js';
import { Nominal } from '../../src/tolerance/nearest/nominal.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { limitsOf, modelOf, samplesOf } from './shapes.js';

const drawn = async (geometry, options) => (await annotate(modelOf(geometry), options)).model;

describeShared('limit surfaces of real trimmed faces', () => {
  it.each(['v4_MechPartA.3dm', 'v3_T-Joint2.3dm', 'v4_WishBone.3dm'])(
    '%s: true to a twentieth of the width, on the outside',
    async (file) => {
      const { objects } = await readModel(readFileSync(sharedPath('data/3dm', file)), file);
      const [brep] = objects
        .map(({ geometry }) => geometry)
        .filter(({ type }) => type === 'brep')
        .sort((a, b) => b.faces.length - a.faces.length);
      for (let face = 0; face < brep.faces.length; face += Math.ceil(brep.faces.length / 4)) {
        const alone = { ...brep, faces: [brep.faces[face]] },
          width = visibleSize(alone) / 100;
        const nominal = new Nominal([{ geometry: alone, transform: IDENTITY }]);
        const model = await drawn(brep, { profile: width, faces: [face] });
        for (const [limit, side] of [
          ['upper', 1],
          ['lower', -1],
        ]) {
          const samples = samplesOf(limitsOf(model, limit)[0].geometry);
          const errors = samples
            .filter((_, i) => i % (5 * Math.floor(samples.length / 2000) + 1) === 0)
            .map((point) => {
              const contact = nominal.nearest(...point);
              return Math.abs(contact.side * contact.distance - (side * width) / 2);
            });
          expect(Math.max(...errors), `face ${face}, ${limit}`).toBeLessThanOrEqual(width / 20);
        }
      }
    },
  );
});
