/** An eighth of a sphere of radius 10 mm, as a quintic interval triangle that contains the true one. */
import { triangleIndices } from '../../src/geometry/triangle/net.js';
import type { Triangle } from '../../src/geometry/types.js';
import type { Model } from '../../src/model/model.js';
import { encloseFreeform } from '../../src/interval/enclose/freeform.js';

const [R2, R3] = [Math.SQRT2, Math.sqrt(3)];

/** By its sorted indices: a point's weight, and its coordinate along an axis whose index is 0, 1, 2, 3 or 4. */
const ORBITS: Record<string, { weight: number; along: Record<number, number> }> = {
  '004': { weight: 4 * R3 * (R3 - 1), along: { 0: 0, 4: 1 } },
  '013': { weight: 3 * R2, along: { 0: 0, 1: (R3 - 1) / R3, 3: 1 } },
  '022': { weight: 4, along: { 0: 0, 2: (R3 + 1) / (2 * R3) } },
  '112': { weight: (R2 / R3) * (3 + 2 * R2 - R3), along: { 1: 1 - ((5 - R2) * (7 - R3)) / 46, 2: 1 } },
};

/** The rational quartic triangle that lies on the sphere. */
export function exactOctant(radius: number): Triangle {
  const entries = triangleIndices(4).map((index) => ({ index, ...ORBITS[index.toSorted().join('')] }));
  return {
    type: 'triangle',
    degree: 4,
    points: Float64Array.from(entries.flatMap(({ index, along }) => index.map((power) => radius * along[power]))),
    weights: Float64Array.from(entries, ({ weight }) => weight),
  };
}

export async function files(): Promise<Record<string, Model>> {
  const { pieces } = await encloseFreeform(exactOctant(10), { degree: 5 });
  return { 'octant.json': { units: 'mm', objects: [{ id: 'octant', name: 'octant', geometry: pieces[0].net }] } };
}
