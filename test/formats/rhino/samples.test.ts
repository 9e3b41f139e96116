import { describe, expect, it } from 'vitest';
import { writeModel } from '../../../src/formats/index.js';
import { defectIn, geometriesIn, sample } from './support.js';

describe('the samples', () => {
  it.each(['hull', 'vase', 'curves'])('%s is what its source makes', async (name) => {
    const { files } = await import(`../../../samples/sources/${name}.ts`);
    for (const [fileName, model] of Object.entries(await files())) {
      expect(Buffer.compare((await writeModel(model, fileName)).bytes, sample(fileName))).toBe(0);
    }
  });

  it('are valid: a hull of degree 5, and a solid vase', () => {
    const [hull, [vase]] = [geometriesIn(sample('hull.3dm')), geometriesIn(sample('vase.3dm'))];
    expect([...hull, vase].map(defectIn).join('')).toBe('');
    expect([
      hull[0].degree(0),
      hull[0].degree(1),
      vase.isSolid,
      vase.faces().get(0).underlyingSurface().toNurbsSurface().isRational,
    ]).toEqual([5, 5, true, true]);
  });
});
