import { expect, it } from 'vitest';
import { IDENTITY } from '../../src/geometry/transform.js';
import { parseModel, reduce, stringifyModel, verify } from '../../src/index.js';
import { modelOf, quintic } from '../support/plain-shapes.js';

const placedBy = (transform) =>
  modelOf({ a: { geometry: quintic, block: 'b' }, i: { type: 'instance', instanceOf: 'b', transform } }, { blocks: [{ id: 'b' }] });
const read = (transform) => parseModel(stringifyModel(placedBy(transform)));

it("takes the last entry of a JSON instance's transform as a scale, as a .3dm does", () => {
  expect(read(IDENTITY.with(15, 0.25)).objects[1].geometry.transform).toEqual([4, 0, 0, 0, 0, 4, 0, 0, 0, 0, 4, 0, 0, 0, 0, 1]);
});

it('refuses a shift that was written column by column, from a file and from a program', async () => {
  const byColumns = IDENTITY.with(12, 500);
  expect(() => read(byColumns)).toThrow(/object i: .*not affine/);
  await expect(reduce(placedBy(byColumns))).rejects.toThrow(/last row/);
  await expect(verify(placedBy(IDENTITY), placedBy(byColumns), { tolerance: 1 })).rejects.toThrow(/last row/);
});

it('warns of gaps between two copies under an assumed tolerance, and not for one copy', async () => {
  const one = { ...placedBy(IDENTITY), tolerance: undefined };
  const two = { ...one, objects: [...one.objects, { ...one.objects[1], id: 'j' }] };
  const notesOn = async (model) => (await reduce(model, { tolerance: 0.5, angle: false })).report.notes;
  expect([await notesOn(one), await notesOn(two)]).toEqual([[], [expect.stringMatching(/^Gaps can open .* assumed tolerance of 0.01 mm/)]]);
});
