import { expect } from 'vitest';
import { readModel, verify, writeModel } from '../../../src/index.js';
import { findSchemaFault } from '../../../src/schemas.js';
import { modelOf } from '../../support/plain-shapes.js';

/** Each side is a model, or the entries of one. */
export async function reportOn(source, result, tolerance = 0.001) {
  const { report } = await verify(...[source, result].map((side) => (side.objects ? side : modelOf(side))), { tolerance });
  expect(findSchemaFault('report-verify', JSON.parse(JSON.stringify(report)))).toBeUndefined();
  return report;
}

export const rowOn = async (source, result, tolerance?) => (await reportOn({ a: source }, { a: result }, tolerance)).objects[0];
export const through = async (model, name, options?) => readModel((await writeModel(model, name, options)).bytes, name);
export const shifted = (net, by, axis = 2) => ({ ...net, points: net.points.map((x, at) => x + (at % 3 === axis ? by : 0)) });
export const verdictsOf = ({ objects }) => Object.fromEntries(objects.map(({ id, verdict }) => [id, verdict]));

export const instance = (instanceOf, x, block?, scale = [1, 1, 1]) => ({
  geometry: { type: 'instance', instanceOf, transform: [scale[0], 0, 0, x, 0, scale[1], 0, 0, 0, 0, scale[2], 0, 0, 0, 0, 1] },
  ...(block && { block }),
});

export const mesh = {
  type: 'mesh',
  points: Float64Array.of(0.1, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1e6 + 0.001),
  triangles: Uint32Array.of(0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3),
};
export const cloud = { type: 'points', points: Float64Array.of(0, 0, 0, 1, 2, 3, 0.1, 5, 2) };
export const label = { type: 'label', point: [1, 2, 3], text: 'A' };
