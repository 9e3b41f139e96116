/**
 * The rigid motion that minimises the largest deviation from the zones' centres, each as a share of its zone. Linear programs
 * in a trust region solve for the worst points; points that then come out worse join them, until none does.
 */
import { transformPoint } from '../../geometry/transform.js';
import type { Transform } from '../../geometry/types.js';
import { norm, pointAt } from '../../geometry/vector.js';
import { minimise } from '../small-program.js';
import { placeIn } from '../tally.js';
import { motionGap, readPoint, sampleOf, stepped, type Fitting } from './motion.js';

const JOINING = 200;
const MOST_ROUNDS = 40;
const MOST_STEPS = 80;

/** The price of moving, against deviation. It keeps the part still in directions that make no difference. */
const FRICTION = 1e-6;

/** A point's place in a zone, from −1 to 1 inside it, and the derivatives of that. */
interface Place {
  value: number;
  slopes: number[];
}

type Worst = Set<number>;

const levelOf = (places: readonly Place[]): number => places.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0);

function placesOf(fitting: Fitting, motion: Transform, worst: Worst): Place[] {
  return [...worst].flatMap((index) => {
    const { distance, zones, slopes } = readPoint(fitting, motion, index);
    return zones.map((zone) => ({ value: placeIn(zone, distance), slopes: slopes.map((slope) => (2 * slope) / (zone[1] - zone[0])) }));
  });
}

/** The unknowns are the step's six forward and six backward shares of `trust`, and the fall of the level in units of `unit`. */
function linearStep(places: readonly Place[], level: number, trust: number, unit: number): { step: number[]; fall: number } {
  const stepOf = (x: readonly number[]): number[] => x.slice(0, 6).map((forward, i) => trust * (forward - x[6 + i]));
  const x = minimise({
    cost: [...Array.from({ length: 12 }, (_, i) => FRICTION * (1 + (i % 6) / 64)), -1],
    lower: new Array<number>(13).fill(0),
    upper: [...new Array<number>(12).fill(1), Math.min(8, level / unit)],
    broken(x) {
      const step = stepOf(x);
      let [worst, most] = [places[0], 0];
      for (const place of places) {
        let moved = place.value;
        for (let i = 0; i < 6; i++) moved += place.slopes[i] * step[i];
        if (Math.abs(moved) > Math.abs(most)) [worst, most] = [place, moved];
      }
      if (Math.abs(most) <= level - unit * x[12] + 1e-11 * unit + 1e-15 * level) return undefined;
      const row = worst.slopes.map((slope) => (Math.sign(most) * slope * trust) / unit);
      return { row: [...row, ...row.map((entry) => -entry), 1], limit: (level - Math.sign(most) * worst.value) / unit };
    },
  });
  return { step: stepOf(x), fall: unit * x[12] };
}

function fitWorst(fitting: Fitting, start: Transform, worst: Worst, noise: number): { motion: Transform; level: number } {
  let [motion, places] = [start, placesOf(fitting, start, worst)];
  let level = levelOf(places);
  let trust = 2 * level * fitting.halfWidth;
  for (let steps = 0; steps < MOST_STEPS && level > noise; steps++) {
    const { step, fall } = linearStep(places, level, trust, trust / fitting.halfWidth);
    if (!(fall > 1e-9 * level + noise)) break;
    const next = stepped(fitting, motion, step);
    const tried = placesOf(fitting, next, worst);
    const achieved = (level - levelOf(tried)) / fall;
    if (achieved > 0) [motion, places, level] = [next, tried, levelOf(tried)];
    const length = Math.max(...step.map(Math.abs));
    trust = achieved < 0.25 ? length / 4 : achieved > 0.75 ? Math.min(Math.max(trust, 3 * length), fitting.radius / 4) : trust;
  }
  return { motion, level };
}

export function fitMinimax(fitting: Fitting, start: Transform): Transform {
  const { correspondence, points, zonesAt, halfWidth, aside, frame, radius } = fitting;
  const count = points.length / 3;
  const noise = (4 * Number.EPSILON * (radius + norm(frame.origin))) / halfWidth;
  let motion = start;
  let level = 0;
  const worst: Worst = new Set();
  // A distance changes by no more than the point moves, so most points need no second look.
  const ceilings = new Float64Array(count).map((_, i) => (aside[i] ? -Infinity : Infinity));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const threshold = level * (1 + 1e-9) + 2 * noise;
    for (let i = 0; i < count; i++) {
      if (ceilings[i] <= threshold) continue;
      const { side, distance, part, share } = correspondence.contact(i, transformPoint(motion, pointAt(points, i)), motion);
      if (!round) correspondence.parts[i] = part;
      ceilings[i] = 0;
      for (const zone of zonesAt(part, share)) ceilings[i] = Math.max(ceilings[i], Math.abs(placeIn(zone, side * distance)));
    }
    const above = ceilings.filter((ceiling, i) => ceiling > threshold && !worst.has(i)).sort();
    if (!above.length) break;
    const cut = above[Math.max(0, above.length - JOINING)];
    const joining = round ? [] : sampleOf(fitting, JOINING);
    for (let i = 0; i < count && joining.length < 2 * JOINING; i++) if (ceilings[i] >= cut && !worst.has(i)) joining.push(i);
    for (const i of joining) worst.add(i);
    const fitted = fitWorst(fitting, motion, worst, noise);
    const rise = motionGap(fitting, motion, fitted.motion) / halfWidth;
    for (let i = 0; i < count; i++) ceilings[i] += rise;
    ({ motion, level } = fitted);
  }
  return motion;
}
