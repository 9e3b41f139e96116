/** Checks that share nothing with src/harmonic: plain sums, finite differences and another quadrature. */
import { curveDomain } from '../../src/geometry/domain.js';
import { curvePoint, surfacePoint } from '../../src/geometry/evaluate.js';
import { distance } from '../../src/geometry/vector.js';

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

/** Also outside the domain, where differences reach. */
export function evaluator(patch) {
  if (patch.type === 'surface') return (u, v) => surfacePoint(patch, u, v);
  const { degree: n, points, weights } = patch;
  const terms = [];
  for (let i = 0; i <= n; i++) {
    for (let j = 0; i + j <= n; j++) {
      terms.push([i, j, ((weights?.[terms.length] ?? 1) * factorial(n)) / factorial(i) / factorial(j) / factorial(n - i - j)]);
    }
  }
  const powers = (x) => {
    const all = [1];
    for (let i = 0; i < n; i++) all.push(all[i] * x);
    return all;
  };
  return (u, v) => {
    const [us, vs, ws, sum] = [powers(u), powers(v), powers(1 - u - v), [0, 0, 0, 0]];
    terms.forEach(([i, j, factor], at) => {
      const share = factor * us[i] * vs[j] * ws[n - i - j];
      for (let c = 0; c < 3; c++) sum[c] += share * points[3 * at + c];
      sum[3] += share;
    });
    return [sum[0] / sum[3], sum[1] / sum[3], sum[2] / sum[3]];
  };
}

/** The midpoint rule after s = (1 − cos θ) / 2. */
export function integral(type, integrand, count = 60) {
  const nodes = Array.from({ length: count }, (_, i) => ((i + 0.5) * Math.PI) / count).map((angle) => [
    (1 - Math.cos(angle)) / 2,
    Math.sin(angle),
  ]);
  const total = nodes.reduce((sum, [, weight]) => sum + weight, 0);
  let sum = 0;
  for (const [s, a] of nodes) {
    for (const [t, b] of nodes) sum += a * b * (type === 'triangle' ? (1 - s) * integrand(s, (1 - s) * t) : integrand(s, t));
  }
  return sum / total ** 2;
}

/** Second differences along the directions, each with a factor. */
function laplacianOf(f, h, equilateral) {
  const directions = equilateral
    ? [
        [1, 0, 2 / 3],
        [0, 1, 2 / 3],
        [1, -1, 2 / 3],
      ]
    : [
        [1, 0, 1],
        [0, 1, 1],
      ];
  return (u, v) => {
    const [centre, sum] = [f(u, v), [0, 0, 0]];
    for (const [a, b, factor] of directions) {
      const [ahead, behind] = [f(u + a * h, v + b * h), f(u - a * h, v - b * h)];
      for (let c = 0; c < 3; c++) sum[c] += (factor * (ahead[c] + behind[c] - 2 * centre[c])) / h ** 2;
    }
    return sum;
  };
}

export function residualOf(patch, { biharmonic = false, equilateral = false } = {}) {
  const once = laplacianOf(evaluator(patch), biharmonic ? 3e-3 : 1e-4, equilateral);
  const operator = biharmonic ? laplacianOf(once, 3e-3, equilateral) : once;
  return Math.sqrt(integral(patch.type, (u, v) => Math.hypot(...operator(u, v)) ** 2, biharmonic ? 40 : 60));
}

/** From a point to the curve t ↦ at(t) on [0, 1]. */
export function distanceToPath(point, at) {
  const miss = (t) => distance(point, at(t));
  const starts = Array.from({ length: 65 }, (_, i) => [miss(i / 64), i / 64])
    .sort((a, b) => a[0] - b[0])
    .slice(0, 2);
  return Math.min(
    ...starts.map(([least, t]) => {
      for (let step = 1 / 128; step > 1e-16; step /= 2) {
        for (const other of [Math.max(0, t - step), Math.min(1, t + step)]) {
          const value = miss(other);
          if (value < least) [least, t] = [value, other];
        }
      }
      return least;
    }),
  );
}

export function pathOf(curve) {
  const [start, end] = curveDomain(curve);
  return (t) => curvePoint(curve, start + t * (end - start));
}

const SIDES = {
  'j=0': (t) => [t, 0],
  'k=0': (t) => [1 - t, t],
  'i=0': (t) => [0, t],
  'v=0': (t) => [t, 0],
  'u=1': (t) => [1, t],
  'v=1': (t) => [t, 1],
  'u=0': (t) => [0, t],
};

/** The sampled Hausdorff distance between a curve and the sides of a patch that a report names. */
export function sampledDeviation(curve, patch, sides) {
  const at = evaluator(patch);
  const [path, edges] = [pathOf(curve), sides.map((side) => (t) => at(...SIDES[side](t)))];
  return Math.max(
    ...Array.from({ length: 12 }, (_, i) => i / 11).flatMap((t) => [
      Math.min(...edges.map((edge) => distanceToPath(path(t), edge))),
      ...edges.map((edge) => distanceToPath(edge(t), path)),
    ]),
  );
}
