import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { curveBreaks, surfaceBreaks } from '../../src/geometry/domain.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { distortionBound } from '../../src/geometry/stretch.js';
import { transformVector } from '../../src/geometry/transform.js';
import { angleBetween } from '../../src/geometry/vector.js';
import { Normals } from '../../src/proof/angle/normals.js';
import { regionOf } from '../../src/proof/angle/region.js';
import { splineForm } from '../../src/proof/enclosure.js';
import { prove } from '../../src/proof/prover.js';
import { reduceFreeform } from '../../src/reduction/reduce-freeform.js';
import { exactAngle } from '../support/exact.js';
import { hardArc, hardCurve, hardSurface, hardship, parameterIn } from '../support/hard-shapes.js';
import { meridian, nurbsCurve, quintic, revolved, wavyPatch } from '../support/plain-shapes.js';
import { polygon, prism, roundHole } from '../support/prism.js';
import { seededRandom } from '../support/random.js';

const breaksOf = (shape) => (['curve', 'arc', 'polycurve'].includes(shape.type) ? [curveBreaks(shape)] : surfaceBreaks(shape));
const nudged = (net, random, by) => ({ ...net, points: net.points.map((x) => x + by * (2 * random() - 1)) });
const turnOf = (a, b, degrees, region?) => prove(a, b, { angle: { degrees, region }, sufficient: Infinity }).turn;

/** A random net folds all over. This one keeps its knots, its weights and a tenth of its disorder. */
function tamed(net) {
  const columns = net.type === 'curve' ? 1 : net.knots[1].length - net.degree[1] - 1;
  const offset = Math.round(net.points[0] / 1e6) * 1e6;
  const step = (at) => [Math.floor(at / 3 / columns), Math.floor(at / 3) % columns, 0][at % 3];
  return { ...net, points: net.points.map((x, at) => offset + 0.1 * (x - offset) + 6 * step(at)) };
}

/** On whichever side of a knot it is largest. */
const exactAround = (a, b, at) =>
  Math.max(
    ...[
      [1, 1],
      [-1, 1],
      [1, -1],
      [-1, -1],
    ]
      .slice(0, 2 * at.length)
      .map((ways) => exactAngle(a, b, at, ways).degrees),
  );

/** Closes in on the true angle with limits that hold and limits that fail, and holds both answers against exact arithmetic. */
function expectSound(source, candidate, seed, samples) {
  let holds = turnOf(source, candidate, 50);
  let fails = { attained: 0, places: [] };
  for (let step = 0, low = 0; step < 24 && holds.bound < Infinity && holds.bound > 1.03 * low; step++) {
    const limit = low ? Math.sqrt(low * holds.bound) : holds.bound / 4;
    const turn = turnOf(source, candidate, limit);
    if (turn.bound <= limit) holds = turn;
    else [low, fails] = [Math.max(limit, turn.attained), turn.attained > fails.attained ? turn : fails];
  }
  if (holds.bound === Infinity) fails = holds;
  const random = seededRandom(seed);
  const normals = new Normals(splineForm(source));
  for (let k = 0; k < samples; k++) {
    const at = breaksOf(source).map((along) => parameterIn(random, along));
    const { degrees, length } = exactAngle(source, candidate, at);
    if (!holds.leftOut || length > normals.floorAt(at[0], at[1] ?? 0)) expect(degrees).toBeLessThanOrEqual(holds.bound);
  }
  if (fails.attained) {
    const met = exactAround(source, candidate, fails.places[0]);
    // The place is rounded, which shows on a span a billionth wide.
    expect(met).toBeGreaterThanOrEqual(0.98 * fails.attained);
    expect(met).toBeLessThanOrEqual(holds.bound);
  }
  return { bound: holds.bound, attained: fails.attained, leftOut: holds.leftOut };
}

describe('against exact rationals, the angle holds', () => {
  const size = fc.constantFrom(1e-6, 1e-3, 0.1);

  it('for any curve and a nudged copy', () =>
    fc.assert(
      fc.property(hardship, fc.integer({ min: 1, max: 15 }), size, (options, p, by) => {
        const curve = hardCurve(options, p);
        expectSound(curve, nudged(curve, seededRandom(options.seed), by), options.seed, 4);
      }),
      { numRuns: 30 },
    ));

  it('for a surface and a nudged copy, and is tight', () => {
    let tight = 0;
    fc.assert(
      fc.property(hardship, fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 3 }), size, (options, p, q, by) => {
        const surface = tamed(hardSurface({ ...options, decades: Math.min(options.decades, 0.5) }, [p, q]));
        const { bound, attained } = expectSound(surface, nudged(surface, seededRandom(options.seed), by), options.seed, 3);
        if (bound <= 1.05 * attained) tight++;
      }),
      { numRuns: 12 },
    );
    expect(tight).toBeGreaterThanOrEqual(6);
  });

  const polycurve = (arc) => ({
    type: 'polycurve',
    breaks: Float64Array.of(0.1, 7.3),
    segments: [{ curve: arc, range: [arc.domain[1], 0.7 * arc.domain[0] + 0.3 * arc.domain[1]] }],
  });
  const revolution = {
    type: 'revolution',
    profile: quintic,
    axis: [
      [0, -30, 1],
      [1, -30, 1.3],
    ],
    angles: [0.3, 1.4],
    domain: [2, 9],
    transposed: true,
  };

  it.each([
    ['an arc', hardArc({ seed: 1, offset: 1e6 })],
    ['a part of an arc, backwards', polycurve(hardArc({ seed: 2, offset: 0 }))],
    ['a revolution', revolution],
    [
      'a sum',
      {
        type: 'sum',
        curves: [
          hardArc({ seed: 3, offset: 0 }),
          bezierCurve([
            [0, 0, 0],
            [1, 2, 30],
          ]),
        ],
        offset: [1e6, 0, 0],
      },
    ],
    ['a sphere', revolved(meridian)],
    ['a quintic patch', wavyPatch(5, 5)],
  ])('for %s and its cubic fit, and is tight', (_, source) => {
    const { geometry } = reduceFreeform(source, { degree: 3, polynomial: true, tolerance: 0.02 });
    const { bound, attained } = expectSound(source, geometry, 1, 4);
    expect(bound).toBeLessThan(1.05 * attained);
  });

  it('only with its rounding term, where the computed difference is nothing', () => {
    const arc = hardArc({ seed: 5, offset: 1e6 });
    const { net } = splineForm(arc);
    const met = exactAngle(arc, net, [0.6 * arc.domain[0] + 0.4 * arc.domain[1]]).degrees;
    expect(met).toBeGreaterThan(1e-10);
    expect(turnOf(arc, net, 1e-3).bound).toBeGreaterThanOrEqual(met);
    expect(turnOf(arc, net, met / 2).bound).toBe(Infinity);
  });
});

describe('the angle', () => {
  const flat = (middle) =>
    bezierSurface(
      [0, middle, 2].map((x) => [
        [x, 0, 0],
        [x, 1, 0],
      ]),
    );

  it('is 0 for the same plane at another speed, and is refuted where that folds', () => {
    expect(turnOf(flat(1), flat(1.8), 0.001).bound).toBeLessThan(1e-6);
    expect(turnOf(flat(1), flat(2.5), 50)).toMatchObject({ bound: Infinity, attained: expect.closeTo(180, 0) });
  });

  it('sees a spike on one narrow span', () => {
    const knots = [0, 0, 0.4, 0.4 + 1e-7, 0.4 + 2e-7, 1, 1];
    const line = (height) =>
      nurbsCurve(
        1,
        knots,
        knots.slice(1, -1).map((x, i) => [x, i === 2 ? height : 0, 0]),
      );
    expect(turnOf(line(0), line(1e-8), 5)).toMatchObject({ bound: Infinity, attained: expect.closeTo(5.7, 1) });
  });

  it('loses nothing on a cell that is one unit in the last place wide', () => {
    const line = (t) =>
      nurbsCurve(
        1,
        [0, 0, t, 1, 1],
        [
          [0, 0, 0],
          [t, t, 0],
          [1, 1, 0],
        ],
      );
    expect(turnOf(line(0.5), line(0.5 + 2 ** -53), 0.001)).toEqual({ bound: expect.closeTo(0, 6), attained: 0, places: [] });
  });

  it('leaves out of a sphere only its poles, and says how much that is', () => {
    const sphere = revolved(meridian);
    const { geometry, turn } = reduceFreeform(sphere, { degree: 3, polynomial: true, tolerance: 0.01, angle: { degrees: 0.1 } });
    const radius = Math.max(...meridian.points.map(Math.abs));
    expect(turn.bound).toBeLessThanOrEqual(0.1);
    expect(turn.leftOut.size).toBeLessThan(1e-5 * 4 * Math.PI * radius ** 2);
    const [start, end] = surfaceBreaks(sphere)[1].filter((_, i, all) => !i || i === all.length - 1);
    for (const share of [1e-3, 1 - 1e-3]) {
      expect(exactAngle(sphere, geometry, [0.37, start + share * (end - start)]).degrees).toBeLessThan(turn.bound);
    }
  });

  it('is not claimed for a surface that has no normal anywhere', () => {
    const thread = bezierSurface(
      [0, 1].map((x) => [
        [x, 0, 0],
        [x + 1, 0, 0],
      ]),
    );
    expect(prove(thread, nudged(thread, seededRandom(1), 1e-6), { angle: { degrees: 1 } }).turn.bound).toBe(Infinity);
  });

  it('covers a face up to its trims, and not its holes', () => {
    const [face] = prism(
      [
        polygon([
          [0, 0],
          [10, 0],
          [10, 10],
          [0, 10],
        ]),
        roundHole([5, 5], 3),
      ],
      1,
    ).faces.filter(({ loops }) => loops.length > 1);
    const [[u0, u1], [v0, v1]] = surfaceBreaks(face.surface);
    const [a, b, c, d] = [0, 1, 2, 3].map((k) => face.surface.points.slice(3 * k, 3 * k + 3));
    const grid = (bump) => {
      const shares = Array.from({ length: 41 }, (_, i) => i / 40);
      const knotsOf = (from, to) => Float64Array.from([0, ...shares, 1], (share) => from + share * (to - from));
      const pointOf = (s, t) => [...a].map((_, k) => (1 - s) * ((1 - t) * a[k] + t * b[k]) + s * ((1 - t) * c[k] + t * d[k]));
      const points = shares.flatMap((s) => shares.map((t) => pointOf(s, t)));
      const distances = points.map(([x, y]) => Math.hypot(x - bump, y - 5));
      points[distances.indexOf(Math.min(...distances))][2] += 0.1;
      return { type: 'surface', degree: [1, 1], knots: [knotsOf(u0, u1), knotsOf(v0, v1)], points: Float64Array.from(points.flat()) };
    };
    const holds = (bump, region) => turnOf(face.surface, grid(bump), 1, region).bound <= 1;
    expect([holds(5, undefined), ...[5, 7, 8, 9].map((bump) => holds(bump, regionOf([face])))]).toEqual([false, true, true, false, false]);
  });

  it('grows under a transform by no more than its distortion', () =>
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 1e9 }), (seed) => {
        const random = seededRandom(seed);
        const vector = () => [0, 1, 2].map(() => 2 * random() - 1);
        const transform = [...vector(), 5, ...vector(), 0, ...vector(), 0, 0, 0, 0, 1];
        const a = vector();
        const b = vector().map((x, c) => a[c] + 0.01 * x);
        expect(angleBetween(transformVector(transform, a), transformVector(transform, b))).toBeLessThanOrEqual(
          distortionBound(transform) * angleBetween(a, b),
        );
      }),
    ));
});
