import { describe, expect, it } from 'vitest';
import { boxOfPoints } from '../../src/geometry/box.js';
import { curvePoint } from '../../src/geometry/evaluate.js';
import { withRadii } from '../../src/interval/net.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { cross, distance, norm, pointAt, subtract } from '../../src/geometry/vector.js';
import { tessellateSurface } from '../../src/mesh/index.js';
import { annotate } from '../../src/operations/annotate/index.js';
import { drawErrorBands, drawIntervalNets } from '../../src/operations/shared/draw-bands.js';
import {
  ball,
  boxDistance,
  circle,
  cube,
  cubeMesh,
  drawingsOf,
  insideOut,
  labelsOf,
  limitsOf,
  modelOf,
  polyline,
  samplesOf,
  TURN,
  worstOf,
} from './shapes.js';

const drawn = async (geometry, options) => (await annotate(modelOf(geometry), options)).model;
const isClosed = ({ points }) => distance(pointAt(points, 0), pointAt(points, points.length / 3 - 1)) === 0;
const boxOf = ({ points }) =>
  Object.values(boxOfPoints(points))
    .flat()
    .map((x) => Number(x.toFixed(6)) + 0);

function measureOf({ type, points, triangles }) {
  const at = (i) => pointAt(points, triangles?.[i] ?? i);
  let sum = 0;
  if (type === 'curve') for (let i = 1; 3 * i < points.length; i++) sum += distance(at(i - 1), at(i));
  else for (let i = 0; i < triangles.length; i += 3) sum += norm(cross(subtract(at(i + 1), at(i)), subtract(at(i + 2), at(i)))) / 2;
  return sum;
}

/** Each limit is one drawing, within a twentieth of the width of where it should be. */
function expectLimits(model, signedDistance, lower, upper) {
  return [
    ['lower', lower],
    ['upper', upper],
  ].map(([limit, offset]) => {
    const [drawing, ...more] = limitsOf(model, limit);
    expect(more).toEqual([]);
    expect(
      worstOf(drawing.geometry, (point) => signedDistance(point) - offset),
      limit,
    ).toBeLessThanOrEqual((upper - lower) / 20);
    return drawing.geometry;
  });
}

describe('limit surfaces', () => {
  it.each([
    [{}, -0.2, 0.2],
    [{ uz: -0.1 }, -0.3, 0.1],
    [{ unequal: 0.4 }, 0, 0.4],
    [{ uz: 1 }, 0.8, 1.2],
  ])('of an inside-out ball with %j', async (zone, lower, upper) => {
    const [, outer] = expectLimits(await drawn(insideOut(ball(4)), { profile: 0.4, ...zone }), (point) => norm(point) - 4, lower, upper);
    expect(measureOf(outer) / (4 * Math.PI * (4 + upper) ** 2)).toBeCloseTo(1, 1);
  });

  it.each([
    ['solid', cube(5)],
    ['mesh', cubeMesh(5)],
  ])('of a cube as a %s are rounded outside and mitred inside', async (_, geometry) => {
    const [inner, outer] = expectLimits(
      await drawn(geometry, { profile: 2, uz: 0.5 }),
      (point) => boxDistance(point, [5, 5, 5]),
      -0.5,
      1.5,
    );
    expect(measureOf(inner)).toBeCloseTo(6 * 81, 6);
    // Steiner's formula: the faces, twelve quarter cylinders and one sphere.
    expect(Math.abs(measureOf(outer) - (600 + 60 * Math.PI * 1.5 + 4 * Math.PI * 1.5 ** 2))).toBeLessThan(2);
  });

  it('of a smooth mesh keep its triangles', async () => {
    const mesh = tessellateSurface(ball(10).faces[0].surface, { chordTolerance: 0.02 });
    const [inner] = expectLimits(await drawn(mesh, { profile: 1 }), (point) => norm(point) - 10, -0.5, 0.5);
    expect(inner.triangles.length).toBe(mesh.triangles.length);
  });

  it('are translucent, on layers of their own, and say how far out they stand', async () => {
    const model = await drawn(cube(5), { profile: 0.2, uz: -0.05, datums: ['A', 'B'], faces: [1] });
    expect(drawingsOf(model).map(({ layer }) => layer)).toEqual(
      ['upper limits', 'lower limits', 'labels'].map((name) => `tolband::bands::${name}`),
    );
    expect(labelsOf(model)).toEqual(['⌓ 0.2 UZ-0.05 | A | B']);
    const [{ opacity, geometry, userText }] = limitsOf(model, 'lower');
    expect(opacity).toBeLessThan(0.5);
    expect([boxOf(geometry), pointAt(geometry.normals, 0).map(Math.round)]).toEqual([
      [-5, -5, 4.85, 5, 5, 4.85],
      [0, 0, 1],
    ]);
    expect(Number(userText['tolband.offset'])).toBeCloseTo(-0.15, 12);
  });
});

describe('the zone of a curve', () => {
  it('is two loops about a closed planar curve, with the upper one outside', async () => {
    const model = await drawn(circle(10, TURN, [0, -0.6, 0.8]), { profile: 0.2, uz: 0.05 });
    for (const loop of expectLimits(model, (point) => norm(point) - 10, -0.05, 0.15)) {
      expect([isClosed(loop), worstOf(loop, ([, y, z]) => 0.8 * y + 0.6 * z) < 1e-9]).toEqual([true, true]);
    }
    expect(labelsOf(model)).toEqual(['⌒ 0.2 UZ+0.05']);
  });

  it('is round outside a corner and sharp inside', async () => {
    const rectangle = polyline([
      [-5, -3, 0],
      [-5, 3, 0],
      [5, 3, 0],
      [5, -3, 0],
      [-5, -3, 0],
    ]);
    const [inner, outer] = expectLimits(await drawn(rectangle, { profile: 1 }), (point) => boxDistance(point, [5, 3]), -0.5, 0.5);
    expect([isClosed(inner), isClosed(outer)]).toEqual([true, true]);
    expect(measureOf(inner)).toBeCloseTo(28, 6);
    expect(measureOf(outer)).toBeCloseTo(32 + Math.PI, 1);
  });

  it('has no inner loop where it fills a small circle', async () => {
    const model = await drawn(circle(1), { profile: 3 });
    expect([limitsOf(model, 'lower').length, limitsOf(model, 'upper').length]).toEqual([0, 1]);
  });

  const nearestTo = (curve, end = 1) => {
    const dense = Array.from({ length: 1501 }, (_, i) => curvePoint(curve, (end * i) / 1500));
    return (point) => dense.reduce((least, other) => Math.min(least, distance(point, other)), Infinity);
  };

  it('is one loop about an open curve, cut off inside a tight bend', async () => {
    const hairpin = bezierCurve([
        [-4, 8, 0],
        [0, -8, 0],
        [4, 8, 0],
      ]),
      nearest = nearestTo(hairpin);
    const [{ geometry }, label] = drawingsOf(await drawn(hairpin, { profile: 3 }));
    expect([isClosed(geometry), label.geometry.type]).toEqual([true, 'label']);
    expect(worstOf(geometry, (point) => nearest(point) - 1.5)).toBeLessThanOrEqual(0.15);
  });

  it('widens in proportion to the length', async () => {
    const [{ geometry }] = drawingsOf(
      await drawn(
        bezierCurve([
          [0, 0, 0],
          [1, 0, 0],
          [100, 0, 0],
        ]),
        { profile: 1, profileEnd: 3 },
      ),
    );
    const errorAt = ([x, y]) => Math.hypot(x - Math.max(0, Math.min(100, x)), y) - (0.5 + Math.max(0, Math.min(100, x)) / 100);
    expect(worstOf(geometry, errorAt)).toBeLessThanOrEqual(0.05);
  });

  it('is a tube with round ends about a space curve', async () => {
    const twisted = bezierCurve([
        [0, 0, 0],
        [10, 0, 0],
        [10, 10, 0],
        [10, 10, 10],
      ]),
      nearest = nearestTo(twisted);
    const [{ geometry }] = drawingsOf(await drawn(twisted, { profile: 1 }));
    expect(worstOf(geometry, (point) => nearest(point) - 0.5)).toBeLessThanOrEqual(0.05);
    expect([boxOf(geometry)[0], boxOf(geometry)[5]]).toEqual([-0.5, 10.5]);
  });

  it("goes round the outside of a space curve's corners", async () => {
    const [{ geometry }] = drawingsOf(
      await drawn(
        polyline([
          [0, 0, 0],
          [9, 0, 0],
          [9, 9, 0],
          [9, 9, 9],
        ]),
        { profile: 2 },
      ),
    );
    const outside = samplesOf(geometry).filter(([x, y]) => x > 9.2 && y < -0.2);
    expect(outside.length).toBeGreaterThan(20);
    for (const point of outside) expect(Math.abs(distance(point, [9, 0, 0]) - 1)).toBeLessThanOrEqual(0.1);
  });
});

describe('error bands', () => {
  it('stand at the bound, and replace those drawn before', () => {
    const first = drawErrorBands(
      modelOf(ball(10), circle(3)),
      new Map([
        ['o0', 0.5],
        ['o1', 0.1],
      ]),
    );
    const { model, notes } = drawErrorBands(first.model, new Map([['o0', 0.2501]]));
    expect([notes, labelsOf(model)]).toEqual([[], ['± 0.1 mm', '± 0.251 mm']]);
    expectLimits(
      { objects: model.objects.filter(({ userText }) => userText?.['tolband.object'] === 'o0') },
      (point) => norm(point) - 10,
      -0.2501,
      0.2501,
    );
  });

  it('stay small under a tiny bound, and say so', () => {
    const { model, notes } = drawErrorBands(
      modelOf({ ...ball(10).faces[0].surface, angles: [0, 1] }, circle(10)),
      new Map([
        ['o0', 1e-11],
        ['o1', 1e-11],
      ]),
    );
    expect(notes).toEqual([expect.stringMatching(/2 objects are too thin/)]);
    for (const { geometry } of limitsOf(model, 'upper')) expect(geometry.points.length / 3).toBeLessThan(100_000);
  });
});

describe('drawn interval nets', () => {
  const figuresOf = (net) => {
    const source = modelOf(net),
      once = drawIntervalNets(source, source.objects).model;
    expect(drawIntervalNets(once, source.objects).model.objects).toEqual(once.objects);
    return drawingsOf(once)
      .map(({ geometry }) => geometry)
      .filter(({ type }) => type !== 'label');
  };

  it("are the exact outline of a planar curve's band, in any of the three planes", () => {
    const [outline, ...more] = figuresOf(
      withRadii(
        bezierCurve([
          [0, 7, 0],
          [10, 7, 10],
        ]),
        [1, 0, 2],
      ),
    );
    expect([more, boxOf(outline)]).toEqual([[], [-1, 7, -2, 11, 7, 12]]);
    expect(measureOf(outline)).toBeCloseTo(12 + 20 * Math.SQRT2, 9);
  });

  it("need no reducing, whatever the net's degree", () => {
    const [outline] = figuresOf(
      withRadii(
        bezierCurve(
          [0, 3, -2, 4, 1, 0].map((y, x) => [x, y, 0]),
          [1, 2, 1, 2, 1, 1],
        ),
        [0.1, 0.1, 0],
      ),
    );
    expect([outline.degree, outline.weights, isClosed(outline)]).toEqual([1, undefined, true]);
  });

  it('reach as far as the boxes do, about a space curve and a surface', () => {
    expect(
      figuresOf(
        withRadii(
          bezierCurve([
            [0, 0, 0],
            [4, 5, 6],
          ]),
          [1, 2, 3],
        ),
      ).map(boxOf),
    ).toEqual([[-1, -2, -3, 5, 7, 9]]);
    const slope = withRadii(
      bezierSurface([
        [
          [0, 0, 0],
          [0, 1, 0],
        ],
        [
          [4, 0, 3],
          [4, 1, 3],
        ],
      ]),
      [0.1, 0.7, 0.2],
    );
    const [upper, lower] = figuresOf(slope);
    for (const [mesh, side] of [
      [upper, 1],
      [lower, -1],
    ]) {
      expect(worstOf(mesh, ([x, , z]) => 0.8 * z - 0.6 * x - side * 0.22)).toBeLessThan(1e-6);
    }
  });
});
