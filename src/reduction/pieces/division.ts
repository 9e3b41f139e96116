/** Where to cut. The paper halves; cutting where the errors come out equal takes fewer pieces. */
import type { Range } from '../../geometry/types.js';
import { spread } from '../spline/knot-search.js';
import { Unreachable } from '../../errors.js';

export interface Division {
  breaks: number[];
  /** The largest sampled error. */
  worst: number;
}

export interface DivisionGoal {
  errorOf(range: Range): number;
  allowed: number;
  degree: number;
  /** The shape's size. An error past it says no more about the pieces needed than one of this size. */
  size: number;
  mostPieces: number;
}

/** After these rounds of moving every cut, only the pieces that fail are cut further. */
const FREE_ROUNDS = 5;
const MOST_ROUNDS = 70;
/** The law is not exact, so a few more pieces are made than it asks for. */
const SPARE = 1.02;
/** An error below this share of the size that cutting does not lessen is rounding. */
const NOISE = 1e-9;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** A piece's error goes as its length to the power degree + 1, which tells how many pieces it should become. */
function divideStretch(stretch: Range, { errorOf, allowed, degree, size, mostPieces }: DivisionGoal): Division {
  let [breaks, before]: [number[], number] = [stretch, Infinity];
  let best: Division | undefined;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const errors = breaks.slice(1).map((end, i) => errorOf([breaks[i], end]));
    const worst = errors.reduce((most, error) => Math.max(most, error));
    const demands = errors.map((error) => Math.max((Math.min(error, size + 2 * allowed) / allowed) ** (1 / (degree + 1)), 0.01));
    const free = round < FREE_ROUNDS;
    const counts = free ? [Math.ceil(SPARE * sum(demands))] : demands.map((demand) => (demand > 1 ? Math.ceil(SPARE * demand) : 1));
    if (worst <= allowed && !(best && best.breaks.length <= breaks.length)) best = { breaks, worst };
    if (best && (!free || counts[0] >= best.breaks.length - 1)) return best;
    if (sum(counts) > mostPieces) {
      throw new Unreachable(`it would need too many Bézier pieces of degree ${degree}: about ${sum(counts)} in a row`);
    }
    if (round > FREE_ROUNDS && worst < NOISE * size && worst > before / 2) break;
    before = worst;
    breaks = free
      ? spread(breaks, demands, 0, counts[0])
      : [stretch[0], ...counts.flatMap((count, i) => spread([breaks[i], breaks[i + 1]], [1], 0, count).slice(1))];
  }
  throw new Unreachable(`rounding keeps the error of its Bézier pieces at ${before.toPrecision(2)}, however short they are`);
}

/** Cuts at the given breaks, and between them as the error demands. */
export function divide(given: readonly number[], goal: DivisionGoal): Division {
  const whole: Division = { breaks: [given[0]], worst: 0 };
  for (let i = 1; i < given.length; i++) {
    const { breaks, worst } = divideStretch([given[i - 1], given[i]], { ...goal, mostPieces: goal.mostPieces + 1 - whole.breaks.length });
    for (const t of breaks.slice(1)) whole.breaks.push(t);
    whole.worst = Math.max(whole.worst, worst);
  }
  return whole;
}
