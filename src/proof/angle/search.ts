/** How far a normal or a tangent turns, cell by cell. docs/angle.md has the derivation. */
import { Scratch } from '../../geometry/scratch.js';
import type { Range } from '../../geometry/types.js';
import { UNBOUNDED, certified, type Bound } from '../bound.js';
import { asTensor, differenceShape, operandShape, type CellVisitor } from '../difference.js';
import { SLOPE_SLACK, type SplineForm } from '../spline-form.js';
import { Normals } from './normals.js';
import { DEEPEST, NormalPair } from './pair.js';
import { countOf, type Polynomial } from './polynomial.js';
import { hasArea, type Region } from './region.js';
import { SlopeBound } from './slopes.js';

export interface AngleLimit {
  degrees: number;
  /** The whole domain by default. */
  region?: Region;
  /** A shape may be left out whole if it is no more than this across. The tolerance by default. */
  across?: number;
}

/** Where the source has no normal, so that the angle says nothing. */
export interface LeftOut {
  /** Proved: its length on a curve, or its area on a surface, is at most this. */
  size: number;
  /** A parameter in it. */
  at: number[];
}

export interface Turn {
  /** Proved, in degrees, and within the limit. Infinite if that could not be shown. */
  bound: Bound;
  /** Proved: it turns at least this far at the first of the `places`. */
  attained: number;
  /** Some parameters at which the limit is passed, or could not be shown to hold. */
  places: number[][];
  leftOut?: LeftOut;
}

/** For a pair that could not be looked at. */
export const NO_TURN: Turn = { bound: UNBOUNDED, attained: 0, places: [] };

/** The same, told in other parameters. */
export function withParameters({ places, leftOut, ...turn }: Turn, map: (at: number[]) => number[]): Turn {
  return { ...turn, places: places.map(map), leftOut: leftOut && { ...leftOut, at: map(leftOut.at) } };
}

/** Covers the few dozen roundings from the coefficients to an angle, and frames that are orthonormal to 10⁻¹². */
const MARGIN = 1 + 1e-7;
const DEGREES = 180 / Math.PI;

/** No more of a shape's length or area may be left out, unless that is within the tolerance across. */
const MOST_LEFT_OUT = 1e-3;

/** Weights further apart would cost the products their digits, so the cell is cut first. */
export const WEIGHT_RATIO = 2;

/** After the first place that fails, the search only glances this deep, and for this many more. */
const GLANCE = 2;
const MOST_PLACES = 8;

/**
 * Going depth first, a search would follow the line on which the angle is the limit for ever, and never reach what lies past it.
 * So each pass puts off the parts that come within this share of the limit.
 */
const CLOSENESS = [0.02, 1e-3, 3e-5];

/** Trims are slow to ask, so a part that does not look like failing is held against them only at every so many levels. */
const ASK_EVERY = 6;

/** A side is a pole if its normals are below this share of the floor. */
const POLE = 1e-4;

/** Arithmetic that one proof may spend, besides an allowance for each cell. It ends a search that cannot decide. */
const SPARE_WORK = 1e9;
const WORK_PER_CELL = 2e6;

/** Holds one cell at a time. */
const memory = new Scratch();

function weightRatio(weights: ArrayLike<number>): number {
  let least = Infinity,
    most = 0;
  for (let i = 0; i < weights.length; i++) {
    const weight = weights[i];
    if (weight < least) least = weight;
    if (weight > most) most = weight;
  }
  return most / least;
}

/** The direction in which neighbouring weights differ most. */
function unevenDirection({ n, values }: Polynomial): number {
  const row = n + 1;
  const most = (step: number): number =>
    values.reduce(
      (worst, w, at) => (at < step || (step < row && at % row === 0) ? worst : Math.max(worst, weightRatio([w, values[at - step]]))),
      0,
    );
  return most(row) >= most(1) ? 0 : 1;
}

function cut(ranges: readonly Range[], direction: number, share: number): Range[][] {
  const from = ranges[direction][0],
    to = ranges[direction][1],
    at = from + share * (to - from);
  const other = ranges[1 - direction];
  return direction
    ? [
        [other, [from, at]],
        [other, [at, to]],
      ]
    : [
        [[from, at], other],
        [[at, to], other],
      ];
}

/** Each cell gets the quick bound while the distance is proved. `settle` then looks closely at those that it left in doubt. */
export class TurnSearch implements CellVisitor {
  private readonly limit: number;
  private readonly quick: SlopeBound;
  private readonly dimensions: number;
  private readonly doubtful: Range[][] = [];
  private readonly places: number[][] = [];
  private upper = 0;
  /** A chord of the unit sphere. */
  private lower = 0;
  private leftOut: LeftOut | undefined = undefined;
  private work = SPARE_WORK;
  /** A part with a corner past this angle waits for the next pass, and `isPutOff` says so of the cell in hand. */
  private close = NaN;
  private isPutOff = false;

  /** `rounding` is that of the difference's patches, with the slacks. */
  constructor(
    private readonly source: SplineForm,
    private readonly candidate: SplineForm,
    private readonly angle: AngleLimit,
    rounding: number,
  ) {
    const a = asTensor(source.net),
      b = asTensor(candidate.net);
    const shape = differenceShape(a, b);
    const spread = (a.weights ? weightRatio(a.weights) : 1) * (b.weights ? weightRatio(b.weights) : 1);
    this.quick = new SlopeBound(operandShape(a, shape), shape, 2 * SLOPE_SLACK * Math.max(...shape.degree) * spread * rounding);
    this.limit = angle.degrees / DEGREES / MARGIN ** 2;
    this.dimensions = source.net.type === 'curve' ? 1 : 2;
  }

  visit(patch: Float64Array, us: Float64Array, i: number, vs: Float64Array, j: number, own: Float64Array): void {
    const bound = this.quick.on(own, patch);
    if (bound <= this.limit) this.upper = Math.max(this.upper, bound);
    else {
      this.doubtful.push([
        [us[i], us[i + 1]],
        [vs[j], vs[j + 1]],
      ]);
    }
  }

  settle(tolerance: number): Turn {
    const normals = this.doubtful.length ? [new Normals(this.source), new Normals(this.candidate)] : [];
    let cells = this.doubtful;
    for (let pass = 0; cells.length && !this.places.length; pass++) {
      this.close = this.limit * (1 - (CLOSENESS[pass] ?? 0));
      cells = cells.filter((cell) => {
        if (this.places.length >= MOST_PLACES || (this.places.length && this.work < 0)) return false;
        this.work += WORK_PER_CELL;
        this.isPutOff = false;
        return this.examine(normals, cell) && this.isPutOff;
      });
    }
    const { leftOut, places } = this;
    const { across = tolerance } = this.angle;
    const { net } = this.source;
    const { region } = this.angle;
    const isSlight = ({ size }: LeftOut): boolean =>
      (across < Infinity && size <= across ** this.dimensions) ||
      (size <= MOST_LEFT_OUT * this.quick.size && (!region || net.type === 'curve' || hasArea(net, region, size / MOST_LEFT_OUT)));
    const isProved = !places.length && (!leftOut || isSlight(leftOut));
    return {
      bound: isProved ? certified(this.upper * DEGREES * MARGIN) : UNBOUNDED,
      attained: (2 * Math.asin(this.lower / 2 / MARGIN) * DEGREES) / MARGIN,
      places,
      leftOut,
    };
  }

  private isWanted(ranges: readonly Range[]): boolean {
    return this.angle.region?.(ranges[0], ranges[1]) ?? true;
  }

  private middleOf(ranges: readonly Range[]): number[] {
    return ranges.slice(0, this.dimensions).map(([from, to]) => (from + to) / 2);
  }

  private giveUp(ranges: readonly Range[]): false {
    this.places.push(this.middleOf(ranges));
    return false;
  }

  /** False if a place was found where the limit does not hold, or cannot be shown to. */
  private examine(normals: readonly Normals[], ranges: readonly Range[]): boolean {
    if (this.work < 0) return this.giveUp(ranges);
    memory.reset();
    const patches = normals.map((own) => own.over(ranges, memory));
    for (const { normal } of patches) this.work -= 1e4 + (this.dimensions - 1) * countOf(normal) ** 2;
    const uneven = patches.find(({ weight }) => weight && weightRatio(weight.values) > WEIGHT_RATIO)?.weight;
    const parts = uneven && cut(ranges, unevenDirection(uneven), 0.5);
    if (parts?.flat().every(([from, to]) => from < to)) return parts.every((part) => !this.isWanted(part) || this.examine(normals, part));
    const pair = new NormalPair(patches[0], patches[1], 2 * this.dimensions, memory);
    return this.refine(pair, pair.whole, ranges, normals[0].floorAt(ranges[0][0], ranges[1][0]), 0);
  }

  private refine(pair: NormalPair, part: Float64Array, ranges: readonly Range[], floor: number, depth: number): boolean {
    const bound = pair.bound(part);
    if (bound <= this.limit) {
      this.upper = Math.max(this.upper, bound);
      return true;
    }
    const longest = pair.longest(part);
    const reached = this.atCorners(pair, part, floor);
    if ((reached > this.close || longest <= floor || depth % ASK_EVERY === ASK_EVERY - 1) && !this.isWanted(ranges)) return true;
    if (longest <= floor) return this.leaveOut(ranges, longest);
    if (reached > this.limit && this.isRefuted(pair, part, ranges, floor)) return false;
    if (Math.abs(reached - this.limit) < this.limit - this.close) return (this.isPutOff = true);
    // The proof has failed already, and only easy places are still worth finding.
    if (this.places.length && depth >= GLANCE) return true;

    // A corner that fails beyond a trim says nothing of the direction in which the trim lies.
    const halving = reached > this.limit ? depth % this.dimensions : pair.directionToHalve(part);
    // One cut takes off a side that has shrunk to a pole, where halving would take ten.
    const side = bound < Infinity ? -1 : pair.sideBelow(part, POLE * floor);
    const sliver = Math.min(0.5, floor / (2 * longest));
    const [direction, share] = side < 0 ? [halving, 0.5] : [side >> 1, side & 1 ? 1 - sliver : sliver];
    this.work -= 1000 + part.length * (pair.degrees[direction] + 20);
    if (this.work < 0 || depth === DEEPEST) return this.giveUp(ranges);
    const near = pair.split(part, direction, share, depth);
    const parts = cut(ranges, direction, share);
    return this.refine(pair, near, parts[0], floor, depth + 1) && this.refine(pair, part, parts[1], floor, depth + 1);
  }

  private leaveOut(ranges: readonly Range[], longest: number): true {
    const size = ranges.slice(0, this.dimensions).reduce((product, [from, to]) => product * (to - from), longest * MARGIN);
    this.leftOut = { size: size + (this.leftOut?.size ?? 0), at: this.leftOut?.at ?? this.middleOf(ranges) };
    return true;
  }

  private atCorners(pair: NormalPair, part: Float64Array, floor: number): number {
    let most = 0;
    for (let corner = 0; corner < 2 * this.dimensions; corner++) most = Math.max(most, pair.atCorner(part, corner & 1, corner >> 1, floor));
    return most;
  }

  private isRefuted(pair: NormalPair, part: Float64Array, [us, vs]: readonly Range[], floor: number): boolean {
    for (let corner = 0; corner < 2 * this.dimensions; corner++) {
      const angle = pair.atCorner(part, corner & 1, corner >> 1, floor);
      const [u, v] = [us[corner & 1], vs[corner >> 1]];
      if (
        !(angle > this.limit) ||
        !this.isWanted([
          [u, u],
          [v, v],
        ])
      ) {
        continue;
      }
      this.places[angle > this.lower ? 'unshift' : 'push']([u, v].slice(0, this.dimensions));
      this.lower = Math.max(this.lower, angle);
      return true;
    }
    return false;
  }
}
