/** Rectangular blocks, and measurements of them whose truth is known. Faces 0 to 3 are the sides, 4 the bottom and 5 the top. */
import { expect } from 'vitest';
import { check } from '../../src/operations/check/index.js';
import { findSchemaFault } from '../../src/schemas.js';
import { polygon, prism } from './prism.js';

export const [FRONT, RIGHT, BACK, LEFT, BOTTOM, TOP] = [0, 1, 2, 3, 4, 5];

/** For each face: the axis of its normal, and 1 if it is at the far end. */
const FACES = [
  [1, 0],
  [0, 1],
  [1, 1],
  [0, 0],
  [2, 0],
  [2, 1],
];

export const blockOf = ([x, y, z]) =>
  prism(
    [
      polygon([
        [0, 0],
        [x, 0],
        [x, y],
        [0, y],
      ]),
    ],
    z,
  );

export const partOf = (geometry, units = 'mm') => ({ units, objects: [{ id: 'part', name: 'part', geometry }] });

/** A grid of `n` × `n` probings on each face, clear of its edges. One row along a thin side. */
export function probe(size, faces = [0, 1, 2, 3, 4, 5], n = 4, offset = () => 0) {
  return faces.flatMap((face) => {
    const [axis, far] = FACES[face];
    const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
    const steps = (along) => (size[along] < 5 ? [0.5] : Array.from({ length: n }, (_, k) => (k + 0.5) / n));
    return steps(a).flatMap((s) =>
      steps(b).map((t) => {
        const normal = [0, 0, 0].with(axis, far ? 1 : -1);
        const point = [0, 0, 0].with(a, s * size[a]).with(b, t * size[b]);
        return { face, normal, point: point.with(axis, far * size[axis] + normal[axis] * offset()) };
      }),
    );
  });
}

export const pointsOf = (probings) => probings.map(({ point }) => point);
export const directed = (probings, sign = 1) => ({
  points: Float64Array.from(pointsOf(probings).flat()),
  normals: Float32Array.from(probings.flatMap(({ normal }) => normal.map((value) => sign * value))),
});

export function blockMesh([x, y, z]) {
  const points = Float64Array.from([0, 1, 2, 3, 4, 5, 6, 7].flatMap((k) => [k & 1 ? x : 0, k & 2 ? y : 0, k & 4 ? z : 0]));
  const quads = ['0154', '1375', '3267', '2046', '0231', '4576'].map((quad) => [...quad].map(Number));
  return { type: 'mesh', points, triangles: Uint32Array.from(quads.flatMap(([a, b, c, d]) => [a, b, c, a, c, d])) };
}

export function stlOf({ points, triangles }) {
  const vertex = (index) => `vertex ${points.subarray(3 * index, 3 * index + 3).join(' ')}\n`;
  const facet = (_, k) =>
    `facet normal 0 0 0\nouter loop\n${[...triangles.subarray(3 * k, 3 * k + 3)].map(vertex).join('')}endloop\nendfacet\n`;
  return `solid a\n${Array.from({ length: triangles.length / 3 }, facet).join('')}endsolid a\n`;
}

/** The report, held to its schema, with its first characteristic and all that it says in words. */
export async function judged(model, measured, options?) {
  const { report, deviations } = await check(model, measured, options);
  expect(findSchemaFault('report-check', JSON.parse(JSON.stringify(report)))).toBeUndefined();
  expect(report.pass).toBe(report.verdict === 'pass');
  return { ...report, deviations, first: report.characteristics[0], told: [...report.caveats, ...report.notes].join('\n') };
}
