/** Where a source is less smooth than the target, measured and not read off its knots. */
import { pointCount } from '../../geometry/spline/bspline.js';
import { Scratch } from '../../geometry/scratch.js';
import { sampleSource, type Source } from './source.js';
import { Sites, basisStencil, type Stencil } from './stencil.js';

/** Tangents further apart than this, in radians, make a kink, which is kept whatever the tolerance. */
const KINK_ANGLE = 1e-4;

/** Derivatives that agree to this share make a smooth seam. */
const SEAM_AGREEMENT = 1e-5;

const memory = new Scratch();

export interface Joint {
  readonly t: number;
  /** The largest jump of each derivative, from the value on, or 0 where rounding explains it. */
  readonly jumps: readonly number[];
  /** The greatest on either side. */
  readonly speed: number;
  readonly kink: boolean;
  /** The shape comes to rest here, so that the second derivative gives its tangent. */
  readonly stationary: boolean;
}

export interface Smoothness {
  readonly joints: readonly Joint[];
  /** How many derivatives agree across the seam, or −1 if the shape is open. */
  readonly seam: number;
  readonly stationaryEnds: readonly [boolean, boolean];
}

/** Each distinct inner knot, with the index of its first copy and its multiplicity. */
export function innerKnots(degree: number, knots: Float64Array): { t: number; index: number; multiplicity: number }[] {
  const start = knots[degree],
    end = knots[pointCount(degree, knots)];
  const result = [];
  for (let index = degree + 1, multiplicity; knots[index] < end; index += multiplicity) {
    for (multiplicity = 1; knots[index + multiplicity] === knots[index];) multiplicity++;
    if (knots[index] > start) result.push({ t: knots[index], index, multiplicity });
  }
  return result;
}

/** Stacked control points can make a corner where the knots promise smoothness. */
function rowsCoincide({ columns, numerators, weights, noise }: Source, from: number, to: number): boolean {
  for (let at = from * columns; at < to * columns; at++) {
    const here = weights ? weights[at] : 1,
      next = weights ? weights[at + columns] : 1;
    for (let c = 0; c < 3; c++) {
      if (Math.abs(numerators[3 * at + c] / here - numerators[3 * (at + columns) + c] / next) > noise) return false;
    }
  }
  return true;
}

interface Comparison {
  /** The largest difference, or 0 if rounding explains it. */
  jump: number;
  /** The longest vector on either side, likewise. */
  sizes: [number, number];
  /** The most that the directions differ by, as a chord of the unit sphere. */
  turn: number;
}

/** Compares two rows of samples. */
function compareRows(samples: Float64Array, stencil: Stencil, noise: number, first: number, second: number): Comparison {
  const width = samples.length / stencil.first.length;
  const blur = (row: number): number => {
    let sum = 0;
    for (let k = row * stencil.size; k < (row + 1) * stencil.size; k++) sum += Math.abs(stencil.shares[k]);
    return noise * sum;
  };
  const blurs = [blur(first), blur(second)];
  let jump = 0,
    longestA = 0,
    longestB = 0,
    turn = 0;
  for (let a = first * width, b = second * width, end = a + width; a < end; a += 3, b += 3) {
    const ax = samples[a],
      ay = samples[a + 1],
      az = samples[a + 2],
      bx = samples[b],
      by = samples[b + 1],
      bz = samples[b + 2];
    const lengthA = Math.sqrt(ax * ax + ay * ay + az * az),
      lengthB = Math.sqrt(bx * bx + by * by + bz * bz);
    const square = (ax - bx) ** 2 + (ay - by) ** 2 + (az - bz) ** 2;
    jump = Math.max(jump, square);
    longestA = Math.max(longestA, lengthA);
    longestB = Math.max(longestB, lengthB);
    if (lengthA * KINK_ANGLE > blurs[0] && lengthB * KINK_ANGLE > blurs[1]) {
      turn = Math.max(turn, (ax / lengthA - bx / lengthB) ** 2 + (ay / lengthA - by / lengthB) ** 2 + (az / lengthA - bz / lengthB) ** 2);
    }
  }
  const above = (value: number, floor: number): number => (value > floor ? value : 0);
  return {
    jump: above(Math.sqrt(jump), blurs[0] + blurs[1]),
    sizes: [above(longestA, blurs[0]), above(longestB, blurs[1])],
    turn: Math.sqrt(turn),
  };
}

/** Along the source's first direction, for a target of degree `target`. A gap up to `weld` closes a seam. */
export function measureSmoothness(source: Source, across: Stencil | undefined, target: number, weld: number): Smoothness {
  const { degree, knots } = source.bases[0];
  const suspects = innerKnots(degree, knots).filter(
    ({ index, multiplicity }) => degree - multiplicity < target || rowsCoincide(source, index - degree - 1 + multiplicity, index - 1),
  );
  const sites = new Sites(2 * (target + 1) * (suspects.length + 1), memory.reset());
  const head = sites.add(knots[degree], target);
  const sides = suspects.map(({ t }) => [sites.add(t, target, true), sites.add(t, target)]);
  const tail = sites.add(knots[source.rows], target, true);
  const stencil = basisStencil(degree, knots, sites, memory);
  const samples = sampleSource(source, stencil, across, memory);
  const compare = (first: number, second: number): Comparison[] =>
    new Array<number>(target + 1).fill(0).map((_, k) => compareRows(samples, stencil, source.noise, first + k, second + k));

  const joints = suspects.map(({ t }, i): Joint => {
    const orders = compare(sides[i][0], sides[i][1]);
    const stationary = orders[1].sizes.includes(0);
    return {
      t,
      jumps: orders.map(({ jump }) => jump),
      speed: Math.max(...orders[1].sizes),
      kink: stationary || orders[1].turn > KINK_ANGLE || orders[0].jump > weld,
      stationary,
    };
  });
  const ends = compare(head, tail);
  const parting = ends.findIndex(({ jump, sizes }, k) => jump > (k ? SEAM_AGREEMENT * sizes[0] : weld));
  return {
    joints: joints.filter(({ kink, jumps }) => kink || jumps.some((jump) => jump > 0)),
    seam: parting < 0 ? target : parting - 1,
    stationaryEnds: [ends[1].sizes[0] === 0, ends[1].sizes[1] === 0],
  };
}
