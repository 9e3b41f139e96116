/** Bows along a plane curve: its own lines and arcs where it has them, and a search between those. */
import type { NurbsCurve } from '../../geometry/types.js';
import { FLAT, chord, fits, furthest, soleBow, type Bow } from './bows.js';
import { apart, runsOf, type Limits, type Sample } from './samples.js';
import { searchArcs } from './search.js';

/** In radians: how far the ends of a smooth curve may turn, if it then becomes one arc or one line. */
const END_PLAY = 0.004;

/** A stretch that is exactly an arc or a line is kept from this sweep on, or this many tolerances. Less may be chance. */
const [LEAST_SWEEP, LEAST_LINE] = [0.1, 20];

function chords(samples: readonly Sample[], limits: Limits): Bow[] {
  const bows: Bow[] = [];
  for (let from = 0, to; from < samples.length - 1; from = to) {
    to = furthest(from + 1, samples.length - 1, (end) => fits([chord(samples[from], samples[end])], samples, from, end, limits));
    bows.push(chord(samples[from], samples[to]));
  }
  return bows;
}

function fitRun(samples: readonly Sample[], limits: Limits, play: number): Bow[] {
  const whole = soleBow(samples, 0, samples.length - 1, limits, play);
  if (whole) return [whole];
  if (limits.straight) return chords(samples, limits);
  const knots = samples.flatMap(({ isKnot }, i) => (isKnot ? i : []));
  const exact = (from: number, to: number): Bow | undefined => soleBow(samples, knots[from], knots[to], { ...limits, angle: FLAT }, FLAT);
  const parts: Bow[][] = [];
  let done = 0;
  const fitUpTo = (end: number): void => {
    const sole = end > done && soleBow(samples, done, end, limits, FLAT);
    if (end > done) parts.push(sole ? [sole] : searchArcs(samples.slice(done, end + 1), limits));
  };
  for (let from = 0, to; from < knots.length - 1; from = Math.max(to, from + 1)) {
    to = furthest(from, knots.length - 1, (end) => !!exact(from, end));
    const bow = to > from && exact(from, to);
    if (!bow || (bow.sweep ? Math.abs(bow.sweep) < LEAST_SWEEP : apart(bow.from, bow.to) < LEAST_LINE * limits.distance)) continue;
    fitUpTo(knots[from]);
    parts.push([bow]);
    done = knots[to];
  }
  fitUpTo(samples.length - 1);
  return parts.flat();
}

/** The spans are Bézier curves in the plane z = 0. `isWhole` says that nothing joins their ends. */
export function fitBows(spans: readonly NurbsCurve[], limits: Limits, isWhole: boolean): Bow[] {
  const runs = runsOf(spans, limits);
  if (!runs.length) return [];
  const [start, end] = [runs[0][0], runs.at(-1)!.at(-1)!];
  if (isWhole && apart(start, end) <= limits.speck) Object.assign(end, { x: start.x, y: start.y });
  return runs.flatMap((run) => fitRun(run, limits, isWhole && runs.length === 1 ? END_PLAY : 50 * FLAT));
}
