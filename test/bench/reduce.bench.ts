/** The library call on single shapes, proof included: the median of 15 runs. */
import { reduce } from '../../dist/src/index.js';
import { hardCurve, hardSurface } from '../support/hard-shapes.js';
import { circle, meridian, modelOf, quintic, revolved, wavyPatch } from '../support/plain-shapes.js';

const random = { seed: 1, decades: 0, offset: 0, knots: 'even' };
const shapes = {
  'quintic curve': quintic,
  circle: circle(50),
  'random degree-9 spline, 20 spans': hardCurve(random, 9, 20),
  sphere: revolved(meridian),
  'wavy 5×5 patch': wavyPatch(5, 5),
  'random 7×7 surface, 6×6 spans': hardSurface(random, [7, 7], 6),
};

for (const [name, shape] of Object.entries(shapes)) {
  const figures = [];
  for (const tolerance of [1e-2, 1e-4]) {
    const times = [];
    let row;
    for (let run = 0; run < 15; run++) {
      const start = performance.now();
      [row] = (await reduce(modelOf({ shape }), { tolerance, polynomial: true })).report.objects;
      times.push(performance.now() - start);
    }
    figures.push(`${tolerance}: ${row.controlPoints.after} points, ${times.sort((a, b) => a - b)[7].toPrecision(2)} ms`);
  }
  console.log(`${name.padEnd(34)}${figures.join('; ')}`);
}
