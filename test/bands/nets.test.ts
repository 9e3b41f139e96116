import { describe, expect, it } from 'vitest';
import { rangesOf } from '../../src/geometry/bezier/shape.js';
import { curvePoint, surfaceDerivatives } from '../../src/geometry/evaluate.js';
import { evaluateInterval } from '../../src/interval/net.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { addScaled, cross, distance, normalize } from '../../src/geometry/vector.js';
import { BANDS_KEY, readBands, withBands } from '../../src/model/bands.js';
import { annotate } from '../../src/operations/annotate/index.js';
import { bandNets } from '../../src/operations/annotate/attach.js';
import { encloseZone, subjectOf } from '../../src/tolerance/subject.js';
import { seededRandom } from '../support/random.js';
import { circle, cubeMesh, modelOf, polyline, roof, sphere } from './shapes.js';

const random = seededRandom(5);
const netsOf = (geometry, zone) => encloseZone(subjectOf(geometry), { profile: 'line', ...zone }).nets;
const holds = (box, point, radius) => box.every(([low, high], c) => low <= point[c] - radius && point[c] + radius <= high);
const boxCorners = (box) => Array.from({ length: 8 }, (_, i) => box.map((ends, c) => ends[(i >> c) & 1]));

/** At random parameters, the inner box lies in the zone's ball and the outer box holds it. Returns the median of their ratios to the best. */
function checkNets(nets, ballAt, axes = 3) {
  const ratios = [];
  for (const { inner, outer } of nets) {
    for (let sample = 0; sample < 60; sample++) {
      const at = rangesOf(outer).map(([start, end]) => start + (end - start) * random());
      const [centre, radius] = ballAt(...at),
        box = evaluateInterval(outer, ...at);
      expect(holds(box.slice(0, axes), centre, radius), `outer at ${at}`).toBe(true);
      if (!inner) continue;
      const small = evaluateInterval(inner, ...at);
      for (const corner of boxCorners(small)) expect(distance(corner, centre), `inner at ${at}`).toBeLessThanOrEqual(radius + 1e-12);
      ratios.push(Math.max((box[0][1] - box[0][0]) / (2 * radius), (2 * radius) / Math.sqrt(axes) / (small[0][1] - small[0][0])));
    }
  }
  return ratios.sort((a, b) => a - b)[ratios.length >> 1];
}

const offsetBall = (surface, z, radius) => (u, v) => {
  const [point, du, dv] = surfaceDerivatives(surface, u, v, 1);
  return [addScaled(point, normalize(cross(du, dv)), z), radius];
};

describe("a zone's interval nets", () => {
  it("are the surface's own net with the half-widths d/√3 and d, for an equal zone", () => {
    const [{ inner, outer }, ...more] = netsOf(roof, { width: 0.2 });
    expect([more, outer.points, inner.points]).toEqual([[], roof.points, roof.points]);
    for (const radius of inner.radii) expect(radius).toBeCloseTo(0.1 / Math.sqrt(3), 12);
    for (const radius of outer.radii) expect(radius).toBeCloseTo(0.1, 12);
  });

  it('follow an unequal zone on random rational patches, near the origin and far from it', () => {
    for (const [degree, far, zone, z] of [
      [2, 0, { uz: 0.3 }, 0.3],
      [3, 1e6, { unequal: 0 }, -0.1],
      [7, 0, { unequal: 0.2 }, 0.1],
      [1, 0, { uz: -0.04 }, -0.04],
    ]) {
      const grid = (entry) => Array.from({ length: degree + 1 }, (_, i) => Array.from({ length: 3 }, (_, j) => entry(i, j)));
      const patch = bezierSurface(
        grid((i, j) => [far + (30 * i) / degree, 15 * j, 8 * random()]),
        grid(() => 0.7 + random()),
      );
      expect(checkNets(netsOf(patch, { width: 0.2, ...zone }), offsetBall(patch, z, 0.1))).toBeLessThan(1.15);
    }
  });

  it('follow a sphere outwards, with its poles, in few control points', () => {
    const surface = sphere(10, true),
      nets = netsOf(surface, { width: 0.2, unequal: 0.2 });
    expect(checkNets(nets, offsetBall(surface, -0.1, 0.1))).toBeLessThan(1.1);
    expect(
      nets.reduce((area, { outer }) => area + rangesOf(outer).reduce((product, [start, end]) => product * (end - start), 1), 0),
    ).toBeCloseTo(1, 12);
    expect(nets.reduce((count, { outer }) => count + outer.points.length / 3, 0)).toBeLessThan(800);
  });

  it('stay true across a fold, where the normal turns over', () => {
    const folded = bezierSurface(
      [
        [0, 0],
        [10, 1],
        [0, 1],
        [10, 0],
      ].map(([x, z]) => [
        [x, 0, 5 * z],
        [x, 9, 5 * z],
      ]),
    );
    expect(checkNets(netsOf(folded, { width: 0.2, uz: 0.05 }), offsetBall(folded, 0.05, 0.1))).toBeLessThan(1.15);
  });

  it('hold the round that an unequal zone makes at a crease or a corner', () => {
    const nets = netsOf(roof, { width: 0.2, uz: 0.5 });
    expect(
      checkNets(
        nets.filter(({ inner }) => inner),
        offsetBall(roof, 0.5, 0.1),
      ),
    ).toBeLessThan(1.001);
    expect(holds(evaluateInterval(nets.at(-1).outer, 0.3), [0, 3, 0.5], 0.1)).toBe(true);
    const corners = netsOf(
      polyline([
        [0, 0, 0],
        [4, 0, 0],
        [4, 4, 0],
        [0, 4, 0],
        [0, 0, 0],
      ]),
      { width: 0.2, uz: 0.5 },
    ).filter(({ inner }) => !inner);
    expect(corners.map(({ outer }) => [outer.points[0], outer.points[1], Number(outer.radii[0].toFixed(9))])).toEqual([
      [0, 0, 0.6],
      [4, 0, 0.6],
      [4, 4, 0.6],
      [0, 4, 0.6],
    ]);
  });

  it('widen with the length of a non-uniform zone, and not with its parameter', () => {
    const line = bezierCurve([
      [0, 0, 0],
      [1, 0, 0],
      [100, 0, 0],
    ]);
    const widthAt = (t) => 0.2 + (0.4 * curvePoint(line, t)[0]) / 100;
    expect(checkNets(netsOf(line, { width: 0.2, endWidth: 0.6 }), (t) => [curvePoint(line, t), widthAt(t) / 2], 2)).toBeLessThan(1.08);
    const arc = circle(20, [0, 4]);
    const ballAt = (t) => [curvePoint({ ...arc, radius: 20.1 - (0.2 + 0.2 * t) / 2 }, t), (0.2 + 0.2 * t) / 2];
    expect(checkNets(netsOf(arc, { width: 0.2, endWidth: 0.4, unequal: 0.1 }), ballAt, 2)).toBeLessThan(1.15);
  });

  it("are a mesh's own triangles, moved outwards", async () => {
    const { model } = await annotate(modelOf({ ...cubeMesh(1), triangles: cubeMesh(1).triangles.toReversed() }), { profile: 0.2, uz: 0.3 });
    const nets = bandNets(model, model.objects[0], readBands(model.objects[0])[0]);
    expect(nets).toHaveLength(12);
    for (const { inner, outer } of nets) {
      expect(Math.max(...outer.points.map(Math.abs))).toBeCloseTo(1.3, 12);
      expect([inner.radii[0] * Math.sqrt(3), outer.radii[0]].map((radius) => Number(radius.toFixed(9)))).toEqual([0.1, 0.1]);
    }
  });
});

describe('the band record', () => {
  const callout = { profile: 'line', width: 0.2, endWidth: 0.3, uz: 0.05, datums: ['A'] };
  const band = { id: 'b', units: 'mm', callout, nets: netsOf(circle(5, [0, 1]), callout) };
  const object = withBands({ id: 'a', name: 'rim', geometry: circle(5, [0, 1]) }, [band]);
  const edited = (change) => ({ ...object, userText: { [BANDS_KEY]: change(object.userText[BANDS_KEY]) } });

  it('reads back to the last bit', () => expect(readBands(object)).toEqual([band]));

  it.each([
    [(text) => text.slice(0, -9), /not valid JSON/],
    [() => 'null', /must be object/],
    [(text) => text.replace('"version":1', '"version":2'), /version 2.*upgrade/],
    [(text) => text.replace('"width":0.2', '"width":-1'), /width must be > 0/],
    [(text) => text.replace('"uz"', '"unequal":0,"uz"'), /give one of them/],
    [(text) => text.replace('"nets"', '"faces":[3],"nets"'), /face 3/],
    [(text) => text.replace('"outer":[', '"outer":[1,'), /radii do not match/],
    [(text) => text.replace('"knots":[', '"knots":[0,'), /knots/],
  ])('names the object and the damage (%#)', (change, cause) => {
    expect(() => readBands(edited(change))).toThrow(cause);
    expect(() => readBands(edited(change))).toThrow(
      expect.objectContaining({ name: 'InputError', message: expect.stringContaining('"rim"') }),
    );
  });
});
