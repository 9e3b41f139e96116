/** Curves and models for the tests of fill. */
import { Matrix, solve } from 'ml-matrix';
import { bernsteinValues } from '../../src/geometry/bezier/bernstein.js';
import { curveDomain } from '../../src/geometry/domain.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import { fill } from '../../src/operations/fill/index.js';
import { findSchemaFault } from '../../src/schemas.js';
import { archBetween } from '../../samples/sources/canopy.js';

export const [A, B, C, D, E] = [
  [0, 0, 0],
  [10, 0, 0],
  [10, 10, 0],
  [0, 10, 0],
  [5, 9, 0],
];

export const modelOf = (...curves) => ({ units: 'm', tolerance: 1e-3, objects: curves.map((geometry, i) => ({ id: `c${i}`, geometry })) });
export const line = (from, to) => bezierCurve([from, to]);
export const arch = (from, to, height) => archBetween(from, to, [0, 0, height]);

export const polyline = (...points) => ({
  type: 'curve',
  degree: 1,
  knots: Float64Array.from([0, ...points.keys(), points.length - 1]),
  points: Float64Array.from(points.flat()),
});

export const joined = (...curves) => ({
  type: 'polycurve',
  breaks: Float64Array.from([...curves.keys(), curves.length]),
  segments: curves.map((curve) => ({ curve, range: curveDomain(curve) })),
});

export const backwards = (curve) => ({
  type: 'polycurve',
  breaks: Float64Array.of(0, 1),
  segments: [{ curve, range: curveDomain(curve).toReversed() }],
});

/** A clamped spline that rises by about `height` between its ends. */
export function spline(from, to, count, degree, height) {
  const knots = Float64Array.from({ length: count + degree + 1 }, (_, i) => Math.min(Math.max(i - degree, 0), count - degree));
  const points = Array.from({ length: count }, (_, i) => {
    const t = knots.subarray(i + 1, i + 1 + degree).reduce((a, b) => a + b) / degree / (count - degree);
    return from.map((x, c) => x + t * (to[c] - x) + (c === 2 ? 4 * height * t * (1 - t) * (1 + 0.3 * Math.sin(5 * t)) : 0));
  });
  return { type: 'curve', degree, knots, points: Float64Array.from(points.flat()) };
}

/** The polynomial map f along the straight line between two parameters. */
export function traced(f, from, to, degree) {
  const ts = Array.from({ length: degree + 1 }, (_, i) => i / degree);
  const values = ts.map((t) => f(from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])));
  return bezierCurve(solve(new Matrix(ts.map((t) => [...bernsteinValues(degree, t)])), new Matrix(values)).to2DArray());
}

/** Fills, and holds the report to its schema. */
export async function filled(model, options) {
  const { model: result, report } = await fill(model, options);
  const fault = findSchemaFault('report-fill', JSON.parse(JSON.stringify(report)));
  if (fault) throw new Error(`${fault.path.join('.')} ${fault.message}`);
  return {
    model: result,
    report,
    patch: result.objects.find(({ id }) => id === report.patch?.id)?.geometry,
    notes: report.notes.join('\n'),
  };
}

const pair = (first, second, weights) => modelOf(bezierCurve(first, weights), bezierCurve(second, weights));

/** Examples 1 to 4 of Li, Xu and Wang (2012): the edges j = 0 and k = 0. */
export const EXAMPLES = [
  pair(
    [
      [0, 1, 0],
      [0.25, 0.25, 0],
      [1, 0, 0],
    ],
    [
      [0, 0, 1],
      [0.25, 0, 0.25],
      [1, 0, 0],
    ],
    [1, 2, 1],
  ),
  pair(
    [
      [0.2, 0.75, 0],
      [0.3, 0.5, 0],
      [1, 0, 0],
    ],
    [
      [0.1, 0, 0.5],
      [0.01, 0, 0.2],
      [1, 0, 0],
    ],
    [1, 2, 1],
  ),
  pair(
    [
      [0, 0.4, 0],
      [0, 0.25, 1],
      [0, 0.05, 0.5],
      [0, 0, 1],
    ],
    [
      [0.4, 0, 0],
      [0.25, 0, 1],
      [0.05, 0, 0.5],
      [0, 0, 1],
    ],
    [1, 2, 0.1, 1],
  ),
  pair(
    [
      [0, 1, 0],
      [0, 0.7226, 0.4226],
      [0, 0.4226, 0.5226],
      [0, 0.4226, 0.6226],
      [0, 0, 1],
    ],
    [
      [1, 0, 0],
      [0.6226, 0, 0.4226],
      [0.4226, 0, 0.5226],
      [0.4226, 0, 0.7226],
      [0, 0, 1],
    ],
    [1.0718, 1.2426, 1, 1.2426, 1.0718],
  ),
];
