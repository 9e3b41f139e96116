import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { curvePoint } from '../../src/geometry/evaluate.js';
import { trimBody } from '../../src/geometry/exchange/trim-body.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { validateBrep } from '../../src/geometry/validate.js';
import { add } from '../../src/geometry/vector.js';
import { nurbsCircle } from '../mesh/shapes.js';
import { revolved as spun, wavyPatch } from '../support/plain-shapes.js';
import {
  body,
  can,
  cone,
  edge,
  ellipse,
  expectTrimmed,
  face,
  level,
  line,
  plane,
  polar,
  revolved,
  torus,
  upright,
  verdictOn,
} from './bodies.js';

const { PI } = Math;
const CORNERS = [
  [0, 0, 0],
  [2, 0, 0],
  [2, 2, 0],
  [0, 2, 0],
];
const square = (...loop) =>
  body(
    [...CORNERS],
    CORNERS.map((corner, i) => edge(line(corner, CORNERS[(i + 1) % 4]), i, (i + 1) % 4)),
    [face(plane(level()), false, loop)],
  );

describe('gaps and faults that are mended', () => {
  it('covers vertices and edges that are off their curves and surfaces', async () => {
    const solid = can(cone(1), [1, 1.004]);
    solid.vertices[0] = add(solid.vertices[0], [0.01, 0, -0.01]);
    solid.edges[1].path = ellipse({ ...level(), origin: [0.01, 0, 2.01] }, 1);
    const { brep } = await expectTrimmed(solid, { volume: 2 * PI, gap: 0.04 });
    expect(brep.edges[1].tolerance).toBeGreaterThan(0.01);
  });

  it.each([0, 1e-3])('takes a closed edge that starts inside its spline, whose ends are %d apart', async (opening) => {
    const [solid, whole] = [can(cone(1), [2, 2]), nurbsCircle([0, 0, 0], 1)];
    const spline = (solid.edges[0].path = { ...whole, points: whole.points.with(1, opening) });
    const { brep } = await expectTrimmed(solid, { volume: 2 * PI, gap: 1e-4 + 3 * opening });
    expect(brep.edges[0].curve.segments.every(({ curve }) => curve === spline)).toBe(true);
  });

  it('believes the vertices where they contradict the sense of an edge, and uses a part of a longer curve', async () => {
    const sheet = square(1, 2, 3, 4);
    const longer = bezierCurve([
      [5, 0, 0],
      [1, 0, 0],
      [-1, 0, 0],
    ]);
    sheet.edges[0].path = longer;
    const { curve } = (await expectTrimmed(sheet, { area: 4 })).brep.edges[0];
    expect(curve.segments[0].curve).toBe(longer);
    expect(curvePoint(curve, curve.breaks[1])[0]).toBeCloseTo(2, 9);
  });

  it('drops edges with no length, and what no face uses', async () => {
    const sheet = square(1, 5, 2, 6, 3, 4);
    sheet.vertices.push(CORNERS[1], [9, 9, 9]);
    sheet.edges[1].vertices = [4, 2];
    sheet.edges.push(edge(ellipse(level(), 2), 1, 4), edge(line(CORNERS[2], [3, 3, 0]), 2), edge(line(CORNERS[0], [9, 9, 9]), 0, 5));
    const { brep } = await expectTrimmed(sheet, { area: 4 });
    expect([brep.vertices.length, brep.edges.length]).toEqual([4, 4]);
  });

  it('puts the edges of a loop in order', async () => {
    await expectTrimmed(square(1, -3, 2, 4), { area: 4 });
  });

  it('finds the outer loop, and drops a slit that joins it to a hole', async () => {
    const sheet = square(1, 2, 3, 4);
    sheet.vertices.push([0.5, 1, 0]);
    sheet.edges.push(edge(ellipse({ ...level(), origin: [1, 1, 0] }, 0.5), 4), edge(line(CORNERS[0], [0.5, 1, 0]), 0, 4));
    for (const loops of [[[-5], [1, 2, 3, 4]], [[1, 2, 3, 4, 6, -5, -6]]]) {
      const { brep } = await expectTrimmed({ ...sheet, faces: [face(plane(level()), false, ...loops)] }, { area: 4 - PI / 4 });
      expect(brep.faces[0].loops.map(({ kind, trims }) => [kind, trims.length])).toEqual([
        ['outer', 4],
        ['inner', 1],
      ]);
    }
  });

  it.each([
    ['loop', face(plane(level(2)), false, [-2])],
    ['sense', face(plane(level(2)), true, [-2])],
  ])('turns a face whose %s alone is wrong', async (_, top) => {
    const solid = can(cone(1));
    await expectTrimmed({ ...solid, faces: solid.faces.with(2, top) }, { volume: 2 * PI });
  });
});

describe('faces that cannot be trimmed', () => {
  it('are kept untrimmed or left out, and the rest is valid', async () => {
    const solid = can(cone(1));
    solid.faces.push(face(torus(0, 5), false, [1]), face(plane(level()), false), face(cone(1), false, [1]));
    const { brep, faults, sources } = trimBody(solid);
    expect(faults).toEqual([
      { face: 3, reason: 'an edge does not lie on its surface', isKept: true },
      { face: 4, reason: 'a face has no end', isKept: false },
      { face: 5, reason: 'its loops leave it open', isKept: false },
    ]);
    expect(sources).toEqual([0, 1, 2, 3]);
    expect(await verdictOn(brep)).toMatchObject({ isValid: true });
  });

  it('never stop the others, whatever is put together', () => {
    const axis = line([0, 0, 0], [0, 0, 1]);
    const dot = bezierCurve([polar(0, 0), polar(0, 0)]);
    const hyperbola = { ...ellipse(upright(), 1), type: 'hyperbola' };
    const paths = [axis, dot, hyperbola, { ...hyperbola, type: 'parabola', a: 0, b: 0 }, line(polar(0, 0), polar(0, 2))];
    paths.push(ellipse(level(), 1), ellipse(level(2), 1), ellipse(upright(), 1), nurbsCircle([0, 0, 0], 1));
    const carriers = [plane(level()), cone(1), cone(0), cone(0, 1), cone(1, 1e16), torus(0, 1), torus(-2, 1), torus(-1, 1), torus(1, 2)];
    carriers.push(
      wavyPatch(3, 3),
      spun(dot),
      spun(
        bezierCurve([
          [0, 0, 0],
          [0, 0, 1],
        ]),
      ),
      ...paths.map(revolved),
    );
    carriers.push(...paths.flatMap((profile) => [0, 1].map((z) => ({ type: 'extruded', profile, direction: [0, 0, z] }))));
    const vertices = [[0, 0, 0], [0, 0, 1], polar(0, 0), polar(0, 2), polar(PI, 0), polar(1e-9, 0), [0, 0, 1e9]];
    const vertex = fc.nat(vertices.length - 1);
    const edges = fc.array(fc.tuple(fc.constantFrom(...paths), vertex, vertex, fc.boolean()), { minLength: 3, maxLength: 3 });
    const loops = fc.array(fc.array(fc.constantFrom(1, 2, 3, -1, -2, -3), { minLength: 1, maxLength: 4 }), { maxLength: 2 });
    const faces = fc.array(fc.tuple(fc.constantFrom(...carriers), loops), { maxLength: 3 });
    fc.assert(
      fc.property(edges, faces, (rows, sides) => {
        const odd = body(
          vertices,
          rows.map((row) => edge(...row)),
          sides.map(([carrier, own]) => face(carrier, false, ...own)),
        );
        const { brep, faults, sources } = trimBody(odd);
        validateBrep(brep);
        expect([...brep.vertices, ...brep.edges].filter(({ tolerance }) => !Number.isFinite(tolerance))).toEqual([]);
        expect(new Set(sources).size + faults.filter(({ isKept }) => !isKept).length).toBe(sides.length);
      }),
      { numRuns: 500 },
    );
  });
});

describe('pinched surfaces', () => {
  it('keeps trims on their edges where those meet at a waist inside the domain', async () => {
    const waisted = bezierSurface(
      [-1, 1]
        .map((x) => [
          [x, 0, 0],
          [-x, 2, 0],
        ])
        .reverse(),
    );
    const corners = [
      [1, 0, 0],
      [0, 1, 0],
      [-1, 0, 0],
    ];
    const edges = corners.map((corner, i) => edge(line(corner, corners[(i + 1) % 3]), i, (i + 1) % 3));
    const { brep } = await expectTrimmed(body(corners, edges, [face(waisted, false, [-3, -2, -1])]), { area: 1 });
    expect(brep.faces[0].surface).toBe(waisted);
  });
});
