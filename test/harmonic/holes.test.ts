import { describe, expect, it } from 'vitest';
import { tessellate } from '../../src/mesh/index.js';
import { inspect } from '../../src/operations/inspect.js';
import { findSchemaFault } from '../../src/schemas.js';
import { volumeOf } from '../mesh/measures.js';
import { polygon, prism, roundHole } from '../support/prism.js';
import { bodyOf, BORED, FILLET, ROUNDED, SQUARE, without } from './bodies.js';
import { degreesApart, largest, native } from './native.js';
import { A, B, filled, line } from './shapes.js';

const TANGENT = { holes: true, neighbours: true };
const SOLID = { isValid: true, isSolid: true };

describe('holes', () => {
  it('bring back a fillet, and leave the rest of the Brep as it is', async () => {
    const open = without(ROUNDED, FILLET);
    const { model, report } = await filled(bodyOf(open), TANGENT);
    open.faces.forEach((face, i) => expect(model.objects[0].geometry.faces[i]).toBe(face));
    const [
      {
        id,
        solid,
        holes: [hole],
      },
    ] = report.objects;
    expect([id, solid, hole]).toMatchObject(['body', true, { face: 6, energy: 'even-curvature', area: expect.closeTo(20 * Math.PI, 1) }]);
    expect(report.caveats).toEqual([expect.stringMatching(/sharp edge, of up to 90(\.\d)?°, along edge 3, edge 4\.$/)]);

    const result = await native(model);
    expect(result).toMatchObject(SOLID);
    const offCylinder = ([x, y]) => Math.abs(Math.hypot(x - 16, y - 4) - 4);
    expect(largest(result.patch.mesh(0.01).points.map(offCylinder))).toBeLessThan(0.02);
    const border = result.patch.along(37);
    expect(largest(border.map(({ point }) => offCylinder(point)))).toBeLessThanOrEqual(Math.min(0.001, 1.2 * hole.gap));
    const rails = border.filter(({ point: [x, y] }) => x < 16.001 || y > 3.999);
    expect(largest(rails.map(({ point: [x, y], normal }) => degreesApart(normal, [x - 16, y - 4, 0])))).toBeLessThan(1);
  });

  it('leave a solid facing outwards, though the open Brep faced inwards', async () => {
    const open = without(ROUNDED, FILLET);
    const inwards = { ...open, faces: open.faces.map((face) => ({ ...face, reversed: !face.reversed })) };
    const { model, report } = await filled(bodyOf(inwards), { holes: true });
    expect(volumeOf(tessellate(model.objects[0].geometry, { chordTolerance: 0.1 }).meshes)).toBeGreaterThan(0);
    expect(report.caveats).toEqual([expect.stringMatching(/turned to face outwards/)]);
  });

  it('get a soap film without neighbours, which has less area than the fillet', async () => {
    const { model, report } = await filled(bodyOf(without(ROUNDED, FILLET)), { holes: true });
    const result = await native(model);
    expect([result, report.objects[0].holes[0].energy, report.caveats]).toMatchObject([SOLID, 'harmonic', []]);
    expect(result.patch.mesh(0.002).area).toBeLessThan(0.97 * 20 * Math.PI);
  });

  it('get one flat face round a bore', async () => {
    const { model, report } = await filled(bodyOf(without(BORED, 9)), TANGENT);
    expect(report.objects[0].holes).toMatchObject([{ islands: 1, controlPoints: 4, area: expect.closeTo(400 - 9 * Math.PI, 1) }]);
    expect(await native(model)).toMatchObject(SOLID);
  });

  it('may have an edge that is shorter than the tolerance', async () => {
    const body = prism([polygon(SQUARE.toSpliced(1, 1, [19.9995, 0], [20, 0.0005]))], 10);
    const { model, report } = await filled(bodyOf(without(body, 6)), TANGENT);
    expect([await native(model), report.objects[0].holes[0].area]).toMatchObject([SOLID, expect.closeTo(400, 3)]);
  });

  it('are listed by inspect, and one can be chosen', async () => {
    const tube = bodyOf(without(ROUNDED, 5, 6));
    const { report: listed } = await inspect(tube);
    expect(findSchemaFault('report-inspect', JSON.parse(JSON.stringify(listed)))).toBeUndefined();
    expect(listed.objects[0].holes).toMatchObject([0, 10].map((z, i) => ({ number: i + 1, edges: 5, centre: [10, 10, z] })));
    const { model, report } = await filled(tube, { holes: [2] });
    expect(report).toMatchObject({ pass: true, holes: { total: 1, closed: 1 }, objects: [{ solid: false }] });
    expect((await inspect(model)).report.objects[0].holes).toMatchObject([{ centre: [10, 10, 0] }]);
    expect(await native((await filled(tube, { holes: true })).model)).toMatchObject(SOLID);
  });

  it.each([
    ['a face with a bore', { ...BORED, faces: [BORED.faces[9]] }, [expect.closeTo(9 * Math.PI, 1)]],
    ['three walls round a fillet', without(ROUNDED, 3, 4, 5, 6), []],
  ])('do not include the outer border of %s', async (_, sheet, areas) => {
    const { report } = await filled(bodyOf(sheet), TANGENT);
    expect(report.objects[0].holes.map(({ area }) => area)).toEqual(areas);
    expect(report).toMatchObject({ objects: [{ solid: false }], caveats: [expect.stringMatching(/outer border of an open sheet/)] });
  });

  it('stay open if the patch would pass through the body, with advice that works', async () => {
    // A pin inside the block lacks its top, 2 under the block's. A tangent cap would reach 3 up.
    const [block, pin] = [
      prism([polygon(SQUARE)], 10),
      prism(
        [
          roundHole([10, 10], 3)
            .toReversed()
            .map(({ points, weights }) => ({ points: points.toReversed(), weights })),
        ],
        8,
      ),
    ];
    const [e, v] = [block.edges.length, block.vertices.length];
    const moved = (pair) => pair.map((i) => i + v);
    const pinFaces = without(pin, 5).faces.map((face) => ({
      ...face,
      loops: face.loops.map((loop) => ({
        ...loop,
        trims: loop.trims.map((trim) => ({ ...trim, edge: trim.edge + e, vertices: moved(trim.vertices) })),
      })),
    }));
    const source = bodyOf({
      type: 'brep',
      vertices: [...block.vertices, ...pin.vertices],
      edges: [...block.edges, ...pin.edges.map((edge) => ({ ...edge, vertices: moved(edge.vertices) }))],
      faces: [...block.faces, ...pinFaces],
    });
    const { model, report } = await filled(source, TANGENT);
    expect([report.pass, model]).toEqual([false, source]);
    const [
      {
        reason,
        holes: [{ faults }],
      },
    ] = report.objects;
    expect(faults).toEqual([{ kind: 'collision', at: [expect.any(Number), expect.any(Number), expect.closeTo(10, 6)] }]);
    expect(reason).toMatch(/passes through another face near .* Without --neighbours it passes$/);
    expect((await filled(source, { holes: true })).report.pass).toBe(true);
  });

  it('stay open if they are smaller than the tolerance', async () => {
    const { report } = await filled(bodyOf(without(prism([polygon(SQUARE), roundHole([10, 10], 1e-4)], 10), 4, 5, 6, 7)), TANGENT);
    expect(report).toMatchObject({
      pass: false,
      holes: { closed: 0 },
      objects: [{ reason: expect.stringMatching(/too small for a face/) }],
    });
  });

  it('are not looked for in a Brep that is not valid', async () => {
    const { report } = await filled(bodyOf({ ...without(ROUNDED, FILLET), defect: 'a loop is open' }), TANGENT);
    expect(report).toMatchObject({ pass: false, objects: [{ reason: expect.stringMatching(/not valid: a loop is open/) }] });
  });

  it.each([
    [ROUNDED, { holes: [1] }, /no hole 1 in the chosen Breps/],
    [ROUNDED, { holes: true, method: 'coons' }, /coons method is for a patch through curves/],
    [ROUNDED, { holes: true, angle: 0 }, /angle must be above 0/],
    [ROUNDED, { holes: true, degree: 9 }, /from 2 to 7, not 9/],
    [line(A, B), { holes: true }, /no Brep to find holes in/],
    [without(ROUNDED, FILLET), {}, /no curves to fill: --holes/],
  ])('refuse with a message, case %#', async (geometry, options, message) => {
    await expect(filled(bodyOf(geometry), options)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  });
});
