/** Nets for the tests of interval methods, and the papers' reference values. */
import { readFileSync } from 'node:fs';
import { bezierNet, knotsOf, netOn, rangesOf, sizeOf } from '../../src/geometry/bezier/shape.js';
import { curvePoint, surfacePoint, trianglePoint } from '../../src/geometry/evaluate.js';
import { centreForm } from '../../src/interval/net.js';
import { triangleIndices } from '../../src/geometry/triangle/net.js';
import { exactPoint } from './exact.js';
import { sharedPath } from './shared.js';

export const TYPES = ['curve', 'surface', 'triangle'];

export const paperValues = (paper) => JSON.parse(readFileSync(sharedPath('papers/reference.json'), 'utf8'))[paper];

/** The entries of a triangular net keyed "ijk", in the order of storage. */
export const inOrder = (keyed, degree) => triangleIndices(degree).map((index) => keyed[index.join('')]);

export const intervalTriangle = (keyed, degree) => ({ type: 'triangle', degree, ...centreForm(inOrder(keyed, degree).flat()) });

/** Weights span `decades`. With `spans` above 1, a curve or surface has uneven, unclamped knots. */
export function randomNet(random, type, degree, { decades = 0, radius = 0, scale = 1, offset = 0, spans = 1 } = {}) {
  const shape = { type, degrees: type === 'surface' ? [degree, Math.max(1, degree - 1)] : [degree] };
  const spline = spans > 1 && type !== 'triangle';
  const count = sizeOf(spline ? { type, degrees: shape.degrees.map((p) => p + spans - 1) } : shape);
  const fill = (length, value) => Float64Array.from({ length }, value);
  const net = {
    points: fill(3 * count, () => offset + scale * (2 * random() - 1)),
    ...(decades && { weights: fill(count, () => 10 ** (decades * (random() - 0.5))) }),
    ...(radius && { radii: fill(3 * count, () => scale * radius * random()) }),
  };
  return spline
    ? netOn(
        shape,
        shape.degrees.map((p) => fill(2 * p + spans + 1, (_, i) => i + 0.9 * random())),
        net,
      )
    : bezierNet(shape, [], net);
}

/** The corners of the domain, where bands often touch, and `count` places inside it. */
export function parametersOn(net, random, count) {
  if (net.type === 'triangle') {
    const inside = Array.from({ length: count }, () => [random(), random()].map((t) => Math.round(t * 2 ** 20) / 2 ** 20));
    return [[0, 0], [1, 0], [0, 1], [0.5, 0.5], [0.25, 0.25], ...inside.map(([u, v]) => (u + v > 1 ? [1 - u, 1 - v] : [u, v]))];
  }
  const ranges = rangesOf(net);
  const shares = [[0, 0], [1, 1], [0, 1], [0.5, 0.5], [0.25, 0], ...Array.from({ length: count }, () => [random(), random()])];
  return shares.map((share) =>
    knotsOf(net).map((_, d) => (share[d] === 1 ? ranges[d][1] : ranges[d][0] + share[d] * (ranges[d][1] - ranges[d][0]))),
  );
}

export function pointOn(geometry, [u, v]) {
  if (geometry.type === 'triangle') return trianglePoint(geometry, u, v);
  return v === undefined ? curvePoint(geometry, u) : surfacePoint(geometry, u, v);
}

export const radiusOn = (net, at) => (net.radii ? pointOn({ ...net, points: net.radii }, at) : [0, 0, 0]);

export const largestGap = (a, b) => (a.length === b.length ? Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i]))) : Infinity);

/** The two sides of a band, or of plain geometry, along each axis, in exact arithmetic. */
export function exactBox(geometry, at) {
  const radii = geometry.radii ? exactPoint(geometry, at, 'radii') : [0, 0, 0];
  return exactPoint(geometry, at).map((centre, c) => [centre.sub(radii[c]), centre.add(radii[c])]);
}

export const boxHolds = (outer, inner) =>
  inner.every(([lower, upper], c) => lower.compare(outer[c][0]) >= 0 && upper.compare(outer[c][1]) <= 0);

/** The parameters, of those given, where the band misses the source in exact arithmetic. */
export const escapes = (source, band, parameters, toSource = (at) => at) =>
  parameters.filter((at) => !boxHolds(exactBox(band, at), exactBox(source, toSource(at))));

/** From a sub-triangle's parameters to the whole one's. It is exact for the short fractions that `parametersOn` gives. */
export const throughCorners =
  (corners) =>
  ([u, v]) =>
    [0, 1].map((c) => u * corners[0][c] + v * corners[1][c] + (1 - u - v) * corners[2][c]);

/** Sizes from 1e-9 to 1e9, near the origin and far from it. */
export const PLACINGS = [
  [1, 0],
  [1e-9, 0],
  [1e9, 0],
  [1, 1e9],
  [1e-3, -1e6],
  [1e-9, 1],
  [1e-9, 1e9],
].map(([scale, offset]) => ({ scale, offset }));
