/** The Chebyshev and minimax methods on seeded random curves: how near the best, how accurate, and how many pieces. */
import { splitBezier } from '../../src/geometry/bezier/bernstein.js';
import { bezierCurve, curveSpans } from '../../src/geometry/spline/net.js';
import { reduceToBezierPieces } from '../../src/reduction/pieces/reduce.js';
import { reduceChebyshev, reduceMinimax } from '../../src/reduction/bezier/reduce.js';
import { exactChebyshev } from '../support/exact-chebyshev.js';
import { seededRandom } from '../support/random.js';

const CURVES = 40;
const random = seededRandom(1);
const times = (count, make) => Array.from({ length: count }, make);
const anyCurve = (degree) => bezierCurve(times(degree + 1, () => times(3, () => Math.round((2 * random() - 1) * 2 ** 40))));
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

for (const [n, m, order] of [
  [5, 3, 0],
  [10, 8, 1],
  [15, 10, 2],
  [30, 15, 1],
]) {
  const [curves, ends] = [times(CURVES, () => anyCurve(n)), [order, order]];
  const start = process.cpuUsage();
  const best = curves.map((curve) => reduceMinimax(curve, m, ends));
  const milliseconds = process.cpuUsage(start).user / 1000 / CURVES;
  const excess = 100 * Math.max(...best.map(({ bound, floor }) => bound / floor - 1));
  const ratio = median(curves.map((curve, i) => reduceChebyshev(curve, m, ends).bound / best[i].bound));
  console.log(
    `${n} to ${m}, ends ${ends}: minimax at most ${excess.toFixed(1)}% above its floor, in ${milliseconds.toFixed(1)} ms with its proof;`,
    `Chebyshev ${ratio.toFixed(1)} times minimax (median)`,
  );
}

let worst = 0;
for (let m = 1; m < 30; m++) {
  for (const ends of [
    [0, 0],
    [1, 1],
    [2, 2],
    [0, m - 1],
  ].filter(([r, p]) => r + p < m)) {
    const curve = anyCurve(30);
    const exact = exactChebyshev([...curve.points.filter((_, at) => at % 3 === 0)], m, ends);
    const { points } = reduceChebyshev(curve, m, ends).geometry;
    worst = Math.max(worst, ...exact.map((value, i) => Math.abs(value - points[3 * i]) / Math.max(2 ** 40, ...exact.map(Math.abs))));
  }
}
console.log(`Chebyshev from degree 30: control points within ${worst.toPrecision(2)} of exact arithmetic, relative to the largest`);

const tolerance = 1e-6 * 2 ** 40;
const halved = (curve) =>
  reduceChebyshev(curve, 5).bound <= tolerance
    ? 1
    : splitBezier(curve.points, 3, 0.5).reduce((count, points) => count + halved({ ...curve, points }), 0);
const cut = (method) => (curve) => curveSpans(reduceToBezierPieces(curve, { degree: 5, tolerance, method }).geometry).length;
const curves = times(CURVES, () => anyCurve(15));
const means = [halved, cut('chebyshev'), cut('minimax')].map((count) =>
  (curves.reduce((sum, curve) => sum + count(curve), 0) / CURVES).toFixed(1),
);
console.log(
  `15 to 5 within a millionth of the size: ${means[0]} pieces by halving, ${means[1]} by Chebyshev, ${means[2]} by minimax (means)`,
);
