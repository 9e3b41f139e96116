/** How many pieces `arcs` needs on seeded random curves 100 across, beside halving with equal-chord biarcs. */
import { reduce } from '../../src/index.js';
import { halvedBiarcs, planeCurve } from '../support/chains.js';

const CURVES = 40;
const sum = (values) => values.reduce((a, b) => a + b);

for (const [kind, degree, count] of [
  ['wave', 3, 4],
  ['wave', 3, 12],
  ['wave', 5, 12],
  ['periodic', 3, 6],
  ['rational', 3, 8],
]) {
  const curves = Array.from({ length: CURVES }, (_, seed) => planeCurve({ seed, kind, degree, count }));
  const model = { units: 'mm', objects: curves.map((geometry, i) => ({ id: String(i), geometry })) };
  const figures = [];
  for (const tolerance of [0.1, 0.01, 0.001]) {
    const start = process.cpuUsage();
    const { objects } = (await reduce(model, { arcs: true, tolerance })).report;
    const milliseconds = process.cpuUsage(start).user / 1000 / CURVES;
    const [ours, theirs] = [objects.map(({ pieces }) => pieces.arcs + pieces.lines), curves.map((curve) => halvedBiarcs(curve, tolerance))];
    const worst = Math.max(...ours.map((own, i) => own / theirs[i]));
    const means = [ours, theirs].map((counts) => (sum(counts) / CURVES).toFixed(1)).join(' / ');
    figures.push(
      `  within ${tolerance}: ${means} = ${(sum(ours) / sum(theirs)).toFixed(2)} (worst ${worst.toFixed(2)}), ${milliseconds.toFixed(0)} ms a curve`,
    );
  }
  console.log(`${kind}, degree ${degree}, ${count} control points\n${figures.join('\n')}`);
}
