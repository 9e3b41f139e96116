import { expect, it } from 'vitest';
import { bezierCurve } from '../../../src/geometry/spline/net.js';
import { reduce } from '../../../src/operations/reduce/index.js';
import { verify } from '../../../src/operations/verify/index.js';
import { findSchemaFault } from '../../../src/schemas.js';
import { exactDistance } from '../../support/exact.js';
import { circle, modelOf, quintic, sheetOf, wavyPatch } from '../../support/plain-shapes.js';

const source = modelOf({ curve: quintic, sheet: sheetOf(wavyPatch(5, 4)), ring: circle(3) });
const { model: result } = await reduce(source, { tolerance: 0.01 });

const changed = (id, change) => ({
  ...result,
  objects: result.objects.map((object) => (object.id === id ? { ...object, geometry: change(object.geometry) } : object)),
});
const dented = (net) => ({ ...net, points: net.points.with(17, net.points[17] + 0.2) });

const retrimmed =
  (change, kind = 'outer') =>
  ({ faces: [face], ...brep }) => ({
    ...brep,
    faces: [{ ...face, loops: [{ kind, trims: face.loops[0].trims.with(0, { ...face.loops[0].trims[0], ...change }) }] }],
  });

async function rowOf(id, ...models) {
  const { report } = await verify(...models);
  expect(findSchemaFault('report-verify', report)).toBeUndefined();
  expect(report.pass).toBe(report.objects.every(({ status }) => status !== 'failed'));
  return report.objects.find((row) => row.id === id);
}

it('proves a result at the tolerance that it records', async () => {
  const { report } = await verify(source, result);
  expect(report).toMatchObject({
    pass: true,
    tolerance: 0.01,
    objects: [{ verdict: 'proved' }, { verdict: 'proved' }, { verdict: 'proved', status: 'unchanged', bound: 0 }],
  });
});

it('refutes with a parameter and a distance that are true, whatever bound is stored', async () => {
  const bad = changed('curve', dented);
  const { verdict, witness, reason } = await rowOf('curve', source, bad);
  expect(verdict).toBe('refuted');
  expect(witness.distance).toBeGreaterThan(0.01);
  expect(exactDistance(quintic, bad.objects[0].geometry, witness.parameter)).toBeCloseTo(witness.distance, 9);
  expect(reason).toContain(`at t = ${witness.parameter[0]}`);
});

it.each([
  [
    'a face',
    (brep) => ({ ...brep, faces: [{ ...brep.faces[0], surface: dented(brep.faces[0].surface) }] }),
    'refuted',
    /^face 0 has moved .* at \(u, v\)/,
  ],
  [
    'an edge',
    (brep) => ({ ...brep, edges: brep.edges.with(2, { ...brep.edges[2], curve: dented(brep.edges[2].curve) }) }),
    'refuted',
    /^edge 2 has moved/,
  ],
  [
    'a vertex',
    (brep) => ({ ...brep, vertices: brep.vertices.with(0, { point: [0, 0, 1], tolerance: 9 }) }),
    'refuted',
    /^vertex 0 has moved 1 mm$/,
  ],
  ['the number of edges', (brep) => ({ ...brep, edges: brep.edges.slice(1) }), 'undecided', /has 3 edges, and the source has 4/],
  [
    'a trim',
    retrimmed({
      curve: bezierCurve([
        [0, 0, 0],
        [0.5, 0.2, 0],
        [1, 0, 0],
      ]),
    }),
    'undecided',
    /face 0: it is trimmed/,
  ],
  [
    'a trim, hidden in its own rounding',
    retrimmed({
      curve: bezierCurve(
        [
          [0, 0, 0],
          [0.5, 0.8, 0],
          [1e16, 0, 0],
          [1, 0, 0],
        ],
        [1, 1, 1e-30, 1],
      ),
    }),
    'undecided',
    /trimmed/,
  ],
  ["a trim's direction", retrimmed({ reversed: true }), 'undecided', /trimmed/],
  ["a loop's kind", retrimmed({}, 'inner'), 'undecided', /trimmed/],
  [
    "an edge's vertices",
    (brep) => ({ ...brep, edges: brep.edges.with(1, { ...brep.edges[1], vertices: [0, 0] }) }),
    'undecided',
    /edge 1: it joins other/,
  ],
])('does not pass a Brep with a change to %s', async (_, change, verdict, reason) => {
  expect(await rowOf('sheet', source, changed('sheet', change))).toMatchObject({
    status: 'failed',
    verdict,
    reason: expect.stringMatching(reason),
  });
});

it('does not pass a missing object or other units', async () => {
  expect(await rowOf('curve', source, { ...result, objects: result.objects.slice(1) })).toMatchObject({
    verdict: 'refuted',
    reason: 'it is missing from the result',
  });
  await expect(verify(source, { ...result, units: 'in' })).rejects.toThrow(/units/);
});

const line = bezierCurve([
  [0, 0, 0],
  [2, 0, 0],
]);
const bow = bezierCurve([
  [0, 0, 0],
  [1, 1, 0],
  [2, 0, 0],
]);

it('says so when the distance is the tolerance to within rounding', async () => {
  const verdictAt = async (tolerance) => (await rowOf('a', modelOf({ a: line }), modelOf({ a: bow }), { tolerance })).verdict;
  expect([await verdictAt(0.5 - 1e-10), await verdictAt(0.5), await verdictAt(0.5 + 1e-10)]).toEqual(['refuted', 'undecided', 'proved']);
});

it('measures objects in blocks as they are placed', async () => {
  const placed = (geometry, x, y) =>
    modelOf({
      a: { geometry, block: 'b' },
      i: { type: 'instance', instanceOf: 'b', transform: [x, 0, 0, 0, 0, y, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] },
    });
  expect(await rowOf('a', placed(line, 1, 10), placed(bow, 1, 10), { tolerance: 1 })).toMatchObject({
    verdict: 'refuted',
    witness: { distance: expect.closeTo(5, 9) },
  });
  expect(await rowOf('a', placed(line, 10, 1), placed(bow, 10, 1), { tolerance: 1 })).toMatchObject({ verdict: 'proved' });
  expect(await rowOf('i', placed(line, 1, 1), placed(line, 2, 1))).toMatchObject({ status: 'failed' });
});
