/** Seeded shapes that are hard on rounding and on fitters. */
import fc from 'fast-check';
import { seededRandom } from './random.js';

export const hardship = fc.record({
  seed: fc.integer({ min: 1, max: 1e9 }),
  /** Weights span this many decades. */
  decades: fc.constantFrom(0, 0, 0.5, 6),
  offset: fc.constantFrom(0, 1e6),
  knots: fc.constantFrom('even', 'uneven', 'unclamped', 'repeated', 'narrow'),
});

export function hardKnots(random, degree, spans, kind) {
  const start = kind === 'even' ? 0 : 10 * random() - 5;
  const step = () => (kind === 'even' ? 1 : 0.1 + random());
  const knots = [start];
  const repeat = (copies) => knots.push(...Array(copies).fill(knots.at(-1)));
  const advance = (by) => knots.push(knots.at(-1) + by);
  for (let i = 0; i < degree; i++) advance(kind === 'unclamped' ? step() : 0);
  for (let span = 1; span <= spans; span++) {
    advance(step());
    if (span === spans) break;
    if (kind === 'repeated') repeat(Math.floor(random() * degree));
    if (kind === 'narrow' && span === 1) for (let i = 0; i <= degree; i++) advance(1e-9 * step());
  }
  for (let i = 0; i < degree; i++) advance(kind === 'unclamped' ? step() : 0);
  return Float64Array.from(knots);
}

export function hardNet(random, count, { decades, offset }) {
  const points = Float64Array.from({ length: 3 * count }, () => offset + 20 * random() - 10);
  return decades ? { points, weights: Float64Array.from({ length: count }, () => 10 ** (decades * (random() - 0.5))) } : { points };
}

export function hardCurve(options, degree, spans = 3) {
  const random = seededRandom(options.seed);
  const knots = hardKnots(random, degree, spans, options.knots);
  return { type: 'curve', degree, knots, ...hardNet(random, knots.length - degree - 1, options) };
}

export function hardSurface(options, degree, spans = 2) {
  const random = seededRandom(options.seed);
  const knots = [
    hardKnots(random, degree[0], spans, options.knots),
    hardKnots(random, degree[1], spans, options.knots === 'narrow' ? 'uneven' : options.knots),
  ];
  return {
    type: 'surface',
    degree,
    knots,
    ...hardNet(random, (knots[0].length - degree[0] - 1) * (knots[1].length - degree[1] - 1), options),
  };
}

export function hardArc({ seed, offset }) {
  const random = seededRandom(seed);
  const [tilt, from, start] = [7 * random(), 12 * random() - 6, 200 * random() - 100];
  return {
    type: 'arc',
    centre: [offset + random(), offset, random()],
    xAxis: [Math.cos(tilt), Math.sin(tilt), 0],
    yAxis: [-0.6 * Math.sin(tilt), 0.6 * Math.cos(tilt), 0.8],
    radius: 1 + 20 * random(),
    angles: [from, from + 0.01 + 6.27 * random()],
    domain: [start, start + 0.01 + 10 * random()],
  };
}

/** A parameter in a span chosen at random, so that narrow spans get their share, and often very near its end. */
export function parameterIn(random, breaks) {
  const span = Math.floor(random() * (breaks.length - 1));
  const share = random() < 0.5 ? random() : 10 ** (-8 * random());
  const [from, to] = random() < 0.5 ? [breaks[span], breaks[span + 1]] : [breaks[span + 1], breaks[span]];
  return Math.min(Math.max(from + (to - from) * share, breaks[0]), breaks.at(-1));
}
